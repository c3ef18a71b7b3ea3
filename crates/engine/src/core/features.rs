//! The named features of a window, and how each is set against the baseline.

use std::{collections::HashMap, sync::LazyLock};

use physio::coupling::{SPECTRAL_FEATURES, TEMPORAL_FEATURES};
use serde::{Deserialize, Serialize};

use super::{Baseline, EVIDENCE, Organ, Reason, Signal, Value};

/// How a feature is made from a measured value.
#[derive(Clone, Debug)]
enum Form {
    Plain,
    /// Divided by the size of this other value at the baseline, which cancels the sensor's gain.
    Over(String),
    /// The natural logarithm of its ratio to its value at the baseline.
    LogRatio,
    /// Less its value at the baseline.
    Difference,
    /// The gauge's input with this index.
    Evidence(usize),
}

/// The first measured values, in the order in which `Measure` gives them.
const SUMMARIES: [(&str, Signal); 9] = [
    ("heart_rate_bpm", Signal::HeartRate),
    ("slow_heart_rate_bpm", Signal::HeartRate),
    ("rmssd_ms", Signal::HeartVariability),
    ("sinus_arrhythmia", Signal::HeartVariability),
    ("breathing_rate_bpm", Signal::BreathingRate),
    ("median_breathing_rate_bpm", Signal::BreathingRate),
    ("depth_variation", Signal::BreathingPattern),
    ("flow_entropy", Signal::BreathingPattern),
    ("coherence", Signal::Coherence),
];

/// The last measured values, in the order in which `Measure` gives them.
const SKIN: [&str; 5] = [
    "skin_level_us",
    "skin_responses_per_min",
    "skin_amplitude_us_per_min",
    "skin_sd_us",
    "skin_trend_per_min",
];
const PULSE: [&str; 3] = [
    "pulse_rate_bpm",
    "pulse_amplitude",
    "pulse_amplitude_variation",
];

/// Each change from the baseline, with the measured value that it is a change of.
const CHANGES: [(&str, &str, Form); 16] = [
    ("heart_rate_change", "heart_rate_bpm", Form::LogRatio),
    (
        "slow_heart_rate_change",
        "slow_heart_rate_bpm",
        Form::LogRatio,
    ),
    ("rmssd_change", "rmssd_ms", Form::LogRatio),
    (
        "sinus_arrhythmia_change",
        "sinus_arrhythmia",
        Form::LogRatio,
    ),
    (
        "breathing_rate_change",
        "breathing_rate_bpm",
        Form::LogRatio,
    ),
    (
        "median_breathing_rate_change",
        "median_breathing_rate_bpm",
        Form::LogRatio,
    ),
    ("depth_change", "flow_iqr", Form::LogRatio),
    (
        "depth_variation_change",
        "depth_variation",
        Form::Difference,
    ),
    ("flow_entropy_change", "flow_entropy", Form::Difference),
    ("coherence_change", "coherence", Form::Difference),
    ("skin_level_change", "skin_level_us", Form::LogRatio),
    (
        "skin_responses_change",
        "skin_responses_per_min",
        Form::Difference,
    ),
    ("skin_sd_change", "skin_sd_us", Form::LogRatio),
    ("pulse_rate_change", "pulse_rate_bpm", Form::LogRatio),
    ("pulse_amplitude_change", "pulse_amplitude", Form::LogRatio),
    (
        "pulse_amplitude_variation_change",
        "pulse_amplitude_variation",
        Form::Difference,
    ),
];

/// The measured values that only the pooled gauge reads, in the order in which `Measure` gives
/// them. New features go last, so that a stored list of them is the start of any later one.
const POOLED: [(&str, Signal); 6] = [
    ("typical_heart_rate_bpm", Signal::HeartRate),
    ("heart_trust", Signal::HeartRate),
    ("breathing_trust", Signal::BreathingRate),
    ("skin_trust", Signal::Skin),
    ("skin_rising_share", Signal::Skin),
    ("motion_g", Signal::Motion),
];

