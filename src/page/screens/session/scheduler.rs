//! Runs a session's steps on time, and waits where the participant sets the pace.
//!
//! A frame is drawn ahead of the screen, so its onset is the time at which the next is asked for.

use std::collections::VecDeque;

use engine::session::protocol::{Act, Flag, MediaKind, Rated, Session, key_name};
use leptos::prelude::document;

use super::{marker::Marker, screen::ParticipantScreen, scribe::Scribe, slot::Slot};
use crate::{
    browser::animation::now_ms,
    page::{
        state::language::tr,
        stimuli::{self, Drawn, Glimpses, Input, Library, Playback, Reply, Speaker, draw_notice},
        widgets::scenery::Pen,
    },
};

/// Time to take hands off the keyboard, and to queue the first sound.
const LEAD_IN_MS: f64 = 3000.0;
/// An answer stays on the screen this long, which also gives the next sound its notice.
const ANSWERED_MS: f64 = 300.0;
/// With no frame for this long, the timer moves the steps on.
const NO_FRAMES_MS: f64 = 200.0;
/// Files are decoded for the steps that may begin this soon, and for no more than so many.
const AHEAD_S: f64 = 10.0;
const AHEAD_STEPS: usize = 18;
/// The screen's period is the median of so many frames.
const FRAMES_KEPT: usize = 15;

/// How far a session has come.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Progress {
    /// Whole seconds along its phases as they were planned; none before the first step.
    pub(super) position_s: Option<f64>,
    /// The trials that have begun, and all of them.
    pub(super) trials: [usize; 2],
    pub(super) is_waiting: bool,
}

pub(super) struct Scheduler {
    queue: VecDeque<Slot>,
    scribe: Scribe,
    marker: Marker,
    glimpses: Glimpses,
    speaker: Option<Speaker>,
    /// The sound of the step before, which a frame's lead must not cut short.
    tail: Option<Playback>,
    /// What the last frame held, and the screen's size then.
    drawn: Drawn,
    drawn_at: Option<[f64; 2]>,
    frames_ms: VecDeque<f64>,
    /// The keys that would answer the last trial, from when.
    answering: Option<(Vec<String>, f64)>,
    /// The planned length of the phases' steps that have ended, and whether a phase is in progress.
    passed_s: f64,
    in_phase: bool,
    trials: [usize; 2],
}

impl Scheduler {
    pub(super) fn new(
        session: &Session,
        scribe: Scribe,
        marker: Marker,
        library: Library,
        glimpses: Glimpses,
    ) -> Self {
        let steps = session.script();
        let shows = stimuli::shows(&steps, library, &glimpses);
        let queue = VecDeque::from_iter(
            steps
                .into_iter()
                .zip(shows)
                .map(|(step, show)| Slot::new(step, show, library)),
        );
        let mut scheduler = Self {
            trials: [0, queue.iter().filter(|slot| slot.is_trial()).count()],
            queue,
            scribe,
            marker,
            glimpses,
            speaker: Speaker::wake().inspect(|speaker| speaker.set_volume(session.volume)),
            tail: None,
            drawn: Drawn::Nothing,
            drawn_at: None,
            frames_ms: [now_ms()].into(),
            answering: None,
            passed_s: 0.0,
            in_phase: false,
        };
        scheduler.lay_out(0, now_ms() + LEAD_IN_MS);
        scheduler
    }

    /// Gives the steps from `first` on their times, as far as one that waits.
    fn lay_out(&mut self, first: usize, mut from_ms: f64) {
        for slot in self.queue.iter_mut().skip(first) {
            slot.start_ms = Some(from_ms);
            slot.end_ms = slot
                .step
                .length_s
                .map(|length_s| from_ms + 1000.0 * length_s);
            match slot.end_ms {
                Some(end_ms) if !slot.step.waits => from_ms = end_ms,
                _ => return,
            }
        }
    }

    pub(super) fn progress(&self) -> Progress {
        let slot = self.queue.front().filter(|slot| slot.begun);
        let within_s = |slot: &Slot| {
            slot.seconds_in(now_ms())
                .min(slot.step.expected_s())
                .max(0.0)
        };
        Progress {
            position_s: slot
                .map(|it| (self.passed_s + f64::from(self.in_phase) * within_s(it)).floor()),
            trials: self.trials,
            is_waiting: slot.is_some_and(|it| it.step.length_s.is_none()),
        }
    }

    pub(super) fn is_over(&self) -> bool {
        self.queue.is_empty()
    }

    pub(super) fn has_lost_triggers(&self) -> bool {
        self.marker.has_failed()
    }

