//! Ties a session to the live source: its recording, its clock and its baseline.

use std::cell::Cell;

use devices::LinkState;
use engine::{
    core::{SHORTEST_WINDOW_S, Span},
    session::{
        protocol::{Ending, Flag, Session, State, Stimulus, TrialRow, TrialRun},
        store::Entry,
    },
};
use gloo_timers::callback::Timeout;
use leptos::{prelude::*, task::spawn_local};
use physio::simulator;

use crate::{
    browser::animation::now_ms,
    messages::{
        Origin,
        library::Amend,
        live::{Command, Kept, is_bare},
    },
    page::state::{
        language::tr,
        live::{Live, use_live},
        notices,
        runner::Runner,
    },
};

/// The record is stored whole each time. While trials come fast it waits this long for more,
/// and longer for each trial that it already holds, so that a long task cannot fill the storage.
const GATHER_MS: u32 = 300;
const GATHER_PER_ITEM_MS: u32 = 10;

#[derive(Clone, Copy)]
pub(super) struct Recorder {
    live: Live,
    record: RwSignal<Session>,
    /// How many recordings had been finished when the session started; none outside a session.
    kept_before: RwSignal<Option<usize>>,
    /// Whether the session's recording runs and has a clock.
    pub(super) is_recording: Memo<bool>,
    /// The session's recording, once it has ended.
    pub(super) kept: Memo<Option<Kept>>,
    /// Its identifier, once it has begun.
    id: StoredValue<Option<String>>,
    gathering: StoredValue<bool>,
    /// Whether the record has been stored for the last time.
    finished: StoredValue<bool>,
    amender: Runner,
    /// The condition that the simulated person answers more than the others.
    pub(super) planted: RwSignal<Option<String>>,
}

impl Recorder {
    pub(super) fn new(record: RwSignal<Session>) -> Self {
        let (live, kept_before) = (use_live(), RwSignal::new(None));
        let kept = Memo::new(move |_| {
            let (before, all): (usize, _) = (kept_before.get()?, live.kept.read());
            let participant = Some(record.read_untracked().participant.clone());
            all.get(before)
                .filter(|kept| kept.summary.participant == participant)
                .cloned()
        });
        // Its start tells the session's recording from one that is begun after it has broken off.
        let own_start_s = StoredValue::new(None);
        let is_recording = Memo::new(move |_| {
            let (started, state) = (kept_before.read().is_some(), live.state.read());
            let start_s = state.recording.as_ref().map(|recording| recording.start_s);
            let first_s = own_start_s.get_value().or(state.clock.and(start_s));
            own_start_s.set_value(first_s.filter(|_| started));
            started && start_s.is_some() && start_s == first_s && kept.read().is_none()
        });
        let (id, gathering) = (StoredValue::new(None), StoredValue::new(false));
        let recorder = Self {
            live,
            record,
            kept_before,
            is_recording,
            kept,
            id,
            gathering,
            finished: StoredValue::new(false),
            amender: Runner::new(),
            planted: RwSignal::new(None),
        };
        Effect::watch(
            move || (record.track(), is_recording.get(), kept.with(|_| ())),
            move |_, _, _| recorder.store_soon(),
            false,
        );
        Effect::new(move || {
            if is_recording.get() {
                let state = live.state.read_untracked();
                id.set_value(state.recording.as_ref().map(|it| it.id.clone()));
            }
        });
        recorder.flag_estimated_times();
        recorder.follow_baseline();
        recorder.lead_simulated_person();
        recorder
    }

