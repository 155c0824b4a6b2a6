//! The walk over a plan.

use crate::algebra::{Evaluator, Expr, Node, Plan, Printer, Value, Var, VarSet, Variables};
use crate::backend::gluesql::log::Log;
use crate::backend::gluesql::rows::{Column, Indexes, Relation};
use crate::backend::gluesql::statement::{Runner, Source, Window};
use crate::backend::limits::Limits;
use crate::backend::session::Session;
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Result, count};
use crate::sql::Purpose;
use rustc_hash::FxHashMap;

/// Runs the plans of one request, on the embedded store and on the live database if there is one.
pub struct Execution<'a> {
    pub(super) database: &'a Database,
    pub(super) indexes: &'a Indexes,
    pub(super) evaluator: Evaluator,
    /// The results of the parts that several operators share, by the identity of their plans.
    shared: FxHashMap<usize, Shared>,
    /// For each recursion whose step is running, the rows of its last round.
    pub(super) last_rounds: Vec<Relation>,
    /// Present if the tables are on a server.
    pub(super) session: Option<Box<dyn Session>>,
    /// How careful the statements for that server are.
    pub(super) purpose: Purpose,
    /// The variables of the plan, for writing those statements.
    pub(super) names: Variables,
    /// Whether a table that is wanted as it is comes straight from our columns.
    pub(super) is_export: bool,
    pub log: Log,
    pub limits: Limits,
}

/// The result of a part of the plan that several operators read.
struct Shared {
    /// Kept, so that no other plan gets its identity.
    _plan: Plan,
    rows: Relation,
}

/// What the operator above needs of an input. The input may always give more.
#[derive(Clone, Copy)]
pub(super) struct Demand<'r> {
    /// Only these variables.
    pub vars: &'r VarSet,
    /// Only the rows that agree with one of these on the variables that both have.
    pub matching: Option<&'r Relation>,
    /// Only this many rows.
    pub limit: Option<usize>,
    /// Whether duplicates make no difference.
    pub is_set: bool,
}

impl<'r> Demand<'r> {
    /// All rows, with these variables.
    pub fn of(vars: &'r VarSet) -> Self {
        Self { vars, matching: None, limit: None, is_set: false }
    }
}

impl<'a> Execution<'a> {
    pub fn new(
        database: &'a Database,
        indexes: &'a Indexes,
        session: Option<Box<dyn Session>>,
        limits: Limits,
    ) -> Self {
        Self {
            database,
            indexes,
            evaluator: Evaluator::default(),
            shared: FxHashMap::default(),
            last_rounds: Vec::new(),
            session,
            purpose: Purpose::Guarded,
            names: Variables::default(),
            is_export: false,
            log: Log::default(),
            limits,
        }
    }

    /// For a dump or a materialised graph. All its statements on a server see one state of the database, and it takes
    /// whole tables from our columns, which spares a copy of each.
    pub fn begin_export(&mut self) {
        self.keep_snapshot();
        self.is_export = true;
    }

    /// For another plan in the same session.
    pub fn restart(&mut self, limits: Limits) {
        self.limits = limits;
        self.shared.clear();
    }

    /// The rows of a plan that has no terms in it, with at least the `needed` ones of its variables.
    pub fn run(&mut self, plan: &Plan, needed: &VarSet, names: &Variables) -> Result<Relation> {
        self.log.use_names(names);
        if self.log.is_recording() {
            self.log.avoid_tables(&self.database.catalog);
        }
        if self.session.is_some() {
            self.keep_snapshot();
            self.names = names.clone();
        } else {
            refuse_opaque_calls(plan)?;
        }
        let rows = self.rows(plan, Demand::of(needed))?;
        self.evaluator.check()?;
        if rows.len() > 0 {
            let work = |_: &Printer| {
                format!("the answers are built from the {} of {}", count(rows.len(), "row"), rows.label())
            };
            self.log.outside("has no RDF terms", work);
        }
        Ok(rows)
    }

