//! One readable SQL statement for a plan, in a dialect.

mod bounds;
mod build;
mod constants;
mod dialect;
mod dump;
mod dump_views;
mod exactness;
mod expression;
mod facts;
mod identifier;
mod mentions;
mod nesting;
mod render;
mod select;

pub use dialect::Dialect;
pub use dump::dump;
pub use exactness::{Precondition, Purpose, Risks, inexact};
pub use identifier::{spelled, table_name};
pub use mentions::Mention;

use crate::algebra::terms::variants;
use crate::algebra::{Expr, Lowered, Name, Op, Plan, Type, Var, Variables, lower};
use crate::diagnostic::{Diagnostic, Result};
use build::Generator;

/// What the statement gives for each term.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Columns {
    Lexical,
    /// A second column, with the label of its kind.
    WithKinds,
}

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

/// The columns are named after the variables, in their order.
pub fn print(
    plan: &Plan,
    variables: &[Var],
    columns: Columns,
    dialect: Dialect,
    names: &mut Variables,
) -> Result<Printed> {
    let mut generator = Generator::new(dialect, Purpose::Printed, names);
    let [with, query] = write(plan, variables, columns, &mut generator)?;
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

/// The values of these variables of a plan without terms.
pub fn statement(
    plan: &Plan,
    columns: &[Var],
    dialect: Dialect,
    purpose: Purpose,
    names: &mut Variables,
) -> Result<Statement> {
    let mut generator = Generator::new(dialect, purpose, names);
    generator.bring_facts([plan].into_iter())?;
    let query = generator.query(&plan.clone().keep(&columns.iter().copied().collect()))?;
    let labels = Vec::from_iter(columns.iter().zip(1..).map(|(&var, number)| (var, format!("v{number}"))));
    let [with, query] = generator.statement(query, &labels)?;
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
    let [with, query] = write(plan, columns, Columns::Lexical, &mut Generator::new(dialect, Purpose::Printed, names))?;
    Ok(format!("CREATE VIEW {name} AS\n{with}{query};\n"))
}

/// Where the statement that [`generate`] gave mentions each scan.
pub fn mentions(
    (sql, plan): (&str, &Plan),
    variables: &[Var],
    columns: Columns,
    dialect: Dialect,
    names: &mut Variables,
) -> Vec<(Mention, std::ops::Range<usize>)> {
    let mut generator = Generator::new(dialect, Purpose::Printed, names);
    generator.mentions = Some(Default::default());
    let [with, query] = write(plan, variables, columns, &mut generator).unwrap_or_default();
    let marked = dialect.syntax().with_settings(&with, &query);
    mentions::locate(&marked, &generator.mentions.unwrap_or_default().into_inner(), sql).unwrap_or_default()
}

/// The WITH clause and the query, in their flat form if the server's parser may need that.
fn write(plan: &Plan, variables: &[Var], columns: Columns, generator: &mut Generator) -> Result<[String; 2]> {
    let plain = write_once(plan, variables, columns, generator)?;
    let Some(safe_levels) = generator.syntax.safe_levels() else { return Ok(plain) };
    let levels = nesting::levels(&plain.concat());
    if levels <= safe_levels {
        return Ok(plain);
    }
    generator.with.clear();
    generator.is_flat = true;
    let flat = write_once(plan, variables, columns, generator)?;
    Ok(if nesting::levels(&flat.concat()) < levels { flat } else { plain })
}

fn write_once(plan: &Plan, variables: &[Var], columns: Columns, generator: &mut Generator) -> Result<[String; 2]> {
    let names = &mut *generator.names;
    let wanted = variables.iter().flat_map(|&var| match (var.ty, columns) {
        (Type::Term, Columns::Lexical) => vec![(names.name(var).to_string(), Expr::from(var).lexical())],
        (Type::Term, Columns::WithKinds) => vec![
            (names.name(var).to_string(), Expr::from(var).lexical()),
            (format!("{} kind", names.name(var)), Expr::from(var).label()),
        ],
        _ => vec![(names.name(var).to_string(), var.into())],
    });
    let (labels, wanted): (Vec<String>, Vec<Expr>) = wanted.unzip();
    let parts = lower(plan, names)?;
    let mut values: Vec<Vec<Expr>> =
        parts.iter().map(|part| wanted.iter().map(|expr| part.expr(expr)).collect()).collect::<Result<_>>()?;
    let outputs: Vec<Var> = labels
        .iter()
        .enumerate()
        .map(|(at, label)| names.fresh(label.as_str(), drop_needless_cast(&mut values, at)))
        .collect();
    generator.bring_facts(parts.iter().map(|part| &part.plan))?;
    let mut branches = Vec::new();
    for (part, values) in parts.iter().zip(values) {
        let query = generator.query(&part.plan)?;
        branches.push(generator.project(
            query,
            &outputs.iter().copied().zip(values).collect::<Vec<_>>(),
            tells_rows_apart(part),
        )?);
    }
    let query = if branches.len() == 1 { branches.remove(0) } else { generator.union(branches)? };
    generator.statement(query, &outputs.into_iter().zip(labels).collect::<Vec<_>>())
}

/// For a plan that the dialect cannot express: the SQL for the largest part of it that it can, under a comment that says so.
pub fn generate_part(plan: &Plan, cause: &str, dialect: Dialect, names: &mut Variables) -> Option<String> {
    let mut open = vec![plan];
    while let Some(at) = (0..open.len()).max_by_key(|&at| open[at].size()) {
        let part = open.remove(at);
        match generate(part, &Vec::from_iter(part.vars().iter()), Columns::Lexical, dialect, names) {
            Ok(sql) => {
                return Some(format!(
                    "-- Only a part of the query: {cause}.\n-- These rows are not its answers.\n{sql}"
                ));
            }
            Err(_) => open.extend(part.inputs()),
        }
    }
    None
}

/// Servers print integers and dates in their canonical forms, so a column that has only those needs no cast to text.
fn drop_needless_cast(rows: &mut [Vec<Expr>], column: usize) -> Type {
    let raw = |expr: &Expr| match expr.as_call() {
        Some((Op::Cast, [raw])) if matches!(raw.ty(), Type::Integer | Type::Date) && expr.ty() == Type::Text => {
            Some(raw.clone())
        }
        _ => None,
    };
    let mut types = rows
        .iter()
        .filter(|row| !matches!(row[column], Expr::Null(_)))
        .map(|row| raw(&row[column]).map(|raw| raw.ty()));
    match types.next().flatten().filter(|&first| types.all(|other| other == Some(first))) {
        Some(ty) => {
            rows.iter_mut().for_each(|row| row[column] = raw(&row[column]).unwrap_or(Expr::Null(ty)));
            ty
        }
        None => rows[0][column].ty(),
    }
}

/// Whether different rows of the plan have different lexical forms, so that a DISTINCT may compare those instead.
fn tells_rows_apart(part: &Lowered) -> bool {
    let single = part.terms.values().filter(|term| variants(term).is_some_and(|variants| variants.len() == 1));
    part.plan.vars().is_subset(&single.flat_map(|term| term.determined_vars(part.plan.non_null())).collect())
}
