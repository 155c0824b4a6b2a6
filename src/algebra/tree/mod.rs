//! The tree: plans, expressions, their variables and tables, and how to build, walk and print them.
//!
//! Plans and expressions are immutable and share their parts. Their constructors simplify as they build.

mod build_expr;
mod build_plan;
mod disjunction;
mod evaluate;
mod expr;
mod fold;
mod fold_comparison;
mod narrow;
mod nulls;
mod plan;
mod print;
mod print_plan;
mod sort_key;
mod table;
mod traverse;
mod variable;
mod window;

pub use expr::{Expr, Substitution};
pub use narrow::shared_vars;
pub use plan::{Aggregate, AggregateFunction, Closure, LeftJoin, Node, Plan, Quad, Recursion, Scan};
pub use print::Printer;
pub use sort_key::SortKey;
pub use table::{Column, ForeignKey, Name, Rows, Table, TableId};
pub use variable::{Var, VarSet, Variables};
pub use window::{Frame, FrameUnit, WindowCall, WindowFunction};
