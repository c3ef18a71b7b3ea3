//! Text as devices and people's own programs write it.

use sosiego_formats::{Format, Kind, Options, Problem, Recording, Warning, survey};

use crate::{files, lost, open, open_with, problem, values};

const ROWS: usize = 1500;

fn wave(row: usize) -> f64 {
    (row * 37 % 101) as f64 - 20.5
}

fn rows(row: impl Fn(usize) -> String) -> String {
    (0..ROWS).map(|it| row(it) + "\n").collect()
}

fn at_250(text: &str) -> Recording {
    open_with(text, &Options::with_rate(250.0)).unwrap()
}

#[track_caller]
fn assert_holds(recording: &Recording, kind: Kind, rate_hz: f64) {
    let first = &recording.header.channels[0];
    assert_eq!((first.kind, first.rate_hz), (kind, rate_hz));
    assert_eq!(values(recording)[0], Vec::from_iter((0..ROWS).map(wave)));
}

#[test]
fn a_watch_states_its_rate_and_unit_in_any_language() {
    let comma = |row| format!("{:.3}", wave(row)).replace('.', ",");
    for (top, rows, rate_hz) in [
        (
            "Sample Rate,512 hertz\n,\nLead,Lead I\nUnit,µV",
            rows(|it| format!("{},", wave(it))),
            512.0,
        ),
        (
            "Sample Rate,512 hertz\n\n\nLead,Lead I\nUnit,µV",
            rows(|it| wave(it).to_string()),
            512.0,
        ),
        (
            "Messrate,\"512,469 Hertz\"\n\nAbleitung,Ableitung I\nEinheit,µV",
            rows(comma),
            512.469,
        ),
        (
            "Fréquence,511,5 hertz\n\nDérivation,Dérivation I\nUnité,µV",
            rows(|it| format!("\"{}\"", comma(it))),
            511.5,
        ),
        (
            "サンプルレート,512ヘルツ\n\nリード,リードI\n単位,µV",
            rows(|it| wave(it).to_string()),
            512.0,
        ),
    ] {
        let recording = open(format!(
            "Name,\nSoftware,1.90\nDevice,\"Watch6,1\"\n{top}\n\n{rows}"
        ));
        assert_holds(&recording, Kind::Ecg, rate_hz);
        assert_eq!(recording.header.channels[0].unit, "µV");
    }
    let filtered = format!("Notch: 50 Hz\nECG\n{}", rows(|it| wave(it).to_string()));
    assert_eq!(problem(filtered), Problem::RateNeeded);
}

#[test]
fn acqknowledges_row_of_counts_is_no_sample() {
    let top = "a.acq\n4 msec/sample\n2 channels\nECG100C\nmV\nRSP100C\n\n";
    let plain = format!(
        "{top}CH1\tCH2\t\n1500\t1500\t\n{}",
        rows(|it| format!("{}\t0.5\t", wave(it)))
    );
    let timed = format!(
        "{top}min,CH1,CH2,\n,1500,1500,\n{}",
        rows(|it| format!("{:.4},{},0.5,", it as f64 / 15e3, wave(it)))
    );
    for text in [plain, timed] {
        let recording = open(text);
        assert_holds(&recording, Kind::Ecg, 250.0);
        assert_eq!(recording.header.channels[1].kind, Kind::Breathing);
        assert_eq!(recording.header.warnings, []);
    }
}

#[test]
fn makers_tables_give_their_own_rates() {
    let hexoskin = rows(|it| format!("{},{}", 390_000_000_000 + it, wave(it)));
    assert_holds(
        &open(format!(
            "time [s/256],ECG_I [mV](/api/datatype/4113/)\n{hexoskin}"
        )),
        Kind::Ecg,
        256.0,
    );

    // Each packet of sixteen comes half a percent late.
    let packets = rows(|it| {
        format!(
            "{:.6},{}",
            1.7e9 + 0.005 * it as f64 + 0.0004 * (it / 16) as f64,
            wave(it)
        )
    });
    let movesense = open(format!("ECG\nTimestamp,Sample\n{packets}"));
    assert_holds(&movesense, Kind::Ecg, 200.0);
    assert!(matches!(
        movesense.header.warnings[..],
        [Warning::TwoRates { used_hz: 200.0, .. }]
    ));

    let about = r#"{"a": {"sensor": ["ECG"], "label": ["CH1"], "sampling rate": 100, "resolution": 16, "convertedValues": 1}}"#;
    let columns = rows(|it| format!("{it}\t0\t{}\t", wave(it)));
    assert_holds(
        &open(format!(
            "# OpenSignals Text File Format\n# {about}\n# EndOfHeader\n{columns}"
        )),
        Kind::Ecg,
        100.0,
    );

    let names =
        "EmotiBitTimestamp,PacketNumber,DataLength,TypeTag,ProtocolVersion,DataReliability,PG";
    let parsed = rows(|it| format!("{},{},3,PG,1,100,{}", 40 * it, it / 3, wave(it)));
    assert_holds(&open(format!("{names}\n{parsed}")), Kind::Pulse, 25.0);
}

