//! Gives libFuzzer's inputs to the target that `SOSIEGO_FUZZ` names. `scripts/fuzz` runs it.

#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::{Corpus, fuzz_target};
use sosiego_fuzz::{TARGETS, Target};

static CHOSEN: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("SOSIEGO_FUZZ").unwrap_or_default();
    let target = TARGETS.iter().find(|target| target.name == name);
    target.expect("SOSIEGO_FUZZ must name a target")
});

fuzz_target!(|input: &[u8]| -> Corpus {
    match (CHOSEN.run)(input) {
        Some(()) => Corpus::Keep,
        None => Corpus::Reject,
    }
});
