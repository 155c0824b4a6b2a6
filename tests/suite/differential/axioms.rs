//! Random axioms of OWL 2 QL, and their Turtle.

use super::pick;
use rand::prelude::*;

pub const CLASSES: [&str; 4] = [":A", ":B", ":C", ":D"];
pub const PROPERTIES: [&str; 3] = [":p", ":q", ":r"];
/// The one data property.
pub const VALUE: Role = (":v", false);

/// A property, and whether it is inverted.
pub type Role = (&'static str, bool);

#[derive(Clone, Copy)]
pub enum Concept {
    Class(&'static str),
    Exists(Role),
}

#[derive(Clone, Copy)]
pub enum Axiom {
    SubClass(Concept, &'static str),
    /// Each member of the concept has a value of the role in the class.
    Demands(Concept, Role, &'static str),
    SubRole(Role, Role),
    Reflexive(&'static str),
}

/// An axiom that data can violate.
#[derive(Clone, Copy)]
pub enum Constraint {
    DisjointConcepts(Concept, Concept),
    Empty(Concept),
    DisjointRoles(Role, Role),
    Asymmetric(&'static str),
    Irreflexive(&'static str),
}

/// The names to draw from. With few, the branches of a query often fold onto each other.
#[derive(Clone, Copy)]
pub struct Names {
    pub classes: &'static [&'static str],
    pub properties: &'static [&'static str],
}

impl Names {
    pub const ALL: Self = Self { classes: &CLASSES, properties: &PROPERTIES };

    pub fn some(random: &mut StdRng) -> Self {
        Self { classes: &CLASSES[..random.random_range(1..=4)], properties: &PROPERTIES[..random.random_range(1..=3)] }
    }

    pub fn class(self, random: &mut StdRng) -> &'static str {
        pick(self.classes, random)
    }

    pub fn role(self, random: &mut StdRng) -> Role {
        (pick(self.properties, random), random.random_bool(0.3))
    }

    pub fn concept(self, random: &mut StdRng) -> Concept {
        if random.random_bool(0.6) { Concept::Class(self.class(random)) } else { Concept::Exists(self.role(random)) }
    }

    /// `demands` is the number of existential axioms.
    pub fn axioms(self, demands: usize, random: &mut StdRng) -> Vec<Axiom> {
        let mut axioms = Vec::new();
        for _ in 0..demands {
            let filler = if random.random() { self.class(random) } else { "owl:Thing" };
            axioms.push(Axiom::Demands(self.concept(random), self.role(random), filler));
        }
        for _ in 0..random.random_range(0..4) {
            axioms.push(Axiom::SubClass(self.concept(random), self.class(random)));
        }
        for _ in 0..random.random_range(0..3) {
            axioms.push(Axiom::SubRole(self.role(random), self.role(random)));
        }
        if random.random_bool(0.08) {
            axioms.push(Axiom::Reflexive(pick(self.properties, random)));
        }
        axioms
    }

    pub fn data_axiom(self, random: &mut StdRng) -> Axiom {
        match random.random_range(0..4) {
            0 => Axiom::SubClass(Concept::Exists(VALUE), self.class(random)),
            1 => Axiom::Demands(Concept::Exists(VALUE), self.role(random), self.class(random)),
            _ => Axiom::Demands(self.concept(random), VALUE, "rdfs:Literal"),
        }
    }

    pub fn constraint(self, random: &mut StdRng) -> Constraint {
        match random.random_range(0..8) {
            0..3 => Constraint::DisjointConcepts(self.concept(random), self.concept(random)),
            3 => Constraint::Empty(self.concept(random)),
            4 | 5 => Constraint::DisjointRoles(self.role(random), self.role(random)),
            6 => Constraint::Asymmetric(pick(self.properties, random)),
            _ => Constraint::Irreflexive(pick(self.properties, random)),
        }
    }
}

pub fn role_text((property, is_inverse): Role) -> String {
    if is_inverse { format!("[ owl:inverseOf {property} ]") } else { property.into() }
}

pub fn some_text(role: Role, filler: &str) -> String {
    format!("[ owl:onProperty {} ; owl:someValuesFrom {filler} ]", role_text(role))
}

impl Concept {
    fn text(self) -> String {
        match self {
            Self::Class(class) => class.into(),
            Self::Exists(VALUE) => some_text(VALUE, "rdfs:Literal"),
            Self::Exists(role) => some_text(role, "owl:Thing"),
        }
    }
}

impl Axiom {
    pub fn text(self) -> String {
        match self {
            Self::SubClass(sub, class) => format!("{} rdfs:subClassOf {class} .\n", sub.text()),
            Self::Demands(sub, role, filler) => {
                format!("{} rdfs:subClassOf {} .\n", sub.text(), some_text(role, filler))
            }
            Self::SubRole(sub, sup) => format!("{} rdfs:subPropertyOf {} .\n", role_text(sub), role_text(sup)),
            Self::Reflexive(property) => format!("{property} a owl:ReflexiveProperty .\n"),
        }
    }
}

impl Constraint {
    pub fn text(self) -> String {
        match self {
            Self::DisjointConcepts(a, b) => format!("{} owl:disjointWith {} .\n", a.text(), b.text()),
            Self::Empty(concept) => format!("{} rdfs:subClassOf owl:Nothing .\n", concept.text()),
            Self::DisjointRoles(a, b) => format!("{} owl:propertyDisjointWith {} .\n", role_text(a), role_text(b)),
            Self::Asymmetric(property) => format!("{property} a owl:AsymmetricProperty .\n"),
            Self::Irreflexive(property) => format!("{property} a owl:IrreflexiveProperty .\n"),
        }
    }
}
