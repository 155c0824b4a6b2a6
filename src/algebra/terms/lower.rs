//! *Lowering* takes any plan to one over SQL values alone, with a formula for each of its RDF terms.
//!
//! The optimiser's rules do most of this in steps that a trace shows. This pass does the rest, which is why the answers
//! do not depend on those rules.

use super::aggregates::Aggregation;
use super::encoding::{Encoding, Source};
use super::lowered::Lowered;
use super::ordering::sort_keys;
use super::variant::variants;
use crate::algebra::tree::{
    Aggregate, Closure, Expr, LeftJoin, Node, Plan, SortKey, Substitution, Var, VarSet, Variables,
};
use crate::algebra::values::Type;
use crate::diagnostic::{Code, Diagnostic, Result};
use rustc_hash::FxHashMap;

/// Lowers each of a plan's [`Plan::parts`], in order. The branches of a union at the top stay apart, so that each keeps
/// its templates.
pub fn lower(plan: &Plan, names: &mut Variables) -> Result<Vec<Lowered>> {
    let mut lowering = Lowering { names, done: FxHashMap::default() };
    plan.parts().iter().map(|part| lowering.plan(part)).collect()
}

fn is_term(var: Var) -> bool {
    var.ty == Type::Term
}

/// The state of lowering one plan.
struct Lowering<'a> {
    names: &'a mut Variables,
    /// The results by [`Plan::identity`], so that shared parts stay shared.
    done: FxHashMap<usize, Done>,
}

/// A plan that has been lowered, in the cache of results.
struct Done {
    /// Kept alive, so that no other plan gets its identity, which is the key in the cache.
    _original: Plan,
    lowered: Lowered,
}

/// Several plans with the same columns, and the terms that those columns hold.
struct Encoded {
    plans: Vec<Plan>,
    terms: Substitution,
}

