//! What the screens share: the live worker's picture, jobs, the route, notices and the language.
//!
//! Uses: nothing.

pub(crate) mod deleted;
pub(crate) mod edited;
pub(crate) mod language;
pub(crate) mod lasting;
pub(crate) mod live;
pub(crate) mod notices;
pub(crate) mod opened;
pub(crate) mod question;
pub(crate) mod route;
pub(crate) mod runner;
pub(crate) mod wording;
