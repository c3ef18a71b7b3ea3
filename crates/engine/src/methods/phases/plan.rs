//! Which recordings there are, whose they are, and what the tables say of each.

use std::collections::HashMap;

use super::{Measuring, is_same, pattern};
use crate::methods::study::{
    StudyError,
    label_table::{self, Row, is_visit},
};

/// One recording to measure.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Item {
    /// What it goes by in the tables.
    pub name: String,
    /// What it is opened by, with `/` between folders. Empty for one that a table names in vain.
    pub path: String,
    pub(super) place: usize,
    pub(super) rows: Vec<Row>,
    /// Whether tables give other recordings their phases, and not this one.
    pub(super) is_unlisted: bool,
    /// What its name tells; `None` if that does not fit the pattern.
    pub(super) named: Option<Vec<(String, String)>>,
}

/// The recordings of a study.
#[derive(Clone, Debug)]
pub struct Plan {
    pub(super) measuring: Measuring,
    batches: Vec<Vec<Item>>,
    /// The rows that name no recording.
    pub(super) general: Vec<Row>,
}

fn base(path: &str) -> &str {
    let path = path.trim_end_matches('/');
    path.rsplit('/').next().unwrap_or(path)
}

fn folder(path: &str) -> &str {
    &path[..path.trim_end_matches('/').len() - base(path).len()]
}

/// A path as two spellings of it agree: in lower case, without `.`, `..` or an extension.
fn plain(path: &str) -> String {
    let (path, mut parts) = (path.replace('\\', "/").to_lowercase(), Vec::new());
    for part in formats::stem(path.trim_end_matches('/')).split('/') {
        match part {
            "" | "." => {}
            ".." if parts.last().is_some_and(|it| *it != "..") => drop(parts.pop()),
            part => parts.push(part),
        }
    }
    format!("/{}", parts.join("/"))
}

/// A code without what BIDS puts before it.
pub(super) fn code(subject: &str) -> &str {
    subject.strip_prefix("sub-").unwrap_or(subject)
}

impl Item {
    fn new(name: String, path: String, pattern: &str) -> Self {
        let stem = formats::stem(path.trim_end_matches('/'));
        let tail = stem
            .rsplitn(pattern.matches('/').count() + 2, '/')
            .nth(pattern.matches('/').count() + 1);
        let tail = &stem[tail.map_or(0, |it| it.len() + 1)..];
        let named = match pattern {
            "" => Some(Vec::new()),
            _ => pattern::values(pattern, tail)
                .or_else(|| pattern::values(pattern, &path[stem.len() - tail.len()..])),
        };
        Self {
            name,
            path,
            named,
            ..Self::default()
        }
    }

    pub(super) fn named(&self, is_wanted: impl Fn(&str) -> bool) -> Option<&str> {
        self.named
            .iter()
            .flatten()
            .find(|it| is_wanted(&it.0))
            .map(|it| it.1.as_str())
    }

    /// The value of a BIDS entity, such as `sub`, in its path.
    pub(super) fn entity(&self, key: &str) -> Option<&str> {
        let parts = formats::stem(&self.path).rsplit(['/', '_']);
        parts
            .filter_map(|it| it.strip_prefix(key)?.strip_prefix('-'))
            .find(|it| !it.is_empty())
    }

    /// Whose it is. `own` is the code in its session, once it has been opened.
    pub(super) fn subject(&self, own: Option<&str>) -> String {
        let listed = self
            .rows
            .iter()
            .map(|it| code(&it.subject))
            .find(|it| !it.is_empty());
        let known = listed
            .or(self.named(|it| it == "subject"))
            .or(own)
            .or(self.entity("sub"));
        known.unwrap_or(formats::stem(base(&self.name))).to_owned()
    }

    /// The visit that its rows or its name give.
    pub(super) fn visit(&self) -> Option<&str> {
        let mut listed = self.rows.iter().flat_map(|it| &it.others);
        let listed = listed
            .find(|it| is_visit(&it.0) && !it.1.is_empty())
            .map(|it| it.1.as_str());
        listed.or(self.named(is_visit)).or(self.entity("ses"))
    }

    /// Where its log may be, the likeliest first: beside it, and then as the pattern is written.
    pub fn logs(&self, measuring: &Measuring) -> Vec<String> {
        let name = (measuring
            .log
            .replace("{name}", formats::stem(base(&self.path))))
        .replace("{subject}", &self.subject(None))
        .replace("{visit}", self.visit().unwrap_or_default());
        let both = [format!("{}{name}", folder(&self.path)), name];
        both.into_iter()
            .filter(|_| !measuring.log.is_empty())
            .collect()
    }
}

/// The recording that a table in `folder` means: the one at that path, or else the only one whose
/// path ends so, or that is called so.
fn find(paths: &[String], folder: &str, listed: &str) -> Option<usize> {
    let only = |ending: String| {
        let mut fitting = (0..paths.len()).filter(|&it| paths[it].ends_with(&ending));
        fitting.next().filter(|_| fitting.next().is_none())
    };
    let whole = plain(&format!("{folder}{listed}"));
    (paths.iter().position(|it| *it == whole))
        .or_else(|| only(plain(listed)))
        .or_else(|| {
            paths
                .iter()
                .position(|it| *it == plain(base(&listed.replace('\\', "/"))))
        })
}

