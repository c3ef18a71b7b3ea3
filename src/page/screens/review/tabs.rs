//! The panels of a review, each behind a tab that shows when the recording has its signals.

use formats::Header;
use leptos::prelude::*;

use super::{blocks, fatigue, hrv, skin, state::Review, timeline};
use crate::{messages::Origin, page::state::language::t};

struct Panel {
    /// In English and in Spanish.
    name: [&'static str; 2],
    applies: fn(&Header) -> bool,
    view: fn(Review) -> AnyView,
}

/// The place of the beats' editor.
const EDITOR: usize = 1;

const PANELS: &[Panel] = &[
    Panel {
        name: ["Timeline", "Línea de tiempo"],
        applies: |_| true,
        view: timeline::panel,
    },
    Panel {
        name: ["Beats and HRV", "Latidos y VFC"],
        applies: |_| true,
        view: |review| view! { <hrv::Panel review /> }.into_any(),
    },
    Panel {
        name: ["Phases", "Fases"],
        applies: |_| true,
        view: timeline::phases,
    },
    Panel {
        name: ["Skin", "Piel"],
        applies: skin::applies,
        view: |review| view! { <skin::Panel review /> }.into_any(),
    },
    Panel {
        name: ["Fatigue", "Fatiga"],
        applies: fatigue::applies,
        view: |review| view! { <fatigue::Panel review /> }.into_any(),
    },
    Panel {
        name: ["Blocks", "Bloques"],
        applies: blocks::applies,
        view: |review| view! { <blocks::Panel review /> }.into_any(),
    },
];

#[component]
pub(super) fn Tabs(review: Review) -> impl IntoView {
    let applies = |panel: &&Panel| {
        review
            .loaded
            .with_value(|loaded| (panel.applies)(&loaded.header))
    };
    let panels: Vec<_> = PANELS.iter().filter(applies).enumerate().collect();
    // A demo that is named after a panel opens on it.
    let is_its_demo = |(_, panel): &(usize, &Panel)| {
        review.origin.with_value(|origin| {
            *origin == Origin::Demo(format!("simulated-{}", panel.name[0].to_lowercase()))
        })
    };
    let first = if review.arrival_s.is_some() {
        EDITOR
    } else {
        0
    };
    let chosen = RwSignal::new(panels.iter().position(is_its_demo).unwrap_or(first));
    let tab = |&(index, panel): &(usize, &'static Panel)| {
        let pressed = move || (chosen.get() == index).to_string();
        view! {
            <button aria-pressed=pressed on:click=move |_| chosen.set(index)>
                {t(panel.name[0], panel.name[1])}
            </button>
        }
    };
    // A panel asks its questions while it is on screen, and keeps its answers when it is left.
    let body = |&(index, panel): &(usize, &'static Panel)| {
        let mut review = review;
        review.is_shown = Signal::derive(move || chosen.get() == index);
        let opened = Memo::new(move |before| before == Some(&true) || review.is_shown.get());
        view! {
            <div
                class="stack review-tab"
                class:waiting=review.is_slow
                aria-busy=move || review.analyser.is_busy().to_string()
                hidden=move || !review.is_shown.get()
            >
                {move || opened.get().then(|| untrack(|| (panel.view)(review)))}
            </div>
        }
    };
    view! {
        <div class="tabs">{panels.iter().map(tab).collect_view()}</div>
        {panels.iter().map(body).collect_view()}
    }
}
