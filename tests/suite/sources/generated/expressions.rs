//! Expressions over the table `t`, in one server's dialect.
//!
//! A form has a hole for each operand: `{i}` for an integer, `{d}` for a fraction, `{s}` for a text, `{t}` for a date, and
//! `{b}` for a condition.

use super::draw::Kind;
use crate::support::generated::Choices;

/// The forms of one type.
struct Forms {
    leaves: &'static [&'static str],
    everywhere: &'static [&'static str],
    postgres: &'static [&'static str],
    maria: &'static [&'static str],
    sqlite: &'static [&'static str],
}

const INTEGERS: Forms = Forms {
    leaves: &["t.n", "t.m", "t.id", "0", "1", "2", "3", "(-2)"],
    everywhere: &[
        "({i} + {i})",
        "({i} - {i})",
        "({i} * {i})",
        "({i} % 3)",
        "ABS({i})",
        "LENGTH({s})",
        "COALESCE({i}, {i})",
        "NULLIF({i}, {i})",
        "CASE WHEN {b} THEN {i} ELSE {i} END",
        "(SELECT COUNT(*) FROM u WHERE u.v > {i})",
        "(SELECT MAX(u.v) FROM u WHERE u.t_id = t.id)",
        "(SELECT u.v FROM u WHERE u.id = {i})",
    ],
    postgres: &[
        "({i} / 2)",
        "CAST({d} AS INT)",
        "GREATEST({i}, {i})",
        "LEAST({i}, {i})",
        "STRPOS({s}, {s})",
        "POSITION('b' IN {s})",
        "({t} - {t})",
        "ASCII({s})",
    ],
    maria: &[
        "({i} DIV 2)",
        "({i} % {i})",
        "CAST({d} AS SIGNED)",
        "GREATEST({i}, {i})",
        "LOCATE('b', {s})",
        "INSTR({s}, {s})",
        "DATEDIFF({t}, {t})",
        "YEAR({t})",
        "IF({b}, {i}, {i})",
        "IFNULL({i}, 9)",
        "({b})",
    ],
    sqlite: &[
        "({i} / {i})",
        "({i} % {i})",
        "CAST({d} AS INTEGER)",
        "CAST({s} AS INTEGER)",
        "MAX({i}, {i})",
        "INSTR({s}, {s})",
        "IIF({b}, {i}, {i})",
        "IFNULL({i}, 9)",
        "({b})",
    ],
};

const FRACTIONS: Forms = Forms {
    leaves: &["t.d", "t.d", "1.5", "0.25", "(-2.5)"],
    everywhere: &[
        "({d} + {i})",
        "({d} * {d})",
        "({d} - {d})",
        "ABS({d})",
        "ROUND({d})",
        "ROUND({d}, 1)",
        "COALESCE({d}, {d})",
    ],
    postgres: &["({d} / 4)", "FLOOR({d})", "CEIL({d})", "TRUNC({d})", "EXTRACT(MONTH FROM {t})", "SIGN({d})"],
    maria: &["({i} / {i})", "({d} / 3)", "FLOOR({d})", "CEILING({d})", "TRUNCATE({d}, 1)", "POWER({i}, 2)"],
    sqlite: &["({d} / {i})", "CAST({i} AS REAL)", "({i} / 2.0)"],
};

const TEXTS: Forms = Forms {
    leaves: &["t.s", "t.s", "t.c", "'abc'", "'B'", "''", "'ab '", "'12'"],
    everywhere: &[
        "UPPER({s})",
        "LOWER({s})",
        "TRIM({s})",
        "REPLACE({s}, 'b', {s})",
        "SUBSTR({s}, {i})",
        "SUBSTR({s}, {i}, 2)",
        "COALESCE({s}, {s})",
        "NULLIF({s}, {s})",
        "CASE WHEN {b} THEN {s} ELSE {s} END",
    ],
    postgres: &[
        "({s} || {s})",
        "({s} || {i})",
        "CONCAT({s}, {i})",
        "CAST({i} AS TEXT)",
        "CAST({d} AS TEXT)",
        "CAST({s} AS VARCHAR(2))",
        "INITCAP({s})",
        "LPAD({s}, {i}, '*')",
        "SPLIT_PART({s}, 'b', 2)",
        "LEFT({s}, {i})",
        "TO_CHAR({t}, 'YYYY/MM/DD')",
        "'a\\b'",
    ],
    maria: &[
        "CONCAT({s}, {s})",
        "CONCAT({s}, {i})",
        "CONCAT({s}, {d})",
        "CONCAT_WS('-', {s}, {s})",
        "CAST({i} AS CHAR)",
        "LPAD({s}, {i}, '*')",
        "SUBSTRING_INDEX({s}, 'b', {i})",
        "RIGHT({s}, {i})",
        "DATE_FORMAT({t}, '%Y/%m/%d')",
        "\"abc\"",
        "'a\\\\b'",
    ],
    sqlite: &[
        "({s} || {s})",
        "({s} || {i})",
        "({s} || {d})",
        "CAST({i} AS TEXT)",
        "STRFTIME('%Y/%m', {t})",
        "RTRIM({s}, 'c ')",
    ],
};

