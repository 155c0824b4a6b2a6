//! Expressions and plans in the user's own names.

use crate::algebra::terms::Variant;
use crate::algebra::{
    Aggregate, AggregateFunction, Builtin, Expr, Kind, Node, Op, Plan, Scan, Shape, SortKey, Type, Value, Var,
    Variables,
};
use crate::diagnostic::Prefixes;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::sync::Arc;

/// By whether they are terms, and by their name.
type Namesakes = FxHashMap<(bool, Arc<str>), Vec<Var>>;

/// Tells variables of one name apart by numbering them in the order in which it meets them.
pub struct Printer<'a> {
    names: &'a Variables,
    prefixes: &'a Prefixes,
    namesakes: RefCell<Namesakes>,
}

impl<'a> Printer<'a> {
    pub fn new(names: &'a Variables, prefixes: &'a Prefixes) -> Self {
        Self { names, prefixes, namesakes: RefCell::default() }
    }

    pub fn var(&self, var: Var) -> String {
        let (name, is_term) = (self.names.name(var), var.ty == Type::Term);
        let mut namesakes = self.namesakes.borrow_mut();
        let namesakes = namesakes.entry((is_term, Arc::clone(name))).or_default();
        let number = namesakes.iter().position(|&other| other == var).unwrap_or_else(|| {
            namesakes.push(var);
            namesakes.len() - 1
        });
        let sigil = if is_term && !name.starts_with("_:") { "?" } else { "" };
        if number == 0 { format!("{sigil}{name}") } else { format!("{sigil}{name}_{}", number + 1) }
    }

    pub fn vars(&self, vars: impl IntoIterator<Item = Var>) -> String {
        vars.into_iter().map(|var| self.var(var)).collect::<Vec<_>>().join(", ")
    }

