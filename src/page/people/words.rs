//! The People screen's names and reasons, in the page's language.

use engine::people::{Evaluation, Lack, Part, PeopleError, Person, Scales, Sex};
use js_sys::{Date, Object, Reflect};

use crate::{
    language::{clock, number, tr},
    messages::library::Summary,
    page::recordings,
};

/// A date that is stored as `2026-03-09`.
pub(super) fn day(date: &str) -> String {
    let options = Object::new();
    for (key, value) in [("dateStyle", "medium"), ("timeZone", "UTC")] {
        let _ = Reflect::set(&options, &key.into(), &value.into());
    }
    Date::new(&date.into())
        .to_locale_date_string(tr("en-GB", "es-ES"), &options)
        .into()
}

pub(super) fn count(count: usize, [one, many]: [&str; 2]) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

pub(super) fn evaluations(how_many: usize) -> String {
    count(
        how_many,
        tr(
            ["evaluation", "evaluations"],
            ["evaluación", "evaluaciones"],
        ),
    )
}

pub(super) fn recordings(how_many: usize) -> String {
    count(
        how_many,
        tr(["recording", "recordings"], ["registro", "registros"]),
    )
}

pub(super) fn evaluation(number: u32) -> String {
    format!("{} {number}", tr("Evaluation", "Evaluación"))
}

pub(super) fn signed(change: f64) -> String {
    format!(
        "{}{}",
        if change >= 0.05 { "+" } else { "" },
        number(change, 1)
    )
}

pub(super) fn recording(summary: &Summary) -> String {
    let facts = [
        Some(summary.title.clone()),
        summary
            .participant
            .clone()
            .filter(|code| !summary.title.starts_with(code)),
        summary.start_unix_s.map(recordings::date),
        summary.duration_s.map(clock),
        summary
            .simulated
            .then(|| tr("simulated", "simulado").into()),
    ];
    facts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

pub(super) fn sex(sex: Sex) -> &'static str {
    match sex {
        Sex::Female => tr("Female", "Mujer"),
        Sex::Male => tr("Male", "Hombre"),
        Sex::Other => tr("Other or not stated", "Otro o sin indicar"),
    }
}

/// Each field of a record but the names, with its label.
pub(super) fn details(person: &Person) -> [(&'static str, String); 7] {
    [
        (tr("Record dated", "Fecha de la ficha"), day(&person.date)),
        (tr("Age then", "Edad entonces"), person.age.to_string()),
        (tr("Sex", "Sexo"), sex(person.sex).into()),
        (tr("Occupation", "Ocupación"), person.occupation.clone()),
        (
            tr("Marital status", "Estado civil"),
            person.marital_status.clone(),
        ),
        (tr("Education", "Estudios"), person.education.clone()),
        (
            tr("Reason for the visit", "Motivo de consulta"),
            person.reason.clone(),
        ),
    ]
}

pub(super) fn record(person: &Person) -> Vec<(&'static str, String)> {
    [(tr("Name", "Nombre"), person.full_name())]
        .into_iter()
        .chain(details(person))
        .collect()
}

pub(super) fn part(part: Part) -> &'static str {
    match part {
        Part::Questionnaire => tr("Questionnaire", "Cuestionario"),
        Part::Skin => tr("Skin conductance", "Conductancia de la piel"),
        Part::Breathing => tr("Breathing", "Respiración"),
        Part::Bearing => tr("Bearing", "Porte"),
        Part::LfHf => "LF/HF",
    }
}

pub(super) fn parts(parts: &[Part]) -> String {
    let name = |&own: &Part| {
        if own == Part::LfHf {
            part(own).into()
        } else {
            part(own).to_lowercase()
        }
    };
    parts.iter().map(name).collect::<Vec<_>>().join(", ")
}

/// A, B, C… and numbers once the letters run out.
pub(super) fn series(place: usize) -> String {
    ('A'..='Z')
        .nth(place)
        .map_or_else(|| (place + 1).to_string(), String::from)
}

