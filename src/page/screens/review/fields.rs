//! The fields that several tabs have: a number, and a choice of channel.

use std::ops::RangeInclusive;

use engine::core::{Input, Roles, Settings};
use leptos::prelude::*;

use super::state::Review;
use crate::page::{
    state::language::{t, tr},
    widgets::number::NumberField,
};

pub(super) fn number(
    name: [&'static str; 2],
    range: RangeInclusive<f64>,
    value: Signal<f64>,
    set: Callback<f64>,
) -> AnyView {
    view! { <NumberField name range value set /> }.into_any()
}

/// The same for a setting.
pub(super) fn setting(
    review: Review,
    name: [&'static str; 2],
    range: RangeInclusive<f64>,
    field: fn(&mut Settings) -> &mut f64,
) -> AnyView {
    let value = Signal::derive(move || *field(&mut review.setting(Settings::clone)));
    let set = Callback::new(move |typed| review.change(|it| *field(&mut it.settings) = typed));
    number(name, range, value, set)
}

/// A job that a channel can be given.
pub(super) struct Role {
    name: [&'static str; 2],
    field: fn(&mut Settings) -> &mut Input,
    in_use: fn(Roles) -> Option<usize>,
}

pub(super) const HEART: Role = Role {
    name: ["Heart channel", "Canal cardíaco"],
    field: |it| &mut it.heart,
    in_use: |it| it.heart,
};
pub(super) const BREATHING: Role = Role {
    name: ["Breathing channel", "Canal respiratorio"],
    field: |it| &mut it.breathing,
    in_use: |it| {
        <[usize; 1]>::try_from(it.breathing?.sensors())
            .ok()
            .map(|[only]| only)
    },
};
pub(super) const SKIN: Role = Role {
    name: ["Skin channel", "Canal de la piel"],
    field: |it| &mut it.skin.input,
    in_use: |it| Some(it.skin?.channel),
};
pub(super) const PULSE: Role = Role {
    name: ["Pulse channel", "Canal del pulso"],
    field: |it| &mut it.pulse,
    in_use: |it| it.pulse,
};
pub(super) const EMG: Role = Role {
    name: ["EMG channel", "Canal de EMG"],
    field: |it| &mut it.emg,
    in_use: |it| it.emg,
};

/// Says so where one channel has been given two jobs.
pub(super) fn shared_channel(review: Review) -> Option<String> {
    let roles = review.roles();
    let label = |index: usize| {
        review
            .loaded
            .with_value(|it| it.header.channels[index].label.clone())
    };
    if let Some(heart) = roles
        .heart
        .filter(|&it| review.setting(|own| own.breathing) == Input::Channel(it))
    {
        let label = label(heart);
        return Some(tr(
            format!(
                "“{label}” is the heart's channel, so breathing is derived from it and there is no coherence."
            ),
            format!(
                "«{label}» es el canal cardíaco, así que la respiración se deriva de él y no hay coherencia."
            ),
        ));
    }
    // A pulse wave may well be the heart's channel.
    let pulse = (PULSE.in_use)(roles).filter(|&it| Some(it) != roles.heart);
    let used = [HEART, BREATHING, SKIN, EMG].map(|it| (it.in_use)(roles));
    let used = Vec::from_iter(used.into_iter().chain([pulse]).flatten());
    let label = label(
        *used
            .iter()
            .find(|it| used.iter().filter(|other| other == it).count() > 1)?,
    );
    Some(tr(
        format!(
            "“{label}” is read as two different signals. Choose another channel, or None, for one of them."
        ),
        format!(
            "«{label}» se lee como dos señales distintas. Elige otro canal, o Ninguno, para una de ellas."
        ),
    ))
}

/// A choice among the recording's channels.
pub(super) fn channel(
    review: Review,
    Role {
        name,
        field,
        in_use,
    }: Role,
) -> AnyView {
    let present = Memo::new(move |_| *field(&mut review.setting(Settings::clone)));
    let chosen = move |input| move || present.get() == input;
    let choose = move |event| {
        let input = match event_target_value(&event).as_str() {
            "none" => Input::NoChannel,
            index => index.parse().map_or(Input::Automatic, Input::Channel),
        };
        review.change(|it| *field(&mut it.settings) = input);
    };
    let labels: Vec<String> = (review.loaded).with_value(|it| {
        it.header
            .channels
            .iter()
            .map(|it| it.label.clone())
            .collect()
    });
    let option = move |(index, label): (usize, String)| {
        view! {
            <option value=index prop:selected=chosen(Input::Channel(index))>
                {label}
            </option>
        }
    };
    let options = labels
        .clone()
        .into_iter()
        .enumerate()
        .map(option)
        .collect_view();
    let automatic = move || {
        let words = tr("Automatic", "Automático");
        match in_use(review.roles()).filter(|_| present.get() == Input::Automatic) {
            Some(index) => format!("{words} ({})", labels[index]),
            None => words.to_owned(),
        }
    };
    view! {
        <label class="field">
            <span>{t(name[0], name[1])}</span>
            <select on:change=choose>
                <option value="automatic" prop:selected=chosen(Input::Automatic)>
                    {automatic}
                </option>
                {options}
                <option value="none" prop:selected=chosen(Input::NoChannel)>
                    {t("None", "Ninguno")}
                </option>
            </select>
        </label>
    }
    .into_any()
}
