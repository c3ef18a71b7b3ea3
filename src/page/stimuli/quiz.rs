//! The screen of the arithmetic and Stroop tasks.

use engine::session::protocol::{Answer, Ink, Question, Task, Trial};

use super::{BACKDROP, Drawn, Input, LETTERING, Show, draw_notice};
use crate::page::{
    state::language::tr,
    widgets::scenery::{Pen, Point, rgb},
};

const BRIEFING_S: f64 = 6.0;
const FEEDBACK_S: f64 = 0.8;
const BUTTON_TOP: f64 = 74.0;
const BUTTON_HEIGHT: f64 = 14.0;

/// How one task is put to the participant.
pub(super) struct Layout {
    briefing: fn() -> [&'static str; 3],
    /// The key of each choice.
    keys: &'static [&'static str],
    name: fn(usize) -> Option<&'static str>,
}

pub(super) const SUMS: Layout = Layout {
    briefing: || {
        [
            tr(
                "Work out each sum in your head.",
                "Resuelve cada operación de cabeza.",
            ),
            tr(
                "The answer is one digit: press it or touch it.",
                "El resultado es una sola cifra: púlsala o tócala.",
            ),
            tr(
                "Answer before the bar runs out.",
                "Responde antes de que se agote la barra.",
            ),
        ]
    },
    keys: &["0", "1", "2", "3", "4", "5", "6", "7", "8", "9"],
    name: |_| None,
};

pub(super) const COLOURS: Layout = Layout {
    briefing: || {
        [
            tr(
                "Choose the colour of the letters, not the word.",
                "Elige el color de las letras, no la palabra.",
            ),
            tr(
                "Press 1 for red, 2 for green, 3 for blue, 4 for yellow.",
                "Pulsa 1 para rojo, 2 para verde, 3 para azul y 4 para amarillo.",
            ),
            tr(
                "Answer before the bar runs out.",
                "Responde antes de que se agote la barra.",
            ),
        ]
    },
    keys: &["1", "2", "3", "4"],
    name: |choice| Some(name(Ink::ALL[choice])),
};

fn name(ink: Ink) -> &'static str {
    match ink {
        Ink::Red => tr("RED", "ROJO"),
        Ink::Green => tr("GREEN", "VERDE"),
        Ink::Blue => tr("BLUE", "AZUL"),
        Ink::Yellow => tr("YELLOW", "AMARILLO"),
    }
}

enum Step {
    /// The briefing or the last answer's feedback, until this time.
    Pause(f64),
    /// A trial, and when it reached the screen.
    Asking(Trial, Option<f64>),
}

pub(super) struct Quiz {
    task: Task,
    layout: &'static Layout,
    step: Step,
    feedback: Option<&'static str>,
    right: u32,
    asked: u32,
    answer: Option<Answer>,
    width: f64,
}

impl Quiz {
    pub(super) fn new(task: Task, layout: &'static Layout) -> Self {
        let step = Step::Pause(BRIEFING_S);
        Self {
            task,
            layout,
            step,
            feedback: None,
            right: 0,
            asked: 0,
            answer: None,
            width: 0.0,
        }
    }

    /// The left edge and the width of a choice's button.
    fn button(&self, choice: usize) -> (f64, f64) {
        let count = self.layout.keys.len() as f64;
        let pitch = (self.width * 0.96).min(132.0) / count;
        (
            self.width / 2.0 + (choice as f64 - count / 2.0 + 0.05) * pitch,
            pitch * 0.9,
        )
    }

    fn choice_at(&self, (x, y): Point) -> Option<usize> {
        let under = |&choice: &usize| {
            let (left, width) = self.button(choice);
            (left..left + width).contains(&x)
                && (BUTTON_TOP..BUTTON_TOP + BUTTON_HEIGHT).contains(&y)
        };
        (0..self.layout.keys.len()).find(under)
    }

