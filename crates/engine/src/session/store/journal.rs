//! Everything about a stored recording but its samples, as lines of JSON.

use devices::ClockRecord;
use formats::{Beats, Channel, Event, Gap, Header};
use serde::{Deserialize, Serialize};

use crate::{
    analysis::Work,
    core::{Edits, Schedule, Settings},
    models::{Model, Slot},
    session::protocol::{AlignError, Session, Training, TrialRun},
};

/// The layout of the journal and of the samples file.
const VERSION: u32 = 1;

/// The journal's first line: what is known before the first sample.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Opening {
    version: u32,
    /// The channels of every block.
    pub channels: Vec<Channel>,
    /// The start, in seconds since 1970 on the local clock.
    pub start_unix_s: Option<f64>,
    /// Whether no person is behind the signals.
    pub simulated: bool,
    /// The baseline that an imported file named.
    pub baseline_s: Option<(f64, f64)>,
    /// The intervals that an imported file listed.
    pub beats: Option<Beats>,
}

impl Opening {
    /// The opening of a recording with this header. Its events and gaps are entries of their own.
    pub fn new(header: &Header) -> Self {
        Self {
            version: VERSION,
            channels: header.channels.clone(),
            start_unix_s: header.start_unix_s,
            simulated: header.simulated,
            baseline_s: header.baseline_s,
            beats: header.beats.clone(),
        }
    }
}

/// Each later line. Times are seconds from the recording's start.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Entry {
    /// Names the recording, or renames it.
    Title(String),
    /// Gives it a person's code, in place of any before; an empty one makes it nobody's.
    Participant(String),
    /// A marker or a note.
    Event(Event),
    /// Samples were lost.
    Gap(Gap),
    /// The ECG's gain from this time on.
    Gain {
        /// When it took effect.
        time_s: f64,
        /// The whole gain from the body to the converter.
        times: f64,
    },
    /// The converter of Sosiego's board.
    Converter {
        /// Bits in each code.
        bits: u8,
        /// Its full scale.
        vref_v: f64,
    },
    /// How the source's clock has gone beside the computer's; it replaces the one before.
    Clock(ClockRecord),
    /// The session so far; it replaces the one before.
    Session(Box<Session>),
    /// The edits to its beats and breaths so far; they replace the ones before.
    Edits(Edits),
    /// Its task and rest blocks; they replace the ones before.
    Blocks(Schedule),
    /// The recording has ended.
    Closed {
        /// The length of its samples.
        duration_s: f64,
        /// It was found open after a crash.
        interrupted: bool,
    },
    /// How it is analysed; they replace the ones before.
    Settings(Box<Settings>),
    /// The user's models for it; they replace the ones before.
    Models(Vec<(Slot, Model)>),
    /// A change to the end of the edits, so that each is written once.
    LaterEdits {
        /// How many of those before stay.
        keep: usize,
        /// Those that follow them.
        then: Edits,
    },
    /// One trial of the session, in place of any that was there, so that a long block is not stored
    /// whole after each.
    Trial {
        /// Its phase's place in the session.
        phase: usize,
        /// Its own place in that phase.
        place: usize,
        /// All that is known of it.
        trial: Box<TrialRun>,
    },
    /// The biofeedback so far; it replaces that before.
    Training(Training),
}

/// Why a journal cannot be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
pub enum JournalError {
    /// Its first line is missing or damaged.
    #[error("the recording's description is damaged; import its archive again if you have one")]
    Damaged,
    /// A later release wrote it.
    #[error("the recording was stored by a newer Sosiego; reload the page to update")]
    Newer,
}

