//! A statement as text, which GlueSQL parses back into one with the same rows.
//!
//! GlueSQL's own printer would not do: it leaves out the commas of an ORDER BY, does not escape quotes in names, and
//! writes a decimal as a number that equals no decimal column.

use gluesql::core::ast::{
    Aggregate, AggregateFunction, BinaryOperator, CountArgExpr, Expr as Sql, JoinConstraint, JoinOperator, OrderByExpr,
    Projection, Query, Select, SelectItem, SetExpr, TableFactor, ToSql,
};
use gluesql::core::data::Value as GlueValue;
use gluesql::core::sqlparser::keywords::ALL_KEYWORDS;

/// A longer statement gets a line for each clause.
const LINE_WIDTH: usize = 100;

/// Keywords that are common as names, and that GlueSQL's parser reads rightly without quotes.
pub(super) const HARMLESS_KEYWORDS: [&str; 26] = [
    "CLASS", "COMMENT", "COUNT", "DATA", "DATE", "DAY", "ID", "KEY", "LANGUAGE", "LEVEL", "LOCATION", "MAX", "MIN",
    "MONTH", "NAME", "NUMBER", "OBJECT", "OWNER", "ROLE", "ROW", "SOURCE", "STATUS", "SUM", "TYPE", "VALUE", "YEAR",
];

pub fn query(query: &Query) -> String {
    let SetExpr::Select(select) = &query.body else { return query.to_sql() };
    let printer = Printer { names_tables: !select.from.joins.is_empty() };

    let mut clauses = printer.select(select);
    if !query.order_by.is_empty() {
        clauses.push(format!("ORDER BY {}", list(&query.order_by, |key| printer.sort_key(key))));
    }
    if let Some(limit) = &query.limit {
        clauses.push(format!("LIMIT {}", printer.expr(limit)));
    }
    if let Some(offset) = &query.offset {
        clauses.push(format!("OFFSET {}", printer.expr(offset)));
    }

    let line = clauses.join(" ");
    if line.len() <= LINE_WIDTH { line } else { clauses.join("\n") }
}

struct Printer {
    /// With one table, its columns need not name it.
    names_tables: bool,
}

impl Printer {
    /// The clauses from SELECT to GROUP BY.
    fn select(&self, select: &Select) -> Vec<String> {
        let Projection::SelectItems(items) = &select.projection;
        let keyword = if select.distinct { "SELECT DISTINCT" } else { "SELECT" };
        let mut clauses = vec![
            format!("{keyword} {}", list(items, |item| self.item(item))),
            format!("FROM {}", table(&select.from.relation)),
        ];
        for join in &select.from.joins {
            let (keyword, constraint) = match &join.join_operator {
                JoinOperator::Inner(constraint) => ("JOIN", constraint),
                JoinOperator::LeftOuter(constraint) => ("LEFT JOIN", constraint),
            };
            let condition = match constraint {
                JoinConstraint::On(condition) => self.expr(condition),
                JoinConstraint::None => "TRUE".into(),
            };
            clauses.push(format!("{keyword} {} ON {condition}", table(&join.relation)));
        }
        if let Some(condition) = &select.selection {
            clauses.push(format!("WHERE {}", self.expr(condition)));
        }
        if !select.group_by.is_empty() {
            clauses.push(format!("GROUP BY {}", list(&select.group_by, |key| self.expr(key))));
        }
        clauses
    }

    fn item(&self, item: &SelectItem) -> String {
        let SelectItem::Expr { expr, label } = item else { return item.to_sql() };
        let keeps_its_name =
            matches!(expr, Sql::Identifier(ident) | Sql::CompoundIdentifier { ident, .. } if ident == label);
        if keeps_its_name || label.is_empty() {
            return self.expr(expr);
        }
        format!("{} AS {}", self.expr(expr), name(label))
    }

    fn sort_key(&self, key: &OrderByExpr) -> String {
        let direction = if key.asc == Some(false) { " DESC" } else { "" };
        format!("{}{direction}", self.expr(&key.expr))
    }

