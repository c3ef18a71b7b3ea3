//! Plays a recording through the live pipeline, at any speed and from any place.

use engine::{
    analysis::Work,
    core::BaselineChoice,
    live::{Playback, Replay},
};
use formats::{Event, Recording};

use super::pipeline::Pipeline;
use crate::{
    messages::{
        Failure, Origin,
        live::{ReplayState, Snapshot},
    },
    now_ms, origin,
};

/// Fed in at once, so that there is a baseline, a gauge and some history from the start.
const HEAD_START_S: f64 = 150.0;
/// Of a shorter recording, at least this much is left to watch.
const LEFT_TO_WATCH_S: f64 = 20.0;
/// Signal fed at a time.
const STEP_S: f64 = 10.0;
/// Catching up pauses this often, to hear the page and to show how far it has come.
const BUDGET_MS: f64 = 400.0;
/// While it is this far behind or more, windows come only this often: pairs of seconds.
const HOPS_S: [(f64, f64); 3] = [(1200.0, 600.0), (120.0, 5.0), (0.0, 1.0)];
const SHORTEST_PHASE_S: f64 = 10.0;
const MOST_PHASES: usize = 100;

pub(super) struct Player {
    recording: Recording,
    playback: Playback,
    /// The baseline in force when it last went back, which the user may have set again.
    baseline: Option<BaselineChoice>,
    replay: Replay,
    pub(super) state: ReplayState,
    fed_s: f64,
    ticked_ms: f64,
}

impl Player {
    /// Gives it with the work that it is played with, which is also that of its exports.
    pub(super) async fn open(origin: &Origin) -> Result<(Self, Work), Failure> {
        let recording = origin::open(origin).await?;
        let (header, work) = (&recording.header, origin::work(origin, &recording).await?);
        let is_phase = |event: &&Event| event.duration_s >= SHORTEST_PHASE_S;
        let playback = Playback::prepare(&recording, work.clone())?;
        let state = ReplayState {
            warnings: header.warnings.clone(),
            paused: false,
            position_s: (header.duration_s - LEFT_TO_WATCH_S).clamp(0.0, HEAD_START_S),
            duration_s: header.duration_s,
            speed: 1.0,
            phases: header
                .events
                .iter()
                .filter(is_phase)
                .take(MOST_PHASES)
                .cloned()
                .collect(),
        };
        let player = Self {
            playback,
            replay: Replay::new(&recording),
            recording,
            baseline: None,
            state,
            fed_s: 0.0,
            ticked_ms: now_ms(),
        };
        Ok((player, work))
    }

    /// Has the pipeline begin with the first sample.
    pub(super) fn rewind(&mut self, pipeline: &mut Pipeline) -> Result<(), Failure> {
        let monitor = self.playback.monitor(|settings| {
            pipeline.adjust(settings);
            if let Some(baseline) = &self.baseline {
                settings.baseline = baseline.clone();
            }
        })?;
        pipeline.begin(&self.recording.header, monitor);
        (self.replay, self.fed_s) = (Replay::new(&self.recording), 0.0);
        Ok(())
    }

    pub(super) fn seek(&mut self, time_s: f64, pipeline: &mut Pipeline) -> Result<(), Failure> {
        self.state.position_s = time_s.clamp(0.0, self.state.duration_s);
        if self.state.position_s < self.fed_s {
            if let Some(in_force) = pipeline.monitor().and_then(|it| it.baseline()) {
                self.baseline = Some(BaselineChoice::Given(in_force.clone()));
            }
            self.rewind(pipeline)?;
        }
        Ok(())
    }

    pub(super) fn advance(&mut self, pipeline: &mut Pipeline) -> Result<(), Failure> {
        let began_ms = now_ms();
        let ReplayState {
            position_s,
            duration_s,
            speed,
            paused,
            ..
        } = &mut self.state;
        if !*paused {
            *position_s =
                duration_s.min(*position_s + *speed * (began_ms - self.ticked_ms) / 1000.0);
        }
        self.ticked_ms = began_ms;
        while self.fed_s < *position_s && now_ms() - began_ms < BUDGET_MS {
            let behind_s = *position_s - self.fed_s;
            let hop_s = HOPS_S
                .iter()
                .find(|(from_s, _)| behind_s >= *from_s)
                .map_or(1.0, |(_, hop_s)| *hop_s);
            pipeline
                .monitor()
                .map_or(Ok(()), |monitor| monitor.set_hop(hop_s))?;
            self.fed_s = position_s.min(self.fed_s + STEP_S);
            pipeline.push(&self.replay.advance_to(self.fed_s)?);
            if self.fed_s == *duration_s {
                pipeline.finish();
            }
        }
        Ok(())
    }

    pub(super) fn describe(&self, snapshot: &mut Snapshot) {
        snapshot.simulated = self.recording.header.simulated;
        snapshot.replay = Some(self.state.clone());
    }
}
