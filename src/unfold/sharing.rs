//! For a variable class or property: a rule that several definitions have is read once, and joined with their names.
//!
//! If `professors(id)` gives both `:Professor` and `:Academic`, then `?x a ?class` reads
//! `professors(id) ⋈ values ?class { :Professor :Academic }`.

use super::matching::Triples;
use crate::algebra::{Expr, Plan, Quad, Substitution, TableId, Type, Variables};
use crate::optimize::Block;
use crate::tmapping::Compacted;
use indexmap::IndexMap;
use std::sync::Arc;

/// A rule of scans alone, with its variables numbered in the order of its columns. Equal rules have equal fingerprints.
#[derive(PartialEq, Eq, Hash)]
struct Fingerprint {
    scans: Vec<NumberedScan>,
    condition: Expr,
    /// The subject, the object unless it is a class, and the graph.
    terms: Vec<Expr>,
    is_class: bool,
}

/// A scan whose variables are numbered as in a [`Fingerprint`].
#[derive(PartialEq, Eq, Hash)]
struct NumberedScan {
    table: TableId,
    args: Vec<(usize, Expr)>,
}

/// What rules are grouped by. Rules with the same key are read once.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Shared(Fingerprint),
    /// A rule without a fingerprint gets a number of its own.
    Alone(usize),
}

/// A branch that one or more definitions have.
struct SharedRule<'a> {
    /// The first of those definitions.
    definition: &'a Compacted,
    branch: Plan,
    /// The class or property of each definition, as rows of VALUES.
    rows: Vec<Vec<Expr>>,
}

/// The distinct rules of the definitions, each with fresh variables.
pub fn share(definitions: &[Arc<Compacted>], names: &mut Variables) -> Vec<Triples> {
    let mut rules = IndexMap::<Key, SharedRule>::new();
    for definition in definitions {
        let head = &definition.head;
        let name = if is_class(head) { &head.object } else { &head.predicate };
        for branch in definition.plan.parts() {
            if branch.is_empty() {
                continue;
            }
            let key = match fingerprint(head, &branch) {
                Some(fingerprint) => Key::Shared(fingerprint),
                None => Key::Alone(rules.len()),
            };
            let rule = rules.entry(key).or_insert_with(|| SharedRule { definition, branch, rows: Vec::new() });
            rule.rows.push(vec![name.clone()]);
        }
    }
    rules.into_values().map(|rule| rule.instantiate(names)).collect()
}

impl SharedRule<'_> {
    fn instantiate(self, names: &mut Variables) -> Triples {
        let Triples { mut head, plan } = Triples::instantiate(self.definition, &self.branch, names);
        if self.rows.len() == 1 {
            return Triples { head, plan };
        }

        let var;
        if is_class(&head) {
            var = names.fresh("class", Type::Term);
            head.object = var.into();
        } else {
            var = names.fresh("property", Type::Term);
            head.predicate = var.into();
        }
        Triples { head, plan: Plan::join([plan, Plan::values(vec![var], self.rows)]) }
    }
}

/// Whether this is the head of a class's definition, which has the class as its object.
fn is_class(head: &Quad) -> bool {
    head.object.as_var().is_none()
}

/// `None` if the branch joins anything but scans.
fn fingerprint(head: &Quad, branch: &Plan) -> Option<Fingerprint> {
    let block = Block::of(branch);
    let mut numbers = Variables::default();
    let mut numbered = Substitution::default();
    let mut scans = Vec::new();
    for operand in &block.operands {
        let scan = operand.as_scan()?;
        for var in scan.args.iter().filter_map(|(_, arg)| arg.as_var()) {
            numbered.entry(var).or_insert_with(|| numbers.fresh("", var.ty).into());
        }
        let args = scan.args.iter().map(|(column, arg)| (*column, arg.substitute(&numbered)));
        scans.push(NumberedScan { table: scan.table.id, args: args.collect() });
    }

    let mut terms = Vec::new();
    for var in head.parts().filter_map(Expr::as_var) {
        terms.push(block.output(var)?.substitute(&numbered));
    }
    Some(Fingerprint { scans, condition: block.condition.substitute(&numbered), terms, is_class: is_class(head) })
}
