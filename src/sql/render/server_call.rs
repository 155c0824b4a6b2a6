//! Writes an operation that only one kind of server has.

use crate::algebra::{
    Column, Expr, Formula, Name, Op, Operand, Role, ServerCall, SourceDialect, Storage, Type, fill_spelling,
};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::common::fragment::{Precedence, Sql, StoredColumn};
use crate::sql::generator::state::Generator;

fn is_at_home(call: &ServerCall, generator: &Generator) -> bool {
    call.home == SourceDialect::Standard || generator.syntax.source_dialect() == Some(call.home)
}

/// What another server than its own gets for a call. `None` if the call is to be written as it is.
pub fn portable_form(call: &ServerCall, args: &[Expr], generator: &Generator) -> Option<Expr> {
    if is_at_home(call, generator) {
        return None;
    }
    let portable = call.portable.as_ref()?;
    generator.risks.borrow_mut().warnings.extend(portable.warning);
    Some(filled(&portable.formula, args))
}

fn filled(formula: &Formula<Op>, args: &[Expr]) -> Expr {
    match formula {
        Formula::Argument(at) => args[*at].clone(),
        Formula::Constant(value, ty) => Expr::value(value.clone(), *ty),
        Formula::Call(op, parts, ty) => {
            Expr::call(op.clone(), Vec::from_iter(parts.iter().map(|part| filled(part, args))), *ty)
        }
    }
}

/// The text under a key of a collation, and how to write it, if the server has that collation itself.
pub fn keyed_text<'e>(key: &'e Expr, generator: &Generator) -> Option<(&'e Expr, &'e Operand)> {
    let (Op::Server(call), [text, ..]) = key.as_call()? else { return None };
    if call.role == Role::Key && is_at_home(call, generator) { Some((text, call.operands.first()?)) } else { None }
}

/// An argument as the source has it. A column is written as it is stored, and not as we read it.
pub fn write_operand(arg: &Expr, sql: &Sql, operand: &Operand, generator: &Generator) -> Sql {
    let is_as_in_source = match generator.column(arg) {
        Some(column) => operand.column == Some((column.declared_type.clone(), column.collation)),
        // It is an opaque call, whose result has not been converted yet.
        None => arg.as_call().is_some() && operand.before.is_empty() && operand.after.is_empty(),
    };
    match &sql.stored {
        Some(stored) if is_as_in_source => Sql::atom(stored.reference.clone()),
        _ if !operand.before.is_empty() => Sql::atom(format!("{}{sql}{}", operand.before, operand.after)),
        _ if !operand.after.is_empty() => Sql::atom(format!("({sql:#}{})", operand.after)),
        _ => sql.clone(),
    }
}

/// The pieces of the call around the SQL of its arguments.
pub fn write_server_call(
    call: &ServerCall,
    args: &[Expr],
    mut sql: Vec<Sql>,
    ty: Type,
    generator: &Generator,
) -> Result<Sql> {
    if !call.spellings.is_empty() {
        return write_spelling(call, &sql, generator);
    }
    if !is_at_home(call, generator) {
        return Err(away_from_home(call, generator).into());
    }
    for ((arg, sql), operand) in args.iter().zip(&mut sql).zip(&call.operands) {
        *sql = write_operand(arg, sql, operand, generator);
    }
    if call.pieces == ["", ""] {
        return Ok(Sql { stored: None, ..sql.remove(0) });
    }

    let mut text = call.pieces[0].clone();
    for (arg, next) in sql.iter().zip(&call.pieces[1..]) {
        let is_in_list = text.trim_end().ends_with(['(', ',']) && next.starts_with([')', ',']);
        text += &arg.within(if is_in_list { Precedence::Or } else { Precedence::Atom });
        text += next;
    }
    let precedence = match call.collation {
        _ if is_one_call(&call.pieces.concat()) => Precedence::Atom,
        Some(_) if ty == Type::Boolean => Precedence::Comparison,
        Some(_) | None => Precedence::Or,
    };
    let written = Sql::new(precedence, text);
    if call.storage == Storage::Native {
        return Ok(written);
    }
    let reference = written.within(Precedence::Atom);
    let column = Column { storage: call.storage, ..Column::new(Name::plain(""), ty) };
    let read = generator.syntax.read(Sql::atom(reference.clone()), &column)?;
    Ok(Sql { stored: Some(StoredColumn { reference, storage: call.storage }), ..read })
}

/// The call's own SQL for this server.
fn write_spelling(call: &ServerCall, args: &[Sql], generator: &Generator) -> Result<Sql> {
    let Some(spelling) = generator.syntax.source_dialect().and_then(|server| call.spelling(server)) else {
        return Err(away_from_home(call, generator).into());
    };
    let takes_stored = call.takes_stored && is_at_home(call, generator);
    let text = fill_spelling(spelling, &mut |at, is_in_list| match &args[at].stored {
        Some(stored) if takes_stored && !matches!(stored.storage, Storage::Padded(_)) => stored.reference.clone(),
        _ => args[at].within(if is_in_list { Precedence::Or } else { Precedence::Atom }).to_string(),
    });
    Ok(Sql::new(if is_one_call(spelling) { Precedence::Atom } else { Precedence::Or }, text))
}

fn away_from_home(call: &ServerCall, generator: &Generator) -> Diagnostic {
    let what = format!("{} as {} computes it", call.name, call.home.title());
    let mut error = match call.meaning {
        Some(_) => generator.syntax.cannot(&what),
        None => Diagnostic::error(Code::Inexpressible, format!("{} cannot express {what}", generator.syntax.name())),
    };
    error.location.clone_from(&call.cause.location);
    error
}

/// Whether SQL is surely a name and one pair of brackets, and so needs no more around it.
fn is_one_call(sql: &str) -> bool {
    let rest = sql.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_' || c == '.');
    let Some(inner) = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) else { return false };
    let mut depth = 0_usize;
    let mut is_in_string = false;
    for character in inner.chars() {
        match character {
            '\'' => is_in_string = !is_in_string,
            '\\' => return false,
            _ if is_in_string => {}
            '(' => depth += 1,
            ')' if depth == 0 => return false,
            ')' => depth -= 1,
            _ => {}
        }
    }
    !sql.to_ascii_uppercase().starts_with("NOT(")
}
