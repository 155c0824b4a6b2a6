//! Replaces each triple pattern by the rules of the T-mapping that can give it, or by the view that holds them all.

mod parts;
mod sharing;
mod tripleview;

pub use tripleview::Tripleview;

use crate::algebra::{Expr, Node, Plan, Quad, Substitution, Type, Var, VarSet, Variables};
use crate::diagnostic::limits;
use crate::mapping::Rule;
use crate::ontology::built_in;
use crate::tmapping::{Predicate, TMapping};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

pub struct Unfolder<'a> {
    tmapping: &'a TMapping,
    names: &'a mut Variables,
    without: &'a [String],
    /// What the patterns asked for, whether or not it is defined.
    pub used: IndexSet<Predicate>,
    /// For a trace: the number of the next pattern, with which its scans are marked.
    pub next_mark: Option<u32>,
    /// The operators so far. Past the limit the patterns stay, for the caller to refuse the plan by its size.
    size: usize,
}

/// The constants that a table of names beside a pattern allows each of its variables.
type Allowed = FxHashMap<Var, Vec<Expr>>;

impl<'a> Unfolder<'a> {
    pub fn new(tmapping: &'a TMapping, names: &'a mut Variables, without: &'a [String]) -> Self {
        Self { tmapping, names, without, used: IndexSet::new(), next_mark: None, size: 0 }
    }

    pub fn unfold(&mut self, plan: &Plan) -> Plan {
        self.size = 0;
        self.unfold_within(plan, &Allowed::default())
    }

    fn unfold_within(&mut self, plan: &Plan, allowed: &Allowed) -> Plan {
        match plan.node() {
            Node::Triple(_) if self.size > limits::PLAN_OPERATORS => plan.clone(),
            Node::Triple(quad) => {
                let (unfolded, mark) = (self.triple(quad, allowed), self.next_mark);
                self.size += unfolded.size();
                self.next_mark = mark.map(|mark| mark + 1);
                mark.map_or(unfolded.clone(), |mark| unfolded.serving(mark))
            }
            Node::Join(inputs) => {
                let mut allowed = Allowed::default();
                for input in inputs {
                    let Node::Values { vars, rows } = input.node() else { continue };
                    allowed.extend(
                        vars.iter()
                            .enumerate()
                            .map(|(at, &var)| (var, rows.iter().map(|row| row[at].clone()).collect())),
                    );
                }
                plan.map_inputs(|input| {
                    if matches!(input.node(), Node::Triple(_)) {
                        self.unfold_within(input, &allowed)
                    } else {
                        self.unfold_within(input, &Allowed::default())
                    }
                })
            }
            _ => plan.map_inputs(|input| self.unfold_within(input, &Allowed::default())),
        }
    }

    /// The graph is a set, so each pattern is DISTINCT until a rule proves that needless.
    fn triple(&mut self, pattern: &Quad, allowed: &Allowed) -> Plan {
        let vars: VarSet = pattern.parts().filter_map(Expr::as_var).collect();
        let (named, exact) = (pattern.graph.is_some(), Predicate::of(pattern));
        let predicates = exact.clone().map_or_else(|| self.candidates(pattern, allowed), |predicate| vec![predicate]);
        self.used.extend(predicates.iter().cloned());
        let definitions: Vec<_> =
            predicates.iter().filter_map(|predicate| self.tmapping.compacted(predicate, named, self.without)).collect();
        let mut branches = Vec::new();
        if exact.is_some() {
            for definition in definitions {
                let (plan, fresh) = definition.plan.instantiate(&definition.names, self.names);
                branches.push(bind(
                    plan,
                    &definition.head.map(|part| part.replace_vars(&|var| Some(fresh[&var].into()))),
                    pattern,
                ));
            }
        } else {
            branches.extend(
                sharing::share(&definitions, self.names).iter().map(|(head, plan)| bind(plan.clone(), head, pattern)),
            );
        }
        let wildcards = self.tmapping.all_facts.iter().filter(|_| exact.is_none());
        for rule in self
            .tmapping
            .open
            .iter()
            .chain(wildcards)
            .filter(|rule| rule.head.graph.is_some() == named && may_match(&rule.head, pattern))
        {
            let branch = self.rule(rule, pattern);
            let declaration = self.tmapping.definitions.keys().find(|predicate| {
                rule.origin.is_fact && rule.head.predicate.as_iri().is_some() && self.is_declaration(predicate)
            });
            branches.push(branch.filter(
                declaration.map_or(Expr::TRUE, |class| pattern.object.clone().equals(Expr::iri(class.iri())).negated()),
            ));
        }
        Plan::union(&vars, branches).distinct()
    }

    /// Under reasoning, a class variable ranges over classes, and `owl:NamedIndividual` only declares.
    fn is_declaration(&self, predicate: &Predicate) -> bool {
        self.tmapping.is_saturated && built_in(predicate.iri()) == Some("NamedIndividual")
    }

    /// The definitions that a pattern with a variable class or property can match, less those that `all_facts` covers.
    fn candidates(&self, pattern: &Quad, allowed: &Allowed) -> Vec<Predicate> {
        let fits = |part: &Expr, iri: &str| match part.as_var() {
            Some(var) => allowed.get(&var).is_none_or(|names| names.iter().any(|name| name.as_iri() == Some(iri))),
            None => part.as_iri() == Some(iri),
        };
        let definitions = self.tmapping.definitions.iter().filter(|(predicate, definition)| {
            fits(&pattern.predicate, predicate.property())
                && !self.is_declaration(predicate)
                && (matches!(predicate, Predicate::Property(_)) || fits(&pattern.object, predicate.iri()))
                && definition
                    .derivations
                    .iter()
                    .any(|derivation| derivation.cause.is_some() || !derivation.rule.origin.is_fact)
        });
        definitions.map(|(predicate, _)| predicate.clone()).collect()
    }

    fn rule(&mut self, rule: &Arc<Rule>, pattern: &Quad) -> Plan {
        let head = rule.head.map(|_| self.names.fresh("term", Type::Term).into());
        let outputs = head.parts().filter_map(Expr::as_var).zip(rule.head.parts()).collect();
        bind(rule.instantiate(outputs, &self.tmapping.mapping.names, self.names), &head, pattern)
    }
}

fn may_match(head: &Quad, pattern: &Quad) -> bool {
    head.parts().zip(pattern.parts()).all(|(given, wanted)| match (given.as_term(), wanted.as_term()) {
        (Some(given), Some(wanted)) => given.0.may_meet(wanted.0),
        _ => true,
    })
}

/// The rows of a plan whose triple `head` matches the pattern, with the pattern's variables.
fn bind(plan: Plan, head: &Quad, pattern: &Quad) -> Plan {
    let (mut definitions, mut conditions) = (Substitution::default(), Vec::new());
    for (given, wanted) in head.parts().zip(pattern.parts()).filter(|(given, wanted)| given != wanted) {
        match wanted.as_var().filter(|var| !definitions.contains_key(var)) {
            Some(var) => _ = definitions.insert(var, given.clone()),
            None => conditions.push(given.clone().equals(wanted.substitute(&definitions))),
        }
    }
    plan.filter(Expr::all(conditions)).define(&pattern.parts().filter_map(Expr::as_var).collect(), &definitions)
}
