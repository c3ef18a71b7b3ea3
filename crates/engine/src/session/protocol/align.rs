//! Moves a session onto another recorder's clock, through the triggers that both have.
//!
//! Some of the session's triggers are each tried against every pulse of the recorder's, and the
//! straight line that pairs the most is kept. A running mean of what is left then follows a drift
//! that is not steady.

use std::collections::BTreeMap;

use formats::{Event, Header};
use serde::{Deserialize, Serialize};

use super::{Onset, Session};

/// A pulse this near to where a trigger is expected is taken for it.
const NEAR_S: f64 = 0.04;
/// No two working clocks differ by more.
const MOST_DRIFT: f64 = 0.002;
/// How many triggers, spread through the session, are tried as the first pair.
const ANCHORS: usize = 8;
/// The running mean takes in this many triggers on either side.
const NEIGHBOURS: usize = 8;
/// Any two pulses fit some line, unless their codes agree too.
const FEWEST_PAIRS: usize = 3;

/// Why a session cannot be placed in a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum AlignError {
    #[error(
        "this is not a session that sent three triggers or flashes or more; switch them on in the protocol before running it"
    )]
    NoTriggers,
    #[error(
        "the recorder's file has no triggers or markers; export it with its trigger channel, and name that column \"trigger\" in a table"
    )]
    NoPulses,
    #[error(
        "only {found} of the session's {sent} triggers fit the recorder's; check that the file is this participant's, and its sampling rate"
    )]
    NoFit { found: usize, sent: usize },
    #[error(
        "the triggers fit the recorder's at more than one place; cut the file down to this session, or use codes or jittered pauses"
    )]
    Ambiguous,
}

/// How well a session's triggers fitted a recorder's.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Alignment {
    /// The recorder's name for the line that had them.
    pub line: String,
    /// How many the session sent.
    pub sent: usize,
    /// How many of them the recorder has.
    pub found: usize,
    /// Where the session's zero lies in the recording.
    pub offset_s: f64,
    /// How much faster the recorder's clock ran, in millionths.
    pub drift_ppm: f64,
    /// The median distance of a trigger from its pulse, once aligned.
    pub median_error_ms: f64,
    /// The largest.
    pub largest_error_ms: f64,
}

/// A time, and a code where there is one.
type Pulse = (f64, Option<u32>);

/// From the session's clock to the recorder's.
#[derive(Clone, Debug, Default)]
pub(crate) struct ClockMap {
    offset_s: f64,
    drift: f64,
    /// Each paired trigger's time, and its pulse's.
    pairs: Vec<(f64, f64)>,
}

impl ClockMap {
    fn straight(&self, time_s: f64) -> f64 {
        self.offset_s + time_s * (1.0 + self.drift)
    }

    pub(crate) fn at(&self, time_s: f64) -> f64 {
        let place = self.pairs.partition_point(|pair| pair.0 < time_s);
        let near =
            &self.pairs[place.saturating_sub(NEIGHBOURS)..self.pairs.len().min(place + NEIGHBOURS)];
        let mut left_s = Vec::from_iter(near.iter().map(|pair| pair.1 - self.straight(pair.0)));
        left_s.sort_by(f64::total_cmp);
        // Without the extremes, since a busy computer sends a byte late now and then.
        let middle = &left_s[left_s.len() / 4..left_s.len() - left_s.len() / 4];
        self.straight(time_s) + middle.iter().sum::<f64>() / middle.len().max(1) as f64
    }

    /// The least-squares line through some pairs.
    fn through(pairs: Vec<(f64, f64)>) -> Self {
        let count = pairs.len().max(1) as f64;
        let mean_s = pairs.iter().map(|it| it.0).sum::<f64>() / count;
        let lead_s = pairs.iter().map(|it| it.1 - it.0).sum::<f64>() / count;
        let spread: f64 = pairs.iter().map(|it| (it.0 - mean_s).powi(2)).sum();
        let rise: f64 = pairs
            .iter()
            .map(|it| (it.0 - mean_s) * (it.1 - it.0 - lead_s))
            .sum();
        let drift = (rise / spread.max(1e-9)).clamp(-MOST_DRIFT, MOST_DRIFT);
        Self {
            offset_s: lead_s - drift * mean_s,
            drift,
            pairs,
        }
    }

    fn errors_ms(&self) -> Vec<f64> {
        let error = |pair: &(f64, f64)| 1000.0 * (self.at(pair.0) - pair.1).abs();
        let mut errors = Vec::from_iter(self.pairs.iter().map(error));
        errors.sort_by(f64::total_cmp);
        errors
    }
}

