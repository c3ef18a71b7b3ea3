//! A recording's phases and tables.

use formats::{Channel, Event, Recording};
use sosiego_engine::{
    core::{Settings, Span},
    session::{Contents, Results, protocol::Session},
};

use crate::{analysed, protocol::files::SESSION};

/// A heart-rate channel that holds each rate until its time.
fn heart(until: &[(f64, f64)]) -> Recording {
    let at = |nth: u32| {
        until
            .iter()
            .find(|it| f64::from(nth) / 4.0 < it.0)
            .map(|it| it.1)
    };
    let samples = (0..).map_while(at).collect();
    Recording::from_samples(vec![Channel::new("HR", "bpm", 4.0)], vec![samples])
}

#[test]
fn a_sessions_phase_has_the_means_of_windows_that_start_with_it() {
    let mut session: Session = serde_json::from_str(SESSION).unwrap();
    session.phases[1].end_s = Some(250.0);
    // The phases span 10.25 to 130 s and 130 to 250 s.
    let mut recording = heart(&[(10.25, 100.0), (130.0, 60.0), (250.0, 80.0), (300.0, 100.0)]);
    recording.header.events = session.events();
    let analysis = analysed(&recording, Settings::default());
    let phases = Results::new(&analysis, Some(&session)).phases();
    for (phase, bpm) in phases.iter().zip([60.0, 80.0]) {
        assert_eq!(phase.means.windows, 2);
        assert!(
            (phase.means.heart_rate_bpm.unwrap() - bpm).abs() < 0.2,
            "{phase:?}"
        );
        assert_eq!(phase.means.rmssd_ms, None);
    }
    let task = Vec::from_iter(
        phases
            .iter()
            .map(|it| (it.means.accuracy, it.means.reaction_ms)),
    );
    assert_eq!(task, [(None, None), (Some(0.5), Some(700.0))]);
}

#[test]
fn phases_that_miss_the_grid_of_minutes_have_their_windows_in_every_table() {
    let mut recording = heart(&[(245.0, 70.0)]);
    let phase = |onset_s| Event {
        onset_s,
        duration_s: 80.0,
        label: "phase".into(),
    };
    recording.header.events = [3.0, 83.0, 163.0].map(phase).into();
    let analysis = analysed(&recording, Settings::default());
    let starts_s = [3.0, 83.0, 163.0];
    assert_eq!(
        analysis.spans(),
        starts_s.map(|it| Span::new(it, it + 60.0))
    );
    let results = Results::new(&analysis, None);
    let column = |contents, name: &str| {
        let table = results.table(contents);
        let index = table.columns.iter().position(|it| it == name).unwrap();
        Vec::from_iter(table.rows.into_iter().map(|row| row[index].clone()))
    };
    assert_eq!(
        column(Contents::Windows, "start_s"),
        starts_s.map(Into::into)
    );
    assert_eq!(
        column(Contents::Summary, "windows"),
        [3.0, 1.0, 1.0, 1.0].map(Into::into)
    );
}

#[test]
fn no_demo_of_the_board_is_called_clipped() {
    for demo in sosiego_engine::demo::DEMOS {
        let recording = demo.recording();
        let analysis =
            sosiego_engine::analysis::Analysis::new(&recording, Default::default(), &mut |_| {});
        let is_clipped = |it: sosiego_engine::analysis::Analysis| {
            it.heart_quality()
                .contains(&physio::quality::Quality::Clipped)
        };
        assert!(!analysis.is_ok_and(is_clipped), "{}", demo.id);
    }
}
