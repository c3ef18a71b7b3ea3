//! The study's table of phases: measured on several workers, and again whenever what it rests on changes.

use std::sync::Arc;

use engine::methods::{
    phases::{Design, Measuring},
    study::StudyError,
};
use futures::future::join_all;
use leptos::{prelude::*, task::spawn_local};

use crate::{
    browser::preference,
    messages::{
        Failure,
        phases::{Batch, Data, Measure, Show, Shown},
        study::{Kept, Sources},
    },
    page::state::{edited, language::is_spanish, notices, runner::Runner, wording},
};

const DESIGN: &str = "study-settings";
/// Each holds a recording, so more would cost more memory than they save time.
const MOST_WORKERS: usize = 4;

/// All that the measured values depend on.
#[derive(Clone, PartialEq)]
struct Basis {
    sources: Sources,
    measuring: Measuring,
    /// How many edits had been saved.
    edits: usize,
}

/// Why there is no table.
#[derive(Clone)]
pub(super) enum Stop {
    Refused(StudyError),
    Failed(Failure),
}

#[derive(Clone, Copy)]
pub(super) struct Phases {
    pub(super) sources: RwSignal<Sources, LocalStorage>,
    /// What a reload keeps of them, which may tell of files that they no longer hold.
    pub(super) kept: RwSignal<Kept>,
    /// Change it through [`Phases::revise`].
    pub(super) design: RwSignal<Design>,
    pub(super) change: RwSignal<bool>,
    /// `None` unless it is of the present sources, settings and edits.
    pub(super) shown: RwSignal<Option<Arc<Shown>>>,
    pub(super) stop: RwSignal<Option<Stop>>,
    /// Lays out the results and writes the files.
    pub(super) writer: Runner,
    /// What has been measured, or is being.
    basis: StoredValue<Option<Basis>, LocalStorage>,
    batches: RwSignal<Option<Vec<Batch>>, LocalStorage>,
    workers: [Runner; MOST_WORKERS],
    /// How many of them share the present measuring; none when there is none.
    working: RwSignal<usize>,
}

impl Phases {
    pub(super) fn new() -> Self {
        let saved = preference::load::<String>(DESIGN).map(|it| Design::from_json(it.as_bytes()));
        let design = saved.and_then(|it| {
            it.map_err(|error| notices::show("warning", move || wording::design_error(&error)))
                .ok()
        });
        Self {
            sources: RwSignal::new_local(Sources::default()),
            kept: RwSignal::default(),
            design: RwSignal::new(design.unwrap_or_default()),
            change: RwSignal::new(false),
            shown: RwSignal::default(),
            stop: RwSignal::default(),
            writer: Runner::new(),
            basis: StoredValue::new_local(None),
            batches: RwSignal::new_local(None),
            workers: [(); MOST_WORKERS].map(|()| Runner::new()),
            working: RwSignal::new(0),
        }
    }

    /// Changes the settings, unless that would make them impossible.
    pub(super) fn revise(self, edit: impl FnOnce(&mut Design)) {
        let mut design = self.design.get_untracked();
        edit(&mut design);
        if let Err(error) = design.measuring.check() {
            return notices::show("error", move || wording::design_error(&error));
        }
        if design != *self.design.read_untracked() {
            notices::clear();
            preference::save(DESIGN, &design.to_json());
            self.design.set(design);
        }
    }

    /// Whether a reload has taken the study's files away.
    pub(super) fn lacks_files(self) -> bool {
        self.kept.read().files.0 > self.sources.read().files.len()
    }

    pub(super) fn is_measuring(self) -> bool {
        self.working.get() > 0
    }

    pub(super) fn share(self) -> f64 {
        let working = &self.workers[..self.working.get()];
        let shares = working.iter().map(|it| {
            if it.is_busy() {
                it.share().unwrap_or(0.0)
            } else {
                1.0
            }
        });
        shares.sum::<f64>() / working.len().max(1) as f64
    }

    pub(super) fn cancel(self) {
        self.workers.iter().for_each(|it| it.cancel());
    }

    pub(super) fn measure_again(self) {
        self.basis.set_value(None);
        self.sources.notify();
    }

