//! The models that a study can train.

use std::fmt;

use learn::Search;
use serde::{Deserialize, Serialize};

use super::{BASELINE, CALM, LabelledWindow, STRESS, Study, StudyError, labels::state_name};
use crate::models::{Recipe, Slot, peripheral, spaces};

/// The name of the model to beat, and of its feature space.
const RATES: &str = "rates";
/// Each rate as a change from the baseline or, for a study without baselines, as it is.
const RATE_FEATURES: [[&str; 2]; 2] = [
    ["heart_rate_change", "heart_rate_bpm"],
    ["breathing_rate_change", "breathing_rate_bpm"],
];

/// The two states to tell apart, and in which part of their spans.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Contrast {
    /// The state that reads as 0, and the one that reads as 1.
    pub states: [String; 2],
    /// Only this minute of each span, from 1; all of them pooled if absent. The reference state is
    /// always pooled, since its first minutes are the baseline itself.
    pub minute: Option<u32>,
}

impl Contrast {
    /// `positive` against `negative`, pooled.
    pub fn new(negative: &str, positive: &str) -> Self {
        Self {
            states: [negative, positive].map(state_name),
            minute: None,
        }
    }
}

/// A kind of classifier, whose settings are chosen inside each training part.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum Family {
    /// PCA and fuzzy kNN.
    Knn,
    /// The SVM over its full grid.
    Svm,
    /// The multilayer perceptron.
    Mlp,
    /// Logistic regression.
    Logistic,
}

impl Family {
    /// The three that the published studies compare.
    pub const PUBLISHED: [Self; 3] = [Self::Knn, Self::Svm, Self::Mlp];
    /// Every kind.
    pub const ALL: &[Self] = &[Self::Knn, Self::Svm, Self::Mlp, Self::Logistic];

    /// Its name in tables and options.
    pub fn name(self) -> &'static str {
        match self {
            Self::Knn => "knn",
            Self::Svm => "svm",
            Self::Mlp => "mlp",
            Self::Logistic => "logistic",
        }
    }

    fn search(self) -> Search {
        match self {
            Self::Knn => Search::FuzzyKnn,
            Self::Svm => Search::Svm,
            Self::Mlp => Search::Mlp,
            Self::Logistic => Search::Logistic,
        }
    }
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A model that could be trained.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Candidate {
    /// Its name, such as `model_4` or `psd_flow_svm`.
    pub name: String,
    /// What it tells apart.
    pub contrast: Contrast,
    /// Its features and classifier.
    pub recipe: Recipe,
    /// What answers where it cannot, as the heart-only twin does behind the gauge.
    pub fallback: Option<Recipe>,
}

impl Candidate {
    /// A feature space with a kind of classifier.
    pub fn of_space(space: &str, family: Family, contrast: &Contrast) -> Result<Self, StudyError> {
        let found = spaces().into_iter().find(|it| it.name == space);
        let found = found.ok_or_else(|| StudyError::UnknownSpace {
            name: space.into(),
            known: spaces().into_iter().map(|it| it.name).collect(),
        })?;
        let name = format!("{space}_{family}");
        Ok(Self::new(&name, found.features, family.search(), contrast))
    }

    /// Each of some feature spaces with each of some kinds of classifier.
    pub fn of_spaces(
        spaces: &[String],
        families: &[Family],
        contrast: &Contrast,
    ) -> Result<Vec<Self>, StudyError> {
        let pairs = spaces
            .iter()
            .flat_map(|space| families.iter().map(move |&it| (space, it)));
        pairs
            .map(|(space, family)| Self::of_space(space, family, contrast))
            .collect()
    }

    /// Whether it is the model to beat.
    pub fn is_reference(&self) -> bool {
        self.name == RATES
    }

    pub(super) fn new(
        name: &str,
        features: Vec<String>,
        search: Search,
        contrast: &Contrast,
    ) -> Self {
        let feature_sets = vec![features];
        Self {
            name: name.into(),
            contrast: contrast.clone(),
            recipe: Recipe {
                feature_sets,
                search,
            },
            fallback: None,
        }
    }
}

impl Study {
    /// Whether a window is of a contrast's positive state; `None` if it takes no part.
    pub(super) fn class(&self, contrast: &Contrast, window: &LabelledWindow) -> Option<bool> {
        let is_timely = window.state == self.reference_state()
            || contrast.minute.is_none_or(|it| it == window.minute);
        let place = contrast
            .states
            .iter()
            .position(|state| *state == window.state);
        place.filter(|_| is_timely).map(|place| place == 1)
    }

