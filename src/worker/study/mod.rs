//! The study jobs.

use crate::{
    job::{Outcome, Progress},
    messages::study::Jobs,
};

pub(crate) async fn run(job: Jobs, _progress: &Progress) -> Outcome {
    match job {}
}
