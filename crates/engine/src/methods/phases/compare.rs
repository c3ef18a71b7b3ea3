//! Tests between whole phases or conditions. A person gives one value to each, and every figure of a
//! test is about the same people.

use dsp::stats::mean;
use formats::Cell;
use learn::stats::{self, Anova, TTest};
use serde::{Deserialize, Serialize};

use super::{
    DesignError, PhaseStudy, distinct, is_same,
    tables::{grouped, is_measure},
};
use crate::{
    analysis::Report,
    core::{Named, Term},
};

/// Of each list, the first that has values.
const USUAL: [&[&str]; 10] = [
    &["mean_hr_bpm", "heart_rate_bpm"],
    &["rmssd_ms"],
    &["ln_hf"],
    &["breathing_rate_bpm"],
    &["skin_tonic_us"],
    &["stress"],
    &["hr_change_mean_bpm"],
    &["skin_magnitude_us"],
    &["reaction_ms"],
    &["rating"],
];
/// Among more levels than this, as with epochs, nothing is tested unless the user says what.
const MOST_LEVELS: usize = 12;

/// What is compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Unit {
    /// Whole phases.
    Phase,
    /// Conditions, by the means of their trials.
    Trial,
}

pub(super) struct Person<'a> {
    pub(super) subject: String,
    pub(super) group: String,
    /// Their rows at each level.
    rows: Vec<Vec<&'a Named>>,
}

impl Person<'_> {
    /// The mean of their rows at a level, of which there are several where a phase is repeated.
    pub(super) fn value(&self, level: usize, measure: &str) -> Option<f64> {
        crate::analysis::mean(self.rows[level].iter().filter_map(|it| it.number(measure)))
    }
}

/// A phase or a condition, in one visit.
#[derive(Clone, PartialEq)]
pub(super) struct Level {
    name: String,
    /// `None` if the study has only one.
    visit: Option<String>,
}

impl Level {
    pub(super) fn title(&self) -> String {
        self.visit.as_ref().map_or(self.name.clone(), |visit| {
            format!("{} @ {visit}", self.name)
        })
    }
}

/// The rows of one unit, by level.
pub(super) struct Layout {
    rows: Vec<Named>,
    column: &'static str,
    group: Option<String>,
    pub(super) levels: Vec<Level>,
}

impl Layout {
    pub(super) fn is_at(&self, row: &Named, level: &Level) -> bool {
        is_same(&row.text(self.column), &level.name)
            && level
                .visit
                .as_ref()
                .is_none_or(|it| *it == row.text("visit"))
    }

    pub(super) fn people(&self) -> Vec<Person<'_>> {
        let people = grouped(&self.rows, |it| it.text("subject")).into_iter();
        let people = people.map(|rows| Person {
            subject: rows[0].text("subject"),
            group: self
                .group
                .as_ref()
                .map(|it| super::tables::joined(&rows, it))
                .unwrap_or_default(),
            rows: self
                .levels
                .iter()
                .map(|level| {
                    rows.iter()
                        .copied()
                        .filter(|it| self.is_at(it, level))
                        .collect()
                })
                .collect(),
        });
        people.collect()
    }

    fn measures(&self) -> Vec<String> {
        let numbers = self
            .rows
            .iter()
            .flat_map(|it| &it.0)
            .filter(|it| matches!(it.1, Cell::Number(_)));
        let mut all = distinct(numbers.map(|it| &it.0));
        all.retain(|it| {
            is_measure(it) || Term::of(it).is_none() && Some(it) != self.group.as_ref()
        });
        all
    }

    /// The pairs of levels that two names mean: within each visit, unless they name their visits.
    fn pairs(&self, [a, b]: &[String; 2]) -> Vec<[usize; 2]> {
        let places = || 0..self.levels.len();
        let is_exactly = |place: usize, name: &str| is_same(&self.levels[place].title(), name);
        let means = |&[first, second]: &[usize; 2]| {
            let [one, other] = [first, second].map(|it| &self.levels[it]);
            let is_within =
                one.visit == other.visit && is_same(&one.name, a) && is_same(&other.name, b);
            first != second && (is_within || is_exactly(first, a) && is_exactly(second, b))
        };
        places()
            .flat_map(|first| places().map(move |second| [first, second]))
            .filter(means)
            .collect()
    }
}

