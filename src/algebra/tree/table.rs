//! What a plan knows about a table.

use crate::algebra::values::{Collation, Digits, Storage, Type, Value};
use crate::diagnostic::Diagnostic;
use std::fmt;
use std::sync::Arc;

/// At the start of a column's definition, these words would start a constraint.
const CONSTRAINT_KEYWORDS: [&str; 9] =
    ["key", "index", "check", "unique", "primary", "foreign", "constraint", "default", "exclude"];

/// An identifier as the schema spells it. `"Order"` has the text `Order`, and is quoted.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Name {
    pub text: Arc<str>,
    pub quoted: bool,
}

impl Name {
    pub fn plain(text: &str) -> Self {
        Self { text: text.into(), quoted: false }
    }

    /// Reads one identifier: `name`, `"name"`, `` `name` `` or `[name]`.
    pub fn parse(text: &str) -> Self {
        for (open, close) in [("\"", "\""), ("`", "`"), ("[", "]")] {
            if let Some(inner) = text.strip_prefix(open).and_then(|rest| rest.strip_suffix(close)) {
                let unescaped = inner.replace(&close.repeat(2), close);
                return Self { text: unescaped.into(), quoted: true };
            }
        }
        Self::plain(text)
    }

    /// The name as it was written, but with the quotes of standard SQL.
    pub fn written(&self) -> String {
        let is_word = self.text.starts_with(|c: char| c.is_alphabetic() || c == '_')
            && self.text.chars().all(|c| c.is_alphanumeric() || c == '_');
        let is_keyword = CONSTRAINT_KEYWORDS.contains(&self.text.to_lowercase().as_str());
        if self.quoted || !is_word || is_keyword {
            format!("\"{}\"", self.text.replace('"', "\"\""))
        } else {
            self.text.to_string()
        }
    }

    /// The candidates that this reference means. The exact spelling wins; case matters only between two quoted names.
    pub fn find<'a, T>(&self, candidates: impl Iterator<Item = (&'a Self, T)> + Clone) -> Vec<T> {
        let mut found = Vec::new();
        for (name, candidate) in candidates.clone() {
            if name.text == self.text {
                found.push(candidate);
            }
        }
        if !found.is_empty() {
            return found;
        }

        // An ASCII name is compared without a copy in lower case.
        let lower_case = if self.text.is_ascii() { None } else { Some(self.text.to_lowercase()) };
        for (name, candidate) in candidates {
            if self.quoted && name.quoted {
                continue;
            }
            let is_alike = match &lower_case {
                Some(lower_case) => name.text.to_lowercase() == *lower_case,
                None => name.text.eq_ignore_ascii_case(&self.text),
            };
            if is_alike {
                found.push(candidate);
            }
        }
        found
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// A column of a [`Table`].
#[derive(Clone, Debug)]
pub struct Column {
    pub name: Name,
    pub ty: Type,
    pub storage: Storage,
    pub nullable: bool,
    /// The characters that a CHECK keeps out of it.
    pub never_holds: Vec<char>,
    /// The digits that its declared type allows, if it is an integer or a decimal and they are known.
    pub digits: Option<Digits>,
    /// The digits of a second's fraction that a script declares for a time: 3 for `DATETIME(3)`.
    pub second_digits: u32,
    /// The length that a script declares for a text: 20 for `VARCHAR(20)`.
    pub most_characters: Option<u32>,
    /// How the source's server compares its texts.
    pub collation: Collation,
    /// The name of its type on that server, in lower case and without a size, such as `int unsigned`.
    /// `None` where no server has declared it, as for a CSV file. It is empty for a column of SQLite without a type.
    pub declared_type: Option<Arc<str>>,
}

impl Column {
    pub fn new(name: Name, ty: Type) -> Self {
        Self {
            name,
            ty,
            storage: Storage::Native,
            nullable: true,
            never_holds: Vec::new(),
            digits: None,
            second_digits: 0,
            most_characters: None,
            collation: Collation::Unknown,
            declared_type: None,
        }
    }

    /// The type that gives its literals their datatype.
    pub fn natural_type(&self) -> Type {
        if self.storage == Storage::Flag { Type::Boolean } else { self.ty }
    }
}

/// Tells a table from the others, also from those of the same name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TableId(pub usize);

/// A reference from each row of a table to a row of another, such as from `enrolments(student)` to `students(id)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ForeignKey {
    pub target: TableId,
    /// Pairs of a column of this table and the target's column that it refers to.
    pub columns: Vec<(usize, usize)>,
    /// The foreign keys that follow from this one and those of its target. If `grade(student)` refers to `student(id)`,
    /// and that to `person(id)`, this has the key from `grade(student)` to `person(id)`.
    pub onward: Vec<ForeignKey>,
}

/// Where the rows of a table come from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rows {
    Stored,
    /// An *opaque* source: SQL of the mapping that the engine cannot read, and so passes to the server as it is
    /// written. The variant also keeps why it could not be read.
    Opaque {
        sql: String,
        cause: Box<Diagnostic>,
    },
    /// *Facts* are the triples that are given as RDF, and not by a mapping. These are their rows, a column at a time.
    /// Only the embedded store has them.
    Facts(Vec<Arc<Vec<Value>>>),
    /// The *Tripleview*, one SQL view that has a row for each triple of the virtual graph.
    Tripleview,
}

/// The columns and the constraints of something that a plan can scan. A key lists the indices of its columns.
#[derive(Clone, Debug)]
pub struct Table {
    pub id: TableId,
    pub schema: Option<Name>,
    pub name: Name,
    pub columns: Vec<Column>,
    pub primary_key: Option<Vec<usize>>,
    /// A unique key says nothing about rows that have a NULL in it.
    pub unique_keys: Vec<Vec<usize>>,
    pub foreign_keys: Vec<ForeignKey>,
    /// The foreign keys for which a row's target may be missing. They still give links in a generated mapping.
    pub untrusted_foreign_keys: Vec<ForeignKey>,
    pub rows: Rows,
}

impl Table {
    pub fn new(id: TableId, name: Name, columns: Vec<Column>) -> Self {
        Self {
            id,
            schema: None,
            name,
            columns,
            primary_key: None,
            unique_keys: Vec::new(),
            foreign_keys: Vec::new(),
            untrusted_foreign_keys: Vec::new(),
            rows: Rows::Stored,
        }
    }

    /// All foreign keys, trusted or not.
    pub fn declared_foreign_keys(&self) -> impl Iterator<Item = &ForeignKey> {
        self.foreign_keys.iter().chain(&self.untrusted_foreign_keys)
    }

    /// The primary key, then the unique keys.
    pub fn keys(&self) -> impl Iterator<Item = &[usize]> {
        self.primary_key.iter().chain(&self.unique_keys).map(Vec::as_slice)
    }

    /// All columns but that for the number of the row.
    pub fn stored_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.columns.len()).filter(|&at| self.columns[at].storage != Storage::RowNumber)
    }

    /// The name with its schema, each as [`Name::written`] gives it.
    pub fn written_name(&self) -> String {
        match &self.schema {
            Some(schema) => format!("{}.{}", schema.written(), self.name.written()),
            None => self.name.written(),
        }
    }

    /// The table with some of its columns, for a message: `students(id, kind)`.
    pub fn describe(&self, columns: impl IntoIterator<Item = usize>) -> String {
        let names: Vec<&str> = columns.into_iter().map(|column| &*self.columns[column].name.text).collect();
        format!("{}({})", self.name, names.join(", "))
    }
}
