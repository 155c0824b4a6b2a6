//! Which table or view a name in a script means, where there are several schemas or databases.
//!
//! While a script is read, each table has its full name. At the end it keeps the name of its database only where
//! another database has a table of the same name. So a dump of one database reads like that database itself.

use super::Script;
use super::lexer::Lexer;
use super::session::Session;
use crate::algebra::Name;
use crate::database::{QualifiedName, View};
use crate::diagnostic::{Code, Diagnostic, Result, Span, did_you_mean};
use std::rc::Rc;

/// A name as a statement writes it, with the settings that hold there.
#[derive(Clone)]
pub struct WrittenName {
    pub name: QualifiedName,
    pub span: Span,
    /// Whether it has a schema, which may be the default one.
    has_schema: bool,
    database: Option<Name>,
    session: Rc<Session>,
}

/// Where a table or view is defined, beyond its schema.
#[derive(Clone, Default)]
pub struct Home {
    /// On PostgreSQL and SQL Server.
    pub database: Option<Name>,
    /// Whether its schema is the database that MySQL's `USE` has chosen.
    pub is_in_used_database: bool,
    /// The schema or database that it is known to be in, where its name has none.
    pub container: Option<Name>,
}

pub struct ScriptView {
    pub view: View,
    pub home: Home,
}

pub fn same(a: &Name, b: &Name) -> bool {
    a.text == b.text || !a.find([(b, ())].into_iter()).is_empty()
}

impl WrittenName {
    pub fn read(lexer: &mut Lexer) -> Result<Self> {
        let session = Rc::clone(&lexer.session);
        let (parts, span) = lexer.dotted_name()?;
        let database = if let [.., database, _, _] = &parts[..] { Some(database) } else { session.database.as_ref() };
        let database = database.cloned();
        Ok(Self { has_schema: parts.len() > 1, name: QualifiedName::new(parts), span, database, session })
    }

    pub fn bare(name: Name, span: Span) -> Self {
        Self { name: QualifiedName::new(vec![name]), span, has_schema: false, database: None, session: Rc::default() }
    }

    /// The full names that it can have, in the order in which a server tries them. It defines the first.
    fn candidates(&self) -> Vec<QualifiedName> {
        if self.has_schema || self.session.search_path.is_empty() {
            return vec![self.name.clone()];
        }
        let within = |schema: &Name| QualifiedName::new(vec![schema.clone(), self.name.name.clone()]);
        self.session.search_path.iter().map(within).collect()
    }

    pub fn to_define(&self) -> QualifiedName {
        self.candidates().swap_remove(0)
    }

    pub fn home(&self) -> Home {
        let is_in_used_database = self.session.uses_database && !self.has_schema;
        let is_known_default = self.has_schema && self.name.schema.is_none();
        let container = if is_known_default { Some(Name::plain("public")) } else { None };
        Home { database: self.database.clone(), is_in_used_database, container }
    }

    /// The schemas in which a view of this name looks for its tables.
    pub fn search_path(&self) -> Vec<Name> {
        self.session.search_path.clone()
    }

    /// A table of MySQL's refers to those of its own database, whichever is in use.
    pub fn beside(mut self, schema: Option<&Name>, is_mysql: bool) -> Self {
        if let Some(schema) = schema
            && !self.has_schema
            && (self.session.uses_database || self.session.search_path.is_empty() && is_mysql)
        {
            Rc::make_mut(&mut self.session).search_path.insert(0, schema.clone());
        }
        self
    }

    fn reaches(&self, home: &Home) -> bool {
        match (&self.database, &home.database) {
            (Some(own), Some(theirs)) => same(own, theirs),
            _ => true,
        }
    }
}

impl Script {
    /// The tables that a name can mean, of those whose schema passes the test.
    fn tables_called(&self, written: &WrittenName, name: &QualifiedName, has_schema: Option<bool>) -> Vec<usize> {
        let tables = self.tables.iter().enumerate().filter(|(_, one)| {
            has_schema.is_none_or(|has_schema| one.table.schema.is_some() == has_schema) && written.reaches(&one.home)
        });
        name.find(tables.map(|(at, one)| (one.table.schema.as_ref(), &one.table.name, at)))
    }

    /// The tables that the name means on the server. Without any, those that it may mean in another file.
    pub(super) fn matching(&self, written: &WrittenName) -> Vec<usize> {
        for name in written.candidates() {
            let found = self.tables_called(written, &name, Some(name.schema.is_some()));
            if !found.is_empty() {
                return found;
            }
        }
        let may_be_anywhere = !written.has_schema && written.session.search_path.is_empty();
        let mut found = self.tables_called(written, &written.name, if may_be_anywhere { None } else { Some(false) });
        if written.name.schema.is_some() {
            found.retain(|&at| self.tables[at].home.container.is_none());
        }
        found
    }

