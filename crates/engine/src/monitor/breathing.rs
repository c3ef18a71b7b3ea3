//! Breathing, from a belt or from the thermistors under the nose.

use formats::{Block, Channel, Kind};

use super::{
    Input, Output, Sensor, Settings, SetupError, Span, TraceKind,
    flow_track::{FlowTrack, FlowWindow},
    settings::chosen,
    traces::FlowTrace,
};
use crate::review::Edits;

/// A signal made as a weighted sum of the input channels.
struct Mix {
    weights: Vec<(usize, f64)>,
    track: Option<FlowTrack>,
    traces: Vec<FlowTrace>,
}

/// The first mix is the airflow; each later one with a track can stand in for it.
pub(super) struct Breathing {
    /// Each input's channel, and its samples that wait for the other inputs'.
    inputs: Vec<(usize, Vec<f64>)>,
    mixes: Vec<Mix>,
    mixed: Vec<f64>,
    /// The end of the last breath that was reported.
    reported_s: f64,
}

impl Breathing {
    /// `None` when the recording has no breathing sensor that can be used.
    pub(super) fn new(
        channels: &[Channel],
        settings: &Settings,
    ) -> Result<Option<Self>, SetupError> {
        let belt = |index: usize| Self::belt(index, channels[index].rate_hz, settings.traces);
        Ok(match settings.breathing {
            Input::Automatic => Self::nose(channels, settings.traces).or_else(|| {
                (0..channels.len())
                    .filter(|&index| channels[index].kind == Kind::Breathing)
                    .find_map(belt)
            }),
            Input::Channel(index) => Some(chosen(channels, index, |_| belt(index))?),
            Input::NoChannel => None,
        })
    }

    fn of(channels: impl IntoIterator<Item = usize>, mixes: Vec<Mix>) -> Self {
        Self {
            inputs: channels.into_iter().map(|at| (at, Vec::new())).collect(),
            mixes,
            mixed: Vec::new(),
            reported_s: f64::NEG_INFINITY,
        }
    }

    fn belt(channel: usize, rate_hz: f64, traces: bool) -> Option<Self> {
        let mix = Mix {
            weights: vec![(0, 1.0)],
            track: Some(FlowTrack::new(Some(Sensor::Breathing), rate_hz)?),
            traces: trace_filters(&[TraceKind::Flow], rate_hz, traces),
        };
        Some(Self::of([channel], vec![mix]))
    }

    /// Each nostril less the room and, where there are two, their mean and their difference.
    fn nose(channels: &[Channel], traces: bool) -> Option<Self> {
        let nostril = |c: &&Channel| matches!(c.kind, Kind::RightNostril | Kind::LeftNostril);
        let rate_hz = channels.iter().find(nostril)?.rate_hz;
        let find = |kind| (channels.iter()).position(|c| c.kind == kind && c.rate_hz == rate_hz);
        let [right, left, room] = [Kind::RightNostril, Kind::LeftNostril, Kind::Ambient].map(find);
        let inputs: Vec<usize> = [right, left, room].into_iter().flatten().collect();
        let less_room = room.map(|_| (inputs.len() - 1, -1.0));
        let mix = |weights: &[(usize, f64)], sensor, kinds: &[TraceKind]| {
            Some(Mix {
                weights: weights.iter().copied().chain(less_room).collect(),
                track: Some(FlowTrack::new(sensor, rate_hz)?),
                traces: trace_filters(kinds, rate_hz, traces),
            })
        };
        let (on_right, on_left) = (Some(Sensor::RightNostril), Some(Sensor::LeftNostril));
        let mixes = match (right, left) {
            (Some(_), Some(_)) => vec![
                mix(&[(0, 0.5), (1, 0.5)], None, &[TraceKind::Flow])?,
                mix(&[(0, 1.0)], on_right, &[TraceKind::Right])?,
                mix(&[(1, 1.0)], on_left, &[TraceKind::Left])?,
                Mix {
                    weights: vec![(0, 1.0), (1, -1.0)],
                    track: None,
                    traces: trace_filters(&[TraceKind::Difference], rate_hz, traces),
                },
            ],
            (Some(_), None) => vec![mix(
                &[(0, 1.0)],
                on_right,
                &[TraceKind::Flow, TraceKind::Right],
            )?],
            (None, _) => vec![mix(
                &[(0, 1.0)],
                on_left,
                &[TraceKind::Flow, TraceKind::Left],
            )?],
        };
        Some(Self::of(inputs, mixes))
    }

