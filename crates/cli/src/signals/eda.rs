//! `eda`.

use std::path::PathBuf;

use anyhow::{Context, bail};
use clap::{builder::PossibleValuesParser, error::ErrorKind};
use engine::{
    export,
    monitor::{Input, Span},
    review::{Findings, Review, Sources},
    skin::{Frame, SkinReport, SkinReview, SkinSettings, Stimuli, is_skin},
};
use formats::{Header, Kind};
use physio::skin::Scoring;

use super::{Finding, hrv::span};
use crate::{files::replace, input};

#[derive(clap::Args)]
pub(crate) struct Eda {
    #[command(flatten)]
    finding: Finding,
    /// The skin channel, by label or by index from 0
    #[arg(long, visible_alias = "channel", value_name = "C")]
    eda: Option<String>,
    /// Its unit where the file states none or a wrong one: uS, nS, S, ohm, kohm or Mohm
    #[arg(long, visible_alias = "eda-unit", value_name = "UNIT")]
    unit: Option<String>,
    /// The smallest amplitude, in µS
    #[arg(long, value_name = "US", default_value_t = Scoring::default().threshold_us)]
    threshold: f64,
    /// Reject responses that take less than this from onset to peak
    #[arg(long, visible_alias = "window", value_name = "S", default_value_t = Scoring::default().shortest_rise_s)]
    shortest_rise: f64,
    /// Score plain trough-to-peak, without separating overlapping responses
    #[arg(long)]
    no_separation: bool,
    /// Use only this segment, in seconds from the start
    #[arg(long, value_name = "A-B", value_parser = span)]
    span: Option<Span>,
    /// Take as stimuli only the events with this label [default: every event]
    #[arg(long, value_name = "LABEL")]
    stimulus: Option<String>,
    /// Take the stimuli from this trigger line or light sensor
    #[arg(long, value_name = "C", conflicts_with = "stimulus")]
    stimulus_channel: Option<String>,
    /// The seconds after a stimulus within which its response begins
    #[arg(long, value_name = "A-B", value_parser = span, default_value = "1-3")]
    latency: Span,
    /// The ECG or pulse wave for the heart's tables, by label or by index from 0
    #[arg(long, value_name = "C")]
    ecg: Option<String>,
    /// The table to print
    #[arg(long, default_value = "responses", value_parser = PossibleValuesParser::new(SkinReview::TABLES))]
    table: String,
    /// Also write every table to this Excel workbook
    #[arg(long, value_name = "FILE.xlsx")]
    workbook: Option<PathBuf>,
}

impl Eda {
    fn settings(&self) -> Result<SkinSettings, clap::Error> {
        let mut settings = SkinSettings::default();
        settings.unit.clone_from(&self.unit);
        settings.scoring.threshold_us = self.threshold;
        settings.scoring.shortest_rise_s = self.shortest_rise;
        settings.scoring.separate = !self.no_separation;
        let wrong_call = |error| clap::Error::raw(ErrorKind::ValueValidation, format!("{error}\n"));
        settings.check().map_err(wrong_call)?;
        Ok(settings)
    }

    fn stimuli(&self, header: &Header) -> anyhow::Result<Stimuli> {
        Ok(match (&self.stimulus, &self.stimulus_channel) {
            (Some(label), _) if header.events.iter().all(|it| it.label != *label) => {
                bail!("no event is labelled \"{label}\"; `--table stimuli` lists them")
            }
            (Some(label), _) => Stimuli::Labelled(label.clone()),
            (None, Some(choice)) => Stimuli::Channel(input::channel(header, choice)?),
            (None, None) => Stimuli::Events,
        })
    }

    pub(super) fn run(self) -> anyhow::Result<()> {
        let mut settings = self.settings()?;
        let recording = self.finding.input.open()?;
        let (header, name) = (&recording.header, || {
            self.finding.input.file.display().to_string()
        });
        if self.eda.is_some() || !header.channels.iter().any(is_skin) {
            let index = input::channel_or_kind(header, self.eda.as_deref(), &[Kind::Eda], "--eda");
            settings.input = Input::Channel(index.with_context(name)?);
        }
        let stimuli = self.stimuli(header)?.onsets(&recording)?;
        let skin = SkinReview::of(&recording, &settings, &mut |_| {}).with_context(name)?;
        let (mut skin, edits) = (
            skin.context("no skin channel")?,
            self.finding.edits(&recording)?,
        );
        skin.edit(&edits);

        let mut heart = None;
        if self.workbook.is_some() || ["summary", "beats", "breaths"].contains(&self.table.as_str())
        {
            let mut sources = Sources::default();
            (sources.detector, sources.beats_only) = (self.finding.detector, true);
            if let Some(choice) = &self.ecg {
                sources.heart = Input::Channel(input::channel(header, choice)?);
            }
            match Findings::of(&recording, &sources, |_| ()) {
                Ok(findings) => heart = Some(Review::new(findings, edits)),
                Err(error) => self
                    .finding
                    .warn(&format!("the heart is left out: {error}")),
            }
        }
        let mut frame = Frame::default();
        (frame.span, frame.latency) = (self.span, self.latency);
        let report = skin.report(&frame, &stimuli, heart.as_ref());
        self.judge(&report, header).with_context(name)?;
        if let Some(path) = &self.workbook {
            let tables = skin.workbook(&report, heart.as_ref());
            replace(path, |file| Ok(export::xlsx(&tables, file)?))?;
        }
        Ok(skin
            .table(&self.table, &report, heart.as_ref())
            .csv(std::io::stdout())?)
    }

    /// Says what the numbers rest on, and refuses a signal that can support none.
    fn judge(&self, report: &SkinReport, header: &Header) -> anyhow::Result<()> {
        let (label, length_s) = (
            input::printable(&report.source.label),
            report.span.length_s(),
        );
        if length_s <= 0.0 {
            bail!(
                "choose a --span within the recording's {:.0} s",
                header.duration_s
            );
        }
        if report.source.unit_assumed {
            self.finding.warn(&format!(
                "\"{label}\" states no unit of conductance or resistance, and is taken to be in µS (--unit)"
            ));
        }
        if length_s - report.sound_s >= 1.0 {
            let advice = match report.sound_s < length_s / 2.0 {
                true => "; check the electrodes, the channel and its unit (--eda, --unit)",
                false => "",
            };
            let flagged = report.responses.iter().filter(|it| !it.counts()).count();
            self.finding.warn(&format!(
                "{:.0} s of {length_s:.0} s are lost, excluded or spoilt by movement or poor contact; responses flagged: {flagged}{advice}",
                length_s - report.sound_s
            ));
        }
        if report.from_pulse {
            self.finding
                .warn("there is no ECG, so the beats come from the pulse wave");
        }
        Ok(())
    }
}
