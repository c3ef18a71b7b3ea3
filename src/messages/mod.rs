//! What the page and its workers say to each other: one [`Request`] in, one [`Event`] out.
//! Both binaries compile this module.

pub(crate) mod blocks;
pub(crate) mod fatigue;
pub(crate) mod files;
pub(crate) mod hrv;
pub(crate) mod job;
pub(crate) mod library;
pub(crate) mod live;
pub(crate) mod people;
pub(crate) mod phases;
pub(crate) mod protocol;
pub(crate) mod review;
pub(crate) mod scenery;
pub(crate) mod skin;
pub(crate) mod study;

use serde::{Deserialize, Serialize};
use wasm_bindgen::{JsCast, JsValue};

#[derive(Serialize, Deserialize)]
pub(crate) enum Request {
    Live(live::Command),
    Job {
        id: u32,
        job: job::Any,
    },
    /// The edits and blocks of files that the first release kept in `localStorage`, which a worker
    /// cannot read: each key with its JSON.
    EarlierWork(Vec<(String, String)>),
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Event {
    /// The worker has loaded and listens.
    Ready,
    Live(live::News),
    /// The share of a job that is done, 0 to 1.
    Progress {
        id: u32,
        share: f64,
    },
    /// A job's [`job::Job::Answer`].
    Done {
        id: u32,
        answer: Result<Js<JsValue>, Failure>,
    },
    /// The worker has panicked or could not load, and will answer no more.
    Crashed(String),
}

/// A browser object, such as a file or a typed array, that travels as itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(bound = "")]
pub(crate) struct Js<T: JsCast>(#[serde(with = "serde_wasm_bindgen::preserve")] pub(crate) T);

/// Where a recording can be read from.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Origin {
    /// The recording called `name` among the user's files, each given with its path.
    Files {
        files: Vec<(String, Js<web_sys::Blob>)>,
        name: String,
        options: formats::Options,
        /// The person's rest, where it is known and the file does not say.
        #[serde(default)]
        baseline: Option<engine::core::Span>,
    },
    /// One made of several among the user's files.
    Joined {
        files: Vec<(String, Js<web_sys::Blob>)>,
        names: Vec<String>,
        how: formats::Join,
    },
    /// One in the browser's storage, by its identifier.
    Stored(String),
    /// One that storage would not take, and that lasts as long as the page.
    Unsaved {
        journal: Js<web_sys::Blob>,
        samples: Js<web_sys::Blob>,
    },
    /// A simulated demo, by its identifier.
    Demo(String),
}

/// A recording and the work in force on it: all that a result depends on.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Subject {
    pub(crate) origin: Origin,
    pub(crate) work: engine::analysis::Work,
}

/// Why something could not be done.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Failure {
    File(formats::Error),
    Setup(engine::core::SetupError),
    Journal(engine::session::store::JournalError),
    Work(engine::analysis::WorkError),
    Model(engine::models::ModelError),
    People(engine::methods::people::PeopleError),
    /// A backup of people was given as a recording.
    IsBackup,
    /// A list of intervals would be empty.
    NoIntervals,
    /// A stored recording is not there.
    Gone,
    StorageFull,
    /// With the browser's own words.
    StorageRefused(String),
    /// Another tab is writing the recording.
    InUse,
    OutOfMemory,
    Crashed(String),
    Cancelled,
}

impl From<formats::Error> for Failure {
    fn from(error: formats::Error) -> Self {
        Self::File(error)
    }
}

impl From<engine::core::SetupError> for Failure {
    fn from(error: engine::core::SetupError) -> Self {
        Self::Setup(error)
    }
}

impl From<engine::session::store::JournalError> for Failure {
    fn from(error: engine::session::store::JournalError) -> Self {
        Self::Journal(error)
    }
}

impl From<engine::analysis::WorkError> for Failure {
    fn from(error: engine::analysis::WorkError) -> Self {
        Self::Work(error)
    }
}

impl From<engine::methods::people::PeopleError> for Failure {
    fn from(error: engine::methods::people::PeopleError) -> Self {
        Self::People(error)
    }
}

/// A value as something that can be posted.
pub(crate) fn encode(value: &impl Serialize) -> JsValue {
    // Seeds and counters may be larger than a JavaScript number holds.
    let serializer =
        serde_wasm_bindgen::Serializer::new().serialize_large_number_types_as_bigints(true);
    value
        .serialize(&serializer)
        .expect("every message can be serialised")
}

/// The value that [`encode`] was given.
pub(crate) fn decode<T: serde::de::DeserializeOwned>(value: JsValue) -> T {
    serde_wasm_bindgen::from_value(value).expect("the page and the worker are built together")
}
