//! Follows a signal from trough to peak to trough, ignoring turns smaller than a threshold.

use super::{Breath, trace::Trace};

/// A peak's time is the middle of its top: the part within this much of its depth from the summit.
const TOP: f64 = 0.05;
/// A breath in and the pause that follows it last at most this long.
const LONGEST_S: f64 = 25.0;

#[derive(Clone, Copy, Debug)]
struct Point {
    at: i64,
    level: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Swings {
    next: i64,
    trough: Option<Point>,
    /// The highest point since the signal left the trough.
    peak: Option<Point>,
}

impl Swings {
    pub(super) fn starting_at(next: i64) -> Self {
        Self {
            next,
            trough: None,
            peak: None,
        }
    }

    /// Reads the trace up to `end`, or until a fall of `threshold` completes a breath.
    pub(super) fn next_breath(
        &mut self,
        trace: &Trace,
        end: i64,
        threshold: f64,
    ) -> Option<Breath> {
        while self.next < end {
            let here = Point {
                at: self.next,
                level: trace.smooth[self.next],
            };
            self.next += 1;
            if !here.level.is_finite() {
                continue;
            }
            let trough = *self.trough.get_or_insert(here);
            match self.peak {
                None if here.level <= trough.level => self.trough = Some(here),
                None if here.level > trough.level + threshold => self.peak = Some(here),
                Some(peak) if here.level > peak.level => self.peak = Some(here),
                Some(peak) if here.level < peak.level - threshold => {
                    (self.trough, self.peak) = (Some(here), None);
                    if here.at - peak.at < trace.index(LONGEST_S) {
                        return Some(describe(trace, trough, peak, here));
                    }
                }
                _ => {}
            }
        }
        None
    }
}

fn describe(trace: &Trace, trough: Point, peak: Point, fallen: Point) -> Breath {
    let depth = peak.level - trough.level;
    let edge = peak.level - (TOP * depth).min(peak.level - fallen.level);
    let earliest = trough.at.max(fallen.at - trace.index(LONGEST_S));
    let crossing = |side: i64| {
        let mut at = peak.at;
        while at > earliest && at + side < fallen.at && trace.smooth[at + side] > edge {
            at += side;
        }
        let part = (trace.smooth[at] - edge) / (trace.smooth[at] - trace.smooth[at + side]);
        at as f64
            + side as f64
                * if part.is_finite() {
                    part.clamp(0.0, 1.0)
                } else {
                    0.0
                }
    };
    let (start, end) = (crossing(-1), crossing(1));
    /// A top longer than twice this is a held breath, and the breath in ended at its start.
    const HALF_TOP_S: f64 = 1.2;
    let middle = ((start + end) / 2.0).min(start + HALF_TOP_S * trace.rate_hz);
    // A mean over this little of the rise takes under 1 % from a sine's height.
    let reach = ((peak.at - trough.at) / 16).min(trace.index(0.3));
    let raw = |point: Point| {
        let mean = || dsp::stats::mean(&trace.raw[point.at - reach..point.at + reach + 1]);
        let level = (fallen.at - point.at < trace.index(LONGEST_S)).then(mean);
        level
            .filter(|level| level.is_finite())
            .unwrap_or(point.level)
    };
    Breath {
        onset_s: trace.time_s(trough.at as f64),
        depth: (raw(peak) - raw(trough)).max(depth),
        smoothed_depth: depth,
        ..Breath::at(trace.time_s(middle))
    }
}
