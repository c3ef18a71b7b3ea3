//! The bookkeeping that makes results independent of how samples are cut into chunks.

use physio::quality::Quality;

use crate::core::{LAG_S, Organ, Reason, Span};

/// The whole second at which a window is worked out. What was found later is no part of it.
pub(crate) fn due_s(span: Span) -> f64 {
    span.end_s.ceil() + LAG_S
}

/// Counts a channel's samples, and cuts its chunks at whole seconds.
#[derive(Clone, Debug)]
pub(crate) struct Clock {
    pub(crate) rate_hz: f64,
    pub(crate) samples: u64,
    /// Whole seconds received.
    pub(crate) seconds: u64,
}

impl Clock {
    pub(crate) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            samples: 0,
            seconds: 0,
        }
    }

    pub(crate) fn time_s(&self) -> f64 {
        self.samples as f64 / self.rate_hz
    }

    /// Splits off and counts as many of `samples` as belong to the second under way.
    /// The rate must be 1 Hz or more.
    pub(crate) fn take<'a>(&mut self, samples: &mut &'a [f64]) -> Option<&'a [f64]> {
        let boundary = ((self.seconds + 1) as f64 * self.rate_hz).ceil() as u64;
        let count = samples.len().min((boundary - self.samples) as usize);
        self.samples += count as u64;
        self.seconds += u64::from(self.samples == boundary);
        samples.split_off(..count).filter(|piece| !piece.is_empty())
    }
}

/// Evenly spaced values, of which the oldest can be forgotten.
#[derive(Clone, Debug)]
pub(crate) struct History<T> {
    rate_hz: f64,
    forgotten: usize,
    pub(crate) values: Vec<T>,
}

impl<T: Copy> History<T> {
    pub(crate) fn new(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            forgotten: 0,
            values: Vec::new(),
        }
    }

    /// How many values there have ever been.
    pub(crate) fn count(&self) -> usize {
        self.forgotten + self.values.len()
    }

    /// The value in force at `time_s`.
    pub(crate) fn at(&self, time_s: f64) -> Option<T> {
        let index = (time_s >= 0.0).then_some((time_s * self.rate_hz) as usize)?;
        self.values.get(index.checked_sub(self.forgotten)?).copied()
    }

    /// The values that are kept of a span, and the time of the first.
    pub(crate) fn part(&self, span: Span) -> (f64, &[T]) {
        let [first, end] = [span.start_s, span.end_s].map(|time_s| {
            let index = ((time_s * self.rate_hz) as usize).saturating_sub(self.forgotten);
            index.min(self.values.len())
        });
        let first_s = (self.forgotten + first) as f64 / self.rate_hz;
        (first_s, &self.values[first..end.max(first)])
    }

    /// The values in force at some time in a span.
    pub(crate) fn during(&mut self, span: Span) -> &mut [T] {
        let [first, end] = [
            span.start_s * self.rate_hz,
            (span.end_s * self.rate_hz).ceil(),
        ]
        .map(|at| {
            (at as usize)
                .saturating_sub(self.forgotten)
                .min(self.values.len())
        });
        &mut self.values[first..end.max(first)]
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        let old = ((time_s * self.rate_hz) as usize).saturating_sub(self.forgotten);
        self.forgotten += self.values.drain(..old.min(self.values.len())).count();
    }
}

impl History<Quality> {
    /// A second that has no verdict is missing.
    pub(crate) fn quality(&self, time_s: f64) -> Quality {
        self.at(time_s).unwrap_or(Quality::Missing)
    }

    /// The commonest fault in a span that has too little good signal.
    pub(crate) fn fault(&self, span: Span, organ: Organ) -> Reason {
        let (mut missing, mut flat, mut poor) = (0, 0, 0);
        for second in span.start_s as u64..span.end_s.ceil() as u64 {
            match self.quality(second as f64) {
                Quality::Good => {}
                Quality::Missing => missing += 1,
                Quality::Flat => flat += 1,
                _ => poor += 1,
            }
        }
        if missing > flat.max(poor) {
            Reason::Gap(organ)
        } else if flat > poor {
            Reason::Flat(organ)
        } else {
            Reason::Poor(organ)
        }
    }
}
