//! A row for each stimulus: what the heart and the skin did after it, and what the person answered.

use formats::Cell;
use physio::intervals::Interval;

use super::{
    Measuring, Remark,
    log::{Mark, number},
    marking::{MOST, no_marker},
    measure::own_column,
    pattern::fits,
};
use crate::{
    analysis::{Analysis, Report, mean},
    core::{HeartSource, Named, Phase, Span, Stimuli},
    methods::study::label_table::plain,
    session::protocol::{Session, SessionTrial},
};

pub(super) const BIN_S: f64 = 0.5;
const BEFORE_S: f64 = 1.0;
/// No interval is longer.
const MARGIN_S: f64 = 4.0;

pub(super) fn bin_column(bin: usize) -> String {
    format!("hr_change_{}ms_bpm", (1000.0 * BIN_S) as usize * (bin + 1))
}

/// A log's row as a trial. Its columns are known by PsychoPy's and BIDS's names.
fn of_mark(Mark { event, columns }: &Mark) -> SessionTrial {
    let mut columns = columns.clone();
    let mut take = |is_it: &dyn Fn(&str) -> bool| {
        let place = columns.iter().position(|it| is_it(&plain(&it.0)))?;
        Some(columns.remove(place).1)
    };
    let condition = take(&|it| ["condition", "condicion"].contains(&it))
        .or_else(|| take(&|it| it == "trial type"));
    let rating = take(&|it| {
        it == "rating"
            || it.ends_with(" response") && (it.contains("rating") || it.contains("slider"))
    });
    let in_ms = take(&|it| ["reaction ms", "rt ms"].contains(&it)).and_then(|it| number(&it));
    let is_key_time = |it: &str| {
        it == "response time"
            || it == "rt"
            || it.ends_with(" rt") && !it.contains("slider") && !it.contains("rating")
    };
    let in_s = take(&is_key_time).and_then(|it| number(&it));
    let correct = take(&|it| it == "correct" || it.ends_with(" corr")).and_then(|it| number(&it));
    let rating = rating.map(|it| {
        (
            "rating".to_owned(),
            number(&it).map_or_else(|| it.into(), Cell::from),
        )
    });
    SessionTrial {
        onset_s: event.onset_s,
        stimulus: event.label.clone(),
        condition: condition.unwrap_or_else(|| event.label.clone()),
        reaction_ms: in_ms.or(in_s.map(|it| 1000.0 * it)),
        correct: correct.map(|it| it != 0.0),
        columns: rating
            .into_iter()
            .chain(columns.iter().map(own_column))
            .collect(),
    }
}

fn chosen(
    measuring: &Measuring,
    session: Option<&Session>,
    marks: &[Mark],
    remarks: &mut Vec<Remark>,
) -> Vec<SessionTrial> {
    let (wanted, is_named) = (measuring.trials.as_str(), !measuring.trials.is_empty());
    let own = session
        .filter(|_| measuring.log.is_empty())
        .map(Session::trials)
        .filter(|it| !it.is_empty());
    let mut trials = own.unwrap_or_else(|| {
        // A marker that lasts as long as a phase is none of the stimuli, unless the user says so.
        let brief = marks
            .iter()
            .filter(|it| is_named || it.event.duration_s < *Measuring::TRIALS_S.end() / 3.0);
        brief.map(of_mark).collect()
    });
    trials.retain(|it| {
        !is_named
            || wanted
                .split(',')
                .any(|wanted| fits(wanted, &it.stimulus) || fits(wanted, &it.condition))
    });
    trials.dedup_by(|later, first| later.onset_s - first.onset_s <= Stimuli::FLICKER_S);
    if trials.len() > MOST {
        // Beat annotations are as many, and nobody who has not asked for trials needs to hear of it.
        remarks.extend(
            (is_named || !measuring.log.is_empty())
                .then_some(Remark::TooManyMarkers { most: MOST }),
        );
        trials.clear();
    } else if trials.is_empty() && is_named {
        remarks.push(no_marker(wanted, marks));
    }
    trials
}

/// Beats a minute, with each interval weighed by the part of it that lies in the span (Graham FK,
/// Psychophysiology 15:492-495, 1978); `None` unless intervals cover all of it.
fn rate_bpm(intervals: &[Interval], from_s: f64, length_s: f64) -> Option<f64> {
    let inside_s = |it: &Interval| {
        (it.end_s.min(from_s + length_s) - (it.end_s - it.ms / 1000.0).max(from_s)).max(0.0)
    };
    let is_covered = intervals.iter().map(inside_s).sum::<f64>() > length_s - 1e-6;
    is_covered.then(|| {
        intervals
            .iter()
            .map(|it| 60_000.0 / it.ms * inside_s(it))
            .sum::<f64>()
            / length_s
    })
}

