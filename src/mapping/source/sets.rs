//! UNION, INTERSECT, EXCEPT and VALUES.

use super::block::Block;
use super::column::SourceColumn;
use super::grouping::Results;
use super::ranking::Ranking;
use super::reader::SourceReader;
use super::scope::Scope;
use super::table::SourceTable;
use super::tail::Tail;
use super::unreadable::unreadable;
use crate::algebra::{Expr, LeftJoin, Name, Plan, SourceDialect, Type, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast::{self, SetExpr, SetOperator, SetQuantifier};

impl SourceReader<'_> {
    pub(super) fn set_operation(
        &mut self,
        left: SourceTable,
        operator: SetOperator,
        quantifier: SetQuantifier,
        right: &SetExpr,
        outer: Option<&Scope>,
    ) -> Result<SourceTable> {
        // For the parser, INTERSECT binds more tightly than UNION and EXCEPT. These two servers go from left to right.
        if matches!(self.catalog.source_dialect, SourceDialect::Sqlite | SourceDialect::Oracle)
            && let SetExpr::SetOperation { op, set_quantifier, left: first, right: second } = right
        {
            let left = self.nested(|reader| reader.set_operation(left, operator, quantifier, first, outer))?;
            return self.set_operation(left, *op, *set_quantifier, second, outer);
        }
        let right = self.body(right, outer, &Tail::NONE)?;
        let keeps_duplicates = match quantifier {
            SetQuantifier::All => true,
            SetQuantifier::None | SetQuantifier::Distinct => false,
            _ => return Err(unreadable(format!("{operator} {quantifier}"))),
        };
        let table = match operator {
            SetOperator::Union => self.union(vec![left, right])?,
            SetOperator::Intersect | SetOperator::Except => {
                self.compare_sets(left, right, operator, keeps_duplicates)?
            }
        };
        if keeps_duplicates {
            return Ok(table);
        }
        let mut results = Results::of(table.columns);
        let plan = self.distinct(table.plan, &mut results)?;
        Ok(SourceTable::new(plan, results.columns))
    }

    pub(super) fn values(&mut self, values: &ast::Values, outer: Option<&Scope>) -> Result<SourceTable> {
        let mut rows = Vec::new();
        for row in &values.rows {
            let mut block = Block::new(Plan::unit(), Scope { columns: &[], outer });
            let mut columns = Vec::new();
            for (at, cell) in row.iter().enumerate() {
                let value = self.named_expr(cell, &mut block)?;
                let name = match self.catalog.source_dialect {
                    SourceDialect::MySql if values.explicit_row => format!("column_{at}"),
                    // MariaDB names a column by its first value.
                    SourceDialect::MySql => value.expr.as_str().map_or_else(|| cell.to_string(), str::to_owned),
                    SourceDialect::H2 => format!("C{}", at + 1),
                    SourceDialect::Standard
                    | SourceDialect::PostgreSql
                    | SourceDialect::Sqlite
                    | SourceDialect::SqlServer
                    | SourceDialect::Oracle => format!("column{}", at + 1),
                };
                columns.push(SourceColumn { name: Name::plain(&name), ..value });
            }
            let used = VarSet::union_of(&columns, |column| column.expr.vars());
            rows.push(SourceTable::new(block.subqueries.join_to(Plan::unit(), &used, self.names)?, columns));
        }
        self.union(rows)
    }

    /// Gives the columns in each place one type.
    fn align(&mut self, tables: &mut [SourceTable]) -> Result<()> {
        let width = tables[0].columns.len();
        if tables.iter().any(|table| table.columns.len() != width) {
            let problem = "the parts of this query have different numbers of columns";
            return Err(Diagnostic::error(Code::SqlSyntax, problem).into());
        }
        for at in 0..width {
            let name = tables[0].columns[at].name.clone();
            let unified = self.unify(tables.iter().map(|table| table.columns[at].clone()).collect())?;
            for (table, column) in tables.iter_mut().zip(unified) {
                table.columns[at] = SourceColumn { table: None, name: name.clone(), ..column };
            }
        }
        Ok(())
    }

    pub(super) fn union(&mut self, mut tables: Vec<SourceTable>) -> Result<SourceTable> {
        self.align(&mut tables)?;
        let mut columns = Vec::new();
        let mut vars = Vec::new();
        for (at, first) in tables[0].columns.iter().enumerate() {
            let var = self.variable_for(first);
            self.inherit(var, &Vec::from_iter(tables.iter().map(|table| table.columns[at].expr.clone())));
            columns.push(SourceColumn { expr: var.into(), ..first.clone() });
            vars.push(var);
        }
        let mut branches = Vec::new();
        for table in tables {
            let values = table.columns.into_iter().map(|column| column.expr);
            branches.push(table.plan.project(vars.iter().copied().zip(values).collect()));
        }
        Ok(SourceTable::new(Plan::union(&vars.into_iter().collect(), branches), columns))
    }

    /// The left rows that INTERSECT or EXCEPT keeps. Here NULL equals NULL.
    fn compare_sets(
        &mut self,
        left: SourceTable,
        right: SourceTable,
        operator: SetOperator,
        counts_duplicates: bool,
    ) -> Result<SourceTable> {
        let mut both = [left, right];
        self.align(&mut both)?;
        let [left, right] = both;
        let mut left = self.settle(left);
        let mut right = self.settle(right);
        let mut left_keys = self.equality_keys(&left.columns)?;
        let mut right_keys = self.equality_keys(&right.columns)?;
        if counts_duplicates {
            if !left.columns.iter().map(|column| &column.expr).eq(&left_keys) {
                return Err(unreadable(format!("{operator} ALL of values that are equal only under a collation")));
            }
            // The third copy of a row is matched by a third copy.
            left.plan = self.number_copies(left.plan, &mut left_keys);
            right.plan = self.number_copies(right.plan, &mut right_keys);
        }

        let non_null = left.plan.non_null().union(right.plan.non_null());
        let same = |(a, b): (Expr, Expr)| Expr::any([a.clone().equals(b.clone()), a.null_test().and(b.null_test())]);
        let condition = Expr::all(left_keys.into_iter().zip(right_keys).map(same)).assuming(&non_null);
        let flag = self.names.fresh("found", Type::Boolean);
        let probed = Plan::left_join(LeftJoin { left: left.plan, right: right.plan, condition, flag: Some(flag) });
        let is_kept = Expr::from(flag).equals(Expr::boolean(operator == SetOperator::Intersect));
        Ok(SourceTable::new(probed.filter(is_kept), left.columns))
    }

    pub(super) fn equality_keys(&mut self, columns: &[SourceColumn]) -> Result<Vec<Expr>> {
        columns.iter().map(|column| self.equality_key(column)).collect()
    }

    /// Numbers the rows that agree on the keys, and makes that number a further key.
    fn number_copies(&mut self, plan: Plan, keys: &mut Vec<Expr>) -> Plan {
        let ranking = Ranking { partition: keys.clone(), order: Vec::new(), shares_places: false };
        let (numbered, number) = ranking.number(plan, self.names);
        keys.push(number);
        numbered
    }
}
