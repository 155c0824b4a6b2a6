//! The files in a zip.

use crate::diagnostic::{Code, Diagnostic, Result, Room, SourceFile, limits};

/// In the order of their names, each after the name of the archive. Hidden files are left out.
pub fn members(file: &SourceFile, room: &mut Room) -> Result<Vec<SourceFile>> {
    let damaged = |cause| Diagnostic::error(Code::Archive, format!("{} cannot be read as a zip: {cause}", file.name));
    let mut archive = zip::ZipArchive::new(std::io::Cursor::new(&file.content)).map_err(damaged)?;
    if archive.len() > limits::ARCHIVE_FILES {
        return Err(limits::exceeded(format!("{} has more than {} files", file.name, limits::ARCHIVE_FILES)).into());
    }
    let mut members = Vec::new();
    for at in 0..archive.len() {
        let member = archive.by_index(at).map_err(damaged)?;
        let path = String::from_utf8_lossy(member.name_raw()).into_owned();
        let is_hidden =
            path.split('/').any(|part| part.starts_with('.') && !matches!(part, "." | "..") || part == "__MACOSX");
        let (name, is_folder) = (format!("{}/{path}", file.name), member.is_dir());
        // A hidden file counts too, since the reader of a workbook may unpack it.
        let content = room.read(&name, member)?;
        members.extend((!is_hidden && !is_folder).then_some(SourceFile { name, content }));
    }
    members.sort_unstable_by(|a, b| a.name.cmp(&b.name));
    Ok(members)
}
