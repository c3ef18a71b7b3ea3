//! Ordinary Arduino sketches, whose rate is whatever their loop and their printing come to.

use formats::Kind;
use sosiego_devices::{Link, Probe, Protocol, Source, Step};
use wire::others::Framing;

use crate::Received;

struct Sketch {
    link: Link,
    now_ms: f64,
}

impl Sketch {
    fn taken_at(rate_hz: f64) -> Self {
        let mut source = Source::new(Protocol::Serial(Framing::Text { columns: 1 }), 9600);
        (source.rate_hz, source.inputs[0].kind) = (Some(rate_hz), Some(Kind::Ecg));
        let mut link = Link::new(&source).unwrap();
        link.opened(0.0);
        Self { link, now_ms: 0.0 }
    }

    fn print(&mut self, line: &str, rate_hz: f64, seconds: f64) {
        for _ in 0..(rate_hz * seconds) as usize {
            self.now_ms += 1000.0 / rate_hz;
            self.link.receive(line.as_bytes(), self.now_ms);
            assert!(self.link.poll(self.now_ms).is_empty());
        }
    }

    fn measured_hz(&self) -> Option<f64> {
        self.link.status().measured_rate_hz.map(f64::round)
    }
}

#[test]
fn the_rate_is_not_measured_while_the_leads_are_off() {
    // At 9600 baud, 960 bytes a second: 320 lines of three bytes, or 192 of five.
    let mut sketch = Sketch::taken_at(192.0);
    sketch.print("!\r\n", 320.0, 10.0);
    assert_eq!(sketch.measured_hz(), None);
    for _ in 0..2 {
        sketch.print("512\r\n", 192.0, 10.0);
        assert_eq!(sketch.measured_hz(), Some(192.0));
        sketch.print("!\r\n", 320.0, 10.0);
        assert_eq!(sketch.measured_hz(), Some(192.0));
        assert!(!sketch.link.status().rate_is_doubted);
    }
}

#[test]
fn a_sketch_that_changes_its_pace_puts_the_rate_in_doubt_and_the_recording_is_told() {
    let mut sketch = Sketch::taken_at(250.0);
    sketch.print("512\r\n", 250.0, 120.0);
    assert!(!sketch.link.status().rate_is_doubted);
    sketch.print("512\r\n", 125.0, 15.0);
    assert!(sketch.link.status().rate_is_doubted);
    assert_eq!(sketch.measured_hz(), Some(125.0));
    let mut received = Received::default();
    received.take(&mut sketch.link);
    let labels = Vec::from_iter(received.events.iter().map(|it| it.label.as_str()));
    assert_eq!(labels, ["sampling rate in doubt"]);
}

#[test]
fn text_that_fits_nothing_is_kept_to_be_shown() {
    let (mut probe, mut now_ms) = (Probe::new(None), 0.0);
    probe.opened(now_ms);
    loop {
        now_ms += 100.0;
        let is_its_speed = probe.baud() == 9600;
        probe.receive(
            if is_its_speed {
                b"Sensor not found\r\n"
            } else {
                &[0xF8, 0x80, 0x00]
            },
            now_ms,
        );
        match probe.poll(now_ms) {
            Step::Reopen => probe.opened(now_ms),
            Step::Wait => {}
            _ => break,
        }
    }
    let received = probe.received().unwrap();
    assert_eq!((received.baud, received.is_text), (9600, true));
    assert_eq!(received.lines[0], "Sensor not found");
}