/// What a journal's lines add up to.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Journal {
    /// Its first line.
    pub opening: Opening,
    /// The recording's name.
    pub title: String,
    /// The code that it was given, unless it is a session, which holds its own.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    participant: String,
    /// Markers and notes.
    pub events: Vec<Event>,
    /// Where samples were lost.
    pub gaps: Vec<Gap>,
    /// Each time at which the ECG's gain changed, with the new gain.
    pub gains: Vec<(f64, f64)>,
    /// The bits and the full scale in volts of the board's converter.
    pub converter: Option<(u8, f64)>,
    /// How the source's clock went beside the computer's.
    pub clock: Option<ClockRecord>,
    /// The stimulation session, if it was one.
    pub session: Option<Box<Session>>,
    /// The visit of biofeedback, if it was one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub training: Option<Training>,
    /// The edits to its beats and breaths.
    #[serde(default)]
    pub edits: Edits,
    /// Its task and rest blocks, if they have been marked.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub blocks: Option<Schedule>,
    /// How it is analysed, if the user has chosen.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    settings: Option<Box<Settings>>,
    /// The user's models for it.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    models: Vec<(Slot, Model)>,
    /// The length; absent until the recording is closed.
    pub duration_s: Option<f64>,
    /// Whether a crash ended it.
    pub interrupted: bool,
}

impl Journal {
    /// A journal with only its opening, and that line.
    pub fn begin(opening: Opening) -> (Self, Vec<u8>) {
        let first = line(&opening);
        let journal = Self {
            opening,
            title: String::new(),
            participant: String::new(),
            events: Vec::new(),
            gaps: Vec::new(),
            gains: Vec::new(),
            converter: None,
            clock: None,
            session: None,
            training: None,
            edits: Edits::default(),
            blocks: None,
            settings: None,
            models: Vec::new(),
            duration_s: None,
            interrupted: false,
        };
        (journal, first)
    }

