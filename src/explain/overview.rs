//! The loaded inputs as values: the vocabulary with its hierarchies, the tables with their keys, and the mappings.

use super::trace::Link;
use super::trace::query::Describer;
use crate::algebra::{Storage, Table};
use crate::database::Database;
use crate::diagnostic::Location;
use crate::mapping::Mapping;
use crate::ontology::{Concept, Inclusion, Ontology, Role, built_in};
use crate::sql::{spelled, table_name};
use crate::tmapping::Predicate;
use rustc_hash::FxHashMap;
use serde::Serialize;
use std::collections::BTreeMap;

/// What an engine has loaded.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Overview {
    /// The prefixes of the mapping and the ontology, each with its namespace.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    pub prefixes: BTreeMap<String, String>,
    /// The classes and properties of the ontology, the mapping and the facts.
    pub terms: Vec<VocabularyTerm>,
    /// The stated inclusions between them, and the inferred ones that no path of others gives.
    pub inclusions: Vec<HierarchyEdge>,
    /// The tables, including those that hold the facts.
    pub tables: Vec<TableInfo>,
    /// The mappings, in the order of their files.
    pub mappings: Vec<MappingInfo>,
}

/// What an IRI of the vocabulary names.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it")]
pub enum TermKind {
    Class,
    Property,
}

/// Where the triples of a class or property come from.
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mapped {
    /// A mapping or a fact names it.
    Directly,
    /// Only the ontology gives it triples.
    ByReasoning,
    /// It has no triples.
    No,
}

/// A class or a property.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct VocabularyTerm {
    /// The IRI in full.
    pub iri: String,
    /// The IRI with a prefix, where one fits.
    pub name: String,
    /// Whether it is a class or a property.
    pub kind: TermKind,
    /// Where its triples come from.
    pub mapped: Mapped,
}

/// One class or property below another. An equivalence is two of these.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct HierarchyEdge {
    /// The IRI of the lower one.
    pub sub: String,
    /// The IRI of the upper one.
    pub sup: String,
    /// Whether the two are classes or properties.
    pub kind: TermKind,
    /// Whether the lower property is below the inverse of the upper one.
    pub inverse: bool,
    /// Whether no axiom states it.
    pub inferred: bool,
    /// The axioms from which the inclusion follows.
    pub axioms: Vec<Link>,
}

/// A table. All names are spelt as SQL needs them.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TableInfo {
    /// The name, with its schema unless that is the default one.
    pub name: String,
    /// The number of rows that are loaded.
    pub rows: usize,
    /// The columns, in their order.
    pub columns: Vec<ColumnInfo>,
    /// The columns of each key. The primary key comes first.
    pub keys: Vec<Vec<String>>,
    /// The foreign keys that hold for the rows.
    pub foreign_keys: Vec<ForeignKeyInfo>,
    /// Where a script defines it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
}

/// A column of a table.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ColumnInfo {
    /// The name, spelt as SQL needs it.
    pub name: String,
    /// The name of its type, such as `integer`.
    #[serde(rename = "type")]
    pub type_name: String,
    /// Whether it may be NULL.
    pub nullable: bool,
}

/// A reference to another table.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct ForeignKeyInfo {
    /// The columns that refer.
    pub columns: Vec<String>,
    /// The table that they refer to.
    pub table: String,
    /// The columns of that table, in the same order.
    pub target_columns: Vec<String>,
}

/// A triples map.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct MappingInfo {
    /// Its name in the file.
    pub id: String,
    /// Its place in the file. Absent for the mapping of facts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
}