const DATES: Forms = Forms {
    leaves: &["t.born"],
    everywhere: &["COALESCE({t}, {t})"],
    postgres: &[
        "({t} + {i})",
        "DATE '2024-02-29'",
        "MAKE_DATE(2024, 2, t.id)",
        "CAST({t} + INTERVAL '1 month' AS DATE)",
    ],
    maria: &["({t} + INTERVAL 1 MONTH)", "DATE_SUB({t}, INTERVAL {i} DAY)", "LAST_DAY({t})", "DATE '2024-02-29'"],
    sqlite: &["DATE({t}, '+1 month')", "DATE({t}, 'start of month')", "'2024-02-29'"],
};

const CONDITIONS: Forms = Forms {
    leaves: &["t.n > 0", "t.s = 'abc'", "t.c = 'ab'", "t.d IS NULL", "t.m <> 2", "t.s <> 'a b'"],
    everywhere: &[
        "{i} = {i}",
        "{i} < {i}",
        "{d} >= {i}",
        "{s} = {s}",
        "{s} <> {s}",
        "{t} < {t}",
        "t.born > '2023-06-01'",
        "{i} BETWEEN {i} AND 7",
        "{i} IN (0, 7, NULL)",
        "{i} NOT IN (2, {i})",
        "{s} IN ('abc', 'a b')",
        "{s} LIKE 'a%'",
        "{s} LIKE '_b'",
        "{s} NOT LIKE '%!_%' ESCAPE '!'",
        "({b}) AND ({b})",
        "({b}) OR ({b})",
        "NOT ({b})",
        "({i}, {i}) = (7, 2)",
        "({i}, {i}) < (7, 2)",
        "{i} IN (SELECT u.v FROM u)",
        "{i} NOT IN (SELECT u.v FROM u WHERE u.t_id = t.id)",
        "EXISTS (SELECT 1 FROM u WHERE u.w = {s})",
    ],
    postgres: &[
        "{s} ILIKE 'A%'",
        "{s} ~ '^a.c$'",
        "{s} ~* 'b+'",
        "{s} SIMILAR TO '(a|b)%'",
        "{i} IS DISTINCT FROM {i}",
        "{i} > ALL (SELECT u.v FROM u WHERE u.t_id = t.id)",
    ],
    maria: &[
        "{s} < {s}",
        "{s} = {i}",
        "{s} REGEXP '^a.c$'",
        "{i} <=> {i}",
        "{i} LIKE '1%'",
        "({b}) || ({b})",
        "{i}",
        "{i} > ANY (SELECT u.v FROM u WHERE u.t_id = t.id)",
    ],
    sqlite: &["{s} < {s}", "t.s = {i}", "t.n = {s}", "{s} GLOB 'a*'", "{i} LIKE '1%'", "{i}"],
};

pub struct Expressions<'a> {
    pub kind: Kind,
    pub choices: &'a mut Choices,
}

impl Expressions<'_> {
    pub fn integer(&mut self, depth: usize) -> String {
        self.expression(&INTEGERS, depth)
    }

    pub fn condition(&mut self, depth: usize) -> String {
        self.expression(&CONDITIONS, depth)
    }

    /// An expression of any type.
    pub fn value(&mut self, depth: usize) -> String {
        let forms = self.choices.pick(&[&INTEGERS, &INTEGERS, &FRACTIONS, &TEXTS, &TEXTS, &TEXTS, &DATES]);
        self.expression(forms, depth)
    }

    pub fn aggregate(&mut self) -> String {
        let concatenation = match self.kind {
            Kind::Postgres => "STRING_AGG(t.s, '|' ORDER BY t.id)",
            Kind::Maria => "GROUP_CONCAT(t.s ORDER BY t.id SEPARATOR '|')",
            Kind::Sqlite => "TOTAL(t.n)",
        };
        let forms =
            ["COUNT(*)", "COUNT(DISTINCT t.s)", "SUM(t.n)", "AVG(t.n)", "SUM(t.d)", "MIN(t.born)", concatenation];
        self.choices.pick(&forms).to_owned()
    }

    fn expression(&mut self, forms: &Forms, depth: usize) -> String {
        if depth == 0 || !self.choices.chance(0.8) {
            return self.choices.pick(forms.leaves).to_owned();
        }
        let own = match self.kind {
            Kind::Postgres => forms.postgres,
            Kind::Maria => forms.maria,
            Kind::Sqlite => forms.sqlite,
        };
        let form = self.choices.pick(&[forms.everywhere, own].concat());

        let mut pieces = form.split('{');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let (hole, rest) = piece.split_once('}').unwrap();
            let operand = match hole {
                "i" => &INTEGERS,
                "d" => &FRACTIONS,
                "s" => &TEXTS,
                "t" => &DATES,
                _ => &CONDITIONS,
            };
            let kind = self.kind;
            text += &self.choices.part(|choices| Expressions { kind, choices }.expression(operand, depth - 1));
            text += rest;
        }
        text
    }
}
