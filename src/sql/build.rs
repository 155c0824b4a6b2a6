//! Folds the operators of a plan into as few SELECT blocks as SQL's order of clauses allows.

use super::bounds::{BIGINT, is_ordinary};
use super::dialect::{Dialect, Syntax};
use super::exactness::{Purpose, Risks};
use super::identifier::UniqueNames;
use super::mentions::Mention;
use super::select::{Item, Leaf, Query, Select, Source};
use crate::algebra::{
    Aggregate, AggregateFunction, Closure, Column, Expr, LeftJoin, Name, Node, Plan, Rows, Scan, SortKey, Storage,
    Type, Var, VarSet, Variables,
};
use crate::diagnostic::{Code, Diagnostic, Result};
use rustc_hash::FxHashMap;
use std::cell::RefCell;

pub struct Generator<'a> {
    pub syntax: &'static dyn Syntax,
    pub purpose: Purpose,
    pub risks: RefCell<Risks>,
    /// The text columns whose values are known, and hold no number or time that a server would misread.
    pub ordinary_texts: VarSet,
    pub names: &'a mut Variables,
    pub leaves: FxHashMap<Var, Leaf>,
    /// The variables that are never NULL, so that sorting by them needs no word on that.
    pub non_null: VarSet,
    pub with: Vec<String>,
    pub is_recursive: bool,
    /// Whether to write the [flat form](super::nesting).
    pub is_flat: bool,
    /// Present if the text is to have marks for them.
    pub mentions: Option<RefCell<Vec<Mention>>>,
    /// By the number of their item.
    pub scans: FxHashMap<usize, Mention>,
    items: usize,
}

impl<'a> Generator<'a> {
    pub fn new(dialect: Dialect, purpose: Purpose, names: &'a mut Variables) -> Self {
        Self {
            syntax: if purpose == Purpose::Printed { dialect.syntax() } else { dialect.live_syntax() },
            purpose,
            risks: RefCell::default(),
            ordinary_texts: VarSet::default(),
            names,
            leaves: FxHashMap::default(),
            non_null: VarSet::default(),
            with: Vec::new(),
            is_recursive: false,
            is_flat: false,
            mentions: None,
            scans: FxHashMap::default(),
            items: 0,
        }
    }

    fn leaf(&mut self, ty: Type, leaf: Leaf) -> Expr {
        let var = self.names.fresh("", ty);
        self.leaves.insert(var, leaf);
        var.into()
    }

    pub fn column(&self, value: &Expr) -> Option<&Column> {
        if let Leaf::Column { column, .. } = self.leaves.get(&value.as_var()?)? { Some(column) } else { None }
    }

    /// Whether other formulas can be built on it after grouping by it.
    fn is_plain_key(&self, key: &Expr) -> bool {
        let is_converted = |column: &Column| !matches!(column.storage, Storage::Native | Storage::Flag);
        key.args().is_empty() && !self.column(key).is_some_and(is_converted)
    }

    fn is_never_null(&self, select: &Select, var: Var) -> bool {
        select.output(var).is_some_and(|value| value.is_non_null(&self.non_null.union(&select.required_vars())))
    }

    fn item(&mut self, source: Source) -> Item {
        self.items += 1;
        Item { id: self.items, source, optional_on: None }
    }

    /// A block that reads these columns of one source.
    fn reading(&mut self, source: Source, columns: &[(Var, String)]) -> Select {
        let item = self.item(source);
        let output = |(var, name): &(Var, String)| {
            (*var, self.leaf(var.ty, Leaf::Column { item: item.id, column: Column::new(Name::parse(name), var.ty) }))
        };
        Select { outputs: columns.iter().map(output).collect(), from: vec![item], ..Select::default() }
    }

    fn name_columns(&self, vars: impl Iterator<Item = Var>) -> Vec<(Var, String)> {
        let mut unique = UniqueNames::default();
        vars.map(|var| (var, self.syntax.identifier(&Name::plain(&unique.take(self.names.name(var)))))).collect()
    }

