//! Inner and outer joins, with ON, USING or NATURAL.

use super::block::Block;
use super::column::SourceColumn;
use super::copy::{check_repeatable, check_size, copy, free_vars};
use super::correlation::Correlation;
use super::deferred::Subqueries;
use super::reader::{SourceReader, name};
use super::scope::Scope;
use super::table::SourceTable;
use super::unreadable::unreadable;
use crate::algebra::{Comparison, Expr, LeftJoin, Name, Plan, SourceDialect, Type, VarSet};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::sqlparser::ast::{JoinConstraint, JoinOperator};

#[derive(Clone, Copy, PartialEq, Eq)]
enum JoinKind {
    Inner,
    Left,
    Right,
    Full,
}

/// The one column that USING makes of two, and the places of those in their tables.
struct Merged {
    column: SourceColumn,
    left: usize,
    right: usize,
}

impl SourceReader<'_> {
    /// The right table may use the variables of the left one, as a lateral subquery does.
    pub(super) fn join(
        &mut self,
        mut left: SourceTable,
        mut right: SourceTable,
        operator: &JoinOperator,
        outer: Option<&Scope>,
    ) -> Result<SourceTable> {
        let (kind, constraint) = match operator {
            JoinOperator::CrossJoin | JoinOperator::CrossApply => (JoinKind::Inner, &JoinConstraint::None),
            JoinOperator::OuterApply => (JoinKind::Left, &JoinConstraint::None),
            JoinOperator::Inner(constraint) => (JoinKind::Inner, constraint),
            JoinOperator::LeftOuter(constraint) => (JoinKind::Left, constraint),
            JoinOperator::RightOuter(constraint) => (JoinKind::Right, constraint),
            // MySQL has no such join, and reads FULL as the alias of the table before it.
            JoinOperator::FullOuter(constraint) if self.catalog.source_dialect != SourceDialect::MySql => {
                (JoinKind::Full, constraint)
            }
            _ => return Err(unreadable("a kind of join that this server does not have")),
        };
        // A side that may be missing gets variables for its columns, which are NULL without a match.
        if matches!(kind, JoinKind::Right | JoinKind::Full) {
            left = self.settle(left);
        }
        if matches!(kind, JoinKind::Left | JoinKind::Full) {
            right = self.settle(right);
        }

        let mut conditions = Vec::new();
        let mut merged = Vec::new();
        for name in self.merged_names(constraint, &left, &right)? {
            let left_at = self.place_of(&name, &left)?;
            let right_at = self.place_of(&name, &right)?;
            let (a, b) = (&left.columns[left_at], &right.columns[right_at]);
            conditions.push(self.compare_values(a, Comparison::Equal, b)?);
            merged.push(Merged { column: self.merged_column(a, b, kind)?, left: left_at, right: right_at });
        }
        let columns = self.joined_columns(left.columns, right.columns, merged, kind);

        let mut block = Block::new(Plan::unit(), Scope { columns: &columns, outer });
        if let JoinConstraint::On(condition) = constraint {
            conditions.push(self.condition(condition, &mut block)?);
        }
        let condition = Expr::all(conditions).as_condition();
        let mut subqueries = block.subqueries;
        let plan = match kind {
            JoinKind::Inner => {
                let product = Correlation { outer: &left.plan, names: self.names }.join(&right.plan)?;
                subqueries.filter(product, &condition, self.names)?
            }
            JoinKind::Left => self.outer_join(left.plan, right.plan, condition, subqueries)?,
            JoinKind::Right => self.outer_join(right.plan, left.plan, condition, subqueries)?,
            JoinKind::Full => self.full_join(left.plan, right.plan, condition, subqueries)?,
        };
        check_size(&plan)?;
        Ok(SourceTable::new(plan, columns))
    }

    fn outer_join(&mut self, kept: Plan, optional: Plan, condition: Expr, mut subqueries: Subqueries) -> Result<Plan> {
        let kept = self.with_own_subqueries(kept, optional.vars(), &condition, &mut subqueries)?;
        // The other subqueries make the optional side a lateral one, if they use both sides.
        let optional = subqueries.join_to(optional, &condition.vars(), self.names)?;
        Correlation { outer: &kept, names: self.names }.left_join(&optional, condition)
    }

    /// Joins those subqueries of a condition to one side that do not use the other.
    fn with_own_subqueries(
        &mut self,
        side: Plan,
        other: &VarSet,
        condition: &Expr,
        subqueries: &mut Subqueries,
    ) -> Result<Plan> {
        let own = condition.vars().filter(|var| subqueries.needed_for(&VarSet::from_iter([var])).is_disjoint(other));
        subqueries.join_to(side, &own, self.names)
    }

    /// A left join, and then the right rows without a match.
    fn full_join(&mut self, left: Plan, right: Plan, condition: Expr, mut subqueries: Subqueries) -> Result<Plan> {
        let vars = left.vars().union(right.vars());
        let left = self.with_own_subqueries(left, right.vars(), &condition, &mut subqueries)?;
        let right = subqueries.join_to(right, &condition.vars(), self.names)?;
        if !free_vars(&right).is_disjoint(left.vars()) {
            return Err(unreadable("a subquery in a FULL JOIN that uses both sides"));
        }
        let matches = LeftJoin { left: left.clone(), right: right.clone(), condition: condition.clone(), flag: None };
        let matches = Plan::left_join(matches);
        check_repeatable(&matches, "in a FULL JOIN")?;

        let again = copy(&left, self.names)?;
        let condition = condition.substitute(&again.renaming);
        let flag = self.names.fresh("found", Type::Boolean);
        let probed = Plan::left_join(LeftJoin { left: right, right: again.plan, condition, flag: Some(flag) });
        Ok(Plan::union(&vars, [matches, probed.filter(Expr::from(flag).negated())]))
    }

    fn merged_names(&self, constraint: &JoinConstraint, left: &SourceTable, right: &SourceTable) -> Result<Vec<Name>> {
        match constraint {
            JoinConstraint::On(_) | JoinConstraint::None => Ok(Vec::new()),
            JoinConstraint::Using(names) => Ok(names.iter().map(name).collect()),
            JoinConstraint::Natural if self.catalog.is_inferred => {
                Err(unreadable("a NATURAL JOIN on columns that are not known"))
            }
            JoinConstraint::Natural => {
                let mut names: Vec<Name> = Vec::new();
                for column in left.columns.iter().filter(|column| !column.is_hidden) {
                    let is_new = !column.name.text.is_empty() && !names.contains(&column.name);
                    if is_new
                        && right
                            .columns
                            .iter()
                            .any(|other| !other.is_hidden && self.is_same_name(&column.name, &other.name))
                    {
                        names.push(column.name.clone());
                    }
                }
                Ok(names)
            }
        }
    }

    /// The place of the column that a name of USING means on one side.
    fn place_of(&self, name: &Name, side: &SourceTable) -> Result<usize> {
        let visible = side.columns.iter().enumerate().filter(|(_, column)| !column.is_hidden);
        match (&name.find(visible.map(|(at, column)| (&column.name, at)))[..], self.catalog.source_dialect) {
            ([at], _) | ([at, ..], SourceDialect::Sqlite) | ([.., at], SourceDialect::Standard) => return Ok(*at),
            ([_, ..], _) => return Err(unreadable(format!("a join on \"{name}\", which one side has twice"))),
            ([], _) => {}
        }
        let problem = format!("\"{name}\" is not a column of both tables");
        Err(self.at_word(Diagnostic::error(Code::UnknownColumn, problem).into(), &name.text))
    }

    fn merged_column(&mut self, left: &SourceColumn, right: &SourceColumn, kind: JoinKind) -> Result<SourceColumn> {
        let mut both = vec![left.clone(), right.clone()];
        // MySQL and SQLite take one side's column as it is.
        let has_common_type = match self.catalog.source_dialect {
            SourceDialect::PostgreSql | SourceDialect::Oracle => left.expr.ty() != right.expr.ty(),
            SourceDialect::Standard
            | SourceDialect::MySql
            | SourceDialect::Sqlite
            | SourceDialect::SqlServer
            | SourceDialect::H2 => false,
        };
        if has_common_type || kind == JoinKind::Full {
            both = self.unify(both)?;
        }
        let mut merged = match kind {
            JoinKind::Inner | JoinKind::Left | JoinKind::Full => both[0].clone(),
            JoinKind::Right => both[1].clone(),
        };
        if kind == JoinKind::Full {
            merged.expr = Expr::coalesce(both.into_iter().map(|side| side.expr).collect(), merged.expr.ty());
        }
        Ok(SourceColumn { table: None, name: left.name.clone(), ..merged })
    }

    /// All columns, in the order of `*`. The two that a merged column stands for are hidden.
    fn joined_columns(
        &self,
        mut left: Vec<SourceColumn>,
        mut right: Vec<SourceColumn>,
        mut merged: Vec<Merged>,
        kind: JoinKind,
    ) -> Vec<SourceColumn> {
        for pair in &merged {
            left[pair.left].is_hidden = true;
            right[pair.right].is_hidden = true;
        }
        match self.catalog.source_dialect {
            SourceDialect::Sqlite => {
                merged.sort_by_key(|pair| pair.left);
                for pair in merged.drain(..).rev() {
                    left.insert(pair.left, pair.column);
                }
            }
            // MySQL makes a left join of it, with the sides swapped.
            SourceDialect::MySql if kind == JoinKind::Right && !merged.is_empty() => {
                merged.sort_by_key(|pair| pair.right);
                std::mem::swap(&mut left, &mut right);
            }
            SourceDialect::MySql => merged.sort_by_key(|pair| pair.left),
            SourceDialect::Standard
            | SourceDialect::PostgreSql
            | SourceDialect::SqlServer
            | SourceDialect::Oracle
            | SourceDialect::H2 => {}
        }
        merged.into_iter().map(|pair| pair.column).chain(left).chain(right).collect()
    }
}
