//! Facts in two universal tables, and the rules that map them back.

use super::semantic_index::{above, below};
use super::{Predicate, SemanticIndex};
use crate::algebra::{Column, Expr, Kind, Name, Plan, Quad, Rows, Table, Type, Value, Variables};
use crate::database::{Database, QualifiedName};
use crate::diagnostic::Code;
use crate::mapping::{Origin, Rule};
use crate::ontology::Ontology;
use crate::rdf::Statement;
use indexmap::IndexSet;
use oxrdf::Term;
use oxrdf::vocab::rdf;
use std::sync::Arc;

#[derive(Default)]
pub struct FactRules {
    /// For each class and property, by its number.
    pub rules: Vec<Rule>,
    /// For all facts of a table at once.
    pub all_facts: Vec<Rule>,
    pub index: SemanticIndex,
}

/// The kinds of the subject, of the object unless it is a class, and of the graph unless it is the default one.
type Kinds = (Kind, Option<Kind>, Option<Kind>);

/// Nothing for an `rdf:type` whose object is no IRI.
pub fn predicate_of(fact: &Statement) -> Option<Predicate> {
    match &fact.object {
        _ if fact.predicate != rdf::TYPE => Some(Predicate::Property(fact.predicate.as_str().into())),
        Term::NamedNode(class) => Some(Predicate::Class(class.as_str().into())),
        _ => None,
    }
}

impl FactRules {
    pub fn load(facts: &[&Statement], ontology: &Ontology, database: &mut Database, names: &mut Variables) -> Self {
        let name_of =
            |fact: &Statement| predicate_of(fact).unwrap_or_else(|| Predicate::Property(rdf::TYPE.as_str().into()));
        let facts: Vec<(Predicate, &Statement)> = facts.iter().map(|&fact| (name_of(fact), fact)).collect();
        let used: IndexSet<&Predicate> = facts.iter().map(|fact| &fact.0).collect();
        let index =
            SemanticIndex::new(used.iter().flat_map(|name| above(name, ontology)).collect::<IndexSet<_>>(), ontology);
        let mut loaded = Self { index, ..Self::default() };
        let (classes, properties): (Vec<_>, Vec<_>) =
            facts.iter().partition(|fact| matches!(fact.0, Predicate::Class(_)));
        for facts in [classes, properties].into_iter().filter(|facts| !facts.is_empty()) {
            loaded.add_table(&facts, ontology, database, names);
        }
        loaded
    }

    /// The facts are all of classes, or all of properties. A column for kinds or graphs exists only where it tells rows apart.
    fn add_table(
        &mut self,
        facts: &[&(Predicate, &Statement)],
        ontology: &Ontology,
        database: &mut Database,
        names: &mut Variables,
    ) {
        let has_objects = matches!(facts[0].0, Predicate::Property(_));
        let what = if has_objects { "property" } else { "class" };
        let (mut all_kinds, mut occurring, mut rows) = (IndexSet::<Kinds>::new(), IndexSet::new(), IndexSet::new());
        for (name, fact) in facts {
            let (subject, object) = (Kind::split(fact.subject.as_ref()), Kind::split(fact.object.as_ref()));
            let graph = fact.graph.as_ref().map(|graph| Kind::split(graph.as_ref()));
            let texts = [subject.1, name.iri(), object.1, graph.as_ref().map_or("", |graph| graph.1)];
            let kinds =
                all_kinds.insert_full((subject.0, has_objects.then_some(object.0), graph.map(|graph| graph.0))).0;
            occurring.insert((name, kinds));
            rows.insert((texts, self.index.number(name).unwrap_or(0), kinds));
        }
        let has_graphs = all_kinds.iter().any(|kinds| kinds.2.is_some());
        let text = |at: usize| rows.iter().map(|row| Value::text(row.0[at])).collect::<Vec<_>>();
        let columns = [
            Some(("subject".into(), text(0))),
            Some((format!("{what}_id"), rows.iter().map(|row| Value::Integer(row.1)).collect())),
            Some((format!("{what}_iri"), text(1))),
            has_objects.then(|| ("object".into(), text(2))),
            has_graphs.then(|| ("graph".into(), text(3))),
            (all_kinds.len() > 1)
                .then(|| ("kinds".into(), rows.iter().map(|row| Value::Integer(row.2 as i64)).collect())),
        ];
        let (columns, values): (Vec<String>, Vec<Vec<Value>>) = columns.into_iter().flatten().unzip();
        let values: Vec<Arc<Vec<Value>>> = values.into_iter().map(Arc::new).collect();
        let table = database.add(universal_table(what, &columns, &values, database), values, None);
        let origin = Arc::new(Origin { id: format!("facts in {}", table.name), span: None, is_fact: true });
        let mut rule = |name: Option<&Predicate>, kinds: usize| {
            let number = name.and_then(|name| self.index.number(name));
            fact_rule(&table, name.zip(number), (kinds, &all_kinds[kinds]), &origin, names)
        };
        // The relatives of a name get rules too, so that their numbers close the gaps in its intervals.
        let tops: IndexSet<(Predicate, usize)> = occurring
            .iter()
            .flat_map(|&(name, kinds)| above(name, ontology).into_iter().map(move |sup| (sup, kinds)))
            .collect();
        let relatives: IndexSet<_> = tops
            .iter()
            .flat_map(|(sup, kinds)| below(sup, ontology).into_iter().map(move |sub| (sub, *kinds)))
            .collect();
        let by_number: Vec<Rule> = relatives.iter().map(|(name, kinds)| rule(Some(name), *kinds)).collect();
        let all: Vec<Rule> = (0..all_kinds.len()).map(|kinds| rule(None, kinds)).collect();
        self.rules.extend(by_number);
        self.all_facts.extend(all);
    }
}

