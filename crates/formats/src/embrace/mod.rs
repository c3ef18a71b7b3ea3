//! Empatica's EmbracePlus: one Avro record, in which each signal has its own start and rate.

mod avro;

use self::avro::Value;
use crate::{
    Beats, Channel, Event, Format, Header, Limit, Problem, Recording, Result, TimeUnit, Warning,
    align, held, limits,
    open::{Reader, Request},
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| start.starts_with(avro::MAGIC),
    open,
};

/// Each channel's sensor, list and unit.
const SIGNALS: [(&str, &str, &str); 9] = [
    ("eda", "values", "µS"),
    ("bvp", "values", "nW"),
    ("temperature", "values", "°C"),
    ("accelerometer", "x", "g"),
    ("accelerometer", "y", "g"),
    ("accelerometer", "z", "g"),
    ("gyroscope", "x", "rad/s"),
    ("gyroscope", "y", "rad/s"),
    ("gyroscope", "z", "rad/s"),
];

/// What a count of a motion sensor is in its unit; one for the other sensors.
fn gain(sensor: &Value) -> f64 {
    let get = |name| sensor.get("imuParams").get(name).number();
    let by_ranges = || {
        Some(
            (get("physicalMax")? - get("physicalMin")?) / (get("digitalMax")? - get("digitalMin")?),
        )
    };
    get("conversionFactor")
        .filter(|&it| it > 0.0)
        .or_else(by_ranges)
        .unwrap_or(1.0)
}

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let (record, has_more) = file.check(avro::first_record(&file.read(0, u64::MAX)?))?;
    let raw = record.get("rawData");
    if has_more || !matches!(raw, Value::Record(_)) {
        return Err(file.error(Problem::unsupported("Avro other than EmbracePlus's")));
    }
    let signal = |&(name, list, unit): &(&str, &str, &str)| {
        let sensor = raw.get(name);
        let (mut values, gain) = (sensor.get(list).numbers(), gain(sensor));
        values.iter_mut().for_each(|value| *value *= gain);
        let label = if list == "values" {
            name.to_owned()
        } else {
            format!("{name} {list}")
        };
        let get = |field| sensor.get(field).number().unwrap_or(0.0);
        let channel = Channel::new(&label, unit, get("samplingFrequency"));
        (!values.is_empty()).then(|| (channel, values, get("timestampStart") / 1e6))
    };
    let (signals, unusable): (Vec<_>, Vec<_>) = (SIGNALS.iter().filter_map(signal))
        .partition(|(channel, _, start_s)| channel.rate_hz > 0.0 && *start_s > 0.0);
    let peaks_ns = raw.get("systolicPeaks").get("peaksTimeNanos").wholes();
    file.check(Limit::Beats.require(peaks_ns.len() <= limits::BEATS))?;
    let first_peak_s = peaks_ns.first().map(|&ns| ns as f64 / 1e9);
    let starts_s = signals
        .iter()
        .map(|(_, _, start_s)| *start_s)
        .chain(first_peak_s);
    let start_s = starts_s
        .reduce(f64::min)
        .ok_or_else(|| file.error(Problem::Empty))?;

    let mut header = Header::empty(Format::EmbracePlus);
    header.start_unix_s = Some(start_s);
    let left_out = |(channel, ..): (Channel, _, _)| Warning::ChannelLeftOut {
        label: channel.label,
    };
    header.warnings.extend(unusable.into_iter().map(left_out));
    let tags_us = raw
        .get("tags")
        .get("tagsTimeMicros")
        .wholes()
        .iter()
        .take(limits::EVENTS);
    header
        .events
        .extend(tags_us.map(|&us| Event::instant(us as f64 / 1e6 - start_s, "tag")));
    let (intervals, ends_s): (Vec<f64>, _) = (peaks_ns.windows(2))
        .filter(|two| two[1] > two[0])
        .map(|two| {
            (
                two[1].abs_diff(two[0]) as f64 / 1e6,
                two[1] as f64 / 1e9 - start_s,
            )
        })
        .unzip();
    header.beats = (!intervals.is_empty()).then(|| Beats {
        label: "RR".to_owned(),
        unit: TimeUnit::Ms,
        intervals,
        ends_s,
    });
    let part =
        |(channel, values, own_s): (_, _, f64)| held::part(channel, values, own_s - start_s, &[]);
    Ok(align::joined(
        header,
        signals.into_iter().map(part).collect(),
    ))
}
