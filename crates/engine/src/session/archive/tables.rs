//! The raw tables of an archive: events, answers and the survey.

use std::io::Write;

use formats::{Cell, Event, Header, archive::Writer};
use serde_json::{Map, Value, json};

use super::answers::{Extras, FORM_COLUMNS, form_rows};
use crate::session::protocol::{Answer, Onset, PhaseRun, Rated, Session};

/// Each column's name and meaning.
type Columns<'a> = [(&'a str, &'static str)];

const EVENTS: &Columns = &[
    ("onset", "When it really began, on the sample clock"),
    ("duration", "Its length; zero for an instant"),
    (
        "trial_type",
        "A phase's name or else its state, a trial's condition, a picture or question, a marker's or note's text, or gap",
    ),
    ("kind", "phase, trial, item, marker or gap"),
    ("stimulus", "What a phase or a trial showed"),
    ("planned_s", "When it was meant to begin"),
    ("shown_s", "When its first frame reached the screen"),
    (
        "heard_s",
        "The browser's estimate of when its first sound left the audio device",
    ),
    (
        "flags",
        "Reasons for doubt: early, late, hidden, stopped, sound_failed, media_failed, trigger_failed; estimated for a gap timed by the computer",
    ),
];
const ANSWERS: &Columns = &[
    ("onset_s", "When the question reached the screen"),
    ("stimulus", "The task"),
    ("question", "What was asked"),
    ("expected", "The right answer"),
    ("given", "The participant's answer"),
    ("correct", "1 if the right answer came in time"),
    ("reaction_ms", "From the frame shown to the key or touch"),
    ("limit_ms", "The time allowed"),
];
const SURVEY: &Columns = &[
    ("phase", "The phase's place in the session, from 1"),
    ("state", "The state that it aimed at"),
    ("stimulus", "What it showed"),
    ("emotions", "What the participant felt, separated by spaces"),
    ("other", "Their own word"),
    ("stress", "Their rating, from 0 (none) to 10 (extreme)"),
    ("name", "The phase's name, or else its state"),
];

pub(super) fn write(
    archive: &mut Writer<impl Write>,
    header: &Header,
    session: Option<&Session>,
    subject: &str,
    stem: &str,
) -> Result<(), formats::Error> {
    let mut table = |name: String, task: Option<&str>, columns: &Columns, rows: Vec<Vec<Cell>>| {
        if rows.is_empty() {
            return Ok(());
        }
        let mut about: Map<String, Value> = columns
            .iter()
            .map(|(name, meaning)| ((*name).to_owned(), json!({ "Description": meaning })))
            .collect();
        about.extend(task.map(|task| ("TaskName".to_owned(), json!(task))));
        archive.json(&format!("{name}.json"), &about)?;
        let names = columns.iter().map(|(name, _)| Cell::from(*name)).collect();
        archive.table(&format!("{name}.tsv"), std::iter::once(names).chain(rows))
    };
    let extras = Extras::of(session, &Vec::from_iter(EVENTS.iter().map(|it| it.0)));
    let further = extras
        .columns
        .iter()
        .map(|(name, meaning)| (name.as_str(), *meaning));
    let columns = Vec::from_iter(EVENTS.iter().copied().chain(further));
    table(
        format!("{stem}_events"),
        None,
        &columns,
        events(header, session, &extras),
    )?;
    let Some(session) = session else {
        return Ok(());
    };
    let answers = session.phases.iter().flat_map(|run| {
        run.answers
            .iter()
            .map(move |answer| answer_row(run, answer))
    });
    table(
        format!("{stem}_beh"),
        Some("stimulation"),
        ANSWERS,
        answers.collect(),
    )?;
    let ratings = session.phases.iter().enumerate().filter_map(survey_row);
    table(
        format!("{subject}/beh/{subject}_task-survey_beh"),
        Some("survey"),
        SURVEY,
        ratings.collect(),
    )?;
    table(
        format!("{subject}/beh/{subject}_task-questionnaires_beh"),
        Some("questionnaires"),
        FORM_COLUMNS,
        form_rows(session),
    )?;
    archive.file(
        "sourcedata/protocol.json",
        session.protocol.to_json().as_bytes(),
    )
}

