//! The participant's screen: a canvas over this whole window, or in a window of its own.

use std::{
    cell::{Cell, OnceCell},
    rc::Rc,
};

use gloo_timers::callback::Interval;
use leptos::prelude::{document, window};
use wasm_bindgen::{JsCast, closure::Closure};
use web_sys::{
    Document, Event, EventTarget, HtmlCanvasElement, KeyboardEvent, PointerEvent, Window,
};

use crate::{
    browser::animation::now_ms,
    page::{
        state::language::tr,
        stimuli::{Input, MOST_ROWS},
        widgets::scenery::Pen,
    },
};

const TICK_MS: u32 = 100;
/// Set from here, since a second window has no style sheet.
const STYLE: &str = "position:fixed;inset:0;z-index:1000;width:100%;height:100%;background:#30353d;outline:0;touch-action:none";

/// Times are on the page's clock.
pub(super) enum ScreenEvent {
    /// The frame that was drawn last is on the screen now, and the next is due.
    Frame(f64),
    /// Comes also while the window is hidden and has no frames.
    Tick,
    Input(Input, f64),
    /// The Escape key, or anything else that takes the screen from the participant.
    Escape,
}

type Handler = Rc<dyn Fn(ScreenEvent)>;
type Listener = Closure<dyn Fn(Event)>;

/// Dropping it removes it from the screen at once.
pub(super) struct ParticipantScreen {
    window: Window,
    document: Document,
    canvas: HtmlCanvasElement,
    listeners: Vec<(EventTarget, &'static str, Listener)>,
    frames: Rc<Frames>,
    _ticks: Interval,
}

#[derive(Default)]
struct Frames {
    callback: OnceCell<Closure<dyn Fn(f64)>>,
    pending: Cell<i32>,
}

impl Frames {
    fn request(&self, window: &Window) {
        let request = |callback: &Closure<_>| {
            window
                .request_animation_frame(callback.as_ref().unchecked_ref())
                .ok()
        };
        self.pending
            .set(self.callback.get().and_then(request).unwrap_or(0));
    }
}

impl ParticipantScreen {
    /// Call from a click. Gives nothing if the browser blocks the second window.
    pub(super) fn open(separate: bool, handle: impl Fn(ScreenEvent) + 'static) -> Option<Self> {
        let handle: Handler = Rc::new(handle);
        let popup = || {
            window().open_with_url_and_target_and_features(
                "",
                "_blank",
                "popup,width=960,height=560",
            )
        };
        let own = if separate { popup().ok()?? } else { window() };
        let document = own.document()?;
        let canvas: HtmlCanvasElement = document.create_element("canvas").ok()?.unchecked_into();
        canvas.set_id("stage");
        canvas.set_tab_index(0);
        canvas
            .set_attribute(
                "aria-label",
                tr("Stimulus. Escape stops it.", "Estímulo. Escape lo detiene."),
            )
            .ok()?;
        canvas.style().set_css_text(STYLE);
        document.body()?.append_child(&canvas).ok()?;
        let tick = handle.clone();
        let mut screen = Self {
            window: own,
            document,
            canvas,
            listeners: Vec::new(),
            frames: Rc::default(),
            _ticks: Interval::new(TICK_MS, move || tick(ScreenEvent::Tick)),
        };
        screen.follow_frames(handle.clone());
        screen.follow_participant(handle.clone());
        screen.follow_escapes(&handle);
        if separate {
            screen.document.set_title("Sosiego");
        } else {
            screen.fill_screen();
        }
        screen.focus();
        Some(screen)
    }

    fn listen(&mut self, target: EventTarget, name: &'static str, react: impl Fn(Event) + 'static) {
        let listener = Listener::new(react);
        _ = target.add_event_listener_with_callback(name, listener.as_ref().unchecked_ref());
        self.listeners.push((target, name, listener));
    }

    fn follow_frames(&self, handle: Handler) {
        let (frames, own) = (Rc::downgrade(&self.frames), self.window.clone());
        _ = self.frames.callback.set(Closure::new(move |time_ms: f64| {
            frames.upgrade().inspect(|frames| frames.request(&own));
            handle(ScreenEvent::Frame(on_page_clock(&own, time_ms)));
        }));
        self.frames.request(&self.window);
    }

