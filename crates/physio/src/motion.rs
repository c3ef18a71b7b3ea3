//! How much a body moves, from the axes of an accelerometer or a gyroscope.

use dsp::Moments;

const GRAVITY_M_S2: f64 = 9.806_65;

/// What a motion sensor measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Motion {
    /// Acceleration, in g.
    Acceleration,
    /// Rotation, in degrees a second.
    Rotation,
}

impl Motion {
    /// What a channel in this unit measures, and what turns its values into g or degrees a second.
    pub fn of_unit(unit: &str) -> Option<(Self, f64)> {
        let plain = unit
            .to_lowercase()
            .replace('²', "2")
            .replace('°', "deg")
            .replace("sec", "s");
        Some(
            match plain.replace([' ', '(', ')', '^', '*', '·'], "").as_str() {
                "g" => (Self::Acceleration, 1.0),
                "mg" => (Self::Acceleration, 1e-3),
                "1/64g" => (Self::Acceleration, 1.0 / 64.0),
                "m/s2" | "m/s/s" | "ms-2" => (Self::Acceleration, 1.0 / GRAVITY_M_S2),
                "deg/s" | "degrees/s" | "dps" => (Self::Rotation, 1.0),
                "rad/s" => (Self::Rotation, 1.0_f64.to_degrees()),
                _ => return None,
            },
        )
    }

    /// The root mean square of the vector during one second of each axis; `None` if one is empty.
    /// Acceleration is taken about its mean, which leaves gravity out.
    pub fn strength(self, axes: impl Iterator<Item = Moments>) -> Option<f64> {
        let square = |axis: Moments| {
            let steady = if self == Self::Rotation {
                axis.mean()?
            } else {
                0.0
            };
            Some(axis.variance()? * (1.0 - 1.0 / axis.count() as f64) + steady * steady)
        };
        axes.map(square).sum::<Option<f64>>().map(f64::sqrt)
    }

    /// A second with more strength than this counts as movement. These are working values, meant
    /// to lie above a car's vibration and its turns.
    pub fn limit(self) -> f64 {
        match self {
            Self::Acceleration => 0.1,
            Self::Rotation => 30.0,
        }
    }
}
