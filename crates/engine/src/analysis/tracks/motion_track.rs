//! How much the body moves in each second.

use dsp::{Moments, stats};
use formats::{Block, Channel};

use super::seconds::{Clock, History};
use crate::core::{LEAST_GOOD_SHARE, MotionRole, Span};

/// Acceleration is taken about its mean over this part of a second, which leaves out gravity and
/// slow tilts, but over no fewer than this many samples.
const FRAMES_A_SECOND: f64 = 4.0;
const SHORTEST_FRAME: usize = 8;
/// A window's movement is what it keeps up in all but this share of its seconds. Gestures and
/// shifts in a seat come and go; walking and riding do not.
const QUIETEST_SHARE: f64 = 0.25;

/// No body shakes this much for a second, so the channel is in some other unit.
const MOST_G: f64 = 4.0;

struct Axis {
    channel: usize,
    clock: Clock,
    second: Vec<f64>,
    /// Each second's mean, and its mean square of movement. NaN where a sample was lost.
    seconds: History<[f32; 2]>,
}

pub(crate) struct MotionTrack {
    axes: Vec<Axis>,
    is_raw: bool,
    /// Without it, the mean acceleration is taken for gravity.
    g_per_unit: Option<f64>,
}

impl MotionTrack {
    pub(crate) fn new(channels: &[Channel], role: MotionRole) -> Self {
        let first = &channels[role.channels().start];
        let axis = |channel| Axis {
            channel,
            clock: Clock::new(first.rate_hz),
            second: Vec::new(),
            seconds: History::new(1.0),
        };
        let is_raw = matches!(role, MotionRole::Axes { .. });
        Self {
            axes: role.channels().map(axis).collect(),
            is_raw,
            g_per_unit: MotionRole::g_per_unit(first).or((!is_raw).then_some(1.0)),
        }
    }

    pub(crate) fn push(&mut self, block: &Block) {
        for axis in &mut self.axes {
            let mut samples = block
                .samples
                .get(axis.channel)
                .map_or(&[][..], Vec::as_slice);
            while let Some(piece) = axis.clock.take(&mut samples) {
                axis.second.extend_from_slice(piece);
                if axis.clock.seconds as usize > axis.seconds.count() {
                    let summary = [stats::mean(&axis.second), power(&axis.second, self.is_raw)];
                    axis.seconds.values.push(summary.map(|x| x as f32));
                    axis.second.clear();
                }
            }
        }
    }

    /// The whole seconds received.
    pub(crate) fn seconds(&self) -> u64 {
        self.axes
            .iter()
            .map(|it| it.clock.seconds)
            .min()
            .unwrap_or(0)
    }

    pub(crate) fn forget_before(&mut self, time_s: f64) {
        (self.axes.iter_mut()).for_each(|it| it.seconds.forget_before(time_s));
    }

    fn second_g(&self, time_s: f64) -> Option<f64> {
        let (mut gravity, mut movement) = (0.0, 0.0);
        for axis in &self.axes {
            let [mean, power] = axis.seconds.at(time_s)?.map(f64::from);
            (gravity, movement) = (gravity + mean * mean, movement + power);
        }
        let g = movement.sqrt() * self.g_per_unit.unwrap_or(gravity.sqrt().recip());
        (g <= MOST_G).then_some(g)
    }

    /// The movement that a span keeps up, in g; `None` when too much of it is lost.
    pub(crate) fn sustained_g(&self, span: Span) -> Option<f64> {
        let seconds = span.start_s as u64..span.end_s as u64;
        let mut known: Vec<f64> = seconds.filter_map(|it| self.second_g(it as f64)).collect();
        (known.len() as f64 >= LEAST_GOOD_SHARE * span.length_s())
            .then(|| stats::quantile(&mut known, QUIETEST_SHARE))
    }
}

/// The mean square of the movement in one second's samples.
fn power(second: &[f64], is_raw: bool) -> f64 {
    if !is_raw || second.iter().any(|x| !x.is_finite()) {
        return stats::dot(second, second) / second.len() as f64;
    }
    let frame = ((second.len() as f64 / FRAMES_A_SECOND) as usize).max(SHORTEST_FRAME);
    let variances = (second.chunks(frame))
        .filter_map(|frame| frame.iter().copied().collect::<Moments>().variance());
    stats::mean(&variances.collect::<Vec<_>>())
}
