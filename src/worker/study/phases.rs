//! Measures recordings phase by phase, and lays out and writes what comes of them.

use engine::{
    core::{Table, xlsx},
    methods::phases::{
        Design, DesignError, Measured, Measurer, Opened, PhaseStudy, Plan, Remark, Sheet, Unit,
    },
};
use web_sys::Blob;

use super::{pack, sources, unpack_any};
use crate::{
    analysed::{self, Analysed},
    blob,
    files::Sink,
    job::{Outcome, Progress, reply},
    messages::{
        Failure, Js,
        phases::{Batch, Data, File, Jobs, Measure, Part, Save, Show, Shown, Triaged},
        study::Answer,
    },
    origin,
};

/// The screen shows no more rows; the files have them all.
const MOST_SHOWN: usize = 300;

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Measure(job) => reply::<Measure>(&measure(&job, progress).await?),
        Jobs::Show(job) => reply::<Show>(&show(
            &study(job.data.clone(), &job.design, progress).await?,
            &job,
        )),
        Jobs::Save(job) => {
            let Save(show, file) = *job;
            let study = study(show.data.clone(), &show.design, progress).await?;
            reply::<Save>(&save(&study, &show, file)?)
        }
    }
}

async fn measure(job: &Measure, progress: &Progress) -> Result<Answer<Vec<Batch>>, Failure> {
    let (files, mut recordings) = (
        &job.sources.files,
        sources::besides_files(&job.sources).await,
    );
    recordings.extend(
        formats::find(&origin::files(files))
            .into_iter()
            .map(|it| (it.clone(), it)),
    );
    let plan = match Plan::new(
        &job.measuring,
        recordings,
        &sources::tables(&job.sources),
        true,
    ) {
        Ok(plan) => plan,
        Err(error) => return Ok(Err(error)),
    };
    let wanted = plan
        .batches()
        .iter()
        .enumerate()
        .filter(|(place, _)| job.only.as_ref().is_none_or(|it| it.contains(place)));
    let own = Vec::from_iter(wanted.skip(job.share.0).step_by(job.share.1));
    let (total, mut done, mut batches) = (
        own.iter().map(|it| it.1.len()).sum::<usize>(),
        0.0,
        Vec::new(),
    );
    for (place, items) in own {
        let (mut measurer, mut measured) = (Measurer::new(&plan), Vec::new());
        for item in items {
            let log = item.logs(&job.measuring).into_iter().find_map(|path| {
                let is_it = |name: &str| name == path || name.ends_with(&format!("/{path}"));
                blob::read(&files.iter().find(|it| is_it(&it.0))?.1.0).ok()
            });
            let opened = sources::open(&job.sources, &item.path, job.measuring.rate_hz).await;
            let opened = opened.map(|it| Opened { log, ..it }).map_err(remark);
            measured.push(measurer.measure(item, opened, &mut |share| {
                progress.report((done + share) / total as f64)
            }));
            done += 1.0;
        }
        let paths = items.iter().map(|it| it.path.clone()).collect();
        batches.push(Batch {
            place,
            paths,
            measured: pack(&measured)?,
        });
    }
    Ok(Ok(batches))
}

fn remark(failure: Failure) -> Remark {
    match failure {
        Failure::File(error) => error.into(),
        Failure::Setup(error) => error.into(),
        Failure::Journal(error) => Remark::Other(error.to_string()),
        Failure::Work(error) => Remark::Other(error.to_string()),
        _ => Remark::NotStored,
    }
}

async fn study(data: Data, design: &Design, progress: &Progress) -> Result<PhaseStudy, Failure> {
    let measured = match data {
        Data::Study(batches) => {
            let each = batches
                .iter()
                .map(|it| unpack_any::<Vec<Measured>>(&it.measured));
            each.collect::<Result<Vec<_>, _>>()?.concat()
        }
        Data::Reviewed(subject, title, session) => {
            let path = title.replace('/', " ");
            let plan = Plan::new(
                &design.measuring,
                vec![(title, format!("/{path}"))],
                &[],
                false,
            );
            let plan = plan.map_err(|error| Failure::Crashed(error.to_string()))?;
            let measure = |it: &mut Analysed| {
                Measurer::new(&plan).measure_analysed(
                    &plan.batches()[0][0],
                    &mut it.analysis,
                    session.as_deref(),
                )
            };
            vec![analysed::with(*subject, progress, measure).await?]
        }
    };
    Ok(PhaseStudy::new(design.clone(), measured))
}

