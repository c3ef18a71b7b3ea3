//! The breathe.

use leptos::prelude::*;

#[component]
pub(crate) fn Breathe() -> impl IntoView {}
