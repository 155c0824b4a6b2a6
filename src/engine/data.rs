//! Looking at what is loaded: the vocabulary, the rows of the tables, and the triples of each mapping.

use super::inputs::Options;
use super::loaded::Engine;
use crate::algebra::{Expr, Plan, SourceDialect, Type, Var, Variables};
use crate::diagnostic::{Code, Diagnostic, Result, Source, SourceFile, count};
use crate::explain::{Overview, Proposal};
use crate::mapping;
use crate::results::Answers;
use crate::translate::Form;
use oxrdf::Term;
use serde::Serialize;

/// A page of the result of a SQL query.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Rows {
    /// The names of the columns.
    pub columns: Vec<String>,
    /// Each value in its canonical form. NULL is `None`, or `null` in JavaScript.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(string | null)[][]"))]
    pub rows: Vec<Vec<Option<String>>>,
    /// The number of rows on all pages together.
    pub total: usize,
}

impl Engine {
    /// The classes, properties, tables and mappings.
    pub fn overview(&self, options: &Options) -> Overview {
        self.describer(options, &self.prefixes).overview(&self.database, &self.mapping)
    }

    /// Queries to start with, from the mapped vocabulary.
    pub fn propose_queries(&self) -> Vec<Proposal> {
        self.describer(&Options::default(), &self.prefixes).proposals()
    }

    /// Runs one SELECT on the loaded tables. It may use what the source of a mapping may, and read the Tripleview.
    pub fn select(&self, sql: impl Into<SourceFile>, offset: usize, limit: usize) -> Result<Rows> {
        let options = Options::default();
        let mut execution = self.execution(&options);
        let mut names = Variables::default();
        let source = Source::decode(sql.into(), &mut Vec::new())?;
        let catalog = &self.database.catalog;
        let mut read = mapping::read_select(&source, None, catalog, &mut names);
        if read.as_ref().is_err_and(|error| error.has_code(Code::UnknownTable))
            && source.whole().text().to_lowercase().contains("tripleview")
            && let Some(with) = self.tripleview_as_with(&options)
        {
            read = mapping::read_select(&source, Some(&with), catalog, &mut names);
        }
        let (plan, selected) = read?;

        // `run` gives only RDF terms, so each SQL value is made a literal, and turned back into text below.
        let mut columns = Vec::new();
        let mut outputs: Vec<(Var, Expr)> = Vec::new();
        for (name, value) in selected {
            columns.push(name);
            outputs.push((names.fresh("value", Type::Term), value.literal()));
        }
        let variables: Vec<Var> = outputs.iter().map(|(var, _)| *var).collect();

        // The rows are counted by a run without variables, which builds no terms and so is cheap.
        let total = self.run(plan.clone(), &[], &options, &mut names, &mut execution)?.len();

        let page = plan.slice(offset as u64, Some(limit as u64)).project(outputs);
        let mut rows = Vec::new();
        for row in self.run(page, &variables, &options, &mut names, &mut execution)? {
            rows.push(row.into_iter().map(lexical_form).collect());
        }
        Ok(Rows { columns, rows, total })
    }

    /// A query whose WITH clause defines the Tripleview. `None` if the console does not read PostgreSQL's SQL.
    fn tripleview_as_with(&self, options: &Options) -> Option<String> {
        if !matches!(self.database.catalog.source_dialect, SourceDialect::Standard | SourceDialect::PostgreSql) {
            return None;
        }
        let statement = self.views(options).ok()?;
        let (_, definition) = statement.split_once(" AS\n")?;
        Some(format!("WITH tripleview AS ({}) SELECT 1", definition.trim_end().trim_end_matches(';')))
    }

    /// The first triples that a mapping gives without reasoning. Mappings count from 0, as in [`Overview::mappings`].
    pub fn mapping_triples(&self, mapping: usize, limit: usize) -> Result<Answers> {
        let Some(rules) = self.mapping.by_origin().nth(mapping) else {
            let mappings = count(self.mapping.by_origin().count(), "mapping");
            let problem = format!("there is no such mapping: the inputs have {mappings}");
            return Err(Diagnostic::error(Code::Usage, problem).into());
        };

        let mut names = Variables::default();
        let parts = ["subject", "predicate", "object"];
        let variables = parts.map(|name| names.fresh(name, Type::Term));
        let mut branches = Vec::new();
        for rule in rules {
            let outputs = variables.into_iter().zip(rule.head.parts()).collect();
            branches.push(rule.instantiate(outputs, &self.mapping.names, &mut names));
        }
        let triples = Plan::union(&variables.into_iter().collect(), branches);
        let plan = triples.distinct().slice(0, Some(limit as u64));

        let options = Options::default();
        let rows = self.run(plan, &variables, &options, &mut names, &mut self.execution(&options))?;
        Ok(Answers::new(Form::Graph, parts.map(String::from).into(), rows, self.prefixes.clone()))
    }
}

fn lexical_form(term: Option<Term>) -> Option<String> {
    match term {
        Some(Term::Literal(literal)) => Some(literal.value().to_owned()),
        _ => None,
    }
}
