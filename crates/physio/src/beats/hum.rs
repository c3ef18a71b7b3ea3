//! Mains hum under a beat, measured on either side of it: a notch without phase distortion or ringing.

use std::f64::consts::{PI, TAU};

use crate::quality::Tape;

const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// The hum is measured from this far from the beat, clear of the QRS complex.
const CLEAR_S: f64 = 0.06;
/// It is measured for this long on each side, which makes 50 Hz blind to 60 Hz.
const SIDE_S: f64 = 0.2;
/// Both frequencies are tried on one beat in this many.
const PROBE_EVERY: u32 = 4;
/// Hum below this part of the beat's height is left alone.
const NEGLIGIBLE: f64 = 0.004;

/// One frequency's tables, by distance in samples from the beat.
#[derive(Clone, Debug)]
struct Tone {
    /// Cosine and sine.
    wave: Vec<[f64; 2]>,
    /// The weights that give the size of each.
    probe: Vec<[f64; 2]>,
    /// How many of the last weights are not zero.
    weighed: usize,
    /// Recent size, as a part of the beat's height.
    level: f64,
}

impl Tone {
    fn new(mains_hz: f64, rate_hz: f64) -> Self {
        let times = (0..((CLEAR_S + SIDE_S) * rate_hz) as usize).map(|k| k as f64 / rate_hz);
        let wave: Vec<_> = times
            .clone()
            .map(|t| [(TAU * mains_hz * t).cos(), (TAU * mains_hz * t).sin()])
            .collect();
        let window = times.map(|t| (PI * (t - CLEAR_S).max(0.0) / SIDE_S).sin().powi(2));
        let total: f64 = window.clone().sum();
        let scale = [0, 1].map(|part| {
            let power: f64 = window
                .clone()
                .zip(&wave)
                .map(|(w, wave)| w * wave[part].powi(2))
                .sum();
            // At half the sampling rate the sine vanishes, and cannot be measured.
            if power > 0.1 * total {
                0.5 / power
            } else {
                0.0
            }
        });
        let probe = window
            .zip(&wave)
            .map(|(w, wave)| [0, 1].map(|part| w * wave[part] * scale[part]));
        Self {
            probe: probe.collect(),
            weighed: wave.len() - (CLEAR_S * rate_hz) as usize,
            wave,
            level: 0.0,
        }
    }

    /// The sizes of the cosine and the sine at a sample; zero beside a gap.
    fn measure(&self, ecg: &Tape<f64>, at: i64) -> [f64; 2] {
        let reach = self.probe.len() as i64;
        let (before, after) = (&ecg[at + 1 - reach..at + 1], &ecg[at..at + reach]);
        let offset = before[0] + after[after.len() - 1];
        // Two sums of each, so that one addition need not wait for the last.
        let mut sums = [[0.0; 2]; 2];
        let pairs = (self.probe.rchunks_exact(2).zip(after.rchunks_exact(2)))
            .zip(before.chunks_exact(2))
            .take(self.weighed.div_ceil(2));
        for ((probe, after), before) in pairs {
            for (k, sum) in sums.iter_mut().enumerate() {
                sum[0] += probe[k][0] * (after[k] + before[1 - k] - offset);
                sum[1] += probe[k][1] * (after[k] - before[1 - k]);
            }
        }
        let sizes = [0, 1].map(|part| sums[0][part] + sums[1][part]);
        if (sizes[0] + sizes[1]).is_finite() {
            sizes
        } else {
            [0.0; 2]
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Hum {
    tones: [Tone; 2],
    beats: u32,
}

impl Hum {
    pub(super) fn new(rate_hz: f64) -> Self {
        Self {
            tones: MAINS_HZ.map(|mains_hz| Tone::new(mains_hz, rate_hz)),
            beats: 0,
        }
    }

    fn louder(&self) -> usize {
        usize::from(self.tones[1].level > self.tones[0].level)
    }

    pub(super) fn mains_hz(&self) -> Option<f64> {
        let (loud, quiet) = (
            self.tones[self.louder()].level,
            self.tones[1 - self.louder()].level,
        );
        (loud > NEGLIGIBLE.max(2.0 * quiet)).then(|| MAINS_HZ[self.louder()])
    }

    /// Takes the hum out of `piece`, a copy of the ECG centred on sample `at`, whose range is `height`.
    pub(super) fn remove(&mut self, ecg: &Tape<f64>, at: i64, height: f64, piece: &mut [f64]) {
        if self.beats.is_multiple_of(PROBE_EVERY) {
            let share = if self.beats == 0 { 1.0 } else { 0.25 };
            for tone in &mut self.tones {
                let [cosine, sine] = tone.measure(ecg, at).map(|size| size / height);
                tone.level +=
                    share * ((cosine * cosine + sine * sine).sqrt().min(1.0) - tone.level);
            }
        }
        self.beats = self.beats.wrapping_add(1);
        let tone = &self.tones[self.louder()];
        if tone.level > NEGLIGIBLE {
            let [cosine, sine] = tone.measure(ecg, at);
            let centre = piece.len() / 2;
            piece[centre] -= cosine;
            for (k, wave) in tone.wave[..=centre].iter().enumerate().skip(1) {
                piece[centre + k] -= cosine * wave[0] + sine * wave[1];
                piece[centre - k] -= cosine * wave[0] - sine * wave[1];
            }
        }
    }
}
