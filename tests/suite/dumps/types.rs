//! Edge values of every column type: live, in each kind of dump, and as the server's client prints them.
//!
//! A line is a type and its values, with `|` between them. A value after `!` must be refused by every reader. After `=>`
//! stands its lexical form, where XML Schema spells it in another way than the client.

use super::{loaded, mariadb, mariadb_dump, pg_dump, sqlite_dump, sqlite_path};
use crate::support::servers::{Postgres, Server, Sqlite};
use obda_playground::oxrdf::{Literal, Term};
use obda_playground::{Engine, Inputs, Options};

const POSTGRESQL_TYPES: &str = "CREATE EXTENSION citext; CREATE EXTENSION hstore; CREATE TYPE mood AS ENUM ('a b', '');
    CREATE TYPE year AS ENUM ('007'); CREATE TYPE public.date AS ENUM ('soon'); CREATE TYPE pair AS (a INT, b TEXT);
    CREATE DOMAIN code AS CHAR(3); CREATE DOMAIN short_code AS code; CREATE DOMAIN feeling AS mood;
    CREATE SCHEMA other; CREATE DOMAIN other.code AS INT; CREATE DOMAIN address AS inet;";

const POSTGRESQL: &str = r#"
smallint | -32768
integer | 2147483647 | NULL
bigint | -9223372036854775808 | 9007199254740993
serial | 0
numeric | 0.10 | -0.0000000000000000000000000001 | 1e27 | 1e-40 | 1e40 | 0.12345678901234567890123456789012 | !1e1001 | !'NaN' | !'Infinity'
numeric(10, 2) | 1.005 | -99999999.99
numeric(40, 10) | 123456789012345678901234567890.0123456789 | 1
numeric(5, -2) | 12345
real | 2.3 | 16777217 | 1e-45 | 3.4028235e38 | 'NaN' | '-Infinity' | '-0'
float(10) | 0.1
double precision | 0.1 | 5e-324 | 1.7976931348623157e308 | 0.30000000000000004 | 'Infinity' | 'NaN'
money | -1234.5
boolean | true => true | false => false
text | '' | ' a ' | E'a\tb\nGO\r\\.\n\\.\n\\N' | '\N' | 'NULL' | 'it''s "é😀"' | E'\x01\x1a\x7f\b\f' | '\x41' | '$$ -- /*!'
varchar(5) | 'a  '
char(4) | 'é' | ''
char | ''
bpchar | 'a  ' | ''
"char" | 'a' | ''
name | 'Name'
citext | 'Ab'
bytea | '' | '\x005c27ff0a41' | '\x5c783431'
date | '0001-01-01' | '9999-12-31' | '2020-02-29' | !'infinity' | !'0044-03-15 BC' | !'10000-01-01'
time | '00:00' | '23:59:59.999999' | !'24:00:00'
time(0) | '10:00:00.6'
timetz | '10:00+05:30'
timestamp | '0001-01-01 00:00' | '9999-12-31 23:59:59.999999' | !'-infinity' | !'0044-03-15 BC' | !'10000-01-01'
timestamp(3) with time zone | '2020-06-01 00:30:00.1235+02' => 2020-05-31T22:30:00.124Z | '1800-01-01 00:00Z' => 1800-01-01T00:00:00Z | !'infinity'
interval | '1 year -2 days 03:04:05.6' | '0'
interval day to second(2) | '1 day 0.555 seconds'
uuid | 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'
bit | B'1'
bit(3) | B'010'
bit varying | B'' | B'0011'
inet | '192.0.2.7' | '192.0.2.7/24' | '::1' | NULL
cidr | '192.0.2.7' | '2001:db8::/32'
macaddr | '08-00-2B-01-02-03'
macaddr8 | '08:00:2b:01:02:03'
json | '{"a" :  1.0, "a": "\n"}' | 'null'
jsonb | '{"b": 1.0, "a": []}'
jsonpath | '$.a[*]'
xml | '<?xml version="1.0"?><a>é</a>'
point | '(0.1,1e20)'
line | '{1,2,3}'
lseg | '0,0,1,1'
box | '0,0,1,1'
path | '[(0,0),(1,1)]'
polygon | '0,0,1,1,1,0'
circle | '0,0,1'
tsvector | 'a:1 ''b c'''
tsquery | 'a & !b'
int4range | '[1,2]' | 'empty'
tstzrange | '[2020-01-01,)'
nummultirange | '{[1.0,2]}'
oid | 4294967295
pg_lsn | '16/B374D848'
pg_snapshot | '10:20:14'
xid8 | '7'
tid | '(1,2)'
regtype | 'int4'
integer[] | '{{1,NULL},{3,4}}' | '[0:0]={1}' | '{}'
text[] | '{"a b","\\",NULL,"NULL"}'
boolean[] | '{true}'
char(2)[] | '{a}'
hstore | 'a=>NULL'
mood | 'a b' | ''
year | '007'
public.date | 'soon'
pair | '(,)' | '(1,"a b")' | NULL
short_code | 'a'
feeling | 'a b'
other.code | 7
address | '192.0.2.7'
"#;

