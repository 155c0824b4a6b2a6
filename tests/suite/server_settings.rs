//! What an administrator does to a server: its settings change no answer, and a statement that is ended stays so.

use crate::support::servers::{Postgres, Server, engine_at, mariadb_or_mysql};
use crate::support::{answers, eventually, inputs, sparql};
use obda_playground::{Engine, Format, Options};

const TABLE: &str = "CREATE TABLE t (id INT PRIMARY KEY, code CHAR(5), note VARCHAR(40), pay DECIMAL(8, 2),
      ratio DOUBLE PRECISION, born DATE);
    INSERT INTO t VALUES (1, 'ab', '', 0.10, 0.30000000000000004, '2020-02-01'), (2, 'é', 'a b\nc', 0.25, 2, NULL),
      (3, NULL, 'a long start, then z', 1, NULL, '1999-12-31'), (4, 'ab', 'a long start, then a', NULL, 1, NULL);";
const MAPPING: &str =
    ":t{id} :id {id} ; :code {code} ; :note {note} ; :pay {pay} ; :ratio {ratio} ; :born {born} . <- SELECT * FROM t
    :n{note} :of :t{id} . <- SELECT * FROM t WHERE NOT pay BETWEEN 0.2 AND 0.3";
const QUERIES: [&str; 11] = [
    "SELECT * { ?s ?p ?o }",
    r#"SELECT * { ?t :note "" }"#,
    r#"SELECT * { ?t :code "é" }"#,
    "SELECT ?t (STRLEN(?c) AS ?n) { ?t :code ?c FILTER(STRLEN(?c) < 3) }",
    r#"SELECT ?t { ?t :note ?n FILTER(REGEX(?n, "^a b\\sc$") && !REGEX(?n, "^c|b.c")) }"#,
    r#"SELECT ?t (REPLACE(?n, "a.*t", "\\\\") AS ?r) (ENCODE_FOR_URI(?n) AS ?e) { ?t :note ?n FILTER(!CONTAINS(?n, "\\")) }"#,
    "SELECT (AVG(?i) AS ?a) (AVG(?p) AS ?b) (SUM(?p / 3) AS ?c) { ?t :id ?i ; :pay ?p FILTER(?i < 4) }",
    "SELECT ?t { ?t :note ?n } ORDER BY DESC(?n) LIMIT 1",
    "SELECT ?t { ?t :id ?i OPTIONAL { ?t :pay ?p } FILTER(!(?i = 1) && !BOUND(?p)) }",
    r#"SELECT ?t { ?t :born ?d FILTER(STRSTARTS(STR(?d), "2020-02")) }"#,
    r#"SELECT (STRLEN(GROUP_CONCAT(?n; SEPARATOR="")) AS ?length) { ?t :note ?n }"#,
];

/// The sorted rows in TSV, with every digit.
fn exact(engine: &Engine, query: &str) -> Vec<String> {
    let mut output = Vec::new();
    engine.query_to(&sparql(query), &Options::default(), Some(Format::Tsv), &mut output).unwrap();
    let mut rows = Vec::from_iter(String::from_utf8(output).unwrap().lines().skip(1).map(String::from));
    rows.sort();
    rows
}

fn all_answers(engine: &Engine) -> Vec<Vec<String>> {
    let mut graph = Vec::new();
    engine.materialize(&Options::default(), Format::Ntriples, &mut graph).unwrap();
    let mut triples = Vec::from_iter(String::from_utf8(graph).unwrap().lines().map(String::from));
    triples.sort();
    QUERIES.iter().map(|query| exact(engine, query)).chain([triples]).collect()
}

/// On the embedded store, which has no settings.
fn expected(table: &str) -> Vec<Vec<String>> {
    all_answers(&Engine::new(inputs(table, MAPPING, "")).unwrap())
}

fn failure(engine: &Engine, query: &str) -> String {
    engine.query(&sparql(query), &Options::default()).unwrap_err().to_string()
}

