//! A study's tables, in the shapes that R, JASP and SPSS take as they are.

use std::collections::{HashMap, HashSet};

use formats::Cell;
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use super::{DesignError, PhaseStudy, Unit, distinct, study::cells};
use crate::core::{Named, Table, Term};

/// SPSS allows a name no more.
const LONGEST_NAME: usize = 64;

/// One of the tables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sheet {
    /// A row for each recording and phase.
    Phases,
    /// A row for each person and visit, with a column for each measure and phase.
    Wide,
    /// A row for each stimulus.
    Trials,
    /// The means of each person's trials in each condition.
    Conditions,
    /// The tests between phases, and between conditions.
    Comparisons,
    /// A row for each recording, the worst first.
    Triage,
    /// A row for each column of the others.
    Dictionary,
}

impl Sheet {
    /// In the order of a workbook.
    pub const ALL: [Self; 7] = [
        Self::Phases,
        Self::Wide,
        Self::Trials,
        Self::Conditions,
        Self::Comparisons,
        Self::Triage,
        Self::Dictionary,
    ];

    /// Its name in files and options.
    pub fn name(self) -> &'static str {
        [
            "phases",
            "wide",
            "trials",
            "conditions",
            "comparisons",
            "triage",
            "dictionary",
        ][self as usize]
    }
}

pub(super) fn is_measure(column: &str) -> bool {
    Term::of(column).is_some_and(|it| it.is_measure)
}

/// Whose a row is, and from which visit.
pub(super) fn owner(row: &Named) -> (String, String) {
    (row.text("subject"), row.text("visit"))
}

/// Rows that share a key, in the order in which each key first comes.
pub(super) fn grouped<K: std::hash::Hash + Eq>(
    rows: &[Named],
    key: impl Fn(&Named) -> K,
) -> Vec<Vec<&Named>> {
    let (mut places, mut groups) = (HashMap::new(), Vec::<Vec<_>>::new());
    for row in rows {
        let place = *places.entry(key(row)).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(row);
    }
    groups
}

/// Each different text that some rows have in a column, as one.
pub(super) fn joined(rows: &[&Named], column: &str) -> String {
    distinct(
        rows.iter()
            .map(|it| it.text(column))
            .filter(|it| !it.is_empty()),
    )
    .join("; ")
}

/// A phase's name as part of a column's: letters and digits, with `_` for the rest. Latin ones lose their accents.
fn slug(name: &str) -> String {
    let bare = |letter: char| letter.nfd().next().filter(char::is_ascii).unwrap_or(letter);
    let letters: String = name.nfkc().map(bare).collect();
    let words = letters
        .split(|it: char| !it.is_alphanumeric())
        .filter(|it| !it.is_empty());
    Some(Vec::from_iter(words).join("_"))
        .filter(|it| !it.is_empty())
        .unwrap_or("phase".into())
}

impl PhaseStudy {
    /// One of its tables. With `change`, those of phases also give each measure less the baseline's.
    pub fn table(&self, sheet: Sheet, change: bool) -> Result<Table, DesignError> {
        let name = sheet.name();
        Ok(match sheet {
            Sheet::Phases => {
                let (columns, rows) = self.long(change)?;
                Table::new(name, &columns, rows.iter().map(|it| cells(it, &columns)))
            }
            Sheet::Wide => self.wide(change)?.0,
            Sheet::Trials => Table::of_named(name, self.trial_rows()),
            Sheet::Conditions => Table::of_named(name, self.condition_rows()),
            Sheet::Comparisons => {
                let tests = [Unit::Phase, Unit::Trial]
                    .into_iter()
                    .flat_map(|it| self.compare(it).tests);
                let mut table = Table::of_named(name, tests);
                table.mark_simulated(self.is_simulated());
                table
            }
            Sheet::Triage => Table::of_named(name, self.triage().into_iter().map(triage_row)),
            Sheet::Dictionary => self.dictionary(change)?,
        })
    }

    /// Every table that has rows.
    pub fn tables(&self, change: bool) -> Result<Vec<Table>, DesignError> {
        let all: Result<Vec<_>, _> = Sheet::ALL
            .iter()
            .map(|&it| self.table(it, change))
            .collect();
        Ok(all?.into_iter().filter(|it| !it.rows.is_empty()).collect())
    }

