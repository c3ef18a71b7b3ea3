//! The review jobs.

use crate::{
    job::{Outcome, Progress},
    messages::review::Jobs,
};

pub(crate) async fn run(job: Jobs, _progress: &Progress) -> Outcome {
    match job {}
}
