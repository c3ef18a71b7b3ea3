//! Lists of beats, however they are laid out.

use sosiego_formats::{Kind, Options, Problem, Recording, TimeUnit, Warning};

use crate::{open, open_with, problem};

const COUNT: usize = 400;

fn interval_ms(beat: usize) -> usize {
    [800, 840, 824, 776, 760][beat % 5]
}

fn end_ms(beat: usize) -> usize {
    (0..=beat).map(interval_ms).sum()
}

#[track_caller]
fn assert_has_them_all(recording: &Recording, within_ms: f64, form: &str) {
    let runs_s = recording.header.beats.as_ref().expect(form).runs_s();
    assert_eq!((runs_s.len(), runs_s[0].len()), (1, COUNT + 1), "{form}");
    for (beat, two) in runs_s[0].windows(2).enumerate() {
        let error_ms = 1e3 * (two[1] - two[0]) - interval_ms(beat) as f64;
        assert!(
            error_ms.abs() <= within_ms,
            "{form}: {beat} is off by {error_ms}"
        );
    }
}

/// A row a second, with the intervals that ended in it.
fn strap(names: &str, row: impl Fn(usize, Vec<String>) -> String) -> String {
    let of_second = |second| {
        let beats = (0..COUNT).filter(|&it| end_ms(it).div_ceil(1000) == second);
        row(
            second,
            beats.map(|it| interval_ms(it).to_string()).collect(),
        ) + "\n"
    };
    format!(
        "{names}\n{}",
        String::from_iter((1..=end_ms(COUNT - 1) / 1000).map(of_second))
    )
}

fn clock(second: usize) -> String {
    format!("2026-03-04 10:{:02}:{:02}", second / 60, second % 60)
}

#[test]
fn several_intervals_to_a_row_all_count() {
    let mut forms = Vec::from_iter([",", ", ", " ", ";", "|", "/", "-", ":"].map(|joint| {
        strap("time,bpm,rr", |second, all| {
            format!("{},75,\"{}\"", clock(second), all.join(joint))
        })
    }));
    forms.extend([
        strap("time,bpm,rr", |second, all| {
            format!("{second},75,{}", all.join(","))
        }),
        strap("time,bpm,rr", |second, all| {
            format!("{second},75,{}", all.join(";"))
        }),
        strap("time,rr,bpm", |second, all| {
            format!("{second},\"[{}]\",75", all.join(", "))
        }),
        strap("time;RR1;RR2;HR", |second, all| {
            format!("{second};{};{};75", all[0], all.get(1).map_or("0", |it| it))
        }),
        strap("RR", |_, all| all.join(",")),
        strap("", |_, all| all.join(" ")),
    ]);
    for text in forms {
        let recording = open_with(&text, &Options::default()).expect(&text[..80]);
        assert_has_them_all(&recording, 1e-6, &text[..80]);
        let is_fine = |it: &Warning| matches!(it, Warning::ReadAsIntervals { .. });
        assert!(
            recording.header.warnings.iter().all(is_fine),
            "{recording:?}"
        );
    }
}

#[test]
fn intervals_come_on_one_line_and_in_ticks() {
    let all =
        |cell: &dyn Fn(usize) -> String, joint| Vec::from_iter((0..COUNT).map(cell)).join(joint);
    for joint in [",", " ", "; ", "\t"] {
        assert_has_them_all(
            &open(all(&|it| interval_ms(it).to_string(), joint)),
            1e-6,
            joint,
        );
    }
    let ticks = |beat, per_s: f64| (interval_ms(beat) as f64 * per_s / 1e3).round();
    let timed = |per_s| {
        all(
            &|it| format!("{},{}", end_ms(it) as f64 / 1e3, ticks(it, per_s)),
            "\n",
        )
    };
    for (text, within_ms) in [
        (
            format!(
                "RR (1/1024 s)\n{}",
                all(&|it| ticks(it, 1024.0).to_string(), "\n")
            ),
            0.5,
        ),
        (
            format!(
                "time [s],RR_interval [s/256](/api/datatype/18/)\n{}",
                timed(256.0)
            ),
            2.0,
        ),
        (format!("time,rr\n{}", timed(1024.0)), 0.5),
        (format!("time,rr\n{}", timed(256.0)), 2.0),
    ] {
        assert_has_them_all(&open(&text), within_ms, &text[..40]);
    }
}

#[test]
fn peaks_count_samples_and_need_their_rate() {
    let peaks = |row: &dyn Fn(usize, usize) -> String| {
        let places = [0]
            .into_iter()
            .chain((0..COUNT).map(end_ms))
            .map(|ms| 50 + ms / 4);
        String::from_iter(
            places
                .enumerate()
                .map(|(nth, place)| row(nth, place) + "\n"),
        )
    };
    for text in [
        peaks(&|_, place| place.to_string()),
        format!("ECG_R_Peaks\n{}", peaks(&|_, place| place.to_string())),
        format!(",sample\n{}", peaks(&|nth, place| format!("{nth},{place}"))),
        format!(
            "peak,height\n{}",
            peaks(&|nth, place| format!("{place},1.{}", nth % 7))
        ),
    ] {
        assert_has_them_all(
            &open_with(&text, &Options::with_rate(250.0)).unwrap(),
            1e-6,
            &text[..20],
        );
        assert!(
            matches!(problem(&text), Problem::TimeUnitNeeded { .. }),
            "{}",
            &text[..20]
        );
    }
}

#[test]
fn intervals_keep_the_signals_beside_them() {
    let recording = open(strap("time_s,EDA (uS),IBI", |second, all| {
        format!("{second},2.{second},{}", all.join(" "))
    }));
    assert_eq!(recording.header.beats.unwrap().intervals.len(), COUNT);
    let [skin] = &recording.header.channels[..] else {
        panic!("not one channel")
    };
    assert_eq!((skin.kind, skin.rate_hz), (Kind::Eda, 1.0));
}

#[test]
fn an_interval_that_is_repeated_until_the_next_is_no_list() {
    let held = |row: usize| format!("{},{}\n", row as f64 / 4.0, interval_ms(row * 10 / 32));
    let recording = open(format!(
        "time,rr\n{}",
        String::from_iter((0..COUNT).map(held))
    ));
    assert_eq!(
        (recording.header.beats, recording.header.channels[0].rate_hz),
        (None, 4.0)
    );
}

#[test]
fn intervals_that_disagree_with_their_times_are_warned_of() {
    let warnings = |text: String| open(text).header.warnings;
    let one_a_row = warnings(strap("time,rr", |second, all| {
        format!("{},{}", clock(second), all[0])
    }));
    assert!(
        matches!(one_a_row[..], [Warning::IntervalsFallShort { .. }]),
        "{one_a_row:?}"
    );
    let ticks = |it| format!("{},{}\n", end_ms(it), interval_ms(it) * 1024 / 1000);
    let mislabelled = warnings(format!(
        "time_ms,rr_ms\n{}",
        String::from_iter((0..COUNT).map(ticks))
    ));
    assert!(
        matches!(
            mislabelled[..],
            [Warning::IntervalsRunOver { in_ticks: true, .. }]
        ),
        "{mislabelled:?}"
    );
    assert_eq!(
        warnings("RR (s)\n800\n810\n790\n0\n805\npause\n795\n800\n".into()),
        [
            Warning::RowsSkipped { count: 1, line: 7 },
            Warning::IntervalsLeftOut { count: 1, line: 5 },
            Warning::ReadAsIntervals { unit: TimeUnit::Ms },
        ]
    );
}
