//! The collations of columns: their own, or that of their table, their database or their server.

use super::lexer::{Lexer, Origin};
use super::values::ColumnInput;
use crate::algebra::{Collation, Name, SourceDialect};
use crate::database::server::{MySqlProduct, ServerTraits, usual_collation};
use crate::diagnostic::Result;

/// The types that compare in a way of their own, whatever the collation.
const SELF_COMPARING_TYPES: [&str; 4] = ["citext", "json", "jsonb", "varchar_ignorecase"];

/// What a table or a database says of the texts in it. Both names are in lower case.
#[derive(Clone, Default)]
pub struct TextRules {
    pub charset: Option<String>,
    pub collation: Option<String>,
}

impl TextRules {
    pub fn is_empty(&self) -> bool {
        self.charset.is_none() && self.collation.is_none()
    }

    /// Reads the options of a database from their text, since `mysqldump` puts them in a comment.
    fn of_database(options: &str) -> Self {
        let options = options.to_lowercase();
        let is_separator = |c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.' | '-');
        let words: Vec<&str> = options.split(is_separator).filter(|word| !word.is_empty()).collect();
        let after = |key: &[&str]| {
            let found = words.windows(key.len() + 1).find(|window| window.starts_with(key))?;
            Some(found[key.len()].to_owned())
        };

        let charset = after(&["character", "set"]).or_else(|| after(&["charset"]));
        let mut collation = after(&["collate"]).or_else(|| after(&["lc_collate"]));
        if collation.is_none()
            && let Some(locale) = after(&["locale"])
        {
            collation = Some(locale);
        }
        // PostgreSQL's `C` orders bytes, which follow the code points in these encodings only.
        let is_by_code_points = after(&["encoding"]).is_none_or(|name| ["utf8", "utf-8", "latin1"].contains(&&*name));
        let has_locale = after(&["locale"]).is_some() || after(&["lc_collate"]).is_some();
        if has_locale {
            let is_plain =
                collation.as_deref().is_some_and(|name| Collation::of_postgresql(name) == Collation::CodePoints);
            if !is_plain || !is_by_code_points || words.contains(&"icu") {
                collation = Some("default".into());
            }
        }
        Self { charset, collation }
    }
}

/// What the scripts have said of collations so far.
#[derive(Default)]
pub struct Collations {
    databases: Vec<(Name, TextRules)>,
    /// Those that PostgreSQL's `CREATE COLLATION` defines, by their names in lower case.
    defined: Vec<(String, Collation)>,
    /// The first number of MySQL's version.
    pub major_version: Option<u32>,
}

impl Collations {
    /// Reads what follows `CREATE DATABASE` or `ALTER DATABASE`, and leaves the lexer where it is.
    pub fn note_database(&mut self, lexer: &Lexer) -> Result<()> {
        let mut ahead = lexer.clone();
        ahead.eat("IF NOT EXISTS")?;
        let start = ahead.offset();
        let is_current = ahead.is_any("CURRENT DEFAULT CHARACTER CHARSET COLLATE");
        let name = if is_current { Some(current_database(lexer)) } else { ahead.name().ok() };
        ahead.skip_statement()?;

        let rules = TextRules::of_database(ahead.span_of(start..ahead.offset()).text());
        if let Some(name) = name
            && !rules.is_empty()
        {
            self.databases.push((name, rules));
        }
        Ok(())
    }

    /// Reads what follows `CREATE COLLATION`, and leaves the lexer where it is.
    pub fn note_collation(&mut self, lexer: &Lexer) -> Result<()> {
        let mut ahead = lexer.clone();
        ahead.eat("IF NOT EXISTS")?;
        let (name, _) = ahead.qualified_name()?;
        let start = ahead.offset();
        ahead.skip_statement()?;

        let options = ahead.span_of(start..ahead.offset()).text().to_lowercase();
        let is_exact = options.starts_with('(') && !options.contains("deterministic") && !options.contains("from");
        let collation = if is_exact { Collation::Locale } else { Collation::Unknown };
        self.defined.push((name.name.text.to_lowercase(), collation));
        Ok(())
    }

