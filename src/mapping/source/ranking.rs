//! Takes rows by their place in an order, among the rows with the same values of some keys.

use crate::algebra::{
    Comparison, Expr, Node, Plan, SortKey, Storage, Type, VarSet, Variables, WindowCall, WindowFunction,
};

/// The plan under an order, and that order. A slice of an order stays whole, and its order is told too.
pub fn split_order(plan: &Plan) -> (Plan, Vec<SortKey>) {
    if let Node::Order { input, keys } = plan.node() {
        return (input.clone(), keys.clone());
    }
    if let Node::Slice { input, .. } = plan.node() {
        return (plan.clone(), split_order(input).1);
    }
    (plan.clone(), Vec::new())
}

/// The places of rows, as `ROW_NUMBER() OVER (PARTITION BY … ORDER BY …)` gives them.
pub struct Ranking {
    pub partition: Vec<Expr>,
    pub order: Vec<SortKey>,
    /// Whether rows that tie share a place, as with `RANK()`.
    pub shares_places: bool,
}

impl Ranking {
    /// The plan with a further variable, which is the row's place.
    pub fn number(mut self, plan: Plan, names: &mut Variables) -> (Plan, Expr) {
        let mut function = WindowFunction::Rank;
        if !self.shares_places {
            function = WindowFunction::RowNumber;
            self.break_ties(&plan);
        }
        let place = names.fresh("place", Type::Integer);
        let call = WindowCall { function, ..WindowCall::row_number(self.partition, self.order) };
        (plan.window(vec![(place, call)]), place.into())
    }

    /// Skips `offset` rows of each partition, and keeps at most `limit` of the rest.
    pub fn slice(self, plan: Plan, offset: u64, limit: Option<u64>, names: &mut Variables) -> Plan {
        let integer = |number: u64| Expr::integer(number.try_into().unwrap_or(i64::MAX));
        let (numbered, place) = self.number(plan, names);
        let mut conditions = Vec::new();
        if offset > 0 {
            conditions.push(place.clone().compare(Comparison::Greater, integer(offset)));
        }
        if let Some(limit) = limit {
            let comparison = if offset == 0 && limit == 1 { Comparison::Equal } else { Comparison::LessOrEqual };
            conditions.push(place.compare(comparison, integer(offset.saturating_add(limit))));
        }
        numbered.filter(Expr::all(conditions))
    }

    /// A query reads a source once for each of its patterns, and each reading must take the same rows.
    fn break_ties(&mut self, plan: &Plan) {
        let keys = self.partition.iter().chain(self.order.iter().map(|key| &key.expr));
        let mut known: VarSet = keys.filter_map(|key| key.without_collation().as_var()).collect();
        let mut candidates = Vec::new();
        for (scan, key) in plan.key_proof(plan.vars()).unwrap_or_default() {
            candidates.extend(key.iter().filter_map(|&column| scan.arg(column)?.as_var()));
        }
        candidates.retain(|&var| plan.vars().contains(var));
        let hidden = row_numbers(plan);
        for var in candidates.into_iter().chain(plan.vars().iter()).filter(|&var| !hidden.contains(var)) {
            if plan.key_proof(&known).is_some() {
                return;
            }
            if known.insert(var) {
                self.order.push(SortKey { expr: var.into(), descending: false });
            }
        }
    }
}

/// The variables that stand for the identity of a row in a table without a key, which not every server has.
fn row_numbers(plan: &Plan) -> VarSet {
    let mut vars = VarSet::default();
    plan.visit(&mut |part| {
        let Some(scan) = part.as_scan() else { return };
        for (column, arg) in &scan.args {
            if scan.table.columns[*column].storage == Storage::RowNumber {
                vars.extend(arg.as_var());
            }
        }
    });
    vars
}
