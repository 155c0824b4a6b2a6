//! Writes results, so that a file is whole or stays as it was.

use crate::run::Outcome;
use crate::terminal::say;
use obda_playground::Format;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

/// The time that a query gets to cancel its SQL.
const GRACE: Duration = Duration::from_millis(500);
const INTERRUPTED: i32 = 130;

static PARTIAL: Mutex<Option<PathBuf>> = Mutex::new(None);
static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn interrupted() -> Arc<AtomicBool> {
    Arc::clone(&IS_INTERRUPTED)
}

/// On Ctrl-C or a request to end, stops the query and removes a half-written file.
pub fn handle_interrupts() {
    // This fails under nohup, whose wish to ignore a signal then stands.
    _ = ctrlc::try_set_handler(|| {
        IS_INTERRUPTED.store(true, Ordering::Relaxed);
        std::thread::sleep(GRACE);
        PARTIAL.lock().ok().and_then(|partial| std::fs::remove_file(partial.as_ref()?).ok());
        std::process::exit(INTERRUPTED);
    });
}

/// The format that a file's extension stands for.
pub fn format_of(path: Option<&Path>) -> Option<Format> {
    Some(match &*path?.extension()?.to_str()?.to_lowercase() {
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

/// For a file that a person may have edited. Other content is first copied to a free name.
pub fn print_keeping_the_old(path: &Path, text: &str) -> Outcome {
    if path.is_file() && std::fs::read(path).is_ok_and(|old| !old.is_empty() && old != text.as_bytes()) {
        let mut names = (1..).map(|number| PathBuf::from(format!("{}.~{number}~", path.display())));
        let backup = names.find(|name| name.symlink_metadata().is_err()).unwrap_or_default();
        std::fs::copy(path, &backup)?;
        say(&format!("note: what {} held is kept as {}", path.display(), backup.display()));
    }
    print(Some(path), text)
}

pub fn print(path: Option<&Path>, text: &str) -> Outcome {
    write(path, |output| Ok(output.write_all(text.as_bytes())?))
}

/// To standard output, or to a file that keeps its old content unless all of the new is written.
pub fn write(path: Option<&Path>, produce: impl FnOnce(&mut BufWriter<Box<dyn Write>>) -> Outcome) -> Outcome {
    let into = |output: Box<dyn Write>| {
        let mut buffered = BufWriter::with_capacity(64 << 10, output);
        match produce(&mut buffered) {
            Ok(()) => Ok(buffered.flush()?),
            // What has not gone out yet would only be the start of a result.
            failed => failed.inspect_err(|_| drop(buffered.into_parts())),
        }
    };
    let Some(path) = path else { return into(Box::new(std::io::stdout().lock())) };
    let create = |at: &Path| {
        std::fs::File::create(at)
            .map(Box::new)
            .map_err(|cause| format!("error: cannot write {}: {cause}", path.display()))
    };
    // A link keeps pointing to its file, and a device or a pipe is not replaced.
    let target = path.canonicalize().unwrap_or(path.into());
    if path.starts_with("/dev") || target.symlink_metadata().is_ok_and(|existing| !existing.is_file()) {
        return into(create(path)?);
    }
    let partial = PathBuf::from(format!("{}.{}.partial", target.display(), std::process::id()));
    _ = PARTIAL.lock().map(|mut known| *known = Some(partial.clone()));
    let file = create(&partial)?;
    _ = target.metadata().and_then(|old| file.set_permissions(old.permissions()));
    into(file).and_then(|()| Ok(std::fs::rename(&partial, target)?)).inspect_err(|_| _ = std::fs::remove_file(&partial))
}
