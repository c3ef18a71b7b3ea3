//! Reviewing one recording: its timeline, its results, and how they are worked out.
//!
//! Uses: `session`.

mod blocks;
mod edits;
mod fatigue;
mod fields;
mod hrv;
mod latest;
mod settings;
mod skin;
mod state;
mod tabs;
mod timeline;
mod work;
mod zoom;

use leptos::{prelude::*, task::spawn_local};

use self::{state::Review, work::Saving};
use crate::{
    messages::{Failure, Origin, review::Load},
    page::{
        state::{
            language::{clock, date, number, t, tr},
            live::{Label, use_live},
            opened,
            route::Route,
            runner::Runner,
            wording,
        },
        widgets::{files, icon::Icon, plot::Provenance, working::Working},
    },
};

#[component]
pub(super) fn ReviewScreen(origin: Origin, title: String) -> impl IntoView {
    // The state has an owner of its own, which an edit that is not yet saved keeps alive.
    let owner = Owner::default();
    let (viewer, weak) = (owner.with(Runner::new), owner.downgrade());
    on_cleanup(move || drop(owner));
    let arrival_s = opened::take_arrival_s();
    let (back, words) = match arrival_s {
        Some(_) => (
            Route::Study,
            t("← Back to the study", "← Volver al estudio"),
        ),
        None => (
            Route::Recordings,
            t("← All recordings", "← Todos los registros"),
        ),
    };
    let (loaded, job) = (RwSignal::new(None), Load(origin.clone()));
    spawn_local(async move {
        loaded.try_set(Some(viewer.ask(job).await));
    });
    let body = move || match loaded.get() {
        None => view! {
            <div class="card empty">
                <Working
                    runner=viewer
                    doing=Signal::derive(|| tr("Opening…", "Abriendo…").to_owned())
                />
            </div>
        }
        .into_any(),
        Some(Err(failure)) => unopened(failure),
        Some(Ok(loaded)) => untrack(|| {
            let owner = weak.upgrade().unwrap_or_default();
            let mut review = Review::new(origin.clone(), &title, loaded, viewer, &owner);
            review.arrival_s = arrival_s;
            whole(review)
        }),
    };
    view! {
        <a class="back" href=back.href()>
            {words}
        </a>
        {body}
    }
}

fn unopened(failure: Failure) -> AnyView {
    view! {
        <p class="notice error" role="alert">
            {move || wording::failure(&failure)}
        </p>
    }
    .into_any()
}

fn whole(review: Review) -> AnyView {
    let (origin, title) = (review.origin, review.title);
    let simulated = review.loaded.with_value(|loaded| loaded.header.simulated);
    view! {
        <Heading review />
        <latest::Status review />
        <Provenance simulated>
            <tabs::Tabs review />
        </Provenance>
        <settings::SettingsForm review />
        <files::Exports
            origin=origin.get_value()
            title=title.get_value()
            reviewed=(review.analyser, review.work.into())
        />
    }
    .into_any()
}

#[component]
fn Heading(review: Review) -> impl IntoView {
    let (live, loaded, title) = (
        use_live(),
        review.loaded.get_value(),
        review.title.get_value(),
    );
    let header = loaded.header;
    let label = match review.origin.get_value() {
        Origin::Demo(id) => {
            opened::demo_title(&id).map(|[english, spanish]| Label::new(english, spanish))
        }
        _ => None,
    };
    let label = label.unwrap_or_else(|| Label::new(&title, &title));
    let name = label.title.clone();
    // A replay reads the work from where it is saved.
    let is_saving = move || matches!(review.saving.get(), Saving::Busy | Saving::Again);
    let replay = move |_| live.play(review.origin.get_value(), label.clone());
    let (gaps, lost_s) = (
        header.gaps.len(),
        header.gaps.iter().map(|gap| gap.duration_s).sum(),
    );
    let facts = move || {
        Vec::from_iter(
            header
                .start_unix_s
                .map(date)
                .into_iter()
                .chain([clock(header.duration_s)]),
        )
        .join(" · ")
    };
    let warning =
        |warning| view! { <p class="notice warning">{move || wording::file_warning(&warning)}</p> };
    view! {
        <div class="source row">
            <h1>{move || name.get()}</h1>
            <span class="muted facts">{facts}</span>
            <span class="badge" hidden=!header.simulated>
                {t("Simulated", "Simulado")}
            </span>
            <span class="badge warning" hidden=!loaded.interrupted>
                {t("Recovered", "Recuperado")}
            </span>
            <span class="badge warning" hidden=gaps == 0>
                {move || format!("{}: {gaps} ({} s)", tr("Gaps", "Huecos"), number(lost_s, 2))}
            </span>
            <div class="row actions">
                <button disabled=is_saving on:click=replay>
                    {Icon::Play.view()}
                    {t("Replay", "Reproducir")}
                </button>
                <files::DownloadArchive
                    origin=review.origin.get_value()
                    title
                    reviewed=(review.analyser, review.work.into())
                />
            </div>
        </div>
        {header.warnings.into_iter().map(warning).collect_view()}
    }
}
