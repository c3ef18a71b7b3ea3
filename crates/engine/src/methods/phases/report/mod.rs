//! A study's report: its figures and tests, who was left out and why, and its methods.
//!
//! Uses: nothing.

mod methods;

use super::{PhaseStudy, Remark, Unit, distinct};
use crate::{
    core::{Named, Term},
    session::html::{document, escaped, paragraph, section, table},
};

/// More rows than this belong in the spreadsheet.
const MOST_ROWS: usize = 400;

/// The words of a report, and of the page's tables of tests.
#[derive(Clone, Copy)]
struct Voice {
    spanish: bool,
}

impl Voice {
    fn say<T>(self, english: T, spanish: T) -> T {
        if self.spanish { spanish } else { english }
    }

    fn number(self, value: Option<f64>, decimals: usize) -> String {
        let written = |it: f64| {
            format!("{it:.decimals$}")
                .replace('.', self.say(".", ","))
                .replace('-', "−")
        };
        value.map_or("–".into(), written)
    }

    /// To three figures, or to the unit.
    fn figures(self, value: Option<f64>, like: Option<f64>) -> String {
        let power = like
            .filter(|it| *it != 0.0)
            .map_or(2.0, |it| it.abs().log10().floor());
        self.number(value, (2.0 - power).clamp(0.0, 6.0) as usize)
    }

    fn chance(self, p: Option<f64>) -> String {
        match p {
            Some(p) if p < 0.001 => format!("< {}", self.number(Some(0.001), 3)),
            p => self.number(p, 3),
        }
    }

    fn remark(self, remark: &Remark) -> String {
        remark
            .spanish()
            .filter(|_| self.spanish)
            .unwrap_or_else(|| remark.to_string())
    }

    fn test(self, test: &Named) -> Vec<String> {
        let get = |column| test.number(column);
        let within = test.text("within");
        let (who, statistic, effect) = match test.text("test").as_str() {
            "paired" => (
                Some(within)
                    .filter(|it| !it.is_empty())
                    .unwrap_or(self.say("Everybody", "Todos").into()),
                get("t").map(|_| format!("t({}) = {}", test.text("df"), self.number(get("t"), 2))),
                get("d_z").map(|it| format!("dz = {}", self.number(Some(it), 2))),
            ),
            "person" => (
                format!("{} {within}", self.say("The trials of", "Los ensayos de")),
                Some(format!(
                    "t({}) = {}",
                    test.text("df"),
                    self.number(get("t"), 2)
                )),
                None,
            ),
            kind => (
                if kind == "group" {
                    self.say("Between groups", "Entre grupos")
                } else {
                    self.say("Group × change", "Grupo × cambio")
                }
                .into(),
                get("f").map(|_| {
                    format!(
                        "F({}, {}) = {}",
                        test.text("df_groups"),
                        test.text("df"),
                        self.number(get("f"), 2)
                    )
                }),
                get("partial_eta_squared").map(|it| format!("η²p = {}", self.number(Some(it), 2))),
            ),
        };
        let size = [
            get("difference_low"),
            get("difference_high"),
            get("difference"),
        ]
        .into_iter()
        .flatten()
        .map(f64::abs)
        .reduce(f64::max);
        let [difference, low, high] = ["difference", "difference_low", "difference_high"]
            .map(|it| self.figures(get(it), size));
        let means = ["mean_a", "mean_b"].map(|it| {
            self.figures(
                get(it),
                get("mean_a")
                    .zip(get("mean_b"))
                    .map(|(a, b)| a.abs().max(b.abs())),
            )
        });
        let of_pulse = if test.text("warnings").is_empty() {
            ""
        } else {
            " †"
        };
        vec![
            Term::heading(&test.text("measure"), self.spanish) + of_pulse,
            format!("{} → {}", test.text("a"), test.text("b")),
            who,
            test.text("n"),
            get("mean_a").map_or("–".into(), |_| means.join(" → ")),
            get("difference_low").map_or(difference.clone(), |_| {
                format!("{difference} [{low}{} {high}]", self.say(",", ";"))
            }),
            statistic.unwrap_or("–".into()),
            self.chance(get("p")),
            self.chance(get("p_holm")),
            effect.unwrap_or("–".into()),
        ]
    }
}

