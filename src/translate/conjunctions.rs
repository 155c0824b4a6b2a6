//! A rewritten basic graph pattern as a plan: a join of unions of joins of triple patterns.

use super::translator::Translator;
use crate::algebra::{Expr, Node, Plan, Quad, Type, VarSet, Variables};
use crate::ontology::{Concept, Ontology, PropertyKind, datatypes};
use crate::rewrite::{Atom, Conjunction, Rewritten, Table, Term};
use oxrdf::vocab::rdf;

/// Triple patterns whose union matches where a term is in one of the concepts.
///
/// With `Student ⊑ ∃supervisedBy`, the concept `∃supervisedBy` gives `term a :Student` and `term :supervisedBy []`.
pub fn members(
    term: &Expr,
    concepts: &[Concept],
    graph: Option<&Expr>,
    ontology: &Ontology,
    names: &mut Variables,
) -> Vec<Plan> {
    let vocabulary = &ontology.vocabulary;
    let triple = |subject, predicate: &str, object| {
        Plan::triple(Quad { subject, predicate: Expr::iri(predicate), object, graph: graph.cloned() })
    };
    let covering = match concepts {
        // The T-mapping has all members of a class.
        [class @ Concept::Class(_)] => vec![*class],
        _ => ontology.covering_concepts(concepts.iter().copied()),
    };

    let mut branches = Vec::with_capacity(covering.len());
    for concept in covering {
        let branch = match concept {
            Concept::Class(class) => triple(term.clone(), rdf::TYPE.as_str(), Expr::iri(vocabulary.class_iri(class))),
            Concept::Exists(role) => {
                let value = names.fresh("_:some", Type::Term);
                let (subject, object) = role.orient(term.clone(), value.into());
                if let PropertyKind::Restricted { property, datatype } = vocabulary.kind(role.property) {
                    let has_datatype = datatypes::contains(datatype, &object);
                    triple(subject, vocabulary.property_iri(*property), object).filter(has_datatype)
                } else {
                    triple(subject, vocabulary.property_iri(role.property), object)
                }
            }
        };
        branches.push(branch);
    }
    branches
}

