//! The engine's reasons and names, in the page's language.
//!
//! Uses: nothing.

#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

mod files;
mod people;
mod study;

use devices::SourceError;
use engine::{
    analysis::WorkError,
    core::{
        FATIGUE_WINDOWS_S, LONGEST_WINDOW_S, Note, Organ, Reason, SHORTEST_WINDOW_S, SetupError,
        Unrest,
    },
    models::ModelError,
    session::store::JournalError,
};
use physio::hrv::Need;

pub(crate) use self::{
    files::{file_answers, file_error, file_problem, file_warning},
    study::{design_error, remark, study_error},
};
use super::language::tr;
use crate::messages::Failure;

/// The cause and the remedy.
pub(crate) fn failure(failure: &Failure) -> String {
    match failure {
        Failure::File(error) | Failure::Setup(SetupError::Read(error)) => file_error(error),
        Failure::Setup(error) => sentence(&tr(error.to_string(), setup_in_spanish(error))),
        Failure::Journal(error) => sentence(tr(&error.to_string(), journal_in_spanish(*error))),
        Failure::Work(error) => sentence(&tr(error.to_string(), work_in_spanish(error))),
        Failure::Model(error) => sentence(&tr(error.to_string(), model_in_spanish(error))),
        Failure::People(error) => sentence(&tr(error.to_string(), people::in_spanish(error))),
        Failure::IsBackup => tr(
            "This looks like a backup, not a recording. Go to People and choose Restore a backup.",
            "Esto parece una copia de seguridad, no un registro. Ve a Personas y elige Restaurar una copia.",
        )
        .into(),
        Failure::NoIntervals => tr(
            "No two beats follow each other in sound signal. Check the heart's channel and the sampling rate.",
            "No hay dos latidos seguidos con señal válida. Revisa el canal cardíaco y la frecuencia de muestreo.",
        )
        .into(),
        Failure::Gone => tr(
            "That recording is no longer in this browser. If you have its archive, import it again.",
            "Ese registro ya no está en este navegador. Si tienes su archivo, impórtalo de nuevo.",
        )
        .into(),
        Failure::StorageFull => tr(
            "The browser's storage is full. Free some disk space, or download and delete old recordings.",
            "El almacenamiento del navegador está lleno. Libera espacio en disco, o descarga y borra registros antiguos.",
        )
        .into(),
        Failure::StorageRefused(name) => tr(
            format!("The browser refused storage ({name}). Allow site data for this page, and do not use a private window."),
            format!("El navegador denegó el almacenamiento ({name}). Permite los datos de este sitio y no uses una ventana privada."),
        ),
        Failure::InUse => tr(
            "That recording is still being made. Stop it in its tab first.",
            "Ese registro aún se está grabando. Detenlo antes en su pestaña.",
        )
        .into(),
        Failure::OutOfMemory => tr(
            "This is more than the browser has memory for. Use the command line, which reads in pieces.",
            "El navegador no tiene memoria para tanto. Usa la línea de órdenes, que lee por partes.",
        )
        .into(),
        Failure::Crashed(why) => tr(
            format!("The analysis stopped unexpectedly ({why}). What was recorded is safe. Try again, or reload the page."),
            format!("El análisis se detuvo de forma inesperada ({why}). Lo grabado está a salvo. Inténtalo de nuevo o recarga la página."),
        ),
        Failure::Cancelled => tr("Cancelled.", "Cancelado.").into(),
    }
}

