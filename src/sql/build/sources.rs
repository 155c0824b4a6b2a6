//! The blocks that read one source: a table, a list of constants, or a query that is already written.

use crate::algebra::{Column, Digits, Expr, Name, Rows, Scan, Table, Type, Var};
use crate::diagnostic::Result;
use crate::sql::generator::bounds::is_ordinary;
use crate::sql::generator::mentions::Mention;
use crate::sql::generator::select::{Leaf, Select, Source};
use crate::sql::generator::state::Generator;

/// The digits of an integer column whose width is not known.
const BIGINT: Digits = Digits::whole(19);

impl Generator<'_> {
    /// A block that reads these columns of one source.
    pub fn reading(&mut self, source: Source, columns: &[(Var, String)]) -> Select {
        let item = self.item(source);
        let mut outputs = Vec::with_capacity(columns.len());
        for (var, name) in columns {
            let column = Column::new(Name::parse(name), var.ty);
            let value = self.leaf(var.ty, Leaf::Column { item: item.id, column });
            outputs.push((*var, value));
        }
        Select { outputs, from: vec![item], ..Select::default() }
    }

    /// An argument that is a new variable becomes an output, and any other a condition on its column.
    pub fn scan(&mut self, scan: &Scan) -> Select {
        let item = self.item(Source::Table(scan.table.clone()));
        self.scans.insert(item.id, Mention { serves: scan.serves, table: scan.table.id, column: None });

        let mut select = Select::default();
        for (at, arg) in &scan.args {
            let value = self.table_column(item.id, &scan.table, *at);
            if let Some(var) = arg.as_var()
                && select.output(var).is_none()
            {
                select.outputs.push((var, value));
            } else {
                let wanted = arg.substitute(&select.substitution());
                select.conditions.push(value.equals(wanted));
            }
        }
        Select { from: vec![item], ..select }
    }

    /// A leaf for a column of a table. What the table tells about its values is noted.
    fn table_column(&mut self, item: usize, table: &Table, at: usize) -> Expr {
        let mut column = table.columns[at].clone();
        if column.ty == Type::Integer && column.digits.is_none() {
            column.digits = Some(BIGINT);
        }
        let is_nullable = column.nullable;
        let value = self.leaf(column.ty, Leaf::Column { item, column });

        if let Some(var) = value.as_var() {
            if !is_nullable {
                self.non_null.insert(var);
            }
            if let Rows::Facts(columns) = &table.rows
                && columns[at].iter().all(is_ordinary)
            {
                self.ordinary_texts.insert(var);
            }
        }
        value
    }

    /// Rows of constants. Fewer than two need no FROM clause.
    pub fn values(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Result<Select> {
        match rows {
            [] => {
                let outputs = vars.iter().map(|&var| (var, Expr::Null(var.ty))).collect();
                Ok(Select { outputs, conditions: vec![Expr::FALSE], ..Select::default() })
            }
            [row] => {
                let outputs = vars.iter().copied().zip(row.iter().cloned()).collect();
                Ok(Select { outputs, ..Select::default() })
            }
            _ => self.values_subquery(vars, rows),
        }
    }

    fn values_subquery(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Result<Select> {
        let columns: Vec<(Var, String)> =
            vars.iter().zip(1..).map(|(&var, number)| (var, format!("column{number}"))).collect();
        let alias = match vars.last() {
            Some(&var) => format!("{}_list", self.names.name(var)),
            None => "rows".into(),
        };
        let sql = self.render_values(rows)?;
        let select = self.reading(Source::Subquery { sql, alias }, &columns);

        for (at, (_, column)) in select.outputs.iter().enumerate() {
            let cells: Vec<&Expr> = rows.iter().map(|row| &row[at]).collect();
            self.bound_by(column, &cells);
        }
        Ok(select)
    }

    /// Notes what is known of a column that has only the values of these expressions.
    pub fn bound_by(&mut self, column: &Expr, sources: &[&Expr]) {
        let Some(var) = column.as_var() else { return };
        let digits = self.digits_of_all(sources.iter().copied());
        if let Some(Leaf::Column { column, .. }) = self.leaves.get_mut(&var) {
            column.digits = digits;
        }
        let is_known = |source: &&Expr| match source {
            Expr::Value(value) => is_ordinary(value),
            Expr::Null(_) => true,
            Expr::Var(var) => self.ordinary_texts.contains(*var),
            Expr::Call(_) => false,
        };
        if var.ty == Type::Text && sources.iter().all(is_known) {
            self.ordinary_texts.insert(var);
        }
    }
}
