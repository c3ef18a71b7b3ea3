//! A question that must be answered before something is lost or doubled.

use std::sync::Arc;

use futures::channel::oneshot;
use leptos::prelude::*;

pub(crate) struct Question {
    pub(crate) words: Arc<dyn Fn() -> String + Send + Sync>,
    /// The button that says yes, in English and in Spanish.
    pub(crate) verb: [&'static str; 2],
    asker: oneshot::Sender<()>,
}

thread_local! {
    pub(crate) static OPEN: ArcRwSignal<Option<Question>> = ArcRwSignal::default();
}

/// Whether the user says yes. A later question answers this one with no.
pub(crate) async fn confirm<W: Into<String>>(
    verb: [&'static str; 2],
    words: impl Fn() -> W + Send + Sync + 'static,
) -> bool {
    let (asker, answer) = oneshot::channel();
    let words = Arc::new(move || words().into());
    OPEN.with(|open| open.set(Some(Question { words, verb, asker })));
    answer.await.is_ok()
}

pub(crate) fn answer(yes: bool) {
    let question = OPEN.with(|open| open.write().take());
    if let Some(question) = question.filter(|_| yes) {
        _ = question.asker.send(());
    }
}
