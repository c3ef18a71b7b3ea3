//! The person's resting state, and when it is taken.

use std::collections::BTreeMap;

use dsp::stats;
use serde::{Deserialize, Serialize};

use super::{
    BaselineChoice, BaselineState, Features, LAG_S, LEAST_GOOD_SHARE, Organ, Reason,
    SHORTEST_WINDOW_S, STANDARD_WINDOW_S, Span, Tracks, measure::Measure, seconds::due_s,
};

/// Breathing that first turns good later than this after the heart's baseline began gets none:
/// the person may no longer be at rest.
const BREATHING_GRACE_S: f64 = 120.0;

/// The mean of each measured value over a stretch of rest, in the sensors' own units.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Baseline {
    span: Span,
    values: BTreeMap<String, f64>,
}

impl Baseline {
    /// What stands for a baseline that could not be taken: windows then say that it lacks signal.
    pub fn unusable() -> Self {
        Self {
            span: Span::new(0.0, 0.0),
            values: BTreeMap::new(),
        }
    }

    /// The mean over standard windows that cover the span and overlap by half or more.
    fn over(tracks: &Tracks, span: Span) -> Result<Self, Reason> {
        let length_s = span.length_s().min(STANDARD_WINDOW_S);
        let slack_s = span.length_s() - length_s;
        let steps = (2.0 * slack_s / STANDARD_WINDOW_S - 1e-9).ceil() as usize;
        let measure = |step: usize| {
            let start_s = span.start_s + slack_s * step as f64 / steps.max(1) as f64;
            Measure::of(tracks, Span::new(start_s, start_s + length_s)).values
        };
        let pieces: Vec<_> = (0..=steps).map(measure).collect();
        let mut values = BTreeMap::new();
        for (index, name) in Features::names().iter().take(pieces[0].len()).enumerate() {
            let known = pieces.iter().filter_map(|piece| piece[index].ok());
            let mean = stats::mean(&known.filter(|x| x.is_finite()).collect::<Vec<_>>());
            if mean.is_finite() {
                values.insert(name.clone(), mean);
            }
        }
        let usable = !values.is_empty();
        (usable.then_some(Self { span, values })).ok_or(Reason::NoBaseline(leading(tracks)))
    }

    /// Where it was taken.
    pub fn span(&self) -> Span {
        self.span
    }

    /// The value at rest of a feature, before any scaling.
    pub fn get(&self, feature: &str) -> Option<f64> {
        self.values.get(feature).copied()
    }

    fn has(&self, organ: Organ) -> bool {
        self.values.contains_key(match organ {
            Organ::Heart => "slow_heart_rate_bpm",
            Organ::Breathing => "breathing_rate_bpm",
            Organ::Skin => "skin_responses_per_min",
            Organ::Pulse => "pulse_rate_bpm",
        })
    }

    /// Takes from a later baseline what this one lacks. The span is that of the heart's part.
    fn complete(&mut self, later: Self) {
        if !self.has(Organ::Heart) {
            self.span = later.span;
        }
        for (name, value) in later.values {
            self.values.entry(name).or_insert(value);
        }
    }
}

/// The sensor that the countdown waits for.
fn leading(tracks: &Tracks) -> Organ {
    let mut organs = [Organ::Heart, Organ::Breathing, Organ::Skin].into_iter();
    organs.find(|&it| tracks.has(it)).unwrap_or(Organ::Heart)
}

fn is_good(tracks: &Tracks, organ: Organ, span: Span) -> bool {
    match (organ, &tracks.breathing) {
        _ if tracks.is_excluded(span) => false,
        (Organ::Skin, _) => tracks.skin_window(span).is_ok(),
        (Organ::Breathing, Some(breathing)) => breathing.window(span).flow.is_ok(),
        _ => tracks.heart.window(span).slow_rate_bpm.is_ok(),
    }
}

fn minute(start_s: f64) -> Span {
    Span::new(start_s, start_s + STANDARD_WINDOW_S)
}

/// Takes the baseline as soon as the tracks hold it.
pub(super) struct Taker {
    /// The next span to try; `None` once there is nothing left to do.
    next: Option<Span>,
    /// Whether a span with too little good signal is followed by the one a second later.
    searching: bool,
    outcome: Result<Baseline, Reason>,
}

impl Taker {
    /// A search for the first good minute begins at `from_s`.
    pub(super) fn new(choice: BaselineChoice, tracks: &Tracks, from_s: f64) -> Self {
        let pending = Err(Reason::BaselinePending);
        let (next, searching, outcome) = match (choice, tracks.own_baseline) {
            (BaselineChoice::Given(baseline), _) => (None, false, Ok(baseline)),
            (BaselineChoice::Span(span), _) | (BaselineChoice::Automatic, Some(span)) => {
                (Some(span), false, pending)
            }
            _ => (Some(minute(from_s)), true, pending),
        };
        Self {
            next,
            searching,
            outcome,
        }
    }

