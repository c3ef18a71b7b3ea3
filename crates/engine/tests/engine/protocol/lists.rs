//! Trials and questionnaires from a lab's spreadsheets and folders.

use sosiego_engine::session::protocol::{
    MediaFile, MediaKind, ProtocolError, Questionnaire, TrialRow,
};

const TRIALS: &str = "Image,Condition,corrAns,duration,practice,norm\nsnake.jpg,negative,j,2.5,no,high\nsets\\cup.PNG,neutral,f,,1,\n";
const FORM: &str = "id,text,scale,reversed,min,max,source\na,\"Jumpy, on edge\",unrest|all,,1,4,x\nb,Settled,unrest|all,yes,,,\nc,Hungry,all,0,0,10,\n";

fn trials(text: &str) -> Result<Vec<TrialRow>, ProtocolError> {
    TrialRow::from_table("list.csv", text.as_bytes())
}

fn file(name: &str, bytes: u64) -> MediaFile {
    MediaFile {
        name: name.into(),
        kind: MediaKind::Picture,
        bytes,
    }
}

#[test]
fn a_list_of_trials_is_the_same_however_it_was_saved() {
    let rows = trials(TRIALS).unwrap();
    let facts = |row: &TrialRow| {
        format!(
            "{} {} {} {:?} {} {:?}",
            row.label(),
            row.condition,
            row.answer,
            row.duration_s,
            row.practice,
            row.columns
        )
    };
    assert_eq!(
        facts(&rows[0]),
        r#"snake.jpg negative j Some(2.5) false {"norm": "high"}"#
    );
    assert_eq!(facts(&rows[1]), "sets/cup.PNG neutral f None true {}");
    let spanish = TRIALS
        .replace(',', ";")
        .replace("2.5", "2,5")
        .replace("Image;Condition", "IMAGEN;Condición")
        .replace('\n', "\r\n");
    let wide: Vec<u8> = format!("\u{feff}{}", TRIALS.replace(',', "\t"))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    for bytes in [
        spanish.chars().map(|it| it as u8).collect(),
        spanish.into_bytes(),
        wide,
    ] {
        assert_eq!(TrialRow::from_table("list.csv", &bytes).as_ref(), Ok(&rows));
    }
    assert_eq!(trials("word\nsnake\ncup\n").unwrap()[1].word, "cup");
}

#[test]
fn a_bad_list_says_where() {
    let cell = |column: &str, value: &str| ProtocolError::Cell {
        line: 2,
        column: column.into(),
        value: value.into(),
    };
    assert_eq!(
        trials(&TRIALS.replace("2.5", "6000")),
        Err(cell("duration", "6000"))
    );
    assert_eq!(
        trials(&TRIALS.replace(",no,", ",maybe,")),
        Err(cell("practice", "maybe"))
    );
    assert_eq!(
        trials(&TRIALS.replace("high", "high,low")),
        Err(ProtocolError::ExtraCell { line: 2 })
    );
    assert!(matches!(
        trials(&TRIALS.replace("norm", "sound")),
        Err(ProtocolError::SecondColumn { line: 2, .. })
    ));
    assert!(matches!(
        trials("a,b\n1,2\n"),
        Err(ProtocolError::NoColumn { .. })
    ));
    assert_eq!(trials("file,condition\n"), Err(ProtocolError::NoRows));
}

#[test]
fn folders_name_conditions_and_tell_files_apart() {
    let facts = |name| {
        Some(TrialRow::of_file(file(name, 1)))
            .map(|it| (it.condition, it.practice))
            .unwrap()
    };
    assert_eq!(facts("set/negative/1.jpg"), ("negative".into(), false));
    assert_eq!(
        facts("set/Práctica/neutral/1.jpg"),
        ("neutral".into(), true)
    );
    let given = [
        ("set/negative/1.jpg", 5),
        ("set/neutral/1.JPG", 5),
        ("2.jpg", 7),
    ]
    .map(|(name, bytes)| (name.to_owned(), bytes));
    let found = |name, bytes| file(name, bytes).find_among(&given);
    assert_eq!(
        [found("neutral/1.jpg", 0), found("pictures/2.jpg", 7)],
        [Some(1), Some(2)]
    );
    assert_eq!(
        [
            found("1.jpg", 0),
            found("positive/1.jpg", 5),
            found("2.jpg", 8)
        ],
        [None; 3]
    );
}

#[test]
fn a_questionnaire_reverses_items_and_scores_only_whole_scales() {
    let (mut form, unused) = Questionnaire::from_table("state.csv", FORM.as_bytes()).unwrap();
    assert_eq!(
        (form.name.as_str(), unused, form.items[1].range),
        ("state", vec!["source".to_owned()], [1, 4])
    );
    // 3, then 1 + 4 − 1, then 8.
    assert_eq!(
        form.scores(&[Some(3), Some(1), Some(8)]),
        [("unrest", Some(7.0)), ("all", Some(15.0))]
    );
    form.mean = true;
    assert_eq!(
        form.scores(&[Some(3), Some(1), None]),
        [("unrest", Some(3.5)), ("all", None)]
    );

    let read = |text: &str| Questionnaire::from_table("q.csv", text.as_bytes()).map(|it| it.0);
    let labelled = read("item,labels\nTired,never|at times|often\nCold,\n").unwrap();
    assert_eq!(
        (
            labelled.items[1].range,
            labelled.items[1].label(2),
            labelled.scales()
        ),
        ([1, 3], "at times", vec!["total"])
    );
    assert_eq!(
        read(&FORM.replace("0,10", "0,100")),
        Err(ProtocolError::FormRow { line: 4 })
    );
}
