//! The People screen: everybody, one person, one evaluation, or its report.
//!
//! Uses: `breathe`, `monitor`, `recordings`, `session`.

mod backup;
mod controls;
mod evaluation;
mod figures;
mod form;
mod guide;
mod list;
mod measurement;
mod number;
mod person;
mod person_state;
mod questionnaire;
mod recordings;
mod report;
mod restore;
mod results;
mod scales;
mod state;
mod training;
mod words;

use leptos::prelude::*;

use crate::page::state::route::Route;

/// Its addresses hold identifiers, so that the browser's history names nobody:
/// `PERSON`, `PERSON/EVALUATION` and `PERSON/EVALUATION/report`.
#[component]
pub(super) fn People() -> impl IntoView {
    let item = Route::People.item();
    let part = move |place| {
        Memo::new(move |_| {
            Some(item.get()?.split('/').nth(place)?.to_owned()).filter(|part| !part.is_empty())
        })
    };
    let (person, evaluation, report) = (part(0), part(1), part(2));
    let inside = move |person_state| {
        window().scroll_to_with_x_and_y(0.0, 0.0);
        match evaluation.get() {
            Some(id) => {
                view! { <evaluation::Opened person_state id as_report=report.get().is_some() /> }
                    .into_any()
            }
            None => view! { <person::PersonPage person_state /> }.into_any(),
        }
    };
    move || match person.get() {
        Some(id) => view! { <person_state::Loaded id inside /> }.into_any(),
        None => view! { <list::Everybody /> }.into_any(),
    }
}
