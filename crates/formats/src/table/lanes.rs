//! Groups a table's signals by the rows that they fill, and reads their samples.

use super::{
    head::Head,
    plan::{Plan, Signal},
    rows::{Row, Rows},
};
use crate::{Block, Blocks, align::BLOCK_VALUES, recording::blocks_from};

/// Signals that share a rate.
#[derive(Clone)]
pub(super) struct Lane {
    pub(super) signals: Vec<(usize, Signal)>,
    /// For a signal slower than the table, its column: it has a sample only where that is filled.
    pub(super) only_where: Option<usize>,
}

impl Lane {
    pub(super) fn whole(plan: &Plan) -> Self {
        let signals = plan
            .signals()
            .map(|(column, signal)| (column, signal.clone()))
            .collect();
        Self {
            signals,
            only_where: None,
        }
    }

    /// One lane, unless some signal's cells are regularly empty: then one for each signal.
    pub(super) fn all(plan: &Plan, head: &Head) -> Vec<Self> {
        let is_slower = |(column, _): (usize, &Signal)| {
            let filled: Vec<bool> = head.cells(column).map(|cell| !cell.is_empty()).collect();
            let samples = filled.iter().filter(|&&filled| filled).count();
            let runs = filled.windows(2).filter(|pair| pair[0] && !pair[1]).count();
            runs >= 2 && 5 * runs >= samples
        };
        let whole = Self::whole(plan);
        if plan.time_column().is_none() || !plan.signals().any(is_slower) {
            return vec![whole];
        }
        let own = |signal: (usize, Signal)| Self {
            only_where: Some(signal.0),
            signals: vec![signal],
        };
        whole.signals.into_iter().map(own).collect()
    }

    /// Whether this row is one of the lane's samples. With no times to show that rows are
    /// missing, a row of empty cells is a gap.
    #[inline]
    pub(super) fn has(&self, row: Row, rows: &Rows, timed: bool) -> bool {
        match (row, self.only_where) {
            (Row::Values, Some(column)) => rows.is_plain || !rows.cells.get(column).is_empty(),
            (Row::Values, None) => true,
            (Row::Hollow, _) => !timed,
            _ => false,
        }
    }
}

/// The samples of all the lanes, with nothing in place of rows that are absent.
pub(super) fn blocks(plan: &Plan, lanes: Vec<Lane>, last_line: u64, wanted: Vec<bool>) -> Blocks {
    let mut rows = Rows::new(plan);
    let timed = plan.time_column().is_some();
    let channels: usize = lanes.iter().map(|lane| lane.signals.len()).sum();
    blocks_from(move || {
        let mut block = Block::empty(channels);
        let mut read = 0;
        while read < BLOCK_VALUES && rows.line() < last_line {
            let Some(row) = rows.next()? else { break };
            read += channels.max(1) as u64;
            let mut outputs = block.samples.iter_mut().zip(&wanted);
            for lane in &lanes {
                let has = lane.has(row, &rows, timed);
                for ((column, signal), (values, _)) in lane
                    .signals
                    .iter()
                    .zip(&mut outputs)
                    .filter(|(_, (_, wanted))| has && **wanted)
                {
                    values.push(
                        rows.number(*column)
                            .map_or(f64::NAN, |cell| signal.gain * cell + signal.offset),
                    );
                }
            }
            if let [lane] = &lanes[..] {
                let run = rows.take_run();
                read += (run.len() * channels) as u64;
                let outputs = block.samples.iter_mut().zip(&wanted);
                for ((column, signal), (values, _)) in lane
                    .signals
                    .iter()
                    .zip(outputs)
                    .filter(|(_, (_, wanted))| **wanted)
                {
                    values.extend(
                        run.clone()
                            .map(|row| signal.gain * row[*column] + signal.offset),
                    );
                }
            }
        }
        Ok((read > 0).then_some(block))
    })
}
