//! The latest window in full: its series, spectra and features, and the models that read them.
//!
//! Uses: nothing.

mod features;
mod figures;
mod models;
mod words;

use engine::{
    analysis::Detail,
    core::{Reason, SeriesKind},
};
use leptos::prelude::*;

pub(crate) use self::models::SixModels;
use self::{
    features::FeatureTables,
    figures::{View, series_name},
    models::ModelCards,
};
use crate::{
    messages::live::Command,
    page::{
        state::{
            language::{clock, number, t, tr},
            live::use_live,
            route::Route,
            wording,
        },
        widgets::plot::{Figure, Plot, Provenance},
    },
};

/// Enough for 48 breaths a minute, and all that the series hold.
const TOPS_HZ: [f64; 2] = [0.8, 2.0];

type Shown = Memo<Option<Detail>>;

#[component]
pub(crate) fn Analysis() -> impl IntoView {
    let live = use_live();
    live.send(Command::WatchDetail(true));
    on_cleanup(move || live.send(Command::WatchDetail(false)));
    let held = RwSignal::new(None);
    let detail = Memo::new(move |_| {
        held.get()
            .or_else(|| live.detail.get().filter(|_| live.withheld.get().is_none()))
    });
    let ready = Memo::new(move |_| detail.with(Option::is_some));
    let view = RwSignal::new(View {
        top_hz: TOPS_HZ[0],
        decibels: false,
    });
    view! {
        <div class="analysis stack">
            <div class="row spread">
                <div>
                    <h1>{t("Analysis", "Análisis")}</h1>
                    <Caption detail />
                </div>
                <Show when=move || ready.get()>
                    <Controls held view />
                </Show>
            </div>
            <Show when=move || ready.get() fallback=Waiting>
                {[0, 1, 2, 3].map(|index| series(detail, view, index))}
                <h2 class="part">
                    {t(
                        "How the heart follows the breath",
                        "Cómo sigue el corazón a la respiración",
                    )}
                </h2>
                <p class="muted">
                    {t(
                        "Coherence runs from 0, unrelated, to 1, locked together. For two unrelated signals MVDR shows the shaded level on average, and passes the dashed line at one frequency in twenty: look for a peak above it at the breathing rate. Welch's noise floor is higher.",
                        "La coherencia va de 0, sin relación, a 1, acoplamiento total. Con dos señales sin relación, MVDR da de media el nivel sombreado y supera la línea discontinua en una frecuencia de cada veinte: busca un pico por encima de ella a la frecuencia respiratoria. El nivel de ruido de Welch es más alto.",
                    )}
                </p>
                <div class="grid pairs">{[0, 1, 2].map(|index| pair(detail, view, index))}</div>
                <h2 class="part">{t("Features", "Características")}</h2>
                <FeatureTables detail />
            </Show>
            <h2 class="part">{t("The models", "Los modelos")}</h2>
            <ModelCards />
        </div>
    }
}

/// Which window of which source is shown.
#[component]
fn Caption(detail: Shown) -> impl IntoView {
    let live = use_live();
    let simulated = live.watch(|state| state.simulated);
    let words = move || {
        let span = detail.with(|detail| Some(detail.as_ref()?.span))?;
        let source = live
            .label
            .with(|label| label.as_ref().map(|it| it.title.get()));
        Some(format!(
            "{} · {}–{}",
            source?,
            clock(span.start_s),
            clock(span.end_s)
        ))
    };
    view! {
        <p class="row muted">
            <span class="window">{words}</span>
            <span class="badge warning" hidden=move || !simulated.get()>
                {t("Simulated", "Simulado")}
            </span>
        </p>
    }
}

