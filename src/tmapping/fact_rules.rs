//! The rules that map the tables of facts back to triples, so that facts are queried as mapped data is.

use super::fact_table::{Fact, FactTable, Field};
use super::predicate::Predicate;
use super::semantic_index::{SemanticIndex, above, below};
use crate::algebra::{Expr, Kind, Plan, Quad, Type, Variables};
use crate::database::Database;
use crate::mapping::{Origin, Rule};
use crate::ontology::Ontology;
use crate::rdf::Statement;
use indexmap::IndexSet;
use oxrdf::vocab::rdf;
use std::sync::Arc;

/// The mapping of the facts.
#[derive(Default)]
pub struct FactRules {
    /// The rules that select the facts of one class or property, by its number.
    pub rules: Vec<Rule>,
    /// The rules that give all facts of a table at once.
    pub all_facts: Vec<Rule>,
    pub index: SemanticIndex,
}

/// A class or property, with its number in the semantic index.
#[derive(Clone, Copy)]
struct NumberedPredicate<'a> {
    predicate: &'a Predicate,
    number: i64,
}

impl FactRules {
    /// Stores the statements in tables of the database, and makes the rules for those tables.
    pub fn load(
        statements: &[&Statement],
        ontology: &Ontology,
        database: &mut Database,
        names: &mut Variables,
    ) -> Self {
        let mut facts = Vec::with_capacity(statements.len());
        for &statement in statements {
            let predicate =
                Predicate::of_fact(statement).unwrap_or_else(|| Predicate::Property(rdf::TYPE.as_str().into()));
            facts.push(Fact { predicate, statement });
        }

        let used: IndexSet<&Predicate> = facts.iter().map(|fact| &fact.predicate).collect();
        let with_ancestors: IndexSet<Predicate> = used.iter().flat_map(|name| above(name, ontology)).collect();
        let mut loaded = Self { index: SemanticIndex::new(with_ancestors, ontology), ..Self::default() };

        let (classes, properties): (Vec<&Fact>, Vec<&Fact>) =
            facts.iter().partition(|fact| matches!(fact.predicate, Predicate::Class(_)));
        for facts in [classes, properties] {
            if !facts.is_empty() {
                let table = FactTable::store(&facts, &loaded.index, database);
                loaded.add_rules(&table, ontology, names);
            }
        }
        loaded
    }

    fn add_rules(&mut self, facts: &FactTable, ontology: &Ontology, names: &mut Variables) {
        let origin = Arc::new(Origin { id: format!("facts in {}", facts.table.name), span: None, is_fact: true });
        for (predicate, kinds) in &with_relatives(&facts.occurring, ontology) {
            let selected = self.index.number(predicate).map(|number| NumberedPredicate { predicate, number });
            self.rules.push(fact_rule(facts, selected, *kinds, &origin, names));
        }
        for kinds in 0..facts.kinds.len() {
            self.all_facts.push(fact_rule(facts, None, kinds, &origin, names));
        }
    }
}

/// The names that have facts, and all that share an ancestor with one, each with the position of the facts' kinds.
/// The relatives get rules too, so that their numbers close the gaps in the ancestor's intervals.
fn with_relatives(occurring: &IndexSet<(&Predicate, usize)>, ontology: &Ontology) -> IndexSet<(Predicate, usize)> {
    let mut ancestors = IndexSet::new();
    for &(name, kinds) in occurring {
        for ancestor in above(name, ontology) {
            ancestors.insert((ancestor, kinds));
        }
    }

    let mut relatives = IndexSet::new();
    for (ancestor, kinds) in ancestors {
        for relative in below(&ancestor, ontology) {
            relatives.insert((relative, kinds));
        }
    }
    relatives
}

/// The rule for the facts that have the kinds at `position`, and are about the selected class or property.
/// If none is selected, the rule reads it from its column.
fn fact_rule(
    facts: &FactTable,
    selected: Option<NumberedPredicate>,
    position: usize,
    origin: &Arc<Origin>,
    names: &mut Variables,
) -> Rule {
    let kinds = &facts.kinds[position];
    let mut args = Vec::new();
    for (at, column) in facts.table.columns.iter().enumerate() {
        let arg = match (facts.fields[at], selected) {
            (Field::Id, Some(selected)) => Expr::integer(selected.number),
            (Field::Id, None) | (Field::Iri, Some(_)) => continue,
            (Field::Kinds, _) => Expr::integer(position as i64),
            (Field::Graph, _) if kinds.graph.is_none() => Expr::text(""),
            (Field::Subject | Field::Iri | Field::Object | Field::Graph, _) => {
                names.fresh(column.name.text.clone(), column.ty).into()
            }
        };
        args.push((at, arg));
    }

    let term = |field: Field, kind: &Kind| match args.iter().find(|(at, _)| facts.fields[*at] == field) {
        Some((_, text)) => Expr::term_of(kind.clone(), text.clone()),
        None => Expr::Null(Type::Term),
    };
    let subject = term(Field::Subject, &kinds.subject);
    let graph = kinds.graph.as_ref().map(|kind| term(Field::Graph, kind));
    let name = match selected {
        Some(selected) => Expr::iri(selected.predicate.iri()),
        None => term(Field::Iri, &Kind::Iri),
    };
    let head = match &kinds.object {
        Some(kind) => Quad { subject, predicate: name, object: term(Field::Object, kind), graph },
        None => Quad { subject, predicate: Expr::iri(rdf::TYPE.as_str()), object: name, graph },
    };
    Rule { head, body: Plan::scan(Arc::clone(&facts.table), args), origin: Arc::clone(origin) }
}
