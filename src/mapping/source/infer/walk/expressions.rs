//! The walk over expressions, and what each tells of the types of its columns.

use crate::algebra::{SourceDialect, Type};
use crate::database::column_type;
use crate::diagnostic::limits;
use crate::mapping::source::infer::outline::Operand;
use crate::mapping::source::infer::survey::Survey;
use crate::mapping::source::reader::name;
use gluesql::core::sqlparser::ast::{self, BinaryOperator, Expr, FunctionArg, FunctionArgExpr, UnaryOperator};

/// The functions whose result is one of their arguments, or has its type.
const CHOOSING_FUNCTIONS: [&str; 8] = ["coalesce", "ifnull", "nvl", "nullif", "greatest", "least", "min", "max"];
/// The functions of one number, which may have a fraction.
const NUMBER_FUNCTIONS: [&str; 9] = ["sum", "avg", "abs", "ceiling", "round", "sqrt", "power", "exp", "ln"];
/// The functions whose first argument is a word such as `day`, and no column.
const UNIT_FUNCTIONS: [&str; 5] = ["dateadd", "datepart", "datename", "timestampadd", "timestampdiff"];
/// The words that Oracle has in the place of columns.
const ORACLE_WORDS: [&str; 4] = ["rownum", "sysdate", "systimestamp", "level"];

