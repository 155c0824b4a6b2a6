//! The statements that GlueSQL runs. Each answers with row numbers, and is given as a finished plan so that joins hash.

use super::relation::{Column, Relation};
use super::store::{Field, Input, Inputs, from_glue, to_glue};
use crate::algebra::{AggregateFunction, Comparison, Expr, Op, Type, Value};
use crate::diagnostic::{Code, Diagnostic, Result};
use gluesql::core::ast::BinaryOperator;
use gluesql::core::data::Value as Glue;
use gluesql::core::executor::{Payload, execute};
use gluesql::core::plan::*;

fn table(at: usize) -> SourcePlan {
    SourcePlan::Table(TableSourcePlan { name: at.to_string(), alias: None, access: TableAccessPlan::FullScan })
}

fn field(table: usize, at: usize) -> ExprPlan {
    ExprPlan::CompoundIdentifier { alias: table.to_string(), ident: at.to_string() }
}

fn select(exprs: impl IntoIterator<Item = ExprPlan>, input: ProjectInputPlan) -> ProjectPlan {
    ProjectPlan {
        input,
        projection: ProjectionPlan::SelectItems(
            exprs.into_iter().map(|expr| SelectItemPlan::Expr { expr, label: String::new() }).collect(),
        ),
    }
}

fn run(inputs: Vec<Input>, query: QueryPlan) -> Result<Vec<Vec<Glue>>> {
    match execute(&mut Inputs(inputs), &StatementPlan::Query(query)) {
        Ok(Payload::Select { rows, .. }) => Ok(rows),
        Ok(_) => Ok(Vec::new()),
        Err(cause) => Err(Diagnostic::error(Code::Execution, format!("the embedded store failed: {cause}")).into()),
    }
}

fn row_numbers(rows: &[Vec<Glue>], column: usize) -> Vec<u32> {
    rows.iter().filter_map(|row| if let Glue::U32(number) = row[column] { Some(number) } else { None }).collect()
}

/// The rows that meet a condition. `compute` gives the column for each part that GlueSQL would get wrong or lacks.
pub fn filter(relation: &Relation, condition: &Expr, mut compute: impl FnMut(&Expr) -> Column) -> Result<Vec<u32>> {
    let mut operands = Vec::new();
    let mut expr = lower(condition, &mut operands);
    let mut columns = Vec::from_iter(operands.iter().map(&mut compute));
    let is_wide =
        |(operand, column): (&Expr, &Column)| operand.ty().is_exact() && column.has_wide_numbers(relation.len());
    if operands.iter().zip(&columns).any(is_wide) {
        expr = field(0, 1);
        columns = vec![compute(condition)];
    }
    let input = Input { len: relation.len(), fields: columns.into_iter().map(Field::Plain).collect() };
    let filtered = ProjectInputPlan::Filter(FilterPlan { input: FilterInputPlan::Source(table(0)), expr });
    Ok(row_numbers(&run(vec![input], QueryPlan::Project(select([field(0, 0)], filtered)))?, 0))
}

/// Only whether a condition is true counts here, so NULL may stand for false.
fn lower(condition: &Expr, operands: &mut Vec<Expr>) -> ExprPlan {
    let mut operand = |expr: &Expr| operand(expr.without_collation(), operands);
    let binary = |left, op, right| ExprPlan::BinaryOp { left: Box::new(left), op, right: Box::new(right) };
    match condition.as_call() {
        // GlueSQL does not order NaN as SQL does.
        Some((Op::Compare(comparison), [a, b])) if !a.ty().is_floating() => {
            binary(operand(a), operator(*comparison), operand(b))
        }
        Some((Op::IsNull, [value])) => ExprPlan::IsNull(operand(value).into()),
        Some((Op::IsNotNull, [value])) => ExprPlan::IsNotNull(operand(value).into()),
        Some((Op::In, [value, list @ ..])) if !value.ty().is_floating() && list.len() <= 16 => {
            ExprPlan::InList { expr: operand(value).into(), list: list.iter().map(operand).collect(), negated: false }
        }
        // GlueSQL's `NULL OR TRUE` is NULL, and neither it nor AND stops early. CASE has neither fault.
        Some((Op::Or, any)) => {
            let when_then = any.iter().map(|part| (lower(part, operands), ExprPlan::Value(Glue::Bool(true)))).collect();
            ExprPlan::Case { operand: None, when_then, else_result: None }
        }
        Some((Op::And, [first, rest @ ..])) if rest.len() <= 64 => {
            let when_then = vec![(lower(first, operands), lower(&Expr::all(rest.iter().cloned()), operands))];
            ExprPlan::Case { operand: None, when_then, else_result: None }
        }
        _ => operand(condition),
    }
}

