//! Takes the algebra of a respelled query to that of the written one (SPARQL §18.2).

use super::balance::{balance_expression, balance_path, balance_pattern};
use super::stand_ins::{restore_term, restore_variable};
use super::walk_mut::{PartMut, Step};
use oxrdf::{BlankNode, Variable};
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{AggregateExpression, AggregateFunction, Expression, GraphPattern, OrderExpression};
use spargebra::term::{NamedNodePattern, TriplePattern};

pub fn mend(query: &mut Query) {
    if let Query::Construct { template, .. } = query {
        for triple in template {
            restore_triple(triple);
        }
    }
    let (Query::Select { pattern, .. }
    | Query::Ask { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }) = query;
    PartMut::Pattern(pattern).walk(&mut |part| {
        match part {
            PartMut::Pattern(pattern) => {
                balance_pattern(pattern);
                restore_pattern(pattern);
            }
            PartMut::Expression(expression) => {
                balance_expression(expression);
                restore_expression(expression);
            }
            PartMut::Path(path) => balance_path(path),
        }
        Step::Into
    });
    PartMut::Pattern(pattern).walk(&mut |part| {
        if let PartMut::Pattern(GraphPattern::Project { inner, .. }) = part {
            sample_ungrouped_variables(inner);
        }
        Step::Into
    });
}

fn restore_triple(triple: &mut TriplePattern) {
    restore_term(&mut triple.subject);
    restore_term(&mut triple.object);
    if let NamedNodePattern::Variable(variable) = &mut triple.predicate {
        restore_variable(variable);
    }
}

fn restore_pattern(pattern: &mut GraphPattern) {
    use GraphPattern as P;
    match pattern {
        P::Bgp { patterns } => {
            for triple in patterns {
                restore_triple(triple);
            }
        }
        P::Path { subject, object, .. } => {
            restore_term(subject);
            restore_term(object);
        }
        P::Extend { variable, .. } | P::Graph { name: NamedNodePattern::Variable(variable), .. } => {
            restore_variable(variable);
        }
        P::Values { variables, .. } | P::Project { variables, .. } | P::Group { variables, .. } => {
            for variable in variables {
                restore_variable(variable);
            }
        }
        _ => {}
    }
}

fn restore_expression(expression: &mut Expression) {
    while let Expression::Coalesce(list) = expression
        && list.len() == 1
    {
        *expression = list.remove(0);
    }
    if let Expression::Variable(variable) | Expression::Bound(variable) = expression {
        restore_variable(variable);
    }
}

/// In HAVING and ORDER BY, a variable that is neither grouped nor aggregated means SAMPLE of it (§18.2.4.1).
/// The parser leaves it unbound.
fn sample_ungrouped_variables(selected: &mut GraphPattern) {
    // From the outside in, the parser puts ORDER BY, the selected expressions, VALUES and HAVING around a group.
    let mut uses: Vec<GroupedExpression> = Vec::new();
    let mut defined: Vec<&Variable> = Vec::new();
    let mut pattern = selected;
    let (inner, keys, aggregates) = loop {
        pattern = match pattern {
            GraphPattern::OrderBy { inner, expression: keys } => {
                for OrderExpression::Asc(expression) | OrderExpression::Desc(expression) in keys {
                    uses.push(GroupedExpression { expression, defined_later: defined.len() });
                }
                inner
            }
            GraphPattern::Extend { inner, variable, expression } => {
                defined.push(variable);
                uses.push(GroupedExpression { expression, defined_later: defined.len() });
                inner
            }
            GraphPattern::Join { left, right } => {
                let GraphPattern::Values { variables, .. } = &**right else { return };
                defined.extend(variables);
                left
            }
            GraphPattern::Filter { inner, expr: expression } => {
                uses.push(GroupedExpression { expression, defined_later: defined.len() });
                inner
            }
            GraphPattern::Group { inner, variables, aggregates } => break (inner, variables, aggregates),
            _ => return,
        };
    };
    let mut ungrouped = FxHashSet::default();
    inner.on_in_scope_variable(|variable| _ = ungrouped.insert(variable));
    ungrouped.retain(|variable| !keys.contains(variable));
    for GroupedExpression { expression, defined_later } in uses {
        PartMut::Expression(expression).walk(&mut |part| match part {
            PartMut::Expression(Expression::Variable(variable) | Expression::Bound(variable)) => {
                let is_defined_before = defined[defined_later..].contains(&&*variable);
                if ungrouped.contains(variable) && !is_defined_before {
                    *variable = sample(variable, aggregates);
                }
                Step::Over
            }
            PartMut::Expression(_) => Step::Into,
            PartMut::Pattern(_) | PartMut::Path(_) => Step::Over,
        });
    }
}

/// An expression over groups.
struct GroupedExpression<'a> {
    expression: &'a mut Expression,
    /// How many of the variables that are defined around the group it does not see yet.
    defined_later: usize,
}

/// The variable that holds SAMPLE of another one. Adds that aggregate if the group lacks it.
fn sample(variable: &Variable, aggregates: &mut Vec<(Variable, AggregateExpression)>) -> Variable {
    let expr = variable.clone().into();
    let wanted = AggregateExpression::FunctionCall { name: AggregateFunction::Sample, expr, distinct: false };
    if let Some((name, _)) = aggregates.iter().find(|(_, aggregate)| *aggregate == wanted) {
        return name.clone();
    }
    // A random name, as the parser gives to the other aggregates.
    let name = Variable::new_unchecked(BlankNode::default().into_string());
    aggregates.push((name.clone(), wanted));
    name
}
