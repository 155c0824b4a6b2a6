//! The command line.
#![cfg_attr(target_arch = "wasm32", no_main)]
#![cfg(not(target_arch = "wasm32"))]

mod arguments;
mod database;
mod files;
mod inputs;
mod ontop;
mod output;
mod reports;
mod run;
mod samples;
#[cfg(feature = "endpoint")]
mod serve;
mod terminal;

/// Most of the engine's time goes to small allocations.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    run::main()
}
