//! Writes recordings and tables.

mod cell;
mod csv;

pub use self::{cell::Cell, csv::CsvWriter};