    fn follow_participant(&mut self, handle: Handler) {
        for (name, input) in [
            ("pointerdown", Input::Touch as fn(_) -> _),
            ("pointermove", Input::Drag),
        ] {
            let (own, canvas, touched) = (self.window.clone(), self.canvas.clone(), handle.clone());
            self.listen(self.canvas.clone().into(), name, move |event| {
                let event: PointerEvent = event.unchecked_into();
                let unit = f64::from(canvas.client_height()) / 100.0;
                let point = (event.offset_x() / unit, event.offset_y() / unit);
                if name == "pointerdown" || event.buttons() != 0 {
                    touched(ScreenEvent::Input(
                        input(point),
                        on_page_clock(&own, event.time_stamp()),
                    ));
                }
            });
        }
        let own = self.window.clone();
        self.listen(self.window.clone().into(), "keydown", move |event| {
            let event: KeyboardEvent = event.unchecked_into();
            // A digit counts by its place, whatever the keyboard's layout or Num Lock.
            let code = event.code();
            let digit = code
                .strip_prefix("Digit")
                .or(code.strip_prefix("Numpad"))
                .filter(|it| it.len() == 1);
            // These would scroll the page behind, or press the button that began it all.
            if code == "Space" || code.starts_with("Arrow") || code.ends_with("Enter") {
                event.prevent_default();
            }
            if !event.repeat() {
                let key = digit.map_or_else(|| event.key(), str::to_owned);
                handle(ScreenEvent::Input(
                    Input::Key(key),
                    on_page_clock(&own, event.time_stamp()),
                ));
            }
        });
    }

    fn follow_escapes(&mut self, handle: &Handler) {
        for target in [self.window.clone(), window()] {
            let (handle, is_operators) = (handle.clone(), target != self.window);
            self.listen(target.into(), "keydown", move |event| {
                let event: KeyboardEvent = event.unchecked_into();
                if event.key() == "Escape" && !(is_operators && has_another_use(&event)) {
                    handle(ScreenEvent::Escape);
                }
            });
        }
        // In full screen the browser keeps the Escape key, and the page sees only this.
        let (left, document) = (handle.clone(), self.document.clone());
        self.listen(self.canvas.clone().into(), "fullscreenchange", move |_| {
            if document.fullscreen_element().is_none() {
                left(ScreenEvent::Escape);
            }
        });
        let own = self.window.clone();
        if self.is_separate() {
            self.listen(window().into(), "pagehide", move |_| drop(own.close()));
        }
    }

    pub(super) fn is_separate(&self) -> bool {
        self.document != document()
    }

    pub(super) fn is_closed(&self) -> bool {
        self.window.closed().unwrap_or(true)
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.document.hidden()
    }

    /// Where the browser refuses, the canvas still covers its window.
    pub(super) fn fill_screen(&self) {
        let request = js_sys::Reflect::get(&self.canvas, &"requestFullscreen".into());
        if let Ok(asked) = request.and_then(|request| {
            request
                .unchecked_into::<js_sys::Function>()
                .call0(&self.canvas)
        }) {
            let answer = wasm_bindgen_futures::JsFuture::from(js_sys::Promise::resolve(&asked));
            wasm_bindgen_futures::spawn_local(async { drop(answer.await) });
        }
    }

    pub(super) fn focus(&self) {
        _ = self.window.focus();
        _ = self.canvas.focus();
    }

    pub(super) fn pen(&self) -> Option<Pen> {
        Pen::fit(&self.canvas, MOST_ROWS)
    }
}

/// A time of `own`'s clock on the page's. The two are read side by side, since their `timeOrigin`s
/// do not compare once the computer has slept.
fn on_page_clock(own: &Window, time_ms: f64) -> f64 {
    /// Of several readings, the quickest was not interrupted.
    const READINGS: usize = 3;
    let Some(clock) = own.performance().filter(|_| *own != window()) else {
        return time_ms;
    };
    let read = |_| {
        let (before_ms, own_ms, after_ms) = (now_ms(), clock.now(), now_ms());
        (after_ms - before_ms, before_ms.midpoint(after_ms) - own_ms)
    };
    let quickest = (0..READINGS).map(read).min_by(|a, b| a.0.total_cmp(&b.0));
    time_ms + quickest.map_or(0.0, |(_, offset_ms)| offset_ms)
}

/// Whether an Escape in the operator's window closes a dialog, empties a search or cancels an edit.
fn has_another_use(event: &KeyboardEvent) -> bool {
    let other = document().query_selector("dialog[open], input[type=search]:focus");
    event.default_prevented()
        || event.is_composing()
        || event.repeat()
        || matches!(other, Ok(Some(_)))
}

impl Drop for ParticipantScreen {
    fn drop(&mut self) {
        for (target, name, listener) in &self.listeners {
            _ = target.remove_event_listener_with_callback(name, listener.as_ref().unchecked_ref());
        }
        _ = self
            .window
            .cancel_animation_frame(self.frames.pending.get());
        self.canvas.remove();
        if self.is_separate() {
            _ = self.window.close();
        }
    }
}
