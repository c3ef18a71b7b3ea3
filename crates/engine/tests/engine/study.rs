//! The study, on recordings whose heart rate is known by construction.

use formats::{Channel, Recording};
use learn::Split;
use sosiego_engine::{
    core::Settings,
    methods::study::{Checks, Contrast, Figures, Labels, Note, Person, Study, StudyError},
    models::{Model, Slot, Training},
    session::protocol::{Emotion, Phase, PhaseRun, Protocol, Rating, Session, State, Stimulus},
};

const HEADER: &str = "recording,subject,start_s,end_s,label\n";
const PHASE_S: usize = 240;

/// Three phases of four minutes. The name gives the heart rate in each, as in `60-75-58`.
fn recording(name: &str) -> Recording {
    let rates = name.split('-').map(|rate| rate.parse::<f64>().unwrap());
    // A rate that never moves would be taken for a stuck sensor.
    let phase = |rate| (0..PHASE_S).map(move |second| rate + [-1.0, 0.0, 1.0, 0.0][second % 4]);
    Recording::from_samples(
        vec![Channel::new("HR", "bpm", 1.0)],
        vec![rates.flat_map(phase).collect()],
    )
}

fn read(table: &str) -> Result<Labels, StudyError> {
    Labels::default().with_table("labels.csv", table.as_bytes())
}

fn study(rows: &str) -> Study {
    let labels = read(&format!("{HEADER}{rows}")).unwrap();
    let mut open = |name: &str| Ok::<_, StudyError>((recording(name), Settings::default()));
    let people = (labels.subjects().unwrap().into_iter())
        .map(|subject| Person::measure(&labels, subject, &mut open, &mut |_| {}).unwrap());
    Study::new(people.collect(), 60.0).unwrap()
}

/// People who rest at 60, 66, 72… beats a minute, rise by 15 or more under stress, and calm to 2 under.
fn cohort(people: usize) -> Study {
    let rows = (0..people).map(|person| {
        let rest = 60 + 6 * person;
        let who = format!("{rest}-{}-{},p{person}", rest + 15 + person, rest - 2);
        format!("{who},0,240,baseline\n{who},240,480,stress\n{who},480,720,calm\n")
    });
    study(&rows.collect::<String>())
}

fn usual() -> Contrast {
    Contrast::new("baseline", "stress")
}

fn starts(study: &Study) -> Vec<f64> {
    study.people()[0]
        .windows
        .iter()
        .map(|it| it.span.start_s)
        .collect()
}

#[test]
fn the_baseline_takes_half_its_span_up_to_three_minutes_and_is_never_scored() {
    assert_eq!(
        starts(&study("60-60-60,a,20,260,baseline\n")),
        [140.0, 200.0]
    );
    assert_eq!(
        starts(&study("60-60-60,a,0,420,baseline\n")),
        [180.0, 240.0, 300.0, 360.0]
    );
    let unordered = study("60-60-60,a,600,720,baseline\n60-60-60,a,0,120,baseline\n");
    assert_eq!(starts(&unordered), [60.0, 600.0, 660.0]);
}

#[test]
fn one_baseline_serves_all_of_a_persons_recordings() {
    let study =
        study("90-90-90,A,0,60,stress\n60-60-60,a,0,120,baseline\n75-75-75,a,0,60,baseline\n");
    let [person] = study.people() else {
        panic!("one person, however the code is spelt")
    };
    assert_eq!(person.windows.len(), 3);
    for (window, rate) in person.windows.iter().zip([60.0_f64, 75.0, 90.0]) {
        let change = window.features.get("heart_rate_change").unwrap();
        assert!(
            (change - (rate / 60.0).ln()).abs() < 0.002,
            "{change} at {rate}"
        );
    }
}

#[test]
fn a_phase_that_began_a_moment_late_keeps_its_last_window() {
    assert_eq!(
        starts(&study("60-60-60,a,240.5,420,stress\n")),
        [240.5, 300.5, 360.5]
    );
}

#[test]
fn what_gives_no_window_is_noted() {
    let study = study("60-60-60,a,0,30,calm\n60-60-60,a,600,900,stress\n");
    assert_eq!(starts(&study), [600.0, 660.0]);
    assert!(matches!(
        study.people()[0].notes[..],
        [
            Note::NoBaselineSpan { .. },
            Note::ShortSpan { .. },
            Note::PastTheEnd { .. }
        ]
    ));
}

