//! Proofs from keys that a plan has no row twice.
//!
//! A proof goes down the plan with the variables whose values are `known`, and shows that they leave at most one row.
//! Knowing `?s := :student/{id}` is knowing `id`, and that leaves one row of `students` if `id` is its key.

use crate::algebra::tree::{Expr, LeftJoin, Node, Plan, Scan, Var, VarSet, WindowCall, WindowFunction};
use crate::algebra::values::{Op, Type};
use rustc_hash::FxHashSet;

impl Plan {
    /// The scans, each with a key of its table, which prove that no two rows agree on these variables.
    /// `None` if there is no such proof.
    pub fn key_proof(&self, vars: &VarSet) -> Option<Vec<(&Scan, &[usize])>> {
        let mut proof = Proof::default();
        let holds = is_unique(self, vars.clone(), &VarSet::default(), &mut proof);
        if holds { Some(proof.keys) } else { None }
    }

    /// The parts at which the proof that no row appears twice fails.
    pub fn sources_of_duplicates(&self) -> Vec<&Self> {
        let mut proof = Proof::default();
        let holds = is_unique(self, self.vars().clone(), &VarSet::default(), &mut proof);
        if holds { Vec::new() } else { proof.obstacles }
    }
}

/// What an attempt to prove that a plan has no row twice has found.
#[derive(Default)]
struct Proof<'a> {
    /// The keys that the successful parts rest on.
    keys: Vec<(&'a Scan, &'a [usize])>,
    /// The lowest plans at which a part failed.
    obstacles: Vec<&'a Plan>,
}

/// Whether the `known` variables tell apart the rows in which the `bound` variables are not NULL.
fn is_unique<'a>(plan: &'a Plan, known: VarSet, bound: &VarSet, proof: &mut Proof<'a>) -> bool {
    let keys_before = proof.keys.len();
    let obstacles_before = proof.obstacles.len();
    if prove_unique(plan, known, bound, proof) {
        proof.obstacles.truncate(obstacles_before);
        return true;
    }
    proof.keys.truncate(keys_before);
    if proof.obstacles.len() == obstacles_before {
        proof.obstacles.push(plan);
    }
    false
}

/// As [`is_unique`], but leaves in the proof what failed attempts have added.
fn prove_unique<'a>(plan: &'a Plan, mut known: VarSet, bound: &VarSet, proof: &mut Proof<'a>) -> bool {
    let bound = &bound.union(plan.non_null());
    match plan.node() {
        Node::Values { vars, rows } => rows_differ(vars, rows, &known),
        Node::Triple(_) | Node::Closure(_) => plan.vars().is_subset(&known),
        Node::Scan(scan) => {
            let Some(key) = fixed_key(scan, &known, bound) else { return false };
            proof.keys.push((scan, key));
            true
        }
        Node::Filter { input, condition } => {
            learn_from_equalities(condition, &mut known);
            is_unique(input, known, bound, proof)
        }
        Node::Project { input, outputs } => {
            let bound_in_input = bound_below(input, outputs, bound);
            let known_in_input = known_below(outputs, &known, &bound_in_input);
            is_unique(input, known_in_input, &bound_in_input, proof)
        }
        Node::Join(inputs) => {
            // Once the row of one input is fixed, all its variables are known, and may fix the row of another.
            let mut pending: Vec<&Plan> = inputs.iter().collect();
            let obstacles_before = proof.obstacles.len();
            while let Some(at) = pending.iter().position(|input| is_unique(input, known.clone(), bound, proof)) {
                proof.obstacles.truncate(obstacles_before);
                let fixed = pending.remove(at);
                known.extend(fixed.vars().iter());
            }
            pending.is_empty()
        }
        Node::LeftJoin(join) => {
            if !is_unique(&join.left, known.clone(), &bound.intersection(join.left.vars()), proof) {
                return false;
            }
            if join.flag.is_some() {
                return true;
            }
            known.extend(join.left.vars().iter());
            learn_from_equalities(&join.condition, &mut known);
            is_unique(&join.right, known, &bound_in_a_match(join), proof)
        }
        Node::Union(inputs) => {
            for (at, input) in inputs.iter().enumerate() {
                let is_apart = inputs[..at].iter().all(|earlier| earlier.is_disjoint_from(input, &known));
                if !is_apart || !is_unique(input, known.clone(), bound, proof) {
                    return false;
                }
            }
            true
        }
        Node::Distinct(input) => plan.vars().is_subset(&known) || is_unique(input, known, bound, proof),
        Node::Group { keys, .. } => keys.iter().all(|&key| known.contains(key)),
        Node::Window { input, calls } => {
            calls.iter().any(|(var, call)| known.contains(*var) && numbers_rows(call, &known))
                || is_unique(input, known, bound, proof)
        }
        Node::Recursion(recursion) => recursion.distinct && plan.vars().is_subset(&known),
        Node::LastRound(_) => false,
        Node::Slice { limit: Some(1), .. } => true,
        Node::Order { input, .. } | Node::Slice { input, .. } => is_unique(input, known, bound, proof),
    }
}

