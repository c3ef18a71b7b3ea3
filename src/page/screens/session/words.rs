//! A protocol's terms in the page's language.

#![deny(
    clippy::wildcard_enum_match_arm,
    clippy::match_wildcard_for_single_variants
)]

use engine::session::protocol::{
    Emotion, Flag, MediaKind, Phase, Protocol, ProtocolError, Session, State, Stimulus,
};
use formats::Kind;
use leptos::prelude::Memo;

use crate::page::state::{language::tr, live::Live, wording};

pub(super) fn state(state: State) -> &'static str {
    if state == State::Other {
        tr("Other", "Otro")
    } else {
        wording::phase(state.label())
    }
}

pub(super) fn phase(phase: &Phase) -> String {
    if phase.name.trim().is_empty() {
        state(phase.state).to_owned()
    } else {
        phase.name.clone()
    }
}

/// Says what was shown and names no emotion, so the participant may read it.
pub(crate) fn stimulus(stimulus: &Stimulus) -> &'static str {
    match stimulus {
        Stimulus::Traffic => tr("Drive through traffic", "Conducción entre el tráfico"),
        Stimulus::Nature => tr("Nature with Mozart", "Naturaleza con Mozart"),
        Stimulus::Fear => tr("Dark scenes", "Escenas oscuras"),
        Stimulus::Arithmetic => tr("Mental arithmetic", "Cálculo mental"),
        Stimulus::Stroop => tr("Colour words (Stroop)", "Palabras de colores (Stroop)"),
        Stimulus::Breathing { .. } => tr("Paced breathing", "Respiración guiada"),
        Stimulus::Media { .. } => tr("The lab's own files", "Archivos del laboratorio"),
        Stimulus::Trials(_) => tr("Block of trials", "Bloque de ensayos"),
        Stimulus::Blank => tr("Nothing", "Nada"),
    }
}

/// The same in the participant's terms.
pub(super) fn reminder(shown: &Stimulus) -> &'static str {
    let has = |kind| shown.files().iter().any(|file| file.kind == kind);
    if has(MediaKind::Video) {
        tr("The video", "El vídeo")
    } else if has(MediaKind::Picture) {
        tr("The pictures", "Las imágenes")
    } else if has(MediaKind::Audio) {
        tr("The sound", "El sonido")
    } else if shown.block().is_some() {
        tr("The series", "La serie")
    } else {
        stimulus(shown)
    }
}

/// What a phase holds, from its instructions to its ratings.
pub(super) fn content(phase: &Phase, group: &str) -> String {
    let trials = phase.stimulus.block().map(|block| {
        let seconds = |it: f64| it.to_string().replace('.', tr(".", ","));
        let [practice, count] = [true, false].map(|it| block.rows_of(group, it).len());
        let practice = if practice > 0 {
            format!("{practice} + ")
        } else {
            String::new()
        };
        let ratings = String::from_iter(block.ratings.iter().map(|it| format!("{}, ", it.name)));
        let ([from, to], cross) = (block.pause_s.map(seconds), seconds(block.fixation_s));
        let own = if block.trials.iter().any(|it| it.duration_s.is_some()) {
            String::new()
        } else {
            format!(" {} s", seconds(block.stimulus_s))
        };
        tr(
            format!(
                "{practice}{count} × (cross {cross} s, stimulus{own}, {ratings}pause {from}–{to} s)"
            ),
            format!(
                "{practice}{count} × (cruz {cross} s, estímulo{own}, {ratings}pausa {from}–{to} s)"
            ),
        )
    });
    let parts = [
        (!phase.instructions.trim().is_empty()).then(|| tr("Instructions", "Instrucciones")),
        Some(trials.as_deref().unwrap_or(stimulus(&phase.stimulus))),
        (!phase.ratings.is_empty()).then(|| tr("Rating", "Valoración")),
    ];
    Vec::from_iter(parts.into_iter().flatten()).join(" → ")
}

pub(super) fn condition(name: &str) -> &str {
    if name.is_empty() {
        tr("no condition", "sin condición")
    } else {
        name
    }
}

/// How long a session's steps take, and whether that is more than a guess.
pub(super) fn length_s(session: &Session) -> (f64, bool) {
    let steps = session.script();
    let is_exact =
        steps.iter().all(|it| !it.waits) && session.protocol.trial_rows().next().is_none();
    (steps.iter().map(|it| it.expected_s()).sum(), is_exact)
}

