//! What can be wrong with a study or its labels, in the page's language.

use engine::methods::{
    phases::{DesignError, Remark},
    study::StudyError,
};

use super::{failure, file_error, file_warning, reason, sentence};
use crate::{messages::Failure, page::state::language::tr};

pub(crate) fn study_error(error: &StudyError) -> String {
    use StudyError as E;
    let spanish = match error {
        E::Unreadable(error) => return file_error(error),
        E::Model(error) => return failure(&Failure::Model(error.clone())),
        E::Recording { recording, error } => {
            return format!("{recording}: {}", failure(&error.clone().into()));
        }
        E::MissingColumn { column } => format!(
            "a la tabla de etiquetas le falta la columna `{column}`; su cabecera debe nombrar registro, sujeto, inicio, fin y etiqueta"
        ),
        E::EmptyCell { line, column } => {
            format!("línea {line}: `{column}` está vacía; rellénala o quita la fila")
        }
        E::NotATime { line, column, text } => format!(
            "línea {line}: `{column}` es «{text}»; escribe segundos desde el inicio del registro, o 20:00, o una hora del día, como 14:30:00"
        ),
        E::EmptySpan { line } => format!("línea {line}: el tramo debe terminar después de empezar"),
        E::NoLabels => {
            "no hay nada etiquetado; añade una tabla de etiquetas con filas, o sesiones con fases"
                .into()
        }
        E::NoWindows { window_s } => format!(
            "ningún tramo etiquetado contiene una ventana entera de {window_s} s fuera de la línea base; revisa los tiempos o elige una ventana más corta"
        ),
        E::OneState { state } => format!(
            "todas las ventanas tienen la etiqueta `{state}`; hacen falta dos estados para distinguir uno de otro"
        ),
        E::MissingState { state, present } => format!(
            "ninguna ventana tiene la etiqueta `{state}`; elige dos de: {}",
            present.join(", ")
        ),
        E::NoSignal { state, reason: why } => format!(
            "ninguna ventana de `{state}` tiene las características necesarias ({}); elige otro modelo o revisa los sensores",
            reason(*why).to_lowercase()
        ),
        E::TooFewPeople { state } => format!(
            "una puntuación por persona necesita cada estado de al menos dos personas, y solo una tiene ventanas útiles de `{state}`; añade personas o revisa las señales de las demás"
        ),
        E::OtherWindow { model_s, study_s } => format!(
            "el modelo se entrenó con ventanas de {model_s} s y las del estudio son de {study_s} s; mide el estudio con las del modelo"
        ),
        E::UnknownSpace { name, known } => format!(
            "no existe el espacio de características «{name}»; elige uno de: {}",
            known.join(", ")
        ),
        E::NoReference { present } => format!(
            "ningún tramo se llama `baseline`; indica qué estado es la referencia: {}",
            present.join(", ")
        ),
        E::TimeOutside { recording, text } => format!(
            "{recording}: `{text}` no cae en el registro ni como tiempo desde su inicio ni como hora del día; revisa la tabla y que el archivo indique cuándo empezó"
        ),
        E::AmbiguousTime { recording, text } => format!(
            "{recording}: `{text}` puede ser un tiempo desde el inicio o una hora del día; indica cuál"
        ),
        E::TooFewToPool => "al dejar fuera un corpus quedan muy pocas ventanas para entrenar; añade corpus o personas, con 30 ventanas de reposo o más".into(),
        E::Learning(error) => learning_in_spanish(error),
    };
    sentence(&tr(error.to_string(), spanish))
}

fn learning_in_spanish(error: &learn::Error) -> String {
    use learn::Error as E;
    match error {
        E::BadRow { width } => format!("cada fila debe tener {width} valores finitos"),
        E::OneClass => {
            "para entrenar hacen falta ejemplos de ambos estados, y estos son todos de uno".into()
        }
        E::NoFolds => {
            "se deje fuera lo que se deje, al resto le falta un estado; añade ejemplos de ambos"
                .into()
        }
        E::TooManyExamples { most } => {
            format!("la SVM admite como mucho {most} ventanas; usa menos, u otro clasificador")
        }
        E::BadSetting { name } => format!("el ajuste `{name}` está fuera de su rango"),
        E::Damaged { part } => {
            format!("el clasificador está dañado ({part}); entrénalo de nuevo o usa otra copia")
        }
    }
}

#[allow(
    clippy::wildcard_enum_match_arm,
    reason = "the others have Spanish words of their own"
)]
pub(crate) fn remark(remark: &Remark) -> String {
    if let Some(spanish) = remark.spanish() {
        return sentence(&tr(remark.to_string(), spanish));
    }
    match remark.clone() {
        Remark::Unreadable(error) => file_error(&error),
        Remark::Setup(error) => failure(&error.into()),
        Remark::Table(error) => study_error(&error),
        Remark::File(warning) => file_warning(&warning),
        other => sentence(&other.to_string()),
    }
}

pub(crate) fn design_error(error: &DesignError) -> String {
    use DesignError as E;
    let spanish = match error {
        E::Setup(error) => return failure(&error.clone().into()),
        E::Unreadable(why) => format!(
            "no son los ajustes completos de un estudio de Sosiego ({why}); guárdalos de nuevo"
        ),
        E::TooNew => {
            "un Sosiego posterior guardó estos ajustes; actualiza Sosiego para usarlos".into()
        }
        E::Rule(text) => format!(
            "`{text}` no es una regla de fase; escribe NOMBRE=DESDE..HASTA, o NOMBRE=DESDE+SEGUNDOS"
        ),
        E::Pattern(text) => format!(
            "`{text}` no es un patrón de nombre; escribe sus partes como {{subject}}, {{visit}}, {{phase}} o cualquier {{columna}}, con algo entre cada dos"
        ),
        E::Range { name, range } => format!("`{name}` debe estar entre {} y {}", range.0, range.1),
        E::Unknown { name, present } => {
            format!("no existe `{name}`; elige entre: {}", present.join(", "))
        }
        E::NoReference { present } => format!(
            "ninguna fase se llama baseline ni reposo; indica cuál es la referencia: {}",
            present.join(", ")
        ),
    };
    sentence(&tr(error.to_string(), spanish))
}
