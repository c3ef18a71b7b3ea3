//! `beats`, `breaths` and `hrv`.

mod hrv;
mod marks;

use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use engine::{
    monitor::Input,
    review::{Edits, Findings, Review, Sources},
};
use formats::{Header, Kind, Recording};
use physio::{beats::Detector, quality::Quality};

use crate::input;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the heartbeats of an ECG, before any correction
    Beats(marks::Beats),
    /// List the breaths of a breathing signal, or derive them from an ECG
    Breaths(marks::Breaths),
    /// Heart rate variability of an ECG or of a list of intervals
    Hrv(hrv::Hrv),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Beats(command) => command.run(),
            Self::Breaths(command) => command.run(),
            Self::Hrv(command) => command.run(),
        }
    }
}

/// The arguments that the three commands share.
#[derive(clap::Args)]
struct Finding {
    #[command(flatten)]
    input: input::Input,
    /// How beats are found
    #[arg(long, default_value_t, value_parser = detector())]
    detector: Detector,
    /// Apply the edits downloaded from the review screen, in place of an archive's own
    #[arg(long, value_name = "FILE")]
    edits: Option<PathBuf>,
}

fn detector() -> impl TypedValueParser<Value = Detector> {
    PossibleValuesParser::new(Detector::ALL.iter().map(|detector| detector.name()))
        .try_map(|name| name.parse::<Detector>())
}

/// The ECG that the user named or that the file has, or else the file's own beats.
fn heart(header: &Header, choice: Option<&str>, option: &str) -> anyhow::Result<Input> {
    if choice.is_none() && header.beats.is_some() && header.channel_of(Kind::Ecg).is_none() {
        return Ok(Input::NoChannel);
    }
    input::channel_or_kind(header, choice, &[Kind::Ecg], option).map(Input::Channel)
}

fn read_edits(path: &Path) -> anyhow::Result<Edits> {
    let read = || Ok::<_, anyhow::Error>(Edits::from_json(&std::fs::read(path)?)?);
    read().with_context(|| path.display().to_string())
}

impl Finding {
    fn find(&self, recording: &Recording, mut sources: Sources) -> anyhow::Result<Findings> {
        sources.detector = self.detector;
        let findings = Findings::of(recording, &sources, |_| ());
        let findings = findings.with_context(|| self.input.file.display().to_string())?;
        if let Some(doubt) = findings.doubtful_rate {
            self.warn(&format!("{doubt} (--rate)"));
        }
        self.warn_of_quality("ECG", &findings, &findings.heart_quality);
        self.warn_of_quality("breathing signal", &findings, &findings.breath_quality);
        Ok(findings)
    }

    /// With the edits that the user named, or else those of an archive.
    fn review(&self, recording: &Recording, findings: Findings) -> anyhow::Result<Review> {
        let edits = self.edits.as_deref().map(read_edits).transpose()?;
        let edits = edits.or_else(|| Some(self.input.journal(recording)?.edits));
        Ok(Review::new(findings, edits.unwrap_or_default()))
    }

    fn warn(&self, text: &str) {
        eprintln!("warning: {}: {text}", self.input.file.display());
    }

    /// Says how much of a signal the results rest on, when that is not all of it.
    fn warn_of_quality(&self, signal: &str, findings: &Findings, quality: &[Quality]) {
        let faults = [
            Quality::Missing,
            Quality::Flat,
            Quality::Noisy,
            Quality::Clipped,
        ];
        let seconds = faults.map(|fault| {
            (
                fault,
                quality.iter().filter(|&&verdict| verdict == fault).count(),
            )
        });
        let found: Vec<String> = seconds
            .iter()
            .filter(|(_, count)| *count > 0)
            .map(|(fault, count)| format!("{fault} for {count} s"))
            .collect();
        if !found.is_empty() {
            let (usable_s, duration_s) = (findings.usable_s(quality), findings.duration_s);
            let advice = if usable_s < duration_s / 2.0 {
                "; check the channel and the sampling rate"
            } else {
                ""
            };
            self.warn(&format!(
                "the {signal} is {}; {usable_s:.0} s of {duration_s:.0} s can be used{advice}",
                found.join(", ")
            ));
        }
    }
}
