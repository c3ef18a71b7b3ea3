//! The image for QEMU's `netduinoplus2`, which has no clock tree, DMA, USB, random numbers or chip
//! identifier, and whose converter never finishes. Its inputs rest, so use the test signal.

#![no_std]
#![no_main]

use cortex_m::peripheral::syst::SystClkSource;
use cortex_m_rt::{entry, exception};
use logic::{Boot, Converter, SCAN_HZ, Scan};
use sosiego_firmware::{Panel, Uart, run};
use stm32f4xx_hal::{pac, prelude::*, rcc::Config};
use wire::native::Flags;

/// QEMU clocks its timers at 1 GHz and its core at 168 MHz, whatever is asked.
const TIMER_HZ: u32 = 1_000_000_000;
const CORE_HZ: u32 = 168_000_000;
/// The prescaler has sixteen bits, too few for one tick a scan.
const TICKS_A_SCAN: u32 = 5;
const WAKE_HZ: u32 = 250;
/// The ECG's zero of 1.1 V, and three thermistors at 1.4 V, of 3 V.
const AT_REST: Scan = [1502, 1911, 1911, 1911];

struct TimedRest {
    timer: pac::TIM2,
    ticks: u64,
}

impl Converter for TimedRest {
    /// The host may leave the emulator waiting for long.
    const DEPTH: u64 = 5 * SCAN_HZ as u64;

    fn finished(&mut self) -> u64 {
        let count = self.timer.cnt().read().bits();
        self.ticks += u64::from(count.wrapping_sub(self.ticks as u32));
        self.ticks / u64::from(TICKS_A_SCAN)
    }

    fn scan(&self, _: u64) -> Option<Scan> {
        Some(AT_REST)
    }
}

#[entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().expect("taken once");
    let mut tick = cortex_m::Peripherals::take().expect("taken once").SYST;
    let mut rcc = chip.RCC.freeze(Config::hsi());
    let a = chip.GPIOA.split(&mut rcc);
    let (b, d) = (chip.GPIOB.split(&mut rcc), chip.GPIOD.split(&mut rcc));
    let mut uart = Uart::new(chip.USART2, a.pa2, a.pa3, &mut rcc);
    let panel = Panel::new(chip.SPI2, chip.IWDG, b, d, &mut rcc);

    let timer = chip.TIM2;
    let boot = Boot {
        // The nanoseconds that the host took to get here.
        boot_id: timer.cnt().read().bits(),
        serial: [0; 12],
        vref_mv: Some(3000),
        flags: Flags::SIMULATED,
    };
    let prescaler = TIMER_HZ / (TICKS_A_SCAN * SCAN_HZ) - 1;
    timer.psc().write(|w| w.psc().set(prescaler as u16));
    timer.egr().write(|w| w.ug().set_bit());

    tick.set_clock_source(SystClkSource::Core);
    tick.set_reload(CORE_HZ / WAKE_HZ);
    tick.enable_interrupt();
    tick.enable_counter();
    let converter = TimedRest { timer, ticks: 0 };
    run(boot, converter, [&mut uart], panel, cortex_m::asm::wfi)
}

/// Only ends the wait, which keeps the emulator from taking a whole core.
#[exception]
fn SysTick() {}
