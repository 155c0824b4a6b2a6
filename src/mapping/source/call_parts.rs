//! The parts of a call of an aggregate or of a window function.

use super::unreadable::unreadable;
use crate::diagnostic::{Error, Result};
use gluesql::core::sqlparser::ast::{
    self, DuplicateTreatment, FunctionArg, FunctionArgExpr, FunctionArgumentClause, FunctionArguments,
};

/// A call such as `string_agg(DISTINCT name, ', ' ORDER BY name) FILTER (WHERE active)`, without its OVER clause.
pub struct CallParts<'s> {
    /// In lower case.
    pub name: &'s str,
    /// `COUNT(*)` has none.
    pub args: Vec<&'s ast::Expr>,
    pub distinct: bool,
    /// Its ORDER BY, which may stand in WITHIN GROUP.
    pub order: &'s [ast::OrderByExpr],
    /// MySQL's SEPARATOR.
    pub separator: Option<&'s ast::Value>,
    pub filter: Option<&'s ast::Expr>,
}

impl<'s> CallParts<'s> {
    pub fn of(name: &'s str, function: &'s ast::Function) -> Result<Self> {
        let FunctionArguments::List(list) = &function.args else { return Err(unreadable(function)) };
        if function.null_treatment.is_some() || function.parameters != FunctionArguments::None {
            return Err(unreadable(function));
        }
        let mut parts = Self {
            name,
            args: Vec::new(),
            distinct: list.duplicate_treatment == Some(DuplicateTreatment::Distinct),
            order: &function.within_group,
            separator: None,
            filter: function.filter.as_deref(),
        };
        for arg in &list.args {
            match arg {
                FunctionArg::Unnamed(FunctionArgExpr::Expr(expr)) => parts.args.push(expr),
                FunctionArg::Unnamed(FunctionArgExpr::Wildcard) if name == "count" && list.args.len() == 1 => {}
                _ => return Err(unreadable(function)),
            }
        }
        for clause in &list.clauses {
            match clause {
                FunctionArgumentClause::OrderBy(keys) if parts.order.is_empty() => parts.order = keys,
                FunctionArgumentClause::Separator(text) if name == "group_concat" => parts.separator = Some(text),
                _ => return Err(unreadable(function)),
            }
        }
        Ok(parts)
    }

    /// The error for a form of the call that is not known.
    pub fn unknown_form(&self) -> Error {
        unreadable(format!("{} in this form", self.name.to_uppercase()))
    }
}
