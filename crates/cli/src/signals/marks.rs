//! `beats` and `breaths`.

use engine::{monitor::Input, review::Sources};
use formats::{Cell, Kind};
use physio::{beats::Beat, quality::Quality};

use super::{Finding, heart};
use crate::input::{self, Table};

/// Times are printed to 10 µs.
const TIME_DECIMALS: i32 = 5;

#[derive(clap::Args)]
pub(crate) struct Beats {
    #[command(flatten)]
    finding: Finding,
    /// The ECG, by label or by index from 0
    #[arg(long, visible_alias = "ecg", value_name = "C")]
    channel: Option<String>,
    /// Add each beat's Q and S times, amplitude, slopes and confidence
    #[arg(long)]
    shape: bool,
}

#[derive(clap::Args)]
pub(crate) struct Breaths {
    #[command(flatten)]
    finding: Finding,
    /// A breathing signal or an ECG, by label or by index from 0
    #[arg(long, visible_alias = "breathing", value_name = "C")]
    channel: Option<String>,
    /// Derive the breaths from this channel as an ECG, whatever its label
    #[arg(long, value_name = "C", conflicts_with = "channel")]
    ecg: Option<String>,
}

fn verdict(quality: &[Quality], time_s: f64) -> Cell {
    quality
        .get(time_s as usize)
        .map_or(Cell::Empty, |quality| quality.name().into())
}

/// A size in a unit of unknown scale, to six figures.
fn size(value: f64) -> Cell {
    Cell::rounded(
        value,
        5 - value.abs().log10().clamp(-20.0, 5.0).floor() as i32,
    )
}

fn shape(beat: &Beat) -> [Cell; 6] {
    let [q, s] = [beat.q_s, beat.s_s].map(|time_s| Cell::rounded(time_s, TIME_DECIMALS));
    [
        q,
        s,
        size(beat.amplitude),
        size(beat.up_slope),
        size(beat.down_slope),
        Cell::rounded(beat.confidence, 3),
    ]
}

impl Beats {
    pub(super) fn run(self) -> anyhow::Result<()> {
        const SHAPE: [&str; 6] = [
            "q_s",
            "s_s",
            "amplitude",
            "up_slope",
            "down_slope",
            "confidence",
        ];
        let recording = self.finding.input.open()?;
        let mut sources = Sources::default();
        sources.heart = heart(&recording.header, self.channel.as_deref(), "--channel")?;
        sources.beats_only = true;
        let review = self
            .finding
            .review(&recording, self.finding.find(&recording, sources)?)?;
        if review.beats().is_empty() {
            self.finding.warn(
                "no beats were found; check the channel and the sampling rate (--channel, --rate)",
            );
        }
        let more = SHAPE.into_iter().filter(|_| self.shape);
        let mut table = Table::new(["time_s", "rr_ms", "quality"].into_iter().chain(more))?;
        let mut last_s = f64::NAN;
        for beat in review.beats() {
            let rr_ms = (!beat.after_gap).then_some(1000.0 * (beat.time_s - last_s));
            let quality = verdict(&review.findings().heart_quality, beat.time_s);
            let cells = [
                Cell::rounded(beat.time_s, TIME_DECIMALS),
                Cell::rounded(rr_ms, 2),
                quality,
            ];
            table.row(
                cells
                    .into_iter()
                    .chain(self.shape.then(|| shape(beat)).into_iter().flatten()),
            )?;
            last_s = beat.time_s;
        }
        Ok(table.finish()?)
    }
}

impl Breaths {
    fn sources(&self, header: &formats::Header) -> anyhow::Result<Sources> {
        const KINDS: [Kind; 4] = [
            Kind::RightNostril,
            Kind::LeftNostril,
            Kind::Breathing,
            Kind::Ecg,
        ];
        let choice = self.channel.as_deref().or(self.ecg.as_deref());
        let index = input::channel_or_kind(header, choice, &KINDS, "--channel")?;
        let kind = header.channels[index].kind;
        let mut sources = Sources::default();
        (sources.heart, sources.breathing) = match kind {
            _ if kind == Kind::Ecg || self.ecg.is_some() => {
                (Input::Channel(index), Input::NoChannel)
            }
            Kind::RightNostril | Kind::LeftNostril if choice.is_none() => {
                (Input::NoChannel, Input::Automatic)
            }
            _ => (Input::NoChannel, Input::Channel(index)),
        };
        Ok(sources)
    }

    pub(super) fn run(self) -> anyhow::Result<()> {
        let recording = self.finding.input.open()?;
        let findings = self
            .finding
            .find(&recording, self.sources(&recording.header)?)?;
        let is_derived = findings.flow.is_none();
        if is_derived && self.channel.is_none() && self.ecg.is_none() {
            self.finding
                .warn("there is no breathing signal, so the breaths are derived from the ECG");
        }
        let review = self.finding.review(&recording, findings)?;
        if review.breaths().is_empty() {
            self.finding.warn("no breaths were found; check the channel and the sampling rate (--channel, --rate)");
        }
        let findings = review.findings();
        let quality = if is_derived {
            &findings.heart_quality
        } else {
            &findings.breath_quality
        };
        let mut table = Table::new(["time_s", "period_s", "onset_s", "depth", "quality"])?;
        let mut last_s = f64::NAN;
        for breath in review.breaths() {
            table.row([
                Cell::rounded(breath.time_s, 3),
                Cell::rounded((!breath.after_gap).then_some(breath.time_s - last_s), 3),
                Cell::rounded(breath.onset_s, 3),
                if is_derived {
                    Cell::Empty
                } else {
                    size(breath.depth)
                },
                verdict(quality, breath.time_s),
            ])?;
            last_s = breath.time_s;
        }
        Ok(table.finish()?)
    }
}
