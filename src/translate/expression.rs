//! Expressions. EXISTS and random values add columns to the plan that the expression is evaluated over.

use super::translator::Translator;
use crate::algebra::{Arithmetic, Builtin, Comparison, Expr, Kind, Node, Op, Plan, Type, Value, Var};
use crate::diagnostic::{Diagnostic, Result};
use crate::sparql::balanced;
use spargebra::algebra::{Expression, Function};
use spargebra::term::Variable;

impl Translator<'_> {
    /// The effective Boolean value, which is NULL for an error.
    pub(super) fn condition(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        let expr = self.expression(expression, plan)?;
        if expr.ty() == Type::Boolean {
            return Ok(expr);
        }
        Ok(builtin(Builtin::EffectiveBoolean, [expr], Type::Boolean))
    }

    /// The term, which is NULL for an error.
    pub(super) fn value(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        let expr = self.expression(expression, plan)?;
        if expr.ty() == Type::Boolean {
            return Ok(expr.literal());
        }
        Ok(expr)
    }

    fn each_value(&mut self, expressions: &[Expression], plan: &mut Plan) -> Result<Vec<Expr>> {
        let mut values = Vec::with_capacity(expressions.len());
        for expression in expressions {
            values.push(self.value(expression, plan)?);
        }
        Ok(values)
    }

    /// An SQL Boolean or a term, whichever the expression gives more directly.
    ///
    /// Each arm is one call, which keeps the stack frame of this recursive function small.
    fn expression(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        use Expression as E;
        match expression {
            E::NamedNode(iri) => Ok(Expr::iri(iri.as_str())),
            E::Literal(literal) => Ok(Expr::constant(literal.into())),
            E::Variable(variable) => Ok(self.variable_in(variable, plan)),
            E::Bound(variable) => Ok(self.variable_in(variable, plan).bound()),

            E::Equal(left, right) => self.comparison(Comparison::Equal, left, right, plan),
            E::Less(left, right) => self.comparison(Comparison::Less, left, right, plan),
            E::LessOrEqual(left, right) => self.comparison(Comparison::LessOrEqual, left, right, plan),
            E::Greater(left, right) => self.comparison(Comparison::Greater, left, right, plan),
            E::GreaterOrEqual(left, right) => self.comparison(Comparison::GreaterOrEqual, left, right, plan),
            E::SameTerm(left, right) => self.same_term(left, right, plan),
            E::In(wanted, list) => self.membership(wanted, list, plan),

            E::Add(left, right) => self.arithmetic(Arithmetic::Add, left, right, plan),
            E::Subtract(left, right) => self.arithmetic(Arithmetic::Subtract, left, right, plan),
            E::Multiply(left, right) => self.arithmetic(Arithmetic::Multiply, left, right, plan),
            E::Divide(left, right) => self.arithmetic(Arithmetic::Divide, left, right, plan),
            E::UnaryPlus(operand) => self.sign(Builtin::Plus, operand, plan),
            E::UnaryMinus(operand) => self.sign(Builtin::Negate, operand, plan),

            E::Or(..) => self.chain_operands(expression, plan).map(Expr::any),
            E::And(..) => self.chain_operands(expression, plan).map(Expr::all),
            E::Not(operand) => self.condition(operand, plan).map(Expr::negated),
            E::If(condition, then, otherwise) => self.conditional(condition, then, otherwise, plan),
            E::Coalesce(choices) => self.each_value(choices, plan).map(|choices| Expr::coalesce(choices, Type::Term)),
            E::Exists(pattern) => self.exists(pattern, plan),
            E::FunctionCall(function, args) => {
                let args = self.each_value(args, plan)?;
                self.call(function, args, plan)
            }
        }
    }

    /// A variable that the plan lacks is unbound.
    fn variable_in(&mut self, variable: &Variable, plan: &Plan) -> Expr {
        let var = self.variable(variable.as_str());
        if plan.vars().contains(var) { var.into() } else { Expr::Null(Type::Term) }
    }

    fn comparison(&mut self, op: Comparison, left: &Expression, right: &Expression, plan: &mut Plan) -> Result<Expr> {
        let left = self.value(left, plan)?;
        let right = self.value(right, plan)?;
        Ok(builtin(Builtin::Compare(op), [left, right], Type::Boolean))
    }

    fn same_term(&mut self, left: &Expression, right: &Expression, plan: &mut Plan) -> Result<Expr> {
        let left = self.value(left, plan)?;
        let right = self.value(right, plan)?;
        Ok(left.equals(right))
    }

    /// `wanted IN (a, b)` is `wanted = a || wanted = b`.
    fn membership(&mut self, wanted: &Expression, list: &[Expression], plan: &mut Plan) -> Result<Expr> {
        let wanted = self.value(wanted, plan)?;
        let mut equalities = Vec::with_capacity(list.len());
        for member in list {
            let member = self.value(member, plan)?;
            equalities.push(builtin(Builtin::Compare(Comparison::Equal), [wanted.clone(), member], Type::Boolean));
        }
        Ok(Expr::any(equalities))
    }

    fn arithmetic(&mut self, op: Arithmetic, left: &Expression, right: &Expression, plan: &mut Plan) -> Result<Expr> {
        let left = self.value(left, plan)?;
        let right = self.value(right, plan)?;
        Ok(builtin(Builtin::Arithmetic(op), [left, right], Type::Term))
    }

    fn sign(&mut self, op: Builtin, operand: &Expression, plan: &mut Plan) -> Result<Expr> {
        let operand = self.value(operand, plan)?;
        Ok(builtin(op, [operand], Type::Term))
    }

    /// The conditions that a chain of `||`, or a chain of `&&`, connects.
    fn chain_operands(&mut self, chain: &Expression, plan: &mut Plan) -> Result<Vec<Expr>> {
        use Expression::{And, Or};
        let mut operands = Vec::new();
        let mut pending = vec![chain];
        while let Some(next) = pending.pop() {
            match (chain, next) {
                (Or(..), Or(left, right)) | (And(..), And(left, right)) => pending.extend([&**right, left]),
                _ => operands.push(self.condition(next, plan)?),
            }
        }
        Ok(operands)
    }

    /// `IF`. An error in the condition chooses neither value.
    fn conditional(
        &mut self,
        condition: &Expression,
        then: &Expression,
        otherwise: &Expression,
        plan: &mut Plan,
    ) -> Result<Expr> {
        let condition = self.condition(condition, plan)?;
        let then = self.value(then, plan)?;
        let otherwise = self.value(otherwise, plan)?;
        Ok(Expr::one_of([(condition.clone(), then), (condition.negated(), otherwise)], Type::Term))
    }

    fn call(&mut self, function: &Function, mut args: Vec<Expr>, plan: &mut Plan) -> Result<Expr> {
        use Function as F;
        let expr = match function {
            F::Rand => Expr::from(self.random(Op::Random, Type::Double, plan)).literal(),
            F::StrUuid => Expr::from(self.uuid(plan)).literal(),
            F::Uuid => Expr::term_of(Kind::Iri, Expr::concat([Expr::text("urn:uuid:"), self.uuid(plan).into()])),
            F::BNode if args.is_empty() => Expr::term_of(Kind::Blank, self.uuid(plan).into()),
            F::BNode => {
                let key = self.solution_key_in(plan).unwrap_or_else(|| self.uuid(plan));
                self.solution_key = Some(key);
                args.push(Expr::from(key).literal());
                term_function(F::BNode, args)
            }
            F::Now => self.now.get_or_insert_with(current_time).clone(),
            F::Iri => {
                let base = self.query.base().unwrap_or_default();
                args.push(Expr::text(base).literal());
                term_function(F::Iri, args)
            }
            F::Concat => concatenation(args),
            F::IsIri
            | F::IsBlank
            | F::IsLiteral
            | F::IsNumeric
            | F::LangMatches
            | F::Regex
            | F::Contains
            | F::StrStarts
            | F::StrEnds => builtin(Builtin::Function(function.clone()), args, Type::Boolean),
            F::Custom(iri) => {
                let is_cast = args.len() == 1 && Kind::typed(iri.as_ref()).value_type().is_some();
                if !is_cast {
                    let name = self.query.prefixes.shorten(iri.as_str());
                    let problem = Diagnostic::unsupported(format!("The function {name}"));
                    return Err(problem.at(&self.query.place_of(iri.as_str())).into());
                }
                term_function(function.clone(), args)
            }
            _ => term_function(function.clone(), args),
        };
        Ok(expr)
    }

    /// The column that tells solutions apart for `BNODE`, if the plan still has it.
    pub(super) fn solution_key_in(&self, plan: &Plan) -> Option<Var> {
        let key = self.solution_key?;
        if plan.vars().contains(key) { Some(key) } else { None }
    }

    fn uuid(&mut self, plan: &mut Plan) -> Var {
        self.random(Op::RandomUuid, Type::Text, plan)
    }

    /// A random value is a column, so that it is drawn once however often a formula reads it.
    pub(super) fn random(&mut self, op: Op, ty: Type, plan: &mut Plan) -> Var {
        let var = self.names.fresh("random", ty);
        let drawn = (var, Expr::call(op, [], ty));
        // An existing projection takes the new column, so that many random values do not make the plan deep.
        *plan = match plan.node() {
            Node::Project { input, outputs } => {
                let outputs = outputs.iter().cloned().chain([drawn]).collect();
                input.clone().project(outputs)
            }
            _ => plan.clone().extend([drawn]),
        };
        var
    }
}