    pub fn exprs<'e>(&self, exprs: impl IntoIterator<Item = &'e Expr>) -> String {
        let mut printed = Vec::new();
        for expr in exprs {
            printed.push(self.expr(expr));
        }
        printed.join(", ")
    }

    pub fn expr(&self, expr: &Expr) -> String {
        match expr {
            Expr::Var(var) => self.var(*var),
            Expr::Null(_) => "NULL".into(),
            Expr::Value(value) if value.ty().is_some_and(|ty| ty <= Type::Double) => value.to_string(),
            Expr::Value(value) => format!("'{}'", value.to_string().replace('\'', "''")),
            Expr::Call(_) if expr.size() > 2_000 => format!("(an expression of {} operations)", expr.size()),
            Expr::Call(call) => self.call(&call.op, &call.args, expr.ty()),
        }
    }

    fn operand(&self, expr: &Expr) -> String {
        let is_infix = expr.as_call().is_some_and(|(op, _)| infix(op).is_some());
        if is_infix { format!("({})", self.expr(expr)) } else { self.expr(expr) }
    }

    fn call(&self, op: &Op, args: &[Expr], ty: Type) -> String {
        if let Some(symbol) = infix(op) {
            let needs_no_brackets =
                |arg: &Expr| matches!(op, Op::And | Op::Or) && !matches!(arg.as_call(), Some((Op::And | Op::Or, _)));
            let mut operands = Vec::new();
            for arg in args {
                operands.push(if needs_no_brackets(arg) { self.expr(arg) } else { self.operand(arg) });
            }
            return operands.join(&format!(" {symbol} "));
        }
        let name = match op {
            Op::Term(shape) => return self.term(shape, args),
            Op::IsNull => return format!("{} IS NULL", self.operand(&args[0])),
            Op::IsNotNull => return format!("{} IS NOT NULL", self.operand(&args[0])),
            Op::In => return format!("{} IN ({})", self.operand(&args[0]), self.exprs(&args[1..])),
            Op::Case | Op::OneOf => {
                let cases = args.chunks(2).map(|case| match case {
                    [condition, result] => format!("WHEN {} THEN {}", self.expr(condition), self.expr(result)),
                    _ => format!("ELSE {}", self.expr(&case[0])),
                });
                return format!("CASE {} END", cases.collect::<Vec<_>>().join(" "));
            }
            Op::Cast => ty.name().into(),
            Op::Sparql(Builtin::Function(spargebra::algebra::Function::Custom(iri))) => {
                self.prefixes.shorten(iri.as_str())
            }
            Op::Sparql(Builtin::Function(function)) => function.to_string(),
            Op::Sparql(Builtin::InDatatype(datatype)) => format!("is_{}", crate::diagnostic::local_name(datatype)),
            Op::Sparql(builtin) => words(&format!("{builtin:?}")),
            Op::Digest(digest) => words(&format!("{digest:?}")),
            Op::Extract(part) => words(&format!("{part:?}")),
            _ => words(format!("{op:?}").replace(['(', ')'], "").as_str()),
        };
        format!("{name}({})", self.exprs(args))
    }

    /// A template in the notation of `.obda` files, such as `:student/{id}`.
    fn term(&self, shape: &Arc<Shape>, args: &[Expr]) -> String {
        let filled = Variant { guard: Expr::TRUE, shape: Arc::clone(shape), args: args.to_vec() };
        if let Some(Expr::Value(Value::Text(lexical))) = args.iter().all(Expr::is_constant).then(|| filled.filled()) {
            return self.constant(&shape.kind, &lexical);
        }
        self.template(shape, args.iter().map(|arg| self.expr(arg)))
    }

    pub fn constant(&self, kind: &Kind, lexical: &str) -> String {
        match kind {
            Kind::Iri if lexical == oxrdf::vocab::rdf::TYPE.as_str() => "a".into(),
            Kind::Iri => self.prefixes.shorten(lexical),
            Kind::Blank => format!("_:{lexical}"),
            _ if kind.xsd_name() == Some("integer") && lexical.parse::<i64>().is_ok() => lexical.into(),
            _ => self.literal(kind, format!("{lexical:?}")),
        }
    }

    pub fn shape(&self, shape: &Shape) -> String {
        match shape.as_constant() {
            Some(lexical) => self.constant(&shape.kind, lexical),
            None => self.template(shape, shape.template.slots.iter().map(|slot| slot.name().into())),
        }
    }

    fn template(&self, shape: &Shape, slots: impl Iterator<Item = String>) -> String {
        let fixed = &shape.template.fixed;
        let rest: String = slots.zip(&fixed[1..]).map(|(slot, piece)| format!("{{{slot}}}{piece}")).collect();
        match (&shape.kind, self.prefixes.split(&fixed[0])) {
            (Kind::Iri, Some((prefix, local))) => format!("{prefix}:{local}{rest}"),
            (Kind::Iri, None) => format!("<{}{rest}>", fixed[0]),
            (Kind::Blank, _) => format!("_:{}{rest}", fixed[0]),
            (kind, _) => self.literal(kind, format!("\"{}{rest}\"", fixed[0])),
        }
    }

    fn literal(&self, kind: &Kind, quoted: String) -> String {
        match kind {
            Kind::Tagged(language) => format!("{quoted}@{language}"),
            Kind::Typed(datatype) if !kind.is_string() => format!("{quoted}^^{}", self.prefixes.shorten(datatype)),
            _ => quoted,
        }
    }

    /// Such as `students(id, kind: 1)`. A variable that is not named after its column follows the column's name.
    pub fn scan(&self, scan: &Scan) -> String {
        let args = scan.args.iter().map(|(column, arg)| {
            let (column, printed) = (&scan.table.columns[*column].name, self.expr(arg));
            if arg.as_var().is_some_and(|var| *self.names.name(var) == column.text) {
                printed
            } else {
                format!("{column}: {printed}")
            }
        });
        format!("{}({})", scan.table.name, args.collect::<Vec<_>>().join(", "))
    }

    pub fn definition(&self, var: Var, expr: &Expr) -> String {
        if expr.as_var() == Some(var) { self.var(var) } else { format!("{} := {}", self.var(var), self.expr(expr)) }
    }

    pub fn aggregate(&self, var: Var, aggregate: &Aggregate) -> String {
        let name = match &aggregate.function {
            AggregateFunction::Concat { .. } => "group_concat".into(),
            function => words(&format!("{function:?}")),
        };
        let arg = aggregate.arg.as_ref().map_or("*".into(), |arg| self.expr(arg));
        format!("{} := {name}({}{arg})", self.var(var), if aggregate.distinct { "DISTINCT " } else { "" })
    }

    pub fn sort_keys(&self, keys: &[SortKey]) -> String {
        keys.iter()
            .map(|key| self.expr(&key.expr) + if key.descending { " DESC" } else { "" })
            .collect::<Vec<_>>()
            .join(", ")
    }

    /// One operator, without its inputs.
    pub fn operator(&self, plan: &Plan) -> String {
        let list = |items: Vec<String>| items.join(", ");
        match plan.node() {
            Node::Values { .. } if plan.is_unit() => "Unit".into(),
            Node::Values { vars, rows } if rows.is_empty() => format!("Empty {}", self.vars(vars.iter().copied())),
            Node::Values { vars, rows } => {
                let shown = rows
                    .iter()
                    .take(20)
                    .map(|row| format!("({})", self.exprs(row)))
                    .chain((rows.len() > 20).then(|| "…".into()));
                format!("Values ({}) {}", self.vars(vars.iter().copied()), list(shown.collect()))
            }
            Node::Triple(quad) => format!("triple({})", self.exprs(quad.parts())),
            Node::Scan(scan) => self.scan(scan),
            Node::Filter { condition, .. } => format!("Filter {}", self.expr(condition)),
            Node::Project { outputs, .. } => {
                format!("Project {}", list(outputs.iter().map(|(var, expr)| self.definition(*var, expr)).collect()))
            }
            Node::Join(_) => "Join".into(),
            Node::LeftJoin(join) => {
                let name = join.flag.map_or("LeftJoin".into(), |flag| format!("Exists as {}", self.var(flag)));
                if join.condition == Expr::TRUE { name } else { format!("{name} on {}", self.expr(&join.condition)) }
            }
            Node::Union(_) => "Union".into(),
            Node::Distinct(_) => "Distinct".into(),
            Node::Group { keys, aggregates, .. } => {
                let aggregates =
                    list(aggregates.iter().map(|(var, aggregate)| self.aggregate(*var, aggregate)).collect());
                format!("Group by ({}) {aggregates}", self.vars(keys.iter().copied()))
            }
            Node::Order { keys, .. } => format!("Order by {}", self.sort_keys(keys)),
            Node::Slice { offset, limit, .. } => {
                format!("Slice offset {offset}{}", limit.map_or(String::new(), |limit| format!(" limit {limit}")))
            }
            Node::Closure(closure) => {
                let [end, from, to] =
                    [&closure.end, &closure.from, &closure.to].map(|vars| self.vars(vars.iter().copied()));
                format!("Closure moving ({end}) from ({from}) to ({to})")
            }
        }
    }

    /// The operator tree. It stops once it is longer than `limit` bytes.
    pub fn tree(&self, plan: &Plan, limit: usize) -> String {
        let mut text = String::new();
        self.write_tree(plan, "", "", &mut text, limit);
        text
    }

    fn write_tree(&self, plan: &Plan, first: &str, rest: &str, text: &mut String, limit: usize) {
        if text.len() > limit {
            return;
        }
        text.extend([first, self.operator(plan).trim_end(), "\n"]);
        let count = plan.inputs().count();
        for (at, input) in plan.inputs().enumerate() {
            let (branch, below) = if at + 1 == count { ("└ ", "  ") } else { ("├ ", "│ ") };
            self.write_tree(input, &format!("{rest}{branch}"), &format!("{rest}{below}"), text, limit);
        }
    }
}

fn infix(op: &Op) -> Option<&'static str> {
    match op {
        Op::And => Some("AND"),
        Op::Or => Some("OR"),
        Op::Concat => Some("||"),
        Op::Like => Some("LIKE"),
        Op::Compare(comparison) | Op::Sparql(Builtin::Compare(comparison)) => Some(comparison.symbol()),
        Op::Arithmetic(operator) | Op::Sparql(Builtin::Arithmetic(operator)) => Some(operator.symbol()),
        _ => None,
    }
}

/// `StartsWith` becomes `starts_with`.
fn words(camel_case: &str) -> String {
    let pieces = camel_case
        .char_indices()
        .flat_map(|(at, c)| (at > 0 && c.is_uppercase()).then_some('_').into_iter().chain(c.to_lowercase()));
    pieces.collect()
}
