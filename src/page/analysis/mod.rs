//! The analysis.

use leptos::prelude::*;

#[component]
pub(crate) fn Analysis() -> impl IntoView {}
