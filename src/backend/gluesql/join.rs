//! Joins, in an order of our own: GlueSQL gets two plain tables and one packed key at a time.

use super::index::{Index, hash};
use super::relation::{Column, NO_ROW, Relation};
use super::scan::SELECTIVITY;
use super::store::Field;
use super::{Demand, Execution, statements};
use crate::algebra::{Closure, Expr, LeftJoin, Node, Plan, Value, Var, VarSet};
use crate::diagnostic::Result;
use rustc_hash::FxHashSet;

/// The pairs that are filtered at once, so that a join with a selective condition needs little memory.
const PAIRS_AT_ONCE: usize = 1 << 18;

/// Whether a condition equates a formula over these variables with one over those. Gives the two in that order.
fn equates<'e>(condition: &'e Expr, these: &VarSet, those: &VarSet) -> Option<(&'e Expr, &'e Expr)> {
    let (a, b) = condition.as_equality().filter(|_| !condition.is_volatile())?;
    [(a, b), (b, a)]
        .into_iter()
        .find(|(a, b)| a.uses_only(these) && b.uses_only(those) && !a.is_constant() && !b.is_constant())
}

/// The rows, with further columns under the names of the variables that conditions equate with them.
fn with_equated(rows: &Relation, conditions: &[Expr], others: &VarSet) -> Relation {
    let own = rows.vars();
    let equated = conditions.iter().filter_map(|condition| equates(condition, &own, others));
    let columns = equated.filter_map(|(ours, theirs)| Some((theirs.as_var()?, rows.column(ours.as_var()?)?.clone())));
    rows.clone().beside(Relation::new(rows.len(), columns.collect()))
}

/// Drops most of the rows that agree with none of the wanted. A row costs far less here than in a statement.
fn without_strays(rows: Relation, wanted: &Relation) -> Relation {
    let (own, theirs): (Vec<&Column>, Vec<&Column>) =
        rows.columns.iter().filter_map(|(var, column)| Some((column, wanted.column(*var)?))).unzip();
    if own.is_empty() {
        return rows;
    }
    let key = |columns: &[&Column], row| hash(columns.iter().map(|column| column.get(row)));
    let keys = FxHashSet::from_iter((0..wanted.len()).map(|row| key(&theirs, row)));
    rows.take((0..rows.len() as u32).filter(|&row| keys.contains(&key(&own, row as usize))).collect())
}

