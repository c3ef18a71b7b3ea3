//! Takes files from the moment they are given until a recording is open or stored.

use formats::{Channel, Error, Kind, Options, Problem, Warning};
use leptos::{prelude::*, task::spawn_local};

use super::batch::Batch;
use crate::{
    messages::{
        Failure, Origin,
        files::{Brief, Find, Given, Import, Imported, Inspect, Inspected, Remember, is_question},
    },
    page::state::{
        language::tr,
        live::{Label, Live},
        notices, opened, question,
        route::Route,
        runner::Runner,
        wording::file_warning,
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
    /// Whether to ask, though a file of this shape has been answered for.
    pub(super) is_fresh: bool,
}

/// What the dialog shows.
#[derive(Clone)]
pub(super) enum Step {
    Closed,
    Working,
    /// The file leaves something open.
    Question(Choice, Problem),
    /// No label says where the heart is.
    Channels(Choice, Vec<Channel>),
    /// Either, with the answers that were given for a file of this shape.
    Again(Choice),
    /// Another file is needed beside the one with this name.
    Missing(String, Error),
    /// The list of [`Intake::batch`].
    Many,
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
            is_fresh: false,
        }
    }

    pub(super) fn with(&self, options: Options) -> Self {
        Self {
            options,
            ..self.clone()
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
    pub(super) fn stem(&self) -> String {
        formats::stem(&self.title()).to_owned()
    }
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

    pub(super) fn begin(self, mut files: Given, importer: Option<Callback<String>>) {
        if files.is_empty() {
            return;
        }
        if let Step::Missing(
            name,
            Error {
                problem: Problem::MissingFile { name: wanted },
                ..
            },
        ) = self.step.get_untracked()
            && files.iter().any(|it| it.0.eq_ignore_ascii_case(&wanted))
        {
            let folder = &name[..name.rfind('/').map_or(0, |slash| slash + 1)];
            files.iter_mut().for_each(|it| it.0.insert_str(0, folder));
            self.files.update_value(|given| given.extend(files));
            return self.choose(Choice::new(name));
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
                    self.batch.set(Batch::of(names));
                    Ok(Step::Many)
                }
            }
        });
    }

    /// Goes on with one recording.
    pub(super) fn choose(self, choice: Choice) {
        self.run(self.take(choice));
    }

    /// A step that fails or is cancelled goes back to the dialog that it was taken from.
    pub(super) fn run(self, work: impl Future<Output = Result<Step, Failure>> + 'static) {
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

    pub(super) fn origin(self, choice: &Choice) -> Origin {
        Origin::Files {
            files: self.files.get_value(),
            name: choice.name.clone(),
            options: choice.options.clone(),
            baseline: None,
        }
    }

    /// What a recording holds, or the step that asks what it leaves open.
    pub(super) async fn inspect(self, choice: &Choice) -> Result<Result<Brief, Step>, Failure> {
        let Inspected {
            outcome,
            remembered,
        } = self.runner.ask(Inspect(self.origin(choice))).await?;
        let choice = choice.clone();
        Ok(Err(
            match (outcome, remembered.filter(|_| !choice.is_fresh)) {
                (_, Some(answers)) => Step::Again(choice.with(answers)),
                (Ok(brief), _) if brief.is_unclear => Step::Channels(choice, brief.channels),
                (Ok(brief), _) => return Ok(Ok(brief)),
                (Err(error), _) if is_question(&error.problem) => {
                    Step::Question(choice, error.problem)
                }
                (Err(error), _) if matches!(error.problem, Problem::MissingFile { .. }) => {
                    Step::Missing(choice.name, error)
                }
                (Err(error), _) => return Err(error.into()),
            },
        ))
    }

    async fn take(self, choice: Choice) -> Result<Step, Failure> {
        let brief = match self.inspect(&choice).await? {
            Ok(brief) => brief,
            Err(question) => return Ok(question),
        };
        let is_for_all = self.batch.read_untracked().waiting.is_some();
        if choice.options != Options::default() {
            let kept = self.runner.ask(Remember(self.origin(&choice))).await;
            // One file opens without its answers being kept.
            if is_for_all || kept == Err(Failure::Cancelled) {
                kept?;
            }
            self.batch.write().table = None;
        }
        if is_for_all {
            return self.go_on().await;
        }
        let has = |kinds: &[Kind]| {
            brief
                .channels
                .iter()
                .any(|channel| kinds.contains(&channel.kind))
        };
        let is_analysed = brief.has_beats || has(&ANALYSED);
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

    pub(super) async fn store_asking(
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
    pub(super) async fn store(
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
