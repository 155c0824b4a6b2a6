//! The settings that change what later statements mean: `USE`, `\connect`, `SET` and `RESET`.

use super::lexer::{Lexer, Origin, Token};
use crate::algebra::Name;
use crate::diagnostic::{Charset, Result, Vendor};
use rustc_hash::FxHashMap;

/// The zone in which a time without an offset is written.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Zone {
    #[default]
    Utc,
    MinutesEast(i32),
    /// Such as `Europe/Rome`, whose rules only a server has.
    Named,
}

/// Where a script stands: the settings that its statements have made so far.
#[derive(Clone, Default)]
pub struct Session {
    /// On PostgreSQL and SQL Server, where a database has schemas.
    pub database: Option<Name>,
    /// The schemas for a name without one. After MySQL's `USE`, that is the database.
    pub search_path: Vec<Name>,
    /// Whether [`Self::search_path`] comes from `USE`.
    pub uses_database: bool,
    pub zone: Zone,
    /// Whether a backslash escapes in a plain string, if a setting says so.
    pub escapes: Option<bool>,
    /// MySQL's `NO_AUTO_VALUE_ON_ZERO`.
    pub keeps_zero: bool,
    /// MariaDB's `EMPTY_STRING_IS_NULL`.
    pub empty_is_null: bool,
    /// The bytes of a blob in MySQL's dumps were decoded with this.
    pub charset: Option<Charset>,
    /// Settings and user variables as they were written, by their names in lower case.
    values: FxHashMap<String, String>,
    /// What the end of the transaction restores after `SET LOCAL`.
    before_local: Option<Box<Session>>,
}

impl Session {
    /// A new connection, which has none of the old one's settings.
    pub fn connected_to(database: Option<Name>) -> Self {
        Self { database, ..Self::default() }
    }

    /// Whether SQL Server may take `2020-01-02` as a `DATETIME` for the first of February.
    pub fn may_swap_day_and_month(&self) -> bool {
        match (self.values.get("dateformat"), self.values.get("language")) {
            (Some(format), _) => ["dmy", "ydm", "dym"].contains(&&**format),
            (None, Some(language)) => !["us_english", "english"].contains(&&**language),
            (None, None) => false,
        }
    }

    /// Whether a setting changes the numbers that MySQL gives to rows.
    pub fn shifts_counters(&self) -> bool {
        let is_changed = |name: &str| self.values.get(name).is_some_and(|value| value != "1");
        is_changed("auto_increment_increment")
            || is_changed("auto_increment_offset")
            || self.values.contains_key("insert_id")
    }

    /// The flags that `SET GLOBAL sql_mode` gives to later connections. The mode of a dump's own session tells nothing.
    pub fn global_sql_mode(&self) -> Option<Vec<String>> {
        let written = self.values.get("global.sql_mode")?.to_uppercase();
        let mut flags: Vec<String> = written.split(',').map(|flag| flag.trim().to_owned()).collect();
        if flags.iter().any(|flag| flag == "ANSI") {
            flags.extend(["REAL_AS_FLOAT", "PIPES_AS_CONCAT", "ANSI_QUOTES", "IGNORE_SPACE"].map(String::from));
        }
        Some(flags)
    }

    /// Whether a setting of H2 or Oracle changes how all texts compare.
    pub fn changes_collation(&self) -> bool {
        let is_other_than = |name: &str, usual: &str| self.values.get(name).is_some_and(|value| value != usual);
        is_other_than("ignorecase", "false") || is_other_than("collation", "off") || is_other_than("nls_comp", "binary")
    }

    fn end_transaction(&mut self) {
        if let Some(before) = self.before_local.take() {
            *self = *before;
        }
    }

    /// `value` is `None` for the default.
    fn set(&mut self, name: &str, value: Option<&str>, origin: Origin) {
        let name = name.to_lowercase();
        if name == "search_path" {
            self.search_path = search_path(value.unwrap_or_default());
            self.uses_database = false;
            return;
        }
        let value = value.map(str::to_lowercase);
        match (&*name, value.as_deref()) {
            ("all", None) => *self = Self { database: self.database.take(), ..Self::default() },
            ("timezone", zone) => self.zone = zone.map_or(Zone::Utc, postgresql_zone),
            ("time_zone", zone) => self.zone = zone.map_or(Zone::Utc, offset_zone),
            ("standard_conforming_strings", value) => {
                self.escapes = value.map(|value| ["off", "false", "no", "0"].contains(&value));
            }
            ("sql_mode", modes) => {
                let has = |mode| modes.is_some_and(|modes| modes.contains(mode));
                self.escapes = if has("no_backslash_escapes") { Some(false) } else { None };
                self.keeps_zero = has("no_auto_value_on_zero");
                self.empty_is_null = has("empty_string_is_null");
            }
            ("character_set_client", charset) if origin != Origin::Postgresql => {
                self.charset = charset.and_then(|name| Charset::named(name, Vendor::MySql));
            }
            _ => {}
        }
        match value {
            Some(value) => _ = self.values.insert(name, value),
            None => _ = self.values.remove(&name),
        }
    }
}