    fn long(&self, change: bool) -> Result<(Vec<String>, Vec<Named>), DesignError> {
        let (mut columns, mut rows) = (self.columns(), self.phase_rows());
        if !change {
            return Ok((columns, rows));
        }
        if self.reference().is_none() {
            return Err(DesignError::NoReference {
                present: self.levels(Unit::Phase),
            });
        }
        let measures = Vec::from_iter(columns.iter().filter(|it| is_measure(it)).cloned());
        let mut baselines = HashMap::<_, ((u8, String), Vec<Cell>)>::new();
        for (row, rank) in rows
            .iter()
            .zip(self.ranks())
            .filter_map(|(row, rank)| Some((row, rank?)))
        {
            let order = (rank, format!("{:>9}", row.text("repeat")));
            if baselines
                .get(&owner(row))
                .is_none_or(|known| order < known.0)
            {
                baselines.insert(owner(row), (order, cells(row, &measures)));
            }
        }
        for row in &mut rows {
            let Some((_, baseline)) = baselines.get(&owner(row)) else {
                continue;
            };
            for ((name, now), before) in measures.iter().zip(cells(row, &measures)).zip(baseline) {
                if let (Cell::Number(now), Cell::Number(before)) = (now, before) {
                    row.0
                        .push((format!("{name}_change"), Cell::rounded(now - before, 6)));
                }
            }
        }
        let last = columns.len() - 1;
        columns.splice(last..last, measures.iter().map(|it| format!("{it}_change")));
        Ok((columns, rows))
    }

    /// With the measure and the phase of each column that has them. Measures with no value at all are left out.
    fn wide(&self, change: bool) -> Result<(Table, HashMap<String, [String; 2]>), DesignError> {
        let (mut measures, rows) = self.long(change)?;
        let has_value = |column: &str| rows.iter().any(|it| it.number(column).is_some());
        measures.retain(|it| {
            (is_measure(it) || ["corrected_percent", "heart_good"].contains(&it.as_str()))
                && has_value(it)
        });
        let (levels, own) = (self.levels(Unit::Phase), self.own_columns());
        let phase_of = |row: &Named| {
            (
                row.text("phase"),
                row.number("repeat").unwrap_or(0.0) as usize,
            )
        };
        let mut phases = Vec::from_iter(
            rows.iter()
                .map(phase_of)
                .filter(|it| it.1 > 0)
                .collect::<HashSet<_>>(),
        );
        phases.sort_by_key(|(name, repeat)| (levels.iter().position(|it| it == name), *repeat));
        let mut columns = Vec::from_iter(
            ["subject", "visit"]
                .map(String::from)
                .into_iter()
                .chain(own.clone()),
        );
        let (mut meanings, mut taken) = (
            HashMap::new(),
            HashSet::<String>::from_iter(columns.iter().map(|it| it.to_lowercase())),
        );
        for measure in &measures {
            for (phase, repeat) in &phases {
                let again = if *repeat > 1 {
                    format!("_{repeat}")
                } else {
                    String::new()
                };
                let mut stem = format!("{measure}_{}", slug(phase));
                while stem.len() > LONGEST_NAME - 8 {
                    stem.pop();
                }
                let mut names = (1..).map(|copy| {
                    if copy == 1 {
                        format!("{stem}{again}")
                    } else {
                        format!("{stem}{again}_x{copy}")
                    }
                });
                let name = names
                    .find(|it| taken.insert(it.to_lowercase()))
                    .unwrap_or_default();
                meanings.insert(
                    name.clone(),
                    [
                        measure.clone(),
                        format!("{phase}{}", again.replace('_', ", repeat ")),
                    ],
                );
                columns.push(name);
            }
        }
        let texts = ["recording", "warnings", "problem"];
        columns.extend(texts.map(String::from));
        let line = |person: Vec<&Named>| {
            let (subject, visit) = owner(person[0]);
            let fact = |column: &String| {
                person
                    .iter()
                    .flat_map(|it| &it.0)
                    .find(|it| it.0 == *column)
                    .map(|it| it.1.clone())
                    .unwrap_or_default()
            };
            let by_phase = Vec::from_iter(phases.iter().map(|phase| {
                person
                    .iter()
                    .find(|it| phase_of(it) == *phase)
                    .map(|it| cells(it, &measures))
            }));
            let values = (0..measures.len()).flat_map(|measure| {
                by_phase
                    .iter()
                    .map(move |it| it.as_ref().map_or(Cell::Empty, |it| it[measure].clone()))
            });
            let line = [subject.into(), visit.into()]
                .into_iter()
                .chain(own.iter().map(fact))
                .chain(values);
            Vec::from_iter(line.chain(texts.map(|it| joined(&person, it).into())))
        };
        let mut table = Table::new(
            Sheet::Wide.name(),
            &columns,
            grouped(&rows, owner).into_iter().map(line),
        );
        table.mark_simulated(self.is_simulated());
        Ok((table, meanings))
    }

