//! One pass over a recording, for its beats, breaths and quality.

use formats::{Block, Header, Kind, Recording};
use physio::{
    beats::{self, Beat, Beats, Detector, DoubtfulRate},
    breaths::{self, Breath, BreathFinder, Breaths},
    quality::{BadRate, Quality},
};
use serde::{Deserialize, Serialize};

use super::Wave;
use crate::monitor::{Finder, Input, Settings, SetupError, stand_in};

/// The rates at which the copies of the signals are kept, at least.
const ECG_COPY_HZ: f64 = 200.0;
const FLOW_COPY_HZ: f64 = 12.0;

/// What to look for, and where.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Sources {
    /// The ECG or pulse wave. Without one, the beats that the file gives are used, if any.
    pub heart: Input,
    /// The breathing signal. Without one, or if it names the ECG, breaths are derived from the ECG.
    pub breathing: Input,
    /// The beat detector.
    pub detector: Detector,
    /// Whether to keep a copy of the ECG, to draw it and for the mean beat.
    pub keep_ecg: bool,
    /// Whether to leave breaths out, even those that the ECG would give.
    pub beats_only: bool,
}

impl From<&Settings> for Sources {
    fn from(settings: &Settings) -> Self {
        Self {
            heart: settings.heart,
            breathing: settings.breathing,
            detector: settings.detector,
            ..Self::default()
        }
    }
}

/// What the finders made of a whole recording.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Findings {
    /// The recording's length.
    pub duration_s: f64,
    /// The beats, before any correction.
    pub beats: Vec<Beat>,
    /// The ECG's verdict for each second; empty without an ECG.
    pub heart_quality: Vec<Quality>,
    /// The breaths.
    pub breaths: Vec<Breath>,
    /// The breathing signal's verdict for each second; empty without one.
    pub breath_quality: Vec<Quality>,
    /// The label of the channel that gave the beats, and the detector if it was an ECG.
    pub heart_source: Option<(String, Option<Detector>)>,
    /// Whether the beats come from a pulse wave, which then stands for the ECG here.
    pub from_pulse: bool,
    /// The label of the channel or channels that gave the breaths, which may be the ECG's.
    pub breath_source: Option<String>,
    /// A copy of the ECG, if one was asked for.
    pub ecg: Option<Wave>,
    /// A copy of the breathing signal; `None` when the breaths come from the ECG.
    pub flow: Option<Wave>,
    /// Set when the heart is implausible at the ECG's sampling rate.
    pub doubtful_rate: Option<DoubtfulRate>,
}

/// The breathing signal: one channel, or the nostrils less the room.
struct Flow {
    sensors: Vec<usize>,
    room: Option<usize>,
}

impl Flow {
    fn choose(header: &Header, input: Input) -> Option<Self> {
        let alone = |index| Self {
            sensors: vec![index],
            room: None,
        };
        match input {
            Input::Channel(index) => Some(alone(index)),
            Input::Automatic => {
                Self::nose(header).or_else(|| header.channel_of(Kind::Breathing).map(alone))
            }
            _ => None,
        }
    }

    fn nose(header: &Header) -> Option<Self> {
        let [right, left, room] = [Kind::RightNostril, Kind::LeftNostril, Kind::Ambient]
            .map(|kind| header.channel_of(kind));
        let rate_hz = header.channels[right.or(left)?].rate_hz;
        let in_step = |index: &usize| header.channels[*index].rate_hz == rate_hz;
        Some(Self {
            sensors: right.into_iter().chain(left).filter(in_step).collect(),
            room: room.filter(in_step),
        })
    }

    /// The mean of the sensors that have a sample, so that one nostril will do.
    fn mix(&self, block: &Block, mixed: &mut Vec<f64>) {
        let sample = |channel: usize, at: usize| {
            block.samples[channel]
                .get(at)
                .copied()
                .filter(|x| x.is_finite())
        };
        mixed.clear();
        mixed.extend((0..block.samples[self.sensors[0]].len()).map(|at| {
            let present = self
                .sensors
                .iter()
                .filter_map(|&channel| sample(channel, at));
            let (sum, count) = present.fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
            sum / count - self.room.and_then(|room| sample(room, at)).unwrap_or(0.0)
        }));
    }
}

/// A finder for a channel, with the channel's rate.
fn finder_for<T>(
    header: &Header,
    index: usize,
    new: impl Fn(f64) -> Result<T, BadRate>,
) -> Result<(T, f64), SetupError> {
    let channel = header
        .channels
        .get(index)
        .ok_or(SetupError::NoSuchChannel { index })?;
    let (label, rate_hz) = (channel.label.clone(), channel.rate_hz);
    Ok((
        new(rate_hz).or(Err(SetupError::Rate { label, rate_hz }))?,
        rate_hz,
    ))
}

