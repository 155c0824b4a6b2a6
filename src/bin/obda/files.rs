//! Reads the user's files and folders.

use crate::run::Outcome;
use crate::terminal::report;
use obda_playground::{RecognizedFile, Role, SourceFile, recognize};
use std::io::Read;
use std::path::{Path, PathBuf};

pub fn read(path: &Path) -> Outcome<SourceFile> {
    // It may have a password in it, so it is not shown.
    if crate::database::is_url(path) {
        return Err(
            "error: a URL cannot be read as a file\n  = give a database's URL with --db, and download any other".into(),
        );
    }
    let mut content = Vec::new();
    let read = if path == Path::new("-") {
        std::io::stdin().read_to_end(&mut content)
    } else {
        std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut content))
    };
    read.map_err(|cause| format!("error: cannot read {}: {cause}", path.display()))?;
    Ok(SourceFile::new(path.display().to_string(), content))
}

/// The files in a folder and in those below it, in the order of their names. Hidden ones are left out.
fn read_folder(path: &Path) -> Outcome<Vec<SourceFile>> {
    let entries = std::fs::read_dir(path).map_err(|cause| format!("error: cannot read {}: {cause}", path.display()))?;
    let mut entries =
        Vec::from_iter(entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.')));
    entries.sort_by_key(std::fs::DirEntry::path);
    let mut files = Vec::new();
    for entry in entries {
        // A link to a folder could lead in a circle.
        if entry.file_type()?.is_dir() {
            files.extend(read_folder(&entry.path())?);
        } else if entry.path().is_file() {
            files.push(read(&entry.path())?);
        }
    }
    Ok(files)
}

/// With a role, a folder stands for its files of that role.
pub fn read_all(paths: &[PathBuf], role: Option<Role>) -> Outcome<Vec<SourceFile>> {
    let mut files = Vec::new();
    for path in paths {
        match (path.is_dir(), role) {
            (true, None) => files.extend(read_folder(path)?),
            (true, Some(role)) => {
                files.extend(sorted(read_folder(path)?)?.into_iter().filter(|file| file.role == role).map(Into::into))
            }
            (false, _) => {
                // SQLite keeps its newest rows in a second file while a database is open. That one is refused by name.
                let log = PathBuf::from(format!("{}-wal", path.display()));
                let has_log = log.metadata().is_ok_and(|log| log.len() > 0);
                files.extend(
                    [path]
                        .into_iter()
                        .chain(has_log.then_some(&log))
                        .map(|path| read(path))
                        .collect::<Outcome<Vec<_>>>()?,
                );
            }
        }
    }
    Ok(files)
}

pub fn sorted(files: Vec<SourceFile>) -> Outcome<Vec<RecognizedFile>> {
    let recognition = recognize(files)?;
    report(&recognition.diagnostics);
    Ok(recognition.files)
}
