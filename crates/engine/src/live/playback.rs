//! Monitors that replay a recording with the same results as its analysis.

use std::sync::Arc;

use formats::{Header, Recording};

use super::Monitor;
use crate::{
    analysis::{Analysis, Output, Work},
    core::{Baseline, BaselineChoice, Candidates, Note, Roles, Settings, SetupError},
    models::Models,
};

/// What a replay must know before it starts: the channels, the edits, and the baseline, which also
/// serves what comes before it.
pub struct Playback {
    header: Header,
    settings: Settings,
    models: Models,
    roles: Roles,
    notes: Vec<Note>,
    whole: Option<Arc<Analysis>>,
}

impl Playback {
    /// Reads as far as the baseline or, where there are edits or several channels for one job, the
    /// whole recording.
    pub fn prepare(recording: &Recording, work: Work) -> Result<Self, SetupError> {
        let candidates = Candidates::of(&recording.header, &work.settings)?;
        let mut playback = Self {
            header: recording.header.clone(),
            settings: work.settings.clone(),
            models: work.all_models(),
            roles: candidates.first(),
            notes: candidates.notes.clone(),
            whole: None,
        };
        let baseline = if candidates.has_rivals() || !work.settings.edits.list().is_empty() {
            let whole = Arc::new(Analysis::new(recording, work, &mut |_| {})?);
            (playback.roles, playback.notes) = (whole.roles(), whole.notes().to_vec());
            playback.whole.insert(whole).baseline().ok().cloned()
        } else {
            playback.read_baseline(recording)?
        };
        if let Some(baseline) = baseline {
            playback.settings.baseline = BaselineChoice::Given(baseline);
        }
        Ok(playback)
    }

    fn read_baseline(&self, recording: &Recording) -> Result<Option<Baseline>, SetupError> {
        // No second window ever falls due.
        let hop_s = self.header.duration_s + 1.0;
        let mut monitor = self.monitor(|it| (it.hop_s, it.traces) = (hop_s, false))?;
        let mut output = Output::default();
        for block in recording.blocks_of(|index| self.roles.reads(index)) {
            if !monitor.seeks_baseline() {
                break;
            }
            monitor.push(&block?, &mut output);
            output.clear();
        }
        monitor.finish(&mut output);
        Ok(monitor.baseline().cloned())
    }

    /// A monitor for the recording's samples from the first on. `adjust` may change its window, hop,
    /// traces, features and baseline.
    pub fn monitor(&self, adjust: impl FnOnce(&mut Settings)) -> Result<Monitor, SetupError> {
        let mut settings = self.settings.clone();
        adjust(&mut settings);
        settings.check()?;
        let mut monitor = Monitor::of(&self.header, self.roles, settings, self.models.clone());
        monitor.whole.clone_from(&self.whole);
        monitor.notes.clone_from(&self.notes);
        Ok(monitor)
    }
}
