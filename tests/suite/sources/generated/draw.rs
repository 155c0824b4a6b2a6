//! Two small tables, and a source over them with the columns `k` and `a`.

use super::expressions::Expressions;
use crate::support::generated::Choices;
use obda_playground::SourceDialect;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Postgres,
    Maria,
    Sqlite,
}

impl Kind {
    pub fn source_dialect(self) -> SourceDialect {
        match self {
            Self::Postgres => SourceDialect::PostgreSql,
            Self::Maria => SourceDialect::MySql,
            Self::Sqlite => SourceDialect::Sqlite,
        }
    }
}

pub struct Case {
    kind: Kind,
    pub script: String,
    pub source: String,
}

impl fmt::Display for Case {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "cat > db.sql <<'END'\n{}END", self.script)?;
        writeln!(
            f,
            "cat > mapping.obda <<'END'\n[PrefixDeclaration]\n: http://e/\n[MappingDeclaration] @collection [["
        )?;
        writeln!(f, "mappingId m\ntarget :r{{k}} :a {{a}} .\nsource {}\n]]\nEND", self.source)?;
        let dialect = self.kind.source_dialect().name();
        write!(f, "echo 'SELECT * {{ ?k ?p ?a }}' | obda query --source-dialect {dialect} db.sql mapping.obda -q -")
    }
}

const ROWS_OF_T: [&str; 7] = [
    "(1, 7, 2, 1.50, 'abc', 'ab', '2024-02-29')",
    "(2, -7, 2, -2.25, 'ABC', 'AB', '1999-12-31')",
    "(3, NULL, 0, NULL, NULL, NULL, NULL)",
    "(4, 0, 3, 0.50, '', 'a', '2023-01-31')",
    "(5, 7, -3, 10.00, 'a b ', 'abcd', '2024-03-01')",
    "(6, 12, 5, 2.50, '12', '7', '2000-06-15')",
    "(7, 2, 2, -0.50, 'b_c%', 'b', '2024-02-29')",
];

const ROWS_OF_U: [&str; 6] = [
    "(1, 1, 5, 'abc')",
    "(2, 1, NULL, 'x')",
    "(3, 2, 7, 'Abc')",
    "(4, NULL, 2, NULL)",
    "(5, 9, 7, 'b')",
    "(6, 5, 0, '12')",
];

fn script(kind: Kind, choices: &mut Choices) -> String {
    // SQLite has no decimals, and holds a date as text.
    let [decimal, date] = if kind == Kind::Sqlite { ["REAL", "TEXT"] } else { ["DECIMAL(6, 2)", "DATE"] };
    let options = if kind == Kind::Maria { " DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci" } else { "" };
    let mut script = format!(
        "CREATE TABLE t (id INT PRIMARY KEY, n INT, m INT NOT NULL, d {decimal}, s VARCHAR(10), c CHAR(4), born {date}){options};\n\
         CREATE TABLE u (id INT PRIMARY KEY, t_id INT, v INT, w VARCHAR(10)){options};\n"
    );
    for (table, rows) in [("t", &ROWS_OF_T[..]), ("u", &ROWS_OF_U[..])] {
        for row in choices.some_of(rows.to_vec()) {
            script += &format!("INSERT INTO {table} VALUES {row};\n");
        }
    }
    script
}

impl Case {
    pub fn draw(kind: Kind, choices: &mut Choices) -> Self {
        let script = script(kind, choices);
        let source = source(&mut Expressions { kind, choices });
        Self { kind, script, source }
    }
}

/// No source depends on the order in which a server happens to meet its rows.
fn source(draw: &mut Expressions) -> String {
    let kind = draw.kind;
    let value = draw.value(2);
    let condition = draw.condition(2);
    let number = draw.integer(1);
    match draw.choices.range(0..20) {
        0..6 => format!("SELECT t.id AS k, {value} AS a FROM t"),
        6..10 => format!("SELECT t.id AS k, 1 AS a FROM t WHERE {condition}"),
        10 | 11 => {
            let joins: &[_] = if kind == Kind::Maria {
                &["JOIN", "LEFT JOIN", "RIGHT JOIN"]
            } else {
                &["JOIN", "LEFT JOIN", "FULL JOIN"]
            };
            let join = draw.choices.pick(joins);
            let on = draw.choices.pick(&["u.t_id = t.id", "u.v = t.n", "u.w = t.s", "u.t_id = t.id AND u.v > t.m"]);
            format!(
                "SELECT COALESCE(t.id, 0) * 10 + COALESCE(u.id, 0) AS k, COALESCE(u.v, {number}) AS a FROM t {join} u ON {on}"
            )
        }
        12 => {
            let join = draw.choices.pick(&["NATURAL JOIN u", "JOIN u USING (id)", "LEFT JOIN u USING (id)"]);
            format!("SELECT id AS k, v + {number} AS a FROM t {join}")
        }
        13 | 14 => {
            let aggregate = draw.aggregate();
            let having = draw.choices.pick(&["", " HAVING COUNT(*) > 1", " HAVING MAX(t.n) IS NOT NULL"]);
            format!("SELECT t.m AS k, {aggregate} AS a FROM t GROUP BY t.m{having}")
        }
        15 => {
            let key = draw.choices.pick(&["t.n", "t.d", "t.born", "t.s", "t.c"]);
            let direction = draw.choices.pick(&["", " DESC"]);
            let limit = draw.choices.pick(&["LIMIT 1", "LIMIT 3", "LIMIT 2 OFFSET 2"]);
            format!("SELECT t.id AS k, t.m AS a FROM t ORDER BY {key}{direction}, t.id {limit}")
        }
        16 | 17 => {
            let function = draw.choices.pick(&["ROW_NUMBER()", "LAG(t.n)", "LEAD(t.s)", "SUM(t.n)", "COUNT(t.d)"]);
            let partition = draw.choices.pick(&["", "PARTITION BY t.m ", "PARTITION BY t.n ", "PARTITION BY t.s "]);
            let key = draw.choices.pick(&["t.n", "t.n DESC", "t.born"]);
            let window = match draw.choices.pick(&[None, None, Some("RANK()"), Some("DENSE_RANK()"), Some("MAX(t.m)")])
            {
                Some(with_ties) => format!("{with_ties} OVER ({partition}ORDER BY {key})"),
                None => format!("{function} OVER ({partition}ORDER BY {key}, t.id)"),
            };
            format!("SELECT t.id AS k, {window} AS a FROM t")
        }
        18 => {
            let operator = draw.choices.pick(&["UNION", "UNION ALL", "INTERSECT", "EXCEPT"]);
            format!("SELECT t.m AS k, {number} AS a FROM t {operator} SELECT u.id, u.v FROM u")
        }
        _ => {
            let union = draw.choices.pick(&["UNION", "UNION ALL"]);
            format!(
                "WITH RECURSIVE r (k, a) AS (SELECT t.id, t.m FROM t WHERE {condition} {union} \
                 SELECT u.id, r.a + 1 FROM r JOIN u ON u.t_id = r.k WHERE r.a < 4) SELECT k, a FROM r"
            )
        }
    }
}