const MARIADB: &str = r#"
tinyint | -128
tinyint(1) | 0 => false | 1 => true | -5 => true
tinyint(1) unsigned | 5
boolean | true => true
smallint unsigned | 65535
mediumint | -8388608
int(5) zerofill | 42
int not null auto_increment unique | 0
bigint | -9223372036854775808 | 9007199254740993
bigint unsigned | 9223372036854775807 | 18446744073709551615
decimal | 1.5
decimal(10, 2) zerofill | 1.005
decimal(65, 30) | 0.1 | 0.123456789012345678901234567891 | 12345678901234567890123456789012345
float | 2.3 | 1.2345678 | 16777217 | 3.4e38 | 1e-37
float(9, 2) | 1234567.25 | 0.1
float(30) | 0.123456789012
real | 0.123456789012
double | 0.1 | 5e-324 | 1.7976931348623157e308 | 0.30000000000000004e0
double(10, 3) | 1.0005
bit | 0 => false | 1 => true
bit(8) | 0 | 39 | 92 | 49 | 255
bit(64) | 9223372036854775807 | 18446744073709551615
year | 2155 | 0
date | '1000-01-01' | '9999-12-31' | !'0000-00-00' | !'2020-00-15' | !'2020-02-30'
time | '00:00:00' | '23:59:59' | !'838:59:59' | !'-01:00:00' | !'24:00:00'
time(6) | '10:00:00.000001'
datetime | '9999-12-31 23:59:59' | !'0000-00-00 00:00:00'
datetime(6) | '2020-02-29 10:00:00.000010'
timestamp(3) null | '2020-06-01 00:30:00.5' | !'0000-00-00 00:00:00'
char(4) | 'a ' | ''
varchar(30) | 'a ' | 'it''s "é😀"' | 'a\0b\Z\n\r\t\\\\%\\_' | '\nGO\n' | '/*!1 */ -- #' | NULL
varchar(5) character set latin1 | 'é€'
varchar(5) character set cp1251 | 'я'
varchar(5) character set utf16 | '😀'
tinytext | ''
text | 'SET NAMES latin1;'
mediumtext | 'é'
longtext | 'é'
binary(3) | 'a' | 0xFF00
varbinary(9) | '' | 0xC3A9 | 0x5C783431 | 0x00275C0A0D1A22FF | 0xC35C
tinyblob | 0x80
blob | 0x89504E470D0A1A0A
mediumblob | 0xFF27
longblob | 0xF09F98
enum('b', 'a''', '1', 'A b') | 'a''' | 3 | 'a B' | 'none'
set('x', 'y') | 'y,x' | ''
json | '{"a" : "\\n"}'
uuid | 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11'
inet4 | '192.0.2.7'
inet6 | '::FFFF:192.0.2.7'
geometry | POINT(1, 2)
point | POINT(0, 0)
linestring | ST_GeomFromText('LINESTRING(0 0,1 1)')
polygon | ST_GeomFromText('POLYGON((0 0,1 1,1 0,0 0))')
multipoint | ST_GeomFromText('MULTIPOINT(0 0)')
multilinestring | ST_GeomFromText('MULTILINESTRING((0 0,1 1))')
multipolygon | ST_GeomFromText('MULTIPOLYGON(((0 0,1 1,1 0,0 0)))')
geometrycollection | ST_GeomFromText('GEOMETRYCOLLECTION(POINT(0 0))')
"#;

