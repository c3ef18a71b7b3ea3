//! When the person's resting state is taken.

use std::collections::BTreeMap;

use dsp::stats;

use super::measure::Measure;
use crate::{
    analysis::tracks::{Tracks, due_s},
    core::{
        Against, Baseline, BaselineChoice, EVIDENCE, Features, LEAST_GOOD_SHARE, Organ, Reason,
        SHORTEST_WINDOW_S, STANDARD_WINDOW_S, Span,
    },
};

/// Breathing or skin that first turns good later than this after the heart's baseline began gets none:
/// the person may no longer be at rest.
const GRACE_S: f64 = 120.0;
/// A search that has gone on this long tries a minute every ten seconds, not every second.
const EAGER_S: f64 = 1800.0;
/// A spread needs this many pieces of the shortest window's length.
const FEWEST_PIECES: usize = 3;

impl Baseline {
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
        for (index, name) in Features::measured().iter().enumerate() {
            let known = pieces.iter().filter_map(|piece| piece[index].ok());
            let mean = stats::mean(&known.filter(|x| x.is_finite()).collect::<Vec<_>>());
            if mean.is_finite() {
                values.insert(name.clone(), mean);
            }
        }
        let baseline = Self {
            span,
            values,
            spreads: spreads(tracks, span),
            unrest: tracks.unrest(span),
        };
        let is_usable = SENSORS.into_iter().any(|it| baseline.has(it))
            || ["heart_rate_bpm", "pulse_rate_bpm"]
                .iter()
                .any(|it| baseline.get(it).is_some());
        (is_usable.then_some(baseline)).ok_or(Reason::NoBaseline(leading(tracks)))
    }
}

/// How much each value that the gauge reads varied from one piece of the span to the next.
fn spreads(tracks: &Tracks, span: Span) -> BTreeMap<String, f64> {
    let piece = |number: usize| {
        let start_s = span.start_s + number as f64 * SHORTEST_WINDOW_S;
        Measure::of(tracks, Span::new(start_s, start_s + SHORTEST_WINDOW_S)).values
    };
    let count = (span.length_s() / SHORTEST_WINDOW_S + 1e-9) as usize;
    let pieces: Vec<_> = (0..count).map(piece).collect();
    let spread = |(index, name): (usize, &String)| {
        let evidence = EVIDENCE
            .iter()
            .find(|it| it.measured.contains(&name.as_str()))?;
        let known = pieces.iter().filter_map(|piece| piece[index].ok());
        let mut values: Vec<f64> = match evidence.against {
            Against::Ratio(_) => known.map(f64::ln).collect(),
            Against::Difference(_) => known.collect(),
            Against::Fixed(_) => return None,
        };
        values.retain(|x| x.is_finite());
        (values.len() >= FEWEST_PIECES).then(|| (name.clone(), stats::sd(&values)))
    };
    (Features::measured().iter().enumerate().filter_map(spread)).collect()
}

const SENSORS: [Organ; 3] = [Organ::Heart, Organ::Breathing, Organ::Skin];

/// The sensor that the countdown waits for.
fn leading(tracks: &Tracks) -> Organ {
    let mut organs = SENSORS.into_iter();
    organs.find(|&it| tracks.has(it)).unwrap_or(Organ::Heart)
}

fn is_good(tracks: &Tracks, organ: Organ, span: Span) -> bool {
    match (organ, &tracks.breathing) {
        _ if tracks.is_excluded(span) => false,
        (Organ::Skin, _) => tracks.skin_window(span).is_ok(),
        (Organ::Breathing, Some(breathing)) => breathing.window(span).rate_bpm.is_ok(),
        _ => tracks.heart.window(span).typical_rate_bpm.is_ok(),
    }
}

fn minute(start_s: f64) -> Span {
    Span::new(start_s, start_s + STANDARD_WINDOW_S)
}

