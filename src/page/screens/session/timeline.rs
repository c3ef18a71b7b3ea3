//! A protocol's phases as one bar.

use engine::session::protocol::Phase;
use leptos::prelude::*;

use super::words;
use crate::page::state::language::clock;

/// With `elapsed_s`, each phase fills as it passes.
#[component]
pub(super) fn Timeline(
    #[prop(into)] phases: Signal<Vec<Phase>>,
    group: String,
    #[prop(into, default = Signal::stored(None))] elapsed_s: Signal<Option<f64>>,
) -> impl IntoView {
    let parts = move || {
        let mut end_s = 0.0;
        let part = |phase: Phase| {
            let (start_s, length_s) = (end_s, phase.duration_s.max(1.0));
            end_s += length_s;
            let done = move || (elapsed_s.get().unwrap_or(-1.0) - start_s) / length_s;
            view! {
                <li
                    data-state=phase.state.label()
                    aria-current=move || (0.0..1.0).contains(&done()).then_some("step")
                    style:flex-grow=length_s.to_string()
                    style=("--done", move || format!("{:.1}%", 100.0 * done().clamp(0.0, 1.0)))
                >
                    <strong>{words::phase(&phase)}</strong>
                    <span>{clock(phase.duration_s)} " · " {words::content(&phase, &group)}</span>
                </li>
            }
        };
        phases.get().into_iter().map(part).collect_view()
    };
    view! { <ol class="phase-bar">{parts}</ol> }
}
