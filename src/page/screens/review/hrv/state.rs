//! What the editor and the results share.

use std::{collections::VecDeque, ops::Range};

use engine::core::{Edit, Mark, Span};
use leptos::prelude::*;

use crate::{
    messages::{
        Failure,
        hrv::{Act, Apply, Cursor, Look, Measure, Results, Selection, Standing, Strip},
    },
    page::{
        screens::review::{
            latest::Latest,
            state::{Review, with_margins},
        },
        state::notices,
    },
};

/// The seconds in the editor: at first, at least and at most.
const FIRST_VIEW_S: f64 = 12.0;
const VIEW_S: Range<f64> = 1.0..120.0;

#[derive(Clone, Copy)]
pub(super) enum Command {
    Act(Act),
    /// An act at the cursor. One that the view has left behind is first brought to the view's start.
    InView(Act),
    Undo,
    Redo,
}

/// What the results are of.
#[derive(Clone, PartialEq)]
pub(super) enum Extent {
    Whole,
    /// The stretch in the timeline.
    View,
    Typed(Span),
    /// By its name, and its count among those of that name.
    Phase(String, usize),
}

#[derive(Clone, Copy)]
pub(super) struct HrvState {
    pub(super) review: Review,
    /// The stretch in the editor. Change it through [`HrvState::show`].
    pub(super) view: RwSignal<Range<f64>>,
    selection: RwSignal<Selection>,
    pub(super) undone: RwSignal<Vec<Edit>>,
    /// The command that is being carried out, and those that wait for what it leaves.
    commands: StoredValue<VecDeque<Command>>,
    pub(super) extent: RwSignal<Extent>,
    pub(super) strip: Memo<Strip>,
    pub(super) standing: Memo<Standing>,
    pub(super) results: RwSignal<Option<Results>>,
}

impl HrvState {
    pub(super) fn new(review: Review) -> Self {
        let (view, selection, undone, commands) = review.lasting(|| {
            let view = RwSignal::new(0.0..FIRST_VIEW_S.min(review.duration_s));
            (
                view,
                RwSignal::default(),
                RwSignal::default(),
                StoredValue::default(),
            )
        });
        let look = move || Look(review.subject(), selection.get(), with_margins(view.get()));
        let (strip, results) = (Latest::new(review, look), Latest::empty());
        let heart = Self {
            review,
            view,
            selection,
            undone,
            commands,
            extent: RwSignal::new(Extent::Whole),
            strip: strip.part(Strip::clone),
            standing: strip.part(|strip| strip.standing.clone()),
            results: results.answer,
        };
        review
            .arrival_s
            .inspect(|&time_s| heart.show(time_s, FIRST_VIEW_S));
        results.follow(review, move || heart.measure());
        heart
    }

    pub(super) fn measure(self) -> Measure {
        let span = match self.extent.get() {
            Extent::Whole => None,
            Extent::View => Some(self.review.in_view()),
            Extent::Typed(span) => Some(span),
            phase => self
                .phases()
                .into_iter()
                .find(|it| it.0 == phase)
                .map(|it| it.1),
        };
        Measure(self.review.subject(), span)
    }

    pub(super) fn phases(self) -> Vec<(Extent, Span)> {
        let all = (self.review.summary.answer)
            .with(|it| it.as_ref().map(|it| it.phases.clone()).unwrap_or_default());
        let each = all.iter().enumerate().map(|(place, phase)| {
            let count = all[..place]
                .iter()
                .filter(|it| it.label == phase.label)
                .count();
            (Extent::Phase(phase.label.clone(), count), phase.span)
        });
        each.collect()
    }

    /// Shows `width_s` seconds around a time, as nearly as the recording allows.
    pub(super) fn show(self, centre_s: f64, width_s: f64) {
        let width_s = width_s
            .clamp(VIEW_S.start, VIEW_S.end)
            .min(self.review.duration_s);
        let start_s = (centre_s - width_s / 2.0).clamp(0.0, self.review.duration_s - width_s);
        self.view.set(start_s..start_s + width_s);
    }

    /// The middle and the width of the view.
    pub(super) fn centre_and_width_s(self) -> (f64, f64) {
        self.view
            .with(|view| (view.start.midpoint(view.end), view.end - view.start))
    }

    /// Moves the view by a share of its width, and widens it by a factor.
    pub(super) fn shift(self, share: f64, factor: f64) {
        let (centre_s, width_s) = untrack(|| self.centre_and_width_s());
        self.show(centre_s + share * width_s, factor * width_s);
    }

    /// How many edits there are, besides those of the skin.
    pub(super) fn edits(self) -> usize {
        (self.review).setting(|it| it.edits.list().iter().filter(|it| !it.is_of_skin()).count())
    }

    pub(super) fn act(self, act: Act) {
        self.command(Command::Act(act));
    }

    /// Carries out a command after those before it, however quickly they come.
    pub(super) fn command(self, command: Command) {
        self.commands.update_value(|all| all.push_back(command));
        if self.commands.with_value(VecDeque::len) > 1 {
            return;
        }
        self.review.finish(async move {
            while let Some(next) = self.commands.with_value(|all| all.front().copied()) {
                if let Err(failure) = self.carry_out(next).await {
                    self.commands.update_value(VecDeque::clear);
                    notices::failed(failure);
                }
                self.commands.write_value().pop_front();
            }
        });
    }

    async fn carry_out(self, command: Command) -> Result<(), Failure> {
        let (review, mut selection) = (self.review, self.selection.get_untracked());
        let mark = selection.cursor.map_or(Mark::Beat, |cursor| cursor.mark);
        let view = self.view.get_untracked();
        if let Command::InView(_) = command
            && !selection.cursor.is_some_and(|it| view.contains(&it.time_s))
        {
            let time_s = view.start;
            selection.cursor = Some(Cursor { mark, time_s });
        }
        let mut revisited = None;
        match command {
            Command::Act(act) | Command::InView(act) => {
                let job = Apply(untrack(|| review.subject()), selection, act);
                let (moved, edit) = review.analyser.ask(job).await?;
                selection = moved;
                if let Some(edit) = edit {
                    review.change(|work| work.settings.edits.push(edit));
                    self.undone.set(Vec::new());
                }
            }
            Command::Undo => {
                review.change(|it| revisited = it.settings.edits.take_last(|it| !it.is_of_skin()));
                self.undone.write().extend(revisited);
            }
            Command::Redo => {
                revisited = self.undone.write().pop();
                review.change(|work| {
                    revisited
                        .into_iter()
                        .for_each(|it| work.settings.edits.push(it))
                });
            }
        }
        selection.cursor = revisited
            .map(|edit| place_of(edit, mark))
            .or(selection.cursor);
        self.selection.set(selection);

        let is_by_pointer = matches!(
            command,
            Command::Act(Act::Point(..) | Act::Add(..) | Act::Move(_) | Act::Exclude(_))
        );
        let (centre_s, width_s) = untrack(|| self.centre_and_width_s());
        if let Some(Cursor { time_s, .. }) = selection.cursor
            && !is_by_pointer
            && (time_s - centre_s).abs() > 0.4 * width_s
        {
            self.show(time_s, width_s);
        }
        Ok(())
    }
}

/// Where an edit acts; in the lane of `otherwise` if it acts on both.
fn place_of(edit: Edit, otherwise: Mark) -> Cursor {
    let mark = match edit {
        Edit::Add { mark, .. } | Edit::Remove { mark, .. } | Edit::Move { mark, .. } => mark,
        _ => otherwise,
    };
    Cursor {
        mark,
        time_s: edit.time_s(),
    }
}
