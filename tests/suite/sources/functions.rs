//! The table of functions, held against the real servers.
//!
//! Each line of the files in `functions/` has dialects and a call: `postgresql mysql: lpad(s, n, t)`. The call runs on
//! each row of [`ROWS`]: on the server itself, in the embedded store, and as our SQL on the live database.
//!
//! | in a line | meaning |
//! |---|---|
//! | `standard` among the dialects | Without a kind of server, the embedded store agrees with the line's servers, or refuses |
//! | `?` before the call | The embedded store may refuse some rows for which the server has a value |
//! | `!` before the call | The call is opaque |
//! | `/* MariaDB */` after the call | It is left out on MySQL itself, for which it is opaque |
//! | `=> value` after the call | No server is asked. This is the value for the first row by the servers' manuals |

use crate::support::servers::{Postgres, Server, Sqlite, mariadb_or_mysql};
use crate::support::{files_in, inputs, sparql};
use obda_playground::oxrdf::{Literal, Term};
use obda_playground::{Engine, Options, SourceDialect};
use std::collections::BTreeMap;

const COLUMNS: &str = "id INTEGER PRIMARY KEY, s VARCHAR(40), t VARCHAR(40), c CHAR(5), n INTEGER, m INTEGER, \
    d DECIMAL(10, 3), f DOUBLE PRECISION, day DATE, at TIMESTAMP, fine TIMESTAMP(6), early DATE, w VARCHAR(40), j VARCHAR(80)";

const ROWS: [&str; 14] = [
    "'a,b,c', ',', 'ab', 2, 3, 12.345, 2.5, '2024-02-29', '2024-02-29 13:05:09'",
    "NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL",
    "'', '', '', 0, 0, 0, 0, '2000-01-01', '2000-01-01 00:00:00'",
    "'Héllo wörld', 'ö', 'é', -2, 1, -12.345, -2.5, '1999-12-31', '1999-12-31 23:59:59'",
    "'ababc', 'ab', 'AB', 1, -1, 2.5, 0.285, '2023-01-31', '2023-01-31 12:00:00'",
    "'  a b  ', ' ', ' a', -1, 2, -0.5, 1000, '2021-01-03', '2021-01-03 00:30:00'",
    "'abc', '', 'abcde', 9, 2, 155.555, 3.5, '2020-12-31', '2020-12-31 06:07:08'",
    "'aBc', 'b', 'x', -9, 8, -0.001, -0.4, '1970-01-01', '1970-01-01 01:00:00'",
    "'Straße 12', NULL, 'ß', 3, NULL, 9999999.999, 1e15, '2024-12-30', '2024-12-30 18:45:00'",
    "NULL, 'a', NULL, 4, -3, 1, 0.125, '1900-03-01', '1900-03-01 11:59:59'",
    "'x😀y', '😀', '😀', NULL, 2, NULL, 1, NULL, '2010-10-10 10:10:10'",
    "'baaa', 'aa', 'a', -1, 0, 0.5, 1e-7, '2100-02-28', NULL",
    "'ABC', 'abc', 'ab', 3, 3, -15, 2.675, '2016-07-04', '2016-07-04 20:00:00'",
    "'50% of 007.', '0', '7', 5, -2, 100, 100, '2022-05-15', '2022-05-15 09:08:07'",
];

