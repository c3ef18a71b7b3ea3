//! Other makers' files, against the values that their own readers give.

use serde_json::Value;
use sosiego_formats::{Kind, Options, Problem, open_path};

use crate::{lost, values};

/// Label, unit, rate, count and values.
type Signal = (String, String, Option<f64>, u64, Vec<f64>);

pub(crate) fn signals(path: &std::path::Path) -> Vec<Signal> {
    let mut options = Options::default();
    options.keep_counts = true;
    let has_rate = open_path(path, &options)
        .err()
        .is_none_or(|error| error.problem != Problem::RateNeeded);
    options.rate_hz = (!has_rate).then_some(1.0);
    let recording = open_path(path, &options).unwrap();
    let header = recording.header.clone();
    let sampled = header
        .channels
        .into_iter()
        .zip(header.stored)
        .zip(values(&recording));
    let sampled = sampled.map(|((it, count), values)| {
        (
            it.label,
            it.unit,
            has_rate.then_some(it.rate_hz),
            count,
            values,
        )
    });
    sampled
        .chain(header.beats.map(|it| {
            (
                it.label,
                it.unit.to_string(),
                None,
                it.intervals.len() as u64,
                it.intervals,
            )
        }))
        .collect()
}

#[test]
fn every_sample_file_gives_its_expected_values() {
    let Some(folder) = testdata::shared("formats") else {
        return;
    };
    let expected: Value =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    for (name, file) in expected.as_object().unwrap() {
        let (found, channels) = (
            signals(&folder.join(name)),
            file["channels"].as_array().unwrap(),
        );
        assert_eq!(found.len(), channels.len(), "{name}");
        for ((label, unit, rate_hz, count, mut values), channel) in found.into_iter().zip(channels)
        {
            let described = serde_json::json!([label, unit, rate_hz, count]);
            assert_eq!(
                described,
                serde_json::json!(["label", "unit", "rate_hz", "samples"].map(|key| &channel[key])),
                "{name}"
            );
            values.retain(|value| !value.is_nan());
            for (key, value) in [
                ("first", values[0]),
                ("mean", values.iter().sum::<f64>() / values.len() as f64),
            ] {
                let right = channel[key].as_f64().unwrap();
                assert!(
                    (value - right).abs() <= 1e-6 * right.abs().max(1.0),
                    "{name} {label} {key}: {value}, not {right}"
                );
            }
        }
    }
    // The folder holds these recordings and nothing else.
    let found = sosiego_formats::find_paths(&folder).unwrap();
    let mut names: Vec<_> = found
        .iter()
        .map(|path| path.strip_prefix(&folder).unwrap().to_str().unwrap())
        .collect();
    names.sort_unstable();
    assert_eq!(
        names,
        expected.as_object().unwrap().keys().collect::<Vec<_>>()
    );
}

#[test]
fn gaps_and_late_starts_keep_their_true_length() {
    let Some(folder) = testdata::shared("formats") else {
        return;
    };
    let open = |name: &str| open_path(folder.join(name), &Options::default()).unwrap();
    // 600 records of 1 s at 200 Hz, one every 1.5 s.
    let discontinuous = open("edf-plus-d/Discontinuous1.edf");
    assert_eq!(discontinuous.header.duration_s, 899.5);
    assert_eq!(
        lost(&values(&discontinuous)[0][..500]),
        Vec::from_iter(200..300)
    );
    let wrist = open("empatica-e4/devicely");
    let heart_rate = &values(&wrist)[wrist.header.channel_of(Kind::HeartRate).unwrap()];
    assert_eq!(lost(&heart_rate[..20]), Vec::from_iter(0..10));
    assert!((wrist.header.events[0].onset_s - 10.68).abs() < 1e-4);
    // The third interval starts 4 s after the second ends.
    assert_eq!(wrist.header.beats.unwrap().runs_s()[0].len(), 3);
    // The second block starts at 16:45:31.78 and the first at 16:32:35.51.
    let spirometry = open("labchart/raw_test_data.txt").header;
    assert!((spirometry.gaps[0].onset_s + spirometry.gaps[0].duration_s - 776.27).abs() < 0.02);
    assert_eq!(spirometry.events[0].label, "Normal Tidal Breathing");
    assert!((spirometry.events[0].onset_s - 776.27 - 29.06).abs() < 0.02);
}

#[test]
fn counts_become_the_makers_units() {
    let Some(folder) = testdata::shared("formats/opensignals") else {
        return;
    };
    let first =
        |name: &str| values(&open_path(folder.join(name), &Options::default()).unwrap())[0][0];
    assert!((first("SampleECG.txt") - (496.0 / 1024.0 - 0.5) * 3300.0 / 1100.0).abs() < 1e-12);
    assert!((first("eda_hot_surface.txt") - 3.3 * 461.0 / 1024.0 / 0.132).abs() < 1e-12);
}

#[test]
fn annotations_come_as_events() {
    let Some(folder) = testdata::shared("data/mitdb") else {
        return;
    };
    let events = open_path(folder.join("101.dat"), &Options::default())
        .unwrap()
        .header
        .events;
    // The database's own directory lists 1860 normal beats in this record.
    assert_eq!(
        events.iter().filter(|event| event.label == "N").count(),
        1860
    );
    assert_eq!(
        (events[0].label.as_str(), events[0].onset_s),
        ("+ (N", 7.0 / 360.0)
    );
}

#[test]
fn a_bare_column_of_counts_is_not_taken_for_intervals() {
    let Some(path) = testdata::shared("formats/chords/ecg_sample.csv") else {
        return;
    };
    let text = std::fs::read_to_string(path).unwrap();
    let column: Vec<&str> = text
        .lines()
        .skip(1)
        .filter_map(|line| line.split(',').nth(1))
        .collect();
    assert_eq!(
        crate::problem(column.join("\n")),
        Problem::SignalOrIntervals
    );
}

#[test]
fn a_channel_read_alone_is_the_same_as_among_the_others() {
    let Some(folder) = testdata::shared("formats") else {
        return;
    };
    for name in [
        "wfdb/03700181.hea",
        "wfdb/test01_00s_skew.hea",
        "edf/test_uneven_samp.edf",
        "shimmer/read_test_data.csv",
    ] {
        let recording = sosiego_formats::open_path(folder.join(name), &Default::default()).unwrap();
        for (channel, whole) in crate::values(&recording).iter().enumerate() {
            let alone = recording
                .blocks_of(|index| index == channel)
                .flat_map(|block| block.unwrap().samples.swap_remove(channel));
            assert!(
                alone
                    .map(f64::to_bits)
                    .eq(whole.iter().map(|value| value.to_bits())),
                "{name}"
            );
        }
    }
}
