//! From one row of a plan down to the triples or the rows of tables that give it.
//!
//! Each operator is asked for a row of its inputs that agrees with its own, so no plan has to carry provenance.

use crate::algebra::{
    Closure, Expr, Kind, LeftJoin, Node, Plan, Quad, Scan, Substitution, Type, Value, Var, VarSet, Variables,
    blank_node_text,
};
use crate::backend::Row;
use crate::diagnostic::{Code, Diagnostic, Result};
use oxrdf::Term;

/// The rows of a group that are followed.
pub const GROUP_ROWS: usize = 5;

/// Runs a plan, which may have triple patterns, for some of its terms.
pub type Runner<'a> = &'a dyn Fn(Plan, &[Var], &mut Variables) -> Result<Vec<Row>>;

pub struct Descent<'a> {
    run: Runner<'a>,
    pub names: &'a mut Variables,
    /// Each pattern, and the triple that it matched.
    pub triples: Vec<(Quad, Quad)>,
    pub rows: Vec<(Scan, Vec<Value>)>,
    /// Whether a group has more rows than were followed.
    pub is_cut: bool,
}

/// A term of an answer as a constant of the algebra.
pub fn constant(term: Option<&Term>, ty: Type) -> Expr {
    match term {
        Some(Term::Literal(literal)) if ty != Type::Term => {
            Expr::value(Value::parse(ty, literal.value()).unwrap_or(Value::Null), ty)
        }
        Some(Term::BlankNode(node)) => Expr::term_of(Kind::Blank, Expr::text(&blank_node_text(node.as_str()))),
        Some(term) => Expr::constant(term.as_ref()),
        None => Expr::Null(ty),
    }
}

fn has_value(expr: Expr, value: &Expr) -> Expr {
    if matches!(value, Expr::Null(_)) { expr.null_test() } else { expr.equals(value.clone()) }
}

/// The condition that a plan's row agrees with this one on the variables that both have.
fn agrees(plan: &Plan, row: &Substitution) -> Expr {
    Expr::all(plan.vars().iter().filter_map(|var| Some(has_value(var.into(), row.get(&var)?))))
}

pub fn untraceable() -> Diagnostic {
    Diagnostic::error(
        Code::Untraceable,
        "this answer cannot be traced, because the query gives another each time it runs",
    )
    .hint("leave out RAND, UUID and BNODE")
}

impl<'a> Descent<'a> {
    pub fn new(run: Runner<'a>, names: &'a mut Variables) -> Self {
        Self { run, names, triples: Vec::new(), rows: Vec::new(), is_cut: false }
    }

    /// Some rows of a plan that meet a condition, with all its variables.
    pub fn find(&mut self, plan: &Plan, condition: Expr, limit: Option<usize>) -> Result<Vec<Substitution>> {
        let as_term = |var: Var| if var.ty == Type::Term { var.into() } else { Expr::from(var).literal() };
        let outputs: Vec<(Var, Expr)> =
            plan.vars().iter().map(|var| (self.names.fresh("term", Type::Term), as_term(var))).collect();
        let terms: Vec<Var> = outputs.iter().map(|output| output.0).collect();
        let limit = limit.map(|limit| limit as u64);
        let rows = (self.run)(plan.clone().filter(condition).slice(0, limit).project(outputs), &terms, self.names)?;
        let row =
            |row: &Row| plan.vars().iter().zip(row).map(|(var, term)| (var, constant(term.as_ref(), var.ty))).collect();
        Ok(rows.iter().map(row).collect())
    }

    fn first(&mut self, plan: &Plan, condition: Expr) -> Result<Option<Substitution>> {
        Ok(self.find(plan, condition, Some(1))?.pop())
    }

