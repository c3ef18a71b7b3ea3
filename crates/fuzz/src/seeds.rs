//! Sound files for the readers' targets to start from.

use std::{
    fs,
    path::{Path, PathBuf},
};

use formats::{Channel, Event, Output, Recording, archive};
use zip::CompressionMethod;

use crate::bundle::{self, Named};

/// A few seconds at two rates, with a gap and an event.
fn recording() -> Recording {
    let ramp = |count: u32| {
        (0..count)
            .map(|n| if n == 9 { f64::NAN } else { f64::from(n % 7) })
            .collect()
    };
    let channels = vec![
        Channel::new("ECG", "mV", 10.0),
        Channel::new("Resp", "V", 4.0),
    ];
    let mut recording = Recording::from_samples(channels, vec![ramp(30), ramp(12)]);
    recording.header.events.push(Event {
        onset_s: 1.0,
        duration_s: 0.5,
        label: "Señal".into(),
    });
    recording
}

fn written(output: Output) -> Vec<u8> {
    let mut bytes = Vec::new();
    formats::write(&recording(), output, &mut bytes).expect("the recording is sound");
    bytes
}

fn archived() -> Vec<Named> {
    let mut bytes = Vec::new();
    let writer = archive::Writer::new(
        &mut bytes,
        &recording(),
        "sub-1/beh/sub-1_task-a",
        &Default::default(),
    );
    writer
        .and_then(archive::Writer::finish)
        .expect("the recording is sound");
    bundle::unzip(&bytes)
}

/// The recordings in a folder of the sample files.
fn samples(folder: &str) -> Vec<PathBuf> {
    let parent = if folder.contains('/') { "" } else { "formats/" };
    let found =
        testdata::shared(&format!("{parent}{folder}")).map(|folder| formats::find_paths(&folder));
    found.into_iter().flatten().flatten().collect()
}

fn start(path: &Path, most: usize) -> Option<Named> {
    let mut bytes = fs::read(path).ok()?;
    bytes.truncate(most);
    Some((path.file_name()?.to_str()?.to_owned(), bytes))
}

pub(crate) fn starts(folders: &[&str], most: usize) -> Vec<Vec<u8>> {
    let paths = folders.iter().flat_map(|folder| samples(folder));
    paths
        .filter_map(|path| Some(start(&path, most)?.1))
        .collect()
}

/// Each recording with the rest of its folder, or with the files that are named like it.
pub(crate) fn bundles(folder: &str, most: usize) -> Vec<Vec<u8>> {
    let bundle = |path: PathBuf| {
        let (folder, prefix) = match path.is_dir() {
            true => (path.as_path(), ""),
            false => (path.parent()?, path.file_name()?.to_str()?.get(..4)?),
        };
        let mut files: Vec<Named> = fs::read_dir(folder)
            .ok()?
            .filter_map(|entry| start(&entry.ok()?.path(), most))
            .collect();
        files.retain(|(name, _)| name.starts_with(prefix));
        files.sort();
        // Any bytes are annotations of some kind.
        let header = files.iter().find_map(|(name, _)| name.strip_suffix(".hea"));
        files.extend(header.map(|stem| {
            (
                format!("{stem}.atr"),
                b"\x05\x04\x03\xfc(AF\0\x09\x14\0\0".to_vec(),
            )
        }));
        Some(bundle::join(files))
    };
    samples(folder).into_iter().filter_map(bundle).collect()
}

pub(crate) fn edf() -> Vec<Vec<u8>> {
    [
        starts(&["edf", "edf-plus-c", "edf-plus-d", "bdf"], 20_000),
        vec![written(Output::Edf)],
    ]
    .concat()
}

pub(crate) fn tables() -> Vec<Vec<u8>> {
    let makers = [
        "chords",
        "labchart",
        "openbci",
        "opensignals",
        "polar-h10",
        "rr",
        "shimmer",
    ];
    let spanish = b"T\xedtulo\r\nHora;Se\xf1al ECG\r\n;mV\r\n10:00:00,0;1,5\r\n10:00:00,1;\"2,5\"\r\n10:00:00,2;\r\n";
    [
        starts(&makers, 2500),
        vec![written(Output::Csv), spanish.to_vec()],
        [
            "ECG:512,Resp:3\n".repeat(12) + "!\nBPM: 70\nECG:1,Resp:2\n",
            "800,838,824,776,762,800".to_owned(),
            "time,bpm,rr\n10:15:00,75,\"800\"\n10:15:01,75,\"762,800\"\n10:15:02,75,\n10:15:03,75,810\n".to_owned(),
            "R peaks\n200\n410\n616\n810\n".to_owned(),
            "Sample Rate,512 hertz\n\nLead,Lead I\nUnit,µV\n\n0,012\n-1,5\n2,25\n".to_owned(),
            "a.acq\n4 msec/sample\n1 channels\nECG\nmV\nmin\tCH1\n\t3\n0\t0.1\n0.1\t0.2\n0.2\t0.3\n".to_owned(),
        ]
        .map(String::into_bytes)
        .into(),
    ]
    .concat()
}

pub(crate) fn xlsx() -> Vec<Vec<u8>> {
    let mut parts = bundle::unzip(&written(Output::Xlsx));
    let own = bundle::join(parts.clone());
    // Excel keeps its text apart, which we do not.
    parts.retain(|(name, _)| !name.ends_with("sheet1.xml"));
    let row = |n: u32| {
        format!(
            "<row r=\"{n}\"><c r=\"A{n}\" s=\"1\"><v>0.{n}</v></c><c r=\"B{n}\"><v>{n}</v></c></row>"
        )
    };
    let names =
        "<row r=\"1\"><c r=\"A1\" t=\"s\"><v>0</v></c><c r=\"B1\" t=\"s\"><v>1</v></c></row>";
    let sheet = format!(
        "<worksheet><sheetData>{names}{}</sheetData></worksheet>",
        (2..9).map(row).collect::<String>()
    );
    let texts = "<sst><si><t>time (s)</t></si><si><r><t>E</t></r><r><t>CG &amp;</t></r></si></sst>";
    parts.extend([
        ("xl/worksheets/sheet1.xml".into(), sheet.into()),
        ("xl/sharedStrings.xml".into(), texts.into()),
    ]);
    vec![own, bundle::join(parts)]
}

