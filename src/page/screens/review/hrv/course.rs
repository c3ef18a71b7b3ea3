//! Variability over time, which is worked out only while it is unfolded.

use engine::analysis::Course;
use leptos::prelude::*;
use physio::hrv::Moment;

use super::state::HrvState;
use crate::{
    browser::download,
    messages::hrv::Follow,
    page::{
        screens::review::latest::Latest,
        state::language::{is_spanish, t, tr},
        widgets::plot::{Figure, Ink, Layer, Plot, Ticks},
    },
};

type Line = (Ink, &'static str, fn(&Moment) -> Option<f64>);

fn lines(course: &Course, title: &str, lines: &[Line]) -> Option<Figure> {
    let layer = |&(ink, name, value): &Line| {
        let points = course.moments.iter().map(|it| {
            (
                it.span_s.start.midpoint(it.span_s.end),
                value(it).unwrap_or(f64::NAN),
            )
        });
        Layer::line(ink, points).named(name)
    };
    Some(Figure {
        title: title.into(),
        x: course.spectrogram(false).map_or(
            course.moments.first()?.span_s.start..course.moments.last()?.span_s.end,
            |it| it.x,
        ),
        x_ticks: Ticks::Clock,
        layers: lines.iter().map(layer).collect(),
        ..Figure::default()
    })
}

#[component]
pub(super) fn OverTime(heart: HrvState) -> impl IntoView {
    let (is_open, mut review) = (RwSignal::new(false), heart.review);
    review.is_shown = Signal::derive(move || is_open.get() && heart.review.is_shown.get());
    let course = Latest::new(review, move || Follow(heart.measure())).answer;
    let plot = move |name: &'static str, draw: fn(&Course) -> Option<Figure>| {
        let drawn = Memo::new(move |_| course.with(|it| draw(it.as_ref()?)));
        view! {
            <div class=name hidden=move || drawn.read().is_none()>
                <Plot figure=Signal::derive(move || drawn.get().unwrap_or_default()) export=name />
            </div>
        }
    };
    let window_s = move || {
        course.with(|it| {
            it.as_ref()
                .map(|it| it.moments.first().map(|it| it.span_s.end - it.span_s.start))
        })
    };
    let words = move || {
        window_s().map(|it| match it {
            Some(length_s) => tr(
                format!("Windows of {length_s:.0} s, each drawn at its middle."),
                format!("Ventanas de {length_s:.0} s, cada una dibujada en su centro."),
            ),
            None => tr(
                "It needs two minutes or more.",
                "Necesita dos minutos o más.",
            )
            .into(),
        })
    };
    let save = move |_| {
        let mut bytes = Vec::new();
        if course
            .with_untracked(|it| it.as_ref()?.table().csv(&mut bytes).ok())
            .is_some()
        {
            download::bytes(
                &format!(
                    "{}.hrv_over_time.csv",
                    formats::stem(&review.title.get_value())
                ),
                &bytes,
            );
        }
    };
    view! {
        <details
            class="over-time"
            on:toggle=move |event| {
                is_open.set(event_target::<web_sys::Element>(&event).has_attribute("open"))
            }
        >
            <summary>
                {t("Over time, with a spectrogram", "A lo largo del tiempo, con espectrograma")}
            </summary>
            <div class="stack">
                {plot("spectrogram", |it| it.spectrogram(is_spanish()))}
                {plot(
                    "rmssd-over-time",
                    |it| lines(it, "RMSSD (ms)", &[(Ink::Accent, "", |it| it.rmssd_ms)]),
                )}
                {plot(
                    "power-over-time",
                    |it| lines(
                        it,
                        tr("Power (ms²)", "Potencia (ms²)"),
                        &[(Ink::Warn, "LF", |it| it.lf_ms2), (Ink::Calm, "HF", |it| it.hf_ms2)],
                    ),
                )} <div class="row spread">
                    <p class="muted small">{words}</p>
                    <button
                        class="quiet"
                        disabled=move || window_s().flatten().is_none() || review.analyser.is_busy()
                        on:click=save
                    >
                        {t("Download the windows", "Descargar las ventanas")}
                    </button>
                </div>
            </div>
        </details>
    }
    .into_any()
}
