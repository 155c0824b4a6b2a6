//! Plans and their operators.

use super::expr::Expr;
use super::sort_key::SortKey;
use super::table::Table;
use super::variable::Var;
use super::window::WindowCall;
use crate::algebra::derived::Properties;
use crate::diagnostic::Span;
use std::sync::Arc;

/// An immutable tree of relational operators, which stands for a bag of rows. Cloning shares it.
///
/// Every stage from SPARQL to SQL works on plans. `?s :name ?n` starts as `triple(?s, :name, ?n)`, and unfolding makes
/// it `Project ?s := :student/{id}, ?n := "{name}"` over the scan `students(id, name)`.
///
/// Build a plan with the constructors, such as [`Plan::join`], and look into it with [`Plan::node`].
#[derive(Clone, Debug)]
pub struct Plan(Arc<Root>);

/// What a [`Plan`] points to: its top operator, and what is derived from it.
#[derive(Debug)]
struct Root {
    node: Node,
    properties: Properties,
}

/// The operator at the top of a [`Plan`], with its inputs.
///
/// `SELECT DISTINCT name FROM students WHERE year > 2` is a `Distinct` of a `Project` of a `Filter` of a `Scan`.
#[derive(Clone, Debug)]
pub enum Node {
    /// Rows of constants. With no rows this is the empty plan; with one row and no variables, the unit of joins.
    Values { vars: Vec<Var>, rows: Vec<Vec<Expr>> },
    /// A pattern over the *virtual graph*, which is all triples that the mapping and the facts give. The step `unfold`
    /// replaces it.
    Triple(Quad),
    /// The rows of a table.
    Scan(Scan),
    /// Keeps the rows in which the condition is true, rather than false or NULL.
    Filter { input: Plan, condition: Expr },
    /// Keeps, drops and defines variables. A variable that is kept is defined as itself.
    Project { input: Plan, outputs: Vec<(Var, Expr)> },
    /// The natural join: a shared variable is equal, and not NULL, in all inputs that have it.
    Join(Vec<Plan>),
    /// An outer join, or a test for a match.
    LeftJoin(LeftJoin),
    /// The rows of all inputs, with duplicates. All inputs have the same variables.
    Union(Vec<Plan>),
    /// Keeps each row once. Here NULL equals NULL.
    Distinct(Plan),
    /// One row for each value of the keys, with the keys and the aggregates as its variables.
    Group { input: Plan, keys: Vec<Var>, aggregates: Vec<(Var, Aggregate)> },
    /// Sorts the rows. The order lasts through `Project`, `Distinct` and `Slice`.
    Order { input: Plan, keys: Vec<SortKey> },
    /// Skips `offset` rows, and keeps at most `limit` of the rest.
    Slice { input: Plan, offset: u64, limit: Option<u64> },
    /// The paths of any length along some edges.
    Closure(Closure),
    /// Keeps every row, and adds a variable for each call.
    Window { input: Plan, calls: Vec<(Var, WindowCall)> },
    /// A recursive WITH query.
    Recursion(Box<Recursion>),
    /// Within the step of a recursion: the rows that the last round has added, with a variable for each of its columns.
    LastRound(Vec<Var>),
}

/// A triple pattern with its graph, such as `?s :name ?n`. Each part is a variable or a constant term.
#[derive(Clone, Debug)]
pub struct Quad {
    pub subject: Expr,
    pub predicate: Expr,
    pub object: Expr,
    /// `None` for the default graph.
    pub graph: Option<Expr>,
}

impl Quad {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        [&self.subject, &self.predicate, &self.object].into_iter().chain(&self.graph)
    }

    pub fn map(&self, mut map: impl FnMut(&Expr) -> Expr) -> Self {
        Self {
            subject: map(&self.subject),
            predicate: map(&self.predicate),
            object: map(&self.object),
            graph: self.graph.as_ref().map(map),
        }
    }
}

