//! The recordings.

use leptos::prelude::*;

use crate::messages::{Origin, live::Kept};

#[component]
pub(crate) fn Recordings() -> impl IntoView {}

#[component]
pub(crate) fn Recovered() -> impl IntoView {}

#[component]
pub(crate) fn KeptNotice(kept: Kept) -> impl IntoView {}

pub(crate) fn review(origin: Origin, title: String) {}
