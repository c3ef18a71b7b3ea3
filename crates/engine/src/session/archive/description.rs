//! The files that say what the data set is.

use std::io::Write;

use formats::{Header, Recording, archive::Writer};
use serde_json::{Value, json};
use unicode_normalization::UnicodeNormalization;

use super::DERIVED;
use crate::session::store::{Fingerprint, Journal};

const README: &str = "\
A recording made or converted with Sosiego, a research tool and not a medical device.

Open derivatives/sosiego/report.html in a browser to see it at a glance.

sub-*/beh/             raw signals, events, the survey and the answers to tasks
derivatives/sosiego/   filtered signals, beats, breaths, windows, results by phase, and the
                       settings and models that gave them
sourcedata/            the raw signals again as EDF+, the protocol, and Sosiego's own records

Times are seconds from the first sample. A lost sample is n/a.
To check the files: sha256sum -c sourcedata/sosiego/SHA256SUMS
";
const SIMULATED: &str = "SIMULATED: no person is behind these signals.\n\n";
const LONGEST_LABEL: usize = 32;
/// A recording without a code is named after this many of its first values.
const NAMING_VALUES: usize = 1 << 16;

/// The participant's code as BIDS allows it. One that must lose something gains a mark of its whole
/// self, and a recording without a code is named after its start, so that no two pass for one person.
pub(super) fn subject(recording: &Recording, code: Option<&str>) -> Result<String, formats::Error> {
    let Some(code) = code else {
        let mut fingerprint = Fingerprint::new(&recording.header);
        let mut wanted = NAMING_VALUES;
        for block in recording.blocks() {
            let mut block = block?;
            (block.samples.iter_mut().skip(1)).for_each(Vec::clear);
            let values = block.samples.first_mut().unwrap_or(&mut block.beats_s);
            values.truncate(wanted);
            wanted -= values.len();
            fingerprint.push(&block);
            if wanted == 0 {
                break;
            }
        }
        return Ok(format!("sub-anon{}", &fingerprint.finish()[..8]));
    };
    let letters = code.nfd().filter(char::is_ascii_alphanumeric);
    let mut label: String = letters.take(LONGEST_LABEL).collect();
    if label != code {
        let whole = code.to_lowercase().nfc().fold(0_u32, |hash, it| {
            (hash ^ u32::from(it)).wrapping_mul(0x0100_0193)
        });
        label.truncate(LONGEST_LABEL - 7);
        label += &format!("x{:06x}", (whole >> 24) ^ (whole & 0xff_ffff));
    }
    Ok(format!("sub-{label}"))
}

/// What the description of each table of raw samples says beyond its columns.
pub(super) fn calibration(recording: &Recording, journal: Option<&Journal>, task: &str) -> Value {
    let mut about = json!({ "TaskName": task, "Simulated": recording.header.simulated });
    let Some(journal) = journal else { return about };
    if let Some((bits, vref_v)) = journal.converter {
        let gains: Vec<Value> = journal
            .gains
            .iter()
            .map(|(time_s, gain)| json!({ "Onset": time_s, "Gain": gain }))
            .collect();
        about["Calibration"] = json!({
            "Description": "A code is ReferenceVolts / (2^Bits - 1) volts. The ECG at the body is (volts - 1.1) / Gain, in volts. The tables hold the converted values.",
            "Bits": bits,
            "ReferenceVolts": vref_v,
            "EcgGain": gains,
        });
    }
    if let Some(drift_ppm) = journal.clock.as_ref().and_then(|clock| clock.drift_ppm) {
        about["ClockDriftPpm"] = json!(drift_ppm);
    }
    about
}

pub(super) fn write(
    archive: &mut Writer<impl Write>,
    header: &Header,
    subject: &str,
    code: Option<&str>,
    title: &str,
) -> Result<(), formats::Error> {
    let name = if title.is_empty() {
        "Sosiego recording"
    } else {
        title
    };
    let name = if header.simulated {
        format!("{name} (simulated)")
    } else {
        name.to_owned()
    };
    for (folder, kind) in [
        (String::new(), "raw"),
        (format!("{DERIVED}/"), "derivative"),
    ] {
        let description = json!({
            "Name": name,
            "BIDSVersion": "1.11.0",
            "DatasetType": kind,
            "GeneratedBy": [{ "Name": "Sosiego", "Version": env!("CARGO_PKG_VERSION") }],
        });
        archive.json(&format!("{folder}dataset_description.json"), &description)?;
    }
    archive.file(
        "README",
        [if header.simulated { SIMULATED } else { "" }, README]
            .concat()
            .as_bytes(),
    )?;
    let about = json!({ "code": { "Description": "The participant's code as it was typed" } });
    archive.json("participants.json", &about)?;
    let names = vec!["participant_id".into(), "code".into()];
    archive.table(
        "participants.tsv",
        [names, vec![subject.into(), code.into()]],
    )
}