/// The columns from `fine` on: times with fractions, old dates, and texts that may be a date or JSON.
const MORE_COLUMNS: [&str; ROWS.len()] = [
    r#"'2023-01-31 10:20:30.123456', '0987-06-05', '2024-02-29', '{"a": "x", "b": 1}'"#,
    "NULL, NULL, NULL, NULL",
    "'1999-12-31 23:59:59.999999', '0002-12-31', '', '{}'",
    r#"'2000-02-29 00:00:00.5', '0004-02-29', '2023-02-30', '[1, "two", null, {"b": 1, "a": 2}]'"#,
    r#"'2023-02-28 12:00:00.000001', '1000-01-31', 'n/a', '{"a":[1.50,"é😀",true],"a":[0, -7]}'"#,
    r#"'1969-12-31 23:59:58.25', '1582-10-10', '2021-1-3', ' { "bb" : 1e2, "a" : { "b" : [ ] } } '"#,
    r#"'2021-03-31 06:07:08', '0099-03-31', '2020-12-31 06:07:08', '{"a": null}'"#,
    r#"'0999-10-31 12:59:59.9996', '1900-02-28', '1970-01-01T01:00', '{"a": 1}'"#,
    r#"'2024-12-30 00:00:00', '2024-12-30', '2024-12-30 23:30:00.125-02:00', '{"a": 1.5}'"#,
    r#"'2038-01-19 03:14:08.001', '9000-08-31', '12:30', '{"a": true}'"#,
    r#"'2010-10-10 10:10:10.01', NULL, '2460000.5', '"text"'"#,
    r#"NULL, '0400-02-29', '0044-03-15', '{"a": '"#,
    r#"'2016-02-29 20:00:00.75', '2016-01-01', '2016-13-01', '{"a": {"b": "it''s"}, "A": 2}'"#,
    r#"'2022-05-15 09:08:07.654321', '2022-01-02', '15/05/2022', '{"a": 12345678901234567890}'"#,
];

struct Example {
    dialects: Vec<SourceDialect>,
    call: String,
    may_refuse: bool,
    is_opaque: bool,
    documented: Option<String>,
}

fn examples() -> Vec<Example> {
    let mut examples = Vec::new();
    for file in files_in("tests/suite/sources/functions") {
        for line in std::fs::read_to_string(file).unwrap().lines() {
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let (dialects, rest) = line.split_once(": ").unwrap();
            let (call, documented) = rest.rsplit_once(" => ").map_or((rest, None), |(call, value)| (call, Some(value)));
            examples.push(Example {
                dialects: dialects.split(' ').map(|name| name.parse().unwrap()).collect(),
                call: call.trim_start_matches(['?', '!', ' ']).into(),
                may_refuse: call.starts_with('?'),
                is_opaque: call.starts_with('!'),
                documented: documented.map(String::from),
            });
        }
    }
    examples
}

fn script(dialect: SourceDialect) -> String {
    let rows: Vec<String> = (0..ROWS.len()).map(|id| format!("({id}, {}, {})", ROWS[id], MORE_COLUMNS[id])).collect();
    let table = match dialect {
        SourceDialect::MySql => {
            format!("({}) DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_general_ci", COLUMNS.replace("TIMESTAMP", "DATETIME"))
        }
        _ => format!("({COLUMNS})"),
    };
    format!("CREATE TABLE sample {table};\nINSERT INTO sample VALUES {};\n", rows.join(",\n"))
}

/// The property `:v3` has the values of the fourth call.
fn mapping(examples: &[&Example]) -> String {
    let rule = |(at, example): (usize, &&Example)| {
        format!(":{{id}} :v{at} {{v}} . <- SELECT id, {} AS v FROM sample\n", example.call)
    };
    examples.iter().enumerate().map(rule).collect()
}

fn embedded(dialect: SourceDialect, script: &str, examples: &[&Example]) -> Engine {
    let mut inputs = inputs(script, &mapping(examples), "");
    inputs.source_dialect = Some(dialect);
    Engine::new(inputs).unwrap()
}

/// For each row a value, NULL or an error.
type Column<T> = Vec<Result<Option<T>, String>>;

/// Asks for all rows, and if that fails, for each on its own.
fn by_row<T>(mut ask: impl FnMut(Option<usize>) -> Result<BTreeMap<usize, T>, String>) -> Column<T> {
    match ask(None) {
        Ok(mut all) => (0..ROWS.len()).map(|id| Ok(all.remove(&id))).collect(),
        Err(_) => (0..ROWS.len()).map(|id| Ok(ask(Some(id))?.remove(&id))).collect(),
    }
}

