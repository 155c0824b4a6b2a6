//! Runs the checks of the negative axioms.

use super::inputs::Options;
use super::loaded::Engine;
use super::running::optimize;
use crate::algebra::Variables;
use crate::consistency::{Check, Checker, Test, Validation, Verdict, Violation, open_cases, too_few_values};
use crate::diagnostic::{Code, Diagnostic, Result, Span};
use crate::ontology::Concept;
use crate::unfold::Unfolder;
use oxrdf::Term;
use std::collections::BTreeSet;

/// The violations that are listed for one axiom.
const MOST_INDIVIDUALS: usize = 100;

/// What the rows of one check show.
#[derive(Default)]
struct Findings {
    /// The first violations in sorted order, each as the terms that take part in it.
    violators: BTreeSet<Vec<String>>,
    /// Whether there are more violations than are kept.
    has_more: bool,
    /// The first row that could not be decided.
    undecided: Option<Vec<Term>>,
}

/// An IRI without its brackets, or any other term as in N-Triples.
fn show(term: &Term) -> String {
    if let Term::NamedNode(iri) = term { iri.as_str().into() } else { term.to_string() }
}

impl Engine {
    /// Checks the data against the negative axioms.
    pub fn validate(&self) -> Result<Validation> {
        let ontology = &self.ontology;
        let mut diagnostics = self.warnings.clone();
        diagnostics.retain(|warning| !warning.has_code(Code::OutsideProfile));
        let mut validation = Validation {
            consistent: ontology.is_satisfiable(Concept::THING),
            violations: Vec::new(),
            unsatisfiable: Vec::new(),
            outside_profile: ontology.outside_profile.clone(),
            diagnostics,
            unchecked: too_few_values(ontology, &self.prefixes),
        };
        validation.unchecked.extend(open_cases(ontology, &self.prefixes));

        for scope in self.tmapping(&Options::default()).scopes() {
            let mut names = Variables::default();
            for axiom in &ontology.axioms {
                for check in Checker::new(ontology, &self.prefixes, &mut names, scope).checks(axiom) {
                    self.report(&axiom.text, Some(&axiom.span), check, &mut names, &mut validation)?;
                }
            }
            for (axiom, check) in Checker::new(ontology, &self.prefixes, &mut names, scope).built_in_checks() {
                self.report(&axiom, None, check, &mut names, &mut validation)?;
            }
        }

        for class in ontology.vocabulary.classes() {
            let concept = Concept::Class(class);
            if concept != Concept::NOTHING && !ontology.is_satisfiable(concept) {
                validation.unsatisfiable.push(ontology.vocabulary.class_iri(class).to_string());
            }
        }
        Ok(validation)
    }

    /// Runs one check of an axiom, and adds what it finds to the validation. A built-in axiom has no `span`.
    fn report(
        &self,
        axiom: &str,
        span: Option<&Span>,
        check: Check,
        names: &mut Variables,
        validation: &mut Validation,
    ) -> Result<()> {
        if check.plan.is_empty() {
            return Ok(());
        }
        let findings = self.findings(&check, names)?;
        if let Some(row) = findings.undecided
            && let Some(span) = span
        {
            let individual = show(&row[0]);
            let values: Vec<String> = row[1..].iter().map(show).collect();
            let problem = format!("{axiom} could not be checked for {} of {individual}", values.join(" and "));
            let hint =
                "it needs the values of a datatype that is not built in, of XML, or of a very long fraction or date";
            validation.unchecked.push(Diagnostic::warning(Code::Unchecked, problem).at(span).hint(hint));
        }
        if !findings.violators.is_empty() {
            validation.consistent = false;
            validation.violations.push(Violation {
                axiom: axiom.into(),
                location: span.map(Span::location),
                explanation: check.explanation,
                individuals: findings.violators.into_iter().collect(),
                truncated: findings.has_more,
            });
        }
        Ok(())
    }

    fn findings(&self, check: &Check, names: &mut Variables) -> Result<Findings> {
        let options = Options::default();
        let mut plan = Unfolder::new(self.tmapping(&options), names, &[]).unfold(&check.plan);
        if matches!(check.test, Test::Always) {
            // Every row is a violation, and one more than are listed shows that the list is cut.
            plan = plan.slice(0, Some(MOST_INDIVIDUALS as u64 + 1));
        }
        let plan = optimize(plan, &options, names);
        let program = self.lower(&plan, &check.variables, names)?;

        let mut findings = Findings::default();
        program.run(&mut self.execution(&options), names, &mut |row| {
            let row: Vec<Term> = row.into_iter().flatten().collect();
            match check.test.verdict(&row) {
                Verdict::Holds => {}
                Verdict::Violated(terms) => findings.add(terms),
                Verdict::Unknown => {
                    findings.undecided.get_or_insert(row);
                }
            }
            Ok(())
        })?;
        Ok(findings)
    }
}

impl Findings {
    fn add(&mut self, terms: &[Term]) {
        self.violators.insert(terms.iter().map(show).collect());
        if self.violators.len() > MOST_INDIVIDUALS {
            self.violators.pop_last();
            self.has_more = true;
        }
    }
}
