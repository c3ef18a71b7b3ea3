//! The files jobs.

use crate::{
    job::{Outcome, Progress},
    messages::files::Jobs,
};

pub(crate) async fn run(job: Jobs, _progress: &Progress) -> Outcome {
    match job {}
}
