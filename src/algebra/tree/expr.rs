//! Immutable expressions over variables.

use super::fold;
use crate::algebra::{Arithmetic, Builtin, Comparison, Kind, Op, Shape, Template, Type, Value, Var, VarSet};
use oxrdf::TermRef;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

pub type Substitution = FxHashMap<Var, Expr>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Var(Var),
    /// Never [`Value::Null`], which has no type.
    Value(Value),
    Null(Type),
    Call(Arc<Call>),
}

#[derive(Debug)]
pub struct Call {
    pub op: Op,
    pub args: Vec<Expr>,
    ty: Type,
    size: usize,
    height: u32,
    volatile: bool,
    has_terms: bool,
    tests_null: bool,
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

/// Building. Every constructor simplifies as it builds.
impl Expr {
    pub const TRUE: Self = Self::Value(Value::Boolean(true));
    pub const FALSE: Self = Self::Value(Value::Boolean(false));

    pub fn call(op: Op, args: impl Into<Vec<Self>>, ty: Type) -> Self {
        fold::call(op, args.into(), ty)
    }

    pub(super) fn unfolded(op: Op, args: Vec<Self>, ty: Type) -> Self {
        let mut call = Call {
            ty,
            size: 1,
            height: 1,
            volatile: op.is_volatile(),
            has_terms: ty == Type::Term,
            tests_null: matches!(op, Op::IsNull | Op::IsNotNull | Op::IsTrue | Op::Coalesce),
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
            }
        }
        Self::Call(Arc::new(call))
    }

    pub fn value(value: Value, ty: Type) -> Self {
        if value.is_null() { Self::Null(ty) } else { Self::Value(value) }
    }

    pub fn boolean(boolean: bool) -> Self {
        Self::Value(Value::Boolean(boolean))
    }

    pub fn integer(integer: i64) -> Self {
        Self::Value(Value::Integer(integer))
    }

    pub fn text(text: &str) -> Self {
        Self::Value(Value::text(text))
    }

    pub fn term(shape: Arc<Shape>, args: Vec<Self>) -> Self {
        Self::call(Op::Term(shape), args, Type::Term)
    }

    /// The term whose lexical form is that of one value.
    pub fn term_of(kind: Kind, value: Self) -> Self {
        Self::term(Shape::new(kind, Template::value(value.ty())), vec![value])
    }

    /// A value as a literal of its natural datatype.
    pub fn literal(self) -> Self {
        Self::term_of(Kind::natural(self.ty()), self)
    }

    pub fn constant(term: TermRef<'_>) -> Self {
        let (kind, lexical) = Kind::split(term);
        Self::term(Shape::new(kind, Template::constant(lexical)), Vec::new())
    }

    pub fn iri(iri: &str) -> Self {
        Self::term(Shape::new(Kind::Iri, Template::constant(iri)), Vec::new())
    }

    /// The IRI, the blank node's text or the literal's lexical form.
    pub fn lexical(self) -> Self {
        Self::call(Op::Sparql(Builtin::Lexical), [self], Type::Text)
    }

    /// The [`Kind::label`] of a term.
    pub fn label(self) -> Self {
        Self::call(Op::Sparql(Builtin::Label), [self], Type::Text)
    }

