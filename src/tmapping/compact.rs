//! Shrinks a definition with the optimiser's rules: by containment, foreign keys, lists and intervals.

use super::{Definition, Predicate, TMapping};
use crate::algebra::{Expr, Plan, Quad, Type, Variables};
use crate::diagnostic::Prefixes;
use crate::optimize::{Duplicates, Firing, MAPPING_STAGES, Optimizer};
use std::sync::Arc;

/// A definition as one plan, in which a row may appear more than once.
pub struct Compacted {
    pub head: Quad,
    pub plan: Plan,
    pub names: Variables,
}

impl TMapping {
    /// The rules for the named graphs, or those for the default graph.
    pub fn compacted(&self, predicate: &Predicate, named: bool, without: &[String]) -> Option<Arc<Compacted>> {
        let definition = self.definitions.get(predicate)?;
        let compute = || Arc::new(self.compact(predicate, definition, named, without, None).0);
        Some(if without.is_empty() {
            Arc::clone(definition.compacted[usize::from(named)].get_or_init(compute))
        } else {
            compute()
        })
    }

    pub fn compact(
        &self,
        predicate: &Predicate,
        definition: &Definition,
        named: bool,
        without: &[String],
        prefixes: Option<&Prefixes>,
    ) -> (Compacted, Vec<Firing>) {
        let mut names = Variables::default();
        let mut var = |name: &str| Expr::from(names.fresh(name, Type::Term));
        let head = Quad {
            subject: var("s"),
            predicate: Expr::iri(predicate.property()),
            object: predicate.object_or(|| var("o")),
            graph: named.then(|| var("g")),
        };
        let derivations =
            definition.derivations.iter().filter(|derivation| derivation.rule.head.graph.is_some() == named);
        let branches = derivations.map(|derivation| {
            let terms = [derivation.subject(), &derivation.rule.head.predicate, derivation.object()]
                .into_iter()
                .chain(&derivation.rule.head.graph);
            let outputs: Vec<_> =
                head.parts().zip(terms).filter_map(|(part, term)| Some((part.as_var()?, term))).collect();
            derivation.rule.instantiate(outputs, &self.mapping.names, &mut names)
        });
        let plan = Plan::union(&head.parts().filter_map(Expr::as_var).collect(), branches);
        let (plan, firings) =
            Optimizer::new(&mut names, without, prefixes).run(plan, MAPPING_STAGES, Duplicates::Ignored);
        (Compacted { head, plan, names }, firings)
    }
}
