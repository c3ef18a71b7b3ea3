//! Colours, and the blends that drawing needs.

/// sRGB with straight alpha, each from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Colour(pub(super) [f32; 4]);

/// Opaque white.
pub const WHITE: Colour = rgb(0xffffff);
/// Opaque black.
pub const BLACK: Colour = rgb(0x000000);
pub(super) const CLEAR: Colour = BLACK.alpha(0.0);

/// The opaque colour `0xRRGGBB`.
pub const fn rgb(hex: u32) -> Colour {
    let [_, red, green, blue] = hex.to_be_bytes();
    Colour([
        red as f32 / 255.0,
        green as f32 / 255.0,
        blue as f32 / 255.0,
        1.0,
    ])
}

impl Colour {
    /// The same colour with this opacity.
    pub const fn alpha(mut self, alpha: f64) -> Self {
        self.0[3] = alpha.clamp(0.0, 1.0) as f32;
        self
    }

    /// This at 0, `other` at 1.
    pub fn mix(self, other: Self, share: f64) -> Self {
        let share = share.clamp(0.0, 1.0) as f32;
        let ([r, g, b, a], to) = (self.0, other.0);
        let towards = |from: f32, to: f32| from + (to - from) * share;
        Self([
            towards(r, to[0]),
            towards(g, to[1]),
            towards(b, to[2]),
            towards(a, to[3]),
        ])
    }

    /// Darker below 1, lighter above.
    pub fn lit(self, light: f64) -> Self {
        let ([r, g, b, a], light) = (self.0, light as f32);
        Self([r * light, g * light, b * light, a])
    }

    /// The first colour at 0, the second at a half, the third at 1.
    pub fn ramp([first, second, third]: [Self; 3], share: f64) -> Self {
        if share < 0.5 {
            first.mix(second, share * 2.0)
        } else {
            second.mix(third, share * 2.0 - 1.0)
        }
    }

    /// As a style sheet or a canvas reads it.
    pub fn css(self) -> String {
        let [r, g, b, a] = self.0.map(|part| (part * 255.0 + 0.5) as u8);
        format!("#{:08x}", u32::from_be_bytes([r, g, b, a]))
    }
}

/// `from` at 0, `to` at 1.
pub fn lerp(from: f64, to: f64, share: f64) -> f64 {
    from + (to - from) * share
}

/// 0 at `from` and 1 at `to`, with a gentle start and end.
pub fn ease(from: f64, to: f64, value: f64) -> f64 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
