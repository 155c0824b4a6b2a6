//! Gives libFuzzer's inputs to the target that `scripts/fuzz` names.
#![no_main]

mod targets;

static TARGET: std::sync::LazyLock<String> =
    std::sync::LazyLock::new(|| std::env::var("OBDA_FUZZ").expect("scripts/fuzz sets the target"));

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| targets::run(&TARGET, bytes));
