//! Tachogram, Poincaré plot, spectrum, sinus arrhythmia, mean beat and mean breath.

use std::f64::consts::{SQRT_2, TAU};

use engine::analysis::MeanShape;
use leptos::prelude::*;
use physio::hrv::{Bands, Index, Method};

use super::{state::HrvState, words};
use crate::{
    messages::hrv::Results,
    page::{
        state::language::tr,
        widgets::plot::{Action, Figure, Ink, Layer, Plot, Pointer, Ticks},
    },
};

/// A plot of the results, shown while there is something to draw. A press on one whose x is time
/// takes the editor there.
fn plot(
    heart: HrvState,
    name: &'static str,
    draw: fn(HrvState, &Results) -> Option<Figure>,
) -> AnyView {
    let drawn = Memo::new(move |_| heart.results.with(|results| draw(heart, results.as_ref()?)));
    let go = Callback::new(
        move |Pointer {
                  action,
                  at: (time_s, _),
                  ..
              }| {
            let is_time = drawn.with(|figure| {
                figure
                    .as_ref()
                    .is_some_and(|figure| figure.x_ticks == Ticks::Clock)
            });
            if is_time && matches!(action, Action::Down | Action::Drag) {
                heart.show(time_s, heart.centre_and_width_s().1);
            }
        },
    );
    view! {
        <div class=name hidden=move || drawn.with(Option::is_none)>
            <Plot
                figure=Signal::derive(move || drawn.get().unwrap_or_default())
                on_pointer=go
                export=name
            />
        </div>
    }
    .into_any()
}

fn in_time(results: &Results, title: &str, layers: Vec<Layer>) -> Figure {
    let span = results.report.span;
    Figure {
        title: title.into(),
        x: span.start_s..span.end_s,
        x_ticks: Ticks::Clock,
        layers,
        ..Figure::default()
    }
}

pub(super) fn tachogram(heart: HrvState) -> AnyView {
    plot(heart, "tachogram", |heart, results| {
        let mut layers = vec![Layer::band(Ink::Accent, heart.view.get())];
        layers.extend(heart.standing.with(|standing| {
            Vec::from_iter(
                standing
                    .excluded
                    .iter()
                    .map(|span| Layer::band(Ink::Muted, span.start_s..span.end_s)),
            )
        }));
        layers.push(Layer::thin(Ink::Accent, results.tachogram.clone()));
        layers.push(
            Layer::dots(Ink::Warn, results.corrected.clone()).named(tr("Corrected", "Corregido")),
        );
        Some(in_time(
            results,
            tr("Tachogram (ms)", "Tacograma (ms)"),
            layers,
        ))
    })
}

pub(super) fn sinus_arrhythmia(heart: HrvState) -> AnyView {
    const MOST_DOTS: usize = 1000;
    plot(heart, "sinus-arrhythmia", |_, results| {
        let breaths = &results.report.hrv.breaths;
        let dots = breaths
            .iter()
            .step_by(breaths.len().div_ceil(MOST_DOTS).max(1))
            .map(|breath| (breath.time_s, breath.ms));
        let title = tr(
            "Sinus arrhythmia, breath by breath (ms)",
            "Arritmia sinusal en cada respiración (ms)",
        );
        (!breaths.is_empty()).then(|| in_time(results, title, vec![Layer::dots(Ink::Calm, dots)]))
    })
}

