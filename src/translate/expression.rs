//! Expressions. One may add columns to the plan that it is evaluated over.

use super::Translator;
use crate::algebra::{Arithmetic, Builtin, Comparison, Expr, Kind, Node, Op, Plan, Type, Value};
use crate::diagnostic::{Diagnostic, Result};
use crate::sparql::balanced;
use spargebra::algebra::{Expression, Function};

fn builtin(builtin: Builtin, args: impl Into<Vec<Expr>>, ty: Type) -> Expr {
    Expr::call(Op::Sparql(builtin), args, ty)
}

pub fn test(function: Function, term: Expr) -> Expr {
    builtin(Builtin::Function(function), [term], Type::Boolean)
}

impl Translator<'_> {
    /// The effective Boolean value, which is NULL for an error.
    pub(super) fn condition(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        let expr = self.expression(expression, plan)?;
        Ok(if expr.ty() == Type::Boolean { expr } else { builtin(Builtin::EffectiveBoolean, [expr], Type::Boolean) })
    }

    /// The term, which is NULL for an error.
    pub(super) fn value(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        let expr = self.expression(expression, plan)?;
        Ok(if expr.ty() == Type::Boolean { expr.literal() } else { expr })
    }

    fn operation(&mut self, operation: Builtin, args: &[&Expression], ty: Type, plan: &mut Plan) -> Result<Expr> {
        Ok(builtin(operation, args.iter().map(|arg| self.value(arg, plan)).collect::<Result<Vec<_>>>()?, ty))
    }

    fn expression(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        use Expression as E;
        let (operation, args, ty): (_, &[&Expression], _) = match expression {
            E::Equal(a, b) => (Builtin::Compare(Comparison::Equal), &[a, b], Type::Boolean),
            E::Less(a, b) => (Builtin::Compare(Comparison::Less), &[a, b], Type::Boolean),
            E::LessOrEqual(a, b) => (Builtin::Compare(Comparison::LessOrEqual), &[a, b], Type::Boolean),
            E::Greater(a, b) => (Builtin::Compare(Comparison::Greater), &[a, b], Type::Boolean),
            E::GreaterOrEqual(a, b) => (Builtin::Compare(Comparison::GreaterOrEqual), &[a, b], Type::Boolean),
            E::Add(a, b) => (Builtin::Arithmetic(Arithmetic::Add), &[a, b], Type::Term),
            E::Subtract(a, b) => (Builtin::Arithmetic(Arithmetic::Subtract), &[a, b], Type::Term),
            E::Multiply(a, b) => (Builtin::Arithmetic(Arithmetic::Multiply), &[a, b], Type::Term),
            E::Divide(a, b) => (Builtin::Arithmetic(Arithmetic::Divide), &[a, b], Type::Term),
            E::UnaryPlus(a) => (Builtin::Plus, &[a], Type::Term),
            E::UnaryMinus(a) => (Builtin::Negate, &[a], Type::Term),
            _ => return self.special_form(expression, plan),
        };
        self.operation(operation, args, ty, plan)
    }

    fn special_form(&mut self, expression: &Expression, plan: &mut Plan) -> Result<Expr> {
        use Expression as E;
        Ok(match expression {
            E::NamedNode(iri) => Expr::iri(iri.as_str()),
            E::Literal(literal) => Expr::constant(literal.into()),
            E::Variable(variable) | E::Bound(variable) => {
                let var = self.variable(variable.as_str());
                let term = if plan.vars().contains(var) { var.into() } else { Expr::Null(Type::Term) };
                if matches!(expression, E::Bound(_)) { term.bound() } else { term }
            }
            E::Or(..) | E::And(..) => {
                let (mut open, mut operands) = (vec![expression], Vec::new());
                while let Some(next) = open.pop() {
                    match (expression, next) {
                        (E::Or(..), E::Or(a, b)) | (E::And(..), E::And(a, b)) => open.extend([&**b, a]),
                        _ => operands.push(self.condition(next, plan)?),
                    }
                }
                if matches!(expression, E::Or(..)) { Expr::any(operands) } else { Expr::all(operands) }
            }
            E::Not(a) => self.condition(a, plan)?.negated(),
            E::SameTerm(a, b) => self.value(a, plan)?.equals(self.value(b, plan)?),
            E::In(a, list) => {
                let wanted = self.value(a, plan)?;
                let equal = |member| {
                    Ok(builtin(
                        Builtin::Compare(Comparison::Equal),
                        [wanted.clone(), self.value(member, plan)?],
                        Type::Boolean,
                    ))
                };
                Expr::any(list.iter().map(equal).collect::<Result<Vec<_>>>()?)
            }
            E::If(condition, a, b) => {
                let condition = self.condition(condition, plan)?;
                Expr::one_of(
                    [(condition.clone(), self.value(a, plan)?), (condition.negated(), self.value(b, plan)?)],
                    Type::Term,
                )
            }
            E::Coalesce(list) => {
                Expr::coalesce(list.iter().map(|choice| self.value(choice, plan)).collect::<Result<_>>()?, Type::Term)
            }
            E::Exists(pattern) => self.exists(pattern, plan)?,
            E::FunctionCall(function, args) => {
                let args = args.iter().map(|arg| self.value(arg, plan)).collect::<Result<Vec<_>>>()?;
                self.call(function, args, plan)?
            }
            _ => return self.expression(expression, plan),
        })
    }

    /// A random value is a column, so that it is drawn once however often a formula reads it.
    pub(super) fn random(&mut self, op: Op, ty: Type, plan: &mut Plan) -> crate::algebra::Var {
        let var = self.names.fresh("random", ty);
        let drawn = (var, Expr::call(op, [], ty));
        // The values of one formula stand side by side, however many they are.
        *plan = match plan.node() {
            Node::Project { input, outputs } => input.clone().project(outputs.iter().cloned().chain([drawn]).collect()),
            _ => plan.clone().extend([drawn]),
        };
        var
    }

    fn call(&mut self, function: &Function, mut args: Vec<Expr>, plan: &mut Plan) -> Result<Expr> {
        use Function as F;
        let call = |args: Vec<Expr>, ty| builtin(Builtin::Function(function.clone()), args, ty);
        Ok(match function {
            F::Rand => Expr::from(self.random(Op::Random, Type::Double, plan)).literal(),
            F::StrUuid => Expr::from(self.random(Op::RandomUuid, Type::Text, plan)).literal(),
            F::Uuid => Expr::term_of(
                Kind::Iri,
                Expr::concat([Expr::text("urn:uuid:"), self.random(Op::RandomUuid, Type::Text, plan).into()]),
            ),
            F::BNode if args.is_empty() => {
                Expr::term_of(Kind::Blank, self.random(Op::RandomUuid, Type::Text, plan).into())
            }
            F::BNode => {
                let key = self
                    .solution_key
                    .filter(|&key| plan.vars().contains(key))
                    .unwrap_or_else(|| self.random(Op::RandomUuid, Type::Text, plan));
                self.solution_key = Some(key);
                args.push(Expr::from(key).literal());
                call(args, Type::Term)
            }
            F::Now => {
                let now = || {
                    Expr::call(Op::Now, [Expr::Value(Value::Instant(chrono::Utc::now().naive_utc()))], Type::Instant)
                        .literal()
                };
                self.now.get_or_insert_with(now).clone()
            }
            F::Iri => {
                call([args, vec![Expr::text(self.query.base().unwrap_or_default()).literal()]].concat(), Type::Term)
            }
            // Pairs keep the number of combinations of kinds small.
            F::Concat => match &args[..] {
                [only] => call(
                    vec![
                        only.clone(),
                        builtin(
                            Builtin::Function(F::SubStr),
                            [only.clone(), Expr::integer(1).literal(), Expr::integer(0).literal()],
                            Type::Term,
                        ),
                    ],
                    Type::Term,
                ),
                _ => balanced(args, &|a, b| call(vec![a, b], Type::Term)).unwrap_or_else(|| Expr::text("").literal()),
            },
            F::IsIri
            | F::IsBlank
            | F::IsLiteral
            | F::IsNumeric
            | F::LangMatches
            | F::Regex
            | F::Contains
            | F::StrStarts
            | F::StrEnds => call(args, Type::Boolean),
            F::Custom(iri) if args.len() != 1 || Kind::typed(iri.as_ref()).value_type().is_none() => {
                return Err(Diagnostic::unsupported(format!(
                    "The function {}",
                    self.query.prefixes.shorten(iri.as_str())
                ))
                .at(&self.query.place_of(iri.as_str()))
                .into());
            }
            _ => call(args, Type::Term),
        })
    }
}
