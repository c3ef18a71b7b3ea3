//! Trials and questionnaires as a lab writes them: in a spreadsheet, or as folders of files.

use unicode_normalization::UnicodeNormalization;

use super::{FormItem, MediaFile, MediaKind, ProtocolError, Questionnaire, TrialBlock, TrialRow};

/// Each column that has a meaning, with the other names that it goes by.
type Meanings = [&'static [&'static str]];

const TRIAL_COLUMNS: &Meanings = &[
    &["condition", "condicion", "trialtype", "cond"],
    &[
        "file",
        "filename",
        "picture",
        "image",
        "imagefile",
        "sound",
        "audio",
        "video",
        "stimfile",
        "archivo",
        "imagen",
        "sonido",
    ],
    &["word", "text", "palabra", "texto"],
    &["stimulus", "stim", "estimulo"],
    &["scene", "escena"],
    &[
        "duration_s",
        "duration",
        "seconds",
        "duracion",
        "duracions",
        "segundos",
    ],
    &["duration_ms", "duracionms"],
    &[
        "answer",
        "key",
        "correctkey",
        "corrans",
        "respuesta",
        "tecla",
    ],
    &["trigger"],
    &["practice", "practica"],
    &["group", "grupo"],
];

const FORM_COLUMNS: &Meanings = &[
    &["text", "question", "statement", "texto", "pregunta"],
    &["item"],
    &["id", "name"],
    &["scale", "scales", "subscale", "escala"],
    &["reversed", "reverse", "invertido", "inverso"],
    &["min", "minimum", "minimo"],
    &["max", "maximum", "maximo"],
    &["labels", "options", "etiquetas", "opciones"],
];

