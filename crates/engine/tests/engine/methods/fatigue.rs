use std::f64::consts::{FRAC_2_PI, SQRT_2};

use formats::Recording;
use sosiego_engine::{
    analysis::Output,
    core::{Edit, Edits, Organ, Reason, Settings},
    demo,
    live::{Monitor, Replay},
    methods::fatigue::{Doubt, Log, Row, Sensors, Watch},
    models::Models,
};

use super::{assert_near, made, sine};

fn rows(recording: &Recording, edits: Edits) -> Vec<Row> {
    let analysis = crate::analysed(recording, crate::with_edits(edits.list().iter().copied()));
    let sensors = Sensors::read(recording, &analysis, &mut |_| {}).unwrap();
    Log::of(&analysis, &sensors).rows
}

/// Ten minutes of intervals of 800 ms, with a sine of each amplitude at 0.1 and at 0.25 Hz.
fn heart(amplitudes_ms: impl Fn(f64) -> (f64, f64)) -> Recording {
    let (mut time_s, mut text) = (0.0, String::from("rr_ms\n"));
    while time_s < 601.0 {
        let (lf, hf) = amplitudes_ms(time_s);
        let rr_ms = 800.0 + lf * sine(0.1, time_s) + hf * sine(0.25, time_s);
        time_s += rr_ms / 1000.0;
        text += &format!("{rr_ms:.3}\n");
    }
    let mut files = formats::Files::default();
    files.insert("rr.csv", text.into_bytes());
    formats::open(&files, "rr.csv", &formats::Options::default()).unwrap()
}

#[test]
fn the_lamp_turns_red_when_hf_outgrows_lf_and_says_which_band_moved_it() {
    let rows = rows(
        &heart(|time_s| (30.0, if time_s < 300.0 { 20.0 } else { 40.0 })),
        Edits::default(),
    );
    assert_eq!(rows.len(), 20);
    assert!(
        rows[..3]
            .iter()
            .all(|row| matches!(row.spectrum, Err(Reason::Needs(_))) && row.rr_ms.is_some())
    );
    // A sine of amplitude A has the power A²/2.
    let (before, after) = (rows[9].spectrum.unwrap(), rows[19].spectrum.unwrap());
    assert_near(before.lf_ms2, 450.0, 0.03);
    assert_near(before.hf_ms2, 200.0, 0.04);
    assert_near(after.hf_nu(), 100.0 * 800.0 / 1250.0, 0.02);
    assert!(!before.is_red() && after.is_red());
    assert!(rows[3].spectrum.unwrap().vlf_ms2.is_none() && before.vlf_ms2.is_some());
    assert_eq!(
        [3, 9, 19].map(|row| rows[row].spectrum.unwrap().window_s),
        [120.0, 300.0, 300.0]
    );
    let shift = rows[19].shift.unwrap();
    assert_near(shift.hf_factor, 4.0, 0.03);
    assert!(shift.hf_percent() > 97.0);
    assert_near(rows[19].heart_rate_bpm(), 75.0, 0.01);
    assert_near(rows[19].rr_ms.unwrap().sd, 1250.0_f64.sqrt(), 0.06);
}

#[test]
fn the_relative_lamp_stays_green_for_a_driver_whose_hf_was_high_from_the_start() {
    let last = |late_ms: f64| {
        let heart = heart(|time_s| (15.0, if time_s < 300.0 { 25.0 } else { late_ms }));
        let rows = rows(&heart, Edits::default());
        assert!(
            rows[..10]
                .iter()
                .all(|row| row.is_red_for_driver().is_none())
        );
        assert!(rows[19].spectrum.unwrap().is_red());
        assert_near(rows[19].over_start, (late_ms / 25.0).powi(2), 0.05);
        rows[19].is_red_for_driver()
    };
    assert_eq!([last(25.0), last(45.0)], [Some(false), Some(true)]);
}

#[test]
fn an_excluded_interval_puts_the_lamp_out_although_its_window_is_mostly_sound() {
    let mut edits = Edits::default();
    edits.push(Edit::Exclude {
        start_s: 392.0,
        end_s: 418.0,
    });
    let rows = rows(&heart(|_| (20.0, 30.0)), edits);
    assert_eq!(
        (rows[13].spectrum, rows[13].rr_ms),
        (Err(Reason::Poor(Organ::Heart)), None)
    );
    assert!(rows[14].spectrum.unwrap().is_red());
}

