//! The EEG's card: the choice of band and of channels, and the figures that follow from it.

use engine::methods::blocks::Eeg;
use leptos::prelude::*;
use physio::eeg::{BINS, Band, STEP_HZ};

use super::{
    BlocksState,
    maps::{self, Montage, Shown},
    marking,
};
use crate::page::{
    state::language::{number, t, tr},
    widgets::{
        number::NumberField,
        plot::{Action, Figure, Plot, Pointer},
    },
};

/// The r² map gives each channel this much height, within these bounds.
const ROW_PX: usize = 15;
const MAP_PX: (usize, usize) = (220, 900);
const LIMITS_UV: std::ops::RangeInclusive<f64> = 1.0..=1e6;

fn of_eeg<T: Default + PartialEq + Send + Sync + 'static>(
    state: BlocksState,
    part: impl Fn(&Eeg) -> T + Send + Sync + 'static,
) -> Memo<T> {
    state
        .outcome
        .part(move |outcome| outcome.eeg.as_ref().map(&part).unwrap_or_default())
}

fn plot(
    figure: Signal<Option<Figure>>,
    export: &'static str,
    on_pointer: Callback<Pointer>,
) -> AnyView {
    view! {
        <Show when=move || figure.with(Option::is_some)>
            <Plot
                figure=Signal::derive(move || figure.get().unwrap_or_default())
                export
                on_pointer
            />
        </Show>
    }
    .into_any()
}

pub(super) fn card(state: BlocksState) -> AnyView {
    let (shown, montage) = (
        RwSignal::new(Shown::Band(Band::Alpha as usize)),
        RwSignal::new(Montage::default()),
    );
    let heads = of_eeg(state, move |eeg| {
        montage.with(|montage| maps::heads(eeg, montage, shown.get()))
    });
    let r2 = of_eeg(state, move |eeg| {
        montage.with(|montage| maps::r2(eeg, montage, shown.get()))
    });
    let rows = of_eeg(state, move |eeg| {
        eeg.electrodes
            .iter()
            .filter(|it| it.chosen || !montage.read().only_chosen)
            .count()
    });
    let ignore = Callback::new(|_| {});
    let pick = Callback::new(move |pointer: Pointer| {
        if pointer.action == Action::Up {
            shown.set(Shown::at(pointer.at.0));
        }
    });
    let head = move |(place, name): (usize, &'static str)| {
        plot(
            Signal::derive(move || heads.with(|heads| heads[place].clone())),
            name,
            ignore,
        )
    };
    let lack = of_eeg(state, move |eeg| {
        let placed = montage.with(|montage| {
            eeg.electrodes
                .iter()
                .enumerate()
                .filter_map(|(place, it)| montage.site(place, it))
                .count()
        });
        match () {
            () if !eeg.electrodes.iter().any(|it| it.chosen) => tr(
                "No channel is sound for half of the time. Raise the limit on artefacts, or choose channels yourself.",
                "Ningún canal es bueno la mitad del tiempo. Sube el límite de artefactos o elige tú los canales.",
            ),
            () if r2.with(Option::is_none) => tr(
                "To compare them, mark both task and rest: five sound frames of each at least, in blocks of 2 s or more.",
                "Para compararlos, marca tarea y reposo: al menos cinco tramos buenos de cada uno, en bloques de 2 s o más.",
            ),
            () if placed < 3 => tr(
                "Scalp maps need three channels with a 10-20 name. Type their sites under “Channels and artefacts”.",
                "Los mapas del cuero cabelludo necesitan tres canales con nombre 10-20. Escribe sus posiciones en «Canales y artefactos».",
            ),
            () => "",
        }
    });
    view! {
        <section class="card blocks eeg">
            <div class="row spread">
                <h2>"EEG"</h2>
                <div class="row" hidden=move || r2.with(Option::is_none)>
                    {state.download(["r² as CSV", "r² en CSV"], Some("r2"))}
                    {state.download(["Band powers as CSV", "Potencias en CSV"], Some("channels"))}
                </div>
            </div>
            <p class="notice small" hidden=move || lack.get().is_empty()>
                {lack}
            </p>
            <div hidden=move || {
                heads.with(|heads| heads.iter().all(Option::is_none))
            }>{band_choice(shown)}</div>
            <div class="heads">
                {["scalp-rest", "scalp-task", "scalp-r2"]
                    .into_iter()
                    .enumerate()
                    .map(head)
                    .collect_view()}
            </div>
            <div
                class="pairs contrast"
                style=(
                    "--plot-height",
                    move || format!("{}px", (42 + ROW_PX * rows.get()).clamp(MAP_PX.0, MAP_PX.1)),
                )
            >
                {plot(r2.into(), "r2-map", pick)}
                {plot(of_eeg(state, maps::spectra).into(), "spectra", pick)}
            </div>
            <div class="spectrogram">
                {plot(
                    state.outcome.part(maps::spectrogram).into(),
                    "spectrogram",
                    marking::by_pointer(state),
                )}
            </div>
            <p class="muted small">{move || support(state)}</p>
            {channels(state, montage)}
        </section>
    }
    .into_any()
}

