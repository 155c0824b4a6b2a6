//! A CSV file fills the table of its name if a script defines that one, and is a table of its own otherwise.

use super::literal::Literal;
use super::names::WrittenName;
use super::session::Session;
use super::values::ColumnInput;
use super::{Script, ScriptTable};
use crate::algebra::{Name, Type};
use crate::database::csv::{Sheet, infer_table, read_as, table_name};
use crate::diagnostic::{Code, Diagnostic, Result, Source};
use std::sync::Arc;

impl Script {
    /// `declared` is the number of tables that scripts define.
    pub(super) fn add_sheet(&mut self, source: &Arc<Source>, declared: usize) -> Result<()> {
        let (sheet, name) = (Sheet::read(source, &mut self.warnings)?, table_name(source));
        let span = sheet.header[0].span.clone();
        match self.matching(&WrittenName::bare(Name { quoted: false, ..name.clone() }, span.clone()))[..] {
            [at] if at < declared => self.tables[at].fill(&sheet),
            [] => {
                let (table, columns) = infer_table(&sheet, name, &mut self.warnings);
                let inputs = vec![ColumnInput::new(); columns.len()];
                self.tables.push(ScriptTable { columns, inputs, ..ScriptTable::new(table, span) });
                Ok(())
            }
            _ => {
                let problem = Diagnostic::error(Code::DuplicateTable, format!("there is a table \"{name}\" already"));
                Err(problem.at(&span).hint("a CSV file's table has the name of the file, so rename one").into())
            }
        }
    }
}

impl ScriptTable {
    fn fill(&mut self, sheet: &Sheet) -> Result<()> {
        let names = Vec::from_iter(sheet.header.iter().map(|header| (Name::plain(&header.text), header.span.clone())));
        let session = Session::default();
        let given = self.find_columns(&names)?;
        for (column, &at) in given.iter().enumerate() {
            let ty = self.table.columns[at].ty;
            let read = read_as(sheet, column, ty);
            for (row, cell) in sheet.column(column).enumerate() {
                let literal = match read.as_ref().map(|values| &values[row]) {
                    Some(value) if value.is_null() => Literal::Null,
                    Some(value) => Literal::Text(value.to_string().into()),
                    None if cell.is_empty() || ty != Type::Text && cell.trim().is_empty() => Literal::Null,
                    None => Literal::Text(cell.into()),
                };
                self.push(at, &literal, &session, || sheet.place(row, column))?;
            }
        }
        for at in (0..self.columns.len()).filter(|at| !given.contains(at)) {
            sheet.rows.iter().try_for_each(|row| self.push_default(at, &sheet.span(row), &session))?;
        }
        Ok(())
    }
}
