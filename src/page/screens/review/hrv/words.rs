//! The words of the editor and of the indices, in both languages.

#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use engine::{
    analysis::{Doubt, Report},
    core::Mark,
};
use physio::{
    hrv::{Caution, Index, Method},
    quality::Quality,
};

use super::lanes::Tool;
use crate::{
    messages::hrv::Standing,
    page::state::{
        language::{clock, number, tr},
        wording,
    },
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Group {
    Time,
    Frequency,
    Nonlinear,
    Breathing,
    Derived,
}

/// An index's table and decimals.
pub(super) fn index(index: Index) -> (Group, usize) {
    use Index as I;
    match index {
        I::MeanRr
        | I::Sdnn
        | I::Rmssd
        | I::Sdsd
        | I::Pnn50
        | I::MeanHr
        | I::MinHr
        | I::MaxHr
        | I::Sdann
        | I::SdnnIndex
        | I::Triangular
        | I::DecelerationCapacity => (Group::Time, 1),
        I::Nn50 | I::Baevsky | I::Tinn => (Group::Time, 0),
        I::Vlf | I::Lf | I::Hf | I::Total => (Group::Frequency, 0),
        I::LfNu | I::HfNu => (Group::Frequency, 1),
        I::LfHf => (Group::Frequency, 2),
        I::LfPeak | I::HfPeak => (Group::Frequency, 3),
        I::Sd1 | I::Sd2 => (Group::Nonlinear, 1),
        I::Sd2Sd1
        | I::SampleEntropy
        | I::DfaAlpha1
        | I::DfaAlpha2
        | I::ApproximateEntropy
        | I::MultiscaleEntropy => (Group::Nonlinear, 2),
        I::BreathingRate | I::Rsa => (Group::Breathing, 1),
        I::PhaseLocking | I::PorgesBohrer => (Group::Breathing, 2),
        I::LfResidual | I::HfResidual | I::BreathingShare | I::HfAtBreathing => {
            (Group::Breathing, 0)
        }
        I::LnRmssd | I::LnLf | I::LnHf | I::Parasympathetic | I::Sympathetic => (Group::Derived, 2),
    }
}

pub(super) fn method(method: Method) -> &'static str {
    match method {
        Method::Welch => "Welch",
        Method::Lomb => "Lomb-Scargle",
        Method::Ar => "AR",
    }
}

pub(super) fn fault(quality: Quality) -> &'static str {
    match quality {
        Quality::Missing => tr("Missing", "Sin datos"),
        Quality::Flat => tr("Flat", "Plana"),
        Quality::Noisy => tr("Noisy", "Ruido"),
        Quality::Clipped => tr("Clipped", "Saturada"),
        Quality::Good => tr("Good", "Buena"),
    }
}

pub(super) fn warnings(report: &Report) -> Vec<String> {
    let rate = report.doubtful_rate.iter().map(|doubt| {
        let (hz, bpm, qrs_ms) = (number(doubt.rate_hz, 0), doubt.heart_rate_bpm, doubt.qrs_ms);
        format!("a {hz} Hz de muestreo el corazón late {bpm:.0} veces por minuto con un QRS de {qrs_ms:.0} ms, lo que es improbable; revisa la frecuencia de muestreo")
    });
    let cautions = report.hrv.cautions.iter().map(|caution| match caution {
        Caution::SlowBreathing { percent } => format!(
            "la respiración lenta cae en la banda LF el {percent:.0} % del tiempo, así que LF y LF/HF reflejan la respiración más que el estrés"
        ),
        Caution::FastBreathing { percent } => format!(
            "la respiración rápida queda por encima de la banda HF el {percent:.0} % del tiempo, así que HF no recoge la arritmia sinusal"
        ),
        Caution::LikeFibrillation { percent } => format!(
            "el {percent:.0} % de los latidos es irregular por completo, como en la fibrilación auricular o con muchos latidos ectópicos o mal leídos; los índices no miden entonces el sistema autónomo"
        ),
        Caution::LikeBigeminy { percent } => format!(
            "intervalos cortos y largos se alternan en el {percent:.0} % de los latidos, como en el bigeminismo; los índices no miden entonces el sistema autónomo"
        ),
        Caution::SpectraDisagree { band, range_ms2: (least, most) } => format!(
            "los tres espectros sitúan {} entre {least:.0} y {most:.0} ms², así que el tramo no es estable; busca un artefacto o una ráfaga cerca de sus extremos",
            if *band == Index::Lf { "LF" } else { "HF" }
        ),
        Caution::ManyCorrected { percent } => {
            format!("el {percent:.0} % de los intervalos depende de latidos corregidos; revisa los latidos o elige un tramo más limpio")
        }
    });
    let pulse = (report.from_pulse).then(|| "los latidos proceden de una onda de pulso, cuyos intervalos varían más que los de un ECG".to_owned());
    tr(
        report.warnings(),
        rate.chain(pulse).chain(cautions).collect(),
    )
    .iter()
    .map(|words| wording::sentence(words))
    .collect()
}

