//! The detectors that square the band-passed slope and average it over 150 ms.

use std::collections::VecDeque;

use crate::{beats::rhythm::REFRACTORY_S, quality::Tape};

const MEAN_S: f64 = 0.15;
/// The band-pass filters delay a QRS complex by about this much.
const DELAY_S: f64 = 0.035;
/// Pan-Tompkins: a peak this soon after a beat, with under half its slope, is a T wave.
const T_WAVE_S: f64 = 0.36;
/// Pan-Tompkins: after this many usual intervals without a beat, the threshold is halved.
const SEARCH_BACK: f64 = 1.66;
/// ECGLab: the threshold, as a part of the highest mean in the last two seconds.
const MOVING_THRESHOLD: f64 = 0.15;

#[derive(Clone, Copy, Debug, Default)]
struct Hump {
    at: i64,
    height: f64,
    /// The steepest squared slope under it, and its time.
    steepest: f64,
    time_s: f64,
}

/// Pan J, Tompkins WJ, IEEE Trans Biomed Eng 32(3):230-236 (1985), on the integrated signal.
#[derive(Clone, Debug, Default)]
struct PanTompkins {
    signal: f64,
    noise: f64,
    interval_s: f64,
    last: Option<Hump>,
    /// The highest hump turned down since the last beat.
    runner_up: Option<Hump>,
}

impl PanTompkins {
    fn threshold(&self) -> f64 {
        self.noise + 0.25 * (self.signal - self.noise)
    }

    fn accept(&mut self, hump: Hump, share: f64, times_s: &mut VecDeque<f64>) {
        self.signal += share * (hump.height - self.signal);
        if let Some(last) = self.last {
            self.interval_s += 0.125 * ((hump.time_s - last.time_s).min(2.0) - self.interval_s);
        }
        (self.last, self.runner_up) = (Some(hump), None);
        times_s.push_back(hump.time_s);
    }

    fn judge(&mut self, hump: Hump, highest: f64, times_s: &mut VecDeque<f64>) {
        /// Without a beat for this long, the levels are learnt again.
        const RELEARN_S: f64 = 5.0;
        let since_s =
            |last: Option<Hump>| last.map_or(f64::INFINITY, |last| hump.time_s - last.time_s);
        if since_s(self.last) > RELEARN_S {
            *self = Self {
                signal: highest,
                interval_s: 1.0,
                ..Self::default()
            };
        }
        if since_s(self.last) > SEARCH_BACK * self.interval_s
            && let Some(missed) = self
                .runner_up
                .filter(|hump| hump.height > self.threshold() / 2.0)
        {
            self.accept(missed, 0.25, times_s);
        }
        let is_t_wave = since_s(self.last) < T_WAVE_S
            && self
                .last
                .is_some_and(|last| hump.steepest < last.steepest / 4.0);
        if hump.height > self.threshold() && !is_t_wave {
            return self.accept(hump, 0.125, times_s);
        }
        self.noise += 0.125 * (hump.height - self.noise);
        if !is_t_wave && self.runner_up.is_none_or(|best| hump.height > best.height) {
            self.runner_up = Some(hump);
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Energy {
    rate_hz: f64,
    /// `None` for ECGLab's moving threshold.
    adaptive: Option<PanTompkins>,
    previous: f64,
    squares: Tape<f64>,
    means: Vec<f64>,
    /// The highest mean of the second before.
    highest: f64,
    last_mean: f64,
    rising: Option<Hump>,
}

impl Energy {
    pub(super) fn ecglab(rate_hz: f64) -> Self {
        Self {
            rate_hz,
            adaptive: None,
            previous: 0.0,
            squares: Tape::new(2 * rate_hz as usize, 0.0),
            means: Vec::new(),
            highest: 0.0,
            last_mean: 0.0,
            rising: None,
        }
    }

    pub(super) fn pan_tompkins(rate_hz: f64) -> Self {
        Self {
            adaptive: Some(PanTompkins::default()),
            ..Self::ecglab(rate_hz)
        }
    }

    /// Takes a second of band-passed samples that begins at index `first`.
    pub(super) fn take(&mut self, first: i64, samples: &[f64], times_s: &mut VecDeque<f64>) {
        let width = (MEAN_S * self.rate_hz) as i64;
        let previous = &mut self.previous;
        self.squares.extend(
            samples
                .iter()
                .map(|&x| (x - std::mem::replace(previous, x)).powi(2)),
        );
        let mut sum: f64 = self.squares[first - width..first].iter().sum();
        self.means.clear();
        self.means.extend((first..self.squares.end()).map(|at| {
            sum += self.squares[at] - self.squares[at - width];
            sum
        }));
        let now = self.means.iter().copied().fold(0.0, f64::max);
        let highest = now.max(std::mem::replace(&mut self.highest, now));
        let quiet = (f64::from(REFRACTORY_S) * self.rate_hz) as i64;
        for (at, &height) in (first..).zip(&self.means) {
            let climbs = height > std::mem::replace(&mut self.last_mean, height);
            if climbs && self.rising.is_none_or(|hump| height > hump.height) {
                self.rising = Some(Hump {
                    at,
                    height,
                    ..Hump::default()
                });
            }
            let Some(hump) = self.rising.take_if(|hump| at - hump.at >= quiet) else {
                continue;
            };
            let under = (hump.at - width..hump.at).map(|at| (self.squares[at], at));
            let (steepest, at) =
                under.fold(
                    (0.0, hump.at),
                    |best, next| if next.0 > best.0 { next } else { best },
                );
            let hump = Hump {
                steepest,
                time_s: at as f64 / self.rate_hz - DELAY_S,
                ..hump
            };
            match &mut self.adaptive {
                Some(rule) => rule.judge(hump, highest, times_s),
                None if hump.height > MOVING_THRESHOLD * highest => times_s.push_back(hump.time_s),
                None => {}
            }
        }
    }
}
