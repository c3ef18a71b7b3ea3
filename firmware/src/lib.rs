//! The drivers that both the Discovery and QEMU can run, and the loop around the logic.

#![no_std]

use logic::{Boot, Converter, Firmware, Lights, Port};
use stm32f4xx_hal::{
    gpio::{AnyPin, Output, PinState, gpioa, gpiob, gpiod},
    hal_02::serial::{Read, Write},
    pac::{IWDG, SPI2, USART2},
    prelude::*,
    rcc::Rcc,
    serial::Serial,
    spi::{self, Spi},
    watchdog::IndependentWatchdog,
};

const WATCHDOG_MS: u32 = 1000;
/// The MCP41100's command to set its wiper.
const SET_WIPER: u8 = 0x11;

/// The watchdog restarts the board, which then says so in its greeting.
#[panic_handler]
fn panic(_: &core::panic::PanicInfo) -> ! {
    loop {
        cortex_m::asm::nop();
    }
}

/// USART2: PA2 sends and PA3 receives.
pub struct Uart(Serial<USART2>);

impl Uart {
    /// At the protocol's speed, 8N1.
    pub fn new(usart: USART2, tx: gpioa::PA2, rx: gpioa::PA3, rcc: &mut Rcc) -> Self {
        // Without an adapter, a floating pin would receive noise.
        let pins = (tx, rx.into_alternate().internal_pull_up(true));
        let serial = usart.serial(pins, wire::native::BAUD.bps(), rcc);
        Self(serial.expect("the bus clock can give this speed"))
    }
}

impl Port for Uart {
    fn read(&mut self) -> Option<u8> {
        Read::read(&mut self.0).ok()
    }

    fn write(&mut self, bytes: &[u8]) -> usize {
        let taken = |byte: &&u8| Write::write(&mut self.0, **byte).is_ok();
        bytes.iter().take_while(taken).count()
    }
}

/// The potentiometer, the LEDs and the watchdog.
pub struct Panel {
    spi: Spi<SPI2>,
    select: gpiob::PB12<Output>,
    /// Green, orange, red and blue.
    leds: [AnyPin<Output>; 4],
    watchdog: IndependentWatchdog,
}

impl Panel {
    /// SPI2 with PB12 as chip select, PB13 as clock and PB15 as data; LEDs on PD12 to PD15.
    pub fn new(spi: SPI2, watchdog: IWDG, b: gpiob::Parts, d: gpiod::Parts, rcc: &mut Rcc) -> Self {
        let mode = spi::Mode {
            polarity: spi::Polarity::IdleLow,
            phase: spi::Phase::CaptureOnFirstTransition,
        };
        let pins = (Some(b.pb13), SPI2::NoMiso, Some(b.pb15));
        Self {
            select: b.pb12.into_push_pull_output_in_state(PinState::High),
            spi: spi.spi(pins, mode, 1.MHz(), rcc),
            leds: [
                d.pd12.into_push_pull_output().erase(),
                d.pd13.into_push_pull_output().erase(),
                d.pd14.into_push_pull_output().erase(),
                d.pd15.into_push_pull_output().erase(),
            ],
            watchdog: IndependentWatchdog::new(watchdog),
        }
    }

    fn move_potentiometer(&mut self, step: u8) {
        self.select.set_low();
        // The part has no read-back, so there is nothing to do about an error.
        self.spi.write(&[SET_WIPER, step]).ok();
        while self.spi.is_busy() {}
        self.select.set_high();
    }

    fn show(&mut self, lights: Lights) {
        let states = [lights.green, lights.orange, lights.red, lights.blue];
        for (led, on) in self.leds.iter_mut().zip(states) {
            led.set_state(on.into());
        }
    }
}

/// Runs the firmware for good. `rest` is called whenever there was nothing to do.
pub fn run<const PORTS: usize>(
    boot: Boot,
    mut converter: impl Converter,
    mut ports: [&mut dyn Port; PORTS],
    mut panel: Panel,
    rest: fn(),
) -> ! {
    panel.watchdog.start(WATCHDOG_MS.millis());
    // The newest scan may predate the converter's start.
    let mut firmware = Firmware::new(boot, converter.finished() + 1);
    loop {
        let before = firmware.progress();
        let ports = ports.each_mut().map(|port| &mut **port as &mut dyn Port);
        let busy = firmware.turn(&mut converter, ports, |step| panel.move_potentiometer(step));
        if firmware.progress() > before {
            panel.watchdog.feed();
            panel.show(firmware.lights());
        }
        if !busy {
            rest();
        }
    }
}
