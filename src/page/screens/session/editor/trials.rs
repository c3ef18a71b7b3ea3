//! A block of trials in the editor.

use std::collections::BTreeMap;

use engine::session::protocol::{Phase, Stimulus, TrialBlock, TrialRow};
use leptos::{prelude::*, task::spawn_local};

use super::{
    super::{media::named, state::SessionState, words},
    asking,
    part::{Name, Part, count, hint, list, number, optional, part, tick},
    phase::may_drop_trials,
};
use crate::page::{
    state::language::{self, t, tr},
    widgets::files::FileButton,
};

const TYPES: &str = "video/*,audio/*,image/*,.csv,.tsv,.xlsx";

pub(super) fn block(state: SessionState, index: usize, phase: Part<Phase>) -> AnyView {
    let block = phase.map(
        |it| it.stimulus.block().cloned().unwrap_or_default(),
        |it, new| it.stimulus = Stimulus::Trials(new.into()),
    );
    let rows = part!(block.trials);
    let add = move |files| {
        let known = rows.value.get_untracked();
        spawn_local(async move {
            let Some(all) = state.intake.add_trials(known, named(files)).await else {
                return;
            };
            // Not through the editor, which has gone if the user has looked at another screen meanwhile.
            let mut protocol = state.protocols.current.write();
            if let Some(Stimulus::Trials(block)) =
                protocol.phases.get_mut(index).map(|it| &mut it.stimulus)
            {
                block.trials = all;
            }
        });
    };
    let clear = move |_| {
        spawn_local(async move {
            if may_drop_trials(phase).await {
                rows.set(Vec::new());
            }
        });
    };
    let pause = |end: usize| {
        block.map(
            move |it| it.pause_s[end],
            move |it, new| it.pause_s[end] = new,
        )
    };
    let times = [
        number(
            ["Cross (s)", "Cruz (s)"],
            TrialBlock::GAPS_S,
            part!(block.fixation_s),
        ),
        number(
            ["Shown for (s)", "Se muestra (s)"],
            TrialBlock::STIMULI_S,
            part!(block.stimulus_s),
        ),
        number(
            ["Pause from (s)", "Pausa desde (s)"],
            TrialBlock::GAPS_S,
            pause(0),
        ),
        number(
            ["Pause to (s)", "Pausa hasta (s)"],
            TrialBlock::GAPS_S,
            pause(1),
        ),
        count(["Times through", "Pasadas"], 1..=1000, part!(block.repeats)),
        optional(
            ["Trials to a break", "Ensayos por descanso"],
            ["none", "no hay"],
            1..=5000,
            part!(block.break_every),
        ),
    ];
    let shuffle = part!(block.shuffle);
    let limit = move || {
        shuffle.get().then(|| {
            optional(
                [
                    "Most in a row of one condition",
                    "Máximo seguidos de una condición",
                ],
                ["any", "libre"],
                1..=100,
                part!(block.longest_run),
            )
        })
    };
    let is_empty = Memo::new(move |_| rows.value.read().is_empty());
    view! {
        <div class="stack editor-block">
            <div class="row">
                <FileButton
                    label=t("Add a folder…", "Añadir una carpeta…")
                    accept=""
                    folder=true
                    chosen=add
                />
                <FileButton
                    label=t("Add a list or files…", "Añadir una lista o archivos…")
                    accept=TYPES
                    multiple=true
                    chosen=add
                />
                <button class="quiet danger" hidden=is_empty on:click=clear>
                    {t("Empty the list", "Vaciar la lista")}
                </button>
                {move || rows.value.with(|it| tally(it))}
            </div>
            {move || {
                is_empty
                    .get()
                    .then(|| hint([
                        "A folder gives a trial for each file, under its subfolder's name as the condition; one called practice holds the practice. A list is a CSV or xlsx file with a column file or word, and if you wish condition, answer, practice, group, duration_s, trigger and any of your own.",
                        "Una carpeta da un ensayo por archivo, con el nombre de su subcarpeta como condición; la llamada practica contiene la práctica. Una lista es un CSV o xlsx con una columna archivo o palabra y, si quieres, condicion, respuesta, practica, grupo, duracion, trigger y las tuyas propias.",
                    ]))
            }}
            {super::section(["The list of trials", "La lista de ensayos"], move || table(rows))}
            <div class="row fields">{times}</div>
            <div class="row fields">
                {tick(["Shuffle the trials", "Barajar los ensayos"], shuffle)} {limit}
                {list(
                    ["Keys that answer", "Teclas de respuesta"],
                    ["such as: f, j, space, left", "por ejemplo: f, j, space, left"],
                    part!(block.keys),
                )}
                {tick(
                    ["An answer ends the trial", "La respuesta termina el ensayo"],
                    part!(block.key_ends),
                )}
            </div>
            {asking::ratings(
                ["Add a rating after each trial", "Añadir una valoración tras cada ensayo"],
                part!(block.ratings),
            )}
        </div>
    }
    .into_any()
}

