//! Writes channels as BIDS tables: one for each rate.

use std::io::{BufWriter, Write};

use flate2::{Compression, write::GzEncoder};
use serde_json::{Value, json};

use crate::{Channel, Recording, Result, align, text, write};

/// The channels of one rate.
pub(crate) struct Group {
    /// What ends the names of its two files, before the extension.
    pub(crate) ending: String,
    pub(crate) channels: Vec<usize>,
    pub(crate) description: Value,
}

pub(crate) fn groups(channels: &[Channel]) -> Vec<Group> {
    let mut members: Vec<Vec<usize>> = Vec::new();
    for (index, channel) in channels.iter().enumerate() {
        match members
            .iter_mut()
            .find(|group| channels[group[0]].rate_hz == channel.rate_hz)
        {
            Some(group) => group.push(index),
            None => members.push(vec![index]),
        }
    }
    let several = members.len() > 1;
    let group = |(number, members): (usize, Vec<usize>)| Group {
        ending: if several {
            format!("recording-{}_physio", number + 1)
        } else {
            "physio".to_owned()
        },
        description: describe(members.iter().map(|&index| &channels[index])),
        channels: members,
    };
    members.into_iter().enumerate().map(group).collect()
}

fn describe<'a>(channels: impl Iterator<Item = &'a Channel>) -> Value {
    let mut description = json!({ "StartTime": 0 });
    let mut columns: Vec<String> = Vec::new();
    for channel in channels {
        let label = write::telling_label(channel);
        let plain = text::ascii(&label)
            .to_lowercase()
            .replace(|letter: char| !letter.is_alphanumeric(), "_");
        let mut column = if plain.is_empty() {
            "signal".to_owned()
        } else {
            plain
        };
        while columns.contains(&column) {
            column = format!("{column}_{}", columns.len() + 1);
        }
        description["SamplingFrequency"] = json!(channel.rate_hz);
        description[&column] = json!({ "LongName": label });
        if !channel.unit.is_empty() {
            description[&column]["Units"] = json!(channel.unit);
        }
        columns.push(column);
    }
    description["Columns"] = json!(columns);
    description
}

/// Writes the group's gzipped table, with every digit.
pub(crate) fn write_rows(recording: &Recording, group: &Group, out: impl Write) -> Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, GzEncoder::new(out, Compression::new(3)));
    for block in align::aligned(recording.clone()).blocks() {
        let samples = block?.samples;
        let columns: Vec<&Vec<f64>> = group
            .channels
            .iter()
            .map(|&channel| &samples[channel])
            .collect();
        for row in 0..columns[0].len() {
            for (column, values) in (1..).zip(&columns) {
                match values[row] {
                    lost if lost.is_nan() => out.write_all(b"n/a")?,
                    value => write!(out, "{}", write::Digits(value))?,
                }
                out.write_all(if column == group.channels.len() {
                    b"\n"
                } else {
                    b"\t"
                })?;
            }
        }
    }
    out.into_inner()
        .map_err(std::io::IntoInnerError::into_error)?
        .finish()?;
    Ok(())
}