const SQLITE: &str = r#"
integer | -9223372036854775808 | 9007199254740993 | '7' | 2.0 | !1.5 | !'' | !'abc' | NULL
tinyint(1) | 5
decimal(10, 2) | 0.125 | 0.1 | 19.99 | 9007199254740993 | 1e21 | 1e-30 | !9e999 | !'n/a'
numeric | 0.5 | '1.50'
real | 0.1 | 3.14159265358979 | 0.1 + 0.2 => 3.0000000000000004E-1 | 1e308 | 9e999 | -9e999 | 7 | !'x'
float | 1.23456789012
double precision | 1.23456789012
boolean | 1 => true | 0 => false | -1 => true | 'true' => true | 'f' => false | 'maybe' => false | '2 left' => true
text | '' | ' a ' | 'it''s "é😀" \n' | char(97, 10, 71, 79, 10, 13, 9) | 1.50 | x'41' | !x'FF' | '`a` /*! */'
char(4) | 'a ' | 'abcdef'
varchar(2) collate nocase | 'Abc'
clob | 'a'
 | 7 | 0.1 | 100.0 | 1e20 | 1.5e-7 | 1.0 / 3 | 'a' | x'41'
json | '{"a": 1}' | '1.50' | '007'
blob | x'' | x'00FF27' | 'ab' | '\x41' | !12 | !1.5
date | '2020-02-29' | '2020-02-29 10:00' => 2020-02-29 | !'1965-1-9' | !20200229 | !''
time | '10:00' => 10:00:00 | '10:00:00.000001' | '10:00:00+01:00' => 09:00:00 | !'noon'
datetime | '2020-02-29 10:00:00.123456' | '2020-02-29' => 2020-02-29T00:00:00 | '2020-02-29T10:00:00.000Z' => 2020-02-29T10:00:00
datetime | '2020-02-29 00:30+01:00' => 2020-02-28T23:30:00 | 2460311.25 => 2024-01-01T18:00:00 | !1700000000 | !'n/a'
timestamptz | '2020-02-29 00:30+01:00' => 2020-02-28T23:30:00Z
uuid | 'A0EEBC99-9C0B-4EF8-BB6D-6BB9BD380A11' => a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11
"#;

struct Case {
    /// Each value has one, since a value that is refused spoils its column.
    table: String,
    ty: &'static str,
    value: &'static str,
    is_refused: bool,
    lexical: Option<&'static str>,
}

fn cases(lines: &'static str) -> Vec<Case> {
    let mut cases = Vec::new();
    for (ty, values) in lines.lines().filter_map(|line| line.split_once(" | ")) {
        for written in values.split(" | ") {
            let mut parts = written.trim_start_matches('!').split(" => ");
            let table = format!("t{}", cases.len());
            let value = parts.next().unwrap();
            cases.push(Case { table, ty, value, is_refused: written.starts_with('!'), lexical: parts.next() });
        }
    }
    cases
}

fn script(cases: &[Case]) -> String {
    let statements = |Case { table, ty, value, .. }: &Case| {
        format!("CREATE TABLE {table} (id INT PRIMARY KEY, v {ty}); INSERT INTO {table} VALUES (1, {value});\n")
    };
    cases.iter().map(statements).collect()
}

/// The literal of the case, `None` for NULL, or the message that refuses it.
fn read(engine: &Engine, case: &Case) -> Result<Option<Literal>, String> {
    let query = format!("SELECT ?v {{ ?row <http://example.com/base/{}#v> ?v }}", case.table);
    let answers = engine.query(&query, &Options::default()).map_err(|error| error.to_string())?;
    Ok(answers.rows().first().map(|row| match &row[0] {
        Some(Term::Literal(literal)) => literal.clone(),
        other => panic!("{other:?} is no literal"),
    }))
}

/// The digits of a number, and the place of its point among them.
fn exactly(number: &str) -> (bool, String, i64) {
    let (mantissa, exponent) = number.split_once('e').unwrap_or((number, "0"));
    let digits = mantissa.trim_start_matches('-').replace('.', "");
    let places = mantissa.split_once('.').map_or(0, |(_, places)| places.len());
    let significant = digits.trim_start_matches('0');
    let point = significant.len() as i64 - places as i64 + exponent.parse::<i64>().unwrap();
    (number.starts_with('-'), significant.trim_end_matches('0').into(), if significant.is_empty() { 0 } else { point })
}

