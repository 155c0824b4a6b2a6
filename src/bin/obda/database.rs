//! Finds the live database in the flags and in Ontop's properties file.

use crate::arguments::DatabaseFlags;
use crate::files::read;
use crate::run::{Outcome, usage};
use crate::terminal::say;
use obda_playground::{DatabaseUrl, Reasoning};
use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

#[derive(Default)]
pub struct Properties {
    url: Option<String>,
    user: Option<String>,
    password: Option<String>,
    /// What `jdbc.property.NAME` passes to the driver, written as in a URL.
    parameters: Vec<String>,
    pub base_iri: Option<String>,
    pub reasoning: Option<Reasoning>,
    pub timeout: Option<f64>,
}

pub fn is_url(path: &Path) -> bool {
    let text = path.to_string_lossy();
    (text.contains(":/") && !path.is_absolute() || text.starts_with("jdbc:") || text.starts_with("sqlite:"))
        && !path.exists()
}

fn is_sqlite(path: &Path) -> bool {
    let mut header = [0; 16];
    // Reading from a pipe would take its start away.
    cfg!(feature = "sqlite")
        && path.is_file()
        && std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut header)).is_ok()
        && header == *b"SQLite format 3\0"
}

fn take_driver_properties(all: &mut BTreeMap<String, String>) -> Vec<String> {
    let mut parameters = Vec::new();
    all.retain(|name, value| {
        let Some(name) = name.strip_prefix("jdbc.property.") else { return true };
        let value = if name == "password" { value.as_str() } else { value.trim() };
        let pair = url::form_urlencoded::Serializer::new(String::new()).append_pair(name, value).finish();
        // A `+` is no space in a URL of libpq.
        parameters.push(pair.replace('+', "%20"));
        false
    });
    parameters
}

impl Properties {
    /// A URL with the driver's properties among its parameters. Of two that have one name, the later counts.
    fn complete(&self, url: &str) -> Outcome<DatabaseUrl> {
        let scheme = url.trim_start_matches("jdbc:").to_lowercase();
        if self.parameters.is_empty() {
            return Ok(url.parse()?);
        }
        if scheme.starts_with("sqlite:") {
            say("warning: jdbc.property has no effect on a SQLite file\n");
            return Ok(url.parse()?);
        }
        let (start, own) = url.split_once('?').unwrap_or((url, ""));
        let added = self.parameters.join("&");
        // PostgreSQL's driver lets the URL win, and MySQL's the properties.
        let whole = if scheme.starts_with("postgres") {
            format!("{start}?{added}&{own}")
        } else {
            format!("{start}?{own}&{added}")
        };
        Ok(whole.parse()?)
    }
}

impl DatabaseFlags {
    pub fn properties(&self) -> Outcome<Properties> {
        let Some(path) = &self.properties else { return Ok(Properties::default()) };
        let (file, mut all) = (read(path)?, BTreeMap::new());
        // Java's own encoding is Latin-1, but most editors save UTF-8.
        let encoding =
            if str::from_utf8(file.content()).is_ok() { encoding_rs::UTF_8 } else { encoding_rs::WINDOWS_1252 };
        java_properties::PropertiesIter::new_with_encoding(file.content(), encoding)
            .read_into(|name, value| _ = all.insert(name, value))
            .map_err(|cause| {
                format!("error: line {} of {} is no property", cause.line_number().unwrap_or(1), path.display())
            })?;
        if all.get("jdbc.initScript").is_some_and(|script| !script.trim().is_empty()) {
            let hint =
                "without it, other data could be read. Give PostgreSQL's search path as currentSchema in the URL";
            return Err(format!("error: jdbc.initScript in {} is not supported\n  = {hint}", path.display()).into());
        }
        let parameters = take_driver_properties(&mut all);
        let mut take = |name: &str| all.remove(name);
        let mut trimmed =
            |name: &str| take(name).map(|value| value.trim().to_owned()).filter(|value| !value.is_empty());
        let is_existential =
            trimmed("ontop.existentialReasoning").is_some_and(|value| value.eq_ignore_ascii_case("true"));
        let timeout = trimmed("ontop.query.defaultTimeout").map(|seconds| seconds.parse::<f64>()).transpose();
        let timeout =
            timeout.map_err(|_| format!("error: ontop.query.defaultTimeout in {} is no number", path.display()))?;
        let properties = Properties {
            url: trimmed("jdbc.url"),
            user: trimmed("jdbc.user"),
            base_iri: trimmed("mapping.baseIri"),
            password: take("jdbc.password").filter(|password| !password.is_empty()),
            parameters,
            reasoning: is_existential.then_some(Reasoning::Certain),
            timeout: timeout.filter(|&seconds| seconds > 0.0),
        };
        for name in all.keys().filter(|name| !["jdbc.driver", "jdbc.name"].contains(&name.as_str())) {
            // A line without a key could be a piece of a password.
            let name = if ["jdbc.", "ontop.", "mapping.", "it.unibz."].iter().any(|start| name.starts_with(start)) {
                name
            } else {
                "a line"
            };
            say(&format!("warning: {name} in {} has no effect\n", path.display()));
        }
        Ok(properties)
    }

    /// A SQLite file is live if it has all the tables.
    pub fn url(&self, properties: &Properties, has_other_tables: bool) -> Outcome<Option<DatabaseUrl>> {
        let mut url: DatabaseUrl = match (&self.db[..], &properties.url) {
            ([], Some(url)) if !has_other_tables => properties.complete(url)?,
            ([], None) if self.properties.is_some() && !has_other_tables => {
                return Err("error: the properties have no jdbc.url".into());
            }
            ([one], _) if is_url(one) && !has_other_tables => properties.complete(&one.to_string_lossy())?,
            ([one], _) if is_sqlite(one) && !has_other_tables => DatabaseUrl::sqlite(one),
            (all, _) if all.iter().any(|one| is_url(one)) => {
                return Err(usage("a database's URL cannot be combined with other tables\n"));
            }
            _ => return Ok(None),
        };
        self.db_user.iter().chain(&properties.user).take(1).for_each(|user| url.set_user(user));
        self.db_password.iter().chain(&properties.password).take(1).for_each(|password| url.set_password(password));
        Ok(Some(url))
    }
}
