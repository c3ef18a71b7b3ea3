//! Cubic interpolation of unevenly spaced points.

/// A natural cubic spline. Outside its points it holds the end values, and never extrapolates.
#[derive(Clone, Debug)]
pub struct Spline<'a> {
    x: &'a [f64],
    y: &'a [f64],
    second_derivative: Vec<f64>,
}

impl<'a> Spline<'a> {
    /// `None` unless there are two or more points, as many `y` as `x`, and `x` strictly rises.
    pub fn new(x: &'a [f64], y: &'a [f64]) -> Option<Self> {
        let n = x.len();
        if n < 2 || y.len() != n || !x.is_sorted_by(|a, b| a < b) {
            return None;
        }
        // Thomas's algorithm on the tridiagonal system of the inner points.
        let (mut m, mut upper) = (vec![0.0; n], vec![0.0; n]);
        for i in 1..n - 1 {
            let (before, after) = (x[i] - x[i - 1], x[i + 1] - x[i]);
            let bend = (y[i + 1] - y[i]) / after - (y[i] - y[i - 1]) / before;
            let pivot = 2.0 * (before + after) - before * upper[i - 1];
            upper[i] = after / pivot;
            m[i] = (6.0 * bend - before * m[i - 1]) / pivot;
        }
        for i in (1..n - 1).rev() {
            m[i] -= upper[i] * m[i + 1];
        }
        Some(Self {
            x,
            y,
            second_derivative: m,
        })
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let last = self.x.len() - 1;
        let x = x.clamp(self.x[0], self.x[last]);
        let i = self.x.partition_point(|&knot| knot <= x).clamp(1, last);
        let width = self.x[i] - self.x[i - 1];
        let after = (x - self.x[i - 1]) / width;
        let before = 1.0 - after;
        let m = &self.second_derivative;
        let curve = (before.powi(3) - before) * m[i - 1] + (after.powi(3) - after) * m[i];
        before * self.y[i - 1] + after * self.y[i] + curve * width * width / 6.0
    }

    /// The values at `start`, `start + 1 / rate` and so on, without end.
    pub fn sample(&self, start: f64, rate: f64) -> impl Iterator<Item = f64> {
        (0u32..).map(move |n| self.at(start + f64::from(n) / rate))
    }
}