impl Execution<'_> {
    /// Starts with the smallest input, and goes on with the one that adds the fewest rows.
    pub(super) fn join(&mut self, inputs: &[Plan], condition: &Expr, demand: Demand) -> Result<Relation> {
        let (inputs, mut conditions) = self.push_into_scans(inputs, condition);
        let mut open = Vec::from_iter(&inputs);
        let mut joined: Option<Relation> = None;
        while !open.is_empty() {
            let known = joined.as_ref().or(demand.matching).map(Relation::vars).unwrap_or_default();
            let cost = |input: &Plan| {
                let equated = conditions
                    .iter()
                    .filter_map(|condition| equates(condition, &known, input.vars()))
                    .flat_map(|pair| Vec::from_iter(pair.1.vars().iter()));
                let mut size = self.estimate(input, &known.iter().chain(equated).collect());
                if let (None, Some(matching)) = (&joined, demand.matching) {
                    size = self.estimate(input, &VarSet::default()).min(size * matching.len() as f64);
                }
                if conditions.iter().any(|condition| condition.uses_only(input.vars())) {
                    size * SELECTIVITY
                } else {
                    size
                }
            };
            let costs = open.iter().map(|input| if open.len() == 1 { 0.0 } else { cost(input) });
            let input = open.remove(costs.enumerate().min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |best| best.0));
            let wanted = joined.as_ref().map(|rows| with_equated(rows, &conditions, input.vars()));
            let mut next =
                self.plan(input, Demand { matching: wanted.as_ref().or(demand.matching), limit: None, ..demand })?;
            if let Some(wanted) = &wanted {
                next = without_strays(next, wanted);
            }
            let is_last = open.is_empty();
            next = self.filter(
                next,
                &Expr::all(conditions.extract_if(.., |condition| {
                    condition.uses_only(input.vars()) && (inputs.len() == 1 || !condition.is_volatile())
                })),
            )?;
            if demand.is_set && inputs.len() > 1 && matches!(input.node(), Node::Union(_)) {
                next = self.distinct(&next);
            }
            if let Some(left) = joined {
                let wanted = with_equated(&next, &conditions, &left.vars());
                let left = without_strays(left, &wanted);
                let all = left.vars().union(input.vars());
                let ready =
                    Expr::all(conditions.extract_if(.., |condition| {
                        condition.uses_only(&all) && (is_last || !condition.is_volatile())
                    }));
                let [ours, theirs] = self.matches(&left, &next, &ready)?;
                next = left.take(ours).beside(next.take(theirs));
            }
            if next.len() == 0 {
                return Ok(Relation::concat(
                    inputs.iter().flat_map(|input| input.vars().iter()).collect::<VarSet>().iter(),
                    &[],
                ));
            }
            joined = Some(next);
        }
        self.filter(joined.unwrap_or_else(|| Relation::new(1, Vec::new())), &Expr::all(conditions))
    }

    /// The pairs of rows that agree on the shared variables and meet the condition.
    fn matches(&mut self, left: &Relation, right: &Relation, condition: &Expr) -> Result<[Vec<u32>; 2]> {
        let (ours, theirs) = (left.vars(), right.vars());
        let mut keys: Vec<(Expr, Expr)> =
            ours.intersection(&theirs).iter().map(|var| (var.into(), var.into())).collect();
        let (equalities, rest): (Vec<&Expr>, Vec<&Expr>) =
            condition.conjuncts().iter().partition(|conjunct| equates(conjunct, &ours, &theirs).is_some());
        keys.extend(
            equalities
                .into_iter()
                .filter_map(|equality| equates(equality, &ours, &theirs))
                .map(|(a, b)| (a.clone(), b.clone())),
        );
        let (rest, right_key) =
            (Expr::all(rest.into_iter().cloned()), Vec::from_iter(keys.iter().map(|key| self.compute(right, &key.1))));
        // Few rows can have few pairs only. Otherwise the most rows for one key bound them.
        let most = match left.len().saturating_mul(right.len()) {
            pairs if pairs <= PAIRS_AT_ONCE || keys.is_empty() => right.len(),
            _ => Index::new(right.len(), &right_key).most_rows_per_key(),
        };
        let (mut found, batch) = ([Vec::new(), Vec::new()], (PAIRS_AT_ONCE / most.max(1)).max(1));
        for offset in (0..left.len()).step_by(batch).filter(|_| right.len() > 0) {
            let part = left.slice(offset, Some(batch));
            let left_key = keys.iter().map(|key| self.compute(&part, &key.0)).collect();
            let mut pairs = statements::join([(part.len(), left_key), (right.len(), right_key.clone())])?;
            self.log.note(|printer| {
                format!(
                    "join {} × {} rows on ({}): {} rows",
                    part.len(),
                    right.len(),
                    printer.exprs(keys.iter().map(|key| &key.0)),
                    pairs[0].len()
                )
            });
            if rest != Expr::TRUE {
                let kept = self.passing(&part.take(pairs[0].clone()).beside(right.take(pairs[1].clone())), &rest)?;
                pairs = pairs.map(|side| kept.iter().map(|&at| side[at as usize]).collect());
            }
            found[0].extend(pairs[0].iter().map(|row| row + offset as u32));
            found[1].append(&mut pairs[1]);
            self.limits.check(found[0].len())?;
        }
        Ok(found)
    }

    pub(super) fn left_join(&mut self, join: &LeftJoin, demand: Demand) -> Result<Relation> {
        let matching = demand.matching.map(|rows| {
            Relation::new(
                rows.len(),
                rows.columns.iter().filter(|column| join.left.vars().contains(column.0)).cloned().collect(),
            )
        });
        let left = self.plan(&join.left, Demand { matching: matching.as_ref(), ..demand })?;
        let wanted = with_equated(&left, join.condition.conjuncts(), join.right.vars());
        let mut right = self.plan(
            &join.right,
            Demand { matching: Some(&wanted), limit: None, is_set: demand.is_set || join.flag.is_some() },
        )?;
        right = without_strays(right, &wanted);
        if join.flag.is_some() && !join.right.is_set() {
            right = self.distinct(&right);
        }
        let [mut ours, mut theirs] = self.matches(&left, &right, &join.condition)?;
        let mut has_match = vec![false; left.len()];
        ours.iter().for_each(|&row| has_match[row as usize] = true);
        if let Some(flag) = join.flag {
            let flags = Column::new(Vec::from_iter(has_match.into_iter().map(Value::Boolean)));
            return Ok(Relation::new(left.len(), vec![(flag, flags)]).beside(left));
        }
        ours.extend((0..left.len() as u32).filter(|&row| !has_match[row as usize]));
        theirs.resize(ours.len(), NO_ROW);
        Ok(left.take(ours).beside(right.take(theirs)))
    }

    /// A fixed point, in which each round extends only the paths that the last one found.
    pub(super) fn closure(&mut self, closure: &Closure) -> Result<Relation> {
        let as_set = Demand { is_set: true, ..Demand::default() };
        let (mut found, step) = (self.plan(&closure.start, as_set)?, self.plan(&closure.step, as_set)?);
        let columns = |relation: &Relation, vars: &[Var]| {
            Vec::from_iter(vars.iter().filter_map(|&var| relation.column(var).cloned()))
        };
        let (index, vars) =
            (Index::new(step.len(), &columns(&step, &closure.from)), Vec::from_iter(closure.start.vars().iter()));
        let continues =
            Expr::all(closure.end.iter().zip(&closure.from).map(|(&end, &from)| Expr::from(end).equals(from.into())));
        let (mut seen, mut rounds) = (FxHashSet::default(), Vec::new());
        loop {
            let key = Field::GroupKey(columns(&found, &vars));
            let new = found.take((0..found.len() as u32).filter(|&row| seen.insert(key.get(row as usize))).collect());
            self.limits.check(seen.len())?;
            if new.len() == 0 {
                return Ok(Relation::concat(vars.into_iter(), &rounds));
            }
            let ends = columns(&new, &closure.end);
            let steps =
                step.take(index.rows_for_any((0..new.len()).map(|row| hash(ends.iter().map(|end| end.get(row))))));
            let [ours, theirs] = self.matches(&new, &steps, &continues)?;
            let moved = closure.end.iter().copied().zip(columns(&steps.take(theirs), &closure.to)).collect();
            found = Relation::new(ours.len(), moved).beside(new.take(ours));
            rounds.push(new);
        }
    }
}
