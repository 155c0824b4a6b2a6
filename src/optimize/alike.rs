//! The branches of a union that read the same tables, brought to common variables so that they can be compared.

use super::block::Block;
use crate::algebra::{Expr, Node, Plan, Scan, Substitution, TableId, Type, Value, Var, VarSet, Variables};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::collections::BTreeMap;

/// One variable for each column of the nth scan.
type Columns = FxHashMap<(usize, usize), Var>;

/// A branch over those variables, with its constants and joins as conditions.
pub struct Branch {
    /// Among the branches of the union.
    pub position: usize,
    /// In the order of the union's variables.
    pub outputs: Vec<Expr>,
    /// The columns of its DISTINCT, if it has one.
    pub distinct_on: Option<VarSet>,
    conditions: Vec<Expr>,
    scans: Vec<Scan>,
    lists: Vec<Plan>,
}

/// Several branches as one join, and what each of them asks of its rows besides.
pub struct Shared {
    pub join: Plan,
    pub own: Vec<Expr>,
}

/// Each group has several branches, which join the same tables and lists, perhaps under a DISTINCT.
pub fn groups(union: &Plan, names: &mut Variables) -> Vec<Vec<Branch>> {
    let mut alike = IndexMap::<_, Vec<(usize, &Plan, Block)>, FxBuildHasher>::default();
    for (at, branch) in union.branches().iter().enumerate() {
        let block = Block::of(under_distinct(branch).unwrap_or(branch));
        let sources: Option<Vec<Source>> = block.operands.iter().map(source).collect();
        if let Some(sources) = sources.filter(|_| block.scans().next().is_some()) {
            alike.entry(sources).or_default().push((at, branch, block));
        }
    }
    let group = |members: Vec<(usize, &Plan, Block)>| {
        let mut columns = Columns::default();
        members.iter().filter_map(|(at, branch, block)| normalize(*at, branch, block, &mut columns, names)).collect()
    };
    alike.into_values().filter(|members| members.len() > 1).map(group).collect()
}

#[derive(PartialEq, Eq, Hash)]
enum Source {
    Table(TableId),
    /// A list of terms, such as the classes that a variable can be.
    Terms(Vec<Var>, Vec<Vec<Expr>>),
}

fn source(operand: &Plan) -> Option<Source> {
    match operand.node() {
        Node::Scan(scan) => Some(Source::Table(scan.table.id)),
        Node::Values { vars, rows } if vars.iter().all(|var| var.ty == Type::Term) => {
            Some(Source::Terms(vars.clone(), rows.clone()))
        }
        _ => None,
    }
}

fn under_distinct(branch: &Plan) -> Option<&Plan> {
    let body = if let Node::Project { input, .. } = branch.node() { input } else { branch };
    if let Node::Distinct(input) = body.node() { Some(input) } else { None }
}

fn normalize(
    position: usize,
    branch: &Plan,
    block: &Block,
    columns: &mut Columns,
    names: &mut Variables,
) -> Option<Branch> {
    let (mut renamed, mut conditions, mut scans) = (Substitution::default(), Vec::new(), Vec::new());
    for (at, scan) in block.scans() {
        let mut args = Vec::new();
        for (column, arg) in &scan.args {
            let definition = &scan.table.columns[*column];
            let var = *columns
                .entry((at, *column))
                .or_insert_with(|| names.fresh(definition.name.text.clone(), definition.ty));
            args.push((*column, var.into()));
            match arg.as_var().filter(|old| !renamed.contains_key(old)) {
                Some(old) => _ = renamed.insert(old, var.into()),
                None => conditions.push(Expr::from(var).equals(arg.substitute(&renamed))),
            }
        }
        scans.push(scan.with_args(args));
    }
    conditions.extend_from_slice(block.condition.substitute(&renamed).conjuncts());
    let mut outputs: Substitution = block.outputs.iter().map(|(var, expr)| (*var, expr.substitute(&renamed))).collect();
    let mut distinct_on = None;
    if under_distinct(branch).is_some() {
        distinct_on = Some(outputs.values().map(Expr::as_var).collect::<Option<_>>()?);
        outputs = Block::of(branch).outputs.iter().map(|(var, expr)| (*var, expr.substitute(&outputs))).collect();
    }
    let outputs: Vec<Expr> = branch.vars().iter().map(|var| outputs.remove(&var)).collect::<Option<_>>()?;
    let is_volatile = outputs.iter().chain(&conditions).any(Expr::is_volatile);
    let lists = block.operands.iter().filter(|operand| operand.as_scan().is_none()).cloned().collect();
    (!is_volatile).then_some(Branch { position, outputs, distinct_on, conditions, scans, lists })
}