/// The recursion passes through `plan`, `operator`, `join` and `left_join`, so their frames must stay small.
impl Lowering<'_> {
    fn plan(&mut self, plan: &Plan) -> Result<Lowered> {
        if let Some(done) = self.done.get(&plan.identity()) {
            return Ok(done.lowered.clone());
        }
        let lowered = self.operator(plan)?;
        self.done.insert(plan.identity(), Done { _original: plan.clone(), lowered: lowered.clone() });
        Ok(lowered)
    }

    fn operator(&mut self, plan: &Plan) -> Result<Lowered> {
        match plan.node() {
            Node::Triple(_) => Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into()),
            Node::Scan(_) | Node::LastRound(_) => Ok(Lowered { plan: plan.clone(), terms: Substitution::default() }),
            Node::Values { vars, rows } => Ok(self.values(vars, rows)),
            Node::Filter { input, condition } => filter(self.plan(input)?, condition),
            Node::Project { input, outputs } => {
                let input = self.plan(input)?;
                self.project(input, outputs)
            }
            Node::Join(inputs) => self.join(inputs),
            Node::LeftJoin(join) => self.left_join(join),
            Node::Union(inputs) => {
                let mut branches = Vec::with_capacity(inputs.len());
                for input in inputs {
                    branches.push(self.plan(input)?);
                }
                self.union(&branches, plan.vars())
            }
            Node::Distinct(input) => {
                let input = self.plan(input)?;
                self.distinct(input, plan.vars())
            }
            Node::Group { input, keys, aggregates } => {
                let input = self.plan(input)?;
                self.group(input, keys, aggregates)
            }
            Node::Order { input, keys } => order(self.plan(input)?, keys),
            Node::Slice { input, offset, limit } => {
                let input = self.plan(input)?;
                Ok(Lowered { plan: input.plan.slice(*offset, *limit), ..input })
            }
            Node::Closure(closure) => {
                let start = self.plan(&closure.start)?;
                let step = self.plan(&closure.step)?;
                lower_closure(closure, start, step, self.names)
            }
            Node::Window { .. } | Node::Recursion(_) => self.over_sql_values(plan),
        }
    }

    /// An operator that only source SQL has, and that so reads no term.
    fn over_sql_values(&mut self, plan: &Plan) -> Result<Lowered> {
        let mut inputs = Vec::new();
        for input in plan.inputs() {
            inputs.push(self.plan(input)?.plan);
        }
        Ok(Lowered { plan: plan.with_inputs(inputs), terms: Substitution::default() })
    }

    fn values(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Lowered {
        let mut columns = Vec::new();
        let mut new_rows = vec![Vec::new(); rows.len()];
        let mut terms = Substitution::default();
        let no_vars = VarSet::default();
        for (at, &var) in vars.iter().enumerate() {
            if !is_term(var) {
                columns.push(var);
                for (new_row, row) in new_rows.iter_mut().zip(rows) {
                    new_row.push(row[at].clone());
                }
                continue;
            }
            let sources: Vec<Source> = rows.iter().map(|row| source_of(&row[at], &no_vars)).collect();
            let encoding = Encoding::new(var, &sources, self.names);
            columns.extend(encoding.vars());
            for (new_row, source) in new_rows.iter_mut().zip(&sources) {
                new_row.extend(encoding.encode(source).into_iter().map(|(_, cell)| cell));
            }
            terms.insert(var, encoding.decode());
        }
        Lowered { plan: Plan::values(columns, new_rows), terms }
    }

    /// A term stays a formula over columns. Only one that may not be copied is computed here, into columns of its own.
    fn project(&mut self, input: Lowered, outputs: &[(Var, Expr)]) -> Result<Lowered> {
        let mut columns = Vec::new();
        let mut formulas = Vec::new();
        for (var, expr) in outputs {
            let expr = input.expr(expr)?;
            if is_term(*var) {
                formulas.push((*var, expr));
            } else {
                columns.push((*var, expr));
            }
        }

        let renamed = self.pass_through(&formulas, &mut columns);
        for (var, formula) in &mut formulas {
            if formula.may_be_copied() {
                *formula = formula.substitute(&renamed);
            } else {
                let source = source_of(formula, input.plan.non_null());
                let encoding = Encoding::new(*var, std::slice::from_ref(&source), self.names);
                columns.extend(encoding.encode(&source));
                *formula = encoding.decode();
            }
        }
        Ok(Lowered { plan: input.plan.project(columns), terms: formulas.into_iter().collect() })
    }

    /// Adds the columns that the formulas read to a projection's outputs.
    /// A column gets a new name where an output takes its own, and the result has those new names.
    fn pass_through(&mut self, formulas: &[(Var, Expr)], outputs: &mut Vec<(Var, Expr)>) -> Substitution {
        let mut read = VarSet::default();
        for (_, formula) in formulas {
            if formula.may_be_copied() {
                read.extend(formula.vars().iter());
            }
        }

        let mut renamed = Substitution::default();
        for column in read.iter() {
            match outputs.iter().find(|(output, _)| *output == column) {
                Some((_, definition)) if definition.as_var() == Some(column) => {}
                Some(_) => {
                    let copy = self.names.copy(column);
                    outputs.push((copy, column.into()));
                    renamed.insert(column, copy.into());
                }
                None => outputs.push((column, column.into())),
            }
        }
        renamed
    }

    fn union(&mut self, branches: &[Lowered], vars: &VarSet) -> Result<Lowered> {
        let Encoded { plans, terms } = self.encode(branches, vars)?;
        let columns = plans[0].vars().clone();
        Ok(Lowered { plan: Plan::union(&columns, plans), terms })
    }

    fn distinct(&mut self, input: Lowered, vars: &VarSet) -> Result<Lowered> {
        let Encoded { mut plans, terms } = self.encode(&[input], vars)?;
        Ok(Lowered { plan: plans.remove(0).distinct(), terms })
    }

    /// Brings several plans to the same columns for these variables.
    fn encode(&mut self, inputs: &[Lowered], vars: &VarSet) -> Result<Encoded> {
        let sql_values = vars.iter().filter(|&var| !is_term(var));
        let unchanged: Vec<(Var, Expr)> = sql_values.map(|var| (var, var.into())).collect();
        let mut outputs_by_input = vec![unchanged; inputs.len()];
        let mut terms = Substitution::default();
        for var in vars.iter().filter(|&var| is_term(var)) {
            let sources: Vec<Source> = inputs.iter().map(|input| input.source(var)).collect::<Result<_>>()?;
            let encoding = Encoding::new(var, &sources, self.names);
            for (outputs, source) in outputs_by_input.iter_mut().zip(&sources) {
                outputs.extend(encoding.encode(source));
            }
            terms.insert(var, encoding.decode());
        }
        let plans = inputs.iter().zip(outputs_by_input).map(|(input, outputs)| input.plan.clone().project(outputs));
        Ok(Encoded { plans: plans.collect(), terms })
    }

    /// Renames the columns of `input` that `taken` has too, unless the input had them before lowering, as `declared`.
    /// A natural join would otherwise compare them.
    fn keep_apart(&mut self, input: Lowered, taken: &VarSet, declared: &VarSet) -> Lowered {
        let clashes = input.plan.vars().intersection(taken).difference(declared);
        if clashes.is_empty() {
            return input;
        }
        let fresh: FxHashMap<Var, Var> = clashes.iter().map(|var| (var, self.names.copy(var))).collect();
        let rename = |var| fresh.get(&var).copied().unwrap_or(var);
        let rename_in = |term: &Expr| term.replace_vars(&|var| Some(rename(var).into()));
        let terms = input.terms.iter().map(|(var, term)| (*var, rename_in(term))).collect();
        Lowered { plan: input.plan.rename(&rename), terms }
    }

    /// A term that several inputs share becomes a condition that their formulas are the same term.
    fn join(&mut self, inputs: &[Plan]) -> Result<Lowered> {
        let mut taken: VarSet = inputs.iter().flat_map(|input| input.vars().iter()).collect();
        let mut plans = Vec::new();
        let mut terms = Substitution::default();
        let mut equalities = Vec::new();
        for original in inputs {
            let input = self.plan(original)?;
            let input = self.keep_apart(input, &taken, original.vars());
            for var in original.vars().iter().filter(|&var| is_term(var)) {
                let term = input.terms[&var].clone();
                if let Some(first) = terms.get(&var) {
                    equalities.push(first.clone().equals(term));
                } else {
                    terms.insert(var, term);
                }
            }
            taken.extend(input.plan.vars().iter());
            plans.push(input.plan);
        }
        filter(Lowered { plan: Plan::join(plans), terms }, &Expr::all(equalities))
    }

    fn left_join(&mut self, join: &LeftJoin) -> Result<Lowered> {
        let left = self.plan(&join.left)?;
        let left = self.keep_apart(left, join.right.vars(), join.left.vars());
        let right = self.plan(&join.right)?;
        let right = self.keep_apart(right, left.plan.vars(), join.right.vars());
        self.left_join_of(join, left, right)
    }

    fn left_join_of(&mut self, join: &LeftJoin, left: Lowered, right: Lowered) -> Result<Lowered> {
        let shared = join.left.vars().intersection(join.right.vars()).filter(is_term);
        let equalities = shared.iter().map(|var| left.terms[&var].clone().equals(right.terms[&var].clone()));
        // The condition sees a left row together with a right row.
        let matched = Lowered {
            plan: Plan::join([left.plan.clone(), right.plan.clone()]),
            terms: right.terms.clone().into_iter().chain(left.terms.clone()).collect(),
        };
        let condition = matched.expr(&Expr::all(equalities).and(join.condition.clone()))?;

        let mut terms = left.terms;
        let mut right_plan = right.plan;
        if join.flag.is_none() {
            let optional = join.right.vars().difference(join.left.vars());
            for var in optional.iter().filter(|&var| is_term(var)) {
                let term = null_without_match(&right.terms[&var], &left.plan, &mut right_plan, self.names);
                terms.insert(var, term);
            }
        }
        let plan = Plan::left_join(LeftJoin { left: left.plan, right: right_plan, condition, flag: join.flag });
        Ok(Lowered { plan, terms })
    }

    /// Groups by the columns of the keys, with SQL aggregates. A projection above gives SPARQL's aggregates from those.
    fn group(&mut self, input: Lowered, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Lowered> {
        let GroupKeys { columns, definitions, terms } = self.group_keys(&input, keys)?;

        let mut outputs: Vec<(Var, Expr)> = keys.iter().map(|&key| (key, key.into())).collect();
        let mut aggregation = Aggregation {
            aggregates: Vec::new(),
            names: self.names,
            non_null: input.plan.non_null(),
            may_be_empty: keys.is_empty(),
        };
        for (var, aggregate) in aggregates {
            let arg = match &aggregate.arg {
                Some(arg) if arg.ty() == Type::Term => {
                    outputs.push((*var, aggregation.over_terms(*var, aggregate, input.variants(arg)?)));
                    continue;
                }
                Some(arg) => Some(input.expr(arg)?),
                None => None,
            };
            aggregation.aggregates.push((*var, Aggregate { arg, ..aggregate.clone() }));
            outputs.push((*var, Expr::Var(*var)));
        }

        // Simplification may have dropped a SQL aggregate from its formula.
        let mut computed = aggregation.aggregates;
        let is_used = |var: Var| outputs.iter().any(|(_, formula)| formula.vars().contains(var));
        computed.retain(|(var, _)| is_used(*var));

        let mut needed: VarSet = columns.iter().copied().collect();
        for (_, aggregate) in &computed {
            for expr in aggregate.exprs() {
                needed.extend(expr.vars().iter());
            }
        }
        let plan = input.plan.extend(definitions).narrow(&needed).group(columns, computed);
        self.project(Lowered { plan, terms }, &outputs)
    }

    fn group_keys(&mut self, input: &Lowered, keys: &[Var]) -> Result<GroupKeys> {
        let mut lowered = GroupKeys::default();
        for &key in keys {
            if !is_term(key) {
                lowered.columns.push(key);
                continue;
            }
            let source = input.source(key)?;
            let encoding = Encoding::new(key, std::slice::from_ref(&source), self.names);
            lowered.definitions.extend(encoding.encode(&source));
            lowered.columns.extend(encoding.vars());
            lowered.terms.insert(key, encoding.decode());
        }
        if lowered.columns.is_empty() && !keys.is_empty() {
            // With no input rows, grouping by keys gives no group, but grouping by none gives one. So if all keys are
            // constant, a constant column stands in for them.
            let constant = self.names.fresh("constant", Type::Boolean);
            lowered.columns.push(constant);
            lowered.definitions.push((constant, Expr::TRUE));
        }
        Ok(lowered)
    }
}

/// The keys of a group, as SQL columns.
#[derive(Default)]
struct GroupKeys {
    columns: Vec<Var>,
    /// The definitions of the columns that the input lacks.
    definitions: Vec<(Var, Expr)>,
    terms: Substitution,
}

/// A term that is already a formula over columns, ready to be encoded.
fn source_of<'a>(term: &Expr, non_null: &'a VarSet) -> Source<'a> {
    Source { variants: variants(term).unwrap_or_default(), non_null }
}