/// A table as a Datalog atom: a column is a variable, a constant that it must equal, or left out.
///
/// `students(id, kind: 1)` is `SELECT id FROM students WHERE kind = 1`. Two columns with one variable must be equal.
#[derive(Clone, Debug)]
pub struct Scan {
    pub table: Arc<Table>,
    /// The index of a column with its variable or constant, in the order of the columns.
    pub args: Vec<(usize, Expr)>,
    /// For the trace: a bit for each triple pattern that it serves, in the order in which they were unfolded.
    pub serves: u128,
}

impl Scan {
    /// The first column that this variable stands for.
    pub fn column_of(&self, var: Var) -> Option<usize> {
        let (column, _) = self.args.iter().find(|(_, arg)| arg.as_var() == Some(var))?;
        Some(*column)
    }

    pub fn with_args(&self, args: Vec<(usize, Expr)>) -> Self {
        Self { table: Arc::clone(&self.table), args, serves: self.serves }
    }

    pub fn map_args(&self, mut map: impl FnMut(&Expr) -> Expr) -> Self {
        self.with_args(self.args.iter().map(|(column, arg)| (*column, map(arg))).collect())
    }

    /// The variable or the constant of a column. `None` if the column is left out.
    pub fn arg(&self, column: usize) -> Option<&Expr> {
        let (_, arg) = self.args.iter().find(|(other, _)| *other == column)?;
        Some(arg)
    }
}

/// An outer join, as OPTIONAL needs, or with a `flag` the test for a match that EXISTS needs.
///
/// A right row matches a left row if they agree on the shared variables and meet the condition. Every left row is kept.
/// For `?s a :Student OPTIONAL { ?s :email ?e }`, a student appears once for each address, or once with `?e` as NULL.
#[derive(Clone, Debug)]
pub struct LeftJoin {
    pub left: Plan,
    pub right: Plan,
    pub condition: Expr,
    /// For EXISTS: the left row appears once, and this variable alone tells whether it has a match.
    pub flag: Option<Var>,
}

/// A transitive closure, as a property path with `+` or `*` needs. In SQL it is a recursive WITH query.
///
/// For `?a :knows+ ?b`, `start` is `knows(?a, ?b)` with `end = [?b]`, and `step` is `knows(?x, ?y)` with
/// `from = [?x]` and `to = [?y]`. Each round extends the paths found so far by one step, until none is new.
/// The result has the variables of `start`, and no row twice.
#[derive(Clone, Debug)]
pub struct Closure {
    /// The shortest paths.
    pub start: Plan,
    /// The variables of `start` that hold a path's last node. There are several once a term is split into columns.
    pub end: Vec<Var>,
    /// The edges. Its other variables, such as the graph, must agree with those of `start`.
    pub step: Plan,
    /// The variables of `step` that must equal `end`.
    pub from: Vec<Var>,
    /// The variables of `step` that become the new `end`.
    pub to: Vec<Var>,
}

/// The rows of `start`, then those that `step` gives for them, and so on, until a round gives none.
///
/// For `WITH RECURSIVE up (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < 9)`, `start` is the one row `n = 1`,
/// and `step` is `Project n := last + 1` of `Filter last < 9` of `LastRound (last)`. It works on SQL values only.
#[derive(Clone, Debug)]
pub struct Recursion {
    /// The variables of the result, of `start` and of `step`, in the order of a [`Node::LastRound`].
    pub columns: Vec<Var>,
    pub start: Plan,
    /// Each of its branches reads the last round once, through joins, filters and projections, and on the left of any
    /// left join.
    pub step: Plan,
    /// Whether a row that has been found before is dropped, as with UNION.
    pub distinct: bool,
    /// The embedded store refuses a recursion that adds rows in more steps than this.
    pub most_rounds: usize,
    /// Where the query is written, for that message.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AggregateFunction {
    Count,
    Sum,
    Average,
    Min,
    Max,
    /// Any one of the values. It applies to terms only.
    Sample,
    /// `GROUP_CONCAT`.
    Concat {
        separator: Arc<str>,
    },
    /// As `Concat`, in an order. It applies to SQL values only, and is never DISTINCT.
    List {
        separator: Arc<str>,
        order: Vec<SortKey>,
    },
}

