//! Comparing, grouping and ordering texts under the collation that their server gives them.

use super::column::SourceColumn;
use super::portable::noted;
use super::reader::SourceReader;
use super::server_call::{call_of, pieces};
use super::traits::{CollationFrom, Firmness, Traits};
use super::unreadable::unreadable;
use super::weights::{self, beyond_the_model};
use crate::algebra::{
    Collation, Comparison, Expr, Nulls, Op, Role, ServerCall, Sides, SourceDialect, Storage, Type, Value,
};
use crate::diagnostic::Result;
use gluesql::core::sqlparser::ast;
use std::sync::Arc;

/// What follows the name of another server in the warning for a collation.
pub const OTHER_COLLATION: &str = "lacks the collation of a source, and ignores case and spaces in its own way";

/// What a key is for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum KeyUse {
    /// GROUP BY, DISTINCT, UNION and PARTITION BY.
    Equality,
    /// ORDER BY, MIN and MAX.
    Order,
}

impl SourceReader<'_> {
    /// What the server groups or orders a value by. It is the value itself unless a collation says otherwise.
    ///
    /// Under MySQL's usual collations, `Ada` and `ADA` have one key. A key is NULL exactly where its value is, and is
    /// no value to show. The error tells that only the server knows the key.
    pub(super) fn key(&self, value: &Expr, key_use: KeyUse) -> Result<Expr> {
        if key_use == KeyUse::Order {
            self.check_order(value)?;
        }
        let traits = self.traits(value);
        if traits.is_sealed && value.ty() == Type::Text {
            return Err(unreadable("groups or an order of values that only the server can compare"));
        }
        if value.ty() != Type::Text || self.dialect() == SourceDialect::Standard || value.is_constant() {
            return Ok(value.clone());
        }
        if key_use == KeyUse::Order && is_numbered(&traits) {
            return Err(unreadable("an order of the members of an ENUM or a SET"));
        }
        let text = without_label(value);
        match self.collation(&traits)? {
            collation if !collation.has_exact_equality() => Ok(self.loose_key(text, &traits, collation, key_use)),
            _ if key_use == KeyUse::Equality => Ok(value.clone()),
            collation => self.in_order(text, &traits, collation),
        }
    }

    /// The collation of a text, if it is known.
    pub(super) fn collation(&self, traits: &Traits) -> Result<Collation> {
        match traits.collation.unwrap_or_else(|| self.catalog.default_collation()) {
            _ if self.dialect() == SourceDialect::Standard => Ok(Collation::CodePoints),
            // The members of an enumeration equal only themselves.
            Collation::Unknown
                if self.dialect() == SourceDialect::PostgreSql && traits.storage() == Some(Storage::AsText) =>
            {
                Ok(Collation::Locale)
            }
            Collation::Unknown => Err(unreadable("a comparison of texts under an unknown collation")),
            collation => Ok(collation),
        }
    }

    /// A text under a collation that takes no two texts for equal, ready to be ordered.
    fn in_order(&self, text: Expr, traits: &Traits, collation: Collation) -> Result<Expr> {
        if collation == Collation::CodePoints {
            return Ok(Expr::call(Op::CodePoints, [text], Type::Text));
        }
        let is_live = self.catalog.live.is_some();
        let is_named = self.catalog.server.collation.is_some() && !is_live;
        if traits.firmness == Firmness::Explicit || is_named || is_live && text.is_constant() {
            return Err(unreadable("an order of texts in the server's locale"));
        }
        if !is_live {
            self.orders_texts.set(true);
        }
        Ok(text)
    }

    fn loose_key(&self, text: Expr, traits: &Traits, collation: Collation, key_use: KeyUse) -> Expr {
        let sql = match (self.dialect(), weights::pads(collation)) {
            (SourceDialect::Sqlite, Some(true)) => "RTRIM({})",
            (SourceDialect::Sqlite, _) => "LOWER({})",
            (_, Some(false)) => "HEX(WEIGHT_STRING({}))",
            (_, Some(true)) if key_use == KeyUse::Order => "HEX(WEIGHT_STRING(CONCAT(RTRIM({}), ' ')))",
            (_, Some(true)) => "HEX(WEIGHT_STRING(RTRIM({})))",
            (_, None) => "HEX(WEIGHT_STRING(IF({} = RTRIM({}), RTRIM({}), {})))",
        };
        let pieces = pieces(sql);
        let copies = pieces.len() - 1;
        let (name, key): (_, fn(&str, Collation) -> Option<String>) = match key_use {
            KeyUse::Equality => ("collation_key", weights::equality_key),
            KeyUse::Order => ("sort_key", weights::order_key),
        };
        let call = ServerCall {
            nulls: Nulls::Exact,
            role: Role::Key,
            operands: vec![self.collated_operand(&text, traits); copies],
            meaning: Some(Arc::new(move |values| {
                let text = values[0].as_str().unwrap_or_default();
                key(text, collation).map(Value::text).ok_or_else(|| beyond_the_model(text))
            })),
            portable: Some(noted(OTHER_COLLATION, &[Type::Text], &|args| {
                let folded = folded(args[0].clone(), collation);
                if key_use == KeyUse::Order { Expr::call(Op::CodePoints, [folded], Type::Text) } else { folded }
            })),
            ..self.collated_operator(name, pieces, collation)
        };
        call_of(call, vec![text; copies], Type::Text)
    }

    /// Compares two texts.
    pub(super) fn compare_texts(&self, a: &Expr, comparison: Comparison, b: &Expr) -> Result<Expr> {
        let traits = self.meeting(self.traits(a), self.traits(b));
        let collation = self.collation_of_both(a, b, &traits)?;
        let x = without_label(a);
        let y = without_label(b);
        if self.dialect() == SourceDialect::Standard || collation.has_exact_equality() && !comparison.is_ordering() {
            return Ok(x.compare(comparison, y));
        }
        if collation.has_exact_equality() {
            // One side brings the collation, unless it is a constant that a column may take the place of.
            let (x, comparison, y) = if x.is_constant() { (y, comparison.mirrored(), x) } else { (x, comparison, y) };
            let y = if collation == Collation::CodePoints { self.in_order(y, &traits, collation)? } else { y };
            return Ok(self.in_order(x, &traits, collation)?.compare(comparison, y));
        }
        if x.as_str().is_some() && y.as_str().is_none() {
            return Ok(self.compare_loosely(vec![y], comparison.mirrored(), &[x], &traits, collation));
        }
        if y.as_str().is_some() {
            return Ok(self.compare_loosely(vec![x], comparison, &[y], &traits, collation));
        }
        if comparison.is_ordering() {
            return Ok(self.compare_loosely(vec![x, y], comparison, &[], &traits, collation));
        }
        if traits.firmness != Firmness::Explicit && self.are_spelt_alike(&x, &y) {
            return Ok(x.compare(comparison, y));
        }
        // Equal keys can drive a hash join. They are printed as a comparison of the texts.
        let left = self.loose_key(x, &traits, collation, KeyUse::Equality);
        Ok(left.compare(comparison, self.loose_key(y, &traits, collation, KeyUse::Equality)))
    }

    fn collation_of_both(&self, a: &Expr, b: &Expr, both: &Traits) -> Result<Collation> {
        let is_member = |value| self.unknown_type(value) == Some(Storage::AsText);
        if self.dialect() == SourceDialect::PostgreSql && (is_member(a) || is_member(b)) {
            return Ok(Collation::Locale);
        }
        self.collation(both)
    }

    /// Whether a text is among some constants, if its collation needs a call of its own for that.
    pub(super) fn is_loosely_among(&self, text: &Expr, constants: &[Expr]) -> Result<Option<Expr>> {
        let traits = self.traits(text);
        let collation = self.collation(&traits)?;
        if collation.has_exact_equality() {
            return Ok(None);
        }
        Ok(Some(self.compare_loosely(vec![without_label(text)], Comparison::Equal, constants, &traits, collation)))
    }

    /// Compares the first text with the second, or else with any of the constants.
    ///
    /// The constants are part of the SQL, so that they take the collation of the column, and its index applies.
    fn compare_loosely(
        &self,
        texts: Vec<Expr>,
        comparison: Comparison,
        constants: &[Expr],
        traits: &Traits,
        collation: Collation,
    ) -> Expr {
        let constants = Vec::from_iter(constants.iter().filter_map(Expr::as_str).map(str::to_owned));
        let written = Vec::from_iter(constants.iter().map(|text| self.string_literal(text)));
        let symbol = comparison.symbol();
        let (name, pieces) = match &written[..] {
            [] => (symbol, vec![String::new(), format!(" {symbol} "), String::new()]),
            [only] => (symbol, vec![String::new(), format!(" {symbol} {only}")]),
            _ => ("IN", vec![String::new(), format!(" IN ({})", written.join(", "))]),
        };
        let listed = constants.clone();
        let call = ServerCall {
            nulls: Nulls::Exact,
            operands: texts.iter().map(|text| self.collated_operand(text, traits)).collect(),
            meaning: Some(Arc::new(move |values| {
                let mut texts = values.iter().filter_map(Value::as_str).chain(constants.iter().map(String::as_str));
                let text = texts.next().unwrap_or_default();
                holds_for_any(text, comparison, texts, collation)
                    .map(Value::Boolean)
                    .ok_or_else(|| beyond_the_model(text))
            })),
            portable: Some(noted(OTHER_COLLATION, &vec![Type::Text; texts.len()], &|args| {
                let others = args[1..].iter().cloned().chain(listed.iter().map(|text| Expr::text(text)));
                let mut text = folded(args[0].clone(), collation);
                if comparison.is_ordering() {
                    text = Expr::call(Op::CodePoints, [text], Type::Text);
                }
                Expr::any_with_lists(others.map(|other| text.clone().compare(comparison, folded(other, collation))))
            })),
            ..self.collated_operator(name, pieces, collation)
        };
        call_of(call, texts, Type::Boolean)
    }

    /// Whether two columns hold no values that are equal but spelt otherwise: one is unique, and the other is the same
    /// column or refers to it.
    fn are_spelt_alike(&self, a: &Expr, b: &Expr) -> bool {
        let (Some(a), Some(b)) = (self.scanned(a), self.scanned(b)) else { return false };
        let is_alike = a.column().collation == b.column().collation;
        [(&a, &b), (&b, &a)].into_iter().any(|(child, parent)| {
            let is_same = child.table.id == parent.table.id && child.at == parent.at;
            let mut keys = child.table.foreign_keys.iter();
            let refers = keys.any(|key| key.target == parent.table.id && key.columns == [(child.at, parent.at)]);
            is_alike && (is_same || refers) && parent.table.keys().any(|key| key == [parent.at])
        })
    }

    /// A text with a COLLATE clause.
    pub(super) fn collate(&self, text: SourceColumn, name: &ast::ObjectName) -> Result<SourceColumn> {
        let word = name.0.last().map(|part| part.value.to_lowercase()).unwrap_or_default();
        let collation = match self.dialect() {
            SourceDialect::Standard | SourceDialect::PostgreSql => Collation::of_postgresql(&word),
            SourceDialect::MySql => Collation::of_mysql(&word),
            SourceDialect::Sqlite => Collation::of_sqlite(&word),
            SourceDialect::SqlServer | SourceDialect::Oracle | SourceDialect::H2 => Collation::Unknown,
        };
        let is_standard = self.dialect() == SourceDialect::Standard;
        let is_known = if is_standard { collation == Collation::CodePoints } else { collation != Collation::Unknown };
        if !is_known || text.expr.ty() != Type::Text || self.unknown_type(&text.expr).is_some() {
            return Err(self.at_word(unreadable(format!("the collation {name}")), "COLLATE"));
        }
        if is_standard {
            return Ok(SourceColumn { expr: Expr::call(Op::CodePoints, [text.expr.clone()], Type::Text), ..text });
        }
        let traits = Traits {
            collation: Some(collation),
            firmness: Firmness::Explicit,
            collation_from: Some(CollationFrom::Clause(word.clone())),
            is_scanned: false,
            ..self.traits(&text.expr)
        };
        Ok(SourceColumn { expr: self.labelled(text.expr.clone(), &word, traits), ..text })
    }

    /// The same value, as an expression of its own that has other traits.
    pub(super) fn labelled(&self, value: Expr, label: &str, traits: Traits) -> Expr {
        let call = ServerCall {
            home: SourceDialect::Standard,
            nulls: Nulls::Exact,
            role: Role::Label,
            meaning: Some(Arc::new(|values| Ok(values[0].clone()))),
            ..self.server_operator(label, pieces("{}"))
        };
        let labelled = call_of(call, vec![without_label(&value)], value.ty());
        if labelled.as_call().is_some() {
            self.traits.borrow_mut().insert(labelled.clone(), traits);
        }
        labelled
    }

    /// An operator whose meaning depends on a collation.
    pub(super) fn collated_operator(&self, name: &str, pieces: Vec<String>, collation: Collation) -> ServerCall {
        ServerCall { collation: Some(collation), ..self.server_operator(name, pieces) }
    }
}

