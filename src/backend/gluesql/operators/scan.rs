//! Beginning the read of a table, and narrowing it through indexes to the rows that the statement can use.

use super::execution::Execution;
use super::matching;
use crate::algebra::{Comparison, Expr, Op, Plan, Rows, Scan, Substitution, Value, Var, VarSet};
use crate::backend::gluesql::rows::{Profile, Relation, hash};
use crate::backend::gluesql::statement::{Read, Source, condition};
use crate::backend::gluesql::storage::table_name;
use crate::database::TableRows;
use crate::diagnostic::{Code, Diagnostic, Result};
use std::sync::Arc;

/// An index pays if it is asked for fewer keys than this share of the rows that would be read otherwise.
const MOST_KEYS_PER_ROW: f64 = 0.5;

/// Hashing the wanted keys to drop a table's other rows pays up to this many keys for each of its rows.
const MOST_HASHED_KEYS_PER_ROW: usize = 8;

/// The columns of a scan that are constants, or have one of these variables.
pub(super) fn fixed_columns(scan: &Scan, bound: &VarSet) -> Vec<usize> {
    scan.args.iter().filter(|(_, arg)| arg.uses_only(bound)).map(|(column, _)| *column).collect()
}

impl<'a> Execution<'a> {
    pub(super) fn stored(&self, scan: &Scan) -> Result<&'a TableRows> {
        if let Some(rows) = self.database.rows(scan.table.id) {
            return Ok(rows);
        }
        match &scan.table.rows {
            Rows::Opaque { cause, .. } => {
                let hint = "the embedded store cannot run this source; its SQL can still be printed for a server";
                Err((**cause).clone().hint(hint).into())
            }
            Rows::Stored | Rows::Facts(_) | Rows::Tripleview => {
                Err(Diagnostic::error(Code::Internal, "a view was not expanded").into())
            }
        }
    }

    /// Begins to read a table. It is narrowed to the rows that have the scan's constants, and can agree with `wanted`.
    pub(super) fn scan(&mut self, scan: &Scan, wanted: Option<&Relation>) -> Result<Source<'a>> {
        self.database.check_known(scan)?;
        let name = table_name(&self.database.catalog, &scan.table);
        let mut read = Read::new(Arc::clone(&scan.table), name, self.stored(scan)?, self.indexes);

        let mut repeated = Vec::new();
        for (column, arg) in &scan.args {
            if let Some(value) = arg.as_value() {
                read.constants.push((*column, value.clone()));
            } else if let Some(var) = arg.as_var() {
                match read.position(var) {
                    Some(first) => repeated.push([first, *column]),
                    None => read.outputs.push((var, *column)),
                }
            }
        }

        let rows_by_constants = self.scan_size(scan, &VarSet::default());
        let has_few_keys = |wanted: &Relation| (wanted.len() as f64) < MOST_KEYS_PER_ROW * rows_by_constants;
        match wanted {
            Some(wanted) if has_few_keys(wanted) => look_up(&mut read, scan, wanted),
            _ => look_up(&mut read, scan, &Relation::new(1, Vec::new())),
        }
        self.require_constants(&mut read);
        for columns in repeated {
            self.require_equal(&mut read, columns);
        }

        let mut source = Source::Table(Box::new(read));
        if let Some(wanted) = wanted
            && !has_few_keys(wanted)
            && wanted.len() <= MOST_HASHED_KEYS_PER_ROW.saturating_mul(source.len())
        {
            matching::drop_strays(&mut source, wanted);
        }
        Ok(source)
    }

    /// The read has only rows with its constants. Its statement says so too, as far as GlueSQL can.
    fn require_constants(&mut self, read: &mut Read) {
        for (at, value) in read.constants.clone() {
            let column = &read.table.columns[at];
            let profile = Profile::of([&value]);
            match condition::check_values(Comparison::Equal, column.ty, profile).and(read.check_room()) {
                Ok(()) => {
                    let equality = condition::equal(read.test(at), condition::constant(&value));
                    read.conditions.push(equality);
                }
                Err(reason) => self.log.outside(reason, |_| {
                    format!("an index finds the rows of {} with {} = {value}", read.name, column.name)
                }),
            }
        }
    }

    /// Two columns have the same variable, which joins the table with itself. So it is narrowed by that key too.
    fn require_equal(&mut self, read: &mut Read, [first, second]: [usize; 2]) {
        let first_values = read.column(first);
        let second_values = read.column(second);
        let are_equal =
            |row: usize| first_values.get(row) == second_values.get(row) && !first_values.get(row).is_null();
        let rows: Vec<u32> = (0..read.len() as u32).filter(|&row| are_equal(row as usize)).collect();
        read.narrow(&rows.into(), &[first, second]);

        let check = |at: usize| condition::check_values(Comparison::Equal, read.table.columns[at].ty, read.profile(at));
        match check(first).and(check(second)).and(read.check_room()) {
            Ok(()) => {
                let equality = condition::equal(read.test(first), read.test(second));
                read.conditions.push(equality);
            }
            Err(reason) => self.log.outside(reason, |_| {
                format!("{} is narrowed to the rows with {} = {}", read.name, first_values.name, second_values.name)
            }),
        }
    }

    /// Takes from a condition what the scans among these inputs can do by themselves. `x = 5` becomes a constant that an
    /// index looks up, and `x IS NOT NULL` goes if the column has no NULL. Gives the new inputs, and the other conditions.
    pub(super) fn push_into_scans(&self, inputs: &[Plan], condition: &Expr) -> (Vec<Plan>, Vec<Expr>) {
        let is_never_null = |var: Var| inputs.iter().filter_map(Plan::as_scan).any(|scan| self.is_full(scan, var));
        let is_only_in_scans =
            |var: Var| inputs.iter().all(|input| input.as_scan().is_some() || !input.vars().contains(var));

        let mut constants = Substitution::default();
        let mut rest = Vec::new();
        for conjunct in condition.conjuncts() {
            match conjunct.as_call() {
                Some((Op::IsNotNull, [Expr::Var(var)])) if is_never_null(*var) => {}
                Some((Op::Compare(Comparison::Equal), [Expr::Var(var), constant @ Expr::Value(_)]))
                    if is_only_in_scans(*var) && !constants.contains_key(var) =>
                {
                    constants.insert(*var, constant.clone());
                }
                _ => rest.push(conjunct.clone()),
            }
        }

        let with_constants = |input: &Plan| match input.as_scan() {
            Some(scan) if constants.keys().any(|&var| input.vars().contains(var)) => {
                Plan::from(scan.map_args(|arg| arg.substitute(&constants))).define(input.vars(), &constants)
            }
            _ => input.clone(),
        };
        (inputs.iter().map(with_constants).collect(), rest)
    }

    /// Whether a scan reads the variable from a loaded column that has no NULL.
    fn is_full(&self, scan: &Scan, var: Var) -> bool {
        let Some(rows) = self.database.rows(scan.table.id) else { return false };
        let Some(column) = scan.column_of(var) else { return false };
        !self.indexes.profile(scan.table.id, column, &rows.columns[column]).has_nulls
    }
}

