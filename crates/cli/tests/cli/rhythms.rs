//! The newer indices against closed forms, and the warnings against annotations.

use std::{f64::consts::TAU, path::Path};

use crate::support::{Folder, Row, number, rows};

/// The HRV of ten minutes of intervals, each given by its start and its count.
fn hrv(options: &str, interval_ms: impl Fn(f64, usize) -> f64) -> Vec<Row> {
    let (folder, mut text, mut time_s) = (Folder::new(), String::from("rr_ms\n"), 0.0);
    for count in 0.. {
        let ms = interval_ms(time_s, count);
        (text, time_s) = (text + &format!("{ms:.4}\n"), time_s + ms / 1000.0);
        if time_s > 600.0 {
            break;
        }
    }
    folder.write("rr.csv", text);
    folder.table(&format!("hrv rr.csv --no-correction {options}"))
}

#[track_caller]
fn assert_near(row: &Row, column: &str, expected: f64, tolerance: f64) {
    let found = number(row, column);
    assert!(
        (found - expected).abs() <= tolerance,
        "{column} is {found}, not {expected}"
    );
}

#[test]
fn a_wave_has_half_its_squared_amplitude_in_the_band_of_its_age() {
    let wave = |hz: f64| move |time_s: f64, _| 400.0 + 20.0 * (TAU * hz * time_s).sin();
    let adult = &hrv("", wave(0.25))[0];
    assert_near(adult, "ln_hf", 200_f64.ln(), 0.03);
    assert_near(adult, "rsa_porges_bohrer", 200_f64.ln(), 0.6);
    let z = |column, mean, sd| (number(adult, column) - mean) / sd;
    assert_near(
        adult,
        "sosiego_parasympathetic_index",
        z("mean_rr_ms", 926.0, 90.0).midpoint(z("rmssd_ms", 42.0, 15.0)),
        1e-4,
    );
    assert_near(
        adult,
        "sosiego_sympathetic_index",
        -z("mean_rr_ms", 926.0, 90.0).midpoint(z("sdnn_ms", 50.0, 16.0)),
        1e-4,
    );

    assert_near(&hrv("", wave(0.6))[0], "hf_ms2", 0.0, 2.0);
    for options in ["--bands infant", "--bands child", "--hf 0.5-0.7"] {
        assert_near(&hrv(options, wave(0.6))[0], "hf_ms2", 200.0, 10.0);
    }
}

#[test]
fn a_sawtooth_has_its_deceleration_capacity_and_a_triangle_its_base() {
    // Of the anchors of 800, 810, 820, 830, the first gives (810 + 820 − 800 − 830) / 4 = 0, the
    // second (820 + 830 − 810 − 800) / 4 = 10 and the third (830 + 800 − 820 − 810) / 4 = 0.
    let sawtooth = &hrv("", |_, count| 800.0 + 10.0 * (count % 4) as f64)[0];
    assert_near(sawtooth, "deceleration_capacity_ms", 10.0 / 3.0, 0.02);
    assert_near(sawtooth, "approximate_entropy", 0.0, 1e-4);
    // The sum of two dice of five faces fills nine bins, and reaches zero in the next one each way.
    let dice = &hrv("", |_, count| {
        (100.5 + (count % 5 + count / 5 % 5) as f64) * 1000.0 / 128.0
    })[0];
    assert_near(dice, "tinn_ms", 10.0 * 1000.0 / 128.0, 1e-6);
}

#[test]
fn variability_over_time_follows_a_change() {
    let windows = hrv("--over-time", |time_s, _| {
        600.0 + if time_s < 300.0 { 10.0 } else { 30.0 } * (TAU * 0.25 * time_s).sin()
    });
    assert_near(&windows[0], "hf_ms2", 50.0, 2.0);
    assert_near(windows.last().unwrap(), "hf_ms2", 450.0, 15.0);
}

#[test]
fn a_simulated_rests_hf_lies_at_its_breathing_and_has_a_spectrogram() {
    let folder = Folder::new();
    folder.run("simulate p.edf --seconds 300 --state rest");
    let row = &folder.table("hrv p.edf --spectrogram s.svg")[0];
    let share = number(row, "hf_at_breathing_ms2") / number(row, "hf_ms2");
    assert!((0.8..=1.0).contains(&share), "{share}");
    assert!(
        String::from_utf8(folder.read("s.svg"))
            .unwrap()
            .contains("Spectrogram")
    );
}

fn of_file(path: &Path, options: &str) -> Vec<Row> {
    rows(
        &Folder::new()
            .command(options)
            .arg(path)
            .output()
            .unwrap()
            .stdout,
        b',',
    )
}

/// Each half minute of `mitdb` that lies within one annotated rhythm, with its warnings.
#[test]
fn fibrillation_and_bigeminy_are_told_from_sinus_rhythm() {
    let Some(folder) = testdata::shared("data/mitdb") else {
        return;
    };
    let mut counts = std::collections::BTreeMap::<String, [usize; 2]>::new();
    for path in formats::find_paths(&folder).unwrap() {
        let (files, name) = formats::Files::on_disk(&path).unwrap();
        let events = formats::open(&files, &name, &Default::default())
            .unwrap()
            .header
            .events;
        let changes = Vec::from_iter(
            events
                .iter()
                .filter_map(|it| Some((it.onset_s, it.label.strip_prefix("+ (")?))),
        );
        for row in of_file(&path, "phases --every 30") {
            let [first, last] = ["start_s", "end_s"]
                .map(|it| changes.partition_point(|change| change.0 <= number(&row, it).max(2.0)));
            if first == last && first > 0 {
                let count = counts.entry(changes[first - 1].1.into()).or_default();
                let is_warned = ["fibrillation", "bigeminy"]
                    .iter()
                    .any(|it| row["warnings"].contains(it));
                *count = [count[0] + usize::from(is_warned), count[1] + 1];
            }
        }
    }
    println!("warned of, and all: {counts:?}");
    let share = |rhythm: &str| counts[rhythm][0] as f64 / counts[rhythm][1] as f64;
    assert!(
        share("AFIB") > 0.8 && share("B") > 0.8 && share("N") < 0.1,
        "{counts:?}"
    );
}

#[test]
fn spectra_that_disagree_are_warned_of_and_poor_beats_give_no_breathing() {
    let Some(data) = testdata::shared("data") else {
        return;
    };
    assert!(
        of_file(&data.join("eegmat-ecg/Subject34_1.edf"), "hrv")[0]["warnings"]
            .contains("three spectra")
    );
    let wrist = &of_file(&data.join("stress-predict/S02.zip"), "hrv")[0];
    assert!(wrist["breathing_rate_bpm"].is_empty() && wrist["warnings"].contains("pulse"));
    let shaken = &of_file(
        &data.join("stress-exercise/S01_stress.hea"),
        "hrv --span 120-180",
    )[0];
    assert!(shaken["rmssd_ms"].is_empty() && shaken["needs"].contains("sound pulse"));
    let labels = data.join("stress-predict/labels.csv");
    let tests = of_file(
        &labels,
        "phases --table comparisons --outcome rmssd_ms --labels",
    );
    assert!(!tests.is_empty() && tests.iter().all(|it| it["warnings"].contains("pulse")));
}