impl Translator<'_> {
    /// The plan has the answer variables, and no row twice.
    pub(super) fn basic_graph_pattern(&mut self, rewritten: &Rewritten) -> Plan {
        let answer = self.context.carried().union(&self.vars_of(&rewritten.answer));
        let unions: Vec<Plan> = rewritten.unions.iter().map(|union| self.union(union, rewritten)).collect();
        let joined = Plan::join(unions);
        let kept = answer.intersection(joined.vars());
        let mut plan = joined.keep(&kept);
        if !plan.is_set() {
            plan = plan.distinct();
        }

        let always_reads_graph = |union: &Vec<Conjunction>| union.iter().all(|query| !query.atoms.is_empty());
        if rewritten.unions.iter().any(always_reads_graph) {
            self.join_outer_solutions(plan)
        } else {
            self.in_context(plan)
        }
    }

    fn vars_of<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term>) -> VarSet {
        terms.into_iter().filter_map(|term| self.term(term).as_var()).collect()
    }

    /// One union of a pattern. What all members have in common is written once: `AB ∪ AC` becomes `A ⋈ (B ∪ C)`.
    fn union(&mut self, union: &[Conjunction], pattern: &Rewritten) -> Plan {
        match union {
            [] => return Plan::empty(&self.vars_of(&pattern.answer)),
            [only] => return self.conjunction(only),
            _ => {}
        }

        let common = self.common_part(union, &pattern.answer);
        let shared = self.conjunction(&common);
        let branches: Vec<Plan> = union.iter().map(|query| self.conjunction(&without(query, &common))).collect();

        let visible = self.vars_outside(union, pattern).union(shared.vars()).union(&self.context.carried());
        let in_all = branches[0].vars().filter(|var| branches.iter().all(|branch| branch.vars().contains(var)));
        let bind_alike = branches.iter().all(|branch| branch.vars().intersection(&visible).is_subset(&in_all));
        if bind_alike {
            return Plan::join([shared, union_on(&in_all.intersection(&visible), branches)]);
        }

        // Some branch lacks a variable that the others have, and that only the common part binds for it. So the common
        // part stays in each branch.
        let whole: Vec<Plan> = union.iter().map(|query| self.conjunction_in_graph(query)).collect();
        let vars = visible.filter(|var| whole.iter().all(|branch| branch.vars().contains(var)));
        union_on(&vars, whole)
    }

    /// The answer variables, and the variables of the pattern's other unions.
    fn vars_outside(&mut self, union: &[Conjunction], pattern: &Rewritten) -> VarSet {
        let mut terms: Vec<&Term> = pattern.answer.iter().collect();
        for other in &pattern.unions {
            if !std::ptr::eq(&other[..], union) {
                terms.extend(other.iter().flat_map(Conjunction::terms));
            }
        }
        self.vars_of(terms)
    }

    /// The atoms and tables that can be taken out of every member of a union.
    fn common_part(&self, union: &[Conjunction], answer: &[Term]) -> Conjunction {
        let mut common = Conjunction::default();
        for atom in &union[0].atoms {
            if union.iter().all(|query| self.can_stand_apart(atom, query, answer)) {
                common.atoms.push(atom.clone());
            }
        }
        for table in &union[0].tables {
            if union.iter().all(|query| query.tables.contains(table)) {
                common.tables.push(table.clone());
            }
        }
        common
    }

    /// Whether a query has an atom, and joins it to the rest only by plain equality on answer variables.
    fn can_stand_apart(&self, atom: &Atom, query: &Conjunction, answer: &[Term]) -> bool {
        if !query.atoms.contains(atom) {
            return false;
        }
        for term in atom.terms() {
            let is_equated = query.equalities.iter().any(|(variable, _)| variable == term);
            if term.is_variable() && (is_equated || !answer.contains(term)) {
                return false;
            }
        }
        !query.atoms.iter().any(|other| other != atom && self.are_joined_by_value(other, atom))
    }

    /// The plan for a conjunctive query, with the column of the active graph. A query without atoms follows from the
    /// ontology alone and holds in each graph. It is repeated for each, to fit a union with branches that read one.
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
        let mut rows = Vec::with_capacity(table.rows.len());
        for names in &table.rows {
            rows.push(names.iter().map(|name| Expr::iri(name)).collect());
        }
        Plan::values(vars, rows)
    }

    fn conjunction(&mut self, query: &Conjunction) -> Plan {
        let mut operands: Vec<Plan> = query.tables.iter().map(|table| self.table(table)).collect();
        let mut conditions = Vec::new();
        for (at, atom) in query.atoms.iter().enumerate() {
            let is_by_value = query.atoms[..at].iter().any(|earlier| self.are_joined_by_value(earlier, atom));
            match atom {
                Atom::Value(term, datatype) => conditions.push(datatypes::contains(datatype, &self.term(term))),
                Atom::NoneOf(term, names) => {
                    let term = self.term(term);
                    for name in names {
                        conditions.push(term.clone().equals(Expr::iri(name)).negated());
                    }
                }
                Atom::Edge(subject, property, object) => {
                    let subject = self.term(subject);
                    let predicate = Expr::iri(self.ontology.vocabulary.property_iri(*property));
                    let mut object = self.term(object);
                    if is_by_value {
                        object = self.respelled(object, &mut conditions);
                    }
                    operands.push(self.triple(subject, predicate, object));
                }
                Atom::Triple(subject, predicate, object) => {
                    let subject = self.term(subject);
                    let predicate = self.term(predicate);
                    let mut object = self.term(object);
                    if is_by_value {
                        object = self.respelled(object, &mut conditions);
                    }
                    operands.push(self.triple(subject, predicate, object));
                }
                Atom::Member(term, concepts) => operands.push(self.member(term, concepts)),
            }
        }
        let plan = Plan::join(operands).filter(Expr::all(conditions));
        self.with_equalities(plan, &query.equalities)
    }

    /// Checks an equality if the plan binds its variable, and otherwise defines the variable by it.
    fn with_equalities(&mut self, plan: Plan, equalities: &[(Term, Term)]) -> Plan {
        let mut checks = Vec::new();
        let mut definitions = Vec::new();
        for (variable, value) in equalities {
            let Some(var) = self.term(variable).as_var() else {
                continue;
            };
            let value = self.term(value);
            if plan.vars().contains(var) {
                checks.push(value.equals(var.into()));
            } else {
                definitions.push((var, value));
            }
        }
        plan.filter(Expr::all(checks)).extend(definitions)
    }

    fn member(&mut self, term: &Term, concepts: &[Concept]) -> Plan {
        let term = self.term(term);
        let mut vars = term.vars();
        if let Some(graph) = &self.context.graph {
            vars = vars.union(&graph.vars());
        }
        let in_default_graph = members(&term, concepts, None, self.ontology, self.names);
        let branches = in_default_graph.iter().map(|branch| self.in_active_graph(branch)).collect();
        union_on(&vars, branches)
    }

    /// Moves the triple patterns of a plan from the default graph to the active one.
    fn in_active_graph(&mut self, plan: &Plan) -> Plan {
        match plan.node() {
            Node::Triple(quad) => self.triple(quad.subject.clone(), quad.predicate.clone(), quad.object.clone()),
            _ => plan.map_inputs(|input| self.in_active_graph(input)),
        }
    }
}

/// A query without the atoms and tables of a part.
fn without(query: &Conjunction, part: &Conjunction) -> Conjunction {
    let mut rest = query.clone();
    rest.atoms.retain(|atom| !part.atoms.contains(atom));
    rest.tables.retain(|table| !part.tables.contains(table));
    rest
}

/// The union of some plans, each narrowed to these variables.
fn union_on(vars: &VarSet, branches: Vec<Plan>) -> Plan {
    Plan::union(vars, branches.into_iter().map(|branch| branch.keep(vars)))
}
