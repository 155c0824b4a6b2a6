//! Calls that only the source's own kind of server has, with the meaning that the embedded store gives them.

use super::reader::{SourceReader, place_of};
use crate::algebra::{Expr, Nulls, Op, Role, ServerCall, Storage, Type, Value};
use crate::diagnostic::{Code, Diagnostic};
use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The pieces of a call of a function with so many arguments: `lpad(`, `, ` and `)`.
pub fn function_pieces(name: &str, args: usize) -> Vec<String> {
    if args == 0 {
        return vec![format!("{name}()")];
    }
    let mut pieces = vec![format!("{name}(")];
    pieces.resize(args, ", ".into());
    pieces.push(")".into());
    pieces
}

/// The pieces around each `{}` of some SQL, such as `{} DIV {}`.
pub fn pieces(sql: &str) -> Vec<String> {
    sql.split("{}").map(str::to_owned).collect()
}

impl SourceReader<'_> {
    /// A call that is printed as `pieces` around `args`, and that the embedded store computes with `meaning`.
    ///
    /// A NULL argument makes it NULL. The meaning gives a value of type `ty`, or NULL, or the reason for a refusal.
    /// It must follow from the name and the pieces. A refusal points at the name, if the source has that word.
    pub(super) fn server_call(
        &self,
        name: &str,
        pieces: Vec<String>,
        args: Vec<Expr>,
        ty: Type,
        meaning: impl Fn(&[Value]) -> Result<Value, String> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Expr {
        let call = ServerCall { meaning: Some(Arc::new(meaning)), ..self.server_operator(name, pieces) };
        call_of(call, args, ty)
    }

    /// A strict operator of the source's dialect, as yet without a meaning. Change its fields, then use [`call_of`].
    pub(super) fn server_operator(&self, name: &str, pieces: Vec<String>) -> ServerCall {
        let mut cause = Diagnostic::error(Code::Unsupported, format!("{name} cannot be computed"));
        if let Some(span) = &self.span {
            cause = cause.at(&place_of(name, span));
        }
        ServerCall {
            name: name.into(),
            home: self.catalog.source_dialect,
            pieces,
            spellings: Vec::new(),
            takes_stored: false,
            nulls: Nulls::Strict,
            is_volatile: false,
            meaning: None,
            portable: None,
            role: Role::Value,
            operands: Vec::new(),
            collation: None,
            storage: Storage::Native,
            cause,
        }
    }
}

pub fn call_of(call: ServerCall, args: Vec<Expr>, ty: Type) -> Expr {
    debug_assert_eq!(call.pieces.len(), args.len() + 1, "{} needs a piece around each argument", call.name);
    Expr::call(Op::Server(Arc::new(call)), args, ty)
}

/// A call that its server makes NULL for some values that the embedded store refuses.
pub fn perhaps_null(value: &Expr) -> Expr {
    let Some((Op::Server(call), args)) = value.as_call() else { return value.clone() };
    call_of(ServerCall { nulls: Nulls::Strict, ..ServerCall::clone(call) }, args.to_vec(), value.ty())
}
