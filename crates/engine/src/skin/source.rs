//! Which channels hold skin conductance, and reading them as a trace.

use formats::{Block, Channel, Kind};
use physio::skin::{Scoring, Trace, Tracer, Unit};
use serde::{Deserialize, Serialize};

use crate::monitor::{Input, SetupError};

const TONIC: &[&str] = &["tonic", "tónic", "scl"];
const PHASIC: &[&str] = &["phasic", "fasic", "fásic", "scr"];
const SKIN: &[&str] = &["skin", "piel", "cután", "cutan"];

/// Where skin conductance is read from, and what counts as a response.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct SkinSettings {
    /// The channel. Left to choose, Sosiego passes over one in volts or counts.
    pub input: Input,
    /// The channel's true unit, where the file states none or a wrong one.
    pub unit: Option<String>,
    /// What counts as a response.
    pub scoring: Scoring,
}

impl SkinSettings {
    /// Whether the threshold, the window and the unit are possible.
    pub fn check(&self) -> Result<(), SetupError> {
        let scoring = &self.scoring;
        let possible = Scoring::THRESHOLDS_US.contains(&scoring.threshold_us)
            && Scoring::SHORTEST_RISES_S.contains(&scoring.shortest_rise_s);
        match &self.unit {
            Some(unit) if Unit::named(unit).is_none() => Err(SetupError::SkinUnit),
            _ => possible.then_some(()).ok_or(SetupError::Scoring),
        }
    }
}

fn says(channel: &Channel, starts: &[&str]) -> bool {
    let label = channel.label.to_lowercase();
    let mut words = label.split(|letter: char| !letter.is_alphabetic());
    words.any(|word| starts.iter().any(|start| word.starts_with(start)))
}

/// The unit that a channel states, or that its label holds, as in `GSR_kOhm`.
fn stated_unit(channel: &Channel) -> Option<Unit> {
    let words = channel.label.split(|letter: char| !letter.is_alphabetic());
    let mut in_label =
        words.filter(|word| channel.unit.is_empty() && word.len() > 1 && *word != "ms");
    Unit::named(&channel.unit).or_else(|| in_label.find_map(Unit::named))
}

/// Whether a channel holds skin conductance or resistance, or its tonic or phasic part.
pub fn is_skin(channel: &Channel) -> bool {
    channel.kind == Kind::Eda
        || channel.kind == Kind::Other
            && (says(channel, &[&TONIC[..2], &PHASIC[..3]].concat())
                || says(channel, SKIN) && says(channel, &["resist"]))
}

/// The channels in use.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SkinSource {
    /// Their labels.
    pub label: String,
    /// Whether they state no unit of conductance or resistance, and were taken to be in µS.
    pub unit_assumed: bool,
    /// False for a phasic channel without its tonic one.
    pub has_level: bool,
}

/// Turns the blocks of one channel, or of a tonic and a phasic one, into a trace.
pub(crate) struct Reader {
    pub(crate) source: SkinSource,
    /// Each channel, with its values that wait for the other's. A tonic one is last.
    parts: Vec<(usize, Tracer, Vec<f64>)>,
}

impl Reader {
    /// `None` when the settings choose nothing. With `any_unit`, a channel in volts will do.
    pub(crate) fn new(
        channels: &[Channel],
        settings: &SkinSettings,
        any_unit: bool,
    ) -> Result<Option<Self>, SetupError> {
        let unit = |channel: &Channel| match &settings.unit {
            Some(name) => Unit::named(name),
            None => stated_unit(channel),
        };
        let tracer = |channel: &Channel| {
            Tracer::new(channel.rate_hz, unit(channel).unwrap_or(Unit::MICROSIEMENS)).ok()
        };
        let is_phasic = |&index: &usize| says(&channels[index], PHASIC);
        let is_tonic = |&index: &usize| says(&channels[index], TONIC) && !is_phasic(&index);
        let readable = |channel: &Channel| {
            let bare = channel.unit.is_empty() && !says(channel, &["resist"]);
            any_unit || (bare || unit(channel).is_some()) && tracer(channel).is_some()
        };
        let mut found: Vec<usize> = (0..channels.len())
            .filter(|&index| is_skin(&channels[index]) && readable(&channels[index]))
            .collect();
        // A whole signal before its parts, and a stated conductance before a guess.
        found.sort_by_key(|index| {
            let unit = unit(&channels[*index]);
            (
                is_tonic(index),
                is_phasic(index),
                unit.is_none(),
                unit != Some(Unit::MICROSIEMENS),
            )
        });
        let first = match (settings.input, found.first()) {
            (Input::Channel(index), _) if index >= channels.len() => {
                return Err(SetupError::NoSuchChannel { index });
            }
            (Input::Channel(index), _) | (Input::Automatic, Some(&index)) => index,
            _ => return Ok(None),
        };
        let in_step = |index: &usize| channels[*index].rate_hz == channels[first].rate_hz;
        let tonic = (found.iter().copied())
            .find(|index| is_phasic(&first) && is_tonic(index) && in_step(index));
        let chosen = || std::iter::once(first).chain(tonic);
        let part = |index: usize| {
            let Channel { label, rate_hz, .. } = channels[index].clone();
            let tracer = tracer(&channels[index]).ok_or(SetupError::Rate { label, rate_hz })?;
            Ok::<_, SetupError>((index, tracer, Vec::new()))
        };
        let labels: Vec<&str> = chosen().map(|it| channels[it].label.as_str()).collect();
        Ok(Some(Self {
            source: SkinSource {
                label: labels.join(" + "),
                unit_assumed: chosen().any(|index| unit(&channels[index]).is_none()),
                // Many call the whole signal SCR.
                has_level: tonic.is_some() || !says(&channels[first], &PHASIC[..3]),
            },
            parts: chosen().map(part).collect::<Result<_, _>>()?,
        }))
    }

    pub(crate) fn reads(&self, channel: usize) -> bool {
        self.parts.iter().any(|part| part.0 == channel)
    }

    /// An empty trace with the rate and the start of the values to come.
    pub(crate) fn trace(&self) -> Trace {
        let mut trace = self.parts[0].1.trace();
        trace.has_level = self.source.has_level;
        trace
    }

    /// Appends the block's conductance and, where it is a channel of its own, its tonic part.
    pub(crate) fn push(&mut self, block: &Block, whole_us: &mut Vec<f64>, tonic_us: &mut Vec<f64>) {
        for (channel, tracer, waiting) in &mut self.parts {
            tracer.push(
                block.samples.get(*channel).map_or(&[], Vec::as_slice),
                waiting,
            );
        }
        let ready = self
            .parts
            .iter()
            .map(|part| part.2.len())
            .min()
            .unwrap_or(0);
        whole_us.extend((0..ready).map(|at| self.parts.iter().map(|part| part.2[at]).sum::<f64>()));
        tonic_us.extend(
            self.parts
                .get(1)
                .into_iter()
                .flat_map(|part| &part.2[..ready]),
        );
        self.parts
            .iter_mut()
            .for_each(|part| drop(part.2.drain(..ready)));
    }
}
