//! What fatigue and blocks share: choosing a channel, and telling which signal can be used.

use formats::{Header, Kind};
use physio::intervals::Interval;

use crate::{
    monitor::{Input, LEAST_GOOD_SHARE, Organ, Reason, SetupError, Span},
    skin::{SkinSettings, SkinSource},
};

/// Two intervals rest on each corrected beat, so this is a fifth of the beats, as in the monitor.
const MOST_CORRECTED_SHARE: f64 = 0.4;

/// The channel that `input` means.
pub(crate) fn pick(header: &Header, input: Input, kind: Kind) -> Result<Option<usize>, SetupError> {
    match input {
        Input::Automatic => Ok(header.channel_of(kind)),
        Input::Channel(index) if index < header.channels.len() => Ok(Some(index)),
        Input::Channel(index) => Err(SetupError::NoSuchChannel { index }),
        Input::NoChannel => Ok(None),
    }
}

/// A skin channel that cannot be read stops everything only if the user named it.
pub(crate) fn spare_skin<T>(
    read: Result<Option<T>, SetupError>,
    settings: &SkinSettings,
) -> Result<Option<T>, SetupError> {
    match read {
        Err(SetupError::Rate { .. }) if settings.input == Input::Automatic => Ok(None),
        read => read,
    }
}

/// The unit of the skin's values: µS, or the channel's own where that cannot be turned into µS.
pub(crate) fn skin_unit(header: &Header, source: &SkinSource) -> String {
    if source.unit_assumed {
        unit_of(header, &source.label)
    } else {
        "µS".into()
    }
}

/// The unit of the channel with this label, or of the first of several whose labels it joins.
pub(crate) fn unit_of(header: &Header, label: &str) -> String {
    let named = |label: &str| {
        header
            .channels
            .iter()
            .find(|channel| channel.label == label)
    };
    named(label)
        .or_else(|| label.split(" + ").find_map(named))
        .map_or(String::new(), |channel| channel.unit.clone())
}

/// Whether a stretch touches none of the `excluded` ones, which are in order and apart.
pub(crate) fn is_left_in(excluded: &[Span], start_s: f64, length_s: f64) -> bool {
    let next = excluded.partition_point(|span| span.end_s <= start_s);
    excluded
        .get(next)
        .is_none_or(|span| span.start_s >= start_s + length_s)
}

/// The intervals that end in a span, if they cover enough of it and most are as they were found.
pub(crate) fn sound_intervals(intervals: &[Interval], span: Span) -> Result<&[Interval], Reason> {
    let at = |time_s: f64| intervals.partition_point(|rr| rr.end_s < time_s);
    let inside = &intervals[at(span.start_s)..at(span.end_s)];
    let covered_s: f64 = inside.iter().map(|rr| rr.ms / 1000.0).sum();
    let corrected = inside.iter().filter(|rr| rr.corrected).count();
    if inside.is_empty() || covered_s < LEAST_GOOD_SHARE * span.length_s() {
        Err(Reason::Poor(Organ::Heart))
    } else if corrected as f64 > MOST_CORRECTED_SHARE * inside.len() as f64 {
        Err(Reason::IrregularBeats)
    } else {
        Ok(inside)
    }
}
