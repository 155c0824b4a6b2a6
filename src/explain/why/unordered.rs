//! Warns of an operator that SPARQL 1.1 does not define for the datatype of its operands, and which so fails in every row.

use crate::algebra::terms::has_order;
use crate::algebra::{AggregateFunction, Builtin, Expr, Kind, Node, Op, Origin, Plan, Type};
use crate::diagnostic::{Code, Diagnostic};
use crate::sparql::ParsedQuery;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

/// A kind of operator that is applied to a datatype for which it is not defined.
#[derive(PartialEq, Eq, Hash)]
enum Misuse {
    /// `<` and the like.
    Comparison,
    Equality,
    Arithmetic,
    /// ORDER BY, MIN and MAX.
    Sorting,
}

/// The warnings for a plan, which must be unfolded, and not yet optimised.
pub fn undefined_operators(plan: &Plan, query: &ParsedQuery) -> Vec<Diagnostic> {
    let mut search = Search::default();
    search.plan(plan);

    let has_warned_of_durations = query.notes.iter().any(|note| note.has_code(Code::Duration));
    let mut warnings = Vec::new();
    for (misuse, kind) in search.found {
        let concerns_durations = is_duration(&kind) || misuse == Misuse::Arithmetic;
        if has_warned_of_durations && concerns_durations {
            continue;
        }
        warnings.push(warning(misuse, &kind, query));
    }
    warnings
}

fn warning(misuse: Misuse, kind: &Kind, query: &ParsedQuery) -> Diagnostic {
    let datatype = kind.datatype().unwrap_or_default();
    let name = match kind.xsd_name() {
        Some(name) => format!("xsd:{name}"),
        None => query.prefixes.shorten(datatype),
    };
    let problem = match misuse {
        Misuse::Comparison => {
            format!("SPARQL 1.1 defines no order on {name}, so comparing such literals has no value")
        }
        Misuse::Equality => {
            format!("SPARQL 1.1 compares {name} only as written, so = and != have no value if two differ")
        }
        Misuse::Arithmetic => format!("SPARQL 1.1 defines no arithmetic on {name}, so the result has no value"),
        Misuse::Sorting => {
            format!("SPARQL 1.1 defines no order on {name}, so such literals are sorted by their text")
        }
    };
    let code = if is_duration(kind) { Code::Duration } else { Code::UndefinedOperator };
    Diagnostic::warning(code, problem)
        .at(&query.place_of(datatype))
        .hint("use STR or a cast, or map a number that is computed in the source")
}

fn is_duration(kind: &Kind) -> bool {
    matches!(kind.xsd_name(), Some("duration" | "dayTimeDuration" | "yearMonthDuration"))
}

/// The datatypes and languages that an operand can have, as far as they are known.
fn kinds(operand: &Expr, plan: &Plan) -> Vec<Kind> {
    if let Some((shape, _)) = operand.as_term() {
        return vec![shape.kind.clone()];
    }
    let Some(var) = operand.as_var() else { return Vec::new() };
    let Some(origins) = plan.inputs().find_map(|input| input.origins(var)) else { return Vec::new() };

    let mut kinds = Vec::new();
    for origin in origins.iter() {
        if let Origin::Shape(shape) = origin {
            kinds.push(shape.kind.clone());
        }
    }
    kinds
}

/// A walk over a plan and its expressions.
#[derive(Default)]
struct Search {
    /// The identities of the plans visited, since a plan can be the input of several others.
    seen: FxHashSet<usize>,
    found: IndexSet<(Misuse, Kind)>,
}

impl Search {
    fn plan(&mut self, plan: &Plan) {
        let is_new = self.seen.insert(plan.identity());
        if !is_new {
            return;
        }
        for expr in plan.node().exprs() {
            self.expr(expr, plan);
        }
        for expr in sorted_by(plan) {
            for kind in kinds(expr, plan) {
                if is_duration(&kind) {
                    self.found.insert((Misuse::Sorting, kind));
                }
            }
        }
        for input in plan.inputs() {
            self.plan(input);
        }
    }

    fn expr(&mut self, expr: &Expr, plan: &Plan) {
        let Some((op, args)) = expr.as_call() else { return };
        if let Op::Sparql(builtin @ (Builtin::Compare(_) | Builtin::Arithmetic(_))) = op
            && let [left, right] = args
        {
            let others = kinds(right, plan);
            for kind in kinds(left, plan) {
                if let Some(misuse) = misuse(builtin, &kind, &others) {
                    self.found.insert((misuse, kind));
                }
            }
        }
        for arg in args {
            self.expr(arg, plan);
        }
    }
}

/// The expressions whose order matters to the top operator of a plan: the keys of ORDER BY, or those in MIN and MAX.
fn sorted_by(plan: &Plan) -> Vec<&Expr> {
    let mut sorted = Vec::new();
    if let Node::Order { keys, .. } = plan.node() {
        sorted.extend(keys.iter().map(|key| &key.expr));
    }
    if let Node::Group { aggregates, .. } = plan.node() {
        for (_, aggregate) in aggregates {
            if matches!(aggregate.function, AggregateFunction::Min | AggregateFunction::Max)
                && let Some(arg) = &aggregate.arg
            {
                sorted.push(arg);
            }
        }
    }
    sorted
}

/// What is wrong with an operator whose left operand is of this kind, and whose right one is of one of the others.
fn misuse(builtin: &Builtin, kind: &Kind, others: &[Kind]) -> Option<Misuse> {
    let is_time = |kind: &Kind| is_duration(kind) || kind.value_type().is_some_and(Type::is_temporal);
    let meets_its_like = others.contains(kind) || (is_duration(kind) && others.iter().any(is_duration));
    match builtin {
        Builtin::Compare(comparison) if comparison.is_ordering() => {
            let lacks_order = kind.datatype().is_some() && !has_order(kind);
            if lacks_order && meets_its_like { Some(Misuse::Comparison) } else { None }
        }
        Builtin::Compare(_) if is_duration(kind) && meets_its_like => Some(Misuse::Equality),
        Builtin::Arithmetic(_) if is_time(kind) && others.iter().any(is_time) => Some(Misuse::Arithmetic),
        _ => None,
    }
}