    /// A reference state that the user has named against each other one. Without it, baseline against
    /// stress and stress against calm, where both states are there. Failing both, the first two states.
    pub fn contrasts(&self) -> Result<Vec<Contrast>, StudyError> {
        let states = self.states();
        let has = |state: &str| states.iter().any(|it| it == state);
        let usual = [BASELINE, CALM]
            .into_iter()
            .filter(|it| has(it) && has(STRESS));
        let usual: Vec<_> = usual.map(|other| Contrast::new(other, STRESS)).collect();
        match &states[..] {
            [first, others @ ..]
                if self.reference.as_ref() == Some(first) && !others.is_empty() =>
            {
                Ok(others.iter().map(|it| Contrast::new(first, it)).collect())
            }
            _ if !usual.is_empty() => Ok(usual),
            [first, second, ..] if first == STRESS => Ok(vec![Contrast::new(second, first)]),
            [first, second, ..] => Ok(vec![Contrast::new(first, second)]),
            _ => Err(StudyError::OneState {
                state: states.concat(),
            }),
        }
    }

    /// The contrasts as they are or, `by_minute`, one for each minute that half of the people or more
    /// have in both states.
    pub fn parts(&self, contrasts: &[Contrast], by_minute: bool) -> Vec<Contrast> {
        let parts = |contrast: &Contrast| match self.minutes(contrast) {
            minutes if by_minute && !minutes.is_empty() => minutes,
            _ => vec![contrast.clone()],
        };
        contrasts.iter().flat_map(parts).collect()
    }

    fn minutes(&self, contrast: &Contrast) -> Vec<Contrast> {
        let people_in = |contrast: &Contrast, class| {
            let has = |it: &&super::Person| {
                it.windows
                    .iter()
                    .any(|it| self.class(contrast, it) == Some(class))
            };
            self.people.iter().filter(has).count()
        };
        let last = self.windows().map(|(_, it)| it.minute).max().unwrap_or(0);
        (1..=last)
            .map(|minute| Contrast {
                minute: Some(minute),
                ..contrast.clone()
            })
            .filter(|part| {
                let kept = |class| 2 * people_in(part, class) >= people_in(contrast, class).max(1);
                kept(false) && kept(true)
            })
            .collect()
    }

    /// The model to beat: logistic regression on heart and breathing rate, or on the one there is.
    pub fn reference(&self, contrast: &Contrast) -> Candidate {
        let on =
            |features: Vec<String>| Candidate::new(RATES, features, Search::Logistic, contrast);
        let measured = |feature: &&str| self.allows(&on(vec![feature.to_string()]));
        let rates = RATE_FEATURES
            .iter()
            .filter_map(|forms| forms.iter().copied().find(measured));
        let rates: Vec<String> = rates.map(String::from).collect();
        on(if rates.is_empty() {
            vec![RATE_FEATURES[0][1].into()]
        } else {
            rates
        })
    }

    /// The recipe of a live model. Without breathing, the gauge's is that of its heart-only twin.
    pub fn live(&self, slot: Slot, contrast: &Contrast) -> Candidate {
        let mut candidate = Candidate {
            name: slot.name().into(),
            contrast: contrast.clone(),
            recipe: slot.recipe(),
            fallback: None,
        };
        if slot == Slot::Calibrated {
            let twin = Slot::CalibratedHeart.recipe();
            match self.allows(&candidate) {
                true => candidate.fallback = Some(twin),
                false => candidate.recipe = twin,
            }
        }
        candidate
    }

    /// The recipe of every live model that the signals allow, and then those of skin and pulse. Where
    /// the pulse is too poor for `skin_pulse`, the skin answers alone.
    pub fn live_models(&self, contrast: &Contrast) -> Vec<Candidate> {
        let live = Slot::ALL.map(|slot| self.live(slot, contrast));
        let [skin, pulse, mut both] = peripheral().map(|(name, groups)| Candidate {
            name: name.into(),
            contrast: contrast.clone(),
            recipe: Recipe::among(&groups),
            fallback: None,
        });
        both.fallback = Some(skin.recipe.clone());
        let all = live.into_iter().chain([skin, pulse, both]);
        all.filter(|it| self.allows(it)).collect()
    }

    /// The feature spaces that the signals allow in some window.
    pub fn spaces(&self) -> Vec<String> {
        let spaces = spaces().into_iter().filter(|space| {
            let measured =
                |(_, it): (_, &LabelledWindow)| it.features.select(&space.features).is_ok();
            space.name != RATES && self.windows().any(measured)
        });
        spaces.map(|space| space.name).collect()
    }

    /// Whether both states have windows with the features that a candidate needs.
    pub(super) fn allows(&self, candidate: &Candidate) -> bool {
        self.examples(&candidate.recipe, &candidate.contrast)
            .is_ok()
    }
}
