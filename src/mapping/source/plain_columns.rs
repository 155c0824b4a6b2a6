//! The columns that an opaque subquery selects unchanged from a table. They keep their types without a server to ask.

use super::reader::{SourceReader, name};
use crate::algebra::{Column, Name, Storage, Type};
use crate::database::Relation;
use crate::diagnostic::limits;
use gluesql::core::sqlparser::ast::{self, SelectItem, SetExpr, TableFactor};

/// A column of a query or of its FROM clause.
#[derive(Clone)]
struct Selected {
    table: Option<Name>,
    name: Name,
    /// `None` where its type is not known.
    column: Option<Column>,
}

/// The columns that can be told of a query.
#[derive(Clone, Default)]
struct Selection {
    columns: Vec<Selected>,
    /// Whether it may have other columns too, or these in another order.
    is_open: bool,
}

/// The queries of the enclosing WITH clauses.
type Named = Vec<(Name, Selection)>;

impl SourceReader<'_> {
    /// The columns of a query whose types are known, under the names that it gives them.
    pub(super) fn plain_columns(&self, query: &ast::Query) -> Vec<Column> {
        let mut columns = Vec::new();
        for Selected { name, column, .. } in self.selection(query, Vec::new(), 0).columns {
            if let Some(column) = column {
                // An outer join may make any column NULL.
                columns.push(Column { name, nullable: true, ..column });
            }
        }
        columns
    }

    fn selection(&self, query: &ast::Query, mut named: Named, depth: usize) -> Selection {
        for cte in query.with.iter().flat_map(|with| &with.cte_tables) {
            // It may refer to itself, and then hides a table of its name.
            named.push((name(&cte.alias.name), Selection { columns: Vec::new(), is_open: true }));
            let selection = renamed(self.selection(&cte.query, named.clone(), depth + 1), &cte.alias);
            named.pop();
            named.push((name(&cte.alias.name), selection));
        }
        self.selection_of_body(&query.body, &named, depth)
    }

    fn selection_of_body(&self, body: &SetExpr, named: &Named, depth: usize) -> Selection {
        match body {
            _ if depth > limits::DEPTH => Selection { columns: Vec::new(), is_open: true },
            SetExpr::Query(query) => self.selection(query, named.clone(), depth + 1),
            SetExpr::Select(select) => self.selection_of_select(select, named, depth),
            SetExpr::SetOperation { left, right, .. } => {
                let mut left = self.selection_of_body(left, named, depth + 1);
                let right = self.selection_of_body(right, named, depth + 1);
                let kind = |selected: &Selected| {
                    selected.column.as_ref().map(|column| (column.ty, column.storage, column.digits))
                };
                let is_open = left.is_open || right.is_open;
                for (at, selected) in left.columns.iter_mut().enumerate() {
                    if is_open || right.columns.get(at).and_then(kind) != kind(selected) {
                        selected.column = None;
                    }
                }
                left
            }
            _ => Selection { columns: Vec::new(), is_open: true },
        }
    }

    fn selection_of_select(&self, select: &ast::Select, named: &Named, depth: usize) -> Selection {
        let mut from = Selection::default();
        for item in &select.from {
            self.add_tables(item, named, depth, &mut from);
        }
        let is_of = |selected: &Selected, table: &ast::Ident| {
            !self.reference(table).find(selected.table.iter().map(|own| (own, ()))).is_empty()
        };
        let mut selection = Selection::default();
        for item in &select.projection {
            let (expr, alias) = match item {
                SelectItem::UnnamedExpr(expr) => (expr, None),
                SelectItem::ExprWithAlias { expr, alias } => (expr, Some(alias)),
                SelectItem::Wildcard(_) => {
                    selection.columns.extend(from.columns.iter().cloned());
                    selection.is_open |= from.is_open || select.from.iter().any(|item| !item.joins.is_empty());
                    continue;
                }
                SelectItem::QualifiedWildcard(table, _) => {
                    let is_wanted = |selected: &&Selected| table.0.last().is_some_and(|table| is_of(selected, table));
                    selection.columns.extend(from.columns.iter().filter(is_wanted).cloned());
                    selection.is_open |= from.is_open;
                    continue;
                }
            };
            let names = match expr {
                ast::Expr::Identifier(column) => std::slice::from_ref(column),
                ast::Expr::CompoundIdentifier(names) => names,
                _ => &[],
            };
            let mut column = None;
            if let [tables @ .., last] = names {
                let visible =
                    from.columns.iter().filter(|selected| tables.last().is_none_or(|table| is_of(selected, table)));
                let found = self.reference(last).find(visible.map(|selected| (&selected.name, &selected.column)));
                let kind =
                    |column: &Option<Column>| column.as_ref().map(|column| (column.ty, column.storage, column.digits));
                if found.windows(2).all(|two| kind(two[0]) == kind(two[1])) {
                    column = found.first().and_then(|&column| column.clone());
                }
            } else if matches!(expr, ast::Expr::Function(call) if call.name.to_string().eq_ignore_ascii_case("count")) {
                column = Some(Column::new(Name::plain(""), Type::Integer));
            }
            selection.columns.push(Selected {
                table: None,
                name: alias.or(names.last()).map_or(Name::plain(""), name),
                column,
            });
        }
        selection
    }

    fn add_tables(&self, item: &ast::TableWithJoins, named: &Named, depth: usize, from: &mut Selection) {
        for factor in [&item.relation].into_iter().chain(item.joins.iter().map(|join| &join.relation)) {
            let (selection, alias) = match factor {
                TableFactor::Table { name, alias, args: None, .. } => (self.selection_of_table(name, named), alias),
                TableFactor::Derived { subquery, alias, .. } => {
                    (self.selection(subquery, named.clone(), depth + 1), alias)
                }
                TableFactor::NestedJoin { table_with_joins, alias: None } => {
                    self.add_tables(table_with_joins, named, depth + 1, from);
                    continue;
                }
                _ => (Selection { columns: Vec::new(), is_open: true }, &None),
            };
            let selection = if let Some(alias) = alias { renamed(selection, alias) } else { selection };
            from.is_open |= selection.is_open;
            from.columns.extend(selection.columns);
        }
    }

    fn selection_of_table(&self, table: &ast::ObjectName, named: &Named) -> Selection {
        if let [only] = &table.0[..]
            && let Some(selection) = name(only).find(named.iter().map(|(name, selection)| (name, selection))).pop()
        {
            return selection.clone();
        }
        let reference = self.catalog.reference(table.0.iter().map(name).collect(), self.search_path);
        let Ok(Relation::Table(table)) = self.catalog.resolve(&reference) else {
            return Selection { columns: Vec::new(), is_open: true };
        };
        let stored = table.columns.iter().filter(|column| column.storage != Storage::RowNumber);
        let selected = |column: &Column| Selected {
            table: Some(table.name.clone()),
            name: column.name.clone(),
            column: Some(column.clone()),
        };
        Selection { columns: stored.map(selected).collect(), is_open: self.catalog.is_inferred }
    }
}

fn renamed(mut selection: Selection, alias: &ast::TableAlias) -> Selection {
    if selection.is_open && !alias.columns.is_empty() {
        selection.columns.clear();
    }
    for (at, selected) in selection.columns.iter_mut().enumerate() {
        selected.table = Some(name(&alias.name));
        if let Some(column) = alias.columns.get(at) {
            selected.name = name(column);
        }
    }
    selection
}
