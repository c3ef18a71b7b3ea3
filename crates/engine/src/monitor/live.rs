//! The monitor of a stream that may never end.

use formats::{Block, Channel, Header};

use super::{
    Baseline, BaselineChoice, Detail, LONGEST_WINDOW_S, Organ, Output, Reason, Settings,
    SetupError, SkinWindow, Span, Status, Tracks, Value, baseline::Taker, seconds::due_s,
    settings::check_baseline,
};
use crate::models::{Model, Models, Slot};

/// More than any window looks back before its start.
const LEAD_S: f64 = 60.0;
/// The live rates are those of this many seconds: a few beats, and a few breaths.
const RECENT_HEART_S: f64 = 8.0;
const RECENT_BREATHING_S: f64 = 30.0;
const RECENT_SKIN_S: f64 = 60.0;

/// Analyses samples as they come, and keeps only the last ten minutes or so.
pub struct Monitor {
    tracks: Tracks,
    settings: Settings,
    models: Models,
    taker: Taker,
    /// The number of the next window.
    next: u64,
    latest: Option<Span>,
}

impl Monitor {
    /// A monitor of a recording with these channels.
    pub fn new(
        channels: &[Channel],
        settings: Settings,
        models: Models,
    ) -> Result<Self, SetupError> {
        Self::for_header(&Header::new(channels.to_vec(), 0.0), settings, models)
    }

    /// The same for replaying a file, whose header also tells of its own baseline and of skipped
    /// beats.
    pub fn for_header(
        header: &Header,
        settings: Settings,
        models: Models,
    ) -> Result<Self, SetupError> {
        let tracks = Tracks::for_header(header, &settings)?;
        Ok(Self {
            taker: Taker::new(settings.baseline.clone(), &tracks, 0.0),
            tracks,
            settings,
            models,
            next: 0,
            latest: None,
        })
    }

    /// Takes the next samples, and appends what they complete to `output`.
    pub fn push(&mut self, block: &Block, output: &mut Output) {
        let before_s = self.tracks.clock_s();
        self.tracks.push(block, output);
        if self.tracks.clock_s() > before_s {
            self.catch_up(output);
            let reach_s = self.settings.span(self.next).start_s;
            let oldest_s = (self.tracks.clock_s() - LONGEST_WINDOW_S).min(reach_s);
            let oldest_s = oldest_s.min(self.taker.needs_s());
            self.tracks.forget_before(oldest_s - LEAD_S);
        }
    }

    /// Ends the recording, and completes the windows that it holds.
    pub fn finish(&mut self, output: &mut Output) {
        self.tracks.finish(output);
        self.catch_up(output);
    }

    fn catch_up(&mut self, output: &mut Output) {
        let unusable = Baseline::unusable();
        loop {
            let span = self.settings.span(self.next);
            if due_s(span) > self.tracks.clock_s() || !self.tracks.holds(span) {
                break;
            }
            self.taker.advance(&self.tracks, due_s(span));
            let baseline = (self.taker.baseline()).or(self.taker.failed().then_some(&unusable));
            let mut window = self.tracks.window(span, baseline, &self.models);
            window.features.take_if(|_| !self.settings.features);
            output.windows.push(window);
            (self.latest, self.next) = (Some(span), self.next + 1);
        }
        self.taker.advance(&self.tracks, self.tracks.clock_s());
    }

    /// How things stand at the newest sample.
    pub fn status(&self) -> Status {
        let tracks = &self.tracks;
        let time_s = tracks.duration_s();
        let first_due_s = due_s(self.settings.span(self.next));
        Status {
            time_s,
            heart_rate_bpm: self.heart_rate_bpm(),
            heart_from: tracks.heart_from(),
            skin: self.skin(),
            skin_unit_assumed: tracks.skin_source().is_some_and(|it| it.unit_assumed),
            breathing_rate_bpm: self.breathing_rate_bpm(),
            breathing_derived: tracks.breathing.is_none() && tracks.heart.has_ecg(),
            mains_hz: tracks.heart.beats.mains_hz(),
            baseline: self.taker.state(tracks),
            first_window_in_s: (self.latest).map_or((first_due_s - time_s).max(0.0), |_| 0.0),
        }
    }

