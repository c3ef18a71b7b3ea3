use sosiego_physio::{
    beats::from_times,
    intervals::{Fix, correct},
};

use crate::made::{errors, noise, rhythm};

#[test]
fn missed_extra_and_ectopic_beats_are_put_right() {
    let truth_s = rhythm(70.0, 200.0);
    let mut given_s = truth_s.clone();
    given_s[200] -= 0.3;
    given_s.insert(150, truth_s[150] - 0.5);
    given_s.drain(100..102);
    given_s.remove(50);
    let corrected = correct(&from_times(&given_s));
    let found_s: Vec<f64> = corrected.beats.iter().map(|beat| beat.time_s).collect();
    assert_eq!(errors(&truth_s, &found_s, 0.04), 0);
    let fixes: Vec<_> = corrected
        .beats
        .iter()
        .enumerate()
        .filter_map(|(n, beat)| Some((n, beat.fix?)))
        .collect();
    assert_eq!(
        fixes,
        [
            (50, Fix::Missed),
            (100, Fix::Missed),
            (101, Fix::Missed),
            (200, Fix::Ectopic)
        ]
    );
    assert_eq!(
        (corrected.count(), corrected.removed_s),
        (5, vec![truth_s[150] - 0.5])
    );
}

#[test]
fn sound_rhythms_are_left_alone() {
    let steady = vec![0.8; 300];
    let alternating = [0.8, 0.86].repeat(150);
    let random = noise(1, 0.04).take(300).map(|x| 0.9 + x).collect();
    for intervals_s in [steady, alternating, random] {
        let mut time_s = 0.0;
        let times_s: Vec<f64> = intervals_s
            .iter()
            .map(|rr| (time_s += rr, time_s).1)
            .collect();
        assert_eq!(correct(&from_times(&times_s)).count(), 0);
    }
}

#[test]
fn nothing_is_filled_in_across_a_gap() {
    let mut beats = from_times(&rhythm(70.0, 100.0));
    beats.remove(50);
    beats[50].after_gap = true;
    let corrected = correct(&beats);
    let intervals = corrected.intervals();
    assert_eq!((corrected.count(), intervals.len()), (0, beats.len() - 2));
    assert!(intervals.iter().all(|interval| interval.ms < 1000.0) && !intervals[49].follows);
}