    /// The table that a definition under this name would replace.
    pub(super) fn defined(&self, written: &WrittenName) -> Option<usize> {
        let name = written.to_define();
        let exact = self.tables_called(written, &name, Some(name.schema.is_some()));
        let is_in_same_database = |&at: &usize| {
            let table = &self.tables[at];
            table.home.database.is_some() == written.database.is_some() || !table.span.shares_source(&written.span)
        };
        exact.into_iter().find(is_in_same_database)
    }

    /// The table that `DROP TABLE` removes.
    pub(super) fn droppable(&self, written: &WrittenName) -> Option<usize> {
        let on_path = |name: &QualifiedName| self.tables_called(written, name, Some(name.schema.is_some())).pop();
        self.defined(written).or_else(|| written.candidates().iter().skip(1).find_map(on_path))
    }

    pub(super) fn find(&self, written: &WrittenName) -> Result<usize> {
        let name = &written.name;
        let problem = match self.matching(written)[..] {
            [only] => return Ok(only),
            [] => Diagnostic::error(Code::UnknownTable, format!("there is no table \"{name}\""))
                .maybe_hint(did_you_mean(&name.name.text, self.tables.iter().map(|one| &*one.table.name.text))),
            _ => Diagnostic::error(Code::AmbiguousTable, format!("several tables are called \"{name}\""))
                .hint("add the schema"),
        };
        Err(problem.at(&written.span).into())
    }

    pub(super) fn defined_view(&self, written: &WrittenName) -> Option<usize> {
        let name = written.to_define();
        self.views.iter().position(|one| one.view.name == name && written.reaches(&one.home))
    }

    /// Carries out `DROP DATABASE` or `DROP SCHEMA`. They are one thing to MySQL.
    pub(super) fn drop_container(&mut self, name: &Name, session: &Session, is_database: bool) {
        let schema = QualifiedName::new(vec![name.clone(), name.clone()]).schema;
        let is_inside = |own: Option<&Name>, home: &Home| match (&home.database, &schema, own) {
            (Some(database), ..) if is_database => same(database, name),
            (Some(database), ..) if session.database.as_ref().is_some_and(|current| !same(current, database)) => false,
            (_, Some(schema), Some(own)) => same(schema, own),
            (_, schema, own) => schema.is_none() && own.is_none() && !is_database,
        };
        self.tables.retain(|one| !is_inside(one.table.schema.as_ref(), &one.home));
        self.views.retain(|one| !is_inside(one.view.name.schema.as_ref(), &one.home));
    }

    /// Gives each table and view the name that sources and the printed SQL use.
    pub(super) fn settle_names(&mut self) {
        let tables = self.tables.iter_mut().map(|one| (&mut one.table.schema, &one.table.name, &mut one.home));
        let views = self.views.iter_mut().map(|one| (&mut one.view.name.schema, &one.view.name.name, &mut one.home));
        let mut relations = Vec::from_iter(tables.chain(views));
        let place = |schema: &Option<Name>, home: &Home| {
            let database = if home.is_in_used_database { schema } else { &home.database };
            database.as_ref().map(|name| name.text.to_lowercase())
        };
        let short_name = |schema: &Option<Name>, name: &Name, home: &Home| match schema {
            Some(schema) if !home.is_in_used_database => format!("{schema}.{name}").to_lowercase(),
            _ => name.text.to_lowercase(),
        };
        let mut places = rustc_hash::FxHashMap::<String, Vec<Option<String>>>::default();
        let mut databases = rustc_hash::FxHashSet::default();
        for (schema, name, home) in &relations {
            places.entry(short_name(schema, name, home)).or_default().push(place(schema, home));
            databases.extend(place(schema, home));
        }
        for (schema, name, home) in &mut relations {
            let own = place(schema, home);
            let has_twin = places[&short_name(schema, name, home)].iter().any(|other| *other != own);
            let database = if home.is_in_used_database { schema.take() } else { home.database.clone() };
            let Some(database) = database else { continue };
            if has_twin {
                let joined = |inner: Name| Name { text: format!("{database}_{inner}").into(), quoted: true };
                **schema = Some(schema.take().map_or(database.clone(), joined));
            } else if databases.len() > 1 {
                home.container = Some(database);
            }
        }
    }
}
