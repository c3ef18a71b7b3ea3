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
    let (live, progress) = (use_live(), state.presenter.progress);
    let elapsed_s = Signal::derive(move || progress.get().position_s);
    let (participant, plan) = state
        .record
        .with_untracked(|it| (it.participant.clone(), it.plan()));
    let phases: Vec<_> = plan.into_iter().map(|planned| planned.phase).collect();
    let total_s: f64 = phases.iter().map(|phase| phase.duration_s).sum();
    let trials = move || {
        let [begun, all] = progress.get().trials;
        (begun > 0).then(|| {
            view! {
                <span class="badge">
                    {tr(format!("Trial {begun} of {all}"), format!("Ensayo {begun} de {all}"))}
                </span>
            }
        })
    };
    let waiting = move || {
        (progress.get().is_waiting).then(|| {
            view! {
                <span class="badge">
                    {tr("Waiting for the participant", "Esperando al participante")}
                </span>
            }
        })
    };
    let has_signals = live.watch(|state| !crate::messages::live::is_bare(&state.channels));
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
            <Timeline phases=phases group=state.record.read_untracked().group.clone() elapsed_s />
            <div class="row session-flags">{trials} {waiting} {flags} {markers}</div>
        </section>
        // Behind a stimulus that covers this window, the monitor would only slow its frames.
        <Show when=move || state.presenter.second_window.get() && has_signals.get()>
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
