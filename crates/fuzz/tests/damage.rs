//! Sound inputs with seeded random damage never make a parser panic.

use proptest::{
    prelude::*,
    test_runner::{Config, RngSeed, TestRunner},
};
use sosiego_fuzz::{TARGETS, Target};

/// What sizes, rates and punctuation are most often wrong as.
const WORDS: &[&[u8]] = &[
    b"0",
    b"-1",
    b"1e308",
    b"1e-308",
    b"NaN",
    b"99999999",
    b"4294967295",
    b"\"",
    b"\n",
    b",",
    b";",
    b":",
    b" ",
    b"\xff\xff\xff\x7f",
    b"\xff\xff\xff\xff",
    b"\0\0\0\0",
    b"\xc3\xb1",
];
/// `PROPTEST_CASES` asks for more.
const CASES: u32 = 30;

fn damage(target: &Target, seed: &[u8]) {
    let cases = std::env::var("PROPTEST_CASES").map_or(CASES, |cases| cases.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(7),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Config::default()
    };
    let word = prop_oneof![
        prop::sample::select(WORDS).prop_map(<[u8]>::to_vec),
        prop::collection::vec(any::<u8>(), 1..2)
    ];
    let changes = prop::collection::vec((0.0..1.0_f64, word, any::<bool>()), 1..6);
    let outcome = TestRunner::new(config).run(&changes, |changes| {
        let mut bytes = seed.to_vec();
        for (place, word, overwrites) in changes {
            // Headers come first, so most changes fall near the start.
            let at = (place.powi(3) * bytes.len() as f64) as usize;
            let replaced = if overwrites { word.len() } else { 0 };
            bytes.splice(at..bytes.len().min(at + replaced), word);
        }
        (target.run)(&bytes);
        Ok(())
    });
    assert!(outcome.is_ok(), "{}: {outcome:?}", target.name);
}

#[test]
fn damaged_inputs_never_panic() {
    for target in TARGETS {
        for seed in (target.seeds)() {
            assert!(
                (target.run)(&seed).is_some(),
                "{} refuses a seed",
                target.name
            );
            damage(target, &seed);
        }
    }
}
