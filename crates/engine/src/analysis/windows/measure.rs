//! Everything about a window that needs no baseline and no model.

use std::{cell::RefCell, ops::Range};

use dsp::{
    mvdr::{Auto, BINS, Cross, Mvdr},
    stats,
};
use physio::{
    breaths::Breath,
    coupling::{RATE_HZ, STEP_HZ, breathing_peak, centred, spectral_features, temporal_features},
};

use crate::{
    analysis::tracks::{FlowWindow, HeartWindow, Series, SkinWindow, Tracks},
    core::{Features, LONGEST_WINDOW_S, Organ, Reason, Span, Value},
};

/// The band over which the spread of airflow's spectrum is taken: 4 to 60 breaths a minute.
const SPREAD_BINS: Range<usize> = (4.0 / 60.0 / STEP_HZ) as usize + 1..(1.0 / STEP_HZ) as usize;

thread_local! {
    static MVDR: RefCell<Mvdr> = RefCell::new(Mvdr::new(RATE_HZ));
}

pub(super) struct Measure {
    /// Airflow, heart rate, and the rising and falling slopes.
    pub(super) series: [Series; 4],
    pub(super) spectra: [Result<Auto, Reason>; 4],
    /// Airflow against each of the other three.
    pub(super) pairs: [Result<Cross, Reason>; 3],
    /// In the order of the table in `features`.
    pub(super) values: Vec<Value>,
    pub(super) heart_good: Option<f64>,
    pub(super) breathing_good: Option<f64>,
    pub(super) corrected_beats: usize,
}

impl Measure {
    pub(super) fn of(tracks: &Tracks, span: Span) -> Self {
        if !(span.start_s >= 0.0 && (0.0..=LONGEST_WINDOW_S + 1.0).contains(&span.length_s())) {
            return Self::refused(Reason::Undefined);
        }
        if tracks.is_excluded(span) {
            return Self::refused(Reason::Excluded);
        }
        let flow = match &tracks.breathing {
            Some(breathing) => breathing.window(span),
            None => FlowWindow::refused(Reason::NoSensor(Organ::Breathing), None),
        };
        let pulse = tracks.pulse().ok_or(Reason::NoSensor(Organ::Pulse));
        let heart = tracks.heart.window(span);
        let motion = (tracks.motion.as_ref()).ok_or(Reason::NoAccelerometer);
        let skin = tracks.skin_window(span);
        let pooled = [
            heart.typical_rate_bpm,
            heart.typical_rate_bpm.map(|_| heart.trust),
            flow.rate_bpm.and(flow.good.ok_or(Reason::Undefined)),
            lend(&skin).map(|it| it.good),
            lend(&skin).and_then(|it| it.level_us.and(Ok(it.rising_share))),
            motion.and_then(|it| it.sustained_g(span).ok_or(Reason::Undefined)),
        ];
        let mut measure =
            Self::new(heart, flow).with(skin, pulse.and_then(|it| it.pulse_features(span)));
        measure.values.extend(pooled);
        measure
    }

    fn refused(reason: Reason) -> Self {
        let mut measure = Self::new(
            HeartWindow::refused(reason, None),
            FlowWindow::refused(reason, None),
        );
        (measure.values).resize(Features::measured().len(), Err(reason));
        measure
    }

    fn with(mut self, skin: Result<SkinWindow, Reason>, pulse: Result<[f64; 3], Reason>) -> Self {
        let skin = lend(&skin);
        self.values.push(skin.and_then(|it| it.level_us));
        spread(
            &mut self.values,
            skin.map(|it| [it.responses_per_min, it.amplitude_us_per_min, it.sd_us]),
        );
        self.values
            .push(skin.and_then(|it| Ok(it.trend_us_per_min / it.level_us?)));
        spread(&mut self.values, pulse);
        self
    }

