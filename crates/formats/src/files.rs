//! Named bytes, wherever they are kept.

use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
    fs,
    io::{self, Read, Seek, SeekFrom},
    path::{Path, PathBuf},
    rc::Rc,
};

use crate::{Error, Limit, Problem, Result, Warning, limits};

/// A file's content, read at any offset.
pub trait Bytes {
    /// Its length in bytes.
    fn size(&self) -> u64;

    /// Reads from `offset` into `buffer` and says how many bytes came: none only at the end.
    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize>;
}

impl Bytes for Vec<u8> {
    fn size(&self) -> u64 {
        self.len() as u64
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        (&self[offset.min(self.size()) as usize..]).read(buffer)
    }
}

struct OnDisk {
    file: RefCell<fs::File>,
    size: u64,
}

impl Bytes for OnDisk {
    fn size(&self) -> u64 {
        self.size
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        let mut file = self.file.borrow_mut();
        file.seek(SeekFrom::Start(offset))?;
        file.read(buffer)
    }
}

/// Files that belong together, such as those of one drop. Folders in a name end in `/`.
#[derive(Clone, Default)]
pub struct Files {
    given: Rc<BTreeMap<String, Rc<dyn Bytes>>>,
    /// Names are absolute paths, and nothing is `given`.
    on_disk: bool,
    opened: Rc<RefCell<BTreeSet<PathBuf>>>,
    /// The zips that these files came out of and that end too soon, the outermost first.
    pub(crate) cuts: Vec<Cut>,
}

/// Where a zip ends too soon.
#[derive(Clone)]
pub(crate) struct Cut {
    pub(crate) zip: String,
    /// The last file that it holds any of; `None` if only its directory is lost.
    pub(crate) last: Option<String>,
    /// Whether the cut lies inside that file, and not after it.
    pub(crate) inside: bool,
}

impl Cut {
    pub(crate) fn warning(&self) -> Warning {
        let file = base(&self.zip).to_owned();
        match &self.last {
            Some(last) => Warning::ZipCutOff {
                file,
                part: base(last).replace(char::is_control, " "),
                inside: self.inside,
            },
            None => Warning::CutOff { file },
        }
    }
}

impl Files {
    /// Adds a file, or replaces the one of that name.
    pub fn insert(&mut self, name: &str, bytes: impl Bytes + 'static) {
        let name = name.trim_start_matches('/').to_owned();
        Rc::make_mut(&mut self.given).insert(name, Rc::new(bytes));
    }

    /// These files, and no others.
    pub(crate) fn of(given: BTreeMap<String, Rc<dyn Bytes>>, cuts: Vec<Cut>) -> Self {
        Self {
            given: Rc::new(given),
            cuts,
            ..Self::default()
        }
    }

    /// The computer's own files, and the name that `path` has among them.
    pub fn on_disk(path: &Path) -> Result<(Self, String)> {
        let failed = |error| Error::io(&path.to_string_lossy(), &error);
        let absolute = std::path::absolute(path).map_err(failed)?;
        let name = absolute
            .to_string_lossy()
            .replace(std::path::MAIN_SEPARATOR, "/");
        let files = Self {
            on_disk: true,
            ..Self::default()
        };
        Ok((files, name))
    }

    /// The files on disk that recordings have been read from.
    pub fn opened(&self) -> Vec<PathBuf> {
        self.opened.borrow().iter().cloned().collect()
    }

    /// The same files for a look at what they are, which does not count among the [`Files::opened`].
    pub(crate) fn for_a_look(&self) -> Self {
        Self {
            opened: Rc::default(),
            ..self.clone()
        }
    }

