//! Why two terms are never the same, judged by their shapes: the kind of term, and the template that builds it.

use super::finding::{Emptiness, EmptinessCause};
use crate::algebra::{Expr, Kind, Printer, Shape, Type, Variables};
use crate::diagnostic::Prefixes;
use std::sync::Arc;

/// The shapes that a message lists. It counts the rest.
const MOST_SHOWN: usize = 3;

/// The shapes that a term can have.
pub type Shapes = Vec<Arc<Shape>>;

pub fn of_constant(constant: oxrdf::Term) -> Shapes {
    match Expr::constant(constant.as_ref()).as_term() {
        Some((shape, _)) => vec![Arc::clone(shape)],
        None => Vec::new(),
    }
}

/// The shapes as alternatives, with "or" between them.
pub fn show(shapes: &Shapes, prefixes: &Prefixes) -> String {
    let names = Variables::default();
    let printer = Printer::new(&names, prefixes);
    let mut shown = Vec::new();
    for shape in shapes.iter().take(MOST_SHOWN) {
        shown.push(format!("`{}`", printer.shape(shape)));
    }
    if shapes.len() > MOST_SHOWN {
        shown.push(format!("{} more", shapes.len() - MOST_SHOWN));
    }
    shown.join(" or ")
}

/// Whether some two of the shapes are compared by value, as numbers and times are, whatever their lexical forms.
pub fn compare_by_value(left: &Shapes, right: &Shapes) -> bool {
    any_pair(left, right, |a, b| match (a.kind.value_type(), b.kind.value_type()) {
        (Some(a), Some(b)) => a == b || (a.is_numeric() && b.is_numeric()),
        _ => false,
    })
}

/// Why no term has a shape of both lists, or `None` if some term may. `opening` is the start of the message.
pub fn mismatch(left: &Shapes, right: &Shapes, opening: &str) -> Option<Emptiness> {
    let any = |holds: fn(&Shape, &Shape) -> bool| any_pair(left, right, holds);
    if any(Shape::may_meet) {
        return None;
    }

    let finding = |cause, why: &str, hint: &str| Emptiness::new(cause, format!("{opening}, and {why}")).with_hint(hint);
    let found = if any(|a, b| a.kind == b.kind && has_canonical_form(&a.kind)) {
        let hint = "a column gives the shortest form, such as 12.5 for 12.50; compare values with = in a FILTER";
        finding(EmptinessCause::Templates, "no value there is written that way", hint)
    } else if any(|a, b| a.kind == b.kind || (!a.kind.is_literal() && !b.kind.is_literal())) {
        let hint = "build the same thing from the same template everywhere";
        finding(EmptinessCause::Templates, "these templates never give the same term", hint)
    } else if !any(|a, b| a.kind.is_literal() && b.kind.is_literal()) {
        let hint = "map the value with an IRI template, or compare STR(…) of both";
        finding(EmptinessCause::IriAndLiteral, "an IRI is never a literal", hint)
    } else if any(|a, b| a.kind.is_text() && b.kind.is_text()) {
        let hint = "use the same language tag, or compare STR(…) of both";
        finding(EmptinessCause::Language, "their languages differ", hint)
    } else {
        let hint = "use the same datatype, or cast one of them in a FILTER";
        finding(EmptinessCause::Datatype, "their datatypes differ", hint)
    };
    Some(found)
}

fn any_pair(left: &Shapes, right: &Shapes, holds: fn(&Shape, &Shape) -> bool) -> bool {
    left.iter().any(|a| right.iter().any(|b| holds(a, b)))
}

/// Whether a column gives each value of this kind in only one of its spellings.
fn has_canonical_form(kind: &Kind) -> bool {
    kind.value_type().is_some_and(|ty| ty != Type::Text)
}