#[test]
fn the_settings_of_a_postgresql_role_change_no_answer() {
    let mut server = Postgres::start();
    server.replace(&format!(
        r"{TABLE} CREATE TABLE u (span INTERVAL, bytes BYTEA); INSERT INTO u VALUES ('1 day 2 hours', '\x41');
        CREATE TABLE docs AS SELECT n, ARRAY[1] AS tags FROM generate_series(1, 2000) n;
        CREATE INDEX ON docs USING gin (tags)"
    ));
    let settings = "client_encoding=LATIN1 standard_conforming_strings=off backslash_quote=off DateStyle='German,DMY' \
        IntervalStyle=iso_8601 extra_float_digits=-5 bytea_output=escape transform_null_equals=on array_nulls=off \
        quote_all_identifiers=on gin_fuzzy_search_limit=10 enable_seqscan=off default_transaction_deferrable=on \
        default_transaction_isolation=serializable TimeZone='Pacific/Apia' client_min_messages=debug1";
    for setting in settings.split(' ') {
        server.run(&format!("ALTER ROLE test SET {setting}")).unwrap();
    }
    let url = server.url().unwrap();
    assert_eq!(all_answers(&engine_at(&url, MAPPING).unwrap()), expected(TABLE));

    let mapping = ":u :span {span} ; :bytes {bytes} . <- SELECT * FROM u
        :u :tagged {n} . <- SELECT COUNT(*) AS n FROM docs WHERE tags @> ARRAY[1]
        :u :day {day} . <- SELECT CAST('01/02/2020' AS DATE) AS day, RANK() OVER ()";
    let engine = engine_at(&url, mapping).unwrap();
    let values = ["\"1 day 02:00:00\"", "\"2000\"", "\"2020-02-01\"", "\"41\""];
    assert_eq!(answers(&engine, "SELECT (STR(?o) AS ?v) { :u ?p ?o }"), values);
}

#[test]
fn a_later_connection_reads_the_tables_that_the_first_has_described() {
    let mut server = Postgres::start();
    server.replace("CREATE TABLE t AS SELECT 1 AS id; CREATE SCHEMA other; CREATE TABLE other.t AS SELECT 2 AS id");
    let engine = engine_at(&server.url().unwrap(), ":t{id} a :T . <- SELECT * FROM t").unwrap();
    server.run("ALTER DATABASE postgres SET search_path = other").unwrap();
    server.restart();
    assert_eq!(answers(&engine, "SELECT * { ?t a :T }"), [":t1"]);
}

#[test]
fn the_columns_of_an_opaque_source_have_the_types_of_their_values() {
    let mut server = Postgres::start();
    server.replace(
        "CREATE TYPE mood AS ENUM ('glad'); CREATE DOMAIN small AS INT NOT NULL; CREATE DOMAIN tiny AS small;
        CREATE TABLE t (m mood, n tiny, c CHAR(3), a mood[]); INSERT INTO t VALUES ('glad', 1, 'a', '{glad}');",
    );
    let mapping = ":t :v {m}, {n}, {c}, {a} . <- SELECT t.*, RANK() OVER (), RANK() OVER () FROM t";
    let engine = engine_at(&server.url().unwrap(), mapping).unwrap();
    assert_eq!(exact(&engine, "SELECT ?o { :t :v ?o }"), ["\"a  \"", "\"glad\"", "\"{glad}\"", "1"]);
}

#[test]
fn the_global_settings_of_mysql_change_no_answer_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.replace(TABLE);
    let is_mariadb = server.run("SELECT @@old_mode").is_ok();
    // `init_connect` passes over a user who has all rights.
    server.run("CREATE USER reader; GRANT SELECT ON *.* TO reader; CREATE DATABASE other").unwrap();
    let url = server.url().unwrap().replace("test@", "reader@");
    let mut settings = vec![
        "sql_select_limit = 1",
        "sql_select_limit = 0",
        "max_join_size = 1, sql_auto_is_null = 1, div_precision_increment = 0, sql_safe_updates = 1",
        "max_sort_length = 8, group_concat_max_len = 4, time_zone = '+05:00', lc_time_names = 'de_DE'",
        "div_precision_increment = 30, max_sort_length = 4096",
        "autocommit = 0, completion_type = 2",
        "sql_mode = 'PAD_CHAR_TO_FULL_LENGTH,HIGH_NOT_PRECEDENCE'",
        "sql_mode = 'ANSI,TRADITIONAL,NO_BACKSLASH_ESCAPES,NO_UNSIGNED_SUBTRACTION,ALLOW_INVALID_DATES'",
        "character_set_results = utf16, character_set_connection = latin1",
    ];
    if is_mariadb {
        settings.extend([
            "sql_mode = 'EMPTY_STRING_IS_NULL'",
            "sql_mode = 'ORACLE'",
            "sql_mode = 'MSSQL,MYSQL40'",
            "default_regex_flags = 'EXTENDED,MULTILINE,DOTALL,UNGREEDY', old_mode = 'ZERO_DATE_TIME_CAST'",
        ]);
    }
    // MySQL takes the spaces off a CHAR.
    let expected = expected(&TABLE.replace("code CHAR", "code VARCHAR"));
    for setting in settings {
        let script = format!("SET SESSION {setting}; USE other; START TRANSACTION").replace('\'', "''");
        server.run(&format!("SET GLOBAL init_connect = '{script}'")).unwrap();
        assert_eq!(all_answers(&engine_at(&url, MAPPING).unwrap()), expected, "{setting}");
    }

    server.run("SET GLOBAL init_connect = '', GLOBAL autocommit = 0, GLOBAL completion_type = 1").unwrap();
    let engine = engine_at(&url, MAPPING).unwrap();
    all_answers(&engine);
    server.run("SET lock_wait_timeout = 5; DELETE FROM t WHERE id > 1; ALTER TABLE t ADD more INT").unwrap();
    assert_eq!(answers(&engine, "SELECT ?t { ?t :id ?i }"), [":t1"]);

    if is_mariadb {
        server.run("ALTER TABLE t ADD SYSTEM VERSIONING; SET GLOBAL system_versioning_asof = '2001-01-01'").unwrap();
        assert_eq!(answers(&engine_at(&url, MAPPING).unwrap(), "SELECT ?t { ?t :id ?i }"), [":t1"]);
    }
}

