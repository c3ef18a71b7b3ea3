//! Stretches of time.

use serde::{Deserialize, Serialize};

/// A stretch of a recording, in seconds from its start.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Span {
    /// Where it starts.
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
}

impl Span {
    /// The stretch from `start_s` to `end_s`.
    pub fn new(start_s: f64, end_s: f64) -> Self {
        Self { start_s, end_s }
    }

    /// Its length in seconds.
    pub fn length_s(self) -> f64 {
        self.end_s - self.start_s
    }

    pub(crate) fn contains(self, time_s: f64) -> bool {
        (self.start_s..self.end_s).contains(&time_s)
    }
}

/// Whether a time lies in one of some spans, which are in order and apart.
pub(crate) fn is_inside(spans: &[Span], time_s: f64) -> bool {
    let next = spans.partition_point(|span| span.end_s <= time_s);
    spans.get(next).is_some_and(|span| span.start_s <= time_s)
}

/// The seconds of a span that lie in some others, which are apart.
pub(crate) fn overlap_s(others: &[Span], span: Span) -> f64 {
    let shared_s = |it: &Span| (it.end_s.min(span.end_s) - it.start_s.max(span.start_s)).max(0.0);
    others.iter().map(shared_s).sum()
}

/// Whether a stretch touches none of the `excluded` ones, which are in order and apart.
pub(crate) fn is_left_in(excluded: &[Span], start_s: f64, length_s: f64) -> bool {
    let next = excluded.partition_point(|span| span.end_s <= start_s);
    excluded
        .get(next)
        .is_none_or(|span| span.start_s >= start_s + length_s)
}

/// A named stretch that has results of its own.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Phase {
    /// Its name.
    pub label: String,
    /// When.
    pub span: Span,
}

impl Phase {
    /// A stretch with this name.
    pub fn new(label: &str, span: Span) -> Self {
        Self {
            label: label.to_owned(),
            span,
        }
    }
}
