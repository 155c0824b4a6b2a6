//! The walk over a plan, and the operators that only add a clause: filter, order, slice and union.

use crate::algebra::{Expr, Node, Plan, SortKey, Var, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::generator::select::{Query, Select};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// The blocks for a plan.
    ///
    /// The calls are chained with `and_then`, since a `?` after each would grow the frame of this recursive function.
    pub fn query(&mut self, plan: &Plan) -> Result<Query> {
        let query = match plan.node() {
            Node::Scan(scan) => self.scan(scan).into(),
            Node::Values { vars, rows } => self.values(vars, rows)?.into(),
            Node::Filter { input, condition } => {
                self.query(input).and_then(|input| self.filter(input, condition))?.into()
            }
            Node::Project { input, outputs } => {
                let is_injective = keeps_rows_apart(input, outputs);
                self.query(input).and_then(|query| self.project(query, outputs, is_injective))?
            }
            Node::Join(inputs) => self.join(inputs)?.into(),
            Node::LeftJoin(join) => self.left_join(join)?.into(),
            Node::Union(inputs) => {
                let branches: Result<_> = inputs.iter().map(|input| self.query(input)).collect();
                branches.and_then(|branches| self.union(branches))?
            }
            Node::Distinct(input) => self.query(input).and_then(|input| self.distinct(input))?,
            Node::Group { input, keys, aggregates } => {
                self.simple(input).and_then(|input| self.group(input, keys, aggregates))?.into()
            }
            Node::Order { input, keys } => self.query(input).and_then(|input| self.order(input, keys))?.into(),
            Node::Slice { input, offset, limit } => {
                self.query(input).and_then(|input| self.slice(input, *offset, *limit))?.into()
            }
            Node::Closure(closure) => self.closure(closure)?.into(),
            Node::Window { input, calls } => self.simple(input).and_then(|input| self.window(input, calls))?.into(),
            Node::Recursion(recursion) => self.recursion(recursion)?.into(),
            Node::LastRound(vars) => self.last_round(vars)?.into(),
            Node::Triple(_) => {
                return Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into());
            }
        };
        Ok(query)
    }

    /// A block for the plan that can become part of another block's FROM and WHERE.
    pub fn simple(&mut self, plan: &Plan) -> Result<Select> {
        self.query(plan).and_then(|query| self.unordered_if(query, Select::is_simple))
    }

    fn filter(&mut self, input: Query, condition: &Expr) -> Result<Select> {
        let fits = |select: &Select| {
            let would_draw_for_duplicates = select.distinct && condition.is_volatile();
            !select.is_sliced() && select.is_transparent() && !would_draw_for_duplicates
        };
        let mut select = self.select_if(input, fits)?;

        let condition = condition.substitute(&select.substitution());
        if select.group.is_some() {
            select.having.extend_from_slice(condition.conjuncts());
        } else {
            select.conditions.extend_from_slice(condition.conjuncts());
        }
        Ok(select)
    }

    fn order(&mut self, input: Query, keys: &[SortKey]) -> Result<Select> {
        let select = match input {
            Query::Select(select) if self.can_sort(&select, keys) => *select,
            input => self.wrap(input)?,
        };
        let substitution = select.substitution();
        let order = keys.iter().map(|key| SortKey { expr: key.expr.substitute(&substitution), ..*key }).collect();
        Ok(Select { order, ..select })
    }

    /// Whether the keys can become the ORDER BY of this very block.
    fn can_sort(&self, select: &Select, keys: &[SortKey]) -> bool {
        if select.is_sliced() || !select.is_transparent() {
            return false;
        }
        if !select.distinct {
            return true;
        }

        // To sort distinct rows by a formula, a block groups them, and the formula is then built on its keys.
        let mut built_on = VarSet::default();
        for key in keys {
            let expr = key.expr.without_collation();
            if expr.as_var().is_none() {
                built_on.extend(expr.vars().iter());
            }
        }
        built_on.iter().filter_map(|var| select.output(var)).all(|key| self.is_plain_key(key))
    }

    fn slice(&mut self, input: Query, offset: u64, limit: Option<u64>) -> Result<Select> {
        let may_be_distinct = offset == 0 || self.syntax.skips_distinct_rows();
        let fits = |select: &Select| !select.is_sliced() && (may_be_distinct || !select.distinct);
        let select = self.select_if(input, fits)?;
        Ok(Select { offset, limit, ..select })
    }

    /// A UNION ALL. If it has more branches than the server takes, they are gathered in subqueries.
    pub fn union(&mut self, inputs: Vec<Query>) -> Result<Query> {
        let mut branches = Vec::new();
        for input in inputs {
            match input {
                Query::Union { branches: nested, distinct: false } => branches.extend(nested),
                input => branches.push(self.unordered_if(input, |select| !select.is_sliced())?),
            }
        }

        let most_branches = self.syntax.most_union_branches();
        while branches.len() > most_branches {
            let mut gathered = Vec::new();
            for chunk in branches.chunks(most_branches) {
                gathered.push(self.wrap(Query::Union { branches: chunk.to_vec(), distinct: false })?);
            }
            branches = gathered;
        }
        Ok(Query::Union { branches, distinct: false })
    }
}

/// Whether different rows of the input give different outputs.
fn keeps_rows_apart(input: &Plan, outputs: &[(Var, Expr)]) -> bool {
    let determined = outputs.iter().flat_map(|(_, value)| value.determined_vars(input.non_null())).collect();
    input.vars().is_subset(&determined)
}