    fn new(heart: HeartWindow, flow: FlowWindow) -> Self {
        let series = [flow.flow, heart.hrv, heart.up, heart.down];
        let (spectra, pairs) = MVDR.with_borrow_mut(|mvdr| spectra(mvdr, &series));
        let flow_psd = lend(&spectra[0]).map(|flow| bins(&flow.psd));
        let peak = flow_psd.map(breathing_peak);
        let breaths = flow.rate_bpm.map(|_| flow.breaths.as_slice());
        let mut values = vec![
            heart.rate_bpm,
            heart.slow_rate_bpm,
            heart.rmssd_ms,
            lend(&pairs[0]).and_then(|_| Ok(60.0 * lend(&spectra[1])?.psd[peak?].sqrt())),
            flow.rate_bpm,
            breaths.map(median_rate_bpm),
            breaths.map(depth_variation),
            flow_psd.map(entropy),
            lend(&pairs[0]).and_then(|pair| Ok(pair.msc[peak?])),
        ];
        for (series, spectrum) in series.iter().zip(&spectra) {
            let spectrum = lend(spectrum);
            spread(
                &mut values,
                spectrum.map(|it| spectral_features(bins(&it.psd))),
            );
            spread(
                &mut values,
                spectrum.and(lend(series)).map(|it| temporal_features(it)),
            );
        }
        for pair in pairs.iter().map(lend) {
            spread(
                &mut values,
                pair.map(|it| spectral_features(bins(&it.cpsd))),
            );
            spread(&mut values, pair.map(|it| spectral_features(bins(&it.msc))));
        }
        Self {
            series,
            spectra,
            pairs,
            values,
            heart_good: heart.good,
            breathing_good: flow.good,
            corrected_beats: heart.corrected_beats,
        }
    }
}

type Spectra = ([Result<Auto, Reason>; 4], [Result<Cross, Reason>; 3]);

fn spectra(mvdr: &mut Mvdr, series: &[Series; 4]) -> Spectra {
    let organs = [Organ::Breathing, Organ::Heart, Organ::Heart, Organ::Heart];
    let spectra: [_; 4] = std::array::from_fn(|index| {
        let centred = centred(lend(&series[index])?);
        mvdr.auto(&centred).ok_or(Reason::Flat(organs[index]))
    });
    let pairs = [1, 2, 3].map(|other| match (lend(&spectra[0]), lend(&spectra[other])) {
        (Ok(flow), Ok(other)) => Ok(mvdr.cross(flow, other)),
        // What the equipment can never give outranks what went wrong this time.
        (_, Err(reason)) if !reason.is_problem() => Err(reason),
        (Err(reason), _) | (_, Err(reason)) => Err(reason),
    });
    (spectra, pairs)
}

pub(super) fn lend<T>(result: &Result<T, Reason>) -> Result<&T, Reason> {
    result.as_ref().map_err(|reason| *reason)
}

fn bins(spectrum: &[f64]) -> &[f64; BINS] {
    spectrum
        .try_into()
        .expect("every MVDR spectrum has BINS bins")
}

fn spread<const N: usize>(values: &mut Vec<Value>, group: Result<[f64; N], Reason>) {
    values.extend((0..N).map(|index| group.map(|group| group[index])));
}

/// The rate of the median breath, which a pause or a sigh does not move.
fn median_rate_bpm(breaths: &[Breath]) -> f64 {
    let unbroken = breaths.windows(2).filter(|pair| !pair[1].after_gap);
    let mut lengths_s: Vec<f64> = unbroken
        .map(|pair| pair[1].time_s - pair[0].time_s)
        .collect();
    60.0 / stats::median(&mut lengths_s)
}

/// The coefficient of variation of the breaths' depths.
fn depth_variation(breaths: &[Breath]) -> f64 {
    let depths: Vec<f64> = breaths.iter().map(|breath| breath.smoothed_depth).collect();
    stats::sd(&depths) / stats::mean(&depths)
}

/// Shannon's entropy of airflow's spectrum in nats: low when the breathing keeps one pace.
fn entropy(psd: &[f64; BINS]) -> f64 {
    let band = &psd[SPREAD_BINS];
    let sum: f64 = band.iter().sum();
    -band.iter().map(|p| p / sum * (p / sum).ln()).sum::<f64>()
}
