//! The join of a table with the target of its foreign key, where `DE` may refer to `de`.

use crate::algebra::{ForeignKey, Name, Storage, Table, Type};
use crate::database::{Capitals, Catalog};

/// Writes the FROM clause that pairs the rows of a table with those that they refer to.
///
/// Its SQL calls the table `child` and the target `parent`. A join is `None` where one on equal values will do.
pub struct Pairing<'a> {
    pub catalog: &'a Catalog,
    pub table: &'a Table,
    pub key: &'a ForeignKey,
}

/// One pair of the key's columns, as SQL.
struct ColumnPair {
    /// The pair's position in the key.
    position: usize,
    child: String,
    parent: String,
}

impl Pairing<'_> {
    /// The join for the Direct Mapping, whose SQL a live server gets as it is.
    pub fn direct_join(&self) -> Option<String> {
        if let Some(join) = self.join_as_text() {
            return Some(join);
        }
        if self.catalog.live.is_none() {
            return self.folded_join();
        }
        if self.loose_columns().is_empty() { None } else { Some(self.join_by_server()) }
    }

    /// The join for a mapping file.
    pub fn written_join(&self) -> Option<String> {
        if let Some(join) = self.join_as_text() {
            return Some(join);
        }
        let Some(server) = &self.catalog.live else { return self.folded_join() };

        let is_postgresql = server.has_standard_types() && !self.catalog.is_mysql;
        let exactly = |column: String| {
            if is_postgresql { format!("MD5(CAST({column} AS TEXT))") } else { format!("HEX({column})") }
        };
        let mut differences = Vec::new();
        for (child, parent) in self.loose_columns() {
            differences.push(format!("{} <> {}", exactly(self.child(child)), exactly(self.parent(parent))));
        }
        if differences.is_empty() {
            return None;
        }

        // A plain join will do if no row refers to a value that is spelt otherwise.
        let probe = format!("SELECT 'found' FROM {} WHERE {} LIMIT 1", self.join_by_server(), differences.join(" OR "));
        if server.texts(&probe).is_ok_and(|rows| rows.is_empty()) {
            return None;
        }
        // The engine cannot read a subquery as a value, so a live server gets this SQL as it is written, and compares
        // by its own collation.
        Some(self.join(|pair| format!("{} = (SELECT {})", pair.parent, pair.child)))
    }

    pub fn child(&self, column: usize) -> String {
        format!("child.{}", self.quoted(&self.table.columns[column].name))
    }

    pub fn parent(&self, column: usize) -> String {
        format!("parent.{}", self.quoted(&self.target().columns[column].name))
    }

    /// The pairs of columns that a live server may take for equal though they differ.
    fn loose_columns(&self) -> Vec<(usize, usize)> {
        let is_loose = |&(_, parent): &(usize, usize)| {
            let column = &self.target().columns[parent];
            column.ty == Type::Text
                && (self.catalog.is_mysql || matches!(column.storage, Storage::Loose | Storage::Foreign))
        };
        self.key.columns.iter().copied().filter(is_loose).collect()
    }

    /// In SQLite an integer may refer to a text. It takes the target's type, so 2 refers to `'2'` and not to `'02'`.
    fn join_as_text(&self) -> Option<String> {
        let needs_cast = |&(child, parent): &(usize, usize)| {
            self.table.columns[child].ty == Type::Integer && self.target().columns[parent].ty == Type::Text
        };
        if self.catalog.is_mysql || !self.key.columns.iter().any(needs_cast) {
            return None;
        }
        Some(self.join(|ColumnPair { position, child, parent }| {
            if needs_cast(&self.key.columns[position]) {
                format!("{parent} = CAST({child} AS TEXT)")
            } else {
                format!("{parent} = {child}")
            }
        }))
    }

    /// A join that leaves the comparison to the server. The parent comes first, since SQLite takes the left side's collation.
    fn join_by_server(&self) -> String {
        self.join(|pair| format!("{} = {}", pair.parent, pair.child))
    }

    /// The join for a loaded script. It ignores the differences in case and spaces that the script's server ignores.
    fn folded_join(&self) -> Option<String> {
        let mut loose_keys = self.catalog.loose_keys.iter();
        let loose = loose_keys.find(|loose| loose.table == self.table.id && loose.key == *self.key)?;
        Some(self.join(|ColumnPair { position, child, parent }| {
            let folding = &loose.foldings[position];
            let fold = |column: String| {
                let trimmed = if folding.ignores_spaces { format!("RTRIM({column})") } else { column };
                lowered(trimmed, &folding.capitals)
            };
            format!("{} = {}", fold(parent), fold(child))
        }))
    }

    /// The join of the two tables. `equality` writes the condition for one pair of columns.
    fn join(&self, equality: impl Fn(ColumnPair) -> String) -> String {
        let mut equalities = Vec::new();
        for (position, &(child, parent)) in self.key.columns.iter().enumerate() {
            equalities.push(equality(ColumnPair { position, child: self.child(child), parent: self.parent(parent) }));
        }
        let child = self.full_name(self.table);
        let parent = self.full_name(self.target());
        format!("{child} child JOIN {parent} parent ON {}", equalities.join(" AND "))
    }

    fn full_name(&self, table: &Table) -> String {
        let parts: Vec<String> = table.schema.iter().chain([&table.name]).map(|name| self.quoted(name)).collect();
        parts.join(".")
    }

    fn target(&self) -> &Table {
        self.catalog.table(self.key.target)
    }

    fn quoted(&self, name: &Name) -> String {
        if self.catalog.live.is_some() && self.catalog.is_mysql {
            format!("`{}`", name.text.replace('`', "``"))
        } else {
            Name { quoted: true, ..name.clone() }.written()
        }
    }
}

/// The SQL for a text with these capitals in lower case.
fn lowered(mut sql: String, capitals: &Capitals) -> String {
    match capitals {
        Capitals::None => sql,
        Capitals::All => format!("LOWER({sql})"),
        Capitals::Only(letters) => {
            for letter in letters {
                sql = format!("REPLACE({sql}, '{letter}', '{}')", letter.to_ascii_lowercase());
            }
            sql
        }
    }
}