pub(crate) fn bids() -> Vec<Vec<u8>> {
    let mut files = archived();
    files.retain(|(name, _)| name.starts_with("sub-"));
    let events = b"onset\tduration\ttrial_type\n1\tn/a\tgo\n".to_vec();
    files.push(("sub-1/beh/sub-1_task-a_events.tsv".into(), events));
    vec![bundle::join(files)]
}

/// With its checksums, and without: then a changed part is read rather than set aside.
pub(crate) fn archive() -> Vec<Vec<u8>> {
    let unchecked = archived()
        .into_iter()
        .filter(|(name, _)| !name.ends_with("SHA256SUMS"));
    vec![bundle::join(archived()), bundle::join(unchecked)]
}

pub(crate) fn packed() -> Vec<Vec<u8>> {
    let zip =
        |name: &str, bytes, method| bundle::zip(&[(name.into(), bytes)], method).expect("one name");
    let table = b"time_s,ECG\n0,1\n0.1,2\n0.2,3\n".to_vec();
    let deflated = zip("a/b.csv", table.clone(), CompressionMethod::Deflated);
    vec![
        bundle::gzip(&table),
        zip("c.zip", deflated.clone(), CompressionMethod::Stored),
        deflated,
    ]
}

/// Version 5 without compression, so that a change of a byte reaches the parser, and the samples.
pub(crate) fn mat() -> Vec<Vec<u8>> {
    let words = |words: &[u32]| Vec::from_iter(words.iter().flat_map(|it| it.to_le_bytes()));
    let element = |kind: u32, body: &[u8]| {
        let padding = vec![0; body.len().next_multiple_of(8) - body.len()];
        [&words(&[kind, body.len() as u32])[..], body, &padding].concat()
    };
    let matrix = |class: u32, rows: u32, name: &[u8], content: &[u8]| {
        let top = [
            element(6, &words(&[class, 0])),
            element(5, &words(&[rows, 1])),
            element(1, name),
        ];
        element(14, &[&top.concat(), content].concat())
    };
    let fields = [
        element(5, &words(&[4])),
        element(1, b"ecg\0fs\0\0"),
        matrix(6, 6, b"", &element(2, &[1, 9, 2, 7, 3, 0])),
        matrix(6, 1, b"", &element(2, &[50])),
    ];
    let header = format!("{:124}\0\x01IM", "MATLAB 5.0 MAT-file");
    let own = [header.into_bytes(), matrix(2, 1, b"rec", &fields.concat())].concat();
    [vec![own], starts(&["more-formats/mat"], 1 << 20)].concat()
}

/// Without compression, for the same reason.
pub(crate) fn embrace() -> Vec<Vec<u8>> {
    let record = |name: &str, fields: &[(&str, &str)]| {
        let fields = fields
            .iter()
            .map(|(name, kind)| format!(r#"{{"name":"{name}","type":{kind}}}"#));
        format!(
            r#"{{"type":"record","name":"{name}","fields":[{}]}}"#,
            Vec::from_iter(fields).join(",")
        )
    };
    let list = r#"{"type":"array","items":"long"}"#;
    let sensor = record(
        "S",
        &[
            ("timestampStart", "\"long\""),
            ("samplingFrequency", r#"["null","int"]"#),
            ("values", list),
        ],
    );
    let peaks = record("P", &[("peaksTimeNanos", list)]);
    let raw = record(
        "R",
        &[
            ("eda", &sensor),
            ("bvp", "\"a.S\""),
            ("systolicPeaks", &peaks),
        ],
    );
    let schema = record("Session", &[("rawData", &raw)]);
    let length = [(2 * schema.len()) as u8 | 0x80, (schema.len() >> 6) as u8];
    let data = b"\x02\x02\x08\x06\x02\x04\x06\0\x04\x02\x40\x04\x01\x03\0\x06\x02\x20\x40\0";
    let top = [
        &b"Obj\x01\x02\x16avro.schema"[..],
        &length,
        schema.as_bytes(),
        &[0; 17],
    ]
    .concat();
    vec![[&top[..], &[2, 2 * data.len() as u8], data, &[0; 16]].concat()]
}

pub(crate) fn unisens() -> Vec<Vec<u8>> {
    let description = r#"<unisens timestampStart="2026-03-04T10:15:00.000">
<signalEntry id="ecg.bin" dataType="int16" sampleRate="4" lsbValue="0.5" baseline="2"><binFileFormat endianess="BIG"/><channel name="ecg"/></signalEntry>
<signalEntry id="eda.csv" sampleRate="1"><csvFileFormat separator=";"/><channel name="eda"/></signalEntry>
<valuesEntry id="nn.csv" sampleRate="1000" unit="ms"><csvFileFormat separator=";"/></valuesEntry>
<eventEntry id="marks.csv" sampleRate="4"><csvFileFormat separator=";"/></eventEntry></unisens>"#;
    let files = [
        ("unisens.xml", description),
        ("ecg.bin", "01234567"),
        ("eda.csv", "1\n2\n"),
        ("nn.csv", "900;800\n1710;810\n"),
        ("marks.csv", "2;M;go\n"),
    ];
    vec![bundle::join(
        files.map(|(name, text)| (name.to_owned(), text.into())),
    )]
}
