//! The tables of one recording.

use std::{
    io::{self, Write},
    ops::Range,
};

use formats::{Cell, Event, Recording};
use serde::{Deserialize, Serialize};

use super::Table;
use crate::{
    models::Models,
    monitor::{self, SHORTEST_WINDOW_S, Settings, SetupError, Span, Window},
    protocol::{Phase, PhaseResult, PhaseRun, Protocol, Session, State, Stimulus},
    review::{Findings, ReportSettings, Review, Sources},
    skin::{Frame, Reader, SkinReview, Stimuli},
    store::Journal,
};

/// A recording with more long events than this has a log, and not phases.
const MOST_PHASES: usize = 100;

/// One of a recording's tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Contents {
    /// A row for the whole recording, and one for each phase.
    Summary,
    /// A row a window, as `analyze` gives them.
    Windows,
    /// A row a beat, after the user's edits and before correction.
    Beats,
    /// A row a breath.
    Breaths,
    /// A row a skin conductance response.
    Responses,
}

impl Contents {
    /// In the order of a workbook's sheets.
    pub const ALL: &[Self] = &[
        Self::Summary,
        Self::Windows,
        Self::Beats,
        Self::Breaths,
        Self::Responses,
    ];

    /// Its name in files.
    pub fn name(self) -> &'static str {
        match self {
            Self::Summary => "summary",
            Self::Windows => "windows",
            Self::Beats => "beats",
            Self::Breaths => "breaths",
            Self::Responses => "responses",
        }
    }
}

/// A stretch that has results of its own.
pub(crate) struct Stretch {
    pub(crate) label: String,
    pub(crate) span_s: Range<f64>,
    pub(crate) means: PhaseResult,
}

/// All that is worked out from one recording.
pub struct Results {
    pub(crate) windows: Vec<Window>,
    pub(crate) review: Review,
    /// The whole recording, and then its phases.
    pub(crate) stretches: Vec<Stretch>,
    pub(crate) baseline: Option<Span>,
    /// The table of skin responses, if there is a skin channel.
    responses: Option<Table>,
    simulated: bool,
    has_features: bool,
}

impl Results {
    /// Analyses `recording`, with its journal's session and edits. `progress` is told the share done.
    pub fn of(
        recording: &Recording,
        journal: Option<&Journal>,
        settings: &Settings,
        models: &Models,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        let mut settings = settings.clone();
        settings.traces = false;
        if let Some(journal) = journal {
            settings.edits = journal.edits.clone();
        }
        let analysis = monitor::analyze(recording, &settings, models, &mut |done| {
            progress(0.6 * done)
        })?;
        let findings = Findings::of(recording, &Sources::from(&settings), |done| {
            progress(0.6 + 0.4 * done)
        })?;
        let mut responses = None;
        // Only of a channel that the windows read too, so that volts never pass for µS.
        if Reader::new(&recording.header.channels, &settings.skin, false)?.is_some()
            && let Some(mut skin) = SkinReview::of(recording, &settings.skin, &mut |_| {})?
        {
            skin.edit(&settings.edits);
            let report = skin.report(&Frame::default(), &Stimuli::Events.onsets(recording)?, None);
            responses = Some(skin.table(Contents::Responses.name(), &report, None));
        }
        Ok(Self {
            stretches: stretches(
                recording,
                journal.and_then(|journal| journal.session.as_deref()),
                &analysis.windows,
            ),
            windows: analysis.windows,
            review: Review::new(findings, settings.edits),
            responses,
            baseline: analysis.baseline.ok().map(|baseline| baseline.span()),
            simulated: recording.header.simulated,
            has_features: settings.features,
        })
    }

    /// The tables that the recording has signals for.
    pub fn contents(&self) -> impl Iterator<Item = Contents> {
        let has = |it: &Contents| *it != Contents::Responses || self.responses.is_some();
        Contents::ALL.iter().copied().filter(has)
    }

    /// One of the tables. That of a simulated recording says so in a last column.
    pub fn table(&self, contents: Contents) -> Table {
        let mut table = match contents {
            Contents::Summary => self.summary(),
            Contents::Windows => Table::new(
                "",
                &Window::header(self.has_features),
                self.windows.iter().map(Window::cells),
            ),
            Contents::Beats => self.beats(),
            Contents::Breaths => self.breaths(),
            Contents::Responses => self.responses.clone().unwrap_or_default(),
        };
        contents.name().clone_into(&mut table.name);
        table.mark_simulated(self.simulated);
        table
    }

