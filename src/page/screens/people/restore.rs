//! Restoring a backup: first what it would do, and then that.

use engine::methods::people::PeopleError;
use leptos::{prelude::*, task::spawn_local};
use web_sys::{Blob, File};

use super::{
    controls::{Field, Form, Modal, Refusal},
    state::PeopleState,
    words::{self, count},
};
use crate::{
    browser::keep,
    messages::{
        Failure, Js,
        files::Given,
        people::{DEFAULTS, Difference, Restore, Restored},
    },
    page::{
        state::{
            language::{t, tr},
            notices,
            runner::Runner,
        },
        widgets::{
            files::{FileButton, take_drops},
            working::Working,
        },
    },
};

#[component]
pub(super) fn RestoreButton() -> impl IntoView {
    let (open, file) = (RwSignal::new(false), StoredValue::new_local(None::<Blob>));
    let take = move |first: Option<Blob>| {
        if first.is_some() && !open.get_untracked() {
            file.set_value(first);
            open.set(true);
        }
    };
    let chosen = move |files: Vec<File>| take(files.into_iter().next().map(Blob::from));
    take_drops(Callback::new(move |given: Given| {
        take(given.into_iter().next().map(|(_, file)| file.0))
    }));
    let title = t("Restore a backup", "Restaurar una copia");
    view! {
        <FileButton label=title accept=".zip,.age" chosen />
        <Modal open title>
            {file.get_value().map(|file| view! { <Restoring open file /> })}
        </Modal>
    }
}

#[component]
fn Restoring(open: RwSignal<bool>, file: Blob) -> impl IntoView {
    let (state, runner, file) = (
        PeopleState::get(),
        Runner::new(),
        StoredValue::new_local(file),
    );
    let (passphrase, is_locked) = (RwSignal::new(String::new()), RwSignal::new(false));
    let (plan, replace, failure) = (
        RwSignal::new(None::<Restored>),
        RwSignal::new(Vec::new()),
        RwSignal::new(None),
    );
    let step = move || {
        let replace = plan
            .read_untracked()
            .is_some()
            .then(|| replace.get_untracked());
        let (is_real, job) = (
            replace.is_some(),
            Restore {
                file: Js(file.get_value()),
                passphrase: passphrase.get_untracked(),
                replace,
            },
        );
        let ticked = job.replace.clone().unwrap_or_default();
        failure.set(None);
        spawn_local(async move {
            let answer = runner.ask(job).await;
            if is_real {
                state.announce();
            }
            match answer {
                Ok(done) if is_real => {
                    open.set(false);
                    notices::show(
                        if done.damaged == 0 { "good" } else { "warning" },
                        move || outcome(&done, &ticked),
                    );
                    keep::storage().await;
                }
                Ok(seen) => plan.set(Some(seen)),
                Err(Failure::People(PeopleError::PassphraseNeeded)) => is_locked.set(true),
                Err(refused) => _ = failure.try_set(Some(refused)),
            }
        });
    };
    step();
    let verb = move || {
        if plan.read().is_some() {
            tr("Restore", "Restaurar")
        } else {
            tr("Open", "Abrir")
        }
    };
    view! {
        <Form
            open
            verb
            then=step
            blocked=Signal::derive(move || {
                runner.is_busy() || (plan.read().is_none() && !is_locked.get())
            })
        >
            <Show when=move || is_locked.get() && plan.read().is_none()>
                <Field label=t("Passphrase of this backup", "Frase de paso de esta copia")>
                    <input type="password" required autocomplete="off" bind:value=passphrase />
                </Field>
            </Show>
            {move || plan.get().map(|plan| view! { <Plan plan replace /> })}
            <Working runner doing=Signal::derive(|| tr("Reading…", "Leyendo…").to_owned()) />
            <Refusal failure />
        </Form>
    }
}

fn counted([people, evaluations, recordings]: [usize; 3]) -> String {
    let people = count(people, tr(["person", "people"], ["persona", "personas"]));
    format!(
        "{people}, {} {} {}",
        words::evaluations(evaluations),
        tr("and", "y"),
        words::recordings(recordings)
    )
}