#[test]
fn a_source_is_read_in_the_mode_of_its_mysql_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.replace(TABLE);
    let mapping = r#":t :v {v} . <- SELECT "code" || '\' AS v, RANK() OVER (ORDER BY id) AS r FROM t WHERE id = 1"#;
    let mode = "sql_mode='ANSI_QUOTES,PIPES_AS_CONCAT,NO_BACKSLASH_ESCAPES'";
    let url = server.url().unwrap();
    let by_url = engine_at(&format!("jdbc:{url}?sessionVariables={mode}"), mapping).unwrap();
    server.run(&format!("SET GLOBAL {mode}")).unwrap();
    for engine in [by_url, engine_at(&url, mapping).unwrap()] {
        assert_eq!(answers(&engine, "SELECT ?v { :t :v ?v }"), [r#""ab\\""#]);
    }
}

#[test]
fn a_view_keeps_the_digits_of_its_mysql_and_a_lost_mode_is_told_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.replace("CREATE TABLE t AS SELECT 1 AS id; CREATE VIEW third AS SELECT id / 3 AS v FROM t;");
    server.run("SET GLOBAL div_precision_increment = 10, GLOBAL sql_mode = 'HIGH_NOT_PRECEDENCE'").unwrap();
    let engine = engine_at(&server.url().unwrap(), ":t :v {v} . <- SELECT v, RANK() OVER (ORDER BY 0 + v) FROM third");
    let engine = engine.unwrap();
    assert_eq!(exact(&engine, "SELECT ?v { :t :v ?v }"), ["0.3333333333"]);
    assert!(format!("{:?}", engine.diagnostics()).contains("HIGH_NOT_PRECEDENCE"));
}

#[test]
fn a_result_that_mysql_has_cut_is_no_answer_on_every_server() {
    let mut server = mariadb_or_mysql();
    let rows = Vec::from_iter((1..=300).map(|n| format!("({n}, 'x')"))).join(",");
    server.replace(&format!(
        "CREATE TABLE t (id INT PRIMARY KEY, word TEXT); INSERT INTO t VALUES {rows};
        CREATE VIEW huge AS SELECT id, REPEAT(word, 70000) AS v FROM t WHERE id = 1;
        CREATE VIEW late AS SELECT DATE '9999-12-31' + INTERVAL id DAY AS v FROM t WHERE id = 1;
        CREATE VIEW deep AS WITH RECURSIVE r (v) AS (SELECT 1 UNION ALL SELECT v + 1 FROM r WHERE v < 2000) SELECT v FROM r;
        CREATE VIEW dirty AS SELECT SUM(CONCAT(word) + id) AS v FROM t;
        CREATE VIEW drowned AS SELECT SUM(CONCAT(a.word, b.word) + b.id) AS v FROM t a, t b;
        SET GLOBAL max_allowed_packet = 65536;"
    ));
    let views = ["huge", "late", "deep", "dirty", "drowned"];
    let mapping = views.map(|view| format!(":t :{view} {{v}} . <- SELECT v FROM {view}")).join("\n");
    let engine = engine_at(&server.url().unwrap(), &mapping).unwrap();
    for (view, cause) in
        [("huge", "max_allowed_packet"), ("late", "overflow"), ("deep", "ecursi"), ("drowned", "unseen")]
    {
        let error = failure(&engine, &format!("SELECT ?v {{ :t :{view} ?v }}"));
        assert!(error.contains(cause), "{error}");
    }
    assert_eq!(exact(&engine, "SELECT ?v { :t :dirty ?v }"), ["4.515E4"]);
    let daring = engine_at(&format!("{}?jdbcCompliantTruncation=false", server.url().unwrap()), &mapping).unwrap();
    assert_eq!(exact(&daring, "SELECT ?v { :t :drowned ?v }"), ["1.3545E7"]);
    assert!(failure(&daring, "SELECT ?v { :t :huge ?v }").contains("max_allowed_packet"));
    let long = format!("SELECT * {{ :t :huge \"{}\" }}", "x".repeat(70000));
    assert!(failure(&engine, &long).contains("max_allowed_packet is 65536"));
}

