//! One small wrapper for each browser API that the page uses.

pub(crate) mod animation;
pub(crate) mod canvas;
pub(crate) mod download;
pub(crate) mod preference;