/// Without case, accents, spaces or punctuation.
fn plain(text: &str) -> String {
    let letters = text.nfd().filter(|it| it.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

struct Sheet {
    /// Each column's heading, and its meaning if it has one.
    columns: Vec<(String, Option<&'static str>)>,
    rows: Vec<(u64, Vec<String>)>,
}

/// A cell that is not empty.
struct Entry<'a> {
    line: u64,
    heading: &'a str,
    meaning: Option<&'static str>,
    text: &'a str,
}

impl Sheet {
    fn read(name: &str, bytes: &[u8], meanings: &Meanings) -> Result<Self, ProtocolError> {
        let mut rows = formats::read_rows(name, bytes).map_err(ProtocolError::table)?;
        if rows.len() < 2 {
            return Err(ProtocolError::NoRows);
        }
        let column = |heading: String| {
            let is_it = |names: &&&[&str]| names.iter().any(|it| plain(it) == plain(&heading));
            let meaning = meanings.iter().find(is_it).map(|names| names[0]);
            (heading, meaning)
        };
        let columns = Vec::from_iter(rows.remove(0).1.into_iter().map(column));
        for (line, cells) in &rows {
            let is_unnamed = |place: usize| columns.get(place).is_none_or(|it| it.0.is_empty());
            // A data frame's index is an unnamed first column.
            if (1..cells.len()).any(|place| !cells[place].is_empty() && is_unnamed(place)) {
                return Err(ProtocolError::ExtraCell { line: *line });
            }
        }
        Ok(Self { columns, rows })
    }

    fn has(&self, meaning: &str) -> bool {
        self.columns.iter().any(|it| it.1 == Some(meaning))
    }

    fn entries<'a>(&'a self, row: &'a (u64, Vec<String>)) -> impl Iterator<Item = Entry<'a>> {
        let entry = |((heading, meaning), text): (&'a (String, _), &'a String)| Entry {
            line: row.0,
            heading,
            meaning: *meaning,
            text,
        };
        let all = self.columns.iter().zip(&row.1).map(entry);
        all.filter(|it| !it.text.is_empty() && !it.heading.is_empty())
    }
}

impl Entry<'_> {
    fn refused(&self) -> ProtocolError {
        ProtocolError::Cell {
            line: self.line,
            column: self.heading.into(),
            value: self.text.into(),
        }
    }

    fn number(&self) -> Result<f64, ProtocolError> {
        let number = self.text.replace(',', ".").replace('−', "-").parse().ok();
        number
            .filter(|it: &f64| it.is_finite())
            .ok_or_else(|| self.refused())
    }

    fn whole(&self, least: i32, most: i32) -> Result<i32, ProtocolError> {
        let number = self.number()?;
        let fits = number.fract() == 0.0 && (least.into()..=most.into()).contains(&number);
        fits.then_some(number as i32).ok_or_else(|| self.refused())
    }

    fn yes(&self) -> Result<bool, ProtocolError> {
        match plain(self.text).as_str() {
            "yes" | "y" | "true" | "x" | "r" | "si" | "verdadero" => Ok(true),
            "no" | "n" | "false" | "falso" => Ok(false),
            _ => Ok(self.whole(0, 1)? == 1),
        }
    }

    fn parts(&self) -> Vec<String> {
        self.text.split('|').map(|it| it.trim().into()).collect()
    }
}

impl MediaKind {
    /// What a file's name says that it holds.
    pub fn of_name(name: &str) -> Option<Self> {
        Some(match name.rsplit_once('.')?.1.to_lowercase().as_str() {
            "jpg" | "jpeg" | "png" | "gif" | "webp" | "avif" | "bmp" | "svg" | "tif" | "tiff"
            | "heic" => Self::Picture,
            "wav" | "mp3" | "ogg" | "oga" | "opus" | "flac" | "m4a" | "aac" | "aiff" => Self::Audio,
            "mp4" | "m4v" | "webm" | "mov" | "ogv" | "mkv" | "avi" | "wmv" => Self::Video,
            _ => return None,
        })
    }
}

impl MediaFile {
    /// Which of some files, each a path and a size, this one is. A size of 0 here fits any.
    pub fn find_among(&self, files: &[(String, u64)]) -> Option<usize> {
        let parts = |path: &str| -> Vec<String> {
            let path = String::from_iter(path.to_lowercase().nfc());
            path.rsplit(['/', '\\']).map(Into::into).collect()
        };
        let own = parts(&self.name);
        let likeness = |(place, (path, bytes)): (usize, &(String, u64))| {
            let other = parts(path);
            let shared = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
            // One in another folder is another file, as `neutral/1.jpg` is to `negative/1.jpg`.
            let fits = shared == own.len().min(other.len()) && [0, *bytes].contains(&self.bytes);
            fits.then_some(((shared, usize::MAX - other.len()), place))
        };
        let mut found = Vec::from_iter(files.iter().enumerate().filter_map(likeness));
        found.sort_unstable();
        let best = found.pop()?;
        found
            .last()
            .is_none_or(|next| next.0 != best.0)
            .then_some(best.1)
    }
}

impl TrialRow {
    /// The trials in a CSV or xlsx file. Their files have the size 0 until they are found.
    pub fn from_table(name: &str, bytes: &[u8]) -> Result<Vec<Self>, ProtocolError> {
        let sheet = Sheet::read(name, bytes, TRIAL_COLUMNS)?;
        if !["file", "word", "stimulus", "scene"]
            .iter()
            .any(|it| sheet.has(it))
        {
            return Err(ProtocolError::NoColumn {
                column: "file, word".into(),
            });
        }
        let row = |row| {
            let mut trial = Self::default();
            sheet
                .entries(row)
                .try_for_each(|entry| trial.take(&entry))?;
            Ok(trial)
        };
        sheet.rows.iter().map(row).collect()
    }

    fn take(&mut self, entry: &Entry) -> Result<(), ProtocolError> {
        let kind = MediaKind::of_name(entry.text);
        let is_second = match (entry.meaning, kind) {
            (Some("file"), _) | (Some("stimulus"), Some(_)) => {
                let file = MediaFile {
                    name: entry
                        .text
                        .replace('\\', "/")
                        .trim_start_matches("./")
                        .into(),
                    kind: kind.unwrap_or(MediaKind::Picture),
                    bytes: 0,
                };
                self.file.replace(file).is_some()
            }
            (Some("word" | "stimulus"), _) => put(&mut self.word, entry),
            (Some("condition"), _) => put(&mut self.condition, entry),
            (Some("scene"), _) => put(&mut self.scene, entry),
            (Some("answer"), _) => put(&mut self.answer, entry),
            (Some("group"), _) => put(&mut self.group, entry),
            (Some(unit @ ("duration_s" | "duration_ms")), _) => {
                let duration_s = entry.number()? / if unit == "duration_s" { 1.0 } else { 1000.0 };
                if !TrialBlock::STIMULI_S.contains(&duration_s) {
                    return Err(entry.refused());
                }
                self.duration_s.replace(duration_s).is_some()
            }
            (Some("trigger"), _) => self.trigger.replace(entry.whole(1, 255)? as u8).is_some(),
            (Some("practice"), _) => std::mem::replace(&mut self.practice, entry.yes()?),
            _ => (self.columns.insert(entry.heading.into(), entry.text.into())).is_some(),
        };
        match is_second {
            true => Err(ProtocolError::SecondColumn {
                line: entry.line,
                column: entry.heading.into(),
            }),
            false => Ok(()),
        }
    }

    /// The trial of one file. The folder that holds it names its condition, and one called
    /// `practice` makes it practice.
    pub fn of_file(file: MediaFile) -> Self {
        let is_practice =
            |folder: &&str| ["practice", "practica"].contains(&plain(folder).as_str());
        let mut folders = file.name.rsplit('/').skip(1);
        Self {
            practice: folders.clone().any(|it| is_practice(&it)),
            condition: folders
                .find(|it| !is_practice(it))
                .unwrap_or_default()
                .into(),
            file: Some(file),
            ..Self::default()
        }
    }
}

/// Says whether something was there already.
fn put(place: &mut String, entry: &Entry) -> bool {
    !std::mem::replace(place, entry.text.into()).is_empty()
}

impl Questionnaire {
    /// The questionnaire in a CSV or xlsx file, and the columns that mean nothing. A row with neither
    /// range nor labels has those of the row above.
    pub fn from_table(name: &str, bytes: &[u8]) -> Result<(Self, Vec<String>), ProtocolError> {
        let sheet = Sheet::read(name, bytes, FORM_COLUMNS)?;
        let lacks = |column: &str| {
            Err(ProtocolError::NoColumn {
                column: column.into(),
            })
        };
        if !sheet.has("text") && !sheet.has("item") {
            return lacks("text");
        } else if !sheet.has("max") && !sheet.has("labels") {
            return lacks("max, labels");
        }
        let mut items: Vec<FormItem> = Vec::new();
        for row in &sheet.rows {
            let mut item = FormItem {
                id: (items.len() + 1).to_string(),
                ..FormItem::default()
            };
            let (mut low, mut high) = (None, None);
            for entry in sheet.entries(row) {
                match entry.meaning {
                    Some("item") if sheet.has("text") => item.id = entry.text.into(),
                    Some("text" | "item") => item.text = entry.text.into(),
                    Some("id") => item.id = entry.text.into(),
                    Some("scale") => item.scales = entry.parts(),
                    Some("reversed") => item.reversed = entry.yes()?,
                    Some("min") => low = Some(entry.whole(-1000, 1000)?),
                    Some("max") => high = Some(entry.whole(-1000, 1000)?),
                    Some("labels") => item.labels = entry.parts(),
                    _ => {}
                }
            }
            let first = low.or(items.last().map(|it| it.range[0])).unwrap_or(1);
            item.range = [first, high.unwrap_or(first + item.labels.len() as i32 - 1)];
            if let Some(above) = items.last().filter(|_| item.labels.is_empty()) {
                item.range[1] = high.unwrap_or(above.range[1]);
                if item.range == above.range {
                    item.labels.clone_from(&above.labels);
                }
            }
            if !sheet.has("scale") {
                item.scales = vec!["total".into()];
            }
            if !item.is_sound() {
                return Err(ProtocolError::FormRow { line: row.0 });
            }
            items.push(item);
        }
        let unused = sheet
            .columns
            .into_iter()
            .filter(|it| it.1.is_none() && !it.0.is_empty());
        let name = formats::stem(name).to_owned();
        Ok((
            Self {
                name,
                items,
                ..Self::default()
            },
            unused.map(|it| it.0).collect(),
        ))
    }
}
