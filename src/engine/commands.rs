//! What an engine does besides answering queries.

use super::inputs::Options;
use super::loaded::Engine;
use super::running::optimize;
use crate::algebra::{Expr, Node, Plan, Rows, Table, Type, Var, Variables};
use crate::backend::Execution;
use crate::database::TableRows;
use crate::diagnostic::{Diagnostic, Error, Result, Source, SourceFile};
use crate::mapping;
use crate::sql::{self, Dialect};
use crate::unfold::{Tripleview, Unfolder};
use serde::{Deserialize, Serialize};
use std::io::Write;
use std::sync::Arc;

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
///
/// Later releases may add members, so give a `match` or `switch` on it a default case.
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

fn write_mapping(maps: &mapping::TriplesMaps, syntax: MappingSyntax) -> Result<String> {
    match syntax {
        MappingSyntax::R2rml => mapping::to_r2rml(maps),
        MappingSyntax::Obda => mapping::to_obda(maps),
    }
}

/// A mapping in another syntax, for the same graph.
pub fn convert_mapping(file: SourceFile, syntax: MappingSyntax) -> Result<String> {
    let mut problems = Vec::new();
    let source = Source::decode(file, &mut problems)?;
    let maps = mapping::read(&[source], None, &mut problems);
    Error::check(&problems)?;
    write_mapping(&maps, syntax)
}

/// The name and the explanation of each rule of the optimiser.
pub fn rules() -> impl Iterator<Item = (&'static str, &'static str)> {
    crate::optimize::RULES.iter().map(|rule| (rule.name, rule.explanation))
}

impl Engine {
    /// The statement that creates the Tripleview, which [`Strategy::Views`](super::Strategy::Views) reads.
    pub fn views(&self, options: &Options) -> Result<String> {
        options.check()?;
        let tmapping = self.tmapping(options);
        let mut names = Variables::default();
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
        self.dump_with_warnings(dialect, &mut output)?;
        Ok(())
    }

    /// As [`Engine::dump`], and gives a warning for each column in which the server will round a value.
    pub fn dump_with_warnings(&self, dialect: Dialect, mut output: impl Write) -> Result<Vec<Diagnostic>> {
        let mut execution = self.execution(&Options::default());
        execution.begin_export();
        let rows = |table: &Arc<Table>| all_rows(table, &mut execution);
        sql::dump(&self.database.catalog, &self.opaque_sources(), rows, dialect, &mut output)
    }

    /// The SQL of the mapping's sources that go to the server as they are written.
    fn opaque_sources(&self) -> Vec<&str> {
        let mut sources = Vec::new();
        for rule in &self.mapping.rules {
            rule.body.visit(&mut |plan| {
                if let Node::Scan(scan) = plan.node()
                    && let Rows::Opaque { sql, .. } = &scan.table.rows
                {
                    sources.push(sql.as_str());
                }
            });
        }
        sources.dedup();
        sources
    }
}

/// Reads a whole table, from the embedded store or from the server.
fn all_rows(table: &Arc<Table>, execution: &mut Execution) -> Result<TableRows> {
    let mut names = Variables::default();
    let vars: Vec<Var> = table.columns.iter().map(|column| names.fresh("value", column.ty)).collect();
    let args = table.stored_columns().map(|at| (at, Expr::from(vars[at]))).collect();
    let scan = Plan::scan(Arc::clone(table), args);
    let rows = execution.run(&scan, scan.vars(), &names)?;

    let mut columns = Vec::new();
    for &var in &vars {
        let values = (0..rows.len()).map(|row| rows.value(var, row).clone());
        columns.push(Arc::new(values.collect()));
    }
    Ok(TableRows { count: rows.len(), columns })
}