fn our_values(engine: &Engine, at: usize) -> Column<Literal> {
    by_row(|only| {
        let query = match only {
            Some(id) => format!("SELECT ?row ?v {{ :{id} :v{at} ?v BIND (:{id} AS ?row) }}"),
            None => format!("SELECT ?row ?v {{ ?row :v{at} ?v }}"),
        };
        let answers = engine.query(&sparql(&query), &Options::default()).map_err(|error| error.to_string())?;
        let mut values = BTreeMap::new();
        for row in answers.rows() {
            let [Some(Term::NamedNode(row)), Some(Term::Literal(value))] = &row[..] else { panic!("{row:?}") };
            values.insert(row.as_str().rsplit('/').next().unwrap().parse().unwrap(), value.clone());
        }
        Ok(values)
    })
}

/// A value as the server prints it, and the name of its type if the server tells.
#[derive(Debug)]
struct Printed {
    text: String,
    ty: String,
}

/// The SQLite that is built into the tests has no functions such as `sqrt`, and that of the system may be old.
fn run(server: &mut dyn Server, sql: &str) -> Result<Vec<Vec<Option<String>>>, String> {
    match server.run(sql) {
        Err(error) if error.contains("no such function") => server.paste(sql),
        rows => rows,
    }
}

fn server_values(server: &mut dyn Server, dialect: SourceDialect, call: &str) -> Column<Printed> {
    let value_and_type = match dialect {
        SourceDialect::PostgreSql => format!("{call}, pg_typeof({call})"),
        SourceDialect::Sqlite => format!("CAST({call} AS TEXT), typeof({call})"),
        _ => format!("{call}, ''"),
    };
    by_row(|only| {
        let condition = only.map_or(String::new(), |id| format!("WHERE id = {id}"));
        let mut values = BTreeMap::new();
        for row in run(server, &format!("SELECT id, {value_and_type} FROM sample {condition}"))? {
            if let [Some(id), Some(text), Some(ty)] = &row[..] {
                values.insert(id.parse().unwrap(), Printed { text: text.clone(), ty: ty.clone() });
            }
        }
        Ok(values)
    })
}

fn datatype(literal: &Literal) -> &str {
    literal.datatype().as_str().rsplit('#').next().unwrap()
}

fn has_value(ours: &Literal, printed: &str) -> bool {
    match datatype(ours) {
        "boolean" => matches!((ours.value(), printed), ("true", "t" | "1") | ("false", "f" | "0")),
        "integer" | "decimal" | "double" => {
            let ours: f64 = ours.value().parse().unwrap();
            // SQLite prints 15 digits.
            printed.parse().is_ok_and(|theirs: f64| ours == theirs || (ours - theirs).abs() <= theirs.abs() * 1e-14)
        }
        // MySQL fills a fraction with zeros.
        "dateTime" if printed.contains('.') => {
            ours.value().replace('T', " ") == printed.trim_end_matches('0').trim_end_matches('.')
        }
        "dateTime" => ours.value().replace('T', " ") == printed,
        _ => ours.value() == printed,
    }
}

fn has_type(ours: &Literal, ty: &str) -> bool {
    match ty {
        // A NUMERIC column of SQLite holds both integers and reals.
        "integer" | "real" if datatype(ours) == "decimal" => true,
        "integer" | "bigint" => matches!(datatype(ours), "integer" | "boolean"),
        "numeric" => datatype(ours) == "decimal",
        "real" | "double precision" => datatype(ours) == "double",
        _ => true,
    }
}

/// How closely one of our results has to follow the server.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    /// The same values, types and errors.
    Same,
    SameOrRefused,
    /// Any value that we give is the server's, where that has one.
    NoOtherValue,
}

