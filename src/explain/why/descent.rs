//! From one row of a plan down to the triples or the rows of tables that give it.
//!
//! Each operator is asked for a row of its inputs that agrees with its own, so no plan has to carry provenance.

use crate::algebra::{
    Closure, Expr, Kind, LeftJoin, Node, Plan, Quad, Recursion, Scan, Substitution, Type, Value, Var, Variables,
    WindowCall, blank_node_text,
};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Result};
use indexmap::IndexMap;
use oxrdf::Term;

/// The rows of a group that are followed.
pub const GROUP_ROWS: usize = 5;

/// The rounds of a recursive WITH query that are followed. Each takes several runs.
const TRACED_ROUNDS: usize = 200;

/// Runs a plan, which may have triple patterns, for some of its terms.
pub type Runner<'a> = &'a dyn Fn(Plan, &[Var], &mut Variables) -> Result<Vec<Row>>;

/// A walk down a plan, with what it has found at the leaves.
pub struct Descent<'a> {
    run: Runner<'a>,
    names: &'a mut Variables,
    pub triples: Vec<MatchedTriple>,
    pub rows: Vec<ScannedRow>,
    /// Whether a group has more rows than were followed.
    pub is_cut: bool,
}

/// A scan of the virtual graph, and the triple that it matched.
pub struct MatchedTriple {
    pub pattern: Quad,
    pub triple: Quad,
}

/// A scan of a table, and the row that it read.
pub struct ScannedRow {
    pub scan: Scan,
    /// A value for each column of the table.
    pub values: Vec<Value>,
}

/// The first step from a node of a path towards the path's end.
#[derive(Clone)]
struct Hop {
    /// The row of the closure's step.
    step: Substitution,
    /// The position, among the nodes reached, of the node that it leads to.
    next: usize,
}

impl<'a> Descent<'a> {
    pub fn new(run: Runner<'a>, names: &'a mut Variables) -> Self {
        Self { run, names, triples: Vec::new(), rows: Vec::new(), is_cut: false }
    }

    /// Some rows of a plan that meet a condition, with all its variables.
    fn find(&mut self, plan: &Plan, condition: Expr, limit: Option<usize>) -> Result<Vec<Substitution>> {
        // The runner gives only RDF terms, so a SQL value is made a literal.
        let mut outputs = Vec::new();
        for var in plan.vars().iter() {
            let term = if var.ty == Type::Term { Expr::from(var) } else { Expr::from(var).literal() };
            outputs.push((self.names.fresh("term", Type::Term), term));
        }
        let terms: Vec<Var> = outputs.iter().map(|(var, _)| *var).collect();

        let limit = limit.map(|limit| limit as u64);
        let query = plan.clone().filter(condition).slice(0, limit).project(outputs);
        let rows = (self.run)(query, &terms, self.names)?;
        Ok(rows.iter().map(|row| as_constants(plan.vars().iter(), row)).collect())
    }

    /// One row of a plan that meets a condition.
    pub fn first(&mut self, plan: &Plan, condition: Expr) -> Result<Option<Substitution>> {
        Ok(self.find(plan, condition, Some(1))?.pop())
    }

    /// Collects what gives a row of a plan. The row has a value or NULL for each variable of the plan, and perhaps more.
    pub fn follow(&mut self, plan: &Plan, row: &Substitution) -> Result<()> {
        match plan.node() {
            Node::Values { .. } => Ok(()),
            Node::Triple(pattern) => {
                let triple = pattern.map(|part| part.substitute(row));
                self.triples.push(MatchedTriple { pattern: pattern.clone(), triple });
                Ok(())
            }
            Node::Scan(scan) => self.scan(scan, row),
            Node::Project { input, outputs } => {
                let below = self.first(input, gives_outputs(input, outputs, row))?.ok_or_else(untraceable)?;
                self.follow(input, &below)
            }
            Node::Union(branches) => {
                for branch in branches {
                    if self.first(branch, agrees(branch, row))?.is_some() {
                        return self.follow(branch, row);
                    }
                }
                Err(untraceable().into())
            }
            Node::LeftJoin(join) => self.left_join(join, row),
            Node::Group { input, keys, .. } => {
                let in_group = Expr::all(keys.iter().map(|key| has_value(Expr::from(*key), &row[key])));
                self.members(input, in_group)
            }
            Node::Window { input, calls } => self.window(input, calls, row),
            Node::Recursion(recursion) => self.recursion(recursion, row),
            Node::LastRound(_) => Err(untraceable().into()),
            Node::Closure(closure) => self.path(closure, row),
            Node::Filter { .. } | Node::Join(_) | Node::Distinct(_) | Node::Order { .. } | Node::Slice { .. } => {
                for input in plan.inputs() {
                    self.follow(input, row)?;
                }
                Ok(())
            }
        }
    }

