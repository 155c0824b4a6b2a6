//! PostgreSQL's partitioned tables. A dump has their rows in the partitions, and says which table each belongs to.

use super::Script;
use super::names::WrittenName;
use crate::diagnostic::{Code, Diagnostic, Result, limits};
use rustc_hash::FxHashMap;

/// What `ALTER TABLE whole ATTACH PARTITION part` says.
pub struct Attachment {
    pub whole: WrittenName,
    pub part: WrittenName,
}

impl Script {
    /// Copies the rows of each partition to the tables above it.
    pub(super) fn gather_partitions(&mut self) -> Result<()> {
        let mut wholes = FxHashMap::default();
        for Attachment { whole, part } in &self.attachments {
            let at = self.find(whole)?;
            if self.tables[at].row_count() > 0 {
                let problem = Diagnostic::unsupported("Inserting into a partitioned table").at(&whole.span);
                return Err(problem.hint("insert into its partitions, as pg_dump does by default").into());
            }
            wholes.insert(self.find(part)?, at);
        }
        for part in (0..self.tables.len()).filter(|&part| wholes.values().all(|&whole| whole != part)) {
            let chain = std::iter::successors(Some(part), |at| wholes.get(at).copied());
            let chain = Vec::from_iter(chain.take(limits::NESTING + 1));
            if chain.len() > limits::NESTING {
                let problem = limits::exceeded(format!("partitions are nested more than {} deep", limits::NESTING));
                return Err(problem.at(&self.tables[part].span).into());
            }
            chain[1..].iter().try_for_each(|&whole| self.copy_rows(part, whole))?;
            chain[1..].iter().try_for_each(|&whole| self.copy_references(whole, part))?;
            // The place of a row, which stands in for a key, is unique only in a partition.
            let mapped = chain.last().filter(|&&top| self.tables[top].table.primary_key.is_some()).unwrap_or(&part);
            chain.iter().filter(|at| *at != mapped).for_each(|&at| self.tables[at].repeats_rows = true);
        }
        Ok(())
    }

    /// A foreign key of a partitioned table holds for each partition.
    fn copy_references(&mut self, whole: usize, part: usize) -> Result<()> {
        for mut reference in self.tables[whole].references.clone() {
            let named =
                |&at: &usize| (self.tables[whole].table.columns[at].name.clone(), self.tables[part].span.clone());
            reference.columns = self.tables[part].find_columns(&Vec::from_iter(reference.columns.iter().map(named)))?;
            self.tables[part].references.push(reference);
        }
        Ok(())
    }

    fn copy_rows(&mut self, part: usize, whole: usize) -> Result<()> {
        for at in 0..self.tables[whole].columns.len() {
            let (column, from) = (&self.tables[whole].table.columns[at], &self.tables[part]);
            let own = from.find_columns(&[(column.name.clone(), from.span.clone())])?[0];
            if from.table.columns[own].ty != column.ty {
                let message = format!("{} has another type in this partition", self.tables[whole].table.describe([at]));
                return Err(Diagnostic::error(Code::Partition, message).at(&from.span).into());
            }
            let (values, unknown) = (from.columns[own].clone(), from.inputs[own].unknown.clone());
            let to = &mut self.tables[whole];
            to.columns[at].extend(values);
            to.inputs[at].unknown = to.inputs[at].unknown.take().or(unknown);
        }
        Ok(())
    }
}
