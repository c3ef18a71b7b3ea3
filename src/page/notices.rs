//! Messages that stay at the top of any screen until they are dismissed.

use std::sync::Arc;

use leptos::prelude::*;

use super::{icon::Icon, wording};
use crate::{language::t, messages::Failure};

/// More than this and the oldest goes.
const MOST: usize = 3;

#[derive(Clone)]
struct Notice {
    /// A class of `style/base.css`.
    tone: &'static str,
    words: Arc<dyn Fn() -> String + Send + Sync>,
}

thread_local! {
    static NOTICES: ArcRwSignal<Vec<Notice>> = ArcRwSignal::default();
}

/// Shows a message in the tone `good`, `warning` or `error`. `words` runs again for a new language.
pub(crate) fn show<W: Into<String>>(
    tone: &'static str,
    words: impl Fn() -> W + Send + Sync + 'static,
) {
    let notice = Notice {
        tone,
        words: Arc::new(move || words().into()),
    };
    NOTICES.with(Clone::clone).update(|notices| {
        notices.retain(|other| untrack(|| (other.words)() != (notice.words)()));
        notices.drain(..notices.len().saturating_sub(MOST - 1));
        notices.push(notice);
    });
}

/// Says why something failed, unless the user cancelled it.
pub(crate) fn failed(failure: Failure) {
    if failure != Failure::Cancelled {
        show("error", move || wording::failure(&failure));
    }
}

pub(crate) fn clear() {
    NOTICES.with(|notices| notices.set(Vec::new()));
}

#[component]
pub(super) fn Notices() -> impl IntoView {
    let notice = |(index, Notice { tone, words }): (usize, Notice)| {
        let dismiss =
            move |_| NOTICES.with(|notices| notices.update(|notices| drop(notices.remove(index))));
        view! {
            <div class=format!("notice row spread {tone}") role=if tone == "good" { "status" } else { "alert" }>
                <span>{move || words()}</span>
                <button class="quiet" aria-label=t("Dismiss", "Cerrar") on:click=dismiss>{Icon::Close.view()}</button>
            </div>
        }
    };
    let all = move || {
        NOTICES
            .with(Get::get)
            .into_iter()
            .enumerate()
            .map(notice)
            .collect_view()
    };
    view! { <div class="notices stack">{all}</div> }
}