impl Survey<'_> {
    pub fn operand(&mut self, expr: &Expr) -> Operand {
        // The reader refuses what is deeper.
        if self.depth > limits::DEPTH {
            return Operand::default();
        }
        self.depth += 1;
        let operand = self.unlimited_operand(expr);
        self.depth -= 1;
        operand
    }

    fn operands<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>) -> Vec<Operand> {
        exprs.into_iter().map(|expr| self.operand(expr)).collect()
    }

    fn unlimited_operand(&mut self, expr: &Expr) -> Operand {
        match expr {
            Expr::Identifier(column) => self.named_column(&[], column),
            Expr::CompoundIdentifier(parts) => match parts.split_last() {
                Some((column, qualifiers)) => self.named_column(qualifiers, column),
                None => Operand::default(),
            },
            Expr::Value(ast::Value::Boolean(_)) => Operand::of_type(Type::Boolean),
            Expr::Value(ast::Value::Number(number, _)) => {
                Operand::of_type(if number.fractional_digit_count() > 0 { Type::Decimal } else { Type::Integer })
            }
            Expr::TypedString { data_type, .. } => of_declared_type(data_type),
            Expr::Cast { expr, data_type, .. } => {
                self.operand(expr);
                of_declared_type(data_type)
            }
            Expr::Nested(inner) | Expr::Collate { expr: inner, .. } => self.operand(inner),
            Expr::UnaryOp { op: UnaryOperator::Minus | UnaryOperator::Plus, expr } => {
                let operand = self.operand(expr);
                self.arithmetic(operand, &BinaryOperator::Multiply, Operand::default())
            }
            Expr::BinaryOp { .. } => self.chain(expr),
            Expr::Between { expr, low, high, .. } => self.compared(expr, [&**low, &**high], true),
            Expr::InList { expr, list, .. } => self.compared(expr, list, false),
            Expr::IsDistinctFrom(a, b) | Expr::IsNotDistinctFrom(a, b) => self.compared(a, [&**b], false),
            Expr::Case { operand, conditions, results, else_result } => {
                match operand {
                    Some(operand) => _ = self.compared(operand, conditions, false),
                    None => _ = self.operands(conditions),
                }
                let results = self.operands(results.iter().chain(else_result.as_deref()));
                self.one_of(results)
            }
            Expr::Ceil { expr, .. } | Expr::Floor { expr, .. } => {
                let operand = self.operand(expr);
                self.hold_numbers(&operand, Type::Decimal);
                Operand::default()
            }
            Expr::Function(function) => self.call(function),
            Expr::InSubquery { expr, subquery, .. } => {
                self.operand(expr);
                self.query(subquery);
                Operand::default()
            }
            Expr::Exists { subquery, .. } | Expr::Subquery(subquery) => {
                self.query(subquery);
                Operand::default()
            }
            _ => {
                self.operands(other_operands(expr));
                Operand::default()
            }
        }
    }

    fn named_column(&mut self, qualifiers: &[ast::Ident], column: &ast::Ident) -> Operand {
        let qualifier = qualifiers.last().map(name);
        let column = name(column);
        let is_alias = !column.find(self.aliases.iter().map(|alias| (alias, ()))).is_empty();
        let is_word = self.dialect == SourceDialect::Oracle
            && !column.quoted
            && ORACLE_WORDS.iter().any(|word| column.text.eq_ignore_ascii_case(word));
        if qualifier.is_none() && (is_alias || is_word) {
            return Operand::default();
        }
        self.column(qualifier.as_ref(), &column).unwrap_or_default()
    }

    fn compared<'e>(&mut self, value: &Expr, others: impl IntoIterator<Item = &'e Expr>, is_order: bool) -> Operand {
        let value = self.operand(value);
        for other in self.operands(others) {
            self.compare(&value, &other, is_order);
        }
        Operand::default()
    }

    /// Operators in a row, such as `a + b + c`. They nest to the left, and may be too many for recursion.
    fn chain(&mut self, expr: &Expr) -> Operand {
        let mut links = Vec::new();
        let mut first = expr;
        while let Expr::BinaryOp { left, op, right } = first {
            links.push((op, right));
            first = left;
        }

        let mut result = self.operand(first);
        for (operator, right) in links.into_iter().rev() {
            let right = self.operand(right);
            result = self.binary(result, operator, right);
        }
        result
    }

    fn binary(&mut self, left: Operand, operator: &BinaryOperator, right: Operand) -> Operand {
        use BinaryOperator::{Divide, Eq, Gt, GtEq, Lt, LtEq, Minus, Modulo, Multiply, NotEq, Plus};
        match operator {
            Eq | NotEq => self.compare(&left, &right, false),
            Lt | LtEq | Gt | GtEq => self.compare(&left, &right, true),
            Plus | Minus | Multiply | Divide | Modulo => return self.arithmetic(left, operator, right),
            _ => {}
        }
        Operand::default()
    }

    /// Columns hold the numbers that they are combined with. Without such a number, dates could be subtracted, or
    /// texts joined as on SQL Server, unless the operator is for numbers only.
    fn arithmetic(&mut self, left: Operand, operator: &BinaryOperator, right: Operand) -> Operand {
        let are_columns = !left.columns.is_empty() && !right.columns.is_empty();
        let needs_numbers = match operator {
            BinaryOperator::Plus => are_columns && self.dialect != SourceDialect::SqlServer,
            BinaryOperator::Minus => false,
            _ => true,
        };
        let mut result = Operand { is_computed: true, ..left.merged(right) };
        if needs_numbers {
            result.ty = result.ty.or(Some(Type::Integer));
        }
        let keeps_fraction = matches!(self.dialect, SourceDialect::MySql | SourceDialect::Oracle);
        if *operator == BinaryOperator::Divide && result.ty == Some(Type::Integer) && !keeps_fraction {
            for &id in &result.columns {
                self.tables.column(id).is_divided = true;
            }
        }
        match result.ty {
            Some(ty) if ty.is_numeric() => self.hold_numbers(&result, ty),
            Some(_) => return Operand::default(),
            None => {}
        }
        result
    }

    fn call(&mut self, function: &ast::Function) -> Operand {
        let called = function.name.0.last().map(|part| part.value.to_lowercase()).unwrap_or_default();
        let called = called.as_str();
        let mut arguments = Vec::new();
        match &function.args {
            ast::FunctionArguments::None => {}
            ast::FunctionArguments::Subquery(query) => _ = self.query(query),
            ast::FunctionArguments::List(list) => {
                let has_unit = UNIT_FUNCTIONS.contains(&called) || called == "datediff" && list.args.len() == 3;
                arguments = self.arguments(list.args.get(usize::from(has_unit)..).unwrap_or_default());
                for clause in &list.clauses {
                    if let ast::FunctionArgumentClause::OrderBy(keys) = clause {
                        self.sort_keys(keys);
                    }
                }
            }
        }
        self.operands(function.filter.as_deref());
        self.sort_keys(&function.within_group);
        if let Some(ast::WindowType::WindowSpec(window)) = &function.over {
            self.window(window);
        }

        if CHOOSING_FUNCTIONS.contains(&called) || called == "isnull" && arguments.len() == 2 {
            return self.one_of(arguments);
        }
        if called == "make_date" {
            for part in &arguments {
                self.hold_integers(part);
            }
        } else if NUMBER_FUNCTIONS.contains(&called)
            && let Some(number) = arguments.first()
        {
            self.hold_numbers(number, Type::Decimal);
            if matches!(called, "sum" | "abs") {
                return Operand { is_computed: true, ..number.clone() };
            }
        }
        Operand::default()
    }

    pub fn arguments(&mut self, arguments: &[FunctionArg]) -> Vec<Operand> {
        let mut operands = Vec::new();
        for argument in arguments {
            let (FunctionArg::Named { arg: value, .. } | FunctionArg::Unnamed(value)) = argument;
            if let FunctionArgExpr::Expr(expr) = value {
                operands.push(self.operand(expr));
            }
        }
        operands
    }

    pub fn window(&mut self, window: &ast::WindowSpec) {
        self.operands(&window.partition_by);
        self.sort_keys(&window.order_by);
    }

    fn sort_keys(&mut self, keys: &[ast::OrderByExpr]) {
        self.operands(keys.iter().map(|key| &key.expr));
    }
}

