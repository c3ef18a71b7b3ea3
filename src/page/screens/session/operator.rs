//! What the operator sees while the phases run.

use leptos::prelude::*;

use super::{state::SessionState, timeline::Timeline, words};
use crate::page::{
    screens::monitor::{History, MarkerForm, SensorQualities, Traces, Verdict, Vitals},
    state::{
        language::{clock, t, tr},
        live::use_live,
    },
};

#[component]
pub(super) fn Operator(state: SessionState) -> impl IntoView {
    let (live, elapsed_s) = (use_live(), state.presenter.elapsed_s);
    let (participant, plan, total_s) = state.record.with_untracked(|session| {
        (
            session.participant.clone(),
            session.protocol.plan(session.seed),
            session.protocol.duration_s(),
        )
    });
    let phases: Vec<_> = plan.into_iter().map(|planned| planned.phase).collect();
    let time = move || match elapsed_s.get().filter(|&elapsed_s| elapsed_s >= 0.0) {
        Some(elapsed_s) => format!("{} / {}", clock(elapsed_s), clock(total_s)),
        None => tr("Starting…", "Empezando…").to_owned(),
    };
    let flags = move || {
        let session = state.record.read();
        let flagged = session
            .phases
            .iter()
            .flat_map(|run| run.onset.flags.iter().map(move |&flag| (run, flag)));
        flagged.map(|(run, flag)| view! { <span class="badge warning">{words::phase(&run.phase)} ": " {words::flag(flag)}</span> }).collect_view()
    };
    let markers = move || {
        live.markers
            .get()
            .into_iter()
            .map(|(_, label)| view! { <span class="badge session-marker">{label}</span> })
            .collect_view()
    };
    view! {
        <section class="card">
            <div class="row spread">
                <span class="session-clock">{participant} " · " {time}</span>
                <div class="row">
                    <MarkerForm />
                    <button class="danger" on:click=move |_| state.presenter.stop()>
                        {t("Stop (Escape)", "Detener (Escape)")}
                    </button>
                </div>
            </div>
            <Timeline phases=phases elapsed_s />
            <div class="row session-flags">{flags} {markers}</div>
        </section>
        // Behind a stimulus that covers this window, the monitor would only slow its frames.
        <Show when=move || state.presenter.second_window.get()>
            <div class="monitor">
                <section class="card signals">
                    <Traces />
                </section>
                <section class="card verdict">
                    <Verdict />
                </section>
                <section class="card past">
                    <History />
                </section>
                <section class="card readings">
                    <Vitals />
                    <SensorQualities />
                </section>
            </div>
        </Show>
    }
}
