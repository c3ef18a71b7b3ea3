//! Which screen is shown. It lives in the URL's fragment, so the site works under any path.

use leptos::{ev, prelude::*};

use super::language::tr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Route {
    Home,
    Monitor,
    Analysis,
    Session,
    Breathe,
    Recordings,
    People,
    Study,
    Help,
}

impl Route {
    pub(crate) const MENU: [Self; 8] = [
        Self::Monitor,
        Self::Analysis,
        Self::Session,
        Self::Breathe,
        Self::Recordings,
        Self::People,
        Self::Study,
        Self::Help,
    ];

    pub(crate) fn href(self) -> &'static str {
        match self {
            Self::Home => "#/",
            Self::Monitor => "#/monitor",
            Self::Analysis => "#/analysis",
            Self::Session => "#/session",
            Self::Breathe => "#/breathe",
            Self::Recordings => "#/recordings",
            Self::People => "#/people",
            Self::Study => "#/study",
            Self::Help => "#/help",
        }
    }

    pub(crate) fn title(self) -> &'static str {
        match self {
            Self::Home => tr("Start", "Inicio"),
            Self::Monitor => "Monitor",
            Self::Analysis => tr("Analysis", "Análisis"),
            Self::Session => tr("Session", "Sesión"),
            Self::Breathe => tr("Breathe", "Respirar"),
            Self::Recordings => tr("Recordings", "Registros"),
            Self::People => tr("People", "Personas"),
            Self::Study => tr("Study", "Estudio"),
            Self::Help => tr("Help", "Ayuda"),
        }
    }

    pub(crate) fn go(self) {
        let _ = window().location().set_hash(self.href());
    }

    /// The address of one item of this screen.
    pub(crate) fn href_to(self, item: &str) -> String {
        format!("{}/{item}", self.href())
    }

    pub(crate) fn go_to(self, item: &str) {
        let _ = window().location().set_hash(&self.href_to(item));
    }

    /// The item of this screen that the address names.
    pub(crate) fn item(self) -> Memo<Option<String>> {
        let fragment = fragment();
        Memo::new(move |_| Some(fragment.get().strip_prefix(&self.href_to(""))?.to_owned()))
    }

    /// The route now, and after every change. Each new screen opens at its top, without the last one's notices.
    pub(crate) fn follow() -> Memo<Self> {
        let fragment = fragment();
        let turn = |_: &String, _: Option<&String>, _| {
            super::notices::leave_screen();
            to_top();
        };
        Effect::watch(move || fragment.get(), turn, false);
        Memo::new(move |_| {
            Self::MENU
                .into_iter()
                .find(|route| fragment.get().starts_with(route.href()))
                .unwrap_or(Self::Home)
        })
    }
}

pub(crate) fn to_top() {
    window().scroll_to_with_x_and_y(0.0, 0.0);
}

fn fragment() -> RwSignal<String> {
    let read = || window().location().hash().unwrap_or_default();
    let fragment = RwSignal::new(read());
    let listener = window_event_listener(ev::hashchange, move |_| fragment.set(read()));
    on_cleanup(move || listener.remove());
    fragment
}
