//! The built-in examples.

use include_dir::{Dir, include_dir};
use obda_playground::SourceFile;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/www/samples");

pub fn names() -> Vec<&'static str> {
    SAMPLES.dirs().filter_map(|sample| sample.path().to_str()).collect()
}

/// The files in a folder of the samples whose names have this start, in the order of their names.
pub fn files(folder: &str, start: &str) -> Vec<SourceFile> {
    let Some(folder) = SAMPLES.get_dir(folder) else { return Vec::new() };
    let mut files: Vec<_> = folder.files().collect();
    files.retain(|file| file.path().file_name().is_some_and(|name| name.to_string_lossy().starts_with(start)));
    files.sort_by_key(|file| file.path());
    files.into_iter().map(|file| SourceFile::new(file.path().display().to_string(), file.contents())).collect()
}
