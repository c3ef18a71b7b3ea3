//! The monitor's results for a replay, without the holes that seeking leaves in those on screen.

use engine::{
    analysis::{Analysis, Work},
    core::{BaselineChoice, Settings, Window},
};
use web_sys::Blob;

use super::sink::Sink;
use crate::{
    job::Progress,
    messages::{Failure, Js, decode, files::Retrace},
    origin,
};

pub(super) async fn run(job: Retrace, progress: &Progress) -> Result<Js<Blob>, Failure> {
    let mut work: Work = decode(job.work.0);
    work.settings.hop_s = Settings::live().hop_s;
    if let Some(baseline) = job.baseline {
        work.settings.baseline = BaselineChoice::Given(baseline);
    }
    let analysis = Analysis::new(&origin::open(&job.origin).await?, work, &mut |_| {})?;
    let passed = (analysis.spans().into_iter()).filter(|span| span.end_s <= job.until_s);
    let passed = passed.inspect(|span| progress.report(span.end_s / job.until_s));
    let windows = Vec::from_iter(passed.map(|span| analysis.window(span)));
    let table = Window::table(&windows, analysis.header().simulated);
    Ok(Sink::collect(|out| table.csv(out))?.0)
}