/// A value that is computed from all rows of a group, such as `SUM(DISTINCT price)`.
///
/// On SQL values it skips NULL, as SQL does. On terms it follows SPARQL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aggregate {
    pub function: AggregateFunction,
    /// `None` for `COUNT(*)`.
    pub arg: Option<Expr>,
    pub distinct: bool,
}

impl Aggregate {
    /// The order in which it takes its values. Most aggregates have none.
    pub fn order(&self) -> &[SortKey] {
        if let AggregateFunction::List { order, .. } = &self.function { order } else { &[] }
    }

    /// The argument, and the keys of the order.
    pub fn exprs(&self) -> impl Iterator<Item = &Expr> {
        self.arg.iter().chain(self.order().iter().map(|key| &key.expr))
    }

    /// Maps the [`Self::exprs`], in their order.
    pub fn map_exprs(&self, map: &mut dyn FnMut(&Expr) -> Expr) -> Self {
        let arg = self.arg.as_ref().map(&mut *map);
        let mut function = self.function.clone();
        if let AggregateFunction::List { order, .. } = &mut function {
            *order = SortKey::map_all(order, map);
        }
        Self { function, arg, distinct: self.distinct }
    }
}

impl From<Scan> for Plan {
    fn from(scan: Scan) -> Self {
        Self::new(Node::Scan(scan))
    }
}

impl Plan {
    /// Takes the operator as it is. The constructors simplify first.
    pub(super) fn new(node: Node) -> Self {
        let properties = Properties::derive(&node);
        Self(Arc::new(Root { node, properties }))
    }

    pub fn node(&self) -> &Node {
        &self.0.node
    }

    pub(in crate::algebra) fn properties(&self) -> &Properties {
        &self.0.properties
    }

    /// A number that is equal for clones of one plan, and no other plan's as long as one of them lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    /// Whether the two are clones of one plan. Plans that only look alike are not.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Whether this is a [`Self::empty`]. Other plans may also turn out to have no rows.
    pub fn is_empty(&self) -> bool {
        matches!(self.node(), Node::Values { rows, .. } if rows.is_empty())
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.node(), Node::Values { vars, rows } if vars.is_empty() && rows.len() == 1)
    }

    pub fn as_scan(&self) -> Option<&Scan> {
        if let Node::Scan(scan) = self.node() { Some(scan) } else { None }
    }

    /// The plan under a filter, and the filter's condition. Any other plan comes with `TRUE`.
    pub fn split_filter(&self) -> (Self, Expr) {
        match self.node() {
            Node::Filter { input, condition } => (input.clone(), condition.clone()),
            _ => (self.clone(), Expr::TRUE),
        }
    }

    /// This plan as the inputs of a join.
    pub fn operands(&self) -> &[Self] {
        match self.node() {
            Node::Join(inputs) => inputs,
            _ if self.is_unit() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// This plan as the inputs of a union.
    pub fn branches(&self) -> &[Self] {
        if let Node::Union(inputs) = self.node() { inputs } else { std::slice::from_ref(self) }
    }

    /// The *parts* of a plan: the branches of the union at its top, or else the plan itself. If that union is under a
    /// projection, each branch gets the projection.
    pub fn parts(&self) -> Vec<Self> {
        match self.node() {
            Node::Project { input, outputs } if input.branches().len() > 1 => {
                let parts_of = |branch: &Self| branch.clone().project(outputs.clone()).parts();
                input.branches().iter().flat_map(parts_of).collect()
            }
            Node::Union(branches) => branches.iter().flat_map(Self::parts).collect(),
            _ => vec![self.clone()],
        }
    }
}
