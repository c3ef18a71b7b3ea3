//! What the participant is asked: rating scales, and questionnaires with their scores.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::is_default;

/// How a scale is drawn and answered.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum ScaleKind {
    /// A row of numbers.
    Likert,
    /// A line without numbers, on which no point is chosen at first.
    Slider,
    /// From unpleasant to pleasant, with faces.
    Valence,
    /// From calm to excited, with waves.
    Arousal,
}

/// One rating.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scale {
    /// Its name in tables.
    pub name: String,
    /// How it is answered.
    pub kind: ScaleKind,
    /// What is asked. Valence and arousal have words of their own for this and for their ends.
    #[serde(default, skip_serializing_if = "is_default")]
    pub question: String,
    /// Its lowest and highest value, in place of its kind's.
    #[serde(default, skip_serializing_if = "is_default")]
    pub range: Option<[i32; 2]>,
    /// The words at its low end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub low: String,
    /// The words at its high end.
    #[serde(default, skip_serializing_if = "is_default")]
    pub high: String,
}

impl Scale {
    /// The values that either end may have.
    pub const ENDS: RangeInclusive<i32> = -1000..=1000;
    /// The most points that fit a row of numbers.
    pub const MOST_POINTS: i32 = 11;

    /// One with no words of the lab's.
    pub fn new(name: &str, kind: ScaleKind) -> Self {
        Self {
            name: name.into(),
            kind,
            question: String::new(),
            range: None,
            low: String::new(),
            high: String::new(),
        }
    }

    /// Its lowest and highest value.
    pub fn ends(&self) -> [i32; 2] {
        self.range.unwrap_or(match self.kind {
            ScaleKind::Likert => [1, 7],
            ScaleKind::Slider => [0, 100],
            ScaleKind::Valence | ScaleKind::Arousal => [1, 9],
        })
    }

    pub(super) fn is_sound(&self) -> bool {
        let is_worded = matches!(self.kind, ScaleKind::Valence | ScaleKind::Arousal);
        !self.name.trim().is_empty()
            && (is_worded || !self.question.trim().is_empty())
            && has_points(self.ends(), self.kind != ScaleKind::Slider)
    }
}

fn has_points([low, high]: [i32; 2], is_row: bool) -> bool {
    [low, high].iter().all(|end| Scale::ENDS.contains(end))
        && low < high
        && (!is_row || high - low < Scale::MOST_POINTS)
}

/// The answer on one scale.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Rated {
    /// The scale's name.
    pub name: String,
    /// The point chosen.
    pub value: i32,
    /// From the scale's first frame to the answer.
    pub reaction_ms: f64,
}

impl Rated {
    /// An answer on `scale`.
    pub fn new(scale: &Scale, value: i32, reaction_ms: f64) -> Self {
        let name = scale.name.trim().to_owned();
        Self {
            name,
            value,
            reaction_ms,
        }
    }
}

/// When a questionnaire is filled in.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum When {
    /// After the consent.
    #[default]
    Before,
    /// After the phases.
    After,
    /// At both times.
    Both,
}

impl When {
    /// Its name in files.
    pub fn label(self) -> &'static str {
        ["before", "after", "both"][self as usize]
    }
}

/// One statement or question of a questionnaire.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct FormItem {
    /// Its name in tables.
    pub id: String,
    /// Its words.
    pub text: String,
    /// Its lowest and highest answer.
    pub range: [i32; 2],
    /// Words for every answer, or for the two ends.
    #[serde(skip_serializing_if = "is_default")]
    pub labels: Vec<String>,
    /// The scores that it counts towards.
    #[serde(skip_serializing_if = "is_default")]
    pub scales: Vec<String>,
    /// Whether it counts as lowest plus highest less the answer.
    #[serde(skip_serializing_if = "is_default")]
    pub reversed: bool,
}

impl FormItem {
    /// The words for one answer.
    pub fn label(&self, value: i32) -> &str {
        let [low, high] = self.range;
        let label = match self.labels.as_slice() {
            [_, last] if value == high => Some(last),
            [first, _] => Some(first).filter(|_| value == low),
            all => all.get(value.abs_diff(low) as usize),
        };
        label.map_or("", String::as_str)
    }

    pub(super) fn is_sound(&self) -> bool {
        let points = self.range[1].abs_diff(self.range[0]) as usize + 1;
        !self.text.trim().is_empty()
            && has_points(self.range, true)
            && [0, 2, points].contains(&self.labels.len())
    }

    /// What an answer adds to a score.
    pub(crate) fn counted(&self, value: i32) -> f64 {
        let [low, high] = self.range.map(f64::from);
        if self.reversed {
            low + high - f64::from(value)
        } else {
            value.into()
        }
    }
}

/// The lab's questionnaire.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Questionnaire {
    /// Its name in tables. The participant does not see it.
    pub name: String,
    /// When it is filled in.
    pub when: When,
    /// What stands above it.
    #[serde(skip_serializing_if = "is_default")]
    pub instructions: String,
    /// Whether a score is the mean of its items, and not their sum.
    #[serde(skip_serializing_if = "is_default")]
    pub mean: bool,
    /// Its items.
    pub items: Vec<FormItem>,
}

impl Questionnaire {
    /// The names of its scores, as they first come.
    pub fn scales(&self) -> Vec<&str> {
        super::distinct(
            self.items
                .iter()
                .flat_map(|it| &it.scales)
                .map(String::as_str),
        )
    }

    /// Each score. One with an item left blank has none, since each instrument has its own rule for that.
    pub fn scores(&self, answers: &[Option<i32>]) -> Vec<(&str, Option<f64>)> {
        let score = |scale: &str| {
            let own = (self.items.iter().enumerate())
                .filter(|(_, item)| item.scales.iter().any(|it| it == scale));
            let counted = own.map(|(place, item)| Some(item.counted((*answers.get(place)?)?)));
            let counted: Vec<f64> = counted.collect::<Option<_>>()?;
            let parts = if self.mean { counted.len() } else { 1 };
            Some(counted.iter().sum::<f64>() / parts as f64)
        };
        self.scales()
            .into_iter()
            .map(|it| (it, score(it)))
            .collect()
    }
}

/// The answers to one questionnaire at one time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Filled {
    /// Its place among the protocol's questionnaires.
    pub questionnaire: usize,
    /// Before or after.
    pub when: When,
    /// One for each item, as it was given.
    pub answers: Vec<Option<i32>>,
}
