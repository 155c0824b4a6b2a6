//! The built-in examples.

use include_dir::{Dir, include_dir};
use obda_playground::SourceFile;

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/www/samples");

pub fn names() -> Vec<&'static str> {
    SAMPLES.dirs().filter_map(|sample| sample.path().to_str()).collect()
}

/// The files in a folder of the samples whose names start so, in the order of those.
pub fn files(folder: &str, start: &str) -> Vec<SourceFile> {
    let mut files = Vec::from_iter(SAMPLES.get_dir(folder).into_iter().flat_map(Dir::files));
    files.retain(|file| file.path().file_name().is_some_and(|name| name.to_string_lossy().starts_with(start)));
    files.sort_by_key(|file| file.path());
    files.into_iter().map(|file| SourceFile::new(file.path().display().to_string(), file.contents())).collect()
}