pub(super) fn form_items(session: &Session) -> usize {
    session.forms.iter().map(|it| it.answers.len()).sum()
}

pub(super) fn has_sound(protocol: &Protocol) -> bool {
    let sounds = |phase: &Phase| {
        matches!(
            phase.stimulus,
            Stimulus::Traffic | Stimulus::Nature | Stimulus::Fear
        ) || phase.files().any(|file| file.kind != MediaKind::Picture)
    };
    protocol.active().any(sounds)
}

/// What the live source's sensors measure; none until there is one. A strap may have no channel.
pub(super) fn kinds_in_use(live: Live) -> Memo<Option<Vec<Kind>>> {
    live.watch(|state| {
        let kinds = Vec::from_iter(state.channels.iter().map(|it| it.kind));
        let is_live = state.monitor.is_some() && state.replay.is_none();
        is_live.then(|| {
            if kinds.is_empty() {
                vec![Kind::HeartRate]
            } else {
                kinds
            }
        })
    })
}

/// Tells the participant what these sensors record, and where they are.
pub(super) fn sensors(kinds: &[Kind]) -> String {
    let all: [(&[Kind], _); 9] = [
        (
            &[Kind::Ecg],
            tr(
                "your heartbeat, with electrodes",
                "tu latido, con electrodos",
            ),
        ),
        (
            &[Kind::HeartRate],
            tr("your heart rate", "tu frecuencia cardíaca"),
        ),
        (&[Kind::Pulse], tr("your pulse", "tu pulso")),
        (
            &[Kind::RightNostril, Kind::LeftNostril],
            tr(
                "your breathing, under your nose",
                "tu respiración, bajo la nariz",
            ),
        ),
        (&[Kind::Breathing], tr("your breathing", "tu respiración")),
        (
            &[Kind::Eda],
            tr("the sweat of your skin", "el sudor de tu piel"),
        ),
        (
            &[Kind::Emg],
            tr("the activity of a muscle", "la actividad de un músculo"),
        ),
        (
            &[Kind::Eeg],
            tr(
                "the activity of your brain, on the scalp",
                "la actividad de tu cerebro, en el cuero cabelludo",
            ),
        ),
        (&[Kind::Motion], tr("your movements", "tus movimientos")),
    ];
    let named = Vec::from_iter(
        all.iter()
            .filter(|(own, _)| own.iter().any(|it| kinds.contains(it)))
            .map(|it| it.1),
    );
    match named.is_empty() {
        false => format!(
            "{} {}.",
            tr("Sensors record", "Unos sensores registran"),
            named.join("; ")
        ),
        true => tr(
            "The operator will tell you which sensors are used, and what they record.",
            "El operador te dirá qué sensores se usan y qué registran.",
        )
        .into(),
    }
}

pub(crate) fn emotion(emotion: Emotion) -> &'static str {
    match emotion {
        Emotion::Anxiety => tr("Anxiety", "Ansiedad"),
        Emotion::Anger => tr("Anger", "Ira"),
        Emotion::Fear => tr("Fear", "Miedo"),
        Emotion::Horror => "Horror",
        Emotion::Calm => tr("Calm", "Calma"),
        Emotion::Joy => tr("Joy", "Alegría"),
        Emotion::Sadness => tr("Sadness", "Tristeza"),
        Emotion::Other => tr("Other", "Otra"),
    }
}

pub(super) fn flag(flag: Flag) -> &'static str {
    match flag {
        Flag::Late => tr("late onset", "inicio tardío"),
        Flag::Estimated => tr("times estimated", "tiempos estimados"),
        Flag::Early => tr("early onset", "inicio adelantado"),
        Flag::Hidden => tr("window hidden", "ventana oculta"),
        Flag::Stopped => tr("stopped early", "detenida antes"),
        Flag::SoundFailed => tr("sound failed", "falló el sonido"),
        Flag::TriggerFailed => tr("triggers failed", "fallaron los disparos"),
        Flag::MediaFailed => tr("file not shown", "archivo no mostrado"),
    }
}

