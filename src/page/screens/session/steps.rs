//! The steps of a session, and the buttons between them.

use engine::session::protocol::{PhaseRun, Session, When};
use leptos::prelude::*;

use super::state::SessionState;
use crate::page::state::language::{t, tr};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Setup,
    Consent,
    Before,
    Checklist,
    Signal,
    Start,
    Phases,
    Survey,
    Closing,
    Results,
}

impl Step {
    const ALL: [Self; 10] = {
        use Step::*;
        [
            Setup, Consent, Before, Checklist, Signal, Start, Phases, Survey, Closing, Results,
        ]
    };

    fn is_part_of(self, session: &Session) -> bool {
        let has_form = |when| session.forms.iter().any(|it| it.when == when);
        match self {
            Self::Before => has_form(When::Before),
            Self::Survey => {
                has_form(When::After)
                    || !session.protocol.skip_survey
                        && session.phases.iter().any(PhaseRun::is_rated)
            }
            _ => true,
        }
    }

    pub(super) fn next(self, session: &Session) -> Self {
        Self::ALL
            .into_iter()
            .find(|it| *it > self && it.is_part_of(session))
            .unwrap_or(self)
    }

    /// There is no way back into the phases, or out of them.
    fn previous(self, session: &Session) -> Option<Self> {
        let before = Self::ALL
            .into_iter()
            .rfind(|it| *it < self && it.is_part_of(session));
        before.filter(|it| ![*it, self].contains(&Self::Phases) && self != Self::Results)
    }

    fn name(self) -> &'static str {
        match self {
            Self::Setup => tr("Protocol", "Protocolo"),
            Self::Consent => tr("Consent", "Consentimiento"),
            Self::Before => tr("Questions", "Preguntas"),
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
        let is_left_out = move || {
            let protocol = state.protocols.current.read();
            let lacks = |not| protocol.questionnaires.iter().all(|it| it.when == not);
            step != state.step.get()
                && (step == Step::Before && lacks(When::After)
                    || step == Step::Survey && protocol.skip_survey && lacks(When::Before))
        };
        view! {
            <li class:done=done aria-current=current hidden=is_left_out>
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
