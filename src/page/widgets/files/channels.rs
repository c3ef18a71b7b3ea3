//! Asks what a file's channels measure.

use formats::{Channel, Kind};
use leptos::{ev::SubmitEvent, prelude::*};

use super::{
    ask::Actions,
    intake::{Choice, Intake},
    look,
};
use crate::page::state::language::{t, tr};

/// A kind that one channel may be given, with its English and its Spanish.
type Asked = (Kind, &'static str, &'static str);

const ASKED: [Asked; 4] = [
    (Kind::Ecg, "ECG", "ECG"),
    (Kind::Breathing, "Breathing", "Respiración"),
    (Kind::Pulse, "Pulse", "Pulso"),
    (Kind::Eda, "Skin conductance", "Conductancia de la piel"),
];

#[component]
pub(super) fn Channels(intake: Intake, choice: Choice, channels: Vec<Channel>) -> impl IntoView {
    let title = choice.title();
    let labelled = |kind| channels.iter().position(|it| it.kind == kind);
    let asked = ASKED.map(|asked| (asked, labelled(asked.0), RwSignal::new(labelled(asked.0))));
    let is_doubled = Signal::derive(move || {
        let chosen = Vec::from_iter(asked.iter().filter_map(|(.., index)| index.get()));
        (1..chosen.len()).any(|place| chosen[..place].contains(&chosen[place]))
    });
    let is_numbered = |it: &Channel| it.kind == Kind::Other && Kind::is_left_open_by(&it.label);
    let numbered = Vec::from_iter((0..channels.len()).filter(|&it| is_numbered(&channels[it])));
    let (offers_eeg, are_eeg) = (!numbered.is_empty(), RwSignal::new(false));
    let (first_kind, name, given) = (
        channels[0].kind,
        choice.name.clone(),
        choice.options.clone(),
    );
    let options = Signal::derive(move || {
        let mut options = given.clone();
        // The first entry changes nothing, and marks the question as answered. Later ones go before earlier.
        options.kinds = vec![(0, first_kind)];
        let changed = asked
            .iter()
            .filter(|(_, labelled, index)| *labelled != index.get());
        options
            .kinds
            .extend(changed.filter_map(|(_, labelled, _)| Some(((*labelled)?, Kind::Other))));
        options.kinds.extend(
            numbered
                .iter()
                .filter(|_| are_eeg.get())
                .map(|&it| (it, Kind::Eeg)),
        );
        options.kinds.extend(
            asked
                .iter()
                .filter_map(|((kind, ..), _, index)| Some((index.get()?, *kind))),
        );
        options
    });
    let looked = look::follow(intake, name, options);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        intake.choose(choice.with(options.get()));
    };
    let field = |((_, english, spanish), labelled, index): (
        Asked,
        Option<usize>,
        RwSignal<Option<usize>>,
    )| {
        let option = |(index, channel): (usize, &Channel)| {
            view! {
                <option value=index.to_string() selected=labelled == Some(index)>
                    {channel.label.clone()}
                </option>
            }
        };
        view! {
            <label class="field">
                <span>{t(english, spanish)}</span>
                <select on:change:target=move |event| {
                    index.set(event.target().value().parse().ok())
                }>
                    <option value="">{move || tr("None", "Ninguno")}</option>
                    {channels.iter().enumerate().map(option).collect_view()}
                </select>
            </label>
        }
    };
    view! {
        <form class="stack" on:submit=submit>
            <h2>{title}</h2>
            <p>
                {t(
                    "Its labels do not say what the channels measure. Which is which?",
                    "Sus etiquetas no dicen qué mide cada canal. ¿Cuál es cuál?",
                )}
            </p>
            <div class="row">{asked.map(field).collect_view()}</div>
            <Show when=move || offers_eeg>
                <label class="check">
                    <input type="checkbox" bind:checked=are_eeg />
                    {t(
                        "The other numbered channels are EEG",
                        "Los demás canales numerados son EEG",
                    )}
                </label>
            </Show>
            <Show when=move || is_doubled.get()>
                <p class="notice warning small" role="alert">
                    {t(
                        "One channel cannot be two signals. Choose another, or None: breathing is then derived from the ECG.",
                        "Un canal no puede ser dos señales. Elige otro, o Ninguno: la respiración se deriva entonces del ECG.",
                    )}
                </p>
            </Show>
            {look::show(looked, false)}
            <Actions intake can_open=true blocked=is_doubled />
        </form>
    }
    .into_any()
}
