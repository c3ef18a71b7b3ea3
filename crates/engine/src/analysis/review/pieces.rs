//! Corrects a whole recording's beats, and derives breaths from them, in pieces of bounded size.

use std::ops::Range;

use physio::{
    breaths::{self, Breath},
    intervals::{self, Corrected, CorrectedBeat, Fix, Interval},
};

use crate::{analysis::tracks::BeatList, core::Span};

/// About four hours of beats.
const PIECE: usize = 1 << 14;
/// Correction judges an interval by the fifty on either side, so each piece is given far more.
const MARGIN: usize = 512;
/// An interval's start is worked out from its end and its length, and so is off by a rounding.
const ROUNDING_S: f64 = 1e-7;

fn pieces(places: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let end = places.end;
    places
        .step_by(PIECE)
        .map(move |first| first..end.min(first + PIECE))
}

/// What correction makes of the beats at these places, beside their neighbours.
fn corrected_piece(beats: &BeatList, own: Range<usize>) -> Corrected {
    let first = own.start.saturating_sub(MARGIN);
    let mut piece = intervals::correct(&beats.part(first..beats.len().min(own.end + MARGIN)));
    let time_s = |index| beats.get(index).map_or(f64::INFINITY, |beat| beat.time_s);
    let own_s = time_s(own.start)..time_s(own.end);
    piece.removed_s.retain(|time_s| own_s.contains(time_s));
    piece.beats.retain(|beat| own_s.contains(&beat.time_s));
    let sources = piece.beats.iter_mut().flat_map(|beat| &mut beat.source);
    sources.for_each(|source| *source += first);
    piece
}

pub(super) fn corrected(beats: &BeatList) -> Corrected {
    let mut whole = Corrected::default();
    for mut piece in pieces(0..beats.len()).map(|own| corrected_piece(beats, own)) {
        whole.beats.append(&mut piece.beats);
        whole.removed_s.append(&mut piece.removed_s);
    }
    whole
}

/// Two pieces time a breath at their seam a little differently, so each starts after the last one known.
pub(super) fn derived_breaths(beats: &BeatList) -> Vec<Breath> {
    const SAME_BREATH_S: f64 = 0.5;
    let mut all: Vec<Breath> = Vec::new();
    for own in pieces(0..beats.len()) {
        let wide = own.start.saturating_sub(MARGIN)..beats.len().min(own.end + MARGIN);
        let from_s = all
            .last()
            .map_or(f64::NEG_INFINITY, |it| it.time_s + SAME_BREATH_S);
        let end_s = beats.get(own.end).map_or(f64::INFINITY, |it| it.time_s);
        let found = breaths::from_beats(&beats.part(wide)).into_iter();
        all.extend(found.filter(|it| (from_s..end_s).contains(&it.time_s)));
    }
    all
}

/// The intervals between the beats at these places, as they are.
pub(super) fn uncorrected(beats: &BeatList, places: Range<usize>) -> Vec<Interval> {
    let mut all: Vec<Interval> = Vec::with_capacity(places.len());
    for own in pieces(places.clone()) {
        // The beat before a piece starts its first interval.
        let part = beats.part(own.start.saturating_sub(1).max(places.start)..own.end);
        let mut intervals = Corrected::untouched(&part).intervals();
        if let (Some(first), Some(last)) = (intervals.first_mut(), all.last()) {
            first.follows = last.end_s == part[0].time_s && !part[1].after_gap;
        }
        all.append(&mut intervals);
    }
    all
}

/// The corrected intervals, and what was changed to get them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tachogram {
    pub(crate) intervals: Vec<Interval>,
    /// The time of each beat that was added or moved.
    pub(super) fixes: Vec<(f64, Fix)>,
    pub(super) removed_s: Vec<f64>,
}

impl Tachogram {
    pub(super) fn of(beats: &BeatList) -> Self {
        let (mut all, mut last) = (Self::default(), None::<CorrectedBeat>);
        all.intervals.reserve(beats.len());
        for mut piece in pieces(0..beats.len()).map(|own| corrected_piece(beats, own)) {
            let fixes = piece
                .beats
                .iter()
                .filter_map(|it| Some((it.time_s, it.fix?)));
            all.fixes.extend(fixes);
            all.removed_s.append(&mut piece.removed_s);
            piece.beats.splice(..0, last);
            last = piece.beats.last().copied();
            all.intervals.extend(piece.intervals());
        }
        all
    }

    /// The intervals with both beats in a span.
    pub(crate) fn within(&self, span: Span) -> &[Interval] {
        let starts_before = |it: &Interval| it.end_s - it.ms / 1000.0 < span.start_s - ROUNDING_S;
        let rest = &self.intervals[self.intervals.partition_point(starts_before)..];
        &rest[..rest.partition_point(|it| it.end_s <= span.end_s)]
    }
}

#[cfg(test)]
mod tests {
    use physio::beats::Beat;

    use super::*;

    #[test]
    fn a_seam_neither_loses_nor_doubles_a_breath() {
        let (mut beats, mut time_s) = (BeatList::default(), 0.0);
        for nth in 0..PIECE + 2000 {
            time_s += 0.8 + 0.04 * (std::f64::consts::TAU * time_s / 4.0).sin();
            let mut beat = Beat::at(time_s);
            beat.after_gap = nth == 0;
            beats.push(beat);
        }
        let found = derived_breaths(&beats);
        assert!(
            (found.len() as f64 - time_s / 4.0).abs() < 4.0,
            "{}",
            found.len()
        );
        for two in found[2..found.len() - 2].windows(2) {
            assert!((two[1].time_s - two[0].time_s - 4.0).abs() < 0.3, "{two:?}");
        }
    }

    #[test]
    fn pieces_give_what_the_whole_gives_with_any_fault_at_a_seam() {
        for (shift, fault) in (0..4).flat_map(|shift| (0..4).map(move |fault| (shift, fault))) {
            let at = |nth: usize| Beat::at(0.8 * nth as f64 + 0.02 * (nth as f64).sin());
            let mut beats = Vec::from_iter((0..PIECE + 2000).map(at));
            beats
                .iter_mut()
                .enumerate()
                .for_each(|(nth, it)| it.after_gap = nth == 0);
            let place = PIECE - 2 + shift;
            match fault {
                0 => drop(beats.remove(place)),
                1 => beats[place].time_s -= 0.3,
                2 => beats[place].after_gap = true,
                _ => {
                    let mut extra = beats[place];
                    extra.time_s -= 0.4;
                    beats.insert(place, extra);
                }
            }
            let (whole, plain) = (intervals::correct(&beats), Corrected::untouched(&beats));
            assert_eq!(whole.count(), usize::from(fault != 2));
            let list = BeatList::Shaped(beats);
            assert!(corrected(&list) == whole);
            assert!(Tachogram::of(&list).intervals == whole.intervals());
            assert!(uncorrected(&list, 0..list.len()) == plain.intervals());
        }
    }
}
