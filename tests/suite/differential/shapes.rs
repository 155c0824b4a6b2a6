//! Random basic graph patterns of any shape: with branches, cycles, repeats, separate parts and class expressions.

use super::axioms::{Names, Role, VALUE, some_text};
use super::matching::is_variable;
use super::world::{Triple, World};
use crate::support::generated::Choices;
use std::collections::BTreeSet;

pub struct Pattern {
    /// The triple patterns as the query has them.
    written: Vec<String>,
    /// The same, with a variable `?hidden…` for each `owl:someValuesFrom`.
    pub atoms: Vec<Triple>,
    pub selected: Vec<String>,
}

/// A triple pattern as the query has it, and the atoms that it stands for.
struct Piece {
    written: String,
    atoms: Vec<Triple>,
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
    pub fn generate(world: &World, choices: &mut Choices) -> Self {
        let mut pieces = choices.part(|choices| Builder::new(world, choices).pieces());
        choices.shuffle(&mut pieces);

        // The selection is drawn first, so that it does not depend on what the shrinker leaves out.
        let mut selected = variables(pieces.iter().flat_map(|piece| &piece.atoms));
        selected.retain(|variable| choices.chance(chance_of_selection(variable)));

        let mut pattern = Self { written: Vec::new(), atoms: Vec::new(), selected: Vec::new() };
        for piece in choices.some_of(pieces) {
            pattern.written.push(piece.written);
            pattern.atoms.extend(piece.atoms);
        }
        pattern.selected = pattern.variables().into_iter().filter(|variable| selected.contains(variable)).collect();
        pattern
    }

    /// The variables and the blank nodes that the query names.
    pub fn variables(&self) -> Vec<String> {
        variables(self.atoms.iter())
    }

    /// With no variable selected, `?none` tells whether there is a match.
    pub fn query(&self) -> String {
        format!("SELECT {} ?none {{ {} }}", self.selected.join(" "), self.written.join(" . "))
    }
}

fn variables<'a>(atoms: impl Iterator<Item = &'a Triple>) -> Vec<String> {
    let is_written = |term: &&String| is_variable(term) && !term.starts_with("?hidden");
    let written: BTreeSet<&String> = atoms.flatten().filter(is_written).collect();
    written.into_iter().cloned().collect()
}

fn chance_of_selection(variable: &str) -> f64 {
    match variable {
        "?x0" => 0.85,
        name if name.starts_with("?x") => 0.12,
        name if name.starts_with('?') => 0.6,
        _ => 0.0,
    }
}

struct Builder<'a> {
    pieces: Vec<Piece>,
    nodes: Vec<String>,
    /// How many variables `?hidden…` there are.
    hidden: usize,
    world: &'a World,
    names: Names,
    choices: &'a mut Choices,
}

impl<'a> Builder<'a> {
    fn new(world: &'a World, choices: &'a mut Choices) -> Self {
        Self { pieces: Vec::new(), nodes: vec!["?x0".into()], hidden: 0, world, names: world.names, choices }
    }

    fn pieces(mut self) -> Vec<Piece> {
        // The rewriting of a wide star is not multiplied out.
        if self.choices.chance(0.06) {
            for _ in 0..self.choices.range(5..8) {
                self.branch("?x0");
            }
        } else {
            for _ in 0..self.choices.range(1..6) {
                self.step();
            }
        }
        self.pieces
    }

    fn step(&mut self) {
        let from = if self.choices.chance(0.1) { self.new_node() } else { self.old_node() };
        match self.choices.range(0..20) {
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
                let value = self.choices.pick(&["?value", "?value", "1"]);
                self.edge(&from, VALUE, value);
            }
            12 => {
                let class = self.names.class(self.choices);
                let object = self.choices.pick(&[class, "owl:Thing", "?c", "?o"]);
                self.triple([&from, "?p", object]);
            }
            13..16 => {
                let class = self.class(0);
                self.member(&from, &class);
            }
            _ => {
                let class = self.class(2);
                for _ in 0..self.choices.pick(&[1, 1, 2]) {
                    self.member(&from, &class);
                }
            }
        }
    }

    /// An edge to a new node, at times with a twin that can fold onto it.
    fn branch(&mut self, from: &str) {
        let role = self.role();
        for _ in 0..self.choices.pick(&[1, 1, 1, 2]) {
            let to = self.new_node();
            self.edge(from, role, &to);
        }
    }

    fn new_node(&mut self) -> String {
        let node = format!("{}{}", self.choices.pick(&["?x", "?x", "?x", "_:b"]), self.nodes.len());
        self.nodes.push(node.clone());
        node
    }

    fn old_node(&mut self) -> String {
        self.choices.pick(&self.nodes)
    }

    fn role(&mut self) -> Role {
        match self.choices.range(0..10) {
            0 => (self.choices.pick(&["?p", "?q"]), self.choices.chance(0.3)),
            1..4 => self.names.role(self.choices),
            _ => self.world.some_demand(self.choices).0,
        }
    }

    fn class(&mut self, depth: usize) -> Class {
        match self.choices.range(0..8) {
            0 if depth > 0 => {
                let parts = [self.class(depth - 1), self.class(depth - 1)];
                self.choices.or_just(Class::Both(parts.clone().into()), &parts)
            }
            1..7 if depth > 0 => {
                let role = self.role();
                let filler = self.class(depth - 1);
                self.choices.or_just(Class::Some(role, filler.clone().into()), &[filler])
            }
            _ => {
                let class = self.names.class(self.choices);
                Class::Named(self.choices.pick(&[class, class, class, "owl:Thing", "owl:Thing", "?c", "?d"]))
            }
        }
    }

    fn triple(&mut self, triple: [&str; 3]) {
        self.pieces.push(Piece { written: triple.join(" "), atoms: vec![triple.map(String::from)] });
    }

    fn edge(&mut self, from: &str, role: Role, to: &str) {
        self.triple(oriented(from, role, to));
    }

    fn member(&mut self, node: &str, class: &Class) {
        let mut atoms = Vec::new();
        self.spell_out(node, class, &mut atoms);
        self.pieces.push(Piece { written: format!("{node} a {}", class.text()), atoms });
    }

    fn spell_out(&mut self, node: &str, class: &Class, atoms: &mut Vec<Triple>) {
        match class {
            Class::Named(name) => atoms.push([node, "a", name].map(String::from)),
            Class::Some(role, filler) => {
                // Only an individual is in a class, and a class is no value of an inverse of `rdf:type`.
                atoms.push([node, "a", "owl:Thing"].map(String::from));
                self.hidden += 1;
                let hidden = format!("?hidden{}", self.hidden);
                atoms.push(oriented(node, *role, &hidden).map(String::from));
                self.spell_out(&hidden, filler, atoms);
            }
            Class::Both(parts) => {
                for part in parts.iter() {
                    self.spell_out(node, part, atoms);
                }
            }
        }
    }
}

fn oriented<'a>(from: &'a str, (property, is_inverse): Role, to: &'a str) -> [&'a str; 3] {
    if is_inverse { [to, property, from] } else { [from, property, to] }
}
