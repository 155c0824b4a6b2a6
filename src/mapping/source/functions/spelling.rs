//! A call with a meaning in Rust, and with its SQL for each of the servers that can express it.

use super::call::{Call, Outcome};
use crate::algebra::{Collation, Expr, Meaning, Op, ServerCall, SourceDialect, Type, Value};
use crate::mapping::source::traits::{Firmness, Traits};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The SQL of one operation, with `{0}`, `{1}` and so on for its arguments. It is empty for a server that has none.
///
/// The days between two dates are `{0} - {1}` on PostgreSQL and `DATEDIFF({0}, {1})` on MySQL.
pub struct Spelling {
    pub postgresql: String,
    pub mysql: String,
    pub sqlite: String,
}

impl Spelling {
    pub fn new(postgresql: &str, mysql: &str, sqlite: &str) -> Self {
        Self { postgresql: postgresql.into(), mysql: mysql.into(), sqlite: sqlite.into() }
    }
}

/// What the embedded store runs for a call.
pub trait Computes: Fn(&[Value]) -> Outcome + Send + Sync + RefUnwindSafe + 'static {}

impl<T: Fn(&[Value]) -> Outcome + Send + Sync + RefUnwindSafe + 'static> Computes for T {}

impl Call<'_> {
    /// The strict operator with this SQL, as yet without a meaning.
    pub(super) fn spelled_operator(&self, spelling: Spelling) -> ServerCall {
        let home = match self.dialect {
            SourceDialect::Standard => SourceDialect::PostgreSql,
            dialect => dialect,
        };
        let mut spellings = vec![
            (SourceDialect::PostgreSql, spelling.postgresql),
            (SourceDialect::MySql, spelling.mysql),
            (SourceDialect::Sqlite, spelling.sqlite),
        ];
        spellings.retain(|(_, sql)| !sql.is_empty());
        ServerCall { home, spellings, ..self.reader.server_operator(self.name, Vec::new()) }
    }

    /// A call that is NULL if an argument is, and otherwise what `meaning` gives.
    pub(super) fn spelled(&self, spelling: Spelling, args: Vec<Expr>, ty: Type, meaning: impl Computes) -> Expr {
        applied(self.spelled_operator(spelling), args, ty, Arc::new(meaning))
    }

    /// As [`Self::spelled`], where the source's server gets a column as it has it, and not as the value that we read.
    pub(super) fn on_stored(&self, spelling: Spelling, args: Vec<Expr>, ty: Type, meaning: impl Computes) -> Expr {
        applied(ServerCall { takes_stored: true, ..self.spelled_operator(spelling) }, args, ty, Arc::new(meaning))
    }

    /// As [`Self::spelled`], with SQL for the source's own server only.
    pub(super) fn only_at_home(&self, sql: &str, args: Vec<Expr>, ty: Type, meaning: impl Computes) -> Expr {
        let mut operator = self.spelled_operator(Spelling::new("", "", ""));
        operator.spellings.push((operator.home, sql.into()));
        applied(operator, args, ty, Arc::new(meaning))
    }

    /// The name of an argument's type on the server, if it is a column or a call that gives JSON or an array.
    pub(super) fn declared_type(&self, at: usize) -> Option<String> {
        let traits = self.reader.traits(&self.args[at].expr);
        traits.computed_type.or(traits.declared_type()).map(str::to_owned)
    }

    /// Marks the text of a value of another type. It may be shown and read on, but only the server can compare it.
    pub(super) fn foreign(&self, text: Expr, type_name: &'static str) -> Expr {
        let traits = Traits { is_sealed: true, computed_type: Some(type_name), ..Traits::default() };
        self.with_traits(text, traits)
    }

    /// Marks a text that does not have the collation of the arguments. `None` stands for the server's default.
    pub(super) fn collated(&self, text: Expr, collation: Option<Collation>) -> Expr {
        let firmness = if collation.is_some() { Firmness::Column } else { Firmness::Default };
        self.with_traits(text, Traits { collation, firmness, ..Traits::default() })
    }

    fn with_traits(&self, value: Expr, traits: Traits) -> Expr {
        if value.as_call().is_none() {
            return self.reader.labelled(value, traits.computed_type.unwrap_or(self.name), traits);
        }
        self.reader.traits.borrow_mut().insert(value.clone(), traits);
        value
    }

    /// A call that gives JSON or an array is printed with a cast to text. This is the call without that cast.
    pub(super) fn unwrapped(&self, value: &Expr) -> Expr {
        if let Some((Op::Server(call), args)) = value.as_call()
            && self.dialect != SourceDialect::Sqlite
            && self.reader.traits(value).computed_type.is_some()
            && let [(dialect, sql)] = &call.spellings[..]
            && let Some((inner, _)) = sql.strip_prefix("CAST(").and_then(|rest| rest.rsplit_once(" AS "))
        {
            let call = ServerCall { spellings: vec![(*dialect, inner.to_owned())], ..(**call).clone() };
            return Expr::call(Op::Server(Arc::new(call)), args, value.ty());
        }
        value.clone()
    }
}

pub fn applied(operator: ServerCall, args: Vec<Expr>, ty: Type, meaning: Meaning) -> Expr {
    Expr::call(Op::Server(Arc::new(ServerCall { meaning: Some(meaning), ..operator })), args, ty)
}
