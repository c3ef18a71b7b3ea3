use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use sosiego_learn::{Pool, Pooled};

/// Three sensors, of which the first tells the classes apart best and the last not at all.
fn examples(seed: u64) -> Vec<Pooled> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let example = |number: usize| {
        let positive = number % 2 == 1;
        let input =
            |effect: f64| Some(effect * f64::from(positive) + random.random_range(-1.0..1.0));
        Pooled {
            inputs: [1.0, 0.5, 0.0].map(input).into(),
            positive,
            source: 0,
        }
    };
    (0..2000).map(example).collect()
}

#[test]
fn the_false_alarms_are_as_asked_whichever_inputs_there_are() {
    let pool = Pool::fit(&Vec::from_iter(&examples(1)), vec![0, 1, 2], 0.1).unwrap();
    let called = |positive: bool, kept: [bool; 3]| {
        let called = examples(2).into_iter().filter(|it| {
            let inputs: Vec<_> = (it.inputs.iter().zip(kept))
                .map(|(x, kept)| x.filter(|_| kept))
                .collect();
            it.positive == positive && pool.probability(&inputs).unwrap() > 0.5
        });
        called.count() as f64 / 1000.0
    };
    for kept in [[true; 3], [true, false, false], [false, true, true]] {
        assert!((called(false, kept) - 0.1).abs() < 0.04, "{kept:?}");
    }
    // A tenth of the negatives pass 0.8, and so do six tenths of the positives, which lie from 0 to 2.
    assert!((called(true, [true, false, false]) - 0.6).abs() < 0.05);
    assert!(called(true, [true; 3]) > 0.6);
    assert_eq!(pool.probability(&[None; 3]), None);
}

#[test]
fn too_few_examples_give_no_pool() {
    assert_eq!(
        Pool::fit(&Vec::from_iter(&examples(1)[..20]), vec![0, 1, 2], 0.1),
        None
    );
}