fn of_heart(analysis: &Analysis, onset_s: f64, trial_s: f64) -> Named {
    let around = Span::new(onset_s - BEFORE_S - MARGIN_S, onset_s + trial_s + MARGIN_S);
    let intervals = analysis
        .review()
        .intervals(&analysis.settings().for_hrv(Some(around)));
    let before = rate_bpm(&intervals, onset_s - BEFORE_S, BEFORE_S);
    let change =
        |bin: usize| Some(rate_bpm(&intervals, onset_s + bin as f64 * BIN_S, BIN_S)? - before?);
    let changes = Vec::from_iter((0..(trial_s / BIN_S).ceil() as usize).map(change));
    let whole: Option<Vec<f64>> = changes.iter().copied().collect();
    Named::default()
        .with("hr_before_bpm", Cell::rounded(before, 4))
        .with(
            "hr_change_mean_bpm",
            Cell::rounded(whole.and_then(|it| mean(it.into_iter())), 4),
        )
        .and(
            (changes.into_iter().enumerate())
                .map(|(bin, it)| (bin_column(bin), Cell::rounded(it, 4))),
        )
}

pub(super) fn rows(
    measuring: &Measuring,
    analysis: &Analysis,
    session: Option<&Session>,
    marks: &[Mark],
    phases: &[Phase],
    remarks: &mut Vec<Remark>,
) -> Vec<Named> {
    let mut trials = chosen(measuring, session, marks, remarks);
    // Those that were picked for the skin hold here too, unless the study has its own say.
    if let Some(picked) = analysis
        .chosen_stimuli()
        .filter(|_| measuring.trials.is_empty() && measuring.log.is_empty())
    {
        trials.retain(|trial| {
            picked
                .iter()
                .any(|it| (it.0 - trial.onset_s).abs() <= Stimuli::FLICKER_S)
        });
    }
    let onsets = Vec::from_iter(trials.iter().map(|it| (it.onset_s, String::new())));
    let skin = analysis.skin_source().and_then(|_| analysis.skin());
    let skin = skin
        .map(|it| it.trials(onsets.iter(), analysis.settings().latency))
        .unwrap_or_default();
    let magnitudes = || skin.iter().filter_map(|it| it.magnitude_us);
    let is_nonresponder = magnitudes().reduce(f64::max).map(|most| most == 0.0);
    // A file's own markers may be no stimuli at all, such as presses of a wristband's button.
    let are_stimuli = session.is_some()
        || analysis.chosen_stimuli().is_some()
        || !measuring.log.is_empty()
        || !measuring.trials.is_empty();
    remarks.extend((are_stimuli && is_nonresponder == Some(true)).then_some(Remark::Nonresponder));
    let from = analysis.heart_from();
    let row = |(place, trial): (usize, SessionTrial)| {
        let phase = phases.iter().rfind(|it| {
            (it.span.start_s - Stimuli::FLICKER_S..it.span.end_s).contains(&trial.onset_s)
        });
        let skin = skin.get(place);
        let latency_s = skin
            .and_then(|it| it.response)
            .filter(|it| it.counts())
            .map(|it| it.onset_s - trial.onset_s);
        Named::default()
            .with("trial", place + 1)
            .with("onset_s", Cell::rounded(trial.onset_s, 6))
            .with("phase", phase.map(|it| it.label.as_str()))
            .with("stimulus", trial.stimulus)
            .with("condition", trial.condition)
            .and(of_heart(analysis, trial.onset_s, measuring.trial_s).0)
            .with(
                "skin_magnitude_us",
                Cell::rounded(skin.and_then(|it| it.magnitude_us), 6),
            )
            .with("skin_latency_s", Cell::rounded(latency_s, 3))
            .with("skin_nonresponder", is_nonresponder.map(usize::from))
            .with("reaction_ms", Cell::rounded(trial.reaction_ms, 1))
            .with("correct", trial.correct.map(usize::from))
            .with("heart_from", from.map(HeartSource::name))
            .with(
                "warnings",
                (from == Some(HeartSource::Pulse)).then_some(Report::OF_PULSE),
            )
            .and(trial.columns)
    };
    trials.into_iter().enumerate().map(row).collect()
}
