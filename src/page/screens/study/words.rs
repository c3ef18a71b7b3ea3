//! The study's names, errors and notes, in the page's language.

#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use engine::methods::study::{Contrast, Family, Figures, Note};
use learn::{Metric, Params, Split};

use crate::page::state::{
    language::{is_spanish, number, tr},
    wording::{self, capital},
};

pub(super) fn contrast(contrast: &Contrast) -> String {
    let mut figures = Figures::default();
    figures.spanish = is_spanish();
    capital(&figures.contrast(contrast))
}

pub(super) fn family(family: Family) -> &'static str {
    match family {
        Family::Knn => tr("PCA and fuzzy kNN", "PCA y kNN difuso"),
        Family::Svm => tr("SVM, full grid", "SVM, rejilla completa"),
        Family::Mlp => tr("Multilayer perceptron", "Perceptrón multicapa"),
        Family::Logistic => tr("Logistic regression", "Regresión logística"),
    }
}

pub(super) fn split(split: Split) -> &'static str {
    match split {
        Split::Random(_) => tr("300 random 60/40", "300 al azar 60/40"),
        Split::KFold(_) => tr("10-fold", "10 pliegues"),
        Split::LeaveOneOut => tr("Leave-one-out", "Dejar uno fuera"),
        Split::ByGroup | Split::GroupFolds(_) => tr("By person", "Por persona"),
    }
}

pub(super) fn metric(metric: Metric) -> &'static str {
    match metric {
        Metric::Accuracy => tr("Accuracy", "Exactitud"),
        Metric::BalancedAccuracy => tr("Balanced accuracy", "Exactitud equilibrada"),
        Metric::Sensitivity => tr("Sensitivity", "Sensibilidad"),
        Metric::Specificity => tr("Specificity", "Especificidad"),
        Metric::Ppv => tr("PPV", "VPP"),
        Metric::Npv => tr("NPV", "VPN"),
        Metric::Auc => "AUC",
        Metric::Kappa => "Kappa",
        Metric::Brier => "Brier",
    }
}

pub(super) fn params(params: Params) -> String {
    let short = |value: f64| {
        let decimals = (2.0 - value.log10().floor()).clamp(0.0, 9.0) as usize;
        number(value, if value.fract() == 0.0 { 0 } else { decimals })
    };
    match params {
        Params::FuzzyKnn { k, .. } => format!("{}, k = {k}", family(Family::Knn)),
        Params::Svm { gamma, c } => format!("SVM, γ = {}, C = {}", short(gamma), short(c)),
        Params::Logistic { c } => format!("{}, C = {}", family(Family::Logistic), short(c)),
        Params::Mlp { decay, .. } => format!("{}, λ = {}", family(Family::Mlp), short(decay)),
    }
}

pub(super) fn note(note: &Note) -> String {
    let spanish = match note {
        Note::File { recording, warning } => {
            return format!("{recording}: {}", wording::file_warning(warning));
        }
        Note::Analysis { recording, note } => format!("{recording}: {}", note.spanish()),
        Note::Unlisted { recording } => {
            format!("{recording}: ninguna tabla de etiquetas lo nombra, así que se omite")
        }
        Note::Pulse { recording } => format!(
            "{recording}: los latidos proceden de una onda de pulso, cuyos intervalos varían más que los de un ECG"
        ),
        Note::NoHeart { recording } => format!(
            "{recording}: ninguna de sus ventanas tiene frecuencia cardíaca, así que falta en las características del corazón"
        ),
        Note::SetAside {
            state,
            seconds,
            people,
        } => format!(
            "{seconds:.0} s de `{state}`, de {people} personas, se apartan como sus líneas base y no se comparan; la estadística por fases compara fases enteras"
        ),
        Note::UnusedColumn { column } => format!(
            "la columna `{column}` no se usa aquí; la estadística por fases compara grupos y separa las visitas"
        ),
        Note::NoPhases { recording } => format!(
            "{recording}: no tiene fases, así que se omite; una tabla de etiquetas puede darle estados"
        ),
        Note::DoubtfulPhase { recording, state } => format!(
            "{recording}: la fase `{state}` se detuvo, se ocultó o no se mostró entera; se usa tal como transcurrió"
        ),
        Note::Overlap { recording, at_s } => format!(
            "{recording}: dos etiquetas se solapan en {} s, así que ese tramo cuenta dos veces",
            number(*at_s, 1)
        ),
        Note::PastTheEnd {
            recording,
            end_s,
            duration_s,
        } => format!(
            "{recording}: una etiqueta termina en {} s, después del final del registro en {} s",
            number(*end_s, 1),
            number(*duration_s, 1)
        ),
        Note::ShortSpan {
            recording,
            state,
            at_s,
        } => format!(
            "{recording}: el tramo `{state}` en {} s es demasiado corto para dar una ventana",
            number(*at_s, 1)
        ),
        Note::NoBaselineSpan { subject } => format!(
            "el sujeto {subject} no tiene tramo del estado de referencia, ni por tanto características relativas a él"
        ),
        Note::PoorBaseline { subject } => format!(
            "sujeto {subject}: la línea base es demasiado corta o su señal es mala, así que no hay características relativas a ella"
        ),
    };
    tr(note.to_string(), spanish) + "."
}
