//! Finds the speed and the protocol of whatever is on a port. It listens first, and asks only a
//! device that stays silent or that it has already recognised.

mod listen;
mod question;
mod received;

use std::collections::VecDeque;

use serde::{Deserialize, Serialize};
use wire::others::{Framing, Layout};

use super::{Protocol, Source, other::Script};
use listen::Heard;
use question::{Answer, Question};
pub use received::Received;

/// The commonest first.
const BAUDS: [u32; 12] = [
    115_200, 9600, 57_600, 230_400, 38_400, 19_200, 250_000, 460_800, 500_000, 921_600, 1_000_000,
    2_000_000,
];
/// Opening a port resets an Arduino, which then takes up to this long to speak or to listen.
const LISTEN_MS: f64 = 2600.0;
/// A device that has sent something this recently is streaming, and was not just starting up.
const STREAMING_MS: f64 = 700.0;
/// So many bytes would have been recognised if they could be.
const ENOUGH_BYTES: usize = 3000;

/// What the port's owner is to do next.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Step {
    /// Go on reading.
    Wait,
    /// Write these bytes.
    Send(Vec<u8>),
    /// Close the port, open it at [`Probe::baud`] and call [`Probe::opened`].
    Reopen,
    /// The search is over. The port is at the source's speed.
    Found(Source),
    /// The search is over.
    NotFound(NotFound),
}

/// Why no source was found.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum NotFound {
    /// Nothing streams, and nothing answers.
    #[error("the device sends nothing and answers nothing; check its power, cable and firmware")]
    Silent,
    /// Bytes come, but in no known protocol.
    #[error("the device's bytes fit no known protocol at any usual speed; describe its frame")]
    Unknown,
}

#[derive(Debug)]
enum Task {
    Listen,
    Ask(Question, Script),
}

/// One search on one port.
#[derive(Debug)]
pub struct Probe {
    baud: u32,
    task: Task,
    began_ms: f64,
    heard: Vec<u8>,
    /// The length of the first read, which may hold bytes from before the speed was set.
    stale: usize,
    last_heard_ms: Option<f64>,
    /// Whether anything has streamed, at any speed.
    chatter: bool,
    other_bauds: VecDeque<u32>,
    questions: VecDeque<(u32, Question)>,
    layout: Option<Layout>,
    received: Option<Received>,
    outcome: Option<Step>,
}

impl Probe {
    /// A search that begins with what was on this port before, or with a frame that the user has
    /// described.
    pub fn new(expected: Option<&Source>) -> Self {
        let baud = expected.map_or(BAUDS[0], |source| source.baud);
        let framing = expected.and_then(|source| match &source.protocol {
            Protocol::Serial(framing) => Some(framing),
            _ => None,
        });
        let first = framing.and_then(Question::for_framing).map(|q| (baud, q));
        Self {
            baud,
            task: Task::Listen,
            began_ms: 0.0,
            heard: Vec::new(),
            stale: 0,
            last_heard_ms: None,
            chatter: false,
            other_bauds: BAUDS.into_iter().filter(|&other| other != baud).collect(),
            questions: first.into_iter().chain(Question::IN_SAFE_ORDER).collect(),
            layout: match framing {
                Some(Framing::Binary(layout)) => Some(layout.clone()),
                _ => None,
            },
            received: None,
            outcome: None,
        }
    }

    /// The speed at which the port should be open.
    pub fn baud(&self) -> u32 {
        self.baud
    }

    /// What has come and fitted nothing: the first text at any speed, or else the first bytes.
    pub fn received(&self) -> Option<&Received> {
        self.received.as_ref()
    }

    /// The port has been opened at [`Self::baud`].
    pub fn opened(&mut self, now_ms: f64) {
        self.begin(Task::Listen, now_ms);
    }

    /// The port would not open at [`Self::baud`]. Not every adapter has every speed.
    pub fn refused(&mut self) -> Step {
        match self.chatter {
            true => self.next_baud(),
            false => Step::Wait,
        }
    }

