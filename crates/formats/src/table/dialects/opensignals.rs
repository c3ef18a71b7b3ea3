//! OpenSignals: a line of JSON describes each device's columns, which hold a converter's counts.

use std::collections::BTreeMap;

use serde::Deserialize;

use crate::{
    Format, Kind, Options, clock,
    table::{
        cells::Cells,
        head::Head,
        plan::{Plan, Role, Signal},
    },
};

#[derive(Default, Deserialize)]
#[serde(default)]
struct Device {
    position: i64,
    device: String,
    #[serde(rename = "sampling rate")]
    rate_hz: Option<f64>,
    date: String,
    time: String,
    column: Vec<String>,
    label: Vec<String>,
    sensor: Vec<String>,
    /// One for each column in some versions, and one for each sensor in others.
    #[serde(deserialize_with = "one_or_many")]
    resolution: Vec<i32>,
    #[serde(rename = "convertedValues")]
    converted: u8,
}

pub(super) fn apply(plan: &mut Plan, head: &Head, options: &Options) {
    let parse = |text: &str| {
        serde_json::from_str::<BTreeMap<String, Device>>(
            text.get(text.find('{')?..=text.rfind('}')?)?,
        )
        .ok()
    };
    // A spreadsheet cuts the line into cells and quotes them.
    let rejoined = |text: &str| {
        Cells::of(text, head.syntax.separator)
            .iter()
            .collect::<Vec<_>>()
            .join(",")
    };
    let Some(devices) = head
        .above
        .iter()
        .find_map(|line| parse(&line.text).or_else(|| parse(&rejoined(&line.text))))
    else {
        return;
    };
    let mut devices: Vec<Device> = devices.into_values().collect();
    devices.sort_by_key(|device| device.position);
    let width = head.rows[0].cells.width() / devices.len().max(1);
    devices.iter_mut().for_each(|device| device.fill_in(width));
    if devices.iter().any(|device| device.sensor.is_empty()) {
        plan.stated_rate_hz = devices[0].rate_hz;
        return;
    }
    let Some(first) = devices.first() else { return };
    plan.format = Format::OpenSignals;
    plan.stated_rate_hz = first.rate_hz;
    plan.start_unix_s = first.start_unix_s();
    plan.roles = devices
        .iter()
        .flat_map(|device| device.roles(options.keep_counts))
        .collect();
}

fn one_or_many<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Vec<i32>, D::Error> {
    let value = serde_json::Value::deserialize(source)?;
    let all = value
        .as_array()
        .map_or(std::slice::from_ref(&value), Vec::as_slice);
    Ok(all
        .iter()
        .filter_map(|it| it.as_i64()?.try_into().ok())
        .collect())
}

impl Device {
    /// Some versions list the sensors or their labels, and not the columns.
    fn fill_in(&mut self, width: usize) {
        if self.sensor.is_empty() {
            self.sensor.clone_from(&self.label);
        }
        if self.column.is_empty() {
            let digital = (1..width.saturating_sub(self.sensor.len())).map(|it| format!("D{it}"));
            let counter = (width > self.sensor.len()).then(|| "nSeq".to_owned());
            self.column = counter
                .into_iter()
                .chain(digital)
                .chain(self.sensor.clone())
                .collect();
        }
        if let [bits] = self.resolution[..] {
            self.resolution = vec![bits; self.sensor.len()];
        }
    }
    fn start_unix_s(&self) -> Option<f64> {
        let [year, month, day] = clock::three_numbers(&self.date)?;
        Some(clock::midnight(year as i32, month, day)? + clock::time_of_day(&self.time)?)
    }

    /// The counter comes first, then the digital lines, then a column for each sensor.
    fn roles(&self, keep_counts: bool) -> Vec<Role> {
        let first_sensor = self.column.len().saturating_sub(self.sensor.len());
        let role = |(column, name): (usize, &String)| match column.checked_sub(first_sensor) {
            None if column == 0 => Role::Counter,
            None => Role::Level(name.clone()),
            Some(sensor) => {
                let bits = self
                    .resolution
                    .get(if self.resolution.len() == self.column.len() {
                        column
                    } else {
                        sensor
                    });
                let label = self.label.get(sensor).unwrap_or(name);
                Role::Signal(self.signal(
                    label,
                    &self.sensor[sensor],
                    bits.copied().filter(|_| !keep_counts),
                ))
            }
        };
        self.column.iter().enumerate().map(role).collect()
    }

    fn signal(&self, label: &str, sensor: &str, bits: Option<i32>) -> Signal {
        let mut signal = Signal::new(label, "counts");
        let kind = if sensor.starts_with("RESP") {
            Kind::Breathing
        } else {
            Kind::of(sensor, "")
        };
        if kind != Kind::Other {
            signal.kind = kind;
        }
        match (self.transfer(kind, sensor), bits) {
            (transfer, _) if self.converted != 0 => {
                signal.unit = transfer.map_or("", |(unit, ..)| unit).to_owned()
            }
            (Some((unit, range, zero)), Some(bits @ 1..=32)) => {
                signal.unit = unit.to_owned();
                (signal.gain, signal.offset) = (range / 2_f64.powi(bits), -zero * range);
            }
            _ => {}
        }
        signal
    }

    /// The maker's transfer function: the unit, the converter's whole range in that unit, and the
    /// share of the range at which the signal is zero. A range is the supply over the sensor's gain.
    fn transfer(&self, kind: Kind, sensor: &str) -> Option<(&'static str, f64, f64)> {
        let is_revolution = self.device.contains("rev") || sensor.ends_with("REV");
        match (kind, self.device.starts_with("bitalino")) {
            (Kind::Ecg, true) => Some(("mV", 3300.0 / 1100.0, 0.5)),
            (Kind::Emg, true) => Some(("mV", 3300.0 / 1009.0, 0.5)),
            (Kind::Eda, true) if is_revolution => Some(("uS", 3.3 / 0.132, 0.0)),
            (Kind::Ecg, false) => Some(("mV", 3000.0 / 1019.0, 0.5)),
            (Kind::Emg, false) => Some(("mV", 3000.0 / 1000.0, 0.5)),
            (Kind::Eda, false) => Some(("uS", 3.0 / 0.12, 0.0)),
            (Kind::Breathing, _) => Some(("%", 100.0, 0.5)),
            _ => None,
        }
    }
}
