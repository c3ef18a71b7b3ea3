//! Tells what a channel measures from its label and unit, in English or Spanish.

use crate::{Channel, Kind, text::words};

const ECG_LEADS: &[&str] = &[
    "i", "ii", "iii", "avr", "avl", "avf", "v", "mli", "mlii", "mliii", "ml", "mcl", "cm", "cs",
    "cc", "di", "dii", "diii", "vx", "vy", "vz",
];
const EEG_SITES: &[&str] = &[
    "fp", "fpz", "af", "afz", "f", "fz", "fc", "fcz", "ft", "c", "cz", "t", "tp", "cp", "cpz", "p",
    "pz", "po", "poz", "o", "oz",
];
/// Words that make a column a statement about a signal and not the signal.
const ABOUT_A_SIGNAL: &[&str] = &[
    "status",
    "quality",
    "calidad",
    "peaks",
    "peak",
    "onsets",
    "offsets",
    "troughs",
    "range",
    "phase",
    "confidence",
    "differentiated",
    "derivative",
    "contact",
    "rvt",
    "amplitude",
];
const RATE: &[&str] = &[
    "rate",
    "frecuencia",
    "ritmo",
    "bpm",
    "lpm",
    "rpm",
    "interval",
];
const HEART: &[&str] = &[
    "heart", "cardiaca", "cardiaco", "pulse", "pulso", "ecg", "ekg", "ppg",
];
const NOSE: &[&str] = &[
    "thermist*",
    "termist*",
    "nostril",
    "fosa",
    "narina",
    "nasal",
];

/// The words of each kind; `*` stands for any ending. The first kind that matches wins.
const WORDS: &[(Kind, &[&str])] = &[
    (
        Kind::Marker,
        &[
            "marker*",
            "marca*",
            "trig*",
            "event",
            "events",
            "evento*",
            "stim*",
            "ttl",
            "sti",
            "stp",
            "estimul*",
            "disparo*",
            "photodiode*",
            "fotodiodo*",
        ],
    ),
    (Kind::Emg, &["emg*", "electromyo*", "electromio*"]),
    (Kind::Ecg, &["ecg*", "ekg*", "electrocardio*"]),
    (Kind::Eeg, &["eeg*", "electroence*"]),
    (
        Kind::Eda,
        &[
            "eda",
            "edabit*",
            "gsr",
            "scl",
            "sc",
            "conductan*",
            "electroderm*",
            "galvanic*",
        ],
    ),
    (
        Kind::Pulse,
        &[
            "ppg*",
            "bvp",
            "pleth*",
            "pleti*",
            "photopleth*",
            "fotoplet*",
        ],
    ),
    (
        Kind::Motion,
        &["acc", "accel*", "acel*", "gyr*", "giro*", "xyz"],
    ),
    (
        Kind::Breathing,
        &[
            "resp",
            "respir*",
            "rsp",
            "breath*",
            "pzt",
            "rip",
            "airflow",
            "flow",
            "flujo",
            "thor*",
            "tora*",
            "abd*",
            "chest",
            "nasal",
            "thermist*",
            "termist*",
            "cannula",
            "belt",
        ],
    ),
    (Kind::Pulse, &["pulse", "pulso", "cardiac"]),
];

impl Kind {
    /// What a channel with this label and unit measures, or `Other` when they do not say.
    pub fn of(label: &str, unit: &str) -> Self {
        let label_words = words(label);
        let has = |list: &[&str]| label_words.iter().any(|word| is_among(word, list));
        let unit = words(unit).concat();
        let per_minute = is_among(&unit, &["bpm", "lpm", "ppm", "min", "beatsmin", "rpm"]);
        let is_rate = per_minute || has(RATE);
        let bare_fc = label_words == ["fc"] && !label.contains(|letter: char| letter.is_numeric());
        if label_words == ["status"] || (has(&["digital"]) && has(&["input", "entrada"])) {
            Self::Marker
        } else if has(ABOUT_A_SIGNAL) {
            Self::Other
        } else if has(&["hr", "heartrate"]) || bare_fc || (is_rate && has(HEART)) {
            Self::HeartRate
        } else if is_rate {
            Self::Other
        } else if has(NOSE) && has(&["right", "derech*"]) {
            Self::RightNostril
        } else if has(NOSE) && has(&["left", "izquierd*"]) {
            Self::LeftNostril
        } else if has(NOSE) && has(&["ambient*", "room"]) {
            Self::Ambient
        } else {
            let named = WORDS.iter().find(|(_, list)| has(list));
            named.map_or_else(|| by_site_or_unit(&label_words, &unit), |(kind, _)| *kind)
        }
    }
}

