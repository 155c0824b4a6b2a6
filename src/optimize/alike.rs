//! The branches of a union that read the same tables, brought to common variables so that they can be compared.
//!
//! `cast(a, role: 1)` and `cast(b, role: 2)` both become `cast(person, role)`, with the conditions `role = 1` and
//! `role = 2`. A rule can then replace them by one scan.

use super::block::{Block, under_projection};
use crate::algebra::{Expr, Node, Plan, Scan, Substitution, TableId, Type, Value, Var, VarSet, Variables};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;

/// A column of the nth operand of a branch.
#[derive(PartialEq, Eq, Hash)]
struct Place {
    operand: usize,
    column: usize,
}

/// The variables that all branches of a group have in common.
type Columns = FxHashMap<Place, Var>;

/// A branch over the variables of its group, with its constants and joins as conditions.
pub struct Branch {
    /// The branch's position in the union.
    pub position: usize,
    /// The definitions of the union's variables, in their order.
    pub outputs: Vec<Expr>,
    /// The columns of its DISTINCT, if it has one.
    pub distinct_on: Option<VarSet>,
    conditions: Vec<Expr>,
    scans: Vec<Scan>,
    /// The operands that are VALUES.
    lists: Vec<Plan>,
}

/// Several branches as one join, and what each of them asks of its rows besides.
pub struct SharedJoin {
    pub join: Plan,
    /// One condition for each branch.
    pub filters: Vec<Expr>,
}

/// Some branches of a union, and the one plan that takes their place.
pub struct MergedBranches<'a> {
    pub branches: Vec<&'a Branch>,
    pub plan: Plan,
}

/// A branch as the union has it.
struct Member<'a> {
    position: usize,
    plan: &'a Plan,
    /// The block under its DISTINCT, if it has one.
    block: Block,
}

/// What an operand reads. Branches are alike if their operands read the same, in the same order.
#[derive(PartialEq, Eq, Hash)]
enum Source {
    Table(TableId),
    /// A list of terms, such as the classes that a variable can be.
    Terms {
        vars: Vec<Var>,
        rows: Vec<Vec<Expr>>,
    },
}

/// The groups of several branches that join the same tables and lists, perhaps under a DISTINCT.
pub fn groups(union: &Plan, names: &mut Variables) -> Vec<Vec<Branch>> {
    let mut by_sources = IndexMap::<Vec<Source>, Vec<Member>, FxBuildHasher>::default();
    for (position, plan) in union.branches().iter().enumerate() {
        let block = Block::of(under_distinct(plan).unwrap_or(plan));
        let sources: Option<Vec<Source>> = block.operands.iter().map(source).collect();
        let reads_a_table = block.scans().next().is_some();
        if reads_a_table && let Some(sources) = sources {
            by_sources.entry(sources).or_default().push(Member { position, plan, block });
        }
    }

    let mut groups = Vec::new();
    for members in by_sources.into_values() {
        if members.len() > 1 {
            let mut columns = Columns::default();
            let branches = members.iter().filter_map(|member| normalize(member, &mut columns, names));
            groups.push(branches.collect());
        }
    }
    groups
}

fn source(operand: &Plan) -> Option<Source> {
    match operand.node() {
        Node::Scan(scan) => Some(Source::Table(scan.table.id)),
        Node::Values { vars, rows } if vars.iter().all(|var| var.ty == Type::Term) => {
            Some(Source::Terms { vars: vars.clone(), rows: rows.clone() })
        }
        _ => None,
    }
}

fn under_distinct(branch: &Plan) -> Option<&Plan> {
    let Node::Distinct(input) = under_projection(branch).node() else { return None };
    Some(input)
}

/// Rewrites a branch over the variables of its group. `None` if it is volatile, or its DISTINCT is not on columns.
fn normalize(member: &Member, columns: &mut Columns, names: &mut Variables) -> Option<Branch> {
    let Member { position, plan, block } = member;
    let mut renamed = Substitution::default();
    let mut conditions = Vec::new();
    let mut scans = Vec::new();
    for (operand, scan) in block.scans() {
        let mut args = Vec::new();
        for (column, arg) in &scan.args {
            let definition = &scan.table.columns[*column];
            let place = Place { operand, column: *column };
            let var = *columns.entry(place).or_insert_with(|| names.fresh(definition.name.text.clone(), definition.ty));
            args.push((*column, var.into()));
            if let Some(old) = arg.as_var()
                && !renamed.contains_key(&old)
            {
                renamed.insert(old, var.into());
            } else {
                conditions.push(Expr::from(var).equals(arg.substitute(&renamed)));
            }
        }
        scans.push(scan.with_args(args));
    }
    conditions.extend_from_slice(block.condition.substitute(&renamed).conjuncts());

    let mut definitions = substituted(&block.outputs, &renamed);
    let mut distinct_on = None;
    if under_distinct(plan).is_some() {
        distinct_on = Some(definitions.values().map(Expr::as_var).collect::<Option<_>>()?);
        definitions = substituted(&Block::of(plan).outputs, &definitions);
    }
    let outputs: Vec<Expr> = plan.vars().iter().map(|var| definitions.remove(&var)).collect::<Option<_>>()?;
    if outputs.iter().chain(&conditions).any(Expr::is_volatile) {
        return None;
    }

    let lists = block.operands.iter().filter(|operand| operand.as_scan().is_none()).cloned().collect();
    Some(Branch { position: *position, outputs, distinct_on, conditions, scans, lists })
}

fn substituted(outputs: &[(Var, Expr)], substitution: &Substitution) -> Substitution {
    outputs.iter().map(|(var, expr)| (*var, expr.substitute(substitution))).collect()
}