pub(super) fn problem(error: &ProtocolError) -> String {
    let spanish = match error {
        ProtocolError::NotAProtocol => {
            "no es un protocolo de Sosiego; elige un archivo guardado desde el editor".into()
        }
        ProtocolError::Newer { version } => format!(
            "el protocolo tiene la versión de formato {version}; ábrelo con un Sosiego más reciente"
        ),
        ProtocolError::Damaged { detail } => {
            format!("el protocolo está dañado ({detail}); corrige ese punto o guárdalo de nuevo")
        }
        ProtocolError::Empty => "no hay ninguna fase activa; añade o activa una".into(),
        ProtocolError::Length { phase } => {
            format!("la fase {phase} debe durar entre 1 segundo y 4 horas; cambia su duración")
        }
        ProtocolError::Pace { phase } => format!(
            "la fase {phase} necesita un ritmo de 3 a 20 respiraciones por minuto; cámbialo"
        ),
        ProtocolError::NoMedia { phase } => {
            format!("la fase {phase} no tiene archivos; añade un vídeo, un sonido o imágenes")
        }
        ProtocolError::MixedMedia { phase } => format!(
            "la fase {phase} admite un vídeo o varias imágenes, y un sonido; quita el resto"
        ),
        ProtocolError::TrialCount { phase } => format!(
            "la fase {phase} debe tener de 1 a 5000 ensayos para cada grupo; añade una lista o una carpeta de archivos, o repítela menos"
        ),
        ProtocolError::VoidTrial { phase, trial } => format!(
            "el ensayo {trial} de la fase {phase} no tiene archivo, palabra ni escena conocida; dale uno o quítalo"
        ),
        ProtocolError::TrialTimes { phase } => format!(
            "la fase {phase} necesita estímulos de 0,05 a 3600 s, cruz y pausas de hasta 600 s, y que su pausa más corta no supere a la más larga; cámbialos"
        ),
        ProtocolError::FastTrials { phase } => format!(
            "la fase {phase} tiene más de dos ensayos por segundo, lo que roza el parpadeo; alarga la pausa"
        ),
        ProtocolError::Runs { phase, condition } => format!(
            "la fase {phase} tiene demasiados ensayos de «{condition}» para su límite de seguidos; sube el límite o añade ensayos de otra condición"
        ),
        ProtocolError::NoKeys { phase } => format!(
            "en la fase {phase} la respuesta termina el estímulo, pero ninguna tecla lo es; indica las teclas"
        ),
        ProtocolError::Rating { phase } => format!(
            "cada valoración de la fase {phase} necesita nombre propio, pregunta y, si no es un deslizador, de 2 a 11 puntos; complétala"
        ),
        ProtocolError::Groups => {
            "cada grupo necesita un nombre propio; renombra o quita los demás".into()
        }
        ProtocolError::UnknownGroup { phase, group } => format!(
            "la fase {phase} nombra el grupo «{group}», que el protocolo no tiene; añade ese grupo o corrige el nombre"
        ),
        ProtocolError::IdleGroup { group } => {
            format!("el grupo «{group}» no tiene ninguna fase; dale una")
        }
        ProtocolError::Form { number } => format!(
            "el cuestionario {number} necesita nombre propio, e ítems con texto y de 2 a 11 respuestas; corrígelo"
        ),
        ProtocolError::Triggers => {
            "los disparos necesitan de 300 a 4000000 baudios, y su cero antes de 200 ms; cámbialos"
                .into()
        }
        ProtocolError::Table { detail } => {
            format!("no se puede leer la tabla ({detail}); guárdala como CSV o xlsx")
        }
        ProtocolError::NoRows => {
            "la tabla necesita una fila con los nombres de las columnas, y filas debajo; añádelas"
                .into()
        }
        ProtocolError::NoColumn { column } => format!(
            "la primera fila de la tabla no nombra ninguna de estas columnas: {column}; añade una"
        ),
        ProtocolError::ExtraCell { line } => format!(
            "la línea {line} tiene una celda sin nombre de columna; nombra la columna, o pon entre comillas el texto con comas"
        ),
        ProtocolError::Cell {
            line,
            column,
            value,
        } => format!(
            "la línea {line} tiene «{value}» en «{column}», que admite sí o no, o un número dentro de su rango; corrígelo"
        ),
        ProtocolError::SecondColumn { line, column } => format!(
            "la línea {line} dice en «{column}» lo que ya dijo otra columna; deja un archivo y una palabra por ensayo, o renombra la columna"
        ),
        ProtocolError::FormRow { line } => format!(
            "la línea {line} necesita un texto, de 2 a 11 respuestas entre min y max, y etiquetas para todas o para los dos extremos; corrígela"
        ),
        ProtocolError::FastPictures { phase } => format!(
            "la fase {phase} muestra cada imagen menos de un segundo; alárgala o quita algunas"
        ),
    };
    wording::sentence(&tr(error.to_string(), spanish))
}
