//! The guided seven minutes. They run on the recording's own clock, so a hidden tab changes nothing.

use engine::{
    methods::people::{Cue, Schedule, Stage},
    session::store::Entry,
};
use leptos::prelude::*;

use super::{
    controls::{Form, Modal},
    evaluation::EvaluationState,
};
use crate::{
    messages::{
        Origin,
        live::Command,
        people::{Address, Measure},
    },
    page::{
        screens::monitor::{GainControl, SensorQualities, Traces, Vitals},
        state::{
            language::{clock, t, tr},
            live::{Live, use_live},
            notices,
        },
        widgets::{icon::Icon, sources::ChooseSource},
    },
};

/// The recording runs on this long, so that the last beat and breath that count are whole.
const TAIL_S: f64 = 2.0;

#[derive(Clone)]
struct Run {
    address: Address,
    cues: Vec<formats::Event>,
    /// How many recordings had been finished when it started.
    kept_before: usize,
    is_over: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Guide {
    live: Live,
    run: RwSignal<Option<Run>>,
}

/// Whether a live source is sending, and is not being recorded.
pub(super) fn can_record(live: Live) -> Memo<bool> {
    live.watch(|state| {
        state.monitor.is_some() && state.replay.is_none() && state.recording.is_none()
    })
}

/// Has `begin` start a recording, and gives it a person's code.
pub(super) fn record_for(live: Live, code: String, what: &str, begin: fn(Live, String)) {
    begin(live, format!("{code} · {what}"));
    live.send(Command::Note(Entry::Participant(code)));
}

impl Guide {
    pub(super) fn new(live: Live) -> Self {
        Self {
            live,
            run: RwSignal::new(None),
        }
    }

    /// Stops the recording when the time is up, and hands it to `measure`.
    pub(super) fn follow(self, measure: impl Fn(Measure) + 'static) {
        let is_up = Memo::new(move |_| self.elapsed_s() >= Stage::Count.span().end_s + TAIL_S);
        let stop = move |&is_up: &bool| {
            if is_up {
                self.run
                    .write()
                    .iter_mut()
                    .for_each(|run| run.is_over = true);
                self.live.send(Command::StopRecording);
            }
        };
        Effect::watch(move || is_up.get(), move |is_up, _, _| stop(is_up), false);
        // A worker that crashes closes the source, and tells of no recording.
        Effect::new(move || {
            if self.live.label.read().is_none() {
                self.run.write().take_if(|run| !run.is_over);
            }
        });
        Effect::new(move || {
            let kept = self.live.kept.read();
            let Some((run, kept)) = self
                .run
                .get_untracked()
                .and_then(|run| kept.get(run.kept_before).map(|kept| (run, kept)))
            else {
                return;
            };
            self.run.set(None);
            match &kept.origin {
                Origin::Stored(id) if run.is_over => measure(Measure {
                    address: run.address,
                    recording: id.clone(),
                    from_s: None,
                }),
                Origin::Stored(_) => notices::show(
                    "warning",
                    t(
                        "The measurement was stopped early. Its recording is kept, and the evaluation can use what had counted.",
                        "La medición se detuvo antes de tiempo. Su registro se conserva y la evaluación puede usar lo que ya contaba.",
                    ),
                ),
                _ => notices::show(
                    "error",
                    t(
                        "The measurement could not be stored. Download it under Recordings, free some space, and import it into the evaluation.",
                        "No se pudo guardar la medición. Descárgala en Registros, libera espacio e impórtala en la evaluación.",
                    ),
                ),
            }
        });
    }

    pub(super) fn is_for(self, address: &Address) -> bool {
        self.run
            .read()
            .as_ref()
            .is_some_and(|run| run.address == *address)
    }

    pub(super) fn start(self, evaluation_state: EvaluationState) {
        let kept_before = self.live.kept.read_untracked().len();
        record_for(
            self.live,
            evaluation_state.person_state.code(),
            &super::words::evaluation(evaluation_state.evaluation.read_untracked().number),
            Live::record,
        );
        self.run.set(Some(Run {
            address: evaluation_state.address(),
            cues: Vec::new(),
            kept_before,
            is_over: false,
        }));
        self.cue(Cue::Start);
    }

    fn cue(self, cue: Cue) {
        let event = cue.at(untrack(|| self.time_s()));
        self.run
            .write()
            .iter_mut()
            .for_each(|run| run.cues.push(event.clone()));
        self.live.send(Command::Note(Entry::Event(event)));
    }

    fn cancel(self) {
        self.run.set(None);
        self.live.send(Command::StopRecording);
    }

    fn time_s(self) -> f64 {
        let state = self.live.state.read();
        let both = state.monitor.as_ref().zip(state.recording.as_ref());
        both.map_or(0.0, |(monitor, recording)| {
            (monitor.time_s - recording.start_s).max(0.0)
        })
    }

    fn schedule(self) -> Option<Schedule> {
        Schedule::of(&self.run.read().as_ref()?.cues)
    }

