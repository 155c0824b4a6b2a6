//! Takes any plan to one over SQL values alone, with a formula for each of its terms.
//!
//! The optimiser's rules do most of this where they can be seen. This pass is why the answers do not depend on them.

use super::{Aggregation, Encoding, Variant, reduce, sort_keys, variants};
use crate::algebra::{
    Aggregate, Builtin, Closure, Expr, LeftJoin, Node, Op, Plan, SortKey, Substitution, Type, Var, VarSet, Variables,
};
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use rustc_hash::FxHashMap;

/// A plan without terms, and how the terms of the original plan follow from its rows.
#[derive(Clone)]
pub struct Lowered {
    pub plan: Plan,
    pub terms: Substitution,
}

/// The parts of the result, one after the other. A union at the top stays apart, so that each branch keeps its templates.
pub fn lower(plan: &Plan, names: &mut Variables) -> Result<Vec<Lowered>> {
    let mut lowering = Lowering { names, done: FxHashMap::default() };
    plan.parts().iter().map(|part| lowering.plan(part)).collect()
}

impl Lowered {
    /// An expression over the original plan, as one over this plan.
    pub fn expr(&self, expr: &Expr) -> Result<Expr> {
        let substituted = expr.substitute(&self.terms);
        let reduced = if substituted.size() > limits::EXPRESSION_NODES { substituted } else { reduce(&substituted) };
        if reduced.size() > limits::EXPRESSION_NODES {
            return Err(limits::exceeded(format!(
                "an expression grows to more than {} operations",
                limits::EXPRESSION_NODES
            ))
            .into());
        }
        match unreduced(&reduced) {
            None => Ok(reduced.assuming(self.plan.non_null())),
            Some(builtin) => {
                let name =
                    if let Builtin::Function(function) = builtin { function.to_string() } else { "an operator".into() };
                let feature = format!("{name} on a literal whose language or datatype comes from the data");
                Err(Diagnostic::unsupported(feature).hint("give STRLANG or STRDT a constant second argument").into())
            }
        }
    }

    pub fn variants(&self, term: &Expr) -> Result<Vec<Variant>> {
        Ok(variants(&self.expr(term)?).unwrap_or_default())
    }
}

fn unreduced(expr: &Expr) -> Option<&Builtin> {
    let (op, args) = expr.as_call().filter(|_| expr.has_terms())?;
    args.iter().find_map(unreduced).or(if let Op::Sparql(builtin) = op { Some(builtin) } else { None })
}

fn is_term(var: Var) -> bool {
    var.ty == Type::Term
}

struct Lowering<'a> {
    names: &'a mut Variables,
    /// Shared parts stay shared. The originals are kept so that their identities stay theirs.
    done: FxHashMap<usize, (Plan, Lowered)>,
}

