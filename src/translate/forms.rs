//! SELECT, ASK, CONSTRUCT and DESCRIBE.

use super::expression::type_test;
use super::modifiers::Order;
use super::translator::Translator;
use crate::algebra::{Expr, Kind, LeftJoin, Op, Plan, Substitution, Type, Var, VarSet};
use crate::diagnostic::Result;
use crate::sparql::graph_patterns;
use spargebra::Query;
use spargebra::algebra::{Expression, Function, GraphPattern};
use spargebra::term::{TermPattern, TriplePattern, Variable};

/// What the rows of a query's plan stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    Solutions,
    /// One row with one Boolean.
    Boolean,
    /// Rows of a subject, a predicate and an object.
    Graph,
}

/// A query as a plan, which has exactly the `variables`.
#[derive(Clone)]
pub struct Translated {
    pub plan: Plan,
    pub variables: Vec<Var>,
    pub form: Form,
    /// Whether the time of this translation is in the plan.
    pub has_now: bool,
}

/// The columns of a plan whose rows are triples.
#[derive(Clone, Copy)]
struct TripleColumns {
    subject: Var,
    predicate: Var,
    object: Var,
}

impl Translator<'_> {
    pub(super) fn query(&mut self) -> Result<Translated> {
        let query = self.query;
        let order = if matches!(query.query, Query::Select { .. }) { Order::Kept } else { Order::Ignored };
        let solutions = self.modified(query.pattern(), order)?;
        let selected = self.selected_variables();

        let translated = match &query.query {
            Query::Select { .. } => self.finish(solutions, selected, Form::Solutions),
            Query::Ask { .. } => self.ask(solutions),
            Query::Construct { template, .. } => self.construct(solutions, template),
            Query::Describe { .. } => self.describe(&solutions, &selected),
        };
        Ok(translated)
    }

    fn finish(&self, plan: Plan, variables: Vec<Var>, form: Form) -> Translated {
        Translated { plan, variables, form, has_now: self.now.is_some() }
    }

    fn finish_graph(&self, triples: Plan, columns: TripleColumns) -> Translated {
        self.finish(triples.distinct(), vec![columns.subject, columns.predicate, columns.object], Form::Graph)
    }

    /// The variables of the projection, in the order in which they are written.
    fn selected_variables(&mut self) -> Vec<Var> {
        let query = self.query;
        let mut selected = projection(query.pattern()).to_vec();
        if query.selects_all() {
            // The parser sorts them by name.
            selected.sort_by_cached_key(|variable| query.place_of(&variable.to_string()).location().start);
        }
        self.all_variables(&selected)
    }

    fn ask(&mut self, solutions: Plan) -> Translated {
        let found = self.names.fresh("found", Type::Boolean);
        let answer = self.fresh("answer");
        let probed = Plan::left_join(LeftJoin {
            left: Plan::unit(),
            right: solutions,
            condition: Expr::TRUE,
            flag: Some(found),
        });
        let plan = probed.project(vec![(answer, Expr::from(found).literal())]);
        self.finish(plan, vec![answer], Form::Boolean)
    }

    /// The description of a resource is the triples that have it as their subject.
    fn describe(&mut self, solutions: &Plan, described: &[Var]) -> Translated {
        let columns = self.triple_columns();
        let subject = columns.subject;
        let iris = self.described_iris();

        let mut branches = Vec::new();
        for &var in described {
            let branch = match iris.get(&var) {
                // A resource that the query names is described even if the pattern has no solution.
                Some(iri) => Plan::values(vec![subject], vec![vec![iri.clone()]]),
                None => solutions.clone().filter(Expr::from(var).bound()).project(vec![(subject, var.into())]),
            };
            branches.push(branch);
        }
        let resources = Plan::union(&VarSet::from_iter([subject]), branches);
        let triples = self.triple(subject.into(), columns.predicate.into(), columns.object.into());
        self.finish_graph(Plan::join([resources, triples]), columns)
    }

    /// The parser binds each IRI after DESCRIBE to a variable of its own.
    fn described_iris(&mut self) -> Substitution {
        let mut iris = Substitution::default();
        for part in graph_patterns(self.query.pattern()) {
            if let GraphPattern::Extend { variable, expression: Expression::NamedNode(iri), .. } = part
                && self.query.is_made_up(variable.as_str())
            {
                iris.insert(self.variable(variable.as_str()), Expr::iri(iri.as_str()));
            }
        }
        iris
    }

    /// Joins each solution with the numbers of the template's triples, so that the pattern is matched once.
    /// The number then chooses the subject, the predicate and the object.
    fn construct(&mut self, mut solutions: Plan, template: &[TriplePattern]) -> Translated {
        let columns = self.triple_columns();
        let mut solution_key = None;
        if template.iter().any(has_blank_node) {
            solution_key = Some(self.random(Op::RandomUuid, Type::Text, &mut solutions));
        }
        let number = self.names.fresh("triple", Type::Integer);

        let mut numbers = Vec::new();
        let mut subjects = Vec::new();
        let mut predicates = Vec::new();
        let mut objects = Vec::new();
        for (triple, at) in template.iter().zip(1..) {
            let is_chosen = Expr::from(number).equals(Expr::integer(at));
            let predicate = TermPattern::from(triple.predicate.clone());
            numbers.push(vec![Expr::integer(at)]);
            subjects.push((is_chosen.clone(), self.template_term(&triple.subject, &solutions, solution_key)));
            predicates.push((is_chosen.clone(), self.template_term(&predicate, &solutions, solution_key)));
            objects.push((is_chosen, self.template_term(&triple.object, &solutions, solution_key)));
        }

        let numbered = Plan::join([solutions, Plan::values(vec![number], numbers)]);
        let triples = numbered.project(vec![
            (columns.subject, Expr::one_of(subjects, Type::Term)),
            (columns.predicate, Expr::one_of(predicates, Type::Term)),
            (columns.object, Expr::one_of(objects, Type::Term)),
        ]);
        let is_rdf_triple = Expr::all([
            type_test(Function::IsLiteral, columns.subject.into()).negated(),
            type_test(Function::IsIri, columns.predicate.into()),
            Expr::from(columns.object).bound(),
        ]);
        self.finish_graph(triples.filter(is_rdf_triple), columns)
    }

    /// A blank node of a template is a new one for each solution. A variable that the pattern lacks is unbound.
    fn template_term(&mut self, term: &TermPattern, solutions: &Plan, solution_key: Option<Var>) -> Expr {
        if let TermPattern::BlankNode(node) = term
            && let Some(key) = solution_key
        {
            let label = Expr::concat([key.into(), Expr::text(node.as_str())]);
            return Expr::term_of(Kind::Blank, label);
        }
        let term = self.term(&term.into());
        if term.uses_only(solutions.vars()) { term } else { Expr::Null(Type::Term) }
    }

    fn triple_columns(&mut self) -> TripleColumns {
        TripleColumns {
            subject: self.fresh("subject"),
            predicate: self.fresh("predicate"),
            object: self.fresh("object"),
        }
    }
}

fn has_blank_node(triple: &TriplePattern) -> bool {
    matches!(triple.subject, TermPattern::BlankNode(_)) || matches!(triple.object, TermPattern::BlankNode(_))
}

fn projection(pattern: &GraphPattern) -> &[Variable] {
    match pattern {
        GraphPattern::Project { variables, .. } => variables,
        GraphPattern::Slice { inner, .. } | GraphPattern::Distinct { inner } | GraphPattern::Reduced { inner } => {
            projection(inner)
        }
        _ => &[],
    }
}