#[test]
fn a_serial_log_keeps_its_labels_and_its_lost_samples() {
    assert_holds(
        &at_250(&rows(|it| format!("ECG:{},Resp:3", wave(it)))),
        Kind::Ecg,
        250.0,
    );
    assert_holds(
        &open(rows(|it| format!("t={} ecg={}", 4 * it, wave(it)))),
        Kind::Ecg,
        250.0,
    );
    let monitor = rows(|it| format!("10:15:{:06.3} -> ECG: {}", it as f64 / 250.0, wave(it)));
    assert_holds(&open(monitor), Kind::Ecg, 250.0);

    let log = at_250(&rows(|it| match it {
        0..300 => "!".into(),
        700 => "BPM: 72".into(),
        _ => wave(it).to_string(),
    }));
    assert_eq!(log.header.format, Format::SerialLog);
    assert_eq!(lost(&values(&log)[0]), Vec::from_iter(0..300));
    assert_eq!(log.header.stored, [ROWS as u64 - 1]);
    assert_eq!(
        log.header.warnings,
        [Warning::RowsSkipped {
            count: 1,
            line: 701
        }]
    );
}

#[test]
fn samples_may_run_along_a_line() {
    let line = |joint| Vec::from_iter((0..ROWS).map(|it| wave(it).to_string())).join(joint);
    for text in [
        line(","),
        line(" "),
        format!("[{}]\n", line(", ")),
        line(";").replace('.', ","),
    ] {
        assert_holds(&at_250(&text), Kind::Other, 250.0);
    }
    let times = Vec::from_iter((0..ROWS).map(|it| (4 * it).to_string())).join(",");
    assert_holds(
        &open(format!("ecg,{}\ntime,{times}\n", line(","))),
        Kind::Ecg,
        250.0,
    );
}

#[test]
fn a_guess_never_overrules_the_rate_that_is_given() {
    let started = format!("1772615700.25\n{}", rows(|it| wave(it).to_string()));
    assert_holds(&at_250(&started), Kind::Other, 250.0);
    assert_eq!(at_250(&started).header.start_unix_s, Some(1_772_615_700.25));
    let like_empatica = format!("1772615700\n64\n{}", rows(|it| wave(it).to_string()));
    assert_eq!(at_250(&like_empatica).header.channels[0].rate_hz, 250.0);

    let climbing = at_250(&format!(
        "x,ECG\n{}",
        rows(|it| format!("{},{}", 5 * it, wave(it)))
    ));
    assert_holds(&climbing, Kind::Ecg, 250.0);
    assert_eq!(
        climbing.header.warnings,
        [Warning::TwoRates {
            used_hz: 250.0,
            other_hz: 200.0
        }]
    );
}

#[test]
fn the_time_column_can_be_named_and_a_slow_wave_is_none() {
    let text = format!(
        "time,ECG,device\n{}",
        rows(|it| format!("{},{},{}", 5 * it, wave(it), 4 * it))
    );
    let mut options = Options::default();
    for choice in ["DEVICE", "2"] {
        options.time_column = Some(choice.into());
        assert_holds(&open_with(&text, &options).unwrap(), Kind::Ecg, 250.0);
    }
    let seen = survey(&files(&[("a", text.as_bytes())]), "a", &options, 2).unwrap();
    assert_eq!((seen.time, &seen.rows[1][0][..]), (Some(2), "5"));
    options.time_column = Some("clock".into());
    assert!(matches!(
        open_with(&text, &options).unwrap_err().problem,
        Problem::NoSuchColumn { .. }
    ));

    let breath = rows(|it| format!("{},{}", wave(it), -(it as f64 / 480.0).cos()));
    assert_eq!(at_250(&breath).header.channels.len(), 2);
}

#[test]
fn every_row_that_is_dropped_is_counted() {
    let text = format!(
        "ECG,Resp\n1,2\nrestarting\n{}Mean,2\nEnd\n",
        rows(|it| format!("{},2", wave(it)))
    );
    let skipped =
        [(1, 2), (2, ROWS as u64 + 4)].map(|(count, line)| Warning::RowsSkipped { count, line });
    assert_eq!(at_250(&text).header.warnings, skipped);
}

#[test]
fn a_large_table_reads_the_same_in_its_second_pass() {
    let text = String::from_iter((0..300_000).map(|it| match it % 50_000 {
        7 => format!("{},,a note\r\n", 4 * it),
        _ => format!("{},{:e},\r\n", 4 * it, wave(it)),
    }));
    let recording = open(format!("time_ms,ECG,event\r\n{text}"));
    let found = &values(&recording)[0];
    assert_eq!(lost(found), Vec::from_iter((7..300_000).step_by(50_000)));
    assert!((0..300_000).all(|it| found[it].is_nan() || found[it] == wave(it)));
    assert_eq!(recording.header.events.len(), 6);
}