    fn tracks(&self) -> impl Iterator<Item = &FlowTrack> {
        self.mixes.iter().filter_map(|mix| mix.track.as_ref())
    }

    fn tracks_mut(&mut self) -> impl Iterator<Item = &mut FlowTrack> {
        self.mixes.iter_mut().filter_map(|mix| mix.track.as_mut())
    }

    pub(super) fn airflow(&self) -> &FlowTrack {
        self.tracks().next().expect("the first mix has a track")
    }

    pub(super) fn is_good(&self, time_s: f64) -> bool {
        self.tracks().any(|track| track.is_good(time_s))
    }

    pub(super) fn push(&mut self, block: &Block, output: &mut Output) {
        for (channel, waiting) in &mut self.inputs {
            waiting.extend(block.samples.get(*channel).into_iter().flatten());
        }
        let counts = self.inputs.iter().map(|(_, waiting)| waiting.len());
        self.mix(counts.min().unwrap_or(0), output);
    }

    pub(super) fn finish(&mut self, output: &mut Output) {
        let counts = self.inputs.iter().map(|(_, waiting)| waiting.len());
        let count = counts.max().unwrap_or(0);
        for (_, waiting) in &mut self.inputs {
            waiting.resize(count, f64::NAN);
        }
        self.mix(count, output);
        self.tracks_mut().for_each(|track| track.finish(output));
        self.report(output);
    }

    fn mix(&mut self, count: usize, output: &mut Output) {
        for mix in &mut self.mixes {
            self.mixed.clear();
            self.mixed.resize(count, 0.0);
            for &(input, weight) in &mix.weights {
                let pairs = self.mixed.iter_mut().zip(&self.inputs[input].1);
                pairs.for_each(|(sum, x)| *sum += weight * x);
            }
            for trace in &mut mix.traces {
                trace.push(&self.mixed, output);
            }
            if let Some(track) = &mut mix.track {
                track.push(&self.mixed, output);
            }
        }
        for (_, waiting) in &mut self.inputs {
            waiting.drain(..count);
        }
        self.report(output);
    }

    fn report(&mut self, output: &mut Output) {
        let breaths = &self.airflow().breaths;
        let new = breaths.partition_point(|(breath, _)| breath.time_s <= self.reported_s);
        let times_s = breaths[new..].iter().map(|(breath, _)| breath.time_s);
        output.breaths_s.extend(times_s);
        self.reported_s = breaths
            .last()
            .map_or(self.reported_s, |(last, _)| last.time_s);
    }

    pub(super) fn edit(&mut self, edits: &Edits) {
        self.tracks_mut().for_each(|track| track.edit(edits));
    }

    pub(super) fn forget_before(&mut self, time_s: f64) {
        self.tracks_mut()
            .for_each(|track| track.forget_before(time_s));
    }

    /// The airflow's window or, where that fails, as when a thermistor has come loose, a nostril's.
    pub(super) fn window(&self, span: Span) -> FlowWindow {
        let airflow = self.airflow().window(span);
        if airflow.flow.is_ok() {
            return airflow;
        }
        let mut nostrils = self.tracks().skip(1).map(|track| track.window(span));
        (nostrils.find(|nostril| nostril.flow.is_ok())).unwrap_or(airflow)
    }
}

fn trace_filters(kinds: &[TraceKind], rate_hz: f64, wanted: bool) -> Vec<FlowTrace> {
    let kinds = kinds.iter().filter(|_| wanted);
    kinds.map(|&kind| FlowTrace::new(kind, rate_hz)).collect()
}
