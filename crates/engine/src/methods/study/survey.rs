//! What the participants said of each stimulus.

use std::collections::{BTreeMap, BTreeSet};

use dsp::stats::mean;
use learn::{Estimate, stats::mean_with_interval};
use serde::{Deserialize, Serialize};

use super::{Labels, state_order};
use crate::session::protocol::{Emotion, PhaseRun, Rating, Stimulus};

const EMOTIONS: [Emotion; 8] = [
    Emotion::Anxiety,
    Emotion::Anger,
    Emotion::Fear,
    Emotion::Horror,
    Emotion::Calm,
    Emotion::Joy,
    Emotion::Sadness,
    Emotion::Other,
];

/// One person's rating of one phase.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Answer {
    subject: String,
    state: String,
    stimulus: Stimulus,
    rating: Rating,
}

impl Answer {
    pub(super) fn of(subject: &str, run: &PhaseRun) -> Option<Self> {
        Some(Self {
            subject: subject.into(),
            state: run.phase.label().into(),
            stimulus: run.phase.stimulus.clone(),
            rating: run.rating.clone()?,
        })
    }
}

/// The survey of one stimulus. Each person counts once, however many sessions they had.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tally {
    /// The phase's name, or else the state that it was meant to bring.
    pub state: String,
    /// The stimulus. Those of one kind and state are tallied together, under the first.
    pub stimulus: Stimulus,
    /// How many people answered.
    pub people: usize,
    /// How many of them named each emotion.
    pub emotions: Vec<(Emotion, usize)>,
    /// Their own words for other emotions.
    pub other_words: Vec<String>,
    /// Their mean stress, from 0 to 10.
    pub stress: Option<Estimate>,
}

impl Labels {
    /// The survey's tally for each stimulus; empty when no session has answers.
    pub fn survey(&self) -> Vec<Tally> {
        let mut stimuli = BTreeMap::<_, (&Answer, BTreeMap<&str, Vec<&Rating>>)>::new();
        for answer in &self.answers {
            let entry = stimuli.entry((state_order(&answer.state), answer.stimulus.label()));
            let (_, people) = entry.or_insert((answer, BTreeMap::new()));
            people
                .entry(&answer.subject)
                .or_default()
                .push(&answer.rating);
        }
        (stimuli.into_values())
            .map(|(first, people)| tally(first, &people.into_values().collect::<Vec<_>>()))
            .collect()
    }
}

fn tally(first: &Answer, people: &[Vec<&Rating>]) -> Tally {
    let count = |emotion| {
        let felt =
            |ratings: &&Vec<&Rating>| ratings.iter().any(|it| it.emotions.contains(&emotion));
        (emotion, people.iter().filter(felt).count())
    };
    let stress = |ratings: &Vec<&Rating>| {
        let given = ratings.iter().filter_map(|it| it.stress.map(f64::from));
        Some(mean(&given.collect::<Vec<_>>())).filter(|mean| mean.is_finite())
    };
    let words = people.iter().flatten().map(|it| it.other.trim());
    let words: BTreeSet<&str> = words.filter(|word| !word.is_empty()).collect();
    Tally {
        state: first.state.clone(),
        stimulus: first.stimulus.clone(),
        people: people.len(),
        emotions: EMOTIONS.map(count).into(),
        other_words: words.into_iter().map(String::from).collect(),
        stress: mean_with_interval(&people.iter().filter_map(stress).collect::<Vec<_>>()),
    }
}