    /// From one frame to the next, between 250 and 30 a second.
    fn period_ms(&self) -> f64 {
        let pairs = self.frames_ms.iter().zip(self.frames_ms.iter().skip(1));
        let mut periods_ms = Vec::from_iter(pairs.map(|(before, after)| after - before));
        periods_ms.sort_by(f64::total_cmp);
        (periods_ms.get(periods_ms.len() / 2))
            .map_or(1000.0 / 60.0, |it| it.clamp(4.0, 1000.0 / 30.0))
    }

    pub(super) fn frame(&mut self, screen: &ParticipantScreen, time_ms: f64) {
        self.note_shown(time_ms);
        self.frames_ms.push_back(time_ms);
        self.frames_ms
            .drain(..self.frames_ms.len().saturating_sub(FRAMES_KEPT));
        // This frame shows one period on, and takes what is due nearer to it than to the next.
        let for_ms = time_ms + 1.5 * self.period_ms();
        self.advance(screen, for_ms);
        if let Some(pen) = screen.pen() {
            self.draw(&pen, for_ms);
        }
        self.note_answer();
        self.tick(screen);
    }

    fn draw(&mut self, pen: &Pen, for_ms: f64) {
        let Some(slot) = self.queue.front_mut() else {
            return;
        };
        let size = Some([pen.width, pen.pixels_per_unit]);
        let is_unchanged =
            std::mem::replace(&mut self.drawn_at, size) == size && slot.shown_ms.is_some();
        let time_s = slot.seconds_in(for_ms).max(0.0);
        if !slot.begun {
            let lines = [
                tr("Sit still and silent.", "Quédate quieto y en silencio."),
                tr(
                    "Escape stops at any time.",
                    "Escape lo detiene en cualquier momento.",
                ),
            ];
            draw_notice(pen, &lines);
        } else if !is_unchanged || !slot.show.is_still() {
            self.drawn = slot.show.draw(pen, time_s);
        }
        let code = match self.drawn {
            Drawn::Nothing | Drawn::Failed => None,
            Drawn::Frame => slot.code(false),
            Drawn::Cue { .. } => slot.code(true),
        };
        // Copies are made well after an onset, where a slow frame does no harm.
        let along = time_s / slot.step.expected_s();
        if is_unchanged && slot.is_seen() && !slot.is_trial() {
            self.glimpses
                .take(pen, (along * Glimpses::MOST as f64).round() as usize);
        } else if is_unchanged
            && slot.is_seen()
            && along > 0.3
            && !std::mem::replace(&mut slot.glimpsed, true)
        {
            self.glimpses.take(pen, Glimpses::MOST);
        }
        self.marker.draw(pen, for_ms, code);
    }

    pub(super) fn tick(&mut self, screen: &ParticipantScreen) {
        if self
            .frames_ms
            .back()
            .is_some_and(|last_ms| now_ms() - last_ms > NO_FRAMES_MS)
        {
            self.advance(screen, now_ms());
        }
        let mut ahead_s = self
            .queue
            .front()
            .map_or(0.0, |slot| -slot.seconds_in(now_ms()));
        for slot in self.queue.iter_mut().take(AHEAD_STEPS) {
            slot.prepare(self.speaker.as_ref());
            ahead_s += slot
                .step
                .length_s
                .filter(|_| !slot.step.waits)
                .unwrap_or(0.0);
            if ahead_s.max(0.0) > AHEAD_S {
                break;
            }
        }
        self.note_heard(now_ms());
        let Some(slot) = self.queue.front().filter(|slot| slot.begun) else {
            return;
        };
        // A video plays in the operator's page, and browsers stop decoding it when that is hidden.
        let is_hidden =
            screen.is_hidden() || (slot.file(MediaKind::Video).is_some() && document().hidden());
        let troubles = [
            (Flag::Hidden, is_hidden),
            (
                Flag::SoundFailed,
                slot.sound.as_ref().is_some_and(Playback::failed),
            ),
            (Flag::TriggerFailed, self.marker.has_failed()),
        ];
        for (flag, _) in troubles.into_iter().filter(|it| it.1) {
            self.scribe.flag(slot.is_trial(), flag);
        }
    }

    pub(super) fn input(&mut self, input: &Input, time_ms: f64) {
        let mut ends_ms = None;
        if let Input::Key(key) = input
            && (self
                .answering
                .take_if(|(keys, from_ms)| time_ms >= *from_ms && keys.contains(&key_name(key))))
            .is_some()
        {
            self.scribe.press(key_name(key), time_ms);
            ends_ms = self
                .queue
                .front()
                .is_some_and(|it| it.is_trial() && it.step.waits)
                .then(now_ms);
        }
        let Some(slot) = self
            .queue
            .front_mut()
            .filter(|slot| slot.begun && !slot.answered)
        else {
            return;
        };
        let time_s = slot.seconds_in(time_ms);
        if let Some(reply) = slot.show.input(input, time_s) {
            if let (Reply::Value(value), Act::RateTrial(scale) | Act::RatePhase(scale)) =
                (reply, &slot.step.act)
            {
                let rated = Rated::new(
                    scale,
                    value,
                    slot.shown_ms.map_or(1000.0 * time_s, |it| time_ms - it),
                );
                self.scribe
                    .rate(matches!(slot.step.act, Act::RateTrial(_)), rated);
            }
            ends_ms = Some(now_ms() + ANSWERED_MS);
        }
        if let Some(end_ms) = ends_ms {
            (slot.end_ms, slot.answered) = (ends_ms, true);
            self.lay_out(1, end_ms);
        }
        self.note_answer();
    }

