//! Paints landscapes, which takes too long for the page's own thread.

use crate::{
    job::{Outcome, reply},
    messages::{
        Js,
        scenery::{Jobs, Paint},
    },
};

pub(crate) fn run(Jobs::Paint(job): Jobs) -> Outcome {
    reply::<Paint>(&Js(job.0.paint().as_slice().into()))
}
