//! WITH queries that read themselves: some first rows, and steps that each read the rows of the last round once.

use super::collate::KeyUse;
use super::column::SourceColumn;
use super::longest::TextUnit;
use super::named_query::NamedQuery;
use super::reader::SourceReader;
use super::table::SourceTable;
use super::tail::Tail;
use super::unreadable::unreadable;
use crate::algebra::{Expr, Node, Plan, Recursion, SourceDialect, Type, Var, VarSet};
use crate::diagnostic::{Result, limits};
use gluesql::core::sqlparser::ast::{self, CharacterLength, DataType, SelectItem, SetExpr, SetOperator, SetQuantifier};

/// The body of a recursive query, as in `start UNION ALL step`.
struct Parts<'q> {
    start: &'q SetExpr,
    steps: Vec<&'q SetExpr>,
    distinct: bool,
}

impl<'q> Parts<'q> {
    /// The steps are the last branches of the union that have the query's name in them. `None` if there is none.
    fn of(named: &'q NamedQuery) -> Option<Self> {
        let name = named.name.text.to_lowercase();
        let has_name = |branch: &SetExpr| {
            let text = branch.to_string().to_lowercase();
            let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
            let is_whole =
                |at: usize| !text[..at].ends_with(is_in_word) && !text[at + name.len()..].starts_with(is_in_word);
            text.match_indices(&name).any(|(at, _)| is_whole(at))
        };

        let mut parts = Self { start: &named.query.body, steps: Vec::new(), distinct: false };
        while let SetExpr::SetOperation { op: SetOperator::Union, set_quantifier, left, right } = parts.start {
            let distinct = matches!(set_quantifier, SetQuantifier::None | SetQuantifier::Distinct);
            let is_alike = parts.steps.is_empty() || distinct == parts.distinct;
            if !is_alike || !(distinct || *set_quantifier == SetQuantifier::All) || !has_name(right) {
                break;
            }
            parts.distinct = distinct;
            parts.steps.insert(0, right);
            parts.start = left;
        }
        if parts.steps.is_empty() { None } else { Some(parts) }
    }
}

impl SourceReader<'_> {
    /// The rows of a WITH query that may read itself. `None` if it turns out not to.
    pub(super) fn recursive_query(&mut self, named: &NamedQuery) -> Result<Option<SourceTable>> {
        let query = &named.query;
        let has_clauses = query.with.is_some()
            || query.order_by.is_some()
            || query.limit.is_some()
            || query.offset.is_some()
            || query.fetch.is_some();
        let Some(parts) = Parts::of(named) else { return Ok(None) };
        if has_clauses {
            return Ok(None);
        }

        let mut start = self.body(parts.start, None, &Tail::NONE)?;
        let mut steps = self.steps(&start, &parts, named)?;
        if self.takes_types_from(&mut start, &steps) {
            steps = self.steps(&start, &parts, named)?;
        }
        if steps.is_empty() {
            return Ok(None);
        }
        self.recursion(named, &parts, start, steps).map(Some)
    }

    /// On SQLite, a NULL in the first rows leaves the type of its column to the steps. Tells whether a type has changed.
    fn takes_types_from(&self, start: &mut SourceTable, steps: &[SourceTable]) -> bool {
        let (SourceDialect::Sqlite | SourceDialect::Standard, [step, ..]) = (self.dialect(), steps) else {
            return false;
        };
        let mut has_changed = false;
        for (first, next) in start.columns.iter_mut().zip(&step.columns) {
            if matches!(first.expr, Expr::Null(ty) if ty != next.expr.ty()) {
                first.expr = Expr::Null(next.expr.ty());
                has_changed = true;
            }
        }
        has_changed
    }

    /// The steps over rows such as those of `start`. There are none if they do not read the query after all.
    fn steps(&mut self, start: &SourceTable, parts: &Parts, named: &NamedQuery) -> Result<Vec<SourceTable>> {
        let last_round = self.same_columns(&start.columns, named);
        let last_vars = vars_of(&last_round);
        let last_round = SourceTable::new(Plan::last_round(last_vars.clone()), last_round);
        self.named_queries.push(NamedQuery { last_round: Some(last_round), ..named.clone() });
        let steps: Result<Vec<SourceTable>> =
            parts.steps.iter().map(|step| self.body(step, None, &Tail::NONE)).collect();
        self.named_queries.pop();
        let steps = steps?;

        if steps.iter().all(|step| !reads_a_last_round(&step.plan)) {
            return Ok(Vec::new());
        }
        if !steps.iter().all(|step| is_linear(&step.plan, &last_vars)) {
            return Err(unreadable("a recursive WITH query whose step does more than join, filter and compute"));
        }
        Ok(steps)
    }

    /// Columns with new variables, and with the types and collations of these, which a server takes from the first rows.
    fn same_columns(&mut self, columns: &[SourceColumn], named: &NamedQuery) -> Vec<SourceColumn> {
        let mut same = Vec::new();
        for (at, column) in columns.iter().enumerate() {
            let name = named.columns.get(at).unwrap_or(&column.name).clone();
            let var = self
                .names
                .fresh(if name.text.is_empty() { "value".into() } else { name.text.clone() }, column.expr.ty());
            // Except on MySQL, a step may give a decimal other places.
            let keeps_traits = var.ty != Type::Decimal || self.dialect() == SourceDialect::MySql;
            if keeps_traits {
                self.inherit(var, std::slice::from_ref(&column.expr));
            }
            let scale = if keeps_traits { column.scale } else { None };
            same.push(SourceColumn {
                name,
                table: Some(named.name.clone()),
                expr: var.into(),
                scale,
                most_scale: None,
                ..column.clone()
            });
        }
        same
    }

    fn recursion(
        &mut self,
        named: &NamedQuery,
        parts: &Parts,
        start: SourceTable,
        steps: Vec<SourceTable>,
    ) -> Result<SourceTable> {
        let columns = self.same_columns(&start.columns, named);
        let vars = vars_of(&columns);
        for column in &columns {
            if parts.distinct && self.key(&column.expr, KeyUse::Equality)? != column.expr {
                return Err(unreadable("a recursive UNION of texts under a collation that takes some for equal"));
            }
        }

        let mut branches = Vec::new();
        for step in steps {
            if step.columns.len() != vars.len() {
                return Err(unreadable("a recursive WITH query whose parts have different numbers of columns"));
            }
            let mut outputs = Vec::new();
            for (at, (first, next)) in start.columns.iter().zip(&step.columns).enumerate() {
                let value = self.fitted(next, first, declared_length(parts.start, at), named)?;
                outputs.push((vars[at], value));
            }
            branches.push(step.plan.project(outputs));
        }

        let Some(span) = &self.span else { return Err(unreadable("a recursive WITH query")) };
        let first_values = start.columns.iter().map(|column| column.expr.clone());
        let recursion = Recursion {
            start: start.plan.project(vars.iter().copied().zip(first_values).collect()),
            step: Plan::union(&VarSet::from_iter(vars.iter().copied()), branches),
            columns: vars,
            distinct: parts.distinct,
            most_rounds: most_rounds(self.dialect()),
            span: span.narrow_to(&named.name.text),
        };
        Ok(SourceTable::new(Plan::recursion(recursion), columns))
    }

    /// The value of a step for a column whose type the `first` rows have set, with the `length` of their CAST.
    fn fitted(
        &self,
        next: &SourceColumn,
        first: &SourceColumn,
        length: Option<usize>,
        named: &NamedQuery,
    ) -> Result<Expr> {
        let ty = first.expr.ty();
        let dialect = self.dialect();
        if matches!(next.expr, Expr::Null(_)) {
            return Ok(Expr::Null(ty));
        }
        let is_widened = ty == Type::Decimal && next.expr.ty() == Type::Integer && dialect != SourceDialect::Sqlite;
        let is_same_type = next.expr.ty() == ty
            && next.width == first.width
            && self.unknown_type(&next.expr) == self.unknown_type(&first.expr);
        if !is_widened && !is_same_type {
            return Err(unreadable("a recursive WITH query whose step gives a column another type"));
        }

        // MySQL makes a table for the first rows, and stores the later ones in its columns.
        let is_computed = next.expr.as_var().is_none();
        if dialect != SourceDialect::MySql || !is_same_type || !matches!(ty, Type::Text | Type::Decimal) {
            return Ok(next.expr.clone().cast(ty));
        }
        match length.or(first.expr.as_str().map(|text| text.chars().count())) {
            Some(length) => Ok(self.refused_beyond(&named.name.text, next.expr.clone(), length, TextUnit::Characters)),
            None if !is_computed && first.expr.as_var().is_some() => Ok(next.expr.clone()),
            None => Err(unreadable("a recursive WITH query that computes a value for a column of an unknown size")),
        }
    }
}