impl Plan {
    /// Whether a file is a table of phases, or of people.
    pub fn is_table(name: &str, bytes: &[u8]) -> bool {
        let rows = label_table::read_any(name, bytes);
        let is_people = |it: &Row| {
            it.times.is_some()
                || it
                    .others
                    .iter()
                    .any(|it| it.1.parse::<f64>().is_err() || label_table::is_group(&it.0))
        };
        // A signal's table may well have a column called `id`, `file` or `start`.
        let is_about = |rows: &[Row]| {
            rows.first().is_some_and(|it| {
                is_people(it) || !it.subject.is_empty() && !it.recording.is_empty()
            })
        };
        let is_short = |rows: &[Row]| {
            rows.windows(3).all(|it| {
                it[0].times.is_some()
                    || it[0].subject != it[2].subject
                    || it[0].recording != it[2].recording
            })
        };
        match rows {
            Ok(rows) => is_about(&rows) && is_short(&rows),
            Err(error) => {
                !matches!(
                    error,
                    StudyError::MissingColumn { .. }
                        | StudyError::Unreadable(_)
                        | StudyError::EmptyCell { .. }
                ) || ["label", "etiquet"]
                    .iter()
                    .any(|it| base(name).to_lowercase().starts_with(it))
            }
        }
    }

    /// Each recording is given by its name and its path, and each table by its path. With `is_whole`,
    /// a recording that a table names and that is not among them is reported as missing.
    pub fn new(
        measuring: &Measuring,
        recordings: Vec<(String, String)>,
        tables: &[(String, Vec<u8>)],
        is_whole: bool,
    ) -> Result<Self, StudyError> {
        let item = |(name, path)| Item::new(name, path, &measuring.name_pattern);
        let mut items = Vec::from_iter(recordings.into_iter().map(item));
        items.retain(|item| {
            tables
                .iter()
                .all(|(path, _)| plain(path) != plain(&item.path) || base(path) != base(&item.path))
        });
        let paths = Vec::from_iter(items.iter().map(|it| plain(&it.path)));
        let (mut general, mut missing, mut is_listing) = (Vec::new(), Vec::<Item>::new(), false);
        for (path, bytes) in tables {
            let rows = label_table::read_any(path, bytes)?;
            if rows.is_empty() {
                return Err(StudyError::NoLabels);
            }
            for row in rows {
                is_listing |= row.times.is_some() && !row.recording.is_empty();
                match find(&paths, folder(path), &row.recording) {
                    _ if row.recording.is_empty() => general.push(row),
                    Some(place) => items[place].rows.push(row),
                    None if !is_whole => {}
                    None => match missing.iter_mut().find(|it| it.name == row.recording) {
                        Some(known) => known.rows.push(row),
                        None => missing.push(Item {
                            name: row.recording.clone(),
                            rows: vec![row],
                            named: Some(Vec::new()),
                            ..Item::default()
                        }),
                    },
                }
            }
        }
        let logs = Vec::from_iter(items.iter().flat_map(|it| it.logs(measuring)));
        items.retain(|it| !it.rows.is_empty() || !logs.contains(&it.path));
        let mut uses = HashMap::<String, usize>::new();
        for name in items.iter().filter_map(|it| it.rows.first()) {
            *uses.entry(name.recording.clone()).or_default() += 1;
        }
        let (mut batches, mut owners) = (Vec::<Vec<Item>>::new(), HashMap::new());
        for (place, mut item) in items.into_iter().chain(missing).enumerate() {
            if let Some(row) = item
                .rows
                .first()
                .filter(|it| uses.get(&it.recording) == Some(&1))
            {
                item.name.clone_from(&row.recording);
            }
            (item.place, item.is_unlisted) = (place, is_listing && item.rows.is_empty());
            let owner = (
                item.subject(None).to_lowercase(),
                item.visit().map(str::to_lowercase),
            );
            let batch = *owners.entry(owner).or_insert(batches.len());
            batches.resize(batches.len().max(batch + 1), Vec::new());
            batches[batch].push(item);
        }
        // The recording that holds the baseline comes first, since it serves the others.
        for batch in &mut batches {
            batch.sort_by_cached_key(|item| {
                let names = item
                    .rows
                    .iter()
                    .map(|it| it.label.as_str())
                    .chain(item.named(|it| it == "phase"));
                names
                    .filter_map(|it| measuring.rank(it))
                    .min()
                    .unwrap_or(u8::MAX)
            });
        }
        Ok(Self {
            measuring: measuring.clone(),
            batches,
            general,
        })
    }

    /// The recordings of each person and visit, in the order in which to measure them.
    pub fn batches(&self) -> &[Vec<Item>] {
        &self.batches
    }

    /// The rows that hold for a recording of this subject.
    pub(super) fn rows_for<'a>(
        &'a self,
        item: &'a Item,
        subject: &'a str,
    ) -> impl Iterator<Item = &'a Row> + Clone {
        let is_theirs = move |row: &&Row| {
            let visit = row
                .others
                .iter()
                .find(|it| is_visit(&it.0))
                .zip(item.visit());
            (row.subject.is_empty() || is_same(code(&row.subject), subject))
                && visit.is_none_or(|(it, own)| is_same(&it.1, own))
        };
        item.rows
            .iter()
            .chain(self.general.iter().filter(is_theirs))
    }
}

impl Measuring {
    /// Whether a phase of this name can be the baseline: the lower, the sooner.
    pub(super) fn rank(&self, phase: &str) -> Option<u8> {
        match (&self.reference, &*crate::methods::study::state_name(phase)) {
            (Some(reference), _) => is_same(reference, phase).then_some(0),
            (None, "baseline") => Some(0),
            (None, "rest" | "reposo") => Some(1),
            _ => None,
        }
    }
}
