//! What every analysis is stated in: settings, channel roles, edits, why a value is absent, tables.
//!
//! Uses: nothing.

mod baseline;
mod choices;
mod edits;
mod error;
mod evidence;
mod features;
mod motion_channels;
mod note;
mod reason;
mod roles;
mod schedule;
mod settings;
mod skin_channels;
mod span;
mod table;
mod terms;
mod window;
mod window_table;

pub use self::{
    baseline::Baseline,
    choices::{BlockSettings, Frame, ReportSettings, SkinSettings, Stimuli},
    edits::{Edit, Edits, EditsError, Mark},
    error::SetupError,
    features::{Features, SeriesKind},
    motion_channels::MotionRole,
    note::Note,
    reason::{Organ, Reason, Unrest, Value},
    roles::{Airflow, Roles, SkinRole},
    schedule::{Block, Condition, Schedule},
    settings::{
        BaselineChoice, FATIGUE_WINDOWS_S, Input, LAG_S, LONGEST_WINDOW_S, SHORTEST_WINDOW_S,
        STANDARD_WINDOW_S, Settings, USUAL_FATIGUE_WINDOW_S,
    },
    skin_channels::is_skin,
    span::{Phase, Span},
    table::{Table, xlsx},
    terms::Term,
    window::{Change, Gauge, HeartSource, Movement, Share, Signal, Window},
};
pub(crate) use self::{
    evidence::{Against, EVIDENCE, MOVING_G},
    roles::{Candidates, has_few_beats},
    settings::{LEAST_GOOD_SHARE, check_baseline},
    skin_channels::has_level,
    span::{is_inside, is_left_in, overlap_s},
    table::{Named, significant},
};
