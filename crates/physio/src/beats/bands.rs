//! The ECG at 100 to 200 Hz, as the envelopes of two bands and a smoothed slope.
//!
//! Every filter is a symmetric FIR on the signal's first difference. So nothing is delayed, an
//! artefact leaves no tail, and a gap is bridged by a difference of zero.

use std::f64::consts::{PI, TAU};

use crate::quality::Tape;

/// The working rate is the ECG's, divided by the largest whole number that leaves it above this.
const LEAST_RATE_HZ: f64 = 100.0;
/// Centre in Hz and half length in seconds of the band where a QRS complex outdoes P, T and motion.
const SHARP: (f64, f64) = (16.0, 0.065);
/// The same for the band of wide, ventricular complexes.
const BROAD: (f64, f64) = (7.0, 0.11);
/// Half length of the slope's smoothing, which has next to no gain at 50 and 60 Hz.
const SMOOTH_S: f64 = 0.021;
/// Half length of the mean slope that counts as drift: a zero-phase low-pass at 0.5 Hz.
const DRIFT_S: f64 = 1.0;
/// Seconds kept.
const MEMORY_S: f64 = 6.0;
/// Outputs worked out side by side, so that the loops compile to SIMD.
const LANES: usize = 16;

/// A Hann window of the given half length, at each sample that it covers.
pub(super) fn hann(half_s: f64, rate_hz: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
    let reach = (half_s * rate_hz).ceil() as i64 - 1;
    (-reach..=reach).map(move |k| {
        let t = k as f64 / rate_hz;
        (t, 0.5 + 0.5 * (PI * t / half_s).cos())
    })
}

fn smoother(half_s: f64, rate_hz: f64) -> Vec<f32> {
    let window = hann(half_s, rate_hz);
    let sum: f64 = window.clone().map(|(_, w)| w).sum();
    window.map(|(_, w)| (w / sum) as f32).collect()
}

/// A windowed cosine and sine without gain at 0 Hz. Together they give a band's envelope.
fn quadrature((centre_hz, half_s): (f64, f64), rate_hz: f64) -> [Vec<f32>; 2] {
    let window = hann(half_s, rate_hz);
    let sum: f64 = window.clone().map(|(_, w)| w).sum();
    [0.0, PI / 2.0].map(|phase| {
        let wave = |t: f64| (TAU * centre_hz * t - phase).cos();
        let mean = window.clone().map(|(t, w)| w * wave(t)).sum::<f64>() / sum;
        window
            .clone()
            .map(|(t, w)| (w * (wave(t) - mean) / sum) as f32)
            .collect()
    })
}

/// The filter's outputs at `at` and the indices that follow it.
fn filter(steps: &Tape<f32>, taps: &[f32], at: i64) -> [f32; LANES] {
    let first = at - taps.len() as i64 / 2;
    let input = &steps[first..first + (taps.len() + LANES - 1) as i64];
    let mut output = [0.0; LANES];
    for (tap, input) in taps.iter().zip(input.windows(LANES)) {
        for lane in 0..LANES {
            output[lane] += tap * input[lane];
        }
    }
    output
}

fn envelope(steps: &Tape<f32>, pair: &[Vec<f32>; 2], at: i64) -> [f32; LANES] {
    let (even, odd) = (filter(steps, &pair[0], at), filter(steps, &pair[1], at));
    std::array::from_fn(|lane| (even[lane] * even[lane] + odd[lane] * odd[lane]).sqrt())
}

/// The sum of products of two slices.
pub(super) fn dot(a: &[f32], b: &[f32]) -> f32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a.iter().zip(b) {
        (0..4).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    let rest: f32 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

#[derive(Clone, Debug)]
pub(super) struct Bands {
    pub(super) rate_hz: f64,
    /// ECG samples to one of ours.
    pub(super) stride: usize,
    pub(super) sharp: Tape<f32>,
    pub(super) slope: Tape<f32>,
    steps: Tape<f32>,
    last_sum: f64,
    sharp_taps: [Vec<f32>; 2],
    broad_taps: [Vec<f32>; 2],
    slope_taps: Vec<f32>,
    drift_taps: Vec<f32>,
}

impl Bands {
    pub(super) fn new(ecg_rate_hz: f64) -> Self {
        let stride = ((ecg_rate_hz / LEAST_RATE_HZ) as usize).max(1);
        let rate_hz = ecg_rate_hz / stride as f64;
        let tape = Tape::new((MEMORY_S * rate_hz) as usize, 0.0);
        Self {
            rate_hz,
            stride,
            sharp: tape.clone(),
            slope: tape.clone(),
            steps: tape,
            last_sum: f64::NAN,
            sharp_taps: quadrature(SHARP, rate_hz),
            broad_taps: quadrature(BROAD, rate_hz),
            slope_taps: smoother(SMOOTH_S, rate_hz),
            drift_taps: smoother(DRIFT_S, rate_hz),
        }
    }

    /// Catches up with the ECG.
    pub(super) fn advance(&mut self, ecg: &Tape<f64>) {
        let fresh = &ecg[self.steps.end() * self.stride as i64..ecg.end()];
        // The usual strides get loops of a fixed length, which are several times faster.
        match self.stride {
            1 => self.take(fresh.iter().copied()),
            2 => self.take(fresh.as_chunks().0.iter().map(|[a, b]| a + b)),
            3 => self.take(fresh.as_chunks().0.iter().map(|[a, b, c]| a + b + c)),
            stride => self.take(fresh.chunks_exact(stride).map(|group| group.iter().sum())),
        }
        let reach = (self.sharp_taps[0].len() / 2 + LANES) as i64;
        while self.sharp.end() + reach <= self.steps.end() {
            let at = self.sharp.end();
            self.sharp
                .extend(envelope(&self.steps, &self.sharp_taps, at));
            self.slope.extend(filter(&self.steps, &self.slope_taps, at));
        }
    }

    fn take(&mut self, sums: impl Iterator<Item = f64>) {
        /// Anything larger is no measurement, and its square would overflow.
        const LARGEST_STEP: f32 = 1e17;
        let mut last = self.last_sum;
        self.steps.extend(sums.map(|sum| {
            let step = (sum - std::mem::replace(&mut last, sum)) as f32;
            if step.abs() < LARGEST_STEP { step } else { 0.0 }
        }));
        self.last_sum = last;
    }

    fn around(&self, at: i64, taps: &[f32]) -> f32 {
        let reach = taps.len() as i64 / 2;
        dot(&self.steps[at - reach..at + reach + 1], taps)
    }

    /// The envelope of the broad band at one index.
    pub(super) fn broad(&self, at: i64) -> f32 {
        let [even, odd] = [0, 1].map(|part| self.around(at, &self.broad_taps[part]));
        (even * even + odd * odd).sqrt()
    }

    /// The baseline's slope, in the ECG's unit for each of its samples.
    pub(super) fn drift(&self, time_s: f64) -> f64 {
        let sum = self.around((time_s * self.rate_hz) as i64, &self.drift_taps);
        f64::from(sum) / (self.stride * self.stride) as f64
    }
}
