//! From samples to a verdict on each window, live or on a whole recording.
//!
//! Beats, breaths and quality are found as samples stream in, and kept in [`Tracks`]. Everything
//! else is worked out for each window from its own signal and the seconds before it, [`LAG_S`]
//! seconds after its end. So a window's result does not depend on how the samples were cut into
//! chunks, on the hop, or on how far the stream has run ahead. [`Monitor`] does that live, in
//! bounded memory; [`analyze`] does it for a recording.

mod analysis;
mod baseline;
mod beat_track;
mod breathing;
mod detail;
mod features;
mod finder;
mod flow_track;
mod heart;
mod live;
mod measure;
mod output;
mod rate_track;
mod reason;
mod seconds;
mod settings;
mod skin_track;
mod table;
mod traces;
mod tracks;
mod verdict;
mod window;

pub use analysis::{Analysis, analyze};
pub use baseline::Baseline;
pub use detail::{Detail, PairDetail, SeriesDetail, SeriesKind};
pub use features::Features;
pub(crate) use finder::Finder;
pub use finder::stand_in;
pub use live::Monitor;
pub use output::{BaselineState, Output, Sensor, SensorQuality, Status, Trace, TraceKind};
pub use reason::{Organ, Reason, Value};
pub use seconds::LAG_S;
pub(crate) use seconds::LEAST_GOOD_SHARE;
pub use settings::{
    BaselineChoice, Input, LONGEST_WINDOW_S, SHORTEST_WINDOW_S, STANDARD_WINDOW_S, Settings,
    SetupError, Span,
};
pub use skin_track::SkinWindow;
pub use tracks::Tracks;
pub use window::{Change, Gauge, HeartSource, Share, Signal, Window};
