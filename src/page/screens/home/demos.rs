//! The simulated demos, and the real ones that the build may have added.

use engine::{
    core::Span,
    demo::{DEMOS, Demo, REVIEW_DEMOS, ReviewDemo},
};
use leptos::{prelude::*, task::spawn_local};
use serde::Deserialize;

use crate::{
    browser::fetch,
    messages::{Js, Origin},
    page::state::{
        language::{t, tr},
        live::{Label, Live, Words, use_live},
        opened,
    },
};

/// An entry of `demos/index.json`, which `scripts/lib/bundle-demos` writes.
#[derive(Clone, Deserialize)]
struct RealDemo {
    title: Words,
    description: Words,
    credit: String,
    trained_on: bool,
    /// The first is the one to open.
    files: Vec<String>,
    rate_hz: Option<f64>,
    baseline: Option<Span>,
}

#[component]
pub(super) fn Demos() -> impl IntoView {
    let (live, real) = (use_live(), RwSignal::new(Vec::<RealDemo>::new()));
    spawn_local(async move {
        let index = fetch::text("demos/index.json").await.unwrap_or_default();
        real.try_set(serde_json::from_str(&index).unwrap_or_default());
    });
    let simulated = move |demo: &'static Demo| {
        simulated_card(demo.title, demo.description, move || {
            play_simulated(live, demo)
        })
    };
    let reviewed = |demo: &'static ReviewDemo| {
        let open = || {
            opened::review(
                Origin::Demo(demo.id.into()),
                tr(demo.title.en, demo.title.es).into(),
            )
        };
        simulated_card(demo.title, demo.description, open)
    };
    let recorded = move |demo: RealDemo| {
        let chosen = demo.clone();
        view! {
            <button class="demo" on:click=move |_| play_real(live, chosen.clone())>
                <span class="row">
                    <b>{demo.title.get()}</b>
                    <span class="badge good">"Real"</span>
                    <span class="badge warning" hidden=!demo.trained_on>
                        {t("Used in training", "Usado al entrenar")}
                    </span>
                </span>
                <span class="muted small">{demo.description.get()}</span>
            </button>
        }
    };
    view! {
        <section class="stack demos">
            <h2>{t("Demo recordings", "Registros de demostración")}</h2>
            <div class="ways">
                {DEMOS.iter().map(simulated).collect_view()}
                {REVIEW_DEMOS.iter().map(reviewed).collect_view()}
                {move || real.get().into_iter().map(recorded).collect_view()}
            </div>
        </section>
    }
}

fn simulated_card(
    title: engine::demo::Words,
    description: engine::demo::Words,
    open: impl Fn() + 'static,
) -> AnyView {
    view! {
        <button class="demo" on:click=move |_| open()>
            <span class="row">
                <b>{t(title.en, title.es)}</b>
                <span class="badge">{t("Simulated", "Simulado")}</span>
            </span>
            <span class="muted small">{t(description.en, description.es)}</span>
        </button>
    }
    .into_any()
}

pub(super) fn play_simulated(live: Live, demo: &Demo) {
    live.play(
        Origin::Demo(demo.id.into()),
        Label::new(demo.title.en, demo.title.es),
    );
}

fn play_real(live: Live, demo: RealDemo) {
    let label = Label {
        title: demo.title,
        credit: Some(demo.credit),
        trained_on: demo.trained_on,
        ..Label::default()
    };
    let fetched = async move {
        let mut files = Vec::new();
        for name in &demo.files {
            files.push((
                name.clone(),
                Js(fetch::blob(&format!("demos/{name}")).await?),
            ));
        }
        Some(Origin::Files {
            files,
            name: demo.files.first()?.clone(),
            options: demo
                .rate_hz
                .map(formats::Options::with_rate)
                .unwrap_or_default(),
            baseline: demo.baseline,
        })
    };
    live.play_when_ready(fetched, label);
}
