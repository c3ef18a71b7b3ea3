//! Wearables' and laboratories' binary formats, and the files that are only named.

use serde_json::Value;
use sosiego_formats::{Foreign, Kind, Options, Problem, Warning, find, find_paths, open_path};

use crate::{files, open, problem, samples::signals, values, zipped};

#[test]
fn every_further_sample_gives_what_its_own_reader_does() {
    let Some(folder) = testdata::shared("more-formats") else {
        return;
    };
    let expected: Value =
        serde_json::from_slice(&std::fs::read(folder.join("expected.json")).unwrap()).unwrap();
    let expected = expected.as_object().unwrap();
    // An XDF stream's stamps, and not its nominal rate, are tested with that format.
    for (name, file) in expected.iter().filter(|(name, _)| !name.starts_with("xdf")) {
        let found = signals(&folder.join(name));
        for channel in file["channels"].as_array().unwrap() {
            let own = found.iter().find(|it| channel["label"] == it.0);
            let (label, unit, rate_hz, count, values) =
                own.unwrap_or_else(|| panic!("{name} lacks {channel}"));
            assert!(
                channel["unit"] == *unit && channel["samples"] == *count,
                "{name} {label}: {count} {unit}"
            );
            let values = Vec::from_iter(values.iter().copied().filter(|it| !it.is_nan()));
            let mean = values.iter().sum::<f64>() / values.len() as f64;
            for (key, value, within) in [
                ("first", values[0], 1e-6),
                ("mean", mean, 1e-6),
                ("rate_hz", rate_hz.unwrap_or(0.0), 1e-3),
            ] {
                let right = channel[key].as_f64().unwrap_or(0.0);
                assert!(
                    (value - right).abs() <= within * right.abs(),
                    "{name} {label} {key}: {value}, not {right}"
                );
            }
        }
    }
    assert_eq!(find_paths(&folder).unwrap().len(), expected.len());
    let header = |name: &str| {
        open_path(folder.join(name), &Options::default())
            .unwrap()
            .header
    };
    let events = header("brainvision/test.eeg").events;
    assert_eq!(
        (
            events.len(),
            &events[0].label[..],
            events[0].onset_s,
            events[11].onset_s
        ),
        (12, "S253", 0.486, 7.629)
    );
    assert_eq!(header("mat/data2.mat").channels[0].kind, Kind::Pulse);
    assert_eq!(header("mat/0309_8min.mat").channels.len(), 3);
    assert_eq!(header("unisens/Example_002").events.len(), 394);
    assert!(matches!(
        header("ishne/1-300m.ecg").warnings[..],
        [Warning::CutOff { .. }]
    ));
}

fn wav(coding: u16, bytes: u16, data: &[u8], stated: u32) -> Vec<u8> {
    let shorts = [coding, 2, 500, 0, 0, 0, 2 * bytes, 8 * bytes]
        .map(u16::to_le_bytes)
        .concat();
    [
        b"RIFF\0\0\0\0WAVELIST\x01\0\0\0x\0fmt \x10\0\0\0",
        &shorts[..],
        b"data",
        &stated.to_le_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn wav_gives_its_counts_in_every_width() {
    let floats = [-2.0_f64, 3.0].map(f64::to_le_bytes).concat();
    for (coding, bytes, data) in [
        (1, 1, &[126, 131][..]),
        (1, 2, &[254, 255, 3, 0]),
        (1, 3, &[254, 255, 255, 3, 0, 0]),
        (3, 8, &floats),
    ] {
        for (stated, warnings) in [(data.len() as u32, 0), (0, 0), (100, 1)] {
            let recording = open(wav(coding, bytes, data, stated));
            assert_eq!(values(&recording), [[-2.0], [3.0]]);
            assert_eq!(
                (
                    recording.header.channels[1].rate_hz,
                    recording.header.warnings.len()
                ),
                (500.0, warnings)
            );
        }
    }
}

#[test]
fn a_fit_file_without_intervals_gives_its_heart_rate() {
    // A record with a time and a rate, then one whose time is in its first byte.
    let records = [
        &[0x40, 0, 0, 20, 0, 2, 253, 4, 0x86, 3, 1, 2][..],
        &[0, 30, 0, 0, 0x40, 60],
        &[0x41, 0, 0, 20, 0, 1, 3, 1, 2],
        &[0x80 | 1 << 5 | 1, 66],
    ]
    .concat();
    let recording = open(
        [
            &[12, 16, 0, 0, records.len() as u8, 0, 0, 0][..],
            b".FIT",
            &records,
            &[0, 0],
        ]
        .concat(),
    );
    assert_eq!(values(&recording), [[60.0, 60.0, 60.0, 66.0]]);
    assert_eq!(recording.header.warnings, [Warning::NoIntervalsLogged]);
}

#[test]
fn brainvision_may_keep_each_channel_whole_and_be_renamed() {
    let header = b"Brain Vision Data Exchange Header File Version 1.0\nDataFile=old.eeg\nDataOrientation=VECTORIZED\n\
        NumberOfChannels=2\nSamplingInterval=4000\nBinaryFormat=INT_16\nCh1=ECG,,0.5\nCh2=a\\1b,,,mV\n";
    let data = [2_i16, 4, -6, 8].map(i16::to_le_bytes).concat();
    let both = files(&[("new.vhdr", header), ("new.eeg", &data)]);
    assert_eq!(find(&both), ["new.vhdr"]);
    let recording = sosiego_formats::open(&both, "new.vhdr", &Options::default()).unwrap();
    assert_eq!(values(&recording), [[1.0, 2.0], [-6.0, 8.0]]);
    assert_eq!(recording.header.channels[1].label, "a,b");
    let lone = sosiego_formats::open(
        &files(&[("new.eeg", &data)]),
        "new.eeg",
        &Options::default(),
    );
    assert_eq!(
        lone.unwrap_err().problem,
        Problem::MissingFile {
            name: "new.vhdr".into()
        }
    );
}

#[test]
fn what_is_not_read_is_named() {
    for (bytes, what) in [
        (
            b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".to_vec(),
            Foreign::OldOffice,
        ),
        (b"\x89PNG\r\n\x1a\n".to_vec(), Foreign::Picture),
        (b"%PDF-1.4\n1 0\n2 0\n3 0\n4 0\n".to_vec(), Foreign::Pdf),
        (
            b"{\"ecg\": true,\n\"lead\": \"II\"}".to_vec(),
            Foreign::Markup,
        ),
        (zipped(&[("content.xml", b"<a/>")]), Foreign::Document),
    ] {
        assert_eq!(problem(bytes), Problem::Foreign { what });
    }
}

#[test]
fn an_unusable_edf_channel_names_its_field() {
    let channels = ["ECG", "Resp"].map(|it| sosiego_formats::Channel::new(it, "mV", 4.0));
    let recording = sosiego_formats::Recording::from_samples(
        channels.into(),
        vec![vec![1.0, 2.0, 3.0, 4.0]; 2],
    );
    let mut bytes = Vec::new();
    sosiego_formats::write(&recording, sosiego_formats::Output::Edf, &mut bytes).unwrap();
    // With the annotations there are three signals, and 104 bytes of each come before the minima.
    bytes[256 + 3 * 104..][..8].copy_from_slice(b"n/a     ");
    let warnings = open(bytes).header.warnings;
    let [
        Warning::ChannelUnusable {
            label,
            field,
            value,
        },
    ] = &warnings[..]
    else {
        panic!("{warnings:?}")
    };
    assert!(label == "ECG" && field.starts_with("physical minimum") && value.starts_with("n/a"));
}
