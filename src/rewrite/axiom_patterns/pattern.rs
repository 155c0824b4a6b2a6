//! An axiom in which variables may stand for classes, properties and individuals.

use crate::ontology::PropertyKind;
use crate::rewrite::class_expressions::{ClassPattern, PropertyPattern};
use crate::rewrite::query::Term;

/// One condition on names. An equivalence is two of them.
#[derive(Clone, Debug)]
pub enum AxiomPattern {
    /// The first class is included in the second.
    SubClass(ClassPattern, ClassPattern),
    /// The first property is included in the second.
    SubProperty(PropertyPattern, PropertyPattern),
    DisjointProperties(PropertyPattern, PropertyPattern),
    Domain(PropertyPattern, ClassPattern),
    /// The range is a class or a datatype.
    Range(PropertyPattern, ClassPattern),
    Reflexive(PropertyPattern),
    Irreflexive(PropertyPattern),
    /// The name is a property of this kind, or of any kind for `None`.
    Property(PropertyPattern, Option<PropertyKind>),
    /// Two individuals of one `owl:AllDifferent`.
    Different(Term, Term),
}

/// The *sort* of a variable: which names it ranges over. Its position in a pattern decides that, so in
/// `?p rdfs:domain ?c`, `?p` ranges over properties and `?c` over classes.
#[derive(Clone, Copy, PartialEq)]
pub enum Sort {
    Class,
    ClassOrDatatype,
    Property,
    Individual,
}

impl AxiomPattern {
    /// Each occurrence of a variable, with its sort.
    pub(super) fn variables(&self) -> Vec<(&Term, Sort)> {
        let mut names = Vec::new();
        match self {
            Self::SubClass(sub, sup) => {
                add_names(sub, Sort::Class, &mut names);
                add_names(sup, Sort::Class, &mut names);
            }
            Self::SubProperty(first, second) | Self::DisjointProperties(first, second) => {
                names.push((&first.name, Sort::Property));
                names.push((&second.name, Sort::Property));
            }
            Self::Reflexive(property) | Self::Irreflexive(property) | Self::Property(property, _) => {
                names.push((&property.name, Sort::Property));
            }
            Self::Different(first, second) => {
                names.push((first, Sort::Individual));
                names.push((second, Sort::Individual));
            }
            Self::Domain(property, class) => {
                names.push((&property.name, Sort::Property));
                add_names(class, Sort::Class, &mut names);
            }
            Self::Range(property, range) => {
                names.push((&property.name, Sort::Property));
                add_names(range, Sort::ClassOrDatatype, &mut names);
            }
        }
        names.retain(|(term, _)| term.is_variable());
        names
    }
}

/// Adds the IRIs and variables of a class that stands where this sort is expected.
fn add_names<'a>(class: &'a ClassPattern, sort: Sort, names: &mut Vec<(&'a Term, Sort)>) {
    match class {
        ClassPattern::Named(name) => names.push((name, sort)),
        ClassPattern::Some(property, filler) => {
            names.push((&property.name, Sort::Property));
            add_names(filler, Sort::Class, names);
        }
        ClassPattern::All(parts) => {
            for part in parts {
                add_names(part, sort, names);
            }
        }
        ClassPattern::Not(inner) => add_names(inner, sort, names),
    }
}
