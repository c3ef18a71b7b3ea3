//! Who takes part, in which group and order, and with which sensors.

use leptos::prelude::*;

use super::{signal::Sources, state::SessionState, words};
use crate::page::{
    state::{
        language::{t, tr},
        live::use_live,
    },
    widgets::number::NumberField,
};

#[component]
pub(super) fn Participant(state: SessionState) -> impl IntoView {
    let protocol = state.protocols.current;
    let groups = Memo::new(move |_| protocol.read().groups.clone());
    let option = move |group: String| {
        let (own, name) = (group.clone(), group.clone());
        view! {
            <option value=group prop:selected=move || state.group() == own>
                {name}
            </option>
        }
    };
    let set_number = move |number: f64| {
        state.chosen_number.set(Some(number as u32));
        state.chosen_group.set(None);
    };
    let cycle = move || {
        let count = protocol.read().cycle();
        tr(
            format!(
                "The number decides the group and the order. Each {count} participants make a balanced set."
            ),
            format!(
                "El número decide el grupo y el orden. Cada {count} participantes forman un conjunto equilibrado."
            ),
        )
    };
    let mismatch = move || {
        let code = state.participant.get();
        let digits = code
            .split(|it: char| !it.is_ascii_digit())
            .rfind(|it| !it.is_empty())?;
        let own = digits
            .parse::<u32>()
            .ok()
            .filter(|it| (1..1000).contains(it) && *it != state.number())?;
        let words = tr(
            format!("Use number {own}, as in the code"),
            format!("Usar el número {own}, como en el código"),
        );
        Some(view! {
            <button class="quiet" on:click=move |_| set_number(own.into())>
                {words}
            </button>
        })
    };
    view! {
        <section class="card">
            <h2>{t("Participant", "Participante")}</h2>
            <div class="row fields">
                <label class="field">
                    <span>{t("Participant code", "Código de participante")}</span>
                    <input
                        type="text"
                        maxlength="40"
                        autocomplete="off"
                        placeholder=move || format!("P{:02}", state.number())
                        bind:value=state.participant
                    />
                </label>
                <Show when=move || protocol.read().is_counterbalanced()>
                    <NumberField
                        name=["Number", "Número"]
                        range=1.0..=1e6
                        whole=true
                        value=Signal::derive(move || f64::from(state.number()))
                        set=Callback::new(set_number)
                    />
                    <label class="field" hidden=move || groups.read().is_empty()>
                        <span>{t("In the group", "En el grupo")}</span>
                        <select on:change=move |event| {
                            state.chosen_group.set(Some(event_target_value(&event)))
                        }>{move || groups.get().into_iter().map(option).collect_view()}</select>
                    </label>
                    {mismatch}
                </Show>
            </div>
            <p class="muted small">
                {t(
                    "A code, never a name: it goes into the archive.",
                    "Un código, nunca un nombre: se guarda en el archivo.",
                )} " " {move || protocol.read().is_counterbalanced().then(cycle)}
            </p>
        </section>
    }
    .into_any()
}

#[component]
pub(super) fn Sensors() -> impl IntoView {
    let live = use_live();
    let source = move || live.label.get().filter(|label| !label.is_replay);
    let kinds = words::kinds_in_use(live);
    let unconnected = || {
        view! {
            <Sources />
            <p class="muted small">
                {t(
                    "Choose now, and the consent and the checklist name only these sensors.",
                    "Si eliges ahora, el consentimiento y la lista solo nombran estos sensores.",
                )}
            </p>
        }
    };
    view! {
        <section class="card session-sources">
            <h2>{t("Sensors", "Sensores")}</h2>
            <Show when=move || source().is_some() fallback=unconnected>
                <div class="row">
                    <span class="badge good">
                        {move || source().map(|label| label.title.get())}
                    </span>
                    <button
                        class="quiet small"
                        disabled=live.watch(|it| it.recording.is_some())
                        on:click=move |_| live.close()
                    >
                        {t("Disconnect", "Desconectar")}
                    </button>
                </div>
                <p class="muted small">{move || kinds.get().map(|it| words::sensors(&it))}</p>
            </Show>
        </section>
    }
    .into_any()
}
