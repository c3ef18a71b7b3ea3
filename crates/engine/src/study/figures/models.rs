//! Figures of how models did.

use learn::PermutationTest;

use super::{
    ACROSS, Figures, HEIGHT, UP, WIDTH,
    svg::{Ink, Pen, Scale, Svg, Type},
};
use crate::study::{Contrast, Outcome};

const HISTOGRAM_BINS: usize = 40;
/// The height of one model in the figure of scores, and the room for its name.
const ROW: f64 = 22.0;
const NAMES: f64 = 170.0;

impl Figures {
    /// A model's ROC curve, over that of the model to beat.
    pub fn roc(&self, outcome: &Outcome, reference: Option<&Outcome>) -> String {
        let mut svg = self.about(outcome, self.tr("ROC curve", "Curva ROC"));
        let x_label = self.tr("1 − specificity", "1 − especificidad");
        let place = self.square(&mut svg, x_label, self.tr("Sensitivity", "Sensibilidad"));
        let reference = reference.filter(|it| it.candidate != outcome.candidate);
        let curves = [
            (reference, Pen::Dashed, Ink::Muted),
            (Some(outcome), Pen::Bold, Ink::Accent),
        ];
        let mut key_y = UP.start - 12.0;
        for (shown, pen, ink) in curves {
            let Some((shown, auc)) = shown.and_then(|it| Some((it, it.scores.auc?))) else {
                continue;
            };
            svg.line(shown.roc.iter().copied().map(&place), pen, ink);
            let key = format!(
                "{}, AUC {}",
                shown.candidate.name,
                self.number(auc.value, 2)
            );
            svg.text((ACROSS.end - 32.0, key_y), &key, Type::Right, ink);
            svg.line(
                [(ACROSS.end - 26.0, key_y), (ACROSS.end - 6.0, key_y)],
                pen,
                ink,
            );
            key_y -= 17.0;
        }
        svg.finish()
    }

    /// How often the positive state was really present at each level of probability.
    pub fn reliability(&self, outcome: &Outcome) -> String {
        let mut svg = self.about(outcome, self.tr("Reliability", "Fiabilidad"));
        let state = self.state(&outcome.candidate.contrast.states[1]);
        let x_label = self.tr("Probability given", "Probabilidad dada");
        let y_label = format!("{}: {state}", self.tr("Real share", "Proporción real"));
        let place = self.square(&mut svg, x_label, &y_label);
        let points = outcome
            .reliability
            .iter()
            .map(|bin| place((bin.predicted, bin.observed)));
        svg.line(points.clone(), Pen::Hair, Ink::Accent);
        for (point, bin) in points.zip(&outcome.reliability) {
            let share = bin.count as f64 / outcome.windows as f64;
            svg.dot(point, 2.5 + 9.0 * share.sqrt(), Ink::Accent, 0.8);
        }
        svg.finish()
    }

    /// The windows of each true state, by verdict.
    pub fn confusion(&self, outcome: &Outcome) -> String {
        let mut svg = self.about(outcome, self.tr("Confusion matrix", "Matriz de confusión"));
        let it = outcome.scores.confusion;
        let counts = [
            [it.true_negatives, it.false_positives],
            [it.false_negatives, it.true_positives],
        ];
        let x = Scale {
            values: 0.0..2.0,
            places: ACROSS,
        };
        let y = Scale {
            values: 0.0..2.0,
            places: UP.end..UP.start,
        };
        for (truth, state) in outcome.candidate.contrast.states.iter().enumerate() {
            let (middle, state) = (truth as f64 + 0.5, self.state(state));
            svg.text(
                (ACROSS.start - 14.0, y.at(middle)),
                state,
                Type::Upright,
                Ink::Muted,
            );
            svg.text(
                (x.at(middle), UP.start + 13.0),
                state,
                Type::Centre,
                Ink::Muted,
            );
            for (verdict, &count) in counts[truth].iter().enumerate() {
                let share = count as f64 / counts[truth].iter().sum::<usize>().max(1) as f64;
                let at = |across: f64, down: f64| {
                    (x.at(verdict as f64 + across), y.at(truth as f64 + down))
                };
                let ink = if verdict == truth {
                    Ink::Accent
                } else {
                    Ink::Stress
                };
                svg.rect(at(0.01, 0.01), at(0.99, 0.99), ink, 0.04 + 0.36 * share);
                svg.text(at(0.5, 0.44), &count.to_string(), Type::Figure, Ink::Text);
                svg.text(
                    at(0.5, 0.64),
                    &format!("{:.0} %", 100.0 * share),
                    Type::Centre,
                    Ink::Text,
                );
            }
        }
        svg.text(
            (14.0, y.at(1.0)),
            self.tr("True state", "Estado real"),
            Type::Upright,
            Ink::Text,
        );
        svg.text(
            (x.at(1.0), UP.start + 33.0),
            self.tr("Verdict", "Veredicto"),
            Type::Centre,
            Ink::Text,
        );
        svg.finish()
    }

