//! The screens that wait for the participant: a page of text, and a rating.

use std::f64::consts::TAU;

use engine::session::protocol::{Scale, ScaleKind, key_name};

use super::{BACKDROP, Drawn, Glimpses, Input, LETTERING, Reply, Show, text::paragraph};
use crate::page::{
    state::language::tr,
    widgets::scenery::{Colour, Pen, Point, lerp, rgb},
};

/// A key or touch sooner than this was meant for the screen before.
const SETTLE_S: f64 = 0.2;
const CHOSEN: Colour = rgb(0x8ab4f8);
const SCALE_Y: f64 = 62.0;
const BUTTON_Y: f64 = 84.0;

fn hint(pen: &Pen, text: &str) {
    pen.text(text, (pen.width / 2.0, 93.0), 2.6, LETTERING.alpha(0.6));
}

fn goes_on(key: &str) -> bool {
    ["space", "enter"].contains(&key_name(key).as_str())
}

pub(super) struct Page {
    pub(super) text: String,
}

impl Show for Page {
    fn is_still(&self) -> bool {
        true
    }

    fn draw(&mut self, pen: &Pen, _: f64) -> Drawn {
        pen.cover(BACKDROP);
        paragraph(pen, &self.text, 8.0..86.0, 4.2, LETTERING);
        hint(
            pen,
            tr(
                "Press the space bar, or touch the screen, to go on.",
                "Pulsa la barra espaciadora, o toca la pantalla, para seguir.",
            ),
        );
        Drawn::Frame
    }

    fn input(&mut self, input: &Input, time_s: f64) -> Option<Reply> {
        let is_meant =
            matches!(input, Input::Touch(_)) || matches!(input, Input::Key(key) if goes_on(key));
        (is_meant && time_s >= SETTLE_S).then_some(Reply::GoOn)
    }
}

pub(super) struct Rating {
    scale: Scale,
    /// What the phase that is rated looked like.
    reminder: Option<Glimpses>,
    chosen: Option<i32>,
    is_given: bool,
    is_drawn: bool,
    /// The screen's width at the last frame.
    width: f64,
}

impl Rating {
    pub(super) fn new(scale: &Scale, reminder: Option<Glimpses>) -> Self {
        Self {
            scale: scale.clone(),
            reminder,
            chosen: None,
            is_given: false,
            is_drawn: false,
            width: 100.0,
        }
    }

    /// The question, and the words at the two ends.
    fn words(&self) -> [&str; 3] {
        let Scale {
            question,
            low,
            high,
            kind,
            ..
        } = &self.scale;
        let usual = match kind {
            ScaleKind::Valence => tr(
                ["How pleasant was it?", "very unpleasant", "very pleasant"],
                [
                    "¿Cómo de agradable ha sido?",
                    "muy desagradable",
                    "muy agradable",
                ],
            ),
            ScaleKind::Arousal => tr(
                ["How much did it stir you?", "very calm", "very excited"],
                ["¿Cuánto te ha activado?", "mucha calma", "mucha activación"],
            ),
            ScaleKind::Likert | ScaleKind::Slider => [""; 3],
        };
        let own = [question, low, high];
        std::array::from_fn(|at| {
            if own[at].trim().is_empty() {
                usual[at]
            } else {
                own[at]
            }
        })
    }

    fn is_slider(&self) -> bool {
        self.scale.kind == ScaleKind::Slider
    }

    /// Whether each point has a key of its own.
    fn has_digits(&self) -> bool {
        !self.is_slider() && self.scale.ends().iter().all(|end| (0..=9).contains(end))
    }

    /// Where the lowest point is, and how far apart the points are.
    fn ruler(&self) -> (f64, f64) {
        let [low, high] = self.scale.ends().map(f64::from);
        let length = (0.8 * self.width).min(if self.is_slider() {
            110.0
        } else {
            14.0 * (high - low)
        });
        ((self.width - length) / 2.0, length / (high - low))
    }

    fn x_of(&self, value: i32) -> f64 {
        let (left, step) = self.ruler();
        left + step * f64::from(value - self.scale.ends()[0])
    }

    fn value_at(&self, (x, y): Point) -> Option<i32> {
        let ((left, step), [low, high]) = (self.ruler(), self.scale.ends());
        let is_near = (-14.0..10.0).contains(&(y - SCALE_Y))
            && (left - 7.0..self.x_of(high) + 7.0).contains(&x);
        is_near.then(|| (low + ((x - left) / step).round() as i32).clamp(low, high))
    }

    fn draw_points(&self, pen: &Pen) {
        let [low, high] = self.scale.ends();
        let radius = (0.44 * self.ruler().1).min(4.6);
        for value in low..=high {
            let (at, is_chosen) = ((self.x_of(value), SCALE_Y), self.chosen == Some(value));
            pen.circle(
                at,
                radius,
                if is_chosen {
                    CHOSEN
                } else {
                    LETTERING.alpha(0.14)
                },
            );
            let number = value.to_string().replace('-', "−");
            pen.text(
                &number,
                at,
                0.95 * radius,
                if is_chosen { BACKDROP } else { LETTERING },
            );
            let share = f64::from(value - low) / f64::from(high - low);
            if (value - low) % 2 == 0 || (high - low) % 2 == 1 {
                let above = (at.0, SCALE_Y - 2.5 * radius);
                pen.placed(above, 0.0, radius, || {
                    draw_sign(pen, self.scale.kind, share)
                });
            }
        }
    }
}

