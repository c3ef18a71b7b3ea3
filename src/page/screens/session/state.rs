//! The state of the session in hand. It belongs to the whole page, so that the operator can visit
//! other screens while it runs.

use engine::{
    methods::people::same_code,
    session::protocol::{Ending, Protocol, Session},
};
use leptos::prelude::*;

use super::{
    checklist::{CLOSING, OPENING, unticked},
    presenter::Presenter,
    protocols::{Protocols, name_of},
    recorder::Recorder,
    steps::Step,
};
use crate::{
    browser::preference,
    page::{
        state::{deleted, language, route::Route},
        stimuli::Speaker,
    },
};

const VOLUME_KEY: &str = "volume";
const FIRST_VOLUME: f64 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct SessionState {
    pub(super) step: RwSignal<Step>,
    pub(super) participant: RwSignal<String>,
    pub(super) protocols: Protocols,
    pub(super) volume: RwSignal<f64>,
    pub(super) record: RwSignal<Session>,
    /// The record of a preview, which nothing keeps.
    pub(super) preview_record: RwSignal<Session>,
    pub(super) presenter: Presenter,
    pub(super) recorder: Recorder,
}

impl SessionState {
    /// Shares it with every component below.
    pub(crate) fn provide() {
        let blank = || RwSignal::new(Session::new("", Protocol::standard(), 0));
        let record = blank();
        let recorder = Recorder::new(record);
        let state = Self {
            step: RwSignal::new(Step::Setup),
            participant: RwSignal::default(),
            protocols: Protocols::load(),
            volume: RwSignal::new(
                preference::load(VOLUME_KEY)
                    .unwrap_or(FIRST_VOLUME)
                    .clamp(0.0, 1.0),
            ),
            record,
            preview_record: blank(),
            presenter: Presenter::new(Signal::derive(move || recorder.trouble())),
            recorder,
        };
        Effect::watch(
            move || state.volume.get(),
            |volume, _, _| preference::save(VOLUME_KEY, volume),
            false,
        );
        Effect::new(move || state.follow_phases());
        Effect::watch(
            move || state.step.get(),
            move |&step, _, _| state.leave_bookmark(step),
            false,
        );
        deleted::follow(move |deletion| state.forget(deletion));
        provide_context(state);
    }

    /// Keeps nothing of a deleted person, or of a session whose recording has been deleted.
    fn forget(self, deletion: &deleted::Deletion) {
        let is_theirs = |own: &str| deletion.code.iter().any(|code| same_code(code, own.trim()));
        let is_gone = self
            .recorder
            .kept
            .get()
            .is_some_and(|kept| deleted::is_gone(&kept.origin));
        if is_gone || is_theirs(&self.participant.get()) && self.step.get() != Step::Phases {
            self.start_afresh();
        }
        if self.step.get() == Step::Setup {
            self.record.set(Session::new("", Protocol::standard(), 0));
        }
    }

    /// Opens the record of a new session.
    pub(super) fn begin(self) {
        let mut protocol = self.protocols.current.get();
        protocol.name = name_of(&protocol);
        let seed = protocol
            .seed
            .unwrap_or_else(|| (js_sys::Math::random() * f64::from(u32::MAX)) as u32);
        let mut session = Session::new(self.participant.read().trim(), protocol, seed);
        (session.opening_checklist, session.closing_checklist) =
            (unticked(OPENING), unticked(CLOSING));
        self.record.set(session);
        self.advance();
    }

    pub(super) fn advance(self) {
        self.step.update(|step| *step = step.next());
        if self.step.get() == Step::Results {
            self.recorder.finish();
        }
    }

    /// Call from a click, which sound and full screen both need.
    pub(super) fn start(self) {
        self.record.update(|session| {
            session.volume = self.volume.get();
            session.language = language::code().to_owned();
        });
        Speaker::wake();
        self.presenter.raise();
        self.recorder.start();
        self.advance();
    }

    /// Runs the phases once the recording has begun, and moves on when either ends.
    fn follow_phases(self) {
        if self.step.get() != Step::Phases {
            return;
        }
        let (up, recording, over) = (
            self.presenter.is_up.get(),
            self.recorder.is_recording.get(),
            self.recorder.kept.read().is_some(),
        );
        untrack(|| {
            if over || !up || (self.presenter.is_running() && !recording) {
                self.end_phases();
            } else if recording && !self.presenter.is_running() {
                self.presenter.run(self.record, self.recorder.clock());
            }
        });
    }

    fn end_phases(self) {
        self.presenter.stop();
        let mut session = self.record.write();
        if session.ending == Ending::Unfinished {
            session.ending = Ending::Stopped;
        }
        self.step.set(Step::after_phases(&session));
        Route::Session.go();
    }

    /// Sets up the next session for a participant. False while another's is under way.
    pub(crate) fn prepare_for(self, code: String) -> bool {
        let is_free = !(Step::Phases..Step::Results).contains(&self.step.get_untracked());
        if is_free {
            self.start_afresh();
            self.participant.set(code);
        }
        is_free
    }

    pub(super) fn start_afresh(self) {
        self.recorder.release();
        self.participant.set(String::new());
        self.step.set(Step::Setup);
    }
}