fn operand(expr: &Expr, operands: &mut Vec<Expr>) -> ExprPlan {
    if let Expr::Value(value) = expr
        && !value.is_wide()
    {
        return ExprPlan::Value(to_glue(value));
    }
    let at = operands.iter().position(|known| known == expr).unwrap_or_else(|| {
        operands.push(expr.clone());
        operands.len() - 1
    });
    field(0, at + 1)
}

fn operator(comparison: Comparison) -> BinaryOperator {
    match comparison {
        Comparison::Equal => BinaryOperator::Eq,
        Comparison::NotEqual => BinaryOperator::NotEq,
        Comparison::Less => BinaryOperator::Lt,
        Comparison::LessOrEqual => BinaryOperator::LtEq,
        Comparison::Greater => BinaryOperator::Gt,
        Comparison::GreaterOrEqual => BinaryOperator::GtEq,
    }
}

/// The pairs of rows with equal keys, as the row numbers of each side. The smaller side is hashed.
pub fn join(sides: [(usize, Vec<Column>); 2]) -> Result<[Vec<u32>; 2]> {
    let hashed = usize::from(sides[1].0 <= sides[0].0);
    let inputs = sides.into_iter().map(|(len, key)| Input { len, fields: vec![Field::JoinKey(key)] }).collect();
    let input = HashJoinInputPlan::Source(table(1 - hashed));
    let join = HashJoinPlan {
        input,
        right: table(hashed),
        input_key: field(1 - hashed, 1),
        right_key: field(hashed, 1),
        right_filter: None,
    };
    let joined = ProjectInputPlan::InnerJoin(Box::new(InnerJoinPlan { input: InnerJoinInputPlan::Hash(join) }));
    let pairs = run(inputs, QueryPlan::Project(select([field(0, 0), field(1, 0)], joined)))?;
    Ok([0, 1].map(|side| row_numbers(&pairs, side)))
}

/// For each group with a value that is not NULL: one of its rows, and the aggregate. GlueSQL would not skip NULL itself.
pub fn aggregate(
    len: usize,
    key: Vec<Column>,
    values: Column,
    function: &AggregateFunction,
    distinct: bool,
    ty: Type,
) -> Result<Vec<(u32, Value)>> {
    let value = field(0, 2);
    let func = match function {
        AggregateFunction::Count => AggregateFunctionPlan::Count(CountArgExprPlan::Expr(value.clone())),
        AggregateFunction::Sum => AggregateFunctionPlan::Sum(value.clone()),
        AggregateFunction::Max => AggregateFunctionPlan::Max(value.clone()),
        _ => AggregateFunctionPlan::Min(value.clone()),
    };
    let slot = AggregateExprPlan { func, distinct, slot: Some(0) };
    let present = AggregationInputPlan::Filter(FilterPlan {
        input: FilterInputPlan::Source(table(0)),
        expr: ExprPlan::IsNotNull(value.into()),
    });
    let query = select(
        [field(0, 0), ExprPlan::Aggregate(Box::new(slot.clone()))],
        ProjectInputPlan::Aggregation(AggregationPlan {
            input: present,
            group_by: vec![field(0, 1)],
            aggregate_slots: vec![slot],
        }),
    );
    let rows =
        run(vec![Input { len, fields: vec![Field::GroupKey(key), Field::Plain(values)] }], QueryPlan::Project(query))?;
    Ok(row_numbers(&rows, 0)
        .into_iter()
        .zip(rows.into_iter().map(|mut row| from_glue(row.remove(1)).cast(ty)))
        .collect())
}

/// The rows in order. Each key comes with whether it descends. GlueSQL has no NULLS FIRST, so presence is a key too.
pub fn order(len: usize, keys: Vec<(Column, bool)>) -> Result<Vec<u32>> {
    let directions = keys.iter().flat_map(|key| [!key.1; 2]).chain([true]);
    let exprs = (1..=2 * keys.len())
        .chain([0])
        .zip(directions)
        .map(|(at, ascends)| OrderByExprPlan { expr: field(0, at), asc: Some(ascends) })
        .collect();
    let fields =
        keys.into_iter().flat_map(|(column, _)| [Field::IsPresent(column.clone()), Field::Plain(column)]).collect();
    let query = SelectOrderByPlan { input: select([field(0, 0)], ProjectInputPlan::Source(table(0))), exprs };
    Ok(row_numbers(&run(vec![Input { len, fields }], QueryPlan::SelectOrderBy(query))?, 0))
}