    fn expr(&self, expr: &Sql) -> String {
        match expr {
            Sql::CompoundIdentifier { alias, ident } if self.names_tables => format!("{}.{}", name(alias), name(ident)),
            Sql::Identifier(ident) | Sql::CompoundIdentifier { ident, .. } => name(ident),
            Sql::Value(value) => constant(value),
            Sql::IsNull(value) => format!("{} IS NULL", self.expr(value)),
            Sql::IsNotNull(value) => format!("{} IS NOT NULL", self.expr(value)),
            Sql::InList { expr, list: items, negated } => {
                let keyword = if *negated { "NOT IN" } else { "IN" };
                format!("{} {keyword} ({})", self.expr(expr), list(items, |item| self.expr(item)))
            }
            Sql::BinaryOp { left, op, right } => {
                format!("{} {} {}", self.operand(left, op), op.to_sql(), self.operand(right, op))
            }
            Sql::Case { operand: None, when_then, else_result } => {
                let mut text = String::from("CASE");
                for (condition, result) in when_then {
                    text += &format!(" WHEN {} THEN {}", self.expr(condition), self.expr(result));
                }
                if let Some(result) = else_result {
                    text += &format!(" ELSE {}", self.expr(result));
                }
                text + " END"
            }
            Sql::Aggregate(aggregate) => self.aggregate(aggregate),
            other => other.to_sql(),
        }
    }

    fn operand(&self, operand: &Sql, parent: &BinaryOperator) -> String {
        use BinaryOperator::{And, Gt, GtEq, Lt, LtEq, Or};
        match (operand, parent) {
            (Sql::BinaryOp { op: op @ (And | Or), .. }, _) if op != parent => format!("({})", self.expr(operand)),
            // GlueSQL orders a decimal rightly against a plain number.
            (Sql::Value(GlueValue::Decimal(decimal)), Lt | LtEq | Gt | GtEq) => decimal.to_string(),
            _ => self.expr(operand),
        }
    }

    fn aggregate(&self, aggregate: &Aggregate) -> String {
        let (function, argument) = match &aggregate.func {
            AggregateFunction::Count(CountArgExpr::Expr(argument)) => ("COUNT", argument),
            AggregateFunction::Sum(argument) => ("SUM", argument),
            AggregateFunction::Min(argument) => ("MIN", argument),
            AggregateFunction::Max(argument) => ("MAX", argument),
            _ => return aggregate.to_sql(),
        };
        let distinct = if aggregate.distinct { "DISTINCT " } else { "" };
        format!("{function}({distinct}{})", self.expr(argument))
    }
}

fn list<T>(items: &[T], print: impl FnMut(&T) -> String) -> String {
    items.iter().map(print).collect::<Vec<_>>().join(", ")
}

fn constant(value: &GlueValue) -> String {
    match value {
        GlueValue::Decimal(decimal) => format!("CAST('{decimal}' AS DECIMAL)"),
        GlueValue::F32(float) => format!("CAST('{float:?}' AS FLOAT32)"),
        GlueValue::F64(double) => format!("CAST('{double:?}' AS FLOAT)"),
        other => other.to_sql(),
    }
}

fn table(table: &TableFactor) -> String {
    match table {
        TableFactor::Table { name: text, alias: None } => name(text),
        other => other.to_sql(),
    }
}

/// GlueSQL keeps the case of every name, so quotes only have to keep it from being misread.
fn name(text: &str) -> String {
    let is_word = text.starts_with(|c: char| c.is_ascii_alphabetic())
        && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    let upper = text.to_ascii_uppercase();
    let is_reserved = ALL_KEYWORDS.contains(&upper.as_str()) && !HARMLESS_KEYWORDS.contains(&upper.as_str());
    if is_word && !is_reserved { text.to_owned() } else { format!("\"{}\"", text.replace('"', "\"\"")) }
}