impl Lowering<'_> {
    fn plan(&mut self, plan: &Plan) -> Result<Lowered> {
        if let Some((_, lowered)) = self.done.get(&plan.identity()) {
            return Ok(lowered.clone());
        }
        let lowered = self.operator(plan)?;
        self.done.insert(plan.identity(), (plan.clone(), lowered.clone()));
        Ok(lowered)
    }

    fn operator(&mut self, plan: &Plan) -> Result<Lowered> {
        Ok(match plan.node() {
            Node::Triple(_) => {
                return Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into());
            }
            Node::Scan(_) => Lowered { plan: plan.clone(), terms: Substitution::default() },
            Node::Values { vars, rows } => self.values(vars, rows),
            Node::Filter { input, condition } => {
                let input = self.plan(input)?;
                Lowered { plan: input.plan.clone().filter(input.expr(condition)?), ..input }
            }
            Node::Project { input, outputs } => self.plan(input).and_then(|input| self.project(input, outputs))?,
            Node::Join(inputs) => self.join(inputs)?,
            Node::LeftJoin(join) => self.left_join(join)?,
            Node::Union(inputs) => {
                let inputs = inputs.iter().map(|input| self.plan(input)).collect::<Result<Vec<_>>>()?;
                let (branches, terms) = self.encode(&inputs, plan.vars())?;
                Lowered { plan: Plan::union(&branches[0].vars().clone(), branches), terms }
            }
            Node::Distinct(input) => {
                let input = self.plan(input)?;
                let (mut encoded, terms) = self.encode(&[input], plan.vars())?;
                Lowered { plan: encoded.remove(0).distinct(), terms }
            }
            Node::Group { input, keys, aggregates } => {
                self.plan(input).and_then(|input| self.group(input, keys, aggregates))?
            }
            Node::Order { input, keys } => {
                let input = self.plan(input)?;
                let mut columns = Vec::new();
                for key in keys {
                    let exprs = if key.expr.ty() == Type::Term {
                        sort_keys(input.variants(&key.expr)?)
                    } else {
                        vec![input.expr(&key.expr)?]
                    };
                    columns.extend(
                        exprs.iter().map(|expr| SortKey { expr: expr.assuming(input.plan.non_null()), ..*key }),
                    );
                }
                Lowered { plan: input.plan.order(columns), ..input }
            }
            Node::Slice { input, offset, limit } => {
                let input = self.plan(input)?;
                Lowered { plan: input.plan.slice(*offset, *limit), ..input }
            }
            Node::Closure(closure) => self.closure(closure)?,
        })
    }

    fn values(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Lowered {
        let (mut columns, mut cells, mut terms) = (Vec::new(), vec![Vec::new(); rows.len()], Substitution::default());
        let none = VarSet::default();
        for (at, &var) in vars.iter().enumerate() {
            if !is_term(var) {
                columns.push(var);
                cells.iter_mut().zip(rows).for_each(|(cells, row)| cells.push(row[at].clone()));
                continue;
            }
            let sources: Vec<_> = rows.iter().map(|row| (variants(&row[at]).unwrap_or_default(), &none)).collect();
            let encoding = Encoding::new(var, &sources, self.names);
            columns.extend(encoding.vars());
            for (cells, source) in cells.iter_mut().zip(&sources) {
                cells.extend(encoding.encode(&source.0, &none).into_iter().map(|definition| definition.1));
            }
            terms.insert(var, encoding.decode());
        }
        Lowered { plan: Plan::values(columns, cells), terms }
    }

    fn project(&mut self, input: Lowered, outputs: &[(Var, Expr)]) -> Result<Lowered> {
        let (mut columns, mut terms) = (Vec::new(), Vec::new());
        for (var, expr) in outputs {
            let expr = input.expr(expr)?;
            if is_term(*var) { terms.push((*var, expr)) } else { columns.push((*var, expr)) }
        }
        // The columns that the formulas read pass through, under a new name where an output takes theirs.
        let mut passed = Substitution::default();
        for column in terms
            .iter()
            .filter(|term| term.1.may_be_copied())
            .flat_map(|term| Vec::from_iter(term.1.vars().iter()))
            .collect::<VarSet>()
            .iter()
        {
            match columns.iter().find(|output| output.0 == column) {
                Some((_, definition)) if definition.as_var() == Some(column) => {}
                Some(_) => {
                    let copy = self.names.copy(column);
                    columns.push((copy, column.into()));
                    passed.insert(column, copy.into());
                }
                None => columns.push((column, column.into())),
            }
        }
        for (var, expr) in &mut terms {
            *expr = if expr.may_be_copied() {
                expr.substitute(&passed)
            } else {
                let source = [(variants(expr).unwrap_or_default(), input.plan.non_null())];
                let encoding = Encoding::new(*var, &source, self.names);
                columns.extend(encoding.encode(&source[0].0, source[0].1));
                encoding.decode()
            };
        }
        Ok(Lowered { plan: input.plan.project(columns), terms: terms.into_iter().collect() })
    }

    /// Brings several plans to the same columns for these variables.
    fn encode(&mut self, inputs: &[Lowered], vars: &VarSet) -> Result<(Vec<Plan>, Substitution)> {
        let plain: Vec<(Var, Expr)> = vars.iter().filter(|&var| !is_term(var)).map(|var| (var, var.into())).collect();
        let (mut outputs, mut terms) = (vec![plain; inputs.len()], Substitution::default());
        for var in vars.iter().filter(|&var| is_term(var)) {
            let sources = inputs
                .iter()
                .map(|input| Ok((input.variants(&var.into())?, input.plan.non_null())))
                .collect::<Result<Vec<_>>>()?;
            let encoding = Encoding::new(var, &sources, self.names);
            outputs
                .iter_mut()
                .zip(&sources)
                .for_each(|(outputs, source)| outputs.extend(encoding.encode(&source.0, source.1)));
            terms.insert(var, encoding.decode());
        }
        Ok((inputs.iter().zip(outputs).map(|(input, outputs)| input.plan.clone().project(outputs)).collect(), terms))
    }

    /// Renames the columns of `input` that `taken` has too, unless both had them before lowering.
    fn keep_apart(&mut self, input: Lowered, taken: &VarSet, shared: &VarSet) -> Lowered {
        let clashes = input.plan.vars().intersection(taken).difference(shared);
        if clashes.is_empty() {
            return input;
        }
        let fresh: FxHashMap<Var, Var> = clashes.iter().map(|var| (var, self.names.copy(var))).collect();
        let rename = |var| fresh.get(&var).copied().unwrap_or(var);
        let terms =
            input.terms.iter().map(|(var, term)| (*var, term.replace_vars(&|var| Some(rename(var).into())))).collect();
        Lowered { plan: input.plan.rename(&rename), terms }
    }

    fn join(&mut self, inputs: &[Plan]) -> Result<Lowered> {
        let declared: VarSet = inputs.iter().flat_map(|input| input.vars().iter()).collect();
        let (mut plans, mut terms, mut equalities) = (Vec::new(), Substitution::default(), Vec::new());
        let mut taken = declared;
        for original in inputs {
            let input = self.plan(original).map(|input| self.keep_apart(input, &taken, original.vars()))?;
            for var in original.vars().iter().filter(|&var| is_term(var)) {
                let term = input.terms[&var].clone();
                match terms.get(&var) {
                    Some(first) => equalities.push(first.clone().equals(term)),
                    None => _ = terms.insert(var, term),
                }
            }
            taken.extend(input.plan.vars().iter());
            plans.push(input.plan);
        }
        let joined = Lowered { plan: Plan::join(plans), terms };
        Ok(Lowered { plan: joined.plan.clone().filter(joined.expr(&Expr::all(equalities))?), ..joined })
    }

    fn left_join(&mut self, join: &LeftJoin) -> Result<Lowered> {
        let left = self.plan(&join.left).map(|left| self.keep_apart(left, join.right.vars(), join.left.vars()))?;
        let right = self.plan(&join.right).map(|right| self.keep_apart(right, left.plan.vars(), join.right.vars()))?;
        let shared = join.left.vars().intersection(join.right.vars()).filter(is_term);
        let equalities = shared.iter().map(|var| left.terms[&var].clone().equals(right.terms[&var].clone()));
        let matched = Lowered {
            plan: Plan::join([left.plan.clone(), right.plan.clone()]),
            terms: right.terms.clone().into_iter().chain(left.terms.clone()).collect(),
        };
        let condition = matched.expr(&Expr::all(equalities).and(join.condition.clone()))?;
        let (mut terms, mut right_plan) = (left.terms, right.plan);
        for var in
            join.right.vars().difference(join.left.vars()).iter().filter(|&var| is_term(var) && join.flag.is_none())
        {
            terms.insert(var, null_without_match(&right.terms[&var], &left.plan, &mut right_plan, self.names));
        }
        Ok(Lowered {
            plan: Plan::left_join(LeftJoin { left: left.plan, right: right_plan, condition, flag: join.flag }),
            terms,
        })
    }

    fn group(&mut self, input: Lowered, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Result<Lowered> {
        let (mut columns, mut definitions, mut terms) = (Vec::new(), Vec::new(), Substitution::default());
        for &key in keys {
            if is_term(key) {
                let source = [(input.variants(&key.into())?, input.plan.non_null())];
                let encoding = Encoding::new(key, &source, self.names);
                definitions.extend(encoding.encode(&source[0].0, source[0].1));
                columns.extend(encoding.vars());
                terms.insert(key, encoding.decode());
            } else {
                columns.push(key);
            }
        }
        if columns.is_empty() && !keys.is_empty() {
            // Keys that are all constant still give no group for no rows.
            columns.push(self.names.fresh("constant", Type::Boolean));
            definitions.push((columns[0], Expr::TRUE));
        }
        let mut outputs: Vec<(Var, Expr)> = keys.iter().map(|&key| (key, key.into())).collect();
        let mut sql = Aggregation {
            aggregates: Vec::new(),
            names: self.names,
            non_null: input.plan.non_null(),
            may_be_empty: keys.is_empty(),
        };
        for (var, aggregate) in aggregates {
            let result = match &aggregate.arg {
                Some(arg) if arg.ty() == Type::Term => sql.over_terms(*var, aggregate, input.variants(arg)?),
                arg => {
                    let arg = arg.as_ref().map(|arg| input.expr(arg)).transpose()?;
                    sql.aggregates.push((*var, Aggregate { arg, ..aggregate.clone() }));
                    (*var).into()
                }
            };
            outputs.push((*var, result));
        }
        let Aggregation { aggregates: mut computed, .. } = sql;
        computed.retain(|(var, _)| outputs.iter().any(|output| output.1.vars().contains(*var)));
        let mut needed: VarSet = columns.iter().copied().collect();
        computed.iter().flat_map(|(_, sql)| &sql.arg).for_each(|arg| needed.extend(arg.vars().iter()));
        let plan = input.plan.extend(definitions).narrow(&needed).group(columns, computed);
        self.project(Lowered { plan, terms }, &outputs)
    }

    /// Both ends of a step, and the end of a path, share one encoding; so does each variable that they have in common.
    fn closure(&mut self, closure: &Closure) -> Result<Lowered> {
        let (start, step) = (self.plan(&closure.start)?, self.plan(&closure.step)?);
        let (mut start_columns, mut step_columns, mut terms) = (Vec::new(), Vec::new(), Substitution::default());
        let (mut end, mut from, mut to) = (Vec::new(), Vec::new(), Vec::new());
        for var in closure.start.vars().iter() {
            let moves = closure.end.iter().position(|&end| end == var);
            let in_step = match moves {
                Some(at) => vec![closure.from[at], closure.to[at]],
                None => closure.step.vars().iter().filter(|&other| other == var).collect(),
            };
            let mut sources = vec![(start.variants(&var.into())?, start.plan.non_null())];
            for other in in_step {
                sources.push((step.variants(&other.into())?, step.plan.non_null()));
            }
            let encoding = Encoding::joinable(var, &sources, self.names);
            let mut encoded = sources.iter().map(|source| encoding.encode(&source.0, source.1));
            start_columns.extend(encoded.next().unwrap_or_default());
            if moves.is_some() {
                end.extend(encoding.vars());
                for (side, definitions) in [&mut from, &mut to].into_iter().zip(&mut encoded) {
                    for (column, definition) in definitions {
                        side.push(self.names.copy(column));
                        step_columns.push((side[side.len() - 1], definition));
                    }
                }
            }
            step_columns.extend(encoded.flatten());
            terms.insert(var, encoding.decode());
        }
        let (start, step) = (start.plan.project(start_columns), step.plan.project(step_columns));
        Ok(Lowered { plan: Plan::closure(Closure { start, end, step, from, to }), terms })
    }
}

/// An expression over the right side of a left join, as one over the join that is NULL in rows without a match.
/// The right side may get a new variable that marks a match.
pub fn null_without_match(expr: &Expr, left: &Plan, right: &mut Plan, names: &mut Variables) -> Expr {
    let own = right.vars().difference(left.vars());
    if matches!(expr, Expr::Null(_)) || !expr.strict_vars().is_disjoint(&own) {
        return expr.clone();
    }
    let witness = own.intersection(right.non_null()).iter().next().unwrap_or_else(|| {
        let marker = names.fresh("matched", Type::Boolean);
        *right = right.clone().extend([(marker, Expr::TRUE)]);
        marker
    });
    expr.clone().only_if(Expr::from(witness).bound())
}
