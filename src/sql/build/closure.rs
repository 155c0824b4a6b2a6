//! A transitive closure as a recursive query of the WITH clause.

use super::joins::merge;
use crate::algebra::{Closure, Name, Var};
use crate::diagnostic::Result;
use crate::sql::common::identifier::UniqueNames;
use crate::sql::common::layout::bracketed;
use crate::sql::generator::select::{Leaf, Query, Select, Source};
use crate::sql::generator::state::Generator;

impl Generator<'_> {
    /// A block that reads `path_rows_1 AS (start UNION next)`, where `next` joins `path_rows_1` with the step.
    pub fn closure(&mut self, closure: &Closure) -> Result<Select> {
        if !self.syntax.has_recursive_union() {
            return Err(self.syntax.cannot("a path with * or +").into());
        }
        let start = self.simple(&closure.start)?;
        let step = self.simple(&closure.step)?;
        let columns = self.name_columns(closure.start.vars().iter());
        let next = self.longer_paths(closure, step, &columns);

        let mut branches = vec![start, next];
        for branch in &mut branches {
            for (var, value) in &mut branch.outputs {
                *value = self.leaf(var.ty, Leaf::Typed(value.clone()));
            }
        }
        let sql = self.render(&Query::Union { branches, distinct: true }, &columns)?;

        self.is_recursive = true;
        let name = self.name_query("path", &bracketed(&sql));
        Ok(self.reading(Source::Named(name), &columns))
    }

    /// The recursive branch, which extends the paths found so far by one step.
    fn longer_paths(&mut self, closure: &Closure, step: Select, columns: &[(Var, String)]) -> Select {
        let name = self.next_query_name("path");
        let mut so_far = self.reading(Source::Named(name), columns);
        for (var, _) in &mut so_far.outputs {
            *var = in_place_of_end(closure, *var, &closure.from);
        }

        let joined = merge(so_far, step);
        let mut outputs = Vec::new();
        for &(var, _) in columns {
            if let Some(value) = joined.output(in_place_of_end(closure, var, &closure.to)) {
                outputs.push((var, value.clone()));
            }
        }
        Select { outputs, ..joined }
    }

    pub fn name_columns(&self, vars: impl Iterator<Item = Var>) -> Vec<(Var, String)> {
        let mut unique = UniqueNames::default();
        let mut columns = Vec::new();
        for var in vars {
            let name = unique.take(self.names.name(var));
            columns.push((var, self.syntax.identifier(&Name::plain(&name))));
        }
        columns
    }
}

/// For a variable of the path's end, the one at the same position in `replacements`. Any other stays as it is.
fn in_place_of_end(closure: &Closure, var: Var, replacements: &[Var]) -> Var {
    match closure.end.iter().position(|&end| end == var) {
        Some(at) => replacements[at],
        None => var,
    }
}
