//! Containment of conjunctive queries, with foreign keys: whether some rows imply that others exist.
//!
//! Say that `takes(student)` refers to `student(id)`. The [`Facts`] of `takes(s, c)` then hold a row of `student` whose
//! `id` is `s`. The [`Pattern`] `student(id: s)` can be mapped onto that row, so it has a match for each row of `takes`.

use super::block::Block;
use crate::algebra::{Expr, ForeignKey, Node, Op, Plan, Scan, TableId, Var, VarSet};

/// How many atoms one proof may try. The search is exponential at worst, and giving up only loses a rewriting.
const SEARCH_STEPS: usize = 2_000;

/// A value that the facts know: a variable or constant of theirs, or the unnamed content of a column of an atom.
#[derive(Clone, PartialEq)]
enum Cell {
    Known(Expr),
    Unnamed { atom: usize, column: usize },
}

/// A row that is known to exist.
struct Atom {
    table: TableId,
    /// What is known of the row, by the position of the column.
    cells: Vec<(usize, Cell)>,
    source: AtomSource,
}

/// Why the row of an atom is known to exist.
enum AtomSource {
    /// The block reads the row.
    Scan(Scan),
    /// Another atom refers to the row, by the foreign key with this number in its table.
    Reference { atom: usize, foreign_key: usize },
}

impl Atom {
    fn of_scan(scan: &Scan) -> Self {
        let cells = scan.args.iter().map(|(column, arg)| (*column, Cell::Known(arg.clone()))).collect();
        Self { table: scan.table.id, cells, source: AtomSource::Scan(scan.clone()) }
    }

    fn scan(&self) -> Option<&Scan> {
        match &self.source {
            AtomSource::Scan(scan) => Some(scan),
            AtomSource::Reference { .. } => None,
        }
    }
}

/// What is true for every row of a block: its scans, the rows that those refer to, and its condition. These are the
/// premises of a proof, and have nothing to do with the facts that are given as RDF.
pub struct Facts {
    atoms: Vec<Atom>,
    condition: Expr,
    non_null: VarSet,
}

/// A block of scans alone, as a pattern to look for.
pub struct Pattern {
    pub block: Block,
}

impl Pattern {
    /// `None` if the plan joins anything but scans, or has a volatile condition.
    pub fn of(plan: &Plan) -> Option<Self> {
        let body = if let Node::Distinct(input) = plan.node() { input } else { plan };
        let block = Block::of(body);
        let has_only_scans = block.operands.iter().all(|operand| operand.as_scan().is_some());
        if !has_only_scans || block.condition.is_volatile() {
            return None;
        }
        Some(Self { block })
    }
}

/// The state of a search for a pattern among the facts.
struct Search {
    /// The value that each variable of the pattern has got so far.
    binding: Vec<(Var, Cell)>,
    /// The atom that each of the pattern's first scans is mapped to.
    atoms: Vec<usize>,
    steps_left: usize,
}

impl Search {
    fn value_of(&self, var: Var) -> Option<&Cell> {
        let (_, cell) = self.binding.iter().find(|(bound, _)| *bound == var)?;
        Some(cell)
    }

    /// Gives a variable of the pattern a value. False if `arg` is another constant, or has another value already.
    fn bind(&mut self, arg: &Expr, cell: Cell) -> bool {
        let Some(var) = arg.as_var() else {
            return matches!(&cell, Cell::Known(expr) if expr == arg);
        };
        if matches!(&cell, Cell::Known(expr) if expr.ty() != var.ty) {
            return false;
        }
        if let Some(earlier) = self.value_of(var) {
            return *earlier == cell;
        }
        self.binding.push((var, cell));
        true
    }

    /// Binds variables so that an expression of the pattern becomes one of the facts. False if no binding does.
    fn unify(&mut self, in_pattern: &Expr, in_facts: &Expr) -> bool {
        let Some((op, args)) = in_pattern.as_call() else {
            return self.bind(in_pattern, Cell::Known(in_facts.clone()));
        };
        let Some((known_op, known_args)) = in_facts.as_call() else { return false };
        let is_same_call = op == known_op && in_pattern.ty() == in_facts.ty() && args.len() == known_args.len();
        if !is_same_call || op.is_volatile() {
            return false;
        }
        for (arg, known) in args.iter().zip(known_args) {
            if !self.unify(arg, known) {
                return false;
            }
        }
        true
    }
}

impl Facts {
    pub fn new(block: &Block) -> Self {
        let mut facts = Self {
            atoms: block.scans().map(|(_, scan)| Atom::of_scan(scan)).collect(),
            condition: block.condition.clone(),
            non_null: block.non_null.clone(),
        };
        for atom in 0..facts.atoms.len() {
            facts.follow_foreign_keys(atom);
        }
        facts
    }

    /// Adds the rows that an atom refers to. A foreign key with a NULL in it refers to none.
    fn follow_foreign_keys(&mut self, atom: usize) {
        let Some(scan) = self.atoms[atom].scan() else { return };
        let table = scan.table.clone();
        for (number, key) in table.foreign_keys.iter().enumerate() {
            let is_non_null = key.columns.iter().all(|&(column, _)| self.is_non_null(&self.cell(atom, column)));
            if !is_non_null {
                continue;
            }
            self.add_target(atom, number, key);
            for onward in &key.onward {
                self.add_target(atom, number, onward);
            }
        }
    }

