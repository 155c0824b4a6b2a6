//! What a server knows of a value besides its type, such as its collation. It follows from the columns that it reads.

use crate::algebra::{Collation, Column, SourceDialect, Storage, Table, Type};
use std::sync::Arc;

/// How firmly a text has its collation. Where two texts meet, the firmer one decides.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Firmness {
    /// A constant, or a number as text.
    #[default]
    Default,
    Column,
    /// It has a COLLATE clause.
    Explicit,
}

/// A column of a table.
#[derive(Clone)]
pub struct Stored {
    pub table: Arc<Table>,
    pub at: usize,
}

impl Stored {
    pub fn column(&self) -> &Column {
        &self.table.columns[self.at]
    }
}

/// The traits of one expression. Those of `lower(name)` have the collation of the column `name`.
#[derive(Clone, Default)]
pub struct Traits {
    /// `None` for the default of the server.
    pub collation: Option<Collation>,
    pub firmness: Firmness,
    /// The name in its COLLATE clause, or the column that has its collation.
    pub collation_from: Option<CollationFrom>,
    /// The column whose values it has, unchanged. For a union of columns of one type, the first.
    pub stored: Option<Stored>,
    /// Whether the server would compute with another value than the one that it shows, or with one of an unknown type.
    pub is_sealed: bool,
    /// The name of the type of a call that gives JSON or an array, such as `jsonb`. Such a value is sealed.
    pub computed_type: Option<&'static str>,
    /// Whether it is the variable of a scan, and so has the values of that column alone.
    pub is_scanned: bool,
    /// Whether SQLite has integers in some of its rows, and floating point in others.
    pub is_mixed: bool,
    /// Whether it is a computed `REAL` of PostgreSQL.
    pub is_single: bool,
}

#[derive(Clone)]
pub enum CollationFrom {
    Clause(String),
    Column(Stored),
}

impl Traits {
    pub fn of_column(stored: Stored) -> Self {
        let column = stored.column();
        // No server has declared the column of a CSV file.
        let has_collation =
            column.ty == Type::Text && (column.declared_type.is_some() || column.collation != Collation::Unknown);
        if !has_collation {
            return Self { stored: Some(stored), is_scanned: true, ..Self::default() };
        }
        Self {
            collation: Some(column.collation),
            firmness: Firmness::Column,
            collation_from: Some(CollationFrom::Column(stored.clone())),
            stored: Some(stored),
            is_scanned: true,
            ..Self::default()
        }
    }

    pub fn storage(&self) -> Option<Storage> {
        if self.is_single {
            return Some(Storage::SinglePrecision);
        }
        self.stored.as_ref().map(|stored| stored.column().storage)
    }

    pub fn declared_type(&self) -> Option<&str> {
        self.stored.as_ref()?.column().declared_type.as_deref()
    }

    /// The collation under which this text meets another. SQLite takes that of the left one.
    pub fn meeting(self, other: Self, dialect: SourceDialect) -> Self {
        let is_conflict = self.firmness == other.firmness && self.collation != other.collation;
        let mut firmer = if other.firmness > self.firmness { other } else { self };
        if is_conflict && dialect != SourceDialect::Sqlite {
            firmer.collation = Some(Collation::Unknown);
        }
        Self { stored: None, is_sealed: false, computed_type: None, is_scanned: false, is_single: false, ..firmer }
    }
}
