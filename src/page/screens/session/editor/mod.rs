//! The protocol editor.
//!
//! Uses: nothing.

mod asking;
mod part;
mod phase;
mod trials;

use engine::session::protocol::{Order, Protocol, Triggers};
use leptos::prelude::*;

use self::part::{Name, Part, area, count, hint, list, optional, part, text, tick};
use super::{protocols::name_of, state::SessionState, words};
use crate::page::state::language::{t, tr};

#[component]
pub(super) fn Editor(state: SessionState) -> impl IntoView {
    let protocol = Part::of(state.protocols.current);
    let order = |own| {
        protocol.map(
            move |it| it.order == own,
            move |it, is| it.order = if is { own } else { Order::Fixed },
        )
    };
    let phases = part!(protocol.phases);
    let fields = [
        text(
            ["Protocol name", "Nombre del protocolo"],
            protocol.map(name_of, |it, new| it.name = new),
        ),
        optional(
            ["Seed", "Semilla"],
            ["random", "al azar"],
            0..=u32::MAX,
            part!(protocol.seed),
        ),
        list(
            ["Groups", "Grupos"],
            [
                "such as: control, training",
                "por ejemplo: control, entrenamiento",
            ],
            part!(protocol.groups),
        ),
    ];
    let orders = [
        tick(
            ["Shuffle the order", "Barajar el orden"],
            order(Order::Shuffled),
        ),
        tick(
            [
                "Counterbalance it (Latin square)",
                "Contrabalancearlo (cuadrado latino)",
            ],
            order(Order::Balanced),
        ),
        hint([
            "Baselines and waits keep their places.",
            "Las líneas base y las esperas no se mueven.",
        ]),
    ];
    view! {
        <div class="row fields">{fields}</div>
        <div class="row">{orders}</div>
        <ol class="editor-phases">
            {phases.each(phase::new_phase, move |index, own| phase::row(state, phases, index, own))}
        </ol>
        <div class="row">
            <button on:click=move |_| {
                phases.edit(|all| all.push(phase::new_phase()))
            }>{t("Add a phase", "Añadir una fase")}</button>
            <button on:click=move |_| {
                phases.edit(|all| all.push(phase::new_block()))
            }>{t("Add a block of trials", "Añadir un bloque de ensayos")}</button>
        </div>
        <div class="editor-sections">
            {section(
                ["Questionnaires and survey", "Cuestionarios y encuesta"],
                move || asking::questionnaires(state, protocol),
            )} {section(["Your own words", "Tus propios textos"], move || own_words(protocol))}
            {section(
                ["Beside another recorder", "Junto a otro registrador"],
                move || triggers(protocol),
            )}
        </div>
    }
    .into_any()
}

/// Its content is made only while it is open.
fn section(name: Name, inside: impl Fn() -> AnyView + Send + Sync + 'static) -> AnyView {
    let open = RwSignal::new(false);
    view! {
        <details on:toggle=move |event| {
            open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
        }>
            <summary>{t(name[0], name[1])}</summary>
            <div class="stack">{move || open.get().then(|| untrack(&inside))}</div>
        </details>
    }
    .into_any()
}

fn own_words(protocol: Part<Protocol>) -> AnyView {
    const USUAL: Name = [
        "Leave it empty for Sosiego's.",
        "Déjalo vacío para usar el de Sosiego.",
    ];
    const LINES: Name = [
        "One check a line. Leave it empty for Sosiego's.",
        "Una comprobación por línea. Déjala vacía para usar la de Sosiego.",
    ];
    let fields = [
        area(
            ["Consent", "Consentimiento"],
            USUAL,
            part!(protocol.words.consent),
        ),
        area(
            ["Checklist before", "Lista previa"],
            LINES,
            part!(protocol.words.checklist),
        ),
        area(
            ["Closing words", "Palabras de cierre"],
            [
                "Such as a debriefing.",
                "Por ejemplo, la explicación final.",
            ],
            part!(protocol.words.closing),
        ),
        area(
            ["Checklist after", "Lista final"],
            LINES,
            part!(protocol.words.closing_checklist),
        ),
    ];
    view! { <div class="editor-words">{fields}</div> }.into_any()
}

fn triggers(protocol: Part<Protocol>) -> AnyView {
    let own = part!(protocol.triggers);
    let port = move || {
        own.get().serial.then(|| {
            [
                count(["Baud", "Baudios"], Triggers::BAUDS, part!(own.baud)),
                count(
                    [
                        "Zero after (ms; 0 for none)",
                        "Cero tras (ms; 0 para ninguno)",
                    ],
                    0..=Triggers::LONGEST_RESET_MS,
                    part!(own.reset_ms),
                ),
            ]
        })
    };
    let badge = |(code, name): (u8, String)| view! { <span class="badge session-marker">{code} " · " {name}</span> };
    view! {
        {hint([
            "Each phase, trial and picture tells the other recorder of its onset. Afterwards Sosiego places the session in that recorder's file.",
            "Cada fase, ensayo e imagen avisa de su inicio al otro registrador. Después, Sosiego sitúa la sesión en el archivo de ese registrador.",
        ])}
        <div class="row fields">
            {tick(
                ["Send a byte to a serial port", "Enviar un byte a un puerto serie"],
                part!(own.serial),
            )} {port}
        </div>
        {tick(
            [
                "Flash the top left corner, for a photodiode",
                "Iluminar la esquina superior izquierda, para un fotodiodo",
            ],
            part!(own.photodiode),
        )}
        <div class="row" hidden=move || !own.get().serial>
            <span class="muted small">{t("Codes", "Códigos")}</span>
            {move || protocol.value.with(codes).into_iter().map(badge).collect_view()}
        </div>
    }
    .into_any()
}

fn codes(protocol: &Protocol) -> std::collections::BTreeSet<(u8, String)> {
    let conditions = protocol.conditions();
    let trials = protocol.trial_rows().map(|row| {
        let name = if row.practice {
            tr("practice", "práctica")
        } else {
            words::condition(&row.condition)
        };
        (Protocol::trial_code(row, &conditions), name.to_owned())
    });
    let phases = protocol
        .phases
        .iter()
        .enumerate()
        .filter(|(_, phase)| !phase.off);
    let items = tr(
        "a picture or question within a phase",
        "una imagen o pregunta dentro de una fase",
    );
    (phases.map(|(place, phase)| (Protocol::phase_code(place), words::phase(phase))))
        .chain(trials)
        .chain([(Triggers::ITEM, items.to_owned())])
        .collect()
}
