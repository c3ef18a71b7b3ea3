//! The session.

use leptos::prelude::*;

#[component]
pub(crate) fn SessionScreen() -> impl IntoView {}
