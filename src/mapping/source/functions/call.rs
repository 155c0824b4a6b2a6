//! One call of a function, as a row of the table sees it.

use crate::algebra::{Arithmetic, Collation, Comparison, Expr, Nulls, Op, ServerCall, Storage, Type, Value};
use crate::database::{Catalog, MySqlProduct, SourceDialect};
use crate::diagnostic::{Error, Result};
use crate::mapping::source::column::SourceColumn;
use crate::mapping::source::convert::as_text;
use crate::mapping::source::portable;
use crate::mapping::source::reader::SourceReader;
use crate::mapping::source::server_call::{call_of, function_pieces, pieces};
use crate::mapping::source::traits::Traits;
use crate::mapping::source::unreadable::unreadable;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// What the embedded store makes of some values: a value, or the reason for a refusal.
pub type Outcome = Result<Value, String>;

/// A function's name and its arguments, which are already read: `lpad`, with the column `name` and the constant 5.
pub struct Call<'a> {
    /// In lower case.
    pub name: &'a str,
    pub dialect: SourceDialect,
    pub args: &'a [SourceColumn],
    pub catalog: &'a Catalog,
    pub reader: &'a SourceReader<'a>,
}

/// The arguments, as the dialect converts them.
impl Call<'_> {
    /// The error that leaves this call to the server: "this SQL has the function NAME with {what}".
    pub fn unknown(&self, what: &str) -> Error {
        self.reader.at_word(unreadable(format!("the function {} with {what}", self.name)), self.name)
    }

    pub fn wrong_type(&self, at: usize) -> Error {
        self.unknown(&format!("an argument of type {}", self.args[at].expr.ty().name()))
    }

    /// `None` where the inputs do not tell MySQL from MariaDB.
    pub fn product(&self) -> Option<MySqlProduct> {
        self.catalog.server.product
    }

    /// An argument where the function takes a text.
    pub fn text(&self, at: usize) -> Result<Expr> {
        let arg = &self.args[at];
        let is_foreign = arg.expr.as_var().is_some() && self.reader.unknown_type(&arg.expr) == Some(Storage::Foreign);
        match self.dialect {
            SourceDialect::Standard => as_text(arg.expr.clone()),
            // `lower` of a range is its lower bound.
            _ if is_foreign => Err(self.unknown("a value of an unknown type")),
            SourceDialect::PostgreSql if arg.expr.ty() == Type::Text => Ok(arg.expr.clone()),
            SourceDialect::PostgreSql => Err(self.wrong_type(at)),
            SourceDialect::MySql
            | SourceDialect::Sqlite
            | SourceDialect::SqlServer
            | SourceDialect::Oracle
            | SourceDialect::H2 => self.printed(at),
        }
    }

    /// As [`Self::text`], for a function that compares the text. A type such as `citext` does that in its own way.
    pub fn compared_text(&self, at: usize) -> Result<Expr> {
        self.reader.check_not_foreign(&self.args[at].expr)?;
        self.text(at)
    }

    /// The text in an argument, or `default` if the call has no such argument.
    pub fn text_or(&self, at: usize, default: &str) -> Result<Expr> {
        if at < self.args.len() { self.text(at) } else { Ok(Expr::text(default)) }
    }

    /// An argument of any type as the server prints it, with the spaces that fill a `CHAR`.
    pub fn printed(&self, at: usize) -> Result<Expr> {
        let arg = &self.args[at];
        let either = |yes, no| {
            let cases = [(arg.expr.clone(), Expr::text(yes)), (arg.expr.clone().negated(), Expr::text(no))];
            Expr::one_of(cases, Type::Text)
        };
        match (self.dialect, arg.expr.ty()) {
            (SourceDialect::PostgreSql, Type::Boolean) => Ok(either("t", "f")),
            (SourceDialect::MySql | SourceDialect::Sqlite, Type::Boolean) => Ok(either("1", "0")),
            (_, Type::Boolean) => Err(self.wrong_type(at)),
            (SourceDialect::MySql | SourceDialect::Sqlite, Type::Text) => Ok(arg.expr.clone()),
            (SourceDialect::SqlServer | SourceDialect::Oracle, ty) if ty.is_temporal() => Err(self.wrong_type(at)),
            (_, Type::Text) => Ok(arg.padded()),
            _ => self.reader.text_of(arg),
        }
    }

    pub fn integer(&self, at: usize) -> Result<Expr> {
        let number = self.number(at)?;
        if number.ty() == Type::Integer { Ok(number) } else { Err(self.wrong_type(at)) }
    }

    pub fn number(&self, at: usize) -> Result<Expr> {
        let arg = &self.args[at].expr;
        match arg {
            _ if self.dialect == SourceDialect::Standard && arg.ty().is_numeric() => Ok(arg.clone()),
            _ if arg.ty().is_numeric() => Ok(self.reader.widened(arg)),
            Expr::Null(Type::Text) => Ok(Expr::Null(Type::Integer)),
            _ => Err(self.wrong_type(at)),
        }
    }

    /// The value of an argument that has to be a constant text, such as a pattern.
    pub fn constant_text(&self, at: usize, what: &str) -> Result<&str> {
        self.args[at].expr.as_str().ok_or_else(|| self.unknown(&format!("{what} that is no constant")))
    }

    /// An argument as a condition.
    pub fn condition(&self, at: usize) -> Result<Expr> {
        self.reader.truth(self.args[at].expr.clone())
    }

    /// What the server knows of the texts in these arguments when they meet.
    pub fn traits(&self, args: &[SourceColumn]) -> Traits {
        let mut traits = Traits::default();
        for arg in args {
            // PostgreSQL's enumerations have no collation, so their texts have the default.
            if self.dialect != SourceDialect::PostgreSql || self.reader.unknown_type(&arg.expr).is_none() {
                traits = self.reader.meeting(traits, self.reader.traits(&arg.expr));
            }
        }
        traits
    }

    /// The collation under which the server compares the texts of these arguments.
    pub fn collation(&self, args: &[SourceColumn]) -> Collation {
        self.reader.collation(&self.traits(args)).unwrap_or(Collation::Unknown)
    }

    /// Compares two operands, as the dialect's operator does.
    pub fn compare(&self, a: &SourceColumn, comparison: Comparison, b: &SourceColumn) -> Result<Expr> {
        self.reader.compare_values(a, comparison, b)
    }

    /// The result of a choice among operands. `choose` gets their values in the type that they have in common.
    pub fn choice(&self, operands: &[SourceColumn], choose: &dyn Fn(Vec<Expr>) -> Expr) -> Result<SourceColumn> {
        self.reader.choice(operands, choose)
    }

    /// The remainder of two arguments, as the dialect's `%` gives it.
    pub fn remainder(&self) -> Result<SourceColumn> {
        self.reader.compute(&self.args[0], Arithmetic::Remainder, &self.args[1])
    }
}

