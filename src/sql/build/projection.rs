//! Changes the outputs of a block.

use crate::algebra::{Expr, SortKey, Storage, Var};
use crate::diagnostic::Result;
use crate::sql::generator::select::{Query, Select};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// A query that computes these outputs from those of the input.
    ///
    /// A projection is injective if it keeps different rows different. Only then can it go under a DISTINCT.
    pub fn project(&mut self, input: Query, outputs: &[(Var, Expr)], is_injective: bool) -> Result<Query> {
        let is_renaming = outputs.iter().all(|(_, value)| value.args().is_empty());
        match input {
            Query::Union { branches, distinct } if is_renaming && (!distinct || keeps_all(&branches[0], outputs)) => {
                let branches = branches.into_iter().map(|branch| with_outputs(branch, outputs)).collect();
                Ok(Query::Union { branches, distinct })
            }
            Query::Select(select) if select.distinct && self.groups_instead(&select, outputs, is_injective) => {
                let keys = self.keys_for_distinct(&select);
                let projected = with_outputs(*select, outputs);
                Ok(Select { distinct: false, group: Some(keys), ..projected }.into())
            }
            input => {
                let is_volatile = outputs.iter().any(|(_, value)| value.is_volatile());
                let may_be_distinct = is_injective && !is_volatile;
                let fits = |select: &Select| {
                    let can_compute = is_renaming || select.is_transparent();
                    can_compute && (may_be_distinct || !select.distinct) && stays_grouped(select, outputs)
                };
                let select = self.select_if(input, fits)?;
                Ok(with_outputs(select, outputs).into())
            }
        }
    }

    /// Whether a block must, and can, trade its DISTINCT for a GROUP BY in order to have these outputs.
    ///
    /// DISTINCT compares and sorts its own outputs only. Grouping by its columns has no such limit.
    fn groups_instead(&self, select: &Select, outputs: &[(Var, Expr)], is_injective: bool) -> bool {
        let substitution = select.substitution();
        let is_selected = |key: &SortKey| outputs.iter().any(|(_, value)| value.substitute(&substitution) == key.expr);
        let distinct_will_do = is_injective && select.order.iter().all(is_selected);
        if distinct_will_do {
            return false;
        }

        // A server recognises a formula of GROUP BY only as a whole output, and not inside a larger formula.
        let stands_alone = |var| outputs.iter().all(|(_, expr)| expr.as_var().is_some() || !expr.vars().contains(var));
        for (var, key) in &select.outputs {
            let is_native = self.column(key).is_some_and(|column| column.storage == Storage::Native);
            if is_native || key.is_constant() {
                continue;
            }
            let is_found_again = is_injective && stands_alone(*var) && key.may_be_copied();
            if !is_found_again {
                return false;
            }
        }
        select.outputs.iter().any(|(_, key)| !key.is_constant())
    }

    /// The keys of a GROUP BY that does what the block's DISTINCT does.
    fn keys_for_distinct(&self, select: &Select) -> Vec<Expr> {
        let mut keys: Vec<Expr> = select.outputs.iter().map(|(_, value)| value.clone()).collect();
        let are_plain = keys.iter().all(|key| key.is_constant() || self.is_plain_key(key));
        if !are_plain {
            // The sort keys follow from the other keys, but a server cannot tell.
            keys.extend(select.order.iter().map(|key| key.expr.without_collation().clone()));
        }
        keys.retain(|key| !key.is_constant());
        keys
    }
}

/// The same block, with new outputs that are computed from its old ones.
fn with_outputs(select: Select, outputs: &[(Var, Expr)]) -> Select {
    let substitution = select.substitution();
    let outputs = outputs.iter().map(|(var, expr)| (*var, expr.substitute(&substitution))).collect();
    Select { outputs, ..select }
}

/// Whether each output of the block is still among the new outputs, under whatever name.
fn keeps_all(select: &Select, outputs: &[(Var, Expr)]) -> bool {
    let is_kept = |var: Var| outputs.iter().any(|(_, value)| value.as_var() == Some(var));
    select.outputs.iter().all(|(var, _)| is_kept(*var))
}

/// Without an aggregate among its new outputs, a block that groups by no keys would give a row for each input row.
fn stays_grouped(select: &Select, outputs: &[(Var, Expr)]) -> bool {
    let is_one_group = select.group.as_ref().is_some_and(Vec::is_empty);
    if !is_one_group {
        return true;
    }
    let projected = with_outputs(select.clone(), outputs);
    projected.outputs.iter().any(|(_, value)| !value.is_constant())
}
