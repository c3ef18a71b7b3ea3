//! The options that name a recording's channels.

use engine::{
    monitor::{Input, Settings},
    review::Sources,
    skin::SkinSettings,
};
use formats::Header;
use physio::beats::Detector;

use crate::input;

/// Which channels to analyse, and how.
#[derive(clap::Args)]
pub(crate) struct Channels {
    /// The ECG, pulse or heart-rate channel, by label or by index from 0; or "none"
    #[arg(long, visible_alias = "channel", value_name = "C")]
    ecg: Option<String>,
    /// The breathing channel, likewise
    #[arg(long, value_name = "C")]
    breathing: Option<String>,
    /// The skin conductance or resistance channel, likewise
    #[arg(long, value_name = "C")]
    eda: Option<String>,
    /// Its unit where the file states none or a wrong one: uS, nS, S, ohm, kohm or Mohm
    #[arg(long, value_name = "UNIT")]
    eda_unit: Option<String>,
    /// The beat detector
    #[arg(long, value_name = "D", default_value_t)]
    detector: Detector,
}

/// The channel that an option names, if it names one.
pub(crate) fn look_up(header: &Header, choice: &Option<String>) -> anyhow::Result<Input> {
    match choice.as_deref() {
        None => Ok(Input::Automatic),
        Some("none") => Ok(Input::NoChannel),
        Some(choice) => input::channel(header, choice).map(Input::Channel),
    }
}

impl Channels {
    /// Where a recording's beats and breaths come from.
    pub(crate) fn sources(&self, header: &Header) -> anyhow::Result<Sources> {
        let mut sources = Sources::default();
        sources.heart = look_up(header, &self.ecg)?;
        sources.breathing = look_up(header, &self.breathing)?;
        sources.detector = self.detector;
        Ok(sources)
    }

    /// The standard scoring of its skin channel.
    pub(crate) fn skin(&self, header: &Header) -> anyhow::Result<SkinSettings> {
        let mut skin = SkinSettings::default();
        (skin.input, skin.unit) = (look_up(header, &self.eda)?, self.eda_unit.clone());
        Ok(skin)
    }

    /// Writes both into the monitor's `settings`.
    pub(crate) fn apply(&self, header: &Header, settings: &mut Settings) -> anyhow::Result<()> {
        let (sources, skin) = (self.sources(header)?, self.skin(header)?);
        (settings.heart, settings.breathing) = (sources.heart, sources.breathing);
        (settings.skin.input, settings.skin.unit) = (skin.input, skin.unit);
        settings.detector = sources.detector;
        Ok(())
    }
}
