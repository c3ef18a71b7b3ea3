//! The bundled simulated recordings. Each is made from a seed when it is played, so none is stored.

use formats::{Channel, Event, Recording};
use physio::simulator::{Person, State, Traits};

use crate::board::{Capture, SimulatedBoard};

/// The same words in the page's two languages.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Words {
    /// In English.
    pub en: &'static str,
    /// In Spanish.
    pub es: &'static str,
}

/// A simulated person who goes from rest through stress to calm.
#[derive(Debug)]
#[non_exhaustive]
pub struct Demo {
    /// Stable, and fit for a URL or a file name.
    pub id: &'static str,
    /// A short title. Whoever shows it must say that the person is simulated.
    pub title: Words,
    /// One line.
    pub description: Words,
    seed: u64,
    adjust: fn(&mut Traits),
    script: &'static [(State, f64)],
}

/// Every demo, the one to open with first.
pub const DEMOS: &[Demo] = &[
    Demo {
        id: "simulated-session",
        title: Words {
            en: "A stress session",
            es: "Una sesión de estrés",
        },
        description: Words {
            en: "Quiet rest, three and a half minutes of stress, then a slow return to calm.",
            es: "Reposo, tres minutos y medio de estrés y una lenta vuelta a la calma.",
        },
        seed: 1,
        adjust: |traits| (traits.heart_rate_bpm, traits.reactivity) = (68.0, 1.1),
        script: &[
            (State::Rest, 150.0),
            (State::Stress, 210.0),
            (State::Calm, 240.0),
        ],
    },
    Demo {
        id: "simulated-two-waves",
        title: Words {
            en: "Two waves of stress",
            es: "Dos oleadas de estrés",
        },
        description: Words {
            en: "A quick, reactive heart is startled twice, with a short respite between.",
            es: "Un corazón rápido y reactivo se sobresalta dos veces, con un breve respiro.",
        },
        seed: 2,
        adjust: |traits| (traits.heart_rate_bpm, traits.reactivity) = (79.0, 1.35),
        script: &[
            (State::Rest, 150.0),
            (State::Stress, 110.0),
            (State::Calm, 110.0),
            (State::Stress, 110.0),
            (State::Calm, 180.0),
        ],
    },
    Demo {
        id: "simulated-athlete",
        title: Words {
            en: "An athlete in a noisy room",
            es: "Atleta en una sala con ruido",
        },
        description: Words {
            en: "A slow heart that breathing sways widely, mild stress, and strong mains hum.",
            es: "Un corazón lento que sigue a la respiración, estrés leve y mucho zumbido de red.",
        },
        seed: 3,
        adjust: |traits| {
            (traits.heart_rate_bpm, traits.reactivity) = (54.0, 0.75);
            (traits.breathing_rate_bpm, traits.sinus_arrhythmia_bpm) = (12.0, 4.5);
            (traits.hum_mv, traits.drift_mv) = (0.15, 0.12);
        },
        script: &[
            (State::Rest, 180.0),
            (State::Stress, 180.0),
            (State::Calm, 240.0),
        ],
    },
];

impl Demo {
    /// The demo with this id.
    pub fn find(id: &str) -> Option<&'static Self> {
        DEMOS.iter().find(|demo| demo.id == id)
    }

    /// Its length.
    pub fn duration_s(&self) -> f64 {
        self.script.iter().map(|(_, seconds)| seconds).sum()
    }

    /// Its channels, which are those of Sosiego's board.
    pub fn channels(&self) -> Vec<Channel> {
        self.blocks().channels()
    }

    /// Its phases: `baseline`, `stress` and `calm`.
    pub fn events(&self) -> Vec<Event> {
        phases(self.script)
    }

    /// Its samples from the start, a second to a block.
    pub fn blocks(&self) -> Capture {
        Capture::new(SimulatedBoard::of_person(self.person()), self.duration_s())
    }

    /// The whole of it as a recording.
    pub fn recording(&self) -> Recording {
        let board = SimulatedBoard::of_person(self.person());
        Capture::recording(board.into(), self.duration_s(), self.events())
    }

    /// The person behind it.
    pub fn person(&self) -> Person {
        let mut traits = Traits::from_seed(self.seed);
        (self.adjust)(&mut traits);
        Person::with_traits(traits, self.seed, SimulatedBoard::RATE_HZ).following(self.script)
    }
}

/// A simulated person's script as a recording's events.
pub fn phases(script: &[(State, f64)]) -> Vec<Event> {
    let mut end_s = 0.0;
    let phase = |&(state, duration_s): &(State, f64)| {
        let onset_s = end_s;
        end_s += duration_s;
        let label = match state {
            State::Stress => "stress",
            State::Calm => "calm",
            _ => "baseline",
        };
        Event {
            onset_s,
            duration_s,
            label: label.into(),
        }
    };
    script.iter().map(phase).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_demo_is_labelled_whole_and_goes_from_rest_through_stress_to_calm() {
        for demo in DEMOS {
            assert!(demo.recording().header.simulated);
            let labels: Vec<String> = demo.events().into_iter().map(|e| e.label).collect();
            assert_eq!(labels[..3], ["baseline", "stress", "calm"]);
            let ecg: Vec<f64> = demo.blocks().flat_map(|b| b.samples[0].clone()).collect();
            assert_eq!(ecg.len() as f64, demo.duration_s() * 256.0);
            // Half a converter step at the highest gain: 3 V / 4095 / 134.9 / 2.
            let errors = ecg.iter().zip(demo.person()).map(|(got, s)| got - s.ecg_mv);
            assert!(errors.map(f64::abs).all(|error_mv| error_mv < 0.002_72));
        }
    }
}