    /// Why a session cannot start now. Reactive.
    pub(super) fn hindrance(self) -> Option<&'static str> {
        let state = self.live.state.read();
        if state.monitor.is_none() || state.replay.is_some() {
            Some(tr(
                "Connect a board, start the simulator or choose no source first.",
                "Antes, conecta una placa, inicia el simulador o elige ninguna fuente.",
            ))
        } else if state.recording.is_some() {
            Some(tr(
                "Stop the recording in progress first, on the monitor.",
                "Detén antes la grabación en curso, en el monitor.",
            ))
        } else {
            None
        }
    }

    /// What is going wrong with the session's recording.
    pub(super) fn trouble(self) -> Option<&'static str> {
        let state = self.live.state.read();
        let silent = state
            .link
            .as_ref()
            .is_some_and(|link| link.state != LinkState::Streaming);
        if !self.is_recording.get() {
            None
        } else if state.recording.as_ref()?.unsaved.is_some() {
            Some(tr(
                "Storage failed: recording in memory only",
                "Fallo de almacenamiento: se graba solo en memoria",
            ))
        } else {
            silent.then(|| tr("No signal from the board", "No llega señal de la placa"))
        }
    }

    pub(super) fn start(self) {
        self.kept_before
            .set(Some(self.live.kept.read_untracked().len()));
        self.id.set_value(None);
        self.finished.set_value(false);
        self.live.record(self.record.with_untracked(|session| {
            format!("{} · {}", session.participant, session.protocol.name)
        }));
    }

    /// Takes as the session's a recording that a reload has ended.
    pub(super) fn adopt(self, id: String, kept: Kept) {
        self.id.set_value(Some(id));
        self.finished.set_value(false);
        self.kept_before
            .set(Some(self.live.kept.read_untracked().len()));
        self.live.kept.write().push(kept);
    }

    pub(super) fn id(self) -> Option<String> {
        self.id.get_value()
    }

    pub(super) fn finish(self) {
        self.store();
        self.finished.set_value(true);
        if self.is_recording.get_untracked() {
            self.live.send(Command::StopRecording);
        }
        if self
            .live
            .state
            .with_untracked(|state| is_bare(&state.channels))
        {
            self.live.close();
        }
    }

    /// Where its recording is, once that has ended or a crash has cut it off. Reactive.
    pub(super) fn origin(self) -> Option<Origin> {
        let cut_off = || self.id.get_value().filter(|_| !self.is_recording.get());
        (self.kept.get().map(|kept| kept.origin)).or_else(|| cut_off().map(Origin::Stored))
    }

    /// Lets go of the finished session.
    pub(super) fn release(self) {
        self.kept_before.set(None);
    }

    /// From the page's clock to the recording's. While the board is away, the last match of the
    /// two clocks stands.
    pub(super) fn clock(self) -> impl Fn(f64) -> f64 {
        let offset =
            move |page_ms: f64| Some(self.live.recording_time_s(page_ms)? - page_ms / 1000.0);
        let last_offset_s = Cell::new(offset(now_ms()).unwrap_or_default());
        move |page_ms| {
            last_offset_s.set(offset(page_ms).unwrap_or(last_offset_s.get()));
            last_offset_s.get() + page_ms / 1000.0
        }
    }

    /// Where the recording starts on the source's clock.
    fn start_s(self) -> Option<f64> {
        self.live
            .state
            .with_untracked(|state| Some(state.recording.as_ref()?.start_s))
            .filter(|_| self.is_recording.get_untracked())
    }

    fn store_soon(self) {
        let items = self.record.with_untracked(|session| {
            let running = session
                .phases
                .last()
                .filter(|run| run.end_s.is_none() && !run.items.is_empty());
            running.map(|_| {
                session
                    .phases
                    .iter()
                    .map(|run| run.items.len() as u32)
                    .sum::<u32>()
            })
        });
        match items {
            None => self.store(),
            Some(items) if !self.gathering.get_value() => {
                self.gathering.set_value(true);
                let later = move || {
                    self.gathering.set_value(false);
                    self.store();
                };
                Timeout::new(GATHER_MS + GATHER_PER_ITEM_MS * items, later).forget();
            }
            Some(_) => {}
        }
    }

    pub(super) fn store_trial(self, phase: usize, place: usize, trial: &TrialRun) {
        if self.is_recording.get_untracked() {
            let trial = Box::new(trial.clone());
            self.live.send(Command::Note(Entry::Trial {
                phase,
                place,
                trial,
            }));
        }
    }

    /// The simulator's person answers every stimulus a little. Any other source takes no notice.
    pub(super) fn stir_simulated_person(self, row: &TrialRow) {
        const USUAL: f64 = 0.3;
        let is_planted = self.planted.read_untracked().as_ref() == Some(&row.condition);
        self.live
            .send(Command::React(if is_planted { 1.3 } else { USUAL }));
    }

    fn store(self) {
        let entry = Entry::Session(Box::new(self.record.get_untracked()));
        match self.kept.get_untracked().map(|kept| kept.origin) {
            _ if self.is_recording.get_untracked() => self.live.send(Command::Note(entry)),
            // The recording was stopped from elsewhere, and the survey still belongs with it.
            Some(Origin::Stored(id)) if !self.finished.get_value() => spawn_local(async move {
                self.amender
                    .ask(Amend { id, entry })
                    .await
                    .unwrap_or_else(notices::failed);
            }),
            _ => {}
        }
    }

    /// Flags each phase during which the source's clock is not borne out.
    fn flag_estimated_times(self) {
        let is_sure = Memo::new(move |_| self.live.clock_is_sure());
        let is_due = Memo::new(move |_| {
            let session = self.record.read();
            let running = session.phases.last().filter(|run| run.end_s.is_none());
            let is_unflagged =
                running.is_some_and(|run| !run.onset.flags.contains(&Flag::Estimated));
            is_unflagged && self.is_recording.get() && !is_sure.get()
        });
        Effect::new(move || {
            if is_due.get()
                && let Some(run) = self.record.write().phases.last_mut()
            {
                run.onset.flag(Flag::Estimated);
            }
        });
    }

    /// The first baseline phase calibrates the gauge, from its onset to its planned end or to
    /// where it was stopped.
    fn follow_baseline(self) {
        let span = Memo::new(move |_| {
            let session = self.record.read();
            let run = session
                .phases
                .iter()
                .find(|run| run.phase.state == State::Baseline);
            let run = run.filter(|run| run.phase.duration_s >= SHORTEST_WINDOW_S)?;
            let span = run.span_s();
            Some((
                span.start,
                if run.onset.flags.contains(&Flag::Stopped) {
                    span.end - span.start
                } else {
                    run.phase.duration_s
                },
            ))
        });
        let calibrate = move |span: &Option<(f64, f64)>| {
            if let Some(((onset_s, length_s), start_s)) = span.zip(self.start_s()) {
                // Rounded, so that a phase of exactly the shortest length is not refused.
                let from_s = ((start_s + onset_s) * 256.0).round() / 256.0;
                let span =
                    (length_s >= SHORTEST_WINDOW_S).then(|| Span::new(from_s, from_s + length_s));
                self.live.send(Command::Baseline(span));
            }
        };
        Effect::watch(move || span.get(), move |span, _, _| calibrate(span), false);
    }

    /// The simulator's person feels what each phase intends.
    fn lead_simulated_person(self) {
        let part = Memo::new(move |_| {
            let session = self.record.read();
            let phase = &session
                .phases
                .last()
                .filter(|_| session.ending == Ending::Unfinished)?
                .phase;
            let mood = match phase.state {
                State::Stress | State::Fear => simulator::State::Stress,
                State::Calm => simulator::State::Calm,
                _ => simulator::State::Rest,
            };
            Some((
                mood,
                if let Stimulus::Breathing { pace_bpm } = phase.stimulus {
                    Some(pace_bpm)
                } else {
                    None
                },
            ))
        });
        let lead = move |part: Option<(simulator::State, Option<f64>)>| {
            self.live
                .feel(part.map_or(simulator::State::Rest, |(mood, _)| mood));
            self.live.paces.write().session = part.map(|(_, pace_bpm)| pace_bpm);
        };
        Effect::watch(move || part.get(), move |part, _, _| lead(*part), false);
    }
}