/// Somebody whom a test is without.
pub(super) struct LeftOut {
    pub(super) subject: String,
    pub(super) level: String,
    /// `None` if they have no such phase at all.
    pub(super) measure: Option<String>,
}

#[derive(Default)]
pub(super) struct Compared {
    pub(super) tests: Vec<Named>,
    pub(super) left_out: Vec<LeftOut>,
}

fn with_t(row: Named, test: Option<TTest>) -> Named {
    row.with_estimate("difference", test.map(|it| it.difference))
        .with("t", test.map(|it| it.t))
}

fn paired(row: Named, pairs: &[[f64; 2]]) -> Named {
    let differences = Vec::from_iter(pairs.iter().map(|[a, b]| b - a));
    let [a, b] = [0, 1].map(|side| mean(&Vec::from_iter(pairs.iter().map(|it| it[side]))));
    let test = TTest::paired(&differences);
    row.with("n", pairs.len())
        .with("mean_a", a)
        .with("mean_b", b)
        .with_estimate("difference", stats::mean_with_interval(&differences))
        .with("t", test.map(|it| it.t))
        .with("df", test.map(|it| it.freedom))
        .with("p", test.map(|it| it.p))
        .with("p_holm", Cell::Empty)
        .with("d_z", test.map(|it| it.d))
        .with(
            "wilcoxon_p",
            test.and(stats::wilcoxon(&differences)).map(|it| it.p),
        )
}

/// With two levels, the mixed analysis of variance is a one-way one: of the differences for the
/// interaction, and of the means for the groups.
fn between(row: Named, groups: &[Vec<[f64; 2]>], of: fn(&[f64; 2]) -> f64) -> Named {
    let values = Vec::from_iter(groups.iter().map(|it| Vec::from_iter(it.iter().map(of))));
    let anova = Anova::of(&values);
    let two = <&[Vec<f64>; 2]>::try_from(&values[..])
        .ok()
        .and_then(|[a, b]| TTest::between(a, b));
    with_t(
        row.with("n", values.iter().map(Vec::len).sum::<usize>()),
        two,
    )
    .with("df", anova.map(|it| it.freedom[1]))
    .with("p", anova.map(|it| it.p))
    .with("p_holm", Cell::Empty)
    .with("f", anova.map(|it| it.f))
    .with("df_groups", anova.map(|it| it.freedom[0]))
    .with("partial_eta_squared", anova.map(|it| it.eta_squared))
}

/// Holm's correction among the paired tests of everybody, those within groups, the interactions and
/// the tests of groups, each apart.
fn correct(tests: &mut [Named]) {
    let kind = |it: &Named| (it.text("test"), it.text("within").is_empty());
    let mut tested = Vec::from_iter(tests.iter_mut().filter(|it| it.number("p").is_some()));
    tested.sort_by_key(|it| kind(it));
    for family in tested.chunk_by_mut(|a, b| kind(a) == kind(b)) {
        let adjusted = stats::holm(&Vec::from_iter(
            family.iter().filter_map(|it| it.number("p")),
        ));
        for (test, p) in family.iter_mut().zip(adjusted) {
            test.0
                .iter_mut()
                .filter(|it| it.0 == "p_holm")
                .for_each(|it| it.1 = p.into());
        }
    }
}

