//! The measured recordings together: who is who, which visit is which, and their rows.

use std::collections::HashMap;

use formats::Cell;

use super::{Design, Measured, Rows, distinct, is_same};
use crate::{
    core::{Named, Term},
    methods::study::label_table::is_group,
};

/// A study's recordings, and how they are to be compared.
#[derive(Clone, Debug)]
pub struct PhaseStudy {
    pub(super) design: Design,
    pub(super) recordings: Vec<Measured>,
    /// For each phase of each recording, its count among those of its name in that visit.
    repeats: Vec<Vec<usize>>,
}

impl PhaseStudy {
    /// The recordings may come in any order.
    pub fn new(design: Design, mut recordings: Vec<Measured>) -> Self {
        recordings.sort_by_key(|it| it.place);
        // Were `p01` and `P01` two people, or `Rest` and `rest` two phases, they would not be paired.
        let mut spellings = [HashMap::new(), HashMap::new()];
        let mut respell = |sort: usize, name: &mut String| {
            *name = spellings[sort]
                .entry(name.to_lowercase())
                .or_insert(name.clone())
                .clone()
        };
        for recording in &mut recordings {
            respell(0, &mut recording.subject);
            recording
                .phases
                .iter_mut()
                .for_each(|(name, _)| respell(1, name));
        }
        let mut by_time = Vec::from_iter(0..recordings.len());
        by_time.sort_by(|&a, &b| {
            f64::total_cmp(
                &recordings[a].start_unix_s.unwrap_or(f64::INFINITY),
                &recordings[b].start_unix_s.unwrap_or(f64::INFINITY),
            )
        });
        let (mut counted, mut seen) = (
            HashMap::<String, usize>::new(),
            HashMap::<(String, String, String), usize>::new(),
        );
        let mut repeats = vec![Vec::new(); recordings.len()];
        for place in by_time {
            let Measured {
                subject,
                visit,
                phases,
                ..
            } = &mut recordings[place];
            let key =
                |visit: &str, phase: &str| (subject.clone(), visit.to_owned(), phase.to_owned());
            let visit = visit.get_or_insert_with(|| {
                let number = counted.entry(subject.clone()).or_insert(1);
                *number += usize::from(
                    phases
                        .iter()
                        .any(|it| seen.contains_key(&key(&number.to_string(), &it.0))),
                );
                number.to_string()
            });
            for (phase, _) in phases {
                let count = seen.entry(key(visit, phase)).or_default();
                *count += 1;
                repeats[place].push(*count);
            }
        }
        Self {
            design,
            recordings,
            repeats,
        }
    }

    /// Its recordings, in the order given.
    pub fn recordings(&self) -> &[Measured] {
        &self.recordings
    }

    /// The same with the worst first.
    pub fn triage(&self) -> Vec<&Measured> {
        let badness = |it: &Measured| {
            it.failure
                .as_ref()
                .map_or(it.triage.badness(), |_| f64::INFINITY)
        };
        let mut all = Vec::from_iter(&self.recordings);
        all.sort_by(|a, b| badness(b).total_cmp(&badness(a)));
        all
    }

    /// The people's codes.
    pub fn subjects(&self) -> Vec<String> {
        distinct(self.recordings.iter().map(|it| &it.subject))
    }

    /// Whether any recording is simulated, so that the results say nothing about people.
    pub fn is_simulated(&self) -> bool {
        self.recordings.iter().any(|it| it.simulated)
    }

    /// The user's own columns that tell of whole recordings.
    pub fn own_columns(&self) -> Vec<String> {
        distinct(
            self.recordings
                .iter()
                .flat_map(|it| &it.facts)
                .map(|it| &it.0),
        )
    }

    /// The column that names each person's group.
    pub fn group(&self) -> Option<String> {
        let is_it = |column: &String| {
            self.design
                .group
                .as_ref()
                .map_or(is_group(column), |it| is_same(it, column))
        };
        self.own_columns().into_iter().find(is_it)
    }

    /// The phase that is the baseline of most recordings.
    pub fn reference(&self) -> Option<String> {
        let ranked = self
            .recordings
            .iter()
            .flat_map(|it| &it.phases)
            .filter(|it| it.1.is_some());
        ranked.min_by_key(|it| it.1).map(|it| it.0.clone())
    }