/// Whether the call gives each row another number, among those that agree on the `known` variables.
fn numbers_rows(call: &WindowCall, known: &VarSet) -> bool {
    call.function == WindowFunction::RowNumber
        && call.partition.iter().all(|key| key.uses_only(known) && !key.is_volatile())
}

/// Whether no two rows of constants agree on the `known` variables.
fn rows_differ(vars: &[Var], rows: &[Vec<Expr>], known: &VarSet) -> bool {
    if rows.len() < 2 {
        return true;
    }
    let columns: Vec<usize> = (0..vars.len()).filter(|&at| known.contains(vars[at])).collect();
    #[expect(clippy::mutable_key_type, reason = "what a shape caches is no part of its hash")]
    let mut seen = FxHashSet::default();
    for row in rows {
        // Only plain constants are compared, since two different formulas could still have one value.
        if row.iter().any(|cell| !cell.args().is_empty()) {
            return false;
        }
        let known_cells: Vec<&Expr> = columns.iter().map(|&at| &row[at]).collect();
        let is_new = seen.insert(known_cells);
        if !is_new {
            return false;
        }
    }
    true
}

/// A key of the table whose columns are all known and not NULL.
fn fixed_key<'a>(scan: &'a Scan, known: &VarSet, bound: &VarSet) -> Option<&'a [usize]> {
    let is_fixed = |&column: &usize| match scan.arg(column) {
        Some(arg) => arg.uses_only(known) && arg.is_non_null(bound),
        None => false,
    };
    scan.table.keys().find(|key| key.iter().all(is_fixed))
}

/// The variables of a projection's input that are not NULL where its `bound` outputs are not.
fn bound_below(input: &Plan, outputs: &[(Var, Expr)], bound: &VarSet) -> VarSet {
    let mut below = input.non_null().clone();
    for (var, definition) in outputs {
        if bound.contains(*var) {
            below.extend(definition.strict_vars().iter());
        }
    }
    below
}

/// The variables of a projection's input whose values follow from its `known` outputs.
fn known_below(outputs: &[(Var, Expr)], known: &VarSet, bound_in_input: &VarSet) -> VarSet {
    let known_outputs = outputs.iter().filter(|(var, _)| known.contains(*var));
    known_outputs.flat_map(|(_, definition)| definition.determined_vars(bound_in_input)).collect()
}

/// The variables that are not NULL where a right row matches.
fn bound_in_a_match(join: &LeftJoin) -> VarSet {
    let shared = join.right.vars().intersection(join.left.vars());
    shared.union(&join.condition.required_vars())
}

/// Where one side of an equality is known, so is the other.
fn learn_from_equalities(condition: &Expr, known: &mut VarSet) {
    for conjunct in condition.conjuncts() {
        if conjunct.is_volatile() {
            continue;
        }
        let Some((a, b)) = conjunct.as_equality() else { continue };
        for (given, other) in [(a, b), (b, a)] {
            if given.uses_only(known) {
                known.extend(other.determined_vars(&other.strict_vars()));
            }
        }
    }
}

impl Expr {
    /// The variables whose values follow from the value of this expression, as `id` does from `:student/{id}`.
    pub fn determined_vars(&self, non_null: &VarSet) -> Vec<Var> {
        if let Some(var) = self.as_var() {
            return vec![var];
        }
        let mut determined = Vec::new();
        if !self.reveals_its_args(non_null) {
            return determined;
        }
        for arg in self.args() {
            let others_are_bound = self.args().iter().all(|other| other == arg || other.is_non_null(non_null));
            if others_are_bound {
                determined.extend(arg.determined_vars(non_null));
            }
        }
        determined
    }

    /// Whether this is a call whose value tells the values of its arguments.
    fn reveals_its_args(&self, non_null: &VarSet) -> bool {
        match self.as_call() {
            Some((Op::Cast, _)) => self.ty() == Type::Text,
            // With one slot NULL the term is NULL, and says nothing about the other slots.
            Some((Op::Term(shape), _)) => {
                shape.is_injective() && (self.vars().len() == 1 || self.is_non_null(non_null))
            }
            _ => false,
        }
    }
}
