//! What the generator asks of a server. The defaults are standard SQL.

use super::arg::Arg;
use super::phrases::{distinct_keyword, values_clause};
use crate::algebra::{Aggregate, AggregateFunction, Column, Comparison, Digits, Name, Op, SourceDialect, Type, Value};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::common::fragment::Sql;
use crate::sql::common::identifier::spelled;
use crate::sql::common::layout::bracketed;
use crate::sql::common::risk::Risk;

/// The constraints that a dump can declare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Constraints {
    None,
    /// NOT NULL, PRIMARY KEY and UNIQUE.
    Keys,
    /// Keys and foreign keys, which can be added once the rows are in.
    ForeignKeys,
}

/// How one kind of server writes constants, calls and clauses, and where its values are narrower than the evaluator's.
pub trait Syntax {
    /// The server's name in messages.
    fn name(&self) -> &'static str;

    /// The dialect of the sources that are written for this server, if mappings can have one.
    fn source_dialect(&self) -> Option<SourceDialect> {
        None
    }

    /// The name of a type in a CAST.
    fn type_name(&self, ty: Type) -> &'static str;

    fn constant(&self, value: &Value) -> Result<Sql>;

    /// The value of a column, in the form that expressions of its type have. The reference to a row number is only
    /// the alias of its table and a dot, if it needs one.
    fn read(&self, reference: Sql, column: &Column) -> Result<Sql>;

    /// The SQL for a call whose result has the type `ty`. `None` if the dialect cannot express it.
    fn call(&self, op: &Op, args: &[Arg], ty: Type) -> Option<Sql>;

    /// The aggregate that joins texts, for SPARQL's GROUP_CONCAT.
    fn concatenate(&self, arg: &str, separator: &str, distinct: bool) -> Result<Sql>;

    fn identifier(&self, name: &Name) -> String {
        spelled(name)
    }

