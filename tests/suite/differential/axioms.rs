//! Random axioms of OWL 2 QL, and their Turtle.

use crate::support::generated::Choices;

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

    pub fn some(choices: &mut Choices) -> Self {
        Self { classes: &CLASSES[..choices.range(1..5)], properties: &PROPERTIES[..choices.range(1..4)] }
    }

    pub fn class(self, choices: &mut Choices) -> &'static str {
        choices.pick(self.classes)
    }

    pub fn role(self, choices: &mut Choices) -> Role {
        (choices.pick(self.properties), choices.chance(0.3))
    }

    pub fn concept(self, choices: &mut Choices) -> Concept {
        if choices.chance(0.6) { Concept::Class(self.class(choices)) } else { Concept::Exists(self.role(choices)) }
    }

    /// `demands` is the number of existential axioms.
    pub fn axioms(self, demands: usize, choices: &mut Choices) -> Vec<Axiom> {
        let mut axioms = Vec::new();
        for _ in 0..demands {
            axioms.push(choices.part(|choices| self.demand(choices)));
        }
        choices.part(|choices| {
            for _ in 0..choices.range(0..4) {
                axioms.push(choices.part(|choices| Axiom::SubClass(self.concept(choices), self.class(choices))));
            }
        });
        choices.part(|choices| {
            for _ in 0..choices.range(0..3) {
                axioms.push(Axiom::SubRole(self.role(choices), self.role(choices)));
            }
        });
        if choices.chance(0.08) {
            axioms.push(Axiom::Reflexive(choices.pick(self.properties)));
        }
        axioms
    }

    fn demand(self, choices: &mut Choices) -> Axiom {
        let filler = choices.part(|choices| if choices.coin() { self.class(choices) } else { "owl:Thing" });
        Axiom::Demands(choices.part(|choices| self.concept(choices)), self.role(choices), filler)
    }

    pub fn data_axiom(self, choices: &mut Choices) -> Axiom {
        match choices.range(0..4) {
            0 => Axiom::SubClass(Concept::Exists(VALUE), self.class(choices)),
            1 => Axiom::Demands(Concept::Exists(VALUE), self.role(choices), self.class(choices)),
            _ => Axiom::Demands(self.concept(choices), VALUE, "rdfs:Literal"),
        }
    }

    pub fn constraint(self, choices: &mut Choices) -> Constraint {
        match choices.range(0..8) {
            0..3 => Constraint::DisjointConcepts(self.concept(choices), self.concept(choices)),
            3 => Constraint::Empty(self.concept(choices)),
            4 | 5 => Constraint::DisjointRoles(self.role(choices), self.role(choices)),
            6 => Constraint::Asymmetric(choices.pick(self.properties)),
            _ => Constraint::Irreflexive(choices.pick(self.properties)),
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
