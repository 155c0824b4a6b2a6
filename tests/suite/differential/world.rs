//! A random database, mapping and ontology, and the graphs that they stand for, computed without the engine.

use crate::support::{TURTLE, inputs};
use obda_playground::{Engine, SourceFile};
use rand::prelude::*;
use std::collections::BTreeSet;

pub const CLASSES: [&str; 4] = [":A", ":B", ":C", ":D"];
pub const PROPERTIES: [&str; 3] = [":p", ":q", ":r"];
/// With what each becomes in an IRI.
const TEXTS: [(&str, &str); 5] = [("1", "1"), ("02", "02"), ("a b", "a%20b"), ("é/'", "é%2F%27"), ("1-2", "1-2")];
/// Queries have fewer atoms than this, and a generating role is reached within it.
const CHASE_DEPTH: usize = 5;

type Triple = [String; 3];
/// A property, and whether it is inverted.
pub type Role = (&'static str, bool);

#[derive(Clone, Copy)]
enum Concept {
    Class(&'static str),
    Exists(Role),
}

#[derive(Clone, Copy)]
enum Axiom {
    SubClass(Concept, &'static str),
    Demands(Concept, Role, &'static str),
    SubRole(Role, Role),
    Reflexive(&'static str),
}

#[derive(Default)]
pub struct World {
    database: String,
    mapping: String,
    facts: String,
    axioms: Vec<Axiom>,
    asserted: BTreeSet<Triple>,
    stores: [std::cell::OnceCell<oxigraph::store::Store>; 2],
}

pub fn pick<T: Copy>(items: &[T], random: &mut StdRng) -> T {
    *items.choose(random).unwrap()
}

pub fn role(random: &mut StdRng) -> Role {
    (pick(&PROPERTIES, random), random.random_bool(0.3))
}

pub fn role_text((property, is_inverse): Role) -> String {
    if is_inverse { format!("[ owl:inverseOf {property} ]") } else { property.into() }
}

impl World {
    pub fn generate(random: &mut StdRng) -> Self {
        // `k` has a key. `u` has none, and refers to it.
        let database =
            "CREATE TABLE k (a INT PRIMARY KEY, b INT, t TEXT); CREATE TABLE u (a INT REFERENCES k, b INT, t TEXT);"
                .into();
        let mut world = Self { database, ..Self::default() };
        let mut tables = Vec::new();
        for (name, count) in [("k", 3), ("u", 5)] {
            let mut maybe = |choices: usize| random.random_bool(0.8).then(|| random.random_range(0..choices));
            let rows: Vec<[Option<usize>; 3]> = (0..count)
                .map(|id| [if name == "k" { Some(id) } else { maybe(3) }, maybe(3), maybe(TEXTS.len())])
                .collect();
            for [a, b, t] in &rows {
                let [a, b, t] = [
                    a.map(|a| a.to_string()),
                    b.map(|b| b.to_string()),
                    t.map(|t| format!("'{}'", TEXTS[t].0.replace('\'', "''"))),
                ]
                .map(|cell| cell.unwrap_or("NULL".into()));
                world.database += &format!("\nINSERT INTO {name} VALUES ({a}, {b}, {t});");
            }
            tables.push((name, rows));
        }
        (0..random.random_range(6..11)).for_each(|_| world.add_rule(tables.choose(random).unwrap(), random));
        for _ in 0..random.random_range(0..3) {
            let (predicate, object) = if random.random() {
                ("a", pick(&CLASSES, random))
            } else {
                (pick(&PROPERTIES, random), "<http://e/i/2>")
            };
            let fact = [pick(&["<http://e/i/1>", "<http://e/i/7>"], random), predicate, object].map(String::from);
            world.facts += &(fact.join(" ") + " .\n");
            world.asserted.insert(fact);
        }
        let concept = |random: &mut StdRng| {
            if random.random_bool(0.6) { Concept::Class(pick(&CLASSES, random)) } else { Concept::Exists(role(random)) }
        };
        let filler = |random: &mut StdRng| if random.random() { pick(&CLASSES, random) } else { "owl:Thing" };
        world.axioms.extend((0..3).map(|_| Axiom::Demands(concept(random), role(random), filler(random))));
        world
            .axioms
            .extend((0..random.random_range(0..4)).map(|_| Axiom::SubClass(concept(random), pick(&CLASSES, random))));
        world.axioms.extend((0..random.random_range(0..3)).map(|_| Axiom::SubRole(role(random), role(random))));
        world.axioms.extend(random.random_bool(0.08).then(|| Axiom::Reflexive(pick(&PROPERTIES, random))));
        world
    }

    fn add_rule(&mut self, (table, rows): &(&str, Vec<[Option<usize>; 3]>), random: &mut StdRng) {
        let resources = [
            "<http://e/i/{a}>",
            "<http://e/i/{a}>",
            "<http://e/i/{b}>",
            "<http://e/i/{b}>",
            "<http://e/i/{t}>",
            "<http://e/i/{a}-{b}>",
            "<http://e/j/{a}>",
        ];
        let (predicate, object) = match random.random_range(0..10) {
            0..3 => ("a", pick(&CLASSES, random)),
            3..8 => (pick(&PROPERTIES, random), pick(&resources, random)),
            _ => (":v", pick(&["{b}", "{a}", "\"{t}\"", "\"{t}\"@en", "\"{b}.5\"^^xsd:decimal"], random)),
        };
        let (target, filter) = ([pick(&resources, random), predicate, object], random.random_range(0..6));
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
        let some = |role, filler| format!("[ owl:onProperty {} ; owl:someValuesFrom {filler} ]", role_text(role));
        let concept = |concept| match concept {
            Concept::Class(class) => class.to_owned(),
            Concept::Exists(role) => some(role, "owl:Thing"),
        };
        let axiom = |axiom: &Axiom| match *axiom {
            Axiom::SubClass(sub, class) => format!("{} rdfs:subClassOf {class} .\n", concept(sub)),
            Axiom::Demands(sub, role, filler) => format!("{} rdfs:subClassOf {} .\n", concept(sub), some(role, filler)),
            Axiom::SubRole(sub, sup) => format!("{} rdfs:subPropertyOf {} .\n", role_text(sub), role_text(sup)),
            Axiom::Reflexive(property) => format!("{property} a owl:ReflexiveProperty .\n"),
        };
        self.axioms.iter().map(axiom).collect()
    }

    /// The role and the filler of an existential axiom, for a query that is likely to need it.
    pub fn some_demand(&self, random: &mut StdRng) -> (Role, &'static str) {
        self.axioms
            .iter()
            .filter_map(|axiom| if let Axiom::Demands(_, role, filler) = axiom { Some((*role, *filler)) } else { None })
            .choose(random)
            .unwrap()
    }

    pub fn engine(&self) -> Engine {
        Engine::new(self.inputs()).unwrap()
    }

    pub fn inputs(&self) -> obda_playground::Inputs {
        let mut inputs = inputs(&self.database, &self.mapping, &self.ontology());
        inputs.facts.push(SourceFile::new("facts.ttl", format!("{TURTLE}{}", self.facts)));
        inputs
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

impl std::fmt::Display for World {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}\n{}{}{}", self.database, self.mapping, self.ontology(), self.facts)
    }
}
