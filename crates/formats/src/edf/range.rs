//! Fits a channel's values into sixteen bits.

use super::{LOST, layout::Scale};
use crate::{Recording, Result};

const FIELD_WIDTH: usize = 8;
const STEPS: f64 = 65_534.0;
/// The largest value that a field holds with its sign.
const LARGEST: f64 = 9_999_999.0;

/// The ends of a channel's scale, as they are written.
pub(super) struct Range {
    pub(super) physical: [String; 2],
    pub(super) digital: [i16; 2],
    scale: Scale,
}

#[derive(Clone)]
struct Extent {
    low: f64,
    high: f64,
    last: f64,
    /// The largest step of which every difference so far is a multiple.
    quantum: f64,
}

impl Extent {
    fn add(&mut self, value: f64) {
        (self.low, self.high) = (self.low.min(value), self.high.max(value));
        let finest = (self.high - self.low) / STEPS;
        let difference = (value - std::mem::replace(&mut self.last, value)).abs();
        if difference > 0.0 && (self.quantum == 0.0 || self.quantum >= finest) {
            self.quantum = common_step(self.quantum, difference, finest / 100.0);
        }
    }
}

/// Euclid's algorithm, with remainders below `noise` taken as none.
fn common_step(mut a: f64, mut b: f64, noise: f64) -> f64 {
    if a == 0.0 {
        return b;
    }
    (a, b) = (b, a);
    loop {
        let rest = (a - (a / b).round() * b).abs();
        if rest.is_nan() || rest <= noise {
            return b;
        }
        (a, b) = (b, rest);
    }
}

/// Reads the recording once to find each channel's range.
pub(super) fn ranges(recording: &Recording) -> Result<Vec<Range>> {
    let none = Extent {
        low: f64::INFINITY,
        high: f64::NEG_INFINITY,
        last: f64::NAN,
        quantum: 0.0,
    };
    let mut extents = vec![none; recording.header.channels.len()];
    for block in recording.blocks() {
        for (extent, values) in extents.iter_mut().zip(block?.samples) {
            values
                .into_iter()
                .filter(|value| value.is_finite())
                .for_each(|value| extent.add(value));
        }
    }
    Ok(extents.iter().map(Range::of).collect())
}

impl Range {
    /// Values that came from a converter get a whole number of digital steps for each of its
    /// steps, so they come back as exactly as the header's eight characters allow.
    fn of(extent: &Extent) -> Self {
        let (low, high) = match (extent.low, extent.high) {
            (low, high) if low > high => (0.0, 1.0),
            (low, high) if low == high => (low, low + low.abs().max(1.0)),
            range => range,
        };
        let levels = ((high - low) / extent.quantum).round();
        let levels = if (1.0..=STEPS).contains(&levels) {
            levels
        } else {
            STEPS
        };
        // The lowest digital value is kept for lost samples, one level below the rest.
        let steps = (levels + 1.0) * ((STEPS + 1.0) / (levels + 1.0)).floor();
        let physical = [
            field(low - (high - low) / levels, f64::floor),
            field(high, f64::ceil),
        ];
        let digital = [LOST, (f64::from(LOST) + steps) as i16];
        let ends = physical
            .each_ref()
            .map(|end| end.parse().unwrap_or_default());
        Self {
            physical,
            digital,
            scale: Scale::new(ends, digital.map(f64::from)),
        }
    }

    pub(super) fn digital(&self, value: f64) -> i16 {
        if !value.is_finite() {
            return LOST;
        }
        let Scale {
            physical_min,
            digital_min,
            step,
        } = self.scale;
        (((value - physical_min) / step + digital_min).round() as i16)
            .clamp(LOST + 1, self.digital[1])
    }
}

/// `value` in eight characters, rounded by `outwards` where it does not fit.
fn field(value: f64, outwards: fn(f64) -> f64) -> String {
    let rounded = |value: f64| {
        if (value - value.round()).abs() < 1e-4 {
            value.round()
        } else {
            outwards(value)
        }
    };
    let plain = |decimals: i32| {
        (rounded(value * 10_f64.powi(decimals)) / 10_f64.powi(decimals) + 0.0).to_string()
    };
    let exponent = value.abs().log10().floor() as i32;
    let scientific = |digits: i32| {
        format!(
            "{}e{}",
            rounded(value / 10_f64.powi(exponent - digits)),
            exponent - digits
        )
    };
    let fits = |text: &String| text.len() <= FIELD_WIDTH;
    let text = if value == 0.0 || (1e-3..=LARGEST).contains(&value.abs()) {
        (0..7).rev().map(plain).find(fits)
    } else {
        (0..6).rev().map(scientific).find(fits)
    };
    text.unwrap_or_else(|| "0".to_owned())
}