impl Describer<'_> {
    pub fn overview(&self, database: &Database, mapping: &Mapping) -> Overview {
        let mut mappings = Vec::new();
        for rules in mapping.by_origin() {
            let origin = &rules[0].origin;
            let location = origin.span.as_ref().map(|span| span.location());
            mappings.push(MappingInfo { id: origin.id.clone(), location });
        }

        let mut inclusions = self.stated_edges();
        inclusions.extend(self.inferred_edges());
        Overview {
            prefixes: self.prefixes.iter().map(|(name, namespace)| (name.into(), namespace.into())).collect(),
            terms: self.vocabulary_terms(),
            inclusions,
            tables: database.catalog.tables().iter().map(|table| table_info(table, database)).collect(),
            mappings,
        }
    }

    fn vocabulary_terms(&self) -> Vec<VocabularyTerm> {
        let vocabulary = &self.ontology.vocabulary;
        let mut terms = Vec::new();
        for class in vocabulary.own_classes() {
            let iri = vocabulary.class_iri(class);
            if built_in(iri).is_none() {
                terms.push(self.vocabulary_term(&Predicate::Class(iri.clone())));
            }
        }
        for property in vocabulary.properties() {
            let iri = vocabulary.property_iri(property);
            terms.push(self.vocabulary_term(&Predicate::Property(iri.clone())));
        }
        terms
    }

    fn vocabulary_term(&self, name: &Predicate) -> VocabularyTerm {
        let kind = match name {
            Predicate::Class(_) => TermKind::Class,
            Predicate::Property(_) => TermKind::Property,
        };
        let mapped = if self.tmapping.derivations(name).any(|derivation| derivation.cause.is_none()) {
            Mapped::Directly
        } else if self.tmapping.derivations(name).next().is_some() {
            Mapped::ByReasoning
        } else {
            Mapped::No
        };
        VocabularyTerm { iri: name.iri().into(), name: self.prefixes.shorten(name.iri()), kind, mapped }
    }

    /// The inclusions between two named classes, or two named properties, that an axiom states.
    fn stated_edges(&self) -> Vec<HierarchyEdge> {
        let is_named = |role: Role| self.ontology.vocabulary.is_named(role.property);
        let mut edges = Vec::new();
        for (number, axiom) in self.ontology.axioms.iter().enumerate() {
            for inclusion in &axiom.inclusions {
                if let Some((sub, sup)) = between_classes(inclusion)
                    && sub != sup
                {
                    edges.push(self.edge(TermKind::Class, sub, sup, vec![number]));
                } else if let Inclusion::Role(sub, sup) = *inclusion
                    && is_named(sub)
                    && is_named(sup)
                    && sub != sup
                {
                    let edge = self.edge(TermKind::Property, Concept::Exists(sub), Concept::Exists(sup), vec![number]);
                    edges.push(HierarchyEdge { inverse: sub.is_inverse != sup.is_inverse, ..edge });
                }
            }
        }
        edges
    }

    /// The inclusions that no path of other edges gives. Between named properties every inclusion follows from a path
    /// of stated ones, so only classes have such edges.
    fn inferred_edges(&self) -> Vec<HierarchyEdge> {
        let ontology = self.ontology;
        let stated = stated_superclasses(ontology);
        let mut edges = Vec::new();
        for sub in ontology.vocabulary.classes().map(Concept::Class).filter(is_class) {
            let parents = stated.get(&sub).map(Vec::as_slice).unwrap_or_default();
            let above: Vec<Concept> = ontology.superconcepts(sub).filter(|sup| is_class(sup) && *sup != sub).collect();
            for &sup in &above {
                let leads_there = |&parent: &Concept| {
                    parent == sup || (!ontology.is_subconcept(parent, sub) && ontology.is_subconcept(parent, sup))
                };
                let is_between = |&middle: &Concept| {
                    let is_below_sup = ontology.is_subconcept(middle, sup) && !ontology.is_subconcept(sup, middle);
                    is_below_sup && !ontology.is_subconcept(middle, sub)
                };
                if parents.iter().any(leads_there) || above.iter().any(is_between) {
                    continue;
                }

                let proof = ontology.concept_proof(sub, sup);
                if !proof.iter().all(|&number| states_an_edge(ontology, number)) {
                    edges.push(HierarchyEdge { inferred: true, ..self.edge(TermKind::Class, sub, sup, proof) });
                }
            }
        }
        edges
    }

    /// The edge between the names in two concepts, as a stated one without an inverse.
    fn edge(&self, kind: TermKind, sub: Concept, sup: Concept, axioms: Vec<usize>) -> HierarchyEdge {
        let vocabulary = &self.ontology.vocabulary;
        HierarchyEdge {
            sub: vocabulary.name_in(sub).to_string(),
            sup: vocabulary.name_in(sup).to_string(),
            kind,
            inverse: false,
            inferred: false,
            axioms: Link::all(self.axioms(axioms)),
        }
    }
}

/// Whether a concept is a class, and not a built-in one such as `owl:Thing`.
fn is_class(concept: &Concept) -> bool {
    matches!(concept, Concept::Class(class) if !class.is_built_in())
}

/// The subclass and the superclass, if an inclusion is between two classes.
fn between_classes(inclusion: &Inclusion) -> Option<(Concept, Concept)> {
    match *inclusion {
        Inclusion::Concept(sub, sup) if is_class(&sub) && is_class(&sup) => Some((sub, sup)),
        _ => None,
    }
}

/// Whether the first inclusion of the axiom with this number is between two classes.
fn states_an_edge(ontology: &Ontology, number: usize) -> bool {
    ontology.axioms[number].inclusions.first().and_then(between_classes).is_some()
}

/// For each class, the other classes that an axiom puts directly above it.
fn stated_superclasses(ontology: &Ontology) -> FxHashMap<Concept, Vec<Concept>> {
    let mut stated: FxHashMap<Concept, Vec<Concept>> = FxHashMap::default();
    let inclusions = ontology.axioms.iter().flat_map(|axiom| &axiom.inclusions);
    for (sub, sup) in inclusions.filter_map(between_classes) {
        if sub != sup {
            stated.entry(sub).or_default().push(sup);
        }
    }
    stated
}

fn table_info(table: &Table, database: &Database) -> TableInfo {
    let mut columns = Vec::new();
    for at in table.stored_columns() {
        let column = &table.columns[at];
        columns.push(ColumnInfo {
            name: column_name(table, at),
            type_name: column.ty.name().into(),
            nullable: column.nullable,
        });
    }

    let mut keys = Vec::new();
    for key in table.keys() {
        let has_row_number = key.iter().any(|&at| table.columns[at].storage == Storage::RowNumber);
        if !has_row_number {
            keys.push(key.iter().map(|&at| column_name(table, at)).collect());
        }
    }

    let mut foreign_keys = Vec::new();
    for key in &table.foreign_keys {
        let target = database.catalog.table(key.target);
        foreign_keys.push(ForeignKeyInfo {
            columns: key.columns.iter().map(|&(referring, _)| column_name(table, referring)).collect(),
            table: table_name(target, spelled),
            target_columns: key.columns.iter().map(|&(_, referred)| column_name(target, referred)).collect(),
        });
    }

    TableInfo {
        name: table_name(table, spelled),
        rows: database.rows(table.id).map_or(0, |rows| rows.count),
        columns,
        keys,
        foreign_keys,
        location: database.catalog.span(table.id).map(|span| span.location()),
    }
}

fn column_name(table: &Table, column: usize) -> String {
    spelled(&table.columns[column].name)
}