/// The column and the constant of `column = constant`.
pub fn as_fixing(condition: &Expr) -> Option<(Var, &Value)> {
    let (column, constant) = condition.as_equality()?;
    Some((column.as_var()?, constant.as_value()?))
}

impl Branch {
    /// The constant that the branch's conditions give a column.
    fn constant(&self, column: Var) -> Option<&Value> {
        let mut fixings = self.conditions.iter().filter_map(as_fixing);
        let (_, value) = fixings.find(|(fixed, _)| *fixed == column)?;
        Some(value)
    }

    fn fixes_alike(&self, a: Var, b: Var) -> bool {
        self.constant(a).is_some_and(|value| self.constant(b) == Some(value))
    }
}

/// The nth scan of the branches, with every column that one of them reads.
fn widest_scan(branches: &[&Branch], at: usize) -> Plan {
    let mut args = BTreeMap::new();
    let mut serves = 0;
    for branch in branches {
        let scan = &branch.scans[at];
        args.extend(scan.args.iter().cloned());
        serves |= scan.serves;
    }
    let scan = branches[0].scans[at].with_args(args.into_iter().collect());
    Plan::from(Scan { serves, ..scan })
}

/// Turns a branch's `column = constant` into `column = twin`, which holds in all branches.
/// The twin is a column of the main scan that has the same constant as `column` in each of them.
fn equality_with_twin(condition: &Expr, branch: &Branch, branches: &[&Branch], main: &Plan) -> Option<Expr> {
    let (column, value) = as_fixing(condition)?;
    if branch.constant(column) != Some(value) {
        return None;
    }
    let is_twin = |&twin: &Var| twin.ty == column.ty && branches.iter().all(|other| other.fixes_alike(column, twin));
    let twin = main.vars().iter().find(is_twin)?;
    Some(Expr::from(column).equals(twin.into()))
}

/// Whether `a` implies that `b` is false.
fn denies(a: &Expr, b: &Expr) -> bool {
    b.conjuncts().iter().any(|conjunct| a.implies(&conjunct.clone().negated()))
}

impl SharedJoin {
    /// Makes one join of the branches. `None` unless what differs is about one table: a disjunction across tables
    /// would keep a server from filtering before it joins.
    pub fn of(branches: &[&Branch]) -> Option<Self> {
        let scans: Vec<Plan> = (0..branches[0].scans.len()).map(|at| widest_scan(branches, at)).collect();
        scans.iter().find_map(|main| Self::differing_in(main, &scans, branches))
    }

    /// The branches as one join, with filters on the scan `main` alone.
    fn differing_in(main: &Plan, scans: &[Plan], branches: &[&Branch]) -> Option<Self> {
        let is_common = |condition: &&Expr| branches.iter().all(|branch| branch.conditions.contains(condition));
        let mut common: Vec<Expr> = branches[0].conditions.iter().filter(is_common).cloned().collect();
        let mut filters = Vec::with_capacity(branches.len());
        for branch in branches {
            let mut on_main = Vec::new();
            for condition in &branch.conditions {
                if is_common(&condition) {
                    continue;
                }
                if condition.uses_only(main.vars()) {
                    on_main.push(condition);
                } else {
                    common.push(equality_with_twin(condition, branch, branches, main)?);
                }
            }
            filters.push(Expr::all(on_main.into_iter().cloned()));
        }

        let operands = scans.iter().chain(&branches[0].lists).cloned();
        Some(Self { join: Plan::join(operands).filter(Expr::all(common)), filters })
    }

    /// Whether no row passes two of the branches.
    pub fn is_exclusive(&self) -> bool {
        for (at, filter) in self.filters.iter().enumerate() {
            let excludes = |earlier: &Expr| denies(filter, earlier) || denies(earlier, filter);
            if !self.filters[..at].iter().all(excludes) {
                return false;
            }
        }
        true
    }

    /// The condition that some branch takes the row.
    ///
    /// Branches for every combination of some constants give a list for each column: `a IN (1, 2) AND b IN (3, 4)`.
    pub fn choice(&self) -> Expr {
        let columns = Expr::all(self.filters.iter().cloned()).vars();
        let lists: Vec<IndexSet<Expr>> =
            columns.iter().filter_map(|column| self.cases_of(column)).map(IndexSet::from_iter).collect();

        let fixes_only = self.filters.iter().all(|filter| filter.conjuncts().len() == columns.len());
        let combinations = lists.iter().try_fold(1usize, |product, cases| product.checked_mul(cases.len()));
        let is_product = fixes_only && lists.len() == columns.len() && combinations == Some(self.filters.len());
        if columns.len() > 1 && is_product && self.is_exclusive() {
            return Expr::all(lists.into_iter().map(Expr::any_with_lists));
        }
        Expr::any_with_lists(self.filters.iter().cloned())
    }

    /// Each branch's `column = constant`, if all have one.
    pub fn cases_of(&self, column: Var) -> Option<Vec<Expr>> {
        let fixes = |condition: &&Expr| as_fixing(condition).is_some_and(|(fixed, _)| fixed == column);
        self.filters.iter().map(|filter| filter.conjuncts().iter().find(fixes).cloned()).collect()
    }
}

/// The union with each group of branches replaced by one plan, at the place of its first branch.
pub fn replace(union: &Plan, groups: &[MergedBranches]) -> Plan {
    let mut branches = union.branches().to_vec();
    for group in groups {
        for branch in &group.branches {
            branches[branch.position] = Plan::empty(union.vars());
        }
        branches[group.branches[0].position] = group.plan.clone();
    }
    Plan::union(union.vars(), branches)
}