#[test]
fn a_table_reads_the_same_however_it_is_written() {
    let clean = read(&format!(
        "{HEADER}año.edf,p1,0.5,120,baseline\naño.edf,p1,120,1192.8,stress\n"
    ))
    .unwrap();
    let spanish = "Estudio de marzo\r\n\r\nEtiqueta;Sujeto;Archivo;Inicio (s);Fin (s)\r\n\
        Línea base;p1;\"año.edf\";0,5;120\r\n;;;;\r\n ESTRÉS ;P1;año.edf;120;1192,8\r\n";
    let windows_1252: Vec<u8> = spanish.chars().map(|letter| letter as u8).collect();
    let utf_16 = "\u{feff}"
        .encode_utf16()
        .chain(spanish.encode_utf16())
        .flat_map(u16::to_le_bytes);
    for bytes in [spanish.into(), windows_1252, utf_16.collect()] {
        assert_eq!(
            Labels::default().with_table("labels.csv", &bytes).unwrap(),
            clean
        );
    }
}

#[test]
fn a_faulty_table_is_refused_with_its_line() {
    let message = |rows: &str| read(&format!("{HEADER}{rows}")).unwrap_err().to_string();
    assert!(message("a,b,0,60,calm\na,,0,60,calm\n").starts_with("line 3: `subject` is empty"));
    assert!(message("a,b,soon,60,calm\n").starts_with("line 2: `start_s` is \"soon\""));
    assert!(message("a,b,0,\"1,200\",calm\n").starts_with("line 2: `end_s` is \"1,200\""));
    assert!(message("a,b,60,0,calm\n").starts_with("line 2: the span must end after"));
    let column = "subject".into();
    assert_eq!(
        read("recording,start_s,end_s,label\n"),
        Err(StudyError::MissingColumn { column })
    );
    assert_eq!(read(HEADER).unwrap().subjects(), Err(StudyError::NoLabels));
}

#[test]
fn the_person_is_the_unit_of_a_comparison() {
    let comparisons = cohort(6).compare().unwrap();
    let pairs: Vec<_> = comparisons.iter().map(|it| it.states.join(" ")).collect();
    assert_eq!(pairs, ["baseline stress", "baseline calm", "stress calm"]);
    let mut features = comparisons[0].features.iter();
    let rate = features.find(|it| it.feature == "heart_rate_bpm").unwrap();
    assert_eq!((rate.people(), rate.pairs()), ([6, 6], 6));
    assert!((rate.means[0].value - 75.0).abs() < 0.05 && (rate.means[1].value - 92.5).abs() < 0.05);
    // All six rise: two of the 2⁶ choices of signs are as extreme, however many windows there are.
    assert_eq!(rate.wilcoxon.unwrap().p, 2.0 / 64.0);
    assert!(rate.wilcoxon_q.unwrap() >= 2.0 / 64.0 && rate.hedges_g.unwrap() > 0.0);
}

#[test]
fn the_change_from_rest_holds_on_new_people() {
    let study = cohort(8);
    let mut checks = Checks::default();
    (checks.mixed, checks.shuffles) = (vec![Split::KFold(5)], 39);
    let candidate = study.live(Slot::Calibrated, &usual());
    let outcome = study.assess(&candidate, &checks, &mut |_| {}).unwrap();
    assert_eq!(outcome.scores.balanced_accuracy.unwrap().value, 1.0);
    assert_eq!(
        (outcome.scores.groups, outcome.windows, outcome.answered),
        (8, 8 * 6, 1.0)
    );
    assert_eq!(outcome.gap(&outcome.mixed[0].1), Some(0.0));
    assert!(outcome.permutation.as_ref().unwrap().p <= 0.1);
    assert_eq!(
        study.assess(&candidate, &checks, &mut |_| {}).unwrap(),
        outcome
    );

    let model = study
        .train(&candidate, Some(&outcome), Training::default(), 0)
        .unwrap();
    let model = Model::from_json(model.to_json()).unwrap();
    assert_eq!((model.training().groups, model.training().windows), (8, 48));
    let tested = cohort(3).test("saved", &model, None, &usual(), 0).unwrap();
    assert_eq!(tested.scores.accuracy.unwrap().value, 1.0);
}

