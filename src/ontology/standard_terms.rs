//! The names that RDF, RDFS, OWL and XML Schema define. Any other in their namespaces is a slip that would mean nothing.

use super::{OWL, RDF, RDFS};
use crate::algebra::XSD;
use crate::diagnostic::{Code, Diagnostic, did_you_mean};
use rustc_hash::FxHashSet;
use std::sync::LazyLock;

const OF_RDF: &str = "type Property Statement subject predicate object Bag Seq Alt value List nil first rest XMLLiteral HTML JSON \
    langString dirLangString PlainLiteral langRange CompoundLiteral language direction reifies";
const OF_RDFS: &str = "Resource Class subClassOf subPropertyOf comment label domain range seeAlso isDefinedBy Literal Container \
    ContainerMembershipProperty member Datatype";
const OF_OWL: &str = "AllDifferent AllDisjointClasses AllDisjointProperties Annotation AnnotationProperty AsymmetricProperty Axiom \
    Class DataRange DatatypeProperty DeprecatedClass DeprecatedProperty FunctionalProperty InverseFunctionalProperty \
    IrreflexiveProperty NamedIndividual NegativePropertyAssertion Nothing ObjectProperty Ontology OntologyProperty ReflexiveProperty \
    Restriction SymmetricProperty Thing TransitiveProperty allValuesFrom annotatedProperty annotatedSource annotatedTarget \
    assertionProperty backwardCompatibleWith bottomDataProperty bottomObjectProperty cardinality complementOf datatypeComplementOf \
    deprecated differentFrom disjointUnionOf disjointWith distinctMembers equivalentClass equivalentProperty hasKey hasSelf hasValue \
    imports incompatibleWith intersectionOf inverseOf maxCardinality maxQualifiedCardinality members minCardinality \
    minQualifiedCardinality onClass onDataRange onDatatype onProperties onProperty oneOf priorVersion propertyChainAxiom \
    propertyDisjointWith qualifiedCardinality rational real sameAs someValuesFrom sourceIndividual targetIndividual targetValue \
    topDataProperty topObjectProperty unionOf versionIRI versionInfo withRestrictions";
const OF_XSD: &str = "string normalizedString token language Name NCName NMTOKEN NMTOKENS ID IDREF IDREFS ENTITY ENTITIES QName \
    NOTATION anyURI anyType anySimpleType anyAtomicType boolean decimal float double integer long int short byte nonNegativeInteger \
    positiveInteger nonPositiveInteger negativeInteger unsignedLong unsignedInt unsignedShort unsignedByte date time dateTime \
    dateTimeStamp duration dayTimeDuration yearMonthDuration gYear gYearMonth gMonth gMonthDay gDay hexBinary base64Binary length \
    minLength maxLength pattern enumeration whiteSpace minInclusive maxInclusive minExclusive maxExclusive totalDigits \
    fractionDigits explicitTimezone";
const NAMESPACES: [(&str, &str, &str); 4] =
    [("rdf", RDF, OF_RDF), ("rdfs", RDFS, OF_RDFS), ("owl", OWL, OF_OWL), ("xsd", XSD, OF_XSD)];

/// The prefix and the local name, if an IRI is in one of those namespaces but not defined there.
fn undefined(iri: &str) -> Option<(&'static str, &str)> {
    static DEFINED: LazyLock<FxHashSet<(&str, &str)>> =
        LazyLock::new(|| NAMESPACES.iter().flat_map(|one| one.2.split(' ').map(|name| (one.0, name))).collect());
    let (prefix, local) = NAMESPACES.iter().find_map(|one| Some((one.0, iri.strip_prefix(one.1)?)))?;
    // `rdf:_1` and so on number the members of a container.
    (!local.is_empty() && !local.starts_with('_') && !DEFINED.contains(&(prefix, local))).then_some((prefix, local))
}

pub fn is_misspelt(iri: &str) -> bool {
    undefined(iri).is_some()
}

pub fn misspelling(iri: &str) -> Option<Diagnostic> {
    let (prefix, local) = undefined(iri)?;
    let name = format!("{prefix}:{local}");
    let is_close = |other: &&str| did_you_mean(local, [*other]).is_some();
    let close =
        NAMESPACES.iter().flat_map(|one| one.2.split(' ').filter(is_close).map(|other| format!("{}:{other}", one.0)));
    let meant = close.min_by_key(|other| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase()));
    let problem =
        Diagnostic::warning(Code::MisspeltTerm, format!("no standard defines {name}, so it has no meaning here"));
    Some(problem.maybe_hint(meant.map(|meant| format!("did you mean \"{meant}\"?"))))
}
