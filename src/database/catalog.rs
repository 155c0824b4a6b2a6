//! Tables and views by name.

use crate::algebra::{Column, ForeignKey, Name, Table, TableId, Value};
use crate::diagnostic::{Code, Diagnostic, Result, Span, did_you_mean};
use rustc_hash::FxHashMap;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The name of a table or view. The default schema counts as none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct QualifiedName {
    pub schema: Option<Name>,
    pub name: Name,
}

impl QualifiedName {
    /// From `table`, `schema.table` or `database.schema.table`.
    pub fn new(mut parts: Vec<Name>) -> Self {
        let name = parts.pop().unwrap_or_else(|| Name::plain(""));
        let is_default =
            |schema: &Name| ["public", "dbo", "main"].iter().any(|default| schema.text.eq_ignore_ascii_case(default));
        Self { schema: parts.pop().filter(|schema| !is_default(schema)), name }
    }

    /// The candidates that this reference can mean. One in the schema that it names comes before all others.
    pub fn find<'a, T: Copy>(
        &self,
        candidates: impl Iterator<Item = (Option<&'a Name>, &'a Name, T)> + Clone,
    ) -> Vec<T> {
        let among = |fits: &dyn Fn(Option<&Name>) -> bool| {
            self.name
                .find(candidates.clone().filter(|candidate| fits(candidate.0)).map(|(_, name, found)| (name, found)))
        };
        let in_schema = among(&|schema| match (&self.schema, schema) {
            (Some(wanted), Some(schema)) => !wanted.find([(schema, ())].into_iter()).is_empty(),
            (wanted, schema) => wanted.is_none() && schema.is_none(),
        });
        if in_schema.is_empty() { among(&|schema| self.schema.is_none() || schema.is_none()) } else { in_schema }
    }
}

impl fmt::Display for QualifiedName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.schema.iter().try_for_each(|schema| write!(f, "{schema}."))?;
        self.name.fmt(f)
    }
}

/// A view is read only when a mapping uses it.
#[derive(Clone, Debug)]
pub struct View {
    pub name: QualifiedName,
    pub columns: Vec<Name>,
    pub query: Span,
    /// The schemas in which its query looks for a name without one, before the default schema.
    pub search_path: Vec<Name>,
}

