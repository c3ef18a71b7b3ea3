//! What is kept of a recording for its windows.

use formats::{Block, Channel, Header, Recording};
use physio::beats::Beat;

use super::{
    Baseline, BaselineChoice, Detail, Features, HeartSource, LEAST_GOOD_SHARE, Organ, Output,
    Reason, Settings, SetupError, SkinWindow, Span, Window, baseline::Taker, beat_track::BeatTrack,
    breathing::Breathing, finder::pulse_channel, heart::Heart, measure::Measure,
    settings::check_baseline, skin_track::SkinTrack, verdict,
};
use crate::{models::Models, review::Edits, skin::SkinSource};

/// Rounding in a fractional rate must not cost a recording its last window.
const ROUNDING_S: f64 = 1e-6;

/// A recording boiled down to its beats, breaths, quality and slow copies of airflow and skin,
/// about a megabyte an hour. Any window can be worked out from it, in any order.
pub struct Tracks {
    pub(super) heart: Heart,
    pub(super) breathing: Option<Breathing>,
    pub(super) skin: Option<SkinTrack>,
    /// A pulse wave beside another source of the heart.
    pulse: Option<BeatTrack>,
    excluded: Vec<Span>,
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
        let heart = Heart::new(header, settings)?;
        let pulse = pulse_channel(header).filter(|_| heart.source() != Some(HeartSource::Pulse));
        Ok(Self {
            heart,
            skin: SkinTrack::new(&header.channels, settings)?,
            pulse: pulse.and_then(|it| {
                BeatTrack::of_wave(it, &header.channels[it], settings.detector, false)
            }),
            excluded: Vec::new(),
            breathing: Breathing::new(&header.channels, settings)?,
            counts: header.channels.iter().map(|c| (c.rate_hz, 0)).collect(),
            own_baseline: own_baseline.filter(|&span| check_baseline(span).is_ok()),
            finished: false,
        })
    }

    /// The tracks of a whole recording, with the settings' edits. `progress` is told the share done, 0 to 1.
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
        if !settings.edits.list().is_empty() {
            tracks.edit(&settings.edits.within(tracks.duration_s()));
            output.beats = tracks.beats().to_vec();
        }
        Ok(tracks)
    }

    fn edit(&mut self, edits: &Edits) {
        self.excluded = edits.excluded();
        self.heart.edit(edits);
        self.breathing.iter_mut().for_each(|it| it.edit(edits));
        self.skin.iter_mut().for_each(|it| it.edits = edits.clone());
        self.pulse
            .iter_mut()
            .for_each(|it| it.edit(&edits.exclusions()));
    }

    /// Whether a person has left too little of a span for any result.
    pub(super) fn is_excluded(&self, span: Span) -> bool {
        let shared_s =
            |it: &Span| (it.end_s.min(span.end_s) - it.start_s.max(span.start_s)).max(0.0);
        self.excluded.iter().map(shared_s).sum::<f64>() > (1.0 - LEAST_GOOD_SHARE) * span.length_s()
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
        self.skin.iter_mut().for_each(|it| it.push(block, output));
        self.pulse
            .iter_mut()
            .for_each(|it| it.push(block, &mut Output::default()));
    }

    /// Ends the recording. Later samples are ignored.
    pub fn finish(&mut self, output: &mut Output) {
        self.finished = true;
        self.heart.beats.finish(output);
        self.pulse
            .iter_mut()
            .for_each(|it| it.finish(&mut Output::default()));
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
            Organ::Skin => self.skin.is_some(),
            Organ::Pulse => self.pulse().is_some(),
        }
    }

    /// What the heart is read from.
    pub fn heart_from(&self) -> Option<HeartSource> {
        self.heart.source()
    }

    /// The skin channels in use.
    pub fn skin_source(&self) -> Option<&SkinSource> {
        self.skin.as_ref().map(SkinTrack::source)
    }

    pub(super) fn skin_window(&self, span: Span) -> Result<SkinWindow, Reason> {
        (self.skin.as_ref().ok_or(Reason::NoSensor(Organ::Skin))?).window(span)
    }

    pub(super) fn pulse(&self) -> Option<&BeatTrack> {
        let stands_in = self.heart_from() == Some(HeartSource::Pulse);
        (self.pulse.as_ref()).or(stands_in.then_some(&self.heart.beats))
    }

    /// The beats, before any correction.
    pub fn beats(&self) -> &[Beat] {
        self.heart.beats.beats()
    }

    /// The sampling rate of the ECG or pulse wave in use.
    pub fn ecg_rate_hz(&self) -> Option<f64> {
        self.heart.beats.clock().map(|clock| clock.rate_hz)
    }

    /// The whole seconds that every sensor in use has delivered; no limit once finished.
    pub(super) fn clock_s(&self) -> f64 {
        let breathing = (self.breathing.as_ref()).map(|breathing| &breathing.airflow().clock);
        let clocks = self.heart.clock().into_iter().chain(breathing);
        let clocks = clocks.chain(self.pulse.as_ref().and_then(BeatTrack::clock));
        let skin = self.skin.as_ref().map(SkinTrack::seconds);
        match clocks.map(|clock| clock.seconds).chain(skin).min() {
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
        self.skin.iter_mut().for_each(|it| it.forget_before(time_s));
        self.pulse
            .iter_mut()
            .for_each(|it| it.forget_before(time_s));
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