/// Whether the literal has the value that the client prints.
fn is_printed(literal: &Literal, print: &mut dyn FnMut(&str) -> Option<String>) -> bool {
    let text = literal.value();
    let datatype = literal.datatype().as_str().rsplit('#').next().unwrap();
    let Some(printed) = print(datatype) else { return false };
    let double = |text: &str| text.parse::<f64>().unwrap() + 0.0;
    match datatype {
        "integer" | "decimal" => exactly(text) == exactly(&printed),
        "double" => double(text).to_bits() == double(&printed).to_bits(),
        "hexBinary" => text.eq_ignore_ascii_case(printed.trim_start_matches("\\x")),
        "time" | "dateTime" if printed.contains('.') => {
            text == printed.replace(' ', "T").trim_end_matches('0').trim_end_matches('.')
        }
        "dateTime" => text == printed.replace(' ', "T"),
        _ => text == printed,
    }
}

/// `printable` gives the SQL with which the client prints the column, for the datatype of its literal.
fn compare(server: &mut dyn Server, cases: &[Case], dumps: &[(&str, Engine)], printable: fn(&str) -> &'static str) {
    let live = server.live(&Inputs::default()).unwrap();
    let mut faults = Vec::new();
    for case in cases {
        let expected = read(&live, case);
        let mut print = |datatype: &str| {
            let rows = server.paste(&format!("SELECT {}, '.' FROM {}", printable(datatype), case.table)).unwrap();
            rows[0][0].clone()
        };
        let is_right = match (&expected, case.lexical) {
            (Err(message), _) => case.is_refused && message.contains("does not fit"),
            (Ok(None), _) => case.value == "NULL",
            (Ok(Some(literal)), Some(lexical)) => literal.value() == lexical,
            (Ok(Some(literal)), None) => !case.is_refused && is_printed(literal, &mut print),
        };
        if !is_right {
            faults.push(format!("{} {}: live {expected:?}, client {:?}", case.ty, case.value, print("string")));
        }
        for (name, dump) in dumps {
            match (read(dump, case), &expected) {
                (Err(message), Err(_)) if message.contains(&format!("{}(v)", case.table)) => {}
                (found, _) if found == expected => {}
                (found, _) => faults.push(format!("{} {}: {name} {found:?}, live {expected:?}", case.ty, case.value)),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_type_of_postgresql_is_the_same_live_and_dumped() {
    let cases = cases(POSTGRESQL);
    let mut server = Postgres::start();
    server.replace(&format!("{POSTGRESQL_TYPES} {}", script(&cases)));
    let url = server.url().unwrap();
    let odd_settings = format!("{url}?options=-cbytea_output%3Descape%20-cstandard_conforming_strings%3Doff");
    let dumps = [
        ("COPY", loaded(pg_dump(&url, ""))),
        ("--inserts", loaded(pg_dump(&url, "--inserts"))),
        ("--column-inserts", loaded(pg_dump(&url, "--column-inserts --quote-all-identifiers --clean --create"))),
        ("COPY with escapes", loaded(pg_dump(&odd_settings, ""))),
        ("--inserts with escapes", loaded(pg_dump(&odd_settings, "--inserts"))),
    ];
    compare(&mut server, &cases, &dumps, |_| "v");
}

#[test]
fn every_type_of_mariadb_is_the_same_live_and_dumped() {
    let cases = cases(MARIADB);
    let mut server = mariadb();
    let modes = "SET sql_mode = 'NO_AUTO_VALUE_ON_ZERO,ALLOW_INVALID_DATES';";
    server.replace(&format!("SET GLOBAL time_zone = '+05:45'; {modes} {}", script(&cases)));
    let dump = |flags: &str| loaded(mariadb_dump(&server, &format!("--default-character-set=utf8mb4 {flags} obda")));
    let dumps = ["", "--hex-blob", "--complete-insert --skip-quote-names"].map(|flags| (flags, dump(flags)));
    server.run("SET GLOBAL time_zone = '+00:00'").unwrap();
    compare(&mut server, &cases, &dumps, |datatype| match datatype {
        "hexBinary" => "HEX(v)",
        "integer" => "v + 0",
        _ => "v",
    });
}

#[test]
fn every_type_of_sqlite_is_the_same_live_dumped_and_as_a_file() {
    let cases = cases(SQLITE);
    let mut server = Sqlite::start();
    server.replace(&script(&cases));
    let dumps =
        [(".dump", loaded(sqlite_dump(&server))), ("file", loaded(std::fs::read(sqlite_path(&server)).unwrap()))];
    compare(&mut server, &cases, &dumps, |datatype| if datatype == "hexBinary" { "HEX(v)" } else { "v" });
}
