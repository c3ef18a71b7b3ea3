//! Conductance or resistance, in whichever unit a sensor gives it.

/// What a sensor's numbers mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    is_resistance: bool,
    /// How many µS, or how many MΩ, one unit is.
    size: f64,
}

impl Unit {
    /// Conductance in µS.
    pub const MICROSIEMENS: Self = Self {
        is_resistance: false,
        size: 1.0,
    };

    /// Reads a unit of conductance or resistance such as `µS`, `microsiemens`, `umho`, `kOhms` or
    /// `MΩ`. `None` for anything else, volts included.
    pub fn named(name: &str) -> Option<Self> {
        let name: String = name.to_lowercase();
        let name: String = name.chars().filter(|c| c.is_alphabetic()).collect();
        let before = |endings: &[&str]| endings.iter().find_map(|end| name.strip_suffix(end));
        if let Some(prefix) = before(&["ohmios", "ohmio", "ohms", "ohm", "ω"]) {
            let size = match prefix {
                "" => 1e-6,
                "k" | "kilo" | "kil" => 1e-3,
                // No skin is measured in milliohms.
                "m" | "mega" | "meg" => 1.0,
                _ => return None,
            };
            return Some(Self {
                is_resistance: true,
                size,
            });
        }
        let size = match before(&["siemens", "siemen", "mhos", "mho", "s"])? {
            "" => 1e6,
            "m" | "milli" | "mili" => 1e3,
            "u" | "µ" | "μ" | "micro" => 1.0,
            "n" | "nano" => 1e-3,
            _ => return None,
        };
        Some(Self {
            is_resistance: false,
            size,
        })
    }

    /// A value as conductance in µS. NaN for a resistance of zero or less.
    pub fn to_us(self, value: f64) -> f64 {
        match self.is_resistance {
            false => value * self.size,
            true if value > 0.0 => 1.0 / (value * self.size),
            true => f64::NAN,
        }
    }
}
