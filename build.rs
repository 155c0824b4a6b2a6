//! Sets the size of the stack in wasm's linear memory, for the package and for the tests alike.

/// The linker's default of 1 MiB does not hold the deepest input within the limits.
const STACK_BYTES: usize = 8 << 20;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        println!("cargo::rustc-link-arg=-zstack-size={STACK_BYTES}");
    }
}
