//! A fuzz target for each parser, and sound inputs to start from. Nothing depends on this crate.

mod bundle;
mod files;
mod line;
mod seeds;
mod stored;

/// A way to give any bytes to one parser.
pub struct Target {
    /// Its name for `scripts/fuzz`.
    pub name: &'static str,
    /// Panics if the parser misbehaves. Gives `None` for an input that another parser would take.
    pub run: fn(&[u8]) -> Option<()>,
    /// Sound inputs: our own files, and the starts of the sample files where those are at hand.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

/// Every target.
pub const TARGETS: &[Target] = &[
    Target {
        name: "wfdb",
        run: |input| files::with(input, ".hea"),
        seeds: || seeds::bundles("wfdb", 700),
    },
    Target {
        name: "edf",
        run: |input| files::marked(input, &[b"0       ", b"\xffBIOSEMI"]),
        seeds: seeds::edf,
    },
    Target {
        name: "bci2000",
        run: |input| files::marked(input, &[b"BCI2000V=", b"HeaderLen="]),
        seeds: || seeds::starts(&["bci2000"], 16_000),
    },
    Target {
        name: "bids",
        run: |input| files::with(input, "_physio.tsv.gz"),
        seeds: seeds::bids,
    },
    Target {
        name: "biopac",
        run: |input| files::marked(input, &[b"\0"]),
        seeds: || seeds::starts(&["biopac-acq"], 600_000),
    },
    Target {
        name: "xdf",
        run: |input| files::marked(input, &[b"XDF:"]),
        seeds: || seeds::starts(&["xdf"], 4000),
    },
    Target {
        name: "empatica",
        run: |input| files::with(input, "EDA.csv"),
        seeds: || seeds::bundles("empatica-e4", 700),
    },
    Target {
        name: "fit",
        run: |input| files::marked(input, &[b"\x0c", b"\x0e"]),
        seeds: || seeds::starts(&["more-formats/fit"], 8000),
    },
    Target {
        name: "mat",
        run: |input| files::marked(input, &[b"MATLAB"]),
        seeds: seeds::mat,
    },
    Target {
        name: "embrace",
        run: |input| files::marked(input, &[b"Obj\x01"]),
        seeds: seeds::embrace,
    },
    Target {
        name: "emotibit",
        run: |input| files::with(input, ".csv"),
        seeds: || seeds::bundles("more-formats/emotibit", 1500),
    },
    Target {
        name: "brainvision",
        run: |input| files::with(input, ".vhdr"),
        seeds: || seeds::bundles("more-formats/brainvision", 1500),
    },
    Target {
        name: "wav",
        run: |input| files::marked(input, &[b"RIFF"]),
        seeds: || seeds::starts(&["more-formats/wav"], 300),
    },
    Target {
        name: "unisens",
        run: |input| files::with(input, "unisens.xml"),
        seeds: seeds::unisens,
    },
    Target {
        name: "ishne",
        run: |input| files::marked(input, &[b"ISHNE"]),
        seeds: || seeds::starts(&["more-formats/ishne"], 900),
    },
    Target {
        name: "table",
        run: files::table,
        seeds: seeds::tables,
    },
    Target {
        name: "xlsx",
        run: |input| files::zipped(input, "workbook.xml"),
        seeds: seeds::xlsx,
    },
    Target {
        name: "packed",
        run: |input| files::marked(input, &[b"PK", b"\x1f\x8b"]),
        seeds: seeds::packed,
    },
    Target {
        name: "archive",
        run: |input| files::zipped(input, "recording.json"),
        seeds: seeds::archive,
    },
    Target {
        name: "board",
        run: line::board,
        seeds: line::seeds,
    },
    Target {
        name: "serial",
        run: line::others,
        seeds: line::seeds,
    },
    Target {
        name: "stored",
        run: stored::run,
        seeds: stored::seeds,
    },
];
