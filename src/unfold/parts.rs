//! The whole virtual graph in parts that share no triple: one for each class and property, and one for the rest.

use super::Unfolder;
use crate::algebra::{Expr, Plan, Quad, Type, Variables};
use crate::tmapping::Predicate;

pub struct GraphPart {
    /// Nothing for the triples whose property or class has no definition.
    predicate: Option<Predicate>,
    is_named: bool,
}

/// A pattern with fresh variables, apart from the property and the class that are given.
pub fn any_triple(property: Option<&str>, class: Option<&str>, named: bool, names: &mut Variables) -> Quad {
    let mut term = |name: &str, iri: Option<&str>| iri.map_or_else(|| names.fresh(name, Type::Term).into(), Expr::iri);
    Quad {
        subject: term("s", None),
        predicate: term("p", property),
        object: term("o", class),
        graph: named.then(|| term("g", None)),
    }
}

impl Unfolder<'_> {
    pub fn graph_parts(&self) -> Vec<GraphPart> {
        let predicates = self
            .tmapping
            .definitions
            .keys()
            .filter(|predicate| !self.is_declaration(predicate))
            .cloned()
            .map(Some)
            .chain([None]);
        self.tmapping
            .scopes()
            .flat_map(|is_named| predicates.clone().map(move |predicate| GraphPart { predicate, is_named }))
            .collect()
    }

    /// The triple that each row of the plan stands for, and the plan.
    pub fn unfold_part(&mut self, part: &GraphPart) -> (Quad, Plan) {
        let any = any_triple(None, None, part.is_named, self.names);
        let pattern_of = |predicate: &Predicate| Quad {
            predicate: Expr::iri(predicate.property()),
            object: predicate.object_or(|| any.object.clone()),
            ..any.clone()
        };
        if let Some(pattern) = part.predicate.as_ref().map(pattern_of) {
            return (pattern.clone(), self.unfold(&Plan::triple(pattern)));
        }
        let tmapping = self.tmapping;
        let open: Vec<Plan> = tmapping
            .open
            .iter()
            .filter(|rule| rule.head.graph.is_some() == part.is_named)
            .map(|rule| self.rule(rule, &any))
            .collect();
        let is_defined = tmapping.definitions.keys().map(pattern_of).map(|defined| {
            any.predicate.clone().equals(defined.predicate).and(any.object.clone().equals(defined.object))
        });
        let plan =
            Plan::union(&any.parts().filter_map(Expr::as_var).collect(), open).filter(Expr::any(is_defined).negated());
        (any, plan.distinct())
    }
}
