//! The protocol in hand, the presets, and the list of the user's own, which the browser keeps.

use engine::session::protocol::Protocol;
use leptos::prelude::*;

use crate::{
    browser::preference,
    page::state::{
        language::{t, tr},
        notices,
    },
};

const CURRENT_KEY: &str = "protocol";
/// Each as the text of its file, so that one which this release cannot read is still kept.
const LIST_KEY: &str = "protocols";

/// A protocol that comes with the app, and its name in Spanish.
#[derive(Clone, Copy)]
pub(super) struct Preset(fn() -> Protocol, &'static str);

impl Preset {
    const STANDARD: Self = Self(Protocol::standard, "Protocolo estándar");
    pub(super) const ALL: [Self; 2] = [
        Self::STANDARD,
        Self(Protocol::tour, "Recorrido de cinco minutos"),
    ];

    /// Named in the page's language.
    pub(super) fn protocol(self) -> Protocol {
        let mut protocol = self.0();
        protocol.name = tr(protocol.name.as_str(), self.1).to_owned();
        protocol
    }

    /// Whether `protocol` is this one with nothing changed, in either language.
    pub(super) fn is(self, protocol: &Protocol) -> bool {
        let mut own = self.0();
        if protocol.name == self.1 {
            own.name = self.1.into();
        }
        own == *protocol
    }

    fn of(protocol: &Protocol) -> Option<Self> {
        Self::ALL.into_iter().find(|preset| preset.is(protocol))
    }
}

/// A protocol's name. A preset's follows the language, also once the preset has been edited.
pub(super) fn name_of(protocol: &Protocol) -> String {
    let is_named = |preset: &Preset| protocol.name == preset.1 || protocol.name == preset.0().name;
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
        protocols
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
