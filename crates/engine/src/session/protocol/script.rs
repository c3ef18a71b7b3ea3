//! One session as a list of steps, each of which has a length or waits for the participant.

use synth::Dice;

use super::{PlannedPhase, Protocol, Scale, Session, TrialBlock, TrialRow};

/// What a participant is taken to need, for telling a session's length beforehand.
const RATING_S: f64 = 3.0;
const BREAK_S: f64 = 20.0;
const WORDS_A_SECOND: f64 = 3.0;

/// What one step does.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Act {
    /// Shows the lab's words until a key.
    Instructions(String),
    /// Shows a whole phase's stimulus.
    Stimulus(PlannedPhase),
    /// The cross before a trial.
    Fixation,
    /// A trial's stimulus.
    Trial {
        /// What it shows.
        row: TrialRow,
        /// Its trigger.
        code: u8,
        /// The keys that answer it, until the next step that is not a pause.
        keys: Vec<String>,
    },
    /// The empty screen after a trial.
    Pause,
    /// Says that the practice is over, until a key.
    PracticeOver,
    /// A break, until a key.
    Break {
        /// The trials so far.
        done: usize,
        /// All of the block's.
        total: usize,
    },
    /// Asks about the last trial.
    RateTrial(Scale),
    /// Asks about the last phase.
    RatePhase(Scale),
}

/// One thing that the participant's screen does.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Step {
    /// What.
    pub act: Act,
    /// For how long at most; absent if only the participant ends it.
    pub length_s: Option<f64>,
    /// Whether the participant may end it, so that what follows has no time until then.
    pub waits: bool,
    /// The phase that begins with it.
    pub opens: Option<PlannedPhase>,
    /// Whether a phase ends with it.
    pub closes: bool,
}

impl Step {
    fn new(act: Act, length_s: Option<f64>) -> Self {
        Self {
            act,
            length_s,
            waits: length_s.is_none(),
            opens: None,
            closes: false,
        }
    }

    /// Its length, or a guess at it.
    pub fn expected_s(&self) -> f64 {
        self.length_s.unwrap_or_else(|| match &self.act {
            Act::Instructions(text) => {
                RATING_S + text.split_whitespace().count() as f64 / WORDS_A_SECOND
            }
            Act::Break { .. } => BREAK_S,
            _ => RATING_S,
        })
    }
}

/// A block's steps for one group.
pub(super) fn of_block(
    block: &TrialBlock,
    group: &str,
    seed: u64,
    conditions: &[&str],
) -> Vec<Step> {
    let (mut dice, keys, mut steps) = (Dice::new(seed), block.answer_keys(), Vec::new());
    for practice in [true, false] {
        let rows = block.ordered(group, practice, &mut dice);
        let total = rows.len();
        if !steps.is_empty() && total > 0 {
            steps.push(Step::new(Act::PracticeOver, None));
        }
        for (done, row) in rows.into_iter().enumerate() {
            let is_due = |every: u32| done > 0 && done.is_multiple_of(every as usize);
            if !practice && block.break_every.is_some_and(is_due) {
                steps.push(Step::new(Act::Break { done, total }, None));
            }
            let gap = |act, length_s: f64| (length_s > 0.0).then(|| Step::new(act, Some(length_s)));
            steps.extend(gap(Act::Fixation, block.fixation_s));
            let act = Act::Trial {
                row: row.clone(),
                code: Protocol::trial_code(row, conditions),
                keys: keys.clone(),
            };
            steps.push(Step {
                waits: block.key_ends && !keys.is_empty(),
                ..Step::new(act, Some(row.duration_s.unwrap_or(block.stimulus_s)))
            });
            let ratings = block.ratings.iter().cloned();
            steps.extend(ratings.map(|scale| Step::new(Act::RateTrial(scale), None)));
            steps.extend(gap(
                Act::Pause,
                dice.between(block.pause_s[0], block.pause_s[1]),
            ));
        }
    }
    steps
}

/// The steps from a phase's instructions to its ratings, given those of its block if it is one.
pub(super) fn around(planned: &PlannedPhase, block: Option<Vec<Step>>) -> Vec<Step> {
    let phase = &planned.phase;
    let whole = || {
        vec![Step::new(
            Act::Stimulus(planned.clone()),
            Some(phase.duration_s),
        )]
    };
    let mut own = block.unwrap_or_else(whole);
    own.iter_mut()
        .take(1)
        .for_each(|it| it.opens = Some(planned.clone()));
    own.iter_mut().rev().take(1).for_each(|it| it.closes = true);
    // A line of dashes starts another page.
    let text = phase.instructions.replace("\r\n", "\n");
    let pages = text
        .split("\n---\n")
        .map(str::trim)
        .filter(|it| !it.is_empty());
    let ratings = phase.ratings.iter().cloned().map(Act::RatePhase);
    (pages.map(|page| Step::new(Act::Instructions(page.into()), None)))
        .chain(own)
        .chain(ratings.map(|act| Step::new(act, None)))
        .collect()
}

impl Session {
    /// Its phases in their order.
    pub fn plan(&self) -> Vec<PlannedPhase> {
        (self.protocol).plan_for(self.seed, self.number.unwrap_or(1), &self.group)
    }

    /// Everything that its participant's screen will do.
    pub fn script(&self) -> Vec<Step> {
        let conditions = self.protocol.conditions();
        let steps = |planned: PlannedPhase| {
            let block = planned.phase.stimulus.block();
            around(
                &planned,
                block.map(|it| of_block(it, &self.group, planned.seed, &conditions)),
            )
        };
        self.plan().into_iter().flat_map(steps).collect()
    }
}
