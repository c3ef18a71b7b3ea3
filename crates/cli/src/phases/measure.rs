//! Finds a study's files, and measures them on every core.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use engine::methods::phases::{Item, Measured, Measurer, Measuring, Opened, Plan, Remark};
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::Options;
use crate::{
    input::{Reading, read},
    messages::{say, warn, warn_of},
};

/// People measured at once for each core: enough to even out their lengths, in bounded memory.
const BATCHES_A_CORE: usize = 8;

fn text(path: &Path) -> String {
    path.to_string_lossy()
        .replace(std::path::MAIN_SEPARATOR, "/")
}

impl Options {
    /// Each recording's name and path. Without any path, those beside the tables.
    fn recordings(&self) -> anyhow::Result<Vec<(String, String)>> {
        let beside = |table: &PathBuf| {
            table
                .parent()
                .filter(|it| *it != Path::new(""))
                .unwrap_or(Path::new("."))
                .to_owned()
        };
        let roots = if self.paths.is_empty() {
            self.labels.iter().map(beside).collect()
        } else {
            self.paths.clone()
        };
        let mut found = Vec::new();
        for root in &roots {
            let paths = match root.is_dir() {
                true => formats::find_paths(root)?,
                false => formats::find_paths(root)
                    .ok()
                    .filter(|it| it.len() > 1)
                    .unwrap_or_else(|| vec![root.clone()]),
            };
            ensure!(
                !paths.is_empty(),
                "{}: the folder holds no recording",
                root.display()
            );
            if self.labels.is_empty() && root.join("labels.csv").is_file() {
                warn(format!(
                    "{} is not used unless it is given (--labels)",
                    root.join("labels.csv").display()
                ));
            }
            for path in paths {
                let short = path
                    .strip_prefix(root)
                    .ok()
                    .filter(|it| roots.len() == 1 && *it != Path::new(""));
                found.push((
                    text(short.unwrap_or(&path)),
                    text(&std::path::absolute(&path)?),
                ));
            }
        }
        let mut seen = std::collections::HashSet::new();
        found.retain(|it| seen.insert(it.1.clone()));
        Ok(found)
    }

    /// Hands each measured recording to `take`, a few people at a time.
    pub(super) fn measure(
        &self,
        measuring: &Measuring,
        mut take: impl FnMut(Measured) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let table =
            |path: &PathBuf| Ok((text(&std::path::absolute(path)?), read(path, "labels", Ok)?));
        let tables = self
            .labels
            .iter()
            .map(table)
            .collect::<anyhow::Result<Vec<_>>>()?;
        let is_whole = self.paths.iter().all(|it| it.is_dir());
        let names = || Vec::from_iter(self.labels.iter().map(|it| text(it))).join(", ");
        let plan =
            Plan::new(measuring, self.recordings()?, &tables, is_whole).with_context(names)?;
        let reading = self.reading.with_rate(measuring.rate_hz);
        let total = plan.batches().iter().map(Vec::len).sum::<usize>();
        let bar = ProgressBar::new(total as u64).with_style(ProgressStyle::with_template(
            "{wide_bar} {pos} of {len} recordings",
        )?);
        let measure = |batch: &Vec<Item>| {
            let mut measurer = Measurer::new(&plan);
            let each = batch
                .iter()
                .map(|item| measurer.measure(item, open(item, &reading, measuring), &mut |_| {}));
            Vec::from_iter(each.inspect(|_| bar.inc(1)))
        };
        for some in plan
            .batches()
            .chunks(BATCHES_A_CORE * rayon::current_num_threads())
        {
            let measured: Vec<_> = some.par_iter().with_max_len(1).map(measure).collect();
            measured.into_iter().flatten().try_for_each(&mut take)?;
            if bar.is_hidden() && total > 1 {
                say(format!("{} of {total} recordings", bar.position()));
            }
        }
        bar.finish_and_clear();
        Ok(())
    }
}

fn open(item: &Item, reading: &Reading, measuring: &Measuring) -> Result<Opened, Remark> {
    let recording = reading
        .open_quietly(Path::new(&item.path))
        .map_err(|error| match error.downcast() {
            // The row names the recording already, and a path of this computer would not travel.
            Ok(sosiego::Error::File(error)) => {
                let words = error.to_string().replace(&item.path, &item.name);
                Remark::Other(
                    words
                        .strip_prefix(&format!("{}: ", item.name))
                        .unwrap_or(&words)
                        .into(),
                )
            }
            Ok(other) => Remark::Other(other.to_string()),
            Err(other) => Remark::Other(format!("{other:#}")),
        })?;
    warn_of(
        &item.name,
        recording
            .warnings()
            .into_iter()
            .filter(|it| it.option == Some("fresh")),
    );
    let mut logs = item.logs(measuring).into_iter();
    Ok(Opened {
        recording: recording.samples().clone(),
        work: recording.work().clone(),
        session: recording.session().cloned(),
        log: logs.find_map(|path| read(Path::new(&path), "log", Ok).ok()),
    })
}