impl Kind {
    /// Whether a label only numbers a channel or calls it a signal, as `ch1` and `EXG Channel 0` do.
    pub fn is_left_open_by(label: &str) -> bool {
        const EMPTY_WORDS: &[&str] = &[
            "ch",
            "chan",
            "channel",
            "canal",
            "kanal",
            "column",
            "columna",
            "col",
            "a",
            "ai",
            "ain",
            "analog*",
            "adc",
            "exg",
            "in",
            "input",
            "entrada",
            "signal",
            "senal",
            "sig",
            "value",
            "values",
            "valor",
            "val",
            "wert",
            "data",
            "datos",
            "raw",
            "sample",
            "samples",
            "sensor",
            "voltage",
            "voltaje",
            "amplitude",
            "y",
        ];
        words(label).iter().all(|word| is_among(word, EMPTY_WORDS))
    }
}

/// For labels that give only an electrode's place, or nothing.
fn by_site_or_unit(label_words: &[String], unit: &str) -> Kind {
    let in_volts = is_among(unit, &["", "mv", "uv"]);
    match label_words {
        _ if is_among(unit, &["us", "microsiemens", "umho", "micromho*"]) => Kind::Eda,
        [first, ..] if in_volts && is_among(first, &["lead", "derivacion"]) => Kind::Ecg,
        [lead] if in_volts && is_among(lead, ECG_LEADS) => Kind::Ecg,
        [site, ..] if unit == "uv" && is_among(site, EEG_SITES) => Kind::Eeg,
        _ => Kind::Other,
    }
}

pub(crate) fn is_among(word: &str, list: &[&str]) -> bool {
    list.iter().any(|entry| match entry.strip_suffix('*') {
        Some(start) => word.starts_with(start),
        None => word == *entry,
    })
}

/// Whether to analyse this channel before others of its kind.
pub(crate) fn is_preferred(channel: &Channel) -> bool {
    let lead_two = |word: &String| is_among(word, &["ii", "mlii", "dii"]);
    match channel.kind {
        Kind::Ecg => words(&channel.label).iter().any(lead_two),
        Kind::Eda => Kind::of("", &channel.unit) == Kind::Eda,
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn labels_of_real_files_get_their_kind() {
        for (label, unit, kind) in [
            ("MLII", "mV", Kind::Ecg),
            ("V5", "mV", Kind::Ecg),
            ("EKG - ERS100C", "mV", Kind::Ecg),
            ("Señal ECG", "", Kind::Ecg),
            ("rawECG", "", Kind::Ecg),
            ("RESPIRACIÓN", "", Kind::Breathing),
            ("Resp oro-nasal", "", Kind::Breathing),
            ("Response", "", Kind::Other),
            ("Resp rate", "bpm", Kind::Other),
            ("hand GSr", "mV", Kind::Eda),
            ("A3", "µS", Kind::Eda),
            ("Shimmer_40AC_GSR_Range_CAL", "no_units", Kind::Other),
            ("Frecuencia cardíaca", "", Kind::HeartRate),
            ("Pulse", "bpm", Kind::HeartRate),
            ("HRV", "ms", Kind::Other),
            ("FC1", "uV", Kind::Eeg),
            ("PLETH", "NU", Kind::Pulse),
            ("Right thermistor", "V", Kind::RightNostril),
            ("Termistor izquierdo", "V", Kind::LeftNostril),
            ("Ambient thermist", "V", Kind::Ambient),
            ("Accelerometer_X", "mg", Kind::Motion),
            ("STI 014", "", Kind::Marker),
            ("Digital input", "Volts", Kind::Marker),
            ("Estímulo", "", Kind::Marker),
            ("Pulso digital", "", Kind::Pulse),
            ("ECG_R_Peaks", "", Kind::Other),
        ] {
            assert_eq!(Kind::of(label, unit), kind, "{label}");
        }
    }
}
