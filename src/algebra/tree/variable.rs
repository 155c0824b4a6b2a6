//! Variables, their names, and small sets of them.

use crate::algebra::values::Type;
use std::sync::Arc;

/// A column of a plan: a SPARQL variable such as `?name`, whose type is [`Type::Term`], or a SQL value such as `id`.
///
/// A variable is a number, so it is cheap to copy and to compare. Its name is kept in [`Variables`] and only printed.
/// Two scans of one table have different variables, even where both are called `id`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Var {
    id: u32,
    pub ty: Type,
}

/// Makes variables and knows their names. Names need not be unique.
#[derive(Clone, Default)]
pub struct Variables {
    names: Vec<Arc<str>>,
}

impl Variables {
    /// A variable that differs from all that were made before.
    pub fn fresh(&mut self, name: impl Into<Arc<str>>, ty: Type) -> Var {
        let id = self.names.len() as u32;
        self.names.push(name.into());
        Var { id, ty }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    /// Another variable with the same name and type.
    pub fn copy(&mut self, var: Var) -> Var {
        self.fresh(Arc::clone(self.name(var)), var.ty)
    }

    pub fn name(&self, var: Var) -> &Arc<str> {
        &self.names[var.id as usize]
    }
}

/// A set of variables, in the order in which they were made. Most sets are small, so it is a sorted vector.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct VarSet(Vec<Var>);

impl VarSet {
    pub fn contains(&self, var: Var) -> bool {
        self.0.binary_search(&var).is_ok()
    }

    /// Adds a variable, and tells whether it is new.
    pub fn insert(&mut self, var: Var) -> bool {
        match self.0.binary_search(&var) {
            Ok(_) => false,
            Err(at) => {
                self.0.insert(at, var);
                true
            }
        }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = Var> + Clone + '_ {
        self.0.iter().copied()
    }

    pub fn is_subset(&self, other: &Self) -> bool {
        self.len() <= other.len() && self.iter().all(|var| other.contains(var))
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        !self.iter().any(|var| other.contains(var))
    }

    pub fn filter(&self, keep: impl Fn(Var) -> bool) -> Self {
        Self(self.iter().filter(|&var| keep(var)).collect())
    }

    pub fn union(&self, other: &Self) -> Self {
        if other.is_subset(self) {
            return self.clone();
        }
        // Both are sorted, so one pass merges them.
        let mut all = Vec::with_capacity(self.len() + other.len());
        let mut rest = &other.0[..];
        for &var in &self.0 {
            while let [first, later @ ..] = rest
                && *first <= var
            {
                if *first < var {
                    all.push(*first);
                }
                rest = later;
            }
            all.push(var);
        }
        all.extend_from_slice(rest);
        Self(all)
    }

    /// The union of the sets that `vars` gives for these items.
    pub fn union_of<T>(items: &[T], vars: fn(&T) -> Self) -> Self {
        let mut all = Self::default();
        for item in items {
            let more = vars(item);
            if all.is_empty() {
                all = more;
            } else {
                all.extend(more.0);
            }
        }
        all
    }

    pub fn intersection(&self, other: &Self) -> Self {
        self.filter(|var| other.contains(var))
    }

    pub fn difference(&self, other: &Self) -> Self {
        self.filter(|var| !other.contains(var))
    }
}

impl FromIterator<Var> for VarSet {
    fn from_iter<I: IntoIterator<Item = Var>>(vars: I) -> Self {
        let mut vars: Vec<Var> = vars.into_iter().collect();
        vars.sort_unstable();
        vars.dedup();
        Self(vars)
    }
}

impl Extend<Var> for VarSet {
    fn extend<I: IntoIterator<Item = Var>>(&mut self, vars: I) {
        for var in vars {
            self.insert(var);
        }
    }
}
