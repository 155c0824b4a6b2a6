//! A plan that is ready to run, any number of times.

use super::Execution;
use super::terms::{Row, Terms};
use crate::algebra::{Evaluator, Expr, Plan, Type, Value, Var, Variables, lower};
use crate::diagnostic::Result;
use crate::sql::{self, Dialect};

const ROWS_BETWEEN_CHECKS: usize = 4_096;

pub struct Program {
    /// The branches of a union at the top stay apart, so that each keeps its templates.
    parts: Vec<(Plan, Terms)>,
    /// Present if a server can run all of it.
    statement: Option<Statement>,
}

/// One query for all parts. With several, its first column tells the part, and they share the others.
struct Statement {
    sql: String,
    types: Vec<Type>,
    /// For each part, the variable that each column holds.
    layouts: Vec<Vec<Option<Var>>>,
}

impl Program {
    pub fn new(plan: &Plan, variables: &[Var], server: Option<Dialect>, names: &mut Variables) -> Result<Self> {
        let part = |part: &crate::algebra::Lowered| Ok((part.plan.clone(), Terms::of(part, variables)?));
        let parts = lower(plan, names)?.iter().map(part).collect::<Result<Vec<_>>>()?;
        let statement = match server.map(|dialect| Statement::new(&parts, dialect, names)) {
            Some(Err(error)) if error.has_code("inexpressible") => None,
            statement => statement.transpose()?,
        };
        Ok(Self { parts, statement })
    }

    /// All answers.
    pub fn rows(&self, execution: &mut Execution, names: &Variables) -> Result<Vec<Row>> {
        let (mut rows, limits) = (Vec::new(), execution.limits.clone());
        self.run(execution, names, &mut |row| {
            rows.push(row);
            if rows.len() % ROWS_BETWEEN_CHECKS == 0 { limits.check(rows.len()) } else { Ok(()) }
        })?;
        limits.check(rows.len()).map(|()| rows)
    }

    /// Hands over each answer as it comes.
    pub fn run(
        &self,
        execution: &mut Execution,
        names: &Variables,
        sink: &mut dyn FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let (evaluator, mut room) = (Evaluator::default(), Vec::new());
        if let Some(Statement { sql, types, layouts }) = &self.statement {
            let mut is_first = vec![true; layouts.len()];
            return execution.on_server(sql, types, names, &mut |values| {
                let part = if layouts.len() > 1 { values[0].as_integer().unwrap_or(0) as usize } else { 0 };
                let column = |var| layouts[part].iter().position(|held| *held == Some(var));
                let row = |var| column(var).map_or(Value::Null, |at| values[at].clone());
                sink(self.parts[part].1.build(&row, std::mem::take(&mut is_first[part]), &evaluator, &mut room)?)
            });
        }
        for (plan, terms) in &self.parts {
            let relation = execution.run(plan, names)?;
            for at in 0..relation.len() {
                if at % ROWS_BETWEEN_CHECKS == 0 {
                    execution.limits.check(relation.len())?;
                }
                sink(terms.build(&|var| relation.value(var, at).clone(), at == 0, &evaluator, &mut room)?)?;
            }
        }
        Ok(())
    }
}

impl Statement {
    fn new(parts: &[(Plan, Terms)], dialect: Dialect, names: &mut Variables) -> Result<Self> {
        let tags = usize::from(parts.len() > 1);
        let (mut types, mut layouts) = (vec![Type::Integer; tags], Vec::new());
        for (_, terms) in parts {
            let mut layout = vec![None; types.len()];
            for var in terms.vars().iter() {
                match (tags..types.len()).find(|&at| types[at] == var.ty && layout[at].is_none()) {
                    Some(at) => layout[at] = Some(var),
                    None => {
                        types.push(var.ty);
                        layout.push(Some(var));
                    }
                }
            }
            layouts.push(layout);
        }
        let columns = Vec::from_iter(types.iter().map(|&ty| names.fresh("value", ty)));
        let branches = parts.iter().zip(&layouts).zip(0..).map(|(((plan, _), layout), number)| {
            let value = |at: usize| match layout.get(at) {
                _ if at < tags => Expr::integer(number),
                Some(&Some(var)) => var.into(),
                _ => Expr::Null(types[at]),
            };
            plan.clone().project(columns.iter().enumerate().map(|(at, &column)| (column, value(at))).collect())
        });
        let plan = Plan::union(&columns.iter().copied().collect(), branches);
        Ok(Self { sql: sql::generate_values(&plan, &columns, dialect, names)?, types, layouts })
    }
}
