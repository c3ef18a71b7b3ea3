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
