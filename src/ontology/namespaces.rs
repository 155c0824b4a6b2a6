//! The namespaces of OWL, RDF and RDFS.

pub const OWL: &str = "http://www.w3.org/2002/07/owl#";
pub const RDF: &str = "http://www.w3.org/1999/02/22-rdf-syntax-ns#";
pub const RDFS: &str = "http://www.w3.org/2000/01/rdf-schema#";

/// The local name of an IRI of RDF, RDFS or OWL, such as `subClassOf`. `None` for any other IRI.
/// Their local names do not collide where it matters here.
pub fn built_in(iri: &str) -> Option<&str> {
    [OWL, RDFS, RDF].iter().find_map(|namespace| iri.strip_prefix(namespace))
}
