//! Takes several recordings at once, after asking once about each shape of file that leaves something open.

use formats::Join;
use leptos::{prelude::*, task::spawn_local};

use super::intake::{Choice, Intake, Step};
use crate::{
    messages::{
        Failure, Origin,
        files::{Inspect, Tabulate, Tabulated, Unanswered},
    },
    page::state::{language::tr, notices, opened, wording},
};

/// Several recordings that were given at once. It outlasts each step taken from its list.
#[derive(Clone, Default)]
pub(super) struct Batch {
    pub(super) names: Vec<String>,
    pub(super) table: Option<Tabulated>,
    /// What is to be done once the questions are answered.
    pub(super) waiting: Option<Action>,
    /// How many of the names, and which shapes, need no more asking for it.
    looked_at: usize,
    passed: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    Tabulate,
    Import,
    Join(Join),
}

impl Batch {
    pub(super) fn of(names: Vec<String>) -> Self {
        Self {
            names,
            ..Self::default()
        }
    }
}

impl Intake {
    pub(super) fn take_all(self, action: Action) {
        self.batch
            .update(|it| (it.waiting, it.looked_at, it.passed) = (Some(action), 0, Vec::new()));
        self.skip();
    }

    /// Goes on to the next question, or to the action.
    pub(super) fn skip(self) {
        self.run(self.go_on());
    }

    pub(super) async fn go_on(self) -> Result<Step, Failure> {
        let Batch { names, waiting, .. } = self.batch.get_untracked();
        let job = || Unanswered {
            files: self.files.get_value(),
            names: names.clone(),
            from: self.batch.read_untracked().looked_at,
            passed: self.batch.read_untracked().passed.clone(),
        };
        while let Some((index, shape)) = self.runner.ask(job()).await? {
            self.batch.update(|it| {
                it.looked_at = index + 1;
                it.passed.push(shape);
            });
            if let Err(question) = self.inspect(&Choice::new(names[index].clone())).await? {
                return Ok(question);
            }
        }
        match waiting {
            Some(Action::Join(how)) => return self.join(names, how).await,
            Some(Action::Import) => return Ok(self.import_all(names).await),
            _ => self.tabulate(names),
        }
        Ok(Step::Many)
    }

    /// The list stays in view meanwhile.
    fn tabulate(self, names: Vec<String>) {
        let files = self.files.get_value();
        spawn_local(async move {
            match self.runner.ask(Tabulate { files, names }).await {
                Ok(tabulated) => self.batch.write().table = Some(tabulated),
                Err(Failure::Cancelled) => {}
                Err(failure) => self.failure.set(Some(failure)),
            }
        });
    }

    /// Goes on with one recording that is made of several.
    async fn join(self, names: Vec<String>, how: Join) -> Result<Step, Failure> {
        let title = format!(
            "{} + {}",
            Choice::new(names[0].clone()).stem(),
            names.len() - 1
        );
        let origin = Origin::Joined {
            files: self.files.get_value(),
            names,
            how,
        };
        if self.importer.get_value().is_some() {
            return self.store_asking(origin, &title, title.clone()).await;
        }
        self.runner.ask(Inspect(origin.clone())).await?;
        opened::review(origin, title);
        Ok(Step::Closed)
    }

    async fn import_all(self, names: Vec<String>) -> Step {
        let (mut known, mut failed) = (Vec::new(), Vec::new());
        for choice in names.into_iter().map(Choice::new) {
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
        Step::Closed
    }
}
