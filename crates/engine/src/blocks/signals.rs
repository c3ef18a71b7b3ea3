//! One reading of a recording, after which blocks can be moved at no cost.

use formats::{Header, Kind, Recording};
use physio::{
    beats::{Beat, Beats},
    eeg::{Band, Frame, Framer},
    intervals::{self, Interval},
    pulse::PulseFinder,
};
use serde::{Deserialize, Serialize};

use super::{Feature, Signal, skin::BlockSkin};
use crate::{
    inputs::{is_left_in, pick, skin_unit, spare_skin, unit_of},
    monitor::{Input, SetupError},
    review::{Edits, Findings, Review, Sources},
    skin::{SkinReview, SkinSettings},
};

/// Which channels to read. Every EEG channel is read, unless it is named here for something else.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Inputs {
    /// The heart and the breathing.
    pub sources: Sources,
    /// The skin.
    pub skin: SkinSettings,
    /// The pulse wave.
    pub pulse: Input,
}

/// One EEG channel.
pub(super) struct Lead {
    pub(super) index: usize,
    pub(super) label: String,
    pub(super) frames: Vec<Option<Frame>>,
}

/// What a recording's signals hold, apart from any blocks.
pub struct Signals {
    pub(super) review: Review,
    pub(super) intervals: Vec<Interval>,
    found_pulses: Vec<Beat>,
    /// Those outside the excluded stretches.
    pub(super) pulses: Vec<Beat>,
    pub(super) pulse_intervals: Vec<Interval>,
    pub(super) skin: Option<BlockSkin>,
    pub(super) leads: Vec<Lead>,
    /// Whether the EEG states a voltage, and so has been turned into µV.
    pub(super) in_microvolts: bool,
    pub(super) sources: Vec<(Signal, String)>,
    units: Vec<(Signal, String)>,
    pub(super) simulated: bool,
}

fn microvolts(unit: &str) -> Option<f64> {
    match unit.trim().replace(['µ', 'μ'], "u").to_lowercase().as_str() {
        "nv" => Some(1e-3),
        "uv" | "muv" | "microvolt" | "microvolts" => Some(1.0),
        "mv" | "millivolt" | "millivolts" => Some(1e3),
        "v" | "volt" | "volts" => Some(1e6),
        _ => None,
    }
}

/// The EEG channels that are fast enough and serve nothing else, each with its factor to µV.
fn framers(header: &Header, taken: &[Input]) -> Vec<(usize, Option<f64>, Framer)> {
    let framer = |(index, channel): (usize, &formats::Channel)| {
        let is_free = channel.kind == Kind::Eeg && !taken.contains(&Input::Channel(index));
        Some((
            index,
            microvolts(&channel.unit),
            is_free.then(|| Framer::new(channel.rate_hz))?.ok()?,
        ))
    };
    header
        .channels
        .iter()
        .enumerate()
        .filter_map(framer)
        .collect()
}