fn filter(input: Lowered, condition: &Expr) -> Result<Lowered> {
    let condition = input.expr(condition)?;
    Ok(Lowered { plan: input.plan.filter(condition), ..input })
}

fn order(input: Lowered, keys: &[SortKey]) -> Result<Lowered> {
    let mut lowered_keys = Vec::new();
    for key in keys {
        let exprs = if key.expr.ty() == Type::Term {
            sort_keys(input.variants(&key.expr)?)
        } else {
            vec![input.expr(&key.expr)?]
        };
        for expr in exprs {
            lowered_keys.push(SortKey { expr: expr.assuming(input.plan.non_null()), ..*key });
        }
    }
    Ok(Lowered { plan: input.plan.order(lowered_keys), ..input })
}

/// Both ends of a step, and the end of a path, share one encoding; so does each variable that they have in common.
fn lower_closure(closure: &Closure, start: Lowered, step: Lowered, names: &mut Variables) -> Result<Lowered> {
    let mut start_columns = Vec::new();
    let mut step_columns = Vec::new();
    let mut terms = Substitution::default();
    let mut end = Vec::new();
    let mut from = Vec::new();
    let mut to = Vec::new();
    for var in closure.start.vars().iter() {
        let place_in_end = closure.end.iter().position(|&end| end == var);
        let mut sources = vec![start.source(var)?];
        if let Some(at) = place_in_end {
            sources.push(step.source(closure.from[at])?);
            sources.push(step.source(closure.to[at])?);
        } else if closure.step.vars().contains(var) {
            sources.push(step.source(var)?);
        }

        let encoding = Encoding::joinable(var, &sources, names);
        start_columns.extend(encoding.encode(&sources[0]));
        match &sources[1..] {
            [from_source, to_source] => {
                end.extend(encoding.vars());
                from.extend(define_copies(encoding.encode(from_source), &mut step_columns, names));
                to.extend(define_copies(encoding.encode(to_source), &mut step_columns, names));
            }
            [shared_source] => step_columns.extend(encoding.encode(shared_source)),
            _ => {}
        }
        terms.insert(var, encoding.decode());
    }
    let start = start.plan.project(start_columns);
    let step = step.plan.project(step_columns);
    Ok(Lowered { plan: Plan::closure(Closure { start, end, step, from, to }), terms })
}

/// Adds the definitions to `outputs` under fresh variables, and gives those variables.
fn define_copies(definitions: Vec<(Var, Expr)>, outputs: &mut Vec<(Var, Expr)>, names: &mut Variables) -> Vec<Var> {
    let mut copies = Vec::new();
    for (column, definition) in definitions {
        let copy = names.copy(column);
        copies.push(copy);
        outputs.push((copy, definition));
    }
    copies
}

/// An expression over the right side of a left join, as one over the join that is NULL in rows without a match.
/// The right side may get a new variable that marks a match.
pub fn null_without_match(expr: &Expr, left: &Plan, right: &mut Plan, names: &mut Variables) -> Expr {
    let only_right = right.vars().difference(left.vars());
    let is_null_already = matches!(expr, Expr::Null(_)) || !expr.strict_vars().is_disjoint(&only_right);
    if is_null_already {
        return expr.clone();
    }

    let never_null = only_right.iter().find(|&var| right.non_null().contains(var));
    let witness = match never_null {
        Some(var) => var,
        None => {
            let marker = names.fresh("matched", Type::Boolean);
            *right = right.clone().extend([(marker, Expr::TRUE)]);
            marker
        }
    };
    expr.clone().only_if(Expr::Var(witness).bound())
}
