//! The study.

use leptos::prelude::*;

#[component]
pub(crate) fn Study() -> impl IntoView {}
