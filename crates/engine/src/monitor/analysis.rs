//! A whole recording at once.

use formats::Recording;
use serde::{Deserialize, Serialize};

use super::{Baseline, Output, Reason, Settings, SetupError, Tracks, Window};
use crate::models::Models;

/// What a recording gives.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Analysis {
    /// Every whole window.
    pub windows: Vec<Window>,
    /// The baseline that served them all, or why there was none.
    pub baseline: Result<Baseline, Reason>,
    /// The beats, breaths and quality, and the traces if the settings ask for them.
    pub output: Output,
}

/// Analyses a recording. Unlike a live monitor, this also gives a verdict on the windows that come
/// before the baseline. `progress` is told the share done, 0 to 1.
pub fn analyze(
    recording: &Recording,
    settings: &Settings,
    models: &Models,
    progress: &mut dyn FnMut(f64),
) -> Result<Analysis, SetupError> {
    // Reading ten seconds of signal costs about as much as one window.
    let reading = settings.hop_s / (settings.hop_s + 10.0);
    let mut output = Output::default();
    let tracks = Tracks::read(recording, settings, &mut output, &mut |done| {
        progress(reading * done);
    })?;
    let baseline = tracks.baseline(&settings.baseline);
    let in_use = baseline.clone().unwrap_or_else(|_| Baseline::unusable());
    let spans = tracks.spans(settings);
    let mut windows = Vec::with_capacity(spans.len());
    for &span in &spans {
        let mut window = tracks.window(span, Some(&in_use), models);
        window.features.take_if(|_| !settings.features);
        windows.push(window);
        progress(1.0 - (1.0 - reading) * (1.0 - windows.len() as f64 / spans.len() as f64));
    }
    Ok(Analysis {
        windows,
        baseline,
        output,
    })
}
