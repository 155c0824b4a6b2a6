//! What is kept while one statement is built and written.

use super::mentions::Mention;
use super::select::{Item, Leaf, Source};
use crate::algebra::{Column, Expr, Storage, Type, Var, VarSet, Variables};
use crate::sql::common::risk::Risks;
use crate::sql::dialect::Dialect;
use crate::sql::dialect::syntax::Syntax;
use rustc_hash::FxHashMap;
use std::cell::RefCell;

/// What a statement is written for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// For the user to run.
    Printed,
    /// For a live database. It aborts where it would not be exact.
    Guarded,
    /// For a live database, after a guarded statement has aborted. Each operation with a risk is refused.
    Careful,
}

/// The names by which the step of a recursion reads its own query.
#[derive(Clone)]
pub struct RecursiveQuery {
    pub name: String,
    pub columns: Vec<String>,
}

/// Writes one statement. The module `build` folds a plan into [`Select`](super::select::Select) blocks, and `render`
/// gives their text.
pub struct Generator<'a> {
    pub syntax: &'static dyn Syntax,
    pub purpose: Purpose,
    pub risks: RefCell<Risks>,
    /// The text columns whose values are known, and hold no number or time that a server would misread.
    pub ordinary_texts: VarSet,
    pub names: &'a mut Variables,
    /// What each variable in the expressions of the blocks stands for.
    pub leaves: FxHashMap<Var, Leaf>,
    /// The variables that are never NULL, so that sorting by them needs no NULLS FIRST or NULLS LAST.
    pub non_null: VarSet,
    /// The queries of the WITH clause, each as `name AS (…)`.
    pub with: Vec<String>,
    /// Whether the WITH clause needs RECURSIVE.
    pub is_recursive: bool,
    /// How many recursions have got a name.
    pub recursions: usize,
    /// Present while the step of a recursion is built.
    pub recursive_query: Option<RecursiveQuery>,
    /// Whether to write the *flat form*, which nests less deeply, for a server whose parser has a small stack.
    /// `render/nesting.rs` describes it.
    pub is_flat: bool,
    /// The mentions that have been marked in the text. `None` if the text is to have no marks.
    pub mentions: Option<RefCell<Vec<Mention>>>,
    /// The scan behind each table of a FROM clause, by the id of its item.
    pub scans: FxHashMap<usize, Mention>,
    /// The id of the latest item.
    items: usize,
}

impl<'a> Generator<'a> {
    pub fn new(dialect: Dialect, purpose: Purpose, names: &'a mut Variables) -> Self {
        let syntax = match purpose {
            Purpose::Printed => dialect.syntax(),
            Purpose::Guarded | Purpose::Careful => dialect.live_syntax(),
        };
        Self {
            syntax,
            purpose,
            risks: RefCell::default(),
            ordinary_texts: VarSet::default(),
            names,
            leaves: FxHashMap::default(),
            non_null: VarSet::default(),
            with: Vec::new(),
            is_recursive: false,
            recursions: 0,
            recursive_query: None,
            is_flat: false,
            mentions: None,
            scans: FxHashMap::default(),
            items: 0,
        }
    }

    /// A new variable that stands for the leaf.
    pub fn leaf(&mut self, ty: Type, leaf: Leaf) -> Expr {
        let var = self.names.fresh("", ty);
        self.leaves.insert(var, leaf);
        var.into()
    }

    /// An item for a FROM clause, with a new id.
    pub fn item(&mut self, source: Source) -> Item {
        self.items += 1;
        Item { id: self.items, source, optional_on: None }
    }

    /// The column that an expression reads, if it does nothing else.
    pub fn column(&self, value: &Expr) -> Option<&Column> {
        let var = value.as_var()?;
        match self.leaves.get(&var)? {
            Leaf::Column { column, .. } => Some(column),
            _ => None,
        }
    }

    /// Whether other formulas can be built on a key after grouping by it.
    pub fn is_plain_key(&self, key: &Expr) -> bool {
        let is_converted = |column: &Column| !matches!(column.storage, Storage::Native | Storage::Flag);
        key.args().is_empty() && !self.column(key).is_some_and(is_converted)
    }
}
