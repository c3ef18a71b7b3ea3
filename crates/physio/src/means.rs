//! A stream slowed down by plain means. What they could fold onto a slow signal lies beside one of
//! their nulls.

#[derive(Clone, Debug)]
pub(crate) struct Means {
    /// The rate of the means.
    pub(crate) rate_hz: f64,
    /// The time of the first mean: the middle of its samples.
    pub(crate) first_s: f64,
    stride: usize,
    sum: f64,
    count: usize,
}

impl Means {
    /// From `rate_hz` down to `least_hz` or more. A slower stream stays as it is.
    pub(crate) fn new(rate_hz: f64, least_hz: f64) -> Self {
        let stride = ((rate_hz / least_hz) as usize).max(1);
        Self {
            rate_hz: rate_hz / stride as f64,
            first_s: (stride - 1) as f64 / (2.0 * rate_hz),
            stride,
            sum: 0.0,
            count: 0,
        }
    }

    /// The mean that this sample completes, if any. It is NaN unless all its samples are finite.
    pub(crate) fn step(&mut self, x: f64) -> Option<f64> {
        self.sum += x;
        self.count += 1;
        (self.count == self.stride).then(|| {
            let mean = self.sum / self.stride as f64;
            (self.sum, self.count) = (0.0, 0);
            if mean.is_finite() { mean } else { f64::NAN }
        })
    }
}

/// Draws a straight line over each run of NaN, and holds the nearest value at an end.
pub(crate) fn bridge(x: &mut [f64]) {
    let mut known: Option<usize> = None;
    for index in 0..x.len() {
        if x[index].is_nan() {
            continue;
        }
        let (from, start) = known.map_or((0, x[index]), |at| (at, x[at]));
        if known.is_none() || index > from + 1 {
            let rise = x[index] - start;
            for (step, x) in x[from..index].iter_mut().enumerate() {
                *x = start + rise * step as f64 / (index - from) as f64;
            }
        }
        known = Some(index);
    }
    let (from, last) = known.map_or((0, 0.0), |at| (at, x[at]));
    x[from..].fill(last);
}
