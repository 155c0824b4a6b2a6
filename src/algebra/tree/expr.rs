//! Immutable expressions over variables, and how to look into them and rewrite them.

use super::variable::{Var, VarSet};
use crate::algebra::values::{Comparison, Kind, Op, ServerCall, Shape, Type, Value};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

/// The size of the largest expression that may be copied. A larger one is computed once and read from a variable, since
/// copies of copies grow exponentially.
const LARGEST_COPIED: usize = 400;

/// For some variables, the expression that replaces each.
pub type Substitution = FxHashMap<Var, Expr>;

/// A formula over the variables of one row, such as the condition of a filter or the definition of a variable.
///
/// `price > 10` is a call of `Op::Compare` on a variable and a value. The term `:student/{id}` is a call of `Op::Term`
/// on the variable `id`. Every expression has one [`Type`]. Cloning shares the parts, and `==` compares the structure.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Var(Var),
    /// Never [`Value::Null`], which has no type.
    Value(Value),
    Null(Type),
    Call(Arc<Call>),
}

/// An operator with its arguments. The private fields sum up the whole expression, so that asking takes no walk.
#[derive(Debug)]
pub struct Call {
    pub op: Op,
    pub args: Vec<Expr>,
    ty: Type,
    size: usize,
    height: u32,
    /// Whether two evaluations can differ, as with `RAND()`.
    volatile: bool,
    /// Whether some part has the type [`Type::Term`].
    has_terms: bool,
    /// Whether some part asks if a value is NULL.
    tests_null: bool,
    /// Whether some part is an [`Op::Server`].
    has_server_call: bool,
    hash: u64,
}

impl PartialEq for Call {
    fn eq(&self, other: &Self) -> bool {
        self.hash == other.hash && self.ty == other.ty && self.op == other.op && self.args == other.args
    }
}

impl Eq for Call {}

impl Hash for Call {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.hash.hash(state);
    }
}

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl Expr {
    /// Builds the call without simplifying it, which [`Self::call`] does. The name is from constant folding, and not
    /// from the step `unfold`.
    pub(super) fn unfolded(op: Op, args: Vec<Self>, ty: Type) -> Self {
        let mut call = Call {
            ty,
            size: 1,
            height: 1,
            volatile: op.is_volatile(),
            has_terms: ty == Type::Term,
            tests_null: matches!(op, Op::IsNull | Op::IsNotNull | Op::IsTrue | Op::Coalesce),
            has_server_call: matches!(op, Op::Server(_)),
            hash: FxBuildHasher.hash_one((&op, &args)),
            op,
            args,
        };
        for arg in &call.args {
            call.size = call.size.saturating_add(arg.size());
            call.has_terms |= arg.has_terms();
            if let Self::Call(inner) = arg {
                call.height = call.height.max(inner.height + 1);
                call.volatile |= inner.volatile;
                call.tests_null |= inner.tests_null;
                call.has_server_call |= inner.has_server_call;
            }
        }
        Self::Call(Arc::new(call))
    }
}

/// Looking inside.
impl Expr {
    pub fn ty(&self) -> Type {
        match self {
            Self::Var(var) => var.ty,
            Self::Value(value) => value.ty().unwrap_or(Type::Text),
            Self::Null(ty) => *ty,
            Self::Call(call) => call.ty,
        }
    }

    pub fn as_var(&self) -> Option<Var> {
        if let Self::Var(var) = self { Some(*var) } else { None }
    }

    pub fn as_value(&self) -> Option<&Value> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    pub fn as_str(&self) -> Option<&str> {
        self.as_value()?.as_str()
    }

    pub fn as_call(&self) -> Option<(&Op, &[Self])> {
        if let Self::Call(call) = self { Some((&call.op, &call.args)) } else { None }
    }

    /// The shape and the values of its slots, if this builds a term.
    pub fn as_term(&self) -> Option<(&Arc<Shape>, &[Self])> {
        if let (Op::Term(shape), args) = self.as_call()? { Some((shape, args)) } else { None }
    }

    /// The IRI, if this is a constant one.
    pub fn as_iri(&self) -> Option<&str> {
        let (shape, _) = self.as_term()?;
        if shape.kind == Kind::Iri { shape.as_constant() } else { None }
    }

    pub fn as_equality(&self) -> Option<(&Self, &Self)> {
        if let (Op::Compare(Comparison::Equal), [a, b]) = self.as_call()? { Some((a, b)) } else { None }
    }

