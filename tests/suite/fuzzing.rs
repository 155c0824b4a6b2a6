//! The inputs with which `scripts/fuzz` has found a panic or a hang. Each is named after its fault.

#[path = "../../fuzz/targets.rs"]
mod targets;

use crate::support::files_in;

#[test]
fn no_finding_panics() {
    for folder in files_in("fuzz/findings") {
        for finding in files_in(&folder) {
            let run = || targets::run(folder.file_name().unwrap().to_str().unwrap(), &std::fs::read(&finding).unwrap());
            assert!(std::panic::catch_unwind(run).is_ok(), "{}", finding.display());
        }
    }
}
