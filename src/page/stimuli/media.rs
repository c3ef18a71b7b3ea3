//! Shows the lab's own video or pictures whole, and a trial's scene or word.

use std::{collections::VecDeque, rc::Rc};

use engine::session::protocol::{MediaFile, MediaKind, TrialRow};
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{HtmlCanvasElement, HtmlVideoElement};

use super::{
    BACKDROP, Blank, Drawn, LETTERING, Library, Show, Speaker,
    loading::{Loading, Media},
    text::paragraph,
};
use crate::page::widgets::scenery::{BLACK, Colour, Gallery, Pen, rgb};

/// A video that has not moved after this long has failed.
const PATIENCE_S: f64 = 3.0;
/// Shows through a transparent picture. Both black and white lettering can be read on it.
const UNDERLAY: Colour = rgb(0x808080);
/// So many of an album's pictures are held decoded.
const PICTURES_AHEAD: usize = 4;

pub(super) fn show(files: &[MediaFile], duration_s: f64, library: Library) -> Box<dyn Show> {
    let of = |kind| files.iter().filter(move |file| file.kind == kind);
    let pictures = VecDeque::from_iter(
        of(MediaKind::Picture).map(|it| (it.name.clone(), library.loading(it))),
    );
    match of(MediaKind::Video).next() {
        Some(file) => Box::new(Single::new(&file.name, Some(library.loading(file)), BLACK)),
        None if pictures.is_empty() => Box::new(Blank),
        None => Box::new(Album {
            picture_s: duration_s / pictures.len() as f64,
            pictures,
            passed: 0,
            is_cued: false,
        }),
    }
}

/// A trial stands on the grey of its cross and its pause, so that only the stimulus changes the light.
pub(super) fn trial(row: &TrialRow, library: Library, gallery: &Rc<Gallery>) -> Box<dyn Show> {
    let seen = row.file.iter().find(|file| file.kind != MediaKind::Audio);
    let scene = (gallery.landscapes.iter()).position(|it| it.name() == row.scene);
    Box::new(Single {
        scene: scene.map(|place| (gallery.clone(), place)),
        word: row.word.clone(),
        ..Single::new(
            row.label(),
            seen.map(|file| library.loading(file)),
            BACKDROP,
        )
    })
}

/// Clears the screen, and gives the left, top, width and height at which a picture fits it.
fn letterbox(pen: &Pen, columns: u32, rows: u32, around: Colour) -> [f64; 4] {
    pen.cover(around);
    let aspect = f64::from(columns.max(1)) / f64::from(rows.max(1));
    let height = (pen.width / aspect).min(100.0);
    [
        (pen.width - height * aspect) / 2.0,
        (100.0 - height) / 2.0,
        height * aspect,
        height,
    ]
}

fn draw_picture(pen: &Pen, picture: &HtmlCanvasElement, around: Colour) -> Drawn {
    let [x, y, width, height] = letterbox(pen, picture.width(), picture.height(), around);
    // Inside the picture's edge, which is smoothed and would show it.
    pen.rectangle((x + 0.2, y + 0.2), (width - 0.4, height - 0.4), UNDERLAY);
    let drawn = (pen.context)
        .draw_image_with_html_canvas_element_and_dw_and_dh(picture, x, y, width, height);
    drawn.map_or(Drawn::Failed, |()| Drawn::Frame)
}

fn not_yet(has_failed: bool) -> Drawn {
    if has_failed {
        Drawn::Failed
    } else {
        Drawn::Nothing
    }
}

struct Album {
    /// The one that is due, and those to come.
    pictures: VecDeque<(String, Loading)>,
    picture_s: f64,
    passed: usize,
    is_cued: bool,
}

