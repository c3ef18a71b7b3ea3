//! Features and models in the user's language.

use engine::models::{Card, Training, Unit, Validation};
use learn::{Components, Estimate, Params};

use crate::page::state::language::{number, tr};

/// A measure, or the last part of a spectral or temporal feature's name.
pub(super) fn feature_name(name: &str) -> String {
    let words = match name {
        "heart_rate_bpm" => tr("Heart rate (a minute)", "Frecuencia cardíaca (por minuto)"),
        "slow_heart_rate_bpm" => tr("Its slowest quarter", "Su cuarto más lento"),
        "rmssd_ms" => "RMSSD (ms)",
        "sinus_arrhythmia" => tr("Sinus arrhythmia", "Arritmia sinusal"),
        "coherence" => tr(
            "Coherence at the breathing peak",
            "Coherencia en el pico respiratorio",
        ),
        "breathing_rate_bpm" => tr("Breaths a minute", "Respiraciones por minuto"),
        "median_breathing_rate_bpm" => tr("By the median breath", "Según la respiración mediana"),
        "flow_iqr" => tr("Depth of breath", "Profundidad de la respiración"),
        "depth_variation" => tr("Variation in depth", "Variación de la profundidad"),
        "flow_entropy" => tr(
            "Irregularity of pace (entropy)",
            "Irregularidad del ritmo (entropía)",
        ),
        "mean" => tr("Mean", "Media"),
        "sd" => tr("SD", "Desv. típica"),
        "iqr" => tr("Interquartile range", "Rango intercuartílico"),
        "kurtosis" => tr("Kurtosis", "Curtosis"),
        "peak" => tr("Peak height", "Altura del pico"),
        "peak_hz" => tr("Peak (Hz)", "Pico (Hz)"),
        "total" => tr("Below 0.4 Hz", "Bajo 0,4 Hz"),
        band => {
            let band = band
                .to_uppercase()
                .replace("_MEAN", tr(" density", ", densidad"));
            return band.replace("_TOTAL", "/total").replace('_', "/");
        }
    };
    words.into()
}

/// The family of features that a model reads.
pub(super) fn reads(card: &Card) -> &'static str {
    let all = |part: &str| card.features.iter().all(|name| name.contains(part));
    if all("_evidence") {
        tr(
            "Heart, breathing and skin: whichever there are",
            "Corazón, respiración y piel: los que haya",
        )
    } else if all("heart_rate_change") {
        tr("Change in heart rate", "Cambio de la frecuencia cardíaca")
    } else if card
        .features
        .iter()
        .all(|name| name.starts_with("skin_") || name.starts_with("pulse_"))
    {
        tr("Skin or pulse", "Piel o pulso")
    } else if all("_change") {
        tr(
            "Changes from the baseline",
            "Cambios respecto a la línea base",
        )
    } else if all("flow_up_msc") {
        tr("Breath–QRS coherence", "Coherencia respiración–QRS")
    } else if all("_msc_") {
        tr("Breath–heart coherence", "Coherencia respiración–corazón")
    } else if all("_cpsd_") {
        tr("Cross-spectra", "Espectros cruzados")
    } else if all("flow_") {
        tr("Airflow spectrum", "Espectro del flujo")
    } else {
        tr("Spectra", "Espectros")
    }
}

pub(super) fn family(params: Params) -> &'static str {
    match params {
        Params::FuzzyKnn { .. } => tr("fuzzy kNN", "kNN difuso"),
        Params::Svm { .. } => "SVM",
        Params::Logistic { .. } => tr("logistic regression", "regresión logística"),
        _ => tr("perceptron", "perceptrón"),
    }
}

/// The family with its settings.
pub(super) fn classifier(params: Params) -> String {
    let plain = |value: f64| number(value, (value.fract().abs() > 1e-6).into());
    let settings = match params {
        Params::FuzzyKnn { k, components } => match components {
            Components::Count(count) => {
                format!(", k {k}, {count} {}", tr("components", "componentes"))
            }
            _ => format!(", k {k}"),
        },
        Params::Svm { gamma, c } => format!(", σ {}, C {}", plain((0.5 / gamma).sqrt()), plain(c)),
        _ => String::new(),
    };
    format!("{}{settings}", family(params))
}

/// How many people, drives or recordings.
pub(super) fn groups(training: &Training) -> String {
    let (one, many) = match training.unit {
        Unit::Person => (
            tr("one person", "una sola persona"),
            tr("people", "personas"),
        ),
        Unit::Drive => (
            tr("one drive", "un solo trayecto"),
            tr("drives", "trayectos"),
        ),
        _ => (
            tr("one recording", "una sola grabación"),
            tr("recordings", "grabaciones"),
        ),
    };
    match training.groups {
        1 if training.data == "drivedb" => tr("one driver", "un solo conductor").into(),
        1 => one.into(),
        count => format!("{count} {many}"),
    }
}

/// What the held-out scores were held out from.
pub(super) fn unseen(training: &Training) -> &'static str {
    match training.unit {
        Unit::Person => tr(
            "On people it had not seen",
            "En personas que no había visto",
        ),
        Unit::Drive => tr(
            "On drives it had not seen",
            "En trayectos que no había visto",
        ),
        _ => tr(
            "On recordings it had not seen",
            "En grabaciones que no había visto",
        ),
    }
}

pub(super) fn percent(share: f64) -> String {
    format!("{}\u{a0}%", number(100.0 * share, 0))
}

/// A score with its 95 % interval.
pub(super) fn estimate(estimate: Option<Estimate>) -> String {
    let value = number(estimate.map_or(f64::NAN, |it| it.value), 2);
    match estimate.and_then(|it| it.interval) {
        Some([low, high]) => format!("{value} ({}–{})", number(low, 2), number(high, 2)),
        None => value,
    }
}

/// One line on how far a model can be trusted.
pub(super) fn track_record(card: &Card) -> String {
    let accuracy = |it: &Validation| it.scores.balanced_accuracy;
    let score = match card.validation.as_ref().and_then(accuracy) {
        Some(score) => {
            let name = tr(
                "held-out balanced accuracy",
                "exactitud equilibrada en validación",
            );
            format!("{name} {}", number(score.value, 2))
        }
        None => tr(
            "score on others unknown",
            "se desconoce su acierto en otros",
        )
        .into(),
    };
    let trained = match card.training.simulated {
        true => tr("Trained on simulations of", "Entrenado con simulaciones de"),
        false => tr("Trained on", "Entrenado con"),
    };
    format!("{trained} {}; {score}", groups(&card.training))
}
