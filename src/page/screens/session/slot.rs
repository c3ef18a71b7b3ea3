//! One step on its way to the participant: its picture, its sound, and its time once that is known.

use engine::session::protocol::{Act, MediaFile, MediaKind, Protocol, Step, Stimulus, Triggers};

use crate::page::stimuli::{Library, Loading, Playback, Show, Speaker};

pub(super) struct Slot {
    pub(super) step: Step,
    pub(super) show: Box<dyn Show>,
    /// The lab's sound for it.
    track: Option<Loading>,
    pub(super) sound: Option<Playback>,
    /// Unknown while a step before it waits for the participant.
    pub(super) start_ms: Option<f64>,
    /// Unknown also while it waits itself, without a limit.
    pub(super) end_ms: Option<f64>,
    pub(super) shown_ms: Option<f64>,
    pub(super) begun: bool,
    pub(super) heard: bool,
    pub(super) glimpsed: bool,
    /// Whether the participant has ended it.
    pub(super) answered: bool,
}

impl Slot {
    pub(super) fn new(step: Step, show: Box<dyn Show>, library: Library) -> Self {
        let mut slot = Self {
            step,
            show,
            track: None,
            sound: None,
            start_ms: None,
            end_ms: None,
            shown_ms: None,
            begun: false,
            heard: false,
            glimpsed: false,
            answered: false,
        };
        slot.track = slot
            .file(MediaKind::Audio)
            .map(|file| library.loading(file));
        slot
    }

    pub(super) fn file(&self, kind: MediaKind) -> Option<&MediaFile> {
        let files = match &self.step.act {
            Act::Stimulus(planned) => planned.phase.stimulus.files(),
            Act::Trial { row, .. } => row.file.as_slice(),
            _ => &[],
        };
        files.iter().find(|file| file.kind == kind)
    }

    pub(super) fn is_trial(&self) -> bool {
        matches!(self.step.act, Act::Trial { .. })
    }

    /// Whether a copy of the screen would remind anyone of it.
    pub(super) fn is_seen(&self) -> bool {
        let is_heard_only = self.track.is_some()
            && self
                .file(MediaKind::Picture)
                .or(self.file(MediaKind::Video))
                .is_none();
        match &self.step.act {
            Act::Stimulus(planned) => planned.phase.stimulus != Stimulus::Blank && !is_heard_only,
            Act::Trial { row, .. } => !row.practice && (!is_heard_only || !row.word.is_empty()),
            _ => false,
        }
    }

    pub(super) fn seconds_in(&self, time_ms: f64) -> f64 {
        (time_ms - self.start_ms.unwrap_or(time_ms)) / 1000.0
    }

    /// The trigger of a frame that it has just drawn. Where two things begin at once, there is one.
    pub(super) fn code(&self, is_cue: bool) -> Option<u8> {
        match (
            &self.step.act,
            self.step.opens.as_ref().filter(|_| self.shown_ms.is_none()),
        ) {
            (&Act::Trial { code, .. }, _) => is_cue.then_some(code),
            (_, Some(planned)) => Some(Protocol::phase_code(planned.listed)),
            _ => is_cue.then_some(Triggers::ITEM),
        }
    }

    /// Decodes its files and queues its sound.
    pub(super) fn prepare(&mut self, speaker: Option<&Speaker>) {
        self.show.prepare();
        self.track.iter_mut().for_each(Loading::start);
        if let (None, Some(speaker), Some(start_ms)) = (&self.sound, speaker, self.start_ms) {
            self.sound = match (&self.track, &self.step.act) {
                (Some(track), _) => {
                    Playback::of_file(speaker, track, start_ms, self.step.expected_s())
                }
                (None, Act::Stimulus(planned)) => Playback::of_phase(speaker, planned, start_ms),
                _ => None,
            };
        }
        self.sound.iter_mut().for_each(Playback::feed);
    }

    /// Whether it has a sound of the lab's that has not been heard.
    pub(super) fn owes_sound(&self) -> bool {
        self.track.is_some() && !self.heard
    }
}
