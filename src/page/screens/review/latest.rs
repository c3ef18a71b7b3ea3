//! The latest answer to a question about the analysis, the progress of all such, and their downloads.

use leptos::{prelude::*, task::spawn_local};

use super::state::Review;
use crate::{
    browser::download,
    messages::{
        Failure,
        job::Job,
        review::{Tables, Write},
    },
    page::{
        state::{
            language::{t, tr},
            notices, wording,
        },
        widgets::{icon::Icon, working::Working},
    },
};

/// The answer to a question that changes. Only the newest is asked, and only while its tab is on screen.
pub(super) struct Latest<T> {
    /// The last answer stays while the next is worked out, and goes if the analysis fails.
    pub(super) answer: RwSignal<Option<T>>,
}

impl<T> Clone for Latest<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Latest<T> {}

impl<T: Send + Sync + 'static> Latest<T> {
    pub(super) fn new<J>(review: Review, question: impl Fn() -> J + 'static) -> Self
    where
        J: Job<Answer = T> + Clone + PartialEq + 'static,
    {
        Self::empty().follow(review, question)
    }

    pub(super) fn empty() -> Self {
        Self {
            answer: RwSignal::new(None),
        }
    }

    pub(super) fn follow<J>(self, review: Review, question: impl Fn() -> J + 'static) -> Self
    where
        J: Job<Answer = T> + Clone + PartialEq + 'static,
    {
        let mut asked = None;
        Effect::new(move || {
            if review.failure.with(Option::is_some) {
                asked = None;
                return self.answer.set(None);
            }
            if !review.is_shown.get() || review.analyser.is_busy() {
                return;
            }
            let job = question();
            if asked.as_ref() == Some(&job) {
                return;
            }
            asked = Some(job.clone());
            let work = review.work.get_untracked();
            spawn_local(async move {
                let answer = review.analyser.ask(job).await;
                if let Err(failure) = &answer {
                    // What has been changed meanwhile may be the remedy.
                    let is_same = review.work.try_with_untracked(|now| *now == work);
                    if is_same == Some(true) || *failure == Failure::Cancelled {
                        review.failure.try_set(Some(failure.clone()));
                    }
                }
                self.answer.try_set(answer.ok());
            });
        });
        self
    }

    /// A part of the answer, which notifies only when that part changes.
    pub(super) fn part<P: Default + PartialEq + Send + Sync + 'static>(
        self,
        of: impl Fn(&T) -> P + Send + Sync + 'static,
    ) -> Memo<P> {
        Memo::new(move |_| {
            self.answer
                .with(|it| it.as_ref().map(&of).unwrap_or_default())
        })
    }

    /// A part of the answer as a view, drawn again for each new one.
    pub(super) fn show(self, part: impl Fn(&T) -> AnyView + Send + 'static) -> AnyView {
        (move || self.answer.with(|answer| answer.as_ref().map(&part))).into_any()
    }
}

/// The analysis's progress, why it failed, and which channels it left out or replaced.
#[component]
pub(super) fn Status(review: Review) -> impl IntoView {
    let failed = move |failure| {
        view! {
            <div class="notice warning row spread" role="alert">
                {move || {
                    format!(
                        "{} {}",
                        tr("No results.", "Sin resultados."),
                        wording::failure(&failure),
                    )
                }}
                <button on:click=move |_| {
                    review.failure.set(None)
                }>{t("Try again", "Intentar de nuevo")}</button>
            </div>
        }
    };
    let notes = review.summary.part(|summary| summary.notes.clone());
    let note =
        |note| view! { <p class="notice warning analysis-note">{move || wording::note(&note)}</p> };
    let doing = Signal::derive(|| tr("Working…", "Calculando…").to_owned());
    view! {
        {move || review.failure.get().map(failed)}
        {move || notes.get().into_iter().map(note).collect_view()}
        {move || {
            super::fields::shared_channel(review)
                .map(|words| view! { <p class="notice warning">{words}</p> })
        }}
        <div class="analysing" hidden=move || !review.is_slow.get()>
            <Working runner=review.analyser doing />
        </div>
    }
}

/// A button that downloads one of a tab's tables as CSV or, without a name, all of them as xlsx.
pub(super) fn download(
    review: Review,
    tables: impl Fn() -> Tables + 'static,
    words: [&'static str; 2],
    table: Option<&'static str>,
) -> AnyView {
    let save = move |_| {
        let ending = match (table, tables()) {
            (Some(name), _) => format!("{name}.csv"),
            (None, Tables::Skin(_)) => "skin.xlsx".into(),
            (None, Tables::Fatigue) => "fatigue.xlsx".into(),
            (None, Tables::Blocks) => "blocks.xlsx".into(),
        };
        let name = format!("{}.{ending}", formats::stem(&review.title.get_value()));
        let job = Write(review.subject(), tables(), table.map(str::to_owned));
        spawn_local(async move {
            let written = review.analyser.ask(job).await;
            written.map_or_else(notices::failed, |file| download::blob(&name, &file.0));
        });
    };
    view! {
        <button class="quiet" on:click=save>
            {Icon::Download.view()}
            {t(words[0], words[1])}
        </button>
    }
    .into_any()
}
