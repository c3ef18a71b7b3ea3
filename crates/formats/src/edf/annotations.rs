//! The time-stamped annotation lists of EDF+.

use crate::{Event, text};

pub(super) const BEFORE_DURATION: u8 = 0x15;
pub(super) const AFTER_TEXT: u8 = 0x14;

/// Adds the annotations of one record's annotation signal to `events`, and gives the record's own
/// start if they open with it.
pub(super) fn parse(bytes: &[u8], events: &mut Vec<Event>) -> Option<f64> {
    let number = |bytes: &[u8]| {
        text::decode(bytes)
            .parse()
            .ok()
            .filter(|value: &f64| value.is_finite())
    };
    let mut record_start_s = None;
    for (index, list) in bytes
        .split(|&byte| byte == 0)
        .filter(|list| !list.is_empty())
        .enumerate()
    {
        let mut texts = list.split(|&byte| byte == AFTER_TEXT).peekable();
        let mut times = texts
            .next()?
            .split(|&byte| byte == BEFORE_DURATION)
            .map(number);
        let Some(onset_s) = times.next().flatten() else {
            continue;
        };
        if index == 0 && texts.peek().is_some_and(|text| text.is_empty()) {
            record_start_s = Some(onset_s);
        }
        let duration_s = times.next().flatten().unwrap_or(0.0);
        let room = crate::limits::EVENTS.saturating_sub(events.len());
        events.extend(
            texts
                .filter(|text| !text.is_empty())
                .take(room)
                .map(|label| Event {
                    onset_s,
                    duration_s,
                    label: text::decode(label).into_owned(),
                }),
        );
    }
    record_start_s
}
