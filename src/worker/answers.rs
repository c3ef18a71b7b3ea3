//! What a user has answered about a file, kept for the files of the same shape.

use engine::session::archive;
use formats::{Error, Files, Format, Header, Kind, Options, Recording, Warning};

use crate::{
    database::Transaction,
    messages::{Failure, files::is_question},
};

/// The start of each key, with the version of what is stored under it: [`Options`] as JSON.
const PREFIX: &str = "answers/1/";

type Opened = Result<Recording, Error>;

/// Whether to ask what the channels measure: nothing says where the heart is, and a channel could be it.
pub(crate) fn is_unclear(header: &Header, options: &Options) -> bool {
    use Kind::{Breathing, Ecg, Eda, HeartRate, LeftNostril, Other, Pulse, RightNostril};
    let has = |kinds: &[Kind]| header.channels.iter().any(|it| kinds.contains(&it.kind));
    let has_other_use = has(&[Eda, Breathing, RightNostril, LeftNostril]);
    let mut others = header.channels.iter().filter(|it| it.kind == Other);
    options.kinds.is_empty()
        && header.format != Format::Archive
        && header.beats.is_none()
        && !has(&[Ecg, Pulse, HeartRate])
        && others.any(|it| !has_other_use || Kind::is_left_open_by(&it.label))
}

fn asks(opened: &Opened, options: &Options) -> bool {
    match opened {
        Ok(recording) => is_unclear(&recording.header, options),
        Err(error) => is_question(&error.problem),
    }
}

/// The shape of a file that leaves something open, from how it opens with no answers: its columns or
/// channels, and the first thing that it asks. So a list of intervals never answers for a signal.
pub(crate) fn shape(files: &Files, name: &str, plain: &Opened) -> Option<String> {
    let unanswered = Options::default();
    asks(plain, &unanswered).then_some(())?;
    let columns = formats::survey(files, name, &unanswered, 0).map(|it| it.shape);
    let question = match plain {
        Ok(Recording { header, .. }) => {
            Vec::from_iter(header.channels.iter().map(|it| &it.label[..])).join("\n")
        }
        Err(error) => match &error.problem {
            formats::Problem::TimeUnitNeeded { step, .. } => {
                format!("step 1e{}", step.log10().floor())
            }
            formats::Problem::DecimalNeeded { .. } => "decimal".into(),
            formats::Problem::SignalOrIntervals => "intervals".into(),
            _ => "rate".into(),
        },
    };
    Some(format!("{}/{question}", columns.unwrap_or_default()))
}

pub(crate) fn shape_of(files: &Files, name: &str) -> Option<String> {
    shape(
        files,
        name,
        &formats::open(files, name, &Options::default()),
    )
}

/// Where storage is refused, nothing can have been answered before.
pub(crate) async fn recall(shape: &str) -> Option<Options> {
    let records = Transaction::reading().await.ok()?;
    serde_json::from_str(&records.get(&format!("{PREFIX}{shape}")).await.ok()??).ok()
}

pub(crate) async fn remember(shape: &str, answers: &Options) -> Result<(), Failure> {
    let records = Transaction::writing().await?;
    records.put(
        &format!("{PREFIX}{shape}"),
        &serde_json::json!(answers).to_string(),
    )?;
    records.commit().await
}

/// Opens a file. What `options` leave open is answered as it was for a file of this shape, with a warning.
pub(crate) async fn open(files: &Files, name: &str, options: &Options) -> Opened {
    let opened = archive::open(files, name, options).map(|(recording, _)| recording);
    let shape = match asks(&opened, options) {
        true if *options == Options::default() => shape(files, name, &opened),
        true => shape_of(files, name),
        false => None,
    };
    let Some(shape) = shape else { return opened };
    let Some(mut answers) = recall(&shape).await else {
        return opened;
    };
    answers.rate_hz = options.rate_hz.or(answers.rate_hz);
    let mut recording = formats::open(files, name, &answers).or(opened)?;
    recording
        .header
        .warnings
        .push(Warning::AnsweredBefore { answers });
    Ok(recording)
}
