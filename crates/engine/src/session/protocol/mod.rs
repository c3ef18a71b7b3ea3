//! A stimulation session: the protocol that plans it, the tasks that fill it, and the
//! record of what really happened.
//!
//! Uses: nothing.

mod file;
mod plan;
mod results;
mod session;
mod sweep;
mod tasks;
mod trials;

pub use file::ProtocolError;
pub use plan::{MediaFile, MediaKind, Order, Phase, PlannedPhase, Protocol, State, Stimulus};
pub use session::{Answer, Check, Emotion, Ending, Flag, Item, Onset, PhaseRun, Rating, Session};
pub use sweep::Sweep;
pub use tasks::{Ink, Question, Task, Trial};
pub(crate) use trials::SessionTrial;