fn setup_in_spanish(error: &SetupError) -> String {
    match error {
        SetupError::WindowLength => {
            format!("la ventana debe durar entre {SHORTEST_WINDOW_S} y {LONGEST_WINDOW_S} s")
        }
        SetupError::Bands => "cada banda debe terminar por encima de su inicio, entre 0,01 y 1,8 Hz, y LF no después de que empiece HF".into(),
SetupError::Phase => "una fase necesita un nombre, empezar en 0 s o después y terminar más tarde".into(),
SetupError::Hop => "el paso entre ventanas es demasiado corto".into(),
        SetupError::BaselineSpan => format!(
            "la línea base debe empezar en 0 s o después y durar {SHORTEST_WINDOW_S} s o más"
        ),
        SetupError::Scoring => {
            "el umbral debe estar entre 0,001 y 10 µS, y la subida mínima entre 0 y 5 s".into()
        }
        SetupError::SkinUnit => {
            "la unidad de la piel debe ser de conductancia o de resistencia".into()
        }
        SetupError::NoSuchChannel { index } => {
            format!("no existe el canal {index}; se cuentan desde 0")
        }
        SetupError::Rate { label, rate_hz } => {
            format!(
                "el canal «{label}» no puede analizarse a {rate_hz} Hz; revisa la frecuencia o elige otro canal"
            )
        }
        SetupError::Read(error) => file_problem(&error.problem),
        SetupError::NotMotion { label } => format!(
            "el canal «{label}» no puede mostrar el movimiento; elige el primero de tres ejes, o uno en g, mg o m/s², a 4 Hz o más"
        ),
        SetupError::FatigueWindow => format!(
            "la ventana de fatiga debe durar entre {} y {} s",
            FATIGUE_WINDOWS_S.start(),
            FATIGUE_WINDOWS_S.end()
        ),
    }
}

fn work_in_spanish(error: &WorkError) -> String {
    match error {
        WorkError::Unreadable(detail) => format!("las ediciones y los ajustes guardados para este registro están dañados ({detail}); hazlos de nuevo"),
        WorkError::TooNew => "las ediciones y los ajustes de este registro los guardó un Sosiego posterior; actualízalo para usarlos".into(),
    }
}

/// What an analysis left out or replaced.
pub(crate) fn note(note: &Note) -> String {
    sentence(&tr(note.to_string(), note.spanish()))
}

fn model_in_spanish(error: &ModelError) -> String {
    match error {
        ModelError::NotAModel => "no es un modelo de Sosiego; elige un archivo guardado por `sosiego train` o la pantalla Estudio".into(),
        ModelError::Newer { version } => format!("el modelo tiene la versión de formato {version}, que este Sosiego no lee; actualízalo"),
        ModelError::Damaged { detail } => format!("el modelo está dañado ({detail}); entrénalo de nuevo o usa otra copia"),
        ModelError::UnknownFeature { name } => format!("el modelo usa la característica desconocida «{name}»; actualiza Sosiego o entrénalo de nuevo"),
        ModelError::UnknownSlot { name } => format!("no existe la ranura «{name}»; usa calibrated, calibrated_heart o de model_1 a model_6"),
    }
}

fn journal_in_spanish(error: JournalError) -> &'static str {
    match error {
        JournalError::Newer => {
            "el registro lo guardó un Sosiego más reciente; recarga la página para actualizar"
        }
        JournalError::Damaged => {
            "la descripción del registro está dañada; importa de nuevo su archivo, si lo tienes"
        }
    }
}

/// What a board's description lacks.
pub(crate) fn source_error(error: &SourceError) -> &'static str {
    match error {
        SourceError::NoChannel => tr("Choose at least one input.", "Elige al menos una entrada."),
        SourceError::Rate => tr(
            "A rate from 1 to 20000 Hz is needed.",
            "Hace falta una frecuencia de 1 a 20000 Hz.",
        ),
        SourceError::NoMarker => tr(
            "A frame needs a header or a terminator, or its start cannot be found.",
            "Una trama necesita cabecera o terminador; si no, no se puede hallar su inicio.",
        ),
        SourceError::Width => tr(
            "A frame holds from 1 to 64 fields.",
            "Una trama lleva de 1 a 64 campos.",
        ),
    }
}

