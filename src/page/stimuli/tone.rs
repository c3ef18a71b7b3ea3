//! A soft hum to breathe with: it rises on the breath in, falls on the breath out, and fades at each turn.

use std::f64::consts::{PI, TAU};

use synth::Soundtrack;
use wasm_bindgen::JsValue;
use web_sys::{AudioBufferSourceNode, AudioScheduledSourceNode, GainNode};

use super::{Breath, Speaker};

/// Whole numbers of hertz, so that a second of them loops without a seam; each with its level.
const PARTIALS: [(f64, f64); 4] = [(196.0, 0.5), (197.0, 0.12), (294.0, 0.2), (392.0, 0.08)];
/// A full breath raises the pitch by a fourth.
const RISE: f64 = 1.0 / 3.0;
const LEVEL: f64 = 0.5;
const GLIDE_S: f64 = 0.08;

/// Dropping it fades it out.
pub(crate) struct Tone {
    speaker: Speaker,
    source: AudioBufferSourceNode,
    gain: GainNode,
}

impl Tone {
    pub(crate) fn start(speaker: Speaker) -> Result<Self, JsValue> {
        let sample = |index: u32| {
            let angle = TAU * f64::from(index) / Soundtrack::RATE_HZ;
            PARTIALS
                .iter()
                .map(|(hz, level)| level * (hz * angle).sin())
                .sum::<f64>() as f32
        };
        let (context, samples) = (&speaker.context, Soundtrack::RATE_HZ as u32);
        let buffer = context.create_buffer(1, samples, samples as f32)?;
        buffer.copy_to_channel(&Vec::from_iter((0..samples).map(sample)), 0)?;
        let (source, gain) = (context.create_buffer_source()?, context.create_gain()?);
        source.set_buffer(Some(&buffer));
        source.set_loop(true);
        gain.gain().set_value(0.0);
        source
            .connect_with_audio_node(&gain)?
            .connect_with_audio_node(&speaker.limited)?;
        source.start()?;
        Ok(Self {
            speaker,
            source,
            gain,
        })
    }

    /// Call it ten times a second or more.
    pub(crate) fn follow(&self, breath: Breath) {
        let now_s = self.speaker.context.current_time();
        let (rate, level) = (
            1.0 + RISE * breath.fullness(),
            LEVEL * (PI * breath.along()).sin().max(0.0),
        );
        _ = self
            .source
            .playback_rate()
            .set_target_at_time(rate as f32, now_s, GLIDE_S);
        _ = self
            .gain
            .gain()
            .set_target_at_time(level as f32, now_s, GLIDE_S);
    }
}

impl Drop for Tone {
    fn drop(&mut self) {
        let now_s = self.speaker.context.current_time();
        _ = self.gain.gain().set_target_at_time(0.0, now_s, GLIDE_S);
        _ = AudioScheduledSourceNode::stop_with_when(&self.source, now_s + 8.0 * GLIDE_S);
    }
}
