//! The stimulation session, from the participant's code to the results.
//!
//! Uses: `monitor`.

mod briefing;
mod checklist;
mod editor;
mod forms;
mod marker;
mod media;
mod operator;
mod participant;
mod presenter;
mod protocols;
mod recorder;
mod remarks;
mod results;
mod resume;
mod scheduler;
mod screen;
mod scribe;
mod setup;
mod signal;
mod slot;
mod start;
mod state;
mod steps;
mod survey;
mod tallies;
mod timeline;
mod trigger_port;
pub(super) mod words;

use leptos::prelude::*;

use self::{
    checklist::Checklist,
    steps::{Step, Steps},
};
pub(crate) use self::{results::Results, state::SessionState};
use crate::page::state::{language::t, route};

#[component]
pub(crate) fn SessionScreen() -> impl IntoView {
    let state = SessionState::get();
    state.take_up();
    signal::give_simulator_skin(state);
    let screen = move || {
        route::to_top();
        match state.step.get() {
            Step::Setup => view! { <setup::Setup state /> }.into_any(),
            Step::Consent => view! { <briefing::Briefing state /> }.into_any(),
            Step::Before => view! { <forms::Before state /> }.into_any(),
            Step::Checklist => view! { <Checklist state is_closing=false /> }.into_any(),
            Step::Signal => view! { <signal::SignalCheck state /> }.into_any(),
            Step::Start => view! { <start::Start state /> }.into_any(),
            Step::Phases => view! { <operator::Operator state /> }.into_any(),
            Step::Survey => view! { <survey::Survey state /> }.into_any(),
            Step::Closing => view! { <Checklist state is_closing=true /> }.into_any(),
            Step::Results => view! { <results::Outcome state /> }.into_any(),
        }
    };
    view! {
        <div class="row spread">
            <h1>{t("Session", "Sesión")}</h1>
            <Steps state />
        </div>
        {screen}
    }
}