    /// A plain column keeps its name and its quotes, and so needs no AS.
    fn name_outputs(&self, select: &Select) -> Vec<(Var, String)> {
        let mut unique = UniqueNames::default();
        let name = |(var, value): &(Var, Expr)| {
            // Those of VALUES are only numbered.
            let own = self.column(value).map(|column| &column.name).filter(|name| !name.text.starts_with("column"));
            let name = unique.take(own.map_or(self.names.name(*var), |name| &name.text));
            (*var, self.syntax.identifier(own.filter(|own| *own.text == name).unwrap_or(&Name::plain(&name))))
        };
        select.outputs.iter().map(name).collect()
    }

    pub fn query(&mut self, plan: &Plan) -> Result<Query> {
        let query = match plan.node() {
            Node::Scan(scan) => self.scan(scan).into(),
            Node::Values { vars, rows } => self.values(vars, rows)?.into(),
            Node::Filter { input, condition } => {
                self.query(input).and_then(|input| self.filter(input, condition))?.into()
            }
            Node::Project { input, outputs } => {
                let is_injective = input
                    .vars()
                    .is_subset(&outputs.iter().flat_map(|output| output.1.determined_vars(input.non_null())).collect());
                self.query(input).and_then(|query| self.project(query, outputs, is_injective))?
            }
            Node::Join(inputs) => self.join(inputs)?.into(),
            Node::LeftJoin(join) => self.left_join(join)?.into(),
            Node::Union(inputs) => inputs
                .iter()
                .map(|input| self.query(input))
                .collect::<Result<_>>()
                .and_then(|branches| self.union(branches))?,
            Node::Distinct(input) => self.query(input).and_then(|input| self.distinct(input))?,
            Node::Group { input, keys, aggregates } => {
                // A server does not find a grouped formula again inside a larger one, so each key is a column first.
                let select = self.simple(input)?;
                let is_plain = keys.iter().filter_map(|&key| select.output(key)).all(|key| self.is_plain_key(key));
                let select = if is_plain { select } else { self.wrap(select.into())? };
                let grouped = self.group(select, keys, aggregates);
                // An aggregate cannot stand in a bound operand, but its column can.
                if self.is_flat { self.wrap(grouped.into())?.into() } else { grouped.into() }
            }
            Node::Order { input, keys } => self.query(input).and_then(|input| self.order(input, keys))?.into(),
            Node::Slice { input, offset, limit } => {
                let may_be_distinct = *offset == 0 || self.syntax.skips_distinct_rows();
                let fits = |select: &Select| !select.is_sliced() && (may_be_distinct || !select.distinct);
                Select {
                    offset: *offset,
                    limit: *limit,
                    ..self.query(input).and_then(|input| self.select_if(input, fits))?
                }
                .into()
            }
            Node::Closure(closure) => self.closure(closure)?.into(),
            Node::Triple(_) => {
                return Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into());
            }
        };
        Ok(query)
    }

    /// The query as a block that fits: as it is, or else as a subquery of a new one.
    pub fn select_if(&mut self, query: Query, fits: impl Fn(&Select) -> bool) -> Result<Select> {
        match query {
            Query::Select(select) if fits(&select) => Ok(*select),
            query => self.wrap(query),
        }
    }

    fn simple(&mut self, plan: &Plan) -> Result<Select> {
        Ok(Select { order: Vec::new(), ..self.query(plan).and_then(|query| self.select_if(query, Select::is_simple))? })
    }

    /// The order goes on outside, by columns of its own.
    fn wrap(&mut self, mut query: Query) -> Result<Select> {
        let mut order = Vec::new();
        if let Query::Select(select) = &mut query {
            for key in select.order.clone() {
                let known = select
                    .outputs
                    .iter()
                    .find(|output| output.1 == key.expr && key.expr.ty() != Type::Text)
                    .map(|output| output.0);
                let var = known.unwrap_or_else(|| self.names.fresh("sort_key", key.expr.ty()));
                select.outputs.extend(known.is_none().then(|| (var, key.expr.clone())));
                order.push((var, key.descending, known.is_none()));
            }
            if !select.is_sliced() {
                select.order.clear();
            }
        }
        let first = &query.branches()[0];
        let columns = self.name_outputs(first);
        let never_null = |&var: &Var| query.branches().iter().all(|one| self.is_never_null(one, var));
        let never_null: Vec<Var> = first.outputs.iter().map(|output| output.0).filter(never_null).collect();
        let (is_volatile, alias) =
            (first.outputs.iter().any(|output| output.1.is_volatile()), super::render::alias_for(&query));
        let sql = self.render(&query, &columns)?;
        // A random value must be drawn once for each row, however a server joins it.
        let source = if is_volatile {
            Source::Named(self.name_query("drawn", &self.syntax.materialized(&sql)))
        } else {
            Source::Subquery(sql, alias)
        };
        let mut outer = self.reading(source, &columns);
        for (var, column) in &outer.outputs {
            self.bound_by(column, &Vec::from_iter(query.branches().iter().filter_map(|branch| branch.output(*var))));
        }
        self.non_null.extend(never_null.into_iter().filter_map(|var| outer.output(var)?.as_var()));
        outer.order = order
            .iter()
            .filter_map(|&(var, descending, _)| Some(SortKey { expr: outer.output(var)?.clone(), descending }))
            .collect();
        outer.outputs.retain(|output| !order.iter().any(|&(var, _, is_extra)| is_extra && var == output.0));
        Ok(outer)
    }

    /// Notes what is known of a column that has only the values of these expressions.
    fn bound_by(&mut self, column: &Expr, sources: &[&Expr]) {
        let Some(var) = column.as_var() else { return };
        let digits = self.digits_of_all(sources.iter().copied());
        if let Some(Leaf::Column { column, .. }) = self.leaves.get_mut(&var) {
            column.digits = digits;
        }
        let is_known = |source: &&Expr| match source {
            Expr::Value(value) => is_ordinary(value),
            Expr::Null(_) => true,
            Expr::Var(var) => self.ordinary_texts.contains(*var),
            Expr::Call(_) => false,
        };
        if var.ty == Type::Text && sources.iter().all(is_known) {
            self.ordinary_texts.insert(var);
        }
    }

    fn scan(&mut self, scan: &Scan) -> Select {
        let item = self.item(Source::Table(scan.table.clone()));
        self.scans.insert(item.id, Mention { serves: scan.serves, table: scan.table.id, column: None });
        let mut select = Select::default();
        for (at, arg) in &scan.args {
            let mut column = scan.table.columns[*at].clone();
            if column.ty == Type::Integer {
                column.digits.get_or_insert(BIGINT);
            }
            let is_never_null = !column.nullable;
            let value = self.leaf(column.ty, Leaf::Column { item: item.id, column });
            self.non_null.extend(value.as_var().filter(|_| is_never_null));
            if let Rows::Facts(columns) = &scan.table.rows
                && columns[*at].iter().all(is_ordinary)
            {
                self.ordinary_texts.extend(value.as_var());
            }
            match arg.as_var().filter(|&var| select.output(var).is_none()) {
                Some(var) => select.outputs.push((var, value)),
                None => select.conditions.push(value.equals(arg.substitute(&select.substitution()))),
            }
        }
        Select { from: vec![item], ..select }
    }

    fn values(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Result<Select> {
        Ok(match rows {
            [] => Select {
                outputs: vars.iter().map(|&var| (var, Expr::Null(var.ty))).collect(),
                conditions: vec![Expr::FALSE],
                ..Select::default()
            },
            [row] => Select { outputs: vars.iter().copied().zip(row.iter().cloned()).collect(), ..Select::default() },
            _ => {
                let columns: Vec<(Var, String)> =
                    vars.iter().zip(1..).map(|(&var, number)| (var, format!("column{number}"))).collect();
                let alias = vars.last().map_or("rows".into(), |&var| format!("{}_list", self.names.name(var)));
                let select = self.reading(Source::Subquery(self.render_values(rows)?, alias), &columns);
                for (at, (_, column)) in select.outputs.iter().enumerate() {
                    self.bound_by(column, &Vec::from_iter(rows.iter().map(|row| &row[at])));
                }
                select
            }
        })
    }

    fn filter(&mut self, input: Query, condition: &Expr) -> Result<Select> {
        let mut select = self.select_if(input, |select| {
            !select.is_sliced() && select.is_transparent() && !(select.distinct && condition.is_volatile())
        })?;
        let condition = condition.substitute(&select.substitution());
        if select.group.is_some() { &mut select.having } else { &mut select.conditions }
            .extend_from_slice(condition.conjuncts());
        Ok(select)
    }

    fn order(&mut self, input: Query, keys: &[SortKey]) -> Result<Select> {
        // To sort distinct rows by a formula, a block groups them, and the formula is then built on its keys.
        let formulas = keys.iter().map(|key| key.expr.without_collation()).filter(|expr| expr.as_var().is_none());
        let built_on: VarSet = formulas.flat_map(|expr| Vec::from_iter(expr.vars().iter())).collect();
        let can_build = |select: &Select| {
            !select.distinct || built_on.iter().filter_map(|var| select.output(var)).all(|key| self.is_plain_key(key))
        };
        let select = match input {
            Query::Select(select) if !select.is_sliced() && select.is_transparent() && can_build(&select) => *select,
            input => self.wrap(input)?,
        };
        let substitution = select.substitution();
        let order = keys.iter().map(|key| SortKey { expr: key.expr.substitute(&substitution), ..*key }).collect();
        Ok(Select { order, ..select })
    }

    /// A projection can go under a DISTINCT if it keeps different rows different.
    pub fn project(&mut self, input: Query, outputs: &[(Var, Expr)], is_injective: bool) -> Result<Query> {
        let is_renaming = outputs.iter().all(|output| output.1.args().is_empty());
        let apply = |select: Select| {
            let substitution = select.substitution();
            Select {
                outputs: outputs.iter().map(|(var, expr)| (*var, expr.substitute(&substitution))).collect(),
                ..select
            }
        };
        let is_volatile = outputs.iter().any(|output| output.1.is_volatile());
        let keeps_all = |branch: &Select| {
            branch.outputs.iter().all(|(var, _)| outputs.iter().any(|output| output.1.as_var() == Some(*var)))
        };
        Ok(match input {
            Query::Union { branches, distinct } if is_renaming && (!distinct || keeps_all(&branches[0])) => {
                Query::Union { branches: branches.into_iter().map(apply).collect(), distinct }
            }
            Query::Select(select) if select.distinct && self.groups_instead(&select, outputs, is_injective) => {
                let mut keys = Vec::from_iter(select.outputs.iter().map(|output| output.1.clone()));
                if !keys.iter().all(|key| key.is_constant() || self.is_plain_key(key)) {
                    // They follow from the other keys, but a server cannot tell.
                    keys.extend(select.order.iter().map(|key| key.expr.without_collation().clone()));
                }
                keys.retain(|key| !key.is_constant());
                Select { distinct: false, group: Some(keys), ..apply(*select) }.into()
            }
            input => {
                // Without an aggregate among its outputs, a block with no keys would give a row for each input row.
                let stays_grouped = |select: &Select| {
                    select.group.as_ref().is_none_or(|keys| !keys.is_empty())
                        || apply(select.clone()).outputs.iter().any(|output| !output.1.is_constant())
                };
                let fits = |select: &Select| {
                    (is_renaming || select.is_transparent())
                        && (!select.distinct || is_injective && !is_volatile)
                        && stays_grouped(select)
                };
                apply(self.select_if(input, fits)?).into()
            }
        })
    }

    /// DISTINCT compares and sorts its own outputs only. Grouping by its columns has no such limit.
    fn groups_instead(&self, select: &Select, outputs: &[(Var, Expr)], is_injective: bool) -> bool {
        let substitution = select.substitution();
        let is_selected = |key: &SortKey| outputs.iter().any(|output| output.1.substitute(&substitution) == key.expr);
        // A server finds a grouped formula again only where it stands alone.
        let stands_alone = |var| outputs.iter().all(|(_, expr)| expr.as_var().is_some() || !expr.vars().contains(var));
        let can_be_key = |(var, key): &(Var, Expr)| match self.column(key) {
            Some(column) if column.storage == Storage::Native => true,
            _ => key.is_constant() || is_injective && stands_alone(*var) && key.may_be_copied(),
        };
        !(is_injective && select.order.iter().all(is_selected))
            && select.outputs.iter().all(can_be_key)
            && select.outputs.iter().any(|output| !output.1.is_constant())
    }

    fn join(&mut self, inputs: &[Plan]) -> Result<Select> {
        let (mut open, mut joined) = (Vec::from_iter(inputs), Select::default());
        while !open.is_empty() {
            // Each table follows one that it shares a variable with.
            let shared = |input: &&Plan| input.vars().iter().filter(|&var| joined.output(var).is_some()).count();
            let next = (0..open.len()).rev().max_by_key(|&at| shared(&open[at])).unwrap_or(0);
            let select = self.simple(open.remove(next))?;
            joined = merge(joined, select);
        }
        Ok(joined)
    }

    /// A loop takes a chain of them, which may be longer than a browser's stack allows.
    fn left_join(&mut self, last: &LeftJoin) -> Result<Select> {
        let mut first = last;
        let mut later = Vec::new();
        while let Node::LeftJoin(earlier) = first.left.node() {
            later.push(first);
            first = earlier;
        }
        let left = self.simple(&first.left)?;
        let mut joined = self.join_to(left, first)?;
        for join in later.into_iter().rev() {
            let left = Select { order: Vec::new(), ..self.select_if(joined.into(), Select::is_simple)? };
            joined = self.join_to(left, join)?;
        }
        Ok(joined)
    }

    /// `left` is the block for the left input.
    fn join_to(&mut self, left: Select, join: &LeftJoin) -> Result<Select> {
        let right = self.simple(&join.right)?;
        let is_column = |var: Var| matches!(self.leaves.get(&var), Some(Leaf::Column { .. }));
        let vanishes =
            |output: &(Var, Expr)| join.left.vars().contains(output.0) || output.1.strict_vars().iter().any(is_column);
        let fits = join.flag.is_some() || !right.from.is_empty() && right.outputs.iter().all(vanishes);
        let right = if fits { right } else { self.wrap(right.into())? };
        let mut left = if join.flag.is_some() || !left.from.is_empty() { left } else { self.wrap(left.into())? };
        let own_conditions = right.conditions.clone();
        let mut matched = merge(
            Select { outputs: left.outputs.clone(), ..Select::default() },
            Select { conditions: Vec::new(), ..right },
        );
        matched.conditions.extend_from_slice(join.condition.substitute(&matched.substitution()).conjuncts());
        if let Some(flag) = join.flag {
            matched.conditions.extend(own_conditions);
            let exists = self.leaf(Type::Boolean, Leaf::Exists(Box::new(Select { outputs: Vec::new(), ..matched })));
            self.non_null.extend(exists.as_var());
            left.outputs.push((flag, exists));
            return Ok(left);
        }
        let optional: VarSet = matched.outputs[left.outputs.len()..]
            .iter()
            .flat_map(|output| Vec::from_iter(output.1.vars().iter()))
            .collect();
        self.non_null = self.non_null.difference(&optional);
        let item = if matched.from.len() == 1 {
            matched.conditions.extend(own_conditions);
            matched.from.remove(0)
        } else {
            self.item(Source::Nested(matched.from, own_conditions))
        };
        left.from.push(Item { optional_on: Some(matched.conditions), ..item });
        Ok(Select { outputs: matched.outputs, ..left })
    }

    pub fn union(&mut self, inputs: Vec<Query>) -> Result<Query> {
        let mut branches = Vec::new();
        for input in inputs {
            match input {
                Query::Union { branches: nested, distinct: false } => branches.extend(nested),
                input => {
                    branches.push(Select { order: Vec::new(), ..self.select_if(input, |select| !select.is_sliced())? })
                }
            }
        }
        while branches.len() > self.syntax.most_union_branches() {
            let chunks: Vec<Vec<Select>> =
                branches.chunks(self.syntax.most_union_branches()).map(<[Select]>::to_vec).collect();
            branches = chunks
                .into_iter()
                .map(|branches| self.wrap(Query::Union { branches, distinct: false }))
                .collect::<Result<_>>()?;
        }
        Ok(Query::Union { branches, distinct: false })
    }

    fn distinct(&mut self, input: Query) -> Result<Query> {
        if let Query::Union { branches, .. } = input {
            return Ok(Query::Union { branches, distinct: true });
        }
        let mut select =
            self.select_if(input, |select| !select.is_sliced() && select.group.is_none() && !select.distinct)?;
        if select.order.is_empty() {
            return Ok(Select { distinct: true, ..select }.into());
        }
        // The rows are sorted by what is not selected, and each stays where it first appears.
        let (keys, position) =
            (Vec::from_iter(select.outputs.iter().map(|output| output.0)), self.names.fresh("position", Type::Integer));
        let number = self.leaf(Type::Integer, Leaf::RowNumber(std::mem::take(&mut select.order)));
        select.outputs.push((position, number));
        let numbered = self.wrap(select.into())?;
        let mut grouped = self.group(
            numbered,
            &keys,
            &[(position, Aggregate { function: AggregateFunction::Min, arg: Some(position.into()), distinct: false })],
        );
        grouped.order.extend(grouped.outputs.pop().map(|(_, expr)| SortKey { expr, descending: false }));
        grouped.having.extend(keys.is_empty().then(|| grouped.order[0].expr.clone().bound()));
        Ok(grouped.into())
    }

    fn group(&mut self, input: Select, keys: &[Var], aggregates: &[(Var, Aggregate)]) -> Select {
        let substitution = input.substitution();
        let mut outputs: Vec<(Var, Expr)> = keys.iter().map(|key| (*key, substitution[key].clone())).collect();
        let group: Vec<Expr> = outputs.iter().map(|output| output.1.clone()).filter(|key| !key.is_constant()).collect();
        let mut having = Vec::new();
        if group.is_empty() && !keys.is_empty() {
            let count = self.leaf(
                Type::Integer,
                Leaf::Aggregate(Aggregate { function: AggregateFunction::Count, arg: None, distinct: false }),
            );
            having.push(count.compare(crate::algebra::Comparison::Greater, Expr::integer(0)));
        }
        for (var, aggregate) in aggregates {
            let arg = aggregate.arg.as_ref().map(|arg| arg.substitute(&substitution));
            outputs.push((*var, self.leaf(var.ty, Leaf::Aggregate(Aggregate { arg, ..aggregate.clone() }))));
        }
        Select { outputs, group: Some(group), having, ..input }
    }

    fn closure(&mut self, closure: &Closure) -> Result<Select> {
        if !self.syntax.has_recursive_union() {
            return Err(self.syntax.cannot("a path with * or +").into());
        }
        let (start, step) = (self.simple(&closure.start)?, self.simple(&closure.step)?);
        let columns = self.name_columns(closure.start.vars().iter());
        let name = self.next_query_name("path");
        let mut so_far = self.reading(Source::Named(name), &columns);
        let moved = |var: Var, to: &[Var]| closure.end.iter().position(|&end| end == var).map_or(var, |at| to[at]);
        so_far.outputs.iter_mut().for_each(|output| output.0 = moved(output.0, &closure.from));
        let mut next = merge(so_far, step);
        next.outputs = columns
            .iter()
            .filter_map(|(var, _)| Some((*var, next.output(moved(*var, &closure.to))?.clone())))
            .collect();
        let mut branches = vec![start, next];
        for output in branches.iter_mut().flat_map(|branch| &mut branch.outputs) {
            output.1 = self.leaf(output.0.ty, Leaf::Typed(output.1.clone()));
        }
        let sql = self.render(&Query::Union { branches, distinct: true }, &columns)?;
        self.is_recursive = true;
        let name = self.name_query("path", &super::render::bracketed(&sql));
        Ok(self.reading(Source::Named(name), &columns))
    }

    fn next_query_name(&self, stem: &str) -> String {
        format!("{stem}_rows_{}", self.with.len() + 1)
    }

    fn name_query(&mut self, stem: &str, bracketed: &str) -> String {
        let name = self.next_query_name(stem);
        self.with.push(format!("{name} AS {bracketed}"));
        name
    }
}

/// The natural join of two simple blocks.
fn merge(mut left: Select, right: Select) -> Select {
    for (var, expr) in right.outputs {
        match left.output(var) {
            Some(known) => left.conditions.extend_from_slice(expr.equals(known.clone()).as_condition().conjuncts()),
            None => left.outputs.push((var, expr)),
        }
    }
    left.from.extend(right.from);
    left.conditions.extend(right.conditions);
    left
}