#[test]
fn muscle_skin_and_movement_match_their_closed_forms() {
    let is_late = |time_s: f64| f64::from(time_s >= 30.0);
    let shaking = |time_s: f64| f64::from((40.0..45.0).contains(&time_s));
    let recording = made(
        60.0,
        &[
            ("EMG", "mV", 1000.0, &|t| {
                5.0 + (1.0 + 2.0 * is_late(t)) * sine(23.0, t) + 0.5 * sine(50.0, t)
            }),
            ("GSR", "kOhms", 10.0, &|t| 500.0 - 250.0 * is_late(t)),
            ("Accel X", "m/(s^2)", 50.0, &|t| {
                9.80665 * 0.3 * shaking(t) * sine(2.0, t)
            }),
            ("Accel Y", "m/(s^2)", 50.0, &|_| 9.80665),
            ("Gyro X", "rad/s", 50.0, &|_| 0.1),
        ],
    );
    let [first, second] = &rows(&recording, Edits::default())[..] else {
        panic!("two intervals")
    };
    // A rectified sine has the mean 2/π and the mean square ½.
    assert_near(second.emg.recent.unwrap().mean, 3.0 * FRAC_2_PI, 0.01);
    assert_near(
        second.emg.recent.unwrap().sd,
        3.0 * (0.5 - FRAC_2_PI.powi(2)).sqrt(),
        0.02,
    );
    assert_near(second.emg.drive.unwrap().mean, 2.0 * FRAC_2_PI, 0.01);
    let skin = second.skin.drive.unwrap();
    assert_near(second.skin.recent.unwrap().mean, 4.0, 1e-9);
    assert_near(skin.mean, 3.0, 1e-9);
    assert_near(skin.sd, (600.0_f64 / 599.0).sqrt(), 1e-9);
    assert_near(second.acceleration_g, 0.3 / SQRT_2 * 5.0 / 30.0, 1e-6);
    assert_near(second.rotation_deg_s, 0.1_f64.to_degrees(), 1e-9);
    assert_eq!((first.moving_s, &first.doubts[..]), (Some(0), &[][..]));
    assert_eq!(
        (second.moving_s, &second.doubts[..]),
        (Some(5), &[Doubt::Movement][..])
    );
    assert_eq!(first.spectrum, Err(Reason::NoSensor(Organ::Heart)));
}

#[test]
fn electrodes_that_are_off_give_no_level() {
    let off = |time_s: f64| time_s >= 32.0;
    let recording = made(
        60.0,
        &[
            ("EMG", "mV", 128.0, &|t| {
                if off(t) { 1.5 } else { sine(23.0, t) }
            }),
            ("GSR", "uS", 10.0, &|t| if off(t) { 0.0 } else { 3.0 }),
        ],
    );
    let last = rows(&recording, Edits::default()).pop().unwrap();
    assert_eq!((last.emg.recent, last.skin.recent), (None, None));
    assert_near(last.skin.drive.unwrap().mean, 3.0, 1e-9);
}

#[test]
fn live_rows_are_the_recordings_own_however_the_samples_arrive() {
    let recording = demo::recording("simulated-fatigue").unwrap();
    let whole = rows(&recording, Edits::default());
    assert!(!whole[12].spectrum.unwrap().is_red() && whole[39].spectrum.unwrap().is_red());
    assert_eq!(
        whole
            .iter()
            .filter(|row| row.doubts.contains(&Doubt::Movement))
            .count(),
        2
    );

    let mut settings = Settings::default();
    settings.hop_s = 600.0;
    let mut monitor = Monitor::for_header(&recording.header, settings, Models::bundled()).unwrap();
    let (mut watch, mut replay, mut live) = (
        Watch::new(&recording.header, &monitor),
        Replay::new(&recording),
        Vec::new(),
    );
    for step in 1..=600 {
        let (block, mut output) = (
            replay.advance_to(0.77 * f64::from(step)).unwrap(),
            Output::default(),
        );
        monitor.push(&block, &mut output);
        live.extend(watch.push(&block, &monitor));
    }
    assert_eq!(live.len(), 15);
    for (live, whole) in live.iter().zip(&whole) {
        assert_eq!(
            (
                live.spectrum,
                live.rr_ms,
                live.emg,
                live.skin,
                live.moving_s
            ),
            (
                whole.spectrum,
                whole.rr_ms,
                whole.emg,
                whole.skin,
                whole.moving_s
            )
        );
    }
    assert_near(
        live[10].breathing_rate_bpm,
        whole[10].breathing_rate_bpm.unwrap(),
        0.1,
    );
}