fn vars_of(columns: &[SourceColumn]) -> Vec<Var> {
    columns.iter().filter_map(|column| column.expr.as_var()).collect()
}

/// The rounds after which a server gives up, unless it is set up otherwise.
fn most_rounds(dialect: SourceDialect) -> usize {
    match dialect {
        SourceDialect::MySql => 1000,
        SourceDialect::SqlServer => 100,
        SourceDialect::Standard
        | SourceDialect::PostgreSql
        | SourceDialect::Sqlite
        | SourceDialect::Oracle
        | SourceDialect::H2 => limits::RECURSION_ROUNDS,
    }
}

/// The `n` of a column that is selected as `CAST(… AS CHAR(n))`.
fn declared_length(start: &SetExpr, at: usize) -> Option<usize> {
    let SetExpr::Select(select) = start else { return None };
    let mut exprs = Vec::new();
    for item in select.projection.get(..=at)? {
        let (SelectItem::UnnamedExpr(expr) | SelectItem::ExprWithAlias { expr, .. }) = item else { return None };
        exprs.push(expr);
    }
    let ast::Expr::Cast { data_type: DataType::Char(Some(length)), .. } = exprs[at] else { return None };
    let CharacterLength::IntegerLength { length, .. } = length else { return None };
    usize::try_from(*length).ok()
}

/// Whether a plan reads the last round of a recursion that is not within it.
fn reads_a_last_round(plan: &Plan) -> bool {
    if let Node::Recursion(recursion) = plan.node() {
        return reads_a_last_round(&recursion.start);
    }
    matches!(plan.node(), Node::LastRound(_)) || plan.inputs().any(reads_a_last_round)
}

/// Whether each row of a step comes from one row of the last round, whatever others that round has.
fn is_linear(step: &Plan, last_round: &[Var]) -> bool {
    let mut reading = step.inputs().filter(|input| reads_a_last_round(input));
    let first = reading.next();
    let second = reading.next();
    match step.node() {
        Node::LastRound(vars) => vars == last_round,
        Node::Filter { .. } | Node::Project { .. } | Node::Join(_) => {
            second.is_none() && first.is_some_and(|input| is_linear(input, last_round))
        }
        Node::LeftJoin(join) => second.is_none() && is_linear(&join.left, last_round),
        Node::Values { .. }
        | Node::Triple(_)
        | Node::Scan(_)
        | Node::Union(_)
        | Node::Distinct(_)
        | Node::Group { .. }
        | Node::Order { .. }
        | Node::Slice { .. }
        | Node::Closure(_)
        | Node::Window { .. }
        | Node::Recursion(_) => false,
    }
}
