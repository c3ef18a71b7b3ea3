//! Takes in what a lab brings: its protocol, lists, video, sound and pictures.

use engine::session::protocol::{
    MediaFile, MediaKind, Protocol, ProtocolError, Questionnaire, Stimulus, TrialRow,
};
use leptos::prelude::*;
use web_sys::{Blob, File};

use super::remarks::Remark;
use crate::{
    messages::{
        Js,
        job::Job,
        protocol::{Load, Loaded, ReadForm, ReadTrials},
    },
    page::{state::notices, stimuli::Library},
};

pub(super) const MEDIA_TYPES: &str = "video/*,audio/*,image/*";

/// A file, with its path in the folder that was chosen.
pub(super) type Named = (String, Blob);

/// Without those that a system leaves in folders.
pub(super) fn named(files: Vec<File>) -> Vec<Named> {
    let path = |file: &File| {
        js_sys::Reflect::get(file, &"webkitRelativePath".into())
            .ok()?
            .as_string()
    };
    let is_litter =
        |name: &str| name.starts_with(['.', '~']) || ["thumbs.db", "desktop.ini"].contains(&name);
    (files
        .into_iter()
        .filter(|file| !is_litter(&file.name().to_lowercase())))
    .map(|file| {
        (
            path(&file)
                .filter(|it| !it.is_empty())
                .unwrap_or(file.name()),
            file.into(),
        )
    })
    .collect()
}

/// Shorter names first within a series, so that 2 comes before 10.
pub(super) fn in_order(mut files: Vec<Named>) -> Vec<Named> {
    files.sort_by_cached_key(|(name, _)| {
        (
            name.replace(|it: char| it.is_ascii_digit(), ""),
            name.len(),
            name.clone(),
        )
    });
    files
}

#[derive(Clone, Copy)]
pub(super) struct Intake {
    library: Library,
    /// How many files have been tried, of how many, while that goes on.
    pub(super) progress: RwSignal<Option<[usize; 2]>>,
    pub(super) remarks: RwSignal<Vec<Remark>>,
}

impl Intake {
    pub(super) fn new(library: Library) -> Self {
        Self {
            library,
            progress: RwSignal::new(None),
            remarks: RwSignal::default(),
        }
    }

    pub(super) fn forget_remarks(self) {
        self.remarks.set(Vec::new());
    }

    fn remark(self, of: fn(Vec<String>) -> Remark, names: Vec<String>) {
        self.remarks
            .write()
            .extend((!names.is_empty()).then(|| of(names)));
    }

    async fn read<T, J: Job<Answer = Result<T, ProtocolError>>>(
        self,
        name: Option<String>,
        job: J,
    ) -> Option<T> {
        self.forget_remarks();
        self.progress.set(Some([0, 1]));
        let answer = self.library.runner.ask(job).await;
        self.progress.set(None);
        let read = answer.map_err(notices::failed).ok()?;
        read.map_err(|error| self.remarks.write().push(Remark::Unreadable(name, error)))
            .ok()
    }

    /// Adds files to the library. Each that can be played has its entry, and its length if it has one.
    pub(super) async fn add(self, files: Vec<Named>) -> Vec<Option<(MediaFile, Option<f64>)>> {
        self.forget_remarks();
        let (count, mut added, mut refused) = (files.len(), Vec::new(), Vec::new());
        for (name, content) in files {
            self.progress.set(Some([added.len(), count]));
            let entry = self.library.add(name.clone(), content).await;
            refused.extend(entry.is_none().then_some(name));
            added.push(entry);
        }
        self.progress.set(None);
        self.remark(Remark::Unplayable, refused);
        added
    }

    fn is_missing(self, file: &MediaFile) -> bool {
        !untrack(|| self.library.has(file))
    }