/// What the preview and the result both say of damage, here and in the backup.
fn damage(restored: &Restored) -> Vec<String> {
    let mended = (restored.mended != [0; 3]).then(|| {
        let words = tr(
            "Unreadable here, and taken from the backup",
            "Ilegibles aquí, y tomados de la copia",
        );
        format!("{words}: {}.", counted(restored.mended))
    });
    let damaged = (restored.damaged > 0).then(|| {
        let words = tr(
            "Unreadable in the backup, and left out",
            "Ilegibles en la copia y omitidos",
        );
        format!("{words}: {}.", words::recordings(restored.damaged))
    });
    mended.into_iter().chain(damaged).collect()
}

fn outcome(done: &Restored, ticked: &[String]) -> String {
    let words = tr("Backup restored. Added", "Copia restaurada. Se añadieron");
    let mut parts = vec![format!("{words}: {}.", counted(done.added))];
    let replaced = done
        .differences
        .iter()
        .filter(|it| ticked.contains(&it.person));
    let replaced = Vec::from_iter(replaced.map(differing));
    if !replaced.is_empty() {
        let words = tr("Replaced by the backup's", "Sustituido por lo de la copia");
        parts.push(format!("{words} — {}.", replaced.join("; ")));
    }
    [parts, damage(done)].concat().join(" ")
}

#[component]
fn Plan(plan: Restored, replace: RwSignal<Vec<String>>) -> impl IntoView {
    let (date, added, is_alike) = (
        words::day(&plan.date),
        counted(plan.added),
        plan.differences.is_empty(),
    );
    let damage = damage(&plan)
        .into_iter()
        .map(|words| view! { <p class="notice warning small">{words}</p> });
    let recoded = |(name, code): (String, String)| {
        let words = tr(
            format!(
                "The code of {name} is on another record or recording here, so they and their recordings become {code}."
            ),
            format!(
                "El código de {name} ya lo lleva aquí otra ficha u otro registro, así que su ficha y sus registros pasan a ser {code}."
            ),
        );
        view! { <p class="notice warning small">{words}</p> }
    };
    let without_record = |(old, new): (String, String)| {
        let words = tr(
            format!(
                "The backup has recordings of {old} but no such record. That code is a person's here, so they become {new}. Attach them if they are that person's."
            ),
            format!(
                "La copia tiene registros de {old}, pero no su ficha. Aquí ese código es de una persona, así que pasan a ser {new}. Vincúlalos si son suyos."
            ),
        );
        view! { <p class="notice warning small">{words}</p> }
    };
    let choice = move |difference: Difference| {
        let words = differing(&difference);
        let toggle = move |event| {
            replace.write().retain(|other| *other != difference.person);
            replace
                .write()
                .extend(event_target_checked(&event).then(|| difference.person.clone()));
        };
        view! {
            <label class="check">
                <input type="checkbox" on:change=toggle />
                <span>{words}</span>
            </label>
        }
    };
    view! {
        <p>
            {tr(
                format!("This backup of {date} adds {added}."),
                format!("Esta copia del {date} añade {added}."),
            )}
        </p>
        <p hidden=!plan
            .adds_defaults>
            {tr(
                "It also brings the questionnaire and the scales that new people start from.",
                "También trae el cuestionario y las escalas de las que parten las personas nuevas.",
            )}
        </p>
        {damage.collect_view()}
        {plan.recoded.into_iter().map(recoded).collect_view()}
        {plan.recoded_recordings.into_iter().map(without_record).collect_view()}
        <fieldset class="choices stack" hidden=is_alike>
            <legend>
                {tr(
                    "These are already here, with differences. What is here is kept, unless you tick it to be replaced by the backup's.",
                    "Esto ya está aquí, con diferencias. Se conserva lo de aquí, salvo que lo marques para sustituirlo por lo de la copia.",
                )}
            </legend>
            {plan.differences.into_iter().map(choice).collect_view()}
        </fieldset>
    }
}

fn differing(difference: &Difference) -> String {
    if difference.person == DEFAULTS {
        let words = tr(
            "The questionnaire and the scales that new people start from",
            "El cuestionario y las escalas de las que parten las personas nuevas",
        );
        return words.to_owned();
    }
    let Difference {
        name,
        record,
        evaluations,
        recordings,
        ..
    } = difference;
    let parts = [
        record.then(|| tr("the record", "la ficha").to_owned()),
        (*evaluations > 0).then(|| words::evaluations(*evaluations)),
        (*recordings > 0).then(|| words::recordings(*recordings)),
    ];
    let name = if name.is_empty() {
        tr("Nobody's", "De nadie")
    } else {
        name
    };
    format!(
        "{name}: {}",
        parts.into_iter().flatten().collect::<Vec<_>>().join(", ")
    )
}