/// The schemas in a text such as `"$user", sales, public`, without those that have no tables of a dump.
pub fn search_path(list: &str) -> Vec<Name> {
    let names = list.split(',').map(|name| Name::parse(name.trim()));
    names.filter(|name| !["", "$user", "pg_catalog", "pg_temp"].contains(&&*name.text)).collect()
}

/// PostgreSQL takes a number as hours east of Greenwich, but `+02:00` as POSIX does: west of it.
fn postgresql_zone(text: &str) -> Zone {
    if let Some(interval) = text.strip_prefix("interval") {
        return offset_zone(interval);
    }
    match (text.parse::<f64>(), offset_zone(text)) {
        (Ok(hours), _) if hours.abs() < 24.0 => Zone::MinutesEast((hours * 60.0).round() as i32),
        (_, Zone::MinutesEast(minutes)) => Zone::MinutesEast(-minutes),
        (_, zone) => zone,
    }
}

/// The server's own zone is not known, and counts as UTC.
fn offset_zone(text: &str) -> Zone {
    if ["utc", "gmt", "uct", "zulu", "universal", "system", "local"].contains(&text.trim_start_matches("etc/")) {
        return Zone::Utc;
    }
    let minutes = || {
        let (hours, minutes) = text.trim_start_matches(['+', '-']).split_once(':')?;
        Some(i32::from(hours.parse::<u8>().ok()?) * 60 + i32::from(minutes.parse::<u8>().ok()?))
    };
    match minutes() {
        Some(minutes) if text.starts_with('-') => Zone::MinutesEast(-minutes),
        Some(minutes) => Zone::MinutesEast(minutes),
        None => Zone::Named,
    }
}

/// Carries out a statement that changes the session, up to what does not matter. Gives whether it is one.
pub fn statement(lexer: &mut Lexer) -> Result<bool> {
    if lexer.eat("USE")? {
        use_database(lexer)?;
    } else if lexer.eat("SET")? || lexer.eat("ALTER SESSION SET")? {
        assignments(lexer)?;
    } else if lexer.eat("RESET")? {
        let origin = lexer.origin;
        if let Some(name) = setting(lexer)? {
            lexer.session_mut().set(&name, None, origin);
        }
    } else if lexer.eat("COMMIT")? || lexer.eat("END")? {
        lexer.session_mut().end_transaction();
    } else {
        return Ok(false);
    }
    Ok(true)
}

fn use_database(lexer: &mut Lexer) -> Result<()> {
    let database = lexer.name()?;
    let has_schemas = lexer.origin == Origin::SqlServer;
    let session = lexer.session_mut();
    if has_schemas {
        session.database = Some(database);
    } else {
        session.search_path = vec![database];
        session.uses_database = true;
    }
    Ok(())
}

/// The database in what follows `\connect`: `shop`, `"my shop" me`, or `-reuse-previous=on "dbname='my shop'"`.
pub fn connected_database(arguments: &str) -> Option<Name> {
    let arguments = arguments.trim().trim_start_matches("-reuse-previous=on").trim_start();
    let first = match arguments.strip_prefix('"') {
        Some(quoted) => quoted.rsplit_once('"')?.0,
        None => arguments.split_whitespace().next()?.trim_end_matches(';'),
    };
    let name = first.trim_start_matches("dbname=").trim_matches('\'');
    // A dash stands for the database of the last connection.
    if name == "-" { None } else { Some(Name { text: name.into(), quoted: true }) }
}

