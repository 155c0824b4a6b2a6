//! Writes results, so that a file is whole or stays as it was.

use crate::outcome::Outcome;
use crate::terminal::say;
use obda_playground::Format;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

/// The time that a query gets to cancel its SQL.
const GRACE: Duration = Duration::from_millis(500);
/// The exit status that shells give a program ended by Ctrl-C.
const INTERRUPTED: i32 = 130;
const BUFFER_BYTES: usize = 64 << 10;

/// The file that is being written, for the signal handler to remove.
static PARTIAL: Mutex<Option<PathBuf>> = Mutex::new(None);
static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that is set once the user interrupts.
pub fn interrupted() -> Arc<AtomicBool> {
    Arc::clone(&IS_INTERRUPTED)
}

/// On Ctrl-C or a request to end, stops the query and removes a half-written file.
pub fn handle_interrupts() {
    // Under nohup the handler cannot be set. The error is dropped, so that the signal stays ignored.
    _ = ctrlc::try_set_handler(|| {
        IS_INTERRUPTED.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        if let Ok(partial) = PARTIAL.lock()
            && let Some(path) = partial.as_ref()
        {
            _ = std::fs::remove_file(path);
        }
        std::process::exit(INTERRUPTED);
    });
}

/// The format that a file's extension stands for.
pub fn format_of(path: Option<&Path>) -> Option<Format> {
    let extension = path?.extension()?.to_str()?.to_lowercase();
    Some(match extension.as_str() {
        "csv" => Format::Csv,
        "tsv" => Format::Tsv,
        "json" | "srj" => Format::Json,
        "srx" => Format::Xml,
        "ttl" => Format::Turtle,
        "nt" => Format::Ntriples,
        "nq" => Format::Nquads,
        "trig" => Format::Trig,
        "rdf" | "owl" => Format::Rdfxml,
        _ => return None,
    })
}

/// Writes a file that a person may have edited. If it has other content, that is first copied to a free name.
pub fn print_keeping_the_old(path: &Path, text: &str) -> Outcome {
    let has_other_content =
        path.is_file() && std::fs::read(path).is_ok_and(|old| !old.is_empty() && old != text.as_bytes());
    if has_other_content {
        let backup = free_backup_name(path);
        std::fs::copy(path, &backup)?;
        say(&format!("note: what {} held is kept as {}", path.display(), backup.display()));
    }
    print(Some(path), text)
}

/// The first of `path.~1~`, `path.~2~` and so on that does not exist.
fn free_backup_name(path: &Path) -> PathBuf {
    let mut number = 1;
    loop {
        let name = PathBuf::from(format!("{}.~{number}~", path.display()));
        if name.symlink_metadata().is_err() {
            return name;
        }
        number += 1;
    }
}

pub fn print(path: Option<&Path>, text: &str) -> Outcome {
    write(path, |output| Ok(output.write_all(text.as_bytes())?))
}

/// Prints a value as indented JSON on standard output.
pub fn print_json(value: &impl serde::Serialize) -> Outcome {
    let json = serde_json::to_string_pretty(value)?;
    print(None, &(json + "\n"))
}

type Output = BufWriter<Box<dyn Write>>;

/// Writes to standard output, or to a file that keeps its old content unless all of the new is written.
pub fn write(path: Option<&Path>, produce: impl FnOnce(&mut Output) -> Outcome) -> Outcome {
    let Some(path) = path else { return write_buffered(std::io::stdout().lock(), produce) };
    let create =
        |at: &Path| File::create(at).map_err(|cause| format!("error: cannot write {}: {cause}", path.display()));

    // A link keeps pointing to its file, and a device or a pipe is not replaced.
    let target = path.canonicalize().unwrap_or(path.into());
    let is_special = path.starts_with("/dev") || target.symlink_metadata().is_ok_and(|existing| !existing.is_file());
    if is_special {
        return write_buffered(create(path)?, produce);
    }

    let partial = PathBuf::from(format!("{}.{}.partial", target.display(), std::process::id()));
    if let Ok(mut known) = PARTIAL.lock() {
        *known = Some(partial.clone());
    }
    let file = create(&partial)?;
    if let Ok(old) = target.metadata() {
        _ = file.set_permissions(old.permissions());
    }

    let mut outcome = write_buffered(file, produce);
    if outcome.is_ok() {
        outcome = std::fs::rename(&partial, target).map_err(Into::into);
    }
    if outcome.is_err() {
        _ = std::fs::remove_file(&partial);
    }
    outcome
}

fn write_buffered(output: impl Write + 'static, produce: impl FnOnce(&mut Output) -> Outcome) -> Outcome {
    let mut buffered: Output = BufWriter::with_capacity(BUFFER_BYTES, Box::new(output));
    if let Err(error) = produce(&mut buffered) {
        // The buffer is dropped unwritten, since it holds only the start of a result.
        drop(buffered.into_parts());
        return Err(error);
    }
    Ok(buffered.flush()?)
}
