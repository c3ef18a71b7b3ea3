//! The Andante of Mozart's quartet K. 155, played on the soft piano.

use std::f64::consts::PI;

use super::{
    Source,
    parts::{Room, Stereo},
    piano::Piano,
};

const SCORE: &str = include_str!("andante.txt");
const TICKS_PER_BEAT: f64 = 24.0;
/// At 52 beats a minute its fifty bars and their last echo fill three minutes.
const BEAT_S: f64 = 60.0 / 52.0;
const PHRASE_BEATS: f64 = 12.0;
/// A longer phase hears it again from here.
const AGAIN_S: f64 = 180.0;
/// The first violin has the tune; the others accompany.
const LEVELS: [f64; 4] = [0.105, 0.05, 0.043, 0.052];

struct Note {
    start_s: f64,
    held_s: f64,
    key: f64,
    level: f64,
}

pub(super) struct Andante {
    notes: Vec<Note>,
    played: usize,
    piano: Piano,
    hall: Room,
}

impl Andante {
    pub(super) fn new() -> Self {
        let mut notes: Vec<Note> = players()
            .zip(LEVELS)
            .flat_map(|(text, level)| read(text, level))
            .collect();
        notes.sort_by(|a, b| a.start_s.total_cmp(&b.start_s));
        Self {
            notes,
            played: 0,
            piano: Piano::default(),
            hall: Room::new(2.2, 0.11),
        }
    }
}

impl Source for Andante {
    fn next(&mut self, time_s: f64) -> Stereo {
        loop {
            let (round, note) = (
                self.played / self.notes.len(),
                &self.notes[self.played % self.notes.len()],
            );
            if round as f64 * AGAIN_S + note.start_s > time_s {
                return self.hall.pass(self.piano.next());
            }
            self.piano.strike(note.key, note.held_s, note.level);
            self.played += 1;
        }
    }
}

fn players() -> impl Iterator<Item = &'static str> {
    SCORE.split("\n\n").skip(1)
}

/// When a beat is played: each phrase presses on a little and then eases, as a player would.
fn seconds(beat: f64) -> f64 {
    (beat + 0.09 * (2.0 * PI * beat / PHRASE_BEATS).sin()) * BEAT_S
}

fn read(text: &str, level: f64) -> Vec<Note> {
    let (mut notes, mut beat, mut beats) = (Vec::new(), 0.0, 0.0);
    for word in text.split_whitespace() {
        let (chord, ticks) = word.split_once(':').unwrap_or((word, ""));
        beats = ticks
            .parse()
            .map_or(beats, |ticks: f64| ticks / TICKS_PER_BEAT);
        let swell = 0.85 + 0.2 * (PI * beat / PHRASE_BEATS).sin().abs();
        let touch = if beats < 0.5 { 0.8 } else { 1.0 };
        let (start_s, end_s) = (seconds(beat), seconds(beat + beats));
        let note = |key| Note {
            start_s,
            held_s: end_s - start_s,
            key,
            level: level * swell * touch,
        };
        notes.extend(chord.split('+').filter_map(key).map(note));
        beat += beats;
    }
    notes
}

/// The MIDI key of a name such as `C#5`; none for a rest.
fn key(name: &str) -> Option<f64> {
    let step = "C D EF G A B".find(name.chars().next()?)?;
    let octave = name.chars().last()?.to_digit(10)?;
    let accidental = i32::from(name.contains('#')) - i32::from(name.contains('b'));
    Some(f64::from(12 * (octave + 1)) + step as f64 + f64::from(accidental))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_four_players_end_together_on_a_major() {
        let last: Vec<Note> = players().filter_map(|text| read(text, 1.0).pop()).collect();
        let keys: Vec<f64> = last.iter().map(|note| note.key).collect();
        assert_eq!(keys, [69.0, 61.0, 57.0, 45.0]);
        for note in last {
            // Fifty bars of three beats, the last half beat a rest.
            assert!((note.start_s + note.held_s - seconds(149.5)).abs() < 1e-9);
        }
    }
}