    /// The columns of the table of phases.
    pub fn columns(&self) -> Vec<String> {
        let measures = Term::part("measures of a phase").map(String::from);
        let bands = Term::part("measures of a phase")
            .skip_while(|it| *it != "vlf_ms2")
            .take_while(|it| *it != "sd1_ms");
        let bands = Vec::from_iter(bands);
        let by_method = physio::hrv::Method::ALL
            .iter()
            .flat_map(|method| bands.iter().map(move |it| format!("{}_{it}", method.key())));
        let mut columns = Vec::from_iter(
            Term::part("")
                .map(String::from)
                .chain(measures)
                .chain(by_method),
        );
        columns.extend(
            Term::part("what a phase's measures rest on")
                .chain(["visit", "repeat"])
                .map(String::from),
        );
        let others = self.recordings.iter().flat_map(|it| it.others.clone());
        for own in self.own_columns().into_iter().chain(others) {
            columns.extend((!columns.contains(&own)).then_some(own));
        }
        columns.extend(Term::part("how a phase was measured").map(String::from));
        columns.extend(self.is_simulated().then(|| "simulated".into()));
        columns.push("problem".into());
        columns
    }

    /// The lines of one recording under those `columns`. Its `rows` may have been kept apart from it.
    pub fn lines(&self, place: usize, rows: &Rows, columns: &[String]) -> Vec<Vec<Cell>> {
        self.phases_of(place, rows)
            .iter()
            .map(|row| cells(row, columns))
            .collect()
    }

    /// Puts before a row whose it is, and after it what else is known of the recording.
    fn complete(&self, recording: &Measured, row: Named) -> Named {
        Named::default()
            .with("recording", recording.name.as_str())
            .with("subject", recording.subject.as_str())
            .with("visit", recording.visit.as_deref())
            .and(row.0)
            .and(recording.facts.clone())
            .and(
                self.is_simulated()
                    .then(|| ("simulated".into(), usize::from(recording.simulated).into())),
            )
    }

    fn phases_of(&self, place: usize, rows: &Rows) -> Vec<Named> {
        let recording = &self.recordings[place];
        if let Some(failure) = &recording.failure {
            return vec![self.complete(
                recording,
                Named::default().with("problem", failure.to_string()),
            )];
        }
        let row = |((row, (phase, _)), repeat): ((&Named, &(String, _)), &usize)| {
            self.complete(
                recording,
                row.clone()
                    .with("phase", phase.as_str())
                    .with("repeat", *repeat),
            )
        };
        rows.phases
            .iter()
            .zip(&recording.phases)
            .zip(&self.repeats[place])
            .map(row)
            .collect()
    }

    pub(super) fn phase_rows(&self) -> Vec<Named> {
        let all = self.recordings.iter().enumerate();
        all.flat_map(|(place, it)| self.phases_of(place, &it.rows))
            .collect()
    }

    /// Each row's rank as a baseline, in step with [`Self::phase_rows`].
    pub(super) fn ranks(&self) -> Vec<Option<u8>> {
        let of = |it: &Measured| match it.failure {
            Some(_) => vec![None],
            None => it.phases.iter().map(|it| it.1).collect(),
        };
        self.recordings.iter().flat_map(of).collect()
    }

    pub(super) fn trial_rows(&self) -> Vec<Named> {
        let all = self
            .recordings
            .iter()
            .flat_map(|it| it.rows.trials.iter().map(move |row| (it, row)));
        all.map(|(recording, row)| self.complete(recording, row.clone()))
            .collect()
    }

    /// Whether any recording has trials.
    pub fn has_trials(&self) -> bool {
        self.recordings.iter().any(|it| !it.rows.trials.is_empty())
    }
}

pub(super) fn cells(row: &Named, columns: &[String]) -> Vec<Cell> {
    let named: HashMap<&str, &Cell> = row
        .0
        .iter()
        .rev()
        .map(|(name, cell)| (name.as_str(), cell))
        .collect();
    columns
        .iter()
        .map(|it| named.get(it.as_str()).copied().cloned().unwrap_or_default())
        .collect()
}
