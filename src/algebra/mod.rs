//! The one algebra: bags of rows over named variables, in which NULL is "unbound".
//!
//! Variables hold SQL values or whole RDF terms. [`lower`] takes any plan to one with SQL values only.

mod calendar;
mod disjunction;
mod evaluate;
mod expr;
mod facts;
mod fold;
mod lower;
mod narrow;
mod nulls;
mod number;
mod operator;
mod overlap;
mod pattern;
mod plan;
mod print;
mod properties;
mod table;
mod template;
mod term;
pub mod terms;
mod traverse;
mod uniqueness;
mod validate;
mod value;
mod value_space;
mod variable;

pub use calendar::REFERENCE_DAY;
pub use evaluate::Evaluator;
pub use expr::{Expr, Substitution};
pub use lower::{Lowered, lower, null_without_match};
pub use narrow::shared_vars;
pub use number::{Digits, NARROW_DIGITS, QUOTIENT_PLACES, Rounding};
pub use operator::{Arithmetic, Builtin, Comparison, DatePart, Digest, Op, Sides};
pub use overlap::Overlap;
pub use pattern::{RegexFault, compile_regex, like_to_regex, parse_regex};
pub use plan::{Aggregate, AggregateFunction, Closure, LeftJoin, Node, Plan, Quad, Scan, SortKey};
pub use print::Printer;
pub use properties::{Origin, may_meet};
pub use table::{Column, ForeignKey, Name, Rows, Storage, Table, TableId};
pub use template::{Template, iri_safe};
pub use term::{Kind, Shape, XSD, blank_node_text};
pub use value::{Type, Value};
pub use value_space::{Primitive, StringForm, ValueSpace};
pub use variable::{Var, VarSet, Variables};