    /// The files, and the folders with their closing `/`, that lie directly in `folder`, sorted.
    pub(crate) fn list(&self, folder: &str) -> Vec<String> {
        let mut names: Vec<String> = if self.on_disk {
            let entries = fs::read_dir(folder).into_iter().flatten().flatten();
            let name = |entry: fs::DirEntry| {
                // A link to a folder is not followed: it may lead in a circle.
                let is_folder = entry.file_type().is_ok_and(|kind| kind.is_dir());
                let end = if is_folder { "/" } else { "" };
                format!("{folder}{}{end}", entry.file_name().to_string_lossy())
            };
            entries.map(name).collect()
        } else {
            let child = |name: &String| match name[folder.len()..].find('/') {
                Some(slash) => name[..=folder.len() + slash].to_owned(),
                None => name.clone(),
            };
            let from = self.given.range(folder.to_owned()..).map(|(name, _)| name);
            from.take_while(|name| name.starts_with(folder))
                .map(child)
                .collect()
        };
        names.sort();
        names.dedup();
        names
    }

    pub(crate) fn is_folder(&self, folder: &str) -> bool {
        folder.is_empty()
            || !self.list(folder).is_empty()
            || (self.on_disk && Path::new(folder).is_dir())
    }

    pub(crate) fn has(&self, name: &str) -> bool {
        self.given.contains_key(name) || (self.on_disk && Path::new(name).is_file())
    }

    pub(crate) fn get(&self, name: &str) -> Result<File> {
        if !self.has(name) {
            return Err(Error::new(name, Problem::NotFound));
        }
        let bytes = match self.given.get(name) {
            Some(bytes) => Rc::clone(bytes),
            None => {
                self.opened.borrow_mut().insert(name.into());
                Rc::new(open_on_disk(name).map_err(|error| Error::io(name, &error))?)
            }
        };
        let cuts_it = |cut: &Cut| cut.inside && cut.last.as_deref() == Some(name);
        let file = File {
            name: name.to_owned(),
            bytes,
            is_cut: self.cuts.last().is_some_and(cuts_it),
        };
        file.check(Limit::FileSize.require(file.size() <= limits::FILE_BYTES))?;
        Ok(file)
    }

    /// An error that comes of a cut in the zip around these files is that zip's.
    pub(crate) fn blame(&self, error: Error) -> Error {
        use Problem::{Empty, HeaderCutOff, MissingFile, NoRecording, NotFound};
        let lacks = matches!(
            error.problem,
            Empty | HeaderCutOff | MissingFile { .. } | NoRecording | NotFound
        );
        match self.cuts.iter().find(|cut| lacks && cut.last.is_some()) {
            Some(cut) => Error::new(&cut.zip, Problem::Damaged),
            None => error,
        }
    }

    /// The file that `owner` names, in any letter case. It must lie in or under `owner`'s folder.
    pub(crate) fn named_by(&self, owner: &str, name: &str) -> Result<File> {
        let shown = || name.chars().filter(|letter| !letter.is_control()).collect();
        if !stays_inside(name) {
            return Err(Error::new(owner, Problem::OutsideFolder { name: shown() }));
        }
        let wanted = format!("{}{}", folder(owner), name.replace('\\', "/"));
        if self.has(&wanted) {
            return self.get(&wanted);
        }
        let others = self.list(folder(&wanted));
        match others
            .iter()
            .find(|other| other.eq_ignore_ascii_case(&wanted))
        {
            Some(other) => self.get(other),
            None => Err(Error::new(owner, Problem::MissingFile { name: shown() })),
        }
    }
}

fn open_on_disk(name: &str) -> io::Result<OnDisk> {
    let file = fs::File::open(name)?;
    let size = file.metadata()?.len();
    let file = RefCell::new(file);
    Ok(OnDisk { file, size })
}

/// Whether a name that came from inside a file leads only downwards.
pub(crate) fn stays_inside(name: &str) -> bool {
    let has_drive = name.as_bytes().get(1) == Some(&b':');
    !name.starts_with(['/', '\\']) && !has_drive && name.split(['/', '\\']).all(|part| part != "..")
}

/// Everything up to and with the last `/`.
pub(crate) fn folder(name: &str) -> &str {
    &name[..name.rfind('/').map_or(0, |slash| slash + 1)]
}

/// A file's or folder's own name.
pub(crate) fn base(name: &str) -> &str {
    let name = name.trim_end_matches('/');
    &name[folder(name).len()..]
}

/// A file's own name up to its last dot, and what follows in lower case.
pub(crate) fn stem_and_extension(name: &str) -> (&str, String) {
    let (stem, extension) = base(name).rsplit_once('.').unwrap_or((base(name), ""));
    (stem, extension.to_lowercase())
}

