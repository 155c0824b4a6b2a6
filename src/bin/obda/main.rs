//! The command line.

#[cfg(not(target_arch = "wasm32"))]
mod arguments;
#[cfg(not(target_arch = "wasm32"))]
mod files;
#[cfg(not(target_arch = "wasm32"))]
mod run;

fn main() -> std::process::ExitCode {
    #[cfg(not(target_arch = "wasm32"))]
    return run::main();
    #[cfg(target_arch = "wasm32")]
    std::process::ExitCode::FAILURE
}
