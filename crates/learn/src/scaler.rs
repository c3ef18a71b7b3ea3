use serde::{Deserialize, Serialize};

use crate::{Dataset, Error, vector::is_sound};

/// A feature whose SD is below this share of its mean varies by rounding alone.
const CONSTANT_SHARE: f64 = 1e-12;

/// Standardises features: z = (x − mean) / SD, with the training part's mean and population SD.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Scaler {
    means: Vec<f64>,
    scales: Vec<f64>,
}

impl Scaler {
    /// The scaler of `data`, and `data` standardised by it.
    pub(crate) fn fit(data: &Dataset) -> Result<(Self, Dataset), Error> {
        let count = data.len() as f64;
        let (means, scales) = (0..data.width)
            .map(|feature| {
                let column = data.rows.iter().map(|row| row[feature]);
                let mean = column.clone().sum::<f64>() / count;
                let sd = (column.map(|x| (x - mean).powi(2)).sum::<f64>() / count).sqrt();
                let varies = sd > CONSTANT_SHARE * mean.abs();
                (mean, if varies { sd } else { 1.0 })
            })
            .unzip();
        let scaler = Self { means, scales };
        // Only values so large that their squares overflow fail here.
        scaler
            .check()
            .map_err(|_| Error::BadRow { width: data.width })?;
        let scaled = data.map_rows(|row| scaler.apply(row));
        Ok((scaler, scaled))
    }

    pub(crate) fn width(&self) -> usize {
        self.means.len()
    }

    pub(crate) fn apply(&self, row: &[f64]) -> Vec<f64> {
        row.iter()
            .zip(self.means.iter().zip(&self.scales))
            .map(|(x, (mean, scale))| (x - mean) / scale)
            .collect()
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let width = self.width();
        let sound = width > 0
            && is_sound(&self.means, width)
            && is_sound(&self.scales, width)
            && self.scales.iter().all(|&scale| scale > 0.0);
        Error::damaged_unless(sound, "scaler")
    }
}