/// An open file, which knows its name for the sake of errors.
#[derive(Clone)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) bytes: Rc<dyn Bytes>,
    /// Whether what it was packed in shows that its end is missing.
    pub(crate) is_cut: bool,
}

impl Bytes for File {
    fn size(&self) -> u64 {
        self.bytes.size()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<usize> {
        self.bytes.read_at(offset, buffer)
    }
}

impl File {
    pub(crate) fn of(name: &str, bytes: impl Bytes + 'static) -> Self {
        Self {
            name: name.to_owned(),
            bytes: Rc::new(bytes),
            is_cut: false,
        }
    }

    pub(crate) fn size(&self) -> u64 {
        self.bytes.size()
    }

    /// `length` bytes from `offset`, or as many as there are.
    pub(crate) fn read(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        let length = length.min(self.size().saturating_sub(offset));
        self.check(Limit::Part.require(length <= limits::PART_BYTES))?;
        let mut buffer = vec![0; length as usize];
        let mut filled = 0;
        while filled < buffer.len() {
            match self
                .bytes
                .read_at(offset + filled as u64, &mut buffer[filled..])
            {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                    return Err(self.damaged());
                }
                Err(error) => return Err(Error::io(&self.name, &error)),
            }
        }
        buffer.truncate(filled);
        Ok(buffer)
    }

    /// Exactly `length` bytes of a header.
    pub(crate) fn read_header(&self, offset: u64, length: u64) -> Result<Vec<u8>> {
        let bytes = self.read(offset, length)?;
        if (bytes.len() as u64) < length {
            return Err(self.error(Problem::HeaderCutOff));
        }
        Ok(bytes)
    }

    /// A file that holds these bytes in this one's name.
    pub(crate) fn with(&self, bytes: impl Bytes + 'static) -> Self {
        Self::of(&self.name, bytes)
    }

    pub(crate) fn stream(&self) -> Stream {
        Stream {
            bytes: Rc::clone(&self.bytes),
            offset: 0,
        }
    }

    pub(crate) fn error(&self, problem: impl Into<Problem>) -> Error {
        Error::new(&self.name, problem.into())
    }

    /// Puts this file's name on a problem.
    pub(crate) fn check<T>(&self, outcome: std::result::Result<T, Problem>) -> Result<T> {
        outcome.map_err(|problem| self.error(problem))
    }

    pub(crate) fn damaged(&self) -> Error {
        self.error(Problem::Damaged)
    }

    pub(crate) fn cut_off(&self) -> Warning {
        let file = base(&self.name).to_owned();
        Warning::CutOff { file }
    }
}

/// A file for libraries that read and seek.
pub(crate) struct Stream {
    bytes: Rc<dyn Bytes>,
    offset: u64,
}

impl Read for Stream {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.offset >= self.bytes.size() {
            return Ok(0);
        }
        let count = self.bytes.read_at(self.offset, buffer)?;
        self.offset += count as u64;
        Ok(count)
    }
}

impl Seek for Stream {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset = match to {
            SeekFrom::Start(offset) => Some(offset),
            SeekFrom::End(by) => self.bytes.size().checked_add_signed(by),
            SeekFrom::Current(by) => self.offset.checked_add_signed(by),
        };
        self.offset = offset.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.offset)
    }
}

/// A name without the extension of a recording's file. Any other ending, as in `P03.pre`, is part of it.
pub fn stem(name: &str) -> &str {
    const EXTENSIONS: [&str; 25] = [
        "avro", "ecg", "eeg", "fit", "log", "mat", "vhdr", "wav", "acq", "atr", "bdf", "csv",
        "dat", "edf", "gz", "hea", "hrm", "json", "rec", "tsv", "txt", "xdf", "xdfz", "xlsx",
        "zip",
    ];
    match stem_and_extension(name) {
        (shorter, extension) if !shorter.is_empty() && EXTENSIONS.contains(&extension.as_str()) => {
            stem(shorter)
        }
        _ => name,
    }
}
