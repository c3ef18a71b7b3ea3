//! The options that name a recording's channels. One that is not given leaves the recording's own choice.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use physio::beats::Detector;
use sosiego::{Analysis, Input, Recording, Settings};

use crate::messages::warn_of;

/// Which channels to analyse, and how.
#[derive(clap::Args)]
pub(crate) struct Channels {
    /// The ECG, pulse or heart-rate channel, by label or by index from 0; or "none"
    #[arg(long, visible_alias = "channel", value_name = "C")]
    pub(crate) ecg: Option<String>,
    /// The breathing channel, likewise
    #[arg(long, value_name = "C")]
    pub(crate) breathing: Option<String>,
    /// The skin conductance or resistance channel, likewise
    #[arg(long, value_name = "C")]
    pub(crate) eda: Option<String>,
    /// Its unit where the file states none or a wrong one: uS, nS, S, ohm, kohm or Mohm
    #[arg(long, value_name = "UNIT")]
    pub(crate) eda_unit: Option<String>,
    /// The accelerometer's first axis, likewise
    #[arg(long, value_name = "C")]
    pub(crate) motion: Option<String>,
    #[command(flatten)]
    pub(crate) detection: Detection,
}

impl Channels {
    pub(crate) fn apply(&self, recording: &mut Recording) -> anyhow::Result<()> {
        choose(recording, &self.ecg, |it| &mut it.heart)?;
        choose(recording, &self.breathing, |it| &mut it.breathing)?;
        choose_skin(recording, &self.eda, &self.eda_unit)?;
        choose(recording, &self.motion, |it| &mut it.motion)?;
        self.detection.apply(recording);
        Ok(())
    }
}

#[derive(clap::Args)]
pub(crate) struct Detection {
    #[arg(long, value_name = "D", value_parser = detector(), ignore_case = true, help = format!("How beats are found [default: {}]", Detector::default()))]
    pub(crate) detector: Option<Detector>,
}

impl Detection {
    pub(crate) fn apply(&self, recording: &mut Recording) {
        set(&mut recording.settings_mut().detector, self.detector);
    }
}

fn detector() -> impl TypedValueParser<Value = Detector> {
    PossibleValuesParser::new(Detector::ALL.iter().map(|detector| detector.name()))
        .try_map(|name| name.parse::<Detector>())
}

/// Sets what an option gives, if it was given.
pub(crate) fn set<T>(setting: &mut T, given: Option<T>) {
    if let Some(given) = given {
        *setting = given;
    }
}

/// Gives a role to the channel that an option names.
pub(crate) fn choose(
    recording: &mut Recording,
    choice: &Option<String>,
    role: fn(&mut Settings) -> &mut Input,
) -> anyhow::Result<()> {
    *role(recording.settings_mut()) = match choice.as_deref() {
        None => return Ok(()),
        Some("none") => Input::NoChannel,
        Some(choice) => Input::Channel(recording.channel(choice)?),
    };
    Ok(())
}

/// A unit that was stored for one skin channel says nothing of another.
pub(crate) fn choose_skin(
    recording: &mut Recording,
    choice: &Option<String>,
    unit: &Option<String>,
) -> anyhow::Result<()> {
    let before = recording.settings_mut().skin.input;
    choose(recording, choice, |it| &mut it.skin.input)?;
    let skin = &mut recording.settings_mut().skin;
    if unit.is_some() || skin.input != before {
        skin.unit.clone_from(unit);
    }
    Ok(())
}

/// Analyses a recording and prints the warnings.
pub(crate) fn analyze(recording: &Recording) -> anyhow::Result<Analysis> {
    let analysis = recording.analyze()?;
    warn_of(recording.name(), analysis.warnings());
    Ok(analysis)
}

/// The error for a recording that lacks the signal which one of `options` would name.
pub(crate) fn unlabelled(recording: &Recording, signal: &str, options: &str) -> anyhow::Error {
    anyhow::anyhow!(
        "{}: no channel is labelled as {signal}; name one with {options}: {}",
        recording.name(),
        recording.listing()
    )
}
