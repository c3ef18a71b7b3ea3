//! Progress, warnings, tables and figures.

use std::{
    fmt::Display,
    fs,
    path::{Path, PathBuf},
};

use anyhow::Context;
use engine::{
    export::{self, Table},
    study::{Figures, Study},
};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use crate::input::printable;

/// The progress bar's steps for each task.
const STEPS: u64 = 100;

#[derive(clap::Args)]
pub(super) struct Exports {
    /// Also write every table to this workbook
    #[arg(long, value_name = "FILE.xlsx")]
    xlsx: Option<PathBuf>,
    /// Also write the figures into this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    figures: Option<PathBuf>,
}

impl Exports {
    /// Writes what was asked for. `figures` gives each one's name and SVG.
    pub(super) fn write(
        &self,
        study: &Study,
        tables: impl FnOnce() -> Vec<Table>,
        figures: impl FnOnce(Figures) -> Vec<(String, String)>,
    ) -> anyhow::Result<()> {
        if let Some(path) = &self.xlsx {
            let (mut tables, mut book) = (tables(), Vec::new());
            tables.retain(|table| !table.rows.is_empty());
            export::xlsx(&tables, &mut book)?;
            save(path, book)?;
        }
        if let Some(folder) = &self.figures {
            fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
            let mut look = Figures::default();
            look.simulated = study.is_simulated();
            for (name, svg) in figures(look) {
                let name = name.replace(|it: char| !it.is_alphanumeric() && it != '-', "_");
                save(&folder.join(name + ".svg"), svg)?;
            }
        }
        Ok(())
    }
}

pub(super) fn save(path: &Path, content: impl AsRef<[u8]>) -> anyhow::Result<()> {
    fs::write(path, content).with_context(|| format!("cannot write {}", path.display()))
}

/// Does `work` on each of `tasks` behind one progress bar, and keeps their order.
pub(super) fn on_every_core<T: Sync, R: Send>(
    doing: &'static str,
    tasks: &[T],
    work: impl Fn(&T, &mut dyn FnMut(f64)) -> R + Sync,
) -> Vec<R> {
    let style = ProgressStyle::with_template("{msg} {wide_bar} {percent:>3} %");
    let bar = ProgressBar::new(tasks.len() as u64 * STEPS)
        .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
        .with_message(doing);
    let one = |task| {
        let mut shown = 0;
        let mut advance = |share: f64| {
            let steps = ((share * STEPS as f64) as u64).max(shown);
            bar.inc(steps - std::mem::replace(&mut shown, steps));
        };
        let result = work(task, &mut advance);
        advance(1.0);
        result
    };
    let results = tasks.par_iter().with_max_len(1).map(one).collect();
    bar.finish_and_clear();
    results
}

pub(super) fn warn(message: impl Display) {
    eprintln!("warning: {}", printable(&message.to_string()));
}

pub(super) fn print(table: Table) -> anyhow::Result<()> {
    Ok(table.csv(std::io::stdout())?)
}
