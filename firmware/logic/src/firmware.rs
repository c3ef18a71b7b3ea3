//! The main loop's body: scans in, frames out, commands obeyed.

use wire::native::{Board, Command, Flags, Identity, Sink, front_end};

use crate::{
    OVERSAMPLING, Port, SCAN_HZ, Scan,
    decimator::{BITS, DELAY_US, Decimator, HIGHEST_SCAN, Outcome},
    line::Line,
};

/// What the Discovery runs at, should the reference give nonsense.
const USUAL_VREF_MV: u16 = 3000;
const OVERRUN_SHOWN_SCANS: u64 = 2 * SCAN_HZ as u64;

/// A converter that scans [`SCAN_HZ`] times a second whether or not anybody reads it.
pub trait Converter {
    /// How many of the latest scans can still be read.
    const DEPTH: u64;

    /// How many scans have been due since boot and are over.
    fn finished(&mut self) -> u64;

    /// One of the latest scans, unless it was missed.
    fn scan(&self, number: u64) -> Option<Scan>;
}

/// What the drivers find out at boot.
#[derive(Clone, Copy, Debug)]
pub struct Boot {
    /// A random number.
    pub boot_id: u32,
    /// The chip's identifier.
    pub serial: [u8; 12],
    /// From [`vref_mv`](crate::vref_mv).
    pub vref_mv: Option<u16>,
    /// [`Flags::WATCHDOG_RESET`] and [`Flags::SIMULATED`], where they apply.
    pub flags: Flags,
}

/// The Discovery's four LEDs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lights {
    /// Blinks once a second while scans come.
    pub green: bool,
    /// Streaming.
    pub blue: bool,
    /// The test signal is on.
    pub orange: bool,
    /// For two seconds after an overrun; for good after a watchdog reset or a bad reference.
    pub red: bool,
}

/// Every frame goes to every line.
struct Lines<const PORTS: usize>([Line; PORTS]);

impl<const PORTS: usize> Sink for Lines<PORTS> {
    fn send(&mut self, frame: &[u8]) {
        self.0.iter_mut().for_each(|line| line.queue(frame));
    }
}

/// The firmware, apart from its drivers.
pub struct Firmware<const PORTS: usize> {
    board: Board,
    decimator: Decimator,
    lines: Lines<PORTS>,
    next_scan: u64,
    /// The step that the potentiometer was last moved to.
    potentiometer: Option<u8>,
    last_overrun: Option<u64>,
    booted_badly: bool,
}

impl<const PORTS: usize> Firmware<PORTS> {
    /// Firmware whose first scan is number `first_scan`.
    pub fn new(boot: Boot, first_scan: u64) -> Self {
        let version = [
            env!("CARGO_PKG_VERSION_MAJOR"),
            env!("CARGO_PKG_VERSION_MINOR"),
            env!("CARGO_PKG_VERSION_PATCH"),
        ];
        let identity = Identity {
            boot_id: boot.boot_id,
            serial: boot.serial,
            firmware: version.map(|number| number.parse().unwrap_or(u8::MAX)),
            bits: BITS,
            vref_mv: boot.vref_mv.unwrap_or(USUAL_VREF_MV),
            delay_us: DELAY_US,
            flags: boot.flags,
        };
        Self {
            board: Board::new(identity, front_end::MIDDLE_STEP),
            decimator: Decimator::new(),
            lines: Lines(core::array::from_fn(|_| Line::default())),
            next_scan: first_scan,
            potentiometer: None,
            last_overrun: None,
            booted_badly: boot.vref_mv.is_none() || boot.flags.has(Flags::WATCHDOG_RESET),
        }
    }

    /// Does a little of whatever is waiting, and says whether there was anything.
    pub fn turn(
        &mut self,
        converter: &mut impl Converter,
        mut ports: [&mut dyn Port; PORTS],
        mut move_potentiometer: impl FnMut(u8),
    ) -> bool {
        let behind = self.take_scans(converter);
        let mut busy = behind;
        for (index, port) in ports.iter_mut().enumerate() {
            busy |= self.lines.0[index].send(*port);
            // The gain may change only when every scan at the old one has been taken.
            if !behind && let Some(command) = self.lines.0[index].command(*port) {
                self.obey(command);
            }
        }
        let step = self.board.greeting().gain_step;
        if self.potentiometer.replace(step) != Some(step) {
            move_potentiometer(step);
        }
        busy
    }

    /// The number of scans dealt with. The watchdog is fed only while it grows.
    pub fn progress(&self) -> u64 {
        self.next_scan
    }

    /// What the LEDs should show.
    pub fn lights(&self) -> Lights {
        let flags = self.board.greeting().flags;
        let recent = |scan| self.next_scan - scan < OVERRUN_SHOWN_SCANS;
        Lights {
            green: self.next_scan % u64::from(SCAN_HZ) < u64::from(SCAN_HZ / 2),
            blue: flags.has(Flags::STREAMING),
            orange: flags.has(Flags::TEST_SIGNAL),
            red: self.booted_badly || self.last_overrun.is_some_and(recent),
        }
    }

    /// Takes at most a sample's worth, and says whether more are waiting.
    fn take_scans<C: Converter>(&mut self, converter: &mut C) -> bool {
        let finished = converter.finished();
        if finished.saturating_sub(self.next_scan) > C::DEPTH {
            self.lose(finished - self.next_scan);
        }
        for number in (self.next_scan..finished).take(OVERSAMPLING as usize) {
            let Some(scan) = converter.scan(number) else {
                self.lose(1);
                continue;
            };
            self.next_scan += 1;
            match self.decimator.push(scan) {
                Outcome::Sample(codes) => self.board.sample(codes, &mut self.lines),
                Outcome::Lost => self.board.lose(1, &mut self.lines),
                Outcome::Nothing => {}
            }
        }
        self.next_scan < finished
    }

    fn lose(&mut self, scans: u64) {
        self.next_scan += scans;
        self.last_overrun = Some(self.next_scan);
        self.board.lose(self.decimator.skip(scans), &mut self.lines);
    }

    fn obey(&mut self, command: Command) {
        let before = self.board.greeting().gain_step;
        self.board.obey(command, &mut self.lines);
        let greeting = self.board.greeting();
        if greeting.gain_step != before {
            let zero = front_end::ECG_ZERO_V / greeting.volts(greeting.full_scale());
            let ratio = front_end::gain(greeting.gain_step) / front_end::gain(before);
            self.decimator
                .rescale_ecg(zero as f32 * HIGHEST_SCAN, ratio as f32);
        }
    }
}
