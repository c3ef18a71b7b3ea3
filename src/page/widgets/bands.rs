//! The choice of HRV's frequency bands: an age group's, or any limits.

use leptos::prelude::*;
use physio::hrv::Bands;

use super::number::NumberField;
use crate::page::state::language::{t, tr};

/// With `optional`, each recording may be left its own, which is `None`.
#[component]
pub(crate) fn BandsField(
    #[prop(into)] value: Signal<Option<Bands>>,
    set: Callback<Option<Bands>>,
    #[prop(optional)] optional: bool,
) -> impl IntoView {
    // Other limits start as a preset's, so the wish for them has to be remembered.
    let is_typing = RwSignal::new(false);
    let chosen = Memo::new(move |_| {
        let Some(bands) = value.get() else {
            return "own";
        };
        let preset = Bands::PRESETS
            .iter()
            .find(|it| it.1 == bands && !is_typing.get());
        preset.map_or("other", |it| it.0)
    });
    let choose = move |event| {
        let name = event_target_value(&event);
        is_typing.set(name == "other");
        set.run(match name.as_str() {
            "other" => Some(value.get_untracked().unwrap_or_default()),
            name => Bands::PRESETS.iter().find(|it| it.0 == name).map(|it| it.1),
        });
    };
    let option = move |(key, english, spanish): (&'static str, &'static str, &'static str)| {
        let limits = move || {
            let (low, high) = Bands::PRESETS.iter().find(|it| it.0 == key)?.1.hf_hz;
            Some(format!(" (HF {low}–{high} Hz)").replace('.', tr(".", ",")))
        };
        view! {
            <option value=key prop:selected=move || chosen.get() == key>
                {move || format!("{}{}", tr(english, spanish), limits().unwrap_or_default())}
            </option>
        }
    };
    let options = [
        ("own", "Each recording's own", "Las de cada registro"),
        ("adult", "Adult", "Adulto"),
        ("child", "Child", "Niño"),
        ("infant", "Infant", "Lactante"),
        ("other", "Other limits", "Otros límites"),
    ];
    let limit = move |name, field: fn(&mut Bands) -> &mut f64| {
        let set = Callback::new(move |typed| {
            let mut bands = value.get_untracked().unwrap_or_default();
            let was_joined = bands.lf_hz.1 == bands.hf_hz.0;
            *field(&mut bands) = typed;
            // Where the two met, neither can move into the other without pushing it.
            if was_joined && bands.lf_hz.1 > bands.hf_hz.0 {
                (bands.lf_hz.1, bands.hf_hz.0) = (typed, typed);
            }
            set.run(Some(bands));
        });
        let value = Signal::derive(move || value.get().map(|mut it| *field(&mut it)));
        view! { <NumberField name range={Bands::LIMITS_HZ.0..=Bands::LIMITS_HZ.1} value set /> }
    };
    let limits = move || {
        (chosen.get() == "other").then(|| {
            (
                limit(["LF from (Hz)", "LF desde (Hz)"], |it| &mut it.lf_hz.0),
                limit(["LF to (Hz)", "LF hasta (Hz)"], |it| &mut it.lf_hz.1),
                limit(["HF from (Hz)", "HF desde (Hz)"], |it| &mut it.hf_hz.0),
                limit(["HF to (Hz)", "HF hasta (Hz)"], |it| &mut it.hf_hz.1),
            )
        })
    };
    view! {
        <label class="field">
            <span>{t("Bands", "Bandas")}</span>
            <select on:change=choose>
                {options.into_iter().skip(usize::from(!optional)).map(option).collect_view()}
            </select>
        </label>
        {limits}
    }
    .into_any()
}
