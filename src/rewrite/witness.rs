//! Tree witnesses: the parts of a query that can be matched among anonymous individuals.
//!
//! The *canonical model* is the data with all that the ontology demands added to it. The axioms
//! `Student ⊑ ∃supervisedBy` and `∃supervisedBy⁻ ⊑ Professor` hang an anonymous professor below each student,
//! and further axioms may hang more below that one. So each named individual is the root of a tree.
//!
//! ```text
//! query:      supervisedBy(?x, ?y), Professor(?y), supervisedBy(?z, ?y)     with the answer variables ?x and ?z
//! witness:    roots ?x and ?z, interior ?y, generator ∃supervisedBy
//! rewritten:  ∃supervisedBy(?x), ?z = ?x
//! ```
//!
//! The anonymous professor supervises only the student above it, which is why the two roots become one.

use super::query::{Atom, Conjunction, Table, Term};
use crate::diagnostic::limits;
use crate::ontology::{Concept, Role};
use indexmap::IndexSet;

/// An inclusion that a step of the rewriting relies on. The first part is included in the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Inference {
    Concept(Concept, Concept),
    Role(Role, Role),
}

/// A node of a tree, as the roles of the edges that lead down to it. The root has none.
pub type Place = Vec<Role>;

/// A *tree witness*: a part of a query that can be matched among the anonymous individuals below a named one. That
/// named individual must be in one of the witness's *generators*.
#[derive(Clone, Debug)]
pub struct Witness {
    /// The atoms that are matched in the tree.
    pub atoms: Vec<Atom>,
    /// The terms that are matched with the named individual at the root. If there is none, any individual will do.
    pub roots: Vec<Term>,
    /// The existential variables that are matched with anonymous individuals. There is at least one.
    pub interior: Vec<Term>,
    /// Where one match has each root and interior term.
    pub places: Vec<(Term, Place)>,
    /// A member of any of these concepts has such a tree.
    pub generators: Vec<Concept>,
    /// The names that class and property variables get in the tree.
    pub names: Option<Table>,
    /// The inclusions that one match relies on, for the trace.
    pub inferences: Vec<Inference>,
}

/// The rewriting has reached its limit of steps or of conjunctive queries.
pub struct TooLarge;

impl Witness {
    /// Two witnesses can be applied together if they share no atom.
    fn is_compatible_with(&self, other: &Self) -> bool {
        self.atoms.iter().all(|atom| !other.atoms.contains(atom))
    }
}

/// All sets of pairwise compatible witnesses, the empty one first. Each gives one conjunctive query of the rewriting.
pub fn compatible_sets(witnesses: &[Witness]) -> Result<Vec<Vec<&Witness>>, TooLarge> {
    let mut sets: Vec<Vec<&Witness>> = vec![Vec::new()];
    for witness in witnesses {
        let mut extended = Vec::new();
        for set in &sets {
            if set.iter().all(|member| member.is_compatible_with(witness)) {
                extended.push([&set[..], &[witness]].concat());
            }
        }
        sets.extend(extended);
        if sets.len() > limits::REWRITING_QUERIES {
            return Err(TooLarge);
        }
    }
    Ok(sets)
}

/// Replaces the atoms of each witness by its generators, and makes its roots one term.
///
/// `named` has the variables that must stay bound. Gives `None` if a witness has two different constants as roots.
pub fn apply(query: &Conjunction, witnesses: &[&Witness], named: &[Term]) -> Option<Conjunction> {
    let mut query = query.clone();
    for witness in witnesses {
        // The witness's atoms are found by its interior variables, since an earlier witness may have renamed its roots.
        query.atoms.retain(|atom| !atom.mentions_any(&witness.interior));
        if let Some(names) = &witness.names {
            query.tables.push(names.clone());
        }
        let root = merge_roots(&mut query, witness, named)?;
        query.atoms.push(Atom::Member(root, witness.generators.clone()));
    }

    // An existential variable that has left the atoms needs no value.
    let is_in_table = |term: &Term| query.tables.iter().any(|table| table.variables.contains(term));
    query.equalities.retain(|(variable, _)| named.contains(variable) || is_in_table(variable));
    Some(query)
}

/// Replaces all roots of a witness by one of them, and gives that one. `None` if two are different constants.
fn merge_roots(query: &mut Conjunction, witness: &Witness, named: &[Term]) -> Option<Term> {
    let roots: IndexSet<Term> = witness.roots.iter().map(|root| query.representative(root).clone()).collect();

    // A constant is the best to keep, and then a named variable.
    let Some(kept) = roots.iter().min_by_key(|root| (root.is_variable(), !named.contains(root))) else {
        // Without a root, an interior variable is free to stand for the individual that has the tree.
        return Some(witness.interior[0].clone());
    };
    for root in &roots {
        if root == kept {
            continue;
        }
        if !root.is_variable() {
            return None;
        }
        equate(query, root, kept);
    }
    Some(kept.clone())
}

/// Replaces a variable by a term throughout, and notes that they are equal.
fn equate(query: &mut Conjunction, variable: &Term, replacement: &Term) {
    let replace = |term: &Term| if term == variable { replacement.clone() } else { term.clone() };
    for atom in &mut query.atoms {
        *atom = atom.map(replace);
    }
    for (_, value) in &mut query.equalities {
        *value = replace(value);
    }
    query.equalities.push((variable.clone(), replacement.clone()));
}
