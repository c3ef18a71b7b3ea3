//! Shows the lab's own video or pictures, whole and on black.

use engine::session::protocol::MediaFile;
use wasm_bindgen_futures::{JsFuture, spawn_local};
use web_sys::{HtmlImageElement, HtmlVideoElement};

use super::{Blank, Drawn, Library, Show, library::Media};
use crate::page::widgets::scenery::{BLACK, Colour, Pen, rgb};

/// A video that has not moved after this long has failed.
const PATIENCE_S: f64 = 3.0;
/// Shows through a transparent picture. Both black and white lettering can be read on it.
const UNDERLAY: Colour = rgb(0x808080);

pub(super) fn show(files: &[MediaFile], duration_s: f64, library: Library) -> Box<dyn Show> {
    let mut pictures = Vec::new();
    for file in files {
        match library.get(file) {
            Some(Media::Video(video)) => return Box::new(Film::new(file.name.clone(), video)),
            Some(Media::Picture(picture)) => pictures.push((file.name.clone(), picture)),
            _ => {}
        }
    }
    if pictures.is_empty() {
        return Box::new(Blank);
    }
    Box::new(Album {
        picture_s: duration_s / pictures.len() as f64,
        pictures,
        showing: None,
    })
}

/// Clears the screen, and gives the left, top, width and height at which a picture fits it.
fn letterbox(pen: &Pen, columns: u32, rows: u32) -> [f64; 4] {
    pen.cover(BLACK);
    let aspect = f64::from(columns.max(1)) / f64::from(rows.max(1));
    let height = (pen.width / aspect).min(100.0);
    [
        (pen.width - height * aspect) / 2.0,
        (100.0 - height) / 2.0,
        height * aspect,
        height,
    ]
}

struct Album {
    pictures: Vec<(String, HtmlImageElement)>,
    picture_s: f64,
    showing: Option<usize>,
}

impl Show for Album {
    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        let index = ((time_s / self.picture_s) as usize).min(self.pictures.len() - 1);
        let (name, picture) = &self.pictures[index];
        let [x, y, width, height] =
            letterbox(pen, picture.natural_width(), picture.natural_height());
        // Inside the picture's edge, which is smoothed and would show it.
        pen.rectangle((x + 0.2, y + 0.2), (width - 0.4, height - 0.4), UNDERLAY);
        if pen
            .context
            .draw_image_with_html_image_element_and_dw_and_dh(picture, x, y, width, height)
            .is_err()
        {
            Drawn::Failed
        } else if self.showing.replace(index) == Some(index) {
            Drawn::Frame
        } else {
            Drawn::Cue {
                label: name.clone(),
                planned_s: index as f64 * self.picture_s,
            }
        }
    }
}

struct Film {
    name: Option<String>,
    video: HtmlVideoElement,
    started_s: Option<f64>,
}

impl Film {
    fn new(name: String, video: HtmlVideoElement) -> Self {
        Self {
            name: Some(name),
            video,
            started_s: None,
        }
    }
}

impl Show for Film {
    fn draw(&mut self, pen: &Pen, time_s: f64) -> Drawn {
        let video = &self.video;
        let started_s = *self.started_s.get_or_insert_with(|| {
            // A refusal shows below, as a video that does not move.
            if let Ok(playing) = video.play() {
                spawn_local(async { drop(JsFuture::from(playing).await) });
            }
            time_s
        });
        let moving = video.current_time() > 0.0;
        if !moving && time_s - started_s > PATIENCE_S {
            return Drawn::Failed;
        }
        if !moving {
            return Drawn::Nothing;
        }
        if video.ended() {
            return Blank.draw(pen, time_s);
        }
        let [x, y, width, height] = letterbox(pen, video.video_width(), video.video_height());
        match pen
            .context
            .draw_image_with_html_video_element_and_dw_and_dh(video, x, y, width, height)
        {
            Ok(()) => self.name.take().map_or(Drawn::Frame, |label| Drawn::Cue {
                label,
                planned_s: 0.0,
            }),
            Err(_) => Drawn::Failed,
        }
    }
}

impl Drop for Film {
    fn drop(&mut self) {
        if self.started_s.is_some() {
            _ = self.video.pause();
            self.video.set_current_time(0.0);
        }
    }
}
