//! The walk over queries and their FROM clauses.

use crate::algebra::Name;
use crate::database::QualifiedName;
use crate::diagnostic::limits;
use crate::mapping::source::infer::outline::{Operand, Outline, Selected, Wildcard};
use crate::mapping::source::infer::survey::Survey;
use crate::mapping::source::reader::name;
use gluesql::core::sqlparser::ast::{self, JoinConstraint, JoinOperator, SelectItem, SetExpr, TableFactor};

impl Survey<'_> {
    pub fn query(&mut self, query: &ast::Query) -> Outline {
        let known = self.named_queries.len();
        let outer_aliases = std::mem::take(&mut self.aliases);
        for named in query.with.iter().flat_map(|with| &with.cte_tables) {
            self.named_query(named, query.with.as_ref().is_some_and(|with| with.recursive));
        }
        let order = query.order_by.as_ref().map_or(&[][..], |order| &order.exprs);
        let outline = self.body(&query.body, order);
        self.aliases = outer_aliases;
        self.named_queries.truncate(known);
        outline
    }

    /// A recursive query has the columns of its first part, and its second part reads them.
    fn named_query(&mut self, named: &ast::Cte, is_recursive: bool) {
        let (first, second) = match &*named.query.body {
            SetExpr::SetOperation { left, right, .. } if is_recursive => (self.body(left, &[]), Some(right)),
            _ => (self.query(&named.query), None),
        };
        self.named_queries.push((name(&named.alias.name), renamed(first, &named.alias)));
        if let Some(second) = second {
            self.body(second, &[]);
        }
    }

    fn body(&mut self, body: &SetExpr, order: &[ast::OrderByExpr]) -> Outline {
        // The reader refuses what is deeper.
        if self.depth > limits::DEPTH {
            return Outline::unknown();
        }
        self.depth += 1;
        let outline = match body {
            SetExpr::Select(select) => self.select(select, order),
            SetExpr::Query(query) => self.query(query),
            SetExpr::SetOperation { left, right, .. } => {
                let mut first = self.body(left, &[]);
                let second = self.body(right, &[]);
                if first.wildcards.is_empty() && second.wildcards.is_empty() {
                    for (own, other) in first.selected.iter_mut().zip(second.selected) {
                        own.operand = self.one_of(vec![own.operand.clone(), other.operand]);
                    }
                }
                first
            }
            SetExpr::Values(values) => {
                for cell in values.rows.iter().flatten() {
                    self.operand(cell);
                }
                Outline::unknown()
            }
            _ => Outline::unknown(),
        };
        self.depth -= 1;
        outline
    }

    fn select(&mut self, select: &ast::Select, order: &[ast::OrderByExpr]) -> Outline {
        self.scopes.push(Outline::default());
        for item in &select.from {
            let joined = self.joined_tables(item);
            self.innermost().extend(joined);
        }
        if let Some(condition) = &select.selection {
            self.operand(condition);
        }
        let mut outline = Outline::default();
        for item in &select.projection {
            outline.extend(self.select_item(item));
        }

        let mut later: Vec<&ast::Expr> = select.having.iter().chain(order.iter().map(|key| &key.expr)).collect();
        if let ast::GroupByExpr::Expressions(keys, _) = &select.group_by {
            later.extend(keys);
        }
        if let Some(ast::Distinct::On(keys)) = &select.distinct {
            later.extend(keys);
        }
        self.aliases = outline.selected.iter().map(|column| column.name.clone()).collect();
        for expr in later {
            self.operand(expr);
        }
        self.aliases.clear();
        for ast::NamedWindowDefinition(_, window) in &select.named_window {
            if let ast::NamedWindowExpr::WindowSpec(window) = window {
                self.window(window);
            }
        }
        self.scopes.pop();
        outline
    }

    fn innermost(&mut self) -> &mut Outline {
        let last = self.scopes.len() - 1;
        &mut self.scopes[last]
    }

    fn select_item(&mut self, item: &SelectItem) -> Outline {
        let (expr, name) = match item {
            SelectItem::Wildcard(_) => return self.innermost().clone(),
            SelectItem::QualifiedWildcard(table, _) => return self.innermost().part(&last_name(table)),
            SelectItem::UnnamedExpr(expr) => (expr, implied_name(expr)),
            SelectItem::ExprWithAlias { expr, alias } => (expr, name(alias)),
        };
        let selected = Selected { alias: None, name, operand: self.operand(expr) };
        Outline { selected: vec![selected], wildcards: Vec::new() }
    }

    fn joined_tables(&mut self, item: &ast::TableWithJoins) -> Outline {
        let mut left = self.table(&item.relation, false);
        for join in &item.joins {
            let (constraint, is_apply) = match &join.join_operator {
                JoinOperator::Inner(constraint)
                | JoinOperator::LeftOuter(constraint)
                | JoinOperator::RightOuter(constraint)
                | JoinOperator::FullOuter(constraint) => (constraint, false),
                JoinOperator::CrossApply | JoinOperator::OuterApply => (&JoinConstraint::None, true),
                _ => (&JoinConstraint::None, false),
            };
            // A lateral table sees those before it.
            let before = self.innermost().clone();
            self.innermost().extend(left.clone());
            let right = self.table(&join.relation, is_apply);
            *self.innermost() = before;

            if let JoinConstraint::Using(columns) = constraint {
                self.shared_columns(&left, columns);
                self.shared_columns(&right, columns);
            }
            left.extend(right);
            if let JoinConstraint::On(condition) = constraint {
                let before = std::mem::replace(self.innermost(), left.clone());
                self.operand(condition);
                *self.innermost() = before;
            }
        }
        left
    }

    /// Notes that one side of a join has the columns of its USING.
    fn shared_columns(&mut self, side: &Outline, columns: &[ast::Ident]) {
        let outer = std::mem::replace(&mut self.scopes, vec![side.clone()]);
        for column in columns {
            self.column(None, &name(column));
        }
        self.scopes = outer;
    }

    fn table(&mut self, factor: &TableFactor, is_apply: bool) -> Outline {
        let (outline, alias) = match factor {
            TableFactor::Table { name, alias, args: None, .. } => (self.named_table(name), alias),
            TableFactor::Derived { lateral, subquery, alias } if *lateral || is_apply => (self.query(subquery), alias),
            TableFactor::Derived { subquery, alias, .. } => {
                let siblings = std::mem::take(self.innermost());
                let outline = self.query(subquery);
                *self.innermost() = siblings;
                (outline, alias)
            }
            TableFactor::NestedJoin { table_with_joins, alias } => (self.joined_tables(table_with_joins), alias),
            TableFactor::Table { alias, args: Some(ast::TableFunctionArgs { args, .. }), .. }
            | TableFactor::Function { alias, args, .. } => {
                self.arguments(args);
                (function_rows(alias.as_ref()), alias)
            }
            TableFactor::UNNEST { alias, array_exprs, .. } => {
                for array in array_exprs {
                    self.operand(array);
                }
                (function_rows(alias.as_ref()), alias)
            }
            _ => return Outline::unknown(),
        };
        match alias {
            Some(alias) => renamed(outline, alias),
            None => outline,
        }
    }

    fn named_table(&mut self, parts: &ast::ObjectName) -> Outline {
        if let [only] = &parts.0[..] {
            let named = self.named_queries.iter().map(|(name, outline)| (name, outline));
            if let Some(outline) = name(only).find(named).pop() {
                return outline.clone();
            }
            if only.quote_style.is_none() && only.value.eq_ignore_ascii_case("dual") {
                return Outline::default();
            }
        }
        let reference = QualifiedName::new(parts.0.iter().map(name).collect());
        let table = Some(self.tables.table(&reference));
        Outline { selected: Vec::new(), wildcards: vec![Wildcard { alias: Some(reference.name), table }] }
    }
}

fn renamed(outline: Outline, alias: &ast::TableAlias) -> Outline {
    let columns: Vec<Name> = alias.columns.iter().map(name).collect();
    outline.renamed(&name(&alias.name), &columns)
}

/// The alias of a function also names its only column.
fn function_rows(alias: Option<&ast::TableAlias>) -> Outline {
    let mut outline = Outline::unknown();
    if let Some(alias) = alias {
        outline.selected.push(Selected { alias: None, name: name(&alias.name), operand: Operand::default() });
    }
    outline
}

fn last_name(parts: &ast::ObjectName) -> Name {
    parts.0.last().map_or(Name::plain(""), name)
}

/// The name that some server gives to a column without AS.
fn implied_name(expr: &ast::Expr) -> Name {
    match expr {
        ast::Expr::Identifier(column) => name(column),
        ast::Expr::CompoundIdentifier(parts) => parts.last().map_or(Name::plain(""), name),
        ast::Expr::Nested(inner) | ast::Expr::Cast { expr: inner, .. } => implied_name(inner),
        ast::Expr::Function(function) => last_name(&function.name),
        _ => Name::plain(""),
    }
}
