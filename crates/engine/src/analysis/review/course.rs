//! HRV over time, as a table and as a spectrogram.

use figure::{Figure, Map, Picture, Ramp, Ticks};
use formats::Cell;
use physio::hrv::Moment;
use serde::{Deserialize, Serialize};

use super::{Report, Review};
use crate::core::{ReportSettings, Span, Table};

/// The colours span this many powers of ten below the highest density above VLF.
const DECADES: f64 = 3.5;

/// Variability in windows that slide along a recording.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Course {
    /// The windows, in order.
    pub moments: Vec<Moment>,
    hop_s: f64,
    lf_from_hz: f64,
    from_pulse: bool,
}

impl Review {
    pub(crate) fn course(&self, settings: &ReportSettings, window_s: f64, hop_s: f64) -> Course {
        let whole = self.span_of(settings);
        let starts_s = (0..).map(|number| whole.start_s + f64::from(number) * hop_s);
        let moment = |start_s: f64| {
            let span = Some(Span::new(start_s, start_s + window_s));
            let intervals = self.intervals(&ReportSettings { span, ..*settings });
            Moment::of(&intervals, start_s..start_s + window_s, &settings.hrv)
        };
        Course {
            moments: starts_s
                .take_while(|it| hop_s > 0.0 && it + window_s <= whole.end_s)
                .map(moment)
                .collect(),
            hop_s,
            lf_from_hz: settings.hrv.bands.lf_hz.0,
            from_pulse: self.findings.from_pulse,
        }
    }
}

impl Course {
    /// The shortest window that resolves LF.
    pub const USUAL_WINDOW_S: f64 = 120.0;

    /// A row a window.
    pub fn table(&self) -> Table {
        let row = |it: &Moment| {
            let values = [
                Some(it.span_s.start),
                Some(it.span_s.end),
                it.mean_hr_bpm,
                it.rmssd_ms,
                it.lf_ms2,
                it.hf_ms2,
            ];
            let warnings = self.from_pulse.then_some(Report::OF_PULSE).into();
            Vec::from_iter(
                values
                    .map(|it| Cell::rounded(it, 6))
                    .into_iter()
                    .chain([warnings]),
            )
        };
        let columns = [
            "start_s",
            "end_s",
            "mean_hr_bpm",
            "rmssd_ms",
            "lf_ms2",
            "hf_ms2",
            "warnings",
        ];
        Table::new("hrv_over_time", &columns, self.moments.iter().map(row))
    }

    /// The spectrogram as a file.
    pub fn svg(&self, simulated: bool) -> Option<String> {
        let figure = self.spectrogram(false)?;
        Some(figure.svg(
            figure.file_size(),
            figure::Look {
                simulated,
                ..Default::default()
            },
        ))
    }

    /// Each window's spectrum at its middle; `None` if none has one.
    pub fn spectrogram(&self, spanish: bool) -> Option<Figure> {
        let any = self.moments.iter().find_map(|it| it.spectrum.as_ref())?;
        let first_bin = (self.lf_from_hz / any.step_hz) as usize;
        let column = |it: &Moment| {
            let density = |bin: usize| {
                it.spectrum
                    .as_ref()
                    .map(|it| it.density[bin])
                    .filter(|&it| it > 0.0)
            };
            Vec::from_iter(
                (first_bin..any.density.len())
                    .map(|bin| density(bin).map_or(f32::NAN, |it| it.log10() as f32)),
            )
        };
        let columns = Vec::from_iter(self.moments.iter().map(column));
        let top =
            (2.0 * f64::from(columns.iter().flatten().copied().reduce(f32::max)?)).ceil() / 2.0;
        let middle = |it: &Moment| it.span_s.start.midpoint(it.span_s.end);
        let x = middle(self.moments.first()?) - self.hop_s / 2.0
            ..middle(self.moments.last()?) + self.hop_s / 2.0;
        let [low, high] =
            [first_bin, any.density.len()].map(|bin| (bin as f64 - 0.5) * any.step_hz);
        let title = if spanish {
            "Espectrograma (log₁₀ ms²/Hz)"
        } else {
            "Spectrogram (log₁₀ ms²/Hz)"
        };
        Some(Figure {
            title: title.into(),
            y_label: "Hz".into(),
            x: x.clone(),
            y: Some(low..high),
            x_ticks: Ticks::Clock,
            map: Some(Map {
                picture: Picture::Cells {
                    x,
                    y: low..high,
                    columns,
                },
                ramp: Ramp::Rising,
                range: top - DECADES..top,
            }),
            ..Figure::default()
        })
    }
}
