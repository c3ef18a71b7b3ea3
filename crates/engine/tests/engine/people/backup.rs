//! Backups: the released layout, damage, and meeting what is already here.

use std::io::{Cursor, Read};

use sosiego_engine::{
    methods::people::backup::{self, Reader, Writer},
    methods::people::{Change, Dossier, Evaluation, PeopleError},
    session::store::Journal,
};

use super::{blank, changed, evaluation, person};

/// Made with Python's zipfile.
const VERSION_1: &[u8] = include_bytes!("backup-v1.zip");

fn dossier() -> Dossier {
    Dossier {
        person: person(),
        evaluations: vec![evaluation()],
    }
}

/// Its people, and the journal and samples of its first recording.
type Contents = (Vec<Dossier>, Vec<u8>, Vec<u8>);

fn read(file: &[u8]) -> Result<Contents, PeopleError> {
    let (mut reader, mut samples) = (Reader::open(Cursor::new(file))?, Vec::new());
    let id = reader
        .recordings()
        .pop()
        .ok_or(PeopleError::BackupDamaged)?;
    reader
        .samples(&id)?
        .0
        .read_to_end(&mut samples)
        .or(Err(PeopleError::BackupDamaged))?;
    Ok((reader.dossiers()?, reader.journal(&id)?, samples))
}

#[test]
fn version_1_opens_and_what_is_written_reads_back() {
    let (dossiers, journal, samples) = read(VERSION_1).unwrap();
    assert_eq!((&dossiers[..], samples.len()), (&[dossier()][..], 44));
    assert_eq!(Journal::read(&journal).unwrap().participant(), Some("P01"));

    let mut writer = Writer::new(Vec::new(), "2026-03-10", &dossiers).unwrap();
    writer.recording("r1", &journal, &samples[..]).unwrap();
    let file = writer.finish().unwrap();
    assert_eq!(
        Reader::open(Cursor::new(&file)).unwrap().date(),
        "2026-03-10"
    );
    assert_eq!(read(&file), Ok((dossiers, journal, samples)));
}

#[test]
fn damage_anywhere_is_refused_or_harmless() {
    let whole = read(VERSION_1).unwrap();
    for place in 0..VERSION_1.len() {
        let mut file = VERSION_1.to_vec();
        file[place] ^= 0x10;
        assert!(
            read(&file).ok().is_none_or(|contents| contents == whole),
            "byte {place}"
        );
        assert!(read(&VERSION_1[..place]).is_err(), "cut at {place}");
    }
    assert_eq!(read(b"name,surname"), Err(PeopleError::NotABackup));
}

#[test]
fn merging_adds_and_replaces_only_when_told() {
    let mut here = dossier();
    (here.person.age, here.person.code) = (35, "P01x2".into());
    here.evaluations = vec![
        changed(evaluation(), [Change::Skin(None)]),
        blank(2, "2026-04-01"),
    ];
    let (mut theirs, mut second) = (dossier(), blank(2, "2026-05-01"));
    second.id = "elsewhere".into();
    theirs.evaluations.push(second);

    let merged = backup::merge(&mut here, theirs.clone(), false);
    assert_eq!(
        (merged.added, merged.differing, merged.record_differs),
        (1, 1, true)
    );
    assert_eq!(
        (here.person.age, here.evaluations[0].typed_skin_us),
        (35, None)
    );
    assert_eq!(
        (here.evaluations[2].id.as_str(), here.evaluations[2].number),
        ("elsewhere", 3)
    );

    assert_eq!(backup::merge(&mut here, theirs.clone(), true).added, 0);
    assert_eq!((here.person.age, here.person.code.as_str()), (34, "P01x2"));
    assert_eq!(
        (here.evaluations.len(), &here.evaluations[0]),
        (3, &evaluation())
    );
    assert_eq!(
        backup::merge(&mut here, theirs, false),
        backup::Merged::default()
    );
}

#[test]
fn a_newcomer_whose_code_is_taken_gets_a_free_one() {
    assert_eq!(
        backup::free_code("P01", &["P01".into(), "p01X2".into()]),
        "P01x3"
    );
}

#[test]
fn a_deleted_evaluations_number_is_not_given_again_here_or_after_a_restore() {
    let (mut here, before) = (dossier(), dossier());
    let Evaluation { id, number, .. } = before.evaluations[0].clone();
    here.discard(&id);
    assert_eq!(
        (here.evaluations.len(), here.next_number()),
        (0, number + 1)
    );

    let mut elsewhere = Dossier {
        person: person(),
        evaluations: Vec::new(),
    };
    let merged = backup::merge(&mut elsewhere, here, false);
    assert_eq!(
        (merged.record_differs, elsewhere.next_number()),
        (false, number + 1)
    );
}
