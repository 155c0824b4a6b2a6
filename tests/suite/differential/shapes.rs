//! Random basic graph patterns of any shape: with branches, cycles, repeats, separate parts and class expressions.

use super::axioms::{Names, Role, VALUE, some_text};
use super::matching::is_variable;
use super::pick;
use super::world::{Triple, World};
use rand::prelude::*;

pub struct Pattern {
    /// The triple patterns as the query has them.
    written: Vec<String>,
    /// The same, with a variable `?hidden…` for each `owl:someValuesFrom`.
    pub atoms: Vec<Triple>,
    pub selected: Vec<String>,
}

#[derive(Clone)]
enum Class {
    Named(&'static str),
    Some(Role, Box<Self>),
    Both(Box<[Self; 2]>),
}

impl Class {
    fn text(&self) -> String {
        match self {
            Self::Named(name) => (*name).into(),
            Self::Some(role, filler) => some_text(*role, &filler.text()),
            Self::Both(parts) => format!("[ owl:intersectionOf ({} {}) ]", parts[0].text(), parts[1].text()),
        }
    }
}

impl Pattern {
    pub fn generate(world: &World, random: &mut StdRng) -> Self {
        let pattern = Self { written: Vec::new(), atoms: Vec::new(), selected: Vec::new() };
        let mut builder = Builder { pattern, nodes: vec!["?x0".into()], world, names: world.names, random };
        // The rewriting of a wide star is not multiplied out.
        if builder.random.random_bool(0.06) {
            for _ in 0..builder.random.random_range(5..8) {
                builder.branch("?x0");
            }
        } else {
            for _ in 0..builder.random.random_range(1..6) {
                builder.step();
            }
        }
        let mut pattern = builder.pattern;
        pattern.written.shuffle(random);
        for variable in pattern.variables() {
            let chance = match variable.as_str() {
                "?x0" => 0.85,
                name if name.starts_with("?x") => 0.12,
                name if name.starts_with('?') => 0.6,
                _ => 0.0,
            };
            if random.random_bool(chance) {
                pattern.selected.push(variable);
            }
        }
        pattern
    }

    /// The variables and the blank nodes that the query names.
    pub fn variables(&self) -> Vec<String> {
        let is_written = |term: &&String| is_variable(term) && !term.starts_with("?hidden");
        std::collections::BTreeSet::from_iter(self.atoms.iter().flatten().filter(is_written).cloned())
            .into_iter()
            .collect()
    }

    /// With no variable selected, `?none` tells whether there is a match.
    pub fn query(&self) -> String {
        format!("SELECT {} ?none {{ {} }}", self.selected.join(" "), self.written.join(" . "))
    }
}

struct Builder<'a> {
    pattern: Pattern,
    nodes: Vec<String>,
    world: &'a World,
    names: Names,
    random: &'a mut StdRng,
}

impl Builder<'_> {
    fn step(&mut self) {
        let from = if self.random.random_bool(0.1) { self.new_node() } else { self.old_node() };
        match self.random.random_range(0..20) {
            0..8 => self.branch(&from),
            8..10 => {
                let to = self.old_node();
                let role = self.role();
                self.edge(&from, role, &to);
            }
            10 => {
                let role = self.role();
                self.edge(&from, role, "<http://e/i/1>");
            }
            11 => {
                let value = pick(&["?value", "?value", "1"], self.random);
                self.edge(&from, VALUE, value);
            }
            12 => {
                let object = pick(&[self.names.class(self.random), "owl:Thing", "?c", "?o"], self.random);
                self.triple([&from, "?p", object]);
            }
            13..16 => {
                let class = self.class(0);
                self.member(&from, &class);
            }
            _ => {
                let class = self.class(2);
                for _ in 0..pick(&[1, 1, 2], self.random) {
                    self.member(&from, &class);
                }
            }
        }
    }

    /// An edge to a new node, at times with a twin that can fold onto it.
    fn branch(&mut self, from: &str) {
        let role = self.role();
        for _ in 0..pick(&[1, 1, 1, 2], self.random) {
            let to = self.new_node();
            self.edge(from, role, &to);
        }
    }

    fn new_node(&mut self) -> String {
        let node = format!("{}{}", pick(&["?x", "?x", "?x", "_:b"], self.random), self.nodes.len());
        self.nodes.push(node.clone());
        node
    }

    fn old_node(&mut self) -> String {
        self.nodes.choose(self.random).unwrap().clone()
    }

    fn role(&mut self) -> Role {
        match self.random.random_range(0..10) {
            0 => (pick(&["?p", "?q"], self.random), self.random.random_bool(0.3)),
            1..4 => self.names.role(self.random),
            _ => self.world.some_demand(self.random).0,
        }
    }

    fn class(&mut self, depth: usize) -> Class {
        match self.random.random_range(0..8) {
            0 if depth > 0 => Class::Both([self.class(depth - 1), self.class(depth - 1)].into()),
            1..7 if depth > 0 => Class::Some(self.role(), self.class(depth - 1).into()),
            _ => {
                let class = self.names.class(self.random);
                Class::Named(pick(&[class, class, class, "owl:Thing", "owl:Thing", "?c", "?d"], self.random))
            }
        }
    }

    fn triple(&mut self, triple: [&str; 3]) {
        self.pattern.written.push(triple.join(" "));
        self.pattern.atoms.push(triple.map(String::from));
    }

    fn edge(&mut self, from: &str, role: Role, to: &str) {
        self.triple(oriented(from, role, to));
    }

    fn member(&mut self, node: &str, class: &Class) {
        self.pattern.written.push(format!("{node} a {}", class.text()));
        self.spell_out(node, class);
    }

    fn spell_out(&mut self, node: &str, class: &Class) {
        match class {
            Class::Named(name) => self.pattern.atoms.push([node, "a", name].map(String::from)),
            Class::Some(role, filler) => {
                // Only an individual is in a class, and a class is no value of an inverse of `rdf:type`.
                self.pattern.atoms.push([node, "a", "owl:Thing"].map(String::from));
                let hidden = format!("?hidden{}", self.pattern.atoms.len());
                self.pattern.atoms.push(oriented(node, *role, &hidden).map(String::from));
                self.spell_out(&hidden, filler);
            }
            Class::Both(parts) => parts.iter().for_each(|part| self.spell_out(node, part)),
        }
    }
}

fn oriented<'a>(from: &'a str, (property, is_inverse): Role, to: &'a str) -> [&'a str; 3] {
    if is_inverse { [to, property, from] } else { [from, property, to] }
}