#[component]
fn Controls(held: RwSignal<Option<Detail>>, view: RwSignal<View>) -> impl IntoView {
    let live = use_live();
    let holding = move || held.with(Option::is_some);
    let hold = move |_| held.set(live.detail.get_untracked().filter(|_| !holding()));
    view! {
        <div class="row">
            <label class="check">
                <input
                    type="checkbox"
                    on:change:target=move |event| {
                        view.write().top_hz = TOPS_HZ[usize::from(event.target().checked())];
                    }
                />
                {move || format!("{} {} Hz", tr("Up to", "Hasta"), number(TOPS_HZ[1], 0))}
            </label>
            <label class="check">
                <input
                    type="checkbox"
                    on:change:target=move |event| view.write().decibels = event.target().checked()
                />
                {t("Decibels", "Decibelios")}
            </label>
            <button aria-pressed=move || holding().to_string() on:click=hold>
                {t("Hold this window", "Fijar esta ventana")}
            </button>
        </div>
    }
}

#[component]
fn Waiting() -> impl IntoView {
    let live = use_live();
    let wait_s = live.watch(|state| Some(state.monitor.as_ref()?.first_window_in_s.ceil()));
    let closed = move || live.label.with(Option::is_none);
    let words = move || {
        if let Some(reason) = live.withheld.get() {
            return wording::reason(reason) + ".";
        }
        match wait_s.get() {
        _ if closed() => tr(
            "Connect a board, try the demo or open a file to see its series, spectra and features here.",
            "Conecta una placa, prueba la demostración o abre un archivo para ver aquí sus series, espectros y características.",
        )
        .into(),
Some(wait_s) => format!("{} {}.", tr("The first window will be complete in", "La primera ventana estará completa en"), clock(wait_s)),
        None => tr("Waiting for signal.", "Esperando la señal.").into(),
    }
    };
    view! {
        <section class="card empty">
            <p>{words}</p>
            <a class="button primary" href=Route::Home.href() hidden=move || !closed()>
                {t("Choose a source", "Elegir una fuente")}
            </a>
        </section>
    }
}

fn series(detail: Shown, view: RwSignal<View>, index: usize) -> impl IntoView {
    let kind = SeriesKind::ALL[index];
    two_plots(
        move || series_name(kind).into(),
        detail,
        move |detail| {
            let series = detail.series[index].as_ref().map_err(|why| *why)?;
            Ok([
                figures::in_time(detail, kind, series),
                figures::psd(detail, kind, series, view.get()),
            ])
        },
    )
}

fn pair(detail: Shown, view: RwSignal<View>, index: usize) -> impl IntoView {
    let kind = SeriesKind::ALL[index + 1];
    let title = move || format!("{} × {}", tr("Airflow", "Flujo"), series_name(kind));
    two_plots(title, detail, move |detail| {
        let pair = detail.pairs[index].as_ref().map_err(|why| *why)?;
        Ok([
            figures::cpsd(detail, kind, pair, view.get()),
            figures::msc(detail, pair, view.get()),
        ])
    })
}

/// A card with two plots, or with the reason why there are none.
fn two_plots(
    title: impl Fn() -> String + Send + Sync + 'static,
    detail: Shown,
    draw: impl Fn(&Detail) -> Result<[Figure; 2], Reason> + Send + Sync + 'static,
) -> impl IntoView {
    let figures = Memo::new(move |_| {
        detail.with(|detail| detail.as_ref().map_or(Err(Reason::Starting), &draw))
    });
    let why = Memo::new(move |_| figures.with(|figures| figures.as_ref().err().copied()));
    let simulated = use_live().watch(|state| state.simulated);
    let plot = move |index: usize| {
        let figure =
            move || figures.with(|it| it.as_ref().map(|it| it[index].clone()).unwrap_or_default());
        view! {
            <Provenance simulated>
                <Plot figure=Signal::derive(figure) export="analysis" />
            </Provenance>
        }
    };
    let body = move || match why.get() {
        Some(why) => {
            view! { <p class="muted">{wording::sentence(&wording::reason(why))}</p> }.into_any()
        }
        None => view! { <div class="plots">{[0, 1].map(plot)}</div> }.into_any(),
    };
    view! {
        <section class="card">
            <h2>{title}</h2>
            {body}
        </section>
    }
}
