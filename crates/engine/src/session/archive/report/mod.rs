//! A recording's results as one page of HTML that needs no other file and prints well.

mod figures;

use formats::Recording;

use super::Archive;
use crate::{
    analysis::PhaseResult,
    core::{Note, SetupError},
    models::{Model, Models, Slot, Unit},
    session::{
        Results, Stretch,
        html::{self, clock, escaped, paragraph, section, table},
        protocol::{Ending, PhaseRun, Session},
    },
};

const MOST_EVENTS: usize = 60;
/// The words of files that the Spanish report shows.
const WORDS: &[(&str, &str)] = &[
    ("whole recording", "todo el registro"),
    ("baseline", "línea base"),
    ("stress", "estrés"),
    ("wait", "espera"),
    ("calm", "calma"),
    ("fear", "miedo"),
    ("anxiety", "ansiedad"),
    ("anger", "ira"),
    ("joy", "alegría"),
    ("sadness", "tristeza"),
    ("other", "otra"),
    ("early", "con adelanto"),
    ("late", "con retraso"),
    ("hidden", "ventana oculta"),
    ("stopped", "detenida"),
    ("sound_failed", "falló el sonido"),
    ("media_failed", "falló el archivo"),
];

pub(super) struct Report<'a> {
    pub(super) recording: &'a Recording,
    pub(super) archive: Archive<'a>,
    pub(super) models: &'a Models,
    pub(super) results: &'a Result<Results<'a>, &'a SetupError>,
}

