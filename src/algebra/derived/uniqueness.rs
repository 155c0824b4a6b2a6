//! Proofs from keys that a plan has no row twice.

use crate::algebra::{Expr, Node, Op, Plan, Scan, Type, Var, VarSet};

impl Plan {
    /// The keys of tables which prove that no two rows agree on these variables.
    pub fn key_proof(&self, vars: &VarSet) -> Option<Vec<(&Scan, &[usize])>> {
        let mut proof = Proof::default();
        is_unique(self, vars.clone(), &VarSet::default(), &mut proof).then_some(proof.keys)
    }

    /// The parts at which the proof that no row appears twice fails.
    pub fn sources_of_duplicates(&self) -> Vec<&Self> {
        let mut proof = Proof::default();
        if is_unique(self, self.vars().clone(), &VarSet::default(), &mut proof) { Vec::new() } else { proof.obstacles }
    }
}

#[derive(Default)]
struct Proof<'a> {
    keys: Vec<(&'a Scan, &'a [usize])>,
    obstacles: Vec<&'a Plan>,
}

/// Whether the `known` variables tell apart the rows in which the `bound` variables are not NULL.
fn is_unique<'a>(plan: &'a Plan, known: VarSet, bound: &VarSet, proof: &mut Proof<'a>) -> bool {
    let before = (proof.keys.len(), proof.obstacles.len());
    let holds = prove_unique(plan, known, bound, proof);
    if holds {
        proof.obstacles.truncate(before.1);
    } else {
        proof.keys.truncate(before.0);
        proof.obstacles.extend((proof.obstacles.len() == before.1).then_some(plan));
    }
    holds
}

fn prove_unique<'a>(plan: &'a Plan, mut known: VarSet, bound: &VarSet, proof: &mut Proof<'a>) -> bool {
    let bound = &bound.union(plan.non_null());
    match plan.node() {
        Node::Values { vars, rows } => {
            let columns: Vec<usize> = (0..vars.len()).filter(|&at| known.contains(vars[at])).collect();
            let is_canonical = |expr: &Expr| expr.args().is_empty();
            #[expect(clippy::mutable_key_type, reason = "what a shape caches is no part of its hash")]
            let mut seen = rustc_hash::FxHashSet::default();
            let mut is_new = |row: &'a Vec<Expr>| seen.insert(columns.iter().map(|&at| &row[at]).collect::<Vec<_>>());
            rows.len() < 2 || rows.iter().all(|row| row.iter().all(is_canonical) && is_new(row))
        }
        Node::Triple(_) | Node::Closure(_) => plan.vars().is_subset(&known),
        Node::Scan(scan) => {
            let is_fixed =
                |&column: &usize| scan.arg(column).is_some_and(|arg| arg.uses_only(&known) && arg.is_non_null(bound));
            scan.table.keys().find(|key| key.iter().all(is_fixed)).map(|key| proof.keys.push((scan, key))).is_some()
        }
        Node::Filter { input, condition } => {
            learn_from_equalities(condition, &mut known);
            is_unique(input, known, bound, proof)
        }
        Node::Project { input, outputs } => {
            let mut below = input.non_null().clone();
            outputs
                .iter()
                .filter(|output| bound.contains(output.0))
                .for_each(|output| below.extend(output.1.strict_vars().iter()));
            let determined = outputs
                .iter()
                .filter(|output| known.contains(output.0))
                .flat_map(|output| output.1.determined_vars(&below));
            is_unique(input, determined.collect(), &below, proof)
        }
        Node::Join(inputs) => {
            let mut open: Vec<&Plan> = inputs.iter().collect();
            let obstacles = proof.obstacles.len();
            while let Some(at) = open.iter().position(|input| is_unique(input, known.clone(), bound, proof)) {
                proof.obstacles.truncate(obstacles);
                known.extend(open.remove(at).vars().iter());
            }
            open.is_empty()
        }
        Node::LeftJoin(join) => {
            let matched = join.right.vars().intersection(join.left.vars()).union(&join.condition.required_vars());
            is_unique(&join.left, known.clone(), &bound.intersection(join.left.vars()), proof) && {
                known.extend(join.left.vars().iter());
                learn_from_equalities(&join.condition, &mut known);
                join.flag.is_some() || is_unique(&join.right, known, &matched, proof)
            }
        }
        Node::Union(inputs) => {
            let is_apart = |at: usize| inputs[..at].iter().all(|earlier| earlier.is_disjoint_from(&inputs[at], &known));
            (0..inputs.len()).all(|at| is_apart(at) && is_unique(&inputs[at], known.clone(), bound, proof))
        }
        Node::Distinct(input) => plan.vars().is_subset(&known) || is_unique(input, known, bound, proof),
        Node::Group { keys: grouped, .. } => grouped.iter().all(|&key| known.contains(key)),
        Node::Slice { limit: Some(1), .. } => true,
        Node::Order { input, .. } | Node::Slice { input, .. } => is_unique(input, known, bound, proof),
    }
}

fn learn_from_equalities(condition: &Expr, known: &mut VarSet) {
    for (a, b) in condition.conjuncts().iter().filter(|conjunct| !conjunct.is_volatile()).filter_map(Expr::as_equality)
    {
        for (given, other) in [(a, b), (b, a)] {
            if given.uses_only(known) {
                known.extend(other.determined_vars(&other.strict_vars()));
            }
        }
    }
}

impl Expr {
    /// The variables whose values follow from the value of this expression.
    pub fn determined_vars(&self, non_null: &VarSet) -> Vec<Var> {
        let args = match self.as_call() {
            None => return self.as_var().into_iter().collect(),
            Some((Op::Cast, args)) if self.ty() == Type::Text => args,
            // With one slot NULL the term is NULL, and says nothing about the other slots.
            Some((Op::Term(shape), args))
                if shape.is_injective() && (self.vars().len() == 1 || self.is_non_null(non_null)) =>
            {
                args
            }
            Some(_) => &[],
        };
        let others_hold = |at: usize| {
            args.iter().enumerate().all(|(other, arg)| other == at || arg == &args[at] || arg.is_non_null(non_null))
        };
        (0..args.len()).filter(|&at| others_hold(at)).flat_map(|at| args[at].determined_vars(non_null)).collect()
    }
}
