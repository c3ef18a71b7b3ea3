//! What a session is meant to show, and in which order.

use serde::{Deserialize, Serialize};

use synth::Dice;

use super::{Questionnaire, Scale, Step, TrialBlock, Triggers, Words, design, is_default, script};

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
    /// The file's name, after the folders that tell it from others.
    pub name: String,
    /// What it holds.
    pub kind: MediaKind,
    /// Its size, which tells it from another file of the same name; 0 until it has been found.
    #[serde(default)]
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
    /// A block of trials, which decides the phase's length.
    Trials(Box<TrialBlock>),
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
            Self::Trials(_) => "trials",
        }
    }

    /// Its block of trials, if it is one.
    pub fn block(&self) -> Option<&TrialBlock> {
        match self {
            Self::Trials(block) => Some(block),
            _ => None,
        }
    }

    /// The lab's own files that fill the whole phase.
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
    /// Its length. A block of trials takes as long as they do.
    #[serde(default)]
    pub duration_s: f64,
    /// What is shown.
    pub stimulus: Stimulus,
    /// A phase that is switched off stays in the protocol and is not run.
    #[serde(default)]
    pub off: bool,
    /// Shown before it, until the participant goes on. A line `---` starts another page.
    #[serde(default, skip_serializing_if = "is_default")]
    pub instructions: String,
    /// Asked straight after it.
    #[serde(default, skip_serializing_if = "is_default")]
    pub ratings: Vec<Scale>,
    /// The only groups that get it; when empty, all do.
    #[serde(default, skip_serializing_if = "is_default")]
    pub groups: Vec<String>,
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
            instructions: String::new(),
            ratings: Vec::new(),
            groups: Vec::new(),
        }
    }

    /// Whether a group gets it.
    pub fn is_for(&self, group: &str) -> bool {
        self.groups.is_empty() || self.groups.iter().any(|it| it == group)
    }

    pub(super) fn can_move(&self) -> bool {
        !matches!(self.state, State::Baseline | State::Wait)
    }

    /// The lab's files that it needs, each as often as it is listed.
    pub fn files(&self) -> impl Iterator<Item = &MediaFile> {
        let rows = self.stimulus.block().into_iter().flat_map(|it| &it.trials);
        self.stimulus
            .files()
            .iter()
            .chain(rows.filter_map(|row| row.file.as_ref()))
    }

    /// The same, to change them.
    pub fn files_mut(&mut self) -> Vec<&mut MediaFile> {
        match &mut self.stimulus {
            Stimulus::Media { files } => files.iter_mut().collect(),
            Stimulus::Trials(block) => block
                .trials
                .iter_mut()
                .filter_map(|it| it.file.as_mut())
                .collect(),
            _ => Vec::new(),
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
    /// The same phases trade places by the participant's number, in a balanced Latin square.
    Balanced,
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
    /// The groups that participants take in turn.
    #[serde(default, skip_serializing_if = "is_default")]
    pub groups: Vec<String>,
    /// Filled in before the phases, after them, or both.
    #[serde(default, skip_serializing_if = "is_default")]
    pub questionnaires: Vec<Questionnaire>,
    /// Leaves out the survey of emotions at the end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub skip_survey: bool,
    /// The lab's own words.
    #[serde(default, skip_serializing_if = "is_default")]
    pub words: Words,
    /// How another recorder learns of each onset.
    #[serde(default, skip_serializing_if = "is_default")]
    pub triggers: Triggers,
}

/// A phase at its place in one session.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PlannedPhase {
    /// What to run.
    pub phase: Phase,
    /// Seconds from the first step's start, with a guess for each that waits for the participant.
    pub start_s: f64,
    /// Its place in the protocol's list, from 0.
    pub listed: usize,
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

    pub(super) fn fixed(name: &str, phases: Vec<Phase>) -> Self {
        Self {
            name: name.to_owned(),
            order: Order::Fixed,
            seed: None,
            phases,
            groups: Vec::new(),
            questionnaires: Vec::new(),
            skip_survey: false,
            words: Words::default(),
            triggers: Triggers::default(),
        }
    }

    /// The phases that are switched on, as listed.
    pub fn active(&self) -> impl Iterator<Item = &Phase> {
        self.phases.iter().filter(|phase| !phase.off)
    }

    /// Each of the lab's files once, also those of phases that are switched off.
    pub fn files(&self) -> Vec<&MediaFile> {
        let mut seen = std::collections::BTreeSet::new();
        let all = self.phases.iter().flat_map(Phase::files);
        all.filter(|file| seen.insert((&file.name, file.bytes)))
            .collect()
    }

    /// How long the first participant's phases last, with a guess for each step that waits.
    pub fn duration_s(&self) -> f64 {
        self.laid_out(0, 1, self.group_of(1)).1
    }

    /// The first participant's phases in the order that `seed` gives them.
    pub fn plan(&self, seed: u32) -> Vec<PlannedPhase> {
        self.plan_for(seed, 1, self.group_of(1))
    }

    /// Those of the participant with this number, from 1, in this group.
    pub fn plan_for(&self, seed: u32, number: u32, group: &str) -> Vec<PlannedPhase> {
        self.laid_out(seed, number, group).0
    }

    /// The plan, and the length of it all.
    fn laid_out(&self, seed: u32, number: u32, group: &str) -> (Vec<PlannedPhase>, f64) {
        let own = Vec::from_iter(
            (self.phases.iter().enumerate()).filter(|(_, it)| !it.off && it.is_for(group)),
        );
        let mut moving = Vec::from_iter(own.iter().copied().filter(|it| it.1.can_move()));
        match self.order {
            Order::Fixed => {}
            Order::Shuffled => Dice::new(seed.into()).shuffle(&mut moving),
            Order::Balanced => {
                // The groups take turns, so each goes through the square at its own pace.
                let row = number.saturating_sub(1) as usize / self.groups.len().max(1);
                let order = design::balanced_order(moving.len(), row);
                moving = order.into_iter().map(|place| moving[place]).collect();
            }
        }
        let (mut moving, mut plan, mut end_s) = (moving.into_iter(), Vec::new(), 0.0);
        let length_s = |steps: &[Step]| steps.iter().map(Step::expected_s).sum::<f64>();
        for (place, fixed) in (1u64..).zip(own) {
            let moved = fixed.1.can_move().then(|| moving.next()).flatten();
            let (listed, phase) = moved.unwrap_or(fixed);
            let seed = place << 32 | u64::from(seed);
            let mut planned = PlannedPhase {
                phase: phase.clone(),
                start_s: end_s,
                listed,
                seed,
            };
            let block = phase
                .stimulus
                .block()
                .map(|it| script::of_block(it, group, seed, &[]));
            planned.phase.duration_s = block.as_deref().map_or(phase.duration_s, length_s);
            let steps = script::around(&planned, block);
            let first = steps.iter().position(|it| it.opens.is_some());
            planned.start_s += length_s(&steps[..first.unwrap_or(0)]);
            end_s += length_s(&steps);
            plan.push(planned);
        }
        (plan, end_s)
    }
}
