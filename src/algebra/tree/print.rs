//! Variables, expressions and terms as text, in the user's own names.

use super::expr::Expr;
use super::variable::{Var, Variables};
use crate::algebra::values::{Builtin, Kind, Op, Role, Shape, Type, fill_spelling};
use crate::diagnostic::{Prefixes, local_name};
use rustc_hash::FxHashMap;
use spargebra::algebra::Function;
use std::cell::RefCell;
use std::sync::Arc;

/// A larger expression is printed only as its size.
const LARGEST_PRINTED: usize = 2_000;

/// What a variable is printed as, before it gets a number. The term `?id` and the column `id` do not clash.
#[derive(PartialEq, Eq, Hash)]
struct Spelling {
    is_term: bool,
    name: Arc<str>,
}

/// Prints plans and expressions for the trace and for messages.
///
/// It tells variables of one name apart by numbering them in the order in which it meets them: `id`, `id_2`, `id_3`.
pub struct Printer<'a> {
    pub(super) names: &'a Variables,
    prefixes: &'a Prefixes,
    namesakes: RefCell<FxHashMap<Spelling, Vec<Var>>>,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Variables, prefixes: &'a Prefixes) -> Self {
        Self { names, prefixes, namesakes: RefCell::default() }
    }

    pub fn var(&self, var: Var) -> String {
        let name = self.names.name(var);
        let is_term = var.ty == Type::Term;
        let sigil = if is_term && !name.starts_with("_:") { "?" } else { "" };
        match self.number(var, Spelling { is_term, name: Arc::clone(name) }) {
            1 => format!("{sigil}{name}"),
            number => format!("{sigil}{name}_{number}"),
        }
    }

    /// The number of a variable among those with its spelling, counted from 1.
    fn number(&self, var: Var, spelling: Spelling) -> usize {
        let mut all = self.namesakes.borrow_mut();
        let namesakes = all.entry(spelling).or_default();
        if let Some(at) = namesakes.iter().position(|&other| other == var) {
            return at + 1;
        }
        namesakes.push(var);
        namesakes.len()
    }

    pub fn vars(&self, vars: impl IntoIterator<Item = Var>) -> String {
        let printed: Vec<String> = vars.into_iter().map(|var| self.var(var)).collect();
        printed.join(", ")
    }

    pub fn exprs<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        let mut printed = Vec::new();
        for expr in exprs {
            printed.push(self.expr(expr));
        }
        printed.join(", ")
    }

    pub fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Var(var) => self.var(*var),
            Expr::Null(_) => "NULL".into(),
            Expr::Value(value) if value.ty().is_some_and(|ty| ty == Type::Boolean || ty.is_numeric()) => {
                value.to_string()
            }
            Expr::Value(value) => format!("'{}'", value.to_string().replace('\'', "''")),
            Expr::Call(_) if expr.size() > LARGEST_PRINTED => format!("(an expression of {} operations)", expr.size()),
            Expr::Call(call) => self.call(&call.op, &call.args, expr.ty()),
        }
    }

    /// An expression, in brackets if it has an infix operator.
    fn operand(&self, expr: &Expr) -> String {
        let is_infix = expr.as_call().is_some_and(|(op, _)| infix(op).is_some());
        if is_infix { format!("({})", self.expr(expr)) } else { self.expr(expr) }
    }

    fn call(&self, op: &Op, args: &[Expr], ty: Type) -> String {
        if let Some(symbol) = infix(op) {
            let mut operands = Vec::new();
            for arg in args {
                // AND and OR bind less tightly than the other operators.
                let is_clear = is_connective(op) && !arg.as_call().is_some_and(|(inner, _)| is_connective(inner));
                operands.push(if is_clear { self.expr(arg) } else { self.operand(arg) });
            }
            return operands.join(&format!(" {symbol} "));
        }
        match op {
            Op::Term(shape) => self.term(shape, args),
            Op::Server(call) if !call.spellings.is_empty() => {
                let spelling = call.spelling(call.home).unwrap_or(&call.spellings[0].1);
                let text = fill_spelling(spelling, &mut |at, _| self.expr(&args[at]));
                if spelling.starts_with('{') { format!("({text})") } else { text }
            }
            Op::Server(call) if call.role == Role::Value && call.pieces != ["", ""] => {
                let mut text = call.pieces[0].clone();
                for (arg, next) in args.iter().zip(&call.pieces[1..]) {
                    text += &format!("{}{next}", self.operand(arg));
                }
                if call.pieces[0].is_empty() { format!("({text})") } else { text }
            }
            Op::IsNull => format!("{} IS NULL", self.operand(&args[0])),
            Op::IsNotNull => format!("{} IS NOT NULL", self.operand(&args[0])),
            Op::In => format!("{} IN ({})", self.operand(&args[0]), self.exprs(&args[1..])),
            Op::Case | Op::OneOf => self.case(args),
            _ => format!("{}({})", self.function_name(op, ty), self.exprs(args)),
        }
    }

    fn case(&self, args: &[Expr]) -> String {
        let mut cases = Vec::new();
        for case in args.chunks(2) {
            cases.push(match case {
                [condition, result] => format!("WHEN {} THEN {}", self.expr(condition), self.expr(result)),
                _ => format!("ELSE {}", self.expr(&case[0])),
            });
        }
        format!("CASE {} END", cases.join(" "))
    }

    /// The name of an operator that is printed as a function. Most are named after their variant.
    fn function_name(&self, op: &Op, ty: Type) -> String {
        match op {
            Op::Cast => ty.name().into(),
            Op::Server(call) => call.name.clone(),
            Op::Sparql(Builtin::Function(Function::Custom(iri))) => self.prefixes.shorten(iri.as_str()),
            Op::Sparql(Builtin::Function(function)) => function.to_string(),
            Op::Sparql(Builtin::InDatatype(datatype)) => format!("is_{}", local_name(datatype)),
            Op::Sparql(builtin) => snake_case(&format!("{builtin:?}")),
            Op::Digest(digest) => snake_case(&format!("{digest:?}")),
            Op::Extract(part) => snake_case(&format!("{part:?}")),
            _ => snake_case(&format!("{op:?}").replace(['(', ')'], "")),
        }
    }

    /// A template in the notation of `.obda` files, such as `:student/{id}`.
    fn term(&self, shape: &Shape, args: &[Expr]) -> String {
        if args.iter().all(Expr::is_constant)
            && let Some(lexical) = Expr::filled(&shape.template, args).as_str()
        {
            return self.constant(&shape.kind, lexical);
        }
        self.template(shape, args.iter().map(|arg| self.expr(arg)))
    }

    /// A term as Turtle writes it.
    pub fn constant(&self, kind: &Kind, lexical: &str) -> String {
        match kind {
            Kind::Iri if lexical == oxrdf::vocab::rdf::TYPE.as_str() => "a".into(),
            Kind::Iri => self.prefixes.shorten(lexical),
            Kind::Blank => format!("_:{lexical}"),
            Kind::Typed(_) if kind.xsd_name() == Some("integer") && lexical.parse::<i64>().is_ok() => lexical.into(),
            Kind::Typed(_) | Kind::Tagged(_) | Kind::Computed => self.literal(kind, format!("{lexical:?}")),
        }
    }

    /// A shape with the types of its slots, such as `:student/{integer}`.
    pub fn shape(&self, shape: &Shape) -> String {
        match shape.as_constant() {
            Some(lexical) => self.constant(&shape.kind, lexical),
            None => self.template(shape, shape.template.slots.iter().map(|slot| slot.name().into())),
        }
    }

    fn template(&self, shape: &Shape, slots: impl Iterator<Item = String>) -> String {
        let start = &shape.template.fixed[0];
        let mut rest = String::new();
        for (slot, piece) in slots.zip(&shape.template.fixed[1..]) {
            rest.push_str(&format!("{{{slot}}}{piece}"));
        }
        match &shape.kind {
            Kind::Iri => match self.prefixes.split(start) {
                Some((prefix, local)) => format!("{prefix}:{local}{rest}"),
                None => format!("<{start}{rest}>"),
            },
            Kind::Blank => format!("_:{start}{rest}"),
            Kind::Typed(_) | Kind::Tagged(_) | Kind::Computed => {
                self.literal(&shape.kind, format!("\"{start}{rest}\""))
            }
        }
    }

    /// Adds the language or the datatype to a quoted lexical form.
    fn literal(&self, kind: &Kind, quoted: String) -> String {
        match kind {
            Kind::Tagged(language) => format!("{quoted}@{language}"),
            Kind::Typed(datatype) if !kind.is_string() => format!("{quoted}^^{}", self.prefixes.shorten(datatype)),
            Kind::Typed(_) | Kind::Computed | Kind::Iri | Kind::Blank => quoted,
        }
    }
}

/// The symbol of an operator that stands between its arguments.
fn infix(op: &Op) -> Option<&'static str> {
    match op {
        Op::And => Some("AND"),
        Op::Or => Some("OR"),
        Op::Concat => Some("||"),
        Op::Like => Some("LIKE"),
        Op::Compare(comparison) | Op::Sparql(Builtin::Compare(comparison)) => Some(comparison.symbol()),
        Op::Arithmetic(operator) | Op::Sparql(Builtin::Arithmetic(operator)) => Some(operator.symbol()),
        _ => None,
    }
}

/// `StartsWith` becomes `starts_with`.
fn snake_case(camel_case: &str) -> String {
    let mut name = String::new();
    for (at, character) in camel_case.char_indices() {
        if at > 0 && character.is_uppercase() {
            name.push('_');
        }
        name.extend(character.to_lowercase());
    }
    name
}

fn is_connective(op: &Op) -> bool {
    matches!(op, Op::And | Op::Or)
}
