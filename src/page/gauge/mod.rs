//! The gauge.

use leptos::prelude::*;

#[component]
pub(crate) fn Gauge(value: Signal<Option<f64>>, waiting: Signal<Option<f64>>) -> impl IntoView {}
