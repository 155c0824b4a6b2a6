//! Plans as text: a line for each operator, with its inputs below it.

use super::expr::Expr;
use super::plan::{Aggregate, AggregateFunction, LeftJoin, Node, Plan, Scan};
use super::print::Printer;
use super::sort_key::SortKey;
use super::variable::Var;
use super::window::WindowCall;

/// How many rows of a `Values` are printed.
const MOST_ROWS: usize = 20;

impl Printer<'_> {
    /// A scan as `students(id, kind: 1)`. A variable that is not named after its column follows the column's name.
    pub fn scan(&self, scan: &Scan) -> String {
        let mut args = Vec::new();
        for (column, arg) in &scan.args {
            let column = &scan.table.columns[*column].name;
            let printed = self.expr(arg);
            let is_named_after_column = arg.as_var().is_some_and(|var| *self.names.name(var) == column.text);
            if is_named_after_column {
                args.push(printed);
            } else {
                args.push(format!("{column}: {printed}"));
            }
        }
        format!("{}({})", scan.table.name, args.join(", "))
    }

    /// An output of a projection: `total := price * 2`, or just `price` if it passes through.
    pub fn definition(&self, var: Var, expr: &Expr) -> String {
        if expr.as_var() == Some(var) {
            return self.var(var);
        }
        format!("{} := {}", self.var(var), self.expr(expr))
    }

    /// An aggregate as `n := count(DISTINCT id)`.
    pub fn aggregate(&self, var: Var, aggregate: &Aggregate) -> String {
        let name = match aggregate.function {
            AggregateFunction::Count => "count",
            AggregateFunction::Sum => "sum",
            AggregateFunction::Average => "average",
            AggregateFunction::Min => "min",
            AggregateFunction::Max => "max",
            AggregateFunction::Sample => "sample",
            AggregateFunction::Concat { .. } | AggregateFunction::List { .. } => "group_concat",
        };
        let mut arg = match &aggregate.arg {
            Some(arg) => self.expr(arg),
            None => "*".into(),
        };
        if !aggregate.order().is_empty() {
            arg += &format!(" ORDER BY {}", self.sort_keys(aggregate.order()));
        }
        let distinct = if aggregate.distinct { "DISTINCT " } else { "" };
        format!("{} := {name}({distinct}{arg})", self.var(var))
    }

    /// A window function as `n := ROW_NUMBER() OVER (PARTITION BY team ORDER BY pay DESC)`.
    pub fn window_call(&self, var: Var, call: &WindowCall) -> String {
        let mut clauses = Vec::new();
        if !call.partition.is_empty() {
            clauses.push(format!("PARTITION BY {}", self.exprs(&call.partition)));
        }
        if !call.order.is_empty() {
            clauses.push(format!("ORDER BY {}", self.sort_keys(&call.order)));
        }
        if call.function.has_frame() && !call.frame.is_whole() {
            clauses.push(call.frame.to_string());
        }
        let arg = call.arg.as_ref().map(|arg| self.expr(arg));
        format!("{} := {} OVER ({})", self.var(var), call.function.applied_to(arg.as_deref()), clauses.join(" "))
    }

    pub fn sort_keys(&self, keys: &[SortKey]) -> String {
        let mut printed = Vec::new();
        for key in keys {
            let direction = if key.descending { " DESC" } else { "" };
            printed.push(self.expr(&key.expr) + direction);
        }
        printed.join(", ")
    }

    /// One operator, without its inputs.
    pub fn operator(&self, plan: &Plan) -> String {
        match plan.node() {
            Node::Values { .. } if plan.is_unit() => "Unit".into(),
            Node::Values { vars, rows } => self.values(vars, rows),
            Node::Triple(quad) => format!("triple({})", self.exprs(quad.parts())),
            Node::Scan(scan) => self.scan(scan),
            Node::Filter { condition, .. } => format!("Filter {}", self.expr(condition)),
            Node::Project { outputs, .. } => {
                let definitions: Vec<_> = outputs.iter().map(|(var, expr)| self.definition(*var, expr)).collect();
                format!("Project {}", definitions.join(", "))
            }
            Node::Join(_) => "Join".into(),
            Node::LeftJoin(join) => self.left_join(join),
            Node::Union(_) => "Union".into(),
            Node::Distinct(_) => "Distinct".into(),
            Node::Group { keys, aggregates, .. } => {
                let results: Vec<_> =
                    aggregates.iter().map(|(var, aggregate)| self.aggregate(*var, aggregate)).collect();
                let keys = self.vars(keys.iter().copied());
                format!("Group by ({keys}) {}", results.join(", "))
            }
            Node::Order { keys, .. } => format!("Order by {}", self.sort_keys(keys)),
            Node::Slice { offset, limit: None, .. } => format!("Slice offset {offset}"),
            Node::Slice { offset, limit: Some(limit), .. } => format!("Slice offset {offset} limit {limit}"),
            Node::Closure(closure) => {
                let end = self.vars(closure.end.iter().copied());
                let from = self.vars(closure.from.iter().copied());
                let to = self.vars(closure.to.iter().copied());
                format!("Closure moving ({end}) from ({from}) to ({to})")
            }
            Node::Window { calls, .. } => {
                let results: Vec<_> = calls.iter().map(|(var, call)| self.window_call(*var, call)).collect();
                format!("Window {}", results.join(", "))
            }
            Node::Recursion(recursion) => {
                let repeats = if recursion.distinct { " without repeats" } else { "" };
                format!("Recursion ({}){repeats}", self.vars(recursion.columns.iter().copied()))
            }
            Node::LastRound(vars) => format!("LastRound ({})", self.vars(vars.iter().copied())),
        }
    }

    fn values(&self, vars: &[Var], rows: &[Vec<Expr>]) -> String {
        let vars = self.vars(vars.iter().copied());
        if rows.is_empty() {
            return format!("Empty {vars}");
        }
        let mut shown = Vec::new();
        for row in rows.iter().take(MOST_ROWS) {
            shown.push(format!("({})", self.exprs(row)));
        }
        if rows.len() > MOST_ROWS {
            shown.push("…".into());
        }
        format!("Values ({vars}) {}", shown.join(", "))
    }

    fn left_join(&self, join: &LeftJoin) -> String {
        let name = match join.flag {
            Some(flag) => format!("Exists as {}", self.var(flag)),
            None => "LeftJoin".into(),
        };
        if join.condition == Expr::TRUE {
            return name;
        }
        format!("{name} on {}", self.expr(&join.condition))
    }

    /// The operator tree. It stops once it is longer than `limit` bytes.
    pub fn tree(&self, plan: &Plan, limit: usize) -> String {
        let mut text = String::new();
        self.write_tree(plan, "", "", &mut text, limit);
        text
    }

    /// `first` goes before the line of the top operator, and `rest` before each line below it.
    fn write_tree(&self, plan: &Plan, first: &str, rest: &str, text: &mut String, limit: usize) {
        if text.len() > limit {
            return;
        }
        text.push_str(first);
        text.push_str(self.operator(plan).trim_end());
        text.push('\n');

        let count = plan.inputs().count();
        for (at, input) in plan.inputs().enumerate() {
            let is_last = at + 1 == count;
            let branch = if is_last { "└ " } else { "├ " };
            let below = if is_last { "  " } else { "│ " };
            self.write_tree(input, &format!("{rest}{branch}"), &format!("{rest}{below}"), text, limit);
        }
    }
}
