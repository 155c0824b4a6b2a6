//! What is known of the columns of a query while its tables are not, and which table a name belongs to.

use super::schema::{ColumnId, Tables};
use crate::algebra::{Name, Type};

/// What an expression tells of types.
#[derive(Clone, Default)]
pub struct Operand {
    /// Its type, if a constant gives it one. A string gives none, since it can stand for any value.
    pub ty: Option<Type>,
    /// The columns whose type it has: `a` and `b` for `COALESCE(a, b) + 1`.
    pub columns: Vec<ColumnId>,
    /// Whether it is the result of arithmetic.
    pub is_computed: bool,
}

impl Operand {
    pub fn of_type(ty: Type) -> Self {
        Self { ty: if ty == Type::Text { None } else { Some(ty) }, ..Self::default() }
    }

    fn of_column(column: ColumnId) -> Self {
        Self { columns: vec![column], ..Self::default() }
    }

    /// A value that has the common type of both.
    pub fn merged(mut self, other: Self) -> Self {
        for column in other.columns {
            if !self.columns.contains(&column) {
                self.columns.push(column);
            }
        }
        Self { ty: self.ty.max(other.ty), columns: self.columns, is_computed: self.is_computed || other.is_computed }
    }
}

/// A column that a query names in its select list.
#[derive(Clone)]
pub struct Selected {
    pub alias: Option<Name>,
    pub name: Name,
    pub operand: Operand,
}

/// All the columns of a table, whichever they are.
#[derive(Clone, PartialEq)]
pub struct Wildcard {
    pub alias: Option<Name>,
    /// Its position among the tables. `None` for the rows of a function.
    pub table: Option<usize>,
}

/// The columns of a query or of a FROM clause.
///
/// `SELECT j.*, g.shade FROM jar j, glaze g` has the column `shade`, and the wildcard for `jar` under the alias `j`.
#[derive(Clone, Default)]
pub struct Outline {
    pub selected: Vec<Selected>,
    pub wildcards: Vec<Wildcard>,
}

/// What a name is found to be.
pub enum Placement {
    Found(Operand),
    /// Any of these could have it.
    Doubtful(Vec<Wildcard>),
    Missing,
}

impl Outline {
    /// The rows of a function, or of anything else whose columns cannot be told.
    pub fn unknown() -> Self {
        Self { selected: Vec::new(), wildcards: vec![Wildcard { alias: None, table: None }] }
    }

    pub fn extend(&mut self, other: Self) {
        self.selected.extend(other.selected);
        self.wildcards.extend(other.wildcards);
    }

    /// The part that `alias.*` stands for.
    pub fn part(&self, alias: &Name) -> Self {
        let mut part = self.clone();
        part.selected.retain(|column| is_called(column.alias.as_ref(), alias));
        part.wildcards.retain(|wildcard| is_called(wildcard.alias.as_ref(), alias));
        part
    }

    /// The same columns under one alias, with other names for the first ones. None is there twice.
    pub fn renamed(self, alias: &Name, names: &[Name]) -> Self {
        let mut renamed = Self::default();
        let has_places = self.wildcards.is_empty();
        for (at, name) in names.iter().enumerate() {
            let operand = match self.selected.get(at) {
                Some(column) if has_places => column.operand.clone(),
                _ => Operand::default(),
            };
            renamed.selected.push(Selected { alias: Some(alias.clone()), name: name.clone(), operand });
        }
        if !names.is_empty() && !has_places {
            return renamed;
        }

        for column in self.selected.into_iter().skip(names.len()) {
            if renamed.selected.iter().all(|known| known.name != column.name) {
                renamed.selected.push(Selected { alias: Some(alias.clone()), ..column });
            }
        }
        for Wildcard { table, .. } in self.wildcards {
            let wildcard = Wildcard { alias: Some(alias.clone()), table };
            if !renamed.wildcards.contains(&wildcard) {
                renamed.wildcards.push(wildcard);
            }
        }
        renamed
    }

    /// The column of this name in the select list, whatever its table.
    pub fn selects(&self, name: &Name) -> Option<&Operand> {
        name.find(self.selected.iter().map(|column| (&column.name, &column.operand))).first().copied()
    }

    /// The column of this name, if a select list has it or another use has shown that a table does.
    fn known(&self, name: &Name, tables: &Tables) -> Option<Operand> {
        if let Some(operand) = self.selects(name) {
            return Some(operand.clone());
        }
        self.wildcards.iter().find_map(|wildcard| tables.find(wildcard.table?, name)).map(Operand::of_column)
    }
}

fn is_called(own: Option<&Name>, alias: &Name) -> bool {
    !alias.find(own.into_iter().map(|own| (own, ()))).is_empty()
}

/// Finds a column in the FROM clauses around it, of which the innermost is last. If one table alone can have it,
/// that table gets it.
pub fn place(scopes: &[Outline], qualifier: Option<&Name>, name: &Name, tables: &mut Tables) -> Placement {
    let mut candidates: Vec<Wildcard> = Vec::new();
    for scope in scopes.iter().rev() {
        let part = qualifier.map(|alias| scope.part(alias));
        let visible = part.as_ref().unwrap_or(scope);
        if let Some(operand) = visible.known(name, tables) {
            // A table of a query further in would hide it, if it had such a column too.
            return if candidates.is_empty() { Placement::Found(operand) } else { Placement::Doubtful(candidates) };
        }
        for wildcard in &visible.wildcards {
            if candidates.iter().all(|known| known.table != wildcard.table) {
                candidates.push(wildcard.clone());
            }
        }
        if qualifier.is_some() && !(visible.selected.is_empty() && visible.wildcards.is_empty()) {
            break;
        }
    }

    match candidates[..] {
        [] => Placement::Missing,
        [Wildcard { table: Some(table), .. }] => Placement::Found(Operand::of_column(tables.add(table, name))),
        [Wildcard { table: None, .. }] => Placement::Found(Operand::default()),
        _ => Placement::Doubtful(candidates),
    }
}
