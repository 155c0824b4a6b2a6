//! Fits an inferred schema to one query, by giving its columns the types that the query expects.

use super::inferred::AssumedType;
use super::loaded::Engine;
use crate::algebra::Kind;
use crate::diagnostic::{Code, Diagnostic, SourceFile};
use crate::sparql::{self, ParsedQuery};

impl Engine {
    /// With a mapping and no database: the tables that it needs, as a script to complete with types and keys.
    pub fn inferred_schema(&self) -> Option<&str> {
        self.inferred.as_ref().map(|inferred| inferred.script.as_str())
    }

    /// An engine whose columns of unknown types have those that the query expects, since as text they could match no
    /// number. `None` if this engine will do.
    pub(super) fn typed_for(&self, query: &SourceFile) -> Option<Self> {
        let inferred = self.inferred.as_ref()?;
        let query = sparql::parse(query.clone(), self.base.as_deref(), &self.declared_prefixes).ok()?;

        let vocabulary = &self.ontology.vocabulary;
        let mut assumed = Vec::new();
        let mut notes = Vec::new();
        for (asked, datatype) in sparql::expected_datatypes(query.pattern()) {
            let Some(property) = vocabulary.property(asked) else { continue };
            for role in self.ontology.subroles(property.into()) {
                let iri: &str = vocabulary.property_iri(role.property);
                if inferred.untyped.contains(iri) {
                    notes.push(self.assumption_note(iri, datatype.as_str(), &query));
                    assumed.push(AssumedType { property: iri.into(), kind: Kind::Typed(datatype.as_str().into()) });
                }
            }
        }
        if assumed.is_empty() {
            return None;
        }

        let typed =
            Self::load(inferred.texts.clone(), None, inferred.chosen, self.base.clone(), &assumed, Vec::new()).ok()?;
        Some(Self { inferred: None, assumptions: notes, ..typed })
    }

    fn assumption_note(&self, property: &str, datatype: &str, query: &ParsedQuery) -> Diagnostic {
        let name = self.prefixes.shorten(property);
        let datatype = self.prefixes.shorten(datatype);
        let message = format!("the column of {name} is taken to hold {datatype}, as this query expects");
        Diagnostic::note(Code::AssumedType, message)
            .at(&query.place_of(property))
            .hint("give its type in the schema, or its datatype in the mapping")
    }
}
