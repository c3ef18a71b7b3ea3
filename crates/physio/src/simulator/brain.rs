//! An EEG whose rhythms follow mental load and fatigue.

use std::f64::consts::PI;

use dsp::Filter;

use super::noise::{Noise, Stream};

type Place = (f64, f64);

/// Noise in a narrow band, strongest over one spot of the scalp.
struct Rhythm {
    hz: f64,
    width_hz: f64,
    rms_uv: f64,
    centre: Place,
    reach: f64,
    /// The factors on its amplitude at full load, and at full fatigue.
    factors: [f64; 2],
}

const RHYTHMS: [Rhythm; 5] = [
    Rhythm {
        hz: 10.0,
        width_hz: 2.4,
        rms_uv: 12.0,
        centre: (-0.35, -0.8),
        reach: 0.5,
        factors: [0.5, 1.1],
    },
    Rhythm {
        hz: 10.2,
        width_hz: 2.4,
        rms_uv: 14.0,
        centre: (0.35, -0.75),
        reach: 0.55,
        factors: [0.45, 1.1],
    },
    Rhythm {
        hz: 6.0,
        width_hz: 2.4,
        rms_uv: 5.5,
        centre: (0.0, 0.5),
        reach: 0.5,
        factors: [1.8, 1.7],
    },
    Rhythm {
        hz: 19.0,
        width_hz: 8.0,
        rms_uv: 4.0,
        centre: (-0.5, 0.15),
        reach: 0.5,
        factors: [1.45, 0.75],
    },
    Rhythm {
        hz: 21.0,
        width_hz: 8.0,
        rms_uv: 4.0,
        centre: (0.5, 0.05),
        reach: 0.5,
        factors: [1.2, 0.75],
    },
];
/// Each electrode's own background, whose power falls with frequency above this corner.
const BACKGROUND_HZ: f64 = 2.0;
const BACKGROUND_UV: f64 = 6.0;

/// A simulated EEG. Load lowers alpha at the back, and raises theta in front and beta at the
/// sides; fatigue raises theta and alpha, and lowers beta.
#[derive(Clone, Debug)]
pub struct Brain {
    rate_hz: f64,
    noise: Noise,
    rhythms: [Filter; RHYTHMS.len()],
    /// Each electrode's share of each rhythm, and its background.
    electrodes: Vec<([f64; RHYTHMS.len()], f64)>,
}

impl Brain {
    /// For electrodes at these places, as [`crate::eeg::site`] gives them, sampled at 64 Hz or more.
    pub fn new(seed: u64, rate_hz: f64, places: &[Place]) -> Self {
        let shares = |(x, y): Place| {
            RHYTHMS.map(|it| {
                (-0.5 * ((x - it.centre.0).hypot(y - it.centre.1) / it.reach).powi(2)).exp()
            })
        };
        Self {
            rate_hz,
            noise: Noise::new(seed, Stream::Brain),
            rhythms: RHYTHMS.map(|it| {
                let once = Filter::peak(it.hz, it.hz / it.width_hz, rate_hz).unwrap_or_default();
                once.clone().then(once)
            }),
            electrodes: places.iter().map(|&place| (shares(place), 0.0)).collect(),
        }
    }

    /// Each electrode's next sample in µV. `load` and `fatigue` run from 0 to 1.
    pub fn sample(&mut self, load: f64, fatigue: f64) -> Vec<f64> {
        let waves: [f64; RHYTHMS.len()] = std::array::from_fn(|index| {
            let Rhythm {
                width_hz,
                rms_uv,
                factors,
                ..
            } = RHYTHMS[index];
            // Two resonators in a row pass this share of white noise's variance.
            let passed = PI / 2.0 * width_hz / self.rate_hz;
            let size_uv =
                rms_uv * (1.0 + (factors[0] - 1.0) * load) * (1.0 + (factors[1] - 1.0) * fatigue);
            size_uv / passed.sqrt() * self.rhythms[index].step(self.noise.normal())
        });
        let memory = (-2.0 * PI * BACKGROUND_HZ / self.rate_hz).exp();
        let electrode = |(shares, background): &mut ([f64; RHYTHMS.len()], f64)| {
            *background = memory * *background
                + BACKGROUND_UV * (1.0 - memory * memory).sqrt() * self.noise.normal();
            *background + dsp::stats::dot(shares, &waves)
        };
        self.electrodes.iter_mut().map(electrode).collect()
    }
}
