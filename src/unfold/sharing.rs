//! For a variable class or property: a rule that several definitions have is read once, and joined with their names.

use crate::algebra::{Expr, Plan, Quad, TableId, Type, Var, Variables};
use crate::optimize::Block;
use crate::tmapping::Compacted;
use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A rule of scans alone, with its variables numbered in the order of its columns.
#[derive(PartialEq, Eq, Hash)]
struct Fingerprint {
    scans: Vec<(TableId, Vec<(usize, Expr)>)>,
    condition: Expr,
    /// The subject, the object unless it is a class, and the graph.
    terms: Vec<Expr>,
    is_class: bool,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Shared(Fingerprint),
    Alone(usize),
}

/// Each distinct rule with fresh variables, and its triple.
pub fn share(definitions: &[Arc<Compacted>], names: &mut Variables) -> Vec<(Quad, Plan)> {
    let mut rules = IndexMap::<Key, (&Compacted, Plan, Vec<Vec<Expr>>)>::new();
    for definition in definitions {
        for part in definition.plan.parts().into_iter().filter(|part| !part.is_empty()) {
            let key = fingerprint(definition, &part).map_or(Key::Alone(rules.len()), Key::Shared);
            let name = if definition.head.object.as_var().is_some() {
                &definition.head.predicate
            } else {
                &definition.head.object
            };
            rules.entry(key).or_insert_with(|| (definition, part, Vec::new())).2.push(vec![name.clone()]);
        }
    }
    let instantiate = |(definition, part, rows): (&Compacted, Plan, Vec<Vec<Expr>>)| {
        let (plan, fresh) = part.instantiate(&definition.names, names);
        let mut head = definition.head.map(|part| part.replace_vars(&|var| Some(fresh[&var].into())));
        if rows.len() == 1 {
            return (head, plan);
        }
        let (name, place) = if head.object.as_var().is_some() {
            ("property", &mut head.predicate)
        } else {
            ("class", &mut head.object)
        };
        let var = names.fresh(name, Type::Term);
        *place = var.into();
        (head, Plan::join([plan, Plan::values(vec![var], rows)]))
    };
    rules.into_values().map(instantiate).collect()
}

fn fingerprint(definition: &Compacted, part: &Plan) -> Option<Fingerprint> {
    let (block, mut numbers, mut numbered) = (Block::of(part), Variables::default(), FxHashMap::<Var, Expr>::default());
    let mut scans = Vec::new();
    for operand in &block.operands {
        let scan = operand.as_scan()?;
        for var in scan.args.iter().filter_map(|arg| arg.1.as_var()) {
            numbered.entry(var).or_insert_with(|| numbers.fresh("", var.ty).into());
        }
        scans.push((
            scan.table.id,
            scan.args.iter().map(|(column, arg)| (*column, arg.substitute(&numbered))).collect(),
        ));
    }
    let terms = definition
        .head
        .parts()
        .filter_map(Expr::as_var)
        .map(|var| Some(block.output(var)?.substitute(&numbered)))
        .collect::<Option<_>>()?;
    Some(Fingerprint {
        scans,
        condition: block.condition.substitute(&numbered),
        terms,
        is_class: definition.head.object.as_var().is_none(),
    })
}
