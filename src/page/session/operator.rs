//! What the operator sees while the phases run.

use leptos::prelude::*;

use super::{desk::Desk, timeline::Timeline, words};
use crate::{
    language::{clock, t, tr},
    page::{
        live::use_live,
        monitor::{
            ConnectionNotice, History, MarkerForm, SensorQualities, Traces, Verdict, Vitals,
        },
    },
};

#[component]
pub(super) fn Operator(desk: Desk) -> impl IntoView {
    let (live, elapsed_s) = (use_live(), desk.theatre.elapsed_s);
    let (participant, plan, total_s) = desk.record.with_untracked(|session| {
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
        let session = desk.record.read();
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
                    <button class="danger" on:click=move |_| desk.theatre.stop()>{t("Stop (Escape)", "Detener (Escape)")}</button>
                </div>
            </div>
            <Timeline phases=phases elapsed_s />
            <div class="row session-flags">{flags} {markers}</div>
        </section>
        // Behind a stimulus that covers this window, the monitor would only slow its frames.
        <Show when=move || desk.theatre.second_window.get()>
            <ConnectionNotice />
            <div class="monitor">
                <section class="card signals"><Traces /></section>
                <section class="card verdict"><Verdict /></section>
                <section class="card past"><History /></section>
                <section class="card readings"><Vitals /> <SensorQualities /></section>
            </div>
        </Show>
    }
}