    /// What is on screen, as a question; `None` until all is measured.
    pub(super) fn question(self) -> Option<Show> {
        Some(Show {
            data: Data::Study(self.batches.get()?),
            design: self.design.get(),
            change: self.change.get(),
            spanish: is_spanish(),
        })
    }

    /// Follows the sources, the settings and every edit, for as long as the screen is open.
    pub(super) fn keep_current(self) {
        Effect::new(move || {
            let (sources, edits) = (self.sources.get(), edited::all());
            let measuring = self.design.read().measuring.clone();
            let is_possible = sources != Sources::default() && !self.lacks_files();
            let now = is_possible.then_some(Basis {
                sources,
                measuring,
                edits: edits.len(),
            });
            // One measuring ends before the next begins.
            let (is_measuring, before) = (self.is_measuring(), self.basis.get_value());
            match now {
                _ if now == before => {}
                _ if is_measuring => self.cancel(),
                Some(now) => untrack(|| self.measure(before, now, &edits)),
                None => self.begin(None),
            }
        });
        let mut asked = None;
        Effect::new(move || {
            let question = self.question();
            if question.is_none() || self.writer.is_busy() || asked == question {
                asked.take_if(|_| question.is_none());
                return;
            }
            asked.clone_from(&question);
            spawn_local(async move {
                let Some(question) = question else { return };
                match self.writer.ask(question.clone()).await {
                    Ok(shown)
                        if untrack(|| self.question())
                            .is_some_and(|it| it.data == question.data) =>
                    {
                        self.shown.set(Some(Arc::new(shown)))
                    }
                    Ok(_) => {}
                    Err(failure) => self.stop.set(Some(Stop::Failed(failure))),
                }
            });
        });
    }

    fn begin(self, basis: Option<Basis>) {
        self.basis.set_value(basis);
        self.batches.set(None);
        self.shown.set(None);
        self.stop.set(None);
    }

    /// Whether any of these edits was of one of the batch's recordings.
    fn is_edited(batch: &Batch, edits: &[String]) -> bool {
        let key = |path: &String| edited::key(&Sources::default().origin(path, None));
        batch
            .paths
            .iter()
            .filter_map(key)
            .any(|it| edits.contains(&it))
    }

    fn measure(self, before: Option<Basis>, now: Basis, edits: &[String]) {
        let same = before.filter(|it| it.sources == now.sources && it.measuring == now.measuring);
        let parted = same.zip(self.batches.get()).map(|(before, batches)| {
            batches
                .into_iter()
                .partition::<Vec<_>, _>(|it| Self::is_edited(it, &edits[before.edits..]))
        });
        let (only, mut batches) = parted.map_or((None, Vec::new()), |(edited, rest)| {
            (Some(Vec::from_iter(edited.iter().map(|it| it.place))), rest)
        });
        if only.as_ref().is_some_and(Vec::is_empty) {
            return self.basis.set_value(Some(now));
        }
        let Sources {
            stored,
            files,
            simulated,
        } = &now.sources;
        let most = only
            .as_ref()
            .map_or(stored.len() + files.len() + *simulated as usize, Vec::len);
        let count = (window().navigator().hardware_concurrency() as usize)
            .min(most)
            .clamp(1, MOST_WORKERS);
        self.begin(Some(now.clone()));
        self.working.set(count);
        spawn_local(async move {
            let ask = |place: usize| {
                let (sources, measuring) = (now.sources.clone(), now.measuring.clone());
                self.workers[place].ask(Measure {
                    sources,
                    measuring,
                    share: (place, count),
                    only: only.clone(),
                })
            };
            let answers = join_all((0..count).map(ask)).await.into_iter();
            let shares = answers.map(|it| it.map_err(Stop::Failed)?.map_err(Stop::Refused));
            match shares.collect::<Result<Vec<_>, _>>() {
                Ok(shares) => {
                    batches.extend(shares.concat());
                    batches.sort_by_key(|it| it.place);
                    self.batches.set(Some(batches));
                }
                Err(stop) => self.stop.set(Some(stop)),
            }
            // A worker never gives back the memory that it has had.
            self.cancel();
            self.working.set(0);
        });
    }
}
