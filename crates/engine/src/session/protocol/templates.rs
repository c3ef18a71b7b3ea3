//! Designs to start from. Their words are Sosiego's own, and none is a validated instrument.

use synth::scenery::Landscape;

use super::{
    FormItem, Phase, Protocol, Questionnaire, Scale, ScaleKind, State, Stimulus, TrialBlock,
    TrialRow, When,
};

/// Chooses between the English and the Spanish.
#[derive(Clone, Copy)]
struct Language {
    spanish: bool,
}

impl Language {
    fn say(self, english: &str, spanish: &str) -> String {
        if self.spanish { spanish } else { english }.into()
    }

    fn phase(
        self,
        [name, nombre]: [&str; 2],
        state: State,
        minutes: f64,
        stimulus: Stimulus,
    ) -> Phase {
        Phase {
            name: self.say(name, nombre),
            ..Phase::new(state, 60.0 * minutes, stimulus)
        }
    }

    fn rest(self, minutes: f64) -> Phase {
        Phase {
            instructions: self.say(
                "Sit comfortably, keep still and look at the cross.",
                "Siéntate con comodidad, no te muevas y mira la cruz.",
            ),
            ..self.phase(
                ["Rest", "Reposo"],
                State::Baseline,
                minutes,
                Stimulus::Blank,
            )
        }
    }

    fn with_stress_rating(self, mut phase: Phase) -> Phase {
        phase.ratings.push(Scale {
            question: self.say("How stressed did you feel?", "¿Cuánto estrés has sentido?"),
            low: self.say("not at all", "nada"),
            high: self.say("extremely", "muchísimo"),
            ..Scale::new("tension", ScaleKind::Slider)
        });
        phase
    }

    fn mood(self) -> Questionnaire {
        let labels = self.say(
            "Not at all|A little|Somewhat|Much|Very much",
            "Nada|Un poco|Algo|Bastante|Mucho",
        );
        let item = |(id, english, spanish, reversed): (&str, _, _, _)| FormItem {
            id: id.into(),
            text: self.say(english, spanish),
            range: [1, 5],
            labels: labels.split('|').map(Into::into).collect(),
            scales: vec!["strain".into()],
            reversed,
        };
        let items = [
            (
                "body",
                "My body feels wound up.",
                "Noto el cuerpo en tensión.",
                false,
            ),
            (
                "mind",
                "My thoughts are racing.",
                "Mis pensamientos van a toda prisa.",
                false,
            ),
            (
                "rest",
                "I could easily doze off here.",
                "Podría adormecerme aquí con facilidad.",
                true,
            ),
            (
                "time",
                "I feel in no hurry at all.",
                "No siento ninguna prisa.",
                true,
            ),
        ];
        Questionnaire {
            name: "mood".into(),
            when: When::Both,
            instructions: self.say(
                "How true is each of these right now?",
                "¿Hasta qué punto es cierto ahora mismo?",
            ),
            mean: true,
            items: items.map(item).into(),
        }
    }
}

impl Protocol {
    /// Dark and pleasant scenes in a shuffled order, each rated for valence and arousal.
    pub fn picture_viewing(spanish: bool) -> Self {
        let words = Language { spanish };
        let row = |scene: &Landscape, condition: &str| TrialRow {
            scene: scene.name().into(),
            practice: condition.is_empty(),
            condition: condition.into(),
            ..TrialRow::default()
        };
        let (nature, dread) = (Landscape::nature(), Landscape::dread());
        let trials = (nature.iter().take(1).map(|it| row(it, "")))
            .chain(dread.iter().map(|it| row(it, "dark")))
            .chain(
                nature
                    .iter()
                    .skip(1)
                    .take(dread.len())
                    .map(|it| row(it, "pleasant")),
            );
        let block = TrialBlock {
            trials: trials.collect(),
            repeats: 2,
            longest_run: Some(2),
            break_every: Some(10),
            ratings: vec![
                Scale::new("valence", ScaleKind::Valence),
                Scale::new("arousal", ScaleKind::Arousal),
            ],
            ..TrialBlock::default()
        };
        let pictures = Phase {
            instructions: words.say(
                "You will see some pictures. Look at each for as long as it is there.\n\nAfter each, say how it made you feel. The first is for practice.",
                "Vas a ver unas imágenes. Mira cada una mientras esté en pantalla.\n\nDespués de cada una, indica cómo te ha hecho sentir. La primera es de práctica.",
            ),
            ..words.phase(["Pictures", "Imágenes"], State::Other, 2.0, Stimulus::Trials(block.into()))
        };
        Self {
            skip_survey: true,
            ..Self::fixed(
                &words.say("Picture viewing", "Visionado de imágenes"),
                vec![words.rest(2.0), pictures],
            )
        }
    }

    /// Five minutes each of rest, timed sums and recovery, with ratings and a short questionnaire.
    pub fn stress_and_recovery(spanish: bool) -> Self {
        let words = Language { spanish };
        let phases = [
            words.rest(5.0),
            words.phase(
                ["Sums", "Cálculo"],
                State::Stress,
                5.0,
                Stimulus::Arithmetic,
            ),
            words.phase(
                ["Recovery", "Recuperación"],
                State::Wait,
                5.0,
                Stimulus::Blank,
            ),
        ];
        Self {
            skip_survey: true,
            questionnaires: vec![words.mood()],
            ..Self::fixed(
                &words.say("Stress and recovery", "Estrés y recuperación"),
                phases.map(|it| words.with_stress_rating(it)).into(),
            )
        }
    }

    /// A practical that leaves twenty minutes of a 45-minute class for sensors and for pooling the
    /// archives. Its phases have one name in both languages, so that all fall into the same rows.
    pub fn class(spanish: bool) -> Self {
        let words = Language { spanish };
        let phase = |name: &str, state, minutes, stimulus, instructions| {
            let phase = words.phase([name; 2], state, minutes, stimulus);
            words.with_stress_rating(Phase {
                instructions,
                ..phase
            })
        };
        let phases = vec![
            phase("rest", State::Baseline, 5.0, Stimulus::Blank, words.rest(5.0).instructions),
            phase("slow breathing", State::Calm, 5.0, Stimulus::Breathing { pace_bpm: 6.0 }, words.say(
                "Breathe gently with the flower, no deeper than usual. Stop if you feel dizzy.",
                "Respira con suavidad al ritmo de la flor, sin tomar más aire de lo habitual. Para si te mareas.",
            )),
            phase("second rest", State::Wait, 4.0, Stimulus::Blank, words.say(
                "Breathe as you like again, and keep still.",
                "Vuelve a respirar a tu aire y no te muevas.",
            )),
            phase("sums", State::Stress, 5.0, Stimulus::Arithmetic, String::new()),
            phase("recovery", State::Wait, 5.0, Stimulus::Blank, String::new()),
        ];
        let mut protocol =
            Self::fixed(&words.say("45-minute class", "Clase de 45 minutos"), phases);
        protocol.skip_survey = true;
        protocol.words.closing = words.say(
            "Press Finish, then Download archive, and hand that file to your teacher. The class's archives become one table on the Study screen.",
            "Pulsa Terminar, luego Descargar archivo, y entrega ese archivo a tu docente. Los archivos de la clase forman una sola tabla en la pantalla Estudio.",
        );
        protocol
    }
}
