//! Sound files with random damage open or give an error, and never panic.

use std::{fs, path::Path};

use proptest::{
    prelude::*,
    sample::Index,
    test_runner::{Config, RngSeed, TestRunner},
};
use sosiego_formats::{Files, Options, Output};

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

type Set = Vec<(String, Vec<u8>)>;

/// The start of a recording's file, with those of the files named like it.
fn start_of(path: &Path) -> Set {
    let stem = |path: &Path| {
        path.file_stem()
            .unwrap()
            .to_string_lossy()
            .chars()
            .take(4)
            .collect::<String>()
    };
    let is_text = path.is_dir()
        || path
            .extension()
            .is_some_and(|it| it == "txt" || it == "csv");
    let folder = if path.is_dir() {
        path
    } else {
        path.parent().unwrap()
    };
    let others = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let belongs = |other: &Path| {
        other == path
            || path.is_dir()
            || (path.extension().unwrap() == "hea" && stem(other) == stem(path))
    };
    let read = |path: std::path::PathBuf| {
        let mut bytes = fs::read(&path).unwrap();
        bytes.truncate(if is_text { 2500 } else { 40_000 });
        (
            path.file_name().unwrap().to_string_lossy().into_owned(),
            bytes,
        )
    };
    let mut set: Set = others.filter(|other| belongs(other)).map(read).collect();
    set.sort();
    set
}

fn exercise(set: &Set) {
    let mut files = Files::default();
    set.iter()
        .for_each(|(name, bytes)| files.insert(name, bytes.clone()));
    for name in sosiego_formats::find(&files) {
        let Ok(recording) = sosiego_formats::open(&files, &name, &Options::with_rate(100.0)) else {
            continue;
        };
        let channels = &recording.header.channels;
        assert!(
            recording
                .blocks()
                .take(2)
                .flatten()
                .all(|block| block.samples.len() == channels.len())
        );
        let per_s: f64 = channels.iter().map(|channel| channel.rate_hz).sum();
        if recording.header.duration_s.max(1.0) * per_s.max(1.0) < 3000.0 {
            let _ = [Output::Edf, Output::Csv]
                .map(|output| sosiego_formats::write(&recording, output, std::io::sink()));
        }
    }
}

fn damage(set: &Set) {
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
    let changes = prop::collection::vec((any::<Index>(), 0.0..1.0_f64, word, any::<bool>()), 1..6);
    let outcome = TestRunner::new(config).run(&changes, |changes| {
        let mut set = set.clone();
        for (file, place, word, overwrites) in changes {
            let bytes = &mut file.get_mut(&mut set).1;
            // Headers come first, so most changes fall near the start.
            let at = (place.powi(3) * bytes.len() as f64) as usize;
            let end = if overwrites {
                bytes.len().min(at + word.len())
            } else {
                at
            };
            bytes.splice(at..end, word);
        }
        exercise(&set);
        Ok(())
    });
    assert!(outcome.is_ok(), "{}: {outcome:?}", set[0].0);
}

#[test]
fn damaged_sample_files_never_panic() {
    let Some(folder) = testdata::shared("formats") else {
        return;
    };
    sosiego_formats::find_paths(&folder)
        .unwrap()
        .iter()
        .for_each(|path| damage(&start_of(path)));
}

#[test]
fn our_own_damaged_files_never_panic() {
    let recording = crate::round_trip::counted();
    for (name, output) in [
        ("a.edf", Output::Edf),
        ("a.csv", Output::Csv),
        ("a.xlsx", Output::Xlsx),
    ] {
        damage(&vec![(
            name.to_owned(),
            crate::round_trip::written(&recording, output),
        )]);
    }
    damage(&vec![(
        "a.zip".to_owned(),
        crate::round_trip::archived(&recording),
    )]);
}
