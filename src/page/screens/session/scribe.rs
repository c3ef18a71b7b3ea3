//! Writes into the session's record when each thing really began, and what the participant did.
//! It is given times on the page's clock.

use engine::session::protocol::{
    Answer, Ending, Flag, Item, Onset, Phase, PhaseRun, Rated, Session, TrialRow, TrialRun, Trigger,
};
use leptos::prelude::*;

use super::recorder::Recorder;

pub(super) struct Scribe {
    record: RwSignal<Session>,
    /// None in a rehearsal, which nothing keeps.
    recorder: Option<Recorder>,
    clock: Box<dyn Fn(f64) -> f64>,
}

/// A trigger's code, and when its byte was sent if one was.
pub(super) type Sent = Option<(u8, Option<f64>)>;

impl Scribe {
    pub(super) fn new(record: RwSignal<Session>, recorder: Option<Recorder>) -> Self {
        let clock: Box<dyn Fn(f64) -> f64> = match recorder {
            Some(recorder) => Box::new(recorder.clock()),
            None => Box::new(|time_ms| time_ms / 1000.0),
        };
        Self {
            record,
            recorder,
            clock,
        }
    }

    fn phase(&self, change: impl FnOnce(&mut PhaseRun)) {
        self.record.write().phases.last_mut().map(change);
    }

    /// Nothing watches a trial: it is stored by itself, so that no frame waits for the whole record.
    fn block(&self, change: impl FnOnce(&mut Vec<TrialRun>)) {
        let mut session = self.record.write_untracked();
        if let Some((phase, run)) = session.phases.iter_mut().enumerate().next_back() {
            change(&mut run.trials);
            if let Some((recorder, trial)) = self.recorder.zip(run.trials.last()) {
                recorder.store_trial(phase, run.trials.len() - 1, trial);
            }
        }
    }

    fn trial(&self, change: impl FnOnce(&mut TrialRun)) {
        self.block(|trials| _ = trials.last_mut().map(change));
    }

    fn show(&self, onset: &mut Onset, time_ms: f64, sent: Sent) {
        onset.show((self.clock)(time_ms));
        onset.trigger = sent.map(|(code, sent_ms)| Trigger {
            code,
            sent_s: sent_ms.map(&self.clock),
        });
    }

    pub(super) fn begin_phase(&self, phase: Phase, due_ms: f64) {
        let run = PhaseRun::new(phase, (self.clock)(due_ms));
        self.record.write().phases.push(run);
    }

    pub(super) fn show_phase(&self, time_ms: f64, sent: Sent) {
        self.phase(|run| self.show(&mut run.onset, time_ms, sent));
    }

    pub(super) fn end_phase(&self, time_ms: f64) {
        self.phase(|run| run.end_s = Some((self.clock)(time_ms)));
    }

    pub(super) fn show_item(&self, label: String, due_ms: f64, time_ms: f64, sent: Sent) {
        let mut onset = Onset::planned((self.clock)(due_ms));
        self.show(&mut onset, time_ms, sent);
        self.phase(|run| run.items.push(Item { label, onset }));
    }

    pub(super) fn answer(&self, mut answer: Answer) {
        self.phase(|run| {
            answer.onset_s = run
                .items
                .last()
                .map_or(&run.onset, |item| &item.onset)
                .real_s();
            run.answers.push(answer);
        });
    }

    pub(super) fn begin_trial(&self, row: TrialRow, due_ms: f64, length_s: f64) {
        self.block(|trials| trials.push(TrialRun::new(row, (self.clock)(due_ms), length_s)));
    }

    pub(super) fn show_trial(&self, time_ms: f64, sent: Sent) {
        self.trial(|trial| {
            self.show(&mut trial.onset, time_ms, sent);
            self.recorder
                .inspect(|it| it.stir_simulated_person(&trial.row));
        });
    }

    pub(super) fn end_trial(&self, time_ms: f64) {
        self.trial(|trial| trial.end_s = (self.clock)(time_ms));
    }

    pub(super) fn press(&self, key: String, time_ms: f64) {
        self.trial(|trial| {
            trial.reaction_ms = Some(1000.0 * ((self.clock)(time_ms) - trial.onset_s()));
            trial.key = Some(key);
        });
    }

    pub(super) fn hear(&self, is_trial: bool, time_ms: f64) {
        match is_trial {
            true => self.trial(|trial| trial.onset.hear((self.clock)(time_ms))),
            false => self.phase(|run| run.onset.hear((self.clock)(time_ms))),
        }
    }

    pub(super) fn rate(&self, is_trial: bool, rated: Rated) {
        match is_trial {
            true => self.trial(|trial| trial.ratings.push(rated)),
            false => self.phase(|run| run.ratings.push(rated)),
        }
    }

    /// Flags the phase in progress if there is one, and with `is_trial` its last trial too.
    pub(super) fn flag(&self, is_trial: bool, flag: Flag) {
        let lacks_it = |session: &Session| {
            Some(
                !session
                    .phases
                    .last()?
                    .trials
                    .last()?
                    .onset
                    .flags
                    .contains(&flag),
            )
        };
        if is_trial && self.record.with_untracked(lacks_it) == Some(true) {
            self.trial(|trial| _ = trial.onset.flag(flag));
        }
        self.record.maybe_update(|session| {
            let running = session.phases.last_mut().filter(|run| run.end_s.is_none());
            running.is_some_and(|run| run.onset.flag(flag))
        });
    }

    pub(super) fn complete(&self) {
        let mut session = self.record.write();
        session.ending = Ending::Completed;
        session.ending = session.outcome();
    }

    pub(super) fn stop(&self, time_ms: f64) {
        let mut session = self.record.write();
        session.close_at((self.clock)(time_ms));
        session.ending = Ending::Stopped;
    }
}
