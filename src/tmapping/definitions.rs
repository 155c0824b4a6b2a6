//! The definition of each class and property, and what can be looked up in them.

use super::derivation::Derivation;
use super::graph_scope::GraphScope;
use super::predicate::Predicate;
use crate::algebra::{Expr, Plan, Quad, Shape, Variables};
use crate::mapping::{Mapping, Rule};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use std::sync::{Arc, OnceLock};

/// The *definition* of a class or property: all rules that give its triples, by the mapping alone or by the ontology.
#[derive(Default)]
pub struct Definition {
    pub derivations: Vec<Derivation>,
    /// The rules for the default graph as one plan. A definition is compacted when a query first needs it.
    pub(super) in_default_graph: OnceLock<Arc<Compacted>>,
    /// The rules for the named graphs as one plan.
    pub(super) in_named_graphs: OnceLock<Arc<Compacted>>,
}

/// A definition as one plan, in which a row may appear more than once.
pub struct Compacted {
    /// The triple that each row stands for, such as `?s a :Student`.
    pub head: Quad,
    pub plan: Plan,
    pub names: Variables,
}

/// The *T-mapping*: the mapping with the ontology's hierarchies (its TBox) compiled in. Its rules are sorted into
/// definitions, in which triple patterns are looked up.
///
/// If `:Professor` is a subclass of `:Academic`, the definition of `:Academic` has the rules for `:Professor` too.
pub struct TMapping {
    pub mapping: Arc<Mapping>,
    pub definitions: IndexMap<Predicate, Definition, FxBuildHasher>,
    /// The *open rules*, whose property or class comes from the data, as in `:thing/{id} a :{class}`. Any pattern may
    /// need them.
    pub open: Vec<Arc<Rule>>,
    /// The facts once more, with their property or class read from a column, for patterns with a variable there.
    pub all_facts: Vec<Arc<Rule>>,
    /// Whether the definitions include what an ontology implies.
    pub is_saturated: bool,
}

impl TMapping {
    pub fn has_graphs(&self) -> bool {
        self.mapping.rules.iter().any(|rule| rule.head.graph.is_some())
    }

    /// Where triples can be: the default graph, then the named graphs if there are any.
    pub fn scopes(&self) -> impl Iterator<Item = GraphScope> + use<> {
        let scopes: &[GraphScope] = if self.has_graphs() {
            &[GraphScope::DefaultGraph, GraphScope::NamedGraphs]
        } else {
            &[GraphScope::DefaultGraph]
        };
        scopes.iter().copied()
    }

    /// Whether some triple of the property can have a literal.
    pub fn has_literals(&self, property: &Arc<str>) -> bool {
        let derivations = self.all_derivations(&Predicate::Property(Arc::clone(property)));
        derivations.iter().any(|derivation| is_literal(derivation.object()))
            || self.open.iter().any(|rule| is_literal(&rule.head.object))
    }

    /// The shapes of the literals that a property can have. With `None`, those of any property.
    pub fn literal_shapes(&self, property: Option<&str>) -> Vec<&Shape> {
        let mut objects: Vec<&Expr> = self.open.iter().map(|rule| &rule.head.object).collect();
        if let Some(iri) = property {
            let derivations = self.all_derivations(&Predicate::Property(iri.into()));
            objects.extend(derivations.iter().map(Derivation::object));
        } else {
            objects.extend(self.mapping.rules.iter().map(|rule| &rule.head.object));
        }

        let mut shapes = IndexSet::<&Shape, FxBuildHasher>::default();
        for (shape, _) in objects.into_iter().filter_map(Expr::as_term) {
            if shape.kind.is_literal() {
                shapes.insert(shape);
            }
        }
        shapes.into_iter().collect()
    }

    /// The rules of a definition that can give a triple.
    pub fn derivations(&self, predicate: &Predicate) -> impl Iterator<Item = &Derivation> + use<'_> {
        self.all_derivations(predicate).iter().filter(|derivation| derivation.rule.can_have_rows())
    }

    /// The rules of a definition, with those that only close a gap in an interval of facts.
    pub(super) fn all_derivations(&self, predicate: &Predicate) -> &[Derivation] {
        match self.definitions.get(predicate) {
            Some(definition) => &definition.derivations,
            None => &[],
        }
    }
}

/// Whether a term of a rule's head is a literal.
pub(super) fn is_literal(term: &Expr) -> bool {
    term.as_term().is_some_and(|(shape, _)| shape.kind.is_literal())
}
