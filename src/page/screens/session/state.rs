//! The state of the session in hand. It belongs to the whole page, so that the operator can visit
//! other screens while it runs.

use engine::{
    methods::people::same_code,
    session::protocol::{Ending, Phase, Protocol, Session},
};
use leptos::{prelude::*, task::spawn_local};

use super::{
    media::Intake,
    presenter::Presenter,
    protocols::{Protocols, name_of, next_number, use_number},
    recorder::Recorder,
    steps::Step,
};
use crate::{
    browser::preference,
    messages::protocol::Prune,
    page::{
        state::{deleted, language, lasting::lasting, route::Route},
        stimuli::Speaker,
    },
};

const VOLUME_KEY: &str = "volume";
const FIRST_VOLUME: f64 = 0.5;

#[derive(Clone, Copy)]
pub(crate) struct SessionState {
    pub(super) step: RwSignal<Step>,
    pub(super) participant: RwSignal<String>,
    /// The operator's, in place of the next in turn.
    pub(super) chosen_number: RwSignal<Option<u32>>,
    pub(super) chosen_group: RwSignal<Option<String>>,
    pub(super) protocols: Protocols,
    pub(super) intake: Intake,
    pub(super) volume: RwSignal<f64>,
    pub(super) record: RwSignal<Session>,
    /// The record of a preview, which nothing keeps.
    preview_record: RwSignal<Session>,
    pub(super) presenter: Presenter,
    pub(super) recorder: Recorder,
}

impl SessionState {
    pub(crate) fn get() -> Self {
        lasting(Self::new)
    }

    fn new() -> Self {
        let blank = || RwSignal::new(Session::new("", Protocol::standard(), 0));
        let record = blank();
        let recorder = Recorder::new(record);
        let presenter = Presenter::new(Signal::derive(move || recorder.trouble()));
        let state = Self {
            step: RwSignal::new(Step::Setup),
            participant: RwSignal::default(),
            chosen_number: RwSignal::new(None),
            chosen_group: RwSignal::new(None),
            intake: Intake::new(presenter.library),
            protocols: Protocols::load(),
            volume: RwSignal::new(
                preference::load(VOLUME_KEY)
                    .unwrap_or(FIRST_VOLUME)
                    .clamp(0.0, 1.0),
            ),
            record,
            preview_record: blank(),
            presenter,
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
        if let Some(files) = state.protocols.files_in_use() {
            // What cannot be removed now is tried again at the next visit.
            spawn_local(async move { drop(presenter.library.runner.ask(Prune(files)).await) });
        }
        state
    }

    /// Puts a protocol in hand.
    pub(super) fn choose(self, protocol: Protocol) {
        self.intake.forget_remarks();
        self.protocols.choose(protocol);
    }

    /// The next participant's number. Reactive.
    pub(super) fn number(self) -> u32 {
        (self.chosen_number.get()).unwrap_or_else(|| next_number(&self.protocols.current.read()))
    }

    /// Their group. Reactive.
    pub(super) fn group(self) -> String {
        self.group_in(&self.protocols.current.read())
    }

    fn group_in(self, protocol: &Protocol) -> String {
        let chosen = self
            .chosen_group
            .get()
            .filter(|it| protocol.groups.contains(it));
        chosen.unwrap_or_else(|| protocol.group_of(self.number()).into())
    }

    /// Their session under a protocol, with `seed` unless that has its own. Reactive.
    pub(super) fn session_of(self, protocol: Protocol, seed: u32) -> Session {
        let (number, group) = (
            protocol.is_counterbalanced().then(|| self.number()),
            self.group_in(&protocol),
        );
        let seed = protocol.seed.unwrap_or(seed);
        let mut session = Session::new("", protocol, seed);
        (session.number, session.group) = (number, group);
        session
    }

    /// Whether a protocol is sound and has all its files. Reactive.
    pub(super) fn can_run(self, protocol: &Protocol) -> bool {
        protocol.check().is_ok()
            && protocol
                .active()
                .flat_map(Phase::files)
                .all(|it| self.presenter.library.has(it))
    }

    /// Runs a protocol and keeps nothing. Call from a click.
    pub(super) fn rehearse(self, protocol: Protocol) {
        let mut session = self.session_of(protocol, 0);
        session.volume = self.volume.get();
        self.preview_record.set(session);
        self.presenter.run(self.preview_record, None);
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
        let mut session = self.session_of(
            protocol,
            (js_sys::Math::random() * f64::from(u32::MAX)) as u32,
        );
        session.participant = self.participant.read().trim().into();
        self.record.set(session);
        self.recorder.planted.set(None);
        self.presenter.trigger_port.set(None);
        self.advance();
    }

    pub(super) fn advance(self) {
        let next = self.step.get().next(&self.record.read());
        self.step.set(next);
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
        if let Some(number) = self.record.read().number {
            use_number(&self.protocols.current.read(), number);
        }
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
                self.presenter.run(self.record, Some(self.recorder));
            }
        });
    }

    fn end_phases(self) {
        self.presenter.stop();
        self.presenter.trigger_port.set(None);
        let mut session = self.record.write();
        if session.ending == Ending::Unfinished {
            session.ending = Ending::Stopped;
        }
        self.step.set(Step::Phases.next(&session));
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
        self.chosen_number.set(None);
        self.chosen_group.set(None);
        self.presenter.glimpses.set_value(Default::default());
        self.participant.set(String::new());
        self.step.set(Step::Setup);
    }
}