impl PhaseStudy {
    /// The tests as a paper would print them: a row of headings, and then a row a test. A `†` marks
    /// a measure whose beats come from a pulse wave.
    pub fn tests_in_words(&self, unit: Unit, spanish: bool) -> Vec<Vec<String>> {
        let voice = Voice { spanish };
        let headings = voice.say(
            "Measure|Contrast|Who|n|Means|Difference [95 % CI]|Test|p|p (Holm)|Effect",
            "Medida|Contraste|Quiénes|n|Medias|Diferencia [IC 95 %]|Prueba|p|p (Holm)|Efecto",
        );
        let tests = self.compare(unit).tests;
        std::iter::once(headings.split('|').map(String::from).collect())
            .chain(tests.iter().map(|it| voice.test(it)))
            .collect()
    }

    /// Each person whom some test is without, and why.
    pub fn left_out(&self, unit: Unit, spanish: bool) -> Vec<[String; 2]> {
        let (voice, all) = (Voice { spanish }, self.compare(unit).left_out);
        let reasons = |subject: String| {
            let own = || all.iter().filter(|it| it.subject == subject);
            let lack = |level: String| {
                let measures = own()
                    .filter(|it| it.level == level)
                    .filter_map(|it| it.measure.as_deref());
                match distinct(measures.map(|it| Term::heading(it, spanish))).join(", ") {
                    none if none.is_empty() => {
                        voice.say(format!("has no “{level}”"), format!("no tiene «{level}»"))
                    }
                    some => voice.say(
                        format!("no value in “{level}” for {some}"),
                        format!("sin valor en «{level}» para {some}"),
                    ),
                }
            };
            let failed = self.recordings.iter().filter(|it| it.subject == subject);
            let failed = failed.filter_map(|it| {
                Some(format!(
                    "{}: {}",
                    it.name,
                    voice.remark(
                        it.failure
                            .as_ref()
                            .or(it.remarks.iter().find(|it| **it == Remark::NoHeart))?
                    )
                ))
            });
            let words = Vec::from_iter(
                distinct(own().map(|it| &it.level))
                    .into_iter()
                    .map(lack)
                    .chain(failed),
            )
            .join("; ");
            [subject.clone(), words]
        };
        distinct(all.iter().map(|it| &it.subject))
            .into_iter()
            .map(reasons)
            .collect()
    }