    /// The row has a value or NULL for each variable of the plan, and perhaps more.
    pub fn follow(&mut self, plan: &Plan, row: &Substitution) -> Result<()> {
        match plan.node() {
            Node::Values { .. } => Ok(()),
            Node::Triple(pattern) => {
                self.triples.push((pattern.clone(), pattern.map(|part| part.substitute(row))));
                Ok(())
            }
            Node::Scan(scan) => self.scan(scan, row),
            Node::Project { input, outputs } => {
                // A blank node that the query makes has another label in each run.
                let is_stable = |(var, expr): &&(Var, Expr)| {
                    let is_new_node = expr.as_var().is_none()
                        && row[var].as_term().is_some_and(|term| term.0.kind == Kind::Blank)
                        && draws(input);
                    !expr.is_volatile() && !is_new_node
                };
                let same = outputs.iter().filter(is_stable).map(|(var, expr)| has_value(expr.clone(), &row[var]));
                let below = self.first(input, Expr::all(same))?.ok_or_else(untraceable)?;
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
                let in_group = Expr::all(keys.iter().map(|key| has_value((*key).into(), &row[key])));
                let rows = self.find(input, in_group, Some(GROUP_ROWS + 1))?;
                self.is_cut |= rows.len() > GROUP_ROWS;
                rows.iter().take(GROUP_ROWS).try_for_each(|row| self.follow(input, row))
            }
            Node::Closure(closure) => self.path(closure, row),
            _ => plan.inputs().try_for_each(|input| self.follow(input, row)),
        }
    }

    fn scan(&mut self, scan: &Scan, row: &Substitution) -> Result<()> {
        let columns: Vec<Var> = scan.table.columns.iter().map(|column| self.names.fresh("column", column.ty)).collect();
        let whole = Plan::from(scan.with_args(columns.iter().map(|&var| var.into()).enumerate().collect()));
        let same = scan.args.iter().map(|(column, arg)| has_value(columns[*column].into(), &arg.substitute(row)));
        let found = self.first(&whole, Expr::all(same))?.ok_or_else(untraceable)?;
        let values = columns.iter().map(|column| found[column].as_value().cloned().unwrap_or(Value::Null));
        self.rows.push((scan.clone(), values.collect()));
        Ok(())
    }

    /// An optional part that has no match gives nothing, and neither does a NOT EXISTS.
    fn left_join(&mut self, join: &LeftJoin, row: &Substitution) -> Result<()> {
        self.follow(&join.left, row)?;
        let known =
            if join.flag.is_some() { join.left.vars().clone() } else { join.left.vars().union(join.right.vars()) };
        let known: Substitution = known.iter().map(|var| (var, row[&var].clone())).collect();
        let shared = join.left.vars().intersection(join.right.vars());
        let is_bound = Expr::all(shared.iter().map(|var| Expr::from(var).bound()));
        let matches = Expr::all([agrees(&join.right, &known), is_bound, join.condition.substitute(&known)]);
        self.first(&join.right, matches)?.map_or(Ok(()), |right| self.follow(&join.right, &right))
    }

    /// Searches breadth first, back from the row's end to a row of the start.
    fn path(&mut self, closure: &Closure, row: &Substitution) -> Result<()> {
        let pick = |vars: &[Var], row: &Substitution| vars.iter().map(|var| row[var].clone()).collect::<Vec<_>>();
        let fixed: VarSet = closure.start.vars().filter(|var| !closure.end.contains(&var));
        let fixed: Substitution = fixed.iter().map(|var| (var, row[&var].clone())).collect();
        let starts = self.find(&closure.start, agrees(&closure.start, &fixed), None)?;
        // Each place that leads to the end, with the step from it and the position of the place after that.
        let mut reached = indexmap::IndexMap::from([(pick(&closure.end, row), None::<(Substitution, usize)>)]);
        for mut at in 0.. {
            let place = reached.get_index(at).ok_or_else(untraceable)?.0.clone();
            if let Some(start) = starts.iter().find(|start| pick(&closure.end, start) == place) {
                self.follow(&closure.start, start)?;
                while let Some((step, next)) = reached[at].clone() {
                    self.follow(&closure.step, &step)?;
                    at = next;
                }
                break;
            }
            let arriving: Substitution = closure.to.iter().copied().zip(place).chain(fixed.clone()).collect();
            for step in self.find(&closure.step, agrees(&closure.step, &arriving), None)? {
                reached.entry(pick(&closure.from, &step)).or_insert(Some((step, at)));
            }
        }
        Ok(())
    }
}

/// Whether a plan draws random values.
pub fn draws(plan: &Plan) -> bool {
    plan.node().exprs().iter().any(|expr| expr.is_volatile()) || plan.inputs().any(draws)
}
