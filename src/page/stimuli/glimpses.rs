//! Small copies of what the participant's screen showed, which remind them of a phase when they rate it.

use std::{cell::RefCell, ops::Range, rc::Rc};

use web_sys::HtmlCanvasElement;

use crate::page::widgets::scenery::{Pen, blank_canvas};

const ROWS: f64 = 200.0;

/// Those of each phase that has begun.
#[derive(Clone, Default)]
pub(crate) struct Glimpses(Rc<RefCell<Vec<Vec<HtmlCanvasElement>>>>);

impl Glimpses {
    /// How many a phase has at most.
    pub(crate) const MOST: usize = 3;

    pub(crate) fn begin_phase(&self) {
        self.0.borrow_mut().push(Vec::new());
    }

    /// Adds what is on the screen to the last phase's, unless that has `wanted` already.
    pub(crate) fn take(&self, screen: &Pen, wanted: usize) -> Option<()> {
        let mut all = self.0.borrow_mut();
        let own = all
            .last_mut()
            .filter(|it| it.len() < wanted.min(Self::MOST))?;
        let copy = blank_canvas((ROWS * screen.width / 100.0) as u32, ROWS as u32)?;
        Pen::on(&copy, ROWS / 100.0)?.image(
            &screen.context.canvas()?,
            (0.0, 0.0),
            (screen.width, 100.0),
        );
        own.push(copy);
        Some(())
    }

    pub(crate) fn of_phase(&self, index: usize) -> Vec<HtmlCanvasElement> {
        self.0.borrow().get(index).cloned().unwrap_or_default()
    }

    /// The last phase's, in a row between two heights.
    pub(super) fn draw_last(&self, pen: &Pen, room: Range<f64>) {
        let all = self.0.borrow();
        let own = all.last().map_or(&[][..], Vec::as_slice);
        let height = room.end - room.start;
        let width = height * pen.width / 100.0;
        for (index, glimpse) in own.iter().enumerate() {
            let left =
                pen.width / 2.0 + (width + 2.0) * (index as f64 - own.len() as f64 / 2.0) + 1.0;
            pen.rectangle(
                (left - 0.2, room.start - 0.2),
                (width + 0.4, height + 0.4),
                super::LETTERING.alpha(0.3),
            );
            pen.image(glimpse, (left, room.start), (width, height));
        }
    }
}
