//! From a labels table or a folder of sessions to a study.

use std::{
    fs,
    path::{Path, PathBuf},
};

use anyhow::{Context, bail};
use clap::builder::TypedValueParser;
use engine::{
    core::STANDARD_WINDOW_S,
    methods::study::{Contrast, Family, Labels, Person, Study, StudyError},
    models::spaces,
};
use sosiego::Settings;

use super::output::on_every_core;
use crate::{
    channels::Channels,
    input::{Reading, impossible, positive, read},
    messages::{warn, warn_of},
};

/// Hundreds of thousands of labels; it keeps a recording named by mistake from being read whole.
const LARGEST_TABLE_BYTES: u64 = 16 << 20;

#[derive(clap::Args)]
pub(super) struct Data {
    /// A table with the columns recording, subject, start_s, end_s and label; or a folder of session
    /// archives
    #[arg(value_name = "LABELS")]
    pub(super) labels: PathBuf,
    /// A window's length in seconds [default: 60]
    #[arg(long, value_name = "S", value_parser = positive)]
    pub(super) window: Option<f64>,
    /// Seconds from one window's start to the next one's [default: the window's length]
    #[arg(long, value_name = "S", value_parser = positive)]
    hop: Option<f64>,
    /// The state that the others are set against: it gives each person's baseline, and reads as 0
    /// [default: baseline]
    #[arg(long, value_name = "STATE")]
    reference: Option<String>,
    #[command(flatten)]
    channels: Channels,
    #[command(flatten)]
    reading: Reading,
}

impl Data {
    /// Measures every person, and prints what the user should know of the data.
    pub(super) fn study(&self) -> anyhow::Result<(Study, Labels)> {
        let settings = self.settings()?;
        let (mut labels, folder) = self.read_labels()?;
        if let Some(state) = &self.reference {
            labels = labels.with_reference(state)?;
        }
        labels.notes().iter().for_each(warn);
        let subjects = labels.subjects().with_context(|| self.name())?;
        if labels.reference().is_none() {
            let present = labels.states();
            warn(format!(
                "{} (--reference)",
                StudyError::NoReference { present }
            ));
        }
        let people = on_every_core("measuring", &subjects, |subject, progress| {
            let mut open = |name: &str| {
                let path = folder.join(name.replace('\\', "/"));
                let mut recording = self.reading.open_quietly(&path)?;
                let of_work = recording.warnings().into_iter();
                warn_of(name, of_work.filter(|it| it.option == Some("fresh")));
                self.channels.apply(&mut recording)?;
                let mut own = recording.work().settings.clone();
                (own.window_s, own.hop_s) = (settings.window_s, settings.hop_s);
                anyhow::Ok((recording.samples().clone(), own))
            };
            Person::measure(&labels, subject, &mut open, progress)
        });
        let people = people.into_iter().collect::<Result<Vec<_>, _>>()?;
        people.iter().flat_map(|it| &it.notes).for_each(warn);
        let study = Study::of(&labels, people, settings.window_s)?;
        study.notes().iter().for_each(warn);
        if study.is_simulated() {
            warn("the data is simulated, so these results say nothing about people");
        }
        Ok((study, labels))
    }

    /// The name of the folder that holds the labels.
    pub(super) fn folder_name(&self) -> Option<String> {
        let path = self.labels.canonicalize().ok()?;
        let folder = if path.is_dir() { &path } else { path.parent()? };
        Some(folder.file_name()?.to_string_lossy().into_owned())
    }

    fn name(&self) -> String {
        self.labels.display().to_string()
    }

    fn settings(&self) -> Result<Settings, clap::Error> {
        let mut settings = Settings::default();
        settings.window_s = self.window.unwrap_or(STANDARD_WINDOW_S);
        settings.hop_s = self.hop.unwrap_or(settings.window_s);
        settings.check().map_err(impossible)?;
        Ok(settings)
    }

    /// The labels, and the folder that their recordings' names start from.
    fn read_labels(&self) -> anyhow::Result<(Labels, &Path)> {
        let path = self.labels.as_path();
        let metadata = fs::metadata(path).with_context(|| self.name())?;
        if metadata.is_dir() {
            return Ok((self.read_sessions()?, path));
        }
        if metadata.len() > LARGEST_TABLE_BYTES {
            bail!(
                "{}: this is too large to be a labels table; name the table, or a folder of sessions",
                self.name()
            );
        }
        let labels = read(path, "labels", |bytes| {
            Ok(Labels::default().with_table(&self.name(), &bytes)?)
        })?;
        Ok((labels, path.parent().unwrap_or(Path::new(""))))
    }

    fn read_sessions(&self) -> anyhow::Result<Labels> {
        let mut recordings = Vec::new();
        for path in formats::find_paths(&self.labels)? {
            let recording = self.reading.open_quietly(&path)?;
            let (header, session) = (recording.header().clone(), recording.session().cloned());
            let name = path.strip_prefix(&self.labels).unwrap_or(&path);
            recordings.push((name.to_string_lossy().into(), header, session));
        }
        Ok(Labels::from_recordings(recordings))
    }
}

/// Parses `NEGATIVE,POSITIVE`.
pub(super) fn contrast(text: &str) -> Result<Contrast, String> {
    let contrast = text.split_once(',').map(|(a, b)| Contrast::new(a, b));
    (contrast.filter(|it| it.states[0] != it.states[1]))
        .ok_or_else(|| "expected two different states, as in calm,stress".into())
}

pub(super) fn family() -> impl TypedValueParser<Value = Family> {
    let names = Family::ALL.iter().map(|family| family.name());
    clap::builder::PossibleValuesParser::new(names).try_map(|name| {
        let family = Family::ALL.iter().find(|family| family.name() == name);
        family.copied().ok_or("unknown classifier")
    })
}

/// Parses a feature space's name, or one of `more`.
pub(super) fn space(more: &'static [&str]) -> impl TypedValueParser<Value = String> {
    move |text: &str| {
        let mut known: Vec<String> = spaces().into_iter().map(|it| it.name).collect();
        known.extend(more.iter().map(|it| it.to_string()));
        let found = known.iter().find(|it| *it == text).cloned();
        found.ok_or_else(|| format!("expected one of: {}", known.join(", ")))
    }
}
