//! Turns long chains of an associative operator into low trees, so that no walk of the algebra needs a deep stack.
//!
//! Before: `((((a ∪ b) ∪ c) ∪ d) ∪ …)`
//! After:  `((a ∪ b) ∪ (c ∪ d)) ∪ …`

use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};

/// The longest chain that keeps the shape that it is written in.
const LONGEST_CHAIN: usize = 16;

/// Joins the items in their order, as a tree whose height grows with the logarithm of their number.
pub fn balanced<T>(mut items: Vec<T>, join: &impl Fn(T, T) -> T) -> Option<T> {
    if items.len() <= LONGEST_CHAIN {
        return items.into_iter().reduce(join);
    }
    let right = items.split_off(items.len() / 2);
    Some(join(balanced(items, join)?, balanced(right, join)?))
}

/// The two operands of a node, if it has the operator in question.
type Operands<T> = fn(&mut T) -> Option<[&mut Box<T>; 2]>;

/// The parser builds chains that lean to the left.
fn balance<T>(root: &mut T, operands: Operands<T>, join: fn(Box<T>, Box<T>) -> T, filler: fn() -> T) {
    let mut length = 1;
    let mut node = &mut *root;
    while let Some([left, _]) = operands(node) {
        node = left;
        length += 1;
    }
    // The left edge of a tree that is balanced already has a short chain and the levels that halving has added. The
    // factor 2 keeps such a tree from being balanced again.
    if length <= 2 * LONGEST_CHAIN {
        return;
    }
    let mut items = Vec::with_capacity(length);
    let mut rest = std::mem::replace(root, filler());
    while let Some([left, right]) = operands(&mut rest) {
        items.push(std::mem::replace(&mut **right, filler()));
        rest = std::mem::replace(&mut **left, filler());
    }
    items.push(rest);
    items.reverse();
    if let Some(tree) = balanced(items, &|left, right| join(left.into(), right.into())) {
        *root = tree;
    }
}

pub fn balance_pattern(root: &mut GraphPattern) {
    use GraphPattern::{Join, Union};
    let unions: Operands<GraphPattern> =
        |node| if let Union { left, right } = node { Some([left, right]) } else { None };
    let joins: Operands<GraphPattern> = |node| if let Join { left, right } = node { Some([left, right]) } else { None };
    balance(root, unions, |left, right| Union { left, right }, GraphPattern::default);
    balance(root, joins, |left, right| Join { left, right }, GraphPattern::default);
}

pub fn balance_expression(root: &mut Expression) {
    use Expression::{And, Coalesce, Or};
    let filler = || Coalesce(Vec::new());
    balance(root, |node| if let Or(left, right) = node { Some([left, right]) } else { None }, Or, filler);
    balance(root, |node| if let And(left, right) = node { Some([left, right]) } else { None }, And, filler);
}

pub fn balance_path(root: &mut PropertyPathExpression) {
    use PropertyPathExpression::{Alternative, NegatedPropertySet, Sequence};
    let filler = || NegatedPropertySet(Vec::new());
    balance(root, |node| if let Alternative(a, b) = node { Some([a, b]) } else { None }, Alternative, filler);
    balance(root, |node| if let Sequence(a, b) = node { Some([a, b]) } else { None }, Sequence, filler);
}
