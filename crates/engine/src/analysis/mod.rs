//! One recording's [`Analysis`], which every screen, table, report and command reads.
//!
//! Uses: `core`, `models`.

mod channels;
mod overview;
mod phases;
mod recording;
mod review;
mod skin;
mod tables;
mod tracks;
mod windows;
mod work;

#[doc(hidden)]
pub use self::tracks::Tracks;
pub(crate) use self::{
    channels::read_tracks,
    phases::{grid, mean, phases, spans_within},
    tracks::{BeatList, Copies, due_s, marks},
    windows::BaselineSearch,
};
pub use self::{
    overview::{Outline, Overview},
    phases::PhaseResult,
    recording::Analysis,
    review::{Course, Doubt, Findings, MeanShape, Report, Review},
    skin::{SkinReport, SkinReview, Trial},
    tracks::{Output, Sensor, SensorQuality, SkinSource, SkinWindow, Trace, TraceKind, Wave},
    windows::{Detail, PairDetail, SeriesDetail},
    work::{Work, WorkError},
};
pub use crate::core::Phase;
