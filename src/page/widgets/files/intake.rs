//! Takes files from the moment they are given until a recording is open or stored.

use formats::{Join, Kind, Options, Problem, Warning};
use leptos::{prelude::*, task::spawn_local};

use crate::{
    messages::{
        Failure, Origin,
        files::{Brief, Find, Given, Import, Imported, Inspect, Inspected, Tabulated},
    },
    page::state::{
        language::tr,
        live::{Label, Live},
        notices, opened, question,
        route::Route,
        runner::Runner,
        wording::{self, file_warning},
    },
};

/// A longer recording is for looking through, not for watching.
const LONGEST_REPLAY_S: f64 = 2.0 * 3600.0;
/// The monitor has nothing to show of a recording with none of these.
const ANALYSED: [Kind; 7] = [
    Kind::Pulse,
    Kind::Eda,
    Kind::Ecg,
    Kind::HeartRate,
    Kind::Breathing,
    Kind::RightNostril,
    Kind::LeftNostril,
];

/// One of the recordings among the given files, and the answers so far.
#[derive(Clone)]
pub(super) struct Choice {
    pub(super) name: String,
    pub(super) options: Options,
}

/// What the dialog shows.
#[derive(Clone)]
pub(super) enum Step {
    Closed,
    Working,
    /// The file leaves something open. With its first lines.
    Question(Choice, Problem, Vec<String>),
    /// No channel says what it measures.
    Channels(Choice, Brief),
    /// The list of [`Intake::batch`].
    Many,
}

/// Several recordings that were given at once. It outlasts each step taken from its list.
#[derive(Clone, Default)]
pub(super) struct Batch {
    pub(super) names: Vec<String>,
    pub(super) rate_hz: Option<f64>,
    pub(super) table: Option<Tabulated>,
}

#[derive(Clone, Copy)]
pub(super) struct Intake {
    pub(super) runner: Runner,
    pub(super) step: RwSignal<Step>,
    pub(super) batch: RwSignal<Batch, LocalStorage>,
    /// Why the last step failed, for the dialog that it was taken from.
    pub(super) failure: RwSignal<Option<Failure>>,
    pub(super) files: StoredValue<Given, LocalStorage>,
    /// For an import, whom to tell; `None` when the files are to be opened.
    pub(super) importer: StoredValue<Option<Callback<String>>>,
    live: Live,
}

impl Choice {
    pub(super) fn new(name: String) -> Self {
        Self {
            name,
            options: Options::default(),
        }
    }

    /// The file's or folder's own name.
    pub(super) fn title(&self) -> String {
        match self.name.trim_end_matches('/').rsplit('/').next() {
            Some(".") | None => tr("Recording", "Registro").to_owned(),
            Some(own) => own.to_owned(),
        }
    }

    /// That name without its extension.
    fn stem(&self) -> String {
        formats::stem(&self.title()).to_owned()
    }
}

fn is_question(problem: &Problem) -> bool {
    use Problem::{DecimalNeeded, RateNeeded, SignalOrIntervals, TimeGoesBack, TimeUnitNeeded};
    matches!(
        problem,
        RateNeeded
            | TimeUnitNeeded { .. }
            | DecimalNeeded { .. }
            | SignalOrIntervals
            | TimeGoesBack { .. }
    )
}

fn warn(title: &str, warnings: Vec<Warning>) {
    if !warnings.is_empty() {
        let title = title.to_owned();
        notices::show_about(title.clone(), "warning", move || {
            format!(
                "{title}: {}",
                warnings
                    .iter()
                    .take(6)
                    .map(file_warning)
                    .collect::<Vec<_>>()
                    .join(" ")
            )
        });
    }
}

impl Intake {
    pub(super) fn new(live: Live) -> Self {
        Self {
            runner: Runner::new(),
            step: RwSignal::new(Step::Closed),
            batch: RwSignal::default(),
            failure: RwSignal::default(),
            files: StoredValue::new_local(Given::new()),
            importer: StoredValue::new(None),
            live,
        }
    }

    pub(super) fn close(self) {
        self.runner.cancel();
        self.step.set(Step::Closed);
    }

    /// Leaves a question, for the list that it came from if there is one.
    pub(super) fn back(self) {
        self.failure.set(None);
        match self.batch.read_untracked().names.is_empty() {
            true => self.close(),
            false => self.step.set(Step::Many),
        }
    }

    pub(super) fn begin(self, files: Given, importer: Option<Callback<String>>) {
        if files.is_empty() {
            return;
        }
        self.close();
        self.batch.set(Batch::default());
        notices::clear();
        self.files.set_value(files.clone());
        self.importer.set_value(importer);
        self.run(async move {
            let given = files[0].0.clone();
            let is_alone = files.len() == 1;
            let mut names = self.runner.ask(Find(files)).await?;
            match names.len() {
                // Opening it says best why it is not a recording.
                0 if is_alone => self.take(Choice::new(given)).await,
                0 => Err(formats::Error::new("", Problem::NoRecording).into()),
                1 => self.take(Choice::new(names.remove(0))).await,
                _ => {
                    self.batch.write().names = names;
                    Ok(Step::Many)
                }
            }
        });
    }

    /// Goes on with one recording.
    pub(super) fn choose(self, choice: Choice) {
        self.run(self.take(choice));
    }

