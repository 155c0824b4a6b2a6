//! What an engine does besides answering queries.

use super::{Engine, Options, optimize};
use crate::algebra::{Expr, Plan, Table, Type, Var, Variables};
use crate::consistency::{Check, Checker, Validation, Violation};
use crate::database::TableRows;
use crate::diagnostic::{Diagnostic, Error, Result, Source, SourceFile};
use crate::mapping;
use crate::ontology::{Axiom, Concept};
use crate::sql::{self, Dialect};
use crate::unfold::{Tripleview, Unfolder};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::sync::Arc;

/// The violations that are listed for one axiom.
const MOST_INDIVIDUALS: usize = 100;

/// A query as SQL.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Translation {
    /// One statement, without a final semicolon.
    pub sql: String,
    /// The variables, which name its columns. With `kinds`, the column of its kind follows each.
    pub variables: Vec<String>,
    /// The notes on the query, such as on a prefix that it does not declare.
    pub diagnostics: Vec<Diagnostic>,
}

/// The syntax of a mapping.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum MappingSyntax {
    /// R2RML in Turtle.
    R2rml,
    /// Ontop's `.obda`.
    Obda,
}

/// A mapping and an ontology to start from.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[non_exhaustive]
pub struct Bootstrap {
    /// A class for each table, and a property for each column and foreign key.
    pub mapping: String,
    /// Their domains and ranges, in Turtle.
    pub ontology: String,
}

fn show(term: &oxrdf::Term) -> String {
    if let oxrdf::Term::NamedNode(iri) = term { iri.as_str().into() } else { term.to_string() }
}

fn write_mapping(maps: &mapping::TriplesMaps, syntax: MappingSyntax) -> Result<String> {
    if syntax == MappingSyntax::R2rml { mapping::to_r2rml(maps) } else { mapping::to_obda(maps) }
}

/// A mapping in another syntax, for the same graph.
pub fn convert_mapping(file: SourceFile, syntax: MappingSyntax) -> Result<String> {
    let mut problems = Vec::new();
    let maps = mapping::read(&[Source::decode(file, &mut problems)?], None, &mut problems);
    Error::check(&problems).and_then(|()| write_mapping(&maps, syntax))
}

/// The name and the explanation of each rule of the optimiser.
pub fn rules() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::optimize::RULES.iter().map(|rule| (rule.name, rule.explanation))
}

impl Engine {
    /// Checks the data against the negative axioms.
    pub fn validate(&self) -> Result<Validation> {
        let (options, mut violations) = (Options::default(), Vec::new());
        for named in self.tmapping(&options).0.scopes() {
            let mut names = Variables::default();
            let mut checker = Checker::new(&self.ontology, &self.prefixes, &mut names, named);
            let mut checks: Vec<(Option<&Axiom>, Check)> = self
                .ontology
                .axioms
                .iter()
                .flat_map(|axiom| checker.checks(axiom).into_iter().map(move |check| (Some(axiom), check)))
                .collect();
            checks.push((None, checker.asserted_nothing()));
            for (axiom, Check { explanation, plan, variables }) in
                checks.into_iter().filter(|check| !check.1.plan.is_empty())
            {
                let plan = Unfolder::new(&self.tmapping(&options).0, &mut names, &[])
                    .unfold(&plan)
                    .slice(0, Some(MOST_INDIVIDUALS as u64 + 1));
                let rows = self.run(plan, &variables, &options, &mut names, &mut self.execution(&options))?;
                let mut individuals: Vec<Vec<String>> =
                    rows.iter().take(MOST_INDIVIDUALS).map(|row| row.iter().flatten().map(show).collect()).collect();
                individuals.sort_unstable();
                let (axiom, location) = axiom.map_or(("owl:Nothing has no member".into(), None), |axiom| {
                    (axiom.text.clone(), Some(axiom.span.location()))
                });
                violations.extend((!rows.is_empty()).then_some(Violation {
                    axiom,
                    location,
                    explanation,
                    individuals,
                    truncated: rows.len() > MOST_INDIVIDUALS,
                }));
            }
        }
        let (ontology, vocabulary) = (&self.ontology, &self.ontology.vocabulary);
        let unsatisfiable = vocabulary
            .classes()
            .map(Concept::Class)
            .zip(vocabulary.classes())
            .filter(|(concept, _)| *concept != Concept::NOTHING && !ontology.is_satisfiable(*concept));
        Ok(Validation {
            consistent: violations.is_empty() && ontology.is_satisfiable(Concept::THING),
            violations,
            unsatisfiable: unsatisfiable.map(|(_, class)| vocabulary.class_iri(class).to_string()).collect(),
            outside_profile: ontology.outside_profile.clone(),
            diagnostics: self.warnings.iter().filter(|one| one.code != "outside-profile").cloned().collect(),
        })
    }

    /// The statement that creates the Tripleview, which [`Strategy::Views`](super::Strategy::Views) reads.
    pub fn views(&self, options: &Options) -> Result<String> {
        options.check()?;
        let (tmapping, mut names) = (&self.tmapping(options).0, Variables::default());
        let view = Tripleview::new(tmapping);
        let columns: Vec<Var> =
            view.table.columns.iter().map(|column| names.fresh(column.name.text.clone(), Type::Text)).collect();
        let parts = view.definition(&columns, &mut Unfolder::new(tmapping, &mut names, &options.without));
        let parts: Vec<Plan> = parts.into_iter().map(|part| optimize(part, options, &mut names)).collect();
        let plan = Plan::union(&columns.iter().copied().collect(), parts);
        sql::create_view(&view.table.name, &plan, &columns, options.dialect, &mut names)
    }

    /// A readable mapping and ontology for the database.
    pub fn bootstrap(&self, base_iri: &str, syntax: MappingSyntax) -> Result<Bootstrap> {
        crate::rdf::check_base(base_iri)?;
        let (maps, ontology) = mapping::bootstrap(&self.database.catalog, base_iri);
        Ok(Bootstrap { mapping: write_mapping(&maps, syntax)?, ontology })
    }

    /// Writes the loaded tables as a script for a server.
    pub fn dump(&self, dialect: Dialect, mut output: impl Write) -> Result<()> {
        let mut execution = self.execution(&Options::default());
        execution.keep_snapshot();
        let rows = |table: &Arc<Table>| {
            let mut names = Variables::default();
            let vars = Vec::from_iter(table.columns.iter().map(|column| names.fresh("value", column.ty)));
            let scan =
                Plan::scan(Arc::clone(table), table.stored_columns().map(|at| (at, Expr::from(vars[at]))).collect());
            let rows = execution.run(&scan, &names)?;
            let column = |&var: &Var| Arc::new((0..rows.len()).map(|row| rows.value(var, row).clone()).collect());
            Ok(TableRows { count: rows.len(), columns: vars.iter().map(column).collect() })
        };
        sql::dump(&self.database.catalog, rows, dialect, &mut output)
    }
}
