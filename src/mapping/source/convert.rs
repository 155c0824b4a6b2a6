//! The conversions that SQL makes without being asked.

use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Expr, Op, Type};
use crate::database::parse_input;
use crate::diagnostic::{Code, Diagnostic, Result};

/// Brings values to one type. A string constant is read as the type of the others.
pub fn common_type(exprs: Vec<Expr>) -> Result<Vec<Expr>> {
    let typed = exprs.iter().filter(|expr| !matches!(expr, Expr::Null(_)) && expr.as_str().is_none()).map(Expr::ty);
    let is_time = |ty| matches!(ty, Type::Date | Type::Timestamp | Type::Instant);
    let (least, widest) = (typed.clone().min(), typed.max());
    if let Some((a, b)) = least.zip(widest).filter(|&(a, b)| !(a == b || b.is_numeric() || is_time(a) && is_time(b))) {
        let problem = format!("a value of type {} meets one of type {}", a.name(), b.name());
        return Err(Diagnostic::error(Code::TypeMismatch, problem).hint("add a CAST").into());
    }
    // `CAST(NULL AS BIGINT)` gives its type to other NULLs.
    let are_null = exprs.iter().all(|expr| matches!(expr, Expr::Null(_)));
    let declared = if are_null { exprs.iter().map(Expr::ty).filter(|&ty| ty != Type::Text).max() } else { None };
    let ty = widest.or(declared).unwrap_or(Type::Text);
    exprs.into_iter().map(|expr| convert(expr, ty)).collect()
}

pub fn convert(expr: Expr, ty: Type) -> Result<Expr> {
    let Some(text) = expr.as_str() else { return Ok(expr.cast(ty)) };
    let invalid =
        || Diagnostic::error(Code::TypeMismatch, format!("'{text}' is not a value of type {}", ty.name())).into();
    parse_input(ty, text).map(Expr::Value).ok_or_else(invalid)
}

/// As [`common_type`], but text that is compared with a number is read as one, as MySQL does.
pub fn comparable(a: Expr, b: Expr) -> Result<(Expr, Expr)> {
    let read = |text: &Expr, other: &Expr| match (text.ty(), other.ty()) {
        (Type::Text, ty) if ty != Type::Text && !text.is_constant() => {
            text.clone().cast(if ty == Type::Integer { Type::Decimal } else { ty })
        }
        _ => text.clone(),
    };
    let mut both = common_type(vec![read(&a, &b), read(&b, &a)])?;
    Ok((both.remove(0), both.remove(0)))
}

/// Whether a decimal comes from `trim_scale`, so that the server shows it in its canonical form.
pub fn has_least_places(decimal: &Expr) -> bool {
    matches!(decimal.as_call(), Some((Op::Server(call), _)) if call.name == "trim_scale")
}

/// Servers write other types in ways of their own, which only they can reproduce.
pub fn as_text(expr: Expr) -> Result<Expr> {
    match expr.ty() {
        Type::Text | Type::Integer | Type::Date | Type::Time | Type::Uuid | Type::Boolean => Ok(expr.cast(Type::Text)),
        Type::Decimal if has_least_places(&expr) => Ok(expr.cast(Type::Text)),
        Type::Timestamp => {
            Ok(Expr::call(Op::Replace, [expr.cast(Type::Text), Expr::text("T"), Expr::text(" ")], Type::Text))
        }
        ty => Err(unreadable(format!("a {} as text", ty.name()))),
    }
}

pub fn arithmetic(a: Expr, operator: Arithmetic, b: Expr) -> Result<Expr> {
    let mut both = common_type(vec![a, b])
        .ok()
        .filter(|both| both[0].ty().is_numeric())
        .ok_or_else(|| unreadable("arithmetic on what is no number"))?;
    Ok(both.remove(0).arithmetic(operator, both.remove(0)))
}