struct Definition {
    /// The index of the measured value.
    source: usize,
    form: Form,
    signal: Signal,
}

#[derive(Default)]
struct Table {
    names: Vec<String>,
    definitions: Vec<Definition>,
    indices: HashMap<String, usize>,
    /// The name of each measured value.
    measured: Vec<String>,
}

impl Table {
    fn add(&mut self, name: String, source: Option<usize>, form: Form, signal: Signal) {
        let source = source.unwrap_or_else(|| {
            self.measured.push(name.clone());
            self.measured.len() - 1
        });
        self.indices.insert(name.clone(), self.names.len());
        self.names.push(name);
        self.definitions.push(Definition {
            source,
            form,
            signal,
        });
    }

    fn add_change(&mut self, name: &str, of: &str, form: Form) {
        let Definition { source, signal, .. } = self.definitions[self.indices[of]];
        self.add(name.into(), Some(source), form, signal);
    }

    fn add_spectrum(&mut self, prefix: &str, signal: Signal) {
        for feature in SPECTRAL_FEATURES {
            self.add(format!("{prefix}_{feature}"), None, Form::Plain, signal);
        }
    }

    fn add_series(&mut self, kind: SeriesKind) {
        let name = kind.name();
        let (signal, in_units) = match kind {
            SeriesKind::Flow => (Signal::BreathingPattern, Form::Over("flow_sd".into())),
            SeriesKind::Hrv => (Signal::HeartVariability, Form::Plain),
            _ => (Signal::QrsShape, Form::Over(format!("{name}_mean"))),
        };
        self.add_spectrum(&format!("{name}_psd"), signal);
        for feature in TEMPORAL_FEATURES {
            let (form, signal) = match (kind, feature) {
                (_, "kurtosis") => (Form::Plain, signal),
                (SeriesKind::Hrv, "mean") => (Form::Plain, Signal::HeartRate),
                _ => (in_units.clone(), signal),
            };
            self.add(format!("{name}_{feature}"), None, form, signal);
        }
    }
}

static TABLE: LazyLock<Table> = LazyLock::new(|| {
    let mut table = Table::default();
    for (name, signal) in SUMMARIES {
        table.add(name.into(), None, Form::Plain, signal);
    }
    SeriesKind::ALL
        .into_iter()
        .for_each(|kind| table.add_series(kind));
    for other in &SeriesKind::ALL[1..] {
        table.add_spectrum(&format!("flow_{}_cpsd", other.name()), Signal::Coherence);
        table.add_spectrum(&format!("flow_{}_msc", other.name()), Signal::Coherence);
    }
    for name in SKIN {
        table.add(name.into(), None, Form::Plain, Signal::Skin);
    }
    for name in PULSE {
        let form = match name {
            "pulse_amplitude" => Form::Over(name.into()),
            _ => Form::Plain,
        };
        table.add(name.into(), None, form, Signal::Pulse);
    }
    for (name, of, form) in CHANGES {
        table.add_change(name, of, form);
    }
    for (name, signal) in POOLED {
        table.add(name.into(), None, Form::Plain, signal);
    }
    for (index, it) in EVIDENCE.iter().enumerate() {
        table.add(it.name.into(), Some(0), Form::Evidence(index), it.signal);
    }
    table
});

impl Definition {
    fn value(&self, measured: &[Value], baseline: Option<&Baseline>) -> Value {
        let now = measured[self.source];
        let at_rest = |name: &str| {
            let baseline = baseline.ok_or(Reason::BaselinePending)?;
            baseline.get(name).ok_or(Reason::NoBaseline(self.organ()))
        };
        let name = &TABLE.measured[self.source];
        let value = match &self.form {
            Form::Plain => now?,
            Form::Over(scale) => now? / at_rest(scale)?.abs(),
            Form::LogRatio => (now? / at_rest(name)?).ln(),
            Form::Difference => now? - at_rest(name)?,
            Form::Evidence(index) => {
                let now = |name: &str| measured[TABLE.definitions[TABLE.indices[name]].source];
                EVIDENCE[*index].value(now, baseline)?
            }
        };
        value.is_finite().then_some(value).ok_or(Reason::Undefined)
    }

