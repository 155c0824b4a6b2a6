//! Plans, and constructors that simplify as they build.

use crate::algebra::derived::Properties;
use crate::algebra::{Expr, Substitution, Table, Var, VarSet};
use std::sync::Arc;

/// An immutable tree of operators. Cloning shares it.
#[derive(Clone, Debug)]
pub struct Plan(Arc<(Node, Properties)>);

#[derive(Clone, Debug)]
pub enum Node {
    /// Rows of constants. With no rows this is the empty plan; with one row and no variables, the unit of joins.
    Values {
        vars: Vec<Var>,
        rows: Vec<Vec<Expr>>,
    },
    /// A pattern over the virtual graph, until `unfold` replaces it.
    Triple(Quad),
    Scan(Scan),
    Filter {
        input: Plan,
        condition: Expr,
    },
    /// Keeps, drops and defines variables. A variable that is kept is defined as itself.
    Project {
        input: Plan,
        outputs: Vec<(Var, Expr)>,
    },
    /// The natural join: a shared variable is equal, and not NULL, in all inputs that have it.
    Join(Vec<Plan>),
    LeftJoin(LeftJoin),
    /// Keeps duplicates. All inputs have the same variables.
    Union(Vec<Plan>),
    Distinct(Plan),
    Group {
        input: Plan,
        keys: Vec<Var>,
        aggregates: Vec<(Var, Aggregate)>,
    },
    /// The order lasts through `Project`, `Distinct` and `Slice`.
    Order {
        input: Plan,
        keys: Vec<SortKey>,
    },
    Slice {
        input: Plan,
        offset: u64,
        limit: Option<u64>,
    },
    Closure(Closure),
}

/// Each part is a variable or a constant term.
#[derive(Clone, Debug)]
pub struct Quad {
    pub subject: Expr,
    pub predicate: Expr,
    pub object: Expr,
    /// Nothing for the default graph.
    pub graph: Option<Expr>,
}

impl Quad {
    pub fn parts(&self) -> impl Iterator<Item = &Expr> {
        [&self.subject, &self.predicate, &self.object].into_iter().chain(&self.graph)
    }

    pub fn map(&self, mut map: impl FnMut(&Expr) -> Expr) -> Self {
        let (subject, predicate, object) = (map(&self.subject), map(&self.predicate), map(&self.object));
        Self { subject, predicate, object, graph: self.graph.as_ref().map(map) }
    }
}

/// A table as a Datalog atom: a column is a variable, a constant that it must equal, or left out.
#[derive(Clone, Debug)]
pub struct Scan {
    pub table: Arc<Table>,
    /// In the order of the columns.
    pub args: Vec<(usize, Expr)>,
    /// For the trace: a bit for each triple pattern that it serves, in the order in which they were unfolded.
    pub serves: u128,
}

impl Scan {
    pub fn column_of(&self, var: Var) -> Option<usize> {
        self.args.iter().find(|arg| arg.1.as_var() == Some(var)).map(|arg| arg.0)
    }

    pub fn with_args(&self, args: Vec<(usize, Expr)>) -> Self {
        Self { table: Arc::clone(&self.table), args, serves: self.serves }
    }

    pub fn map_args(&self, mut map: impl FnMut(&Expr) -> Expr) -> Self {
        self.with_args(self.args.iter().map(|(column, arg)| (*column, map(arg))).collect())
    }

    pub fn arg(&self, column: usize) -> Option<&Expr> {
        self.args.iter().find(|arg| arg.0 == column).map(|arg| &arg.1)
    }
}

/// Keeps every left row. A right row matches if it agrees on the shared variables and meets the condition.
#[derive(Clone, Debug)]
pub struct LeftJoin {
    pub left: Plan,
    pub right: Plan,
    pub condition: Expr,
    /// For EXISTS: the left row appears once, and this variable alone tells whether it has a match.
    pub flag: Option<Var>,
}

/// The set of `start` rows and of all that follow: a `step` whose `from` is a row's `end` moves that end to its `to`.
#[derive(Clone, Debug)]
pub struct Closure {
    pub start: Plan,
    pub end: Vec<Var>,
    /// Any variable besides `from` and `to` is shared with `start`.
    pub step: Plan,
    pub from: Vec<Var>,
    pub to: Vec<Var>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AggregateFunction {
    Count,
    Sum,
    Average,
    Min,
    Max,
    /// On terms only.
    Sample,
    Concat {
        separator: Arc<str>,
    },
}

/// On SQL values it skips NULL, as SQL does. On terms it follows SPARQL.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Aggregate {
    pub function: AggregateFunction,
    /// Nothing for `COUNT(*)`.
    pub arg: Option<Expr>,
    pub distinct: bool,
}

