//! The report's plots.

use formats::Kind;

use super::{
    Report,
    plot::{Band, Plot},
};
use crate::{
    export::Results,
    monitor::{Value, Window},
    review::ReportSettings,
};

/// A line keeps about this many points, each stretch of it by its lowest and highest.
const MOST_POINTS: usize = 2000;

fn thinned(points: Vec<(f64, f64)>) -> Vec<(f64, f64)> {
    if points.len() <= MOST_POINTS {
        return points;
    }
    let extremes = |stretch: &[(f64, f64)]| {
        let by_value = |a: &(f64, f64), b: &(f64, f64)| a.1.total_cmp(&b.1);
        let finite = || {
            stretch
                .iter()
                .copied()
                .filter(|(_, value)| value.is_finite())
        };
        let gap = stretch.iter().copied().find(|(_, value)| value.is_nan());
        let mut kept: Vec<_> = [finite().min_by(by_value), finite().max_by(by_value), gap]
            .into_iter()
            .flatten()
            .collect();
        kept.sort_by(|a, b| a.0.total_cmp(&b.0));
        kept
    };
    points
        .chunks(2 * points.len() / MOST_POINTS)
        .flat_map(extremes)
        .collect()
}

impl Report<'_> {
    /// The results over the whole recording, with its phases behind them.
    pub(super) fn course(&self, results: &Results) -> String {
        let band = |stretch: &crate::export::Stretch| Band {
            label: self.word(&stretch.label).to_owned(),
            class: ["stress", "calm"]
                .into_iter()
                .find(|state| *state == stretch.label)
                .unwrap_or_default(),
            span_s: stretch.span_s.clone(),
        };
        let bands: Vec<Band> = results.stretches.iter().skip(1).map(band).collect();
        let of_windows = |value: fn(&Window) -> Value| {
            let point = |window: &Window| {
                (
                    f64::midpoint(window.start_s, window.end_s),
                    value(window).unwrap_or(f64::NAN),
                )
            };
            results.windows.iter().map(point).collect()
        };
        let mut heart = Vec::new();
        for interval in results.review.intervals(&ReportSettings::default()) {
            heart.extend((!interval.follows).then_some((interval.end_s, f64::NAN)));
            heart.push((interval.end_s, 60_000.0 / interval.ms));
        }
        if heart.is_empty() {
            heart = of_windows(|window| window.heart_rate_bpm);
        }
        let unit = Some((0.0, 1.0));
        let plots = [
            (
                self.say("Stress gauge (0 to 1)", "Indicador de estrés (0 a 1)"),
                of_windows(Window::stress),
                unit,
            ),
            (
                self.say(
                    "Heart rate (beats a minute)",
                    "Frecuencia cardíaca (latidos por minuto)",
                ),
                heart,
                None,
            ),
            (
                self.say("Breathing (breaths a minute)", "Respiración (por minuto)"),
                of_windows(|window| window.breathing_rate_bpm),
                None,
            ),
            ("RMSSD (ms)", of_windows(|window| window.rmssd_ms), None),
            (
                self.say(
                    "Coherence of breath and heart (0 to 1)",
                    "Coherencia entre respiración y corazón (0 a 1)",
                ),
                of_windows(|window| window.coherence),
                unit,
            ),
        ];
        let span_s = 0.0..self.recording.header.duration_s;
        let figure = |(caption, points, scale)| {
            Plot {
                caption,
                span_s: span_s.clone(),
                points: thinned(points),
                scale,
                bands: &bands,
            }
            .figure()
        };
        plots.map(figure).concat()
    }

    /// A stretch of raw ECG and of raw breathing from the middle, to judge the signals by.
    pub(super) fn excerpts(&self) -> Result<String, formats::Error> {
        let header = &self.recording.header;
        let wanted = [
            (&[Kind::Ecg][..], 8.0),
            (
                &[Kind::RightNostril, Kind::LeftNostril, Kind::Breathing],
                60.0,
            ),
        ];
        let mut figures = String::new();
        for (kinds, length_s) in wanted {
            let Some(index) = kinds.iter().find_map(|&kind| header.channel_of(kind)) else {
                continue;
            };
            let channel = &header.channels[index];
            let start_s = ((header.duration_s - length_s) / 2.0).max(0.0).floor();
            let span_s = start_s..header.duration_s.min(start_s + length_s);
            let (mut points, mut count) = (Vec::new(), 0);
            for block in self.recording.blocks() {
                let samples = &block?.samples[index];
                let timed = (count..)
                    .zip(samples)
                    .map(|(place, &value)| (place as f64 / channel.rate_hz, value));
                points.extend(timed.filter(|(time_s, _)| span_s.contains(time_s)));
                count += samples.len();
                if count as f64 / channel.rate_hz > span_s.end {
                    break;
                }
            }
            let caption = format!("{} ({})", channel.label, channel.unit);
            figures += &Plot {
                caption: caption.trim_end_matches(" ()"),
                span_s,
                points: thinned(points),
                scale: None,
                bands: &[],
            }
            .figure();
        }
        Ok(figures)
    }
}
