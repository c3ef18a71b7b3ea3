//! Biopac's AcqKnowledge: channels at fractions of one rate, interleaved or each compressed.

mod layout;

use layout::{ByteOrder, Cursor, Signal};

use crate::{
    Block, Blocks, Channel, Format, Header, Limit, Recording, Result, Warning,
    align::{self, BLOCK_VALUES, Part},
    binary::little_endian,
    files::File,
    limits,
    open::{Reader, Request},
    packed::{Inflated, Slice, Wrapping},
    recording::blocks_from,
};

pub(crate) const READER: Reader = Reader {
    recognises: |start| layout::byte_order(start).is_some(),
    open,
};

fn open(Request { file, .. }: &Request) -> Result<Recording> {
    let mut cursor = Cursor::new(file)?;
    let (tick_hz, compressed, signals) = cursor.graph()?;
    let bytes: u64 = signals.iter().map(Signal::bytes).sum();
    let mut header = Header::of_stored(Format::Biopac, Vec::new(), Vec::new());
    let mut parts = Vec::new();
    let mut whole = true;
    if compressed {
        file.check(Limit::Unpacked.require(bytes <= limits::unpacked_bytes(file.size())))?;
        header.events = cursor.markers(tick_hz)?;
        let mut streams = cursor
            .compressed(signals.len(), header.events.len())?
            .into_iter();
        whole = cursor.at <= file.size() && streams.len() == signals.len();
        for signal in signals {
            let Some(stream) = streams.next() else {
                header.warnings.push(Warning::ChannelLeftOut {
                    label: signal.label,
                });
                continue;
            };
            let data = file.with(Inflated::new(stream, Wrapping::Zlib, signal.bytes(), None));
            parts.push(interleaved(data, vec![signal], tick_hz, little_endian));
        }
    } else {
        let data = Slice::of(file, cursor.at, bytes);
        whole &= data.size() == bytes;
        parts.push(interleaved(data, signals, tick_hz, cursor.order));
        cursor.at += bytes;
        header.events = cursor.markers(tick_hz).unwrap_or_default();
    }
    header.events.retain(|event| event.onset_s >= 0.0);
    header.warnings.extend((!whole).then(|| file.cut_off()));
    Ok(align::joined(header, parts))
}

/// How many samples of a signal come before tick `ticks`.
fn count(signal: &Signal, ticks: u64) -> u64 {
    ticks.div_ceil(signal.divider).min(signal.samples)
}

fn bytes_before(signals: &[Signal], ticks: u64) -> u64 {
    signals
        .iter()
        .map(|signal| count(signal, ticks) * signal.stored.bytes() as u64)
        .sum()
}

/// At each tick, `data` has a sample of every signal that is due and not yet finished.
fn interleaved(data: File, signals: Vec<Signal>, tick_hz: f64, order: ByteOrder) -> Part {
    // The most ticks that the data holds, found by halving.
    let (mut ticks, mut too_many) = (
        0,
        signals
            .iter()
            .map(|signal| signal.samples * signal.divider)
            .max()
            .unwrap_or(0)
            + 1,
    );
    while too_many - ticks > 1 {
        let middle = u64::midpoint(ticks, too_many);
        *(if bytes_before(&signals, middle) <= data.size() {
            &mut ticks
        } else {
            &mut too_many
        }) = middle;
    }
    let channel = |signal: &Signal| {
        Channel::new(&signal.label, &signal.unit, tick_hz / signal.divider as f64)
    };
    let stored = signals.iter().map(|signal| count(signal, ticks)).collect();
    let header = Header::of_stored(
        Format::Biopac,
        signals.iter().map(channel).collect(),
        stored,
    );
    Part::new(Recording::new(header, move || {
        blocks(data.clone(), signals.clone(), ticks, order)
    }))
}

fn blocks(data: File, signals: Vec<Signal>, ticks: u64, order: ByteOrder) -> Blocks {
    let finest = signals
        .iter()
        .map(|signal| signal.divider)
        .min()
        .unwrap_or(1);
    let step = (BLOCK_VALUES / signals.len() as u64).max(1) * finest;
    let mut tick = 0;
    blocks_from(move || {
        if tick >= ticks {
            return Ok(None);
        }
        let end = ticks.min(tick + step);
        let start = bytes_before(&signals, tick);
        let bytes = data.read(start, bytes_before(&signals, end) - start)?;
        let (mut rest, mut block) = (bytes.as_slice(), Block::empty(signals.len()));
        let due_at = |signal: &Signal, tick: u64| {
            (count(signal, tick) < signal.samples).then(|| tick.next_multiple_of(signal.divider))
        };
        while let Some(now) = signals
            .iter()
            .filter_map(|signal| due_at(signal, tick))
            .min()
            .filter(|&now| now < end)
        {
            for (signal, values) in signals
                .iter()
                .zip(&mut block.samples)
                .filter(|(signal, _)| due_at(signal, now) == Some(now))
            {
                values.extend(
                    rest.split_off(..signal.stored.bytes())
                        .map(|sample| signal.physical(order(sample))),
                );
            }
            tick = now + 1;
        }
        tick = end;
        Ok(Some(block))
    })
}
