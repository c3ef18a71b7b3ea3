//! The stage and what runs on it. Both outlast the screen that started them.

use engine::protocol::Session;
use leptos::prelude::*;

use super::{
    conductor::Conductor,
    stage::{Happening, Stage},
};
use crate::{
    language::tr,
    page::stimuli::{Input, Library, draw_footnote, draw_notice},
};

#[derive(Default)]
struct Parts {
    stage: Option<Stage>,
    conductor: Option<Conductor>,
}

#[derive(Clone, Copy)]
pub(super) struct Theatre {
    parts: StoredValue<Parts, LocalStorage>,
    /// For an operator whose own screen the stage covers.
    trouble: Signal<Option<&'static str>>,
    pub(super) library: Library,
    pub(super) is_up: RwSignal<bool>,
    pub(super) second_window: RwSignal<bool>,
    /// Whole seconds since the first phase's start, while phases run.
    pub(super) elapsed_s: RwSignal<Option<f64>>,
}

impl Theatre {
    pub(super) fn new(trouble: Signal<Option<&'static str>>) -> Self {
        Self {
            trouble,
            parts: StoredValue::new_local(Parts::default()),
            library: Library::new(),
            is_up: RwSignal::new(false),
            second_window: RwSignal::new(false),
            elapsed_s: RwSignal::new(None),
        }
    }

    fn open(self, separate: bool) -> bool {
        let stage = Stage::open(separate, move |happening| untrack(|| self.react(happening)));
        let opened = stage.is_some();
        self.is_up.set(opened);
        self.second_window.set(separate && opened);
        self.parts.write_value().stage = stage;
        opened
    }

    /// Says whether the browser allowed it.
    pub(super) fn open_second_window(self) -> bool {
        self.open(true)
    }

    /// Puts the stage up, in this window unless a second is open. Call from a click.
    pub(super) fn raise(self) {
        if self.parts.read_value().stage.is_none() {
            self.open(false);
        }
    }

    /// Runs the record's protocol and fills in its phases.
    pub(super) fn run(self, record: RwSignal<Session>, clock: impl Fn(f64) -> f64 + 'static) {
        self.raise();
        let mut parts = self.parts.write_value();
        parts.stage.iter().for_each(Stage::focus);
        parts.conductor = Some(Conductor::new(record, self.library, Box::new(clock)));
    }

    pub(super) fn is_running(self) -> bool {
        self.parts.read_value().conductor.is_some()
    }

    /// Ends sound and picture at once.
    pub(super) fn stop(self) {
        let Parts { stage, conductor } = std::mem::take(&mut *self.parts.write_value());
        drop(stage);
        if let Some(conductor) = conductor.filter(|conductor| !conductor.is_over()) {
            conductor.stop();
        }
        self.is_up.set(false);
        self.second_window.set(false);
        self.elapsed_s.set(None);
    }

    fn react(self, happening: Happening) {
        let goes_on = self
            .parts
            .try_update_value(|parts| self.play(parts, happening));
        if goes_on == Some(false) {
            self.stop();
        }
    }

    /// Says whether the stage stays up.
    fn play(self, parts: &mut Parts, happening: Happening) -> bool {
        let Some(stage) = parts.stage.as_ref().filter(|stage| !stage.is_closed()) else {
            return false;
        };
        let Some(conductor) = &mut parts.conductor else {
            return wait(stage, &happening);
        };
        match happening {
            Happening::Escape => return false,
            Happening::Frame(time_ms) => {
                conductor.frame(stage, time_ms);
                if let Some(trouble) = self.trouble.get().filter(|_| !stage.is_separate()) {
                    stage.pen().inspect(|pen| draw_footnote(pen, trouble));
                }
            }
            Happening::Tick => conductor.tick(stage),
            Happening::Input(input, time_ms) => conductor.input(&input, time_ms),
        }
        let elapsed_s = Some(conductor.elapsed_s().floor());
        if self.elapsed_s.get_untracked() != elapsed_s {
            self.elapsed_s.set(elapsed_s);
        }
        !conductor.is_over()
    }
}

/// The stage before the phases start. Says whether it stays up.
fn wait(stage: &Stage, happening: &Happening) -> bool {
    match happening {
        Happening::Escape => return stage.is_separate(),
        Happening::Input(Input::Touch(_), _) => stage.fill_screen(),
        Happening::Frame(_) if stage.is_separate() => {
            let lines = [
                tr(
                    "Move this window to the participant's screen.",
                    "Lleva esta ventana a la pantalla del participante.",
                ),
                tr(
                    "A click makes it fill that screen.",
                    "Con un clic ocupa toda esa pantalla.",
                ),
            ];
            stage.pen().inspect(|pen| draw_notice(pen, &lines));
        }
        _ => {}
    }
    true
}
