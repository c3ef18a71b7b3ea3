//! A file's columns, and a few seconds of its heart, as the answers so far would have them read.

use formats::{Kind, Options, Problem, Recording};
use physio::beats::{self, Detector};

use crate::{
    messages::files::{Look, Looked, Trace},
    origin,
};

const ROWS: usize = 4;
const LINES: usize = 8;
/// Beats are sought in this much, and the middle of it is shown.
const READ_S: f64 = 20.0;
const SHOWN_S: f64 = 6.0;
const MOST_POINTS: usize = 3000;
/// With no rate yet, as many samples are shown as this one would give.
const SOME_RATE_HZ: f64 = 200.0;

pub(super) fn run(
    Look {
        files,
        name,
        options,
    }: &Look,
) -> Looked {
    let files = origin::files(files);
    let trace = match formats::open(&files, name, options) {
        Ok(recording) => trace(&recording, true),
        Err(error) if matches!(error.problem, Problem::DecimalNeeded { .. }) => None,
        Err(_) => (formats::open(&files, name, &Options::with_rate(SOME_RATE_HZ)).ok())
            .and_then(|it| trace(&it, false)),
    };
    Looked {
        survey: formats::survey(&files, name, options, ROWS),
        lines: formats::preview(&files, name, LINES).unwrap_or_default(),
        trace,
    }
}

fn trace(recording: &Recording, has_rate: bool) -> Option<Trace> {
    let header = &recording.header;
    let likeliest = [Kind::Ecg, Kind::Pulse, Kind::Other]
        .into_iter()
        .find_map(|it| header.channel_of(it));
    let index = likeliest.unwrap_or(0);
    let channel = header.channels.get(index)?;
    let (rate_hz, mut values) = (channel.rate_hz, Vec::new());
    for block in recording.blocks_of(|it| it == index) {
        values.extend(&block.ok()?.samples[index]);
        if values.len() as f64 >= READ_S * rate_hz {
            break;
        }
    }
    let found = match channel.kind {
        _ if !has_rate || likeliest.is_none() => None,
        Kind::Pulse => Some(physio::pulse::find(&values, rate_hz)),
        _ => Some(beats::find(&values, rate_hz, Detector::default())),
    };
    let beats = found.map(|it| it.map(|it| it.beats).unwrap_or_default());
    let shown = ((SHOWN_S * rate_hz) as usize).max(60).min(values.len());
    let first = (values.len() - shown) / 2;
    let per_x = if has_rate { rate_hz } else { 1.0 };
    let point = |at: usize| Some((at as f64 / per_x, *values.get(at)?));
    let pairs = beats
        .iter()
        .flat_map(|it| it.windows(2))
        .filter(|two| !two[1].after_gap);
    let mut intervals_s = Vec::from_iter(pairs.map(|two| two[1].time_s - two[0].time_s));
    let places = |all: &Vec<beats::Beat>| {
        let places = all.iter().map(|it| (it.time_s * rate_hz).round() as usize);
        places
            .filter(|it| (first..first + shown).contains(it))
            .filter_map(point)
            .collect()
    };
    Some(Trace {
        label: channel.label.clone(),
        has_rate,
        points: (first..first + shown)
            .step_by(shown / MOST_POINTS + 1)
            .filter_map(point)
            .collect(),
        beats: beats.as_ref().map(places),
        heart_rate_bpm: (intervals_s.len() > 2)
            .then(|| 60.0 / dsp::stats::median(&mut intervals_s)),
    })
}