    /// The rules of the database in which a table is being created. On MySQL, its schema is that database.
    pub fn of_database(&self, schema: Option<&Name>, lexer: &Lexer) -> TextRules {
        let name = match schema {
            Some(schema) if lexer.origin == Origin::MySql => schema.clone(),
            _ => current_database(lexer),
        };
        let latest = self.databases.iter().rfind(|(known, _)| known.text.eq_ignore_ascii_case(&name.text));
        latest.map(|(_, rules)| rules.clone()).unwrap_or_default()
    }

    /// The collation of a column, in a table with these rules.
    pub fn of_column(
        &self,
        input: &ColumnInput,
        table: &TextRules,
        dialect: SourceDialect,
        server: &ServerTraits,
    ) -> Collation {
        if SELF_COMPARING_TYPES.contains(&input.declared.as_str()) {
            return Collation::Unknown;
        }
        // A name means what it does on the server that the script is for, whatever that of the sources is.
        let owner = input.origin.dialect().unwrap_or(dialect);
        let mut rules = TextRules { charset: input.charset.clone(), collation: input.collation.clone() };
        let is_national = ["nchar", "nvarchar", "national"].iter().any(|word| input.declared.starts_with(word));
        if owner == SourceDialect::MySql && is_national && rules.is_empty() {
            rules.charset = Some("utf8mb3".into());
        }
        if rules.is_empty() {
            rules = table.clone();
        }

        let default = server.collation.unwrap_or_else(|| usual_collation(dialect, server.product));
        match (rules.collation, rules.charset) {
            (Some(name), _) => self.named(&name, owner),
            (None, Some(charset)) if dialect == SourceDialect::MySql => self.of_charset(&charset, server.product),
            (None, _) => default,
        }
    }

    /// The collation that has this name on a kind of server.
    pub fn named(&self, name: &str, dialect: SourceDialect) -> Collation {
        if let Some((_, collation)) = self.defined.iter().rfind(|(known, _)| known == name) {
            return *collation;
        }
        match dialect {
            SourceDialect::MySql if name == "_bin" => Collation::PaddedCodePoints,
            SourceDialect::MySql => Collation::of_mysql(name),
            SourceDialect::Sqlite => Collation::of_sqlite(name),
            SourceDialect::PostgreSql => Collation::of_postgresql(name),
            SourceDialect::SqlServer => Collation::of_sql_server(name),
            SourceDialect::Oracle if name == "binary" || name == "using_nls_comp" => Collation::CodePoints,
            SourceDialect::Oracle | SourceDialect::H2 | SourceDialect::Standard => Collation::Unknown,
        }
    }

    /// The collation that MySQL gives to a character set.
    fn of_charset(&self, charset: &str, product: Option<MySqlProduct>) -> Collation {
        let is_utf8 = matches!(charset, "utf8" | "utf8mb3" | "utf8mb4");
        match (charset, product, self.major_version) {
            ("latin1", ..) => Collation::of_mysql("latin1_swedish_ci"),
            ("ascii", ..) => Collation::of_mysql("ascii_general_ci"),
            _ if !is_utf8 => Collation::Unknown,
            ("utf8mb4", Some(MySqlProduct::MySql), Some(8..)) => Collation::of_mysql("utf8mb4_0900_ai_ci"),
            (_, Some(MySqlProduct::MySql), Some(_)) | (_, Some(MySqlProduct::MariaDb), Some(..=10)) => {
                Collation::of_mysql("utf8mb4_general_ci")
            }
            ("utf8mb4", ..) => usual_collation(SourceDialect::MySql, product),
            // Each default for three bytes pads, as each of MariaDB does.
            _ => usual_collation(SourceDialect::MySql, Some(MySqlProduct::MariaDb)),
        }
    }
}

/// The database that the script has chosen. Its name is empty if it has chosen none.
fn current_database(lexer: &Lexer) -> Name {
    let session = &lexer.session;
    let used = if session.uses_database { session.search_path.first() } else { session.database.as_ref() };
    used.cloned().unwrap_or_else(|| Name::plain(""))
}
