//! Recursive filters, as cascades of second-order sections designed by the bilinear transform.

use std::f64::consts::{PI, TAU};

use rustfft::num_complex::Complex64;

/// A filter was asked for at a frequency that the sampling rate cannot hold.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[error("a filter at {hz} Hz needs a sampling rate above {} Hz, not {rate_hz} Hz", 2.0 * hz)]
pub struct FilterError {
    hz: f64,
    rate_hz: f64,
}

/// One section in transposed direct form II, with `a0 = 1`.
#[derive(Clone, Copy, Debug)]
struct Section {
    b: [f64; 3],
    a: [f64; 2],
    state: [f64; 2],
}

impl Section {
    fn new(b: [f64; 3], a: [f64; 3]) -> Self {
        Self {
            b: b.map(|b| b / a[0]),
            a: [a[1] / a[0], a[2] / a[0]],
            state: [0.0; 2],
        }
    }

    #[inline]
    fn step(&mut self, x: f64) -> f64 {
        let y = self.b[0] * x + self.state[0];
        self.state = [
            self.b[1] * x + self.state[1] - self.a[0] * y,
            self.b[2] * x - self.a[1] * y,
        ];
        y
    }

    fn settle(&mut self, x: f64) -> f64 {
        let y = x * self.b.iter().sum::<f64>() / (1.0 + self.a[0] + self.a[1]);
        self.state = [y - self.b[0] * x, self.b[2] * x - self.a[1] * y];
        y
    }
}

/// A streaming recursive filter. The default one passes everything.
///
/// A NaN stays in its state until the next [`Filter::settle`].
#[derive(Clone, Debug, Default)]
pub struct Filter {
    sections: Vec<Section>,
}

impl Filter {
    /// A Butterworth low-pass, 3 dB down at `hz`.
    pub fn low_pass(order: usize, hz: f64, rate_hz: f64) -> Result<Self, FilterError> {
        let k = prewarp(hz, rate_hz)?;
        Ok(Self::butterworth(
            order,
            k,
            [k, k, 0.0],
            [k * k, 2.0 * k * k, k * k],
        ))
    }

    /// A Butterworth high-pass, 3 dB down at `hz`.
    pub fn high_pass(order: usize, hz: f64, rate_hz: f64) -> Result<Self, FilterError> {
        let k = prewarp(hz, rate_hz)?;
        Ok(Self::butterworth(
            order,
            k,
            [1.0, -1.0, 0.0],
            [1.0, -2.0, 1.0],
        ))
    }

    /// A notch at `hz` that is `hz / q` wide between its 3 dB points.
    pub fn notch(hz: f64, q: f64, rate_hz: f64) -> Result<Self, FilterError> {
        Self::resonator(hz, q, rate_hz, |_, cos| [1.0, -2.0 * cos, 1.0])
    }

    /// A band-pass of unit gain at `hz` that is `hz / q` wide between its 3 dB points.
    pub fn peak(hz: f64, q: f64, rate_hz: f64) -> Result<Self, FilterError> {
        Self::resonator(hz, q, rate_hz, |width, _| [width, 0.0, -width])
    }

    fn butterworth(order: usize, k: f64, first_order: [f64; 3], second_order: [f64; 3]) -> Self {
        let pairs = (0..order / 2).map(|pair| {
            let damping = 2.0 * k * (PI * (2 * pair + 1) as f64 / (2 * order) as f64).sin();
            let poles = [
                1.0 + damping + k * k,
                2.0 * (k * k - 1.0),
                1.0 - damping + k * k,
            ];
            Section::new(second_order, poles)
        });
        let single = (order % 2 == 1).then(|| Section::new(first_order, [k + 1.0, k - 1.0, 0.0]));
        Self {
            sections: pairs.chain(single).collect(),
        }
    }

    fn resonator(
        hz: f64,
        q: f64,
        rate_hz: f64,
        zeros: fn(f64, f64) -> [f64; 3],
    ) -> Result<Self, FilterError> {
        prewarp(hz, rate_hz)?;
        let width = prewarp(hz / q, rate_hz)?;
        let cos = (TAU * hz / rate_hz).cos();
        let section = Section::new(zeros(width, cos), [1.0 + width, -2.0 * cos, 1.0 - width]);
        Ok(Self {
            sections: vec![section],
        })
    }

    /// This filter followed by `next`.
    #[must_use]
    pub fn then(mut self, next: Self) -> Self {
        self.sections.extend(next.sections);
        self
    }

    /// Filters one sample.
    #[inline]
    pub fn step(&mut self, x: f64) -> f64 {
        self.sections
            .iter_mut()
            .fold(x, |x, section| section.step(x))
    }

    /// Filters the next samples in place.
    pub fn apply(&mut self, samples: &mut [f64]) {
        samples.iter_mut().for_each(|x| *x = self.step(*x));
    }

    /// Forgets the past, as if the input had always been `x`, so that an offset starts no transient.
    pub fn settle(&mut self, x: f64) {
        self.sections
            .iter_mut()
            .fold(x, |x, section| section.settle(x));
    }

    /// Filters forwards and backwards, which squares the gain and cancels the phase.
    ///
    /// Each end is first extended by up to `pad` samples, turned about the end point.
    pub fn zero_phase(&mut self, samples: &mut [f64], pad: usize) {
        let (Some(&first), Some(&last)) = (samples.first(), samples.last()) else {
            return;
        };
        let pad = pad.min(samples.len() - 1);
        let mut tail: Vec<f64> = samples
            .iter()
            .rev()
            .skip(1)
            .take(pad)
            .map(|x| 2.0 * last - x)
            .collect();
        self.settle(2.0 * first - samples[pad]);
        for x in samples[1..=pad].iter().rev() {
            self.step(2.0 * first - x);
        }
        self.apply(samples);
        self.apply(&mut tail);
        self.settle(*tail.last().unwrap_or(&samples[samples.len() - 1]));
        for x in tail.iter_mut().rev().chain(samples.iter_mut().rev()) {
            *x = self.step(*x);
        }
    }

    /// The factor by which one pass scales a sine of frequency `hz`.
    pub fn gain(&self, hz: f64, rate_hz: f64) -> f64 {
        let z = Complex64::cis(-TAU * hz / rate_hz);
        let gain = |Section { b, a, .. }: &Section| {
            ((b[0] + z * (b[1] + z * b[2])) / (1.0 + z * (a[0] + z * a[1]))).norm()
        };
        self.sections.iter().map(gain).product()
    }
}

fn prewarp(hz: f64, rate_hz: f64) -> Result<f64, FilterError> {
    if hz > 0.0 && hz < rate_hz / 2.0 && rate_hz.is_finite() {
        Ok((PI * hz / rate_hz).tan())
    } else {
        Err(FilterError { hz, rate_hz })
    }
}