    /// Reads a journal's file. A line that a crash cut short is passed over.
    pub fn read(file: &[u8]) -> Result<Self, JournalError> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let mut lines = file
            .split(|&byte| byte == b'\n')
            .filter(|line| !line.is_empty());
        let first = lines.next().unwrap_or_default();
        if serde_json::from_slice(first).is_ok_and(|Versioned { version }| version > VERSION) {
            return Err(JournalError::Newer);
        }
        let (mut journal, _) =
            Self::begin(serde_json::from_slice(first).or(Err(JournalError::Damaged))?);
        journal
            .header()
            .check_limits()
            .or(Err(JournalError::Damaged))?;
        lines
            .filter_map(|line| serde_json::from_slice(line).ok())
            .for_each(|entry| journal.apply(entry));
        Ok(journal)
    }

    /// Takes in an entry, and gives the bytes to append to the file.
    #[must_use]
    pub fn add(&mut self, entry: Entry) -> Vec<u8> {
        let bytes = line(&entry);
        self.apply(entry);
        bytes
    }

    /// The code of the person whose recording it is.
    pub fn participant(&self) -> Option<&str> {
        let session = self.session.as_ref();
        Some(
            session
                .map_or(&self.participant, |session| &session.participant)
                .trim(),
        )
        .filter(|code| !code.is_empty())
    }

    /// What the user has done to the recording.
    pub fn work(&self) -> Work {
        let mut work = Work::from(self.settings.as_deref().cloned().unwrap_or_default());
        work.settings.edits = self.edits.clone();
        (work.blocks, work.models) = (self.blocks.clone(), self.models.clone());
        work
    }

    /// The entries that put `work` in force: one for each part of it that is new.
    pub fn changes(&self, work: &Work) -> Vec<Entry> {
        let (old, mut new) = (self.work(), work.clone());
        let edits = std::mem::take(&mut new.settings.edits);
        let old_settings = Settings {
            edits: Edits::default(),
            ..old.settings
        };
        let (keep, then) = self.edits.fork(&edits);
        let changes = [
            (edits != self.edits).then_some(Entry::LaterEdits { keep, then }),
            (new.settings != old_settings).then(|| Entry::Settings(Box::new(new.settings))),
            (new.blocks != old.blocks).then(|| Entry::Blocks(new.blocks.unwrap_or_default())),
            (new.models != old.models).then_some(Entry::Models(new.models)),
        ];
        changes.into_iter().flatten().collect()
    }

    /// The journal of another recorder's file, with this one's session and markers moved onto its clock.
    pub fn aligned(&self, header: &Header) -> Result<Self, AlignError> {
        let session = self.session.as_ref().ok_or(AlignError::NoTriggers)?;
        let (session, map) = session.aligned(header)?;
        let moved = |event: &Event| Event {
            onset_s: map.at(event.onset_s),
            ..event.clone()
        };
        Ok(Self {
            title: self.title.clone(),
            events: header
                .events
                .iter()
                .cloned()
                .chain(self.events.iter().map(moved))
                .collect(),
            gaps: header.gaps.clone(),
            session: Some(session.into()),
            duration_s: Some(header.duration_s),
            ..Self::begin(Opening::new(header)).0
        })
    }

    /// `journal` with `work` in force. A plain file gets one only if some work has been done on it.
    pub(crate) fn with_work(journal: Option<&Self>, header: &Header, work: &Work) -> Option<Self> {
        let mut own = journal.cloned().unwrap_or_else(|| Self {
            events: header.events.clone(),
            gaps: header.gaps.clone(),
            ..Self::begin(Opening::new(header)).0
        });
        let changes = own.changes(work);
        let is_needed = journal.is_some() || !changes.is_empty();
        changes.into_iter().for_each(|entry| own.apply(entry));
        is_needed.then_some(own)
    }

    fn apply(&mut self, entry: Entry) {
        match entry {
            Entry::Title(title) => self.title = title,
            Entry::Participant(code) => match &mut self.session {
                Some(session) => session.participant = code,
                None => self.participant = code,
            },
            Entry::Event(event) => self.events.push(event),
            Entry::Gap(gap) => self.gaps.push(gap),
            Entry::Gain { time_s, times } => self.gains.push((time_s, times)),
            Entry::Converter { bits, vref_v } => self.converter = Some((bits, vref_v)),
            Entry::Clock(clock) => self.clock = Some(clock),
            Entry::Session(session) => self.session = Some(session),
            Entry::Trial {
                phase,
                place,
                trial,
            } => {
                if let Some(run) = self
                    .session
                    .as_mut()
                    .and_then(|it| it.phases.get_mut(phase))
                {
                    match run.trials.get_mut(place) {
                        Some(known) => *known = *trial,
                        None => run.trials.push(*trial),
                    }
                }
            }
            Entry::Training(training) => self.training = Some(training),
            Entry::Edits(edits) => self.edits = edits,
            Entry::LaterEdits { keep, then } => self.edits.replace_after(keep, then),
            Entry::Blocks(schedule) => self.blocks = Some(schedule),
            Entry::Settings(settings) => self.settings = Some(settings),
            Entry::Models(models) => self.models = models,
            Entry::Closed {
                duration_s,
                interrupted,
            } => {
                (self.duration_s, self.interrupted) = (Some(duration_s), interrupted);
                self.session
                    .iter_mut()
                    .for_each(|session| session.close_at(duration_s));
            }
        }
    }

    /// The header of the recording, with a session's phases among its events.
    pub fn header(&self) -> Header {
        let Opening {
            channels,
            start_unix_s,
            simulated,
            baseline_s,
            beats,
            ..
        } = self.opening.clone();
        let mut header = Header::new(channels, self.duration_s.unwrap_or_default());
        (header.start_unix_s, header.simulated, header.beats) = (start_unix_s, simulated, beats);
        let own = self
            .session
            .as_ref()
            .and_then(|session| session.baseline_s());
        header.baseline_s = own.map(|span| (span.start, span.end)).or(baseline_s);
        header.gaps.clone_from(&self.gaps);
        header.events = self.all_events();
        header
    }

    /// The markers and a session's phases and stimuli, in order.
    pub(crate) fn all_events(&self) -> Vec<Event> {
        let mut events =
            Vec::from_iter(self.session.iter().flat_map(|session| session.all_events()));
        events.extend(self.events.iter().cloned());
        events.extend(self.training.iter().flat_map(Training::events));
        events.sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
        events
    }
}

/// The line break comes first, so that a line is whole even after one that was cut short.
fn line(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = vec![b'\n'];
    serde_json::to_writer(&mut bytes, value).expect("entries have only string keys");
    bytes
}
