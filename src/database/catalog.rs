//! Tables and views by name.

use super::qualified_name::{QualifiedName, refers_to};
use super::server::{DialectCause, FunctionKind, ServerTraits, usual_collation};
use crate::algebra::{Collation, Column, ForeignKey, Name, SourceDialect, Table, TableId, Value};
use crate::diagnostic::{Code, Diagnostic, Result, Span, did_you_mean};
use rustc_hash::FxHashMap;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// A view is read only when a mapping uses it.
#[derive(Clone, Debug)]
pub struct View {
    pub name: QualifiedName,
    pub columns: Vec<Name>,
    pub query: Span,
    /// The schemas in which its query looks for a name without one, before the default schema.
    pub search_path: Vec<Name>,
}

/// What a name in a FROM clause stands for.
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
    /// Only the listed letters, which are among A to Z.
    Only(Vec<char>),
}

/// What a server overlooks when it compares the texts of a column.
#[derive(Clone)]
pub struct Folding {
    pub capitals: Capitals,
    /// Whether spaces at the end of a text are overlooked.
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
    /// What all functions of this name are. `None` if the server lists none, or some of each kind.
    fn function_kind(&self, name: &str) -> Option<FunctionKind>;
}

/// The tables and views of a database, with their columns and constraints, but without rows.
#[derive(Default)]
pub struct Catalog {
    pub(super) tables: Vec<Arc<Table>>,
    /// The place of each table. `None` for one that holds facts, or repeats the rows of another.
    spans: Vec<Option<Span>>,
    pub views: Vec<View>,
    /// Whether the server is MySQL, or has no known kind and scripts that look like MySQL's.
    pub is_mysql: bool,
    /// The kind of server that gives the sources their meaning.
    pub source_dialect: SourceDialect,
    pub dialect_cause: DialectCause,
    pub server: ServerTraits,
    /// The functions that the scripts define, by their names in lower case.
    pub(super) functions: FxHashMap<String, Vec<FunctionKind>>,
    /// Whether the server reads and writes times in another zone than UTC.
    pub has_local_zone: bool,
    /// Whether it is inferred from a mapping, and so lacks the columns that no source names.
    pub is_inferred: bool,
    /// If it is inferred: the sources with a column whose table cannot be told, by their SQL, and the message on that.
    pub doubtful_sources: FxHashMap<String, Diagnostic>,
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

    /// The collation of a text that comes from no column, such as a constant.
    pub fn default_collation(&self) -> Collation {
        self.server.collation.unwrap_or_else(|| usual_collation(self.source_dialect, self.server.product))
    }

    /// What the functions of this name are, in any schema, if the database tells. The name is in lower case.
    pub fn function_kind(&self, name: &str) -> Option<FunctionKind> {
        match &self.live {
            Some(server) => server.function_kind(name),
            None => FunctionKind::common(self.functions.get(name)?),
        }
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

    /// The name that the parts of `a.b.c` stand for, where `search_path` has the schemas for a bare name.
    pub fn reference(&self, mut parts: Vec<Name>, search_path: &[Name]) -> QualifiedName {
        if self.default_schemas.is_some() {
            // On a server, `public` and its like need not be among the default schemas, so the schema stays.
            let name = parts.pop().unwrap_or_else(|| Name::plain(""));
            return QualifiedName { schema: parts.pop(), name };
        }

        for schema in schemas_to_try(&parts, search_path) {
            let within = QualifiedName::new(vec![schema, parts[parts.len() - 1].clone()]);
            if self.has_exactly(&within) {
                return within;
            }
        }
        QualifiedName::new(parts)
    }

    /// Whether a table or view has this name, with a schema just if the name has one.
    fn has_exactly(&self, name: &QualifiedName) -> bool {
        let tables = self.tables.iter().map(|table| (table.schema.as_ref(), &table.name, ()));
        let views = self.views.iter().map(|view| (view.name.schema.as_ref(), &view.name.name, ()));
        let candidates = tables.chain(views).filter(|(schema, ..)| schema.is_some() == name.schema.is_some());
        !name.find(candidates).is_empty()
    }

    /// The one table or view that a name means.
    pub fn resolve(&self, reference: &QualifiedName) -> Result<Relation<'_>> {
        let names_other_schema = self.names_other_schema(reference);
        // A server looks for a bare name in its default schemas only.
        let is_bare_on_server = self.default_schemas.is_some() && reference.schema.is_none();
        let is_visible = |table: &&Arc<Table>| match table.schema {
            Some(_) => !is_bare_on_server,
            None => !names_other_schema && !self.is_in_other_container(table, reference),
        };

        let tables = self.tables.iter().filter(is_visible);
        let tables = tables.map(|table| (table.schema.as_ref(), &table.name, Relation::Table(table)));
        let views = self.views.iter().map(|view| (view.name.schema.as_ref(), &view.name.name, Relation::View(view)));
        let relations = tables.chain(views);

        let problem = match reference.find(relations.clone())[..] {
            [only] => return Ok(only),
            [] => self.unknown_table(reference, relations.map(|(_, name, _)| &*name.text)),
            _ => Diagnostic::error(Code::AmbiguousTable, format!("several tables are called \"{reference}\""))
                .hint("add the schema, or spell the name exactly as it is defined"),
        };
        Err(problem.into())
    }

    /// Whether the reference has a schema that is none of a server's default schemas.
    fn names_other_schema(&self, reference: &QualifiedName) -> bool {
        let Some(schema) = &reference.schema else { return false };
        let Some(defaults) = &self.default_schemas else { return false };
        !defaults.iter().any(|default| refers_to(schema, default))
    }

    /// Whether the reference has another schema than the one that a script puts the table in.
    fn is_in_other_container(&self, table: &Table, reference: &QualifiedName) -> bool {
        let Some(schema) = &reference.schema else { return false };
        let Some(container) = self.containers.get(&table.id) else { return false };
        !refers_to(schema, container)
    }

    fn unknown_table<'a>(&self, reference: &QualifiedName, known: impl Iterator<Item = &'a str>) -> Diagnostic {
        let mut problem = Diagnostic::error(Code::UnknownTable, format!("there is no table \"{reference}\""));
        if self.tables.is_empty() {
            problem = problem.hint("the database has no tables");
        }
        problem.maybe_hint(did_you_mean(&reference.name.text, known))
    }
}

/// The schemas in which a script may have the table, before the one that the name itself has.
/// Where two databases of a script have a table of one name, the database stands in the place of the schema.
fn schemas_to_try(parts: &[Name], search_path: &[Name]) -> Vec<Name> {
    match parts {
        [_] => search_path.to_vec(),
        [database, schema, _] => {
            let is_default_schema = QualifiedName::new(parts[1..].to_vec()).schema.is_none();
            if is_default_schema { vec![database.clone()] } else { vec![Name::plain(&format!("{database}_{schema}"))] }
        }
        _ => Vec::new(),
    }
}
