//! The study in hand, and what can be done with it. It outlives the screen, so that training goes
//! on while the user looks at the monitor.

use std::sync::Arc;

use engine::methods::study::{Candidate, Checks, Comparison, Figures, Outcome, StudyError};
use leptos::{prelude::*, task::spawn_local};

use super::phases::Phases;
use crate::{
    browser::download,
    messages::{
        job::Job,
        study::{
            Answer, Assess, Choice, Compare, Export, Gather, Kept, Measured, Overview, Permute,
            Plan, Sources, Tables, Test, Train, Trained,
        },
    },
    page::state::{edited, language::is_spanish, notices, runner::Runner, wording},
};

/// With these, p can fall to 0.005.
pub(super) const SHUFFLES: usize = 199;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Tab {
    Table,
    Statistics,
    Trials,
    Features,
    Models,
    Survey,
}

impl Tab {
    /// Whether it rests on windows, which are measured when first needed, and not on whole phases.
    pub(super) fn is_of_windows(self) -> bool {
        matches!(self, Self::Features | Self::Models | Self::Survey)
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Doing {
    Measuring,
    Training {
        name: String,
        done: usize,
        total: usize,
    },
    Shuffling,
    Working,
}

/// A row of the table of models.
#[derive(Clone)]
pub(super) struct Row {
    pub(super) outcome: Arc<Outcome>,
    pub(super) seed: u64,
    /// Whether it is a saved model that was scored as it is.
    pub(super) saved: bool,
}

#[derive(Clone, Copy)]
pub(super) struct StudyState {
    pub(super) runner: Runner,
    pub(super) doing: RwSignal<Option<Doing>>,
    pub(super) phases: Phases,
    pub(super) window_s: RwSignal<f64>,
    /// How many edits had been saved when the windows were measured.
    pub(super) edits: RwSignal<usize>,
    /// Whether it went with a deleted person, and the user has yet to hear of it.
    pub(super) was_closed: RwSignal<bool>,
    pub(super) study: StoredValue<Option<Measured>, LocalStorage>,
    /// What it is stored as, once it is.
    pub(super) stored_id: StoredValue<Option<String>>,
    pub(super) overview: RwSignal<Option<Overview>>,
    /// Why the sources make no study.
    pub(super) refusal: RwSignal<Option<StudyError>>,
    pub(super) name: RwSignal<String>,
    pub(super) tab: RwSignal<Tab>,
    pub(super) comparison: RwSignal<Option<Arc<Comparison>>>,
    pub(super) choice: RwSignal<Choice>,
    pub(super) checks: RwSignal<Checks>,
    pub(super) rows: RwSignal<Vec<Row>>,
    /// The index of the row that is shown in full.
    pub(super) selected: RwSignal<Option<usize>>,
    /// The models that could not be scored, and why.
    pub(super) failures: RwSignal<Vec<(Candidate, StudyError)>>,
    /// A model that was loaded from a file, or trained without a score.
    pub(super) held: RwSignal<Option<Arc<Trained>>>,
}

thread_local! {
    static STATE: (StudyState, Owner) = {
        let owner = Owner::default();
let state = owner.with(StudyState::new);
owner.with(|| state.resume());
(state, owner)
    };
}

impl StudyState {
    pub(super) fn get() -> Self {
        STATE.with(|(state, _)| *state)
    }

    fn new() -> Self {
        Self {
            runner: Runner::new(),
            doing: RwSignal::default(),
            phases: Phases::new(),
            window_s: RwSignal::new(engine::core::STANDARD_WINDOW_S),
            edits: RwSignal::new(0),
            was_closed: RwSignal::new(false),
            study: StoredValue::new_local(None),
            stored_id: StoredValue::new(None),
            overview: RwSignal::default(),
            refusal: RwSignal::default(),
            name: RwSignal::default(),
            tab: RwSignal::new(Tab::Table),
            comparison: RwSignal::default(),
            choice: RwSignal::default(),
            checks: RwSignal::default(),
            rows: RwSignal::default(),
            selected: RwSignal::default(),
            failures: RwSignal::default(),
            held: RwSignal::default(),
        }
    }

    pub(super) fn is_busy(self) -> bool {
        self.doing.with(Option::is_some)
    }

    pub(super) fn figures(self) -> Figures {
        let mut figures = Figures::default();
        figures.spanish = is_spanish();
        figures.simulated = self
            .overview
            .with(|it| it.as_ref().is_some_and(|it| it.simulated));
        figures
    }

    /// Does one piece of work at a time. It gives `None` when it has failed or been cancelled.
    pub(super) fn start(self, doing: Doing, work: impl Future<Output = Option<()>> + 'static) {
        if self.doing.with_untracked(Option::is_none) {
            notices::clear();
            self.doing.set(Some(doing));
            spawn_local(async move {
                work.await;
                self.store().await;
                self.doing.set(None);
            });
        }
    }

    /// A job's answer; a failure is shown.
    pub(super) async fn ask<J: Job>(self, job: J) -> Option<J::Answer> {
        self.runner.ask(job).await.map_err(notices::failed).ok()
    }

    /// The same for a job that the study itself may refuse.
    async fn get_answer<T, J: Job<Answer = Answer<T>>>(self, job: J) -> Option<T> {
        let show = |error| notices::show("error", move || wording::study_error(&error));
        self.ask(job).await?.map_err(show).ok()
    }

    pub(super) fn has_data(self) -> bool {
        *self.phases.kept.read() != Kept::default() || self.overview.read().is_some()
    }

    pub(super) fn open(self, tab: Tab) {
        self.tab.set(tab);
        let is_unmeasured =
            self.overview.read_untracked().is_none() && self.refusal.read_untracked().is_none();
        if tab.is_of_windows() && is_unmeasured && untrack(|| self.can_gather()) {
            self.gather();
        }
    }

    pub(super) fn can_gather(self) -> bool {
        *self.phases.sources.read() != Sources::default() && !self.phases.lacks_files()
    }

    /// Changes the recordings. The windows and models stay only if these are the files that a reload took away.
    pub(super) fn choose(self, edit: impl FnOnce(&mut Sources)) {
        let lacked = untrack(|| self.phases.lacks_files());
        self.phases.sources.update(edit);
        let before = self.phases.kept.get_untracked();
        self.keep_sources();
        if !lacked || before != *self.phases.kept.read_untracked() {
            self.forget();
        }
        self.open(self.tab.get_untracked());
    }

    pub(super) fn forget_sources(self) {
        self.tab.set(Tab::Table);
        self.choose(|it| *it = Sources::default());
        self.forget();
    }

    fn forget(self) {
        self.delete_stored();
        self.study.set_value(None);
        self.overview.set(None);
        self.refusal.set(None);
        self.comparison.set(None);
        self.forget_models();
    }

    fn forget_models(self) {
        self.selected.set(None);
        self.rows.set(Vec::new());
        self.failures.set(Vec::new());
    }

    pub(super) fn gather(self) {
        self.start(Doing::Measuring, async move {
            self.forget();
            let measuring = self.phases.design.get_untracked().measuring;
            self.edits.set(untrack(edited::all).len());
            let job = Gather {
                sources: self.phases.sources.get_untracked(),
                window_s: self.window_s.get_untracked(),
                rate_hz: measuring.rate_hz,
                reference: measuring.reference,
            };
            let answer = self.ask(job).await?;
            let gathered = answer.map_err(|error| self.refusal.set(Some(error))).ok()?;
            let first = [0, 1].map(|state| gathered.overview.states[state].clone());
            self.choice
                .set(super::setup::first_choice(&gathered.overview));
            self.study.set_value(Some(gathered.study));
            self.overview.set(Some(gathered.overview));
            self.fetch_comparison(first).await
        });
    }

    pub(super) fn compare(self, states: [String; 2]) {
        self.start(Doing::Working, self.fetch_comparison(states));
    }

    async fn fetch_comparison(self, states: [String; 2]) -> Option<()> {
        let comparison = self.ask(Compare(self.study.get_value()?, states)).await?;
        self.comparison.set(Some(Arc::new(comparison)));
        Some(())
    }

    /// Scores the chosen models one after another, so that cancelling keeps those that are done.
    pub(super) fn assess(self) {
        self.start(Doing::Working, async move {
            let (study, checks) = (self.study.get_value()?, self.checks.get_untracked());
            let candidates = self
                .get_answer(Plan(study.clone(), self.choice.get_untracked()))
                .await?;
            self.forget_models();
            let total = candidates.len();
            for (done, candidate) in candidates.into_iter().enumerate() {
                let name = candidate.name.clone();
                self.doing.set(Some(Doing::Training { name, done, total }));
                match self
                    .ask(Assess(study.clone(), candidate.clone(), checks.clone()))
                    .await?
                {
                    Ok(outcome) => self.add_row(outcome, checks.seed, false),
                    Err(error) => self.failures.update(|all| all.push((candidate, error))),
                }
            }
            Some(())
        });
    }

    fn add_row(self, outcome: Outcome, seed: u64, saved: bool) {
        let outcome = Arc::new(outcome);
        self.rows.update(|rows| {
            rows.push(Row {
                outcome,
                seed,
                saved,
            })
        });
    }

    pub(super) fn permute(self, index: usize) {
        self.start(Doing::Shuffling, async move {
            let row = self.rows.with_untracked(|rows| rows.get(index).cloned())?;
            let mut checks = Checks::default();
            (checks.shuffles, checks.seed) = (SHUFFLES, row.seed);
            let job = Permute(
                self.study.get_value()?,
                row.outcome.candidate.clone(),
                checks,
            );
            let test = self.get_answer(job).await?;
            self.rows
                .update(|rows| Arc::make_mut(&mut rows[index].outcome).permutation = Some(test));
            Some(())
        });
    }

    /// Trains a model on everyone, and hands it to `then`.
    pub(super) fn train(
        self,
        candidate: Candidate,
        row: Option<Row>,
        then: impl FnOnce(Trained) + 'static,
    ) {
        self.start(Doing::Working, async move {
            let job = Train {
                study: self.study.get_value()?,
                candidate,
                seed: row
                    .as_ref()
                    .map_or(self.checks.get_untracked().seed, |row| row.seed),
                outcome: row.map(|row| Outcome::clone(&row.outcome)),
                data: self.name.get_untracked(),
            };
            self.get_answer(job).await.map(then)
        });
    }

    /// Adds a saved model to the table, scored as it is.
    pub(super) fn test(self, trained: Arc<Trained>) {
        self.start(Doing::Working, async move {
            let seed = self.checks.get_untracked().seed;
            let mut outcomes = self
                .get_answer(Test(self.study.get_value()?, trained.model.clone(), seed))
                .await?;
            let mut tested = outcomes.pop()?;
            // Each row has a name of its own, so that the exported ones can be told apart.
            let stem = tested.candidate.name.clone();
            for copy in 2.. {
                let is_namesake = |row: &Row| {
                    row.outcome.candidate.name == tested.candidate.name && *row.outcome != tested
                };
                if !self.rows.read_untracked().iter().any(is_namesake) {
                    break;
                }
                tested.candidate.name = format!("{stem}_{copy}");
            }
            self.rows
                .update(|rows| rows.retain(|row| *row.outcome != tested));
            let known = |it: &Outcome| {
                self.rows.with_untracked(|rows| {
                    rows.iter().any(|row| row.outcome.candidate == it.candidate)
                })
            };
            for reference in outcomes.into_iter().filter(|it| !known(it)) {
                self.add_row(reference, seed, false);
            }
            self.add_row(tested, seed, true);
            self.selected
                .set(Some(self.rows.with_untracked(Vec::len) - 1));
            self.tab.set(Tab::Models);
            Some(())
        });
    }

    pub(super) fn export(self, name: &'static str, tables: Tables, xlsx: bool) {
        self.start(Doing::Working, async move {
            let study = self.study.get_value()?;
            let bytes = self
                .get_answer(Export {
                    study,
                    tables,
                    xlsx,
                })
                .await?;
            let extension = if xlsx { "xlsx" } else { "csv" };
            download::bytes(&format!("{name}.{extension}"), &bytes.0.to_vec());
            Some(())
        });
    }
}
