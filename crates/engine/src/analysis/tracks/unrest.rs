//! When the person was not at rest, so that no baseline is taken there.

use dsp::stats;
use formats::Event;

use super::Tracks;
use crate::core::{MOVING_G, Span, Unrest};

/// Breathing slower than this, whose periods' spread is under this share of their mean, follows a
/// pacer. Left to itself, it is faster or less even.
const PACED_BPM: f64 = 7.5;
const PACED_WITHIN: f64 = 0.1;

/// The stretches of unrest that the source or the user told of. One still going on has no end.
#[derive(Default)]
pub(crate) struct Told(Vec<(Unrest, Span)>);

impl Told {
    pub(crate) fn of(events: &[Event]) -> Self {
        let mut told = Self::default();
        events.iter().for_each(|event| told.note(event));
        told
    }

    /// Takes what a board says of its test signal, and passes over any other event.
    pub(crate) fn note(&mut self, event: &Event) {
        let on = match event.label.as_str() {
            "test signal on" => true,
            "test signal off" => false,
            _ => return,
        };
        // The recording began while it was on.
        if !on && self.0.iter().all(|it| it.0 != Unrest::TestSignal) {
            self.set(Unrest::TestSignal, true, 0.0);
        }
        self.set(Unrest::TestSignal, on, event.onset_s);
    }

    pub(crate) fn set(&mut self, unrest: Unrest, on: bool, time_s: f64) {
        let open = (self.0.iter_mut()).find(|it| it.0 == unrest && it.1.end_s.is_infinite());
        match (open, on) {
            (None, true) => self.0.push((unrest, Span::new(time_s, f64::INFINITY))),
            (Some((_, span)), false) => span.end_s = time_s,
            _ => {}
        }
    }

    /// When the last one ended: infinite while one goes on.
    pub(crate) fn end_s(&self) -> f64 {
        self.0.iter().map(|it| it.1.end_s).fold(0.0, f64::max)
    }
}

impl Tracks {
    /// What kept the person from resting at some time in a span.
    pub(crate) fn unrest(&self, span: Span) -> Option<Unrest> {
        let overlaps =
            |it: &&(Unrest, Span)| it.1.start_s < span.end_s && it.1.end_s > span.start_s;
        let moved =
            || (self.motion.as_ref()?.sustained_g(span)? >= MOVING_G).then_some(Unrest::Movement);
        (self.told.0.iter().find(overlaps).map(|it| it.0))
            .or_else(moved)
            .or_else(|| self.is_paced(span).then_some(Unrest::PacedBreathing))
    }

    /// Whether a span's unrest is of this kind to its very end.
    pub(crate) fn keeps_up(&self, unrest: Unrest, span: Span) -> bool {
        let lasts = |it: &(Unrest, Span)| it.0 == unrest && it.1.contains(span.end_s);
        self.told.0.iter().any(lasts) || unrest == Unrest::PacedBreathing && self.is_paced(span)
    }

    fn is_paced(&self, span: Span) -> bool {
        let Some(breathing) = &self.breathing else {
            return false;
        };
        let breaths = breathing.window(span).breaths;
        let periods_s: Vec<f64> = (breaths.windows(2).filter(|two| !two[1].after_gap))
            .map(|two| two[1].time_s - two[0].time_s)
            .collect();
        let mean_s = stats::mean(&periods_s);
        periods_s.len() >= 3
            && 60.0 / mean_s < PACED_BPM
            && stats::sd(&periods_s) < PACED_WITHIN * mean_s
    }
}
