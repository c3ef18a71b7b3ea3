//! The analysis.

use leptos::prelude::*;

#[component]
pub(crate) fn Analysis() -> impl IntoView {}

#[component]
pub(crate) fn SixModels() -> impl IntoView {}
