//! `hrv`.

use anyhow::bail;
use engine::{
    monitor::{Input, Span},
    review::{Report, ReportSettings, Review, Sources},
};
use formats::Cell;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{Finding, heart};
use crate::input::{self, Table, positive};

#[derive(clap::Args)]
pub(crate) struct Hrv {
    #[command(flatten)]
    finding: Finding,
    /// The ECG or pulse wave, by label or by index from 0
    #[arg(long, visible_alias = "channel", value_name = "C")]
    ecg: Option<String>,
    /// The breathing signal, by label or by index from 0
    #[arg(long, value_name = "C")]
    breathing: Option<String>,
    /// Use only this part, in seconds from the start
    #[arg(long, value_name = "A-B", value_parser = span)]
    span: Option<Span>,
    /// Leave missed, extra and ectopic beats as they are
    #[arg(long)]
    no_correction: bool,
    /// Remove the slow trend by smoothness priors
    #[arg(long)]
    detrend: bool,
    /// Detrend with this λ rather than 500
    #[arg(long, value_name = "LAMBDA", value_parser = lambda)]
    lambda: Option<f64>,
    /// The order of the autoregressive model
    #[arg(long, value_name = "N", default_value_t = 16, value_parser = clap::value_parser!(u8).range(2..=64))]
    ar_order: u8,
    /// Print JSON, with sinus arrhythmia breath by breath, rather than a row of CSV
    #[arg(long)]
    json: bool,
    /// Print the intervals after correction rather than the indices
    #[arg(long, conflicts_with = "json")]
    tachogram: bool,
}

pub(super) fn span(text: &str) -> Result<Span, String> {
    let ends = text
        .split_once('-')
        .and_then(|(a, b)| Some(Span::new(a.trim().parse().ok()?, b.trim().parse().ok()?)));
    ends.filter(|span| span.length_s() > 0.0)
        .ok_or_else(|| "expected a start and a later end in seconds, such as 60-360".to_owned())
}

fn lambda(text: &str) -> Result<f64, String> {
    /// Beyond this the trend is a straight line, and its equations lose their precision.
    const MOST: f64 = 1e6;
    positive(text)
        .ok()
        .filter(|&lambda| lambda <= MOST)
        .ok_or_else(|| format!("expected a number above zero and up to {MOST}"))
}

impl Hrv {
    fn settings(&self) -> ReportSettings {
        let mut settings = ReportSettings::default();
        settings.span = self.span;
        settings.correct = !self.no_correction;
        settings.hrv.detrend_lambda = self
            .lambda
            .or(self.detrend.then_some(physio::hrv::USUAL_LAMBDA));
        settings.hrv.ar_order = self.ar_order.into();
        settings
    }

    pub(super) fn run(self) -> anyhow::Result<()> {
        let recording = self.finding.input.open()?;
        let mut sources = Sources::default();
        sources.heart = heart(&recording.header, self.ecg.as_deref(), "--ecg")?;
        if let Some(choice) = &self.breathing {
            sources.breathing = Input::Channel(input::channel(&recording.header, choice)?);
        }
        let review = self
            .finding
            .review(&recording, self.finding.find(&recording, sources)?)?;
        let report = review.report(&self.settings());
        if report.intervals == 0 {
            let (file, duration_s) = (
                self.finding.input.file.display(),
                recording.header.duration_s,
            );
            let remedy = match self.span {
                Some(_) => {
                    format!("choose another --span within the recording's {duration_s:.0} s")
                }
                None => "check the channel and the sampling rate (--ecg, --rate)".to_owned(),
            };
            bail!("{file}: no two beats follow each other in sound signal; {remedy}");
        }
        report
            .hrv
            .cautions
            .iter()
            .for_each(|caution| self.finding.warn(&caution.to_string()));
        if self.json {
            return input::print_json(&as_json(&report));
        }
        if self.tachogram {
            return Ok(print_intervals(&review, &report)?);
        }
        let (columns, row) = report.row();
        let mut table = Table::new(columns)?;
        table.row(row)?;
        Ok(table.finish()?)
    }
}

fn print_intervals(review: &Review, report: &Report) -> std::io::Result<()> {
    let mut table = Table::new(["time_s", "rr_ms", "after_gap", "corrected"])?;
    let flag = |set: bool| Cell::from(f64::from(set));
    for interval in review.intervals(&report.settings) {
        let (time_s, rr_ms) = (
            Cell::rounded(interval.end_s, 6),
            Cell::rounded(interval.ms, 4),
        );
        table.row([
            time_s,
            rr_ms,
            flag(!interval.follows),
            flag(interval.corrected),
        ])?;
    }
    table.finish()
}

/// A JSON object that keeps its keys in order.
struct Object(Vec<(String, Value)>);

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

fn json_of(cell: Cell) -> Value {
    match cell {
        Cell::Number(number) if number.fract() == 0.0 => json!(number as i64),
        Cell::Number(number) => json!(number),
        Cell::Text(text) => json!(text),
        _ => Value::Null,
    }
}

fn as_json(report: &Report) -> Object {
    let values = report.values();
    let needs = values
        .iter()
        .filter_map(|(name, _, need)| Some((name, (*need)?.to_string())));
    let settings = report
        .stated_settings()
        .into_iter()
        .map(|(name, cell)| (name, json_of(cell)));
    let breaths = report.hrv.breaths.iter().map(|breath| {
        json!({ "time_s": json_of(Cell::rounded(breath.time_s, 3)), "rsa_ms": json_of(Cell::rounded(breath.ms, 3)) })
    });
    let rest = [
        ("settings", settings.collect()),
        ("needs", needs.collect()),
        ("warnings", json!(report.warnings())),
        ("breaths", breaths.collect()),
    ];
    let values = values
        .into_iter()
        .map(|(name, cell, _)| (name, json_of(cell)));
    Object(
        values
            .chain(rest.map(|(name, value)| (name.to_owned(), value)))
            .collect(),
    )
}
