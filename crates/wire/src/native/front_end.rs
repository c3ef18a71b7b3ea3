//! The ECG amplifier: `V = 1.1 · (1 + 10.25 · G · ECG)`, with `G = 2 + 10 · step / 256`.

/// The potentiometer's step at power-up.
pub const MIDDLE_STEP: u8 = 128;
/// The converter's input when the electrodes are at the same potential.
pub const ECG_ZERO_V: f64 = LAST_STAGE * OFFSET_V;

const INSTRUMENTATION_STAGE: f64 = 10.25;
const LAST_STAGE: f64 = 1.1;
const OFFSET_V: f64 = 1.0;

/// The whole gain from the body to the converter: 22.55 at step 0, 134.9 at step 255.
pub fn gain(step: u8) -> f64 {
    INSTRUMENTATION_STAGE * (2.0 + 10.0 * f64::from(step) / 256.0) * LAST_STAGE
}

/// The ECG at the body for a voltage at the converter.
pub fn ecg_mv(volts: f64, step: u8) -> f64 {
    1000.0 * (volts - ECG_ZERO_V) / gain(step)
}

/// The voltage at the converter for an ECG at the body.
pub fn ecg_volts(ecg_mv: f64, step: u8) -> f64 {
    ECG_ZERO_V + ecg_mv * gain(step) / 1000.0
}
