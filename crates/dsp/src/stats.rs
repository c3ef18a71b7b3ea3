//! Descriptive statistics. Each gives NaN where it is undefined, as for an empty slice.

/// The arithmetic mean.
pub fn mean(x: &[f64]) -> f64 {
    x.iter().sum::<f64>() / x.len() as f64
}

fn central_sum(x: &[f64], power: i32) -> f64 {
    let mean = mean(x);
    x.iter().map(|x| (x - mean).powi(power)).sum()
}

/// The sample variance, with `n − 1` below the line.
pub fn variance(x: &[f64]) -> f64 {
    central_sum(x, 2) / x.len().saturating_sub(1) as f64
}

/// The sample standard deviation, with `n − 1` below the line.
pub fn sd(x: &[f64]) -> f64 {
    variance(x).sqrt()
}

/// Pearson's kurtosis `m₄ / m₂²`, which is 3 for a normal distribution.
pub fn kurtosis(x: &[f64]) -> f64 {
    x.len() as f64 * central_sum(x, 4) / central_sum(x, 2).powi(2)
}

/// The quantile `q` (0 to 1), linear between ranks as in NumPy. Reorders `x`.
pub fn quantile(x: &mut [f64], q: f64) -> f64 {
    let Some(last) = x.len().checked_sub(1) else {
        return f64::NAN;
    };
    let rank = q.clamp(0.0, 1.0) * last as f64;
    let (_, &mut low, above) = x.select_nth_unstable_by(rank as usize, f64::total_cmp);
    if rank.fract() == 0.0 {
        return low;
    }
    let high = above.iter().copied().fold(f64::INFINITY, f64::min);
    low + rank.fract() * (high - low)
}

/// The median. Reorders `x`.
pub fn median(x: &mut [f64]) -> f64 {
    quantile(x, 0.5)
}

/// The interquartile range. Reorders `x`.
pub fn iqr(x: &mut [f64]) -> f64 {
    quantile(x, 0.75) - quantile(x, 0.25)
}

/// The sum of products, over the shorter slice's length.
#[inline]
pub fn dot(x: &[f64], y: &[f64]) -> f64 {
    // Four running sums, since the compiler may not reorder one sum to use SIMD.
    let len = x.len().min(y.len());
    let ((x_fours, x_rest), (y_fours, y_rest)) =
        (x[..len].as_chunks::<4>(), y[..len].as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (x, y) in x_fours.iter().zip(y_fours) {
        sums = [
            sums[0] + x[0] * y[0],
            sums[1] + x[1] * y[1],
            sums[2] + x[2] * y[2],
            sums[3] + x[3] * y[3],
        ];
    }
    let rest: f64 = x_rest.iter().zip(y_rest).map(|(x, y)| x * y).sum();
    (sums[0] + sums[2]) + (sums[1] + sums[3]) + rest
}

/// Pearson's correlation of two slices of one length.
pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let (x_mean, y_mean) = (mean(x), mean(y));
    let products: f64 = x
        .iter()
        .zip(y)
        .map(|(x, y)| (x - x_mean) * (y - y_mean))
        .sum();
    products / (central_sum(x, 2) * central_sum(y, 2)).sqrt()
}

/// The least-squares line's rise from one sample to the next.
pub fn slope(x: &[f64]) -> f64 {
    let n = x.len() as f64;
    let moment: f64 = x
        .iter()
        .enumerate()
        .map(|(i, x)| (i as f64 - (n - 1.0) / 2.0) * x)
        .sum();
    12.0 * moment / (n * (n * n - 1.0))
}

/// Subtracts the least-squares line.
pub fn detrend(x: &mut [f64]) {
    let (mean, middle) = (mean(x), (x.len() as f64 - 1.0) / 2.0);
    let slope = if x.len() > 1 { slope(x) } else { 0.0 };
    for (i, x) in x.iter_mut().enumerate() {
        *x -= mean + slope * (i as f64 - middle);
    }
}