/// Why there is no number, in a few words.
pub(crate) fn reason(reason: Reason) -> String {
    let of = |organ| match organ {
        Organ::Heart => "cardíaca",
        Organ::Skin => "de la piel",
        Organ::Pulse => "de pulso",
        Organ::Breathing => "respiratoria",
    };
    let spanish = match reason {
        Reason::NoSensor(organ) => format!("no hay señal {}", of(organ)),
        Reason::NeedsEcg => "necesita un ECG".into(),
        Reason::NeedsBeats => "necesita latidos, no un canal de frecuencia".into(),
        Reason::NoLevel => "necesita el nivel tónico".into(),
        Reason::Excluded => "excluido a mano".into(),
        Reason::NoModel => "sin modelo".into(),
        Reason::Gap(organ) => format!("hueco en la señal {}", of(organ)),
        Reason::Flat(organ) => format!("señal {} plana", of(organ)),
        Reason::Poor(organ) => format!("mala señal {}", of(organ)),
        Reason::IrregularBeats => "demasiados latidos irregulares".into(),
        Reason::TooFewBreaths => "muy pocas respiraciones".into(),
        Reason::Starting => "esperando la señal".into(),
        Reason::BaselinePending => "esperando la línea base".into(),
        Reason::NoBaseline(organ) => format!("la línea base no tiene buena señal {}", of(organ)),
        Reason::Undefined => "una característica no está definida".into(),
        Reason::Needs(lacking) => need(lacking),
        Reason::Uncalibrated => "el canal de piel no indica un nivel en µS ni en ohmios".into(),
        Reason::TooFewBeats => "muy pocos latidos buenos; revisa el sensor cardíaco".into(),
        Reason::NotFollowed => "el corazón no siguió este ritmo; respira con la guía".into(),
        Reason::TooFewBlocks => {
            "una prueba con bloques no vistos necesita al menos dos de tarea y dos de reposo".into()
        }
        Reason::NoFeatures => {
            "los bloques son demasiado cortos, o su señal demasiado mala, para dar características"
                .into()
        }
        Reason::TooShort => "menos de dos minutos de latidos seguidos".into(),
        Reason::NoVariation => "los latidos no varían".into(),
        Reason::Silent => "no llegan muestras".into(),
        Reason::DoubtfulRate => "la frecuencia de muestreo está en duda".into(),
        Reason::Drift => "el sensor de respiración solo muestra deriva".into(),
        Reason::FewSoundBeats => "muy pocos latidos fiables para la variabilidad".into(),
        Reason::Moving => "en movimiento".into(),
        Reason::NoAccelerometer => "no hay acelerómetro".into(),
        Reason::NotRest(unrest) => {
            let instead = match unrest {
                Unrest::PacedBreathing => "respiración guiada",
                Unrest::TestSignal => "la señal de prueba",
                Unrest::Movement => "movimiento",
            };
            format!("la línea base no es reposo, sino {instead}; repítela")
        }
    };
    capital(&tr(reason.to_string(), spanish))
}

/// What an index of variability lacks.
pub(crate) fn need(need: Need) -> String {
    let spanish = match need {
        Need::Intervals { least, have } => format!("necesita {least} intervalos, hay {have}"),
        Need::Unbroken { least, have } => {
            format!("necesita {least} intervalos seguidos, hay {have}")
        }
        Need::Seconds { least, have } => {
            format!("necesita {least:.0} s de latidos, hay {have:.0} s")
        }
        Need::UnbrokenSeconds { least, have } => {
            format!("necesita {least:.0} s sin huecos, hay {have:.0} s")
        }
        Need::Breaths { least, have } => format!("necesita {least} respiraciones, hay {have}"),
        Need::SoundPulse => "necesita un minuto de pulso fiable".into(),
        Need::BreathingSensor => "necesita un sensor de respiración".into(),
        Need::Variation => "no está definido para estos intervalos".into(),
    };
    tr(need.to_string(), spanish)
}

/// The name of a phase that Sosiego itself labelled; any other label as it is.
pub(crate) fn phase(label: &str) -> &str {
    match label {
        "baseline" => tr("Baseline", "Línea base"),
        "stress" => tr("Stress", "Estrés"),
        "wait" => tr("Wait", "Espera"),
        "calm" => tr("Calm", "Calma"),
        "fear" => tr("Fear", "Miedo"),
        "tone" => tr("Tone", "Tono"),
        other => other,
    }
}

/// With its first letter in upper case.
pub(crate) fn capital(words: &str) -> String {
    let mut letters = words.chars();
    letters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(letters)
        .collect()
}

/// With a capital and a full stop.
pub(crate) fn sentence(words: &str) -> String {
    capital(words) + "."
}
