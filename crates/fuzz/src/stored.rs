//! What Sosiego itself stores: a recording's journal and samples, and its small documents.

use std::rc::Rc;

use engine::{
    core::Edits,
    methods::study::Labels,
    models::Model,
    session::protocol::{Protocol, Questionnaire, TrialRow},
    session::store::{self, Journal},
};
use formats::Block;

use crate::{bundle, files};

pub(crate) fn seeds() -> Vec<Vec<u8>> {
    let mut samples = Vec::new();
    store::encode_block(
        &Block {
            samples: vec![vec![0.5, f64::NAN]],
            beats_s: vec![0.25],
        },
        &mut samples,
    );
    let journal = include_bytes!("../../engine/tests/engine/fixtures/stored-v1.journal");
    let documents: [&[u8]; 7] = [
include_bytes!("../../engine/tests/engine/protocol/protocol-v2.json"),
b"file,condition,duration,practice,trigger,norm\na.png,negative,2.5,no,7,x\nb.wav,neutral,,1,,\n",
b"id,text,scale,reversed,min,max,labels\na,Jumpy,unrest,,1,3,no|some|very\nb,Settled,unrest,yes,,,\n",
        include_bytes!("../../engine/tests/engine/fixtures/edits-1.json"),
        include_bytes!("../../engine/tests/engine/protocol/protocol-v1.json"),
        include_bytes!("../../engine/tests/engine/monitor/model-v1.json"),
        b"recording,subject,start_s,end_s,label\na.edf,1,0,60,baseline\na.edf,1,60,120,stress\n",
    ];
    let recording = bundle::join([
        ("journal".into(), journal.to_vec()),
        ("samples".into(), samples.repeat(2)),
    ]);
    documents
        .map(<[u8]>::to_vec)
        .into_iter()
        .chain([recording])
        .collect()
}

pub(crate) fn run(input: &[u8]) -> Option<()> {
    if let [(_, journal), (_, samples)] = &bundle::split(input)[..] {
        let samples = Rc::new(samples.clone());
        if let Ok(journal) = Journal::read(journal) {
            let _ = store::measure(&journal.opening, samples.clone());
            store::recording(&journal, samples)
                .iter()
                .for_each(files::check);
        }
        return Some(());
    }
    let _ = (
        TrialRow::from_table("list", input),
        Questionnaire::from_table("form", input),
    );
    if let Ok((protocol, _)) = Protocol::read(input) {
        let _ = (
            protocol.duration_s(),
            protocol.cycle(),
            protocol.rehearsal(),
        );
        let _ = protocol.check();
        assert_eq!(
            Protocol::from_json(protocol.to_json().as_bytes()),
            Ok(protocol)
        );
    }
    if let Ok(model) = Model::from_json(input) {
        assert_eq!(
            Model::from_json(model.to_json()).map(|again| again.to_json()),
            Ok(model.to_json())
        );
    }
    if let Ok(edits) = Edits::from_json(input) {
        assert_eq!(Edits::from_json(edits.to_json().as_bytes()), Ok(edits));
    }
    let _ = Labels::default().with_table("labels", input);
    Some(())
}