    /// Writes the intervals between beats in ms, one a line and uncorrected, which is what Kubios
    /// reads. Where signal was lost, each line starts with its time, so that the gap stays one.
    pub fn rr_list(&self, out: impl Write) -> io::Result<()> {
        let intervals = self.review.intervals(&ReportSettings {
            correct: false,
            ..ReportSettings::default()
        });
        let has_gaps = intervals.iter().skip(1).any(|interval| !interval.follows);
        let mut out = io::BufWriter::new(out);
        for interval in intervals {
            if has_gaps {
                write!(out, "{:.6}\t", interval.end_s)?;
            }
            write!(out, "{:.3}\r\n", interval.ms)?;
        }
        out.flush()
    }

    fn beats(&self) -> Table {
        let beats = self.review.beats();
        let row = |(index, beat): (usize, &physio::beats::Beat)| {
            let before = index.checked_sub(1).filter(|_| !beat.after_gap);
            let rr_ms = before.map(|before| 1000.0 * (beat.time_s - beats[before].time_s));
            let shape = [
                beat.q_s,
                beat.s_s,
                beat.amplitude,
                beat.up_slope,
                beat.down_slope,
            ]
            .map(|value| Cell::rounded(value, 6));
            [Cell::rounded(beat.time_s, 6), Cell::rounded(rr_ms, 3)]
                .into_iter()
                .chain(shape)
                .collect()
        };
        let columns = [
            "time_s",
            "rr_ms",
            "q_s",
            "s_s",
            "amplitude",
            "up_slope",
            "down_slope",
        ];
        Table::new("", &columns, beats.iter().enumerate().map(row))
    }

    fn breaths(&self) -> Table {
        let breaths = self.review.breaths();
        let row = |(index, breath): (usize, &physio::breaths::Breath)| {
            let before = index.checked_sub(1).filter(|_| !breath.after_gap);
            let period_s = before.map(|before| breath.time_s - breaths[before].time_s);
            vec![
                Cell::rounded(breath.time_s, 3),
                Cell::rounded(period_s, 3),
                Cell::rounded(breath.onset_s, 3),
                Cell::rounded(breath.depth, 6),
            ]
        };
        Table::new(
            "",
            &["time_s", "period_s", "onset_s", "depth"],
            breaths.iter().enumerate().map(row),
        )
    }

    /// The means of each stretch's windows, and then the variability of all its beats.
    fn summary(&self) -> Table {
        const COLUMNS: [&str; 11] = [
            "phase",
            "start_s",
            "end_s",
            "windows",
            "window_heart_rate_bpm",
            "window_rmssd_ms",
            "window_breathing_rate_bpm",
            "window_coherence",
            "window_stress",
            "task_accuracy",
            "task_reaction_ms",
        ];
        let mut table = Table::new("", &COLUMNS, []);
        for Stretch {
            label,
            span_s,
            means,
        } in &self.stretches
        {
            let mut row = vec![
                label.as_str().into(),
                Cell::rounded(span_s.start, 3),
                Cell::rounded(span_s.end, 3),
                means.windows.into(),
            ];
            let values = [
                means.heart_rate_bpm,
                means.rmssd_ms,
                means.breathing_rate_bpm,
                means.coherence,
                means.stress,
                means.accuracy,
                means.reaction_ms,
            ];
            row.extend(values.map(|value| Cell::rounded(value, 4)));
            let span = Some(Span::new(span_s.start, span_s.end));
            let (names, cells) = self
                .review
                .report(&ReportSettings {
                    span,
                    ..ReportSettings::default()
                })
                .row();
            let (names, cells): (Vec<_>, Vec<_>) = names
                .into_iter()
                .zip(cells)
                .filter(|(name, _)| !COLUMNS.contains(&name.as_str()))
                .unzip();
            table.columns.splice(COLUMNS.len().., names);
            row.extend(cells);
            table.rows.push(row);
        }
        table
    }
}

/// Without a session, the phases are the events that are long enough to hold a window.
fn stretches(recording: &Recording, session: Option<&Session>, windows: &[Window]) -> Vec<Stretch> {
    let header = &recording.header;
    let mut events = vec![Event {
        onset_s: 0.0,
        duration_s: header.duration_s,
        label: "whole recording".to_owned(),
    }];
    let long = header
        .events
        .iter()
        .filter(|event| event.duration_s >= SHORTEST_WINDOW_S && session.is_none());
    events.extend(long.take(MOST_PHASES).cloned());
    let mut all = Session::new("", Protocol::standard(), 0);
    let run = |event: &Event| {
        PhaseRun::new(
            Phase::new(State::Baseline, event.duration_s, Stimulus::Blank),
            event.onset_s,
        )
    };
    all.phases = events.iter().map(run).collect();
    if let Some(session) = session {
        all.phases.extend(session.phases.iter().cloned());
        events.extend(session.events());
    }
    let stretch = |(
        Event {
            onset_s,
            duration_s,
            label,
        },
        means,
    )| Stretch {
        label,
        span_s: onset_s..onset_s + duration_s,
        means,
    };
    events
        .into_iter()
        .zip(all.results(windows))
        .map(stretch)
        .collect()
}
