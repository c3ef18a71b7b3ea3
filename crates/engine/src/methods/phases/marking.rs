//! Phases from markers, and a log's markers on the recording's clock.

use formats::Event;

use super::{
    DesignError, Measuring, Remark, distinct,
    log::{self, Mark},
    pattern::fits,
};
use crate::{
    analysis::Analysis,
    core::{Phase, Span, Stimuli},
};

/// More phases or trials than this come from a log of something else, such as beats.
pub(super) const MOST: usize = 1000;

enum End<'a> {
    /// The marker's own, or else the next marker.
    Own,
    Marker(&'a str),
    After(f64),
}

/// `NAME=FROM..TO` or `NAME=FROM+SECONDS`. The name and the end may be left out.
pub(super) struct Rule<'a> {
    name: Option<&'a str>,
    from: &'a str,
    end: End<'a>,
}

impl<'a> Rule<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self, DesignError> {
        // A log's own ` = ` has spaces around it.
        let named = text
            .split_once('=')
            .filter(|(name, rest)| !(name.ends_with(' ') && rest.starts_with(' ')));
        let (name, rest) = named.map_or((None, text), |(name, rest)| (Some(name.trim()), rest));
        let timed = rest
            .rsplit_once('+')
            .and_then(|(from, seconds)| Some((from, log::number(seconds)?)));
        let (from, end) = match (rest.split_once(".."), timed) {
            (Some((from, to)), _) => (from, End::Marker(to)),
            (None, Some((from, seconds))) => (from, End::After(seconds)),
            (None, None) => (rest, End::Own),
        };
        let has_end = match end {
            End::Own => true,
            End::Marker(to) => !to.trim().is_empty(),
            End::After(seconds) => seconds > 0.0,
        };
        match has_end && name != Some("") && !from.trim().is_empty() {
            true => Ok(Self { name, from, end }),
            false => Err(DesignError::Rule(text.into())),
        }
    }
}

pub(super) fn no_marker(wanted: &str, marks: &[Mark]) -> Remark {
    const MOST_NAMED: usize = 12;
    let mut present = distinct(marks.iter().map(|it| &it.event.label));
    if present.len() > MOST_NAMED {
        present.splice(MOST_NAMED.., ["…".into()]);
    }
    Remark::NoMarker {
        wanted: wanted.trim().into(),
        present,
    }
}

/// The phases that the rules find, in order. A rule that finds none is remarked on.
pub(super) fn phases(
    rules: &[String],
    marks: &[Mark],
    duration_s: f64,
    remarks: &mut Vec<Remark>,
) -> Result<Vec<Phase>, Remark> {
    let (every, mut phases, mut lacking) = (["*".to_owned()], Vec::new(), Vec::new());
    for rule in if rules.is_empty() { &every } else { rules }
        .iter()
        .flat_map(|it| Rule::parse(it))
    {
        let starts =
            Vec::from_iter((0..marks.len()).filter(|&it| fits(rule.from, &marks[it].event.label)));
        if starts.is_empty() {
            lacking.push(no_marker(rule.from, marks));
        } else if starts.len() > MOST {
            return Err(Remark::TooManyMarkers { most: MOST });
        }
        let mut free_s = f64::NEG_INFINITY;
        for event in starts.into_iter().map(|it| &marks[it].event) {
            let mut later = marks
                .iter()
                .map(|it| &it.event)
                .filter(|it| it.onset_s > event.onset_s);
            let end_s = match rule.end {
                End::After(seconds) => event.onset_s + seconds,
                End::Own if event.duration_s > 0.0 => event.onset_s + event.duration_s,
                End::Own => later.next().map_or(duration_s, |it| it.onset_s),
                // One marker may both start and end a phase, and a start may be sent twice.
                End::Marker(to)
                    if event.onset_s < free_s || event.onset_s == free_s && to == rule.from =>
                {
                    continue;
                }
                End::Marker(to) => match later.find(|it| fits(to, &it.label)) {
                    Some(end) => end.onset_s,
                    None if to.trim() == "end" => duration_s,
                    None => {
                        lacking.push(no_marker(to, marks));
                        continue;
                    }
                },
            };
            free_s = end_s;
            phases.push(Phase::new(
                rule.name.unwrap_or(&event.label),
                Span::new(event.onset_s, end_s),
            ));
        }
    }
    lacking.dedup();
    if phases.is_empty() {
        return Err(lacking
            .into_iter()
            .next()
            .unwrap_or_else(|| no_marker("*", marks)));
    }
    remarks.extend(lacking);
    phases.sort_by(|a, b| a.span.start_s.total_cmp(&b.span.start_s));
    Ok(phases)
}

/// The markers of a recording: those of its log if the study has logs, and else its own.
pub(super) fn marks(
    measuring: &Measuring,
    analysis: &Analysis,
    name: &str,
    log: Option<&[u8]>,
    remarks: &mut Vec<Remark>,
) -> Result<Vec<Mark>, Remark> {
    let mut events = analysis.header().events.clone();
    if matches!(analysis.settings().stimuli, Stimuli::Channel(_)) {
        let instant = |(onset_s, label): &(f64, String)| Event {
            onset_s: *onset_s,
            duration_s: 0.0,
            label: label.clone(),
        };
        events = analysis
            .chosen_stimuli()
            .into_iter()
            .flatten()
            .map(instant)
            .collect();
    }
    let own = Vec::from_iter(events.into_iter().map(Mark::from));
    if measuring.log.is_empty() {
        return Ok(own);
    }
    let logged = log
        .map(|bytes| log::read(name, bytes))
        .filter(|it| !it.is_empty());
    let mut logged = logged.ok_or_else(|| Remark::NoLog { name: name.into() })?;
    let untimed = logged.split_off(logged.partition_point(|it| it.event.onset_s.is_finite()));
    remarks.extend(untimed.first().map(|it| Remark::Untimed {
        count: untimed.len(),
        first: it.event.label.clone(),
    }));
    let Some([in_log, in_recording]) = &measuring.sync else {
        remarks.push(Remark::Unsynchronised);
        return Ok(logged);
    };
    let first_s = |wanted: &str, marks: &[Mark]| {
        let first = marks.iter().find(|it| fits(wanted, &it.event.label));
        first
            .map(|it| it.event.onset_s)
            .ok_or_else(|| no_marker(wanted, marks))
    };
    // The log may itself tell when the recorder was started.
    let at_s = first_s(in_recording, &own)
        .or_else(|lack| (in_recording.trim() == "start").then_some(0.0).ok_or(lack))?;
    let shift_s = at_s - first_s(in_log, &logged)?;
    logged.iter_mut().for_each(|it| it.event.onset_s += shift_s);
    Ok(logged)
}
