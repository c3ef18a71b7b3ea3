//! Outcomes and contrasts, with their figures and tests: of whole phases, or of the trials' conditions.

use engine::{
    core::Term,
    methods::phases::{Design, Sheet, Unit},
};
use leptos::prelude::*;

use super::{phases::Phases, state::StudyState, table::saver};
use crate::{
    messages::phases::{File, Part},
    page::{
        state::language::{is_spanish, t, tr},
        widgets::{phases, table::table},
    },
};

#[component]
pub(super) fn Statistics(state: StudyState, unit: Unit) -> impl IntoView {
    let (phases, saver) = (state.phases, saver(state));
    let part = Memo::new(move |_| phases.shown.get().map(|it| it.parts[unit as usize].clone()));
    let has_levels =
        Memo::new(move |_| part.with(|it| it.as_ref().map(|it| !it.levels.is_empty())));
    let of_part = move |show: fn(&Part) -> AnyView| move || part.with(|it| it.as_ref().map(show));
    let trials = (unit == Unit::Trial).then(|| view! {
        <section class="card">
            <h2>
                {t("Each person's means, by condition", "Medias de cada persona, por condición")}
            </h2>
            {of_part(phases::preview)}
            <div class="row">
                {saver
                    .button(File::Csv(Sheet::Trials), ["Every trial as CSV", "Cada ensayo en CSV"])}
                {saver.button(File::Csv(Sheet::Conditions), ["Means as CSV", "Medias en CSV"])}
            </div>
        </section>
    });
    let none = move || match unit {
        Unit::Phase => tr(
            "No recording has a phase with values.",
            "Ningún registro tiene una fase con valores.",
        ),
        Unit::Trial => tr(
            "There are no trials. They come from a session's stimuli, a file's markers, or a log named under Settings.",
            "No hay ensayos. Salen de los estímulos de una sesión, de las marcas de un archivo o de una bitácora indicada en Ajustes.",
        ),
    };
    view! {
        <section class="card empty" hidden=move || has_levels.get() != Some(false)>
            <p>{none}</p>
        </section>
        <div class="stack" hidden=move || has_levels.get() != Some(true)>
            <section class="card">
                <h2>{t("What to compare", "Qué comparar")}</h2>
                <div class="choices">
                    {outcomes(phases, part)} {contrasts(phases, part)} {order(phases, part)}
                    {group(phases)}
                </div>
            </section>
            <section class="card">{of_part(phases::figures)}</section>
            <section class="card tests">
                <div class="row spread">
                    <h2>{t("Tests", "Pruebas")}</h2>
                    <div class="row">
                        {saver
                            .button(
                                File::Csv(Sheet::Comparisons),
                                ["Tests as CSV", "Pruebas en CSV"],
                            )} {saver.button(File::Report, ["Report", "Informe"])}
                    </div>
                </div>
                {of_part(tests)}
                <details>
                    <summary>{t("Methods, for the paper", "Métodos, para el artículo")}</summary>
                    <p>{move || phases.shown.get().map(|it| it.methods.clone())}</p>
                </details>
            </section>
            {trials}
        </div>
    }
    .into_any()
}

fn tests(part: &Part) -> AnyView {
    let Some((heads, rows)) = part.tests.split_first().filter(|it| !it.1.is_empty()) else {
        return view! {
            <p class="muted">
                {tr("Add a contrast to test it.", "Añade un contraste para probarlo.")}
            </p>
        }
        .into_any();
    };
    let of_pulse = rows.iter().any(|it| it[0].ends_with('†')).then(|| view! {
        <p class="notice warning small">
            {tr(
                "† The beats come from a pulse wave, whose intervals vary more than an ECG's.",
                "† Los latidos proceden de una onda de pulso, cuyos intervalos varían más que los de un ECG.",
            )}
        </p>
    });
    let cells = |row: &Vec<String>| row.iter().map(|it| it.clone().into_any()).collect();
    let left_out = part
        .left_out
        .iter()
        .map(|[subject, why]| view! { <li>{format!("{subject}: {why}")}</li> });
    view! {
        {table(tr("Tests", "Pruebas"), heads.clone(), 3, rows.iter().map(cells).collect())}
        {of_pulse}
        <details class="notice warning" hidden=part.left_out.is_empty()>
            <summary>
                {format!(
                    "{} ({})",
                    tr("People left out of some tests", "Personas excluidas de alguna prueba"),
                    part.left_out.len(),
                )}
            </summary>
            <ul>{left_out.collect_view()}</ul>
        </details>
    }
    .into_any()
}

