//! The notices at the top of any screen.

use leptos::prelude::*;

use super::icon::Icon;
use crate::page::state::{
    language::t,
    notices::{self, Notice},
};

#[component]
pub(crate) fn Notices() -> impl IntoView {
    let notice = |notice: Notice| {
        let (tone, words) = (notice.tone, notice.words.clone());
        let dismiss = move |_| notice.dismiss();
        view! {
            <div
                class=format!("notice row spread {tone}")
                role=if tone == "good" { "status" } else { "alert" }
            >
                <span>{move || words()}</span>
                <button class="quiet" aria-label=t("Dismiss", "Cerrar") on:click=dismiss>
                    {Icon::Close.view()}
                </button>
            </div>
        }
    };
    let all = move || notices::all().into_iter().map(notice).collect_view();
    view! { <div class="notices stack">{all}</div> }
}
