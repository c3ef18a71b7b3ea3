//! Files that people bring and that are not read, named for what they are.

use serde::{Deserialize, Serialize};

use crate::{Files, files::stem_and_extension};

/// A kind of file that is not read, worded with the way to export it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[expect(missing_docs, reason = "each message says what its variant means")]
pub enum Foreign {
    #[error(
        "an old Excel workbook (.xls) or another old Office file; open it there and save it as .xlsx or CSV"
    )]
    OldOffice,
    #[error(
        "a document, or a spreadsheet of LibreOffice or Numbers; open it there and save the table as .xlsx or CSV"
    )]
    Document,
    #[error(
        "a picture, which holds no samples; export the recording as CSV or EDF from the device or its app"
    )]
    Picture,
    #[error(
        "a PDF, which holds no samples; export the recording as CSV or EDF (for an Apple Watch: Health, Export All Health Data, and open a file of its folder electrocardiograms)"
    )]
    Pdf,
    #[error("compressed sound or video; export the recording as WAV")]
    Sound,
    #[error(
        "a DICOM or SCP-ECG file; export it as EDF or text from its viewer, or convert it with BioSig's save2gdf"
    )]
    Clinical,
    #[error("an HDF5 file; export it as text or EDF from the program that wrote it")]
    Hdf5,
    #[error("a file of NumPy, pandas or R; load it there and write it as CSV")]
    DataFrame,
    #[error(
        "a MATLAB file of tables or other objects; write one with writetable or writetimetable, or save plain arrays"
    )]
    MatlabObject,
    #[error("a LabChart document; in LabChart choose File, Export, LabChart Text File")]
    LabChart,
    #[error("a Spike2 file; in Spike2 choose File, Export As, spreadsheet text or MATLAB data")]
    Spike2,
    #[error("packed as RAR, 7z, xz or bzip2; unpack it first and open what it holds")]
    Packed,
    #[error("a database; export its table of samples as CSV")]
    Database,
    #[error(
        "JSON or XML; export the recording as CSV, or from a sports watch as its original FIT file"
    )]
    Markup,
}

/// What a file holds at some offset.
const MARKS: &[(usize, &[u8], Foreign)] = &[
    (0, b"\xd0\xcf\x11\xe0", Foreign::OldOffice),
    (0, b"{\\rtf", Foreign::Document),
    (0, b"\x89PNG", Foreign::Picture),
    (0, b"\xff\xd8\xff", Foreign::Picture),
    (0, b"GIF8", Foreign::Picture),
    (0, b"II*\0", Foreign::Picture),
    (0, b"MM\0*", Foreign::Picture),
    (8, b"WEBP", Foreign::Picture),
    (4, b"ftyphei", Foreign::Picture),
    (0, b"%PDF-", Foreign::Pdf),
    (0, b"ID3\x03", Foreign::Sound),
    (0, b"ID3\x04", Foreign::Sound),
    (0, b"OggS", Foreign::Sound),
    (0, b"fLaC", Foreign::Sound),
    (4, b"ftyp", Foreign::Sound),
    (128, b"DICM", Foreign::Clinical),
    (16, b"SCPECG", Foreign::Clinical),
    (0, b"\x89HDF", Foreign::Hdf5),
    (0, b"\x93NUMPY", Foreign::DataFrame),
    (0, b"PAR1\x15", Foreign::DataFrame),
    (0, b"ARROW1", Foreign::DataFrame),
    (2, b"(C) CED", Foreign::Spike2),
    (0, b"Rar!", Foreign::Packed),
    (0, b"7z\xbc\xaf", Foreign::Packed),
    (0, b"\xfd7zXZ", Foreign::Packed),
    (0, b"BZh9", Foreign::Packed),
    (0, b"SQLite format", Foreign::Database),
];

impl Foreign {
    /// By a mark in its content, or an ending that nothing readable has.
    pub(crate) fn of(name: &str, start: &[u8]) -> Option<Self> {
        let is_marked = |(at, mark, _): &&(usize, &[u8], Self)| {
            start.get(*at..).is_some_and(|it| it.starts_with(mark))
        };
        let by_ending = || match stem_and_extension(name).1.as_str() {
            "bmp" | "svg" => Some(Self::Picture),
            "mp3" => Some(Self::Sound),
            "pkl" | "pickle" | "rds" | "rdata" => Some(Self::DataFrame),
            "adicht" | "adidat" => Some(Self::LabChart),
            "smr" | "smrx" => Some(Self::Spike2),
            "json" | "xml" | "tcx" | "gpx" => Self::markup(start),
            _ => None,
        };
        MARKS
            .iter()
            .find(is_marked)
            .map(|it| it.2)
            .or_else(by_ending)
    }

    pub(crate) fn markup(start: &[u8]) -> Option<Self> {
        let text = crate::read_text(start);
        text.trim_start()
            .starts_with(['{', '<'])
            .then_some(Self::Markup)
    }

    /// Of a zip, by the files in it.
    pub(crate) fn zipped(inner: &Files) -> Option<Self> {
        let documents = [
            "content.xml",
            "word/document.xml",
            "Index/Document.iwa",
            "xl/workbook.bin",
        ];
        let names = inner.list("");
        if documents.iter().any(|name| inner.has(name)) {
            Some(Self::Document)
        } else {
            (!names.is_empty() && names.iter().all(|it| it.ends_with(".npy")))
                .then_some(Self::DataFrame)
        }
    }
}
