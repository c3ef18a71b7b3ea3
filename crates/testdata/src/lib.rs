//! Finds the real recordings that tests read. They are other people's, so they live outside the
//! repository. Only tests depend on this crate.

use std::{
    env,
    io::{self, Write},
    path::{Path, PathBuf},
    thread,
};

/// The file or folder `relative` under `$SOSIEGO_SHARED`, or under `../shared` beside the
/// repository. When it is missing, says that the test was skipped and gives `None`.
///
/// # Panics
///
/// When it is missing and `SOSIEGO_REQUIRE_DATA` is set, as in CI.
pub fn shared(relative: &str) -> Option<PathBuf> {
    let beside = || Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    let path = env::var_os("SOSIEGO_SHARED")
        .map_or_else(beside, PathBuf::from)
        .join(relative);
    if path.exists() {
        return Some(path);
    }
    assert!(
        env::var_os("SOSIEGO_REQUIRE_DATA").is_none(),
        "{} is required but missing",
        path.display()
    );
    // Not `eprintln!`, which the test harness hides when a test passes.
    let test = thread::current();
    let _ = writeln!(
        io::stderr(),
        "SKIPPED {}: no {relative}",
        test.name().unwrap_or("a test")
    );
    None
}
