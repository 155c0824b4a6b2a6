//! A recursion as a query of the WITH clause.

use crate::algebra::{Recursion, Var};
use crate::diagnostic::Result;
use crate::sql::common::layout::bracketed;
use crate::sql::generator::select::{Leaf, Query, Select, Source};
use crate::sql::generator::state::{Generator, RecursiveQuery};

const RECURSIVE_WITH: &str = "this recursive WITH query";

impl Generator<'_> {
    /// A block that reads `recursive_rows_1 AS (start UNION ALL step)`.
    pub fn recursion(&mut self, recursion: &Recursion) -> Result<Select> {
        let steps = recursion.step.parts();
        let takes_steps = steps.len() == 1 || self.syntax.has_several_recursive_branches();
        if !self.syntax.has_recursive_union() || !takes_steps {
            return Err(self.syntax.cannot(RECURSIVE_WITH).into());
        }
        let columns = self.name_columns(recursion.columns.iter().copied());
        let mut branches = vec![self.simple(&recursion.start)?];

        self.recursions += 1;
        let name = format!("recursive_rows_{}", self.recursions);
        let column_names = columns.iter().map(|(_, column)| column.clone()).collect();
        let outer = self.recursive_query.replace(RecursiveQuery { name: name.clone(), columns: column_names });
        for step in &steps {
            let branch = self.simple(step)?;
            // Servers do not let a subquery read the rows so far.
            if !branch.from.iter().any(|item| matches!(&item.source, Source::Named(read) if *read == name)) {
                return Err(self.syntax.cannot(RECURSIVE_WITH).into());
            }
            branches.push(branch);
        }
        self.recursive_query = outer;

        for branch in &mut branches {
            for (var, value) in &mut branch.outputs {
                *value = self.leaf(var.ty, Leaf::Typed(value.clone()));
            }
        }
        let sql = self.render(&Query::Union { branches, distinct: recursion.distinct }, &columns)?;
        self.is_recursive = true;
        self.with.push(format!("{name} AS {}", bracketed(&sql)));
        Ok(self.reading(Source::Named(name), &columns))
    }

    /// The place where a step reads its own query.
    pub fn last_round(&mut self, vars: &[Var]) -> Result<Select> {
        let Some(RecursiveQuery { name, columns }) = self.recursive_query.clone() else {
            return Err(self.syntax.cannot("a step of a recursive WITH query on its own").into());
        };
        let columns: Vec<(Var, String)> = vars.iter().copied().zip(columns).collect();
        Ok(self.reading(Source::Named(name), &columns))
    }
}
