//! Terms are built last, from the columns of the final rows.

use crate::algebra::terms::Variant;
use crate::algebra::{Evaluator, Expr, Kind, Lowered, Plan, Value, Var, VarSet, Variables};
use crate::diagnostic::{Code, Diagnostic, Result};
use oxrdf::Term;

/// A term for each variable, or `None` where it is unbound.
pub type Row = Vec<Option<Term>>;

/// How the terms of an answer follow from a row of SQL values.
///
/// For `?person`, there may be two variants: `:staff/{id}` where `kind = 1`, and `:student/{id}` where `kind = 2`.
pub struct Terms {
    /// For each variable, its variants. At most one applies to a row.
    variants: Vec<Vec<Variant>>,
}

impl Terms {
    pub fn of(part: &Lowered, variables: &[Var]) -> Result<Self> {
        let variants = variables.iter().map(|&var| part.variants(&var.into())).collect::<Result<_>>()?;
        Ok(Self { variants })
    }

    /// Makes the plan compute each formula that has a server's own operation, so that a live database gets it.
    pub fn move_server_calls(&mut self, plan: Plan, names: &mut Variables) -> Plan {
        let mut moved: Vec<(Var, Expr)> = Vec::new();
        for variant in self.variants.iter_mut().flatten() {
            let guard = variant.guard.clone();
            let args = variant.args.iter_mut().map(|arg| (arg, guard.clone()));
            for (expr, guard) in args.chain([(&mut variant.guard, Expr::TRUE)]) {
                if expr.has_server_call() {
                    let var = names.fresh("value", expr.ty());
                    moved.push((var, std::mem::replace(expr, var.into()).only_if(guard)));
                }
            }
        }
        if moved.is_empty() { plan } else { plan.extend(moved) }
    }

    /// The columns that the terms are built from.
    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        for variant in self.variants.iter().flatten() {
            for expr in variant.args.iter().chain([&variant.guard]) {
                expr.visit_vars(&mut |var| _ = vars.insert(var));
            }
        }
        vars
    }

    pub fn builder(&self) -> TermBuilder<'_> {
        TermBuilder { terms: self, evaluator: Evaluator::default(), slots: Vec::new(), is_first_row: true }
    }
}

/// Builds the answers for the rows of one plan, one after the other.
pub struct TermBuilder<'a> {
    terms: &'a Terms,
    evaluator: Evaluator,
    /// The values for the slots of a template. The vector is kept to spare an allocation for each term.
    slots: Vec<Value>,
    is_first_row: bool,
}

impl TermBuilder<'_> {
    pub fn build(&mut self, row: &impl Fn(Var) -> Value) -> Result<Row> {
        let terms = self.terms;
        let mut answer = Vec::with_capacity(terms.variants.len());
        for variants in &terms.variants {
            let term = self.term(variants, row);
            // A value that the evaluator has refused is the cause of whatever went wrong after it.
            self.evaluator.check()?;
            answer.push(term?);
        }
        self.is_first_row = false;
        Ok(answer)
    }

    fn term(&mut self, variants: &[Variant], row: &impl Fn(Var) -> Value) -> Result<Option<Term>> {
        let Some(variant) = variants.iter().find(|variant| self.evaluator.holds(&variant.guard, row)) else {
            return Ok(None);
        };
        self.slots.clear();
        for arg in &variant.args {
            self.slots.push(self.evaluator.evaluate(arg, row));
        }
        let template = &variant.shape.template;
        let Some(text) = template.fill(&self.slots) else { return Ok(None) };

        // Encoded values cannot spoil an IRI, so one row checks such a template.
        let may_be_invalid = self.is_first_row || !template.encodes;
        if *variant.kind() == Kind::Iri && may_be_invalid {
            check_iri(&text)?;
        }
        Ok(Some(variant.kind().term(text)))
    }
}

fn check_iri(text: &str) -> Result<()> {
    let Err(cause) = oxiri::Iri::parse(text) else { return Ok(()) };
    let hint = if text.contains(':') {
        "a template encodes its values, but a column must hold valid IRIs"
    } else {
        "give a base IRI, or make the template absolute"
    };
    let problem = format!("the mapping makes <{text}>, which is not a valid IRI: {cause}");
    Err(Diagnostic::error(Code::DataError, problem).hint(hint).into())
}
