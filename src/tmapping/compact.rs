//! Shrinks a definition with the optimiser's rules: by containment, foreign keys, lists and intervals.

use super::definitions::{Compacted, Definition, TMapping};
use super::derivation::Derivation;
use super::graph_scope::GraphScope;
use super::predicate::Predicate;
use crate::algebra::{Expr, Plan, Quad, Type, VarSet, Variables};
use crate::diagnostic::Prefixes;
use crate::optimize::{Duplicates, Firing, MAPPING_STAGES, Optimizer};
use std::sync::Arc;

impl TMapping {
    /// A definition's rules for the named graphs, or those for the default graph. `None` if there is no definition.
    ///
    /// The result is kept for the next query, unless some of the optimiser's rules are switched off by `without`.
    pub fn compacted(&self, predicate: &Predicate, scope: GraphScope, without: &[String]) -> Option<Arc<Compacted>> {
        let definition = self.definitions.get(predicate)?;
        let compute = || {
            let (compacted, _) = self.compact(predicate, definition, scope, without, None);
            Arc::new(compacted)
        };
        if !without.is_empty() {
            return Some(compute());
        }
        let cache = match scope {
            GraphScope::DefaultGraph => &definition.in_default_graph,
            GraphScope::NamedGraphs => &definition.in_named_graphs,
        };
        Some(Arc::clone(cache.get_or_init(compute)))
    }

    /// Optimises the union of a definition's rules. With prefixes, it also gives the firings, explained in them.
    pub fn compact(
        &self,
        predicate: &Predicate,
        definition: &Definition,
        scope: GraphScope,
        without: &[String],
        prefixes: Option<&Prefixes>,
    ) -> (Compacted, Vec<Firing>) {
        let mut names = Variables::default();
        let mut var = |name: &str| Expr::from(names.fresh(name, Type::Term));
        let head = Quad {
            subject: var("s"),
            predicate: Expr::iri(predicate.property()),
            object: predicate.object_or(|| var("o")),
            graph: match scope {
                GraphScope::DefaultGraph => None,
                GraphScope::NamedGraphs => Some(var("g")),
            },
        };

        let vars: VarSet = head.parts().filter_map(Expr::as_var).collect();
        let in_scope =
            definition.derivations.iter().filter(|derivation| GraphScope::of(&derivation.rule.head) == scope);
        let union = Plan::union(&vars, in_scope.map(|derivation| self.branch(derivation, &head, &mut names)));

        let optimizer = Optimizer::new(&mut names, without, prefixes);
        let (plan, firings) = optimizer.run(union, MAPPING_STAGES, Duplicates::Ignored);
        (Compacted { head, plan, names }, firings)
    }

    /// The body of a derivation's rule, as a plan that gives the variables of `head`.
    fn branch(&self, derivation: &Derivation, head: &Quad, names: &mut Variables) -> Plan {
        let rule = &derivation.rule;
        let triple = [derivation.subject(), &rule.head.predicate, derivation.object()];
        let terms = triple.into_iter().chain(&rule.head.graph);
        let mut outputs = Vec::new();
        for (part, term) in head.parts().zip(terms) {
            if let Some(var) = part.as_var() {
                outputs.push((var, term));
            }
        }
        rule.instantiate(outputs, &self.mapping.names, names)
    }
}
