//! Warns of an operator that SPARQL 1.1 does not define for the datatype of its operands, and which so fails in every row.

use crate::algebra::terms::has_order;
use crate::algebra::{AggregateFunction, Builtin, Expr, Kind, Node, Op, Origin, Plan, Type};
use crate::diagnostic::{Code, Diagnostic};
use crate::sparql::ParsedQuery;
use indexmap::IndexSet;
use rustc_hash::FxHashSet;

#[derive(PartialEq, Eq, Hash)]
enum Misuse {
    /// `<` and the like.
    Comparison,
    Equality,
    Arithmetic,
    /// ORDER BY, MIN and MAX.
    Sorting,
}

#[derive(Default)]
struct Search {
    seen: FxHashSet<usize>,
    found: IndexSet<(Misuse, Kind)>,
}

/// The plan must be unfolded, and not yet optimised.
pub fn undefined_operators(plan: &Plan, query: &ParsedQuery) -> Vec<Diagnostic> {
    let mut search = Search::default();
    search.plan(plan);
    let has_warned_of_durations = query.notes.iter().any(|note| note.has_code(Code::Duration));
    let mut warnings = Vec::new();
    for (misuse, kind) in search.found {
        if has_warned_of_durations && (is_duration(&kind) || misuse == Misuse::Arithmetic) {
            continue;
        }
        let datatype = kind.datatype().unwrap_or_default();
        let name =
            kind.xsd_name().map_or_else(|| query.prefixes.shorten(datatype).to_string(), |name| format!("xsd:{name}"));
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
        let code = if is_duration(&kind) { Code::Duration } else { Code::UndefinedOperator };
        let warning = Diagnostic::warning(code, problem).at(&query.place_of(datatype));
        warnings.push(warning.hint("use STR or a cast, or map a number that is computed in the source"));
    }
    warnings
}

fn is_duration(kind: &Kind) -> bool {
    matches!(kind.xsd_name(), Some("duration" | "dayTimeDuration" | "yearMonthDuration"))
}

/// The datatypes and languages that an operand can have, as far as they are known.
fn kinds(operand: &Expr, plan: &Plan) -> Vec<Kind> {
    if let Some((shape, _)) = operand.as_term() {
        return vec![shape.kind.clone()];
    }
    let origins = operand.as_var().and_then(|var| plan.inputs().find_map(|input| input.origins(var)));
    let kind = |origin: &Origin| if let Origin::Shape(shape) = origin { Some(shape.kind.clone()) } else { None };
    origins.into_iter().flat_map(|origins| origins.iter().filter_map(kind)).collect()
}

impl Search {
    fn plan(&mut self, plan: &Plan) {
        if !self.seen.insert(plan.identity()) {
            return;
        }
        for expr in plan.node().exprs() {
            self.expr(expr, plan);
        }
        let mut sorted = Vec::new();
        if let Node::Order { keys, .. } = plan.node() {
            sorted.extend(keys.iter().map(|key| &key.expr));
        }
        if let Node::Group { aggregates, .. } = plan.node() {
            for (_, aggregate) in aggregates {
                if matches!(aggregate.function, AggregateFunction::Min | AggregateFunction::Max) {
                    sorted.extend(&aggregate.arg);
                }
            }
        }
        for kind in sorted.into_iter().flat_map(|expr| kinds(expr, plan)).filter(is_duration) {
            self.found.insert((Misuse::Sorting, kind));
        }
        for input in plan.inputs() {
            self.plan(input);
        }
    }

    fn expr(&mut self, expr: &Expr, plan: &Plan) {
        let Some((op, args)) = expr.as_call() else { return };
        if let (Op::Sparql(builtin @ (Builtin::Compare(_) | Builtin::Arithmetic(_))), [a, b]) = (op, args) {
            let others = kinds(b, plan);
            for kind in kinds(a, plan) {
                self.found.extend(misuse(builtin, &kind, &others).map(|misuse| (misuse, kind)));
            }
        }
        for arg in args {
            self.expr(arg, plan);
        }
    }
}

fn misuse(builtin: &Builtin, kind: &Kind, others: &[Kind]) -> Option<Misuse> {
    let is_time = |kind: &Kind| is_duration(kind) || kind.value_type().is_some_and(Type::is_temporal);
    let meets_its_like = others.contains(kind) || is_duration(kind) && others.iter().any(is_duration);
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
