//! Terms are built last, from the columns of the final rows.

use crate::algebra::terms::Variant;
use crate::algebra::{Evaluator, Kind, Lowered, Value, Var, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use oxrdf::Term;

/// A term for each variable, or nothing where it is unbound.
pub type Row = Vec<Option<Term>>;

/// The ways to build the term of each variable.
pub struct Terms(Vec<Vec<Variant>>);

impl Terms {
    pub fn of(part: &Lowered, variables: &[Var]) -> Result<Self> {
        variables.iter().map(|&var| part.variants(&var.into())).collect::<Result<_>>().map(Self)
    }

    /// The columns that they are built from.
    pub fn vars(&self) -> VarSet {
        let exprs = self.0.iter().flatten().flat_map(|variant| variant.args.iter().chain([&variant.guard]));
        exprs.fold(VarSet::default(), |vars, expr| vars.union(&expr.vars()))
    }

    /// `values` is room to work in.
    pub fn build(
        &self,
        row: &impl Fn(Var) -> Value,
        is_first: bool,
        evaluator: &Evaluator,
        values: &mut Vec<Value>,
    ) -> Result<Row> {
        let build = |variants: &Vec<Variant>| {
            let Some(variant) = variants.iter().find(|variant| evaluator.holds(&variant.guard, row)) else {
                return Ok(None);
            };
            values.clear();
            values.extend(variant.args.iter().map(|arg| evaluator.evaluate(arg, row)));
            term(variant, values, is_first)
        };
        let terms = self.0.iter().map(build).collect();
        evaluator.check().and(terms)
    }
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
            Code::DataError,
            format!("the mapping makes <{text}>, which is not a valid IRI: {cause}"),
        )
        .hint(hint)
        .into());
    }
    Ok(Some(variant.kind().term(text)))
}
