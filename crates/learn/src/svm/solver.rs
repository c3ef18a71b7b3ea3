//! Solves the dual by SMO until that has cost what a factorisation would, and by Newton steps after.

use super::{dual::Dual, kernel::Pairs, newton::Margin, smo};

/// Ends a problem that rounding keeps from converging; real ones take far fewer.
const MOST_ROUNDS: usize = 20_000;
/// Newton rounds after which SMO gets a turn, since a degenerate margin can make them cycle.
const PATIENCE: usize = 200;
/// With F examples on the margin, Newton's method costs about as much as F³ / this of SMO's work.
const NEWTON_THRIFT: u64 = 2;

/// One kernel's dual, followed as C doubles.
pub(super) struct Solver<'a> {
    kernel: &'a Pairs,
    dual: Dual,
    margin: Option<Margin>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(kernel: &'a Pairs, labels: &[bool], c: f64) -> Self {
        Self {
            kernel,
            dual: Dual::new(labels, c),
            margin: None,
        }
    }

    /// See [`Dual::double_c`]. The margin keeps its members, and so its factor.
    pub(super) fn double_c(&mut self) -> bool {
        self.dual.double_c()
    }

    /// Optimises until no pair's gradients differ by more than `tolerance`.
    pub(super) fn solve(&mut self, tolerance: f64) -> &Dual {
        let (dual, kernel, mut work) = (&mut self.dual, self.kernel, 0_u64);
        for round in 1..=MOST_ROUNDS {
            let (highest, lowest) = dual.extremes();
            if highest - lowest <= tolerance {
                break;
            }
            let margin = self.margin.as_mut().filter(|_| round % PATIENCE != 0);
            if margin
                .and_then(|it| it.round(dual, kernel, tolerance))
                .is_none()
            {
                work += smo::round(dual, kernel, tolerance) as u64;
                let dearer = work * NEWTON_THRIFT >= (dual.free().count() as u64).pow(3);
                self.margin = dearer.then(|| Margin::of(dual, kernel));
            }
        }
        dual
    }
}
