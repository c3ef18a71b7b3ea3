//! Questions that a second worker answers, so that neither the page nor the port has to wait.

use serde::{Deserialize, Serialize, de::DeserializeOwned};

use super::{
    blocks, fatigue, files, hrv, library, people, phases, protocol, review, scenery, skin, study,
};

/// A question, and the type of its answer.
pub(crate) trait Job: Into<Any> {
    type Answer: Serialize + DeserializeOwned;
}

/// Any question, by the area that it belongs to.
#[derive(Serialize, Deserialize)]
pub(crate) enum Any {
    Blocks(Box<blocks::Jobs>),
    Fatigue(Box<fatigue::Jobs>),
    Files(Box<files::Jobs>),
    Hrv(Box<hrv::Jobs>),
    Library(Box<library::Jobs>),
    People(Box<people::Jobs>),
    Phases(Box<phases::Jobs>),
    Protocol(Box<protocol::Jobs>),
    Review(Box<review::Jobs>),
    Scenery(Box<scenery::Jobs>),
    Skin(Box<skin::Jobs>),
    Study(Box<study::Jobs>),
}

/// Declares an area's enum `Jobs`, and each job's answer: `jobs!(Area: Question => Answer, …)`.
macro_rules! jobs {
    ($area:ident: $($job:ident => $answer:ty),* $(,)?) => {
        #[derive(serde::Serialize, serde::Deserialize)]
        pub(crate) enum Jobs {
            $($job(Box<$job>)),*
        }
        $(
            impl $crate::messages::job::Job for $job {
                type Answer = $answer;
            }

            impl From<$job> for $crate::messages::job::Any {
                fn from(job: $job) -> Self {
                    Self::$area(Box::new(Jobs::$job(Box::new(job))))
                }
            }
        )*
    };
}
pub(super) use jobs;
