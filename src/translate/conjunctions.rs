//! A rewritten basic graph pattern as a plan.

use super::Translator;
use crate::algebra::{Expr, Node, Plan, Quad, Type, VarSet, Variables};
use crate::ontology::{Concept, Ontology, PropertyKind, datatypes};
use crate::rewrite::{Atom, Conjunction, Rewritten, Table, Term};
use oxrdf::vocab::rdf;

/// Patterns that together match where a term is in one of the concepts.
pub fn members(
    term: &Expr,
    concepts: &[Concept],
    graph: Option<&Expr>,
    ontology: &Ontology,
    names: &mut Variables,
) -> Vec<Plan> {
    let triple = |subject, predicate, object| Plan::triple(Quad { subject, predicate, object, graph: graph.cloned() });
    let vocabulary = &ontology.vocabulary;
    let covering = if let [class @ Concept::Class(_)] = concepts {
        vec![*class]
    } else {
        ontology.covering_concepts(concepts.iter().copied())
    };
    let branch = |concept| match concept {
        Concept::Class(class) => {
            triple(term.clone(), Expr::iri(rdf::TYPE.as_str()), Expr::iri(vocabulary.class_iri(class)))
        }
        Concept::Exists(role) => {
            let (subject, object) = role.orient(term.clone(), names.fresh("_:some", Type::Term).into());
            let (property, condition) = match vocabulary.kind(role.property) {
                PropertyKind::Restricted { property, datatype } => (*property, datatypes::contains(datatype, &object)),
                _ => (role.property, Expr::TRUE),
            };
            triple(subject, Expr::iri(vocabulary.property_iri(property)), object).filter(condition)
        }
    };
    covering.into_iter().map(branch).collect()
}

