//! The invariants of a plan. Builds with debug assertions check them after every firing of a rule.

use crate::algebra::tree::{Expr, Node, Plan, VarSet};
use crate::algebra::values::{Op, Type};

impl Plan {
    /// Names the first operator that is not well formed.
    pub fn validate(&self) -> Result<(), String> {
        for input in self.inputs() {
            input.validate()?;
        }
        let below: VarSet = self.inputs().flat_map(|input| input.vars().iter()).collect();
        for expr in self.node().exprs() {
            ensure(expr.uses_only(&below), "an expression uses a variable that its input lacks")?;
            validate_types(expr)?;
        }
        self.validate_operator(&below)
    }

    /// Checks what is special to each operator. `below` has the variables of its inputs.
    fn validate_operator(&self, below: &VarSet) -> Result<(), String> {
        match self.node() {
            Node::Values { vars, rows } => {
                let fits = |row: &Vec<Expr>| row.iter().map(Expr::ty).eq(vars.iter().map(|var| var.ty));
                ensure(rows.iter().all(fits), "a row of VALUES does not fit its variables")
            }
            Node::Scan(scan) => {
                let fits = |(column, arg): &(usize, Expr)| {
                    matches!(arg, Expr::Var(_) | Expr::Value(_)) && arg.ty() == scan.table.columns[*column].ty
                };
                let is_in_order = scan.args.is_sorted_by(|(earlier, _), (later, _)| earlier < later);
                ensure(is_in_order && scan.args.iter().all(fits), "a scan does not fit its table")
            }
            Node::Project { outputs, .. } => {
                ensure(outputs.len() == self.vars().len(), "a variable is defined twice")?;
                ensure(outputs.iter().all(|(var, expr)| var.ty == expr.ty()), "a definition has the wrong type")
            }
            Node::Union(inputs) => {
                ensure(inputs.iter().all(|input| input.vars() == self.vars()), "the branches of a union differ")
            }
            Node::Group { keys, .. } => ensure(keys.iter().all(|&key| below.contains(key)), "a group's key is missing"),
            Node::Window { input, calls } => {
                ensure(input.vars().len() + calls.len() == self.vars().len(), "a variable is defined twice")
            }
            Node::Recursion(recursion) => {
                let columns: VarSet = recursion.columns.iter().copied().collect();
                ensure(self.inputs().all(|input| *input.vars() == columns), "the parts of a recursion differ")
            }
            Node::Triple(_)
            | Node::LastRound(_)
            | Node::Filter { .. }
            | Node::Join(_)
            | Node::LeftJoin(_)
            | Node::Distinct(_)
            | Node::Order { .. }
            | Node::Slice { .. }
            | Node::Closure(_) => Ok(()),
        }
    }
}

fn validate_types(expr: &Expr) -> Result<(), String> {
    let Some((op, args)) = expr.as_call() else { return Ok(()) };
    for arg in args {
        validate_types(arg)?;
    }
    let all_are = |ty: Type| args.iter().all(|arg| arg.ty() == ty);
    let fits = match op {
        Op::And | Op::Or | Op::Not | Op::IsTrue => all_are(Type::Boolean),
        Op::Compare(_) | Op::In => all_are(args[0].ty()),
        Op::Arithmetic(_) | Op::Coalesce | Op::Concat => all_are(expr.ty()),
        Op::Case | Op::OneOf => args.chunks(2).all(|case| case[case.len() - 1].ty() == expr.ty()),
        Op::Term(shape) => args.iter().map(Expr::ty).eq(shape.template.slots.iter().copied()),
        _ => true,
    };
    if fits { Ok(()) } else { Err(format!("{op:?} has an argument of the wrong type")) }
}

fn ensure(holds: bool, otherwise: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(otherwise.into()) }
}
