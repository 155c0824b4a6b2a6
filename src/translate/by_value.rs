//! Under reasoning, a literal in a pattern stands for its data value: `:price 12.50` finds a price of 12.5.
//!
//! Terms are still compared as terms where the mapping gives each value in one spelling only, which is the usual case.

use super::translator::Translator;
use crate::algebra::terms::may_differ_in_spelling;
use crate::algebra::{Builtin, Expr, Op, Type};
use crate::rewrite::{Atom, Term};

/// The name of the variable that takes a constant's place in a pattern.
pub const SPELLED_CONSTANT: &str = "_:value";

pub fn have_same_value(first: Expr, second: Expr) -> Expr {
    let canonical = |term| Expr::call(Op::Sparql(Builtin::Canonical), [term], Type::Term);
    canonical(first).equals(canonical(second))
}

impl Translator<'_> {
    /// Whether an object is a constant that the triples of this predicate may spell in another way.
    pub(super) fn is_matched_by_value(&self, predicate: &Expr, object: &Expr) -> bool {
        let Some((constant, _)) = object.as_term() else {
            return false;
        };
        if !self.tmapping.is_saturated || !constant.kind.is_literal() {
            return false;
        }
        let shapes = self.tmapping.literal_shapes(predicate.as_iri());
        shapes.iter().any(|shape| may_differ_in_spelling(shape, constant))
    }

    /// Whether two atoms have the same variable as their object, and may spell its value in different ways.
    pub(super) fn are_joined_by_value(&self, first: &Atom, second: &Atom) -> bool {
        let (Some(first), Some(second)) = (self.statement(first), self.statement(second)) else {
            return false;
        };
        let share_variable = first.object == second.object && first.object.is_variable();
        if !self.tmapping.is_saturated || !share_variable {
            return false;
        }

        let second_shapes = self.tmapping.literal_shapes(second.property);
        if second_shapes.is_empty() {
            return false;
        }
        for shape in self.tmapping.literal_shapes(first.property).iter() {
            if second_shapes.iter().any(|other| may_differ_in_spelling(shape, other)) {
                return true;
            }
        }
        false
    }

    /// Another variable for the same value, under the same name. Adds the condition that ties the two.
    pub(super) fn respelled(&mut self, object: Expr, conditions: &mut Vec<Expr>) -> Expr {
        let Some(var) = object.as_var() else { return object };
        let other = Expr::from(self.names.fresh(self.names.name(var).clone(), Type::Term));
        conditions.push(have_same_value(object, other.clone()));
        other
    }

    fn statement<'a>(&'a self, atom: &'a Atom) -> Option<Statement<'a>> {
        match atom {
            Atom::Edge(_, property, object) => {
                Some(Statement { property: Some(self.ontology.vocabulary.property_iri(*property)), object })
            }
            Atom::Triple(_, predicate, object) => Some(Statement { property: predicate.as_iri(), object }),
            Atom::Member(..) | Atom::Value(..) | Atom::NoneOf(..) => None,
        }
    }
}

/// The property and the object of an atom that may match a literal.
struct Statement<'a> {
    /// `None` for a variable.
    property: Option<&'a str>,
    object: &'a Term,
}
