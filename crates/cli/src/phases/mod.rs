//! `phases`: many recordings into the tables, figures and report of a study.

mod measure;
mod options;

use std::io::{BufReader, BufWriter, Seek, Write};

use anyhow::bail;
use engine::methods::phases::{Measured, PhaseStudy, Rows, Sheet, Unit};

pub(crate) use self::options::Options;
use crate::{
    messages::warn,
    output::{Table, print},
    saving::{save, save_figures, save_workbook},
};

impl Options {
    pub(crate) fn run(self) -> anyhow::Result<()> {
        let design = self.design()?;
        let sheet = if self.wide { Sheet::Wide } else { self.table };
        let outputs = [&self.xlsx, &self.report, &self.figures];
        // The plain table is the one that is run on thousands of files, so its rows wait on the disk.
        let is_plain =
            sheet == Sheet::Phases && !self.change && outputs.iter().all(|it| it.is_none());
        let mut spool = is_plain
            .then(tempfile::tempfile)
            .transpose()?
            .map(BufWriter::new);
        let (mut all, mut starts) = (Vec::new(), std::collections::HashMap::new());
        self.measure(&design.measuring, |mut measured: Measured| {
            if let Some(spool) = &mut spool {
                starts.insert(
                    (measured.name.clone(), measured.path.clone()),
                    spool.stream_position()?,
                );
                serde_json::to_writer(spool, &std::mem::take(&mut measured.rows))?;
            }
            all.push(measured);
            Ok(())
        })?;
        let study = PhaseStudy::new(design.clone(), all);
        tell_of(&study)?;
        match spool {
            Some(mut spool) => {
                spool.flush()?;
                let (mut file, columns) = (spool.get_ref(), study.columns());
                let mut table = Table::new(&columns)?;
                for (place, it) in study.recordings().iter().enumerate() {
                    file.seek(std::io::SeekFrom::Start(
                        starts[&(it.name.clone(), it.path.clone())],
                    ))?;
                    let rows: Rows = serde::Deserialize::deserialize(
                        &mut serde_json::Deserializer::from_reader(BufReader::new(file)),
                    )?;
                    study
                        .lines(place, &rows, &columns)
                        .into_iter()
                        .try_for_each(|line| table.row(line))?;
                }
                table.finish()?;
                if design.measuring.reference.is_some() && study.reference().is_none() {
                    warn(
                        "no phase has the name given to --reference, so each recording keeps its own baseline",
                    );
                }
            }
            None => self.write(&study, sheet)?,
        }
        self.save_settings
            .iter()
            .try_for_each(|path| save(path, design.to_json()))
    }

    fn write(&self, study: &PhaseStudy, sheet: Sheet) -> anyhow::Result<()> {
        if let Some(misfit) = study.misfits().into_iter().next() {
            return Err(misfit.into());
        }
        let table = study.table(sheet, self.change)?;
        match sheet {
            Sheet::Trials | Sheet::Conditions if table.rows.is_empty() => bail!(
                "there are no trials; they come from a session's stimuli, a file's markers or a log (--events)"
            ),
            Sheet::Comparisons if table.rows.is_empty() => bail!(
                "there is nothing to compare; name two phases with --contrast: {}",
                study.levels(Unit::Phase).join(", ")
            ),
            Sheet::Comparisons => {
                study
                    .left_out(Unit::Phase, false)
                    .iter()
                    .for_each(|[subject, why]| {
                        warn(format!("{subject} is left out of some tests: {why}"))
                    })
            }
            _ => {}
        }
        if let Some(path) = &self.xlsx {
            save_workbook(path, study.tables(self.change)?)?;
        }
        if let Some(path) = &self.report {
            save(path, study.report(self.spanish))?;
        }
        if let Some(folder) = &self.figures {
            save_figures(
                folder,
                [Unit::Phase, Unit::Trial]
                    .map(|it| study.figures(it, self.spanish))
                    .concat(),
            )?;
        }
        print(&table)
    }
}

/// Prints what the reader should know, and fails if no recording could be used.
fn tell_of(study: &PhaseStudy) -> anyhow::Result<()> {
    let all = study.recordings();
    let failures = Vec::from_iter(
        all.iter()
            .filter_map(|it| Some(format!("{}: {}", it.name, it.failure.as_ref()?))),
    );
    if failures.len() == all.len() {
        bail!(
            "no recording could be measured:\n  {}",
            failures.join("\n  ")
        );
    }
    for it in all {
        it.remarks
            .iter()
            .for_each(|remark| warn(format!("{}: {remark}", it.name)));
    }
    failures.iter().for_each(warn);
    if !failures.is_empty() {
        warn(format!(
            "{} of {} recordings have no values; each is a row with its problem",
            failures.len(),
            all.len()
        ));
    }
    if study.is_simulated() {
        warn("the data is simulated, so these results say nothing about people");
    }
    Ok(())
}
