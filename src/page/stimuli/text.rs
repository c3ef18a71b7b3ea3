//! The lab's words on the participant's screen.

use std::ops::Range;

use crate::page::widgets::scenery::{Colour, Pen};

const LINE_HEIGHT: f64 = 1.4;
/// Longer lines are hard to read.
const WIDEST: f64 = 125.0;

/// Centred lines between two heights, in letters of `size` or as much smaller as makes them fit.
pub(super) fn paragraph(pen: &Pen, text: &str, room: Range<f64>, mut size: f64, colour: Colour) {
    let mut lines = wrapped(pen, text, size);
    while lines.len() as f64 * LINE_HEIGHT * size > room.end - room.start && size > 1.0 {
        size *= 0.9;
        lines = wrapped(pen, text, size);
    }
    for (index, line) in lines.iter().enumerate() {
        let down = LINE_HEIGHT * size * (index as f64 - (lines.len() - 1) as f64 / 2.0);
        pen.text(
            line,
            (pen.width / 2.0, room.start.midpoint(room.end) + down),
            size,
            colour,
        );
    }
}

fn wrapped(pen: &Pen, text: &str, size: f64) -> Vec<String> {
    // An empty line sets the font that the measuring goes by.
    pen.text("", (0.0, 0.0), size, super::BACKDROP);
    let fits = |line: &str| {
        (pen.context.measure_text(line)).is_ok_and(|it| it.width() <= WIDEST.min(0.88 * pen.width))
    };
    let mut lines = Vec::new();
    for written in text.lines() {
        let mut line = String::new();
        for word in written.split_whitespace() {
            let longer = format!("{line} {word}").trim_start().to_owned();
            match line.is_empty() || fits(&longer) {
                true => line = longer,
                false => lines.push(std::mem::replace(&mut line, word.into())),
            }
        }
        lines.push(line);
    }
    lines
}