/// What an index was made from.
pub(super) fn basis(one: &Evaluation) -> String {
    let own = one.parts();
    let notes = [
        Some(if own == Part::ALL {
            tr("all five parts", "las cinco partes").into()
        } else {
            parts(&own)
        }),
        (one.total().is_some() && !one.questionnaire.is_mep())
            .then(|| one.questionnaire.name.clone()),
        (one.scales != Scales::default()).then(|| tr("own scales", "escalas propias").into()),
        one.is_simulated()
            .then(|| tr("simulated", "simulada").into()),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}

/// Posture, movement or voice, with what scores 1, 2 and 3.
pub(super) fn aspect(place: usize) -> (&'static str, [&'static str; 3]) {
    match place {
        0 => tr(
            ("Posture", ["Mobile", "Little mobile", "Rigid"]),
            ("Postura", ["Móvil", "Poco móvil", "Rígida"]),
        ),
        1 => tr(
            ("Movement", ["Smooth", "Moderate", "Rigid"]),
            ("Movimiento", ["Suave", "Moderado", "Rígido"]),
        ),
        _ => tr(
            (
                "Voice",
                ["From the diaphragm", "From the throat", "From the head"],
            ),
            ("Voz", ["De diafragma", "De garganta", "De cabeza"]),
        ),
    }
}

pub(super) fn mep_options() -> [&'static str; 4] {
    tr(
        ["Not at all", "A little", "A lot", "Too much"],
        ["Nada", "Un poco", "Mucho", "Demasiado"],
    )
}

pub(super) fn lack(lack: Lack) -> String {
    let spanish = match lack {
        Lack::NoSensor => "sin sensor",
        Lack::TooShort => "menos de dos minutos de latidos seguidos",
        Lack::Irregular => "demasiados latidos irregulares",
        Lack::NoVariation => "los latidos no varían",
        Lack::Uncalibrated => "el canal de piel no indica un nivel en µS ni en ohmios",
        _ => "muy poca señal válida",
    };
    tr(lack.to_string(), spanish.into())
}

pub(crate) fn error_in_spanish(error: &PeopleError) -> String {
    use PeopleError::*;
    match error {
        Damaged => "una ficha guardada está dañada; restáurala desde una copia".into(),
        Newer => "esto lo escribió un Sosiego más reciente; recarga la página para actualizar".into(),
        Gone => "esta ficha no está en este navegador; quizá se borró en otra pestaña".into(),
        Incomplete => format!("una ficha necesita nombre, apellidos y una edad de hasta {}", Person::OLDEST),
        Code => format!("un código tiene hasta {} letras sin acentos, cifras, - y _", Person::LONGEST_CODE),
        CodeTaken { code } => format!("otra persona tiene el código {code}; elige otro"),
        Date => "eso no es una fecha; indica día, mes y año".into(),
        Score { least, most } => format!("la puntuación debe ser un número entero de {least} a {most}"),
        Skin => format!("la conductancia debe ser mayor que 0 y como mucho {} µS; si es una resistencia, divide 1000 entre los kΩ", Evaluation::HIGHEST_SKIN_US),
        Range => "cada rango debe terminar por encima de su inicio".into(),
        BreathingScale => "la escala de respiración necesita dos puntos o más, cada uno con más frecuencia que el anterior".into(),
        TooShort => "de este registro contaría menos de un minuto; elige uno más largo o un inicio anterior".into(),
        NoSignal => "este registro no tiene señal cardíaca, respiratoria ni de piel utilizable; elige otro".into(),
        NoItems => "el archivo no tiene ítems; necesita una cabecera con las columnas ítem, mínimo y máximo".into(),
        NotMep { items } => format!("el MEP tiene 49 ítems de 1 a 4 puntos, ninguno invertido, y este archivo tiene {items} ítems u otras puntuaciones; corrígelo o cárgalo como otro cuestionario"),
        ItemRange { line } => format!("línea {line}: mínimo y máximo deben ser enteros, con el máximo de 1 a 100 por encima del mínimo; en blanco se repite la fila anterior"),
        ItemReversed { line, text } => format!("línea {line}: «{text}» no indica si el ítem está invertido; escribe sí o no"),
        ItemOptions { line } => format!("línea {line}: da una opción por cada puntuación del mínimo al máximo, separadas por |"),
        ItemRow { line } => format!("la línea {line} no tiene ítem, o tiene más celdas que la cabecera; pon entre comillas el texto con comas"),
        NotABackup => "esto no es una copia de Sosiego, o es solo una parte; elige una copia guardada desde Personas".into(),
        BackupDamaged => "la copia está dañada o incompleta; usa otra".into(),
        PassphraseNeeded => "esta copia está cifrada; escribe su frase de paso".into(),
        WrongPassphrase => "esa frase no abre esta copia; revisa mayúsculas y espacios".into(),
        KeyTooCostly => "la clave de esta copia necesita más memoria de la que da un navegador; descífrala con age y restaura el zip".into(),
        _ => error.to_string(),
    }
}
