//! Terms are built last, from the columns of the final rows.

use super::gluesql::Execution;
use crate::algebra::terms::Variant;
use crate::algebra::{Evaluator, Kind, Plan, Value, Var, Variables, lower};
use crate::diagnostic::{Diagnostic, Result};
use oxrdf::Term;

/// A term for each variable, or nothing where it is unbound.
pub type Row = Vec<Option<Term>>;

const ROWS_BETWEEN_CHECKS: usize = 4_096;

pub fn solutions(plan: &Plan, variables: &[Var], names: &mut Variables, execution: &mut Execution) -> Result<Vec<Row>> {
    let (mut rows, evaluator) = (Vec::new(), Evaluator::default());
    for part in lower(plan, names)? {
        let relation = execution.run(&part.plan, names)?;
        let terms: Vec<Vec<Variant>> =
            variables.iter().map(|&var| part.variants(&var.into())).collect::<Result<_>>()?;
        let mut values = Vec::new();
        let total = rows.len() + relation.len();
        for at in 0..relation.len() {
            if at % ROWS_BETWEEN_CHECKS == 0 {
                execution.limits.check(total)?;
            }
            let row = |var: Var| relation.value(var, at).clone();
            let mut build = |variants: &Vec<Variant>| {
                let Some(variant) = variants.iter().find(|variant| evaluator.holds(&variant.guard, &row)) else {
                    return Ok(None);
                };
                values.clear();
                values.extend(variant.args.iter().map(|arg| evaluator.evaluate(arg, &row)));
                term(variant, &values, at == 0)
            };
            rows.push(terms.iter().map(&mut build).collect::<Result<_>>()?);
        }
    }
    evaluator.check().map(|()| rows)
}

/// Encoded values cannot spoil an IRI, so one row checks such a template.
fn term(variant: &Variant, values: &[Value], is_first: bool) -> Result<Option<Term>> {
    let Some(text) = variant.shape.template.fill(values) else { return Ok(None) };
    if *variant.kind() == Kind::Iri
        && (is_first || !variant.shape.template.encodes)
        && let Err(cause) = oxiri::Iri::parse(text.as_str())
    {
        let hint = if text.contains(':') {
            "a template encodes its values, but a column must hold valid IRIs"
        } else {
            "give a base IRI, or make the template absolute"
        };
        return Err(Diagnostic::error(
            "data-error",
            format!("the mapping makes <{text}>, which is not a valid IRI: {cause}"),
        )
        .hint(hint)
        .into());
    }
    Ok(Some(variant.kind().term(text)))
}