/// The column and the constant of `column = constant`.
pub fn as_fixing(condition: &Expr) -> Option<(Var, &Value)> {
    condition.as_equality().and_then(|(column, constant)| column.as_var().zip(constant.as_value()))
}

impl Branch {
    fn constant(&self, column: Var) -> Option<&Value> {
        self.conditions.iter().filter_map(as_fixing).find(|fixed| fixed.0 == column).map(|fixed| fixed.1)
    }
}

impl Shared {
    /// What differs must be about one table: a disjunction across tables would keep a server from filtering before it
    /// joins. A column of another table counts as one of that table if it has the same constant in each branch.
    pub fn of(branches: &[&Branch]) -> Option<Self> {
        let scan = |at: usize| {
            let all = || branches.iter().map(|branch| &branch.scans[at]);
            let args: BTreeMap<usize, Expr> = all().flat_map(|scan| scan.args.clone()).collect();
            let serves = all().fold(0, |serves, scan| serves | scan.serves);
            Plan::from(Scan { serves, ..branches[0].scans[at].with_args(args.into_iter().collect()) })
        };
        let scans: Vec<Plan> = (0..branches[0].scans.len()).map(scan).collect();
        let is_common = |condition: &&Expr| branches.iter().all(|other| other.conditions.contains(condition));
        scans.iter().find_map(|main| {
            let mut common: Vec<Expr> = branches[0].conditions.iter().filter(is_common).cloned().collect();
            let mut own = vec![Expr::TRUE; branches.len()];
            for (branch, own) in branches.iter().zip(&mut own) {
                let (local, others): (Vec<&Expr>, _) =
                    branch.conditions.iter().filter(|one| !is_common(one)).partition(|one| one.uses_only(main.vars()));
                for other in others {
                    let (column, _) = as_fixing(other).filter(|fixed| branch.constant(fixed.0) == Some(fixed.1))?;
                    let agrees = |twin| {
                        branches
                            .iter()
                            .all(|one| one.constant(column).is_some_and(|own| one.constant(twin) == Some(own)))
                    };
                    let twin = main.vars().iter().find(|&twin| twin.ty == column.ty && agrees(twin))?;
                    common.push(Expr::from(column).equals(twin.into()));
                }
                *own = Expr::all(local.into_iter().cloned());
            }
            Some(Self { join: Plan::join([&scans[..], &branches[0].lists].concat()).filter(Expr::all(common)), own })
        })
    }

    /// Whether no row passes two of the branches.
    pub fn is_exclusive(&self) -> bool {
        let excludes = |a: &Expr, b: &Expr| {
            let denies = |a: &Expr, b: &Expr| b.conjuncts().iter().any(|part| a.implies(&part.clone().negated()));
            denies(a, b) || denies(b, a)
        };
        (1..self.own.len()).all(|at| self.own[..at].iter().all(|earlier| excludes(&self.own[at], earlier)))
    }

    /// The condition that some branch takes the row.
    pub fn choice(&self) -> Expr {
        let columns = Expr::all(self.own.iter().cloned()).vars();
        let each: Vec<IndexSet<Expr>> =
            columns.iter().filter_map(|column| self.cases_of(column)).map(IndexSet::from_iter).collect();
        let fixes_only = self.own.iter().all(|own| own.conjuncts().len() == columns.len());
        // Branches for every combination of some constants are a list for each column.
        let combinations = each.iter().try_fold(1usize, |product, cases| product.checked_mul(cases.len()));
        let is_product = fixes_only && each.len() == columns.len() && combinations == Some(self.own.len());
        if columns.len() > 1 && is_product && self.is_exclusive() {
            return Expr::all(each.into_iter().map(Expr::any_with_lists));
        }
        Expr::any_with_lists(self.own.iter().cloned())
    }

    /// Each branch's `column = constant`, if all have one.
    pub fn cases_of(&self, column: Var) -> Option<Vec<Expr>> {
        let fixes = |condition: &&Expr| as_fixing(condition).is_some_and(|fixed| fixed.0 == column);
        self.own.iter().map(|own| own.conjuncts().iter().find(fixes).cloned()).collect()
    }
}

/// The union with each group of branches replaced by one plan.
pub fn replace(union: &Plan, merged: &[(Vec<&Branch>, Plan)]) -> Plan {
    let mut branches = union.branches().to_vec();
    for (group, plan) in merged {
        group.iter().for_each(|branch| branches[branch.position] = Plan::empty(union.vars()));
        branches[group[0].position] = plan.clone();
    }
    Plan::union(union.vars(), branches)
}
