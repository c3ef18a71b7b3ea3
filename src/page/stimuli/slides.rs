//! Painted scenes that drift slowly and dissolve into each other.

use super::{Drawn, Show, apparition, dread, nature};
use crate::{
    browser::animation::reduced_motion,
    page::scenery::{Frame, Layer, Painting, Pen, ease},
};

/// A scene's name in the session's record, and its layers.
pub(super) type Scene = (&'static str, &'static [Layer]);

const FRAME: Frame = Frame {
    width: 178.0,
    top: 0.0,
    bottom: 100.0,
    pixels_per_unit: 9.0,
    tiles: false,
};
const DISSOLVE_S: f64 = 1.6;
/// A phase too short to give each scene this long shows fewer of them.
const SHORTEST_S: f64 = 3.0;
const FEAR_SCENE_S: f64 = 13.0;
const ZOOM: f64 = 0.06;

pub(super) struct Slides {
    scenes: Vec<(&'static str, Painting)>,
    scene_s: f64,
    haunted: bool,
    /// The slide on the screen and when it came, then the one before it.
    showing: [Option<(usize, f64)>; 2],
}

impl Slides {
    pub(super) fn nature(duration_s: f64) -> Self {
        let count = ((duration_s / SHORTEST_S) as usize).clamp(1, nature::SCENES.len());
        Self::new(&nature::SCENES[..count], duration_s / count as f64, false)
    }

    pub(super) fn fear() -> Self {
        Self::new(&dread::SCENES, FEAR_SCENE_S, true)
    }

    fn new(scenes: &[Scene], scene_s: f64, haunted: bool) -> Self {
        let scenes = (0..)
            .zip(scenes)
            .map(|(seed, &(name, layers))| (name, Painting::new(FRAME, layers, seed)));
        Self {
            scenes: scenes.collect(),
            scene_s,
            haunted,
            showing: [None; 2],
        }
    }

    fn scene(&self, slide: usize) -> &(&'static str, Painting) {
        &self.scenes[slide % self.scenes.len()]
    }

    fn draw_slide(&self, pen: &Pen, slide: usize, time_s: f64) {
        let Some(picture) = self.scene(slide).1.canvas() else {
            return;
        };
        let along = ((time_s / self.scene_s - slide as f64) / 1.5).min(1.0);
        let drift = if slide.is_multiple_of(2) || self.haunted {
            along
        } else {
            1.0 - along
        };
        let zoom = (pen.width / FRAME.width).max(1.0)
            * if reduced_motion() {
                1.0
            } else {
                1.0 + ZOOM * drift
            };
        pen.placed((pen.width / 2.0, 50.0), 0.0, zoom, || {
            pen.image(picture, (-FRAME.width / 2.0, -50.0), (FRAME.width, 100.0));
            if self.haunted {
                apparition::draw(pen, slide, along * 1.5);
            }
        });
    }
}

impl Show for Slides {
    fn prepare(&mut self, budget_ms: f64) -> bool {
        let unfinished = self
            .scenes
            .iter_mut()
            .find(|(_, painting)| !painting.is_done());
        unfinished
            .map(|(_, painting)| painting.advance(budget_ms))
            .is_some()
    }

    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        let due = (time_s / self.scene_s) as usize;
        let next = self.showing[0].map_or(0, |(slide, _)| slide + 1);
        // On a computer that paints too slowly a scene comes late, and its onset says so.
        let ready = (next..=due)
            .rev()
            .find(|&slide| self.scene(slide).1.is_done());
        if let Some(slide) = ready {
            self.showing = [Some((slide, time_s)), self.showing[0]];
        }
        let Some((slide, since_s)) = self.showing[0] else {
            return Drawn::Nothing;
        };
        match self.showing[1].filter(|_| time_s - since_s < DISSOLVE_S) {
            Some((before, _)) => {
                self.draw_slide(pen, before, time_s);
                pen.faded(ease(0.0, DISSOLVE_S, time_s - since_s), || {
                    self.draw_slide(pen, slide, time_s)
                });
            }
            None => self.draw_slide(pen, slide, time_s),
        }
        match ready {
            Some(_) => Drawn::Cue {
                label: self.scene(slide).0.to_owned(),
                planned_s: slide as f64 * self.scene_s,
            },
            None => Drawn::Frame,
        }
    }
}