/// Carries out what follows `SET`, up to the first thing that is no assignment.
fn assignments(lexer: &mut Lexer) -> Result<()> {
    if lexer.eat("LOCAL")? && lexer.origin != Origin::MySql && lexer.session.before_local.is_none() {
        let before = Box::new(Session::clone(&lexer.session));
        lexer.session_mut().before_local = Some(before);
    }
    while let Some(name) = setting(lexer)? {
        if name == "statement" {
            return Err(super::refuse("SET STATEMENT", &lexer.span()));
        }
        if ["client_encoding", "standard_conforming_strings", "search_path", "timezone", "datestyle"].contains(&&*name)
        {
            lexer.confirm(Origin::Postgresql);
        } else if ["sql_mode", "time_zone", "foreign_key_checks"].contains(&&*name) {
            lexer.confirm(Origin::MySql);
        }
        lexer.eat_symbol(':')?;
        _ = lexer.eat_symbol('=')? || lexer.eat("TO")?;
        let value = if name == "search_path" { Some(schema_list(lexer)?) } else { value(lexer, 0)? };
        let origin = lexer.origin;
        // The schema of H2 and of Oracle is a search path too.
        let name = if name == "schema" || name == "current_schema" { "search_path" } else { &name };
        lexer.session_mut().set(name, value.as_deref(), origin);
        while !lexer.at_item_end() {
            lexer.skip_within_statement()?;
        }
        if !lexer.eat_symbol(',')? {
            break;
        }
    }
    Ok(())
}

/// The name of a setting or a variable, in lower case. A global setting has a name that nothing reads.
fn setting(lexer: &mut Lexer) -> Result<Option<String>> {
    if lexer.eat("TIME ZONE")? {
        return Ok(Some("timezone".into()));
    } else if lexer.eat("NAMES")? || lexer.eat("CHARACTER SET")? || lexer.eat("CHARSET")? {
        return Ok(Some("character_set_client".into()));
    }
    let is_variable = lexer.eat_symbol('@')? && !lexer.eat_symbol('@')?;
    let mut prefix = if is_variable { "@" } else { "" };
    if !is_variable && lexer.is_any("SESSION LOCAL GLOBAL PERSIST") {
        prefix = if lexer.is_any("GLOBAL PERSIST") { "global." } else { "" };
        lexer.advance()?;
        lexer.eat_symbol('.')?;
        if lexer.eat("TIME ZONE")? {
            return Ok(Some("timezone".into()));
        }
    }
    let Token::Word(word) = lexer.token else { return Ok(None) };
    lexer.advance()?;
    Ok(Some(format!("{prefix}{}", word.to_lowercase())))
}

/// Schemas with commas between them, as one text.
pub fn schema_list(lexer: &mut Lexer) -> Result<String> {
    let mut schemas = Vec::new();
    while !lexer.at_statement_end() && !lexer.eat("DEFAULT")? {
        schemas.push(lexer.name()?.written());
        if !lexer.eat_symbol(',')? {
            break;
        }
    }
    Ok(schemas.join(","))
}

/// A word, a constant, a variable, or `CONCAT` or `REPLACE` of those. `None` is the default.
fn value(lexer: &mut Lexer, depth: usize) -> Result<Option<String>> {
    if lexer.at_item_end() || lexer.eat("DEFAULT")? {
        return Ok(None);
    } else if lexer.token == Token::Symbol('@') {
        return Ok(setting(lexer)?.and_then(|name| lexer.session.values.get(&name).cloned()));
    } else if lexer.is_any("CONCAT REPLACE") && depth < 4 {
        let replaces = lexer.is("REPLACE");
        lexer.advance()?;
        let parts = lexer.list(|lexer| {
            let part = value(lexer, depth + 1)?.unwrap_or_default().to_lowercase();
            lexer.skip_item().map(|()| part)
        })?;
        let text = match &parts[..] {
            [text, old, new] if replaces && new.len() <= old.len() => text.replace(old, new),
            _ => parts.concat(),
        };
        // A script that doubles a variable again and again must not fill the memory.
        return Ok(Some(text.chars().take(2_000).collect()));
    }
    let mut prefix = if lexer.eat("INTERVAL")? { "interval" } else { "" };
    if lexer.eat_symbol('-')? {
        prefix = "-";
    }
    lexer.eat_symbol('+')?;
    Ok(match &lexer.token {
        Token::Word(text) | Token::Number(text) => Some(format!("{prefix}{text}")),
        Token::Text(text) => Some(format!("{prefix}{text}")),
        Token::Quoted(text) => Some(format!("\"{text}\"")),
        Token::Hex(_) | Token::Symbol(_) | Token::End => None,
    }
    .map(|text| text.trim_matches('"').into()))
}

/// Carries out the call of `set_config` at which the lexer stands, and leaves the lexer there.
pub fn set_config(lexer: &mut Lexer) -> Result<()> {
    let mut ahead = lexer.clone();
    ahead.advance()?;
    let arguments = ahead.list(|lexer| {
        let first = lexer.token.clone();
        lexer.skip_item().map(|()| first)
    })?;
    if let [Token::Text(name), Token::Text(value), ..] = &arguments[..] {
        lexer.confirm(Origin::Postgresql);
        lexer.session_mut().set(name, Some(value), Origin::Postgresql);
    }
    Ok(())
}
