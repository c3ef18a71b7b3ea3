//! A protocol as a JSON file, and what makes one fit to run.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{MediaKind, Phase, Protocol, Stimulus};

const FORMAT: &str = "sosiego-protocol";
const VERSION: u32 = 1;

/// Why a protocol cannot be opened or run. Phases are numbered from 1.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[cfg_attr(not(sosiego_app), non_exhaustive)]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum ProtocolError {
    #[error("this is not a Sosiego protocol; choose a file saved from the protocol editor")]
    NotAProtocol,
    #[error("the protocol has format version {version}; open it with a newer Sosiego")]
    Newer { version: u32 },
    #[error("the protocol is damaged ({detail}); correct that place or save it again")]
    Damaged { detail: String },
    #[error("no phase is switched on; add one or switch one on")]
    Empty,
    #[error("phase {phase} must last from 1 second to 4 hours; change its length")]
    Length { phase: usize },
    #[error("phase {phase} needs a pace of 3 to 20 breaths a minute; change it")]
    Pace { phase: usize },
    #[error("phase {phase} has no file; add a video, a sound or pictures")]
    NoMedia { phase: usize },
    #[error("phase {phase} takes one video or some pictures, and one sound; remove the rest")]
    MixedMedia { phase: usize },
    #[error("phase {phase} shows each picture for under a second; lengthen it or remove some")]
    FastPictures { phase: usize },
}

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize)]
struct File<'a> {
    #[serde(flatten)]
    header: Header,
    #[serde(flatten)]
    protocol: &'a Protocol,
}

impl Protocol {
    /// The lengths that a phase may have, in seconds.
    pub const DURATIONS_S: RangeInclusive<f64> = 1.0..=14_400.0;
    /// The paces that can be asked of a person, in breaths a minute.
    pub const PACES_BPM: RangeInclusive<f64> = 3.0..=20.0;

    /// The text of its file.
    pub fn to_json(&self) -> String {
        let header = Header {
            format: FORMAT.to_owned(),
            version: VERSION,
        };
        serde_json::to_string_pretty(&File {
            header,
            protocol: self,
        })
        .expect("a protocol has only text keys")
    }

    /// Reads a protocol file. One that opens may still fail [`Protocol::check`].
    pub fn from_json(bytes: &[u8]) -> Result<Self, ProtocolError> {
        let text = formats::read_text(bytes);
        let damaged = |error: serde_json::Error| ProtocolError::Damaged {
            detail: error.to_string(),
        };
        match serde_json::from_str::<Header>(&text) {
            Ok(header) if header.format != FORMAT => Err(ProtocolError::NotAProtocol),
            Ok(Header { version, .. }) if version > VERSION => {
                Err(ProtocolError::Newer { version })
            }
            Ok(_) => serde_json::from_str(&text).map_err(damaged),
            Err(error) if text.contains(FORMAT) => Err(damaged(error)),
            Err(_) => Err(ProtocolError::NotAProtocol),
        }
    }

    /// The first thing that keeps it from being run.
    pub fn check(&self) -> Result<(), ProtocolError> {
        if self.active().next().is_none() {
            return Err(ProtocolError::Empty);
        }
        (1..)
            .zip(&self.phases)
            .filter(|(_, phase)| !phase.off)
            .try_for_each(|(number, phase)| check_phase(number, phase))
    }
}

fn check_phase(phase: usize, settings: &Phase) -> Result<(), ProtocolError> {
    if !Protocol::DURATIONS_S.contains(&settings.duration_s) {
        return Err(ProtocolError::Length { phase });
    }
    match &settings.stimulus {
        Stimulus::Breathing { pace_bpm } if !Protocol::PACES_BPM.contains(pace_bpm) => {
            Err(ProtocolError::Pace { phase })
        }
        Stimulus::Media { files } => {
            let count = |kind| files.iter().filter(|file| file.kind == kind).count();
            let pictures = count(MediaKind::Picture);
            if files.is_empty() {
                Err(ProtocolError::NoMedia { phase })
            } else if count(MediaKind::Video) + pictures.min(1) > 1 || count(MediaKind::Audio) > 1 {
                Err(ProtocolError::MixedMedia { phase })
            } else if pictures as f64 > settings.duration_s {
                // Faster changes of picture would come near to flashing.
                Err(ProtocolError::FastPictures { phase })
            } else {
                Ok(())
            }
        }
        _ => Ok(()),
    }
}