    fn add_target(&mut self, atom: usize, foreign_key: usize, key: &ForeignKey) {
        let cells = key.columns.iter().map(|&(child, parent)| (parent, self.cell(atom, child))).collect();
        self.atoms.push(Atom { table: key.target, cells, source: AtomSource::Reference { atom, foreign_key } });
    }

    fn cell(&self, atom: usize, column: usize) -> Cell {
        match self.atoms[atom].cells.iter().find(|(known, _)| *known == column) {
            Some((_, cell)) => cell.clone(),
            None => Cell::Unnamed { atom, column },
        }
    }

    fn is_non_null(&self, cell: &Cell) -> bool {
        match cell {
            Cell::Known(expr) => expr.is_non_null(&self.non_null),
            Cell::Unnamed { atom, column } => {
                self.atoms[*atom].scan().is_some_and(|scan| !scan.table.columns[*column].nullable)
            }
        }
    }

    /// Proves that the pattern has a row wherever the facts hold. In that row, the first expression of each pair in
    /// `equal`, which is the pattern's, has the value of the second, which is the facts'.
    ///
    /// Gives the foreign keys that the proof uses, or `None` if it finds no proof.
    pub fn imply<'e>(
        &self,
        pattern: &Pattern,
        equal: impl IntoIterator<Item = (&'e Expr, &'e Expr)>,
    ) -> Option<Vec<String>> {
        let has_atom = |scan: &Scan| self.atoms.iter().any(|atom| atom.table == scan.table.id);
        if !pattern.block.scans().all(|(_, scan)| has_atom(scan)) {
            return None;
        }

        let mut search = Search { binding: Vec::new(), atoms: Vec::new(), steps_left: SEARCH_STEPS };
        for (in_pattern, in_facts) in equal {
            if !search.unify(in_pattern, in_facts) {
                return None;
            }
        }
        if !self.embed(pattern, &mut search) {
            return None;
        }
        Some(search.atoms.iter().filter_map(|&atom| self.foreign_key(atom)).collect())
    }

    /// The foreign key that implies an atom, such as `takes(student)`.
    fn foreign_key(&self, atom: usize) -> Option<String> {
        let AtomSource::Reference { atom: child, foreign_key } = self.atoms[atom].source else { return None };
        let table = &self.atoms[child].scan()?.table;
        let columns = table.foreign_keys[foreign_key].columns.iter().map(|&(column, _)| column);
        Some(table.describe(columns))
    }

    /// Maps the remaining scans of the pattern to atoms, and backtracks where one does not fit.
    fn embed(&self, pattern: &Pattern, search: &mut Search) -> bool {
        let Some((_, scan)) = pattern.block.scans().nth(search.atoms.len()) else {
            return self.meet_condition(pattern, search);
        };
        for (at, atom) in self.atoms.iter().enumerate() {
            if atom.table != scan.table.id {
                continue;
            }
            search.steps_left = search.steps_left.saturating_sub(1);
            let bound_before = search.binding.len();
            search.atoms.push(at);
            if search.steps_left > 0 && self.bind_scan(pattern, scan, at, search) && self.embed(pattern, search) {
                return true;
            }
            search.atoms.pop();
            search.binding.truncate(bound_before);
        }
        false
    }

    /// Binds the variables of a scan of the pattern to the cells of an atom. False if they do not fit.
    fn bind_scan(&self, pattern: &Pattern, scan: &Scan, atom: usize, search: &mut Search) -> bool {
        for (column, arg) in &scan.args {
            let cell = self.cell(atom, *column);
            let rejects_null = arg.is_non_null(&pattern.block.non_null) && scan.table.columns[*column].nullable;
            if rejects_null && !self.is_non_null(&cell) {
                return false;
            }
            if !search.bind(arg, cell) {
                return false;
            }
        }
        true
    }

    /// Whether the condition of the facts implies that of the pattern, with the values that the search has found.
    fn meet_condition(&self, pattern: &Pattern, search: &Search) -> bool {
        let known = |var: Var| match search.value_of(var)? {
            Cell::Known(expr) => Some(expr.clone()),
            Cell::Unnamed { .. } => None,
        };
        for conjunct in pattern.block.condition.conjuncts() {
            // `bind_scan` has checked the variables that must not be NULL.
            if matches!(conjunct.as_call(), Some((Op::IsNotNull, [Expr::Var(_)]))) {
                continue;
            }
            if conjunct.vars().iter().any(|var| known(var).is_none()) {
                return false;
            }
            let needed = conjunct.replace_vars(&known).assuming(&self.non_null).as_condition();
            if !self.condition.implies(&needed) {
                return false;
            }
        }
        true
    }
}

/// The end of a reason, if foreign keys took part.
pub fn by_foreign_keys(keys: &[String]) -> String {
    if keys.is_empty() { String::new() } else { format!(", because `{}` is a foreign key", keys.join("`, `")) }
}
