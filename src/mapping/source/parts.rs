//! The expressions that an expression is made of.

use gluesql::core::sqlparser::ast::{self, FunctionArg, FunctionArgExpr, FunctionArguments, Subscript};

/// The operands of an expression that has one value for each row. `None` for a subquery, and for rare syntax.
///
/// For a call, it does not tell whether the function is an aggregate, unless the syntax does.
pub fn parts(expr: &mut ast::Expr) -> Option<Vec<&mut ast::Expr>> {
    use ast::Expr as Sql;
    Some(match expr {
        Sql::Identifier(_)
        | Sql::CompoundIdentifier(_)
        | Sql::Value(_)
        | Sql::TypedString { .. }
        | Sql::IntroducedString { .. } => Vec::new(),
        Sql::IsFalse(expr)
        | Sql::IsNotFalse(expr)
        | Sql::IsTrue(expr)
        | Sql::IsNotTrue(expr)
        | Sql::IsNull(expr)
        | Sql::IsNotNull(expr)
        | Sql::IsUnknown(expr)
        | Sql::IsNotUnknown(expr)
        | Sql::Nested(expr)
        | Sql::CompositeAccess { expr, .. }
        | Sql::UnaryOp { expr, .. }
        | Sql::Cast { expr, format: None, .. }
        | Sql::Extract { expr, .. }
        | Sql::Ceil { expr, .. }
        | Sql::Floor { expr, .. }
        | Sql::Collate { expr, .. }
        | Sql::Interval(ast::Interval { value: expr, .. }) => vec![expr],
        Sql::IsDistinctFrom(a, b)
        | Sql::IsNotDistinctFrom(a, b)
        | Sql::BinaryOp { left: a, right: b, .. }
        | Sql::AnyOp { left: a, right: b, .. }
        | Sql::AllOp { left: a, right: b, .. }
        | Sql::RLike { expr: a, pattern: b, .. }
        | Sql::AtTimeZone { timestamp: a, time_zone: b }
        | Sql::Position { expr: a, r#in: b } => vec![a, b],
        // The parser prints the escape character without escaping it.
        Sql::Like { expr, pattern, escape_char, .. }
        | Sql::ILike { expr, pattern, escape_char, .. }
        | Sql::SimilarTo { expr, pattern, escape_char, .. } => {
            if escape_char.as_ref().is_some_and(|escape| escape.contains(['\'', '\\'])) {
                return None;
            }
            vec![expr, pattern]
        }
        Sql::Between { expr, low, high, .. } => vec![expr, low, high],
        Sql::InList { expr, list, .. } | Sql::Convert { expr, styles: list, .. } => {
            [&mut **expr].into_iter().chain(list).collect()
        }
        Sql::Tuple(members) | Sql::Array(ast::Array { elem: members, .. }) => members.iter_mut().collect(),
        Sql::Substring { expr, substring_from, substring_for, .. } => {
            [&mut **expr].into_iter().chain(substring_from.as_deref_mut()).chain(substring_for.as_deref_mut()).collect()
        }
        Sql::Trim { expr, trim_what, trim_characters, .. } => [&mut **expr]
            .into_iter()
            .chain(trim_what.as_deref_mut())
            .chain(trim_characters.iter_mut().flatten())
            .collect(),
        Sql::Overlay { expr, overlay_what, overlay_from, overlay_for } => {
            [&mut **expr, overlay_what, overlay_from].into_iter().chain(overlay_for.as_deref_mut()).collect()
        }
        Sql::Case { operand, conditions, results, else_result } => operand
            .as_deref_mut()
            .into_iter()
            .chain(conditions)
            .chain(results)
            .chain(else_result.as_deref_mut())
            .collect(),
        Sql::Subscript { expr, subscript } => match &mut **subscript {
            Subscript::Index { index } => vec![expr, index],
            Subscript::Slice { lower_bound, upper_bound, stride } => {
                [&mut **expr].into_iter().chain(lower_bound).chain(upper_bound).chain(stride).collect()
            }
        },
        Sql::Function(function) => arguments(function)?,
        _ => return None,
    })
}

fn arguments(function: &mut ast::Function) -> Option<Vec<&mut ast::Expr>> {
    let is_plain = function.over.is_none()
        && function.filter.is_none()
        && function.null_treatment.is_none()
        && function.within_group.is_empty()
        && matches!(function.parameters, FunctionArguments::None);
    let name = function.name.to_string().to_lowercase();
    let list = match &mut function.args {
        FunctionArguments::None if is_plain => return Some(Vec::new()),
        FunctionArguments::List(list) if is_plain && list.clauses.is_empty() && list.duplicate_treatment.is_none() => {
            list
        }
        _ => return None,
    };
    // Their first argument is a word such as DAY, and no column.
    let has_unit = ["dateadd", "datepart", "datename", "datetrunc", "timestampadd", "timestampdiff", "get_format"]
        .contains(&&*name)
        || name.starts_with("datediff") && list.args.len() == 3;
    let mut exprs = Vec::new();
    for (at, arg) in list.args.iter_mut().enumerate() {
        let (FunctionArg::Named { arg, .. } | FunctionArg::Unnamed(arg)) = arg;
        let FunctionArgExpr::Expr(expr) = arg else { return None };
        if at > 0 || !has_unit || !matches!(expr, ast::Expr::Identifier(_)) {
            exprs.push(expr);
        }
    }
    Some(exprs)
}
