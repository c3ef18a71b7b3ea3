//! A stimulation session: the protocol that plans it, the tasks that fill it, and the
//! record of what really happened.
//!
//! Uses: nothing.

mod align;
mod asking;
mod block;
mod check;
mod design;
mod file;
mod lists;
mod pack;
mod plan;
mod results;
mod script;
mod session;
mod sweep;
mod tasks;
mod templates;
mod training;
mod trial_run;
mod trials;

pub use align::{AlignError, Alignment};
pub use asking::{Filled, FormItem, Questionnaire, Rated, Scale, ScaleKind, When};
pub use block::{TrialBlock, TrialRow, key_name};
pub use design::{Triggers, Words};
pub use file::ProtocolError;
pub use pack::ProtocolZip;
pub use plan::{MediaFile, MediaKind, Order, Phase, PlannedPhase, Protocol, State, Stimulus};
pub use script::{Act, Step};
pub use session::{
    Answer, Check, Emotion, Ending, Flag, Item, Onset, PhaseRun, Rating, Session, Trigger,
};
pub use sweep::Sweep;
pub use tasks::{Ink, Question, Task, Trial};
pub use training::Training;
pub use trial_run::TrialRun;
pub(crate) use trial_run::cell_of;
pub(crate) use trials::SessionTrial;

/// What is left out of a file, so that one without the newer keys is written as it was read.
fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Each of them once, as they first come.
pub(crate) fn distinct<T: Ord + Clone>(all: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = std::collections::BTreeSet::new();
    all.into_iter()
        .filter(|it| seen.insert(it.clone()))
        .collect()
}
