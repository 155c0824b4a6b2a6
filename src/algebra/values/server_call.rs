//! An operation that only one kind of server has.

use super::collation::Collation;
use super::source_dialect::SourceDialect;
use super::storage::Storage;
use super::types::Type;
use super::value::Value;
use crate::diagnostic::Diagnostic;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What a call gives for the values of its arguments, or why that is refused: "division by zero".
pub type Meaning = Arc<dyn Fn(&[Value]) -> Result<Value, String> + Send + Sync + RefUnwindSafe>;

/// Where a [`ServerOperator`] is NULL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Nulls {
    /// Exactly where an argument is.
    Exact,
    /// Where an argument is, and perhaps elsewhere.
    Strict,
    /// Nothing is known. The meaning gets NULL arguments too.
    Unknown,
}

/// What a call is to the comparisons around it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Value,
    /// It gives texts that are identical where a collation takes its arguments for equal. Those of the server are other
    /// texts than those of the meaning, so it is never folded.
    Key,
    /// It gives its argument, and marks it as one that has such as a COLLATE clause.
    Label,
}

/// How an argument is written so that the server sees the type and the collation that it has in the source.
///
/// The optimiser may put a constant or another column in its place, or read it through a subquery.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Operand {
    /// A column of this declared type and collation is written as it is stored.
    pub column: Option<(Option<Arc<str>>, Collation)>,
    /// Anything else stands between these two: `CAST(` and ` AS geometry)`.
    pub before: String,
    pub after: String,
}

/// An expression over the arguments of a call, with the operators `O`.
#[derive(Clone)]
pub enum Formula<O> {
    Argument(usize),
    Constant(Value, Type),
    Call(O, Vec<Self>, Type),
}

/// What is printed for the servers that a call is not at home on.
#[derive(Clone)]
pub struct Portable<O> {
    pub formula: Formula<O>,
    /// How it may differ, after the name of that server: "lacks the collation of a source".
    pub warning: Option<&'static str>,
}

/// The operator of a call in a source that the algebra's other operators cannot express.
///
/// PostgreSQL's `lpad(name, 5)` has the pieces `lpad(`, `, ` and `)` around two arguments. It is printed so for its
/// home, and other servers get its portable formula if it has one. The embedded store runs its meaning. A call without one is an opaque expression,
/// which only a server can compute.
///
/// Two calls with the same name, home, pieces and collation are the same operator, so the meaning must follow from those.
#[derive(Clone)]
pub struct ServerOperator<O> {
    /// For plans and messages: `lpad`.
    pub name: String,
    /// The kind of server whose SQL the pieces are. `Standard` is printed for every server.
    pub home: SourceDialect,
    /// The SQL before, between and after the arguments.
    pub pieces: Vec<String>,
    /// In place of the pieces: the SQL for each server that can express it, with `{0}`, `{1}`, … for the arguments.
    pub spellings: Vec<(SourceDialect, String)>,
    /// Whether it computes with a column as the table has it, such as `jsonb`, and not with the value that we read.
    pub takes_stored: bool,
    pub nulls: Nulls,
    /// Whether two evaluations can differ.
    pub is_volatile: bool,
    pub meaning: Option<Meaning>,
    /// `None` if no other server can express it.
    pub portable: Option<Portable<O>>,
    pub role: Role,
    /// One for each argument, or none if the arguments are written as any other expression is.
    pub operands: Vec<Operand>,
    /// The collation that the meaning follows, if it compares texts.
    pub collation: Option<Collation>,
    /// How the server holds the result, which is read as a column of that storage is.
    pub storage: Storage,
    /// Has the place of the call. For an opaque one, it is the error of the embedded store.
    pub cause: Diagnostic,
}

/// A spelling with what `argument` gives for each place. That is told whether commas or brackets stand around the place.
pub fn fill_spelling(spelling: &str, argument: &mut dyn FnMut(usize, bool) -> String) -> String {
    let mut parts = spelling.split('{');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for (place, next) in parts.filter_map(|part| part.split_once('}')) {
        let is_in_list = text.trim_end().ends_with(['(', ',']) && next.starts_with([')', ',']);
        text += &argument(place.parse().unwrap_or_default(), is_in_list);
        text += next;
    }
    text
}

impl<O> ServerOperator<O> {
    /// Its spelling for a kind of server.
    pub fn spelling(&self, server: SourceDialect) -> Option<&str> {
        self.spellings.iter().find(|(dialect, _)| *dialect == server).map(|(_, sql)| sql.as_str())
    }

    /// The error of the embedded store for an opaque call.
    pub fn opaque_refusal(&self) -> Diagnostic {
        self.cause.clone().hint("the embedded store cannot compute this; its SQL can still be printed for a server")
    }

    /// The value for these arguments, or the error for them.
    pub(super) fn apply(&self, values: &[Value]) -> Result<Value, Box<Diagnostic>> {
        let Some(meaning) = &self.meaning else { return Err(self.opaque_refusal().into()) };
        let refusal = |problem| self.cause.clone().reworded(format!("{} cannot be computed: {problem}", self.name));
        meaning(values).map_err(|problem| refusal(problem).into())
    }
}

impl<O> PartialEq for ServerOperator<O> {
    fn eq(&self, other: &Self) -> bool {
        self.pieces == other.pieces
            && self.spellings == other.spellings
            && self.name == other.name
            && self.home == other.home
            && self.nulls == other.nulls
            && self.collation == other.collation
            && self.operands == other.operands
            && self.meaning.is_some() == other.meaning.is_some()
    }
}

impl<O> Eq for ServerOperator<O> {}

impl<O> Hash for ServerOperator<O> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.pieces.hash(state);
        self.spellings.hash(state);
    }
}

impl<O> fmt::Debug for ServerOperator<O> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name)
    }
}
