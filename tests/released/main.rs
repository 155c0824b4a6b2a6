//! What was written against the first release. wasm-pack builds every test target, and this one is native only.

#[cfg(not(target_arch = "wasm32"))]
mod auto_traits;
#[cfg(not(target_arch = "wasm32"))]
mod program;

fn main() {
    #[cfg(not(target_arch = "wasm32"))]
    program::main().unwrap();
}
