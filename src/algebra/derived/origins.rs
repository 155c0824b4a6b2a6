//! Where the values of a variable come from. Two plans whose origins never meet share no row, and their join is empty.

use crate::algebra::tree::{Closure, Expr, Node, Plan, Var, VarSet};
use crate::algebra::values::{Kind, Op, Shape, Value};
use std::sync::{Arc, OnceLock};

/// The most origins that are listed for a variable. Comparing lists is quadratic, so more count as unknown.
const MOST_ORIGINS: usize = 256;

/// One way in which a variable gets its values.
///
/// In a union of students and courses, `?x` has two origins: the shapes `:student/{integer}` and `:course/{integer}`.
#[derive(Clone, Debug, PartialEq)]
pub enum Origin {
    Shape(Arc<Shape>),
    Value(Value),
    /// A column of facts. As IRIs, its values all come from these templates.
    Facts(Arc<[Arc<Shape>]>),
}

type Origins = Arc<[Origin]>;

/// The origins of each variable of a plan, in the order of the variables. They are derived at their first use.
#[derive(Debug, Default)]
pub struct OriginCache(OnceLock<Vec<Option<Origins>>>);

impl Origin {
    /// Whether the two origins might give the same value.
    pub fn may_meet(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Shape(a), Self::Shape(b)) => a.may_meet(b),
            (Self::Facts(namespaces), Self::Shape(shape)) | (Self::Shape(shape), Self::Facts(namespaces)) => {
                namespaces.iter().any(|namespace| namespace.may_meet(shape))
            }
            (Self::Facts(_), _) | (_, Self::Facts(_)) => true,
            (Self::Value(a), Self::Value(b)) => a == b,
            (Self::Shape(_), Self::Value(_)) | (Self::Value(_), Self::Shape(_)) => false,
        }
    }
}

impl Plan {
    /// Every way in which the variable gets a value other than NULL. `None` if that is not known.
    pub fn origins(&self, var: Var) -> Option<&Origins> {
        let OriginCache(cache) = &self.properties().origins;
        if cache.get().is_none() {
            // This recurses down the plan, and `get_or_init` with `collect` would triple the frames of each level.
            let mut all = Vec::with_capacity(self.vars().len());
            for var in self.vars().iter() {
                all.push(derive_origins(self, var));
            }
            // Another thread may have been first, with the same result.
            _ = cache.set(all);
        }
        let at = self.vars().iter().position(|other| other == var)?;
        cache.get()?[at].as_ref()
    }

    /// Whether no row of this plan agrees with a row of the other on these variables.
    pub fn is_disjoint_from(&self, other: &Self, vars: &VarSet) -> bool {
        vars.iter().any(|var| self.never_agrees_on(var, other))
    }

    fn never_agrees_on(&self, var: Var, other: &Self) -> bool {
        let both_may_be_null = !self.non_null().contains(var) && !other.non_null().contains(var);
        if both_may_be_null {
            return false;
        }
        match (self.origins(var), other.origins(var)) {
            (Some(left), Some(right)) => !may_meet(left, right),
            _ => false,
        }
    }
}

/// Whether some origin of one list might give the same value as some origin of the other.
pub fn may_meet(left: &[Origin], right: &[Origin]) -> bool {
    left.iter().any(|origin| right.iter().any(|other| origin.may_meet(other)))
}

fn derive_origins(plan: &Plan, var: Var) -> Option<Origins> {
    match plan.node() {
        Node::Values { vars, rows } => {
            let at = vars.iter().position(|&other| other == var)?;
            merge(rows.iter().map(|row| origins_of(&row[at], None)))
        }
        Node::Project { input, outputs } => {
            let (_, definition) = outputs.iter().find(|(output, _)| *output == var)?;
            origins_of(definition, Some(input))
        }
        Node::Union(inputs) => merge(inputs.iter().map(|input| input.origins(var).cloned())),
        Node::Join(inputs) => {
            // A value is in every input that has the variable, so any of their lists will do.
            let lists = inputs.iter().filter_map(|input| input.origins(var));
            lists.min_by_key(|origins| origins.len()).cloned()
        }
        Node::Closure(closure) => origins_in_closure(closure, var),
        Node::Scan(scan) => {
            let namespaces = scan.namespaces(var, &Expr::TRUE)?;
            Some(Arc::new([Origin::Facts(namespaces)]))
        }
        Node::Filter { input, condition } => {
            let mut scans = input.operands().iter().filter_map(Plan::as_scan);
            match scans.find_map(|scan| scan.namespaces(var, condition)) {
                Some(namespaces) => Some(Arc::new([Origin::Facts(namespaces)])),
                None => input.origins(var).cloned(),
            }
        }
        Node::Triple(_) | Node::Recursion(_) | Node::LastRound(_) => None,
        Node::Group { keys, .. } if !keys.contains(&var) => None,
        Node::LeftJoin(join) if join.flag == Some(var) => None,
        Node::Group { .. }
        | Node::LeftJoin(_)
        | Node::Window { .. }
        | Node::Distinct(_)
        | Node::Order { .. }
        | Node::Slice { .. } => {
            let input = plan.inputs().find(|input| input.vars().contains(var))?;
            input.origins(var).cloned()
        }
    }
}

fn origins_in_closure(closure: &Closure, var: Var) -> Option<Origins> {
    let in_start = closure.start.origins(var).cloned();
    let Some(at) = closure.end.iter().position(|&end| end == var) else { return in_start };
    let in_step = closure.step.origins(closure.to[at]).cloned();
    merge([in_start, in_step].into_iter())
}

/// The origins of an expression over the rows of `input`. A constant needs no input.
fn origins_of(expr: &Expr, input: Option<&Plan>) -> Option<Origins> {
    match expr {
        Expr::Var(var) => input?.origins(*var).cloned(),
        Expr::Value(value) => Some(Arc::new([Origin::Value(value.clone())])),
        Expr::Null(_) => Some(Arc::new([])),
        Expr::Call(call) => match &call.op {
            Op::Term(shape) => {
                // A column of facts tells more about its IRIs than the template `{column}` does.
                let is_whole_iri = shape.kind == Kind::Iri && shape.template.is_value();
                if is_whole_iri
                    && let Some(of_column) = origins_of(&call.args[0], input)
                    && of_column.iter().all(|origin| matches!(origin, Origin::Facts(_)))
                {
                    return Some(of_column);
                }
                Some(Arc::new([Origin::Shape(Arc::clone(shape))]))
            }
            Op::OneOf => merge(call.args.chunks(2).map(|case| origins_of(&case[1], input))),
            Op::Coalesce => merge(call.args.iter().map(|arg| origins_of(arg, input))),
            _ => None,
        },
    }
}

/// The origins of all lists, each once. `None` if one list is unknown, or if there are too many.
fn merge(lists: impl Iterator<Item = Option<Origins>>) -> Option<Origins> {
    let mut all = Vec::new();
    for origins in lists {
        for origin in origins?.iter() {
            if !all.contains(origin) {
                all.push(origin.clone());
            }
        }
        if all.len() > MOST_ORIGINS {
            return None;
        }
    }
    Some(all.into())
}