/// The pulse within `reach_s` of a time that has the code, if both have one.
fn nearest(pulses: &[Pulse], (at_s, code): Pulse, reach_s: f64) -> Option<f64> {
    let from = pulses.partition_point(|it| it.0 < at_s - reach_s);
    let near = pulses[from..]
        .iter()
        .take_while(|it| it.0 <= at_s + reach_s);
    near.filter(|it| code.zip(it.1).is_none_or(|(own, other)| own == other))
        .map(|it| it.0)
        .min_by(|a, b| (a - at_s).abs().total_cmp(&(b - at_s).abs()))
}

/// Pairs triggers outwards from one pair, each from the last, so that drift never adds up.
fn follow(sent: &[Pulse], pulses: &[Pulse], anchor: usize, pulse_s: f64) -> ClockMap {
    /// So many in a row without a pulse end the search that way.
    const MOST_MISSED: usize = 12;
    let mut pairs = vec![(sent[anchor].0, pulse_s)];
    let ways: [&mut dyn Iterator<Item = &Pulse>; 2] = [
        &mut sent[..anchor].iter().rev(),
        &mut sent[anchor + 1..].iter(),
    ];
    for way in ways {
        let (mut last, mut missed) = (pairs[0], 0);
        for &(time_s, code) in way {
            let reach_s = NEAR_S + MOST_DRIFT * (time_s - last.0).abs();
            match nearest(pulses, (last.1 + time_s - last.0, code), reach_s) {
                Some(found_s) => {
                    (last, missed) = ((time_s, found_s), 0);
                    pairs.push(last);
                }
                None if missed == MOST_MISSED => break,
                None => missed += 1,
            }
        }
    }
    ClockMap::through(pairs)
}

/// Every way to lay the triggers on the pulses, the one with the most pairs first.
fn fits(sent: &[Pulse], pulses: &[Pulse]) -> Vec<ClockMap> {
    let mut found: Vec<ClockMap> = Vec::new();
    for anchor in (0..sent.len()).step_by(sent.len().div_ceil(ANCHORS).max(1)) {
        let (time_s, code) = sent[anchor];
        for pulse in pulses
            .iter()
            .filter(|it| code.zip(it.1).is_none_or(|(a, b)| a == b))
        {
            if found
                .iter()
                .any(|it| (it.straight(time_s) - pulse.0).abs() < NEAR_S / 2.0)
            {
                continue;
            }
            let mut map = follow(sent, pulses, anchor, pulse.0);
            for _ in 0..if map.pairs.len() < 2 { 0 } else { 2 } {
                let pair = |&(at_s, code): &Pulse| {
                    Some((at_s, nearest(pulses, (map.straight(at_s), code), NEAR_S)?))
                };
                map = ClockMap::through(sent.iter().filter_map(pair).collect());
            }
            found.push(map);
            found.sort_by_key(|it| std::cmp::Reverse(it.pairs.len()));
            found.truncate(ANCHORS);
        }
    }
    found
}

/// The recorder's events by line: `Status = 4` and `S  4` are code 4 on the lines `Status` and `S`.
fn lines(events: &[Event]) -> BTreeMap<&str, Vec<Pulse>> {
    let mut lines: BTreeMap<_, Vec<Pulse>> = BTreeMap::new();
    for event in events {
        let label = event.label.trim().trim_end_matches(".0");
        let name = label.trim_end_matches(|it: char| it.is_ascii_digit());
        // A trigger port fills the low eight lines.
        let code = label[name.len()..].parse().ok().map(|it: u32| it & 0xff);
        let line = lines.entry(name.trim_end_matches([' ', '='])).or_default();
        line.push((event.onset_s, code));
    }
    for line in lines.values_mut() {
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
    }
    lines
}

impl Session {
    fn onsets(&self) -> impl Iterator<Item = &Onset> {
        self.phases.iter().flat_map(|run| {
            let items = run.items.iter().map(|it| &it.onset);
            std::iter::once(&run.onset)
                .chain(items)
                .chain(run.trials.iter().map(|it| &it.onset))
        })
    }

    /// Whether another recorder was told of its onsets.
    pub fn has_triggers(&self) -> bool {
        self.onsets().any(|onset| onset.trigger.is_some())
    }