    fn finish(&mut self, choice: Option<usize>, time_s: f64) {
        let Step::Asking(trial, Some(shown_s)) = &self.step else {
            return;
        };
        // A key that went down before the question was there does not answer it.
        if time_s < *shown_s {
            return;
        }
        let answer = self.task.score(
            trial,
            *shown_s,
            choice.map(|choice| (choice, (time_s - shown_s) * 1000.0)),
        );
        self.feedback = Some(match answer.given {
            None => tr("Too slow", "Demasiado lento"),
            _ if answer.correct() => tr("Right", "Correcto"),
            _ => tr("Wrong", "Incorrecto"),
        });
        self.right += u32::from(answer.correct());
        self.asked += 1;
        self.answer = Some(answer);
        self.step = Step::Pause(time_s + FEEDBACK_S);
    }

    fn draw_buttons(&self, pen: &Pen) {
        for (choice, key) in self.layout.keys.iter().enumerate() {
            let (left, width) = self.button(choice);
            let (x, y) = (left + width / 2.0, BUTTON_TOP + BUTTON_HEIGHT / 2.0);
            pen.rounded(
                (left, BUTTON_TOP),
                (width, BUTTON_HEIGHT),
                1.8,
                BACKDROP.mix(LETTERING, 0.13),
            );
            match (self.layout.name)(choice) {
                Some(name) => {
                    pen.text(name, (x, y - 2.0), (width / 6.5).min(4.2), LETTERING);
                    pen.text(key, (x, y + 3.6), 3.2, LETTERING.alpha(0.7));
                }
                None => pen.text(key, (x, y), width.min(6.0), LETTERING),
            }
        }
    }
}

fn draw_trial(pen: &Pen, trial: &Trial, left: f64) {
    let middle = pen.width / 2.0;
    match &trial.question {
        Question::Sum(sum) => pen.text(
            &sum.replace('*', "×").replace('-', "−"),
            (middle, 40.0),
            15.0,
            LETTERING,
        ),
        &Question::Word { word, ink } => {
            let colour = [0xff5048, 0x3cc860, 0x4c98ff, 0xffe040][ink as usize];
            pen.text(name(word), (middle, 40.0), 17.0, rgb(colour));
        }
        _ => {}
    }
    let length = (pen.width * 0.8).min(90.0);
    pen.rounded(
        (middle - length / 2.0, 58.0),
        (length, 1.8),
        0.9,
        LETTERING.alpha(0.15),
    );
    pen.rounded(
        (middle - length / 2.0, 58.0),
        (length * left.max(0.0), 1.8),
        0.9,
        LETTERING,
    );
}

impl Show for Quiz {
    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        self.width = pen.width;
        let mut drawn = Drawn::Frame;
        match self.step {
            Step::Pause(until_s) if time_s >= until_s => {
                let trial = self.task.trial();
                drawn = Drawn::Cue {
                    label: trial.label(),
                    planned_s: until_s,
                };
                self.step = Step::Asking(trial, None);
            }
            Step::Asking(Trial { limit_ms, .. }, Some(shown_s))
                if time_s - shown_s > limit_ms / 1000.0 =>
            {
                self.finish(None, time_s);
            }
            _ => {}
        }
        pen.cover(BACKDROP);
        match (&self.step, self.feedback) {
            (Step::Asking(trial, shown_s), _) => {
                draw_trial(
                    pen,
                    trial,
                    1.0 - (time_s - shown_s.unwrap_or(time_s)) * 1000.0 / trial.limit_ms,
                );
            }
            (_, Some(feedback)) => pen.text(feedback, (pen.width / 2.0, 40.0), 8.0, LETTERING),
            (_, None) => draw_notice(pen, &(self.layout.briefing)()),
        }
        if self.asked > 0 {
            let score = format!("{} / {}", self.right, self.asked);
            pen.text(&score, (pen.width / 2.0, 12.0), 4.0, LETTERING.alpha(0.7));
        }
        self.draw_buttons(pen);
        drawn
    }

    fn shown(&mut self, time_s: f64) {
        if let Step::Asking(_, shown_s) = &mut self.step {
            *shown_s = Some(time_s);
        }
    }

    fn input(&mut self, input: &Input, time_s: f64) -> Option<super::Reply> {
        let choice = match input {
            Input::Key(pressed) => self.layout.keys.iter().position(|key| key == pressed),
            Input::Touch(point) => self.choice_at(*point),
            Input::Drag(_) => None,
        };
        if choice.is_some() {
            self.finish(choice, time_s);
        }
        None
    }

    fn answer(&mut self) -> Option<Answer> {
        self.answer.take()
    }
}