    /// Takes bytes. Report a framing error, which a wrong speed causes, as no bytes.
    pub fn receive(&mut self, bytes: &[u8], now_ms: f64) {
        let first = self.heard.is_empty();
        let room = (self.stale + ENOUGH_BYTES).saturating_sub(self.heard.len());
        self.heard.extend(bytes.iter().take(room));
        if first {
            self.stale = self.heard.len();
        }
        self.last_heard_ms = Some(now_ms);
    }

    /// Call it about ten times a second.
    pub fn poll(&mut self, now_ms: f64) -> Step {
        if let Some(outcome) = &self.outcome {
            return outcome.clone();
        }
        let step = match self.task {
            Task::Listen => self.listen(now_ms),
            Task::Ask(..) => self.ask(now_ms),
        };
        if matches!(step, Step::Found(_) | Step::NotFound(_)) {
            self.outcome = Some(step.clone());
        }
        step
    }

    fn begin(&mut self, task: Task, now_ms: f64) -> Step {
        (self.task, self.began_ms, self.last_heard_ms) = (task, now_ms, None);
        self.heard.clear();
        self.stale = 0;
        Step::Wait
    }

    fn begin_asking(&mut self, question: Question, now_ms: f64) -> Step {
        let script = question.script();
        self.begin(Task::Ask(question, script), now_ms)
    }

    fn listen(&mut self, now_ms: f64) -> Step {
        let recognise = |bytes| listen::recognise(bytes, self.layout.as_ref(), self.baud);
        let fresh = &self.heard[self.stale..];
        let enough = fresh.len() >= ENOUGH_BYTES;
        // The first read proves nothing, but may hold the line that names the columns.
        match recognise(fresh).map(|heard| recognise(&self.heard).unwrap_or(heard)) {
            Some(Heard::Source(source)) => return Step::Found(source),
            Some(Heard::Stream(question)) => {
                self.questions.clear();
                self.chatter = true;
                return self.begin_asking(question, now_ms);
            }
            None => {}
        }
        if now_ms - self.began_ms < LISTEN_MS && !enough {
            return Step::Wait;
        }
        let is_better =
            |new: &Received| (self.received.as_ref()).is_none_or(|old| new.is_text && !old.is_text);
        if let Some(new) = Received::of(fresh, self.baud).filter(is_better) {
            self.received = Some(new);
        }
        let recent = |at_ms: f64| now_ms - at_ms < STREAMING_MS;
        self.chatter |= self.last_heard_ms.is_some_and(recent);
        if !self.chatter {
            return self.next_question(now_ms);
        }
        self.next_baud()
    }

    fn next_baud(&mut self) -> Step {
        match self.other_bauds.pop_front() {
            Some(baud) => self.reopen(baud),
            None => Step::NotFound(NotFound::Unknown),
        }
    }

    fn ask(&mut self, now_ms: f64) -> Step {
        let Task::Ask(question, script) = &mut self.task else {
            return Step::Wait;
        };
        if let Some(command) = script.next(now_ms) {
            self.heard.clear();
            self.stale = 0;
            return Step::Send(command);
        }
        if !script.is_done() {
            return Step::Wait;
        }
        let waited_ms = now_ms - script.last_ms.unwrap_or(now_ms);
        match question.answer(&self.heard, self.baud) {
            Some(Answer::Source(source)) => Step::Found(source),
            Some(Answer::Further(question)) => self.begin_asking(question, now_ms),
            None if waited_ms < question.patience_ms() => Step::Wait,
            None => self.next_question(now_ms),
        }
    }

    fn next_question(&mut self, now_ms: f64) -> Step {
        if let Some(&(baud, _)) = self
            .questions
            .front()
            .filter(|(baud, _)| *baud != self.baud)
        {
            return self.reopen(baud);
        }
        match self.questions.pop_front() {
            Some((_, question)) => self.begin_asking(question, now_ms),
            None if self.chatter => Step::NotFound(NotFound::Unknown),
            None => Step::NotFound(NotFound::Silent),
        }
    }

    fn reopen(&mut self, baud: u32) -> Step {
        self.baud = baud;
        Step::Reopen
    }
}
