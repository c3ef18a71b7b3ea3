//! A simulated person with sensors on the fingers and a belt, but no ECG, who hears some tones.

use formats::{Block, Channel, Event, Header, Recording};
use physio::simulator::{Person, State};

const RATE_HZ: f64 = 64.0;
/// The first tone, and the time from one to the next.
const TONES_S: (f64, f64) = (70.0, 35.0);

/// Skin conductance, pulse and breathing of the person of this seed, with a `tone` event before
/// each response that it brings about.
pub fn finger_recording(seed: u64, script: &[(State, f64)]) -> Recording {
    let duration_s: f64 = script.iter().map(|(_, seconds)| seconds).sum();
    let tones_s = (0..).map(|nth| TONES_S.0 + TONES_S.1 * f64::from(nth));
    let tones_s: Vec<f64> = tones_s
        .take_while(|at_s| at_s + 10.0 < duration_s)
        .collect();
    let channels = [("EDA", "uS"), ("PPG", ""), ("Breathing", "")];
    let channels = channels.map(|(label, unit)| Channel::new(label, unit, RATE_HZ));
    let mut header = Header::new(channels.into(), duration_s);
    header.simulated = true;
    header.events = super::phases(script);
    header.events.extend(tones_s.iter().map(|&onset_s| Event {
        onset_s,
        duration_s: 0.0,
        label: "tone".into(),
    }));
    header
        .events
        .sort_by(|a, b| a.onset_s.total_cmp(&b.onset_s));
    let person = Person::new(seed, RATE_HZ)
        .following(script)
        .startled_at(&tones_s);
    let count = header.stored[0];
    Recording::new(header, move || {
        let mut person = person.clone();
        (0..count).step_by(RATE_HZ as usize).map(move |first| {
            let mut samples = vec![Vec::new(); 3];
            for _ in first..count.min(first + RATE_HZ as u64) {
                let (body, finger) = person.sample_with_finger();
                let values = [finger.skin_us, finger.pulse, body.belt];
                (samples.iter_mut().zip(values)).for_each(|(channel, x)| channel.push(x));
            }
            Ok(Block {
                samples,
                beats_s: Vec::new(),
            })
        })
    })
}
