//! Applies rules until none fires, checks each result, and records the firings for a trace.

use super::rule::{Context, Duplicates, Rule, Stage};
use crate::algebra::{Node, Plan, Variables};
use crate::diagnostic::{Prefixes, limits};
use rustc_hash::FxHashMap;

/// The most firings for one plan. Stopping early is always right, so a cycle of rules costs time only.
const FIRING_BUDGET: usize = 500_000;

/// The position of a left join's right side among its inputs.
const RIGHT_SIDE: usize = 1;

/// One application of a rule, as a trace shows it.
pub struct Firing {
    pub rule: &'static str,
    pub reason: String,
    pub before: Plan,
    pub after: Plan,
}

/// A plan that the current stage is done with.
struct Optimized {
    /// The plan's address is its key in the cache. Holding the plan keeps another one from getting that address.
    _original: Plan,
    result: Plan,
}

/// Rewrites one plan, from the leaves up, with the rules that are switched on.
pub struct Optimizer<'a> {
    context: Context<'a>,
    /// The names of the rules that are switched off, or `all`.
    without: &'a [String],
    /// The rules of the current stage.
    rules: Vec<&'static Rule>,
    /// The results of the current stage, by the identity of the original.
    done: FxHashMap<(usize, Duplicates), Optimized>,
    /// The number of operators above the one at hand.
    depth: usize,
    fired: usize,
    firings: Vec<Firing>,
}

impl<'a> Optimizer<'a> {
    /// With prefixes, the firings are recorded and explained in them.
    pub fn new(names: &'a mut Variables, without: &'a [String], prefixes: Option<&'a Prefixes>) -> Self {
        Self {
            context: Context::new(names, prefixes),
            without,
            rules: Vec::new(),
            done: FxHashMap::default(),
            depth: 0,
            fired: 0,
            firings: Vec::new(),
        }
    }

    /// Takes each stage of rules to its fixed point.
    pub fn run(mut self, mut plan: Plan, stages: &[Stage], duplicates: Duplicates) -> (Plan, Vec<Firing>) {
        for stage in stages {
            let rules = stage.iter().flat_map(|group| group.iter().copied());
            self.rules = rules.filter(|rule| !self.is_switched_off(rule)).collect();
            self.done.clear();
            plan = self.optimize(&plan, duplicates);
        }
        (plan, self.firings)
    }

    fn is_switched_off(&self, rule: &Rule) -> bool {
        self.without.iter().any(|name| name == rule.name || name == "all")
    }

    /// Tries the eager rules, then optimises the inputs, then tries the other rules, and starts over after each change.
    fn optimize(&mut self, original: &Plan, duplicates: Duplicates) -> Plan {
        let mut plan = original.clone();
        loop {
            if let Some(done) = self.done.get(&(plan.identity(), duplicates)) {
                plan = done.result.clone();
                break;
            }
            if let Some(rewritten) = self.fire(&plan, duplicates, |rule| rule.is_eager) {
                plan = rewritten;
                continue;
            }

            let mut position = 0;
            self.depth += 1;
            let next = plan.map_inputs(|input| {
                let below = duplicates_below(&plan, position, duplicates);
                position += 1;
                self.optimize(input, below)
            });
            self.depth -= 1;
            let has_new_inputs = !next.is(&plan);
            plan = next;

            // A constructor may have put operators together that no rule has seen yet.
            if !self.are_inputs_done(&plan, duplicates) {
                continue;
            }
            match self.fire(&plan, duplicates, |rule| !rule.is_eager || has_new_inputs) {
                Some(rewritten) => plan = rewritten,
                None => {
                    self.done.insert((plan.identity(), duplicates), Optimized::new(&plan, &plan));
                    break;
                }
            }
        }
        self.done.entry((original.identity(), duplicates)).or_insert_with(|| Optimized::new(original, &plan));
        plan
    }

    fn are_inputs_done(&self, plan: &Plan, duplicates: Duplicates) -> bool {
        plan.inputs().enumerate().all(|(position, input)| {
            let key = (input.identity(), duplicates_below(plan, position, duplicates));
            self.done.get(&key).is_some_and(|done| done.result.is(input))
        })
    }

    /// The result of the first wanted rule that applies to the plan's top operator.
    fn fire(&mut self, plan: &Plan, duplicates: Duplicates, is_wanted: impl Fn(&Rule) -> bool) -> Option<Plan> {
        if self.fired >= FIRING_BUDGET {
            return None;
        }
        self.context.duplicates = duplicates;
        for &rule in &self.rules {
            if is_wanted(rule)
                && let Some(after) = (rule.apply)(plan, &mut self.context)
            {
                return self.accept(rule.name, plan, after);
            }
        }
        None
    }

    /// Checks and records the result of a rule. `None` if it would make the whole plan too high.
    fn accept(&mut self, rule: &'static str, before: &Plan, after: Plan) -> Option<Plan> {
        // A plan within the limit stays within it, since the later steps count on that.
        if after.height() > before.height() && self.depth + after.height() > limits::PLAN_HEIGHT {
            return None;
        }

        self.fired += 1;
        debug_assert!(self.fired < FIRING_BUDGET, "{rule} takes part in a cycle");
        debug_assert_eq!(after.vars(), before.vars(), "{rule} changes the variables");
        debug_assert_eq!(after.validate(), Ok(()), "after {rule}");
        if let Some(reason) = self.context.take_reason() {
            self.firings.push(Firing { rule, reason, before: before.clone(), after: after.clone() });
        }
        Some(after)
    }
}

impl Optimized {
    fn new(original: &Plan, result: &Plan) -> Self {
        Self { _original: original.clone(), result: result.clone() }
    }
}

/// Whether duplicates count in the input at `position`, given whether they count in the plan's own rows.
fn duplicates_below(plan: &Plan, position: usize, duplicates: Duplicates) -> Duplicates {
    match plan.node() {
        Node::Distinct(_) | Node::Closure(_) => Duplicates::Ignored,
        // EXISTS only asks whether there is a match.
        Node::LeftJoin(join) if join.flag.is_some() && position == RIGHT_SIDE => Duplicates::Ignored,
        Node::Recursion(recursion) if recursion.distinct => Duplicates::Ignored,
        Node::Slice { .. } | Node::Group { .. } | Node::Window { .. } | Node::Recursion(_) => Duplicates::Count,
        Node::Values { .. }
        | Node::LastRound(_)
        | Node::Triple(_)
        | Node::Scan(_)
        | Node::Filter { .. }
        | Node::Project { .. }
        | Node::Join(_)
        | Node::LeftJoin(_)
        | Node::Union(_)
        | Node::Order { .. } => {
            // RAND and its like give each copy of a row a value of its own.
            let is_volatile = plan.node().exprs().iter().any(|expr| expr.is_volatile());
            if is_volatile { Duplicates::Count } else { duplicates }
        }
    }
}
