//! A look at the top of a file, to show beside a question about it.

use serde::{Deserialize, Serialize};

use crate::{
    Files, Options, Result,
    files::File,
    find::{self, Found},
    mat,
    open::{probe, reader_of},
    packed, table, text, xlsx,
};

/// Enough to tell what each column is.
const MATLAB_ROWS: usize = 3000;

/// How the top of a table is cut into columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Survey {
    /// Each column's name, as [`Options::time_column`] takes it.
    pub columns: Vec<String>,
    /// The one that is taken for the times.
    pub time: Option<usize>,
    /// The cells of the first rows.
    pub rows: Vec<Vec<String>>,
    /// The same for files that one program wrote with the same columns, whatever the options.
    pub shape: String,
}

/// The text that the table reader would be given, if the file is of such a format.
fn text_of(files: &Files, name: &str) -> Result<Option<File>> {
    let (files, Found::File(name)) = find::locate(files, name)? else {
        return Ok(None);
    };
    let (file, _) = packed::gunzipped(files.get(&name)?)?;
    let start = probe(&file)?;
    if packed::is_zip(&start) {
        xlsx::first_sheet(&file).map(Some)
    } else if (mat::READER.recognises)(&start) {
        mat::top(&file, MATLAB_ROWS).map(Some)
    } else {
        Ok((reader_of(&start).is_none() && text::is_text(&start)).then_some(file))
    }
}

/// The first lines of the text file `name`.
pub fn preview(files: &Files, name: &str, lines: usize) -> Result<Vec<String>> {
    let start = text_of(files, name)?.map(|file| probe(&file)).transpose()?;
    Ok(text::first_lines(&start.unwrap_or_default())
        .filter(|line| !line.trim().is_empty())
        .take(lines)
        .collect())
}

/// The columns and first `rows` of `name`, if it is a table. It need not open.
pub fn survey(files: &Files, name: &str, options: &Options, rows: usize) -> Option<Survey> {
    table::survey(&text_of(files, name).ok()??, options, rows).ok()
}