fn of_declared_type(data_type: &ast::DataType) -> Operand {
    let written = data_type.to_string().to_lowercase();
    let (ty, _) = column_type(written.split('(').next().unwrap_or_default(), None);
    Operand::of_type(ty)
}

/// The operands of an expression that tells nothing of their types.
fn other_operands(expr: &Expr) -> Vec<&Expr> {
    match expr {
        Expr::IsNull(only)
        | Expr::IsNotNull(only)
        | Expr::IsTrue(only)
        | Expr::IsNotTrue(only)
        | Expr::IsFalse(only)
        | Expr::IsNotFalse(only)
        | Expr::IsUnknown(only)
        | Expr::IsNotUnknown(only)
        | Expr::UnaryOp { expr: only, .. }
        | Expr::Convert { expr: only, .. }
        | Expr::Extract { expr: only, .. }
        | Expr::CompositeAccess { expr: only, .. }
        | Expr::MapAccess { column: only, .. }
        | Expr::JsonAccess { value: only, .. }
        | Expr::Interval(ast::Interval { value: only, .. }) => vec![only],
        Expr::Like { expr: a, pattern: b, .. }
        | Expr::ILike { expr: a, pattern: b, .. }
        | Expr::SimilarTo { expr: a, pattern: b, .. }
        | Expr::RLike { expr: a, pattern: b, .. }
        | Expr::AnyOp { left: a, right: b, .. }
        | Expr::AllOp { left: a, right: b, .. }
        | Expr::AtTimeZone { timestamp: a, time_zone: b }
        | Expr::Position { expr: a, r#in: b } => vec![a, b],
        Expr::Substring { expr, substring_from, substring_for, .. } => {
            [&**expr].into_iter().chain(substring_from.as_deref()).chain(substring_for.as_deref()).collect()
        }
        Expr::Trim { expr, trim_what, trim_characters, .. } => {
            [&**expr].into_iter().chain(trim_what.as_deref()).chain(trim_characters.iter().flatten()).collect()
        }
        Expr::Overlay { expr, overlay_what, overlay_from, overlay_for } => {
            [&**expr, &**overlay_what, &**overlay_from].into_iter().chain(overlay_for.as_deref()).collect()
        }
        Expr::Subscript { expr, subscript } => match &**subscript {
            ast::Subscript::Index { index } => vec![expr, index],
            ast::Subscript::Slice { .. } => vec![expr],
        },
        Expr::Tuple(members) | Expr::Array(ast::Array { elem: members, .. }) => members.iter().collect(),
        _ => Vec::new(),
    }
}
