//! The command line.
#![cfg_attr(target_arch = "wasm32", no_main)]
#![cfg(not(target_arch = "wasm32"))]

mod arguments;
mod database;
mod files;
mod inputs;
mod ontop;
mod outcome;
mod output;
mod properties;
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
    let thread = std::thread::Builder::new().name("main".into()).stack_size(obda_playground::STACK_BYTES);
    match thread.spawn(run::main) {
        Ok(running) => running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        // If no thread can be started, the main thread's own stack is enough for all but the deepest input.
        Err(_) => run::main(),
    }
}
