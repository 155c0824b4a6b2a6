//! Replaces each triple pattern of a plan by the union of the rules that can give it.

use super::matching::{Triples, may_match, vars_of};
use super::sharing::share;
use crate::algebra::{Expr, Node, Plan, Quad, Type, Var, Variables};
use crate::diagnostic::limits;
use crate::mapping::Rule;
use crate::ontology::built_in;
use crate::tmapping::{Derivation, GraphScope, Predicate, TMapping};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// Takes a plan over the virtual graph to one over the tables.
///
/// `?x a :Academic` becomes `distinct(project(?x := :staff/{id}, lecturers(id)) ∪ project(?x := …, professors(id)))`.
pub struct Unfolder<'a> {
    pub(super) tmapping: &'a TMapping,
    pub(super) names: &'a mut Variables,
    /// The optimiser's rules that are switched off, also for compacting a definition.
    without: &'a [String],
    /// What the patterns asked for, whether or not it is defined.
    pub used: IndexSet<Predicate>,
    /// For a trace: the number of the next pattern, with which its scans are marked.
    pub next_mark: Option<u32>,
    /// The number of operators so far. Past the limit no more patterns are unfolded, and the caller refuses the plan by
    /// its size.
    size: usize,
}

/// The constants that a table of names beside a pattern allows each of its variables.
type AllowedValues = FxHashMap<Var, Vec<Expr>>;

impl<'a> Unfolder<'a> {
    pub fn new(tmapping: &'a TMapping, names: &'a mut Variables, without: &'a [String]) -> Self {
        Self { tmapping, names, without, used: IndexSet::new(), next_mark: None, size: 0 }
    }

    pub fn unfold(&mut self, plan: &Plan) -> Plan {
        self.size = 0;
        self.replace_patterns(plan)
    }

    fn replace_patterns(&mut self, plan: &Plan) -> Plan {
        if let Node::Triple(pattern) = plan.node() {
            return self.replace_pattern(plan, pattern, &AllowedValues::default());
        }
        let allowed =
            if let Node::Join(inputs) = plan.node() { listed_values(inputs) } else { AllowedValues::default() };
        plan.map_inputs(|input| match input.node() {
            Node::Triple(pattern) => self.replace_pattern(input, pattern, &allowed),
            _ => self.replace_patterns(input),
        })
    }

    /// Unfolds the plan that is just this pattern, counts its operators, and marks its scans.
    fn replace_pattern(&mut self, plan: &Plan, pattern: &Quad, allowed: &AllowedValues) -> Plan {
        if self.size > limits::PLAN_OPERATORS {
            return plan.clone();
        }
        let unfolded = self.unfold_pattern(pattern, allowed);
        self.size += unfolded.size();

        let Some(mark) = self.next_mark else { return unfolded };
        self.next_mark = Some(mark + 1);
        unfolded.serving(mark)
    }

    /// The graph is a set, so each pattern is DISTINCT until a rule proves that needless.
    fn unfold_pattern(&mut self, pattern: &Quad, allowed: &AllowedValues) -> Plan {
        let tmapping = self.tmapping;
        let mut branches = Vec::new();
        match Predicate::of(pattern) {
            Some(predicate) => {
                self.add_definition(predicate, pattern, &mut branches);
                self.add_open_rules(&tmapping.open, pattern, &mut branches);
            }
            None => {
                self.add_candidate_definitions(pattern, allowed, &mut branches);
                self.add_open_rules(&tmapping.open, pattern, &mut branches);
                self.add_open_rules(&tmapping.all_facts, pattern, &mut branches);
            }
        }
        Plan::union(&vars_of(pattern), branches).distinct()
    }

    /// Adds the definition of a pattern's constant class or property.
    fn add_definition(&mut self, predicate: Predicate, pattern: &Quad, branches: &mut Vec<Plan>) {
        if let Some(definition) = self.tmapping.compacted(&predicate, GraphScope::of(pattern), self.without) {
            let triples = Triples::instantiate(&definition, &definition.plan, self.names);
            branches.push(triples.matching(pattern));
        }
        self.used.insert(predicate);
    }

