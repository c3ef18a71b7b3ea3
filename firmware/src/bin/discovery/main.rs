//! The image for the STM32F407 Discovery. Pins and bring-up are in `docs/hardware.md`.

#![no_std]
#![no_main]

mod sampler;
mod usb;

use cortex_m_rt::entry;
use logic::Boot;
use sosiego_firmware::{Panel, Uart, run};
use stm32f4xx_hal::{otg_fs::USB, pac, prelude::*, rcc::Config};
use wire::native::Flags;

use sampler::Sampler;
use usb::Usb;

const IDENTIFIER: *const [u8; 12] = 0x1FFF_7A10 as _;

#[entry]
fn main() -> ! {
    let chip = pac::Peripherals::take().expect("taken once");
    let by_watchdog = chip.RCC.csr().read().wdgrstf().bit_is_set();
    chip.RCC.csr().modify(|_, w| w.rmvf().set_bit());
    let clocks = Config::hse(8.MHz())
        .sysclk(168.MHz())
        .pclk1(42.MHz())
        .pclk2(84.MHz());
    let mut rcc = chip.RCC.freeze(clocks.require_pll48clk());

    let (a, c) = (chip.GPIOA.split(&mut rcc), chip.GPIOC.split(&mut rcc));
    let (b, d) = (chip.GPIOB.split(&mut rcc), chip.GPIOD.split(&mut rcc));
    let panel = Panel::new(chip.SPI2, chip.IWDG, b, d, &mut rcc);
    let mut uart = Uart::new(chip.USART2, a.pa2, a.pa3, &mut rcc);

    c.pc1.into_analog();
    c.pc2.into_analog();
    c.pc4.into_analog();
    c.pc5.into_analog();
    let parts = (chip.ADC1, chip.ADC_COMMON, chip.DMA2, chip.TIM3, chip.TIM2);
    let (sampler, vref_mv) = Sampler::start(parts, &mut rcc);

    #[expect(unsafe_code, reason = "every STM32F4 has twelve read-only bytes there")]
    let serial = unsafe { IDENTIFIER.read_volatile() };
    let otg = (chip.OTG_FS_GLOBAL, chip.OTG_FS_DEVICE, chip.OTG_FS_PWRCLK);
    let mut usb = Usb::new(USB::new(otg, (a.pa11, a.pa12), &rcc.clocks), serial);

    let mut boot_id = [0; 4];
    // Should it fail, the computer still sees a restart by the counter going back.
    stm32f4xx_hal::hal_02::blocking::rng::Read::read(
        &mut chip.RNG.constrain(&mut rcc),
        &mut boot_id,
    )
    .ok();
    let boot = Boot {
        boot_id: u32::from_le_bytes(boot_id),
        serial,
        vref_mv,
        flags: Flags::default().with(Flags::WATCHDOG_RESET, by_watchdog),
    };
    run(boot, sampler, [&mut usb, &mut uart], panel, || {})
}