    fn organ(&self) -> Organ {
        match self.signal {
            Signal::HeartRate | Signal::HeartVariability | Signal::QrsShape => Organ::Heart,
            Signal::Skin => Organ::Skin,
            Signal::Pulse => Organ::Pulse,
            _ => Organ::Breathing,
        }
    }
}

/// Every feature of a window, in the order of [`Features::names`]. None depends on a sensor's gain
/// or unit, or on the ECG's sign; those of the skin need a sensor that is calibrated.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Features(Vec<Value>);

impl Features {
    pub(crate) fn new(measured: &[Value], baseline: Option<&Baseline>) -> Self {
        let definitions = TABLE.definitions.iter();
        Self(definitions.map(|it| it.value(measured, baseline)).collect())
    }

    /// The features of a window that is just like the baseline.
    pub(crate) fn at_rest(baseline: &Baseline) -> Self {
        let value = |name: &String| baseline.get(name).ok_or(Reason::Undefined);
        let measured: Vec<Value> = TABLE.measured.iter().map(value).collect();
        Self::new(&measured, Some(baseline))
    }

    /// Whether a feature only serves the gauge: a signal's quality, or another feature weighed by it.
    pub(crate) fn is_weighing(name: &str) -> bool {
        name.ends_with("_trust") || name.ends_with("_evidence")
    }

    /// The names of the values that are measured, which the others are made from.
    pub(crate) fn measured() -> &'static [String] {
        &TABLE.measured
    }

    /// The name of every feature.
    pub fn names() -> &'static [String] {
        &TABLE.names
    }

    /// The signal that a feature belongs to; `None` when there is no such feature.
    pub fn signal(name: &str) -> Option<Signal> {
        Some(TABLE.definitions[*TABLE.indices.get(name)?].signal)
    }

    /// A feature's value, or why it has none.
    pub fn value(&self, name: &str) -> Value {
        let value = TABLE.indices.get(name).and_then(|&index| self.0.get(index));
        *value.ok_or(Reason::Undefined)?
    }

    /// A feature's value, if it has one.
    pub fn get(&self, name: &str) -> Option<f64> {
        self.value(name).ok()
    }

    /// These features' values, or why one is absent.
    pub fn select(&self, names: &[String]) -> Result<Vec<f64>, Reason> {
        let values = || names.iter().map(|name| self.value(name));
        // What the equipment can never give outranks what went wrong this time.
        let never = values().filter_map(Result::err).find(|it| !it.is_problem());
        never.map_or_else(|| values().collect(), Err)
    }

    /// Every feature's name and value.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Option<f64>)> {
        // An earlier release stored fewer.
        let values = (self.0.iter().map(|value| value.ok())).chain(std::iter::repeat(None));
        TABLE.names.iter().map(String::as_str).zip(values)
    }
}

/// One of the four series.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum SeriesKind {
    /// Airflow, in the sensor's unit.
    Flow,
    /// Heart rate as 1/RR, in Hz.
    Hrv,
    /// The slope from Q to R, in the ECG's unit per ms.
    Up,
    /// The slope from R to S, likewise.
    Down,
}

impl SeriesKind {
    /// All four, in the order of a window's details.
    pub const ALL: [Self; 4] = [Self::Flow, Self::Hrv, Self::Up, Self::Down];

    /// The name with which its features begin.
    pub fn name(self) -> &'static str {
        match self {
            Self::Flow => "flow",
            Self::Hrv => "hrv",
            Self::Up => "up",
            Self::Down => "down",
        }
    }
}
