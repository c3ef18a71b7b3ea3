//! Analyses many recordings into one table, and carries on past those that fail.

use engine::{
    analysis::{Analysis, Work},
    core::{self, Table, Window},
};
use formats::Cell;

use super::sink::Sink;
use crate::{
    choices,
    job::Progress,
    messages::{
        Failure, Origin,
        files::{Counted, Tabulate, Tabulated},
    },
    origin,
};

pub(super) async fn run(job: &Tabulate, progress: &Progress) -> Result<Tabulated, Failure> {
    let columns = [&["recording"], Window::COLUMNS, &["simulated"]].concat();
    let (mut table, mut outcomes) = (Table::new("windows", &columns, []), Vec::new());
    for (index, name) in job.names.iter().enumerate() {
        let report = &mut |done| progress.report((index as f64 + done) / job.names.len() as f64);
        outcomes.push(add(&mut table, job, name, report).await);
    }
    let (csv, ()) = Sink::collect(|out| table.csv(out))?;
    let (xlsx, ()) = Sink::collect(|out| core::xlsx(&[table], out))?;
    Ok(Tabulated {
        csv,
        xlsx,
        outcomes,
    })
}

/// Adds the windows of one recording, analysed with its own work.
async fn add(
    table: &mut Table,
    job: &Tabulate,
    name: &str,
    progress: &mut dyn FnMut(f64),
) -> Result<Counted, Failure> {
    let origin = Origin::Files {
        files: job.files.clone(),
        name: name.into(),
        options: Default::default(),
        baseline: None,
    };
    let recording = origin::open(&origin).await?;
    let mut work = origin::work(&origin, &recording).await?;
    work.settings.features = false;
    let (window_s, mut usual) = (work.settings.window_s, Work::default());
    choices::set_window(&mut usual, window_s);
    let has_work = work.settings != usual.settings;
    let models = Vec::from_iter(work.models.iter().map(|(_, model)| model.name().to_owned()));
    let analysis = Analysis::new(&recording, work, progress)?;
    let mut windows: Vec<Window> = analysis.windows().collect();
    if windows.iter().all(says_nothing) {
        windows.clear();
    }
    let simulated = Cell::from(usize::from(recording.header.simulated));
    let row =
        |window: &Window| [vec![name.into()], window.cells(), vec![simulated.clone()]].concat();
    table.rows.extend(windows.iter().map(row));
    Ok(Counted {
        windows: windows.len(),
        warnings: recording.header.warnings,
        notes: analysis.notes().to_vec(),
        window_s,
        has_work,
        models,
    })
}

fn says_nothing(window: &Window) -> bool {
    window.heart_good.is_none()
        && window.breathing_good.is_none()
        && window.heart_rate_bpm.is_err()
        && window.skin_responses_per_min.is_err()
}