/// Results that the algebra's operators cannot express.
impl Call<'_> {
    /// A call that is printed as `name(args…)` for this dialect. A NULL argument makes it NULL.
    pub fn computed(
        &self,
        args: Vec<Expr>,
        ty: Type,
        meaning: impl Fn(&[Value]) -> Outcome + Send + Sync + RefUnwindSafe + 'static,
    ) -> Result<Expr> {
        let call = ServerCall { meaning: Some(Arc::new(meaning)), ..self.operator(&args) };
        Ok(call_of(call, args, ty))
    }

    /// As [`Self::computed`], but printed as `sql`, which has `{}` for each argument.
    pub fn computed_as(
        &self,
        sql: &str,
        args: Vec<Expr>,
        ty: Type,
        meaning: impl Fn(&[Value]) -> Outcome + Send + Sync + RefUnwindSafe + 'static,
    ) -> Result<Expr> {
        Ok(self.reader.server_call(self.name, pieces(sql), args, ty, meaning))
    }

    /// The strict operator `name(args…)`, as yet without a meaning.
    pub fn operator(&self, args: &[Expr]) -> ServerCall {
        let mut pieces = function_pieces(&self.name.to_uppercase(), args.len());
        if matches!(self.dialect, SourceDialect::PostgreSql | SourceDialect::Standard) {
            // We compute integers as NUMERIC there, which its functions do not take for a count.
            for (at, arg) in args.iter().enumerate() {
                if arg.ty() == Type::Integer && arg.as_call().is_some() {
                    pieces[at].push_str("CAST(");
                    pieces[at + 1].insert_str(0, " AS INTEGER)");
                }
            }
        }
        self.reader.server_operator(self.name, pieces)
    }

    /// The same value, which the embedded store refuses if `problem` finds one. It is printed as the value alone.
    ///
    /// So an operator of the algebra can stand for a function that differs from it only on such values.
    pub fn checked(
        &self,
        value: Expr,
        problem: impl Fn(&Value) -> Option<String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Expr {
        self.checked_as(self.name, value, problem)
    }

    /// As [`Self::checked`], for a function that has several checks. The name has to tell them apart.
    pub fn checked_as(
        &self,
        name: &str,
        value: Expr,
        problem: impl Fn(&Value) -> Option<String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Expr {
        let meaning = move |values: &[Value]| problem(&values[0]).map_or_else(|| Ok(values[0].clone()), Err);
        let call = ServerCall {
            name: name.into(),
            home: SourceDialect::Standard,
            nulls: Nulls::Exact,
            meaning: Some(Arc::new(meaning)),
            ..self.reader.server_operator(self.name, pieces("{}"))
        };
        let ty = value.ty();
        call_of(call, vec![value], ty)
    }
}

/// Gives a computed call a formula over its arguments that other servers get, with a warning if it may differ.
pub fn elsewhere(computed: Expr, warning: Option<&'static str>, formula: &dyn Fn(&[Expr]) -> Expr) -> Expr {
    let Some((Op::Server(call), args)) = computed.as_call() else { return computed };
    let types: Vec<Type> = args.iter().map(Expr::ty).collect();
    let mut portable = portable::exact(&types, formula);
    portable.warning = warning;
    call_of(ServerCall { portable: Some(portable), ..ServerCall::clone(call) }, args.to_vec(), computed.ty())
}
