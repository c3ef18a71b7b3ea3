//! The filtered signals, worked out again as they are written.

use formats::{Block, Channel, Header, Kind, Recording};
use serde_json::{Value, json};

use crate::monitor::{Output, Settings, Trace, TraceKind, Tracks};

pub(super) fn about() -> Value {
    json!({ "Description": "Filtered causally, as on the monitor: the ECG from 0.5 to 63 Hz without mains hum, a pulse wave from 0.3 to 10 Hz, airflow below 4 Hz; skin conductance is averaged to under 20 Hz. Airflow is each nostril less the room; the difference is right less left." })
}

/// The monitor's traces of each block.
fn traces(
    recording: &Recording,
    settings: &Settings,
) -> impl Iterator<Item = Result<Vec<Trace>, formats::Error>> + use<> {
    let mut tracks = Tracks::for_header(&recording.header, settings).ok();
    let mut output = Output::default();
    recording.blocks().map_while(move |block| {
        output.clear();
        let tracks = tracks.as_mut()?;
        Some(block.map(|block| {
            tracks.push(&block, &mut output);
            output.traces.clone()
        }))
    })
}

pub(super) fn signals(
    recording: &Recording,
    settings: &Settings,
) -> Result<Recording, formats::Error> {
    let mut settings = settings.clone();
    settings.traces = true;
    // The monitor keeps an entry for each trace from its first samples on.
    let first = traces(recording, &settings)
        .take(8)
        .last()
        .transpose()?
        .unwrap_or_default();
    let channels = first
        .iter()
        .map(|trace| channel(trace, &recording.header))
        .collect();
    let (source, count) = (recording.clone(), first.len());
    let block = move |traces: Vec<Trace>| {
        // Through text, so that a single-precision value gains no false digits.
        let widened = |trace: &Trace| {
            trace
                .samples
                .iter()
                .map(|value| value.to_string().parse().unwrap_or(f64::NAN))
                .collect()
        };
        let mut samples: Vec<Vec<f64>> = traces.iter().map(widened).collect();
        samples.resize(count, Vec::new());
        Block {
            samples,
            beats_s: Vec::new(),
        }
    };
    let header = Header::new(channels, recording.header.duration_s);
    Ok(Recording::new(header, move || {
        traces(&source, &settings).map(move |traces| traces.map(block))
    }))
}

fn channel(trace: &Trace, header: &Header) -> Channel {
    const AIRFLOW: &[Kind] = &[Kind::RightNostril, Kind::LeftNostril, Kind::Breathing];
    let (label, sources) = match trace.kind {
        TraceKind::Ecg => ("Filtered ECG", &[Kind::Ecg][..]),
        TraceKind::Pulse => ("Filtered pulse", &[Kind::Pulse][..]),
        TraceKind::Skin => return Channel::new("Skin conductance", "uS", trace.rate_hz),
        TraceKind::Right => ("Right flow", AIRFLOW),
        TraceKind::Left => ("Left flow", AIRFLOW),
        TraceKind::Flow => ("Mean flow", AIRFLOW),
        TraceKind::Difference => ("Flow difference", AIRFLOW),
    };
    let source = sources.iter().find_map(|&kind| header.channel_of(kind));
    Channel::new(
        label,
        source.map_or("", |index| &header.channels[index].unit),
        trace.rate_hz,
    )
}
