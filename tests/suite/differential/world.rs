//! A random database, mapping and ontology, and the graphs that they stand for, computed without the engine.

use super::axioms::{Axiom, CLASSES, Concept, Names, PROPERTIES, Role, VALUE};
use super::chase::Chase;
use crate::support::generated::Choices;
use crate::support::{TURTLE, inputs};
use obda_playground::{Engine, SourceFile};
use std::collections::BTreeSet;

/// With what each becomes in an IRI.
const TEXTS: [(&str, &str); 5] = [("1", "1"), ("02", "02"), ("a b", "a%20b"), ("é/'", "é%2F%27"), ("1-2", "1-2")];
/// Queries have fewer atoms than this, and a generating role is reached within it.
const CHASE_DEPTH: usize = 5;

pub type Triple = [String; 3];

pub struct World {
    pub names: Names,
    database: String,
    mapping: String,
    facts: String,
    axioms: Vec<Axiom>,
    /// With those that the shrinker has left out. The queries draw from these, so that they stay the same.
    drawn_axioms: Vec<Axiom>,
    asserted: BTreeSet<Triple>,
    stores: [std::cell::OnceCell<oxigraph::store::Store>; 2],
}

impl World {
    fn empty(names: Names) -> Self {
        Self {
            names,
            database: String::new(),
            mapping: String::new(),
            facts: String::new(),
            axioms: Vec::new(),
            drawn_axioms: Vec::new(),
            asserted: BTreeSet::new(),
            stores: Default::default(),
        }
    }

    pub fn generate(choices: &mut Choices) -> Self {
        let mut world = Self::empty(Names::ALL);
        choices.optional(|choices| world.add_mapped_tables(choices));
        world.add_facts(choices.range(0..3), choices);
        let axioms = choices.part(|choices| world.names.axioms(3, choices));
        world.set_axioms(axioms, choices);
        world
    }

    /// Few names, many existential axioms, and mostly so few triples that named individuals hide no lost answer.
    pub fn rich_in_existentials(choices: &mut Choices) -> Self {
        let names = Names::some(choices);
        let mut world = Self::empty(names);
        choices.optional(|choices| {
            if choices.chance(0.06) {
                world.add_mapped_tables(choices);
            }
        });
        world.add_facts(choices.range(1..5), choices);
        let mut axioms = choices.part(|choices| names.axioms(choices.range(1..6), choices));
        choices.part(|choices| {
            if choices.chance(0.3) {
                axioms.extend([names.data_axiom(choices), names.data_axiom(choices)]);
                choices.optional(|_| world.assert(["<http://e/i/3>", VALUE.0, "1"]));
            }
        });
        world.set_axioms(axioms, choices);
        world
    }

    fn set_axioms(&mut self, axioms: Vec<Axiom>, choices: &mut Choices) {
        self.drawn_axioms = axioms.clone();
        self.axioms = choices.some_of(axioms);
    }

    fn add_facts(&mut self, count: usize, choices: &mut Choices) {
        choices.several(count, |choices| self.add_fact(choices));
    }

    fn add_fact(&mut self, choices: &mut Choices) {
        let individuals = ["<http://e/i/1>", "<http://e/i/2>", "<http://e/i/7>"];
        let subject = choices.pick(&individuals);
        if choices.coin() {
            self.assert([subject, "a", self.names.class(choices)]);
        } else {
            self.assert([subject, choices.pick(self.names.properties), choices.pick(&individuals)]);
        }
    }

    fn assert(&mut self, fact: [&str; 3]) {
        self.facts += &(fact.join(" ") + " .\n");
        self.asserted.insert(fact.map(String::from));
    }

    fn add_mapped_tables(&mut self, choices: &mut Choices) {
        // `k` has a key. `u` has none, and refers to it.
        self.database =
            "CREATE TABLE k (a INT PRIMARY KEY, b INT, t TEXT); CREATE TABLE u (a INT REFERENCES k, b INT, t TEXT);"
                .into();
        let mut tables = Vec::new();
        for (name, count) in [("k", 3), ("u", 5)] {
            let mut rows = Vec::new();
            for id in 0..count {
                rows.extend(choices.optional(|choices| {
                    let a = if name == "k" { Some(id) } else { cell(3, choices) };
                    [a, cell(3, choices), cell(TEXTS.len(), choices)]
                }));
            }
            for [a, b, t] in &rows {
                let [a, b, t] = [
                    a.map(|a| a.to_string()),
                    b.map(|b| b.to_string()),
                    t.map(|t| format!("'{}'", TEXTS[t].0.replace('\'', "''"))),
                ]
                .map(|cell| cell.unwrap_or("NULL".into()));
                self.database += &format!("\nINSERT INTO {name} VALUES ({a}, {b}, {t});");
            }
            tables.push((name, rows));
        }
        let rules = choices.range(6..11);
        choices.several(rules, |choices| self.add_rule(&tables[choices.range(0..tables.len())], choices));
        // Tables without a mapping would get the Direct Mapping, which the reference does not know.
        if self.mapping.is_empty() {
            self.database.clear();
        }
    }

