//! TIM3 triggers ADC1, DMA fills a ring, and TIM2 counts the triggers. The count goes on whatever
//! the processor does, so the length of any overrun is known. No interrupt is used.

#![expect(unsafe_code, reason = "registers are given raw values and addresses")]

use core::sync::atomic::{AtomicU16, Ordering};

use logic::{Converter, SCAN_HZ, Scan, vref_mv};
use stm32f4xx_hal::{
    pac::{ADC_COMMON, ADC1, DMA2, TIM2, TIM3},
    rcc::{Enable, Rcc},
    signature::VrefCal,
};
use wire::native::CHANNELS;

/// 80 ms.
const RING_SCANS: usize = 512;
/// The scans that DMA may overwrite while the oldest is being read.
const MARGIN_SCANS: usize = 64;
/// PC1, PC2, PC4 and PC5.
const INPUTS: [u8; CHANNELS] = [11, 12, 14, 15];
const REFERENCE_INPUT: u8 = 17;
const REFERENCE_READINGS: usize = 256;
/// 480 cycles on inputs 10 to 18: the reference needs 10 µs, and a scan still ends in 94 of its 156.
const LONGEST_SAMPLING: u32 = 0x07FF_FFFF;
/// A millisecond, for the converter and the reference to wake.
const WAKING_CYCLES: u32 = 168_000;
/// TIM2's internal trigger 2 is TIM3's output.
const FROM_TIM3: u8 = 2;
const EXTERNAL_CLOCK_MODE: u8 = 0b111;

static RING: [[AtomicU16; CHANNELS]; RING_SCANS] =
    [const { [const { AtomicU16::new(0) }; CHANNELS] }; RING_SCANS];

pub(crate) struct Sampler {
    adc: ADC1,
    dma: DMA2,
    counter: TIM2,
    triggers: u64,
    /// The scan that DMA put at the start of the ring when it was last armed.
    first: u64,
}

impl Sampler {
    /// Measures the supply, then starts scanning.
    pub(crate) fn start(
        (adc, common, dma, trigger, counter): (ADC1, ADC_COMMON, DMA2, TIM3, TIM2),
        rcc: &mut Rcc,
    ) -> (Self, Option<u16>) {
        ADC1::enable(rcc);
        DMA2::enable(rcc);
        TIM3::enable(rcc);
        TIM2::enable(rcc);
        common
            .ccr()
            .modify(|_, w| w.adcpre().div4().tsvrefe().set_bit());
        adc.smpr1().write(|w| unsafe { w.bits(LONGEST_SAMPLING) });
        adc.cr2().write(|w| w.adon().set_bit());
        cortex_m::asm::delay(WAKING_CYCLES);
        let vref_mv = measure_supply(&adc);

        let sequence = INPUTS
            .iter()
            .rfold(0, |bits, &input| bits << 5 | u32::from(input));
        adc.sqr3().write(|w| unsafe { w.bits(sequence) });
        adc.sqr1().write(|w| w.l().set(CHANNELS as u8 - 1));
        adc.cr1().write(|w| w.scan().set_bit());

        counter.smcr().write(|w| unsafe { w.ts().bits(FROM_TIM3) });
        counter
            .smcr()
            .modify(|_, w| unsafe { w.sms().bits(EXTERNAL_CLOCK_MODE) });
        counter.arr().write(|w| w.arr().set(u32::MAX));
        counter.cr1().write(|w| w.cen().set_bit());
        let period = rcc.clocks.timclk1().raw() / SCAN_HZ;
        trigger.arr().write(|w| w.arr().set(period as u16 - 1));
        trigger.cr2().write(|w| w.mms().update());
        trigger.cr1().write(|w| w.cen().set_bit());

        let mut sampler = Self {
            adc,
            dma,
            counter,
            triggers: 0,
            first: 0,
        };
        sampler.arm();
        (sampler, vref_mv)
    }

    /// Starts DMA afresh, and lets the converter listen from just after a trigger, so that it is
    /// certain which scan comes first.
    fn arm(&mut self) {
        self.adc.cr2().write(|w| w.adon().set_bit());
        // Two triggers on, any scan that was under way is over.
        let settled = self.count() + 2;
        let stream = self.dma.st(0);
        stream.cr().modify(|_, w| w.en().clear_bit());
        while stream.cr().read().en().bit_is_set() {}
        self.dma.lifcr().write(|w| unsafe { w.bits(0x3D) });
        stream
            .par()
            .write(|w| unsafe { w.bits(self.adc.dr().as_ptr() as u32) });
        stream
            .m0ar()
            .write(|w| unsafe { w.bits(RING.as_ptr() as u32) });
        stream
            .ndtr()
            .write(|w| w.ndt().set((RING_SCANS * CHANNELS) as u16));
        stream.cr().write(|w| {
            w.psize().bits16().msize().bits16();
            w.minc().set_bit().circ().set_bit().pl().very_high()
        });
        stream.cr().modify(|_, w| w.en().set_bit());
        while self.count() < settled {}
        self.adc.dr().read();
        self.adc.sr().write(|w| unsafe { w.bits(0) });
        self.adc.cr2().modify(|_, w| {
            w.dma().set_bit().dds().set_bit();
            w.extsel().tim3trgo().exten().rising_edge()
        });
        self.first = self.triggers;
    }

    fn count(&mut self) -> u64 {
        let count = self.counter.cnt().read().bits();
        self.triggers += u64::from(count.wrapping_sub(self.triggers as u32));
        self.triggers
    }
}

fn measure_supply(adc: &ADC1) -> Option<u16> {
    adc.sqr3()
        .write(|w| unsafe { w.bits(REFERENCE_INPUT.into()) });
    let readings = (0..REFERENCE_READINGS).map(|_| {
        adc.cr2().modify(|_, w| w.swstart().set_bit());
        while adc.sr().read().eoc().bit_is_clear() {}
        adc.dr().read().data().bits()
    });
    vref_mv(VrefCal::get().read(), readings)
}

impl Converter for Sampler {
    const DEPTH: u64 = (RING_SCANS - MARGIN_SCANS) as u64;

    fn finished(&mut self) -> u64 {
        let triggers = self.count();
        if self.adc.sr().read().ovr().bit_is_set() {
            self.arm();
        }
        // The last scan to be triggered may still be converting.
        triggers - 1
    }

    fn scan(&self, number: u64) -> Option<Scan> {
        let slot = number.checked_sub(self.first)? % RING_SCANS as u64;
        Some(
            RING[slot as usize]
                .each_ref()
                .map(|code| code.load(Ordering::Relaxed)),
        )
    }
}
