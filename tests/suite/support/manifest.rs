//! Reading the W3C's manifests, and holding a suite to its list of known failures.

use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::dataset::CanonicalizationAlgorithm;
use oxigraph::model::{Dataset, Quad, Term};
use std::path::{Path, PathBuf};

pub fn read(path: &Path, base: &str) -> Vec<Quad> {
    let format = RdfFormat::from_extension(path.extension().unwrap().to_str().unwrap()).unwrap();
    RdfParser::from_format(format)
        .with_base_iri(base)
        .unwrap()
        .for_slice(&std::fs::read(path).unwrap())
        .map(Result::unwrap)
        .collect()
}

pub fn iri_of(path: &Path) -> String {
    format!("file://{}", path.display())
}

pub fn text(term: &Term) -> &str {
    match term {
        Term::NamedNode(iri) => iri.as_str(),
        Term::Literal(literal) => literal.value(),
        _ => "",
    }
}

pub fn path_of(term: &Term) -> PathBuf {
    text(term).trim_start_matches("file://").into()
}

/// Triples, looked up by the local names of their predicates.
pub struct Manifest(pub Vec<Quad>);

impl Manifest {
    pub fn with(&self, name: &str) -> impl Iterator<Item = &Quad> {
        self.0.iter().filter(move |quad| quad.predicate.as_str().rsplit(['#', '/']).next() == Some(name))
    }

    pub fn all(&self, subject: &Term, name: &str) -> Vec<&Term> {
        self.with(name).filter(|quad| Term::from(quad.subject.clone()) == *subject).map(|quad| &quad.object).collect()
    }

    pub fn one(&self, subject: &Term, name: &str) -> Option<&Term> {
        self.all(subject, name).pop()
    }

    /// The values, with each list among them replaced by its members.
    pub fn members(&self, subject: &Term, name: &str) -> Vec<&Term> {
        let cells = self
            .all(subject, name)
            .into_iter()
            .flat_map(|head| std::iter::successors(Some(head), |cell| self.one(cell, "rest")));
        cells.filter(|cell| !text(cell).ends_with("#nil")).map(|cell| self.one(cell, "first").unwrap_or(cell)).collect()
    }
}

pub fn are_isomorphic(a: Vec<Quad>, b: Vec<Quad>) -> bool {
    let [mut a, mut b] = [a, b].map(Dataset::from_iter);
    a.canonicalize(CanonicalizationAlgorithm::Unstable);
    b.canonicalize(CanonicalizationAlgorithm::Unstable);
    a == b
}

/// Fails for a case that fails and is not listed, and for a listed one that passes.
pub fn expect_failures(outcomes: &[(String, Result<(), String>)], known: &[(&str, &str)]) {
    let surprises =
        outcomes.iter().filter_map(|(name, outcome)| match (outcome, known.iter().any(|listed| listed.0 == name)) {
            (Err(problem), false) => Some(format!("{name} fails: {}", problem.chars().take(600).collect::<String>())),
            (Ok(()), true) => Some(format!("{name} passes now")),
            _ => None,
        });
    let surprises: Vec<String> = surprises.collect();
    assert!(surprises.is_empty(), "{} of {} cases:\n{}", surprises.len(), outcomes.len(), surprises.join("\n"));
}