/// One of a part's lists, which notifies only when it changes.
fn list<T: Clone + PartialEq + Send + Sync + 'static>(
    part: Memo<Option<Part>>,
    of: fn(&Part) -> &Vec<T>,
) -> Memo<Vec<T>> {
    Memo::new(move |_| part.with(|it| it.as_ref().map(of).cloned().unwrap_or_default()))
}

/// Edits those of the design's choices that are in force here, and leaves the other unit's as they are.
fn edit<T: Clone + PartialEq>(
    phases: Phases,
    field: fn(&mut Design) -> &mut Vec<T>,
    in_force: Vec<T>,
    change: impl FnOnce(&mut Vec<T>),
) {
    phases.revise(|design| {
        let all = field(design);
        // Until one is chosen the usual ones are in force, and they are what the user sees.
        if !all.iter().any(|it| in_force.contains(it)) {
            all.extend(in_force);
        }
        change(all);
    });
}

/// The last one cannot be removed, since the usual ones would come back in its place.
fn chip(words: String, is_last: bool, remove: impl Fn() + 'static) -> AnyView {
    let label = format!("{} {words}", tr("Remove", "Quitar"));
    view! {
        <li>
            {words}
            <button class="quiet" aria-label=label disabled=is_last on:click=move |_| remove()>
                "×"
            </button>
        </li>
    }
    .into_any()
}

fn outcomes(phases: Phases, part: Memo<Option<Part>>) -> AnyView {
    let (chosen, all) = (list(part, |it| &it.outcomes), list(part, |it| &it.measures));
    let change = move |column: String, is_wanted: bool| {
        edit(
            phases,
            |it| &mut it.outcomes,
            chosen.get_untracked(),
            |all| super::setup::include(all, &column, is_wanted),
        )
    };
    let chips = move || {
        let one = |column: String| {
            chip(
                Term::heading(&column, is_spanish()),
                chosen.read().len() == 1,
                move || change(column.clone(), false),
            )
        };
        chosen.get().into_iter().map(one).collect_view()
    };
    let options = move || {
        let rest = all
            .get()
            .into_iter()
            .filter(|it| !chosen.read().contains(it));
        rest.map(
            |it| view! { <option value=it.clone()>{Term::heading(&it, is_spanish())}</option> },
        )
        .collect_view()
    };
    view! {
        <fieldset>
            <legend>{t("Outcomes", "Variables")}</legend>
            <ul class="chips">{chips}</ul>
            <select
                aria-label=t("Add an outcome", "Añadir una variable")
                on:change:target=move |event| {
                    change(event.target().value(), true);
                    event.target().set_value("");
                }
            >
                <option value="" hidden>
                    {t("Add an outcome…", "Añadir una variable…")}
                </option>
                {options}
            </select>
        </fieldset>
    }
    .into_any()
}

