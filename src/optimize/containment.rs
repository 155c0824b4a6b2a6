//! Containment of conjunctive queries, with foreign keys: whether some rows imply that others exist.

use super::block::Block;
use crate::algebra::{Expr, Node, Plan, Scan, TableId, Var, VarSet};

/// A value that the facts know: a variable or constant of theirs, or the unnamed content of a column of an atom.
#[derive(Clone, PartialEq)]
enum Cell {
    Known(Expr),
    Unnamed { atom: usize, column: usize },
}

struct Atom {
    table: TableId,
    cells: Vec<(usize, Cell)>,
    /// Nothing for a row that a foreign key implies.
    scan: Option<Scan>,
    /// The atom and the foreign key that imply this one.
    implied_by: Option<(usize, usize)>,
}

/// What is true for every row of a block: its scans, the rows that those refer to, and its condition.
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
    pub fn of(plan: &Plan) -> Option<Self> {
        let block = Block::of(if let Node::Distinct(input) = plan.node() { input } else { plan });
        (block.operands.iter().all(|operand| operand.as_scan().is_some()) && !block.condition.is_volatile())
            .then_some(Self { block })
    }
}

type Binding = Vec<(Var, Cell)>;

impl Facts {
    pub fn new(block: &Block) -> Self {
        let atom = |(_, scan): (usize, &Scan)| {
            let cells = scan.args.iter().map(|(column, arg)| (*column, Cell::Known(arg.clone()))).collect();
            Atom { table: scan.table.id, cells, scan: Some(scan.clone()), implied_by: None }
        };
        let mut facts = Self {
            atoms: block.scans().map(atom).collect(),
            condition: block.condition.clone(),
            non_null: block.non_null.clone(),
        };
        for at in 0..facts.atoms.len() {
            facts.follow_foreign_keys(at);
        }
        facts
    }

    fn follow_foreign_keys(&mut self, at: usize) {
        let Some(table) = self.atoms[at].scan.as_ref().map(|scan| scan.table.clone()) else { return };
        for (number, key) in table.foreign_keys.iter().enumerate() {
            if !key.columns.iter().all(|&(own, _)| self.is_non_null(&self.cell(at, own))) {
                continue;
            }
            for key in [key].into_iter().chain(&key.onward) {
                let cells = key.columns.iter().map(|&(own, theirs)| (theirs, self.cell(at, own))).collect();
                self.atoms.push(Atom { table: key.target, cells, scan: None, implied_by: Some((at, number)) });
            }
        }
    }

    fn cell(&self, atom: usize, column: usize) -> Cell {
        self.atoms[atom]
            .cells
            .iter()
            .find(|cell| cell.0 == column)
            .map_or(Cell::Unnamed { atom, column }, |cell| cell.1.clone())
    }

    fn is_non_null(&self, cell: &Cell) -> bool {
        match cell {
            Cell::Known(expr) => expr.is_non_null(&self.non_null),
            Cell::Unnamed { atom, column } => {
                self.atoms[*atom].scan.as_ref().is_some_and(|scan| !scan.table.columns[*column].nullable)
            }
        }
    }

    /// Whether the pattern has a row in which each of these of its formulas has the value of the facts' formula.
    /// Gives the foreign keys that the proof uses.
    pub fn imply<'e>(
        &self,
        pattern: &Pattern,
        equal: impl IntoIterator<Item = (&'e Expr, &'e Expr)>,
    ) -> Option<Vec<String>> {
        if !pattern.block.scans().all(|(_, scan)| self.atoms.iter().any(|atom| atom.table == scan.table.id)) {
            return None;
        }
        let mut binding = Binding::new();
        equal.into_iter().all(|(theirs, ours)| unify(theirs, ours, &mut binding)).then_some(())?;
        let (mut used, mut steps) = (Vec::new(), 2_000);
        self.embed(pattern, &mut binding, &mut used, &mut steps)
            .then(|| used.iter().filter_map(|&atom| self.foreign_key(atom)).collect())
    }

    fn foreign_key(&self, atom: usize) -> Option<String> {
        let (source, number) = self.atoms[atom].implied_by?;
        let table = &self.atoms[source].scan.as_ref()?.table;
        Some(table.describe(table.foreign_keys[number].columns.iter().map(|pair| pair.0)))
    }

    /// Maps the remaining scans of the pattern to atoms.
    fn embed(&self, pattern: &Pattern, binding: &mut Binding, used: &mut Vec<usize>, steps: &mut usize) -> bool {
        let Some((_, scan)) = pattern.block.scans().nth(used.len()) else {
            return self.meet_condition(pattern, binding);
        };
        for at in (0..self.atoms.len()).filter(|&at| self.atoms[at].table == scan.table.id) {
            *steps = steps.saturating_sub(1);
            let bound = binding.len();
            used.push(at);
            let fits = |(column, arg): &(usize, Expr)| {
                let cell = self.cell(at, *column);
                let must_be_bound = arg.is_non_null(&pattern.block.non_null) && scan.table.columns[*column].nullable;
                (!must_be_bound || self.is_non_null(&cell)) && bind(arg, cell, binding)
            };
            if *steps > 0 && scan.args.iter().all(fits) && self.embed(pattern, binding, used, steps) {
                return true;
            }
            used.pop();
            binding.truncate(bound);
        }
        false
    }

    fn meet_condition(&self, pattern: &Pattern, binding: &Binding) -> bool {
        let known = |var: Var| match binding.iter().find(|bound| bound.0 == var) {
            Some((_, Cell::Known(expr))) => Some(expr.clone()),
            _ => None,
        };
        pattern.block.condition.conjuncts().iter().all(|conjunct| {
            // `embed` has checked the variables that must not be NULL.
            matches!(conjunct.as_call(), Some((crate::algebra::Op::IsNotNull, [Expr::Var(_)])))
                || conjunct.vars().iter().all(|var| known(var).is_some())
                    && self.condition.implies(&conjunct.replace_vars(&known).assuming(&self.non_null).as_condition())
        })
    }
}

fn bind(arg: &Expr, cell: Cell, binding: &mut Binding) -> bool {
    let Some(var) = arg.as_var() else { return matches!(&cell, Cell::Known(expr) if expr == arg) };
    if matches!(&cell, Cell::Known(expr) if expr.ty() != var.ty) {
        return false;
    }
    binding.iter().find(|bound| bound.0 == var).map(|bound| bound.1 == cell).unwrap_or_else(|| {
        binding.push((var, cell));
        true
    })
}

fn unify(theirs: &Expr, ours: &Expr, binding: &mut Binding) -> bool {
    match (theirs.as_call(), ours.as_call()) {
        (Some((a, these)), Some((b, those))) => {
            a == b
                && theirs.ty() == ours.ty()
                && !a.is_volatile()
                && these.len() == those.len()
                && these.iter().zip(those).all(|(a, b)| unify(a, b, binding))
        }
        _ => bind(theirs, Cell::Known(ours.clone()), binding),
    }
}

/// The end of a reason, if foreign keys took part.
pub fn by_foreign_keys(keys: &[String]) -> String {
    if keys.is_empty() { String::new() } else { format!(", because `{}` is a foreign key", keys.join("`, `")) }
}