fn differences(ours: &Column<Literal>, theirs: &Column<Printed>, demand: Demand) -> Vec<String> {
    let mut found = Vec::new();
    for (row, pair) in ROWS.iter().zip(ours.iter().zip(theirs)) {
        let agree = match pair {
            (Ok(Some(ours)), Ok(Some(theirs))) => {
                has_value(ours, &theirs.text) && (demand == Demand::NoOtherValue || has_type(ours, &theirs.ty))
            }
            (Ok(None), Ok(None)) | (Err(_), Err(_)) => true,
            (Err(_), Ok(_)) => demand != Demand::Same,
            (Ok(_), Err(_)) => demand == Demand::NoOtherValue,
            (Ok(_), Ok(_)) => false,
        };
        if !agree {
            found.push(format!("{pair:?} for {row}"));
        }
    }
    if found.is_empty() && ours.iter().all(Result::is_err) {
        found.push(format!("every row is refused: {:?}", ours[0]));
    }
    found
}

/// `header` starts the dump, and tells MySQL from MariaDB.
fn hold_against(server: &mut dyn Server, dialect: SourceDialect, header: &str) {
    let script = script(dialect);
    server.replace(&script);
    let all = examples();
    let mut examples = Vec::new();
    for example in all.iter().filter(|example| example.dialects.contains(&dialect) && example.documented.is_none()) {
        // MySQL and MariaDB each lack some functions of the other.
        let is_missing = dialect == SourceDialect::MySql
            && example.may_refuse
            && server.run(&format!("SELECT {} FROM sample LIMIT 0", example.call)).is_err();
        let is_for_other = example.call.ends_with("/* MariaDB */") && header.starts_with("-- MySQL");
        if !is_missing && !is_for_other {
            examples.push(example);
        }
    }
    let loaded = embedded(dialect, &format!("{header}{script}"), &examples);
    let live = server.live(&inputs("", &mapping(&examples), "")).unwrap();

    let mut problems = Vec::new();
    for (at, example) in examples.iter().enumerate() {
        let theirs = server_values(server, dialect, &example.call);
        let mut check = |who: &str, ours: Column<Literal>, demand| {
            for difference in differences(&ours, &theirs, demand).iter().take(2) {
                problems.push(format!("{}, {who}: {difference}", example.call));
            }
        };
        check("live", our_values(&live, at), Demand::Same);
        if example.dialects.contains(&SourceDialect::Standard) {
            let standard = embedded(SourceDialect::Standard, &script, &[example]);
            check("standard", our_values(&standard, 0), Demand::NoOtherValue);
        }
        let ours = our_values(&loaded, at);
        if !example.is_opaque {
            check("embedded", ours, if example.may_refuse { Demand::SameOrRefused } else { Demand::Same });
        } else if !ours[0].as_ref().is_err_and(|error| error.contains("not understood")) {
            problems.push(format!("{} is not opaque", example.call));
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn functions_mean_what_they_do_on_postgresql() {
    hold_against(&mut Postgres::start(), SourceDialect::PostgreSql, "");
}

#[test]
fn functions_mean_what_they_do_on_mysql() {
    let mut server = mariadb_or_mysql();
    let version = server.run("SELECT VERSION()").unwrap().remove(0).remove(0).unwrap();
    let product = if version.contains("MariaDB") { "MariaDB" } else { "MySQL" };
    hold_against(
        &mut server,
        SourceDialect::MySql,
        &format!("-- {product} dump 10.19\n-- Server version\t{version}\n"),
    );
}

#[test]
fn functions_mean_what_they_do_on_sqlite() {
    hold_against(&mut Sqlite::start(), SourceDialect::Sqlite, "");
}

#[test]
fn functions_of_servers_that_do_not_run_here_give_the_documented_values() {
    let mut problems = Vec::new();
    for example in examples() {
        let Some(documented) = &example.documented else { continue };
        for &dialect in &example.dialects {
            let engine = embedded(dialect, &script(SourceDialect::Standard), &[&example]);
            let ours = our_values(&engine, 0).remove(0);
            let agree = match &ours {
                Ok(Some(value)) => has_value(value, documented),
                Ok(None) => documented == "NULL",
                Err(_) => documented == "refused",
            };
            if !agree {
                problems.push(format!("{dialect}: {} gives {ours:?}", example.call));
            }
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}
