//! The name and the arguments of a call, whatever its syntax: `POSITION(a IN b)` is `position` of `a` and `b`.

use gluesql::core::sqlparser::ast::{
    self, BinaryOperator, CeilFloorKind, DateTimeField, FunctionArg, FunctionArgExpr, FunctionArguments, TrimWhereField,
};

/// A call as it is written.
pub struct Written<'a> {
    /// The name of its row in the table.
    pub name: String,
    pub args: Vec<&'a ast::Expr>,
    /// A last argument that the parser keeps as a plain string: the character after ESCAPE.
    pub escape: Option<&'a str>,
    /// The type that its argument is cast to first, as in `CONVERT(INT, age)`.
    pub cast: Option<&'a ast::DataType>,
    /// Whether it is the negation of that row, as `NOT REGEXP` is.
    pub is_negated: bool,
}

impl<'a> Written<'a> {
    fn new(name: &str, args: Vec<&'a ast::Expr>) -> Self {
        Self { name: name.into(), args, escape: None, cast: None, is_negated: false }
    }

    /// `None` for what is no plain call.
    pub fn of(expr: &'a ast::Expr) -> Option<Self> {
        use ast::Expr as Sql;
        const TO_WHOLE: CeilFloorKind = CeilFloorKind::DateTimeField(DateTimeField::NoDateTime);
        Some(match expr {
            Sql::Function(function) => Self::of_function(function)?,
            Sql::Substring { expr, substring_from: Some(start), substring_for, .. } => {
                let mut args = vec![&**expr, start];
                args.extend(substring_for.as_deref());
                Self::new("substring", args)
            }
            Sql::Substring { expr, substring_from: None, substring_for: Some(length), .. } => {
                Self::new("substring for", vec![expr, length])
            }
            Sql::Overlay { expr, overlay_what, overlay_from, overlay_for } => {
                let mut args = vec![&**expr, overlay_what, overlay_from];
                args.extend(overlay_for.as_deref());
                Self::new("overlay", args)
            }
            Sql::Convert { is_try: false, expr, data_type: Some(ty), charset: None, styles, .. }
                if styles.is_empty() =>
            {
                Self { cast: Some(ty), ..Self::new("convert", vec![expr]) }
            }
            Sql::Position { expr, r#in } => Self::new("position", vec![expr, r#in]),
            Sql::Ceil { expr, field } if *field == TO_WHOLE => Self::new("ceil", vec![expr]),
            Sql::Floor { expr, field } if *field == TO_WHOLE => Self::new("floor", vec![expr]),
            Sql::Extract { field, expr, .. } => Self::new(&field.to_string().to_lowercase(), vec![expr]),
            Sql::Trim { expr, trim_where, trim_what, trim_characters } => {
                let name = match trim_where {
                    Some(TrimWhereField::Leading) => "trim leading",
                    Some(TrimWhereField::Trailing) => "trim trailing",
                    Some(TrimWhereField::Both) | None => "trim",
                };
                let mut args = vec![&**expr];
                args.extend(trim_what.as_deref());
                args.extend(trim_characters.iter().flatten());
                Self::new(name, args)
            }
            Sql::RLike { negated, expr, pattern, regexp } => {
                let name = if *regexp { "regexp" } else { "rlike" };
                Self { is_negated: *negated, ..Self::new(name, vec![expr, pattern]) }
            }
            Sql::SimilarTo { negated, expr, pattern, escape_char } => Self {
                is_negated: *negated,
                escape: escape_char.as_deref(),
                ..Self::new("similar to", vec![expr, pattern])
            },
            Sql::BinaryOp { left, op, right } if is_function(op) => Self::new(&op.to_string(), vec![left, right]),
            _ => return None,
        })
    }

    fn of_function(function: &'a ast::Function) -> Option<Self> {
        let FunctionArguments::List(list) = &function.args else { return None };
        let is_plain = function.over.is_none()
            && function.filter.is_none()
            && function.null_treatment.is_none()
            && function.within_group.is_empty()
            && function.parameters == FunctionArguments::None
            && list.clauses.is_empty()
            && list.duplicate_treatment.is_none();
        if !is_plain {
            return None;
        }
        let mut args = Vec::new();
        for arg in &list.args {
            let FunctionArg::Unnamed(FunctionArgExpr::Expr(arg)) = arg else { return None };
            args.push(arg);
        }
        // PostgreSQL's dumps quote a name that is also a keyword, as in `"left"(name, 2)`.
        let name = match &function.name.0[..] {
            [schema, name] if schema.value == "pg_catalog" => name,
            [name] => name,
            _ => return Some(Self::new(&function.name.to_string().to_lowercase(), args)),
        };
        let is_exact = name.quote_style == Some('"');
        Some(Self::new(&if is_exact { name.value.clone() } else { name.value.to_lowercase() }, args))
    }
}

/// Whether an operator has a row in the table.
pub fn is_function(operator: &BinaryOperator) -> bool {
    use BinaryOperator::{PGRegexIMatch, PGRegexMatch, PGRegexNotIMatch, PGRegexNotMatch};
    matches!(operator, PGRegexMatch | PGRegexIMatch | PGRegexNotMatch | PGRegexNotIMatch)
}