    fn add_rule(&mut self, (table, rows): &(&str, Vec<[Option<usize>; 3]>), choices: &mut Choices) {
        let resources = [
            "<http://e/i/{a}>",
            "<http://e/i/{a}>",
            "<http://e/i/{b}>",
            "<http://e/i/{b}>",
            "<http://e/i/{t}>",
            "<http://e/i/{a}-{b}>",
            "<http://e/j/{a}>",
        ];
        let (predicate, object) = match choices.range(0..10) {
            0..3 => ("a", choices.pick(&CLASSES)),
            3..8 => (choices.pick(&PROPERTIES), choices.pick(&resources)),
            _ => (":v", choices.pick(&["{b}", "{a}", "\"{t}\"", "\"{t}\"@en", "\"{b}.5\"^^xsd:decimal"])),
        };
        let (target, filter) = ([choices.pick(&resources), predicate, object], choices.range(0..6));
        self.mapping += &format!(
            "{} . <- SELECT * FROM {table} {}\n",
            target.join(" "),
            ["WHERE b = 0", "WHERE b = 1", "WHERE b <> 2 OR a = 1", "", "", ""][filter]
        );
        let passes = |[a, b, _]: &&[Option<usize>; 3]| {
            [*b == Some(0), *b == Some(1), b.is_some_and(|b| b != 2) || *a == Some(1), true, true, true][filter]
        };
        for [a, b, t] in rows.iter().filter(passes) {
            let fill = |term: &str| {
                let text = t.map(|t| if term.starts_with('<') { TEXTS[t].1 } else { TEXTS[t].0 }.to_owned());
                let values = [("{a}", a.map(|a| a.to_string())), ("{b}", b.map(|b| b.to_string())), ("{t}", text)];
                values.into_iter().try_fold(term.to_owned(), |term, (slot, value)| {
                    if term.contains(slot) { Some(term.replace(slot, &value?)) } else { Some(term) }
                })
            };
            if let [Some(subject), Some(predicate), Some(object)] = target.map(fill) {
                self.asserted.insert([subject, predicate, object]);
            }
        }
    }

    fn ontology(&self) -> String {
        self.axioms.iter().map(|axiom| axiom.text()).collect()
    }

    /// The role and the filler of an existential axiom, for a query that is likely to need it.
    pub fn some_demand(&self, choices: &mut Choices) -> (Role, &'static str) {
        let demands = self.drawn_axioms.iter().filter_map(|axiom| match *axiom {
            Axiom::Demands(_, role, filler) if role != VALUE => Some((role, filler)),
            _ => None,
        });
        choices.pick_from(demands)
    }

    pub fn engine(&self) -> Engine {
        Engine::new(self.inputs()).unwrap()
    }

    pub fn inputs(&self) -> obda_playground::Inputs {
        let mut inputs = inputs(&self.database, &self.mapping, &self.ontology());
        inputs.facts.push(SourceFile::new("facts.ttl", format!("{TURTLE}{}", self.facts)));
        inputs
    }

    pub fn lazy_chase(&self) -> Chase<'_> {
        Chase::new(&self.asserted, &self.axioms)
    }

    /// An anonymous individual is a blank node whose label lists the axioms that led to it.
    fn chase(&self) -> BTreeSet<Triple> {
        let mut graph = self.asserted.clone();
        let edge = |from: &str, (property, is_inverse): Role, to: &str| {
            if is_inverse { [to, property, from] } else { [from, property, to] }.map(String::from)
        };
        let member = |individual: &str, class: &str| [individual, "a", class].map(String::from);
        loop {
            let pairs = |(property, is_inverse): Role| {
                graph
                    .iter()
                    .filter(move |triple| triple[1] == property)
                    .map(move |[s, _, o]| if is_inverse { (o, s) } else { (s, o) })
            };
            let members = |concept| -> BTreeSet<&String> {
                match concept {
                    Concept::Class(class) => {
                        pairs(("a", false)).filter(|pair| pair.1 == class).map(|pair| pair.0).collect()
                    }
                    Concept::Exists(role) => pairs(role).map(|pair| pair.0).collect(),
                }
            };
            let individuals =
                graph.iter().flat_map(|[s, p, o]| [Some(s), PROPERTIES.contains(&p.as_str()).then_some(o)]).flatten();
            let mut new: Vec<Triple> = individuals.map(|individual| member(individual, "owl:Thing")).collect();
            for (number, axiom) in self.axioms.iter().enumerate() {
                match *axiom {
                    Axiom::SubClass(sub, class) => {
                        new.extend(members(sub).iter().map(|individual| member(individual, class)))
                    }
                    Axiom::SubRole(sub, sup) => new.extend(pairs(sub).map(|(from, to)| edge(from, sup, to))),
                    Axiom::Reflexive(property) => new.extend(
                        members(Concept::Class("owl:Thing")).iter().map(|one| edge(one, (property, false), one)),
                    ),
                    Axiom::Demands(sub, role, filler) => {
                        for parent in
                            members(sub).into_iter().filter(|parent| parent.matches('x').count() < CHASE_DEPTH)
                        {
                            let stem = if parent.starts_with('_') {
                                parent.clone()
                            } else {
                                parent.bytes().skip(10).fold("_:n".into(), |label, byte| format!("{label}{byte:02X}"))
                            };
                            let child = format!("{stem}x{number}");
                            new.extend([edge(parent, role, &child), member(&child, filler)]);
                        }
                    }
                }
            }
            let before = graph.len();
            graph.extend(new);
            if graph.len() == before {
                return graph;
            }
        }
    }

    pub fn store(&self, is_chased: bool) -> &oxigraph::store::Store {
        self.stores[usize::from(is_chased)].get_or_init(|| {
            let (graph, store) =
                (if is_chased { self.chase() } else { self.asserted.clone() }, oxigraph::store::Store::new().unwrap());
            store
                .load_from_slice(
                    oxigraph::io::RdfFormat::Turtle,
                    &graph.iter().fold(TURTLE.to_owned(), |text, triple| text + &triple.join(" ") + " .\n"),
                )
                .unwrap();
            store
        })
    }
}

/// One of `count` values, or NULL.
fn cell(count: usize, choices: &mut Choices) -> Option<usize> {
    choices.part(|choices| if choices.chance(0.8) { Some(choices.range(0..count)) } else { None })
}
