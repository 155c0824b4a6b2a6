//! The OVER clause of a window function: its partition, its order and its frame.

use super::block::{Block, Windows};
use super::collate::KeyUse;
use super::column::SourceColumn;
use super::reader::{SourceReader, name};
use super::rows::without_brackets;
use super::unreadable::unreadable;
use crate::algebra::{Arithmetic, Expr, Frame, FrameUnit, SortKey, SourceDialect, WindowCall, WindowFunction};
use crate::diagnostic::{Result, limits};
use gluesql::core::sqlparser::ast::{
    self, NamedWindowDefinition, NamedWindowExpr, WindowFrameBound, WindowFrameUnits, WindowSpec, WindowType,
};

/// The frame of a window that names none: all rows up to the last that ties with the current one.
const USUAL_FRAME: Frame = Frame { unit: FrameUnit::Range, start: None, end: Some(0) };

/// An OVER clause, for any function.
pub struct Over {
    pub partition: Vec<Expr>,
    pub order: Vec<SortKey>,
    pub frame: Frame,
}

impl Over {
    pub fn call(&self, function: WindowFunction, arg: Option<Expr>) -> WindowCall {
        let frame = if function.has_frame() { self.frame } else { Frame::WHOLE };
        WindowCall { function, arg, partition: self.partition.clone(), order: self.order.clone(), frame }
    }
}

impl SourceReader<'_> {
    pub(super) fn over(&mut self, window: &WindowType, windows: &Windows, block: &mut Block) -> Result<Over> {
        let spec = match window {
            WindowType::WindowSpec(spec) => completed(spec, &windows.named)?,
            WindowType::NamedWindow(window) => definition(window, &windows.named)?,
        };
        let mut partition = Vec::new();
        for key in &spec.partition_by {
            let value = self.window_key(key, windows, block)?.expr;
            partition.push(self.key(&value, KeyUse::Equality)?);
        }

        let frame = match &spec.window_frame {
            Some(frame) => read_frame(frame)?,
            None => USUAL_FRAME,
        };
        let mut order = Vec::new();
        for key in &spec.order_by {
            let column = self.window_key(&key.expr, windows, block)?;
            order.extend(self.sort_keys(&column, key, &block.plan)?);
        }
        if frame.has_value_distance() {
            return Ok(Over { partition, order: vec![only_key(&spec, order)?], frame });
        }
        order.retain(|key| !key.expr.is_constant());
        // Without an order all rows tie.
        let frame = if order.is_empty() && frame.unit == FrameUnit::Range { Frame::WHOLE } else { frame };
        Ok(Over { partition, order, frame })
    }

    fn window_key(&mut self, key: &ast::Expr, windows: &Windows, block: &mut Block) -> Result<SourceColumn> {
        if let ast::Expr::Identifier(word) = without_brackets(key)
            && self.dialect() == SourceDialect::MySql
            && windows.aliases.contains(&word.value.to_lowercase())
        {
            return Err(unreadable("a window over an alias, which only MariaDB takes before a column"));
        }
        let column = self.named_expr(key, block)?;
        if column.expr.is_volatile() {
            return Err(unreadable("a window over random values"));
        }
        Ok(column)
    }
}

/// The one key that a RANGE with a distance needs, in the place of a key for NULL and one for the value.
fn only_key(spec: &WindowSpec, mut keys: Vec<SortKey>) -> Result<SortKey> {
    let cause = || unreadable("a RANGE with a distance in another order than that of one exact number");
    let value = keys.pop().ok_or_else(cause)?;
    if spec.order_by.len() != 1 || !value.expr.ty().is_exact() || value.expr.is_constant() {
        return Err(cause());
    }
    let has_nulls_greatest = keys.pop().is_some_and(|is_null| is_null.descending == value.descending);
    if !has_nulls_greatest {
        return Ok(value);
    }
    // The negated numbers have the same sequence in the other direction, in which NULL is at the other end.
    let zero = Expr::integer(0).cast(value.expr.ty());
    Ok(SortKey { expr: zero.arithmetic(Arithmetic::Subtract, value.expr), descending: !value.descending })
}

/// The window that has this name. It may build on those before it.
fn definition(window: &ast::Ident, named: &[NamedWindowDefinition]) -> Result<WindowSpec> {
    let names: Vec<_> = named.iter().map(|NamedWindowDefinition(defined, _)| name(defined)).collect();
    let found = name(window).find(names.iter().zip(0_usize..));
    let [at] = found[..] else { return Err(unreadable(format!("the window {window} without one definition"))) };
    if at > limits::NESTING {
        return Err(unreadable("so many named windows"));
    }
    let NamedWindowDefinition(_, defined) = &named[at];
    match defined {
        NamedWindowExpr::NamedWindow(other) => definition(other, &named[..at]),
        NamedWindowExpr::WindowSpec(spec) => completed(spec, &named[..at]),
    }
}

/// A window with the clauses that it takes from the one that it names, as `(by_team ORDER BY pay)` does.
fn completed(spec: &WindowSpec, named: &[NamedWindowDefinition]) -> Result<WindowSpec> {
    let Some(base) = &spec.window_name else { return Ok(spec.clone()) };
    let base = definition(base, named)?;
    let has_two_orders = !base.order_by.is_empty() && !spec.order_by.is_empty();
    if has_two_orders || !spec.partition_by.is_empty() || base.window_frame.is_some() {
        return Err(unreadable("a window that changes the one that it builds on"));
    }
    let order_by = if spec.order_by.is_empty() { base.order_by } else { spec.order_by.clone() };
    Ok(WindowSpec {
        window_name: None,
        partition_by: base.partition_by,
        order_by,
        window_frame: spec.window_frame.clone(),
    })
}

fn read_frame(frame: &ast::WindowFrame) -> Result<Frame> {
    let unit = match frame.units {
        WindowFrameUnits::Rows => FrameUnit::Rows,
        WindowFrameUnits::Range => FrameUnit::Range,
        WindowFrameUnits::Groups => return Err(unreadable("a frame of GROUPS")),
    };
    let end_bound = frame.end_bound.as_ref().unwrap_or(&WindowFrameBound::CurrentRow);
    let start = distance(&frame.start_bound)?;
    let end = distance(end_bound)?;
    let is_reversed = frame.start_bound == WindowFrameBound::Following(None)
        || *end_bound == WindowFrameBound::Preceding(None)
        || start.zip(end).is_some_and(|(start, end)| start > end);
    if is_reversed {
        return Err(unreadable("a frame that ends before it starts"));
    }
    Ok(Frame { unit, start, end })
}

/// `None` for an unbounded one.
fn distance(bound: &WindowFrameBound) -> Result<Option<i32>> {
    let read = |distance: &ast::Expr| match distance.to_string().parse() {
        Ok(distance @ 0..) => Ok::<i32, _>(distance),
        _ => Err(unreadable(format!("a frame with the distance {distance}"))),
    };
    Ok(match bound {
        WindowFrameBound::CurrentRow => Some(0),
        WindowFrameBound::Preceding(None) | WindowFrameBound::Following(None) => None,
        WindowFrameBound::Preceding(Some(distance)) => Some(-read(distance)?),
        WindowFrameBound::Following(Some(distance)) => Some(read(distance)?),
    })
}