impl PhaseStudy {
    pub(super) fn layout(&self, unit: Unit) -> Layout {
        let (rows, column) = match unit {
            Unit::Phase => (self.phase_rows(), "phase"),
            Unit::Trial => (self.condition_rows(), "condition"),
        };
        let named = || rows.iter().filter(|it| !it.text(column).is_empty());
        let (mut names, visits) = (
            distinct(named().map(|it| it.text(column))),
            distinct(named().map(|it| it.text("visit"))),
        );
        let reference = self.reference().unwrap_or_default();
        names.sort_by_key(|name| {
            (
                self.design
                    .order
                    .iter()
                    .position(|it| is_same(it, name))
                    .unwrap_or(usize::MAX),
                *name != reference,
            )
        });
        let levels = visits.iter().flat_map(|visit| {
            let visit = (visits.len() > 1).then(|| visit.clone());
            names.iter().map(move |name| Level {
                name: name.clone(),
                visit: visit.clone(),
            })
        });
        let levels = Vec::from_iter(levels);
        let mut layout = Layout {
            rows,
            column,
            group: self.group(),
            levels: Vec::new(),
        };
        layout.levels = levels
            .into_iter()
            .filter(|level| layout.rows.iter().any(|it| layout.is_at(it, level)))
            .collect();
        layout
    }

    /// The phases or conditions, in the user's order.
    pub fn levels(&self, unit: Unit) -> Vec<String> {
        distinct(self.layout(unit).levels.iter().map(|it| &it.name))
    }

    /// What a contrast can name: those and, where there are several visits, each in each, as in `rest @ 2`.
    pub fn contrastable(&self, unit: Unit) -> Vec<String> {
        let levels = self.layout(unit).levels;
        distinct(
            levels
                .iter()
                .map(|it| it.name.clone())
                .chain(levels.iter().map(Level::title)),
        )
    }

    /// The columns that can be compared.
    pub fn measures(&self, unit: Unit) -> Vec<String> {
        let mut all = self.layout(unit).measures();
        let order = self.columns();
        all.sort_by_key(|it| {
            order
                .iter()
                .position(|known| known == it)
                .unwrap_or(usize::MAX)
        });
        all
    }

    /// Those that are: the user's, or else the usual ones.
    pub fn outcomes(&self, unit: Unit) -> Vec<String> {
        let measures = self.layout(unit).measures();
        let chosen = Vec::from_iter(
            self.design
                .outcomes
                .iter()
                .filter(|it| measures.contains(it))
                .cloned(),
        );
        let usual = USUAL.iter().filter_map(|forms| {
            forms
                .iter()
                .find(|it| measures.iter().any(|known| known == *it))
        });
        if chosen.is_empty() {
            let ratings = measures.iter().filter(|it| it.starts_with("rating_"));
            usual
                .map(|it| it.to_string())
                .chain(ratings.cloned())
                .collect()
        } else {
            chosen
        }
    }

    /// The pairs that are compared: the user's, or else the baseline or the first against each other.
    pub fn contrasts(&self, unit: Unit) -> Vec<[String; 2]> {
        let (layout, levels) = (self.layout(unit), self.levels(unit));
        let chosen = Vec::from_iter(
            self.design
                .contrasts
                .iter()
                .filter(|it| !layout.pairs(it).is_empty())
                .cloned(),
        );
        let first = self
            .reference()
            .filter(|it| levels.contains(it))
            .or(levels.first().cloned())
            .unwrap_or_default();
        let others = levels
            .iter()
            .filter(|it| **it != first && levels.len() <= MOST_LEVELS);
        if chosen.is_empty() {
            others.map(|it| [first.clone(), it.clone()]).collect()
        } else {
            chosen
        }
    }

    /// Each of the design's choices that these recordings cannot meet, and that so has no effect.
    pub fn misfits(&self) -> Vec<DesignError> {
        let both = |list: fn(&Self, Unit) -> Vec<String>| {
            distinct(
                [Unit::Phase, Unit::Trial]
                    .into_iter()
                    .flat_map(|it| list(self, it)),
            )
        };
        let (design, mut misfits) = (&self.design, Vec::new());
        let mut check = |names: Vec<&String>, present: &dyn Fn() -> Vec<String>| {
            let present = if names.is_empty() {
                Vec::new()
            } else {
                present()
            };
            let unknown = names
                .into_iter()
                .filter(|name| !present.iter().any(|it| is_same(it, name)));
            misfits.extend(unknown.map(|name| DesignError::Unknown {
                name: name.clone(),
                present: present.clone(),
            }));
        };
        check(design.outcomes.iter().collect(), &|| both(Self::measures));
        check(
            design
                .order
                .iter()
                .chain(&design.measuring.reference)
                .collect(),
            &|| both(Self::levels),
        );
        check(design.contrasts.iter().flatten().collect(), &|| {
            both(Self::contrastable)
        });
        check(design.group.iter().collect(), &|| self.own_columns());
        misfits
    }

