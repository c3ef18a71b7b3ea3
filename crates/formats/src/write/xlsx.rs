//! Excel workbooks, written row by row so that their size is not bounded by memory.

use std::{
    fmt::Write as _,
    io::{self, BufWriter, Write},
};

use zip::{
    ZipWriter,
    write::{SimpleFileOptions, StreamWriter},
};

use super::{Cell, Digits};

/// Excel's own bounds.
const MOST_ROWS: usize = 1 << 20;
const LONGEST_TEXT: usize = 32_767;
const LONGEST_NAME: usize = 25;

const XML: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;
const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const TYPES: &str = "application/vnd.openxmlformats";

/// Writes an `.xlsx` file. Text is stored as text, so it is never a formula.
pub struct Workbook<W: Write> {
    zip: BufWriter<ZipWriter<StreamWriter<W>>>,
    sheets: Vec<String>,
    /// The open table's name, its first row, and how many sheets it has filled.
    table: (String, Vec<Cell>, usize),
    rows: usize,
}

impl<W: Write> Workbook<W> {
    /// A workbook with no sheet yet.
    pub fn new(out: W) -> Self {
        let zip = BufWriter::with_capacity(1 << 16, ZipWriter::new_stream(out));
        Self {
            zip,
            sheets: Vec::new(),
            table: Default::default(),
            rows: 0,
        }
    }

    /// Starts a table on a new sheet. Its first row names the columns, and is repeated if the table
    /// is too long for one sheet and runs on to `name (2)`.
    pub fn sheet(&mut self, name: &str) -> io::Result<()> {
        let allowed = name.chars().filter(|letter| !r"[]:*?/\'".contains(*letter));
        self.table = (allowed.take(LONGEST_NAME).collect(), Vec::new(), 1);
        self.start_sheet(self.table.0.clone())
    }

    /// Adds a row to the last sheet.
    pub fn row(&mut self, cells: impl IntoIterator<Item = Cell>) -> io::Result<()> {
        let cells: Vec<Cell> = cells.into_iter().collect();
        if self.rows == 0 {
            self.table.1.clone_from(&cells);
        } else if self.rows == MOST_ROWS {
            self.table.2 += 1;
            self.start_sheet(format!("{} ({})", self.table.0, self.table.2))?;
            self.row(self.table.1.clone())?;
        }
        self.rows += 1;
        write!(self.zip, r#"<row r="{}">"#, self.rows)?;
        for (column, cell) in cells.iter().enumerate() {
            let place = || format!("{}{}", letters(column), self.rows);
            match cell {
                Cell::Number(value) if value.is_finite() => write!(
                    self.zip,
                    r#"<c r="{}"><v>{}</v></c>"#,
                    place(),
                    Digits(*value)
                )?,
                Cell::Text(text) => write!(
                    self.zip,
                    r#"<c r="{}" t="inlineStr"><is><t xml:space="preserve">{}</t></is></c>"#,
                    place(),
                    escaped(text)
                )?,
                _ => {}
            }
        }
        self.zip.write_all(b"</row>")
    }

    /// Writes the list of sheets and ends the file.
    pub fn finish(mut self) -> io::Result<()> {
        self.end_sheet()?;
        let (mut types, mut sheets, mut links) = (String::new(), String::new(), String::new());
        let link = |id: usize, kind: &str, target: &str| {
            format!(
                r#"<Relationship Id="rId{id}" Type="{SCHEMAS}/officeDocument/2006/relationships/{kind}" Target="{target}"/>"#
            )
        };
        let links_part = |links: &str| {
            format!(
                r#"<Relationships xmlns="{SCHEMAS}/package/2006/relationships">{links}</Relationships>"#
            )
        };
        for (id, name) in (1..).zip(&self.sheets) {
            let _ = write!(
                types,
                r#"<Override PartName="/xl/worksheets/sheet{id}.xml" ContentType="{TYPES}-officedocument.spreadsheetml.worksheet+xml"/>"#
            );
            let _ = write!(
                sheets,
                r#"<sheet name="{}" sheetId="{id}" r:id="rId{id}"/>"#,
                escaped(name)
            );
            links += &link(id, "worksheet", &format!("worksheets/sheet{id}.xml"));
        }
        self.part("xl/workbook.xml", &format!(r#"<workbook xmlns="{SCHEMAS}/spreadsheetml/2006/main" xmlns:r="{SCHEMAS}/officeDocument/2006/relationships"><bookViews><workbookView/></bookViews><sheets>{sheets}</sheets></workbook>"#))?;
        self.part("xl/_rels/workbook.xml.rels", &links_part(&links))?;
        self.part(
            "_rels/.rels",
            &links_part(&link(1, "officeDocument", "xl/workbook.xml")),
        )?;
        let known = format!(
            r#"<Default Extension="rels" ContentType="{TYPES}-package.relationships+xml"/><Default Extension="xml" ContentType="application/xml"/>"#
        );
        let book = format!(
            r#"<Override PartName="/xl/workbook.xml" ContentType="{TYPES}-officedocument.spreadsheetml.sheet.main+xml"/>"#
        );
        self.part("[Content_Types].xml", &format!(r#"<Types xmlns="{SCHEMAS}/package/2006/content-types">{known}{book}{types}</Types>"#))?;
        self.zip
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?
            .finish()?
            .flush()
    }

    fn start_sheet(&mut self, name: String) -> io::Result<()> {
        self.end_sheet()?;
        self.sheets.push(name);
        self.rows = 0;
        let frozen_names = r#"<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" state="frozen"/></sheetView></sheetViews>"#;
        let start = format!(
            r#"<worksheet xmlns="{SCHEMAS}/spreadsheetml/2006/main">{frozen_names}<sheetFormatPr baseColWidth="16" defaultRowHeight="15"/><sheetData>"#
        );
        self.part(
            &format!("xl/worksheets/sheet{}.xml", self.sheets.len()),
            &start,
        )
    }

    fn end_sheet(&mut self) -> io::Result<()> {
        if self.sheets.is_empty() {
            Ok(())
        } else {
            self.zip.write_all(b"</sheetData></worksheet>")
        }
    }

    fn part(&mut self, name: &str, xml: &str) -> io::Result<()> {
        if !self.zip.buffer().is_empty() {
            self.zip.flush()?;
        }
        self.zip
            .get_mut()
            .start_file(name, SimpleFileOptions::DEFAULT.compression_level(Some(3)))?;
        write!(self.zip, "{XML}{xml}")
    }
}

/// `A` for column 0, `AA` for column 26.
fn letters(column: usize) -> String {
    let before = (column / 26)
        .checked_sub(1)
        .map(letters)
        .unwrap_or_default();
    format!("{before}{}", char::from(b'A' + (column % 26) as u8))
}

fn escaped(text: &str) -> String {
    let allowed = |letter: &char| {
        (!letter.is_control() || matches!(letter, '\n' | '\t'))
            && !matches!(letter, '\u{fffe}' | '\u{ffff}')
    };
    let text: String = text.chars().filter(allowed).take(LONGEST_TEXT).collect();
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
