//! Opening the user's files.

use leptos::prelude::*;

/// The buttons that open files.
#[component]
pub(crate) fn OpenFiles() -> impl IntoView {}

/// Takes files dropped anywhere on the page, and holds the dialogs that opening them may need.
#[component]
pub(crate) fn FileDrop() -> impl IntoView {}

pub(crate) fn error_words(error: &formats::Error) -> String {
    error.to_string()
}

pub(crate) fn warning_words(warning: &formats::Warning) -> String {
    warning.to_string()
}

#[component]
pub(crate) fn DownloadArchive(
    origin: crate::messages::Origin,
    title: String,
    method: Signal<crate::messages::Method>,
) -> impl IntoView {
}

#[component]
pub(crate) fn Exports(
    origin: crate::messages::Origin,
    title: String,
    method: Signal<crate::messages::Method>,
) -> impl IntoView {
}

#[component]
pub(crate) fn ImportButton(on_done: Callback<()>) -> impl IntoView {}
