//! Looking at what is loaded: the vocabulary, the rows of the tables, and the triples of each mapping.

use super::{Engine, Options};
use crate::algebra::{Expr, Plan, Type, Var, Variables};
use crate::diagnostic::{Code, Diagnostic, Result, Source, SourceFile, count};
use crate::explain::{Overview, Proposal};
use crate::mapping::{self, Rule};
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
    /// Their names.
    pub columns: Vec<String>,
    /// Each value in its canonical form, or nothing for NULL.
    #[cfg_attr(target_arch = "wasm32", tsify(type = "(string | null)[][]"))]
    pub rows: Vec<Vec<Option<String>>>,
    /// The rows of all pages.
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

    /// Runs one SELECT on the loaded tables. It may use what the source of a mapping may.
    pub fn select(&self, sql: impl Into<SourceFile>, offset: usize, limit: usize) -> Result<Rows> {
        let (mut names, options, mut execution) =
            (Variables::default(), Options::default(), self.execution(&Options::default()));
        let (plan, columns) =
            mapping::read_select(&Source::decode(sql.into(), &mut Vec::new())?, &self.database.catalog, &mut names)?;
        let outputs: Vec<(Var, Expr)> =
            columns.iter().map(|column| (names.fresh("value", Type::Term), column.1.clone().literal())).collect();
        let variables: Vec<Var> = outputs.iter().map(|output| output.0).collect();
        // A row without terms costs next to nothing.
        let total = self.run(plan.clone(), &[], &options, &mut names, &mut execution)?.len();
        let page = self.run(
            plan.slice(offset as u64, Some(limit as u64)).project(outputs),
            &variables,
            &options,
            &mut names,
            &mut execution,
        )?;
        let text = |term: Option<Term>| {
            if let Term::Literal(literal) = term? { Some(literal.value().to_owned()) } else { None }
        };
        let rows = page.into_iter().map(|row| row.into_iter().map(text).collect()).collect();
        Ok(Rows { columns: columns.into_iter().map(|column| column.0).collect(), rows, total })
    }

    /// The first triples that a mapping gives without reasoning. Mappings count from 0, as in [`Overview::mappings`].
    pub fn mapping_triples(&self, mapping: usize, limit: usize) -> Result<Answers> {
        let mappings = count(self.mapping.by_origin().count(), "mapping");
        let missing =
            || Diagnostic::error(Code::Usage, format!("there is no such mapping: the inputs have {mappings}"));
        let (rules, mut names) = (self.mapping.by_origin().nth(mapping).ok_or_else(missing)?, Variables::default());
        let parts = ["subject", "predicate", "object"];
        let variables = parts.map(|name| names.fresh(name, Type::Term));
        let branch = |rule: &Rule| {
            rule.instantiate(variables.into_iter().zip(rule.head.parts()).collect(), &self.mapping.names, &mut names)
        };
        let plan = Plan::union(&variables.into_iter().collect(), rules.iter().map(branch))
            .distinct()
            .slice(0, Some(limit as u64));
        let rows =
            self.run(plan, &variables, &Options::default(), &mut names, &mut self.execution(&Options::default()))?;
        Ok(Answers::new(Form::Graph, parts.map(String::from).into(), rows, self.prefixes.clone()))
    }
}