    fn heart_rate_bpm(&self) -> Value {
        let heart = &self.tracks.heart;
        heart
            .window(last(RECENT_HEART_S, heart.judged_s())?)
            .rate_bpm
    }

    fn skin(&self) -> Result<SkinWindow, Reason> {
        let skin = self
            .tracks
            .skin
            .as_ref()
            .ok_or(Reason::NoSensor(Organ::Skin))?;
        skin.window(last(RECENT_SKIN_S, skin.seconds() as f64 - super::LAG_S)?)
    }

    fn breathing_rate_bpm(&self) -> Value {
        let heart = &self.tracks.heart;
        match &self.tracks.breathing {
            Some(breathing) => {
                let span = last(RECENT_BREATHING_S, breathing.airflow().judged_s())?;
                breathing.window(span).rate_bpm
            }
            None if heart.has_ecg() => {
                self.heart_rate_bpm()?;
                (heart.beats).breathing_rate_bpm(last(RECENT_BREATHING_S, heart.judged_s())?)
            }
            None => Err(Reason::NoSensor(Organ::Breathing)),
        }
    }

    /// The series and spectra of the latest window.
    pub fn detail(&self) -> Option<Detail> {
        Some(self.tracks.detail(self.latest?, self.baseline()))
    }

    /// The settings in force.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The models in use.
    pub fn models(&self) -> &Models {
        &self.models
    }

    /// The baseline, once there is one.
    pub fn baseline(&self) -> Option<&Baseline> {
        self.taker.baseline()
    }

    /// Changes the length of the windows to come.
    pub fn set_window(&mut self, window_s: f64) -> Result<(), SetupError> {
        self.reschedule(Settings {
            window_s,
            ..self.settings.clone()
        })
    }

    /// Changes the hop between the windows to come, which start on its multiples.
    pub fn set_hop(&mut self, hop_s: f64) -> Result<(), SetupError> {
        self.reschedule(Settings {
            hop_s,
            ..self.settings.clone()
        })
    }

    /// Carries on with the newest window that has fallen due, unless it ends no later than the last.
    fn reschedule(&mut self, settings: Settings) -> Result<(), SetupError> {
        settings.check()?;
        let now_s = self.tracks.clock_s().min(self.tracks.duration_s());
        let after_s = self.latest.map_or(0.0, |span| span.end_s);
        let after_s = after_s.max(now_s - super::LAG_S - settings.hop_s);
        self.next = (((after_s - settings.window_s) / settings.hop_s).floor() + 1.0) as u64;
        self.settings = settings;
        Ok(())
    }

    /// Drops the baseline, and takes the first good minute from now on.
    pub fn restart_baseline(&mut self) {
        self.settings.baseline = BaselineChoice::FirstGoodMinute;
        let from_s = self.tracks.duration_s().floor();
        self.taker = Taker::new(BaselineChoice::FirstGoodMinute, &self.tracks, from_s);
    }

    /// Drops the baseline, and takes this span as soon as it has passed. It may start as much as
    /// [`LONGEST_WINDOW_S`] ago.
    pub fn set_baseline(&mut self, span: Span) -> Result<(), SetupError> {
        check_baseline(span)?;
        self.settings.baseline = BaselineChoice::Span(span);
        self.taker = Taker::new(BaselineChoice::Span(span), &self.tracks, 0.0);
        self.taker.advance(&self.tracks, self.tracks.clock_s());
        Ok(())
    }

    /// Puts a model into a slot, as [`Models::set`] does.
    pub fn set_model(&mut self, slot: Slot, model: Model) {
        self.models.set(slot, model);
    }

    /// Replaces every model.
    pub fn set_models(&mut self, models: Models) {
        self.models = models;
    }
}

/// The last seconds before `end_s`, or as many as there are once there are a few.
fn last(length_s: f64, end_s: f64) -> Result<Span, Reason> {
    let span = Span::new((end_s - length_s).max(0.0), end_s);
    (span.length_s() >= length_s / 3.0)
        .then_some(span)
        .ok_or(Reason::Starting)
}
