//! A training of some minutes at one pace: its settings, its score and its end.

use engine::session::protocol::Training;
use leptos::prelude::*;

use super::trainer::{OUT_RATIOS, Trainer};
use crate::page::{
    state::language::{clock, number, t, tr},
    stimuli::Speaker,
    widgets::{kept::KeptNotice, number::NumberField},
};

#[component]
pub(super) fn Practice(trainer: Trainer) -> impl IntoView {
    let (running, elapsed_s) = (trainer.is_running, trainer.elapsed_s());
    let hindrance = Memo::new(move |_| trainer.hindrance().filter(|_| !running.get()));
    let practice = Memo::new(move |_| {
        trainer
            .run
            .get()
            .filter(|it| it.training.pace_bpm.is_some())
    });
    let is_practising = move || practice.get().is_some_and(|it| !it.is_over);
    let ratio = move |own: f64| {
        let words = move || format!("1 : {}", own.to_string().replace('.', tr(".", ",")));
        view! {
            <option value=own prop:selected=move || trainer.out_ratio.get() == own>
                {words}
            </option>
        }
    };
    let set_sound = move |event| {
        Speaker::wake();
        trainer.hushed.set(false);
        trainer.sound.set(event_target_checked(&event));
    };
    let toggle = move |_| match running.get() {
        true => trainer.stop(),
        false => trainer.start(Training::practice(
            trainer.chosen_bpm.get(),
            trainer.out_ratio.get(),
            trainer.minutes.get() as usize,
        )),
    };
    let left = move || {
        Some(clock(
            practice.get().filter(|it| !it.is_over)?.training.end_s() - elapsed_s.get()?,
        ))
    };
    let codes = move || {
        let known = std::collections::BTreeSet::from_iter(
            trainer
                .visits
                .get()
                .into_iter()
                .filter_map(|it| it.participant),
        );
        known
            .into_iter()
            .map(|code| view! { <option value=code /> })
            .collect_view()
    };
    let advice = move || {
        match (hindrance.get(), trainer.own_best()) {
        (Some(why), _) => why.to_owned(),
        (None, Some((pace_bpm, _))) => format!("{} {}.", tr("This person's own pace, by their last sweep, is", "El ritmo propio de esta persona, según su último barrido, es"), number(pace_bpm, 1)),
        (None, None) => tr(
            "Each training is recorded. With a person's code, their page charts it across visits.",
            "Cada entrenamiento se graba. Con el código de una persona, su página lo representa visita a visita.",
        )
        .into(),
    }
    };
    let outcome = move || {
        let training = practice.get().filter(|it| it.is_over)?.training;
        let (done, words) = (
            training.swings_bpm.len(),
            training.outcome().map(|it| number(it.1, 1)),
        );
        Some(match words {
            Some(swing) => tr(
                format!(
                    "Your heart rate swung by {swing} beats a minute with your breath, over {done} min."
                ),
                format!(
                    "Tu frecuencia cardíaca osciló {swing} latidos por minuto con tu respiración, durante {done} min."
                ),
            ),
            None => tr(
                "There is no score: it needs whole minutes with a good heart signal.",
                "No hay puntuación: necesita minutos enteros con buena señal cardíaca.",
            )
            .into(),
        })
    };
    view! {
        <section class="card" aria-label=t("Training", "Entrenamiento")>
            <div class="row fields">
                <fieldset class="row fields training-settings" disabled=running>
                    <label class="field training-code">
                        <span>{t("Person's code", "Código de la persona")}</span>
                        <input
                            type="text"
                            maxlength="40"
                            autocomplete="off"
                            list="trained"
                            placeholder="P01"
                            bind:value=trainer.code
                        />
                        <datalist id="trained">{codes}</datalist>
                    </label>
                    <NumberField
                        name=["Minutes", "Minutos"]
                        range=Training::MINUTES
                        whole=true
                        value=trainer.minutes
                        set=Callback::new(move |it| trainer.minutes.set(it))
                    />
                    <label class="field">
                        <span>{t("In to out", "Inspirar y espirar")}</span>
                        <select on:change=move |event| {
                            event_target_value(&event)
                                .parse()
                                .into_iter()
                                .for_each(|it| trainer.out_ratio.set(it))
                        }>{OUT_RATIOS.map(ratio)}</select>
                    </label>
                </fieldset>
                <label class="check editor-tick">
                    <input type="checkbox" prop:checked=trainer.sound on:change=set_sound />
                    {t("A soft sound, for closed eyes", "Un sonido suave, para cerrar los ojos")}
                </label>
                <div class="row editor-buttons">
                    <span class="session-clock">{left}</span>
                    <button
                        class:primary=move || !is_practising()
                        disabled=move || {
                            hindrance.get().is_some() || running.get() && !is_practising()
                        }
                        on:click=toggle
                    >
                        {move || {
                            if is_practising() {
                                tr("Stop the training", "Detener el entrenamiento")
                            } else {
                                tr("Start a training", "Empezar un entrenamiento")
                            }
                        }}
                    </button>
                </div>
            </div>
            <p class="muted small">{advice}</p>
            <div role="status" class="training-outcome">
                {move || outcome().map(|words| view! { <p class="notice">{words}</p> })}
            </div>
            {move || trainer.kept().map(|kept| view! { <KeptNotice kept /> })}
        </section>
    }
    .into_any()
}
