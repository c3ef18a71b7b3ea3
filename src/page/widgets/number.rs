//! A field for a number, which never shows another than the one in force.

use std::ops::RangeInclusive;

use leptos::prelude::*;
use web_sys::HtmlInputElement;

use crate::page::state::language::{t, tr};

/// The sampling rates that a file may be given.
pub(crate) const RATES_HZ: RangeInclusive<f64> = 0.001..=1e6;

/// What is not taken is put back, with the reason. With `clear`, the field may be left empty.
#[component]
pub(crate) fn NumberField(
    /// In English and in Spanish.
    name: [&'static str; 2],
    range: RangeInclusive<f64>,
    #[prop(into)] value: MaybeProp<f64>,
    set: Callback<f64>,
    #[prop(optional)] clear: Option<Callback<()>>,
    #[prop(optional)] whole: bool,
    #[prop(optional)] required: bool,
    #[prop(optional, into)] placeholder: Signal<&'static str>,
) -> impl IntoView {
    let ends = [*range.start(), *range.end()];
    // Other changes must not undo what is being typed.
    let shown = Memo::new(move |_| value.get().map(|it| it.to_string()).unwrap_or_default());
    // What stood in the field when something else was refused.
    let kept = RwSignal::new(None::<String>);
    let changed = move |event| {
        let input: HtmlInputElement = event_target(&event);
        let is_empty = input.value().is_empty() && !input.validity().bad_input();
        let fits = |it: &f64| range.contains(it) && (!whole || it.fract() == 0.0);
        let taken = match clear.filter(|_| is_empty) {
            Some(clear) => clear.try_run(()),
            None => input
                .value()
                .parse()
                .ok()
                .filter(fits)
                .and_then(|it| set.try_run(it)),
        };
        if let Some(now) = shown.try_get_untracked() {
            input.set_value(&now);
            kept.set(taken.is_none().then_some(now));
        }
    };
    let refusal = move || {
        kept.get().filter(|it| *it == shown.get())?;
        let [low, high] = ends.map(|it| {
            ((1000.0 * it).round() / 1000.0)
                .to_string()
                .replace('.', tr(".", ","))
        });
        let [kind, tipo] = if whole {
            ["a whole number", "un número entero"]
        } else {
            ["a number", "un número"]
        };
        let words = tr(
            format!("Type {kind} from {low} to {high}. It stays as it was."),
            format!("Escribe {tipo} entre {low} y {high}. Queda como estaba."),
        );
        Some(view! {
            <small class="refusal" role="alert">
                {words}
            </small>
        })
    };
    view! {
        <div class="number-field">
            <label class="field">
                <span>{t(name[0], name[1])}</span>
                <input
                    type="number"
                    min=ends[0]
                    max=ends[1]
                    step=if whole { "1" } else { "any" }
                    required=required
                    placeholder=placeholder
                    prop:value=shown
                    on:change=changed
                />
            </label>
            {refusal}
        </div>
    }
    .into_any()
}
