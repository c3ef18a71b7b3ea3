//! A pulse wave that movement spoils.

use std::f64::consts::TAU;

use formats::Channel;
use sosiego_engine::core::{Reason, Settings};

use super::{
    not_stress::{add, noise},
    simulated::{RATE_HZ, Signals, assert_near},
};

fn wave(seconds: f64, at: impl FnMut(f64) -> f64) -> Signals {
    let mut signals = Signals::resting(1.0).only(0..0);
    add(&mut signals, Channel::new("PPG", "", RATE_HZ), seconds, at);
    signals
}

/// Noise in the pulse's own band, with a standard deviation of about one.
fn shaking(seed: u64) -> impl FnMut() -> f64 {
    let (mut step, mut quick, mut slow) = (noise(seed), 0.0, 0.0);
    move || {
        quick += 0.08 * (step() - quick);
        slow += 0.01 * (quick - slow);
        9.0 * (quick - slow)
    }
}

#[test]
fn a_shaken_pulse_gives_its_rate_and_no_variability_live_as_in_a_file() {
    for bpm in [55.0, 84.0, 150.0] {
        let mut shake = shaking(1);
        let signals = wave(190.0, |time_s| {
            let phase = TAU * bpm / 60.0 * time_s;
            phase.sin() + 0.4 * (2.0 * phase).sin() + f64::from(time_s >= 60.0) * shake()
        });
        let windows = signals.windows();
        assert!(windows[0].rmssd_ms.is_ok());
        assert_near(windows[2].heart_rate_bpm, bpm, 1.5);
        assert_eq!(windows[2].rmssd_ms, Err(Reason::FewSoundBeats));
        assert_eq!(signals.stream(Settings::default(), 1001).windows, windows);
    }
}

#[test]
fn shaking_alone_gives_no_rate() {
    let mut shake = shaking(2);
    let windows = wave(600.0, |_| shake()).windows();
    assert_eq!(
        Vec::from_iter(windows.iter().map(|it| it.heart_rate_bpm.ok())),
        [None; 10]
    );
}

#[test]
fn a_real_wrist_agrees_with_its_bands_own_beats() {
    let Some(folder) = testdata::shared("data/stress-exercise") else {
        return;
    };
    let mut compared = 0;
    for name in ["S01_stress", "S02_stress", "S03_stress"] {
        let path = folder.join(name).with_extension("hea");
        let recording = formats::open_path(&path, &formats::Options::default()).unwrap();
        let text = std::fs::read_to_string(path.with_extension("ibi.csv")).unwrap();
        let beat = |line: &str| {
            let (time_s, ms) = line.split_once(',')?;
            Some((time_s.parse().ok()?, ms.parse().ok()?))
        };
        let beats: Vec<(f64, f64)> = text.lines().filter_map(beat).collect();
        for window in crate::analysed(&recording, Settings::default()).windows() {
            let inside = beats
                .iter()
                .filter(|it| (window.start_s..window.end_s).contains(&it.0));
            let own_ms: Vec<f64> = inside.map(|it| it.1).collect();
            if own_ms.iter().sum::<f64>() >= 48_000.0 {
                assert_near(
                    window.heart_rate_bpm,
                    60_000.0 / dsp::stats::mean(&own_ms),
                    2.0,
                );
                compared += 1;
            }
            assert!(window.rmssd_ms.is_err() || (name, window.start_s) != ("S01_stress", 120.0));
        }
    }
    assert!(compared >= 5, "{compared}");
}