    /// Tries every span that has fallen due by `now_s`, which is infinite once the recording ends.
    pub(super) fn advance(&mut self, tracks: &Tracks, now_s: f64) {
        while let Some(span) = self.next.take_if(|span| due_s(*span) <= now_s) {
            if self.searching && tracks.holds(span) {
                self.search(tracks, span);
            } else if self.outcome.is_err() {
                self.outcome = self.what_there_is(tracks, span);
            }
        }
    }

    /// The part of a span that the recording holds. A search settles for that only in a recording
    /// shorter than a minute.
    fn what_there_is(&self, tracks: &Tracks, span: Span) -> Result<Baseline, Reason> {
        let held = Span::new(span.start_s, span.end_s.min(tracks.duration_s()));
        let enough = held.length_s() >= SHORTEST_WINDOW_S - 1e-9;
        if enough && !(self.searching && span.start_s > 0.0) {
            Baseline::over(tracks, held)
        } else {
            Err(Reason::NoBaseline(leading(tracks)))
        }
    }

    fn has(&self, organ: Organ) -> bool {
        self.baseline().is_some_and(|baseline| baseline.has(organ))
    }

    /// Each sensor's part comes from its own first good minute, so that neither holds up the other.
    fn search(&mut self, tracks: &Tracks, span: Span) {
        let gained = |organ| tracks.has(organ) && !self.has(organ) && is_good(tracks, organ, span);
        if gained(leading(tracks)) || gained(Organ::Breathing) {
            match (&mut self.outcome, Baseline::over(tracks, span)) {
                (Ok(baseline), Ok(later)) => baseline.complete(later),
                (Err(_), first) => self.outcome = first,
                (Ok(_), Err(_)) => {}
            }
        }
        let late = |it: &Baseline| span.start_s >= it.span.start_s + BREATHING_GRACE_S;
        let wants_breathing = tracks.has(Organ::Breathing) && !self.has(Organ::Breathing);
        let done =
            self.has(leading(tracks)) && (!wants_breathing || self.baseline().is_some_and(late));
        self.next = (!done).then(|| minute(span.start_s + 1.0));
    }

    pub(super) fn outcome(self) -> Result<Baseline, Reason> {
        self.outcome
    }

    pub(super) fn baseline(&self) -> Option<&Baseline> {
        self.outcome.as_ref().ok()
    }

    /// Whether it has given up.
    pub(super) fn failed(&self) -> bool {
        self.outcome.is_err() && self.next.is_none()
    }

    /// The earliest time that it may still need.
    pub(super) fn needs_s(&self) -> f64 {
        self.next.map_or(f64::INFINITY, |span| span.start_s)
    }

    pub(super) fn state(&self, tracks: &Tracks) -> BaselineState {
        match (&self.outcome, self.next) {
            (Ok(baseline), None) => baseline.into(),
            (Ok(baseline), Some(_)) if baseline.has(leading(tracks)) => baseline.into(),
            (Err(reason), None) => BaselineState::Unusable(*reason),
            (_, Some(next)) => {
                let span = if self.searching {
                    first_hopeful(tracks, next)
                } else {
                    next
                };
                let remaining_s = (due_s(span) - tracks.duration_s()).max(0.0);
                BaselineState::Waiting {
                    remaining_s,
                    total_s: remaining_s.max(span.length_s() + LAG_S),
                }
            }
        }
    }
}

/// The first minute from `next` on that will be good enough if the signal is good from now on.
fn first_hopeful(tracks: &Tracks, next: Span) -> Span {
    let bad = |time_s: f64| match (leading(tracks), &tracks.breathing) {
        (Organ::Breathing, Some(it)) => time_s < it.airflow().judged_s() && !it.is_good(time_s),
        _ => time_s < tracks.heart.judged_s() && !tracks.heart.is_good(time_s),
    };
    let seconds = STANDARD_WINDOW_S as usize;
    let bad: Vec<bool> = (0..2 * seconds)
        .map(|n| bad(next.start_s + n as f64))
        .collect();
    let allowed = ((1.0 - LEAST_GOOD_SHARE) * STANDARD_WINDOW_S) as usize;
    let hopeful = |minute: &[bool]| minute.iter().filter(|&&bad| bad).count() <= allowed;
    let delay = bad.windows(seconds).position(hopeful).unwrap_or(seconds);
    minute(next.start_s + delay as f64)
}
