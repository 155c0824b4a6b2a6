//! The files in a zip.

use crate::diagnostic::{Code, Diagnostic, Result, Room, SourceFile, limits};

/// The files of a zip in the order of their names, such as `data.zip/people.csv`. Hidden files are left out.
pub fn members(file: &SourceFile, room: &mut Room) -> Result<Vec<SourceFile>> {
    let damaged = |cause| Diagnostic::error(Code::Archive, format!("{} cannot be read as a zip: {cause}", file.name));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&file.content)).map_err(damaged)?;
    if archive.len() > limits::ARCHIVE_FILES {
        let problem = format!("{} has more than {} files", file.name, limits::ARCHIVE_FILES);
        return Err(limits::exceeded(problem).into());
    }

    let mut members = Vec::new();
    for at in 0..archive.len() {
        let member = archive.by_index(at).map_err(damaged)?;
        let path = String::from_utf8_lossy(member.name_raw()).into_owned();
        let name = format!("{}/{path}", file.name);
        let is_folder = member.is_dir();
        // A hidden file takes room too, since the reader of a workbook may unpack it.
        let content = room.read(&name, member)?;
        if !is_folder && !path.split('/').any(is_hidden) {
            members.push(SourceFile { name, content });
        }
    }
    members.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}

/// Whether a file or folder of this name is one that an operating system adds.
fn is_hidden(name: &str) -> bool {
    match name {
        "." | ".." => false,
        "__MACOSX" => true,
        _ => name.starts_with('.'),
    }
}
