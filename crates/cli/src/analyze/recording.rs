//! The windows of one recording.

use std::path::Path;

use anyhow::{Context, bail};
use engine::{
    models::Models,
    monitor::{Baseline, BaselineChoice, HeartSource, Organ, Reason, Settings, Span, Tracks},
    review::{Edits, Report},
};
use formats::{Cell, Header};
use physio::beats::doubt_rate;
use rayon::prelude::*;

use super::options::Options;
use crate::input::{self, printable};

/// Windows are worked out this many at a time, so that a day at a short hop is never held whole.
const WINDOWS_AT_ONCE: usize = 1024;

/// A recording that has been read, and is ready to give its rows.
pub(super) struct Analysed {
    tracks: Tracks,
    settings: Settings,
    baseline: Baseline,
    pub(super) warnings: Vec<String>,
}

impl Analysed {
    /// Reads a recording. An error names it.
    pub(super) fn read(
        path: &Path,
        options: &Options,
        progress: &mut dyn FnMut(f64),
    ) -> anyhow::Result<Self> {
        let recording = options.reading.open_quietly(path)?;
        let edits = input::edits(options.edits.as_deref(), path, &recording)?;
        Self::of(&recording, edits, options, progress).with_context(|| path.display().to_string())
    }

    fn of(
        recording: &formats::Recording,
        edits: Edits,
        options: &Options,
        progress: &mut dyn FnMut(f64),
    ) -> anyhow::Result<Self> {
        let header = &recording.header;
        let mut settings = options.settings_for(header)?;
        settings.edits = edits;
        let tracks = Tracks::of(recording, &settings, progress)?;
        check(&tracks, header, &settings)?;
        let mut warnings: Vec<String> = header.warnings.iter().map(ToString::to_string).collect();
        if header.simulated {
            warnings.push("the recording is simulated".into());
        }
        if tracks.heart_from() == Some(HeartSource::Pulse) {
            warnings.push(Report::OF_PULSE.into());
        }
        if let Some(skin) = tracks.skin_source().filter(|it| it.unit_assumed) {
            warnings.push(format!(
                "\"{}\" is taken to be in µS (--eda-unit)",
                skin.label
            ));
        }
        if let count @ 1.. = settings.edits.list().len() {
            warnings.push(format!("edits made by hand are in force: {count}"));
        }
        let doubt = (tracks.ecg_rate_hz()).and_then(|rate_hz| doubt_rate(tracks.beats(), rate_hz));
        warnings.extend(doubt.map(|doubt| doubt.to_string()));
        let baseline = tracks.baseline(&settings.baseline);
        warnings.extend(note_on_baseline(&baseline, header, &settings));
        Ok(Self {
            baseline: baseline.unwrap_or_else(|_| Baseline::unusable()),
            tracks,
            settings,
            warnings,
        })
    }

    /// A row for each window, worked out on every core.
    pub(super) fn rows(&self, models: &Models) -> impl Iterator<Item = Vec<Cell>> {
        let row = |span: &Span| {
            let mut window = self.tracks.window(*span, Some(&self.baseline), models);
            window.features.take_if(|_| !self.settings.features);
            window.cells()
        };
        let spans = self.tracks.spans(&self.settings);
        let batches: Vec<Vec<Span>> = spans.chunks(WINDOWS_AT_ONCE).map(Vec::from).collect();
        (batches.into_iter()).flat_map(move |batch| batch.par_iter().map(row).collect::<Vec<_>>())
    }
}

fn check(tracks: &Tracks, header: &Header, settings: &Settings) -> anyhow::Result<()> {
    let duration_s = tracks.duration_s();
    if ![Organ::Heart, Organ::Breathing, Organ::Skin]
        .into_iter()
        .any(|it| tracks.has(it))
    {
        let entry = |(index, channel): (usize, &formats::Channel)| {
            format!(
                "{index} \"{}\" at {} Hz",
                printable(&channel.label),
                channel.rate_hz
            )
        };
        let channels: Vec<String> = header.channels.iter().enumerate().map(entry).collect();
        bail!(
            "no usable heart, breathing or skin signal; name one with --ecg, --breathing or --eda. The channels are: {}",
            channels.join(", ")
        );
    }
    if tracks.spans(settings).is_empty() {
        bail!(
            "it lasts {duration_s:.1} s, less than one {} s window; --window can go down to 20 s",
            settings.window_s
        );
    }
    match settings.baseline {
        BaselineChoice::Span(span) if span.start_s >= duration_s => {
            bail!(
                "the baseline starts after its end, at {duration_s:.1} s; choose another with --baseline"
            )
        }
        _ => Ok(()),
    }
}

/// Says so when the baseline is not where the user would expect it.
fn note_on_baseline(
    baseline: &Result<Baseline, Reason>,
    header: &Header,
    settings: &Settings,
) -> Option<String> {
    let span = match baseline {
        Ok(baseline) => baseline.span(),
        Err(reason) => return Some(format!("{reason}; choose another with --baseline")),
    };
    let expected = match settings.baseline {
        BaselineChoice::Span(asked) => asked == span,
        _ => header.baseline_s.is_some() || span.start_s == 0.0,
    };
    let Span { start_s, end_s } = span;
    (!expected)
        .then(|| format!("for want of good signal, the baseline is {start_s:.0}-{end_s:.0} s"))
}
