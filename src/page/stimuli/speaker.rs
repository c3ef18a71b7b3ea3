//! Sound on its way to the headphones, and when it gets there.

use std::cell::OnceCell;

use engine::session::protocol::{PlannedPhase, Stimulus};
use js_sys::{Float32Array, Function, Reflect};
use synth::Soundtrack;
use wasm_bindgen::{JsCast, JsValue};
use web_sys::{
    AudioBuffer, AudioBufferSourceNode, AudioContext, AudioContextOptions, AudioContextState,
    AudioNode, GainNode,
};

use super::loading::{Loading, Media};
use crate::browser::animation::now_ms;

/// Synthesised sound is made in pieces this long, each a millisecond or two of work.
const PIECE_S: f64 = 0.1;
/// It is kept this far ahead, which outlasts a hidden tab's one timer a second.
const AHEAD_S: f64 = 3.0;
/// With less than this in hand, several pieces are made at once.
const URGENT_S: f64 = 1.5;
/// The least notice that the audio device needs.
const NOTICE_S: f64 = 0.12;

thread_local! {
    static SPEAKER: OnceCell<Option<Speaker>> = const { OnceCell::new() };
}

/// The page's one way out for sound: a hard ceiling, then the volume.
#[derive(Clone)]
pub(crate) struct Speaker {
    pub(super) context: AudioContext,
    /// For sound that has been through the synthesiser's own limiter.
    pub(super) limited: AudioNode,
    /// For the lab's files, which pass a limiting compressor first.
    unlimited: AudioNode,
    volume: GainNode,
}

impl Speaker {
    /// Browsers let sound start only if this is called from a click or a key.
    pub(crate) fn wake() -> Option<Self> {
        let speaker =
            SPEAKER.with(|speaker| speaker.get_or_init(|| Self::connect().ok()).clone())?;
        _ = speaker.context.resume();
        Some(speaker)
    }

    fn connect() -> Result<Self, JsValue> {
        // At the synthesiser's own rate its pieces join without being resampled.
        let options = AudioContextOptions::new();
        options.set_sample_rate(Soundtrack::RATE_HZ as f32);
        let context = AudioContext::new_with_context_options(&options)?;
        keep_awake(&context)?;
        let compressor = context.create_dynamics_compressor()?;
        compressor.threshold().set_value(-8.0);
        compressor.knee().set_value(0.0);
        compressor.ratio().set_value(20.0);
        compressor.attack().set_value(0.001);
        // The compressor adds 60 % of its full-scale reduction (7.6 dB) as gain; this takes it off.
        let trim = context.create_gain()?;
        trim.gain().set_value(10_f32.powf(-0.6 * 7.6 / 20.0));
        let ceiling = context.create_wave_shaper()?;
        let curve: Vec<f32> = (-10..=10_i8)
            .map(|tenth| (f32::from(tenth) / 10.0).clamp(-Soundtrack::CEILING, Soundtrack::CEILING))
            .collect();
        Reflect::set(&ceiling, &"curve".into(), &Float32Array::from(&curve[..]))?;
        let volume = context.create_gain()?;
        let chain: [&AudioNode; 5] = [
            &compressor,
            &trim,
            &ceiling,
            &volume,
            &context.destination(),
        ];
        for link in chain.windows(2) {
            link[0].connect_with_audio_node(link[1])?;
        }
        Ok(Self {
            context,
            limited: ceiling.into(),
            unlimited: compressor.into(),
            volume,
        })
    }

    /// Takes a video's own sound through the limiter and the volume.
    pub(super) fn carry(&self, video: &web_sys::HtmlVideoElement) -> Option<()> {
        let source = self.context.create_media_element_source(video).ok()?;
        source
            .connect_with_audio_node(&self.unlimited)
            .map(drop)
            .ok()
    }

    /// From 0 to 1. The gain is its square, which the ear hears as even steps.
    pub(crate) fn set_volume(&self, volume: f64) {
        self.volume.gain().set_value((volume * volume) as f32);
    }

    /// The page's time in ms at which the audio clock's zero left the device; none while silent.
    fn origin_ms(&self) -> Option<f64> {
        if self.context.state() != AudioContextState::Running {
            return None;
        }
        let get = |object: &JsValue, key: &str| Reflect::get(object, &key.into()).ok();
        let stamp = get(&self.context, "getOutputTimestamp")?
            .dyn_into::<Function>()
            .ok()?
            .call0(&self.context)
            .ok()?;
        let context_s = get(&stamp, "contextTime")?
            .as_f64()
            .filter(|&context_s| context_s > 0.0)?;
        Some(get(&stamp, "performanceTime")?.as_f64()? - 1000.0 * context_s)
    }
}

/// Chromium suspends an output that has been silent for 30 s, and its next sound then comes up to
/// three seconds late. A constant at −120 dBFS is no sound, but is not silence either.
fn keep_awake(context: &AudioContext) -> Result<(), JsValue> {
    const LEVEL: [f32; 128] = [1e-6; 128];
    let buffer = context.create_buffer(1, LEVEL.len() as u32, Soundtrack::RATE_HZ as f32)?;
    buffer.copy_to_channel(&LEVEL, 0)?;
    let source = context.create_buffer_source()?;
    source.set_buffer(Some(&buffer));
    source.set_loop(true);
    source.connect_with_audio_node(&context.destination())?;
    source.start()
}

