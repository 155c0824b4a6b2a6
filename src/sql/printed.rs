//! Writes the statement that a user runs. It gives each RDF term as its lexical form: the text of an IRI, or that of a
//! literal without its datatype or language.

use super::generator::state::Generator;
use super::render::block::Written;
use super::render::nesting::levels;
use crate::algebra::terms::variants;
use crate::algebra::{Expr, Lowered, Op, Plan, Type, Var, VarSet, Variables, lower};
use crate::diagnostic::Result;

/// Which columns the statement has for each variable that holds an RDF term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    /// One column, with the term's lexical form.
    Lexical,
    /// The lexical form, and a second column with the term's kind: `iri`, `bnode`, `@` and a language, or a datatype.
    WithKinds,
}

/// A column of the statement.
struct OutputColumn {
    label: String,
    /// The column's value, as an expression over the variables of the plan before lowering.
    value: Expr,
}

/// The statement for these variables of a plan.
///
/// If it nests too deeply for the server's parser, it is written again in the flat form of `render/nesting.rs`, and the
/// shallower of the two is taken.
pub fn write_printed(plan: &Plan, variables: &[Var], columns: Columns, generator: &mut Generator) -> Result<Written> {
    let plain = write_once(plan, variables, columns, generator)?;
    let Some(safe_levels) = generator.syntax.safe_levels() else { return Ok(plain) };
    let plain_levels = nesting_depth(&plain);
    if plain_levels <= safe_levels {
        return Ok(plain);
    }

    generator.with.clear();
    generator.is_flat = true;
    let flat = write_once(plan, variables, columns, generator)?;
    Ok(if nesting_depth(&flat) < plain_levels { flat } else { plain })
}

fn nesting_depth(statement: &Written) -> usize {
    levels(&format!("{}{}", statement.with, statement.query))
}

fn write_once(plan: &Plan, variables: &[Var], columns: Columns, generator: &mut Generator) -> Result<Written> {
    let selected = output_columns(variables, columns, generator.names);
    let parts = lower(plan, generator.names)?;

    // `lower` gives a part for each branch of the union at the plan's top. Each part gets a value for each column.
    let mut values: Vec<Vec<Expr>> = Vec::with_capacity(parts.len());
    for part in &parts {
        values.push(selected.iter().map(|column| part.expr(&column.value)).collect::<Result<_>>()?);
    }
    let mut labels = Vec::with_capacity(selected.len());
    for (at, OutputColumn { label, .. }) in selected.into_iter().enumerate() {
        let ty = drop_needless_cast(&mut values, at);
        labels.push((generator.names.fresh(label.as_str(), ty), label));
    }

    generator.bring_facts(parts.iter().map(|part| &part.plan))?;
    let mut branches = Vec::new();
    for (part, values) in parts.iter().zip(values) {
        let query = generator.query(&part.plan)?;
        let outputs: Vec<(Var, Expr)> = labels.iter().map(|(var, _)| *var).zip(values).collect();
        let is_injective = tells_rows_apart(part);
        branches.push(generator.project(query, &outputs, is_injective)?);
    }
    let query = if branches.len() == 1 { branches.remove(0) } else { generator.union(branches)? };
    generator.statement(query, &labels)
}

fn output_columns(variables: &[Var], columns: Columns, names: &Variables) -> Vec<OutputColumn> {
    let mut selected = Vec::new();
    for &var in variables {
        let name = names.name(var);
        if var.ty != Type::Term {
            selected.push(OutputColumn { label: name.to_string(), value: var.into() });
            continue;
        }
        selected.push(OutputColumn { label: name.to_string(), value: Expr::from(var).lexical() });
        match columns {
            Columns::Lexical => {}
            Columns::WithKinds => {
                selected.push(OutputColumn { label: format!("{name} kind"), value: Expr::from(var).label() })
            }
        }
    }
    selected
}

/// Drops the casts to text from a column that has only integers or only dates, since servers print those in their
/// canonical forms anyway. Gives the type that the column then has.
///
/// `rows` has the values of all columns for each part of the plan.
fn drop_needless_cast(rows: &mut [Vec<Expr>], column: usize) -> Type {
    let Some(ty) = common_type_before_cast(rows, column) else { return rows[0][column].ty() };
    for row in rows {
        row[column] = operand_of_text_cast(&row[column]).cloned().unwrap_or(Expr::Null(ty));
    }
    ty
}

/// The type from which each value of a column is cast to text, NULLs aside. `None` unless all have the same.
fn common_type_before_cast(rows: &[Vec<Expr>], column: usize) -> Option<Type> {
    let mut common = None;
    for row in rows {
        if matches!(row[column], Expr::Null(_)) {
            continue;
        }
        let ty = operand_of_text_cast(&row[column])?.ty();
        if common.is_some_and(|common| common != ty) {
            return None;
        }
        common = Some(ty);
    }
    common
}

/// The integer or date that an expression casts to text.
fn operand_of_text_cast(expr: &Expr) -> Option<&Expr> {
    let (Op::Cast, [operand]) = expr.as_call()? else { return None };
    let prints_canonically = matches!(operand.ty(), Type::Integer | Type::Date);
    if prints_canonically && expr.ty() == Type::Text { Some(operand) } else { None }
}

/// Whether different rows of the plan have different lexical forms, so that a DISTINCT may compare those instead.
fn tells_rows_apart(part: &Lowered) -> bool {
    let mut determined = VarSet::default();
    for term in part.terms.values() {
        let has_one_variant = variants(term).is_some_and(|variants| variants.len() == 1);
        if has_one_variant {
            determined.extend(term.determined_vars(part.plan.non_null()));
        }
    }
    part.plan.vars().is_subset(&determined)
}