    /// The means of each person's trials in each condition of each visit.
    pub(super) fn condition_rows(&self) -> Vec<Named> {
        let (rows, own) = (self.trial_rows(), self.own_columns());
        let numbers = rows
            .iter()
            .flat_map(|it| &it.0)
            .filter(|it| matches!(it.1, Cell::Number(_)));
        let mut averaged = distinct(numbers.map(|it| &it.0));
        averaged.retain(|it| {
            !own.contains(it) && !["trial", "onset_s", "simulated"].contains(&it.as_str())
        });
        let row = |trials: Vec<&Named>| {
            let mean = |column: &String| {
                (
                    column.clone(),
                    Cell::rounded(
                        crate::analysis::mean(trials.iter().filter_map(|it| it.number(column))),
                        6,
                    ),
                )
            };
            let kept = trials[0].0.iter().filter(|it| {
                own.contains(&it.0)
                    || ["heart_from", "warnings", "simulated"].contains(&it.0.as_str())
            });
            let keys = ["subject", "visit", "condition"]
                .map(|it| (it.to_owned(), trials[0].text(it).into()));
            Named(keys.into())
                .with("trials", trials.len())
                .and(averaged.iter().map(mean))
                .and(kept.cloned())
        };
        grouped(&rows, |it| (owner(it), it.text("condition").to_lowercase()))
            .into_iter()
            .map(row)
            .collect()
    }

    fn dictionary(&self, change: bool) -> Result<Table, DesignError> {
        let (wide, meanings) = self.wide(change)?;
        let mut columns = self.long(change)?.0;
        for sheet in [
            Sheet::Trials,
            Sheet::Conditions,
            Sheet::Comparisons,
            Sheet::Triage,
        ] {
            columns.extend(self.table(sheet, change)?.columns);
        }
        let line = |column: String| {
            let [measure, phase] = meanings
                .get(&column)
                .cloned()
                .unwrap_or([column.clone(), String::new()]);
            let term = Term::of(&measure);
            let definition = term
                .as_ref()
                .map_or("The lab's own column", |it| &it.definition);
            let within = if phase.is_empty() {
                phase
            } else {
                format!("; in the phase {phase}")
            };
            let name = term.as_ref().map_or(measure.as_str(), |it| it.name(false));
            vec![
                column.as_str().into(),
                name.into(),
                term.as_ref().map(|it| it.unit).into(),
                format!("{definition}{within}").into(),
            ]
        };
        let lines = distinct(columns.into_iter().chain(wide.columns))
            .into_iter()
            .map(line);
        Ok(Table::new(
            Sheet::Dictionary.name(),
            &["column", "name", "unit", "definition"],
            lines,
        ))
    }
}

fn triage_row(it: &super::Measured) -> Named {
    let remarks = Vec::from_iter(it.remarks.iter().map(ToString::to_string));
    Named::default()
        .with("recording", it.name.as_str())
        .with("subject", it.subject.as_str())
        .with(
            "corrected_percent",
            Cell::rounded(it.triage.corrected_percent(), 2),
        )
        .with(
            "unusable_percent",
            Cell::rounded(it.triage.unusable_percent(), 2),
        )
        .with("implausible", it.triage.implausible.join(" "))
        .with("worst_s", it.triage.worst_s)
        .with("warnings", remarks.join("; "))
        .with("problem", it.failure.as_ref().map(ToString::to_string))
}
