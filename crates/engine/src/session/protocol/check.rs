//! What makes a protocol fit to run.

use synth::scenery::Landscape;

use super::{
    MediaKind, Phase, Protocol, ProtocolError, Scale, Stimulus, TrialBlock, Triggers, distinct,
};

/// Two trials a second stay under the three flashes that WCAG allows.
const SHORTEST_TRIAL_S: f64 = 0.5;

impl Protocol {
    /// The first thing that keeps it from being run.
    pub fn check(&self) -> Result<(), ProtocolError> {
        self.problems().into_iter().next().map_or(Ok(()), Err)
    }

    /// Everything that does.
    pub fn problems(&self) -> Vec<ProtocolError> {
        if self.active().next().is_none() {
            return vec![ProtocolError::Empty];
        }
        let mut found = Vec::new();
        if !are_names(self.groups.iter()) {
            found.push(ProtocolError::Groups);
        }
        for (number, phase) in (1..).zip(&self.phases).filter(|(_, it)| !it.off) {
            found.extend(stimulus_problem(number, phase));
            found.extend(self.design_problems(number, phase));
        }
        let is_idle = |group: &&String| !self.active().any(|phase| phase.is_for(group));
        let idle = self.groups.iter().filter(is_idle).cloned();
        found.extend(idle.map(|group| ProtocolError::IdleGroup { group }));
        for (place, form) in self.questionnaires.iter().enumerate() {
            let names = self.questionnaires[..=place].iter().map(|it| &it.name);
            let has_items = !form.items.is_empty() && form.items.iter().all(|it| it.is_sound());
            if !has_items || !are_names(names) {
                found.push(ProtocolError::Form { number: place + 1 });
            }
        }
        let Triggers { baud, reset_ms, .. } = self.triggers;
        if !Triggers::BAUDS.contains(&baud) || reset_ms > Triggers::LONGEST_RESET_MS {
            found.push(ProtocolError::Triggers);
        }
        found
    }

    fn design_problems(&self, phase: usize, settings: &Phase) -> Vec<ProtocolError> {
        let block = settings.stimulus.block();
        let rows = block.iter().flat_map(|it| &it.trials);
        let named =
            (settings.groups.iter()).chain(rows.map(|row| &row.group).filter(|it| !it.is_empty()));
        let unknown = distinct(named)
            .into_iter()
            .filter(|it| !self.groups.contains(it));
        let mut found = Vec::from_iter(
            unknown
                .cloned()
                .map(|group| ProtocolError::UnknownGroup { phase, group }),
        );
        let are_sound = |scales: &[Scale]| {
            scales.iter().all(Scale::is_sound) && are_names(scales.iter().map(|it| &it.name))
        };
        if !are_sound(&settings.ratings) || block.is_some_and(|it| !are_sound(&it.ratings)) {
            found.push(ProtocolError::Rating { phase });
        }
        let mut groups = self
            .each_group()
            .into_iter()
            .filter(|it| settings.is_for(it));
        found.extend(
            block.and_then(|block| groups.find_map(|group| list_problem(phase, block, group))),
        );
        found
    }
}

/// Whether none is blank and no two are alike.
fn are_names<'a>(names: impl ExactSizeIterator<Item = &'a String>) -> bool {
    names.len() == distinct(names.map(|it| it.trim()).filter(|it| !it.is_empty())).len()
}

fn list_problem(phase: usize, block: &TrialBlock, group: &str) -> Option<ProtocolError> {
    let count = block.rows_of(group, true).len() + block.rows_of(group, false).len();
    if !(1..=TrialBlock::MOST).contains(&count) {
        return Some(ProtocolError::TrialCount { phase });
    }
    let condition = block.too_common(group)?.into();
    Some(ProtocolError::Runs { phase, condition })
}

fn block_problem(phase: usize, block: &TrialBlock) -> Option<ProtocolError> {
    let scenes = [Landscape::nature(), Landscape::dread()];
    let is_scene = |name: &str| scenes.iter().flatten().any(|it| it.name() == name);
    let is_void = |row: &super::TrialRow| {
        row.label().trim().is_empty() || !row.scene.is_empty() && !is_scene(&row.scene)
    };
    let [shortest_s, longest_s] = block.pause_s;
    let gaps_s = [block.fixation_s, shortest_s, longest_s];
    let mut lengths_s = (block.trials.iter()).map(|row| row.duration_s.unwrap_or(block.stimulus_s));
    if let Some(place) = block.trials.iter().position(is_void) {
        Some(ProtocolError::VoidTrial {
            phase,
            trial: place + 1,
        })
    } else if shortest_s > longest_s
        || !gaps_s.iter().all(|it| TrialBlock::GAPS_S.contains(it))
        || !lengths_s
            .clone()
            .all(|it| TrialBlock::STIMULI_S.contains(&it))
    {
        Some(ProtocolError::TrialTimes { phase })
    } else if lengths_s.any(|it| it + block.fixation_s + shortest_s < SHORTEST_TRIAL_S - 1e-9) {
        Some(ProtocolError::FastTrials { phase })
    } else if block.key_ends && block.answer_keys().is_empty() {
        Some(ProtocolError::NoKeys { phase })
    } else {
        None
    }
}

fn stimulus_problem(phase: usize, settings: &Phase) -> Option<ProtocolError> {
    match &settings.stimulus {
        Stimulus::Trials(block) => block_problem(phase, block),
        _ if !Protocol::DURATIONS_S.contains(&settings.duration_s) => {
            Some(ProtocolError::Length { phase })
        }
        Stimulus::Breathing { pace_bpm } if !Protocol::PACES_BPM.contains(pace_bpm) => {
            Some(ProtocolError::Pace { phase })
        }
        Stimulus::Media { files } => {
            let count = |kind| files.iter().filter(|file| file.kind == kind).count();
            let pictures = count(MediaKind::Picture);
            if files.is_empty() {
                Some(ProtocolError::NoMedia { phase })
            } else if count(MediaKind::Video) + pictures.min(1) > 1 || count(MediaKind::Audio) > 1 {
                Some(ProtocolError::MixedMedia { phase })
            } else {
                // Faster changes of picture would come near to flashing.
                (pictures as f64 > settings.duration_s)
                    .then_some(ProtocolError::FastPictures { phase })
            }
        }
        _ => None,
    }
}
