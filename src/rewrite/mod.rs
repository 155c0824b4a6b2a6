//! Reasoning on the query: each basic graph pattern is grounded, then rewritten.
//!
//! The work of reasoning is shared. The T-mapping makes the virtual graph *H-complete*: whatever the hierarchies of
//! classes and properties entail about named individuals is in it. What is left for the query are the axioms that
//! say that something exists, such as `Student ⊑ ∃supervisedBy`, since no mapping can produce an unnamed supervisor.
//!
//! 1. [`ground()`] answers the patterns that ask about the ontology, such as `?c rdfs:subClassOf :Student`, and turns
//!    the rest into a *conjunctive query*: a set of atoms that must all hold.
//! 2. [`rewrite()`] finds the *tree witnesses* of that query, which are the parts that anonymous individuals can
//!    satisfy, and writes a union of conjunctive queries that needs named individuals only.
//!
//! With the axiom above, and `?y` not an answer variable:
//!
//! ```text
//! query:      supervisedBy(?x, ?y)
//! rewriting:  ∃supervisedBy(?x)      which is read as: Student(?x), or ?x has a supervisor in the data
//! ```

mod aggregates;
mod axiom_patterns;
mod class_expressions;
mod ground;
mod query;
mod setting;
mod subsumption;
mod triple;
mod union;
mod witness;
mod witness_search;

pub use aggregates::undercounted_aggregates;
pub use ground::{Ground, entailed_names, ground};
pub use query::{Atom, Conjunction, Rewritten, Table, Term};
pub use setting::{Reasoning, Setting};
pub use triple::Triple;
pub use union::{Event, rewrite};
pub use witness::Inference;
