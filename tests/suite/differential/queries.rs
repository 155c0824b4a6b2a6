//! Random queries.

use super::axioms::{CLASSES, Names, PROPERTIES, Role, some_text};
use super::world::World;
use crate::support::generated::Choices;
use obda_playground::Reasoning;

/// A chain of roles from `?x0` to a class, and perhaps one more atom.
pub struct Conjunctive {
    chain: Vec<Role>,
    class: &'static str,
    extra: Option<String>,
    answer: Vec<String>,
}

impl Conjunctive {
    pub fn generate(world: &World, choices: &mut Choices) -> Self {
        let step = |choices: &mut Choices| {
            if choices.chance(0.8) { world.some_demand(choices) } else { (Names::ALL.role(choices), "owl:Thing") }
        };
        let length = choices.pick(&[1, 1, 2, 2, 3]);
        let steps: Vec<_> = choices.part(|choices| (0..length).map(|_| choices.part(step)).collect());
        let last = steps.len();
        let [a, b, also] = [(); 3].map(|()| format!("?x{}", choices.range(0..last + 1)));
        let extra = match choices.range(0..9) {
            0 => Some(format!("{a} {} {b}", choices.pick(&PROPERTIES))),
            1 => Some(format!("{a} a {}", choices.pick(&CLASSES))),
            2 => Some(format!("{a} a ?name")),
            3 => Some(format!("<http://e/i/1> {} {b}", choices.pick(&PROPERTIES))),
            4 => Some(format!("?x0 ?name ?x{last}")),
            _ => None,
        };
        let named = extra.as_ref().filter(|atom| atom.contains("?name")).map(|_| "?name".into());
        let mut answer: Vec<String> = ["?x0".into()]
            .into_iter()
            .chain((also != "?x0" && choices.chance(0.2)).then_some(also))
            .chain(named)
            .collect();
        answer.retain(|_| choices.chance(0.95));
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

fn resource(choices: &mut Choices) -> &'static str {
    choices.pick(&["?x", "?x", "?x", "?y", "?y", "?y", "?z", "?z", "<http://e/i/1>"])
}

fn triple(choices: &mut Choices) -> String {
    let (subject, property) = (resource(choices), choices.pick(&PROPERTIES));
    match choices.range(0..12) {
        0 => format!("{subject} a {} .", choices.pick(&[":A", ":B", "?c"])),
        1..4 => format!("{subject} :v {} .", choices.pick(&["?v", "?v", "?w", "1"])),
        4 | 5 => format!("{subject} ?p {} .", choices.pick(&["?y", "?z", "?v"])),
        // Oxigraph drops the duplicates of a bare alternative, which SPARQL keeps.
        6 => format!("?x ({property}|^:q){} ?y .", choices.pick(&["+", "*", "?"])),
        7 => format!("{subject} ({property}/:p?)+ ?z ."),
        _ => format!("{subject} {property} {} .", resource(choices)),
    }
}

fn condition(choices: &mut Choices, depth: usize) -> String {
    choices.part(|choices| condition_of_any_kind(choices, depth))
}

fn condition_of_any_kind(choices: &mut Choices, depth: usize) -> String {
    match choices.range(0..if depth == 0 { 4 } else { 9 }) {
        0..4 => {
            let atoms = "BOUND(?z);BOUND(?v);?v = 1;?v != ?w;?v > 0;?v + 1 < 2.6;?x = ?y;?y != <http://e/i/1>;isIRI(?v);LANG(?v) = 'en';(isNumeric(?v) && ?v);\
                CONTAINS(STR(?x), '%20');?v IN (0, '1');2 / ?v > 1;sameTerm(?y, ?z);STR(?x) < STR(?y);xsd:integer(?v) = 2";
            choices.pick_from(atoms.split(';')).into()
        }
        4 => {
            let operand = condition(choices, depth - 1);
            choices.or_just(format!("!({operand})"), &[operand])
        }
        5 | 6 => {
            let left = condition(choices, depth - 1);
            let operator = choices.pick(&["||", "&&"]);
            let right = condition(choices, depth - 1);
            choices.or_just(format!("({left} {operator} {right})"), &[left, right])
        }
        _ => format!(
            "{}EXISTS {{ ?x ?e ?f . {} FILTER({}) }}",
            choices.pick(&["", "NOT "]),
            choices.pick(&["", "?f :p ?y .", "OPTIONAL { ?f :v ?g }"]),
            condition(choices, 0)
        ),
    }
}

fn pattern(choices: &mut Choices, depth: usize) -> String {
    choices.part(|choices| {
        if depth == 0 {
            let count = choices.pick(&[1, 1, 2]);
            let triples: Vec<String> = (0..count).map(|_| choices.part(triple)).collect();
            return choices.or_just(triples.concat(), &triples);
        }
        let other_depth = choices.pick(&[0, depth - 1]);
        let a = pattern(choices, depth - 1);
        let b = pattern(choices, other_depth);
        let whole = choices.part(|choices| operation(&a, &b, choices));
        choices.or_just(whole, &[a, b])
    })
}

/// An operator on both patterns, or on the first.
fn operation(a: &str, b: &str, choices: &mut Choices) -> String {
    match choices.range(0..13) {
        0 => format!("{{ {a} }} {{ {b} }}"),
        1..4 => format!("{{ {a} }} OPTIONAL {{ {b} }}"),
        4 => format!("{{ {a} }} OPTIONAL {{ {b} FILTER({}) }}", condition(choices, 1)),
        5 | 6 => format!("{{ {a} }} UNION {{ {b} }}"),
        7 => format!("{{ {a} }} MINUS {{ {b} }}"),
        8 => format!("{{ {a} }} FILTER({})", condition(choices, 2)),
        9 => {
            let value = choices.pick(&[
                "?v + 1",
                "COALESCE(?v, ?y, 7)",
                "IF(?v > 0, ?x, 'no')",
                "CONCAT(STR(?y), '!')",
                "?v * 0.5",
                "STRLEN(?v)",
            ]);
            format!("{{ SELECT ?x ?y ({value} AS ?w) {{ {{ SELECT ?x ?y ?v {{ {a} }} }} }} }}")
        }
        10 => format!("{{ {a} }} VALUES (?x ?v) {{ (<http://e/i/1> UNDEF) (UNDEF 1) (<http://e/i/a%20b> 0) }}"),
        11 => format!("{{ SELECT DISTINCT ?x {} {{ {a} }} }}", choices.pick(&["?y", "?v", ""])),
        _ => {
            let aggregate = choices.pick(&[
                "COUNT(*)",
                "COUNT(DISTINCT ?y)",
                "COUNT(?v)",
                "SUM(?v)",
                "AVG(?v)",
                "MIN(?y)",
                "MAX(?v + 0)",
                "COUNT(DISTINCT *)",
            ]);
            format!("{{ SELECT ?x ({aggregate} AS ?n) {{ {{ SELECT ?x ?y ?v {{ {a} }} }} }} GROUP BY ?x }}")
        }
    }
}

pub fn nested(choices: &mut Choices) -> String {
    let depth = choices.range(0..4);
    let body = pattern(choices, depth);
    match choices.range(0..5) {
        0 => format!("SELECT DISTINCT ?x ?v {{ {body} }}"),
        1 => format!("SELECT ?y {{ {body} }} ORDER BY DESC(STR(?y)) LIMIT 3 OFFSET 1"),
        _ => format!("SELECT ?x ?y ?z ?v ?w ?n ?p ?c {{ {body} }}"),
    }
}