    /// Adds the definitions that a pattern with a variable class or property can match, less those that `all_facts` covers.
    fn add_candidate_definitions(&mut self, pattern: &Quad, allowed: &AllowedValues, branches: &mut Vec<Plan>) {
        let mut definitions = Vec::new();
        for (predicate, definition) in &self.tmapping.definitions {
            if !may_be_about(pattern, predicate, allowed)
                || self.is_declaration(predicate)
                || definition.derivations.iter().all(is_stated_fact)
            {
                continue;
            }
            self.used.insert(predicate.clone());
            if let Some(compacted) = self.tmapping.compacted(predicate, GraphScope::of(pattern), self.without) {
                definitions.push(compacted);
            }
        }

        for triples in share(&definitions, self.names) {
            branches.push(triples.matching(pattern));
        }
    }

    /// Adds those rules that can match the pattern, among some whose class or property comes from a column.
    fn add_open_rules(&mut self, rules: &[Arc<Rule>], pattern: &Quad, branches: &mut Vec<Plan>) {
        for rule in rules {
            let is_in_scope = rule.head.graph.is_some() == pattern.graph.is_some();
            if !is_in_scope || !may_match(&rule.head, pattern) {
                continue;
            }
            let mut branch = self.unfold_rule(rule, pattern);
            let gives_facts_of_classes = rule.origin.is_fact && rule.head.predicate.as_iri().is_some();
            if gives_facts_of_classes && let Some(class) = self.declaration() {
                let declares = pattern.object.clone().equals(Expr::iri(class.iri()));
                branch = branch.filter(declares.negated());
            }
            branches.push(branch);
        }
    }

    /// The matches of a pattern among the triples of one rule.
    pub(super) fn unfold_rule(&mut self, rule: &Rule, pattern: &Quad) -> Plan {
        let head = rule.head.map(|_| self.names.fresh("term", Type::Term).into());
        let outputs = head.parts().filter_map(Expr::as_var).zip(rule.head.parts()).collect();
        let plan = rule.instantiate(outputs, &self.tmapping.mapping.names, self.names);
        Triples { head, plan }.matching(pattern)
    }

    /// Under reasoning, a class variable ranges over classes, and `owl:NamedIndividual` only declares.
    pub(super) fn is_declaration(&self, predicate: &Predicate) -> bool {
        self.tmapping.is_saturated && built_in(predicate.iri()) == Some("NamedIndividual")
    }

    /// `owl:NamedIndividual`, if it has a definition that a class variable must not match.
    fn declaration(&self) -> Option<&Predicate> {
        self.tmapping.definitions.keys().find(|predicate| self.is_declaration(predicate))
    }
}

/// The values that the VALUES among the inputs of a join have for each of their variables.
fn listed_values(inputs: &[Plan]) -> AllowedValues {
    let mut allowed = AllowedValues::default();
    for input in inputs {
        let Node::Values { vars, rows } = input.node() else { continue };
        for (at, &var) in vars.iter().enumerate() {
            allowed.insert(var, rows.iter().map(|row| row[at].clone()).collect());
        }
    }
    allowed
}

/// Whether the pattern can match triples of this class or property.
fn may_be_about(pattern: &Quad, predicate: &Predicate, allowed: &AllowedValues) -> bool {
    if !may_be(&pattern.predicate, predicate.property(), allowed) {
        return false;
    }
    match predicate {
        Predicate::Class(class) => may_be(&pattern.object, class, allowed),
        Predicate::Property(_) => true,
    }
}

/// Whether a part of a pattern can be this IRI.
fn may_be(part: &Expr, iri: &str, allowed: &AllowedValues) -> bool {
    let Some(var) = part.as_var() else { return part.as_iri() == Some(iri) };
    let Some(names) = allowed.get(&var) else { return true };
    names.iter().any(|name| name.as_iri() == Some(iri))
}

/// Whether a derivation gives facts as they are stated, without reasoning.
fn is_stated_fact(derivation: &Derivation) -> bool {
    derivation.cause.is_none() && derivation.rule.origin.is_fact
}
