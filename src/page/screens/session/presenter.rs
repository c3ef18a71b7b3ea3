//! The participant's screen and what runs on it. Both outlast a visit to the Session screen.

use std::rc::Rc;

use engine::session::protocol::Session;
use leptos::prelude::*;

use super::{
    marker::Marker,
    recorder::Recorder,
    scheduler::{Progress, Scheduler},
    screen::{ParticipantScreen, ScreenEvent},
    scribe::Scribe,
};
use crate::{
    browser::trigger::TriggerPort,
    page::{
        state::language::tr,
        stimuli::{Glimpses, Input, Library, draw_footnote, draw_notice},
    },
};

#[derive(Default)]
struct Parts {
    screen: Option<ParticipantScreen>,
    scheduler: Option<Scheduler>,
}

#[derive(Clone, Copy)]
pub(super) struct Presenter {
    parts: StoredValue<Parts, LocalStorage>,
    /// For an operator whose own window the participant's screen covers.
    trouble: Signal<Option<&'static str>>,
    pub(super) library: Library,
    pub(super) is_up: RwSignal<bool>,
    pub(super) second_window: RwSignal<bool>,
    pub(super) progress: RwSignal<Progress>,
    pub(super) trigger_port: RwSignal<Option<Rc<TriggerPort>>, LocalStorage>,
    /// Those of the last run.
    pub(super) glimpses: StoredValue<Glimpses, LocalStorage>,
}

impl Presenter {
    pub(super) fn new(trouble: Signal<Option<&'static str>>) -> Self {
        Self {
            trouble,
            parts: StoredValue::new_local(Parts::default()),
            library: Library::new(),
            is_up: RwSignal::new(false),
            second_window: RwSignal::new(false),
            progress: RwSignal::default(),
            trigger_port: RwSignal::new_local(None),
            glimpses: StoredValue::new_local(Glimpses::default()),
        }
    }

    fn open(self, separate: bool) -> bool {
        let screen =
            ParticipantScreen::open(separate, move |happening| untrack(|| self.react(happening)));
        let opened = screen.is_some();
        self.is_up.set(opened);
        self.second_window.set(separate && opened);
        self.parts.write_value().screen = screen;
        opened
    }

    /// Says whether the browser allowed it.
    pub(super) fn open_second_window(self) -> bool {
        self.open(true)
    }

    /// Shows the participant's screen, in this window unless a second is open. Call from a click.
    pub(super) fn raise(self) {
        if self.parts.read_value().screen.is_none() {
            self.open(false);
        }
    }

    /// Runs the record's protocol and fills in its phases. Without a recorder it is a rehearsal.
    pub(super) fn run(self, record: RwSignal<Session>, recorder: Option<Recorder>) {
        self.raise();
        let (session, glimpses) = (record.get_untracked(), Glimpses::default());
        self.glimpses.set_value(glimpses.clone());
        let marker = Marker::new(
            &session.protocol.triggers,
            recorder.and(self.trigger_port.get_untracked()),
        );
        let mut parts = self.parts.write_value();
        parts.screen.iter().for_each(ParticipantScreen::focus);
        parts.scheduler = Some(Scheduler::new(
            &session,
            Scribe::new(record, recorder),
            marker,
            self.library,
            glimpses,
        ));
    }

    pub(super) fn is_running(self) -> bool {
        self.parts.read_value().scheduler.is_some()
    }

    /// Ends sound and picture at once.
    pub(super) fn stop(self) {
        let Parts { screen, scheduler } = std::mem::take(&mut *self.parts.write_value());
        drop(screen);
        if let Some(scheduler) = scheduler.filter(|scheduler| !scheduler.is_over()) {
            scheduler.stop();
        }
        self.is_up.set(false);
        self.second_window.set(false);
        self.progress.set(Progress::default());
    }

    fn react(self, happening: ScreenEvent) {
        let goes_on = self
            .parts
            .try_update_value(|parts| self.play(parts, happening));
        if goes_on == Some(false) {
            self.stop();
        }
    }

    /// Says whether the participant's screen stays up.
    fn play(self, parts: &mut Parts, happening: ScreenEvent) -> bool {
        let Some(screen) = parts.screen.as_ref().filter(|screen| !screen.is_closed()) else {
            return false;
        };
        let Some(scheduler) = &mut parts.scheduler else {
            return wait(screen, &happening);
        };
        match happening {
            ScreenEvent::Escape => return false,
            ScreenEvent::Frame(time_ms) => {
                scheduler.frame(screen, time_ms);
                let lost = scheduler.has_lost_triggers().then(|| {
                    tr(
                        "Triggers are not being sent",
                        "No se están enviando los disparos",
                    )
                });
                if let Some(trouble) = self
                    .trouble
                    .get()
                    .or(lost)
                    .filter(|_| !screen.is_separate())
                {
                    screen.pen().inspect(|pen| draw_footnote(pen, trouble));
                }
            }
            ScreenEvent::Tick => scheduler.tick(screen),
            ScreenEvent::Input(input, time_ms) => scheduler.input(&input, time_ms),
        }
        let progress = scheduler.progress();
        if self.progress.get_untracked() != progress {
            self.progress.set(progress);
        }
        !scheduler.is_over()
    }
}

/// The participant's screen before the phases start. Says whether it stays up.
fn wait(screen: &ParticipantScreen, happening: &ScreenEvent) -> bool {
    match happening {
        ScreenEvent::Escape => return screen.is_separate(),
        ScreenEvent::Input(Input::Touch(_), _) => screen.fill_screen(),
        ScreenEvent::Frame(_) if screen.is_separate() => {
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
            screen.pen().inspect(|pen| draw_notice(pen, &lines));
        }
        _ => {}
    }
    true
}
