//! The board's side of the protocol, shared by the firmware and the simulated board.

use super::{CHANNELS, Command, Flags, Greeting, RATE_HZ, Samples, test_signal};

/// 64 frames a second keep a trace smooth, and fill 30 % of the UART.
const SAMPLES_PER_FRAME: usize = 4;
/// An idle board greets four times a second, so that it is soon found by listening alone.
const IDLE_GREETING_EVERY: u32 = RATE_HZ / 4;
const SAMPLE_BYTES: usize = 2 * CHANNELS;

/// Where whole frames go.
pub trait Sink {
    /// Sends a frame, or drops all of it: the computer will see the gap in the counter.
    fn send(&mut self, frame: &[u8]);
}

impl<F: FnMut(&[u8])> Sink for F {
    fn send(&mut self, frame: &[u8]) {
        self(frame);
    }
}

/// What is settled when a board boots.
#[derive(Clone, Copy, Debug)]
pub struct Identity {
    /// See [`Greeting::boot_id`].
    pub boot_id: u32,
    /// See [`Greeting::serial`].
    pub serial: [u8; 12],
    /// See [`Greeting::firmware`].
    pub firmware: [u8; 3],
    /// See [`Greeting::bits`].
    pub bits: u8,
    /// See [`Greeting::vref_mv`].
    pub vref_mv: u16,
    /// See [`Greeting::delay_us`].
    pub delay_us: u16,
    /// The flags that last for the whole boot.
    pub flags: Flags,
}

/// Counts samples, packs them into frames and obeys commands.
#[derive(Clone, Debug)]
pub struct Board {
    greeting: Greeting,
    /// The number of the next sample.
    counter: u32,
    since_greeting: u32,
    codes: [[u8; SAMPLE_BYTES]; SAMPLES_PER_FRAME],
    waiting: usize,
}

impl Board {
    /// A board that has just booted with its potentiometer at `gain_step`, and is not streaming.
    pub fn new(identity: Identity, gain_step: u8) -> Self {
        Self {
            greeting: Greeting {
                boot_id: identity.boot_id,
                rate_millihz: 1000 * RATE_HZ,
                channels: CHANNELS as u8,
                bits: identity.bits,
                vref_mv: identity.vref_mv,
                gain_step,
                flags: identity.flags,
                firmware: identity.firmware,
                serial: identity.serial,
                delay_us: identity.delay_us,
            },
            counter: 0,
            since_greeting: RATE_HZ,
            codes: Default::default(),
            waiting: 0,
        }
    }

    /// What it would now say of itself. The next sample must be taken at this gain.
    pub fn greeting(&self) -> &Greeting {
        &self.greeting
    }

    /// Carries out a command and answers it.
    pub fn obey(&mut self, command: Command, sink: &mut impl Sink) {
        self.flush(sink);
        let Greeting {
            flags, gain_step, ..
        } = &mut self.greeting;
        match command {
            Command::Start => *flags = flags.with(Flags::STREAMING, true),
            Command::Stop => *flags = flags.with(Flags::STREAMING, false),
            Command::TestSignal(on) => *flags = flags.with(Flags::TEST_SIGNAL, on),
            Command::SetGain(step) if !flags.has(Flags::FIXED_GAIN) => *gain_step = step,
            Command::SetGain(_) | Command::Greet => {}
        }
        self.greet(sink);
    }

    /// Takes the converter's next sample. Call it at every sampling instant, streaming or not.
    pub fn sample(&mut self, mut codes: [u16; CHANNELS], sink: &mut impl Sink) {
        let streaming = self.greeting.flags.has(Flags::STREAMING);
        if self.since_greeting
            >= if streaming {
                RATE_HZ
            } else {
                IDLE_GREETING_EVERY
            }
        {
            self.greet(sink);
        }
        self.since_greeting += 1;
        let greeting = &self.greeting;
        if greeting.flags.has(Flags::TEST_SIGNAL) {
            codes = test_signal::volts(self.counter, greeting.gain_step).map(|v| greeting.code(v));
        }
        if streaming {
            self.codes[self.waiting].copy_from_slice(codes.map(u16::to_le_bytes).as_flattened());
            self.waiting += 1;
        }
        self.counter = self.counter.wrapping_add(1);
        if self.waiting == SAMPLES_PER_FRAME {
            self.flush(sink);
        }
    }

    /// Passes over samples that were not taken, so that the computer sees a gap of that length.
    pub fn lose(&mut self, samples: u32, sink: &mut impl Sink) {
        self.flush(sink);
        self.counter = self.counter.wrapping_add(samples);
    }

    /// Sends the samples that are waiting for their frame to fill.
    pub fn flush(&mut self, sink: &mut impl Sink) {
        let waiting = core::mem::take(&mut self.waiting);
        if waiting > 0 {
            let samples = Samples {
                boot_id: self.greeting.boot_id,
                counter: self.counter.wrapping_sub(waiting as u32),
                gain_step: self.greeting.gain_step,
                flags: self.greeting.flags,
                channels: self.greeting.channels,
                codes: self.codes[..waiting].as_flattened(),
            };
            sink.send(&samples.frame());
        }
    }

    fn greet(&mut self, sink: &mut impl Sink) {
        self.since_greeting = 0;
        sink.send(&self.greeting.frame());
    }
}