    pub fn all(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::And, Vec::from_iter(conditions), Type::Boolean)
    }

    pub fn any(conditions: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::Or, Vec::from_iter(conditions), Type::Boolean)
    }

    pub fn and(self, other: Self) -> Self {
        Self::all([self, other])
    }

    pub fn negated(self) -> Self {
        Self::call(Op::Not, [self], Type::Boolean)
    }

    pub fn null_test(self) -> Self {
        Self::call(Op::IsNull, [self], Type::Boolean)
    }

    pub fn bound(self) -> Self {
        Self::call(Op::IsNotNull, [self], Type::Boolean)
    }

    /// This condition, with false for NULL.
    pub fn truth(self) -> Self {
        Self::call(Op::IsTrue, [self], Type::Boolean)
    }

    pub fn compare(self, comparison: Comparison, other: Self) -> Self {
        Self::call(Op::Compare(comparison), [self, other], Type::Boolean)
    }

    pub fn equals(self, other: Self) -> Self {
        self.compare(Comparison::Equal, other)
    }

    /// On two numbers of one type.
    pub fn arithmetic(self, operator: Arithmetic, other: Self) -> Self {
        let ty = self.ty();
        Self::call(Op::Arithmetic(operator), [self, other], ty)
    }

    pub fn cast(self, ty: Type) -> Self {
        Self::call(Op::Cast, [self], ty)
    }

    pub fn concat(pieces: impl IntoIterator<Item = Self>) -> Self {
        Self::call(Op::Concat, Vec::from_iter(pieces), Type::Text)
    }

    pub fn coalesce(args: Vec<Self>, ty: Type) -> Self {
        Self::call(Op::Coalesce, args, ty)
    }

    /// The result whose condition is true. The conditions must exclude each other.
    pub fn one_of(cases: impl IntoIterator<Item = (Self, Self)>, ty: Type) -> Self {
        Self::call(Op::OneOf, Vec::from_iter(cases.into_iter().flat_map(<[Self; 2]>::from)), ty)
    }

    /// This value where the condition is true, and NULL elsewhere.
    pub fn only_if(self, condition: Self) -> Self {
        let ty = self.ty();
        Self::one_of([(condition, self)], ty)
    }

    /// The result of the first true condition.
    pub fn case(cases: impl IntoIterator<Item = (Self, Self)>, otherwise: Self) -> Self {
        let ty = otherwise.ty();
        Self::call(Op::Case, Vec::from_iter(cases.into_iter().flat_map(<[Self; 2]>::from).chain([otherwise])), ty)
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

    pub fn as_term(&self) -> Option<(&Arc<Shape>, &[Self])> {
        if let (Op::Term(shape), args) = self.as_call()? { Some((shape, args)) } else { None }
    }

    /// The IRI, if this is a constant one.
    pub fn as_iri(&self) -> Option<&str> {
        self.as_term().filter(|(shape, _)| shape.kind == Kind::Iri)?.0.as_constant()
    }

    pub fn as_equality(&self) -> Option<(&Self, &Self)> {
        if let (Op::Compare(Comparison::Equal), [a, b]) = self.as_call()? { Some((a, b)) } else { None }
    }

    pub fn args(&self) -> &[Self] {
        self.as_call().map_or(&[], |(_, args)| args)
    }

    /// The text under an [`Op::CodePoints`], or else all of this.
    pub fn without_collation(&self) -> &Self {
        if let Some((Op::CodePoints, [text])) = self.as_call() { text } else { self }
    }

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

    pub fn height(&self) -> usize {
        if let Self::Call(call) = self { call.height as usize } else { 0 }
    }

    pub fn is_volatile(&self) -> bool {
        matches!(self, Self::Call(call) if call.volatile)
    }

    pub fn has_terms(&self) -> bool {
        if let Self::Call(call) = self { call.has_terms } else { self.ty() == Type::Term }
    }

    /// Whether [`Self::assuming`] can make it simpler.
    pub fn tests_null(&self) -> bool {
        matches!(self, Self::Call(call) if call.tests_null)
    }

    /// Whether this may stand in every place where a variable that it defines is used.
    pub fn may_be_copied(&self) -> bool {
        !self.is_volatile() && self.size() <= 400
    }

    pub fn visit_vars(&self, visit: &mut impl FnMut(Var)) {
        match self {
            Self::Var(var) => visit(*var),
            _ => self.args().iter().for_each(|arg| arg.visit_vars(visit)),
        }
    }

    pub fn vars(&self) -> VarSet {
        let mut vars = VarSet::default();
        self.visit_vars(&mut |var| _ = vars.insert(var));
        vars
    }

    pub fn uses_only(&self, vars: &VarSet) -> bool {
        self.as_var().map_or_else(|| self.args().iter().all(|arg| arg.uses_only(vars)), |var| vars.contains(var))
    }

    pub fn is_constant(&self) -> bool {
        !self.is_volatile() && self.uses_only(&VarSet::default())
    }
}

/// Nothing, and no allocation, if all stay as they are.
fn mapped(exprs: &[Expr], map: &mut dyn FnMut(&Expr) -> Expr) -> Option<Vec<Expr>> {
    let mut changed: Option<Vec<Expr>> = None;
    for (at, old) in exprs.iter().enumerate() {
        match (map(old), &mut changed) {
            (new, Some(all)) => all.push(new),
            (new, None) if new == *old => {}
            (new, None) => {
                let all = changed.insert(Vec::with_capacity(exprs.len()));
                all.extend_from_slice(&exprs[..at]);
                all.push(new);
            }
        }
    }
    changed
}

/// Rewriting. An unchanged expression keeps its identity.
impl Expr {
    pub fn map_args(&self, mut map: impl FnMut(&Self) -> Self) -> Self {
        let Self::Call(call) = self else { return self.clone() };
        match mapped(&call.args, &mut map) {
            Some(args) => Self::call(call.op.clone(), args, call.ty),
            None => self.clone(),
        }
    }

    pub fn replace_vars(&self, replace: &impl Fn(Var) -> Option<Self>) -> Self {
        match self {
            Self::Var(var) => replace(*var).unwrap_or_else(|| self.clone()),
            _ => self.map_args(|arg| arg.replace_vars(replace)),
        }
    }

    pub fn substitute(&self, substitution: &Substitution) -> Self {
        if substitution.is_empty() { self.clone() } else { self.replace_vars(&|var| substitution.get(&var).cloned()) }
    }
}