/// NULL is the least value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SortKey {
    pub expr: Expr,
    pub descending: bool,
}

impl From<Scan> for Plan {
    fn from(scan: Scan) -> Self {
        Self::new(Node::Scan(scan))
    }
}

impl Plan {
    fn new(node: Node) -> Self {
        let properties = Properties::derive(&node);
        Self(Arc::new((node, properties)))
    }

    pub fn node(&self) -> &Node {
        &self.0.0
    }

    pub(in crate::algebra) fn properties(&self) -> &Properties {
        &self.0.1
    }

    /// Equal for clones of one plan, as long as one of them lives.
    pub fn identity(&self) -> usize {
        Arc::as_ptr(&self.0) as usize
    }

    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    pub fn values(vars: Vec<Var>, rows: Vec<Vec<Expr>>) -> Self {
        Self::new(Node::Values { vars, rows })
    }

    pub fn empty(vars: &VarSet) -> Self {
        Self::values(vars.iter().collect(), Vec::new())
    }

    pub fn unit() -> Self {
        Self::values(Vec::new(), vec![Vec::new()])
    }

    pub fn is_empty(&self) -> bool {
        matches!(self.node(), Node::Values { rows, .. } if rows.is_empty())
    }

    pub fn is_unit(&self) -> bool {
        matches!(self.node(), Node::Values { vars, rows } if vars.is_empty() && rows.len() == 1)
    }

    pub fn triple(quad: Quad) -> Self {
        Self::new(Node::Triple(quad))
    }

    pub fn scan(table: Arc<Table>, args: Vec<(usize, Expr)>) -> Self {
        Scan { table, args, serves: 0 }.into()
    }

    pub fn as_scan(&self) -> Option<&Scan> {
        if let Node::Scan(scan) = self.node() { Some(scan) } else { None }
    }

    pub fn filter(self, condition: Expr) -> Self {
        if condition == Expr::TRUE || self.is_empty() {
            return self;
        }
        let (input, before) = self.split_filter();
        match before.and(condition.as_condition()) {
            condition if condition == Expr::TRUE => input,
            condition if condition == Expr::FALSE => Self::empty(input.vars()),
            condition => Self::new(Node::Filter { input, condition }),
        }
    }

    /// The plan under a filter, and the filter's condition.
    pub fn split_filter(&self) -> (Self, Expr) {
        match self.node() {
            Node::Filter { input, condition } => (input.clone(), condition.clone()),
            _ => (self.clone(), Expr::TRUE),
        }
    }

    pub fn project(self, outputs: Vec<(Var, Expr)>) -> Self {
        if outputs.len() == self.vars().len() && outputs.iter().all(|(var, expr)| expr.as_var() == Some(*var)) {
            return self;
        }
        match self.node() {
            _ if self.is_empty() => Self::empty(&outputs.iter().map(|output| output.0).collect()),
            Node::Project { input, outputs: inner }
                if inner.iter().all(|(_, expr)| expr.may_be_copied()) || is_selection(&outputs) =>
            {
                let inner: Substitution = inner.iter().cloned().collect();
                input.clone().project(outputs.iter().map(|(var, expr)| (*var, expr.substitute(&inner))).collect())
            }
            _ => Self::new(Node::Project { input: self, outputs }),
        }
    }

    /// Keeps just these variables.
    pub fn keep(self, vars: &VarSet) -> Self {
        if vars == self.vars() { self } else { self.define(vars, &Substitution::default()) }
    }

    /// Gives just these variables: by its definition where a variable has one, and otherwise as it is.
    pub fn define(self, vars: &VarSet, definitions: &Substitution) -> Self {
        self.project(vars.iter().map(|var| (var, definitions.get(&var).cloned().unwrap_or(Expr::Var(var)))).collect())
    }

    /// Adds variables.
    pub fn extend(self, definitions: impl IntoIterator<Item = (Var, Expr)>) -> Self {
        let outputs = self.vars().iter().map(|var| (var, Expr::Var(var))).chain(definitions).collect();
        self.project(outputs)
    }

    /// Adds those of these variables that are missing, as NULL.
    pub fn pad(self, vars: &VarSet) -> Self {
        let missing = vars.difference(self.vars());
        self.extend(missing.iter().map(|var| (var, Expr::Null(var.ty))))
    }

