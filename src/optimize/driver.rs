//! Applies rules until none fires, checks each result, and tells an observer.

use crate::algebra::{Node, Plan, Printer, Variables};
use crate::diagnostic::{Prefixes, limits};
use rustc_hash::FxHashMap;

/// A rewriting of one operator. Its result has the same variables, and the same rows as far as [`Duplicates`] count.
pub struct Rule {
    pub name: &'static str,
    pub explanation: &'static str,
    /// Whether it is tried before the operator's inputs are optimised too. That suits rules that discard inputs.
    pub is_eager: bool,
    pub apply: fn(&Plan, &mut Context) -> Option<Plan>,
}

/// Whether it matters how often a row appears.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Duplicates {
    Count,
    Ignored,
}

pub struct Firing {
    pub rule: &'static str,
    pub reason: String,
    pub before: Plan,
    pub after: Plan,
}

/// What a rule knows beside the plan.
pub struct Context<'a> {
    pub names: &'a mut Variables,
    pub duplicates: Duplicates,
    /// How many more branches distributing joins over unions may add.
    pub branch_budget: usize,
    /// Present only while someone is watching.
    prefixes: Option<&'a Prefixes>,
    reason: String,
}

impl Context<'_> {
    /// Says why the rule fires. The reason is written only for a trace.
    pub fn because(&mut self, reason: impl FnOnce(&Printer) -> String) {
        if let Some(prefixes) = self.prefixes {
            self.reason = reason(&Printer::new(self.names, prefixes));
        }
    }

    pub fn is_set(&self) -> bool {
        self.duplicates == Duplicates::Ignored
    }
}

const BRANCH_BUDGET: usize = 600;
/// Stopping early is always right, so a cycle of rules costs time only.
const FIRING_BUDGET: usize = 500_000;

pub struct Optimizer<'a> {
    context: Context<'a>,
    without: &'a [String],
    rules: Vec<&'static Rule>,
    /// Each result is kept with its original, whose identity is the key.
    done: FxHashMap<(usize, Duplicates), (Plan, Plan)>,
    /// The operators above the one at hand.
    depth: usize,
    fired: usize,
    firings: Vec<Firing>,
}

impl<'a> Optimizer<'a> {
    /// With prefixes, the firings are recorded and explained in them.
    pub fn new(names: &'a mut Variables, without: &'a [String], prefixes: Option<&'a Prefixes>) -> Self {
        let context = Context {
            names,
            duplicates: Duplicates::Count,
            branch_budget: BRANCH_BUDGET,
            prefixes,
            reason: String::new(),
        };
        Self {
            context,
            without,
            rules: Vec::new(),
            done: FxHashMap::default(),
            depth: 0,
            fired: 0,
            firings: Vec::new(),
        }
    }

    /// Takes each stage of rules to its fixed point.
    pub fn run(
        mut self,
        mut plan: Plan,
        stages: &[&[&[&'static Rule]]],
        duplicates: Duplicates,
    ) -> (Plan, Vec<Firing>) {
        for stage in stages {
            let is_on = |rule: &&Rule| !self.without.iter().any(|name| name == rule.name || name == "all");
            self.rules = stage.iter().flat_map(|rules| rules.iter().copied()).filter(is_on).collect();
            self.done.clear();
            plan = self.optimize(&plan, duplicates);
        }
        (plan, self.firings)
    }

    fn optimize(&mut self, original: &Plan, duplicates: Duplicates) -> Plan {
        let mut plan = original.clone();
        loop {
            if let Some((_, done)) = self.done.get(&(plan.identity(), duplicates)) {
                plan = done.clone();
                break;
            }
            if let Some(next) = self.fire(&plan, duplicates, |rule| rule.is_eager) {
                plan = next;
                continue;
            }
            let mut position = 0..;
            self.depth += 1;
            let next =
                plan.map_inputs(|input| self.optimize(input, duplicates_below(&plan, position.next(), duplicates)));
            self.depth -= 1;
            // A constructor may have put operators together that no rule has seen yet.
            let is_settled = next
                .inputs()
                .zip(0..)
                .all(|(input, at)| self.is_done(input, duplicates_below(&next, Some(at), duplicates)));
            let is_untried = |rule: &Rule| !rule.is_eager || !next.is(&plan);
            match is_settled.then(|| self.fire(&next, duplicates, is_untried)) {
                Some(Some(fired)) => plan = fired,
                None => plan = next,
                Some(None) => {
                    plan = next;
                    self.done.insert((plan.identity(), duplicates), (plan.clone(), plan.clone()));
                    break;
                }
            }
        }
        self.done.entry((original.identity(), duplicates)).or_insert_with(|| (original.clone(), plan.clone()));
        plan
    }

    fn is_done(&self, plan: &Plan, duplicates: Duplicates) -> bool {
        self.done.get(&(plan.identity(), duplicates)).is_some_and(|(_, done)| done.is(plan))
    }

    fn fire(&mut self, plan: &Plan, duplicates: Duplicates, is_wanted: impl Fn(&Rule) -> bool) -> Option<Plan> {
        if self.fired >= FIRING_BUDGET {
            return None;
        }
        self.context.duplicates = duplicates;
        let mut rules = self.rules.iter().filter(|rule| is_wanted(rule));
        let (rule, after) = rules.find_map(|rule| Some((rule.name, (rule.apply)(plan, &mut self.context)?)))?;
        // A plan within the limit stays within it, since the later steps count on that.
        if after.height() > plan.height() && self.depth + after.height() > limits::PLAN_HEIGHT {
            return None;
        }
        self.fired += 1;
        debug_assert!(self.fired < FIRING_BUDGET, "{rule} takes part in a cycle");
        debug_assert_eq!(after.vars(), plan.vars(), "{rule} changes the variables");
        debug_assert_eq!(after.validate(), Ok(()), "after {rule}");
        if self.context.prefixes.is_some() {
            self.firings.push(Firing {
                rule,
                reason: std::mem::take(&mut self.context.reason),
                before: plan.clone(),
                after: after.clone(),
            });
        }
        Some(after)
    }
}

fn duplicates_below(plan: &Plan, position: Option<usize>, duplicates: Duplicates) -> Duplicates {
    match plan.node() {
        Node::Distinct(_) | Node::Closure(_) => Duplicates::Ignored,
        Node::LeftJoin(join) if join.flag.is_some() && position == Some(1) => Duplicates::Ignored,
        Node::Slice { .. } | Node::Group { .. } => Duplicates::Count,
        node if node.exprs().iter().any(|expr| expr.is_volatile()) => Duplicates::Count,
        _ => duplicates,
    }
}
