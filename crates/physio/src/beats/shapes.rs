//! The shapes of recent beats, against which a new wave is compared.

use super::bands::{Bands, dot};

/// Points in a shape, [`SPACING_S`] apart: 200 ms, which holds the widest complex.
const POINTS: usize = 24;
const SPACING_S: f64 = 1.0 / 120.0;
/// A wave is also tried one point earlier and later, since noise moves its envelope's peak.
const SHIFTS: usize = 3;
/// Half the time that a wave covers.
pub(super) const REACH_S: f64 = (POINTS + SHIFTS) as f64 * SPACING_S / 2.0;
/// Kinds of beat remembered: the normal one and a few ectopic or paced ones.
const KINDS: usize = 4;
/// The correlation from which two waves are of one kind.
pub(super) const ALIKE: f32 = 0.85;

type Shape = [f32; POINTS];

/// The ECG's slope around a peak of the envelope. Slopes are compared, rather than levels, because
/// that whitens the noise of moving electrodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct Wave([f32; POINTS + SHIFTS - 1]);

impl Wave {
    /// The wave around a fractional index of the bands, scaled to unit length.
    pub(super) fn at(bands: &Bands, centre: f64) -> Self {
        let spacing = (SPACING_S * bands.rate_hz) as f32;
        let first = centre - f64::from(spacing) * (POINTS + SHIFTS - 2) as f64 / 2.0;
        // Shifted, since the cast rounds towards zero and the first wave starts below it.
        let start = (first + 64.0) as i64 - 64;
        let (slope, offset) = (
            &bands.slope[start..bands.slope.end()],
            (first - start as f64) as f32,
        );
        let mut points: [f32; POINTS + SHIFTS - 1] = std::array::from_fn(|k| {
            let at = offset + spacing * k as f32;
            let index = at as u16;
            let (before, after) = (slope[usize::from(index)], slope[usize::from(index) + 1]);
            before + (at - f32::from(index)) * (after - before)
        });
        let scale = dot(&points, &points).sqrt().max(f32::MIN_POSITIVE).recip();
        points.iter_mut().for_each(|point| *point *= scale);
        Self(points)
    }

    fn shifted(&self, shift: usize) -> &[f32] {
        &self.0[shift..shift + POINTS]
    }

    /// The best correlation with a shape, and the shift that gives it.
    fn fit(&self, shape: &[f32]) -> (f32, usize) {
        (0..SHIFTS)
            .map(|shift| (dot(self.shifted(shift), shape), shift))
            .fold(
                (-1.0, 0),
                |best, fit| if fit.0 > best.0 { fit } else { best },
            )
    }

    pub(super) fn likeness(&self, other: &Self) -> f32 {
        self.fit(other.shifted(SHIFTS / 2)).0
    }

    /// Near 0 for a wave that comes back to where it began, 1 for a step.
    pub(super) fn stepness(&self) -> f32 {
        const ONES: Shape = [1.0; POINTS];
        let middle = self.shifted(SHIFTS / 2);
        let sizes: Shape = std::array::from_fn(|k| middle[k].abs());
        dot(middle, &ONES).abs() / dot(&sizes, &ONES).max(f32::MIN_POSITIVE)
    }
}

#[derive(Clone, Copy, Debug, Default)]
struct Kind {
    shape: Shape,
    /// Beats of this kind, the older ones counting less.
    weight: f32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Shapes([Kind; KINDS]);

impl Shapes {
    /// A kind seen only once may have been an artefact, and vouches for nothing.
    const ESTABLISHED: f32 = 1.5;
    /// What is left of a weight after each beat.
    const FADING: f32 = 0.99;
    /// A shape is the mean of about this many beats.
    const MEAN_OF: f32 = 12.0;

    /// The wave's best correlation with an established kind, or zero.
    pub(super) fn likeness(&self, wave: &Wave) -> f32 {
        let established = self.0.iter().filter(|kind| kind.weight > Self::ESTABLISHED);
        established
            .map(|kind| wave.fit(&kind.shape).0)
            .fold(0.0, f32::max)
    }

    pub(super) fn learn(&mut self, wave: &Wave) {
        self.0
            .iter_mut()
            .for_each(|kind| kind.weight *= Self::FADING);
        let fits = self.0.iter_mut().map(|kind| (wave.fit(&kind.shape), kind));
        match fits.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) {
            Some(((likeness, shift), kind)) if likeness > ALIKE => {
                kind.weight += 1.0;
                let share = kind.weight.min(Self::MEAN_OF).recip();
                for (mean, point) in kind.shape.iter_mut().zip(wave.shifted(shift)) {
                    *mean += share * (point - *mean);
                }
                let scale = dot(&kind.shape, &kind.shape).sqrt().recip();
                kind.shape.iter_mut().for_each(|point| *point *= scale);
            }
            _ => {
                if let Some(rarest) = self
                    .0
                    .iter_mut()
                    .min_by(|a, b| a.weight.total_cmp(&b.weight))
                {
                    rarest.shape.copy_from_slice(wave.shifted(SHIFTS / 2));
                    rarest.weight = 1.0;
                }
            }
        }
    }
}