fn tally(rows: &[TrialRow]) -> AnyView {
    let mut counts = BTreeMap::<_, usize>::new();
    for row in rows {
        let name = if row.practice {
            tr("practice", "práctica")
        } else {
            words::condition(&row.condition)
        };
        *counts.entry((row.practice, name.to_owned())).or_default() += 1;
    }
    let badge = |((_, name), count)| view! { <span class="badge session-marker">{name} " × " {count}</span> };
    counts.into_iter().map(badge).collect_view().into_any()
}

const COLUMNS: [Name; 7] = [
    ["File or scene", "Archivo o escena"],
    ["Word", "Palabra"],
    ["Condition", "Condición"],
    ["Right key", "Tecla correcta"],
    ["Group", "Grupo"],
    ["Practice", "Práctica"],
    ["Other columns", "Otras columnas"],
];

fn table(rows: Part<Vec<TrialRow>>) -> AnyView {
    let line = move |index: usize, row: Part<TrialRow>| {
        let label = move |column: usize| {
            move || {
                format!(
                    "{} {}",
                    tr(COLUMNS[column][0], COLUMNS[column][1]),
                    index + 1
                )
            }
        };
        let cell = |column, part: Part<String>| {
            view! {
                <td>
                    <input
                        type="text"
                        aria-label=label(column)
                        prop:value=part.value
                        on:change=move |event| part.set(event_target_value(&event).trim().into())
                    />
                </td>
            }
        };
        let others = move || {
            let row = row.get();
            let length = row
                .duration_s
                .map(|it| format!("{} s", language::number(it, 2)));
            let own = row
                .columns
                .iter()
                .map(|(name, value)| format!("{name}: {value}"));
            Vec::from_iter(
                length
                    .into_iter()
                    .chain(row.trigger.map(|it| format!("trigger: {it}")))
                    .chain(own),
            )
            .join(" · ")
        };
        view! {
            <tr>
                <th scope="row">{index + 1}</th>
                <td>
                    {move || {
                        row.value
                            .with(|it| {
                                it.file.as_ref().map_or(&it.scene, |file| &file.name).clone()
                            })
                    }}
                </td>
                {[
                    cell(1, part!(row.word)),
                    cell(2, part!(row.condition)),
                    cell(3, part!(row.answer)),
                    cell(4, part!(row.group)),
                ]}
                <td>
                    <input
                        type="checkbox"
                        aria-label=label(5)
                        prop:checked=move || row.value.read().practice
                        on:change=move |event| {
                            row.edit(|it| it.practice = event_target_checked(&event))
                        }
                    />
                </td>
                <td class="muted small">{others}</td>
                <td>{rows.remover(index, ["Delete the trial", "Borrar el ensayo"])}</td>
            </tr>
        }
        .into_any()
    };
    view! {
        <div class="scroll editor-list" tabindex="0" hidden=move || rows.value.read().is_empty()>
            <table>
                <thead>
                    <tr>
                        <td />
                        {COLUMNS.map(|name| view! { <th scope="col">{t(name[0], name[1])}</th> })}
                        <td />
                    </tr>
                </thead>
                <tbody>{rows.each(TrialRow::default, line)}</tbody>
            </table>
        </div>
        <div class="row">
            <button on:click=move |_| {
                rows.edit(|all| all.push(TrialRow::default()))
            }>{t("Add a word", "Añadir una palabra")}</button>
        </div>
    }
    .into_any()
}
