//! What the participant sees and hears.
//!
//! Uses: `state`, `widgets`.

mod apparition;
mod cabin;
mod glimpses;
mod library;
mod loading;
mod media;
mod pacer;
mod prompt;
mod quiz;
mod slides;
mod speaker;
mod street;
mod text;
mod tone;
mod vehicles;

use engine::session::protocol::{Act, Answer, PlannedPhase, Step, Stimulus, Task};
use synth::scenery::Landscape;

pub(crate) use self::{
    glimpses::Glimpses,
    library::Library,
    loading::Loading,
    pacer::{Breath, draw_pacer},
    speaker::{Playback, Speaker},
    tone::Tone,
};
use crate::page::{
    state::language::tr,
    widgets::scenery::{Colour, Gallery, Pen, Point, rgb},
};

/// Of the participant's screen: sharp on a usual one, and light enough for a computer without a graphics card.
pub(crate) const MOST_ROWS: f64 = 1080.0;

const BACKDROP: Colour = rgb(0x30353d);
const LETTERING: Colour = rgb(0xe8ecf2);

/// What a stimulus put in a frame.
pub(crate) enum Drawn {
    /// Nothing yet: its first picture is not ready.
    Nothing,
    /// More of the same.
    Frame,
    /// The first frame of a picture or trial, which was planned for this time in the phase.
    Cue { label: String, planned_s: f64 },
    /// The browser could not show it.
    Failed,
}

/// What the participant did.
pub(crate) enum Input {
    Key(String),
    /// In the pen's units.
    Touch(Point),
    /// A touch that moves on.
    Drag(Point),
}

/// What ends a step that waits.
pub(crate) enum Reply {
    GoOn,
    Value(i32),
}

/// The picture of one step. Times are seconds from the step's planned start.
pub(crate) trait Show {
    /// It is due soon, or running.
    fn prepare(&mut self) {}

    /// Whether the frame that it drew last can stay.
    fn is_still(&self) -> bool {
        false
    }
    /// Draws the frame that will be on the screen at `time_s`.
    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn;

    /// The last cue reached the screen.
    fn shown(&mut self, _time_s: f64) {}

    fn input(&mut self, _input: &Input, _time_s: f64) -> Option<Reply> {
        None
    }

    /// The outcome of a trial that has just ended.
    fn answer(&mut self) -> Option<Answer> {
        None
    }
}

/// The picture for each step.
pub(crate) fn shows(steps: &[Step], library: Library, glimpses: &Glimpses) -> Vec<Box<dyn Show>> {
    let (known, mut scenes) = (
        [Landscape::nature(), Landscape::dread()].concat(),
        Vec::new(),
    );
    // They are painted in the order in which they come.
    for step in steps {
        if let Act::Trial { row, .. } = &step.act {
            let scene = known
                .iter()
                .find(|it| it.name() == row.scene && !scenes.contains(*it));
            scenes.extend(scene.copied());
        }
    }
    let gallery = Gallery::of(scenes);
    let page = |text: &str| Box::new(prompt::Page { text: text.into() });
    let of_step = |step: &Step| -> Box<dyn Show> {
        match &step.act {
            Act::Stimulus(planned) => show(planned, library),
            Act::Fixation => Box::new(Blank),
            Act::Trial { row, .. } => media::trial(row, library, &gallery),
            Act::Pause => Box::new(Empty),
            Act::Instructions(text) => page(text),
            Act::PracticeOver => page(tr(
                "That was the practice. Ask now if anything is unclear.",
                "Hasta aquí la práctica. Pregunta ahora si tienes alguna duda.",
            )),
            Act::Break { done, total } => page(&tr(
                format!("Take a short break.\n\nYou have done {done} of {total}."),
                format!("Tómate un breve descanso.\n\nLlevas {done} de {total}."),
            )),
            Act::RateTrial(scale) => Box::new(prompt::Rating::new(scale, None)),
            Act::RatePhase(scale) => Box::new(prompt::Rating::new(scale, Some(glimpses.clone()))),
        }
    };
    steps.iter().map(of_step).collect()
}

fn show(planned: &PlannedPhase, library: Library) -> Box<dyn Show> {
    let (seed, duration_s) = (planned.seed, planned.phase.duration_s);
    match &planned.phase.stimulus {
        Stimulus::Traffic => Box::new(street::Drive { seed }),
        Stimulus::Nature => Box::new(slides::Slides::nature(duration_s)),
        Stimulus::Fear => Box::new(slides::Slides::fear()),
        Stimulus::Arithmetic => Box::new(quiz::Quiz::new(Task::arithmetic(seed), &quiz::SUMS)),
        Stimulus::Stroop => Box::new(quiz::Quiz::new(Task::stroop(seed), &quiz::COLOURS)),
        &Stimulus::Breathing { pace_bpm } => Box::new(pacer::Pacer { pace_bpm }),
        Stimulus::Media { files } => media::show(files, duration_s, library),
        _ => Box::new(Blank),
    }
}

/// A plain screen with a few lines on it.
pub(crate) fn draw_notice(pen: &Pen, lines: &[&str]) {
    pen.cover(BACKDROP);
    for (index, line) in lines.iter().enumerate() {
        let y = 50.0 + 7.0 * (index as f64 - (lines.len() - 1) as f64 / 2.0);
        pen.text(line, (pen.width / 2.0, y), 3.8, LETTERING);
    }
}

/// A small warning along the bottom of a stimulus.
pub(crate) fn draw_footnote(pen: &Pen, text: &str) {
    pen.rectangle((0.0, 96.0), (pen.width, 4.0), BACKDROP);
    pen.text(text, (pen.width / 2.0, 98.0), 2.2, rgb(0xe9b45c));
}

/// Grey, with a small cross for the eyes to rest on.
struct Blank;

/// Grey alone.
struct Empty;

impl Show for Empty {
    fn is_still(&self) -> bool {
        true
    }

    fn draw(&mut self, pen: &Pen, _: f64) -> Drawn {
        pen.cover(BACKDROP);
        Drawn::Frame
    }
}

impl Show for Blank {
    fn is_still(&self) -> bool {
        true
    }
    fn draw(&mut self, pen: &Pen, _: f64) -> Drawn {
        let (x, grey) = (pen.width / 2.0, BACKDROP.mix(LETTERING, 0.45));
        pen.cover(BACKDROP);
        pen.line(&[(x - 1.6, 50.0), (x + 1.6, 50.0)], grey, 0.3);
        pen.line(&[(x, 48.4), (x, 51.6)], grey, 0.3);
        Drawn::Frame
    }
}
