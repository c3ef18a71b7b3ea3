//! The stimulation session, from the participant's code to the results.

mod briefing;
mod checklist;
mod conductor;
mod desk;
mod editor;
mod media;
mod operator;
mod results;
mod rig;
mod setup;
mod signal;
mod stage;
mod start;
mod steps;
mod survey;
mod theatre;
mod timeline;
pub(super) mod words;

use leptos::prelude::*;

use self::{
    checklist::{CLOSING, Checklist, OPENING},
    steps::{Step, Steps},
};
pub(super) use self::{desk::Desk, media::FileButton, results::Results, signal::ChooseSource};
use crate::language::t;

#[component]
pub(crate) fn SessionScreen() -> impl IntoView {
    let desk: Desk = expect_context();
    let screen = move || {
        window().scroll_to_with_x_and_y(0.0, 0.0);
        match desk.step.get() {
            Step::Setup => view! { <setup::Setup desk /> }.into_any(),
            Step::Consent => view! { <briefing::Briefing desk /> }.into_any(),
            Step::Checklist => view! { <Checklist desk lines=OPENING /> }.into_any(),
            Step::Signal => view! { <signal::SignalCheck desk /> }.into_any(),
            Step::Start => view! { <start::Start desk /> }.into_any(),
            Step::Phases => view! { <operator::Operator desk /> }.into_any(),
            Step::Survey => view! { <survey::Survey desk /> }.into_any(),
            Step::Closing => view! { <Checklist desk lines=CLOSING /> }.into_any(),
            Step::Results => view! { <results::Outcome desk /> }.into_any(),
        }
    };
    view! {
        <div class="row spread">
            <h1>{t("Session", "Sesión")}</h1>
            <Steps desk />
        </div>
        {screen}
    }
}
