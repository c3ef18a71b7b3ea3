//! Every signal on one time axis, the phases on it, and a session's results.
//!
//! Uses: nothing.

mod lanes;
mod phases;

use leptos::prelude::*;

pub(super) use self::phases::panel as phases;
use super::{latest::Latest, state::Review};
use crate::{messages::review::Chart, page::screens::session};

pub(super) fn panel(review: Review) -> AnyView {
    let session = move || review.loaded.with_value(|loaded| loaded.session.clone());
    let charted = Latest::new(review, move || Chart(review.subject(), session()));
    let results = move || {
        let session = *session()?;
        let phases = charted
            .answer
            .with(|it| Some(it.as_ref()?.phases.clone()))?;
        Some(view! { <session::Results session phases /> })
    };
    view! {
        <lanes::Lanes review charted=charted.answer />
        {results}
    }
    .into_any()
}