/// `ours` selects the numbers of our connections, `sleeping` that of the one that runs, and `ends` stop one.
fn check_retries(server: &mut dyn Server, ours: &str, sleeping: &str, ends: [&str; 2]) {
    let mapping = ":t{id} a :Slow . <- SELECT * FROM slow\n:t{id} a :Quick . <- SELECT * FROM t";
    let engine = engine_at(&server.url().unwrap(), mapping).unwrap();
    let quick = || assert_eq!(answers(&engine, "SELECT * { ?t a :Quick }"), [":t1"]);
    for end in ends {
        quick();
        std::thread::scope(|scope| {
            let slow = scope.spawn(|| failure(&engine, "SELECT * { ?t a :Slow }"));
            eventually("the SQL runs", || !server.run(sleeping).unwrap().is_empty());
            let id = server.run(sleeping).unwrap()[0][0].clone().unwrap();
            server.run(&end.replace('?', &id)).unwrap();
            eventually("the query fails", || slow.is_finished());
        });
        eventually("the SQL is not run again", || server.run(sleeping).unwrap().is_empty());
    }

    quick();
    for row in server.run(ours).unwrap() {
        _ = server.run(&ends[0].replace('?', row[0].as_ref().unwrap()));
    }
    eventually("the idle connection is gone", || server.run(ours).unwrap().is_empty());
    quick();
}

#[test]
fn only_a_postgresql_connection_that_died_while_idle_is_tried_again() {
    let mut server = Postgres::start();
    server.replace("CREATE TABLE t AS SELECT 1 AS id; CREATE VIEW slow AS SELECT 1 AS id FROM pg_sleep(100)");
    let ours = "SELECT pid FROM pg_stat_activity WHERE application_name = 'obda'";
    let ends = ["SELECT pg_terminate_backend(?)", "SELECT pg_cancel_backend(?)"];
    check_retries(&mut server, ours, &format!("{ours} AND wait_event = 'PgSleep'"), ends);
}

#[test]
fn only_a_mysql_connection_that_died_while_idle_is_tried_again_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.replace("CREATE TABLE t AS SELECT 1 AS id; CREATE VIEW slow AS SELECT id FROM t WHERE SLEEP(100 * id) = 0;");
    let ours = "SELECT id FROM information_schema.processlist WHERE user = 'test' AND id <> CONNECTION_ID()";
    check_retries(&mut server, ours, &format!("{ours} AND state = 'User sleep'"), ["KILL ?", "KILL QUERY ?"]);
}

/// A reader that gives up at the first answer, after it has done something else.
struct Leaving<F>(Option<F>);

impl<F: FnOnce()> std::io::Write for Leaving<F> {
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        if !bytes.contains(&b'<') {
            return Ok(bytes.len());
        }
        if let Some(meanwhile) = self.0.take() {
            meanwhile();
        }
        Err(std::io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}

#[test]
fn no_connection_is_killed_on_a_mysql_that_has_restarted_on_every_server() {
    let mut server = mariadb_or_mysql();
    let rows = Vec::from_iter((1..=300).map(|n| format!("({n})"))).join(",");
    server.replace(&format!("CREATE TABLE t (id INT PRIMARY KEY); INSERT INTO t VALUES {rows};"));
    let engine = engine_at(&server.url().unwrap(), ":t{id} a :T . <- SELECT * FROM t").unwrap();
    let query = sparql("SELECT * { ?a a :T . ?b a :T }");
    let status = |server: &mut dyn Server, name: &str| {
        server.run(&format!("SHOW GLOBAL STATUS LIKE '{name}'")).unwrap()[0][1].clone().unwrap()
    };
    engine.query_to(&query, &Options::default(), Some(Format::Tsv), &mut Leaving(Some(|| ()))).unwrap_err();
    assert_eq!(status(&mut server, "Com_kill"), "1");

    eventually("a second has passed", || status(&mut server, "Uptime").parse::<u32>().unwrap() > 1);
    let mut reader = Leaving(Some(|| server.restart()));
    engine.query_to(&query, &Options::default(), Some(Format::Tsv), &mut reader).unwrap_err();
    assert_eq!(status(&mut server, "Com_kill"), "0");
}
