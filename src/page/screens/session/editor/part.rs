//! A part of the protocol that a field can read and change, and the fields.

use std::ops::RangeInclusive;

use leptos::prelude::*;

use crate::page::{
    state::language::{t, tr},
    widgets::number::NumberField,
};

pub(super) trait Value: Clone + PartialEq + Send + Sync + 'static {}

impl<T: Clone + PartialEq + Send + Sync + 'static> Value for T {}

pub(super) struct Part<T: Value> {
    pub(super) value: Signal<T>,
    set: Callback<T>,
}

impl<T: Value> Clone for Part<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Value> Copy for Part<T> {}

/// One field of a part: `part!(phase.name)`.
macro_rules! part {
    ($whole:ident $(. $field:ident)+) => {
        $whole.map(|it| it$(.$field)+.clone(), |it, new| it$(.$field)+ = new)
    };
}

pub(super) use part;

impl<T: Value> Part<T> {
    pub(super) fn of(whole: RwSignal<T>) -> Self {
        Self {
            value: whole.into(),
            set: Callback::new(move |new| whole.set(new)),
        }
    }

    /// Reactive.
    pub(super) fn get(self) -> T {
        self.value.get()
    }

    pub(super) fn set(self, new: T) {
        self.set.try_run(new);
    }

    pub(super) fn edit(self, change: impl FnOnce(&mut T)) {
        if let Some(mut value) = self.value.try_get_untracked() {
            change(&mut value);
            self.set(value);
        }
    }

    pub(super) fn map<U: Value>(
        self,
        read: impl Fn(&T) -> U + Send + Sync + 'static,
        write: impl Fn(&mut T, U) + Send + Sync + 'static,
    ) -> Part<U> {
        Part {
            value: Memo::new(move |_| self.value.with(&read)).into(),
            set: Callback::new(move |new| self.edit(|whole| write(whole, new))),
        }
    }
}

impl<T: Value> Part<Vec<T>> {
    /// A view of each place in the list. One that is about to go reads `gone`.
    pub(super) fn each(
        self,
        gone: fn() -> T,
        row: impl Fn(usize, Part<T>) -> AnyView + Clone + Send + Sync + 'static,
    ) -> AnyView {
        let count = Memo::new(move |_| self.value.read().len());
        let place = move |index: usize| {
            let read = move |all: &Vec<T>| all.get(index).cloned().unwrap_or_else(gone);
            row(
                index,
                self.map(read, move |all, new| {
                    _ = all.get_mut(index).map(|it| *it = new)
                }),
            )
        };
        view! { <For each=move || 0..count.get() key=|index| *index children=place /> }.into_any()
    }

    pub(super) fn remover(self, index: usize, name: Name) -> AnyView {
        let remove = move |_| self.edit(|all| drop(all.remove(index)));
        view! {
            <button class="quiet danger" aria-label=t(name[0], name[1]) on:click=remove>
                "✕"
            </button>
        }
        .into_any()
    }
}

/// In English and in Spanish.
pub(super) type Name = [&'static str; 2];

pub(super) fn text(name: Name, part: Part<String>) -> AnyView {
    view! {
        <label class="field editor-name">
            <span>{t(name[0], name[1])}</span>
            <input
                type="text"
                prop:value=part.value
                on:input=move |event| part.set(event_target_value(&event))
            />
        </label>
    }
    .into_any()
}

pub(super) fn area(name: Name, hint: Name, part: Part<String>) -> AnyView {
    view! {
        <label class="field editor-area">
            <span>{t(name[0], name[1])}</span>
            <textarea
                rows="3"
                placeholder=t(hint[0], hint[1])
                prop:value=part.value
                on:input=move |event| part.set(event_target_value(&event))
            />
        </label>
    }
    .into_any()
}

/// Some words with commas between them.
pub(super) fn list(name: Name, hint: Name, part: Part<Vec<String>>) -> AnyView {
    let take = move |event| {
        let typed = event_target_value(&event);
        part.set(
            typed
                .split([',', ';'])
                .map(str::trim)
                .filter(|it| !it.is_empty())
                .map(Into::into)
                .collect(),
        );
    };
    view! {
        <label class="field editor-name">
            <span>{t(name[0], name[1])}</span>
            <input
                type="text"
                placeholder=t(hint[0], hint[1])
                prop:value=move || part.get().join(", ")
                on:change=take
            />
        </label>
    }
    .into_any()
}

pub(super) fn tick(name: Name, part: Part<bool>) -> AnyView {
    view! {
        <label class="check editor-tick">
            <input
                type="checkbox"
                prop:checked=part.value
                on:change=move |event| part.set(event_target_checked(&event))
            />
            {t(name[0], name[1])}
        </label>
    }
    .into_any()
}

pub(super) fn number(name: Name, range: RangeInclusive<f64>, part: Part<f64>) -> AnyView {
    view! { <NumberField name range value=part.value set=part.set /> }.into_any()
}

pub(super) fn whole(name: Name, range: RangeInclusive<i32>, part: Part<i32>) -> AnyView {
    let (range, part) = (
        f64::from(*range.start())..=f64::from(*range.end()),
        part.map(|&it| f64::from(it), |it, new| *it = new as i32),
    );
    view! { <NumberField name range whole=true value=part.value set=part.set /> }.into_any()
}

pub(super) fn count(name: Name, range: RangeInclusive<u32>, part: Part<u32>) -> AnyView {
    let range = *range.start() as i32..=*range.end() as i32;
    whole(
        name,
        range,
        part.map(|&it| it as i32, |it, new| *it = new as u32),
    )
}

/// A count that may be left empty, which `hint` gives the meaning of.
pub(super) fn optional(
    name: Name,
    hint: Name,
    range: RangeInclusive<u32>,
    part: Part<Option<u32>>,
) -> AnyView {
    view! {
        <NumberField
            name
            range=f64::from(*range.start())..=f64::from(*range.end())
            whole=true
            placeholder=Signal::derive(t(hint[0], hint[1]))
            value=Signal::derive(move || part.get().map(f64::from))
            set=Callback::new(move |it: f64| part.set(Some(it as u32)))
            clear=Callback::new(move |()| part.set(None))
        />
    }
    .into_any()
}

/// One of some values, each with its name in files and its words.
pub(super) fn choice<T: Value>(
    name: Name,
    options: Vec<(T, &'static str, Name)>,
    part: Part<T>,
) -> AnyView {
    let option = |(value, key, words): (T, &'static str, Name)| {
        view! {
            <option value=key prop:selected=move || part.get() == value>
                {move || tr(words[0], words[1])}
            </option>
        }
    };
    let shown = options.iter().cloned().map(option).collect_view();
    let take = move |event| {
        let key = event_target_value(&event);
        options
            .iter()
            .filter(|it| it.1 == key)
            .for_each(|it| part.set(it.0.clone()));
    };
    view! {
        <label class="field">
            <span>{t(name[0], name[1])}</span>
            <select on:change=take>{shown}</select>
        </label>
    }
    .into_any()
}

pub(super) fn hint(words: Name) -> AnyView {
    view! { <p class="muted small">{t(words[0], words[1])}</p> }.into_any()
}
