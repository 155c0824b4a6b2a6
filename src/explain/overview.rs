//! The loaded inputs as values: the vocabulary with its hierarchies, the tables with their keys, and the mappings.

use super::trace::Link;
use super::trace::query::Describer;
use crate::algebra::{Storage, Table};
use crate::database::Database;
use crate::diagnostic::Location;
use crate::mapping::{Mapping, Origin};
use crate::ontology::{Concept, Inclusion, Role, built_in};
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
    /// Those of the mapping and the ontology.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "Record<string, string>"))]
    pub prefixes: BTreeMap<String, String>,
    /// The classes and properties of the ontology, the mapping and the facts.
    pub terms: Vec<VocabularyTerm>,
    /// The stated inclusions between them, and the inferred ones that no path of others gives.
    pub inclusions: Vec<HierarchyEdge>,
    /// Those that hold the facts too.
    pub tables: Vec<TableInfo>,
    /// In the order of their files.
    pub mappings: Vec<MappingInfo>,
}

/// What an IRI of the vocabulary names.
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
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Mapped {
    /// A mapping or a fact names it.
    Directly,
    /// Only the ontology gives it triples.
    ByReasoning,
    /// It has none.
    No,
}

/// A class or a property.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct VocabularyTerm {
    /// In full.
    pub iri: String,
    /// With a prefix, where one fits.
    pub name: String,
    /// What it names.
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
    /// What both are.
    pub kind: TermKind,
    /// Whether the lower property is below the inverse of the upper one.
    pub inverse: bool,
    /// Whether no axiom states it.
    pub inferred: bool,
    /// Those from which it follows.
    pub axioms: Vec<Link>,
}

/// A table. All names are spelt as SQL needs them.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct TableInfo {
    /// With its schema, unless that is the default one.
    pub name: String,
    /// How many are loaded.
    pub rows: usize,
    /// In their order.
    pub columns: Vec<ColumnInfo>,
    /// The primary key first.
    pub keys: Vec<Vec<String>>,
    /// Those that hold for the rows.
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
    /// As SQL needs it.
    pub name: String,
    /// Such as `integer`.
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
    /// Those that refer.
    pub columns: Vec<String>,
    /// What they refer to.
    pub table: String,
    /// Its columns, in the same order.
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
    /// Nothing for the mapping of facts.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub location: Option<Location>,
}