impl Translator<'_> {
    pub(super) fn basic_graph_pattern(&mut self, rewritten: &Rewritten) -> Plan {
        let answer = self.context.carried().union(&self.vars_of(&rewritten.answer));
        let unions: Vec<Plan> = rewritten.unions.iter().map(|union| self.union(union, rewritten)).collect();
        let plan = Plan::join(unions);
        let kept = answer.intersection(plan.vars());
        let plan = plan.keep(&kept);
        let has_triple = rewritten.unions.iter().any(|union| union.iter().all(|query| !query.atoms.is_empty()));
        self.leaf(if plan.is_set() { plan } else { plan.distinct() }, has_triple)
    }

    fn vars_of<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> VarSet {
        terms.into_iter().filter_map(|term| self.term(term).as_var()).collect()
    }

    /// What all members have in common is written once.
    fn union(&mut self, union: &[Conjunction], all: &Rewritten) -> Plan {
        let Some(first) = union.first() else { return Plan::empty(&self.vars_of(&all.answer)) };
        if union.len() == 1 {
            return self.conjunction(first);
        }
        let is_everywhere =
            |term: &&Term| union.iter().all(|query| query.equalities.iter().all(|pair| pair.0 != **term));
        let is_common = |atom: &&Atom| {
            let is_by_value = |query: &Conjunction| {
                query.atoms.iter().any(|other| other != *atom && self.are_joined_by_value(other, atom))
            };
            union.iter().all(|query| query.atoms.contains(atom) && !is_by_value(query))
                && atom
                    .terms()
                    .iter()
                    .all(|term| all.answer.contains(term) && is_everywhere(term) || term.as_variable().is_none())
        };
        let atoms: Vec<Atom> = first.atoms.iter().filter(is_common).cloned().collect();
        let tables: Vec<Table> = first
            .tables
            .iter()
            .filter(|table| union.iter().all(|query| query.tables.contains(table)))
            .cloned()
            .collect();
        let common = Conjunction { atoms, tables, equalities: Vec::new() };
        let shared = self.conjunction(&common);
        let branches: Vec<Plan> = union
            .iter()
            .map(|query| {
                let mut own = query.clone();
                own.atoms.retain(|atom| !common.atoms.contains(atom));
                own.tables.retain(|table| !common.tables.contains(table));
                self.conjunction(&own)
            })
            .collect();
        let in_all = branches[0].vars().filter(|var| branches.iter().all(|branch| branch.vars().contains(var)));
        let others =
            all.unions.iter().filter(|other| !std::ptr::eq(&other[..], union)).flatten().flat_map(Conjunction::terms);
        let visible = self.vars_of(all.answer.iter().chain(others)).union(shared.vars()).union(&self.context.carried());
        if branches.iter().all(|branch| branch.vars().intersection(&visible).is_subset(&in_all)) {
            let vars = in_all.intersection(&visible);
            return Plan::join([shared, Plan::union(&vars, branches.into_iter().map(|branch| branch.keep(&vars)))]);
        }
        // A branch lacks a variable that only the common part binds there, so each gets that part.
        let whole: Vec<Plan> = union.iter().map(|query| self.conjunction_in_graph(query)).collect();
        let vars = visible.filter(|var| whole.iter().all(|branch| branch.vars().contains(var)));
        Plan::union(&vars, whole.into_iter().map(|branch| branch.keep(&vars)))
    }

    /// What the ontology alone entails holds in each graph, and must say so beside a branch that reads one graph.
    fn conjunction_in_graph(&mut self, query: &Conjunction) -> Plan {
        let plan = self.conjunction(query);
        if query.atoms.is_empty() && self.context.graph.is_some() {
            Plan::join([plan, self.each_graph()])
        } else {
            plan
        }
    }

    pub(super) fn table(&mut self, table: &Table) -> Plan {
        let vars = table.variables.iter().filter_map(|variable| self.term(variable).as_var()).collect();
        Plan::values(vars, table.rows.iter().map(|row| row.iter().map(|name| Expr::iri(name)).collect()).collect())
    }

    fn conjunction(&mut self, query: &Conjunction) -> Plan {
        let (mut operands, mut conditions) =
            (Vec::from_iter(query.tables.iter().map(|table| self.table(table))), Vec::new());
        for (at, atom) in query.atoms.iter().enumerate() {
            let is_by_value = query.atoms[..at].iter().any(|earlier| self.are_joined_by_value(earlier, atom));
            match atom {
                Atom::Value(term, datatype) => conditions.push(datatypes::contains(datatype, &self.term(term))),
                Atom::NoneOf(term, names) => {
                    let term = self.term(term);
                    conditions.extend(names.iter().map(|name| term.clone().equals(Expr::iri(name)).negated()));
                }
                Atom::Triple(subject, predicate, object) => {
                    let [subject, predicate, mut object] = [subject, predicate, object].map(|term| self.term(term));
                    if is_by_value {
                        object = self.respelled(object, &mut conditions);
                    }
                    operands.push(self.triple(subject, predicate, object));
                }
                Atom::Edge(subject, property, object) => {
                    let [subject, mut object] = [subject, object].map(|term| self.term(term));
                    if is_by_value {
                        object = self.respelled(object, &mut conditions);
                    }
                    operands.push(self.triple(
                        subject,
                        Expr::iri(self.ontology.vocabulary.property_iri(*property)),
                        object,
                    ));
                }
                Atom::Member(term, concepts) => operands.push(self.member(term, concepts)),
            }
        }
        let equalities = query
            .equalities
            .iter()
            .filter_map(|(variable, value)| Some((self.term(variable).as_var()?, self.term(value))));
        let plan = Plan::join(operands).filter(Expr::all(conditions));
        let (checked, defined): (Vec<_>, Vec<_>) = equalities.partition(|(var, _)| plan.vars().contains(*var));
        plan.filter(Expr::all(checked.into_iter().map(|(var, value)| value.equals(var.into())))).extend(defined)
    }

    fn member(&mut self, term: &Term, concepts: &[Concept]) -> Plan {
        let term = self.term(term);
        let vars = term.vars().union(&self.context.graph.as_ref().map(Expr::vars).unwrap_or_default());
        let branches = members(&term, concepts, None, self.ontology, self.names);
        let branches: Vec<Plan> = branches.iter().map(|branch| self.in_active_graph(branch).keep(&vars)).collect();
        Plan::union(&vars, branches)
    }

    fn in_active_graph(&mut self, plan: &Plan) -> Plan {
        match plan.node() {
            Node::Triple(quad) => self.triple(quad.subject.clone(), quad.predicate.clone(), quad.object.clone()),
            _ => plan.map_inputs(|input| self.in_active_graph(input)),
        }
    }
}
