//! The straight line through a series.

use dsp::stats::{dot, mean};
use serde::{Deserialize, Serialize};
use statrs::distribution::{ContinuousCDF, StudentsT};

use super::t_critical;

/// The least-squares line of y on x. Its interval and p take the residuals to be independent.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Line {
    /// The rise in y for each unit of x.
    pub slope: f64,
    /// Student's 95 % interval of the slope.
    pub interval: [f64; 2],
    /// The line's y where x is zero.
    pub intercept: f64,
    /// The share of y's variance that it explains.
    pub r2: f64,
    /// The two-sided chance of such a slope if the true one were zero.
    pub p: f64,
}

/// The line through some points; `None` with fewer than three, or if x or y never changes.
pub fn line(points: &[(f64, f64)]) -> Option<Line> {
    let freedom = points.len().checked_sub(2)?;
    let (mut x, mut y): (Vec<f64>, Vec<f64>) = points.iter().copied().unzip();
    let varies = |values: &[f64]| values.iter().any(|value| *value != values[0]);
    let critical = t_critical(freedom).filter(|_| varies(&x) && varies(&y))?;
    let [x_mean, y_mean] = [&mut x, &mut y].map(|values| {
        let centre = mean(values);
        values.iter_mut().for_each(|value| *value -= centre);
        centre
    });
    let (xx, xy, yy) = (dot(&x, &x), dot(&x, &y), dot(&y, &y));
    let slope = xy / xx;
    let error = ((yy - slope * xy).max(0.0) / freedom as f64 / xx).sqrt();
    let t = Some((slope / error).abs()).filter(|t| !t.is_nan())?;
    Some(Line {
        slope,
        interval: [slope - critical * error, slope + critical * error],
        intercept: y_mean - slope * x_mean,
        r2: slope * xy / yy,
        p: 2.0
            * StudentsT::new(0.0, 1.0, freedom as f64)
                .ok()?
                .sf(t.min(1e100)),
    })
}