fn events(header: &Header, session: Option<&Session>, extras: &Extras) -> Vec<Vec<Cell>> {
    let mut rows: Vec<(f64, Vec<Cell>)> = Vec::new();
    let mut add = |event: &Event, kind: &str, details: Vec<Cell>| {
        let mut row = vec![
            Cell::rounded(event.onset_s, 6),
            Cell::rounded(event.duration_s, 6),
            event.label.as_str().into(),
            kind.into(),
        ];
        row.extend(details);
        row.resize(EVENTS.len() + extras.columns.len(), Cell::Empty);
        rows.push((event.onset_s, row));
    };
    let phases = session.map(Session::events).unwrap_or_default();
    for (phase, run) in phases
        .iter()
        .zip(session.iter().flat_map(|session| &session.phases))
    {
        let ratings = Vec::from_iter(run.ratings.iter().map(Rated::column));
        add(
            phase,
            "phase",
            [
                timing(run, &run.onset),
                extras.of_onset(&run.onset, &ratings),
            ]
            .concat(),
        );
        for (place, trial) in run.trials.iter().enumerate() {
            let mut details = timing(run, &trial.onset);
            details[0] = trial.row.label().into();
            details.extend(extras.of_trial(&phase.label, place, trial));
            add(&trial.event(), "trial", details);
        }
        let ends_s = run
            .items
            .iter()
            .skip(1)
            .map(|next| next.onset.real_s())
            .chain([run.span_s().end]);
        for (item, end_s) in run.items.iter().zip(ends_s) {
            let onset_s = item.onset.real_s();
            add(
                &Event {
                    onset_s,
                    duration_s: (end_s - onset_s).max(0.0),
                    label: item.label.clone(),
                },
                "item",
                [timing(run, &item.onset), extras.of_onset(&item.onset, &[])].concat(),
            );
        }
    }
    let own = session.map(Session::all_events).unwrap_or_default();
    for event in header.events.iter().filter(|event| !own.contains(event)) {
        add(event, "marker", Vec::new());
    }
    for gap in &header.gaps {
        let mut details = vec![Cell::Empty; 4];
        details.push(gap.estimated.then_some("estimated").into());
        add(
            &Event {
                onset_s: gap.onset_s,
                duration_s: gap.duration_s,
                label: "gap".to_owned(),
            },
            "gap",
            details,
        );
    }
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.into_iter().map(|(_, row)| row).collect()
}

fn timing(run: &PhaseRun, onset: &Onset) -> Vec<Cell> {
    let flags: Vec<&str> = onset.flags.iter().map(|flag| flag.label()).collect();
    let times = [Some(onset.planned_s), onset.shown_s, onset.heard_s]
        .map(|time_s| Cell::rounded(time_s, 6));
    std::iter::once(run.phase.stimulus.label().into())
        .chain(times)
        .chain([flags.join(" ").into()])
        .collect()
}

fn answer_row(run: &PhaseRun, answer: &Answer) -> Vec<Cell> {
    // A negative answer is a number, and must not be guarded as a formula.
    let value = |text: &str| {
        text.parse::<i32>()
            .map_or_else(|_| text.into(), |number| f64::from(number).into())
    };
    vec![
        Cell::rounded(answer.onset_s, 6),
        run.phase.stimulus.label().into(),
        answer.question.as_str().into(),
        value(&answer.expected),
        answer.given.as_deref().map_or(Cell::Empty, value),
        usize::from(answer.correct()).into(),
        Cell::rounded(answer.reaction_ms, 1),
        Cell::rounded(answer.limit_ms, 1),
    ]
}

fn survey_row((index, run): (usize, &PhaseRun)) -> Option<Vec<Cell>> {
    let rating = run.rating.as_ref()?;
    let emotions: Vec<&str> = rating
        .emotions
        .iter()
        .map(|emotion| emotion.label())
        .collect();
    Some(vec![
        (index + 1).into(),
        run.phase.state.label().into(),
        run.phase.stimulus.label().into(),
        emotions.join(" ").into(),
        rating.other.as_str().into(),
        rating.stress.map(f64::from).into(),
        run.phase.label().into(),
    ])
}
