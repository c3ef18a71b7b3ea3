//! The robot, whose walk and world mirror the gauge.
//!
//! Uses: `scenery`.

mod body;
mod gait;
mod head;
mod perils;

mod wildlife;
mod world;

use leptos::{html::Canvas, prelude::*};

use self::{gait::Gait, world::World};
use super::scenery::{Pen, ease, lerp};
use crate::{
    browser::animation::{on_frame, reduced_motion},
    page::state::language::tr,
};

/// Where the robot's feet touch the track.
const GROUND: f64 = 88.5;
/// The world's pictures hold no more detail than this.
const MOST_ROWS: f64 = 720.0;
/// The world covers two thirds of the way to a new reading in this long, so nothing flashes.
const SETTLE_S: f64 = 1.4;
/// After a stall the walk goes on from where it was, and does not leap.
const LONGEST_STEP_S: f64 = 0.1;

/// A robot that strolls through nature at a `stress` of 0 and flees through fire at 1. It stands
/// and waits while the stress is unknown.
#[component]
pub(crate) fn Robot(#[prop(into)] stress: Signal<Option<f64>>) -> impl IntoView {
    let canvas = NodeRef::<Canvas>::new();
    let scene = StoredValue::new_local(Scene::default());
    on_frame(move |time_ms| {
        if let Some(pen) = canvas
            .get_untracked()
            .and_then(|canvas| Pen::fit(&canvas, MOST_ROWS))
        {
            scene.update_value(|scene| scene.frame(&pen, time_ms, stress.get_untracked()));
        }
    });
    let description = move || match stress.get() {
        None => tr("A robot waits for a reading", "Un robot espera una lectura"),
        Some(..0.35) => tr(
            "A robot strolls through a sunny meadow",
            "Un robot pasea por un prado soleado",
        ),
        Some(..0.7) => tr(
            "A robot walks briskly at dusk",
            "Un robot camina deprisa al anochecer",
        ),
        Some(_) => tr(
            "A robot runs through darkness, fire, smoke and snakes",
            "Un robot corre entre oscuridad, fuego, humo y serpientes",
        ),
    };
    // The world stays as the last reading left it, since none is not calm, and must not pass for the present.
    let has_had = Memo::new(move |had| had == Some(&true) || stress.read().is_some());
    let is_held = move || has_had.get() && stress.read().is_none();
    view! {
        <canvas
            class="robot"
            class:held=is_held
            node_ref=canvas
            role="img"
            aria-label=description
        ></canvas>
    }
}

/// What everything in one frame is drawn from.
#[derive(Clone, Copy, Default)]
struct Moment {
    time_s: f64,
    /// The stress, smoothed.
    mood: f64,
    /// How far the track has passed.
    travelled: f64,
}

impl Moment {
    /// Calls `draw` with the number and screen x of each thing in view, of an endless row that
    /// passes at `speed` times the track's.
    fn row(&self, pen: &Pen, speed: f64, spacing: f64, mut draw: impl FnMut(i64, f64)) {
        const MARGIN: f64 = 45.0;
        let left = self.travelled * speed - pen.width / 2.0;
        let (first, last) = (
            (left - MARGIN) / spacing,
            (left + pen.width + MARGIN) / spacing,
        );
        for index in first.floor() as i64..=last.floor() as i64 {
            draw(index, index as f64 * spacing - left);
        }
    }
}

#[derive(Default)]
struct Scene {
    last_ms: Option<f64>,
    now: Moment,
    gait: Gait,
    world: World,
    /// The mood and canvas size of the last frame, if it was a still one.
    still: Option<[f64; 3]>,
}

impl Scene {
    fn frame(&mut self, pen: &Pen, time_ms: f64, stress: Option<f64>) {
        let stress = stress
            .filter(|stress| stress.is_finite())
            .map(|stress| stress.clamp(0.0, 1.0));
        let passed_s = self
            .last_ms
            .replace(time_ms)
            .map(|last_ms| (time_ms - last_ms) / 1000.0);
        let step_s = passed_s.unwrap_or(0.0).clamp(0.0, LONGEST_STEP_S);
        let share = passed_s.map_or(1.0, |passed_s| 1.0 - (-passed_s.max(0.0) / SETTLE_S).exp());
        self.now.mood = lerp(self.now.mood, stress.unwrap_or(self.now.mood), share);

        let changed = self
            .world
            .prepare(pen, self.now.mood, passed_s.unwrap_or(0.0).max(0.0));
        if reduced_motion() {
            let still = Some([
                (self.now.mood * 200.0).round(),
                pen.width,
                pen.pixels_per_unit,
            ]);
            if std::mem::replace(&mut self.still, still) == still && !changed {
                return;
            }
            self.gait = Gait::posed(self.hurry(), stress.is_some());
        } else {
            self.still = None;
            self.now.time_s += step_s;
            self.now.travelled += self.gait.advance(step_s, self.hurry(), stress.is_some());
        }
        self.draw(pen);
    }

    fn hurry(&self) -> f64 {
        ease(0.2, 0.95, self.now.mood)
    }

    fn draw(&self, pen: &Pen) {
        let now = self.now;
        self.world.draw(pen, now, 0..2);
        wildlife::birds(pen, now);
        perils::far_fires(pen, now);
        self.world.draw(pen, now, 2..4);
        perils::near_fires(pen, now);
        self.world.draw(pen, now, 4..5);
        perils::cobras(pen, now);
        pen.placed((pen.width * 0.42, GROUND), 0.0, 1.12, || {
            body::draw(pen, &self.gait.pose(), now)
        });
        perils::snakes(pen, now);
        wildlife::butterflies(pen, now);
        self.world.draw(pen, now, 5..6);
        perils::embers(pen, now);
    }
}
