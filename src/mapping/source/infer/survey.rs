//! The state of a walk over one source, and what it notes of columns and types.

use super::outline::{Operand, Outline, Placement, Wildcard, place};
use super::schema::Tables;
use crate::algebra::{Name, SourceDialect, Type};

/// Walks one source. The other files each add one kind of syntax to it.
pub struct Survey<'a> {
    pub tables: &'a mut Tables,
    pub dialect: SourceDialect,
    /// The FROM clauses around the place that is being read. The innermost is last.
    pub scopes: Vec<Outline>,
    /// The queries of the enclosing WITH clauses.
    pub named_queries: Vec<(Name, Outline)>,
    /// The names of the select list, in a clause that may use them.
    pub aliases: Vec<Name>,
    pub depth: usize,
    /// The first column whose table cannot be told.
    pub doubt: Option<Doubt>,
}

/// A column, and the tables that could have it.
pub struct Doubt {
    pub column: Name,
    pub candidates: Vec<Wildcard>,
}

impl<'a> Survey<'a> {
    pub fn new(tables: &'a mut Tables, dialect: SourceDialect) -> Self {
        Self {
            tables,
            dialect,
            scopes: Vec::new(),
            named_queries: Vec::new(),
            aliases: Vec::new(),
            depth: 0,
            doubt: None,
        }
    }

    /// Notes the use of a column. `None` if no table can have it.
    pub fn column(&mut self, qualifier: Option<&Name>, name: &Name) -> Option<Operand> {
        match place(&self.scopes, qualifier, name, self.tables) {
            Placement::Found(operand) => Some(operand),
            Placement::Doubtful(candidates) => {
                self.doubt.get_or_insert(Doubt { column: name.clone(), candidates });
                Some(Operand::default())
            }
            Placement::Missing => None,
        }
    }

    /// Notes that a value is compared with another. An order tells less than an equality, as in `price > 5`.
    pub fn compare(&mut self, a: &Operand, b: &Operand, is_order: bool) {
        for (own, other) in [(a, b), (b, a)] {
            let ty = if is_order && other.ty == Some(Type::Integer) { Some(Type::Decimal) } else { other.ty };
            match ty {
                Some(ty) if own.is_computed => self.hold_numbers(own, ty),
                _ => {
                    for &id in &own.columns {
                        let column = self.tables.column(id);
                        column.compared = column.compared.max(ty);
                    }
                }
            }
        }
    }

    /// Notes that the columns of a value hold numbers, if this is a type of numbers. An integer does not make them
    /// integers, as in `price * 3`: SQL for decimals gives the right value for both, and SQL for integers may round.
    pub fn hold_numbers(&mut self, operand: &Operand, ty: Type) {
        if !ty.is_numeric() {
            return;
        }
        for &id in &operand.columns {
            let column = self.tables.column(id);
            column.computed = column.computed.max(Some(ty.max(Type::Decimal)));
        }
    }

    pub fn hold_integers(&mut self, operand: &Operand) {
        self.hold_numbers(operand, Type::Integer);
        for &id in &operand.columns {
            self.tables.column(id).is_whole = true;
        }
    }

    /// One of several values, as CASE and COALESCE choose it. They all have one type.
    pub fn one_of(&mut self, operands: Vec<Operand>) -> Operand {
        let common = operands.into_iter().fold(Operand::default(), Operand::merged);
        match common.ty {
            Some(ty) if ty.is_numeric() => self.hold_numbers(&common, ty),
            Some(ty) => self.compare(&common, &Operand::of_type(ty), false),
            None => {}
        }
        common
    }
}
