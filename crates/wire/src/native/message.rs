//! What the packets hold. Numbers are little-endian, and bytes after the known fields are ignored.

use super::frame::{Frame, FrameError, LONGEST_PAYLOAD};

const GREETING: u8 = 0x01;
const SAMPLES: u8 = 0x02;
const GREET: u8 = 0x81;
const START: u8 = 0x82;
const STOP: u8 = 0x83;
const SET_GAIN: u8 = 0x84;
const TEST_SIGNAL: u8 = 0x85;
const SAMPLES_HEADER_BYTES: usize = 12;

/// The board's condition, a bit for each fact.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u8);

impl Flags {
    /// It is sending samples.
    pub const STREAMING: Self = Self(1);
    /// The samples are the built-in test signal.
    pub const TEST_SIGNAL: Self = Self(1 << 1);
    /// No front end is behind it: it is simulated, emulated or replaying a file.
    pub const SIMULATED: Self = Self(1 << 2);
    /// It does not obey [`Command::SetGain`].
    pub const FIXED_GAIN: Self = Self(1 << 3);
    /// The watchdog caused this boot.
    pub const WATCHDOG_RESET: Self = Self(1 << 4);

    /// Whether this flag is set.
    pub fn has(self, flag: Self) -> bool {
        self.0 & flag.0 != 0
    }

    /// These flags with one of them set or cleared.
    #[must_use]
    pub fn with(self, flag: Self, on: bool) -> Self {
        Self(if on {
            self.0 | flag.0
        } else {
            self.0 & !flag.0
        })
    }
}

/// What the computer asks of the board, which answers each with a [`Greeting`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Command {
    /// Only answer.
    Greet,
    /// Send samples.
    Start,
    /// Send no more samples. The counter goes on.
    Stop,
    /// Move the ECG's potentiometer to this step.
    SetGain(u8),
    /// Send the test signal in place of the sensors, or go back to them.
    TestSignal(bool),
}

impl Command {
    /// The bytes to send.
    pub fn frame(self) -> Frame {
        match self {
            Self::Greet => Frame::new(GREET, &[]),
            Self::Start => Frame::new(START, &[]),
            Self::Stop => Frame::new(STOP, &[]),
            Self::SetGain(step) => Frame::new(SET_GAIN, &[&[step]]),
            Self::TestSignal(on) => Frame::new(TEST_SIGNAL, &[&[on.into()]]),
        }
    }
}

/// Who the board is and how to read its samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Greeting {
    /// Differs from one boot to the next.
    pub boot_id: u32,
    /// Samples in a thousand seconds.
    pub rate_millihz: u32,
    /// Codes in each sample.
    pub channels: u8,
    /// Bits in each code, 1 to 16.
    pub bits: u8,
    /// The voltage of the highest code. It does not change within a boot.
    pub vref_mv: u16,
    /// The step of the ECG's potentiometer.
    pub gain_step: u8,
    /// The board's condition.
    pub flags: Flags,
    /// The firmware's major, minor and patch version.
    pub firmware: [u8; 3],
    /// The chip's unique identifier.
    pub serial: [u8; 12],
    /// How long after a sample's instant the board's filter gives it out.
    pub delay_us: u16,
}

impl Greeting {
    /// The highest code.
    pub fn full_scale(&self) -> u16 {
        u16::MAX >> 16u8.saturating_sub(self.bits).min(15)
    }

    /// `V = code · Vref / (2^bits − 1)`.
    pub fn volts(&self, code: u16) -> f64 {
        f64::from(code) * f64::from(self.vref_mv) / (1000.0 * f64::from(self.full_scale()))
    }

    /// The nearest code to a voltage, held at the rails.
    pub fn code(&self, volts: f64) -> u16 {
        ((volts / self.volts(1) + 0.5) as u16).min(self.full_scale())
    }

    /// The bytes to send.
    pub fn frame(&self) -> Frame {
        Frame::new(
            GREETING,
            &[
                &self.boot_id.to_le_bytes(),
                &self.rate_millihz.to_le_bytes(),
                &[self.channels, self.bits],
                &self.vref_mv.to_le_bytes(),
                &[self.gain_step, self.flags.0],
                &self.firmware,
                &self.serial,
                &self.delay_us.to_le_bytes(),
            ],
        )
    }