/// Narrows a whole table by an index on the scan's constants, and on the variables that `wanted` has values for.
fn look_up(read: &mut Read, scan: &Scan, wanted: &Relation) {
    let columns = fixed_columns(scan, &wanted.vars());
    if columns.is_empty() {
        return;
    }
    let args: Vec<&Expr> = columns.iter().filter_map(|&column| scan.arg(column)).collect();
    let key = |row: usize| {
        hash(args.iter().filter_map(|arg| match arg.as_var() {
            Some(var) => Some(wanted.value(var, row)),
            None => arg.as_value(),
        }))
    };
    let mut found = read.index(&columns).rows_for_any((0..wanted.len()).map(key));

    // Different keys can have one hash.
    for (at, constant) in &read.constants {
        let values = read.column(*at);
        found.retain(|&row| values.get(row as usize) == constant);
    }
    read.narrow(&found.into(), &columns);
}

/// Narrows a whole table by indexes, if the condition is such as `a IN (1, 2)` or `a = 1 OR b = 2`. The statement
/// still has to test it.
pub(super) fn look_up_alternatives(read: &mut Read, condition: &Expr) {
    if read.len() < read.stored_rows() {
        return;
    }
    let parts = match condition.as_call() {
        Some((Op::Or, parts)) => parts,
        _ => std::slice::from_ref(condition),
    };
    let alternatives: Option<Vec<Alternatives>> = parts.iter().map(|part| Alternatives::of(part, read)).collect();
    let Some(alternatives) = alternatives else { return };

    let mut found = Vec::new();
    let mut columns = Vec::new();
    for Alternatives { column, values } in alternatives {
        found.extend(read.index(&[column]).rows_for_any(values.into_iter().map(|value| hash([value]))));
        columns.push(column);
    }
    if columns.len() > 1 {
        found.sort_unstable();
        found.dedup();
    }
    read.narrow(&found.into(), &columns);
}

/// The constants of which a column has to equal one.
struct Alternatives<'e> {
    column: usize,
    values: Vec<&'e Value>,
}

impl<'e> Alternatives<'e> {
    fn of(condition: &'e Expr, read: &Read) -> Option<Self> {
        let (Op::In | Op::Compare(Comparison::Equal), [tested, constants @ ..]) = condition.as_call()? else {
            return None;
        };
        let column = read.position(tested.without_collation().as_var()?)?;
        let values = constants.iter().map(Expr::as_value).collect::<Option<_>>()?;
        Some(Self { column, values })
    }
}
