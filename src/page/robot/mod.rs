//! The robot.

use leptos::prelude::*;

#[component]
pub(crate) fn Robot(stress: Signal<Option<f64>>) -> impl IntoView {}
