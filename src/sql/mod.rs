//! One readable SQL statement for a plan, in a dialect.

mod build;
mod common;
mod dialect;
mod dump;
mod generator;
mod printed;
mod render;

pub use common::identifier::{spelled, table_name};
pub use common::risk::{Precondition, Risks, inexact};
pub use dialect::Dialect;
pub use dump::dump;
pub use generator::mentions::Mention;
pub use generator::state::Purpose;
pub use printed::Columns;

use crate::algebra::{Name, Plan, Var, Variables};
use crate::diagnostic::{Diagnostic, Result};
use generator::mentions::locate;
use generator::state::Generator;
use printed::write_printed;
use render::block::Written;

/// A statement for the user to run.
pub struct Printed {
    pub sql: String,
    /// Where it may not be exact.
    pub warnings: Vec<Diagnostic>,
    pub precondition: Option<Precondition>,
}

/// A statement for a driver.
pub struct Statement {
    pub sql: String,
    pub risks: Risks,
}

/// The statement that answers a plan, for the user to run. Its columns are named after the variables, in their order.
pub fn print(
    plan: &Plan,
    variables: &[Var],
    columns: Columns,
    dialect: Dialect,
    names: &mut Variables,
) -> Result<Printed> {
    let mut generator = Generator::new(dialect, Purpose::Printed, names);
    let Written { with, query } = write_printed(plan, variables, columns, &mut generator)?;
    let precondition = generator.risks.borrow().precondition;
    Ok(Printed { sql: generator.syntax.with_settings(&with, &query), warnings: generator.warnings(), precondition })
}

/// As [`print`], without the warnings.
pub fn generate(
    plan: &Plan,
    variables: &[Var],
    columns: Columns,
    dialect: Dialect,
    names: &mut Variables,
) -> Result<String> {
    Ok(print(plan, variables, columns, dialect, names)?.sql)
}

/// A statement that gives these variables of a plan without terms, in the columns `v1`, `v2` and so on.
pub fn statement(
    plan: &Plan,
    columns: &[Var],
    dialect: Dialect,
    purpose: Purpose,
    names: &mut Variables,
) -> Result<Statement> {
    let mut generator = Generator::new(dialect, purpose, names);
    generator.bring_facts([plan].into_iter())?;
    let kept = plan.clone().keep(&columns.iter().copied().collect());
    let query = generator.query(&kept)?;
    let labels: Vec<(Var, String)> =
        columns.iter().zip(1..).map(|(&var, number)| (var, format!("v{number}"))).collect();
    let Written { with, query } = generator.statement(query, &labels)?;
    Ok(Statement { sql: generator.syntax.with_settings(&with, &query), risks: generator.risks.into_inner() })
}

/// As [`statement`], for one that takes no risk.
#[cfg(not(target_arch = "wasm32"))]
pub fn generate_values(plan: &Plan, columns: &[Var], dialect: Dialect, names: &mut Variables) -> Result<String> {
    Ok(statement(plan, columns, dialect, Purpose::Careful, names)?.sql)
}

/// The statement that creates a view.
pub fn create_view(
    name: &Name,
    plan: &Plan,
    columns: &[Var],
    dialect: Dialect,
    names: &mut Variables,
) -> Result<String> {
    let mut generator = Generator::new(dialect, Purpose::Printed, names);
    let Written { with, query } = write_printed(plan, columns, Columns::Lexical, &mut generator)?;
    Ok(format!("CREATE VIEW {name} AS\n{with}{query};\n"))
}

/// The places in `sql` that mention each scan. `sql` is what [`generate`] gave for the other arguments.
pub fn mentions(
    sql: &str,
    plan: &Plan,
    variables: &[Var],
    columns: Columns,
    dialect: Dialect,
    names: &mut Variables,
) -> Vec<(Mention, std::ops::Range<usize>)> {
    let mut generator = Generator::new(dialect, Purpose::Printed, names);
    generator.mentions = Some(Default::default());
    let Written { with, query } = write_printed(plan, variables, columns, &mut generator).unwrap_or_default();
    let marked = dialect.syntax().with_settings(&with, &query);
    let marked_mentions = generator.mentions.unwrap_or_default().into_inner();
    locate(&marked, &marked_mentions, sql).unwrap_or_default()
}

/// For a plan that the dialect cannot express: the SQL for the largest part of it that it can, under a comment that
/// says so.
pub fn generate_part(plan: &Plan, cause: &str, dialect: Dialect, names: &mut Variables) -> Option<String> {
    let mut pending = vec![plan];
    while let Some(at) = (0..pending.len()).max_by_key(|&at| pending[at].size()) {
        let part = pending.remove(at);
        let variables: Vec<Var> = part.vars().iter().collect();
        match generate(part, &variables, Columns::Lexical, dialect, names) {
            Ok(sql) => {
                return Some(format!(
                    "-- Only a part of the query: {cause}.\n-- These rows are not its answers.\n{sql}"
                ));
            }
            Err(_) => pending.extend(part.inputs()),
        }
    }
    None
}
