//! Random queries.

use super::axioms::{CLASSES, Names, PROPERTIES, Role, some_text};
use super::pick;
use super::world::World;
use obda_playground::Reasoning;
use rand::prelude::*;

/// A chain of roles from `?x0` to a class, and perhaps one more atom.
pub struct Conjunctive {
    chain: Vec<Role>,
    class: &'static str,
    extra: Option<String>,
    answer: Vec<String>,
}

impl Conjunctive {
    pub fn generate(world: &World, random: &mut StdRng) -> Self {
        let steps: Vec<_> = (0..pick(&[1, 1, 2, 2, 3], random))
            .map(|_| {
                if random.random_bool(0.8) { world.some_demand(random) } else { (Names::ALL.role(random), "owl:Thing") }
            })
            .collect();
        let (last, mut variable) = (steps.len(), || format!("?x{}", random.random_range(0..=steps.len())));
        let (a, b, also) = (variable(), variable(), variable());
        let extra = match random.random_range(0..9) {
            0 => Some(format!("{a} {} {b}", pick(&PROPERTIES, random))),
            1 => Some(format!("{a} a {}", pick(&CLASSES, random))),
            2 => Some(format!("{a} a ?name")),
            3 => Some(format!("<http://e/i/1> {} {b}", pick(&PROPERTIES, random))),
            4 => Some(format!("?x0 ?name ?x{last}")),
            _ => None,
        };
        let named = extra.as_ref().filter(|atom| atom.contains("?name")).map(|_| "?name".into());
        let mut answer: Vec<String> = ["?x0".into()]
            .into_iter()
            .chain((also != "?x0" && random.random_bool(0.2)).then_some(also))
            .chain(named)
            .collect();
        answer.retain(|_| random.random_bool(0.95));
        Self { chain: steps.iter().map(|step| step.0).collect(), class: steps[last - 1].1, extra, answer }
    }

    fn chain_atoms(&self) -> String {
        let edge = |(at, (property, is_inverse)): (usize, &Role)| {
            if *is_inverse {
                format!("?x{} {property} ?x{at} . ", at + 1)
            } else {
                format!("?x{at} {property} ?x{} . ", at + 1)
            }
        };
        self.chain.iter().enumerate().map(edge).collect::<String>()
            + &if self.class == "owl:Thing" {
                String::new()
            } else {
                format!("?x{} a {} . ", self.chain.len(), self.class)
            }
    }

    /// With no answer variable, `?none` tells whether there is a match.
    fn select(&self, modifier: &str, filters: &str) -> String {
        format!(
            "SELECT {modifier} {} ?none {{ {}{} {filters} }}",
            self.answer.join(" "),
            self.chain_atoms(),
            self.extra.as_deref().unwrap_or_default()
        )
    }

    pub fn text(&self) -> String {
        self.select("", "")
    }

    /// The same query for the chase, in which anonymous individuals are blank nodes.
    pub fn reference(&self, reasoning: Reasoning) -> String {
        let named = |variables: Vec<String>| {
            variables.iter().map(|variable| format!("FILTER(!isBlank({variable})) ")).collect::<String>()
        };
        match reasoning {
            Reasoning::Certain => self.select("DISTINCT", &named(self.answer.clone())),
            _ => self.select("", &named((0..=self.chain.len()).map(|at| format!("?x{at}")).collect())),
        }
    }

    pub fn as_class_expression(&self) -> String {
        let nested = self.chain.iter().rev().fold(self.class.to_owned(), |filler, role| some_text(*role, &filler));
        format!("SELECT ?x0 {{ ?x0 a {nested} }}")
    }

    pub fn class_expression_reference(&self) -> String {
        format!("SELECT DISTINCT ?x0 {{ {} FILTER(!isBlank(?x0)) }}", self.chain_atoms())
    }
}

fn resource(random: &mut StdRng) -> &'static str {
    pick(&["?x", "?x", "?x", "?y", "?y", "?y", "?z", "?z", "<http://e/i/1>"], random)
}

fn triple(random: &mut StdRng) -> String {
    let (subject, property) = (resource(random), pick(&PROPERTIES, random));
    match random.random_range(0..12) {
        0 => format!("{subject} a {} .", pick(&[":A", ":B", "?c"], random)),
        1..4 => format!("{subject} :v {} .", pick(&["?v", "?v", "?w", "1"], random)),
        4 | 5 => format!("{subject} ?p {} .", pick(&["?y", "?z", "?v"], random)),
        // Oxigraph drops the duplicates of a bare alternative, which SPARQL keeps.
        6 => format!("?x ({property}|^:q){} ?y .", pick(&["+", "*", "?"], random)),
        7 => format!("{subject} ({property}/:p?)+ ?z ."),
        _ => format!("{subject} {property} {} .", resource(random)),
    }
}

