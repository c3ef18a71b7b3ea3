//! Why a recording or a phase has no values, and what the reader should know of one that has.

use serde::{Deserialize, Serialize};

use crate::{
    core::{Note, SetupError},
    methods::study::StudyError,
};

/// One such thing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(
    missing_docs,
    reason = "each message says what its variant and fields mean"
)]
pub enum Remark {
    #[error(transparent)]
    Unreadable(#[from] formats::Error),
    #[error(transparent)]
    Setup(#[from] SetupError),
    #[error(transparent)]
    Table(#[from] StudyError),
    #[error("{0}")]
    File(formats::Warning),
    #[error("{0}")]
    Analysis(Note),
    /// A failure that only the caller has words for.
    #[error("{0}")]
    Other(String),
    #[error(
        "the labels table names it, but no such recording was given; check its name and folder"
    )]
    Missing,
    #[error(
        "the browser no longer has it, or cannot read it now; close other tabs that use it, and measure again"
    )]
    NotStored,
    #[error("no labels table names it, so it has no phases; add its rows")]
    Unlisted,
    #[error("there is no channel \"{choice}\"; choose among: {}", present.join(", "))]
    NoChannel {
        choice: String,
        present: Vec<String>,
    },
    #[error("no channel is known to be a heart, breathing or skin signal; name one")]
    NoSignal,
    #[error("it has no usable heart signal, so it is missing from every measure of the heart")]
    NoHeart,
    #[error("it has no phases, so the whole of it is one")]
    NoPhases,
    #[error("no marker fits `{wanted}`; the markers are: {}", if present.is_empty() { "none".into() } else { present.join(", ") })]
    NoMarker {
        wanted: String,
        present: Vec<String>,
    },
    #[error("its markers give over {most} phases or trials; say which of them count")]
    TooManyMarkers { most: usize },
    #[error("it is shorter than one epoch; choose a shorter one")]
    TooShort,
    #[error("the phase `{phase}` lies outside the recording's {duration_s:.0} s; check its times")]
    Outside { phase: String, duration_s: f64 },
    #[error("the phase `{phase}` reaches beyond the recording, and is cut to it")]
    Cut { phase: String },
    #[error("the phase `{phase}` was stopped, hidden or not fully shown; it is used as it ran")]
    Doubtful { phase: String },
    #[error("its name does not fit the pattern, which so tells nothing of it")]
    Misfit,
    #[error(
        "its log `{name}` is missing, or has no times; give PsychoPy's .log or .csv, or a table with onset and label"
    )]
    NoLog { name: String },
    #[error(
        "its log is taken to start with the recording; if it does not, name a marker that both have"
    )]
    Unsynchronised,
    #[error(
        "markers of its log that have no time are left out ({count}, the first being `{first}`)"
    )]
    Untimed { count: usize, first: String },
    #[error("none of its trials has a skin response")]
    Nonresponder,
}

impl Remark {
    /// The same in Spanish, unless it only passes on another error.
    pub fn spanish(&self) -> Option<String> {
        Some(match self {
            Self::Unreadable(_) | Self::Setup(_) | Self::Table(_) | Self::File(_) | Self::Other(_) => return None,
            Self::Analysis(note) => note.spanish(),
            Self::Missing => "la tabla de etiquetas lo nombra, pero no se ha dado tal registro; revisa su nombre y su carpeta".into(),
            Self::NotStored => "el navegador ya no lo tiene, o no puede leerlo ahora; cierra otras pestañas que lo usen y mide de nuevo".into(),
            Self::Unlisted => "ninguna tabla de etiquetas lo nombra, así que no tiene fases; añade sus filas".into(),
            Self::NoChannel { choice, present } => format!("no existe el canal «{choice}»; elige entre: {}", present.join(", ")),
            Self::NoSignal => "ningún canal se reconoce como señal cardíaca, respiratoria o de la piel; indica uno".into(),
            Self::NoHeart => "no tiene señal cardíaca útil, así que falta en todas las medidas del corazón".into(),
            Self::NoPhases => "no tiene fases, así que cuenta entero como una".into(),
            Self::NoMarker { wanted, present } => format!("ninguna marca encaja con `{wanted}`; las marcas son: {}", if present.is_empty() { "ninguna".into() } else { present.join(", ") }),
            Self::TooManyMarkers { most } => format!("sus marcas dan más de {most} fases o ensayos; indica cuáles cuentan"),
            Self::TooShort => "dura menos que una época; elige una más corta".into(),
            Self::Outside { phase, duration_s } => format!("la fase `{phase}` queda fuera de los {duration_s:.0} s del registro; revisa sus tiempos"),
            Self::Cut { phase } => format!("la fase `{phase}` se sale del registro, y se recorta a él"),
            Self::Doubtful { phase } => format!("la fase `{phase}` se detuvo, se ocultó o no se mostró entera; se usa tal como transcurrió"),
            Self::Misfit => "su nombre no encaja con el patrón, que por tanto no dice nada de él".into(),
            Self::NoLog { name } => format!("falta su bitácora `{name}`, o no tiene tiempos; usa el .log o el .csv de PsychoPy, o una tabla con inicio y etiqueta"),
            Self::Unsynchronised => "se supone que su bitácora empieza con el registro; si no es así, indica una marca común a ambos".into(),
            Self::Untimed { count, first } => format!("se omiten las marcas de su bitácora que no tienen tiempo ({count}; la primera es `{first}`)"),
            Self::Nonresponder => "ninguno de sus ensayos tiene respuesta de la piel".into(),
        })
    }
}
