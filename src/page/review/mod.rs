//! Beats and HRV.

use leptos::prelude::*;

use crate::messages::Origin;

#[component]
pub(crate) fn Panels(
    origin: Origin,
    title: String,
    settings: Signal<engine::monitor::Settings>,
) -> impl IntoView {
}
