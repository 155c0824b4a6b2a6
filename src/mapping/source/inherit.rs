//! How the traits of columns pass to the expressions and the variables that have their values.

use super::reader::SourceReader;
use super::traits::{Firmness, Traits};
use crate::algebra::{Collation, Expr, Op, SourceDialect, Type, Var};

impl SourceReader<'_> {
    /// The kind of server that gives the SQL at hand its meaning.
    pub(super) fn dialect(&self) -> SourceDialect {
        if self.is_generated { SourceDialect::Standard } else { self.catalog.source_dialect }
    }

    pub(super) fn traits(&self, value: &Expr) -> Traits {
        if let Some(known) = self.traits.borrow().get(value) {
            return known.clone();
        }
        let Some((op, args)) = value.as_call() else { return Traits::default() };
        let mut traits = Traits::default();
        if value.ty() != Type::Text || *op == Op::Cast {
            return traits;
        }
        let dialect = self.dialect();
        for arg in args.iter().filter(|arg| arg.ty() == Type::Text) {
            let of_arg = self.traits(arg);
            // In SQLite, the collation of a column does not pass through a function.
            if dialect != SourceDialect::Sqlite || of_arg.firmness == Firmness::Explicit {
                traits = self.meeting(traits, of_arg);
            }
        }
        traits
    }

    /// As [`Traits::meeting`], with the rules that settle a conflict.
    pub(super) fn meeting(&self, a: Traits, b: Traits) -> Traits {
        let dialect = self.dialect();
        let gives_way = |weak: &Traits, strong: &Traits| {
            let is_binary = matches!(strong.collation, Some(Collation::CodePoints | Collation::PaddedCodePoints));
            let is_weak = match dialect {
                SourceDialect::MySql => is_binary && matches!(weak.collation, Some(Collation::CaseBlind(_))),
                SourceDialect::PostgreSql => weak.collation == Some(self.catalog.default_collation()),
                SourceDialect::Standard
                | SourceDialect::Sqlite
                | SourceDialect::SqlServer
                | SourceDialect::Oracle
                | SourceDialect::H2 => false,
            };
            is_weak && weak.firmness == strong.firmness
        };
        if gives_way(&a, &b) {
            return b.meeting(Traits::default(), dialect);
        }
        if gives_way(&b, &a) {
            return a.meeting(Traits::default(), dialect);
        }
        a.meeting(b, dialect)
    }

    /// Marks a value that may be shown, but not computed with.
    pub(super) fn sealed(&self, value: Expr) -> Expr {
        let traits = Traits { is_sealed: true, ..self.traits(&value) };
        if value.as_call().is_none() {
            return self.labelled(value, "shown", traits);
        }
        self.traits.borrow_mut().insert(value.clone(), traits);
        value
    }

    /// Marks a computed number of SQLite that may be an integer or floating point.
    pub(super) fn mixed(&self, number: Expr) -> Expr {
        if number.as_call().is_some() {
            self.traits.borrow_mut().insert(number.clone(), Traits { is_mixed: true, ..Traits::default() });
        }
        number
    }

    /// Says that a new variable has the values of these expressions: one for a definition, several for a union.
    ///
    /// It passes on their collation, and that their type is unknown. Call it for each variable that may hold text.
    pub(super) fn inherit(&mut self, var: Var, values: &[Expr]) {
        if let Some(storage) = values.iter().find_map(|value| self.unknown_type(value)) {
            self.unknown_types.insert(var, storage);
        }
        let mut all = values.iter().filter(|value| !matches!(value, Expr::Null(_))).map(|value| self.traits(value));
        let Some(mut traits) = all.next() else { return };
        for other in all {
            let digits = |traits: &Traits| traits.stored.as_ref().map(|stored| stored.column().digits);
            let is_alike = traits.storage() == other.storage()
                && traits.declared_type() == other.declared_type()
                && digits(&traits) == digits(&other);
            let is_mixed = traits.is_mixed || other.is_mixed;
            let stored = if is_alike { traits.stored.clone() } else { None };
            let is_sealed = traits.is_sealed || other.is_sealed;
            let is_single = (traits.is_single || other.is_single) && traits.storage() == other.storage();
            traits = Traits { stored, is_sealed, is_mixed, is_single, ..self.meeting(traits, other) };
        }
        self.traits.borrow_mut().insert(var.into(), Traits { is_scanned: false, ..traits });
    }
}