    /// The scores with shuffled labels, and the score with the true ones.
    pub fn permutation(&self, outcome: &Outcome, test: &PermutationTest) -> String {
        let title = self.tr("Permutation test", "Prueba de permutación");
        let mut svg = self.about(outcome, &format!("{title}, p = {}", self.number(test.p, 3)));
        let mut counts = [0.0_f64; HISTOGRAM_BINS];
        for score in &test.shuffled {
            counts[((score * HISTOGRAM_BINS as f64) as usize).min(HISTOGRAM_BINS - 1)] += 1.0;
        }
        let x = Scale {
            values: 0.0..1.0,
            places: ACROSS,
        };
        let y = Scale {
            values: 0.0..1.1 * counts.into_iter().fold(5.0, f64::max),
            places: UP,
        };
        self.rows(&mut svg, &y, self.tr("Shuffles", "Permutaciones"));
        self.columns(&mut svg, &x, UP, self.balanced_accuracy());
        for (bin, count) in counts.into_iter().enumerate().filter(|it| it.1 > 0.0) {
            let edge = |share: f64| x.at((bin as f64 + share) / HISTOGRAM_BINS as f64);
            svg.rect(
                (edge(0.05), y.at(0.0)),
                (edge(0.95), y.at(count)),
                Ink::Muted,
                0.55,
            );
        }
        let at = x.at(test.observed);
        svg.line([(at, UP.start), (at, UP.end)], Pen::Bold, Ink::Accent);
        let words = self.tr("true labels", "etiquetas reales");
        svg.text((at - 6.0, UP.end + 8.0), words, Type::Right, Ink::Accent);
        svg.finish()
    }

    /// Each model's balanced accuracy by person, beside what splits that mix people give it. The
    /// outcomes should share one contrast.
    pub fn scores(&self, outcomes: &[&Outcome]) -> String {
        let (width, up) = (2.0 * WIDTH, UP.end + ROW * outcomes.len() as f64..UP.end);
        let mut note = self
            .tr(
                "● by person, with its 95 % interval",
                "● por persona, con su intervalo del 95 %",
            )
            .to_owned();
        if outcomes.iter().any(|it| !it.mixed.is_empty()) {
            note += self.tr(" · ○ people mixed", " · ○ personas mezcladas");
        }
        let title = outcomes
            .first()
            .map(|it| self.contrast(&it.candidate.contrast))
            .unwrap_or_default();
        let mut svg = self.start(width, up.start + HEIGHT - UP.start, &title, &note);
        let x = Scale {
            values: 0.0..1.0,
            places: NAMES..width - 50.0,
        };
        self.columns(&mut svg, &x, up.clone(), self.balanced_accuracy());
        let upright = |value: f64| [(x.at(value), up.start), (x.at(value), up.end)];
        svg.line(upright(0.5), Pen::Faint, Ink::Text);
        for (row, outcome) in outcomes.iter().enumerate() {
            let Some(score) = outcome.scores.balanced_accuracy else {
                continue;
            };
            let y = up.end + ROW * (row as f64 + 0.5);
            let ink = if outcome.candidate.is_reference() {
                svg.line(upright(score.value), Pen::Dashed, Ink::Calm);
                Ink::Calm
            } else {
                Ink::Accent
            };
            svg.text(
                (NAMES - 10.0, y),
                &outcome.candidate.name,
                Type::Right,
                Ink::Text,
            );
            svg.text(
                (width - 8.0, y),
                &self.number(score.value, 2),
                Type::Right,
                Ink::Text,
            );
            svg.line(
                score
                    .interval
                    .into_iter()
                    .flatten()
                    .map(|end| (x.at(end), y)),
                Pen::Bold,
                ink,
            );
            svg.dot((x.at(score.value), y), 4.5, ink, 1.0);
            for mixed in outcome.mixed.iter().filter_map(|it| it.1.balanced_accuracy) {
                svg.ring((x.at(mixed.value), y), Ink::Stress);
            }
        }
        svg.finish()
    }

    /// What a model tells apart, in words.
    pub fn contrast(&self, contrast: &Contrast) -> String {
        let [negative, positive] = contrast.states.each_ref().map(|state| self.state(state));
        let minute = contrast
            .minute
            .map(|it| format!(", {} {it}", self.tr("minute", "minuto")));
        format!(
            "{positive} {} {negative}{}",
            self.tr("against", "frente a"),
            minute.unwrap_or_default()
        )
    }

    fn about(&self, outcome: &Outcome, title: &str) -> Svg {
        let note = format!(
            "{}: {}",
            outcome.candidate.name,
            self.contrast(&outcome.candidate.contrast)
        );
        self.start(WIDTH, HEIGHT, title, &note)
    }

    fn balanced_accuracy(&self) -> &'static str {
        self.tr("Balanced accuracy", "Exactitud equilibrada")
    }
}