    /// The arguments of a call. Other expressions have none.
    pub fn args(&self) -> &[Self] {
        if let Self::Call(call) = self { &call.args } else { &[] }
    }

    /// The text under an [`Op::CodePoints`], or else all of this.
    pub fn without_collation(&self) -> &Self {
        if let Some((Op::CodePoints, [text])) = self.as_call() { text } else { self }
    }

    /// The conditions whose AND this is: `a` and `b` for `a AND b`, only `a` for `a`, and none for `TRUE`.
    pub fn conjuncts(&self) -> &[Self] {
        match self.as_call() {
            Some((Op::And, args)) => args,
            _ if *self == Self::TRUE => &[],
            _ => std::slice::from_ref(self),
        }
    }

    /// The number of nodes, counting a shared part each time that it appears.
    pub fn size(&self) -> usize {
        if let Self::Call(call) = self { call.size } else { 1 }
    }

    /// The most calls on a way from here down to a variable or a constant.
    pub fn height(&self) -> usize {
        if let Self::Call(call) = self { call.height as usize } else { 0 }
    }

    /// Whether two evaluations on one row can differ, as with `RAND()`.
    pub fn is_volatile(&self) -> bool {
        matches!(self, Self::Call(call) if call.volatile)
    }

    /// Whether this or a part of it is an RDF term.
    pub fn has_terms(&self) -> bool {
        if let Self::Call(call) = self { call.has_terms } else { self.ty() == Type::Term }
    }

    /// Whether this or a part of it is an [`Op::Server`].
    pub fn has_server_call(&self) -> bool {
        matches!(self, Self::Call(call) if call.has_server_call)
    }

    /// The first call in this that only a server can compute.
    pub fn opaque_call(&self) -> Option<&ServerCall> {
        match self.as_call()? {
            _ if !self.has_server_call() => None,
            (Op::Server(call), _) if call.meaning.is_none() => Some(call),
            (_, args) => args.iter().find_map(Self::opaque_call),
        }
    }

    /// Whether [`Self::assuming`] can make it simpler.
    pub fn tests_null(&self) -> bool {
        matches!(self, Self::Call(call) if call.tests_null)
    }

    /// Whether this may stand in every place where a variable that it defines is used.
    pub fn may_be_copied(&self) -> bool {
        !self.is_volatile() && self.size() <= LARGEST_COPIED
    }

    /// Visits each occurrence of a variable.
    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        if let Self::Var(var) = self {
            visit(*var);
        }
        for arg in self.args() {
            arg.visit_vars(visit);
        }
    }

    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        self.visit_vars(&mut |var| {
            vars.insert(var);
        });
        vars
    }

    pub fn uses_only(&self, vars: &VarSet) -> bool {
        match self {
            Self::Var(var) => vars.contains(*var),
            Self::Value(_) | Self::Null(_) => true,
            Self::Call(call) => call.args.iter().all(|arg| arg.uses_only(vars)),
        }
    }

    /// Whether this has the same value in every row.
    pub fn is_constant(&self) -> bool {
        !self.is_volatile() && self.uses_only(&VarSet::default())
    }
}

/// Maps each expression. `None`, with no allocation, if all stay as they are.
fn mapped(exprs: &[Expr], map: &mut dyn FnMut(&Expr) -> Expr) -> Option<Vec<Expr>> {
    let mut changed: Option<Vec<Expr>> = None;
    for (at, old) in exprs.iter().enumerate() {
        let new = map(old);
        if let Some(all) = &mut changed {
            all.push(new);
        } else if new != *old {
            let all = changed.insert(Vec::with_capacity(exprs.len()));
            all.extend_from_slice(&exprs[..at]);
            all.push(new);
        }
    }
    changed
}

/// Rewriting. An unchanged expression keeps its identity.
impl Expr {
    /// The same operator on mapped arguments, simplified again.
    pub fn map_args(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        let Self::Call(call) = self else { return self.clone() };
        match mapped(&call.args, &mut map) {
            Some(args) => Self::call(call.op.clone(), args, call.ty),
            None => self.clone(),
        }
    }

    /// Replaces each variable for which `replace` gives an expression.
    pub fn replace_vars(&self, replace: &impl Fn(Var) -> Option<Self>) -> Self {
        match self {
            Self::Var(var) => replace(*var).unwrap_or_else(|| self.clone()),
            Self::Value(_) | Self::Null(_) | Self::Call(_) => self.map_args(|arg| arg.replace_vars(replace)),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        if substitution.is_empty() {
            return self.clone();
        }
        self.replace_vars(&|var| substitution.get(&var).cloned())
    }
}