    /// Nested joins become one, and the filters of the inputs stand above it.
    pub fn join(inputs: impl IntoIterator<Item = Self>) -> Self {
        let (mut flat, mut conditions) = (Vec::new(), Vec::new());
        for input in inputs {
            let (input, condition) = match input.split_filter() {
                (_, condition) if condition.is_volatile() => (input, Expr::TRUE),
                split => split,
            };
            conditions.push(condition);
            flat.extend_from_slice(input.operands());
        }
        let join = match flat.len() {
            0 => Self::unit(),
            1 => flat.remove(0),
            _ if flat.iter().any(Self::is_empty) => {
                Self::empty(&flat.iter().flat_map(|input| input.vars().iter()).collect())
            }
            _ => Self::new(Node::Join(flat)),
        };
        join.filter(Expr::all(conditions))
    }

    /// This plan as the inputs of a join.
    pub fn operands(&self) -> &[Self] {
        match self.node() {
            Node::Join(inputs) => inputs,
            _ if self.is_unit() => &[],
            _ => std::slice::from_ref(self),
        }
    }

    pub fn left_join(join: LeftJoin) -> Self {
        let join = LeftJoin { condition: join.condition.as_condition(), ..join };
        if !(join.left.is_empty() || join.right.is_empty() || join.condition == Expr::FALSE) {
            return Self::new(Node::LeftJoin(join));
        }
        match join.flag {
            Some(flag) => join.left.extend([(flag, Expr::FALSE)]),
            None => join.left.pad(join.right.vars()),
        }
    }

    /// An input that lacks one of the variables gets it as NULL.
    pub fn union(vars: &VarSet, inputs: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for input in inputs.into_iter().filter(|input| !input.is_empty()) {
            let input = if input.vars() == vars { input } else { input.pad(vars).keep(vars) };
            flat.extend_from_slice(input.branches());
        }
        if flat.len() > 1 { Self::new(Node::Union(flat)) } else { flat.pop().unwrap_or_else(|| Self::empty(vars)) }
    }

    /// This plan as the inputs of a union.
    pub fn branches(&self) -> &[Self] {
        if let Node::Union(inputs) = self.node() { inputs } else { std::slice::from_ref(self) }
    }

    /// The branches of a union, also of one under a projection, which each of them then gets.
    pub fn parts(&self) -> Vec<Self> {
        match self.node() {
            Node::Project { input, outputs } if input.branches().len() > 1 => {
                input.branches().iter().flat_map(|branch| branch.clone().project(outputs.clone()).parts()).collect()
            }
            Node::Union(branches) => branches.iter().flat_map(Self::parts).collect(),
            _ => vec![self.clone()],
        }
    }

    pub fn distinct(self) -> Self {
        match self.node() {
            Node::Distinct(_) => self,
            Node::Values { rows, .. } if rows.len() < 2 => self,
            _ => Self::new(Node::Distinct(self)),
        }
    }

    /// With no keys there is one group, even if there are no rows.
    pub fn group(self, keys: Vec<Var>, aggregates: Vec<(Var, Aggregate)>) -> Self {
        if self.is_empty() && !keys.is_empty() {
            return Self::empty(&keys.into_iter().chain(aggregates.iter().map(|aggregate| aggregate.0)).collect());
        }
        match (keys.is_empty(), aggregates.is_empty()) {
            (true, true) => Self::unit(),
            (false, true) => self.keep(&keys.into_iter().collect()).distinct(),
            _ => Self::new(Node::Group { input: self, keys, aggregates }),
        }
    }

    pub fn order(self, mut keys: Vec<SortKey>) -> Self {
        keys.retain(|key| !key.expr.is_constant());
        if keys.is_empty() || self.is_empty() { self } else { Self::new(Node::Order { input: self, keys }) }
    }

    pub fn slice(self, offset: u64, limit: Option<u64>) -> Self {
        match (offset, limit) {
            (0, None) => self,
            _ if limit == Some(0) || self.is_empty() => Self::empty(self.vars()),
            _ => Self::new(Node::Slice { input: self, offset, limit }),
        }
    }

    pub fn closure(closure: Closure) -> Self {
        if closure.start.is_empty() || closure.step.is_empty() {
            closure.start.distinct()
        } else {
            Self::new(Node::Closure(closure))
        }
    }
}

/// Whether a projection only drops variables.
fn is_selection(outputs: &[(Var, Expr)]) -> bool {
    outputs.iter().all(|(var, expr)| expr.as_var() == Some(*var))
}
