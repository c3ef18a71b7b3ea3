//! The timeline jobs.

use crate::{
    job::{Outcome, Progress},
    messages::timeline::Jobs,
};

pub(crate) async fn run(job: Jobs, _progress: &Progress) -> Outcome {
    match job {}
}
