//! The native tests, as one program so that they are linked once.
#![cfg(not(target_arch = "wasm32"))]

mod benchmarks;
mod by_value;
mod cases;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod connecting;
mod dialects;
mod differential;
mod dumps;
mod edge_values;
mod endpoint;
mod explaining;
mod formats;
mod fuzzing;
mod grammar;
mod imports;
mod interfaces;
mod limits;
mod linting;
mod live;
mod live_types;
mod manual;
mod mapping_alone;
mod optimizing;
mod owl_profile;
mod owl_syntaxes;
mod owl_values;
mod plain_code;
mod pooler;
mod reading;
mod reasoning;
mod reasoning_in_context;
mod references;
mod regexes;
mod scripts;
mod server_settings;
mod sources;
mod spreadsheets;
mod sql_shapes;
mod support;
mod w3c_rdb2rdf;
mod w3c_sparql;
mod writing;
