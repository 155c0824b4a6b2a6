//! When two results count as the same.
//!
//! Stores spell numbers in their own ways, so numbers are compared by datatype and exact value. Only the last digits
//! of a quotient, and of a float that the query computes, are up to the store.

use obda_playground::oxrdf::vocab::xsd;
use obda_playground::oxrdf::{Literal, Term};
use spargebra::algebra::GraphPattern;
use spargebra::{Query, SparqlParser};

/// How exactly the numbers of one variable must agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precision {
    Exact,
    /// Floats and doubles to 12 digits.
    Computed,
    /// The fraction of a decimal too.
    Divided,
}

/// A number in one spelling for its value. Any other term stays.
pub fn by_value(term: &Term, precision: Precision) -> Term {
    let Term::Literal(literal) = term else { return term.clone() };
    let datatype = literal.datatype();
    let spelling = match datatype {
        xsd::INTEGER => exact_number(literal.value()),
        xsd::DECIMAL if precision == Precision::Divided => exact_number(literal.value()).map(rounded_fraction),
        xsd::DECIMAL => exact_number(literal.value()),
        xsd::FLOAT => literal.value().parse::<f32>().ok().map(|number| float(number.into(), precision)),
        xsd::DOUBLE => literal.value().parse().ok().map(|number| float(number, precision)),
        _ => None,
    };
    spelling.map_or(term.clone(), |spelling| Literal::new_typed_literal(spelling, datatype).into())
}

/// Without a plus, and without zeros at either end. `None` for what is no decimal, such as `1.0e+21`.
fn exact_number(text: &str) -> Option<String> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = whole.strip_prefix(['+', '-']).unwrap_or(whole);
    let all = format!("{digits}{fraction}");
    if all.is_empty() || !all.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let is_negative = whole.starts_with('-') && all.bytes().any(|digit| digit != b'0');
    let sign = if is_negative { "-" } else { "" };
    let digits = format!("{:0>1}", digits.trim_start_matches('0'));
    match fraction.trim_end_matches('0') {
        "" => Some(format!("{sign}{digits}")),
        fraction => Some(format!("{sign}{digits}.{fraction}")),
    }
}

/// Rounds to 12 digits, but keeps every digit before the point.
fn rounded_fraction(exact: String) -> String {
    let whole = exact.split('.').next().unwrap();
    if whole.len() >= 12 { whole.into() } else { float(exact.parse().unwrap(), Precision::Computed) }
}

fn float(number: f64, precision: Precision) -> String {
    if precision == Precision::Exact { format!("{:e}", number + 0.0) } else { format!("{:.11e}", number + 0.0) }
}

/// Rows as sorted lines, with exact numbers.
pub fn bag(rows: &[Vec<Option<Term>>]) -> Vec<String> {
    Judge::default().bag(rows)
}

/// Compares the answers of one query.
#[derive(Default)]
pub struct Judge {
    /// Each variable that the query computes, with its formula.
    formulas: Vec<(String, String)>,
    columns: Vec<String>,
}

impl Judge {
    /// `columns` names the variables of the rows. A query that spargebra cannot read gets no tolerance.
    pub fn of(query: &str, columns: &[String]) -> Self {
        let mut judge = Self { formulas: Vec::new(), columns: columns.to_vec() };
        let parser = SparqlParser::new().with_base_iri("http://e/").unwrap();
        if let Ok(Query::Select { pattern, .. }) = parser.parse_query(query) {
            judge.collect_formulas(&pattern);
        }
        judge
    }

    fn collect_formulas(&mut self, pattern: &GraphPattern) {
        use GraphPattern::*;
        match pattern {
            Extend { inner, variable, expression } => {
                self.collect_formulas(inner);
                self.formulas.push((variable.as_str().into(), expression.to_string()));
            }
            Group { inner, aggregates, .. } => {
                self.collect_formulas(inner);
                for (variable, aggregate) in aggregates {
                    self.formulas.push((variable.as_str().into(), aggregate.to_string()));
                }
            }
            Join { left, right } | LeftJoin { left, right, .. } | Union { left, right } => {
                self.collect_formulas(left);
                self.collect_formulas(right);
            }
            Minus { left: inner, .. }
            | Filter { inner, .. }
            | Graph { inner, .. }
            | OrderBy { inner, .. }
            | Project { inner, .. }
            | Distinct { inner }
            | Reduced { inner }
            | Slice { inner, .. } => self.collect_formulas(inner),
            _ => {}
        }
    }

    pub fn precision(&self, variable: &str) -> Precision {
        precision_by(&self.formulas, variable)
    }

    /// Rows as sorted lines.
    pub fn bag(&self, rows: &[Vec<Option<Term>>]) -> Vec<String> {
        let precisions = Vec::from_iter(self.columns.iter().map(|variable| self.precision(variable)));
        let cell = |(at, term): (usize, &Option<Term>)| match term {
            Some(term) => by_value(term, precisions.get(at).copied().unwrap_or(Precision::Exact)).to_string(),
            None => "-".into(),
        };
        let mut lines =
            Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().enumerate().map(cell)).join(" ")));
        lines.sort();
        lines
    }
}

/// A formula uses only the variables of those before it.
fn precision_by(formulas: &[(String, String)], variable: &str) -> Precision {
    let mut precision = Precision::Exact;
    for (at, (_, formula)) in formulas.iter().enumerate().filter(|(_, (name, _))| name == variable) {
        let has_any = |signs: &[&str]| signs.iter().any(|sign| formula.contains(sign));
        if has_any(&[" / ", "AVG("]) {
            return Precision::Divided;
        }
        if has_any(&[" + ", " - ", " * ", "SUM("]) {
            precision = precision.max(Precision::Computed);
        }
        for rest in formula.split('?').skip(1) {
            let operand = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            precision = precision.max(precision_by(&formulas[..at], operand));
        }
    }
    precision
}

#[test]
fn the_judge_tells_close_numbers_apart() {
    let agree = |formula: &str, datatype, a: &str, b: &str| {
        let judge = Judge::of(&format!("SELECT ({formula} AS ?n) {{ ?s ?p ?o }}"), &["n".into()]);
        let bag = |number: &str| judge.bag(&[vec![Some(Literal::new_typed_literal(number, datatype).into())]]);
        bag(a) == bag(b)
    };
    assert!(agree("?o", xsd::DECIMAL, "+012.50", "12.5"));
    assert!(agree("?o", xsd::DOUBLE, "1.5E2", "150"));
    assert!(!agree("?o", xsd::DECIMAL, "1.0e+21", "1000000000000000000000"));
    assert!(!agree("?o", xsd::DOUBLE, "0.30000000000000004", "0.3"));
    assert!(!agree("AVG(?o)", xsd::INTEGER, "9007199254740993", "9007199254740000"));
    assert!(!agree("AVG(?o)", xsd::DECIMAL, "9007199254740993.5", "9007199254740000.5"));
    assert!(!agree("SUM(?o)", xsd::DECIMAL, "0.30000000000000004", "0.3"));
    assert!(agree("SUM(?o)", xsd::DOUBLE, "0.30000000000000004", "0.3"));
    assert!(agree("?o / 3", xsd::DECIMAL, "0.333333333333333333", "0.333333333333333"));
}
