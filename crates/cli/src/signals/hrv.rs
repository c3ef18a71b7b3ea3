//! `hrv`.

use anyhow::{Context, bail, ensure};
use engine::{
    analysis::{Course, Report},
    core::{Organ, Reason, Span},
};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};
use sosiego::{Analysis, Cell, Error, Settings};

use super::{Common, keep_only};
use crate::{
    channels::{analyze, choose, set, unlabelled},
    input::{positive, span},
    messages::warn,
    output::{json_of, print_json, print_rows},
};

#[derive(clap::Args)]
pub(crate) struct Hrv {
    #[command(flatten)]
    common: Common,
    /// The ECG or pulse wave, by label or by index from 0
    #[arg(long, visible_alias = "channel", value_name = "C")]
    ecg: Option<String>,
    /// The breathing signal, by label or by index from 0
    #[arg(long, value_name = "C")]
    breathing: Option<String>,
    /// Use only this part, in seconds from the start
    #[arg(long, value_name = "A-B", value_parser = span)]
    span: Option<Span>,
    #[command(flatten)]
    variability: super::Variability,
    /// The order of the autoregressive model [default: 16]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(2..=64))]
    ar_order: Option<u8>,
    /// Print JSON, with sinus arrhythmia breath by breath, rather than a row of CSV
    #[arg(long)]
    json: bool,
    /// Print the intervals after correction rather than the indices
    #[arg(long, conflicts_with = "json")]
    tachogram: bool,
    /// Print a row for each window of this many seconds, a quarter of one apart [default: 120]
    #[arg(long, value_name = "S", num_args = 0..=1, default_missing_value = "120", value_parser = window, conflicts_with_all = ["json", "tachogram"])]
    over_time: Option<f64>,
    /// Also draw those windows' spectra into this file
    #[arg(long, value_name = "FILE.svg")]
    spectrogram: Option<std::path::PathBuf>,
}

fn window(text: &str) -> Result<f64, &'static str> {
    positive(text)
        .ok()
        .filter(|&it| it >= 10.0)
        .ok_or("expected 10 seconds or more")
}

impl Hrv {
    fn set(&self, settings: &mut Settings) {
        let (given, hrv) = (&self.variability, &mut settings.hrv);
        settings.correct_beats &= !given.no_correction;
        set(&mut hrv.detrend_lambda, given.lambda().map(Some));
        hrv.bands = given.bands(hrv.bands).unwrap_or(hrv.bands);
        set(&mut settings.hrv.ar_order, self.ar_order.map(usize::from));
    }

    pub(super) fn run(self) -> anyhow::Result<()> {
        let mut recording = self.common.open()?;
        self.set(recording.settings_mut());
        recording
            .settings_mut()
            .check()
            .map_err(crate::input::impossible)?;
        choose(&mut recording, &self.ecg, |it| &mut it.heart)?;
        choose(&mut recording, &self.breathing, |it| &mut it.breathing)?;
        keep_only(&mut recording, &[Organ::Heart, Organ::Breathing]);
        let analysis = analyze(&recording)?;
        let report = self.report(&analysis)?;
        for caution in &report.hrv.cautions {
            warn(format!("{}: {caution}", recording.name()));
        }
        if self.over_time.is_some() || self.spectrogram.is_some() {
            let window_s = self.over_time.unwrap_or(Course::USUAL_WINDOW_S);
            let course = analysis
                .details()
                .hrv_over_time(self.span, window_s, window_s / 4.0);
            ensure!(
                !course.moments.is_empty(),
                "{}: it is shorter than one window of {window_s} s; choose a shorter one (--over-time)",
                recording.name()
            );
            if let Some(path) = &self.spectrogram {
                let svg = course
                    .svg(recording.header().simulated)
                    .context("no window has a spectrum, which needs a minute of sound beats")?;
                crate::saving::save(path, svg)?;
            }
            if self.over_time.is_some() {
                return crate::output::print(&course.table());
            }
        }
        if self.json {
            return print_json(&as_json(&report));
        }
        if self.tachogram {
            return print_intervals(&analysis, &report);
        }
        let (columns, row) = report.row();
        print_rows(&columns, [row])
    }

    fn report(&self, analysis: &Analysis) -> anyhow::Result<Report> {
        let recording = analysis.recording();
        let report = match self.span {
            Some(span) => analysis.hrv(span.start_s..span.end_s),
            None => analysis.hrv(..),
        };
        let remedy = match report {
            Err(Error::Absent { reason, .. }) if reason != Reason::TooFewBeats => {
                return Err(unlabelled(recording, "an ECG or a pulse wave", "--ecg"));
            }
            Err(_) if self.span.is_some() => {
                let duration_s = recording.header().duration_s;
                format!("choose another --span within the recording's {duration_s:.0} s")
            }
            Err(_) => "check the channel and the sampling rate (--ecg, --rate)".to_owned(),
            Ok(report) => return Ok(report),
        };
        bail!(
            "{}: no two beats follow each other in sound signal; {remedy}",
            recording.name()
        )
    }
}

fn print_intervals(analysis: &Analysis, report: &Report) -> anyhow::Result<()> {
    let flag = |set: bool| Cell::from(f64::from(set));
    let intervals = analysis.details().review().intervals(&report.settings);
    let rows = intervals.into_iter().map(|interval| {
        vec![
            Cell::rounded(interval.end_s, 6),
            Cell::rounded(interval.ms, 4),
            flag(!interval.follows),
            flag(interval.corrected),
        ]
    });
    print_rows(&["time_s", "rr_ms", "after_gap", "corrected"], rows)
}

/// A JSON object that keeps its keys in order.
struct Object(Vec<(String, Value)>);

impl Serialize for Object {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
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
