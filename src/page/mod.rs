//! The screens, and the frame around them.

mod screens;
mod state;
mod stimuli;
mod update;
mod widgets;

use leptos::prelude::*;

use self::{
    state::{
        language::{self, t},
        live,
        route::Route,
    },
    widgets::{files, icon, notices::Notices, question::Question, sources},
};

#[component]
pub(crate) fn App() -> impl IntoView {
    live::Live::provide();
    state::lasting::provide();
    let route = Route::follow();
    Effect::new(move || {
        document().set_title(&format!("{} · Sosiego", route.get().title()));
        document()
            .document_element()
            .map(|root| root.set_attribute("lang", language::code()));
    });
    update::announce();
    view! {
        <TopBar route />
        <main class="stack">
            <Notices />
            <sources::Trouble />
            <sources::Setup />
            {move || screens::of(route.get())}
        </main>
        <files::FileDrop />
        <Question />
        <footer class="foot muted small">
            {t(
                "A research tool, not a medical device. Your signals never leave this computer.",
                "Una herramienta de investigación, no un producto sanitario. Tus señales nunca salen de este equipo.",
            )}
        </footer>
    }
}

#[component]
fn TopBar(route: Memo<Route>) -> impl IntoView {
    let recording = live::use_live().watch(|state| state.recording.is_some());
    let link = move |to: Route| {
        let current = move || (route.get() == to).then_some("page");
        view! {
            <a href=to.href() aria-current=current>
                {move || to.title()}
            </a>
        }
    };
    view! {
        <header class="top">
            <div>
                <a class="brand" href=Route::Home.href()>
                    <img src="public/icon.svg" alt="" width="28" height="28" />
                    "Sosiego"
                </a>
                <nav>{Route::MENU.map(link)}</nav>
                <a class="badge error" href=Route::Monitor.href() hidden=move || !recording.get()>
                    {icon::Icon::Record.view()}
                    {t("Recording", "Grabando")}
                </a>
                <button class="quiet" lang=t("es", "en") on:click=|_| language::switch()>
                    {t("Español", "English")}
                </button>
            </div>
        </header>
    }
}
