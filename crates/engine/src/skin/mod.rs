//! A whole recording's skin conductance: its responses, a person's edits to them, and the tables.

mod edits;
mod report;
mod source;
mod stimuli;
mod tables;

use formats::Recording;
use physio::skin::{Bounds, Response, Scoring, Skin};

use crate::{
    monitor::{SetupError, Span},
    review::Edits,
};
pub(crate) use edits::edited;
pub use report::{Frame, SkinReport, Trial};
pub(crate) use source::Reader;
pub use source::{SkinSettings, SkinSource, is_skin};
pub use stimuli::Stimuli;

/// The skin conductance of a recording, scored and edited.
#[derive(Clone, Debug)]
pub struct SkinReview {
    source: SkinSource,
    simulated: bool,
    duration_s: f64,
    scoring: Scoring,
    skin: Skin,
    tonic_us: Vec<f64>,
    tonic_is_given: bool,
    found: Vec<Bounds>,
    responses: Vec<Response>,
    excluded: Vec<Span>,
    edits: usize,
}

impl SkinReview {
    /// Reads the recording once, in bounded pieces; `None` if it has no skin channel. One in an
    /// unknown unit is taken to be in µS. `progress` is told the share done.
    pub fn of(
        recording: &Recording,
        settings: &SkinSettings,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Option<Self>, SetupError> {
        settings.check()?;
        let header = &recording.header;
        let Some(mut reader) = Reader::new(&header.channels, settings, true)? else {
            return Ok(None);
        };
        let (mut trace, mut tonic_us) = (reader.trace(), Vec::new());
        for block in recording.blocks_of(|index| reader.reads(index)) {
            reader.push(&block?, &mut trace.values_us, &mut tonic_us);
            progress((trace.time_s(trace.values_us.len()) / header.duration_s).min(1.0));
        }
        let skin = Skin::new(trace, settings.scoring);
        let mut review = Self {
            source: reader.source,
            simulated: header.simulated,
            duration_s: header.duration_s,
            scoring: settings.scoring,
            tonic_is_given: !tonic_us.is_empty(),
            tonic_us,
            skin,
            found: Vec::new(),
            responses: Vec::new(),
            excluded: Vec::new(),
            edits: 0,
        };
        review.find();
        review.edit(&Edits::default());
        Ok(Some(review))
    }

    fn find(&mut self) {
        self.found = self.skin.find();
        if !self.source.has_level {
            self.tonic_us = vec![0.0; self.skin.trace().values_us.len()];
        } else if !self.tonic_is_given {
            self.tonic_us = self.skin.tonic_us();
        }
    }

    /// Scores it again with other settings, and lays the edits over what is found.
    pub fn rescore(&mut self, scoring: Scoring, edits: &Edits) {
        if scoring != self.scoring {
            (self.scoring, self.skin) = (scoring, Skin::new(self.skin.trace().clone(), scoring));
            self.find();
        }
        self.edit(edits);
    }

    /// Puts these edits in force.
    pub fn edit(&mut self, edits: &Edits) {
        self.responses = edited(&self.skin, self.found.clone(), edits);
        self.excluded = edits.excluded();
        self.edits = edits.list().iter().filter(|it| it.is_of_skin()).count();
    }

    pub(crate) fn source(&self) -> &SkinSource {
        &self.source
    }

    pub(crate) fn trace(&self) -> &physio::skin::Trace {
        self.skin.trace()
    }

    /// The responses of the whole recording, in order.
    pub fn responses(&self) -> &[Response] {
        &self.responses
    }

    /// The stretches in which the signal is lost, or the electrodes are off or move.
    pub fn artefacts(&self) -> Vec<Span> {
        let spans = self.skin.artefacts_s().into_iter();
        spans.map(|it| Span::new(it.start, it.end)).collect()
    }

    /// The time, the conductance and its tonic part at each sample of a span.
    pub fn signal(&self, span: Span) -> impl ExactSizeIterator<Item = [f64; 3]> + Clone {
        let trace = self.skin.trace();
        let at = |index| {
            [
                trace.time_s(index),
                trace.values_us[index],
                self.tonic_us[index],
            ]
        };
        trace.indices(span.start_s, span.end_s).map(at)
    }
}
