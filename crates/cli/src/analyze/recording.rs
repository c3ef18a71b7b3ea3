//! The windows of one recording.

use std::{path::Path, sync::Arc};

use anyhow::{Context, bail};
use engine::{
    analysis::Analysis,
    core::{BaselineChoice, Organ, Span},
};
use rayon::prelude::*;
use sosiego::Cell;

use super::options::{Chosen, Options};
use crate::messages::with_option;

/// Windows are worked out this many at a time, so that a day at a short hop is never held whole.
const WINDOWS_AT_ONCE: usize = 1024;

/// A recording that has been read, and is ready to give its rows.
pub(super) struct Analysed {
    analysis: Arc<Analysis>,
    pub(super) warnings: Vec<String>,
}

impl Analysed {
    /// Reads a recording. An error names it.
    pub(super) fn read(
        path: &Path,
        options: &Options,
        models: &Chosen,
        progress: &mut dyn FnMut(f64),
    ) -> anyhow::Result<Self> {
        let mut recording = options.reading.open_quietly(path)?;
        let mut warnings = recording.warnings();
        options.apply(&mut recording, models)?;
        let analysis = recording.analyze_with_progress(progress)?;
        warnings.extend(analysis.warnings());
        let analysis = analysis.details().clone();
        check(&analysis).with_context(|| path.display().to_string())?;
        let own = [
            (recording.header().simulated).then(|| "the recording is simulated".into()),
            note_on_models(&analysis),
            note_on_baseline(&analysis),
        ];
        let warnings = warnings.into_iter().map(with_option);
        Ok(Self {
            warnings: warnings.chain(own.into_iter().flatten()).collect(),
            analysis,
        })
    }

    /// A row for each window, worked out on every core.
    pub(super) fn rows(&self) -> impl Iterator<Item = Vec<Cell>> {
        let row = |span: &Span| self.analysis.window(*span).cells();
        let spans = self.analysis.spans();
        let batches: Vec<Vec<Span>> = spans.chunks(WINDOWS_AT_ONCE).map(Vec::from).collect();
        (batches.into_iter()).flat_map(move |batch| batch.par_iter().map(row).collect::<Vec<_>>())
    }
}

fn check(analysis: &Analysis) -> anyhow::Result<()> {
    let (duration_s, settings) = (analysis.duration_s(), analysis.settings());
    let organs = [Organ::Heart, Organ::Breathing, Organ::Skin];
    if !organs.into_iter().any(|it| analysis.has(it)) {
        let channels = analysis.header().channels.iter().enumerate();
        let channels =
            channels.map(|(index, it)| format!("{index} \"{}\" at {} Hz", it.label, it.rate_hz));
        bail!(
            "no usable heart, breathing or skin signal; name one with --ecg, --breathing or --eda. The channels are: {}",
            Vec::from_iter(channels).join(", ")
        );
    }
    if analysis.spans().is_empty() {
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

fn note_on_models(analysis: &Analysis) -> Option<String> {
    let mut models = analysis.models().iter();
    let (slot, model) = models.find(|(_, it)| it.window_s() != analysis.settings().window_s)?;
    let trained_s = model.window_s();
    Some(format!(
        "{slot} was trained on {trained_s} s windows; its scores hold only for those"
    ))
}

/// Says so when the baseline is not where the user would expect it.
fn note_on_baseline(analysis: &Analysis) -> Option<String> {
    let span = match analysis.baseline() {
        Ok(baseline) => match baseline.unrest() {
            Some(unrest) => {
                return Some(format!(
                    "the baseline is not rest, but {unrest}; choose another with --baseline"
                ));
            }
            None => baseline.span(),
        },
        Err(reason) => return Some(format!("{reason}; choose another with --baseline")),
    };
    let expected = match analysis.settings().baseline {
        BaselineChoice::Span(asked) => asked == span,
        BaselineChoice::Given(_) => true,
        _ => analysis.header().baseline_s.is_some() || span.start_s == 0.0,
    };
    let Span { start_s, end_s } = span;
    (!expected).then(|| {
        format!("for want of good signal at rest, the baseline is {start_s:.0}-{end_s:.0} s")
    })
}
