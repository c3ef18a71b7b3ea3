//! The limits of the frequency bands, which follow the age group's breathing.

use serde::{Deserialize, Serialize};

use super::{HF_HZ, LF_HZ, RESAMPLING_HZ, VLF_HZ};

/// LF and HF, each as its lowest and highest frequency. VLF ends where LF begins.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Bands {
    /// The low frequency band.
    pub lf_hz: (f64, f64),
    /// The high frequency band.
    pub hf_hz: (f64, f64),
}

impl Default for Bands {
    fn default() -> Self {
        Self {
            lf_hz: LF_HZ,
            hf_hz: HF_HZ,
        }
    }
}

impl Bands {
    /// Each age group's, by name: the Task Force's for adults, and HF over the breathing of children
    /// (14 to 62 a minute) and of infants (18 to 78). LF reaches up to HF.
    pub const PRESETS: [(&str, Self); 3] = [
        (
            "adult",
            Self {
                lf_hz: LF_HZ,
                hf_hz: HF_HZ,
            },
        ),
        (
            "child",
            Self {
                lf_hz: (LF_HZ.0, 0.24),
                hf_hz: (0.24, 1.04),
            },
        ),
        (
            "infant",
            Self {
                lf_hz: (LF_HZ.0, 0.3),
                hf_hz: (0.3, 1.3),
            },
        ),
    ];
    /// The lowest and the highest limit that a band can have.
    pub const LIMITS_HZ: (f64, f64) = (0.01, 0.45 * RESAMPLING_HZ);

    /// The very low frequency band.
    pub fn vlf_hz(self) -> (f64, f64) {
        (VLF_HZ.0, self.lf_hz.0)
    }

    /// Whether each has some width, within the limits, and LF ends no later than HF begins.
    pub fn are_possible(self) -> bool {
        let (Self { lf_hz, hf_hz }, (least, most)) = (self, Self::LIMITS_HZ);
        [least, lf_hz.0, lf_hz.1, hf_hz.0, hf_hz.1, most].is_sorted()
            && lf_hz.0 < lf_hz.1
            && hf_hz.0 < hf_hz.1
    }
}