impl Show for Album {
    fn prepare(&mut self) {
        self.pictures
            .iter_mut()
            .take(PICTURES_AHEAD)
            .for_each(|it| it.1.start());
    }

    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        while self.passed < (time_s / self.picture_s) as usize && self.pictures.len() > 1 {
            self.pictures.pop_front();
            (self.passed, self.is_cued) = (self.passed + 1, false);
        }
        let (name, picture) = &self.pictures[0];
        let Some(Media::Picture(bitmap)) = picture.get() else {
            return not_yet(picture.has_failed());
        };
        match draw_picture(pen, &bitmap.0, BLACK) {
            Drawn::Frame if !std::mem::replace(&mut self.is_cued, true) => Drawn::Cue {
                label: name.clone(),
                planned_s: self.passed as f64 * self.picture_s,
            },
            other => other,
        }
    }
}

/// One picture, video or scene, with any word over it.
struct Single {
    /// Until its first frame.
    label: Option<String>,
    file: Option<Loading>,
    scene: Option<(Rc<Gallery>, usize)>,
    word: String,
    around: Colour,
    /// When its video was told to play.
    started_s: Option<f64>,
}

impl Single {
    fn new(label: &str, file: Option<Loading>, around: Colour) -> Self {
        Self {
            label: Some(label.into()),
            file,
            scene: None,
            word: String::new(),
            around,
            started_s: None,
        }
    }

    fn draw_video(&mut self, pen: &Pen, video: &HtmlVideoElement, time_s: f64) -> Drawn {
        let started_s = *self.started_s.get_or_insert_with(|| {
            // A refusal shows below, as a video that does not move.
            if let Some(Ok(playing)) = Speaker::wake()
                .and_then(|it| it.carry(video))
                .map(|()| video.play())
            {
                spawn_local(async { drop(JsFuture::from(playing).await) });
            }
            time_s
        });
        if video.current_time() <= 0.0 {
            return not_yet(time_s - started_s > PATIENCE_S);
        } else if video.ended() {
            return Blank.draw(pen, time_s);
        }
        let [x, y, width, height] =
            letterbox(pen, video.video_width(), video.video_height(), self.around);
        let drawn = (pen.context)
            .draw_image_with_html_video_element_and_dw_and_dh(video, x, y, width, height);
        drawn.map_or(Drawn::Failed, |()| Drawn::Frame)
    }
}

impl Show for Single {
    fn prepare(&mut self) {
        self.file.iter_mut().for_each(Loading::start);
    }

    fn is_still(&self) -> bool {
        self.label.is_none() && self.started_s.is_none()
    }

    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        let drawn = match (
            self.file.as_ref().map(|it| (it.get(), it.has_failed())),
            &self.scene,
        ) {
            (Some((Some(Media::Picture(bitmap)), _)), _) => {
                draw_picture(pen, &bitmap.0, self.around)
            }
            (Some((Some(Media::Video(clip)), _)), _) => {
                self.draw_video(pen, &clip.0.clone(), time_s)
            }
            (Some((_, has_failed)), _) => not_yet(has_failed),
            (None, Some((gallery, place))) => match gallery.get(*place) {
                Some(scene) => draw_picture(pen, &scene, self.around),
                None => not_yet(gallery.has_failed()),
            },
            (None, None) if self.word.is_empty() => Blank.draw(pen, time_s),
            (None, None) => {
                pen.cover(self.around);
                Drawn::Frame
            }
        };
        if !matches!(drawn, Drawn::Frame) {
            return drawn;
        }
        if !self.word.is_empty() {
            if self.file.is_some() || self.scene.is_some() {
                pen.rectangle((0.0, 41.0), (pen.width, 18.0), BACKDROP.alpha(0.75));
            }
            let room = if self.file.is_some() || self.scene.is_some() {
                42.0..58.0
            } else {
                15.0..85.0
            };
            paragraph(pen, &self.word, room, 9.0, LETTERING);
        }
        (self.label.take()).map_or(drawn, |label| Drawn::Cue {
            label,
            planned_s: 0.0,
        })
    }
}