    pub(super) fn compare(&self, unit: Unit) -> Compared {
        let layout = self.layout(unit);
        let (people, mut compared) = (layout.people(), Compared::default());
        let pairs = Vec::from_iter(
            self.contrasts(unit)
                .into_iter()
                .flat_map(|it| layout.pairs(&it)),
        );
        for measure in self.outcomes(unit) {
            for &pair in &pairs {
                compared.add(&layout, &people, &measure, pair);
                if unit == Unit::Trial {
                    compared
                        .tests
                        .extend(self.pilot_tests(&layout, &measure, pair));
                }
            }
        }
        correct(&mut compared.tests);
        compared
    }
}

impl Compared {
    fn add(&mut self, layout: &Layout, people: &[Person], measure: &str, pair: [usize; 2]) {
        let titles = pair.map(|it| layout.levels[it].title());
        let (mut whole, mut lacking) = (Vec::new(), Vec::new());
        for person in people {
            match pair.map(|it| person.value(it, measure)) {
                [Some(a), Some(b)] => whole.push((person, [a, b])),
                values => {
                    lacking.push(person.subject.as_str());
                    self.left_out
                        .extend((0..2).filter(|&side| values[side].is_none()).map(|side| {
                            LeftOut {
                                subject: person.subject.clone(),
                                level: titles[side].clone(),
                                measure: (!person.rows[pair[side]].is_empty())
                                    .then(|| measure.into()),
                            }
                        }));
                }
            }
        }
        let mut rows = whole
            .iter()
            .flat_map(|(person, _)| pair.iter().flat_map(|&it| &person.rows[it]));
        let is_of_heart = !["skin", "task", "rat", "reaction", "correct"]
            .iter()
            .any(|it| measure.starts_with(it));
        let warning = (is_of_heart && rows.any(|it| it.text("heart_from") == "pulse"))
            .then_some(Report::OF_PULSE);
        let start = |test: &str, within: &str| {
            Named::default()
                .with("measure", measure)
                .with("a", titles[0].as_str())
                .with("b", titles[1].as_str())
                .with("test", test)
                .with("within", within)
        };
        let values = |group: Option<&str>| {
            Vec::from_iter(
                whole
                    .iter()
                    .filter(|it| group.is_none_or(|group| is_same(&it.0.group, group)))
                    .map(|it| it.1),
            )
        };
        let mut tests =
            vec![paired(start("paired", ""), &values(None)).with("left_out", lacking.join(" "))];
        let mut groups = distinct(
            whole
                .iter()
                .map(|it| &it.0.group)
                .filter(|it| !it.is_empty()),
        );
        groups.sort();
        if groups.len() > 1 {
            let by_group = Vec::from_iter(groups.iter().map(|it| values(Some(it))));
            lacking.extend(
                whole
                    .iter()
                    .filter(|it| it.0.group.is_empty())
                    .map(|it| it.0.subject.as_str()),
            );
            tests.extend(
                groups
                    .iter()
                    .zip(&by_group)
                    .map(|(group, pairs)| paired(start("paired", group), pairs)),
            );
            let across = |test, of| {
                between(start(test, &groups.join("; ")), &by_group, of)
                    .with("left_out", lacking.join(" "))
            };
            tests.extend([
                across("interaction", |[a, b]| b - a),
                across("group", |[a, b]| a.midpoint(*b)),
            ]);
        }
        self.tests
            .extend(tests.into_iter().map(|it| it.with("warnings", warning)));
    }
}
