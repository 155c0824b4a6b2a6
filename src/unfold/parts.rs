//! The whole virtual graph in parts that share no triple: one for each class and property, and one for the rest.

use super::matching::vars_of;
use super::unfolder::Unfolder;
use crate::algebra::{Expr, Plan, Quad, Type, Variables};
use crate::tmapping::{GraphScope, Predicate};

/// The triples of one class or property, in the default graph or in the named ones.
pub struct GraphPart {
    /// `None` for the triples whose property or class has no definition.
    predicate: Option<Predicate>,
    scope: GraphScope,
}

/// A pattern with fresh variables, apart from the property and the class that are given.
pub fn any_triple(property: Option<&str>, class: Option<&str>, scope: GraphScope, names: &mut Variables) -> Quad {
    let mut term = |name: &str, iri: Option<&str>| match iri {
        Some(iri) => Expr::iri(iri),
        None => names.fresh(name, Type::Term).into(),
    };
    Quad {
        subject: term("s", None),
        predicate: term("p", property),
        object: term("o", class),
        graph: match scope {
            GraphScope::DefaultGraph => None,
            GraphScope::NamedGraphs => Some(term("g", None)),
        },
    }
}

/// Narrows a pattern of variables to one class or property.
fn narrowed_to(predicate: &Predicate, any: &Quad) -> Quad {
    Quad {
        predicate: Expr::iri(predicate.property()),
        object: predicate.object_or(|| any.object.clone()),
        ..any.clone()
    }
}

impl Unfolder<'_> {
    pub fn graph_parts(&self) -> Vec<GraphPart> {
        let mut parts = Vec::new();
        for scope in self.tmapping.scopes() {
            for predicate in self.tmapping.definitions.keys() {
                if !self.is_declaration(predicate) {
                    parts.push(GraphPart { predicate: Some(predicate.clone()), scope });
                }
            }
            parts.push(GraphPart { predicate: None, scope });
        }
        parts
    }

    /// The triple that each row of the plan stands for, and the plan.
    pub fn unfold_part(&mut self, part: &GraphPart) -> (Quad, Plan) {
        let any = any_triple(None, None, part.scope, self.names);
        let Some(predicate) = &part.predicate else {
            let plan = self.undefined_triples(&any);
            return (any, plan);
        };
        let pattern = narrowed_to(predicate, &any);
        let plan = self.unfold(&Plan::triple(pattern.clone()));
        (pattern, plan)
    }

    /// The triples of the open rules whose class or property has no definition, as matches of a pattern of variables.
    fn undefined_triples(&mut self, any: &Quad) -> Plan {
        let tmapping = self.tmapping;
        let mut branches = Vec::new();
        for rule in &tmapping.open {
            if GraphScope::of(&rule.head) == GraphScope::of(any) {
                branches.push(self.unfold_rule(rule, any));
            }
        }

        let is_about = |predicate: &Predicate| {
            let defined = narrowed_to(predicate, any);
            let has_property = any.predicate.clone().equals(defined.predicate);
            has_property.and(any.object.clone().equals(defined.object))
        };
        let is_defined = Expr::any(tmapping.definitions.keys().map(is_about));
        Plan::union(&vars_of(any), branches).filter(is_defined.negated()).distinct()
    }
}