/// The first rows, with those of these columns that have something in them.
fn preview(table: &Table, wanted: Vec<String>) -> Table {
    let rows = &table.rows[..table.rows.len().min(MOST_SHOWN)];
    let differs = |place: usize| {
        table
            .rows
            .iter()
            .any(|it| it[place] != table.rows[0][place])
    };
    let says_something = |&place: &usize| match table.columns[place].as_str() {
        "recording" | "subject" | "visit" | "repeat" => differs(place),
        _ => rows.iter().any(|it| it[place] != formats::Cell::Empty),
    };
    let places = Vec::from_iter(
        wanted
            .iter()
            .filter_map(|it| table.place(it))
            .filter(says_something),
    );
    let columns = Vec::from_iter(places.iter().map(|&it| table.columns[it].clone()));
    let line = |row: &Vec<formats::Cell>| Vec::from_iter(places.iter().map(|&it| row[it].clone()));
    Table::new("preview", &columns, rows.iter().map(line))
}

fn part(
    study: &PhaseStudy,
    unit: Unit,
    Show {
        change, spanish, ..
    }: &Show,
) -> Part {
    let (sheet, first, last): (_, &[&str], &[&str]) = match unit {
        Unit::Phase => (
            Sheet::Phases,
            &["subject", "visit", "phase", "repeat", "start_s", "end_s"],
            &["corrected_percent", "recording"],
        ),
        Unit::Trial => (
            Sheet::Conditions,
            &["subject", "visit", "condition", "trials"],
            &[],
        ),
    };
    let change = *change && study.reference().is_some();
    let mut table = study
        .table(sheet, change)
        .expect("without a reference no change is asked for");
    // The triage tells of the recordings that have no rows of their own.
    let (size, named) = (
        (table.rows.len(), table.columns.len()),
        table.place(first[2]),
    );
    table
        .rows
        .retain(|row| named.is_some_and(|it| row[it] != formats::Cell::Empty));
    let outcomes = study.outcomes(unit);
    let shown = outcomes.iter().map(|it| {
        Some(format!("{it}_change"))
            .filter(|it| table.place(it).is_some())
            .unwrap_or(it.clone())
    });
    let names = |all: &[&str]| Vec::from_iter(all.iter().map(|it| it.to_string()));
    Part {
        preview: preview(
            &table,
            [
                names(first),
                Vec::from_iter(study.group()),
                shown.collect(),
                names(last),
            ]
            .concat(),
        ),
        size,
        levels: study.levels(unit),
        contrastable: study.contrastable(unit),
        measures: study.measures(unit),
        contrasts: study.contrasts(unit),
        figures: study.figures(unit, *spanish),
        tests: study.tests_in_words(unit, *spanish),
        left_out: study.left_out(unit, *spanish),
        outcomes,
    }
}

fn show(study: &PhaseStudy, job: &Show) -> Shown {
    let triaged = |it: &Measured| Triaged {
        name: it.name.clone(),
        path: it.path.clone(),
        triage: it.triage.clone(),
        failure: it.failure.clone(),
        remarks: it.remarks.clone(),
    };
    Shown {
        subjects: study.subjects(),
        simulated: study.is_simulated(),
        triage: study.triage().into_iter().map(triaged).collect(),
        parts: [Unit::Phase, Unit::Trial].map(|it| part(study, it, job)),
        own_columns: study.own_columns(),
        group: study.group(),
        reference: study.reference(),
        misfits: study.misfits(),
        methods: study.methods(job.spanish).0,
    }
}

fn save(
    study: &PhaseStudy,
    show: &Show,
    file: File,
) -> Result<Result<Js<Blob>, DesignError>, Failure> {
    let tables = match file {
        File::Csv(sheet) => study.table(sheet, show.change).map(|it| vec![it]),
        File::Workbook => study.tables(show.change),
        File::Report => Ok(Vec::new()),
    };
    let tables = &match tables {
        Ok(tables) => tables,
        Err(error) => return Ok(Err(error)),
    };
    let written = Sink::collect(|out| match file {
        File::Csv(_) => tables[0].csv(out),
        File::Workbook => xlsx(tables, out),
        File::Report => std::io::Write::write_all(out, study.report(show.spanish).as_bytes()),
    });
    Ok(Ok(written?.0))
}
