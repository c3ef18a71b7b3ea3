//! Remembers how each device was set up. A browser tells ports apart only by their make.

use std::cell::Cell;

use devices::Source;
use leptos::prelude::*;

use super::{Label, Live};
use crate::{
    browser::{
        preference,
        serial::{self, Make},
    },
    messages::live,
};

const KEY: &str = "sources";
const MOST: usize = 20;

thread_local! {
    static MAKE: Cell<Make> = Cell::default();
}

impl Live {
    /// Opens the allowed port at this place, expecting the device that was last on one like it.
    /// One that is being monitored goes on as it is, with its baseline.
    pub(crate) async fn open_port(self, index: u32) -> bool {
        let is_running = self
            .state
            .with_untracked(|it| it.monitor.is_some() && it.port == Some(live::PortState::Open));
        (is_running && self.resumer.read_value().port == Some(index))
            || self.open_port_with(index, None).await
    }

    /// Starts the port's device again at its measured rate, which is remembered.
    pub(crate) fn correct_rate(self, rate_hz: f64) {
        if let Some(mut source) = of_this_make().next() {
            source.rate_hz = Some(rate_hz);
            remember(&source);
        }
        self.send(live::Command::Setup(live::setup::Choice::Rate(rate_hz)));
    }

    /// The same with a baseline that has already been taken.
    pub(super) async fn open_port_with(
        self,
        index: u32,
        baseline: Option<live::TakenBaseline>,
    ) -> bool {
        let expected = expect_on(serial::make(index).await);
        self.open(
            live::Source::Port {
                index,
                expected,
                baseline,
            },
            Label::new("Board", "Placa"),
        )
        .await
    }
}

/// Newest first.
fn all() -> Vec<(Make, Source)> {
    preference::load(KEY).unwrap_or_default()
}

fn of_this_make() -> impl Iterator<Item = Source> {
    all()
        .into_iter()
        .filter(|(make, _)| *make == MAKE.get())
        .map(|(_, source)| source)
}

/// Notes which port is being opened, and gives what was last on one like it.
fn expect_on(make: Make) -> Option<Source> {
    MAKE.set(make);
    of_this_make().next()
}

/// The choices last made for a device like this one.
pub(crate) fn recall(found: &Source) -> Option<Source> {
    of_this_make().find(|known| known.is_like(found) && known.check().is_ok())
}

pub(crate) fn remember(source: &Source) {
    let mut all = all();
    all.retain(|(make, known)| *make != MAKE.get() || !known.is_like(source));
    all.insert(0, (MAKE.get(), source.clone()));
    all.truncate(MOST);
    preference::save(KEY, &all);
}
