//! The steps of a session, and the buttons between them.

use engine::session::protocol::{PhaseRun, Session};
use leptos::prelude::*;

use super::state::SessionState;
use crate::page::state::language::{t, tr};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Setup,
    Consent,
    Checklist,
    Signal,
    Start,
    Phases,
    Survey,
    Closing,
    Results,
}

impl Step {
    const ALL: [Self; 9] = {
        use Step::*;
        [
            Setup, Consent, Checklist, Signal, Start, Phases, Survey, Closing, Results,
        ]
    };

    pub(super) fn next(self) -> Self {
        Self::ALL.get(self as usize + 1).copied().unwrap_or(self)
    }

    pub(super) fn after_phases(session: &Session) -> Self {
        if session.phases.iter().any(PhaseRun::is_rated) {
            Self::Survey
        } else {
            Self::Closing
        }
    }

    /// There is no way back into the phases, or out of them.
    fn previous(self, session: &Session) -> Option<Self> {
        let is_after_survey = self == Self::Closing && Self::after_phases(session) == Self::Survey;
        ((Self::Consent..=Self::Start).contains(&self) || is_after_survey)
            .then(|| Self::ALL[self as usize - 1])
    }

    fn name(self) -> &'static str {
        match self {
            Self::Setup => tr("Protocol", "Protocolo"),
            Self::Consent => tr("Consent", "Consentimiento"),
            Self::Checklist => tr("Checklist", "Lista"),
            Self::Signal => tr("Signal", "Señal"),
            Self::Start => tr("Volume", "Volumen"),
            Self::Phases => tr("Phases", "Fases"),
            Self::Survey => tr("Survey", "Encuesta"),
            Self::Closing => tr("Closing", "Cierre"),
            Self::Results => tr("Results", "Resultados"),
        }
    }
}

#[component]
pub(super) fn Steps(state: SessionState) -> impl IntoView {
    let item = move |step: Step| {
        let (done, current) = (
            move || step < state.step.get(),
            move || (step == state.step.get()).then_some("step"),
        );
        view! {
            <li class:done=done aria-current=current>
                {move || step.name()}
            </li>
        }
    };
    view! {
        <ol class="session-steps" aria-label=t("Steps", "Pasos")>
            {Step::ALL.map(item)}
        </ol>
    }
}

#[component]
pub(super) fn Back(state: SessionState) -> impl IntoView {
    let button = move |previous| {
        view! {
            <button class="quiet" on:click=move |_| state.step.set(previous)>
                {t("Back", "Atrás")}
            </button>
        }
    };
    state
        .step
        .get_untracked()
        .previous(&state.record.read_untracked())
        .map(button)
}

#[component]
pub(super) fn Next(state: SessionState, #[prop(into)] ready: Signal<bool>) -> impl IntoView {
    let last = state.step.get_untracked() == Step::Closing;
    view! {
        <div class="row session-next">
            <Back state />
            <button class="primary" disabled=move || !ready.get() on:click=move |_| state.advance()>
                {if last { t("Finish", "Terminar") } else { t("Continue", "Continuar") }}
            </button>
        </div>
    }
}
