# Where the build tools live. Sourced by the other scripts.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cache=${OBDA_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/obda-playground}
# Holds cargo, rustc and rustdoc where the wasm target had to be built from Debian's Rust sources.
debian_rust=$cache/debian-rust
export PATH=$cache/tools/bin:$PATH