/// The face or the wave of a point `share` of the way along, about one unit in radius.
fn draw_sign(pen: &Pen, kind: ScaleKind, share: f64) {
    let line = |half: f64, height: &dyn Fn(f64) -> f64| {
        let points = (-40..=40)
            .map(|step| f64::from(step) / 40.0)
            .map(|x| (half * x, height(x)));
        pen.line(&Vec::from_iter(points), LETTERING, 0.09);
    };
    if kind == ScaleKind::Valence {
        pen.arc((0.0, 0.0), 1.0, (0.0, TAU), LETTERING, 0.09);
        for x in [-0.35, 0.35] {
            pen.circle((x, -0.28), 0.11, LETTERING);
        }
        line(0.5, &|x| 0.4 + lerp(-0.36, 0.36, share) * (0.5 - x * x));
    } else if kind == ScaleKind::Arousal {
        line(1.1, &|x| {
            lerp(0.06, 1.0, share) * (1.0 - 0.7 * x * x) * (lerp(0.5, 2.5, share) * TAU * x).sin()
        });
    }
}

impl Show for Rating {
    fn is_still(&self) -> bool {
        self.is_drawn
    }

    fn draw(&mut self, pen: &Pen, _: f64) -> Drawn {
        (self.width, self.is_drawn) = (pen.width, true);
        let ([question, low_words, high_words], [low, high]) = (self.words(), self.scale.ends());
        pen.cover(BACKDROP);
        if let Some(glimpses) = &self.reminder {
            let about = tr(
                "About the part that has just ended",
                "Sobre la parte que acaba de terminar",
            );
            pen.text(about, (pen.width / 2.0, 6.0), 2.8, LETTERING.alpha(0.7));
            glimpses.draw_last(pen, 10.0..28.0);
        }
        paragraph(pen, question, 29.0..44.0, 5.0, LETTERING);
        let (left, right) = (self.x_of(low), self.x_of(high));
        if self.is_slider() {
            pen.line(
                &[(left, SCALE_Y), (right, SCALE_Y)],
                LETTERING.alpha(0.5),
                0.7,
            );
            for x in [left, right] {
                pen.line(&[(x, SCALE_Y - 2.0), (x, SCALE_Y + 2.0)], LETTERING, 0.5);
            }
            self.chosen
                .inspect(|&value| pen.circle((self.x_of(value), SCALE_Y), 2.4, CHOSEN));
        } else {
            self.draw_points(pen);
        }
        let size = (pen.width / 30.0).min(3.0);
        for (words, x) in [(low_words, left), (high_words, right)] {
            let half = (0.3 * size * words.chars().count() as f64).min(pen.width / 2.0);
            pen.text(
                words,
                (x.clamp(half, pen.width - half), SCALE_Y + 9.0),
                size,
                LETTERING.alpha(0.85),
            );
        }
        if self.chosen.is_some() && (self.is_slider() || !self.is_given) {
            pen.rounded(
                (pen.width / 2.0 - 13.0, BUTTON_Y - 4.0),
                (26.0, 8.0),
                2.0,
                CHOSEN,
            );
            pen.text(
                tr("Confirm", "Confirmar"),
                (pen.width / 2.0, BUTTON_Y),
                3.4,
                BACKDROP,
            );
        }
        hint(
            pen,
            match self.has_digits() {
                true => tr("Press a number, or touch it.", "Pulsa un número, o tócalo."),
                false => tr(
                    "Touch the scale, or use the arrow keys and Enter.",
                    "Toca la escala, o usa las flechas e Intro.",
                ),
            },
        );
        Drawn::Frame
    }

    fn input(&mut self, input: &Input, time_s: f64) -> Option<Reply> {
        if self.is_given || time_s < SETTLE_S {
            return None;
        }
        let [low, high] = self.scale.ends();
        let stride = ((high - low) / 50).max(1);
        let moved = |by: i32| {
            self.chosen
                .map_or(low.midpoint(high), |it| (it + by * stride).clamp(low, high))
        };
        let (chosen, is_final) = match input {
            &Input::Touch((x, y))
                if (x - self.width / 2.0).abs() < 15.0 && (y - BUTTON_Y).abs() < 6.0 =>
            {
                (self.chosen?, true)
            }
            &Input::Touch(point) => (self.value_at(point)?, !self.is_slider()),
            &Input::Drag(point) => (self.value_at(point).filter(|_| self.is_slider())?, false),
            Input::Key(key) if goes_on(key) => (self.chosen?, true),
            Input::Key(key) => match key_name(key).as_str() {
                "left" => (moved(-1), false),
                "right" => (moved(1), false),
                digit => (
                    digit
                        .parse()
                        .ok()
                        .filter(|it| !self.is_slider() && (low..=high).contains(it))?,
                    self.has_digits(),
                ),
            },
        };
        (self.chosen, self.is_given, self.is_drawn) = (Some(chosen), is_final, false);
        is_final.then_some(Reply::Value(chosen))
    }
}
