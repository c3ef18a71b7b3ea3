//! The sweep that finds a person's best pace.

use engine::session::protocol::{Sweep, Training};
use leptos::prelude::*;

use super::Trainer;
use crate::page::state::{
    language::{clock, number, t, tr},
    wording,
};

#[component]
pub(super) fn PaceSweep(trainer: Trainer) -> impl IntoView {
    let run = Memo::new(move |_| {
        trainer
            .run
            .get()
            .filter(|it| it.training.pace_bpm.is_none())
    });
    let sweep = Memo::new(move |_| {
        run.get()
            .and_then(|it| it.training.as_sweep())
            .unwrap_or_default()
    });
    let running = move || run.get().is_some_and(|it| !it.is_over);
    let is_hindered = Memo::new(move |_| {
        !running() && (trainer.is_running.get() || trainer.hindrance().is_some())
    });
    let toggle = move |_| match running() {
        true => trainer.stop(),
        false => trainer.start(Training::sweep(trainer.out_ratio.get())),
    };
    let elapsed_s = trainer.elapsed_s();
    let left_s = Signal::derive(move || {
        Some(
            run.get()
                .filter(|it| !it.is_over)?
                .training
                .present_s()?
                .end
                - elapsed_s.get()?,
        )
    });
    view! {
        <section class="card">
            <div class="row spread">
                <h2>{t("Find your best pace", "Encuentra tu mejor ritmo")}</h2>
                <button class:primary=move || !running() disabled=is_hindered on:click=toggle>
                    {move || {
                        if running() {
                            tr("Stop the sweep", "Detener el barrido")
                        } else {
                            tr("Start the sweep", "Empezar el barrido")
                        }
                    }}
                </button>
            </div>
            <p class="muted small">
                {t(
                    "Follow the pacer through six paces, eight minutes in all, with a board or the simulator. The best is the one at which your heart rate swings most.",
                    "Sigue la guía a seis ritmos, ocho minutos en total, con una placa o el simulador. El mejor es aquel en el que más oscila tu frecuencia cardíaca.",
                )}
            </p>
            <table class="sweep">
                <thead>
                    <tr>
                        <th>{t("Breaths /min", "Resp. /min")}</th>
                        <th>{t("Swing of heart rate (/min)", "Oscilación cardíaca (/min)")}</th>
                    </tr>
                </thead>
                <tbody>
                    {move || {
                        (0..Sweep::PACES_BPM.len())
                            .map(|step| row(&sweep.read(), step, left_s.get()))
                            .collect_view()
                    }}
                </tbody>
            </table>
            <div role="status">{move || verdict(&sweep.read())}</div>
        </section>
    }
}

fn row(sweep: &Sweep, step: usize, left_s: Option<f64>) -> AnyView {
    let (pace_bpm, swings) = (Sweep::PACES_BPM[step], sweep.swings_bpm());
    let largest = swings
        .iter()
        .flatten()
        .fold(1.0, |largest, swing| swing.max(largest));
    let left_s = left_s.filter(|_| step == swings.len());
    let outcome = match swings.get(step) {
        Some(Ok(swing)) => view! {
            <span class="sweep-bar" style:width=format!("{:.0}%", 75.0 * swing / largest) />
            {number(*swing, 1)}
        }
        .into_any(),
        Some(Err(why)) => wording::reason(*why).into_any(),
        None => left_s.map(clock).into_any(),
    };
    let best = sweep.best_bpm() == Some(pace_bpm);
    view! {
        <tr class:best=best aria-current=left_s.map(|_| "step")>
            <th>{number(pace_bpm, 1)}</th>
            <td>{outcome}</td>
        </tr>
    }
    .into_any()
}

fn verdict(sweep: &Sweep) -> Option<AnyView> {
    let (tone, words) = match sweep.best_bpm().map(|pace_bpm| number(pace_bpm, 1)) {
        _ if sweep.pace_bpm().is_some() => return None,
        Some(pace) => ("notice good", tr(
            format!("Your best pace today is {pace} breaths a minute. The pacer is set to it."),
            format!("Tu mejor ritmo hoy es de {pace} respiraciones por minuto. La guía queda ajustada a él."),
        )),
        None => ("notice warning", tr(
            "Too few paces have a result to name the best. Check the heart sensor, and try again.",
            "Hay muy pocos ritmos con resultado para elegir el mejor. Revisa el sensor cardíaco y repite.",
        ).to_owned()),
    };
    Some(view! { <p class=tone>{words}</p> }.into_any())
}
