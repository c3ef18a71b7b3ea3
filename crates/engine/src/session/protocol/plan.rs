//! What a session is meant to show, and in which order.

use serde::{Deserialize, Serialize};

use synth::Dice;

/// The state that a phase is meant to bring about; its label in analyses.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum State {
    /// Rest. The first such phase calibrates the gauge.
    Baseline,
    /// Stress.
    Stress,
    /// Recovery between two stimuli.
    Wait,
    /// Calm.
    Calm,
    /// Fear.
    Fear,
    /// None of these.
    Other,
}

impl State {
    /// Its name in files.
    pub fn label(self) -> &'static str {
        match self {
            Self::Baseline => "baseline",
            Self::Stress => "stress",
            Self::Wait => "wait",
            Self::Calm => "calm",
            Self::Fear => "fear",
            Self::Other => "other",
        }
    }
}

/// What a lab's own file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MediaKind {
    /// Moving pictures, with their own sound.
    Video,
    /// Sound.
    Audio,
    /// A still picture.
    Picture,
}

/// One of a lab's own files. A protocol names it and does not hold it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct MediaFile {
    /// The file's name, without its folder.
    pub name: String,
    /// What it holds.
    pub kind: MediaKind,
    /// Its size, which tells it from another file of the same name.
    pub bytes: u64,
}

/// What the participant sees and hears.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Stimulus {
    /// A grey screen with a small cross, in silence.
    Blank,
    /// A drive through heavy traffic, with horns, sirens and a crying baby.
    Traffic,
    /// Twenty nature scenes, with Mozart.
    Nature,
    /// Dark scenes, with atonal music and screams.
    Fear,
    /// Timed mental arithmetic.
    Arithmetic,
    /// Naming the ink of colour words.
    Stroop,
    /// A pacer to breathe with.
    Breathing {
        /// Breaths a minute.
        pace_bpm: f64,
    },
    /// The lab's own: one video, or pictures that share the time equally; and one sound.
    Media {
        /// The files, with pictures in the order shown.
        files: Vec<MediaFile>,
    },
}

impl Stimulus {
    /// Its name in files.
    pub fn label(&self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::Traffic => "traffic",
            Self::Nature => "nature",
            Self::Fear => "fear",
            Self::Arithmetic => "arithmetic",
            Self::Stroop => "stroop",
            Self::Breathing { .. } => "breathing",
            Self::Media { .. } => "media",
        }
    }

    /// The lab's own files that it needs.
    pub fn files(&self) -> &[MediaFile] {
        match self {
            Self::Media { files } => files,
            _ => &[],
        }
    }
}

/// One stretch of a protocol.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Phase {
    /// The lab's name for it; when empty, the state names it.
    #[serde(default)]
    pub name: String,
    /// What it is meant to bring about.
    pub state: State,
    /// Its length.
    pub duration_s: f64,
    /// What is shown.
    pub stimulus: Stimulus,
    /// A phase that is switched off stays in the protocol and is not run.
    #[serde(default)]
    pub off: bool,
}

impl Phase {
    /// An unnamed phase that is switched on.
    pub fn new(state: State, duration_s: f64, stimulus: Stimulus) -> Self {
        Self {
            name: String::new(),
            state,
            duration_s,
            stimulus,
            off: false,
        }
    }

    /// Its name in tables: the lab's, or else its state's.
    pub fn label(&self) -> &str {
        Some(self.name.trim())
            .filter(|it| !it.is_empty())
            .unwrap_or(self.state.label())
    }

    fn switched_off(self) -> Self {
        Self { off: true, ..self }
    }
}

/// How a protocol's phases follow each other.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Order {
    /// As listed.
    #[default]
    Fixed,
    /// Baselines and waits keep their places; the other phases trade theirs.
    Shuffled,
}

/// The design of a session.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Protocol {
    /// The lab's name for it.
    pub name: String,
    /// How the phases follow each other.
    #[serde(default)]
    pub order: Order,
    /// The seed of every session; when absent, each session draws its own.
    #[serde(default)]
    pub seed: Option<u32>,
    /// Its phases.
    pub phases: Vec<Phase>,
}

/// A phase at its place in one session.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedPhase {
    /// What to run.
    pub phase: Phase,
    /// Seconds from the first phase's start.
    pub start_s: f64,
    /// Seeds this phase's trials, traffic and sounds.
    pub seed: u64,
}

impl PlannedPhase {
    /// Seconds from the first phase's start to this one's end.
    pub fn end_s(&self) -> f64 {
        self.start_s + self.phase.duration_s
    }
}

impl Protocol {
    /// Baseline, stress, wait and calm, three minutes each; fear is there, switched off.
    pub fn standard() -> Self {
        const MINUTES_3: f64 = 180.0;
        Self::fixed(
            "Standard protocol",
            vec![
                Phase::new(State::Baseline, MINUTES_3, Stimulus::Blank),
                Phase::new(State::Stress, MINUTES_3, Stimulus::Traffic),
                Phase::new(State::Wait, MINUTES_3, Stimulus::Blank),
                Phase::new(State::Calm, MINUTES_3, Stimulus::Nature),
                Phase::new(State::Fear, MINUTES_3, Stimulus::Fear).switched_off(),
            ],
        )
    }

    /// The same course in five minutes. Baseline, stress and calm each hold a whole 60 s window.
    pub fn tour() -> Self {
        Self::fixed(
            "Five-minute tour",
            vec![
                Phase::new(State::Baseline, 80.0, Stimulus::Blank),
                Phase::new(State::Stress, 90.0, Stimulus::Traffic),
                Phase::new(State::Wait, 30.0, Stimulus::Blank),
                Phase::new(State::Calm, 100.0, Stimulus::Nature),
            ],
        )
    }

    fn fixed(name: &str, phases: Vec<Phase>) -> Self {
        Self {
            name: name.to_owned(),
            order: Order::Fixed,
            seed: None,
            phases,
        }
    }

    /// The phases that are switched on, as listed.
    pub fn active(&self) -> impl Iterator<Item = &Phase> {
        self.phases.iter().filter(|phase| !phase.off)
    }

    /// How long a session lasts.
    pub fn duration_s(&self) -> f64 {
        self.active().map(|phase| phase.duration_s).sum()
    }

    /// The phases in the order that `seed` gives them.
    pub fn plan(&self, seed: u32) -> Vec<PlannedPhase> {
        let mut dice = Dice::new(seed.into());
        let moves = |phase: &Phase| {
            self.order == Order::Shuffled && !matches!(phase.state, State::Baseline | State::Wait)
        };
        let mut moving: Vec<&Phase> = self.active().filter(|phase| moves(phase)).collect();
        dice.shuffle(&mut moving);
        let mut moving = moving.into_iter();
        let mut start_s = 0.0;
        let mut plan = Vec::new();
        for (place, listed) in (1u64..).zip(self.active()) {
            let phase = if moves(listed) {
                moving.next().unwrap_or(listed)
            } else {
                listed
            };
            plan.push(PlannedPhase {
                phase: phase.clone(),
                start_s,
                seed: place << 32 | u64::from(seed),
            });
            start_s += phase.duration_s;
        }
        plan
    }
}