    /// What a recorder may have got, the most telling first: the bytes with their codes, their times
    /// alone, and the flashes.
    fn sendings(&self) -> Vec<Vec<Pulse>> {
        let marked = || {
            self.onsets()
                .filter_map(|it| Some((it.trigger?, it.shown_s?)))
        };
        let bytes = || marked().filter_map(|(it, _)| Some((it.sent_s?, Some(it.code.into()))));
        let flashes = marked().filter(|_| self.protocol.triggers.photodiode);
        let mut all: Vec<Vec<Pulse>> = vec![
            bytes().collect(),
            bytes().map(|it| (it.0, None)).collect(),
            flashes.map(|it| (it.1, None)).collect(),
        ];
        all.iter_mut()
            .for_each(|it| it.sort_by(|a, b| a.0.total_cmp(&b.0)));
        all.retain(|it| it.len() >= FEWEST_PAIRS);
        all
    }

    /// This session on the clock of the recording with this header, and the map that took it there.
    pub(crate) fn aligned(&self, header: &Header) -> Result<(Self, ClockMap), AlignError> {
        let (sendings, lines) = (self.sendings(), lines(&header.events));
        let sent = sendings.first().ok_or(AlignError::NoTriggers)?.len();
        if lines.is_empty() {
            return Err(AlignError::NoPulses);
        }
        let (mut best, mut error) = (
            None::<(Alignment, ClockMap, bool)>,
            AlignError::NoFit { found: 0, sent },
        );
        for (sending, (line, pulses)) in sendings
            .iter()
            .flat_map(|it| lines.iter().map(move |line| (it, line)))
        {
            let has_codes = sending[0].1.is_some() && pulses[0].1.is_some();
            // Codes that differ are another participant's order, unless the line cannot carry them.
            let is_coded = pulses.iter().any(|it| it.1 != pulses[0].1);
            if is_coded && !has_codes {
                continue;
            }
            let mut maps = fits(sending, pulses).into_iter();
            let Some(map) = maps.next() else { continue };
            let found = map.pairs.len();
            // Where the recorder ran, it must have most of them; and it must have run for a third.
            let was_on = |it: &&Pulse| (0.0..header.duration_s).contains(&map.straight(it.0));
            let due = sending.iter().filter(was_on).count();
            if found < FEWEST_PAIRS || 5 * found < 4 * due || 3 * found < sending.len() {
                if let AlignError::NoFit { found: most, .. } = &mut error {
                    *most = found.max(*most);
                }
                continue;
            }
            let middle_s = map.pairs[found / 2].0;
            let is_elsewhere = |it: &ClockMap| {
                (it.straight(middle_s) - map.straight(middle_s)).abs() > 2.0 * NEAR_S
            };
            if maps.any(|it| it.pairs.len() == found && is_elsewhere(&it)) {
                error = AlignError::Ambiguous;
                continue;
            }
            let errors_ms = map.errors_ms();
            let fit = Alignment {
                line: (*line).into(),
                sent: sending.len(),
                found,
                offset_s: map.offset_s,
                drift_ppm: 1e6 * map.drift,
                median_error_ms: errors_ms[found / 2],
                largest_error_ms: errors_ms[found - 1],
            };
            let rank = |it: &Alignment, has_codes: bool| (has_codes, it.found, -it.median_error_ms);
            if best
                .as_ref()
                .is_none_or(|best| rank(&fit, has_codes) > rank(&best.0, best.2))
            {
                best = Some((fit, map, has_codes));
            }
        }
        let (fit, map, _) = best.ok_or(error)?;
        let mut moved = self.clone();
        moved.move_times(&map);
        moved.alignment = Some(fit);
        Ok((moved, map))
    }

    fn move_times(&mut self, map: &ClockMap) {
        let shift = |time_s: &mut f64| *time_s = map.at(*time_s);
        let onset = |onset: &mut Onset| {
            let sent_s = onset.trigger.iter_mut().filter_map(|it| it.sent_s.as_mut());
            let known_s = onset
                .shown_s
                .iter_mut()
                .chain(&mut onset.heard_s)
                .chain(sent_s);
            known_s.chain([&mut onset.planned_s]).for_each(shift);
        };
        for run in &mut self.phases {
            onset(&mut run.onset);
            run.end_s.iter_mut().for_each(shift);
            run.items.iter_mut().for_each(|it| onset(&mut it.onset));
            run.answers.iter_mut().for_each(|it| shift(&mut it.onset_s));
            for trial in &mut run.trials {
                onset(&mut trial.onset);
                shift(&mut trial.end_s);
            }
        }
    }
}
