//! Runs the checks of the negative axioms.

use super::{Engine, Options, optimize};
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
    violators: BTreeSet<Vec<String>>,
    has_more: bool,
    /// The first row that could not be decided.
    undecided: Option<Vec<Term>>,
}

fn show(term: &Term) -> String {
    if let Term::NamedNode(iri) = term { iri.as_str().into() } else { term.to_string() }
}

impl Engine {
    /// Checks the data against the negative axioms.
    pub fn validate(&self) -> Result<Validation> {
        let ontology = &self.ontology;
        let mut validation = Validation {
            consistent: ontology.is_satisfiable(Concept::THING),
            violations: Vec::new(),
            unsatisfiable: Vec::new(),
            outside_profile: ontology.outside_profile.clone(),
            diagnostics: self.warnings.iter().filter(|one| !one.has_code(Code::OutsideProfile)).cloned().collect(),
            unchecked: too_few_values(ontology, &self.prefixes),
        };
        validation.unchecked.extend(open_cases(ontology, &self.prefixes));
        for named in self.tmapping(&Options::default()).0.scopes() {
            let mut names = Variables::default();
            for axiom in &ontology.axioms {
                for check in Checker::new(ontology, &self.prefixes, &mut names, named).checks(axiom) {
                    self.report(&axiom.text, Some(&axiom.span), check, &mut names, &mut validation)?;
                }
            }
            for (axiom, check) in Checker::new(ontology, &self.prefixes, &mut names, named).built_in_checks() {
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
        if let (Some(row), Some(span)) = (findings.undecided, span) {
            let terms = Vec::from_iter(row[1..].iter().map(show)).join(" and ");
            let problem = format!("{axiom} could not be checked for {terms} of {}", show(&row[0]));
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
        let mut plan = Unfolder::new(&self.tmapping(&options).0, names, &[]).unfold(&check.plan);
        if matches!(check.test, Test::Always) {
            plan = plan.slice(0, Some(MOST_INDIVIDUALS as u64 + 1));
        }
        let program = self.lower(&optimize(plan, &options, names), &check.variables, names)?;
        let mut findings = Findings::default();
        program.run(&mut self.execution(&options), names, &mut |row| {
            let row: Vec<Term> = row.into_iter().flatten().collect();
            match check.test.verdict(&row) {
                Verdict::Holds => {}
                Verdict::Violated(terms) => findings.add(terms),
                Verdict::Unknown => _ = findings.undecided.get_or_insert(row),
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
