//! The beats and breaths of the recording under review.

mod editor;
mod views;

use engine::core::Edits;

pub(crate) use self::views::outline;
use crate::{
    analysed::{self, Analysed},
    job::{Outcome, Progress, reply},
    messages::hrv::{Apply, Follow, Jobs, Look, Measure, ReadEdits, WriteEdits},
};

pub(crate) async fn run(job: Jobs, progress: &Progress) -> Outcome {
    match job {
        Jobs::Apply(job) => {
            let Apply(subject, selection, act) = *job;
            let apply = |it: &mut Analysed| editor::apply(it.analysis.review(), selection, act);
            reply::<Apply>(&analysed::with(subject, progress, apply).await?)
        }
        Jobs::Look(job) => {
            let Look(subject, selection, span) = *job;
            let look = |it: &mut Analysed| views::strip(it.analysis.review(), selection, span);
            reply::<Look>(&analysed::with(subject, progress, look).await?)
        }
        Jobs::Measure(job) => {
            let Measure(subject, span) = *job;
            let measure = |it: &mut Analysed| views::results(&it.analysis, span);
            reply::<Measure>(&analysed::with(subject, progress, measure).await?)
        }
        Jobs::Follow(job) => {
            let Follow(Measure(subject, span)) = *job;
            let follow = |it: &mut Analysed| views::course(&it.analysis, span);
            reply::<Follow>(&analysed::with(subject, progress, follow).await?)
        }
        Jobs::ReadEdits(job) => {
            let bytes = job.0.as_bytes();
            reply::<ReadEdits>(&(Edits::from_json(bytes), Edits::made_on(bytes)))
        }
        Jobs::WriteEdits(job) => reply::<WriteEdits>(&job.0.to_json_for(Some(job.1))),
    }
}