#[test]
fn minutes_are_taken_apart_but_the_baseline_stays_pooled() {
    let study = cohort(3);
    let contrasts = study.contrasts().unwrap();
    assert_eq!(contrasts, [usual(), Contrast::new("calm", "stress")]);
    for (contrast, windows_a_person) in contrasts.iter().zip([2 + 1, 1 + 1]) {
        let minutes = study.parts(std::slice::from_ref(contrast), true);
        assert_eq!(minutes.len(), 4);
        let outcome = study.assess(
            &study.reference(&minutes[2]),
            &Checks::default(),
            &mut |_| {},
        );
        assert_eq!(outcome.unwrap().windows, 3 * windows_a_person);
    }
}

#[test]
fn what_cannot_be_scored_is_explained() {
    let refusal = |study: Study, slot, contrast| {
        study
            .assess(
                &study.live(slot, &contrast),
                &Checks::default(),
                &mut |_| {},
            )
            .unwrap_err()
    };
    let gauge = Slot::Calibrated;
    assert!(matches!(
        refusal(cohort(1), gauge, usual()),
        StudyError::TooFewPeople { .. }
    ));
    assert!(matches!(
        refusal(cohort(3), Slot::Model1, usual()),
        StudyError::NoSignal { .. }
    ));
    let fear = Contrast::new("baseline", "fear");
    assert!(matches!(
        refusal(cohort(3), gauge, fear),
        StudyError::MissingState { .. }
    ));
    let resting = study("60-60-60,a,0,400,baseline\n");
    assert!(matches!(
        resting.compare(),
        Err(StudyError::OneState { .. })
    ));
    assert!(matches!(
        refusal(resting, gauge, usual()),
        StudyError::OneState { .. }
    ));
}

#[test]
fn phases_give_labels_and_each_person_answers_the_survey_once() {
    let mut recordings = Vec::new();
    for (file, code, stress) in [("1.zip", "a", 8), ("2.zip", "A", 6), ("3.zip", "b", 3)] {
        let mut run = PhaseRun::new(Phase::new(State::Stress, 180.0, Stimulus::Traffic), 200.0);
        let mut rating = Rating::default();
        (rating.emotions, rating.stress) = (vec![Emotion::Anxiety], Some(stress));
        run.rating = Some(rating);
        let mut session = Session::new(code, Protocol::standard(), 1);
        session.phases.push(run);
        recordings.push((file.into(), recording("60").header, Some(session)));
    }
    let labels = Labels::from_recordings(recordings);
    assert_eq!(labels.subjects().unwrap(), ["a", "b"]);
    assert_eq!(
        (labels.spans()[0].span.end_s, &*labels.spans()[0].state),
        (380.0, "stress")
    );
    let [tally] = &labels.survey()[..] else {
        panic!("one stimulus")
    };
    assert_eq!(
        (tally.people, tally.emotions[0]),
        (2, (Emotion::Anxiety, 2))
    );
    assert_eq!(tally.stress.unwrap().value, (7.0 + 3.0) / 2.0);
}

#[test]
fn a_states_name_stays_text_in_a_figure() {
    let comparisons = study("60-60-60,a,0,60,<b>&\n60-60-60,a,60,120,calm\n")
        .compare()
        .unwrap();
    let svg = Figures::default().feature(&comparisons[0].states, &comparisons[0].features[0]);
    assert!(svg.contains("&lt;b&gt;&amp;") && !svg.contains("<b>") && !svg.contains("NaN"));
}

#[test]
fn the_reference_state_gives_the_baseline_and_reads_as_zero() {
    let rows = "60-80-60,A,0,240,sitting\n60-80-60,A,240,480,arithmetic\n";
    let labels = read(&format!("{HEADER}{rows}")).unwrap();
    assert_eq!(labels.reference(), None);
    let unknown = labels.clone().with_reference("rest");
    assert!(matches!(unknown, Err(StudyError::MissingState { .. })));

    let labels = labels.with_reference("Sitting").unwrap();
    let open = |name: &str| Ok::<_, StudyError>((recording(name), Settings::default()));
    let person = Person::measure(&labels, "A", open, &mut |_| {}).unwrap();
    let last = person.windows.last().unwrap();
    assert!(last.features.get("heart_rate_change").unwrap() > 0.0);
    let study = Study::of(&labels, vec![person], 60.0).unwrap();
    assert_eq!(
        study.contrasts().unwrap(),
        [Contrast::new("sitting", "arithmetic")]
    );
}