fn soundtrack(stimulus: &Stimulus, duration_s: f64, seed: u64) -> Option<Soundtrack> {
    match stimulus {
        Stimulus::Traffic => Some(Soundtrack::traffic(duration_s, seed)),
        Stimulus::Nature => Some(Soundtrack::andante(duration_s)),
        Stimulus::Fear => Some(Soundtrack::dread(duration_s, seed)),
        _ => None,
    }
}

enum Sound {
    Synthesised(Soundtrack),
    File(AudioBuffer),
}

/// One sound, due at a time on the page's clock. Dropping it silences it at once.
pub(crate) struct Playback {
    speaker: Speaker,
    sound: Sound,
    due_ms: f64,
    duration_s: f64,
    /// When it starts on the audio clock, once that is settled.
    start_s: Option<f64>,
    queued_s: f64,
    outlet: GainNode,
    broke_off: bool,
}

impl Playback {
    /// The synthesised sound of a phase that is due at `due_ms`, if it has one.
    pub(crate) fn of_phase(speaker: &Speaker, planned: &PlannedPhase, due_ms: f64) -> Option<Self> {
        let (stimulus, duration_s) = (&planned.phase.stimulus, planned.phase.duration_s);
        let track = soundtrack(stimulus, duration_s, planned.seed)?;
        Self::new(speaker, Sound::Synthesised(track), due_ms, duration_s)
    }

    /// One of the lab's sounds, once it has been decoded.
    pub(crate) fn of_file(
        speaker: &Speaker,
        file: &Loading,
        due_ms: f64,
        duration_s: f64,
    ) -> Option<Self> {
        let Media::Sound(buffer) = file.get()? else {
            return None;
        };
        Self::new(speaker, Sound::File(buffer.clone()), due_ms, duration_s)
    }

    /// Some seconds of a stimulus's sound, from now.
    pub(crate) fn sample(speaker: &Speaker, stimulus: &Stimulus, duration_s: f64) -> Option<Self> {
        Self::new(
            speaker,
            Sound::Synthesised(soundtrack(stimulus, duration_s, 0)?),
            now_ms(),
            duration_s,
        )
    }

    fn new(speaker: &Speaker, sound: Sound, due_ms: f64, duration_s: f64) -> Option<Self> {
        let outlet = speaker.context.create_gain().ok()?;
        let input = if matches!(sound, Sound::File(_)) {
            &speaker.unlimited
        } else {
            &speaker.limited
        };
        outlet.connect_with_audio_node(input).ok()?;
        let speaker = speaker.clone();
        Some(Self {
            speaker,
            sound,
            due_ms,
            duration_s,
            start_s: None,
            queued_s: 0.0,
            outlet,
            broke_off: false,
        })
    }

    /// Queues what will soon be needed. Call it a few times a second or more.
    pub(crate) fn feed(&mut self) {
        let Some(origin_ms) = self.speaker.origin_ms() else {
            return;
        };
        let now_s = self.speaker.context.current_time();
        let due_s = (self.due_ms - origin_ms) / 1000.0;
        if self.start_s.is_none() && due_s > now_s + AHEAD_S {
            return;
        }
        let on_a_sample =
            |time_s: f64| (time_s * Soundtrack::RATE_HZ).round() / Soundtrack::RATE_HZ;
        let start_s = *self
            .start_s
            .get_or_insert(on_a_sample(due_s.max(now_s + NOTICE_S)));
        let mut wanted_s = AHEAD_S;
        while self.queued_s < self.duration_s && start_s + self.queued_s < now_s + wanted_s {
            let at_s = on_a_sample(start_s + self.queued_s);
            self.broke_off |= self.queue(at_s, start_s + self.duration_s).is_err();
            wanted_s = URGENT_S;
        }
    }

    fn queue(&mut self, at_s: f64, end_s: f64) -> Result<(), JsValue> {
        let context = &self.speaker.context;
        let buffer = match &mut self.sound {
            Sound::File(buffer) => {
                self.queued_s = self.duration_s;
                buffer.clone()
            }
            Sound::Synthesised(track) => {
                const SAMPLES: usize = (PIECE_S * Soundtrack::RATE_HZ) as usize;
                let (mut left, mut right) = (vec![0.0; SAMPLES], vec![0.0; SAMPLES]);
                track.fill(&mut left, &mut right);
                self.queued_s += PIECE_S;
                let buffer =
                    context.create_buffer(2, SAMPLES as u32, Soundtrack::RATE_HZ as f32)?;
                buffer.copy_to_channel(&left, 0)?;
                buffer.copy_to_channel(&right, 1)?;
                buffer
            }
        };
        if at_s < context.current_time() {
            return Err("the piece is overdue".into());
        }
        let source: AudioBufferSourceNode = context.create_buffer_source()?;
        source.set_buffer(Some(&buffer));
        source.connect_with_audio_node(&self.outlet)?;
        source.start_with_when_and_grain_offset_and_grain_duration(
            at_s,
            0.0,
            (end_s - at_s).max(0.0),
        )
    }

    /// The browser's estimate of when its first sample left the device, on the page's clock, if that is before `by_ms`.
    pub(crate) fn heard_ms(&self, by_ms: f64) -> Option<f64> {
        let heard_ms = self.speaker.origin_ms()? + 1000.0 * self.start_s?;
        (heard_ms <= by_ms).then_some(heard_ms)
    }

    /// Whether some of it could not be played.
    pub(crate) fn failed(&self) -> bool {
        const PATIENCE_MS: f64 = 1000.0;
        self.broke_off
            || (self.speaker.origin_ms().is_none() && now_ms() > self.due_ms + PATIENCE_MS)
    }
}

impl Drop for Playback {
    fn drop(&mut self) {
        _ = self.outlet.disconnect();
    }
}
