//! The one algebra: bags of rows over named variables, in which NULL is "unbound".
//!
//! Variables hold SQL values or whole RDF terms. [`lower`] takes any plan to one with SQL values only.
//!
//! | folder | job |
//! |---|---|
//! | `values` | SQL values, the templates of terms, and what each operator gives |
//! | `tree` | plans and expressions |
//! | `derived` | what can be derived from a plan |
//! | `terms` | SPARQL's meaning, and the lowering to SQL values |

mod derived;
pub mod terms;
mod tree;
mod values;

pub use derived::{Origin, may_meet};
pub use terms::{Lowered, lower, null_without_match};
pub use tree::{
    Aggregate, AggregateFunction, Closure, Column, Expr, ForeignKey, LeftJoin, Name, Node, Plan, Printer, Quad, Rows,
    Scan, SortKey, Substitution, Table, TableId, Var, VarSet, Variables, shared_vars,
};
pub use tree::{Frame, FrameUnit, Recursion, WindowCall, WindowFunction};
pub use values::{
    Arithmetic, Builtin, Comparison, DatePart, Digest, Digits, Evaluator, Kind, Meaning, NARROW_DIGITS, Nulls, Op,
    Overlap, Primitive, QUOTIENT_PLACES, REFERENCE_DAY, RegexFault, Rounding, ServerCall, Shape, Sides, StringForm,
    Template, Type, Value, ValueSpace, XSD, blank_node_text, compile_regex, fill_spelling, iri_safe, like_to_regex,
    parse_regex,
};
pub use values::{AsciiOrder, CaseBlind, Collation, Formula, Operand, Portable, Role, SourceDialect, Storage};