    /// Follows the first rows that meet a condition.
    fn members(&mut self, plan: &Plan, condition: Expr) -> Result<()> {
        let members = self.find(plan, condition, Some(GROUP_ROWS + 1))?;
        self.is_cut |= members.len() > GROUP_ROWS;
        for member in members.iter().take(GROUP_ROWS) {
            self.follow(plan, member)?;
        }
        Ok(())
    }

    /// The row itself, and then the others of its partitions, from which it gets its values too.
    fn window(&mut self, input: &Plan, calls: &[(Var, WindowCall)], row: &Substitution) -> Result<()> {
        self.follow(input, row)?;
        let same_key = |key: &Expr| {
            let own = key.substitute(row);
            Expr::any([key.clone().equals(own.clone()), key.clone().null_test().and(own.null_test())])
        };
        let in_a_partition = Expr::any(calls.iter().map(|(_, call)| Expr::all(call.partition.iter().map(same_key))));
        self.members(input, in_a_partition.and(agrees(input, row).truth().negated()))
    }

    /// Runs the rounds until one has the row. Then it goes back, from each row to one of the round before that gives it.
    fn recursion(&mut self, recursion: &Recursion, row: &Substitution) -> Result<()> {
        let columns = &recursion.columns;
        let mut earlier = Vec::new();
        let mut round = self.find(&recursion.start, Expr::TRUE, None)?;
        while !round.iter().any(|found| values_of(columns, found) == values_of(columns, row)) {
            if round.is_empty() {
                return Err(untraceable().into());
            }
            if earlier.len() == TRACED_ROUNDS {
                let problem = format!(
                    "this answer cannot be traced, because it takes over {TRACED_ROUNDS} rounds of a recursion"
                );
                return Err(Diagnostic::error(Code::Untraceable, problem).into());
            }
            let next = self.find(&step_after(&recursion.step, columns, &round).distinct(), Expr::TRUE, None)?;
            earlier.push(std::mem::replace(&mut round, next));
        }

        let mut wanted = row;
        for round in earlier.iter().rev() {
            let mut candidates = &round[..];
            while candidates.len() > 1 {
                let (first_half, second_half) = candidates.split_at(candidates.len() / 2);
                let step = step_after(&recursion.step, columns, first_half);
                candidates = if self.first(&step, agrees(&step, wanted))?.is_some() { first_half } else { second_half };
            }
            self.follow(&step_after(&recursion.step, columns, candidates), wanted)?;
            wanted = &candidates[0];
        }
        self.follow(&recursion.start, wanted)
    }

    /// Finds the whole row of the table, of which the scan reads only some columns.
    fn scan(&mut self, scan: &Scan, row: &Substitution) -> Result<()> {
        let columns: Vec<Var> = scan.table.columns.iter().map(|column| self.names.fresh("column", column.ty)).collect();
        let all_args = columns.iter().map(|&var| Expr::from(var)).enumerate().collect();
        let whole = Plan::from(scan.with_args(all_args));

        let same = scan.args.iter().map(|(column, arg)| has_value(columns[*column].into(), &arg.substitute(row)));
        let found = self.first(&whole, Expr::all(same))?.ok_or_else(untraceable)?;

        let values = columns.iter().map(|column| found[column].as_value().cloned().unwrap_or(Value::Null));
        self.rows.push(ScannedRow { scan: scan.clone(), values: values.collect() });
        Ok(())
    }

    /// An optional part that has no match gives nothing, and neither does a NOT EXISTS.
    fn left_join(&mut self, join: &LeftJoin, row: &Substitution) -> Result<()> {
        self.follow(&join.left, row)?;

        let left = join.left.vars();
        let right = join.right.vars();
        let known = if join.flag.is_some() { left.clone() } else { left.union(right) };
        let known = restricted(row, known.iter());
        let shared = left.intersection(right);
        let is_bound = Expr::all(shared.iter().map(|var| Expr::from(var).bound()));
        let matches = Expr::all([agrees(&join.right, &known), is_bound, join.condition.substitute(&known)]);
        match self.first(&join.right, matches)? {
            Some(partner) => self.follow(&join.right, &partner),
            None => Ok(()),
        }
    }