    /// Goes on with one recording that is made of several.
    pub(super) fn join(self, names: Vec<String>, options: Options, how: Join) {
        let title = format!(
            "{} + {}",
            Choice::new(names[0].clone()).stem(),
            names.len() - 1
        );
        let origin = Origin::Joined {
            files: self.files.get_value(),
            names,
            options,
            how,
        };
        self.run(async move {
            if self.importer.get_value().is_some() {
                return self.store_asking(origin, &title, title.clone()).await;
            } else {
                self.runner.ask(Inspect(origin.clone())).await?;
                opened::review(origin, title);
            }
            Ok(Step::Closed)
        });
    }

    pub(super) fn import_all(self, names: Vec<String>) {
        self.run(async move {
            let (mut known, mut failed) = (Vec::new(), Vec::new());
            let options = self
                .batch
                .read_untracked()
                .rate_hz
                .map(Options::with_rate)
                .unwrap_or_default();
            for name in names {
                let choice = Choice {
                    name,
                    options: options.clone(),
                };
                match self
                    .store(self.origin(&choice), &choice.title(), choice.stem(), false)
                    .await
                {
                    Err(Failure::Cancelled) => break,
                    Err(failure) => failed.push(failure),
                    Ok(twin) => known.extend(twin.map(|_| choice.title())),
                }
            }
            if !known.is_empty() {
                let words = || {
                    tr(
                        "Already here, and not imported again",
                        "Ya están aquí, y no se importan de nuevo",
                    )
                };
                notices::show("warning", move || {
                    format!("{}: {}.", words(), known.join(", "))
                });
            }
            if !failed.is_empty() {
                notices::show("error", move || {
                    Vec::from_iter(failed.iter().map(wording::failure)).join(" ")
                });
            }
            Ok(Step::Closed)
        });
    }

    /// A step that fails or is cancelled goes back to the dialog that it was taken from.
    fn run(self, work: impl Future<Output = Result<Step, Failure>> + 'static) {
        let before = std::mem::replace(&mut *self.step.write(), Step::Working);
        self.failure.set(None);
        spawn_local(async move {
            match (work.await, before) {
                (Ok(Step::Closed), _) => self.close(),
                (Ok(next), _) => self.step.set(next),
                // The dialog has been closed, or other files have been given.
                (Err(Failure::Cancelled), _)
                    if !matches!(*self.step.read_untracked(), Step::Working)
                        || untrack(|| self.runner.is_busy()) => {}
                (Err(failure), Step::Closed | Step::Working) => {
                    self.close();
                    notices::failed(failure);
                }
                (Err(failure), before) => {
                    self.failure
                        .set(Some(failure).filter(|it| *it != Failure::Cancelled));
                    self.step.set(before);
                }
            }
        });
    }

    fn origin(self, choice: &Choice) -> Origin {
        Origin::Files {
            files: self.files.get_value(),
            name: choice.name.clone(),
            options: choice.options.clone(),
            baseline: None,
        }
    }

    async fn take(self, choice: Choice) -> Result<Step, Failure> {
        let Inspected { outcome, preview } = self.runner.ask(Inspect(self.origin(&choice))).await?;
        let brief = match outcome {
            Ok(brief) => brief,
            Err(error) if is_question(&error.problem) => {
                return Ok(Step::Question(choice, error.problem, preview));
            }
            Err(error) => return Err(error.into()),
        };
        let has = |kinds: &[Kind]| {
            brief
                .channels
                .iter()
                .any(|channel| kinds.contains(&channel.kind))
        };
        let is_analysed = brief.has_beats || has(&ANALYSED);
        if !is_analysed
            && !brief.is_archive
            && has(&[Kind::Other])
            && choice.options.kinds.is_empty()
        {
            return Ok(Step::Channels(choice, brief));
        }
        let (origin, title) = (self.origin(&choice), choice.title());
        if self.importer.get_value().is_some() {
            return self.store_asking(origin, &title, choice.stem()).await;
        } else if brief.is_archive || brief.duration_s > LONGEST_REPLAY_S || !is_analysed {
            opened::review(origin, title);
        } else if self
            .live
            .open_replay(origin, Label::new(&title, &title))
            .await
        {
            Route::Monitor.go();
        }
        Ok(Step::Closed)
    }

    async fn store_asking(
        self,
        origin: Origin,
        name: &str,
        title: String,
    ) -> Result<Step, Failure> {
        if let Some(twin) = self
            .store(origin.clone(), name, title.clone(), false)
            .await?
        {
            let words = move || {
                tr(
                    format!(
                        "This recording is already here, as “{twin}”. A study of both would count it twice."
                    ),
                    format!(
                        "Este registro ya está aquí, como «{twin}». Un estudio con ambos lo contaría dos veces."
                    ),
                )
            };
            if question::confirm(["Import a second copy", "Importar otra copia"], words).await {
                self.store(origin, name, title, true).await?;
            }
        }
        Ok(Step::Closed)
    }

    /// Gives the title of the recording that has its samples already, if that kept it from being stored.
    async fn store(
        self,
        origin: Origin,
        name: &str,
        title: String,
        again: bool,
    ) -> Result<Option<String>, Failure> {
        match self
            .runner
            .ask(Import {
                origin,
                title,
                again,
            })
            .await?
        {
            Imported::Known(title) => Ok(Some(title)),
            Imported::New(id, warnings) => {
                warn(name, warnings);
                self.importer
                    .get_value()
                    .map(|importer| importer.try_run(id));
                Ok(None)
            }
        }
    }
}
