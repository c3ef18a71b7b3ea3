//! Files whose channels are unnamed, dead or too slow: every command makes the same of them.

use crate::support::{Folder, messages, number};

fn with(case: &str) -> Option<Folder> {
    let folder = Folder::new();
    folder.copy(&testdata::shared(&format!("cases/{case}"))?, case);
    Some(folder)
}

#[test]
fn a_lone_unnamed_signal_is_the_heart_for_every_command() {
    let Some(folder) = with("unnamed-signal.csv") else {
        return;
    };
    folder.run("export unnamed-signal.csv rr.txt");
    let lines = String::from_utf8(folder.read("rr.txt"))
        .unwrap()
        .lines()
        .count();
    assert!(lines.abs_diff(43) <= 1, "{lines}");
    assert_eq!(folder.table("beats unnamed-signal.csv").len(), lines + 1);
}

#[test]
fn an_rr_list_without_beats_is_refused() {
    let folder = Folder::new();
    folder.write("flat.csv", "ECG\n".to_owned() + &"0.5\n".repeat(5000));
    let output = folder.attempt("export flat.csv rr.txt --rate 250");
    assert_eq!(output.status.code(), Some(1));
    assert!(messages(&output).contains("no two beats"));
    assert_eq!(folder.list(), ["flat.csv"]);
}

#[test]
fn a_channel_that_is_too_slow_or_dead_costs_the_heart_nothing_and_is_named() {
    for (case, words) in [
        ("slow-breathing.edf", "at 1 Hz"),
        ("off-channel-first.edf", "is used in its place"),
    ] {
        let Some(folder) = with(case) else { return };
        for command in ["hrv", "fatigue", "analyze --window 20", "export", "convert"] {
            let out = match command {
                "export" => "out.csv",
                "convert" => "out.zip",
                _ => "",
            };
            let said = messages(&folder.run(&format!("{command} {case} {out}")));
            assert!(said.contains(words), "{command} {case}: {said}");
        }
        let tables = [
            folder.table(&format!("hrv {case}")),
            folder.exported(case, "summary"),
            folder.archived("out.zip", "summary"),
        ];
        for rows in tables {
            assert!(
                (number(&rows[0], "mean_hr_bpm") - 66.0).abs() <= 0.5,
                "{case}"
            );
        }
    }
}

#[test]
fn a_noisy_thermistor_gives_way_to_the_good_one() {
    let Some(folder) = with("noisy-thermistor.csv") else {
        return;
    };
    let breaths = folder.table("breaths noisy-thermistor.csv").len();
    assert!(breaths.abs_diff(24) <= 1, "{breaths}");
    assert_eq!(
        folder.exported("noisy-thermistor.csv", "breaths").len(),
        breaths
    );
}

#[test]
fn gaps_do_not_dilute_pnn50() {
    let Some(folder) = with("runs-between-gaps.csv") else {
        return;
    };
    let row = &folder.table("hrv runs-between-gaps.csv --no-correction")[0];
    assert!(
        (number(row, "pnn50_percent") - 100.0).abs() <= 2.0,
        "{row:?}"
    );
}

#[test]
fn files_as_people_have_them_give_their_heart_rate() {
    for (call, bpm) in [
        ("comma-and-space.csv", 66.0),
        ("time-in-german.csv", 66.0),
        ("time-called-timer.csv --time timer", 66.0),
        ("plotter-lines.txt --rate 250", 66.0),
        ("leads-off.txt --rate 250", 66.0),
        ("start-time-above.txt --rate 250", 66.0),
        ("watch.csv", 66.0),
        ("acqknowledge.txt", 66.0),
        ("dates.xlsx", 66.0),
        ("strap-log.csv", 75.0),
        ("intervals-1024.csv", 75.0),
        ("intervals-on-one-line.txt", 75.0),
        ("peaks-as-samples.csv --rate 250", 75.0),
        ("dicrotic-wave.csv", 104.0),
    ] {
        let Some(folder) = with(call.split(' ').next().unwrap()) else {
            return;
        };
        let found = number(&folder.table(&format!("hrv {call}"))[0], "mean_hr_bpm");
        assert!((found - bpm).abs() <= 0.5, "{call}: {found}");
    }
}

#[test]
fn an_unusual_heart_is_blamed_on_the_rate_only_where_that_was_typed() {
    let folder = Folder::new();
    let said = |call: &str| messages(&folder.run(&format!("beats {call}")));
    for (bpm, sign) in [(35.0, 1.0), (190.0, -1.0)] {
        let spike = |row: u32| {
            let from_s = (f64::from(row) / 250.0).rem_euclid(60.0 / bpm) - 0.15;
            let bell = |at_s: f64| (-((from_s - at_s) / 0.015).powi(2)).exp();
            sign * (bell(0.0) - 0.2 * bell(0.035)) + 0.005 * (f64::from(row) * 1.7).sin()
        };
        let rows = String::from_iter((0..10_000).map(|row| format!("{:.4}\n", spike(row))));
        folder.write("stated.csv", format!("Sampling rate: 250 Hz\nECG\n{rows}"));
        folder.write("bare.csv", format!("ECG\n{rows}"));
        let stated = said("stated.csv");
        assert!(
            stated.contains(&format!("beats {bpm} times")) && !stated.contains("sampling rate"),
            "{stated}"
        );
        assert_eq!(stated.contains("upside down"), sign < 0.0, "{stated}");
        assert!(said("bare.csv --rate 250").contains("check the sampling rate"));
    }
    folder.write("short.txt", "RR\n".to_owned() + &"300\n310\n".repeat(50));
    assert!(said("short.txt").contains("check the unit of the intervals"));
}
