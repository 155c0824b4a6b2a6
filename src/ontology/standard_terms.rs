//! The names that RDF, RDFS, OWL and XML Schema define. Any other in their namespaces is a slip that would mean nothing.

use super::namespaces::{OWL, RDF, RDFS};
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

struct Namespace {
    prefix: &'static str,
    iri: &'static str,
    /// The local names that it defines, with a space between them.
    names: &'static str,
}

const NAMESPACES: [Namespace; 4] = [
    Namespace { prefix: "rdf", iri: RDF, names: OF_RDF },
    Namespace { prefix: "rdfs", iri: RDFS, names: OF_RDFS },
    Namespace { prefix: "owl", iri: OWL, names: OF_OWL },
    Namespace { prefix: "xsd", iri: XSD, names: OF_XSD },
];

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PrefixedName<'a> {
    prefix: &'static str,
    local: &'a str,
}

impl PrefixedName<'_> {
    fn written(self) -> String {
        format!("{}:{}", self.prefix, self.local)
    }
}

fn defined_names() -> impl Iterator<Item = PrefixedName<'static>> {
    NAMESPACES.iter().flat_map(|namespace| {
        let prefix = namespace.prefix;
        namespace.names.split(' ').map(move |local| PrefixedName { prefix, local })
    })
}

/// The name of an IRI that is in one of the standard namespaces, but is not defined there.
fn undefined(iri: &str) -> Option<PrefixedName<'_>> {
    static DEFINED: LazyLock<FxHashSet<PrefixedName>> = LazyLock::new(|| defined_names().collect());

    let namespace = NAMESPACES.iter().find(|namespace| iri.starts_with(namespace.iri))?;
    let name = PrefixedName { prefix: namespace.prefix, local: &iri[namespace.iri.len()..] };
    // `rdf:_1` and so on number the members of a container.
    if name.local.is_empty() || name.local.starts_with('_') || DEFINED.contains(&name) {
        return None;
    }
    Some(name)
}

pub fn is_misspelt(iri: &str) -> bool {
    undefined(iri).is_some()
}

/// The warning for a name such as `rdfs:subclassOf`, with the closest defined name of any standard namespace.
pub fn misspelling(iri: &str) -> Option<Diagnostic> {
    let name = undefined(iri)?;
    let written = name.written();
    let problem =
        Diagnostic::warning(Code::MisspeltTerm, format!("no standard defines {written}, so it has no meaning here"));

    let is_close = |other: &PrefixedName| did_you_mean(name.local, [other.local]).is_some();
    let distance = |other: &String| strsim::osa_distance(&written.to_lowercase(), &other.to_lowercase());
    match defined_names().filter(is_close).map(PrefixedName::written).min_by_key(distance) {
        Some(meant) => Some(problem.hint(format!("did you mean \"{meant}\"?"))),
        None => Some(problem),
    }
}
