//! Task and rest blocks: marking them, and what differs between them.

mod brain;
mod classifier;
mod features;
mod maps;
mod marking;
mod state;
mod words;

use formats::{Header, Kind};
use leptos::prelude::*;

use self::state::Desk;
use super::timeline::Review;

pub(super) fn applies(header: &Header) -> bool {
    let kinds = [
        Kind::Eeg,
        Kind::Ecg,
        Kind::Eda,
        Kind::Pulse,
        Kind::Breathing,
        Kind::RightNostril,
        Kind::LeftNostril,
    ];
    header.beats.is_some()
        || kinds
            .into_iter()
            .any(|kind| header.channel_of(kind).is_some())
}

#[component]
pub(super) fn Panel(review: Review) -> impl IntoView {
    let desk = Desk::new(review);
    let has_eeg = desk.part(|outcome| outcome.eeg.is_some());
    let has_blocks = desk.part(|outcome| !outcome.blocks.is_empty());
    view! {
        {marking::card(desk)}
        {move || has_eeg.get().then(|| untrack(|| brain::card(desk)))}
        {move || has_blocks.get().then(|| untrack(|| (features::blocks(desk), classifier::card(desk), features::trends(desk))))}
    }
}
