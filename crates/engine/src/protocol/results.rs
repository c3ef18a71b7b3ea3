//! What the body did in each phase.

use serde::{Deserialize, Serialize};

use super::{PhaseRun, Session};
use crate::monitor::{Value, Window};

/// A window may overhang its phase by this much, since onsets miss the windows' grid by a frame.
const OVERHANG_S: f64 = 0.5;

/// Means over the windows that lie wholly within one phase; absent where most have no value.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PhaseResult {
    /// How many windows lie within it. None do in a phase shorter than a window.
    pub windows: usize,
    /// Beats a minute.
    pub heart_rate_bpm: Option<f64>,
    /// RMSSD.
    pub rmssd_ms: Option<f64>,
    /// Breaths a minute.
    pub breathing_rate_bpm: Option<f64>,
    /// Coherence of airflow and heart rate, 0 to 1.
    pub coherence: Option<f64>,
    /// The gauge, 0 to 1.
    pub stress: Option<f64>,
    /// The share of trials answered rightly in time.
    pub accuracy: Option<f64>,
    /// The mean reaction time of those answers.
    pub reaction_ms: Option<f64>,
}

impl Session {
    /// One result for each of [`Session::phases`].
    pub fn results(&self, windows: &[Window]) -> Vec<PhaseResult> {
        self.phases.iter().map(|run| result(run, windows)).collect()
    }
}

fn result(run: &PhaseRun, windows: &[Window]) -> PhaseResult {
    let span = run.span_s();
    let within = |window: &&Window| {
        window.start_s >= span.start - OVERHANG_S && window.end_s <= span.end + OVERHANG_S
    };
    let inside: Vec<&Window> = windows.iter().filter(within).collect();
    // A mean of the few windows that had a value would not speak for the phase.
    let mean_of = |value: fn(&Window) -> Value| {
        let values = || inside.iter().filter_map(|window| value(window).ok());
        mean(values()).filter(|_| 2 * values().count() >= inside.len())
    };
    let right = run.answers.iter().filter(|answer| answer.correct());
    PhaseResult {
        windows: inside.len(),
        heart_rate_bpm: mean_of(|window| window.heart_rate_bpm),
        rmssd_ms: mean_of(|window| window.rmssd_ms),
        breathing_rate_bpm: mean_of(|window| window.breathing_rate_bpm),
        coherence: mean_of(|window| window.coherence),
        stress: mean_of(Window::stress),
        accuracy: mean(
            run.answers
                .iter()
                .map(|answer| f64::from(u8::from(answer.correct()))),
        ),
        reaction_ms: mean(right.filter_map(|answer| answer.reaction_ms)),
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
