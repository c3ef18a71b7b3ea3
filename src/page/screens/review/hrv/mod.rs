//! A recording's beats and breaths: editing them, and their variability.
//!
//! Uses: nothing.

mod choices;
mod course;
mod editor;
mod indices;
mod lanes;
mod plots;
mod state;
mod words;

use leptos::prelude::*;

use self::state::HrvState;
use super::state::Review;
use crate::page::state::language::t;

#[component]
pub(super) fn Panel(review: Review) -> impl IntoView {
    let heart = HrvState::new(review);
    let found = review.summary.part(|summary| Some(summary.found));
    move || {
        let found = found.get()?;
        if !found.has_heart && !found.has_breaths {
            let words = t(
                "No channel is known to be an ECG, a pulse or a breathing signal. Choose one under “Analyse again”.",
                "No hay ningún canal reconocido como ECG, pulso o respiración. Elige uno en «Analizar de nuevo».",
            );
            return Some(
                view! {
                    <section class="card empty">
                        <p>{words}</p>
                    </section>
                }
                .into_any(),
            );
        }
        let results = match found.has_heart {
            true => view! { <indices::Variability heart /> }.into_any(),
            false => {
                view! { <section class="card">{plots::mean_breath(heart)}</section> }.into_any()
            }
        };
        Some((view! { <editor::Editor heart found /> }, results).into_any())
    }
}