    /// One page of HTML that needs no other file.
    pub fn report(&self, spanish: bool) -> String {
        let voice = Voice { spanish };
        let (people, recordings) = (self.subjects().len(), self.recordings.len());
        let (title, counts) = match &self.recordings[..] {
            [only] => (only.name.as_str(), String::new()),
            _ => (
                voice.say("Study report", "Informe del estudio"),
                voice.say(
                    format!("People: {people} · Recordings: {recordings} · "),
                    format!("Personas: {people} · Registros: {recordings} · "),
                ),
            ),
        };
        let caveat = voice.say(
            "A research tool, not a medical device.",
            "Herramienta de investigación; no es un producto sanitario.",
        );
        let mut body = paragraph(
            "muted",
            &format!("{counts}Sosiego {} · {caveat}", env!("CARGO_PKG_VERSION")),
        );
        if self.is_simulated() {
            body += &paragraph(
                "flag",
                voice.say(
                    "Simulated: these results say nothing about people.",
                    "Simulado: estos resultados no dicen nada sobre personas.",
                ),
            );
        }
        let (methods, references) = self.methods(spanish);
        let references: String = references
            .iter()
            .map(|it| format!("<li>{}</li>", escaped(it)))
            .collect();
        let sections = [
            (
                voice.say("Phases", "Fases"),
                self.results(Unit::Phase, voice),
            ),
            (
                voice.say("Trials", "Ensayos"),
                if self.has_trials() {
                    self.results(Unit::Trial, voice)
                } else {
                    String::new()
                },
            ),
            (
                voice.say("Methods", "Métodos"),
                paragraph("", &methods) + &format!(r#"<ul class="references">{references}</ul>"#),
            ),
            (
                voice.say("Recordings, the worst first", "Registros, de peor a mejor"),
                self.quality(voice),
            ),
            (voice.say("Values", "Valores"), self.values(voice)),
        ];
        document(spanish, title, &(body + &sections.map(section).concat()))
    }

    fn results(&self, unit: Unit, voice: Voice) -> String {
        let figures: String = self
            .figures(unit, voice.spanish)
            .iter()
            .map(|it| format!("<figure>{}</figure>", it.1))
            .collect();
        let mut html = format!(r#"<div class="figures">{figures}</div>"#);
        if self.subjects().len() > 1 {
            let tests = self.tests_in_words(unit, voice.spanish);
            html += &format!(
                r#"<div class="tests">{}</div>"#,
                table(&tests[0].join("|"), tests[1..].iter().cloned())
            );
            if tests.iter().any(|it| it[0].ends_with('†')) {
                html += &paragraph("muted", voice.say("† The beats come from a pulse wave, whose intervals vary more than an ECG's.", "† Los latidos proceden de una onda de pulso, cuyos intervalos varían más que los de un ECG."));
            }
            let left_out = self
                .left_out(unit, voice.spanish)
                .into_iter()
                .map(Vec::from);
            html += &Some(table(
                voice.say("Left out|Why", "Excluidos|Motivo"),
                left_out,
            ))
            .filter(|it| !it.is_empty())
            .unwrap_or_else(|| {
                paragraph(
                    "muted",
                    voice.say("Nobody was left out.", "No se excluyó a nadie."),
                )
            });
        }
        html
    }

    fn quality(&self, voice: Voice) -> String {
        let row = |it: &super::Measured| {
            let remarks = it
                .failure
                .iter()
                .chain(&it.remarks)
                .map(|it| voice.remark(it));
            let implausible = it
                .triage
                .implausible
                .iter()
                .map(|it| format!("{} {it}", voice.say("implausible", "inverosímil:")));
            vec![
                it.name.clone(),
                voice.number(it.triage.corrected_percent(), 1),
                voice.number(it.triage.unusable_percent(), 1),
                Vec::from_iter(remarks.chain(implausible)).join("; "),
            ]
        };
        table(
            voice.say(
                "Recording|Corrected (%)|Unusable (%)|Remarks",
                "Registro|Corregido (%)|Inutilizable (%)|Avisos",
            ),
            self.triage().into_iter().map(row),
        )
    }

    fn values(&self, voice: Voice) -> String {
        let (outcomes, rows) = (self.outcomes(Unit::Phase), self.phase_rows());
        let headings = ["subject", "visit", "phase"]
            .into_iter()
            .chain(outcomes.iter().map(String::as_str));
        let headings =
            Vec::from_iter(headings.map(|it| Term::heading(it, voice.spanish).replace('|', "/")));
        let line = |row: &Named| {
            let values = outcomes
                .iter()
                .map(|it| voice.figures(row.number(it), row.number(it)));
            ["subject", "visit", "phase"]
                .map(|it| row.text(it))
                .into_iter()
                .chain(values)
                .collect()
        };
        match rows.len() > MOST_ROWS {
            true => paragraph(
                "muted",
                voice.say(
                    "They are too many to print: see the table of phases.",
                    "Son demasiados para imprimirlos: consulta la tabla de fases.",
                ),
            ),
            false => table(
                &headings.join("|"),
                rows.iter()
                    .filter(|it| !it.text("phase").is_empty())
                    .map(line),
            ),
        }
    }
}
