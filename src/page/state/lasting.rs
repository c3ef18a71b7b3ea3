//! State that outlasts its screen. It is made when first asked for, so that its code is fetched with that screen.

use leptos::prelude::*;

#[derive(Clone)]
struct Page(Owner);

/// Marks the present owner as the one that lasts as long as the page.
pub(crate) fn provide() {
    provide_context(Page(
        Owner::current().expect("the page's first component calls this"),
    ));
}

/// The page's one `T`.
pub(crate) fn lasting<T: Clone + Send + Sync + 'static>(make: impl FnOnce() -> T) -> T {
    use_context().unwrap_or_else(|| {
        expect_context::<Page>().0.with(|| {
            let made = untrack(make);
            provide_context(made.clone());
            made
        })
    })
}