    /// Searches breadth first, back from the row's end to a row of the start, and then follows that path forwards.
    fn path(&mut self, closure: &Closure, row: &Substitution) -> Result<()> {
        let fixed = restricted(row, closure.start.vars().iter().filter(|var| !closure.end.contains(var)));
        let starts = self.find(&closure.start, agrees(&closure.start, &fixed), None)?;

        // Each node from which the end can be reached. Only the end itself has no hop.
        let mut reached: IndexMap<Vec<Expr>, Option<Hop>> = IndexMap::new();
        reached.insert(values_of(&closure.end, row), None);
        let mut at = 0;
        let start = loop {
            let (node, _) = reached.get_index(at).ok_or_else(untraceable)?;
            if let Some(start) = starts.iter().find(|start| values_of(&closure.end, start) == *node) {
                break start;
            }
            let mut arriving: Substitution = closure.to.iter().copied().zip(node.clone()).collect();
            arriving.extend(fixed.clone());
            for step in self.find(&closure.step, agrees(&closure.step, &arriving), None)? {
                let from = values_of(&closure.from, &step);
                reached.entry(from).or_insert(Some(Hop { step, next: at }));
            }
            at += 1;
        };

        self.follow(&closure.start, start)?;
        while let Some(hop) = &reached[at] {
            self.follow(&closure.step, &hop.step)?;
            at = hop.next;
        }
        Ok(())
    }
}

/// The step of a recursion with these columns, with some rows in the place of its last round.
fn step_after(step: &Plan, columns: &[Var], rows: &[Substitution]) -> Plan {
    if let Node::LastRound(vars) = step.node() {
        return Plan::values(vars.clone(), rows.iter().map(|row| values_of(columns, row)).collect());
    }
    if matches!(step.node(), Node::Recursion(_)) {
        return step.clone();
    }
    step.map_inputs(|input| step_after(input, columns, rows))
}

/// A row of answers as constants of the algebra, by the variables of its columns.
pub fn as_constants(variables: impl Iterator<Item = Var>, row: &Row) -> Substitution {
    variables.zip(row).map(|(var, term)| (var, constant(term.as_ref(), var.ty))).collect()
}

fn constant(term: Option<&Term>, ty: Type) -> Expr {
    match term {
        Some(Term::Literal(literal)) if ty != Type::Term => {
            Expr::value(Value::parse(ty, literal.value()).unwrap_or(Value::Null), ty)
        }
        Some(Term::BlankNode(node)) => Expr::term_of(Kind::Blank, Expr::text(&blank_node_text(node.as_str()))),
        Some(term) => Expr::constant(term.as_ref()),
        None => Expr::Null(ty),
    }
}

fn restricted(row: &Substitution, vars: impl Iterator<Item = Var>) -> Substitution {
    vars.map(|var| (var, row[&var].clone())).collect()
}

fn values_of(vars: &[Var], row: &Substitution) -> Vec<Expr> {
    vars.iter().map(|var| row[var].clone()).collect()
}

/// The condition that an expression has this value, which may be NULL.
fn has_value(expr: Expr, value: &Expr) -> Expr {
    if matches!(value, Expr::Null(_)) { expr.null_test() } else { expr.equals(value.clone()) }
}

/// The condition that a plan's row agrees with this one on the variables that both have.
fn agrees(plan: &Plan, row: &Substitution) -> Expr {
    let mut conditions = Vec::new();
    for var in plan.vars().iter() {
        if let Some(value) = row.get(&var) {
            conditions.push(has_value(var.into(), value));
        }
    }
    Expr::all(conditions)
}

/// The condition that a row of a projection's input gives this row, in the outputs that are the same in every run.
fn gives_outputs(input: &Plan, outputs: &[(Var, Expr)], row: &Substitution) -> Expr {
    let mut conditions = Vec::new();
    for (var, expr) in outputs {
        // A blank node that the query makes has another label in each run.
        let is_new_node = expr.as_var().is_none() && is_blank_node(&row[var]) && draws(input);
        if !expr.is_volatile() && !is_new_node {
            conditions.push(has_value(expr.clone(), &row[var]));
        }
    }
    Expr::all(conditions)
}

fn is_blank_node(value: &Expr) -> bool {
    value.as_term().is_some_and(|(shape, _)| shape.kind == Kind::Blank)
}

/// Whether a plan draws random values.
pub fn draws(plan: &Plan) -> bool {
    plan.node().exprs().iter().any(|expr| expr.is_volatile()) || plan.inputs().any(draws)
}

/// The error for an answer that a second run does not find again.
pub fn untraceable() -> Diagnostic {
    let problem = "this answer cannot be traced, because the query gives another each time it runs";
    Diagnostic::error(Code::Untraceable, problem).hint("leave out RAND, UUID and BNODE")
}
