//! `beats`, `breaths`, `hrv` and `eda`.

mod eda;
mod hrv;
mod marks;

use std::path::PathBuf;

use anyhow::Context;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use engine::{
    monitor::{Input, stand_in},
    review::{Edits, Findings, Report, Review, Sources},
};
use formats::{Header, Kind, Recording};
use physio::{beats::Detector, quality::Quality};

use crate::input;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the heartbeats of an ECG or a pulse wave, before any correction
    Beats(marks::Beats),
    /// List the breaths of a breathing signal, or derive them from an ECG
    Breaths(marks::Breaths),
    /// Heart rate variability of an ECG, a pulse wave or a list of intervals
    Hrv(hrv::Hrv),
    /// List the skin conductance responses
    Eda(eda::Eda),
}

impl Command {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Beats(command) => command.run(),
            Self::Breaths(command) => command.run(),
            Self::Hrv(command) => command.run(),
            Self::Eda(command) => command.run(),
        }
    }
}

/// The arguments that the commands share.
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

/// The ECG that the user named or that the file has, or else its pulse wave or its own beats.
fn heart(header: &Header, choice: Option<&str>, option: &str) -> anyhow::Result<Input> {
    let others = header.beats.is_some() || stand_in(header).is_some();
    match choice {
        Some("none") if header.beats.is_some() => return Ok(Input::NoChannel),
        None if others && header.channel_of(Kind::Ecg).is_none() => return Ok(Input::Automatic),
        _ => {}
    }
    input::channel_or_kind(header, choice, &[Kind::Ecg, Kind::Pulse], option).map(Input::Channel)
}

impl Finding {
    fn find(&self, recording: &Recording, mut sources: Sources) -> anyhow::Result<Findings> {
        sources.detector = self.detector;
        let findings = Findings::of(recording, &sources, |_| ());
        let findings = findings.with_context(|| self.input.file.display().to_string())?;
        if let Some(doubt) = findings.doubtful_rate {
            self.warn(&format!("{doubt} (--rate)"));
        }
        if findings.from_pulse {
            self.warn(Report::OF_PULSE);
        }
        let heart = if findings.from_pulse {
            "pulse wave"
        } else {
            "ECG"
        };
        self.warn_of_quality(heart, &findings, &findings.heart_quality);
        self.warn_of_quality("breathing signal", &findings, &findings.breath_quality);
        Ok(findings)
    }

    fn edits(&self, recording: &Recording) -> anyhow::Result<Edits> {
        input::edits(self.edits.as_deref(), &self.input.file, recording)
    }

    fn review(&self, recording: &Recording, findings: Findings) -> anyhow::Result<Review> {
        Ok(Review::new(findings, self.edits(recording)?))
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