pub(super) fn poincare(heart: HrvState) -> AnyView {
    plot(heart, "poincare", |_, results| {
        let [mean, sd1, sd2] = [Index::MeanRr, Index::Sd1, Index::Sd2]
            .map(|index| results.report.hrv.get(index, None)?.value.ok());
        let (mean, sd1, sd2) = (mean?, sd1?, sd2?);
        let ellipse = (0..=64).map(|step| {
            let (across, along) = (TAU * f64::from(step) / 64.0).sin_cos();
            (
                mean + (sd2 * along - sd1 * across) / SQRT_2,
                mean + (sd2 * along + sd1 * across) / SQRT_2,
            )
        });
        let all = results.poincare.iter().flat_map(|&(a, b)| [a, b]);
        let (low, high) = (
            all.clone().reduce(f64::min)? - 20.0,
            all.reduce(f64::max)? + 20.0,
        );
        Some(Figure {
            title: tr(
                "Poincaré plot: next interval (ms)",
                "Poincaré: intervalo siguiente (ms)",
            )
            .into(),
            x_label: tr("Interval (ms)", "Intervalo (ms)").into(),
            x: low..high,
            y: Some(low..high),
            layers: vec![
                Layer::dashed(Ink::Muted, [(low, low), (high, high)]),
                Layer::dots(Ink::Accent, results.poincare.clone()),
                Layer::line(Ink::Stress, ellipse).named("SD1, SD2"),
            ],
            ..Figure::default()
        })
    })
}

pub(super) fn spectrum(heart: HrvState) -> AnyView {
    plot(heart, "hrv-spectrum", |heart, results| {
        let Bands { lf_hz, hf_hz } = heart.review.setting(|it| it.hrv.bands);
        let spectra = &results.report.hrv.spectra;
        let mut layers = vec![
            Layer::band(Ink::Warn, lf_hz.0..lf_hz.1).named("LF"),
            Layer::band(Ink::Calm, hf_hz.0..hf_hz.1).named("HF"),
        ];
        layers.extend(spectra.iter().map(|spectrum| {
            let points = spectrum.density.iter().enumerate().map(|(bin, &density)| {
                (
                    bin as f64 * spectrum.step_hz,
                    if density > 0.0 { density } else { f64::NAN },
                )
            });
            let layer = match spectrum.method {
                Method::Welch => Layer::area(Ink::Accent, points),
                Method::Lomb => Layer::thin(Ink::Muted, points),
                Method::Ar => Layer::line(Ink::Stress, points),
            };
            layer.named(words::method(spectrum.method))
        }));
        // Scaled to LF and HF of the first method: VLF and the model's peaks can be many times higher.
        let first = spectra.first()?;
        let top = first
            .density
            .iter()
            .skip((lf_hz.0 / first.step_hz) as usize)
            .copied()
            .fold(0.0, f64::max);
        Some(Figure {
            title: tr("Spectrum (ms²/Hz)", "Espectro (ms²/Hz)").into(),
            x_label: "Hz".into(),
            x: 0.0..hf_hz.1 + 0.1,
            y: Some(0.0..1.3 * top),
            layers,
            ..Figure::default()
        })
    })
}

fn mean_shape(shape: &MeanShape, title: &str, x_label: &str, ink: Ink) -> Option<Figure> {
    let curve = |sds: f64| {
        (0..shape.mean.len()).map(move |k| (shape.times_s[k], shape.mean[k] + sds * shape.sd[k]))
    };
    Some(Figure {
        title: format!("{title} (n = {})", shape.count),
        x_label: x_label.into(),
        x: *shape.times_s.first()?..*shape.times_s.last()?,
        layers: vec![
            Layer::thin(Ink::Muted, curve(-1.0)),
            Layer::thin(Ink::Muted, curve(1.0)).named(tr("± SD", "± DE")),
            Layer::line(ink, curve(0.0)),
        ],
        ..Figure::default()
    })
}

pub(super) fn mean_beat(heart: HrvState) -> AnyView {
    plot(heart, "mean-beat", |_, results| {
        mean_shape(
            results.mean_beat.as_ref()?,
            tr("Mean beat", "Latido medio"),
            tr("Seconds from R", "Segundos desde R"),
            Ink::Stress,
        )
    })
}

pub(super) fn mean_breath(heart: HrvState) -> AnyView {
    plot(heart, "mean-breath", |_, results| {
        let x_label = tr(
            "Seconds from the end of the breath in",
            "Segundos desde el fin de la inspiración",
        );
        mean_shape(
            results.mean_breath.as_ref()?,
            tr("Mean breath", "Respiración media"),
            x_label,
            Ink::Calm,
        )
    })
}