/// Takes the baseline as soon as the tracks hold it.
pub(crate) struct BaselineSearch {
    /// The next span to try; `None` once there is nothing left to do.
    next: Option<Span>,
    /// Whether a span with too little good signal is followed by the one a second later.
    searching: bool,
    outcome: Result<Baseline, Reason>,
    from_s: f64,
    /// The end of the last minute whose signals showed unrest.
    settled_s: f64,
}

impl BaselineSearch {
    /// A search for the first good minute begins at `from_s`.
    pub(crate) fn new(choice: BaselineChoice, tracks: &Tracks, from_s: f64) -> Self {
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
            from_s,
            settled_s: 0.0,
        }
    }

    /// Tries every span that has fallen due by `now_s`, which is infinite once the recording ends.
    pub(crate) fn advance(&mut self, tracks: &Tracks, now_s: f64) {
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

    /// Whether it has this sensor's part, from a time of rest.
    fn has(&self, organ: Organ) -> bool {
        (self.baseline()).is_some_and(|it| it.has(organ) && it.unrest.is_none())
    }

    /// Each sensor's part comes from its own first good minute, so that none holds up another. A
    /// minute that is not rest stands in only until there is one that is.
    fn search(&mut self, tracks: &Tracks, span: Span) {
        let late = |it: &Baseline| it.unrest.is_none() && span.start_s >= it.span.start_s + GRACE_S;
        let is_restless = tracks.unrest(span).is_some();
        if is_restless && tracks.told.end_s() <= span.start_s {
            self.settled_s = span.end_s;
        }
        let (first, is_late) = (leading(tracks), self.baseline().is_some_and(late));
        let wanted = |organ| tracks.has(organ) && !self.has(organ) && (organ == first || !is_late);
        let can_serve = self.outcome.is_err() || !is_restless && span.start_s >= self.settled_s;
        if can_serve && (SENSORS.into_iter()).any(|it| wanted(it) && is_good(tracks, it, span)) {
            match (&mut self.outcome, Baseline::over(tracks, span)) {
                (Ok(baseline), Ok(later)) if baseline.unrest.is_none() => baseline.complete(later),
                (Ok(_), Err(_)) => {}
                (_, first) => self.outcome = first,
            }
        }
        let is_whole = SENSORS
            .into_iter()
            .all(|it| !tracks.has(it) || self.has(it));
        let done = self.has(first) && (is_whole || self.baseline().is_some_and(late));
        let step_s = if span.start_s < self.from_s + EAGER_S {
            1.0
        } else {
            10.0
        };
        self.next = (!done).then(|| minute(span.start_s + step_s));
    }

    pub(crate) fn outcome(self) -> Result<Baseline, Reason> {
        self.outcome
    }

    pub(crate) fn baseline(&self) -> Option<&Baseline> {
        self.outcome.as_ref().ok()
    }

    /// Whether it has given up.
    pub(crate) fn failed(&self) -> bool {
        self.outcome.is_err() && self.next.is_none()
    }

    /// The earliest time that it may still need.
    pub(crate) fn needs_s(&self) -> f64 {
        self.next.map_or(f64::INFINITY, |span| span.start_s)
    }

    /// The outcome once there is one to show, or else the span that it is hoped to come from.
    pub(crate) fn standing(&self, tracks: &Tracks) -> Result<Result<&Baseline, Reason>, Span> {
        let rests_from_s = tracks.told.end_s().ceil().max(self.settled_s);
        if let Some((baseline, unrest)) = self.baseline().and_then(|it| Some((it, it.unrest?))) {
            return match self.next {
                _ if rests_from_s.is_infinite() => Ok(Ok(baseline)),
                Some(next) if next.start_s <= rests_from_s => Err(minute(rests_from_s)),
                _ => Ok(Err(Reason::NotRest(unrest))),
            };
        }
        let waited = |next: Span| match self.searching && rests_from_s.is_finite() {
            true => minute(next.start_s.max(rests_from_s)),
            false => next,
        };
        match self.next.filter(|_| !self.has(leading(tracks))).map(waited) {
            Some(next) if self.searching => Err(first_hopeful(tracks, next)),
            Some(next) => Err(next),
            None => Ok(self.outcome.as_ref().map_err(|reason| *reason)),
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