/// The beats that a device found, with a gap wherever it skipped some.
fn given_beats(given: &formats::Beats) -> Vec<Beat> {
    let mut all: Vec<Beat> = given
        .runs_s()
        .iter()
        .flat_map(|run| beats::from_times(run))
        .collect();
    all.dedup_by(|next, kept| next.time_s <= kept.time_s);
    all
}

impl Findings {
    /// Reads the recording once, in bounded pieces. `progress` is told the share done, from 0 to 1.
    pub fn of(
        recording: &Recording,
        sources: &Sources,
        mut progress: impl FnMut(f64),
    ) -> Result<Self, SetupError> {
        let header = &recording.header;
        let ecg = match sources.heart {
            Input::Channel(index) => Some(index),
            Input::Automatic => header.channel_of(Kind::Ecg).or_else(|| stand_in(header)),
            _ => None,
        };
        let flow = Flow::choose(header, sources.breathing)
            .filter(|flow| !sources.beats_only && Some(flow.sensors[0]) != ecg);
        let mut heart = ecg
            .map(|index| {
                finder_for(header, index, |_| {
                    Finder::new(&header.channels[index], sources.detector)
                })
            })
            .transpose()?;
        let mut lungs = flow
            .as_ref()
            .map(|flow| finder_for(header, flow.sensors[0], BreathFinder::new))
            .transpose()?;
        let mut findings = Self {
            duration_s: header.duration_s,
            ecg: heart
                .as_ref()
                .filter(|_| sources.keep_ecg)
                .map(|(_, rate_hz)| Wave::new(*rate_hz, ECG_COPY_HZ)),
            flow: lungs
                .as_ref()
                .map(|(_, rate_hz)| Wave::new(*rate_hz, FLOW_COPY_HZ)),
            ..Self::default()
        };
        let (mut beats, mut breaths, mut mixed) =
            (Beats::default(), Breaths::default(), Vec::new());
        let mut streamed_s = Vec::new();
        let sensors = flow
            .iter()
            .flat_map(|flow| flow.sensors.iter().chain(&flow.room));
        for block in
            recording.blocks_of(|index| sensors.clone().chain(&ecg).any(|&used| used == index))
        {
            let block = block?;
            streamed_s.extend_from_slice(&block.beats_s);
            if let (Some(index), Some((finder, _))) = (ecg, &mut heart) {
                finder.push(&block.samples[index], &mut beats);
                findings
                    .ecg
                    .iter_mut()
                    .for_each(|copy| copy.push(&block.samples[index]));
            }
            if let (Some(flow), Some((finder, _))) = (&flow, &mut lungs) {
                flow.mix(&block, &mut mixed);
                finder.push(&mixed, &mut breaths);
                findings.flow.iter_mut().for_each(|copy| copy.push(&mixed));
            }
            progress((beats.final_s.max(breaths.final_s) / header.duration_s.max(1.0)).min(1.0));
        }

        let label = |index: &usize| header.channels[*index].label.clone();
        if let (Some(index), Some((finder, rate_hz))) = (ecg, heart) {
            finder.finish(&mut beats);
            findings.doubtful_rate = beats::doubt_rate(&beats.beats, rate_hz);
            findings.from_pulse = header.channels[index].kind == Kind::Pulse;
            let detector = (!findings.from_pulse).then_some(sources.detector);
            findings.heart_source = Some((label(&index), detector));
            (findings.beats, findings.heart_quality) = (beats.beats, beats.quality);
        } else if let Some(given) = &header.beats {
            findings.heart_source = Some((given.label.clone(), None));
            findings.beats = given_beats(given);
        } else if !streamed_s.is_empty() {
            findings.heart_source = Some(("RR".into(), None));
            findings.beats = beats::from_times(&streamed_s);
        }
        if let (Some(flow), Some((finder, _))) = (flow, lungs) {
            finder.finish(&mut breaths);
            findings.breath_source = Some(
                flow.sensors
                    .iter()
                    .map(label)
                    .collect::<Vec<_>>()
                    .join(" + "),
            );
            (findings.breaths, findings.breath_quality) = (breaths.breaths, breaths.quality);
        } else if !sources.beats_only && !findings.from_pulse {
            findings.breath_source = ecg.as_ref().map(label);
            findings.breaths = ecg
                .map(|_| breaths::from_beats(&findings.beats))
                .unwrap_or_default();
        }
        Ok(findings)
    }

    /// The seconds of a signal in which its marks can be trusted, from its verdicts.
    pub fn usable_s(&self, quality: &[Quality]) -> f64 {
        (quality
            .iter()
            .filter(|quality| quality.keeps_time())
            .count() as f64)
            .min(self.duration_s)
    }
}