impl Describer<'_> {
    pub fn overview(&self, database: &Database, mapping: &Mapping) -> Overview {
        let vocabulary = &self.ontology.vocabulary;
        let classes = vocabulary.own_classes().map(|class| Predicate::Class(vocabulary.class_iri(class).clone()));
        let properties = vocabulary.properties().map(|one| Predicate::Property(vocabulary.property_iri(one).clone()));
        let is_own = |name: &Predicate| !matches!(name, Predicate::Class(iri) if built_in(iri).is_some());
        let describe = |origin: &Origin| MappingInfo {
            id: origin.id.clone(),
            location: origin.span.as_ref().map(|span| span.location()),
        };
        Overview {
            prefixes: self.prefixes.iter().map(|(name, namespace)| (name.into(), namespace.into())).collect(),
            terms: classes.chain(properties).filter(is_own).map(|name| self.term(&name)).collect(),
            inclusions: self.inclusions(),
            tables: database.catalog.tables().iter().map(|table| table_info(table, database)).collect(),
            mappings: mapping.by_origin().map(|rules| describe(&rules[0].origin)).collect(),
        }
    }

    fn term(&self, name: &Predicate) -> VocabularyTerm {
        let is_inferred = self.tmapping.derivations(name).map(|derivation| derivation.cause.is_some()).min();
        VocabularyTerm {
            iri: name.iri().into(),
            name: self.prefixes.shorten(name.iri()),
            kind: if matches!(name, Predicate::Class(_)) { TermKind::Class } else { TermKind::Property },
            mapped: is_inferred
                .map_or(Mapped::No, |inferred| if inferred { Mapped::ByReasoning } else { Mapped::Directly }),
        }
    }

    /// Between named properties every inclusion follows from a path of stated ones, so only classes have inferred edges.
    fn inclusions(&self) -> Vec<HierarchyEdge> {
        let (ontology, vocabulary) = (self.ontology, &self.ontology.vocabulary);
        let edge = |kind, [sub, sup]: [Concept; 2], inverse, axioms: Vec<usize>| HierarchyEdge {
            sub: vocabulary.name_in(sub).to_string(),
            sup: vocabulary.name_in(sup).to_string(),
            kind,
            inverse,
            inferred: false,
            axioms: Link::all(self.axioms(axioms)),
        };
        let is_class = |concept: &Concept| matches!(concept, Concept::Class(class) if !class.is_built_in());
        let is_named = |role: Role| vocabulary.is_named(role.property);
        let (mut edges, mut stated) = (Vec::new(), FxHashMap::<Concept, Vec<Concept>>::default());
        for (at, axiom) in ontology.axioms.iter().enumerate() {
            for inclusion in &axiom.inclusions {
                match *inclusion {
                    Inclusion::Concept(sub, sup) if is_class(&sub) && is_class(&sup) && sub != sup => {
                        stated.entry(sub).or_default().push(sup);
                        edges.push(edge(TermKind::Class, [sub, sup], false, vec![at]));
                    }
                    Inclusion::Role(sub, sup) if is_named(sub) && is_named(sup) && sub != sup => {
                        let inverse = sub.is_inverse != sup.is_inverse;
                        edges.push(edge(TermKind::Property, [sub, sup].map(Concept::Exists), inverse, vec![at]));
                    }
                    _ => {}
                }
            }
        }
        for sub in vocabulary.classes().map(Concept::Class).filter(is_class) {
            let above: Vec<Concept> = ontology.superconcepts(sub).filter(|sup| is_class(sup) && *sup != sub).collect();
            let is_stated =
                |sup: Concept| {
                    stated.get(&sub).into_iter().flatten().any(|&next| {
                        next == sup || !ontology.is_subconcept(next, sub) && ontology.is_subconcept(next, sup)
                    })
                };
            let is_between = |middle: Concept, sup: Concept| {
                ontology.is_subconcept(middle, sup)
                    && !ontology.is_subconcept(sup, middle)
                    && !ontology.is_subconcept(middle, sub)
            };
            for &sup in
                above.iter().filter(|&&sup| !is_stated(sup) && !above.iter().any(|&middle| is_between(middle, sup)))
            {
                let proof = ontology.concept_proof(sub, sup);
                let is_path = |at: &usize| matches!(ontology.axioms[*at].inclusions[..], [Inclusion::Concept(a, b), ..] if is_class(&a) && is_class(&b));
                if !proof.iter().all(is_path) {
                    edges.push(HierarchyEdge { inferred: true, ..edge(TermKind::Class, [sub, sup], false, proof) });
                }
            }
        }
        edges
    }
}

fn table_info(table: &Table, database: &Database) -> TableInfo {
    let is_shown = |&column: &usize| table.columns[column].storage != Storage::RowNumber;
    let name = |table: &Table, column: usize| spelled(&table.columns[column].name);
    let column = |at: usize| ColumnInfo {
        name: name(table, at),
        type_name: table.columns[at].ty.name().into(),
        nullable: table.columns[at].nullable,
    };
    let foreign_keys = table.foreign_keys.iter().map(|key| {
        let target = database.catalog.table(key.target);
        let (columns, target_columns) = key.columns.iter().map(|&(a, b)| (name(table, a), name(target, b))).unzip();
        ForeignKeyInfo { columns, table: table_name(target, spelled), target_columns }
    });
    let keys = table.keys().filter(|key| key.iter().all(is_shown));
    TableInfo {
        name: table_name(table, spelled),
        rows: database.rows(table.id).map_or(0, |rows| rows.count),
        columns: table.stored_columns().map(column).collect(),
        keys: keys.map(|key| key.iter().map(|&at| name(table, at)).collect()).collect(),
        foreign_keys: foreign_keys.collect(),
        location: database.catalog.span(table.id).map(|span| span.location()),
    }
}