fn universal_table(what: &str, columns: &[String], values: &[Arc<Vec<Value>>], database: &Database) -> Table {
    let is_free = |name: &Name| {
        database
            .catalog
            .resolve(&QualifiedName::new(vec![name.clone()]))
            .is_err_and(|error| error.has_code(Code::UnknownTable))
    };
    let name = (0..)
        .map(|extra| Name::plain(&format!("{what}_assertions{}", "_".repeat(extra))))
        .find(is_free)
        .unwrap_or_else(|| Name::plain(what));
    let column = |(name, values): (&String, &Arc<Vec<Value>>)| Column {
        nullable: false,
        ..Column::new(Name::plain(name), values[0].ty().unwrap_or(Type::Text))
    };
    let key_without = |other: usize| (0..columns.len()).filter(|&at| at != other).collect();
    Table {
        unique_keys: vec![key_without(2), key_without(1)],
        rows: Rows::Facts(values.to_vec()),
        ..Table::new(database.next_id(), name, columns.iter().zip(values).map(column).collect())
    }
}

/// Without a name, the class or property is read from its column.
fn fact_rule(
    table: &Arc<Table>,
    name: Option<(&Predicate, i64)>,
    (number, kinds): (usize, &Kinds),
    origin: &Arc<Origin>,
    names: &mut Variables,
) -> Rule {
    let arg = |(at, column): (usize, &Column)| match (at, &*column.name.text) {
        (1, _) => name.map(|name| (at, Expr::integer(name.1))),
        (2, _) if name.is_some() => None,
        (_, "kinds") => Some((at, Expr::integer(number as i64))),
        (_, "graph") if kinds.2.is_none() => Some((at, Expr::text(""))),
        _ => Some((at, names.fresh(column.name.text.clone(), column.ty).into())),
    };
    let args: Vec<(usize, Expr)> = table.columns.iter().enumerate().filter_map(arg).collect();
    let term = |column: &str, kind: &Kind| {
        let found = args.iter().find(|arg| table.columns[arg.0].name.text.ends_with(column));
        found.map_or(Expr::Null(Type::Term), |arg| Expr::term_of(kind.clone(), arg.1.clone()))
    };
    let named = name.map_or_else(|| term("_iri", &Kind::Iri), |name| Expr::iri(name.0.iri()));
    let (predicate, object) = match &kinds.1 {
        Some(kind) => (named, term("object", kind)),
        None => (Expr::iri(rdf::TYPE.as_str()), named),
    };
    let head = Quad {
        subject: term("subject", &kinds.0),
        predicate,
        object,
        graph: kinds.2.as_ref().map(|kind| term("graph", kind)),
    };
    Rule { head, body: Plan::scan(Arc::clone(table), args), origin: Arc::clone(origin) }
}
