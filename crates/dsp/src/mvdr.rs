//! Minimum-variance (Capon) spectra and coherence.
//!
//! With `R` the [`TAPS`]-square Toeplitz correlation matrices of the detrended windows and `f` the
//! unit Fourier vector, let `q = fᴴR⁻¹f` and `c = |fᴴ Rxx⁻¹ Rxy Ryy⁻¹ f|`. Then PSD = `1/q`,
//! CPSD = `c/(qx·qy)` and MSC = `c²/(qx·qy)`. Densities are one-sided, in unit²/Hz; unlike Welch's,
//! their area is not the variance.
//!
//! Each `R⁻¹` comes from Levinson's recursion, and `fᴴMf` at every frequency from one FFT of the
//! sums along `M`'s diagonals. `tests/coupling.py` is the slow, literal form.

use std::sync::Arc;

use rustfft::{Fft, FftPlanner, num_complex::Complex64};

use crate::stats::{detrend, dot};

/// The order `L` of the correlation matrices.
pub const TAPS: usize = 48;
/// Frequencies in a spectrum, evenly spaced from zero to half the rate.
pub const BINS: usize = FFT_LEN / 2 + 1;
const FFT_LEN: usize = 1024;
/// The share of the variance that is added to the diagonal, which keeps `R` well conditioned.
const LOADING: f64 = 0.01;

type Matrix = [[f64; TAPS]; TAPS];

/// One window's spectrum, with what [`Mvdr::cross`] needs of it.
#[derive(Clone, Debug)]
pub struct Auto {
    /// The power spectral density in [`BINS`] bins.
    pub psd: Vec<f64>,
    detrended: Vec<f64>,
    inverse: Box<Matrix>,
}

/// How two windows move together, in [`BINS`] bins.
#[derive(Clone, Debug)]
pub struct Cross {
    /// The magnitude of the cross-spectral density.
    pub cpsd: Vec<f64>,
    /// The magnitude-squared coherence, 0 to 1.
    pub msc: Vec<f64>,
}

/// The plan and scratch space for MVDR spectra at one sampling rate.
#[derive(Clone)]
pub struct Mvdr {
    density: f64,
    fft: Arc<dyn Fft<f64>>,
    buffer: Vec<Complex64>,
    scratch: Vec<Complex64>,
}

impl Mvdr {
    /// Plans for windows sampled at `rate_hz`.
    pub fn new(rate_hz: f64) -> Self {
        let fft = FftPlanner::new().plan_fft_forward(FFT_LEN);
        Self {
            density: 2.0 / rate_hz,
            buffer: vec![Complex64::ZERO; FFT_LEN],
            scratch: vec![Complex64::ZERO; fft.get_inplace_scratch_len()],
            fft,
        }
    }

    /// `None` for a window that is shorter than [`TAPS`], holds a NaN or is a straight line.
    pub fn auto(&mut self, window: &[f64]) -> Option<Auto> {
        if window.len() < TAPS {
            return None;
        }
        let mut detrended = window.to_vec();
        detrend(&mut detrended);
        let mut r = correlations(&detrended, &detrended);
        // What rounding leaves of a straight line is no signal.
        if !r[0].is_normal() || r[0] < 1e-26 * dot(window, window) / window.len() as f64 {
            return None;
        }
        r[0] *= 1.0 + LOADING;
        let inverse = invert_toeplitz(&r);
        let density = self.density;
        let psd = self.steer(&inverse).map(|q| density / q.re).collect();
        Some(Auto {
            psd,
            detrended,
            inverse,
        })
    }

    /// The cross-spectrum and coherence of two windows of one length.
    pub fn cross(&mut self, x: &Auto, y: &Auto) -> Cross {
        let ahead = correlations(&x.detrended, &y.detrended);
        let behind = correlations(&y.detrended, &x.detrended);
        let rxy: Matrix = std::array::from_fn(|i| {
            std::array::from_fn(|j| if i >= j { ahead[i - j] } else { behind[j - i] })
        });
        let density = self.density;
        let product = multiply(&multiply(&x.inverse, &rxy), &y.inverse);
        let (cpsd, msc) = (self.steer(&product).zip(&x.psd).zip(&y.psd))
            .map(|((c, x_psd), y_psd)| {
                let over_qq = x_psd * y_psd / (density * density);
                (
                    density * c.norm_sqr().sqrt() * over_qq,
                    c.norm_sqr() * over_qq,
                )
            })
            .unzip();
        Cross { cpsd, msc }
    }

    /// `fᴴMf` at every bin.
    fn steer(&mut self, matrix: &Matrix) -> impl Iterator<Item = Complex64> {
        // `sums[TAPS - 1 + k]` gathers the entries whose column exceeds their row by `k`.
        let mut sums = [0.0; 2 * TAPS - 1];
        for (i, row) in matrix.iter().enumerate() {
            sums[TAPS - 1 - i..]
                .iter_mut()
                .zip(row)
                .for_each(|(sum, entry)| *sum += entry);
        }
        self.buffer.fill(Complex64::ZERO);
        for (index, sum) in sums.iter().enumerate() {
            self.buffer[(FFT_LEN + TAPS - 1 - index) % FFT_LEN].re = sum / TAPS as f64;
        }
        self.fft
            .process_with_scratch(&mut self.buffer, &mut self.scratch);
        self.buffer[..BINS].iter().copied()
    }
}

/// The biased estimate of `E[x(n)·y(n + lag)]` at lags from zero.
fn correlations(x: &[f64], y: &[f64]) -> [f64; TAPS] {
    std::array::from_fn(|lag| dot(x, &y[lag..]) / x.len() as f64)
}

/// Inverts the symmetric Toeplitz matrix with first row `r`: Levinson's recursion gives the
/// predictor, and the Gohberg-Semencul formula each entry from its upper-left neighbour.
fn invert_toeplitz(r: &[f64; TAPS]) -> Box<Matrix> {
    let (mut a, mut error) = ([0.0; TAPS], r[0]);
    a[0] = 1.0;
    for order in 1..TAPS {
        let reflection = -(0..order).map(|i| a[i] * r[order - i]).sum::<f64>() / error;
        let before = a;
        (1..=order).for_each(|i| a[i] += reflection * before[order - i]);
        error *= 1.0 - reflection * reflection;
    }
    let mut inverse = Box::new([[0.0; TAPS]; TAPS]);
    inverse[0] = a.map(|a| a / error);
    for i in 1..TAPS {
        inverse[i][0] = inverse[0][i];
        for j in 1..TAPS {
            inverse[i][j] =
                inverse[i - 1][j - 1] + (a[i] * a[j] - a[TAPS - i] * a[TAPS - j]) / error;
        }
    }
    inverse
}

fn multiply(left: &Matrix, right: &Matrix) -> Matrix {
    let mut product = [[0.0; TAPS]; TAPS];
    for (sums, row) in product.iter_mut().zip(left) {
        // Four rows at a time, so that each sum is loaded and stored a quarter as often.
        for (k, [a, b, c, d]) in row.as_chunks::<4>().0.iter().zip(right.as_chunks::<4>().0) {
            for j in 0..TAPS {
                sums[j] += (k[0] * a[j] + k[1] * b[j]) + (k[2] * c[j] + k[3] * d[j]);
            }
        }
    }
    product
}