fn support(state: BlocksState) -> Option<String> {
    let outcome = state.outcome.answer.read();
    let eeg = outcome.as_ref()?.eeg.as_ref()?;
    let chosen = || eeg.electrodes.iter().filter(|it| it.chosen);
    let [rest, task] = [0, 1].map(|side| {
        number(
            chosen().map(|it| it.frames[side] as f64).sum::<f64>() / chosen().count() as f64,
            0,
        )
    });
    let unit = if eeg.in_microvolts {
        ""
    } else {
        tr(
            " The file states no voltage, so no frame is rejected.",
            " El archivo no indica voltaje, así que no se rechaza ningún tramo.",
        )
    };
    Some(tr(
        format!(
            "Frames of 2 s, one a second: on average {rest} at rest and {task} in the task for each chosen channel. r² is the share of the variance in power, between frames, that the condition explains. It describes this recording, and is no test of significance.{unit}"
        ),
        format!(
            "Tramos de 2 s, uno por segundo: de media {rest} en reposo y {task} en la tarea por canal elegido. r² es la parte de la varianza de la potencia, entre tramos, que explica la condición. Describe este registro y no es una prueba de significación.{unit}"
        ),
    ))
}

fn band_choice(shown: RwSignal<Shown>) -> AnyView {
    let tab = move |it: Shown| {
        view! {
            <button
                aria-pressed=move || (shown.get() == it).to_string()
                on:click=move |_| shown.set(it)
            >
                {move || it.name()}
            </button>
        }
    };
    let hz = Signal::derive(move || match shown.get() {
        Shown::Bin(bin) => Some(bin as f64 * STEP_HZ),
        Shown::Band(_) => None,
    });
    view! {
        <div class="row fields">
            <div class="tabs" role="group" aria-label=t("Band", "Banda")>
                {(0..=Band::ALL.len()).map(Shown::Band).map(tab).collect_view()}
            </div>
            <NumberField
                name=["or one frequency (Hz)", "o una frecuencia (Hz)"]
                range=1.0..=(BINS - 1) as f64 * STEP_HZ
                value=hz
                set=Callback::new(move |hz| shown.set(Shown::at(hz)))
            />
        </div>
    }
    .into_any()
}

fn channels(state: BlocksState, montage: RwSignal<Montage>) -> AnyView {
    let names = of_eeg(state, move |eeg| {
        montage.with(|montage| {
            (0..eeg.electrodes.len())
                .map(|place| (eeg.electrodes[place].index, montage.name(eeg, place)))
                .collect::<Vec<_>>()
        })
    });
    let automatic = of_eeg(state, |eeg| {
        eeg.electrodes
            .iter()
            .filter(|it| it.chosen)
            .map(|it| it.index)
            .collect::<Vec<_>>()
    });
    let chosen = Memo::new(move |_| {
        Some(state.review.setting(|it| it.comparison.channels.clone()))
            .filter(|own| !own.is_empty())
            .unwrap_or_else(|| automatic.get())
    });
    let choose = move |channels| {
        state
            .review
            .change(|it| it.settings.comparison.channels = channels)
    };
    let chip = move |(index, name): (usize, String)| {
        let is_on = move || chosen.with(|chosen| chosen.contains(&index));
        let toggle = move |_| {
            let others = chosen.get().into_iter().filter(|&other| other != index);
            choose(others.chain((!is_on()).then_some(index)).collect());
        };
        view! {
            <label class="check">
                <input
                    type="checkbox"
                    prop:checked=is_on
                    disabled=move || chosen.get() == [index]
                    on:change=toggle
                />
                {name}
            </label>
        }
    };
    let only_first =
        move |_| choose(names.with(|names| names.iter().take(1).map(|name| name.0).collect()));
    let set_sites = move |event| {
        let typed = event_target_value(&event);
        montage.update(|montage| {
            montage.sites = typed
                .split([',', ';', ' '])
                .filter(|site| !site.is_empty())
                .map(String::from)
                .collect()
        });
    };
    let limit = Signal::derive(move || state.review.setting(|it| it.comparison.reject_uv));
    let set_limit = move |limit| {
        state
            .review
            .change(|it| it.settings.comparison.reject_uv = limit)
    };
    view! {
        <details>
            <summary>{t("Channels and artefacts", "Canales y artefactos")}</summary>
            <div class="stack">
                <div
                    class="electrodes"
                    role="group"
                    aria-label=t("Chosen channels", "Canales elegidos")
                >
                    {move || names.get().into_iter().map(chip).collect_view()}
                </div>
                <div class="row">
                    <button on:click=move |_| choose(
                        Vec::new(),
                    )>{t("All sound channels", "Todos los canales buenos")}</button>
                    <button on:click=only_first>{t("Only the first", "Solo el primero")}</button>
                    <label class="check">
                        <input
                            type="checkbox"
                            on:change=move |event| {
                                montage
                                    .update(|montage| {
                                        montage.only_chosen = event_target_checked(&event);
                                    })
                            }
                        />
                        {t(
                            "Only the chosen ones in the maps too",
                            "Solo los elegidos también en los mapas",
                        )}
                    </label>
                </div>
                <div class="row fields">
                    <NumberField
                        name=[
                            "Reject swings over (µV; empty keeps all)",
                            "Rechazar oscilaciones de más de (µV; vacío conserva todo)",
                        ]
                        range=LIMITS_UV
                        value=limit
                        set=Callback::new(move |it| set_limit(Some(it)))
                        clear=Callback::new(move |()| set_limit(None))
                    />
                    <label class="field sites">
                        <span>
                            {t(
                                "10-20 sites in the channels' order, if the labels lack them",
                                "Posiciones 10-20 en el orden de los canales, si sus nombres no las dan",
                            )}
                        </span>
                        <input type="text" placeholder="Fp1, Fp2, F3, F4…" on:change=set_sites />
                    </label>
                </div>
            </div>
        </details>
    }
    .into_any()
}