    /// What a sort key needs so that NULL is the least value.
    fn nulls_least(&self, descending: bool) -> &'static str {
        if descending { " NULLS LAST" } else { " NULLS FIRST" }
    }

    /// The LIMIT and OFFSET clauses.
    fn slice(&self, offset: u64, limit: Option<u64>) -> String {
        let mut clauses = Vec::new();
        if let Some(limit) = limit {
            clauses.push(format!("LIMIT {}", limit.min(i64::MAX as u64)));
        }
        if offset > 0 {
            clauses.push(format!("OFFSET {}", offset.min(i64::MAX as u64)));
        }
        clauses.join(" ")
    }

    /// The text under a collation in which it equals no other. `None` if that is how the server compares anyway.
    fn exact(&self, _text: &Sql) -> Option<Sql> {
        None
    }

    /// The function that joins strings, where `||` does not.
    fn concat_function(&self) -> Option<&'static str> {
        None
    }

    /// The function that counts characters.
    fn length_function(&self) -> &'static str {
        "LENGTH"
    }

    /// How the SQL for a call, which is `result`, can differ from the evaluator.
    fn risk(&self, op: &Op, args: &[Arg], ty: Type, result: &Sql) -> Option<Risk>;

    /// How a SUM over these values can differ from the evaluator.
    fn sum_risk(&self, arg: &Arg) -> Option<Risk>;

    /// The constant itself if the server can hold it, and otherwise a neighbour: a value that the server can hold, with
    /// no such value between the two. `None` if the server cannot even read the constant.
    fn nearest(&self, value: &Value) -> Option<Value>;

    /// A condition that aborts the statement with an overflow where the given condition holds, and is true elsewhere.
    /// Only for a live database.
    fn abort_if(&self, _condition: &str) -> Option<String> {
        None
    }

    /// Whether a constant does not fit the type in which the server computes decimals.
    fn is_oversized(&self, _value: &Value) -> bool {
        false
    }

    /// A comparison of two decimals. `plain` is the usual way to write it.
    fn compare_decimals(&self, _comparison: Comparison, _operands: &[Arg], plain: Sql) -> Sql {
        plain
    }

    /// The aggregate SUM. `keyword` is `DISTINCT ` or empty, and `over` is ` OVER (…)` or empty.
    fn sum(&self, keyword: &str, arg: &Arg, over: &str) -> Sql {
        Sql::atom(format!("SUM({keyword}{arg}){over}"))
    }

    /// Whether an aggregate may have an ORDER BY.
    fn orders_aggregates(&self) -> bool {
        true
    }

    /// As [`Self::concatenate`], in the order of some sort keys. Only for a server that [`Self::orders_aggregates`].
    fn concatenate_in_order(&self, arg: &str, separator: &str, keys: &str) -> Result<Sql> {
        let separator = self.constant(&Value::text(separator))?;
        Ok(Sql::atom(format!("STRING_AGG({arg}, {separator} ORDER BY {keys})")))
    }

    /// As [`Self::concatenate`], as a window function. `over` is ` OVER (…)`.
    fn concatenate_over(&self, arg: &str, separator: &str, over: &str) -> Result<Sql> {
        let separator = self.constant(&Value::text(separator))?;
        Ok(Sql::atom(format!("STRING_AGG({arg}, {separator}){over}")))
    }

    /// Whether several branches of a recursive query may read it.
    fn has_several_recursive_branches(&self) -> bool {
        false
    }

    /// Whether floating point has the infinities.
    fn has_infinity(&self) -> bool {
        true
    }

    /// Whether OFFSET is reliable in a block with DISTINCT.
    fn skips_distinct_rows(&self) -> bool {
        true
    }

    /// Whether a recursive query may use UNION without ALL, and so ends on a cycle.
    fn has_recursive_union(&self) -> bool {
        true
    }

    /// A query for rows of constants, with the columns `column1`, `column2` and so on.
    fn values(&self, rows: &[Vec<String>]) -> String {
        values_clause(rows)
    }

    /// What follows AS in a WITH query that must run once, however often it is read.
    fn materialized(&self, query: &str) -> String {
        format!("MATERIALIZED {}", bracketed(query))
    }

    /// A whole statement from its WITH clause and its query, with the settings that it depends on.
    fn with_settings(&self, with: &str, query: &str) -> String {
        format!("{with}{query}")
    }

    /// The statement that makes a schema exist.
    fn create_schema(&self, name: &str) -> String {
        format!("CREATE SCHEMA {name};")
    }

    fn constraints(&self) -> Constraints {
        Constraints::Keys
    }

    /// The type of a column in a dump. `key_length` is that of the longest value, if the column is in a key.
    fn column_type(&self, ty: Type, _key_length: Option<usize>) -> String {
        self.type_name(ty).into()
    }

    /// The type of a column in a dump for decimals, or for integers past 64 bits. `None` if it is the usual one.
    fn long_number_type(&self, _ty: Type, _digits: Digits) -> Result<Option<String>> {
        Ok(None)
    }

    /// A NULL with a type, which a union or a subquery needs.
    fn null(&self, ty: Type) -> Sql {
        self.typed(Sql::atom("NULL"), ty)
    }

    /// Whether a comparison with a `CHAR` column ignores the spaces at the end.
    fn ignores_padding(&self) -> bool {
        false
    }

    /// The levels of brackets and CASE that the parser surely takes, if it has a small stack.
    fn safe_levels(&self) -> Option<usize> {
        None
    }

    /// The most SELECT blocks that one union may have.
    fn most_union_branches(&self) -> usize {
        usize::MAX
    }

    /// A value with its type spelt out, so that the server need not infer it.
    fn typed(&self, value: Sql, ty: Type) -> Sql {
        Sql::atom(format!("CAST({value} AS {})", self.type_name(ty)))
    }

    fn aggregate(&self, aggregate: &Aggregate, arg: &Arg) -> Result<Sql> {
        let keyword = distinct_keyword(aggregate.distinct);
        let name = match &aggregate.function {
            AggregateFunction::Concat { separator } | AggregateFunction::List { separator, .. } => {
                return self.concatenate(&arg.sql.text, separator, aggregate.distinct);
            }
            AggregateFunction::Count => "COUNT",
            AggregateFunction::Sum => return Ok(self.sum(keyword, arg, "")),
            AggregateFunction::Average => "AVG",
            AggregateFunction::Max => "MAX",
            AggregateFunction::Min | AggregateFunction::Sample => "MIN",
        };
        Ok(Sql::atom(format!("{name}({keyword}{arg})")))
    }

    /// The error for reading the number of a row on a server that has none.
    fn lacks_row_numbers(&self) -> Diagnostic {
        self.cannot("the identity of a row in a table without a primary key")
            .hint("give each table a primary key, or write a mapping; obda bootstrap starts one")
    }

    /// The error for something that the dialect cannot express.
    fn cannot(&self, what: &str) -> Diagnostic {
        Diagnostic::error(Code::Inexpressible, format!("{} cannot express {what}", self.name()))
            .hint("the embedded store can still answer the query")
    }
}