fn contrasts(phases: Phases, part: Memo<Option<Part>>) -> AnyView {
    let (chosen, all) = (
        list(part, |it| &it.contrasts),
        list(part, |it| &it.contrastable),
    );
    let change = move |pair: [String; 2], is_wanted: bool| {
        edit(
            phases,
            |it| &mut it.contrasts,
            chosen.get_untracked(),
            |all| super::setup::include(all, &pair, is_wanted),
        )
    };
    let chips = move || {
        let one = |pair: [String; 2]| {
            chip(pair.join(" → "), chosen.read().len() == 1, move || {
                change(pair.clone(), false)
            })
        };
        chosen.get().into_iter().map(one).collect_view()
    };
    let picked = RwSignal::new([None::<String>, None]);
    let pair = Memo::new(move |_| {
        let all = all.get();
        let side = |side: usize| {
            picked.read()[side]
                .clone()
                .filter(|it| all.contains(it))
                .or(all.get(side).cloned())
        };
        Some([side(0)?, side(1)?])
    });
    let select = move |side: usize, name: [&'static str; 2]| {
        let option = move |level: String| {
            let (value, words) = (level.clone(), level.clone());
            view! {
                <option
                    value=value
                    prop:selected=move || pair.get().is_some_and(|it| it[side] == level)
                >
                    {words}
                </option>
            }
        };
        view! {
            <select
                aria-label=t(name[0], name[1])
                on:change=move |event| picked.write()[side] = Some(event_target_value(&event))
            >
                {move || all.get().into_iter().map(option).collect_view()}
            </select>
        }
    };
    // One in a visit is compared with another in a visit.
    let is_new = move |[a, b]: &[String; 2]| {
        a != b
            && a.contains(" @ ") == b.contains(" @ ")
            && !chosen.read().contains(&[a.clone(), b.clone()])
    };
    view! {
        <fieldset>
            <legend>{t("Contrasts", "Contrastes")}</legend>
            <ul class="chips">{chips}</ul>
            <div class="row">
                {select(0, ["From", "Desde"])} "→" {select(1, ["To", "Hasta"])}
                <button
                    disabled=move || !pair.get().is_some_and(|it| is_new(&it))
                    on:click=move |_| {
                        pair.get_untracked().into_iter().for_each(|it| change(it, true))
                    }
                >
                    {t("Add", "Añadir")}
                </button>
            </div>
        </fieldset>
    }
    .into_any()
}

fn order(phases: Phases, part: Memo<Option<Part>>) -> AnyView {
    /// Epochs have an order of their own.
    const MOST: usize = 12;
    let levels = list(part, |it| &it.levels);
    let one = move |(place, name): (usize, String)| {
        let earlier = move |_| {
            let mut levels = levels.get_untracked();
            levels.swap(place - 1, place);
            phases.revise(|it| {
                it.order.retain(|it| !levels.contains(it));
                it.order.extend(levels);
            });
        };
        let label = format!("{name}: {}", tr("earlier", "antes"));
        view! {
            <li>
                {name} <button class="quiet" aria-label=label disabled=place == 0 on:click=earlier>
                    "←"
                </button>
            </li>
        }
    };
    view! {
        <fieldset hidden=move || !(2..=MOST).contains(&levels.read().len())>
            <legend>{t("Order", "Orden")}</legend>
            <ol class="chips">
                {move || levels.get().into_iter().take(MOST).enumerate().map(one).collect_view()}
            </ol>
        </fieldset>
    }
    .into_any()
}

fn group(phases: Phases) -> AnyView {
    let known = Memo::new(move |_| {
        phases
            .shown
            .get()
            .map(|it| (it.own_columns.clone(), it.group.clone()))
            .unwrap_or_default()
    });
    let options = move || {
        let (columns, chosen) = known.get();
        let none = chosen.is_none().then(|| {
            view! {
                <option value="" selected>
                    {tr("No groups", "Sin grupos")}
                </option>
            }
        });
        let one = |name: String| {
            view! {
                <option value=name.clone() selected=chosen.as_ref() == Some(&name)>
                    {name.clone()}
                </option>
            }
        };
        (none, columns.into_iter().map(one).collect_view())
    };
    let choose = move |event| {
        phases.revise(|it| it.group = Some(event_target_value(&event)).filter(|it| !it.is_empty()))
    };
    view! {
        <fieldset hidden=move || known.read().0.is_empty()>
            <legend>{t("Groups", "Grupos")}</legend>
            <select aria-label=t("The column of groups", "La columna de grupos") on:change=choose>
                {options}
            </select>
        </fieldset>
    }
    .into_any()
}
