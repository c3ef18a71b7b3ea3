//! What variability is measured of, and how.

use engine::core::Span;
use leptos::prelude::*;
use physio::hrv::{Bands, USUAL_LAMBDA};

use super::state::{Extent, HrvState};
use crate::page::{
    screens::review::fields,
    state::{
        language::{clock, t, tr},
        notices, wording,
    },
    widgets::bands::BandsField,
};

/// The largest λ whose equations keep their precision.
const MOST_LAMBDA: f64 = 1e6;
/// The Task Force's short recording.
const USUAL_S: f64 = 300.0;

#[component]
pub(super) fn Choices(heart: HrvState) -> impl IntoView {
    let review = heart.review;
    let lambda = move || review.setting(|it| it.hrv.detrend_lambda);
    let set_lambda = move |lambda| review.change(|it| it.settings.hrv.detrend_lambda = lambda);
    let lambda_field = fields::number(
        ["λ", "λ"],
        1.0..=MOST_LAMBDA,
        Signal::derive(move || lambda().unwrap_or(USUAL_LAMBDA)),
        Callback::new(move |typed| set_lambda(Some(typed))),
    );
    let bands = Signal::derive(move || Some(review.setting(|it| it.hrv.bands)));
    let set = Callback::new(move |bands: Option<Bands>| {
        review.change(|it| it.settings.hrv.bands = bands.unwrap_or_default())
    });
    view! {
        <div class="row fields">{extent(heart)} <BandsField value=bands set /></div>
        <div class="row choices">
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || review.setting(|it| it.correct_beats)
                    on:change=move |event| {
                        review.change(|it| it.settings.correct_beats = event_target_checked(&event))
                    }
                />
                {t("Correct beats (Lipponen-Tarvainen)", "Corregir latidos (Lipponen-Tarvainen)")}
            </label>
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=move || lambda().is_some()
                    on:change=move |event| set_lambda(
                        event_target_checked(&event).then_some(USUAL_LAMBDA),
                    )
                />
                {t("Remove the trend", "Quitar la tendencia")}
            </label>
            <div class="inline" hidden=move || lambda().is_none()>
                {lambda_field}
            </div>
        </div>
    }
}

fn extent(heart: HrvState) -> AnyView {
    let duration_s = heart.review.duration_s;
    let typed = Memo::new(move |_| match heart.extent.get() {
        Extent::Typed(span) => Some(span),
        _ => None,
    });
    let all = Memo::new(move |_| {
        let usual = [
            (Extent::Whole, tr("The whole recording", "Todo el registro")),
            (
                Extent::View,
                tr(
                    "The stretch in the timeline",
                    "El tramo de la línea de tiempo",
                ),
            ),
            (
                Extent::Typed(
                    typed
                        .get()
                        .unwrap_or(Span::new(0.0, USUAL_S.min(duration_s))),
                ),
                tr("Between two times", "Entre dos tiempos"),
            ),
        ];
        let phases = heart.phases().into_iter().filter_map(|(extent, span)| {
            let Extent::Phase(name, _) = &extent else {
                return None;
            };
            let words = format!(
                "{} ({} – {})",
                wording::phase(name),
                clock(span.start_s),
                clock(span.end_s)
            );
            Some((extent, words))
        });
        Vec::from_iter(
            usual
                .map(|(extent, words)| (extent, words.to_owned()))
                .into_iter()
                .chain(phases),
        )
    });
    Effect::new(move || {
        if heart.review.summary.answer.read().is_some()
            && all.read().iter().all(|it| it.0 != *heart.extent.read())
        {
            heart.extent.set(Extent::Whole);
            notices::show(
                "warning",
                t(
                    "The phase that HRV was measured in has been renamed or removed, so it is now of the whole recording.",
                    "La fase en que se medía la VFC se ha renombrado o quitado, así que ahora es de todo el registro.",
                ),
            );
        }
    });
    let option = move |(place, (extent, words)): (usize, (Extent, String))| {
        view! {
            <option value=place prop:selected=move || *heart.extent.read() == extent>
                {words}
            </option>
        }
    };
    let choose = move |event| {
        let place = event_target_value(&event).parse::<usize>().unwrap_or(0);
        heart.extent.set(
            all.read_untracked()
                .get(place)
                .map_or(Extent::Whole, |it| it.0.clone()),
        );
    };
    let time = move |name, field: fn(&mut Span) -> &mut f64| {
        let span = move || typed.get().unwrap_or(Span::new(0.0, duration_s));
        let set = move |time_s| {
            let mut span = untrack(span);
            *field(&mut span) = time_s;
            // The other end gives way, so that the two can be typed in either order.
            let span = match (
                span.length_s() > 0.0,
                time_s == span.start_s && time_s < duration_s,
            ) {
                (true, _) => span,
                (false, true) => Span::new(time_s, duration_s.min(time_s + USUAL_S)),
                (false, false) => Span::new((time_s - USUAL_S).max(0.0), time_s),
            };
            heart.extent.set(Extent::Typed(span));
        };
        fields::number(
            name,
            0.0..=duration_s,
            Signal::derive(move || *field(&mut span())),
            Callback::new(set),
        )
    };
    let is_typed = Memo::new(move |_| typed.read().is_some());
    view! {
        <label class="field">
            <span>{t("Measure", "Medir")}</span>
            <select on:change=choose>
                {move || all.get().into_iter().enumerate().map(option).collect_view()}
            </select>
        </label>
        {move || {
            is_typed
                .get()
                .then(|| (
                    time(["From (s)", "Desde (s)"], |it| &mut it.start_s),
                    time(["To (s)", "Hasta (s)"], |it| &mut it.end_s),
                ))
        }}
    }
    .into_any()
}
