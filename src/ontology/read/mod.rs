//! From the RDF form of an ontology to its axioms. What is left over are assertions.

mod assertions;
mod class_axioms;
mod classes;
mod declarations;
mod properties;
mod reader;
mod scaffolding;
mod statements;
mod terms;

use super::standard_terms::{is_misspelt, misspelling};
use super::vocabulary::Axioms;
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Span, local_name};
use crate::rdf::{Document, Statement};
use oxrdf::Term;
use reader::Reader;
use rustc_hash::FxHashSet;
use terms::{built_in_predicate, iri};

/// The statements of a document, sorted into axioms and facts.
#[derive(Default)]
pub struct AxiomsAndFacts<'a> {
    pub axioms: Axioms,
    /// The statements that are facts.
    pub facts: Vec<&'a Statement>,
    /// The facts that other axioms amount to.
    pub implied: Vec<Statement>,
}

pub fn read<'a>(
    document: &'a Document,
    prefixes: &Prefixes,
    warnings: &mut Vec<Diagnostic>,
) -> Result<AxiomsAndFacts<'a>> {
    let mut reader = Reader::new(document, prefixes);
    reader.declare_all(document);

    let read_one = |statement: &'a Statement| reader.statement(statement).map_err(|error| error.or_at(&statement.span));
    let are_facts = Error::collect(document.statements.iter().map(read_one))?;
    let mut facts = Vec::new();
    for (statement, is_fact) in document.statements.iter().zip(are_facts) {
        if is_fact {
            facts.push(statement);
        }
    }
    reader.declare_remaining_datatypes();

    let rules_in_rdf = scaffolding::rules(document).into_iter().map(|statement| &statement.span);
    for rule in rules_in_rdf.chain(&document.rules) {
        reader.axioms.outside_profile.push(rule_warning(rule));
    }
    warn_of_misspellings(document, warnings);
    warn_of_missing_imports(document, &reader, warnings);
    Ok(AxiomsAndFacts { axioms: reader.axioms, facts, implied: reader.implied })
}

pub fn rule_warning(rule: &Span) -> Diagnostic {
    let problem = Diagnostic::warning(Code::OutsideProfile, "this SWRL rule is outside OWL 2 QL");
    problem.at(rule).hint("it is not used in reasoning")
}

/// Warns once of each undefined name in a standard namespace.
fn warn_of_misspellings(document: &Document, warnings: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    for statement in &document.statements {
        let names = [Some(statement.predicate.as_str()), iri(&statement.object)];
        for name in names.into_iter().flatten().filter(|name| is_misspelt(name)) {
            let is_new = seen.insert(name);
            if is_new && let Some(problem) = misspelling(name) {
                warnings.push(problem.at(&statement.span.narrow_to(local_name(name))));
            }
        }
    }
}

/// An import may name an ontology by its IRI, or by that of its version.
fn warn_of_missing_imports(document: &Document, reader: &Reader, warnings: &mut Vec<Diagnostic>) {
    let with_predicate = |name: &'static str| {
        document.statements.iter().filter(move |statement| built_in_predicate(statement) == Some(name))
    };
    let versions: FxHashSet<&Term> = with_predicate("versionIRI").map(|statement| &statement.object).collect();

    for import in with_predicate("imports") {
        let imported = &import.object;
        if reader.has_type(imported, &["Ontology"]) || versions.contains(imported) {
            continue;
        }
        let message = format!("the imported ontology {imported} is not among the given files");
        let hint = "nothing is fetched; give that file too";
        warnings.push(Diagnostic::warning(Code::MissingImport, message).at(&import.span).hint(hint));
    }
}
