//! Moves a template above a union whose branches all have it, and above a DISTINCT.
//!
//! Before: `distinct(project(?x := :student/{a}, A) ∪ project(?x := :student/{b}, B))`
//! After:  `project(?x := :student/{id}, distinct(project(id := a, A) ∪ project(id := b, B)))`
//!
//! To pass a DISTINCT, the template must be injective and its values must not be NULL.

use crate::algebra::{Expr, Node, Plan, Printer, Shape, Substitution, Var, Variables};
use crate::optimize::block::{Block, under_projection};
use crate::optimize::rule::{Context, Rule};
use std::sync::Arc;

pub const RULE: Rule = Rule {
    name: "lift-templates",
    explanation: "Takes a template out of a union or a DISTINCT, which then compares columns.",
    is_eager: false,
    apply,
};

/// A variable, with its definition in each input of the union or the DISTINCT.
struct Column {
    var: Var,
    definitions: Vec<Expr>,
}

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let (Node::Union(_) | Node::Distinct(_)) = plan.node() else { return None };
    if !plan.inputs().all(|input| matches!(input.node(), Node::Project { .. })) {
        return None;
    }

    let blocks: Vec<Block> = plan.inputs().map(Block::of).collect();
    // The columns stay below the operator, and what is lifted is defined from them above it.
    let mut columns: Vec<Column> = Vec::new();
    let mut lifted = Substitution::default();
    let mut templates = Vec::new();
    for var in plan.vars().iter() {
        let definitions: Vec<Expr> = blocks.iter().map(|block| block.output(var).cloned()).collect::<Option<_>>()?;
        if is_one_constant(&definitions) {
            lifted.insert(var, definitions[0].clone());
        } else if let Some(shape) = common_shape(&definitions)
            && can_pass(plan, var, shape)
        {
            templates.push((Arc::clone(shape), Column { var, definitions }));
        } else if let Some(same) = equal_column(&columns, &definitions) {
            lifted.insert(var, same.into());
        } else {
            columns.push(Column { var, definitions });
        }
    }
    for (shape, term) in templates {
        let mut slots = Vec::with_capacity(shape.template.slots.len());
        for slot in 0..shape.template.slots.len() {
            slots.push(slot_value(&term, slot, &mut columns, context.names));
        }
        lifted.insert(term.var, Expr::term(shape, slots));
    }
    if lifted.is_empty() {
        return None;
    }

    context.because(|printer| reason(printer, plan, &lifted));
    let mut inputs = Vec::with_capacity(blocks.len());
    for (at, input) in plan.inputs().enumerate() {
        let outputs = columns.iter().map(|column| (column.var, column.definitions[at].clone()));
        inputs.push(under_projection(input).clone().project(outputs.collect()));
    }
    Some(plan.with_inputs(inputs).define(plan.vars(), &lifted))
}

/// The shape that all the definitions have.
fn common_shape(definitions: &[Expr]) -> Option<&Arc<Shape>> {
    let (shape, _) = definitions[0].as_term()?;
    let has_shape = |definition: &Expr| definition.as_term().is_some_and(|(other, _)| other == shape);
    if definitions.iter().all(has_shape) { Some(shape) } else { None }
}

/// Whether a template can move above the operator. A DISTINCT needs equal terms to have equal columns.
fn can_pass(plan: &Plan, var: Var, shape: &Shape) -> bool {
    let Node::Distinct(_) = plan.node() else { return true };
    // With several slots, `(NULL, 1)` and `(NULL, 2)` are two rows, but both give NULL as the term.
    shape.is_injective() && (shape.template.slots.len() < 2 || plan.non_null().contains(var))
}

/// A column that has these values already.
fn equal_column(columns: &[Column], definitions: &[Expr]) -> Option<Var> {
    let column = columns.iter().find(|column| column.definitions == definitions)?;
    if definitions.iter().any(Expr::is_volatile) { None } else { Some(column.var) }
}

/// What fills a slot of a lifted template: a constant, or a column, which is added if need be.
fn slot_value(term: &Column, slot: usize, columns: &mut Vec<Column>, names: &mut Variables) -> Expr {
    let definitions: Vec<Expr> = term.definitions.iter().map(|definition| definition.args()[slot].clone()).collect();
    if is_one_constant(&definitions) {
        return definitions[0].clone();
    }
    if let Some(same) = equal_column(columns, &definitions) {
        return same.into();
    }

    let namesake = definitions.iter().find_map(Expr::as_var).unwrap_or(term.var);
    let name = names.name(namesake).clone();
    let var = names.fresh(name, definitions[0].ty());
    columns.push(Column { var, definitions });
    var.into()
}

fn reason(printer: &Printer, plan: &Plan, lifted: &Substitution) -> String {
    let mut definitions = Vec::new();
    for var in plan.vars().iter() {
        if let Some(expr) = lifted.get(&var) {
            definitions.push(format!("`{}`", printer.definition(var, expr)));
        }
    }
    let is_distinct = matches!(plan.node(), Node::Distinct(_));
    let why = if is_distinct { "equal terms have equal columns" } else { "all branches agree" };
    format!("{why} for {}", definitions.join(", "))
}

fn is_one_constant(exprs: &[Expr]) -> bool {
    exprs[0].is_constant() && exprs.iter().all(|expr| *expr == exprs[0])
}