impl Report<'_> {
    fn say<T>(&self, english: T, spanish: T) -> T {
        if self.archive.spanish {
            spanish
        } else {
            english
        }
    }

    fn word<'a>(&self, word: &'a str) -> &'a str {
        WORDS
            .iter()
            .find(|(english, _)| *english == word)
            .map_or(word, |(english, spanish)| self.say(english, spanish))
    }

    fn number(&self, value: Option<f64>, decimals: usize) -> String {
        value.map_or_else(
            || "–".to_owned(),
            |value| format!("{value:.decimals$}").replace('.', self.say(".", ",")),
        )
    }

    fn session(&self) -> Option<&Session> {
        self.archive.session()
    }

    pub(super) fn html(&self) -> Result<String, formats::Error> {
        let (by_phase, course) = match self.results {
            Ok(results) => (self.by_phase(results), self.course(results)),
            Err(error) => (paragraph("flag", &error.to_string()), String::new()),
        };
        let sections = [
            (self.say("Results", "Resultados"), by_phase),
            (self.say("Over time", "A lo largo del tiempo"), course),
            (self.say("The session", "La sesión"), self.phases()),
            (
                self.say("Raw signals", "Señales sin procesar"),
                self.excerpts()? + &self.channels(),
            ),
            (
                self.say("Markers, notes and gaps", "Marcas, notas y huecos"),
                self.events(),
            ),
            (self.say("Models", "Modelos"), self.model_cards()),
        ];
        let untitled = self.say("Sosiego report", "Informe de Sosiego");
        let title = Some(self.archive.title)
            .filter(|it| !it.is_empty())
            .unwrap_or(untitled);
        Ok(html::document(
            self.archive.spanish,
            title,
            &(self.opening() + &sections.map(section).concat()),
        ))
    }

    fn opening(&self) -> String {
        let header = &self.recording.header;
        let facts = [
            self.session().map(|session| {
                format!(
                    "{} {}",
                    self.say("Participant", "Participante"),
                    session.participant
                )
            }),
            header.start_text(),
            Some(format!(
                "{} {}",
                self.say("Length", "Duración"),
                clock(header.duration_s)
            )),
            Some(format!("Sosiego {}", env!("CARGO_PKG_VERSION"))),
        ];
        let simulated = self.say(
            "Simulated: no person is behind these signals.",
            "Simulado: no hay ninguna persona detrás de estas señales.",
        );
        [
            paragraph(
                "muted",
                &facts.into_iter().flatten().collect::<Vec<_>>().join(" · "),
            ),
            paragraph(
                "muted",
                self.say(
                    "A research tool, not a medical device.",
                    "Herramienta de investigación; no es un producto sanitario.",
                ),
            ),
            if header.simulated {
                paragraph("flag", simulated)
            } else {
                String::new()
            },
        ]
        .concat()
    }

    fn by_phase(&self, results: &Results) -> String {
        let row = |Stretch { label, span, means }: &Stretch| {
            let mut row = vec![
                self.word(label).to_owned(),
                format!("{}–{}", clock(span.start_s), clock(span.end_s)),
                means.windows.to_string(),
            ];
            row.extend(
                [
                    means.heart_rate_bpm,
                    means.rmssd_ms,
                    means.breathing_rate_bpm,
                ]
                .map(|value| self.number(value, 1)),
            );
            row.extend([means.coherence, means.stress].map(|value| self.number(value, 2)));
            row
        };
        let names = self.say(
            "Phase|Time|Windows|Heart (/min)|RMSSD (ms)|Breathing (/min)|Coherence|Stress",
            "Fase|Tiempo|Ventanas|Corazón (/min)|RMSSD (ms)|Respiración (/min)|Coherencia|Estrés",
        );
        let (window_s, hop_s) = (
            self.archive.work.settings.window_s,
            self.archive.work.settings.hop_s,
        );
        let baseline = results
            .analysis
            .baseline()
            .ok()
            .map(|it| it.span())
            .map_or_else(
                || "–".to_owned(),
                |span| format!("{}–{}", clock(span.start_s), clock(span.end_s)),
            );
        let (troubled, all) = (
            results
                .windows()
                .iter()
                .filter(|window| !window.problems().is_empty())
                .count(),
            results.windows().len(),
        );
        let method = self.say(
            format!("Means of the {window_s} s windows, one every {hop_s} s, that start with each phase and lie within it. The gauge reads the change from the baseline ({baseline}). {troubled} of {all} windows lack some value; the table of windows says why."),
            format!("Medias de las ventanas de {window_s} s, una cada {hop_s} s, que empiezan con cada fase y caen dentro de ella. El indicador lee el cambio desde la línea base ({baseline}). A {troubled} de {all} ventanas les falta algún valor; la tabla de ventanas dice por qué."),
        );
        let note = |note: &Note| paragraph("flag", &self.say(note.to_string(), note.spanish()));
        let notes: String = results.analysis.notes().iter().map(note).collect();
        table(names, results.stretches().iter().map(row)) + &notes + &paragraph("muted", &method)
    }

    fn phases(&self) -> String {
        let Some(session) = self.session() else {
            return String::new();
        };
        let row = |run: &PhaseRun| {
            let result = run.scored(PhaseResult::of(&[]));
            let rating = run.rating.clone().unwrap_or_default();
            let emotions = rating
                .emotions
                .iter()
                .map(|emotion| self.word(emotion.label()));
            let emotions: Vec<&str> = emotions
                .chain(Some(rating.other.as_str()).filter(|other| !other.is_empty()))
                .collect();
            let flags: Vec<&str> = run
                .onset
                .flags
                .iter()
                .map(|flag| self.word(flag.label()))
                .collect();
            vec![
                self.word(run.phase.label()).to_owned(),
                run.phase.stimulus.label().to_owned(),
                emotions.join(", "),
                self.number(rating.stress.map(f64::from), 0),
                self.number(result.accuracy.map(|share| 100.0 * share), 0),
                self.number(result.reaction_ms, 0),
                flags.join(", "),
            ]
        };
        let names = self.say(
            "Phase|Stimulus|Emotions|Rated stress (0–10)|Right (%)|Reaction (ms)|Flags",
            "Fase|Estímulo|Emociones|Estrés declarado (0–10)|Aciertos (%)|Reacción (ms)|Avisos",
        );
        let caution = match session.outcome() {
            Ending::Completed => None,
            Ending::Incomplete => Some(self.say(
                "Incomplete: some stimuli did not reach the participant.",
                "Incompleta: algunos estímulos no llegaron al participante.",
            )),
            Ending::Stopped | Ending::Unfinished => {
                Some(self.say("Stopped early.", "Detenida antes de tiempo."))
            }
        };
        let caution = caution.map(|words| paragraph("flag", words));
        caution.unwrap_or_default() + &table(names, session.phases.iter().map(row))
    }

    fn channels(&self) -> String {
        let row = |channel: &formats::Channel| {
            vec![
                channel.label.clone(),
                channel.unit.clone(),
                channel.rate_hz.to_string(),
            ]
        };
        table(
            self.say("Channel|Unit|Rate (Hz)", "Canal|Unidad|Muestreo (Hz)"),
            self.recording.header.channels.iter().map(row),
        )
    }

    fn events(&self) -> String {
        let header = &self.recording.header;
        let phases = self.session().map(Session::all_events).unwrap_or_default();
        let markers = header.events.iter().filter(|event| !phases.contains(event));
        let gap = |estimated| {
            if estimated {
                self.say("gap (length estimated)", "hueco (duración estimada)")
            } else {
                self.say("gap", "hueco")
            }
        };
        let mut all: Vec<(f64, f64, &str)> = markers
            .map(|event| (event.onset_s, event.duration_s, event.label.as_str()))
            .collect();
        all.extend(
            header
                .gaps
                .iter()
                .map(|it| (it.onset_s, it.duration_s, gap(it.estimated))),
        );
        all.sort_by(|a, b| a.0.total_cmp(&b.0));
        let row = |&(onset_s, duration_s, label): &(f64, f64, &str)| {
            vec![
                clock(onset_s),
                self.number((duration_s > 0.0).then_some(duration_s), 2),
                label.to_owned(),
            ]
        };
        let shown = table(
            self.say("Time|Length (s)|What", "Tiempo|Duración (s)|Qué"),
            all.iter().take(MOST_EVENTS).map(row),
        );
        match all.len().saturating_sub(MOST_EVENTS) {
            0 => shown,
            more => {
                shown
                    + &paragraph(
                        "muted",
                        &self.say(
                            format!("The table of events has {more} more."),
                            format!("La tabla de eventos tiene {more} más."),
                        ),
                    )
            }
        }
    }

    fn model_cards(&self) -> String {
        let row = |(slot, model): (Slot, &Model)| {
            let training = model.training();
            let groups = match training.unit {
                Unit::Drive => self.say("drives", "trayectos"),
                Unit::Recording => self.say("recordings", "registros"),
                _ if training.groups == 1 => self.say("person", "persona"),
                _ => self.say("people", "personas"),
            };
            let simulated = if training.simulated {
                self.say(", simulated", ", simulados")
            } else {
                ""
            };
            let score = model
                .validation()
                .and_then(|validation| Some(validation.scores.balanced_accuracy.as_ref()?.value));
            vec![
                slot.name().to_owned(),
                format!(
                    "{} ({} {groups}{simulated})",
                    training.data, training.groups
                ),
                score.map_or_else(
                    || self.say("unknown", "desconocida").to_owned(),
                    |score| self.number(Some(score), 2),
                ),
            ]
        };
        let names = self.say(
            "Model|Trained on|Balanced accuracy on unseen data",
            "Modelo|Entrenado con|Exactitud equilibrada con datos nuevos",
        );
        table(names, self.models.iter().map(row))
    }
}
