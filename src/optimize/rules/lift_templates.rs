//! Moves a template above a union whose branches all have it, and above a DISTINCT.
//!
//! Before: `distinct(project(?x := :student/{a}, A) ∪ project(?x := :student/{b}, B))`
//! After:  `project(?x := :student/{id}, distinct(project(id := a, A) ∪ project(id := b, B)))`
//!
//! To pass a DISTINCT, the template must be injective and its values must not be NULL.

use crate::algebra::{Expr, Node, Plan, Shape, Substitution, Var};
use crate::optimize::block::Block;
use crate::optimize::driver::{Context, Rule};

pub const RULE: Rule = Rule {
    name: "lift-templates",
    explanation: "Takes a template out of a union or a DISTINCT, which then compares columns.",
    is_eager: false,
    apply,
};

fn apply(plan: &Plan, context: &mut Context) -> Option<Plan> {
    let is_distinct = matches!(plan.node(), Node::Distinct(_));
    if !is_distinct && !matches!(plan.node(), Node::Union(_))
        || !plan.inputs().all(|input| matches!(input.node(), Node::Project { .. }))
    {
        return None;
    }
    let blocks: Vec<Block> = plan.inputs().map(Block::of).collect();
    // Each column is a variable, with its definition in every input.
    let (mut columns, mut lifted) = (Vec::<(Var, Vec<Expr>)>::new(), Substitution::default());
    let mut templates = Vec::new();
    for var in plan.vars().iter() {
        let definitions: Vec<Expr> = blocks.iter().map(|block| block.output(var).cloned()).collect::<Option<_>>()?;
        let same = columns.iter().find(|column| column.1 == definitions && !definitions.iter().any(Expr::is_volatile));
        let shape = definitions[0]
            .as_term()
            .map(|term| term.0)
            .filter(|&shape| definitions.iter().all(|other| other.as_term().is_some_and(|term| term.0 == shape)));
        let is_faithful =
            |shape: &Shape| shape.is_injective() && (shape.template.slots.len() < 2 || plan.non_null().contains(var));
        if is_one_constant(&definitions) {
            lifted.insert(var, definitions[0].clone());
        } else if let Some(shape) = shape.filter(|shape| !is_distinct || is_faithful(shape)) {
            templates.push((var, shape.clone(), definitions));
        } else if let Some(same) = same {
            lifted.insert(var, same.0.into());
        } else {
            columns.push((var, definitions));
        }
    }
    for (var, shape, definitions) in templates {
        let slots = (0..shape.template.slots.len()).map(|slot| {
            let args: Vec<Expr> = definitions.iter().map(|definition| definition.args()[slot].clone()).collect();
            if is_one_constant(&args) {
                return args[0].clone();
            }
            if let Some(same) = columns.iter().find(|column| column.1 == args && !args.iter().any(Expr::is_volatile)) {
                return same.0.into();
            }
            let name = context.names.name(args.iter().find_map(Expr::as_var).unwrap_or(var)).clone();
            columns.push((context.names.fresh(name, args[0].ty()), args));
            columns[columns.len() - 1].0.into()
        });
        lifted.insert(var, Expr::term(shape.clone(), slots.collect()));
    }
    if lifted.is_empty() {
        return None;
    }
    context.because(|printer| {
        let definitions =
            plan.vars().iter().filter_map(|var| Some(format!("`{}`", printer.definition(var, lifted.get(&var)?))));
        let why = if is_distinct { "equal terms have equal columns" } else { "all branches agree" };
        format!("{why} for {}", definitions.collect::<Vec<_>>().join(", "))
    });
    let inputs = plan.inputs().enumerate().filter_map(|(at, input)| {
        Some(
            input
                .inputs()
                .next()?
                .clone()
                .project(columns.iter().map(|column| (column.0, column.1[at].clone())).collect()),
        )
    });
    Some(plan.with_inputs(inputs.collect()).define(plan.vars(), &lifted))
}

fn is_one_constant(exprs: &[Expr]) -> bool {
    exprs[0].is_constant() && exprs.iter().all(|expr| *expr == exprs[0])
}