/// How much signal a report rests on.
pub(super) fn support(report: &Report) -> String {
    let Report {
        intervals,
        gaps,
        missed_beats,
        extra_beats,
        moved_beats,
        span,
        ..
    } = *report;
    let [covered, from, to] = [report.covered_s, span.start_s, span.end_s].map(clock);
    let corrected = report.corrected_beats();
    tr(
        format!(
            "{intervals} intervals cover {covered} of {from} – {to}. Gaps: {gaps}. Corrected beats: {corrected} (added {missed_beats}, removed {extra_beats}, moved {moved_beats})."
        ),
        format!(
            "{intervals} intervalos cubren {covered} de {from} – {to}. Huecos: {gaps}. Latidos corregidos: {corrected} (añadidos {missed_beats}, quitados {extra_beats}, movidos {moved_beats})."
        ),
    )
}

pub(super) fn tally(doubts: usize, edits: usize) -> String {
    tr(
        format!("Doubtful: {doubts} · Edits: {edits}"),
        format!("Dudosos: {doubts} · Ediciones: {edits}"),
    )
}

fn hint(tool: Tool) -> &'static str {
    match tool {
        Tool::Move => tr(
            "Drag a mark to move it, or the signal to scroll.",
            "Arrastra una marca para moverla, o la señal para desplazarte.",
        ),
        Tool::Add => tr("Click a peak to mark it.", "Pulsa un pico para marcarlo."),
        Tool::Delete => tr(
            "Click a mark to delete it.",
            "Pulsa una marca para borrarla.",
        ),
        Tool::Exclude => tr(
            "Drag over a stretch to exclude it; click one to bring it back.",
            "Arrastra sobre un tramo para excluirlo; pulsa uno para recuperarlo.",
        ),
    }
}

/// What is under the cursor, and what can be done next.
pub(super) fn place(standing: &Standing, tool: Tool) -> String {
    let Some(cursor) = standing.selection.cursor else {
        return hint(tool).into();
    };
    let what = match (standing.on_mark, cursor.mark) {
        (false, _) => tr("At", "En"),
        (true, Mark::Beat) => tr("Beat at", "Latido en"),
        (true, Mark::Breath) => tr("Breath at", "Respiración en"),
    };
    let next = match standing.doubt {
        _ if standing.selection.bracket_s.is_some() => tr(
            "Go to the stretch's other end and press X.",
            "Ve al otro extremo del tramo y pulsa X.",
        ),
        Some(Doubt::Missed) => tr(
            "A beat seems to be missing here.",
            "Parece que aquí falta un latido.",
        ),
        Some(Doubt::Extra) => tr("It seems to be one too many.", "Parece que sobra."),
        Some(Doubt::OutOfStep) => tr("It is early or late.", "Llega pronto o tarde."),
        Some(Doubt::Faint) => tr("Its wave is unconvincing.", "Su onda no convence."),
        None => hint(tool),
    };
    format!("{what} {} s. {next}", number(cursor.time_s, 3))
}
