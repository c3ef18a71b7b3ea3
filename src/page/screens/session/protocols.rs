//! The protocol in hand, the presets, and the list of the user's own, which the browser keeps.

use engine::session::protocol::{MediaFile, Protocol};
use leptos::prelude::*;

use crate::{
    browser::preference,
    page::state::{
        language::{is_spanish, t},
        notices,
    },
};

const CURRENT_KEY: &str = "protocol";
/// Each as the text of its file, so that one which this release cannot read is still kept.
const LIST_KEY: &str = "protocols";

/// For each protocol's name, the highest participant number that has been run.
const NUMBERS_KEY: &str = "participant-numbers";

type Numbers = std::collections::BTreeMap<String, u32>;

/// The number that the next participant of a protocol would have.
pub(super) fn next_number(protocol: &Protocol) -> u32 {
    let numbers: Numbers = preference::load(NUMBERS_KEY).unwrap_or_default();
    numbers
        .get(&protocol.name)
        .map_or(1, |last| last.saturating_add(1))
}

pub(super) fn use_number(protocol: &Protocol, number: u32) {
    let mut numbers: Numbers = preference::load(NUMBERS_KEY).unwrap_or_default();
    let last = numbers.entry(protocol.name.clone()).or_default();
    *last = number.max(*last);
    preference::save(NUMBERS_KEY, &numbers);
}

/// A protocol that comes with the app, in Spanish or else in English.
#[derive(Clone, Copy)]
pub(super) struct Preset(fn(bool) -> Protocol);

fn renamed(mut protocol: Protocol, spanish: Option<&str>) -> Protocol {
    protocol.name = spanish.map_or(protocol.name, Into::into);
    protocol
}

impl Preset {
    const STANDARD: Self = Self(|spanish| {
        renamed(
            Protocol::standard(),
            spanish.then_some("Protocolo estándar"),
        )
    });
    pub(super) const ALL: [Self; 5] = [
        Self::STANDARD,
        Self(|spanish| {
            renamed(
                Protocol::tour(),
                spanish.then_some("Recorrido de cinco minutos"),
            )
        }),
        Self(Protocol::picture_viewing),
        Self(Protocol::stress_and_recovery),
        Self(Protocol::class),
    ];

    /// In the page's language.
    pub(super) fn protocol(self) -> Protocol {
        self.0(is_spanish())
    }

    /// Whether `protocol` is this one with nothing changed, in either language.
    pub(super) fn is(self, protocol: &Protocol) -> bool {
        [false, true].map(self.0).contains(protocol)
    }

    fn of(protocol: &Protocol) -> Option<Self> {
        Self::ALL.into_iter().find(|preset| preset.is(protocol))
    }
}

/// A protocol's name. A preset's follows the language, also once the preset has been edited.
pub(super) fn name_of(protocol: &Protocol) -> String {
    let is_named = |preset: &Preset| {
        [false, true]
            .map(preset.0)
            .iter()
            .any(|it| it.name == protocol.name)
    };
    let preset = Preset::ALL.into_iter().find(is_named);
    preset.map_or_else(|| protocol.name.clone(), |it| it.protocol().name)
}

#[derive(Clone, Copy)]
pub(super) struct Protocols {
    /// An edit of it is an edit of its entry in the list. An edited preset becomes a new entry.
    pub(super) current: RwSignal<Protocol>,
    /// The current one as the list last saw it.
    listed_as: StoredValue<Protocol>,
    list: RwSignal<Vec<String>>,
}

impl Protocols {
    pub(super) fn load() -> Self {
        let saved = preference::load(CURRENT_KEY).and_then(|text: String| read(&text));
        let current = saved.unwrap_or_else(|| untrack(|| Preset::STANDARD.protocol()));
        let protocols = Self {
            current: RwSignal::new(current.clone()),
            listed_as: StoredValue::new(current),
            list: RwSignal::default(),
        };
        Effect::new(move || protocols.follow(protocols.current.get()));
        // A preset's words follow the language.
        Effect::new(move || {
            let spanish = is_spanish();
            let now = Preset::of(&protocols.current.read_untracked()).map(|it| it.0(spanish));
            now.filter(|it| *it != *protocols.current.read_untracked())
                .into_iter()
                .for_each(|it| protocols.choose(it));
        });
        protocols
    }

    /// Every file that a stored protocol names; none if one cannot be read, and so might name any.
    pub(super) fn files_in_use(self) -> Option<Vec<MediaFile>> {
        let stored: Vec<String> = preference::load(LIST_KEY)?;
        let all: Vec<Protocol> = stored
            .iter()
            .map(|text| read(text))
            .collect::<Option<_>>()?;
        let current = self.current.read_untracked();
        Some(
            all.iter()
                .chain([&*current])
                .flat_map(Protocol::files)
                .cloned()
                .collect(),
        )
    }

    /// The user's own. Reactive.
    pub(super) fn own(self) -> Vec<Protocol> {
        self.list
            .read()
            .iter()
            .filter_map(|text| read(text))
            .collect()
    }

    /// Puts a protocol in hand. The one before stays in the list.
    pub(super) fn choose(self, protocol: Protocol) {
        self.listed_as.set_value(protocol.clone());
        self.current.set(protocol);
    }

    pub(super) fn remove(self, protocol: &Protocol) {
        self.change_list(|list| list.retain(|text| read(text).as_ref() != Some(protocol)));
        if *self.current.read_untracked() == *protocol {
            self.choose(untrack(|| Preset::STANDARD.protocol()));
        }
    }

    fn follow(self, now: Protocol) {
        let before = std::mem::replace(&mut *self.listed_as.write_value(), now.clone());
        preference::save(CURRENT_KEY, &now.to_json());
        self.change_list(|list| {
            let place = list
                .iter()
                .position(|text| read(text).as_ref() == Some(&before));
            match (place, Preset::of(&now)) {
                (Some(place), None) => list[place] = now.to_json(),
                (Some(place), Some(_)) => drop(list.remove(place)),
                (None, None) => list.push(now.to_json()),
                (None, Some(_)) => {}
            }
        });
    }

    /// Changes the list as it is stored now, since another tab may have added to it.
    fn change_list(self, change: impl FnOnce(&mut Vec<String>)) {
        let stored = || preference::load::<Vec<String>>(LIST_KEY);
        let before = stored().unwrap_or_else(|| self.list.get_untracked());
        let mut list = before.clone();
        change(&mut list);
        if list != before {
            preference::save(LIST_KEY, &list);
            if list.len() > before.len() && stored().as_ref() != Some(&list) {
                notices::show(
                    "warning",
                    t(
                        "The browser cannot keep your protocols. Press Save to keep this one as a file.",
                        "El navegador no puede conservar tus protocolos. Pulsa Guardar para conservar este como archivo.",
                    ),
                );
            }
        }
        self.list.set(list);
    }
}

fn read(text: &str) -> Option<Protocol> {
    Protocol::from_json(text.as_bytes()).ok()
}