    fn parse(mut payload: &[u8]) -> Option<Self> {
        const RATES_MILLIHZ: core::ops::RangeInclusive<u32> = 1000..=20_000_000;
        let boot_id = u32::from_le_bytes(take(&mut payload)?);
        let rate_millihz = u32::from_le_bytes(take(&mut payload)?);
        let [channels, bits] = take(&mut payload)?;
        let vref_mv = u16::from_le_bytes(take(&mut payload)?);
        let [gain_step, flags] = take(&mut payload)?;
        let usable = RATES_MILLIHZ.contains(&rate_millihz)
            && channels > 0
            && (1..=16).contains(&bits)
            && vref_mv > 0;
        usable.then_some(Self {
            boot_id,
            rate_millihz,
            channels,
            bits,
            vref_mv,
            gain_step,
            flags: Flags(flags),
            firmware: take(&mut payload)?,
            serial: take(&mut payload)?,
            delay_us: u16::from_le_bytes(take(&mut payload)?),
        })
    }
}

/// Consecutive samples, all taken at one gain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Samples<'a> {
    /// The boot whose greeting says how to read them.
    pub boot_id: u32,
    /// The number of the first sample since boot. It wraps around.
    pub counter: u32,
    /// The step of the ECG's potentiometer.
    pub gain_step: u8,
    /// The board's condition.
    pub flags: Flags,
    pub(super) channels: u8,
    pub(super) codes: &'a [u8],
}

impl<'a> Samples<'a> {
    /// Codes in each sample.
    pub fn channels(&self) -> u8 {
        self.channels
    }

    /// Each sample's codes, in the order of the channels.
    pub fn rows(
        &self,
    ) -> impl ExactSizeIterator<Item = impl Iterator<Item = u16> + use<'a>> + use<'a> {
        let codes = |row: &'a [u8]| row.as_chunks().0.iter().copied().map(u16::from_le_bytes);
        self.codes
            .chunks_exact(2 * usize::from(self.channels))
            .map(codes)
    }

    pub(super) fn frame(&self) -> Frame {
        debug_assert!(SAMPLES_HEADER_BYTES + self.codes.len() <= LONGEST_PAYLOAD);
        let count = self.rows().len() as u8;
        Frame::new(
            SAMPLES,
            &[
                &self.boot_id.to_le_bytes(),
                &self.counter.to_le_bytes(),
                &[self.gain_step, self.flags.0, self.channels, count],
                self.codes,
            ],
        )
    }

    fn parse(mut payload: &'a [u8]) -> Option<Self> {
        let boot_id = u32::from_le_bytes(take(&mut payload)?);
        let counter = u32::from_le_bytes(take(&mut payload)?);
        let [gain_step, flags, channels, count] = take(&mut payload)?;
        let codes = payload.get(..2 * usize::from(channels) * usize::from(count))?;
        (!codes.is_empty()).then_some(Self {
            boot_id,
            counter,
            gain_step,
            flags: Flags(flags),
            channels,
            codes,
        })
    }
}

/// Anything that a frame can carry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message<'a> {
    /// From the board, at least every second and after each command.
    Greeting(Greeting),
    /// From the board, while it streams.
    Samples(Samples<'a>),
    /// From the computer.
    Command(Command),
}

impl<'a> Message<'a> {
    pub(super) fn parse(kind: u8, payload: &'a [u8]) -> Result<Self, FrameError> {
        let argument = payload.first().copied();
        let message = match kind {
            GREETING => Greeting::parse(payload).map(Self::Greeting),
            SAMPLES => Samples::parse(payload).map(Self::Samples),
            GREET => Some(Self::Command(Command::Greet)),
            START => Some(Self::Command(Command::Start)),
            STOP => Some(Self::Command(Command::Stop)),
            SET_GAIN => argument.map(|step| Self::Command(Command::SetGain(step))),
            TEST_SIGNAL => argument.map(|on| Self::Command(Command::TestSignal(on != 0))),
            _ => return Err(FrameError::UnknownType(kind)),
        };
        message.ok_or(FrameError::Damaged)
    }
}

fn take<const N: usize>(bytes: &mut &[u8]) -> Option<[u8; N]> {
    let (field, rest) = bytes.split_first_chunk()?;
    *bytes = rest;
    Some(*field)
}
