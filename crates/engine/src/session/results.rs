//! The tables of one recording.

use std::{
    cell::OnceCell,
    io::{self, Write},
};

use formats::Cell;
use serde::{Deserialize, Serialize};

use super::protocol::Session;
use crate::{
    analysis::{Analysis, PhaseResult},
    core::{ReportSettings, Span, Table, Window},
};

const BEAT_COLUMNS: &[&str] = &[
    "time_s",
    "rr_ms",
    "q_s",
    "s_s",
    "amplitude",
    "up_slope",
    "down_slope",
];
const BREATH_COLUMNS: &[&str] = &["time_s", "period_s", "onset_s", "depth"];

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

/// The whole recording or one phase, with the means of its windows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stretch {
    /// Its name.
    pub label: String,
    /// When.
    pub span: Span,
    /// What the body did.
    pub means: PhaseResult,
}

/// An analysis as tables. Its windows are worked out once, when a table first needs them.
pub struct Results<'a> {
    pub(crate) analysis: &'a Analysis,
    session: Option<&'a Session>,
    pub(crate) features: bool,
    windows: OnceCell<Vec<Window>>,
}

impl<'a> Results<'a> {
    /// Those of a recording which may be a `session`'s.
    pub fn new(analysis: &'a Analysis, session: Option<&'a Session>) -> Self {
        Self {
            analysis,
            session,
            features: analysis.settings().features,
            windows: OnceCell::new(),
        }
    }

    pub(crate) fn windows(&self) -> &[Window] {
        self.windows.get_or_init(|| {
            let window = |span| {
                let mut window = self.analysis.window_with_features(span);
                window.features.take_if(|_| !self.features);
                window
            };
            self.analysis.spans().into_iter().map(window).collect()
        })
    }

    fn means(&self, phase: Span) -> PhaseResult {
        let known = self.windows();
        let window = |span: Span| {
            let from =
                known.partition_point(|it| (it.start_s, it.end_s) < (span.start_s, span.end_s));
            let same = known
                .get(from)
                .filter(|it| Span::new(it.start_s, it.end_s) == span);
            same.cloned().unwrap_or_else(|| self.analysis.window(span))
        };
        let windows: Vec<Window> = self
            .analysis
            .spans_within(phase)
            .into_iter()
            .map(window)
            .collect();
        PhaseResult::of(&windows)
    }

    /// A session's phases in their order and then those that a person has made, or else
    /// [`Analysis::phases`].
    pub fn phases(&self) -> Vec<Stretch> {
        let stretch = |label: String, span: Span| Stretch {
            label,
            span,
            means: self.means(span),
        };
        let Some(session) = self.session else {
            let phases = self.analysis.phases().into_iter();
            return phases.map(|it| stretch(it.label, it.span)).collect();
        };
        let made = self.analysis.settings().phases.iter();
        let runs = session.events().into_iter().zip(&session.phases);
        runs.map(|(event, run)| {
            let own = stretch(
                event.label,
                Span::new(event.onset_s, event.onset_s + event.duration_s),
            );
            Stretch {
                means: run.scored(own.means),
                ..own
            }
        })
        .chain(made.map(|it| stretch(it.label.clone(), it.span)))
        .collect()
    }

    /// The whole recording, and then its phases.
    pub(crate) fn stretches(&self) -> Vec<Stretch> {
        let whole = Stretch {
            label: "whole recording".to_owned(),
            span: Span::new(0.0, self.analysis.header().duration_s),
            means: PhaseResult::of(self.windows()),
        };
        std::iter::once(whole).chain(self.phases()).collect()
    }

    /// The tables that the recording has signals for. Volts never pass for µS.
    pub fn contents(&self) -> impl Iterator<Item = Contents> + use<> {
        let has_skin = self.analysis.skin_source().is_some();
        (Contents::ALL.iter().copied()).filter(move |&it| it != Contents::Responses || has_skin)
    }

    /// One of the tables. That of a simulated recording says so in a last column.
    pub fn table(&self, contents: Contents) -> Table {
        let analysis = self.analysis;
        let mut table = match contents {
            Contents::Summary => self.summary(),
            Contents::Windows => Table::new(
                "",
                &Window::header(self.features),
                self.windows().iter().map(Window::cells),
            ),
            Contents::Beats => Table::new("", BEAT_COLUMNS, analysis.beat_rows(BEAT_COLUMNS)),
            Contents::Breaths => {
                Table::new("", BREATH_COLUMNS, analysis.breath_rows(BREATH_COLUMNS))
            }
            Contents::Responses => (analysis.skin_source())
                .and_then(|_| analysis.skin().zip(analysis.skin_report(None)))
                .map(|(skin, report)| skin.table(contents.name(), &report, None))
                .unwrap_or_default(),
        };
        contents.name().clone_into(&mut table.name);
        table.mark_simulated(analysis.header().simulated);
        table
    }

    /// Writes the intervals between beats in ms, one a line and uncorrected, which is what Kubios
    /// reads. Where signal was lost, each line starts with its time, so that the gap stays one.
    /// Without any interval it fails as [`io::ErrorKind::InvalidData`], and writes nothing.
    pub fn rr_list(&self, out: impl Write) -> io::Result<()> {
        let intervals = self.analysis.review().intervals(&ReportSettings {
            correct: false,
            ..ReportSettings::default()
        });
        if intervals.is_empty() {
            let words = "no two beats follow each other in sound signal; check the heart's channel and the sampling rate";
            return Err(io::Error::new(io::ErrorKind::InvalidData, words));
        }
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
        for Stretch { label, span, means } in self.stretches() {
            let mut row = vec![
                label.as_str().into(),
                Cell::rounded(span.start_s, 3),
                Cell::rounded(span.end_s, 3),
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
            let (names, cells) = self.analysis.hrv(Some(span)).row();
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
