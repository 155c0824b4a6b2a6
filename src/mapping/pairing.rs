//! The join of a table with the target of its foreign key, where `DE` may refer to `de`.

use crate::algebra::{ForeignKey, Name, Storage, Table, Type};
use crate::database::{Capitals, Catalog};

/// Its SQL calls the table `child` and the target `parent`. A join is `None` where one on equal values will do.
pub struct Pairing<'a> {
    pub catalog: &'a Catalog,
    pub table: &'a Table,
    pub key: &'a ForeignKey,
}

impl Pairing<'_> {
    /// For the Direct Mapping, whose SQL a live server gets as it is.
    pub fn direct_join(&self) -> Option<String> {
        if let Some(join) = self.join_as_text() {
            return Some(join);
        }
        if self.catalog.live.is_none() {
            return self.folded_join();
        }
        if self.loose_columns().is_empty() { None } else { Some(self.join_by_server()) }
    }

    /// For a mapping file. A subquery as a value makes the source opaque, so a live server compares by its collation.
    pub fn written_join(&self) -> Option<String> {
        if let Some(join) = self.join_as_text() {
            return Some(join);
        }
        let Some(server) = &self.catalog.live else { return self.folded_join() };
        let is_postgresql = server.has_standard_types() && !self.catalog.is_mysql;
        let exactly = |column: String| {
            if is_postgresql { format!("MD5(CAST({column} AS TEXT))") } else { format!("HEX({column})") }
        };
        let differs =
            |(own, theirs): (usize, usize)| format!("{} <> {}", exactly(self.child(own)), exactly(self.parent(theirs)));
        let differences = Vec::from_iter(self.loose_columns().into_iter().map(differs));
        if differences.is_empty() {
            return None;
        }
        let probe = format!("SELECT 'found' FROM {} WHERE {} LIMIT 1", self.join_by_server(), differences.join(" OR "));
        if server.texts(&probe).is_ok_and(|rows| rows.is_empty()) {
            return None;
        }
        Some(self.join(|_, parent, child| format!("{parent} = (SELECT {child})")))
    }

    pub fn child(&self, column: usize) -> String {
        format!("child.{}", self.quoted(&self.table.columns[column].name))
    }

    pub fn parent(&self, column: usize) -> String {
        format!("parent.{}", self.quoted(&self.target().columns[column].name))
    }

    /// The pairs of columns that a live server may take for equal though they differ.
    fn loose_columns(&self) -> Vec<(usize, usize)> {
        let is_loose = |&(_, theirs): &(usize, usize)| {
            let column = &self.target().columns[theirs];
            column.ty == Type::Text
                && (self.catalog.is_mysql || matches!(column.storage, Storage::Loose | Storage::Foreign))
        };
        self.key.columns.iter().copied().filter(is_loose).collect()
    }

    /// In SQLite an integer may refer to a text. It takes the target's type, so 2 refers to `'2'` and not to `'02'`.
    fn join_as_text(&self) -> Option<String> {
        let needs_cast = |&(own, theirs): &(usize, usize)| {
            self.table.columns[own].ty == Type::Integer && self.target().columns[theirs].ty == Type::Text
        };
        if self.catalog.is_mysql || !self.key.columns.iter().any(needs_cast) {
            return None;
        }
        Some(self.join(|position, parent, child| {
            if needs_cast(&self.key.columns[position]) {
                format!("{parent} = CAST({child} AS TEXT)")
            } else {
                format!("{parent} = {child}")
            }
        }))
    }

    /// SQLite takes the collation of the left side.
    fn join_by_server(&self) -> String {
        self.join(|_, parent, child| format!("{parent} = {child}"))
    }

    /// For a script: it overlooks what the script's server does.
    fn folded_join(&self) -> Option<String> {
        let loose =
            self.catalog.loose_keys.iter().find(|loose| loose.table == self.table.id && loose.key == *self.key)?;
        let fold = |position: usize, column: String| {
            let folding = &loose.foldings[position];
            let column = if folding.ignores_spaces { format!("RTRIM({column})") } else { column };
            match &folding.capitals {
                Capitals::None => column,
                Capitals::All => format!("LOWER({column})"),
                Capitals::Only(letters) => letters.iter().fold(column, |text, letter| {
                    format!("REPLACE({text}, '{letter}', '{}')", letter.to_ascii_lowercase())
                }),
            }
        };
        Some(self.join(|position, parent, child| format!("{} = {}", fold(position, parent), fold(position, child))))
    }

    /// The equality is given a position in the key, and the parent's and the child's column there.
    fn join(&self, equality: impl Fn(usize, String, String) -> String) -> String {
        let full_name = |table: &Table| {
            Vec::from_iter(table.schema.iter().chain([&table.name]).map(|name| self.quoted(name))).join(".")
        };
        let pairs = self.key.columns.iter().enumerate();
        let equalities =
            pairs.map(|(position, &(own, theirs))| equality(position, self.parent(theirs), self.child(own)));
        let condition = Vec::from_iter(equalities).join(" AND ");
        format!("{} child JOIN {} parent ON {condition}", full_name(self.table), full_name(self.target()))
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
