//! Records a live source from some moment on, moving its times to the recording's own clock.

use devices::{Link, Output};
use engine::{
    analysis::Work,
    core::{BaselineChoice, Span},
    session::store::Entry,
};
use formats::{Block, Channel, Event, Gap, Header};
use js_sys::Date;

use crate::{
    library::{Opened, Recorder},
    messages::{
        Failure,
        live::{Kept, RecordingState},
    },
    now_ms,
};

/// The most that a crash can take.
const FLUSH_MS: f64 = 500.0;
/// How often the growing record of the two clocks is stored again.
const CLOCK_MS: f64 = 10.0 * 60.0 * 1000.0;

/// A gap is stored in blocks of this many samples.
const GAP_BLOCK: usize = 1 << 14;

pub(super) struct Recording {
    recorder: Recorder,
    state: RecordingState,
    /// Samples taken of the first channel.
    samples: u64,
    last_beat_s: f64,
    flushed_ms: f64,
    clock_ms: f64,
}

impl Recording {
    /// The header of a recording that starts now.
    pub(super) fn header(channels: Vec<Channel>, simulated: bool) -> Header {
        let (mut header, now) = (Header::new(channels, 0.0), Date::new_0());
        header.start_unix_s = Some(now.get_time() / 1000.0 - 60.0 * now.get_timezone_offset());
        header.simulated = simulated;
        header
    }

    /// `start_s` is where the next block lies on the source's clock.
    pub(super) fn new(recorder: Recorder, start_s: f64) -> Self {
        let state = RecordingState {
            id: recorder.id().to_owned(),
            start_s,
            unsaved: None,
        };
        let mut recording = Self {
            recorder,
            state,
            samples: 0,
            last_beat_s: 0.0,
            flushed_ms: 0.0,
            clock_ms: now_ms(),
        };
        recording.flush();
        recording
    }

    /// Goes on after a gap that starts where the stored samples end, and ends at `now_s` on the
    /// source's clock. The channels share one rate, as those of a port do.
    pub(super) fn after_gap(recorder: Recorder, gap: Gap, now_s: f64) -> Self {
        let channels = &recorder.journal().opening.channels;
        let (width, rate_hz) = (channels.len(), channels[0].rate_hz);
        let count = |time_s: f64| (time_s * rate_hz).round() as usize;
        let mut recording = Self::new(recorder, now_s - gap.onset_s - gap.duration_s);
        recording.samples = count(gap.onset_s) as u64;
        for lost in vec![f64::NAN; count(gap.duration_s)].chunks(GAP_BLOCK) {
            recording.push(&Block {
                samples: vec![lost.to_vec(); width],
                beats_s: Vec::new(),
            });
        }
        recording.note(Entry::Gap(gap));
        recording
    }

    pub(super) fn attach(&mut self, files: Opened) {
        self.recorder.attach(files);
        self.flush();
    }

    /// The settings and models that are stored with it.
    pub(super) fn work(&self) -> Work {
        self.recorder.journal().work()
    }

    pub(super) fn change_work(&mut self, change: impl FnOnce(&mut Work)) {
        let mut work = self.work();
        change(&mut work);
        for entry in self.recorder.journal().changes(&work) {
            self.note(entry);
        }
    }

    /// Makes a span of the source its baseline, unless it began later or is a session, which has its own.
    pub(super) fn set_baseline(&mut self, span: Span) {
        let start_s = self.state.start_s;
        if span.start_s >= start_s && self.recorder.journal().session.is_none() {
            let own = Span::new(span.start_s - start_s, span.end_s - start_s);
            self.change_work(|work| work.settings.baseline = BaselineChoice::Span(own));
        }
    }

    pub(super) fn state(&self) -> RecordingState {
        self.state.clone()
    }

    fn duration_s(&self) -> f64 {
        let first = self.recorder.journal().opening.channels.first();
        first.map_or(self.last_beat_s, |channel| {
            self.samples as f64 / channel.rate_hz
        })
    }

    pub(super) fn push(&mut self, block: &Block) {
        let beats_s: Vec<f64> = block
            .beats_s
            .iter()
            .map(|beat_s| beat_s - self.state.start_s)
            .collect();
        self.last_beat_s = beats_s.last().copied().unwrap_or(self.last_beat_s);
        self.samples += block.samples.first().map_or(0, Vec::len) as u64;
        self.recorder.push(&Block {
            samples: block.samples.clone(),
            beats_s,
        });
    }

    /// Stores an entry whose times are the recording's own.
    pub(super) fn note(&mut self, entry: Entry) {
        self.recorder.note(entry);
    }

    /// Stores a gap or an event of the link's.
    pub(super) fn note_output(&mut self, output: Output) {
        let own = |time_s: f64| (time_s - self.state.start_s).max(0.0);
        let entry = match output {
            Output::Gap(gap) => Entry::Gap(Gap {
                onset_s: own(gap.start_s),
                duration_s: gap.duration_s,
                estimated: gap.estimated,
            }),
            Output::Event(event) => Entry::Event(Event {
                onset_s: own(event.onset_s),
                ..event
            }),
            _ => return,
        };
        self.note(entry);
    }

    /// Stores what has changed about the board, and flushes when that is due.
    pub(super) fn keep_up(&mut self, link: Option<&Link>) {
        if let Some(board) = link.and_then(|it| it.status().board) {
            if self.recorder.journal().converter.is_none() {
                self.note(Entry::Converter {
                    bits: board.bits,
                    vref_v: board.vref_v,
                });
            }
            if self
                .recorder
                .journal()
                .gains
                .last()
                .is_none_or(|&(_, times)| times != board.gain.times)
            {
                self.note(Entry::Gain {
                    time_s: self.duration_s(),
                    times: board.gain.times,
                });
            }
        }
        if let Some(link) = link.filter(|_| now_ms() - self.clock_ms >= CLOCK_MS) {
            self.note_clock(link);
        }
        if now_ms() - self.flushed_ms >= FLUSH_MS {
            self.flush();
        }
    }

    fn note_clock(&mut self, link: &Link) {
        let mut clock = link.clock_record().clone();
        clock
            .pairs
            .retain(|pair| pair.sample_s >= self.state.start_s);
        clock
            .pairs
            .iter_mut()
            .for_each(|pair| pair.sample_s -= self.state.start_s);
        // A recording that was resumed has pairs from before this link.
        let stored = self
            .recorder
            .journal()
            .clock
            .iter()
            .flat_map(|stored| &stored.pairs);
        let earlier = Vec::from_iter(
            stored
                .filter(|pair| pair.sample_s < -self.state.start_s)
                .copied(),
        );
        clock.pairs.splice(0..0, earlier);
        self.note(Entry::Clock(clock));
        self.clock_ms = now_ms();
    }

    fn flush(&mut self) {
        (self.state.unsaved, self.flushed_ms) = (self.recorder.flush().err(), now_ms());
    }

    pub(super) fn close(mut self, link: Option<&Link>) -> Result<Kept, Failure> {
        link.into_iter().for_each(|link| self.note_clock(link));
        let duration_s = self.duration_s();
        self.recorder.close(duration_s)
    }
}