#[derive(Clone, Copy)]
pub enum Relation<'a> {
    Table(&'a Arc<Table>),
    View(&'a View),
}

/// The capital letters that count as their small ones.
#[derive(Clone)]
pub enum Capitals {
    None,
    All,
    /// These, which are among A to Z.
    Only(Vec<char>),
}

/// What a server overlooks when it compares the texts of a column.
#[derive(Clone)]
pub struct Folding {
    pub capitals: Capitals,
    /// Those at the end.
    pub ignores_spaces: bool,
}

/// A foreign key of a script with rows that match their targets only as the server compares them.
pub struct LooseKey {
    pub table: TableId,
    pub key: ForeignKey,
    /// One for each column of the key.
    pub foldings: Vec<Folding>,
}

/// What only a running database can tell.
pub trait LiveTables: Send + Sync + RefUnwindSafe {
    /// The columns of a query.
    fn describe(&self, sql: &str) -> Result<Vec<Column>>;
    /// The first column of a query, which must be text.
    fn texts(&self, sql: &str) -> Result<Vec<Value>>;
    /// Whether it has decimals, dates and times, which SQLite lacks.
    fn has_standard_types(&self) -> bool;
    /// Some of the values of a text column that have one of these characters.
    fn texts_with(&self, table: &Arc<Table>, column: usize, characters: &str) -> Vec<Value>;
}

#[derive(Default)]
pub struct Catalog {
    pub(super) tables: Vec<Arc<Table>>,
    /// Nothing for the tables that hold facts.
    spans: Vec<Option<Span>>,
    pub views: Vec<View>,
    /// Whether the scripts are MySQL's, whose `CONCAT` gives NULL for a NULL argument.
    pub is_mysql: bool,
    /// Whether the server reads and writes times in another zone than UTC.
    pub has_local_zone: bool,
    /// Whether it is inferred from a mapping, and so lacks the columns that no source names.
    pub is_inferred: bool,
    /// On a server: the schemas whose tables need none before their names.
    pub default_schemas: Option<Vec<Name>>,
    /// The schemas in which a source looks for a name without one, where a script sets them.
    pub search_path: Vec<Name>,
    /// For a table without a schema in its name: the schema or database that the script puts it in.
    pub(super) containers: FxHashMap<TableId, Name>,
    pub loose_keys: Vec<LooseKey>,
    /// Present if the rows are on a server.
    pub live: Option<Arc<dyn LiveTables>>,
}

impl Catalog {
    pub(super) fn add(&mut self, table: Table, span: Option<Span>) -> Arc<Table> {
        let table = Arc::new(table);
        self.tables.push(Arc::clone(&table));
        self.spans.push(span);
        table
    }

    pub fn tables(&self) -> &[Arc<Table>] {
        &self.tables
    }

    pub fn table(&self, id: TableId) -> &Arc<Table> {
        &self.tables[id.0]
    }

    /// Where a script defines the table, or where a server's catalog lists it.
    pub fn span(&self, id: TableId) -> Option<&Span> {
        self.spans.get(id.0)?.as_ref()
    }

    /// On a server, `public` and its like need not be among the default schemas.
    pub fn reference(&self, mut parts: Vec<Name>, search_path: &[Name]) -> QualifiedName {
        // Where two databases of a script have a table of one name, the database stands in the place of the schema.
        let schemas = match &parts[..] {
            [_] => search_path.to_vec(),
            [database, schema, _] if QualifiedName::new(parts[1..].to_vec()).schema.is_some() => {
                vec![Name::plain(&format!("{database}_{schema}"))]
            }
            [database, _, _] => vec![database.clone()],
            _ => Vec::new(),
        };
        for schema in schemas {
            let within = QualifiedName::new(vec![schema, parts[parts.len() - 1].clone()]);
            if self.default_schemas.is_none() && self.has_exactly(&within) {
                return within;
            }
        }
        match self.default_schemas {
            Some(_) if parts.len() > 1 => QualifiedName { name: parts.remove(parts.len() - 1), schema: parts.pop() },
            _ => QualifiedName::new(parts),
        }
    }

    fn has_exactly(&self, name: &QualifiedName) -> bool {
        let tables = self.tables.iter().map(|table| (table.schema.as_ref(), &table.name, ()));
        let views = self.views.iter().map(|view| (view.name.schema.as_ref(), &view.name.name, ()));
        !name.find(tables.chain(views).filter(|(schema, ..)| schema.is_some() == name.schema.is_some())).is_empty()
    }

    pub fn resolve(&self, reference: &QualifiedName) -> Result<Relation<'_>> {
        let is_elsewhere = reference
            .schema
            .as_ref()
            .zip(self.default_schemas.as_ref())
            .is_some_and(|(schema, defaults)| schema.find(defaults.iter().map(|default| (default, ()))).is_empty());
        // A server looks for a bare name in its default schemas only.
        let is_bare = self.default_schemas.is_some() && reference.schema.is_none();
        let is_in_other_container = |table: &Table| match (&reference.schema, self.containers.get(&table.id)) {
            (Some(wanted), Some(container)) => wanted.find([(container, ())].into_iter()).is_empty(),
            _ => false,
        };
        let is_visible = |table: &Table| match table.schema {
            Some(_) => !is_bare,
            None => !is_elsewhere && !is_in_other_container(table),
        };
        let tables = self
            .tables
            .iter()
            .filter(|table| is_visible(table))
            .map(|table| (table.schema.as_ref(), &table.name, Relation::Table(table)));
        let relations = tables
            .chain(self.views.iter().map(|view| (view.name.schema.as_ref(), &view.name.name, Relation::View(view))));
        let problem = match reference.find(relations.clone())[..] {
            [only] => return Ok(only),
            [] => Diagnostic::error(Code::UnknownTable, format!("there is no table \"{reference}\""))
                .maybe_hint(self.tables.is_empty().then(|| "the database has no tables".into()))
                .maybe_hint(did_you_mean(&reference.name.text, relations.map(|relation| &*relation.1.text))),
            _ => Diagnostic::error(Code::AmbiguousTable, format!("several tables are called \"{reference}\""))
                .hint("add the schema, or spell the name exactly as it is defined"),
        };
        Err(problem.into())
    }
}
