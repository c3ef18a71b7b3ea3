//! The crate through its public interface.

mod classifiers;
mod peers;
mod pool;
mod validation;

use learn::Dataset;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sosiego_learn as learn;

/// Twelve examples a person, half of each class. The class moves the first of three features by
/// `effect`, and each of a person's two states lies up to `quirk` from the next person's.
fn people(count: usize, effect: f64, quirk: f64, seed: u64) -> Dataset {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut noise = move || random.random_range(-1.0..1.0);
    let mut data = Dataset::new(3);
    for (person, positive) in (0..count).flat_map(|person| [(person, false), (person, true)]) {
        let centre = [effect * f64::from(positive), 0.0, 0.0].map(|x| x + quirk * noise());
        for _ in 0..6 {
            let row = centre.map(|x| x + noise());
            data.push(&row, positive, person).unwrap();
        }
    }
    data
}

#[track_caller]
fn assert_close(got: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(got.len(), expected.len());
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance;
    assert!(
        got.iter().zip(expected).all(close),
        "{got:?} against {expected:?}"
    );
}
