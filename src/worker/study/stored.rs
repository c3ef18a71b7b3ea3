//! Keeps the study in hand through a reload. All tabs share the one record.

use engine::{core::Features, methods::people::same_code};
use serde::{Deserialize, Serialize};
use wasm_bindgen::JsValue;

use crate::{
    database::Transaction,
    messages::{
        Failure, Js, encode,
        study::{Recalled, Store, StoredStudy},
    },
};

const KEY: &str = "study";
const VERSION: u32 = 1;

/// What every version begins with, so that a person can be deleted whichever wrote it.
#[derive(Serialize, Deserialize)]
struct Record {
    version: u32,
    id: String,
    subjects: Vec<String>,
    /// What its windows hold, in order. Later releases add features at the end, which it then lacks.
    features: Vec<String>,
    study: Js<JsValue>,
}

async fn record(records: &Transaction) -> Result<Option<Record>, Failure> {
    Ok(serde_wasm_bindgen::from_value(records.get_value(KEY).await?).ok())
}

pub(super) async fn store(job: Store) -> Result<(), Failure> {
    let records = Transaction::writing().await?;
    let stored_id = record(&records).await?.map(|it| it.id);
    let put = |study: StoredStudy| {
        let record = Record {
            version: VERSION,
            id: study.id.clone(),
            subjects: (study.overview.people.iter())
                .map(|(code, _)| code.clone())
                .collect(),
            features: Features::names().to_vec(),
            study: Js(encode(&study)),
        };
        records.put_value(KEY, &encode(&record))
    };
    match job {
        Store::New(study) => put(study)?,
        Store::Changed(study) if stored_id.as_ref() == Some(&study.id) => put(study)?,
        Store::Closed(id) if stored_id.as_ref() == Some(&id) => records.delete(KEY)?,
        // It has been deleted or replaced meanwhile, and must not come back.
        Store::Changed(_) | Store::Closed(_) => {}
    }
    records.commit().await
}

pub(super) async fn recall() -> Result<Recalled, Failure> {
    let Some(record) = record(&Transaction::reading().await?).await? else {
        return Ok(Recalled::Nothing);
    };
    Ok(match serde_wasm_bindgen::from_value(record.study.0) {
        Ok(study)
            if record.version == VERSION && Features::names().starts_with(&record.features) =>
        {
            Recalled::Study(study)
        }
        _ => Recalled::Unreadable,
    })
}

/// Deletes the stored study if this person is in it.
pub(crate) async fn forget_if_of(records: &Transaction, code: &str) -> Result<(), Failure> {
    match record(records).await? {
        Some(it) if it.subjects.iter().any(|own| same_code(own, code)) => records.delete(KEY),
        _ => Ok(()),
    }
}