impl Signals {
    /// Reads a recording. `progress` is told the share done, 0 to 1.
    pub fn read(
        recording: &Recording,
        inputs: &Inputs,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        let header = &recording.header;
        let pulse = pick(header, inputs.pulse, Kind::Pulse)?;
        let findings = Findings::of(recording, &inputs.sources, |share| progress(0.2 * share))?;
        let skin = SkinReview::of(recording, &inputs.skin, &mut |share| {
            progress(0.2 + 0.1 * share)
        });
        let skin = spare_skin(skin, &inputs.skin)?;
        // A wave too slow for its beats to be found gives blocks without values.
        let mut finder =
            pulse.and_then(|index| PulseFinder::new(header.channels[index].rate_hz).ok());
        let mut pulses = Beats::default();
        let mut framers = framers(
            header,
            &[
                inputs.sources.heart,
                inputs.sources.breathing,
                inputs.skin.input,
                inputs.pulse,
            ],
        );
        let mut read_s = 0.0;
        let wanted: Vec<usize> = framers.iter().map(|it| it.0).chain(pulse).collect();
        for block in wanted
            .first()
            .into_iter()
            .flat_map(|_| recording.blocks_of(|index| wanted.contains(&index)))
        {
            let block = block?;
            if let (Some(index), Some(finder)) = (pulse, &mut finder) {
                finder.push(&block.samples[index], &mut pulses);
            }
            for (index, factor, framer) in &mut framers {
                framer.push(
                    block.samples[*index]
                        .iter()
                        .map(|sample| sample * factor.unwrap_or(1.0)),
                );
            }
            read_s += block.samples[wanted[0]].len() as f64 / header.channels[wanted[0]].rate_hz;
            progress(0.3 + 0.7 * read_s / header.duration_s.max(1.0));
        }

        finder
            .into_iter()
            .for_each(|finder| finder.finish(&mut pulses));
        let labels = [
            // Where the pulse stands in for the ECG, its own features say it all.
            (
                Signal::Heart,
                findings
                    .heart_source
                    .as_ref()
                    .map(|it| &it.0)
                    .filter(|_| !findings.from_pulse),
            ),
            (Signal::Skin, skin.as_ref().map(|skin| &skin.source().label)),
            (Signal::Breathing, findings.breath_source.as_ref()),
            (
                Signal::Pulse,
                pulse.map(|index| &header.channels[index].label),
            ),
        ];
        let sources: Vec<_> = labels
            .into_iter()
            .filter_map(|(signal, label)| Some((signal, label?.clone())))
            .collect();
        let unit = |(signal, label): &(Signal, String)| match &skin {
            Some(skin) if *signal == Signal::Skin => (*signal, skin_unit(header, skin.source())),
            _ => (*signal, unit_of(header, label)),
        };
        let units = sources.iter().map(unit).collect();
        let lead = |(index, _, framer): (usize, _, Framer)| Lead {
            index,
            label: header.channels[index].label.clone(),
            frames: framer.into_frames(),
        };
        Ok(Self {
            review: Review::new(findings, Edits::default()),
            intervals: Vec::new(),
            found_pulses: pulses.beats,
            pulses: Vec::new(),
            pulse_intervals: Vec::new(),
            skin: skin.map(BlockSkin::new),
            in_microvolts: framers.iter().all(|(_, factor, _)| factor.is_some()),
            leads: framers.into_iter().map(lead).collect(),
            sources,
            units,
            simulated: header.simulated,
        })
    }

    pub(super) fn edit(&mut self, edits: Edits) {
        self.skin.iter_mut().for_each(|skin| skin.edit(&edits));
        self.review.replace(edits);
        self.intervals = self.review.corrected().intervals();
        let (excluded, mut last_s) = (self.review.excluded(), 0.0);
        self.pulses.clone_from(&self.found_pulses);
        self.pulses.retain_mut(|pulse| {
            let from_s = std::mem::replace(&mut last_s, pulse.time_s);
            pulse.after_gap |= !is_left_in(excluded, from_s, pulse.time_s - from_s);
            is_left_in(excluded, pulse.time_s, 0.0)
        });
        self.pulse_intervals = intervals::correct(&self.pulses).intervals();
    }

    /// The features that these signals allow.
    pub(super) fn features(&self) -> Vec<Feature> {
        let bands = Band::ALL.iter().map(|&band| Feature::Power(band));
        let is_there = |feature: &Feature| match feature {
            Feature::Power(_) | Feature::ThetaBeta => !self.leads.is_empty(),
            Feature::SkinResponses => self.skin.as_ref().is_some_and(|skin| skin.in_microsiemens),
            // Breaths that are derived from the heart have no depth.
            Feature::Depth | Feature::DepthVariance => self.review.findings().flow.is_some(),
            _ => self
                .sources
                .iter()
                .any(|(signal, _)| *signal == feature.signal()),
        };
        Feature::PERIPHERAL
            .into_iter()
            .chain(bands)
            .chain([Feature::ThetaBeta])
            .filter(is_there)
            .collect()
    }

    /// Empty for a plain number, and where the file names no unit.
    pub(super) fn unit(&self, feature: Feature) -> String {
        let own = self
            .units
            .iter()
            .find(|(signal, _)| *signal == feature.signal())
            .map_or("", |it| it.1.as_str());
        match feature {
            Feature::HeartRate
            | Feature::BreathingRate
            | Feature::PulseRate
            | Feature::SkinResponses => "/min".into(),
            Feature::HeartRateVariance
            | Feature::BreathingRateVariance
            | Feature::PulseRateVariance => "/min²".into(),
            Feature::SkinLevel | Feature::Depth | Feature::PulseAmplitude => own.into(),
            Feature::DepthVariance | Feature::PulseAmplitudeVariance if !own.is_empty() => {
                format!("{own}²")
            }
            Feature::Power(_) if self.in_microvolts => "µV²".into(),
            _ => String::new(),
        }
    }
}
