//! What is kept of a recording for its windows.

use formats::{Block, Channel, Header, Recording};
use physio::beats::Beat;

use super::{
    Baseline, BaselineChoice, Detail, Features, Organ, Output, Reason, Settings, SetupError, Span,
    Window, baseline::Taker, breathing::Breathing, heart::Heart, measure::Measure,
    settings::check_baseline, verdict,
};
use crate::models::Models;

/// Rounding in a fractional rate must not cost a recording its last window.
const ROUNDING_S: f64 = 1e-6;

/// A recording boiled down to its beats, breaths, quality and a slow copy of its airflow, about a
/// megabyte an hour. Any window can be worked out from it, in any order.
pub struct Tracks {
    pub(super) heart: Heart,
    pub(super) breathing: Option<Breathing>,
    /// Each channel's rate, and its samples so far.
    counts: Vec<(f64, u64)>,
    /// A session's own baseline phase.
    pub(super) own_baseline: Option<Span>,
    finished: bool,
}

impl Tracks {
    /// Empty tracks for a recording with these channels.
    pub fn new(channels: &[Channel], settings: &Settings) -> Result<Self, SetupError> {
        Self::for_header(&Header::new(channels.to_vec(), 0.0), settings)
    }

    /// The same for a file, whose header also tells of its own baseline and of skipped beats.
    pub fn for_header(header: &Header, settings: &Settings) -> Result<Self, SetupError> {
        settings.check()?;
        let own_baseline = (header.baseline_s).map(|(start_s, end_s)| Span::new(start_s, end_s));
        Ok(Self {
            heart: Heart::new(header, settings)?,
            breathing: Breathing::new(&header.channels, settings)?,
            counts: header.channels.iter().map(|c| (c.rate_hz, 0)).collect(),
            own_baseline: own_baseline.filter(|&span| check_baseline(span).is_ok()),
            finished: false,
        })
    }

    /// The tracks of a whole recording. `progress` is told the share done, 0 to 1.
    pub fn of(
        recording: &Recording,
        settings: &Settings,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        Self::read(recording, settings, &mut Output::default(), progress)
    }

    pub(super) fn read(
        recording: &Recording,
        settings: &Settings,
        output: &mut Output,
        progress: &mut dyn FnMut(f64),
    ) -> Result<Self, SetupError> {
        let mut tracks = Self::for_header(&recording.header, settings)?;
        for block in recording.blocks() {
            tracks.push(&block?, output);
            progress((tracks.duration_s() / recording.header.duration_s).min(1.0));
        }
        tracks.finish(output);
        Ok(tracks)
    }

    /// Takes the next samples, and appends to `output` everything but windows.
    pub fn push(&mut self, block: &Block, output: &mut Output) {
        if self.finished {
            return;
        }
        for ((_, count), samples) in self.counts.iter_mut().zip(&block.samples) {
            *count += samples.len() as u64;
        }
        self.heart.push(block, output);
        if let Some(breathing) = &mut self.breathing {
            breathing.push(block, output);
        }
    }

    /// Ends the recording. Later samples are ignored.
    pub fn finish(&mut self, output: &mut Output) {
        self.finished = true;
        self.heart.beats.finish(output);
        if let Some(breathing) = &mut self.breathing {
            breathing.finish(output);
        }
    }

    /// Seconds of signal received.
    pub fn duration_s(&self) -> f64 {
        let ends_s = (self.counts.iter()).map(|&(rate_hz, count)| count as f64 / rate_hz);
        let last_beat_s = self.beats().last().map(|beat| beat.time_s);
        (ends_s.chain(last_beat_s).filter(|end_s| end_s.is_finite())).fold(0.0, f64::max)
    }

    /// Whether there is a usable sensor for this.
    pub fn has(&self, organ: Organ) -> bool {
        match organ {
            Organ::Heart => self.heart.is_present(),
            Organ::Breathing => self.breathing.is_some(),
        }
    }

    /// The beats, before any correction.
    pub fn beats(&self) -> &[Beat] {
        self.heart.beats.beats()
    }

    /// The sampling rate of the ECG in use.
    pub fn ecg_rate_hz(&self) -> Option<f64> {
        self.heart.beats.clock().map(|clock| clock.rate_hz)
    }

    /// The whole seconds that every sensor in use has delivered; no limit once finished.
    pub(super) fn clock_s(&self) -> f64 {
        let breathing = (self.breathing.as_ref()).map(|breathing| &breathing.airflow().clock);
        let clocks = self.heart.clock().into_iter().chain(breathing);
        match clocks.map(|clock| clock.seconds).min() {
            _ if self.finished => f64::INFINITY,
            Some(seconds) => seconds as f64,
            None => self.duration_s().floor(),
        }
    }

    /// Whether the recording reaches this span's end.
    pub(super) fn holds(&self, span: Span) -> bool {
        span.end_s <= self.duration_s() + ROUNDING_S
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.heart.forget_before(time_s);
        if let Some(breathing) = &mut self.breathing {
            breathing.forget_before(time_s);
        }
    }

    /// Every whole window of the recording, at the settings' length and hop.
    pub fn spans(&self, settings: &Settings) -> Vec<Span> {
        let spans = (0..).map(|number| settings.span(number));
        let possible = settings.check().is_ok();
        spans
            .take_while(|&span| possible && self.holds(span))
            .collect()
    }

    /// The baseline of a finished recording, or why it has none.
    pub fn baseline(&self, choice: &BaselineChoice) -> Result<Baseline, Reason> {
        let mut taker = Taker::new(choice.clone(), self, 0.0);
        taker.advance(self, self.clock_s());
        taker.outcome()
    }

    /// A window's features. Those that are relative to the baseline are absent without one.
    pub fn features(&self, span: Span, baseline: Option<&Baseline>) -> Features {
        Features::new(&Measure::of(self, span).values, baseline)
    }

    /// A window's result, with its features.
    pub fn window(&self, span: Span, baseline: Option<&Baseline>, models: &Models) -> Window {
        verdict::judge(self, span, baseline, models)
    }

    /// A window's series and spectra.
    pub fn detail(&self, span: Span, baseline: Option<&Baseline>) -> Detail {
        Detail::new(span, Measure::of(self, span), baseline)
    }
}
