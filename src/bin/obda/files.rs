//! Reads the user's files and folders.

use crate::outcome::Outcome;
use crate::terminal::report;
use obda_playground::{RecognizedFile, Role, SourceFile, recognize};
use std::fs::DirEntry;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Whether an argument is a URL, such as that of a database, and not the path of a file.
pub fn is_url(path: &Path) -> bool {
    let text = path.to_string_lossy();
    let has_scheme = text.contains(":/") && !path.is_absolute();
    let looks_like_url = has_scheme || text.starts_with("jdbc:") || text.starts_with("sqlite:");
    looks_like_url && !path.exists()
}

/// Reads a file, or standard input for `-`.
pub fn read(path: &Path) -> Outcome<SourceFile> {
    // A URL may have a password in it, so it is not shown.
    if is_url(path) {
        let hint = "give a database's URL with --db, and download any other";
        return Err(format!("error: a URL cannot be read as a file\n  = {hint}").into());
    }
    let content = read_bytes(path).map_err(|cause| cannot_read(path, &cause))?;
    Ok(SourceFile::new(path.display().to_string(), content))
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    if path != Path::new("-") {
        return std::fs::read(path);
    }
    let mut content = Vec::new();
    io::stdin().read_to_end(&mut content)?;
    Ok(content)
}

fn cannot_read(path: &Path, cause: &io::Error) -> String {
    format!("error: cannot read {}: {cause}", path.display())
}

/// The files in a folder and in those below it, in the order of their names. Hidden ones are left out.
fn read_folder(path: &Path) -> Outcome<Vec<SourceFile>> {
    let listing = std::fs::read_dir(path).map_err(|cause| cannot_read(path, &cause))?;
    let mut entries: Vec<DirEntry> = listing.flatten().collect();
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    entries.sort_by_key(DirEntry::path);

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

/// Reads files and folders. With a role, a folder stands for its files of that role.
pub fn read_all(paths: &[PathBuf], role: Option<Role>) -> Outcome<Vec<SourceFile>> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(read(path)?);
            if let Some(log) = write_ahead_log(path) {
                files.push(read(&log)?);
            }
        } else if let Some(role) = role {
            for file in with_roles(read_folder(path)?)? {
                if file.role == role {
                    files.push(file.into());
                }
            }
        } else {
            files.extend(read_folder(path)?);
        }
    }
    Ok(files)
}

/// The second file in which SQLite keeps the newest rows of an open database, unless it is missing or empty.
/// The engine refuses such a file by its name, so that no rows are silently left out.
fn write_ahead_log(database: &Path) -> Option<PathBuf> {
    let log = PathBuf::from(format!("{}-wal", database.display()));
    let size = log.metadata().ok()?.len();
    if size > 0 { Some(log) } else { None }
}

/// Unpacks the files and tells the role of each. Prints the warnings from that.
pub fn with_roles(files: Vec<SourceFile>) -> Outcome<Vec<RecognizedFile>> {
    let recognition = recognize(files)?;
    report(&recognition.diagnostics);
    Ok(recognition.files)
}
