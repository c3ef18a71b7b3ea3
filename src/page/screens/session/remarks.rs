//! What the user is told of the files that they gave, and of those that a protocol lacks.

use engine::session::protocol::ProtocolError;
use leptos::{prelude::*, task::spawn_local};

use super::{
    media::{MEDIA_TYPES, named},
    state::SessionState,
    words,
};
use crate::page::{
    state::language::{t, tr},
    widgets::files::FileButton,
};

/// The first few of some names.
fn some_of(names: &[String]) -> String {
    const SHOWN: usize = 8;
    match names.len().saturating_sub(SHOWN) {
        0 => names.join(", "),
        more => format!(
            "{} {} {more} {}",
            names[..SHOWN].join(", "),
            tr("and", "y"),
            tr("more", "más")
        ),
    }
}

/// What the user should know of the files that they last gave.
#[derive(Clone, PartialEq)]
pub(super) enum Remark {
    /// With the file's name, unless it was the protocol.
    Unreadable(Option<String>, ProtocolError),
    Unplayable(Vec<String>),
    UnknownKeys(Vec<String>),
    UnknownColumns(Vec<String>),
    Unlisted(Vec<String>),
    SeveralLists(Vec<String>),
}

impl Remark {
    fn words(&self) -> String {
        let (names, words) = match self {
            Self::Unreadable(None, error) => return words::problem(error),
            Self::Unreadable(Some(name), error) => return format!("{name}: {}", words::problem(error)),
            Self::Unplayable(names) => (names, tr(
                "This browser cannot play {}. Convert to WebM, MP4, WAV, MP3, JPEG or PNG.",
                "Este navegador no puede reproducir {}. Convierte a WebM, MP4, WAV, MP3, JPEG o PNG.",
            )),
            Self::UnknownKeys(names) => return tr(
                "These keys mean nothing in this file's version, so they do nothing and will not be saved: {}. Check their spelling, or set them in the editor.",
                "Estas claves no significan nada en la versión de este archivo, así que no hacen nada y no se guardarán: {}. Revisa cómo están escritas, o ajústalas en el editor.",
            ).replace("{}", &names.join(", ")),
            Self::UnknownColumns(names) => (names, tr(
                "These columns mean nothing in a questionnaire, and were left out: {}.",
                "Estas columnas no significan nada en un cuestionario y se han omitido: {}.",
            )),
            Self::Unlisted(names) => (names, tr(
                "These files are not among those that the list needs, and were left out: {}.",
                "Estos archivos no están entre los que necesita la lista y se han omitido: {}.",
            )),
            Self::SeveralLists(names) => (names, tr(
                "There is more than one list here: {}. Add one list, and then find its files.",
                "Aquí hay más de una lista: {}. Añade una lista y después busca sus archivos.",
            )),
        };
        words.replace("{}", &some_of(names))
    }
}

/// What came of the last files, and those that the protocol still lacks.
#[component]
pub(super) fn Files(state: SessionState) -> impl IntoView {
    let (intake, library, protocol) = (
        state.intake,
        state.presenter.library,
        state.protocols.current,
    );
    let missing = Memo::new(move |_| {
        let protocol = protocol.read();
        let lacking = protocol
            .active()
            .flat_map(|phase| phase.files())
            .filter(|file| !library.has(file));
        Vec::from_iter(std::collections::BTreeSet::from_iter(
            lacking.map(|file| file.name.clone()),
        ))
    });
    // The names that storage has been asked for.
    let recalled = RwSignal::new(Vec::new());
    Effect::new(move || {
        let (names, files) = (
            missing.get(),
            protocol
                .read_untracked()
                .files()
                .into_iter()
                .cloned()
                .collect(),
        );
        if !names.is_empty() {
            spawn_local(async move {
                library.recall(files).await;
                recalled.try_set(names);
            });
        }
    });
    let find = move |files| {
        spawn_local(async move {
            let mut own = protocol.get_untracked();
            let found = intake.pair(own.files().into_iter(), &mut named(files));
            intake.fill(&mut own, found).await;
            protocol.set(own);
        });
    };
    let remark = |remark: Remark| {
        let is_error = matches!(
            remark,
            Remark::Unreadable(..) | Remark::Unplayable(_) | Remark::SeveralLists(_)
        );
        view! {
            <p class="notice" class:error=is_error class:warning=!is_error role="alert">
                {move || remark.words()}
            </p>
        }
    };
    view! {
        {move || intake.remarks.get().into_iter().map(remark).collect_view()}
        <Show when=move || !missing.read().is_empty() && missing.get() == recalled.get()>
            <div class="notice warning row spread">
                <span>
                    {t(
                        "This protocol needs these files, as they were when it was made: ",
                        "Este protocolo necesita estos archivos, tal como estaban al crearlo: ",
                    )} {move || some_of(&missing.get())}
                </span>
                <div class="row">
                    <FileButton
                        label=t("Find them…", "Buscarlos…")
                        accept=MEDIA_TYPES
                        multiple=true
                        chosen=find
                    />
                    <FileButton
                        label=t("Find their folder…", "Buscar su carpeta…")
                        accept=""
                        folder=true
                        chosen=find
                    />
                </div>
            </div>
        </Show>
    }
}
