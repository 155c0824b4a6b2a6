//! Reads Ontop's properties file.

use crate::files::read;
use crate::outcome::Outcome;
use crate::terminal::say;
use obda_playground::{DatabaseUrl, Reasoning};
use std::collections::BTreeMap;
use std::path::Path;

/// The keys that need no warning, although they have no effect.
const HARMLESS_KEYS: [&str; 2] = ["jdbc.driver", "jdbc.name"];
/// How Ontop's keys start.
const KEY_PREFIXES: [&str; 4] = ["jdbc.", "ontop.", "mapping.", "it.unibz."];

/// The values in a file, by their keys.
type Entries = BTreeMap<String, String>;

/// The properties that have an effect here.
#[derive(Default)]
pub struct Properties {
    pub url: Option<String>,
    pub user: Option<String>,
    pub password: Option<String>,
    /// What `jdbc.property.NAME` passes to the driver, written as in a URL.
    parameters: Vec<String>,
    pub base_iri: Option<String>,
    pub reasoning: Option<Reasoning>,
    pub timeout: Option<f64>,
}

impl Properties {
    /// Reads a file, and warns of each key in it that has no effect.
    pub fn read(path: &Path) -> Outcome<Self> {
        let mut entries = read_entries(path)?;
        if entries.get("jdbc.initScript").is_some_and(|script| !script.trim().is_empty()) {
            let hint =
                "without it, other data could be read. Give PostgreSQL's search path as currentSchema in the URL";
            return Err(format!("error: jdbc.initScript in {} is not supported\n  = {hint}", path.display()).into());
        }

        let properties = Self {
            url: take_trimmed(&mut entries, "jdbc.url"),
            user: take_trimmed(&mut entries, "jdbc.user"),
            password: take_password(&mut entries),
            parameters: take_driver_parameters(&mut entries),
            base_iri: take_trimmed(&mut entries, "mapping.baseIri"),
            reasoning: take_reasoning(&mut entries),
            timeout: take_timeout(&mut entries, path)?,
        };
        warn_of_unused(&entries, path);
        Ok(properties)
    }

    /// A URL with the driver's properties among its parameters. Of two that have one name, the later counts.
    pub fn complete(&self, url: &str) -> Outcome<DatabaseUrl> {
        let scheme = url.trim_start_matches("jdbc:").to_lowercase();
        if self.parameters.is_empty() {
            return Ok(url.parse()?);
        }
        if scheme.starts_with("sqlite:") {
            say("warning: jdbc.property has no effect on a SQLite file\n");
            return Ok(url.parse()?);
        }

        let (start, given) = url.split_once('?').unwrap_or((url, ""));
        let added = self.parameters.join("&");
        // PostgreSQL's driver lets the URL win, and MySQL's the properties.
        let whole = if scheme.starts_with("postgres") {
            format!("{start}?{added}&{given}")
        } else {
            format!("{start}?{given}&{added}")
        };
        Ok(whole.parse()?)
    }
}

fn read_entries(path: &Path) -> Outcome<Entries> {
    let file = read(path)?;
    // Java's own encoding is Latin-1, but most editors save UTF-8.
    let is_utf8 = str::from_utf8(file.content()).is_ok();
    let encoding = if is_utf8 { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };

    let mut entries = Entries::new();
    let mut lines = java_properties::PropertiesIter::new_with_encoding(file.content(), encoding);
    let outcome = lines.read_into(|key, value| {
        entries.insert(key, value);
    });
    if let Err(cause) = outcome {
        let line = cause.line_number().unwrap_or(1);
        return Err(format!("error: line {line} of {} is no property", path.display()).into());
    }
    Ok(entries)
}

/// Takes a value out of the entries. An empty one counts as missing.
fn take_trimmed(entries: &mut Entries, key: &str) -> Option<String> {
    let value = entries.remove(key)?;
    let value = value.trim();
    if value.is_empty() { None } else { Some(value.to_owned()) }
}

/// A password is not trimmed, since it may end in a space.
fn take_password(entries: &mut Entries) -> Option<String> {
    let password = entries.remove("jdbc.password")?;
    if password.is_empty() { None } else { Some(password) }
}

fn take_reasoning(entries: &mut Entries) -> Option<Reasoning> {
    let is_existential = take_trimmed(entries, "ontop.existentialReasoning")?.eq_ignore_ascii_case("true");
    if is_existential { Some(Reasoning::Certain) } else { None }
}

/// A timeout of 0 or less means that there is none.
fn take_timeout(entries: &mut Entries, path: &Path) -> Outcome<Option<f64>> {
    let Some(text) = take_trimmed(entries, "ontop.query.defaultTimeout") else { return Ok(None) };
    match text.parse::<f64>() {
        Ok(seconds) if seconds > 0.0 => Ok(Some(seconds)),
        Ok(_) => Ok(None),
        Err(_) => Err(format!("error: ontop.query.defaultTimeout in {} is no number", path.display()).into()),
    }
}

/// Takes out each `jdbc.property.NAME`, as the parameter `NAME=value` of a URL.
fn take_driver_parameters(entries: &mut Entries) -> Vec<String> {
    const PREFIX: &str = "jdbc.property.";
    let mut parameters = Vec::new();
    for (key, value) in entries.iter() {
        let Some(name) = key.strip_prefix(PREFIX) else { continue };
        let value = if name == "password" { value.as_str() } else { value.trim() };
        let pair = url::form_urlencoded::Serializer::new(String::new()).append_pair(name, value).finish();
        // A `+` is no space in a URL of libpq.
        parameters.push(pair.replace('+', "%20"));
    }
    entries.retain(|key, _| !key.starts_with(PREFIX));
    parameters
}

fn warn_of_unused(entries: &Entries, path: &Path) {
    for key in entries.keys() {
        if HARMLESS_KEYS.contains(&key.as_str()) {
            continue;
        }
        // A line without a key could be a piece of a password, so it is not shown.
        let is_key = KEY_PREFIXES.iter().any(|prefix| key.starts_with(prefix));
        let shown = if is_key { key } else { "a line" };
        say(&format!("warning: {shown} in {} has no effect\n", path.display()));
    }
}