    pub(super) fn runner(&mut self) -> Runner<'_> {
        Runner { database: self.database, limits: &self.limits, log: &mut self.log }
    }

    /// As [`Self::plan`], but a table is read.
    pub(super) fn rows(&mut self, plan: &Plan, demand: Demand) -> Result<Relation> {
        let source = self.plan(plan, demand)?;
        self.finish(source, demand)
    }

    pub(super) fn plan(&mut self, plan: &Plan, demand: Demand) -> Result<Source<'a>> {
        self.limits.check(0)?;
        let vars = demand.vars.intersection(plan.vars());
        let mut demand = Demand { vars: &vars, ..demand };
        if demand.matching.is_some_and(|rows| rows.vars().is_disjoint(plan.vars())) {
            demand.matching = None;
        }
        if let Some(fetched) = self.fetch_once(plan)? {
            return Ok(fetched.into());
        }
        match plan.node() {
            Node::Scan(scan) => self.scan(scan, demand.matching),
            Node::Values { vars, rows } => Ok(self.values(vars, rows).into()),
            Node::Filter { input, condition } => self.join(input.operands(), condition, demand),
            Node::Join(inputs) => self.join(inputs, &Expr::TRUE, demand),
            Node::LeftJoin(join) => self.left_join(join, demand).map(Source::from),
            Node::Project { input, outputs } => self.project(input, outputs, demand),
            Node::Union(inputs) => self.union(inputs, demand).map(Source::from),
            Node::Distinct(input) => {
                let source = self.plan(input, Demand { vars: input.vars(), limit: None, is_set: true, ..demand })?;
                self.distinct(source, input.vars()).map(Source::from)
            }
            Node::Order { input, keys } => self.order(input, keys, demand).map(Source::from),
            Node::Slice { input, offset, limit } => self.once(plan, |this| this.slice(input, *offset, *limit)),
            Node::Group { input, keys, aggregates } => self.once(plan, |this| this.group(input, keys, aggregates)),
            Node::Closure(closure) => self.once(plan, |this| this.closure(closure)),
            Node::Window { input, calls } => self.with_windows(input, calls, demand.vars).map(Source::from),
            Node::Recursion(recursion) if demand.limit.is_some() && demand.matching.is_none() => {
                self.recursion(recursion, demand.limit).map(Source::from)
            }
            Node::Recursion(recursion) => self.once(plan, |this| this.recursion(recursion, None)),
            Node::LastRound(vars) => self.last_round(vars).map(Source::from),
            Node::Triple(_) => Err(Diagnostic::error(Code::Internal, "a triple pattern was not unfolded").into()),
        }
    }

    /// As [`Self::fetch`], but the rounds of a recursion share what the server has given.
    fn fetch_once(&mut self, plan: &Plan) -> Result<Option<Relation>> {
        if self.last_rounds.is_empty() {
            return self.fetch(plan);
        }
        if let Some(shared) = self.shared.get(&plan.identity()) {
            return Ok(Some(shared.rows.clone()));
        }
        let Some(rows) = self.fetch(plan)? else { return Ok(None) };
        self.shared.insert(plan.identity(), Shared { _plan: plan.clone(), rows: rows.clone() });
        Ok(Some(rows))
    }

    /// Runs an operator whose result does not depend on what is asked of it, unless it has run already.
    fn once(&mut self, plan: &Plan, run: impl FnOnce(&mut Self) -> Result<Relation>) -> Result<Source<'a>> {
        if let Some(shared) = self.shared.get(&plan.identity()) {
            return Ok(shared.rows.clone().into());
        }
        let rows = run(self)?;
        self.shared.insert(plan.identity(), Shared { _plan: plan.clone(), rows: rows.clone() });
        Ok(rows.into())
    }

    fn values(&mut self, vars: &[Var], rows: &[Vec<Expr>]) -> Relation {
        let mut columns = Vec::new();
        for (at, &var) in vars.iter().enumerate() {
            let values: Vec<Value> =
                rows.iter().map(|row| self.evaluator.evaluate(&row[at], &|_| Value::Null)).collect();
            columns.push((var, Column::new(self.log.column_name(var), var.ty, values)));
        }
        let constants = Relation::new(rows.len(), columns);
        self.log.made_outside(constants, "has no table to read for it", |_| "the plan's own list of constants".into())
    }

    fn slice(&mut self, input: &Plan, offset: u64, limit: Option<u64>) -> Result<Relation> {
        // No relation has more rows than a `usize` counts.
        let rows = |count: u64| usize::try_from(count).unwrap_or(usize::MAX);
        let last = limit.map(|limit| rows(limit.saturating_add(offset)));
        let source = self.plan(input, Demand { limit: last, ..Demand::of(input.vars()) })?;
        self.window(source, input.vars(), Window { offset: rows(offset), limit: limit.map(rows) })
    }
}

/// Fails before any row is read if the plan has an expression that only a server can compute.
fn refuse_opaque_calls(plan: &Plan) -> Result<()> {
    let mut opaque = None;
    plan.visit(&mut |plan| opaque = opaque.or_else(|| plan.node().exprs().into_iter().find_map(Expr::opaque_call)));
    match opaque {
        Some(call) => Err(call.opaque_refusal().into()),
        None => Ok(()),
    }
}
