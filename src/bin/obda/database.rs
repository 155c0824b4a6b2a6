//! Finds the live database in the flags and in Ontop's properties.

use crate::arguments::DatabaseFlags;
use crate::files::is_url;
use crate::outcome::{Outcome, usage};
use crate::properties::Properties;
use obda_playground::{DatabaseUrl, RecognizedFile, Role};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const SQLITE_HEADER: [u8; 16] = *b"SQLite format 3\0";

impl DatabaseFlags {
    pub fn properties(&self) -> Outcome<Properties> {
        match &self.properties {
            Some(path) => Properties::read(path),
            None => Ok(Properties::default()),
        }
    }

    /// The live database, or `None` if the tables come from files. `mixed` are the files given without a flag.
    pub fn url(&self, properties: &Properties, mixed: &[RecognizedFile]) -> Outcome<Option<DatabaseUrl>> {
        let has_other_tables = mixed.iter().any(|file| file.role == Role::Database);
        let live = if has_other_tables { None } else { self.only_database(properties)? };
        let Some(mut url) = live else {
            if self.db.iter().any(|db| is_url(db)) {
                return Err(usage("a database's URL cannot be combined with other tables\n"));
            }
            return Ok(None);
        };

        if let Some(user) = self.db_user.as_ref().or(properties.user.as_ref()) {
            url.set_user(user);
        }
        if let Some(password) = self.db_password.as_ref().or(properties.password.as_ref()) {
            url.set_password(password);
        }
        Ok(Some(url))
    }

    /// The server or SQLite file that has all the tables, if there is one. `--db` wins over the properties.
    fn only_database(&self, properties: &Properties) -> Outcome<Option<DatabaseUrl>> {
        match &self.db[..] {
            [] => match &properties.url {
                Some(url) => Ok(Some(properties.complete(url)?)),
                None if self.properties.is_some() => Err("error: the properties have no jdbc.url".into()),
                None => Ok(None),
            },
            [db] if is_url(db) => Ok(Some(properties.complete(&db.to_string_lossy())?)),
            [db] if is_sqlite(db) => Ok(Some(DatabaseUrl::sqlite(db))),
            _ => Ok(None),
        }
    }
}

/// Whether a path is a SQLite file that this build can run queries on.
fn is_sqlite(path: &Path) -> bool {
    // Reading from a pipe would take its start away.
    if !cfg!(feature = "sqlite") || !path.is_file() {
        return false;
    }
    let Ok(mut file) = File::open(path) else { return false };
    let mut header = [0; SQLITE_HEADER.len()];
    let outcome = file.read_exact(&mut header);
    outcome.is_ok() && header == SQLITE_HEADER
}