    /// Pairs the wanted files that the library lacks with those given, and leaves the rest of these.
    pub(super) fn pair<'a>(
        self,
        wanted: impl Iterator<Item = &'a MediaFile>,
        given: &mut Vec<Named>,
    ) -> Vec<(MediaFile, Blob)> {
        let listed = Vec::from_iter(
            given
                .iter()
                .map(|(name, content)| (name.clone(), content.size() as u64)),
        );
        let (mut pairs, mut used) = (Vec::<(MediaFile, Blob)>::new(), vec![false; given.len()]);
        for file in wanted.filter(|file| self.is_missing(file)) {
            if let Some(place) = file
                .find_among(&listed)
                .filter(|_| pairs.iter().all(|it| it.0 != *file))
            {
                pairs.push((file.clone(), given[place].1.clone()));
                used[place] = true;
            }
        }
        let mut used = used.into_iter();
        given.retain(|_| used.next() == Some(false));
        pairs
    }

    /// Gives the protocol's files the content that has been found for them.
    pub(super) async fn fill(self, protocol: &mut Protocol, found: Vec<(MediaFile, Blob)>) {
        let added = self
            .add(
                found
                    .iter()
                    .map(|(file, content)| (file.name.clone(), content.clone()))
                    .collect(),
            )
            .await;
        for ((wanted, _), added) in found.iter().zip(added) {
            let Some((file, length_s)) = added else {
                continue;
            };
            for phase in &mut protocol.phases {
                if let Stimulus::Trials(block) = &mut phase.stimulus {
                    give(&mut block.trials, wanted, &file, length_s);
                }
                phase
                    .files_mut()
                    .into_iter()
                    .filter(|it| *it == wanted)
                    .for_each(|it| *it = file.clone());
            }
        }
    }

    pub(super) async fn load(self, file: Blob) -> Option<Protocol> {
        let Loaded {
            mut protocol,
            unknown,
            media,
        } = self.read(None, Load(Js(file))).await?;
        self.fill(
            &mut protocol,
            media
                .into_iter()
                .map(|(file, content)| (file, content.0))
                .collect(),
        )
        .await;
        self.remark(Remark::UnknownKeys, unknown);
        Some(protocol)
    }

    pub(super) async fn read_form(self, (name, content): Named) -> Option<Questionnaire> {
        let (form, unknown) = self
            .read(Some(name.clone()), ReadForm(name, Js(content)))
            .await?;
        self.remark(Remark::UnknownColumns, unknown);
        Some(form)
    }

    /// A block's list after some files have been added: a list with the files that it names, the
    /// files of a list that came before, or else a trial for each file.
    pub(super) async fn add_trials(
        self,
        mut rows: Vec<TrialRow>,
        files: Vec<Named>,
    ) -> Option<Vec<TrialRow>> {
        let is_list = |it: &Named| {
            [".csv", ".tsv", ".xlsx"]
                .iter()
                .any(|end| it.0.to_lowercase().ends_with(end))
        };
        let (lists, mut media): (Vec<_>, Vec<_>) = in_order(files).into_iter().partition(is_list);
        match lists.as_slice() {
            [] => {}
            [(name, content)] => rows.extend(
                self.read(
                    Some(name.clone()),
                    ReadTrials(name.clone(), Js(content.clone())),
                )
                .await?,
            ),
            _ => {
                self.remarks.set(vec![Remark::SeveralLists(
                    lists.into_iter().map(|it| it.0).collect(),
                )]);
                return None;
            }
        }
        let found = self.pair(rows.iter().filter_map(|row| row.file.as_ref()), &mut media);
        let is_listed = !lists.is_empty() || !found.is_empty();
        let unlisted = if is_listed {
            std::mem::take(&mut media)
        } else {
            Vec::new()
        };
        let wanted = found
            .iter()
            .map(|(file, content)| (file.name.clone(), content.clone()));
        for (place, added) in self
            .add(wanted.chain(media).collect())
            .await
            .into_iter()
            .enumerate()
        {
            match (added, found.get(place)) {
                (Some((file, length_s)), Some((wanted, _))) => {
                    give(&mut rows, wanted, &file, length_s)
                }
                (Some((file, length_s)), None) => {
                    let mut row = TrialRow::of_file(file);
                    row.duration_s = length_s;
                    rows.push(row);
                }
                (None, _) => {}
            }
        }
        self.remark(
            Remark::Unlisted,
            unlisted
                .into_iter()
                .map(|it| it.0)
                .filter(|it| MediaKind::of_name(it).is_some())
                .collect(),
        );
        Some(rows)
    }
}

/// A sound or video that a list named plays to its end, unless the list gave it a length.
fn give(rows: &mut [TrialRow], wanted: &MediaFile, file: &MediaFile, length_s: Option<f64>) {
    for row in rows
        .iter_mut()
        .filter(|row| row.file.as_ref() == Some(wanted))
    {
        row.file = Some(file.clone());
        row.duration_s = row.duration_s.or(length_s.filter(|_| wanted.bytes == 0));
    }
}
