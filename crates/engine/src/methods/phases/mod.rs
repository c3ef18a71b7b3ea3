//! From many recordings to a paper's tables: a row for each recording and phase, and for each trial.
//!
//! A [`Design`] says how. A [`Plan`] sorts the recordings into batches, which are independent, so a
//! caller may use many threads. A [`Measurer`] turns each recording of a batch into a [`Measured`],
//! and those make a [`PhaseStudy`], with its tables, comparisons, figures and report.
//!
//! Uses: `study`.

mod compare;
mod design;
mod figures;
mod log;
mod marking;
mod measure;
mod pattern;
mod pilot;
mod plan;
mod remark;
mod report;
mod study;
mod tables;
mod triage;
mod trials;

pub use self::{
    compare::Unit,
    design::{Design, DesignError, Measuring, Source},
    measure::{Measured, Measurer, Opened, Rows},
    plan::{Item, Plan},
    remark::Remark,
    study::PhaseStudy,
    tables::Sheet,
    triage::Triage,
};

/// Whether two names are one, however they were typed.
fn is_same(a: &str, b: &str) -> bool {
    a == b || a.trim().to_lowercase() == b.trim().to_lowercase()
}

/// Each name once, as it was first spelt.
fn distinct(names: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut seen = std::collections::HashSet::new();
    let names = names
        .into_iter()
        .filter(|it| seen.insert(it.as_ref().trim().to_lowercase()));
    names.map(|it| it.as_ref().to_owned()).collect()
}
