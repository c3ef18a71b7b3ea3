//! Progress, workbooks and figures.

use engine::methods::study::{Figures, Study};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;
use sosiego::Table;
use std::path::PathBuf;

use crate::saving::{save_figures, save_workbook};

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
            save_workbook(path, tables())?;
        }
        if let Some(folder) = &self.figures {
            let mut look = Figures::default();
            look.simulated = study.is_simulated();
            save_figures(folder, figures(look))?;
        }
        Ok(())
    }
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
