//! The study's jobs.

mod gather;
pub(crate) mod phases;
mod sources;
mod stored;

use engine::{
    core::{self, Table},
    methods::study::{Candidate, Checks, Contrast, Outcome as Assessment, Study},
    models::{Model, ModelError, Training},
};
use js_sys::{Array, Uint8Array};
use web_sys::Blob;

pub(crate) use self::stored::forget_if_of;
use crate::{
    blob,
    job::{Outcome, Progress, reply},
    messages::{
        Failure, Js,
        study::{
            Answer, Assess, Choice, Compare, Export, Gather, Jobs, Load, Measured, Permute, Plan,
            Recall, Store, Tables, Test, Train, Trained,
        },
    },
};

/// Far more than any model; it keeps a recording chosen by mistake from being read whole.
const LARGEST_MODEL_BYTES: f64 = 64e6;

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    let report = &mut |share| progress.report(share);
    match job {
        Jobs::Gather(job) => reply::<Gather>(&gather::run(*job, progress).await?),
        Jobs::Store(job) => reply::<Store>(&stored::store(*job).await?),
        Jobs::Recall(_) => reply::<Recall>(&stored::recall().await?),
        Jobs::Compare(job) => reply::<Compare>(&unpack(&job.0)?.compare_pair(job.1)),
        Jobs::Plan(job) => reply::<Plan>(&plan(&unpack(&job.0)?, &job.1)),
        Jobs::Assess(job) => reply::<Assess>(&unpack(&job.0)?.assess(&job.1, &job.2, report)),
        Jobs::Permute(job) => {
            reply::<Permute>(&unpack(&job.0)?.permutation_test(&job.1, &job.2, report))
        }
        Jobs::Train(job) => reply::<Train>(&train(&unpack(&job.study)?, *job)),
        Jobs::Load(job) => reply::<Load>(&load(&job.0.0)?),
        Jobs::Test(job) => reply::<Test>(&test(&unpack(&job.0)?, &job.1, job.2)),
        Jobs::Export(job) => reply::<Export>(&write(&unpack(&job.study)?, job.tables, job.xlsx)?),
    }
}

fn pack(study: &impl serde::Serialize) -> Result<Measured, Failure> {
    let json = serde_json::to_vec(study).or(Err(Failure::OutOfMemory))?;
    let blob = Blob::new_with_u8_array_sequence(&Array::of1(&Uint8Array::from(&json[..])));
    blob.map(Js).or(Err(Failure::OutOfMemory))
}

fn unpack(study: &Measured) -> Result<Study, Failure> {
    unpack_any(study)
}

fn unpack_any<T: serde::de::DeserializeOwned>(study: &Measured) -> Result<T, Failure> {
    let json = blob::read(&study.0).or(Err(Failure::OutOfMemory))?;
    serde_json::from_slice(&json).map_err(|error| Failure::Crashed(error.to_string()))
}

fn plan(study: &Study, choice: &Choice) -> Answer<Vec<Candidate>> {
    let mut candidates = Vec::new();
    for contrast in study.parts(&choice.contrasts, choice.by_minute) {
        candidates.push(study.reference(&contrast));
        if choice.live {
            candidates.extend(study.live_models(&contrast));
        }
        candidates.extend(Candidate::of_spaces(
            &choice.spaces,
            &choice.families,
            &contrast,
        )?);
    }
    Ok(candidates)
}

fn train(study: &Study, job: Train) -> Answer<Trained> {
    let mut training = Training::default();
    training.data = job.data;
    let model = study.train(&job.candidate, job.outcome.as_ref(), training, job.seed)?;
    Ok(Trained {
        file: model.to_json(),
        model,
    })
}

fn load(file: &Blob) -> Result<Trained, Failure> {
    let bytes = (file.size() <= LARGEST_MODEL_BYTES).then(|| blob::read(file).ok());
    let bytes = bytes
        .flatten()
        .ok_or(Failure::Model(ModelError::NotAModel))?;
    let model = Model::from_json(bytes).map_err(Failure::Model)?;
    Ok(Trained {
        file: model.to_json(),
        model,
    })
}

/// On the model's own two states where the study has them, else on the study's first two.
fn test(study: &Study, model: &Model, seed: u64) -> Answer<Vec<Assessment>> {
    let (states, present) = (&model.training().states, study.states());
    let contrast = match states.iter().all(|state| present.contains(state)) {
        true => Contrast::new(&states[0], &states[1]),
        false => study.contrasts()?.swap_remove(0),
    };
    let mut checks = Checks::default();
    checks.seed = seed;
    let name = format!("{}_saved", model.name());
    let tested = study.test(&name, model, None, &contrast, seed)?;
    let reference = study.assess(&study.reference(&contrast), &checks, &mut |_| {});
    Ok(reference.into_iter().chain([tested]).collect())
}

fn tables(study: &Study, wanted: Tables) -> Answer<Vec<Table>> {
    Ok(match wanted {
        Tables::Features => vec![
            study.comparison_table(&study.compare()?),
            study.window_table(),
        ],
        Tables::Survey(tallies) => vec![study.survey_table(&tallies)],
        Tables::Models(outcomes) => study.outcome_tables(&outcomes),
    })
}

fn write(study: &Study, wanted: Tables, xlsx: bool) -> Result<Answer<Js<Uint8Array>>, Failure> {
    let mut bytes = Vec::new();
    match tables(study, wanted) {
        Err(error) => return Ok(Err(error)),
        Ok(tables) if xlsx => core::xlsx(&tables, &mut bytes),
        Ok(tables) => tables[0].csv(&mut bytes),
    }
    .or(Err(Failure::OutOfMemory))?;
    Ok(Ok(Js(Uint8Array::from(&bytes[..]))))
}
