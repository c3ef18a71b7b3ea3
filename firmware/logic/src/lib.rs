//! Everything that the firmware decides. Knows no register, so that it is tested on the host.

#![no_std]

mod decimator;
mod firmware;
mod line;

pub use firmware::{Boot, Converter, Firmware, Lights};
pub use line::Port;

use wire::native::{CHANNELS, RATE_HZ};

/// Scans of all channels for each sample. It divides the 84 MHz timer clock exactly.
pub const OVERSAMPLING: u32 = 25;
/// Scans a second.
pub const SCAN_HZ: u32 = OVERSAMPLING * RATE_HZ;

/// One 12-bit conversion of each channel.
pub type Scan = [u16; CHANNELS];

/// The converter's full scale, from its mean reading of the internal reference and the factory's
/// reading of it at 3.3 V. `None` if the chip could not be running at that voltage.
pub fn vref_mv(factory_code: u16, readings: impl Iterator<Item = u16>) -> Option<u16> {
    let (count, sum) = readings.fold((0, 0), |(count, sum), code| {
        (count + 1, sum + u64::from(code))
    });
    let millivolts = (3300 * u64::from(factory_code) * count + sum / 2).checked_div(sum)?;
    (1800..=3600)
        .contains(&millivolts)
        .then_some(millivolts as u16)
}

/// The chip's identifier as the hexadecimal digits of a USB serial number.
pub fn serial_number(identifier: [u8; 12]) -> [u8; 24] {
    core::array::from_fn(|i| {
        let shift = if i % 2 == 0 { 4 } else { 0 };
        b"0123456789ABCDEF"[usize::from(identifier[i / 2] >> shift & 0xF)]
    })
}