    fn elapsed_s(self) -> f64 {
        self.schedule()
            .map_or(0.0, |schedule| schedule.elapsed_s(self.time_s()))
    }
}

/// What stands in the way of a recording, and the way past it.
#[component]
pub(super) fn NeedsSource() -> impl IntoView {
    let live = use_live();
    let (is_recording, is_live) = (live.watch(|state| state.recording.is_some()), is_live(live));
    view! {
        <Show when=move || !is_live.get()>
            <ChooseSource />
        </Show>
        <p class="notice warning" hidden=move || !is_recording.get()>
            {t(
                "Stop the recording in progress first, on the monitor.",
                "Detén antes la grabación en curso, en el monitor.",
            )}
        </p>
    }
}

pub(super) fn is_live(live: Live) -> Memo<bool> {
    Memo::new(move |_| {
        live.label
            .read()
            .as_ref()
            .is_some_and(|label| label.origin.is_none())
    })
}

/// The signals as they come, with the gain while it may be set.
#[component]
pub(super) fn Signals(#[prop(into)] adjustable: Signal<bool>) -> impl IntoView {
    let simulated = use_live().watch(|state| state.simulated);
    view! {
        <span class="badge" hidden=move || !simulated.get()>
            {t("Simulated", "Simulado")}
        </span>
        <div class="guide-signals">
            <div class="signals stack">
                <Traces />
            </div>
            <div class="stack">
                <Vitals />
                <SensorQualities />
                <Show when=move || adjustable.get()>
                    <GainControl />
                </Show>
            </div>
        </div>
    }
}

fn stage_words(stage: Stage) -> (&'static str, &'static str) {
    match stage {
        Stage::Settle => tr(
            (
                "Settle",
                "Ask the person to sit comfortably, in silence, and to breathe as they always do.",
            ),
            (
                "Reposo",
                "Pide a la persona que se siente cómoda, en silencio, y que respire como siempre.",
            ),
        ),
        Stage::Gain => tr(
            (
                "Set gains",
                "Check that each beat and each breath stands out, and that nothing clips. Adjust the gain or the sensors now.",
            ),
            (
                "Ganancias",
                "Comprueba que cada latido y cada respiración se distinguen y que nada satura. Ajusta ahora la ganancia o los sensores.",
            ),
        ),
        Stage::Count => tr(
            (
                "Measure",
                "These five minutes count. If the person moves or talks, pause.",
            ),
            (
                "Medición",
                "Estos cinco minutos son los que cuentan. Si la persona se mueve o habla, haz una pausa.",
            ),
        ),
    }
}

/// A measurement under way.
#[component]
pub(super) fn Guided(guide: Guide) -> impl IntoView {
    let whole_s = Stage::Count.span().end_s;
    let (elapsed_s, cancelling) = (
        Memo::new(move |_| guide.elapsed_s().floor().min(whole_s)),
        RwSignal::new(false),
    );
    let paused = Memo::new(move |_| {
        guide
            .schedule()
            .is_some_and(|schedule| schedule.is_paused())
    });
    let now = Memo::new(move |_| {
        Stage::ALL
            .into_iter()
            .find(|stage| elapsed_s.get() < stage.span().end_s)
            .unwrap_or(Stage::Count)
    });
    let step = move |stage: Stage| {
        let (span, name) = (stage.span(), move || stage_words(stage).0);
        view! {
            <li
                aria-current=move || (now.get() == stage).then_some("step")
                class:long=stage == Stage::Count
            >
                <progress
                    aria-label=name
                    max=span.length_s()
                    value=move || (elapsed_s.get() - span.start_s).clamp(0.0, span.length_s())
                />
                {name}
            </li>
        }
    };
    let advice = move || {
        if paused.get() {
            tr(
                "Paused. This time does not count.",
                "En pausa. Este tiempo no cuenta.",
            )
        } else {
            stage_words(now.get()).1
        }
    };
    view! {
        <section class="card guide">
            <div class="row spread">
                <h2>
                    <b role="timer">{move || clock(whole_s - elapsed_s.get())}</b>
                    " "
                    {t("to go", "para terminar")}
                </h2>
                <div class="row">
                    <button on:click=move |_| {
                        guide.cue(if paused.get() { Cue::Resume } else { Cue::Pause })
                    }>
                        {move || if paused.get() { Icon::Play } else { Icon::Pause }.view()}
                        {move || {
                            if paused.get() {
                                tr("Resume", "Reanudar")
                            } else {
                                tr("Pause", "Pausar")
                            }
                        }}
                    </button>
                    <button class="danger" on:click=move |_| cancelling.set(true)>
                        {t("Cancel the measurement", "Cancelar la medición")}
                    </button>
                </div>
            </div>
            <ol class="stages">{Stage::ALL.map(step)}</ol>
            <p class="notice" class:warning=paused role="status">
                {advice}
            </p>
            <Signals adjustable=Signal::derive(move || paused.get() || now.get() < Stage::Count) />
        </section>
        <Modal open=cancelling title=t("Stop before the end?", "¿Detener antes del final?")>
            <Form
                open=cancelling
                verb=t("Stop measuring", "Dejar de medir")
                danger=true
                then=move || guide.cancel()
            >
                <p>
                    {t(
                        "The evaluation stays as it was. The signal so far is kept among the person's recordings.",
                        "La evaluación queda como estaba. La señal grabada se conserva entre los registros de la persona.",
                    )}
                </p>
            </Form>
        </Modal>
    }
}
