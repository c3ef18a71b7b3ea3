//! A recording's phases, and where its windows lie.

use formats::Header;
use serde::{Deserialize, Serialize};

use crate::core::{Phase, SHORTEST_WINDOW_S, Settings, Span, Value, Window};

/// A phase that began a frame late must not lose its last window, which is cut by up to this much.
const SLACK_S: f64 = 1.0;
/// A recording with more long events than this has a log, and not phases.
pub(super) const MOST_PHASES: usize = 100;
/// Rounding in a fractional rate must not cost a recording its last window.
const ROUNDING_S: f64 = 1e-6;

/// The events that are long enough to hold a window, by onset, however many they are.
pub(super) fn long_events(header: &Header) -> impl Iterator<Item = Phase> {
    let long = (header.events.iter()).filter(|it| it.duration_s >= SHORTEST_WINDOW_S - SLACK_S);
    long.map(|event| Phase {
        label: event.label.clone(),
        span: Span::new(event.onset_s, event.onset_s + event.duration_s),
    })
}

/// The recording's own, and those that a person has made, by onset.
pub(crate) fn phases(header: &Header, settings: &Settings) -> Vec<Phase> {
    let mut all = Vec::from_iter(
        long_events(header)
            .take(MOST_PHASES)
            .chain(settings.phases.clone()),
    );
    all.sort_by(|a, b| a.span.start_s.total_cmp(&b.span.start_s));
    all
}

/// The windows of a phase, which start with it, in a recording of this length.
pub(crate) fn spans_within(phase: Span, duration_s: f64, settings: &Settings) -> Vec<Span> {
    let (first_s, last_s) = (phase.start_s.max(0.0), phase.end_s.min(duration_s));
    (0..)
        .map(|number| first_s + f64::from(number) * settings.hop_s)
        .take_while(|start_s| {
            start_s + settings.window_s <= last_s + SLACK_S.min(settings.hop_s / 2.0)
        })
        .map(|start_s| Span::new(start_s, last_s.min(start_s + settings.window_s)))
        .collect()
}

/// Every window of a recording, by its start: each phase's own, and around them those that carry on
/// from the recording's start or the phase before, as long as they leave room for the next phase's.
pub(crate) fn grid(phases: &[Phase], duration_s: f64, settings: &Settings) -> Vec<Span> {
    let Settings {
        window_s, hop_s, ..
    } = *settings;
    let room_s = hop_s.min(window_s) - SLACK_S.min(hop_s / 2.0);
    let between = |from_s: f64, next_s: f64| {
        let starts_s = (0..).map(move |number| from_s + f64::from(number) * hop_s);
        starts_s
            .take_while(move |start_s| {
                start_s + room_s <= next_s && start_s + window_s <= duration_s + ROUNDING_S
            })
            .map(move |start_s| Span::new(start_s, start_s + window_s))
    };
    let (mut spans, mut from_s) = (Vec::new(), 0.0);
    for phase in phases {
        let own = spans_within(phase.span, duration_s, settings);
        if let (Some(first), Some(last)) = (own.first(), own.last()) {
            spans.extend(between(from_s, first.start_s));
            from_s = f64::max(from_s, last.start_s + hop_s);
        }
        spans.extend(own);
    }
    spans.extend(between(from_s, f64::INFINITY));
    spans.sort_by(|a, b| (a.start_s.total_cmp(&b.start_s)).then(a.end_s.total_cmp(&b.end_s)));
    spans.dedup();
    spans
}

/// Means over the windows of one phase; absent where most have no value.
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

impl PhaseResult {
    /// The means of these windows, with no task.
    pub(crate) fn of(windows: &[Window]) -> Self {
        // A mean of the few windows that had a value would not speak for the phase.
        let mean_of = |value: fn(&Window) -> Value| {
            let values = || windows.iter().filter_map(|window| value(window).ok());
            mean(values()).filter(|_| 2 * values().count() >= windows.len())
        };
        Self {
            windows: windows.len(),
            heart_rate_bpm: mean_of(|window| window.heart_rate_bpm),
            rmssd_ms: mean_of(|window| window.rmssd_ms),
            breathing_rate_bpm: mean_of(|window| window.breathing_rate_bpm),
            coherence: mean_of(|window| window.coherence),
            stress: mean_of(Window::stress),
            accuracy: None,
            reaction_ms: None,
        }
    }
}

pub(crate) fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    (count > 0.0).then(|| sum / count)
}