    /// Ends the steps here and now.
    pub(super) fn stop(self) {
        self.scribe.stop(now_ms());
    }

    /// Begins and ends whichever steps are due by `time_ms`.
    fn advance(&mut self, screen: &ParticipantScreen, time_ms: f64) {
        while let Some(slot) = self.queue.front_mut() {
            let Some(start_ms) = slot.start_ms.filter(|&it| it <= time_ms) else {
                return;
            };
            if !std::mem::replace(&mut slot.begun, true) {
                if let Some(planned) = &slot.step.opens {
                    self.scribe.begin_phase(planned.phase.clone(), start_ms);
                    self.glimpses.begin_phase();
                    self.in_phase = true;
                }
                if let Act::Trial { row, .. } = &slot.step.act {
                    self.scribe
                        .begin_trial(row.clone(), start_ms, slot.step.expected_s());
                    self.trials[0] += 1;
                }
                self.answering.take_if(|_| slot.step.act != Act::Pause);
            }
            let Some(end_ms) = slot.end_ms.filter(|&it| it <= time_ms) else {
                return;
            };
            self.end_step(screen, end_ms);
        }
    }

    fn end_step(&mut self, screen: &ParticipantScreen, end_ms: f64) {
        self.note_heard(end_ms);
        let Some(mut slot) = self.queue.pop_front() else {
            return;
        };
        if slot.shown_ms.is_none() && (slot.is_trial() || slot.step.opens.is_some()) {
            self.scribe.flag(
                slot.is_trial(),
                if screen.is_hidden() {
                    Flag::Hidden
                } else {
                    Flag::Late
                },
            );
        }
        if slot.owes_sound() {
            self.scribe.flag(slot.is_trial(), Flag::SoundFailed);
        }
        if slot.is_trial() && slot.answered {
            self.scribe.end_trial(end_ms);
        } else if slot.is_trial() {
            self.tail = slot.sound.take();
        }
        if slot.step.waits && !slot.answered {
            self.lay_out(0, end_ms);
        }
        self.passed_s += f64::from(self.in_phase) * slot.step.expected_s();
        if slot.step.closes {
            self.scribe.end_phase(end_ms);
            self.in_phase = false;
        }
        self.drawn = Drawn::Nothing;
        if self.queue.is_empty() {
            self.scribe.complete();
        }
    }

    /// The last frame reached the screen at `time_ms`.
    fn note_shown(&mut self, time_ms: f64) {
        let Some(slot) = self.queue.front_mut() else {
            return;
        };
        let cue = match std::mem::replace(&mut self.drawn, Drawn::Nothing) {
            Drawn::Nothing => return,
            Drawn::Failed => return self.scribe.flag(slot.is_trial(), Flag::MediaFailed),
            Drawn::Frame => None,
            Drawn::Cue { label, planned_s } => Some((label, planned_s)),
        };
        let mut sent = self.marker.send();
        if slot.shown_ms.is_none() {
            slot.shown_ms = Some(time_ms);
            if let Act::Trial { keys, .. } = &slot.step.act {
                self.answering = Some((keys.clone(), time_ms));
                self.scribe.show_trial(time_ms, sent.take());
            }
            if slot.step.opens.is_some() {
                self.scribe.show_phase(time_ms, sent.take());
            }
        }
        if let Some((label, planned_s)) = cue.filter(|_| !slot.is_trial()) {
            slot.show.shown(slot.seconds_in(time_ms));
            let due_ms = slot.start_ms.unwrap_or(time_ms) + 1000.0 * planned_s;
            self.scribe.show_item(label, due_ms, time_ms, sent);
        }
    }

    fn note_heard(&mut self, by_ms: f64) {
        if let Some(slot) = self
            .queue
            .front_mut()
            .filter(|slot| slot.begun && !slot.heard)
            && let Some(heard_ms) = slot.sound.as_ref().and_then(|it| it.heard_ms(by_ms))
        {
            slot.heard = true;
            self.scribe.hear(slot.is_trial(), heard_ms);
        }
    }

    fn note_answer(&mut self) {
        if let Some(answer) = self.queue.front_mut().and_then(|slot| slot.show.answer()) {
            self.scribe.answer(answer);
        }
    }
}
