//! The mean and the spread of a stream, in constant memory.

/// A count, a mean and a sum of squared deviations, which can be added together.
///
/// Reference: Chan, Golub and LeVeque, Am Stat 37(3):242-247 (1983).
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    /// Takes in a value, unless it is not finite.
    pub fn push(&mut self, x: f64) {
        if x.is_finite() {
            self.merge(Self {
                count: 1.0,
                mean: x,
                squares: 0.0,
            });
        }
    }

    /// Takes in every value of `other`.
    pub fn merge(&mut self, other: Self) {
        if other.count > 0.0 {
            let (share, step) = (
                other.count / (self.count + other.count),
                other.mean - self.mean,
            );
            self.squares += other.squares + step * step * self.count * share;
            self.mean += step * share;
            self.count += other.count;
        }
    }

    /// How many values there have been.
    pub fn count(self) -> usize {
        self.count as usize
    }

    /// Their mean; `None` without any.
    pub fn mean(self) -> Option<f64> {
        (self.count > 0.0).then_some(self.mean)
    }

    /// Their variance, with `n − 1` below the line; `None` with fewer than two.
    pub fn variance(self) -> Option<f64> {
        (self.count > 1.0).then(|| self.squares / (self.count - 1.0))
    }
}

impl FromIterator<f64> for Moments {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut moments = Self::default();
        values.into_iter().for_each(|x| moments.push(x));
        moments
    }
}

impl std::iter::Sum for Moments {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut whole = Self::default();
        parts.for_each(|part| whole.merge(part));
        whole
    }
}