/// Whether it is an ENUM or a SET of MySQL, whose members count as numbers in an order and against a number.
pub fn is_numbered(traits: &Traits) -> bool {
    traits.declared_type().is_some_and(|name| name.starts_with("enum") || name.starts_with("set"))
}

pub fn without_label(value: &Expr) -> Expr {
    match value.as_call() {
        Some((Op::Server(call), [inner])) if call.role == Role::Label => inner.clone(),
        _ => value.clone(),
    }
}

/// The nearest that any server has to a key.
fn folded(mut text: Expr, collation: Collation) -> Expr {
    if weights::pads(collation) != Some(false) {
        text = Expr::call(Op::Trim(Sides::End), [text, Expr::text(" ")], Type::Text);
    }
    match collation {
        Collation::CaseBlind(_) => Expr::call(Op::Upper, [text], Type::Text),
        Collation::NoCase => Expr::call(Op::Lower, [text], Type::Text),
        Collation::CodePoints
        | Collation::PaddedCodePoints
        | Collation::RightTrimmed
        | Collation::Locale
        | Collation::Unknown => text,
    }
}

fn holds_for_any<'t>(
    text: &str,
    comparison: Comparison,
    others: impl Iterator<Item = &'t str>,
    collation: Collation,
) -> Option<bool> {
    let mut outcome = Some(false);
    for other in others {
        let holds = match comparison.is_ordering() {
            true => weights::order(text, other, collation).map(|order| comparison.holds(order)),
            false => weights::are_equal(text, other, collation).map(|equal| equal == (comparison == Comparison::Equal)),
        };
        match holds {
            Some(true) => return holds,
            Some(false) => {}
            None => outcome = None,
        }
    }
    outcome
}