fn condition(random: &mut StdRng, depth: usize) -> String {
    match random.random_range(0..if depth == 0 { 4 } else { 9 }) {
        0..4 => {
            let atoms = "BOUND(?z);BOUND(?v);?v = 1;?v != ?w;?v > 0;?v + 1 < 2.6;?x = ?y;?y != <http://e/i/1>;isIRI(?v);LANG(?v) = 'en';(isNumeric(?v) && ?v);\
                CONTAINS(STR(?x), '%20');?v IN (0, '1');2 / ?v > 1;sameTerm(?y, ?z);STR(?x) < STR(?y);xsd:integer(?v) = 2";
            atoms.split(';').choose(random).unwrap().into()
        }
        4 => format!("!({})", condition(random, depth - 1)),
        5 | 6 => format!(
            "({} {} {})",
            condition(random, depth - 1),
            pick(&["||", "&&"], random),
            condition(random, depth - 1)
        ),
        _ => format!(
            "{}EXISTS {{ ?x ?e ?f . {} FILTER({}) }}",
            pick(&["", "NOT "], random),
            pick(&["", "?f :p ?y .", "OPTIONAL { ?f :v ?g }"], random),
            condition(random, 0)
        ),
    }
}

fn pattern(random: &mut StdRng, depth: usize) -> String {
    if depth == 0 {
        return (0..pick(&[1, 1, 2], random)).map(|_| triple(random)).collect();
    }
    let other = pick(&[0, depth - 1], random);
    let (a, b) = (pattern(random, depth - 1), pattern(random, other));
    match random.random_range(0..13) {
        0 => format!("{{ {a} }} {{ {b} }}"),
        1..4 => format!("{{ {a} }} OPTIONAL {{ {b} }}"),
        4 => format!("{{ {a} }} OPTIONAL {{ {b} FILTER({}) }}", condition(random, 1)),
        5 | 6 => format!("{{ {a} }} UNION {{ {b} }}"),
        7 => format!("{{ {a} }} MINUS {{ {b} }}"),
        8 => format!("{{ {a} }} FILTER({})", condition(random, 2)),
        9 => {
            let value = pick(
                &[
                    "?v + 1",
                    "COALESCE(?v, ?y, 7)",
                    "IF(?v > 0, ?x, 'no')",
                    "CONCAT(STR(?y), '!')",
                    "?v * 0.5",
                    "STRLEN(?v)",
                ],
                random,
            );
            format!("{{ SELECT ?x ?y ({value} AS ?w) {{ {{ SELECT ?x ?y ?v {{ {a} }} }} }} }}")
        }
        10 => format!("{{ {a} }} VALUES (?x ?v) {{ (<http://e/i/1> UNDEF) (UNDEF 1) (<http://e/i/a%20b> 0) }}"),
        11 => format!("{{ SELECT DISTINCT ?x {} {{ {a} }} }}", pick(&["?y", "?v", ""], random)),
        _ => {
            let aggregate = pick(
                &[
                    "COUNT(*)",
                    "COUNT(DISTINCT ?y)",
                    "COUNT(?v)",
                    "SUM(?v)",
                    "AVG(?v)",
                    "MIN(?y)",
                    "MAX(?v + 0)",
                    "COUNT(DISTINCT *)",
                ],
                random,
            );
            format!("{{ SELECT ?x ({aggregate} AS ?n) {{ {{ SELECT ?x ?y ?v {{ {a} }} }} }} GROUP BY ?x }}")
        }
    }
}

pub fn nested(random: &mut StdRng) -> String {
    let depth = random.random_range(0..4);
    let body = pattern(random, depth);
    match random.random_range(0..5) {
        0 => format!("SELECT DISTINCT ?x ?v {{ {body} }}"),
        1 => format!("SELECT ?y {{ {body} }} ORDER BY DESC(STR(?y)) LIMIT 3 OFFSET 1"),
        _ => format!("SELECT ?x ?y ?z ?v ?w ?n ?p ?c {{ {body} }}"),
    }
}