fn builtin(builtin: Builtin, args: impl Into<Vec<Expr>>, ty: Type) -> Expr {
    Expr::call(Op::Sparql(builtin), args, ty)
}

/// A call of a function such as `isIRI`, which gives an SQL Boolean.
pub fn type_test(function: Function, term: Expr) -> Expr {
    builtin(Builtin::Function(function), [term], Type::Boolean)
}

/// A call of a function that gives a term.
fn term_function(function: Function, args: Vec<Expr>) -> Expr {
    builtin(Builtin::Function(function), args, Type::Term)
}

fn current_time() -> Expr {
    let instant = Expr::Value(Value::Instant(chrono::Utc::now().naive_utc()));
    Expr::call(Op::Now, [instant], Type::Instant).literal()
}

/// `CONCAT` as calls with two arguments, which keeps the number of combinations of kinds small.
fn concatenation(mut args: Vec<Expr>) -> Expr {
    if let [only] = &args[..] {
        // A lone argument is joined with an empty substring of itself. That has the same language tag, so the result
        // keeps the tag.
        let start = Expr::integer(1).literal();
        let length = Expr::integer(0).literal();
        let empty = term_function(Function::SubStr, vec![only.clone(), start, length]);
        args.push(empty);
    }
    let pair = |left, right| term_function(Function::Concat, vec![left, right]);
    balanced(args, &pair).unwrap_or_else(|| Expr::text("").literal())
}
