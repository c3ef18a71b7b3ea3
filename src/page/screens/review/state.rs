//! What the panels of a review share.

use std::ops::Range;

use engine::{
    analysis::Work,
    core::{Roles, Settings, Span},
};
use formats::Kind;
use gloo_timers::callback::Timeout;
use leptos::{prelude::*, reactive::owner::WeakOwner, task::spawn_local};

use super::{latest::Latest, work::Saving};
use crate::{
    messages::{
        Failure, Origin, Subject,
        review::{Loaded, Look, Outline, Summarise, Summary},
    },
    page::state::{notices, runner::Runner},
};

const SHORTEST_VIEW_S: f64 = 0.5;
/// At first, a recording with more channels than this shows only some.
const MOST_CHANNELS: usize = 6;
/// Curves reach this share of the view beyond each edge, so that a drag has something to show.
const MARGIN: f64 = 0.25;
const COLUMNS: usize = 1200;
/// An answer that takes longer than this has its progress shown.
const SLOW_MS: u32 = 400;

#[derive(Clone, Copy)]
pub(super) struct Review {
    pub(super) origin: StoredValue<Origin>,
    pub(super) title: StoredValue<String>,
    pub(super) loaded: StoredValue<Loaded>,
    pub(super) duration_s: f64,
    /// Where the study's triage has sent the user.
    pub(super) arrival_s: Option<f64>,
    /// The stretch on screen. Change it through [`Review::show`].
    pub(super) view: RwSignal<Range<f64>>,
    /// The channels on screen, in order.
    pub(super) channels: RwSignal<Vec<usize>>,
    /// Their latest outlines, which may lag the view by a frame or two.
    pub(super) outlines: RwSignal<Vec<Outline>>,
    /// The edits, blocks, settings and models of every tab. Change it through [`Review::change`].
    pub(super) work: RwSignal<Work>,
    /// The work as it was last read or saved.
    pub(super) saved: StoredValue<Work>,
    pub(super) saving: RwSignal<Saving>,
    /// Holds the one analysis, which every tab and export asks.
    pub(super) analyser: Runner,
    /// Whether it has been on one question for a while.
    pub(super) is_slow: RwSignal<bool>,
    /// Outlines the raw signals and saves the work, neither of which may wait for an analysis.
    pub(super) viewer: Runner,
    pub(super) summary: Latest<Summary>,
    /// Why there are no results. Nothing is asked until the work changes or the user tries again.
    pub(super) failure: RwSignal<Option<Failure>>,
    /// Whether the tab that was given this copy is on screen.
    pub(super) is_shown: Signal<bool>,
    owner: StoredValue<WeakOwner>,
}

impl Review {
    /// `viewer` is the runner that has loaded the recording. It belongs to `owner`, as the state will.
    pub(super) fn new(
        origin: Origin,
        title: &str,
        mut loaded: Loaded,
        viewer: Runner,
        owner: &Owner,
    ) -> Self {
        let duration_s = loaded.header.duration_s.max(SHORTEST_VIEW_S);
        let work = std::mem::take(&mut loaded.work);
        let review = owner.with(|| Self {
            origin: StoredValue::new(origin),
            title: StoredValue::new(loaded.title.clone().unwrap_or_else(|| title.to_owned())),
            duration_s,
            arrival_s: None,
            view: RwSignal::new(0.0..duration_s),
            channels: RwSignal::new(first_channels(&loaded)),
            loaded: StoredValue::new(loaded),
            outlines: RwSignal::default(),
            work: RwSignal::new(work.clone()),
            saved: StoredValue::new(work),
            saving: RwSignal::new(Saving::Done),
            analyser: Runner::new(),
            is_slow: RwSignal::new(false),
            viewer,
            summary: Latest::empty(),
            failure: RwSignal::default(),
            is_shown: Signal::stored(true),
            owner: StoredValue::new(owner.downgrade()),
        });
        review.keep_outlined(viewer);
        // Each answer starts the wait again, so that a drag's many quick ones do not add up.
        Effect::new(move |_: Option<Option<Timeout>>| {
            let is_busy = review.analyser.is_busy();
            if !is_busy {
                review.is_slow.set(false);
            }
            is_busy.then(|| Timeout::new(SLOW_MS, move || _ = review.is_slow.try_set(true)))
        });
        (review.summary).follow(review, move || Summarise(review.subject()));
        review
    }

    fn owner(self) -> Owner {
        self.owner
            .with_value(WeakOwner::upgrade)
            .unwrap_or_default()
    }

    /// Makes state that lasts for as long as a task given to [`Review::finish`] may need it.
    pub(super) fn lasting<T>(self, make: impl FnOnce() -> T) -> T {
        self.owner().with(make)
    }

    /// Runs a task to its end, also if the review is left meanwhile.
    pub(super) fn finish(self, task: impl Future<Output = ()> + 'static) {
        let owner = self.owner();
        spawn_local(async move {
            task.await;
            drop(owner);
        });
    }

    /// What a question to the analyser is about.
    pub(super) fn subject(self) -> Subject {
        Subject {
            origin: self.origin.get_value(),
            work: self.work.get(),
        }
    }

    pub(super) fn setting<T>(self, read: impl FnOnce(&Settings) -> T) -> T {
        self.work.with(|work| read(&work.settings))
    }

    /// The channels in use; none until the analysis is done.
    pub(super) fn roles(self) -> Roles {
        (self.summary.answer).with(|it| it.as_ref().map(|it| it.roles).unwrap_or_default())
    }

    /// The stretch on screen.
    pub(super) fn in_view(self) -> Span {
        self.view.with(|view| Span::new(view.start, view.end))
    }

    /// Shows `width_s` seconds from `start_s`, as nearly as the recording allows.
    pub(super) fn show(self, start_s: f64, width_s: f64) {
        let width_s = width_s.clamp(SHORTEST_VIEW_S, self.duration_s);
        let start_s = start_s.clamp(0.0, self.duration_s - width_s);
        self.view.set(start_s..start_s + width_s);
    }

    /// Asks for one outline at a time, always of the newest view.
    fn keep_outlined(self, viewer: Runner) {
        let asked = StoredValue::new(None);
        Effect::new(move || {
            let look = Look {
                channels: self.channels.get(),
                span_s: with_margins(self.view.get()),
                columns: COLUMNS,
            };
            if viewer.is_busy() || asked.with_value(|asked| asked.as_ref() == Some(&look)) {
                return;
            }
            asked.set_value(Some(look.clone()));
            spawn_local(async move {
                let outlines: Result<_, Failure> = viewer.ask(look).await;
                outlines.map_or_else(notices::failed, |outlines| self.outlines.set(outlines));
            });
        });
    }
}

/// The stretch to ask for, to draw a view.
pub(super) fn with_margins(Range { start, end }: Range<f64>) -> Range<f64> {
    let margin_s = MARGIN * (end - start);
    start - margin_s..end + margin_s
}

/// The channels that say most about stress, in the recording's order.
fn first_channels(loaded: &Loaded) -> Vec<usize> {
    let mut channels: Vec<usize> = (0..loaded.header.channels.len()).collect();
    channels.sort_by_key(|&index| {
        matches!(
            loaded.header.channels[index].kind,
            Kind::Eeg | Kind::Marker | Kind::Motion | Kind::Other
        )
    });
    channels.truncate(MOST_CHANNELS);
    channels.sort_unstable();
    channels
}
