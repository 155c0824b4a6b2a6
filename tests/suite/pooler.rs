//! PostgreSQL behind pgbouncer in transaction mode, where other applications share our connections.

use crate::support::servers::{Pgbouncer, Postgres, Server, engine_at};
use crate::support::{answers, eventually, inputs, options, sparql};
use obda_playground::{Format, Options};
use postgres::SimpleQueryMessage;
use std::process::{Command, Stdio};

const TABLES: &str = "CREATE TABLE t (id INT); INSERT INTO t VALUES (0);
    CREATE SCHEMA mine; CREATE TABLE mine.t (id INT); INSERT INTO mine.t VALUES (1);
    CREATE TYPE mine.mood AS ENUM ('glad');
    CREATE VIEW mine.slow AS SELECT 1 AS id FROM pg_sleep(500);
    CREATE VIEW mine.broken AS SELECT 1 / (id - 1) AS id FROM mine.t;
    CREATE MATERIALIZED VIEW mine.unfilled AS SELECT 1 AS id WITH NO DATA";

/// The driver would prepare a statement of its own to learn about the enumeration.
const SOUND: &str = ":t{id} a :T . <- SELECT * FROM t
    :t{id} :mood {mood} . <- SELECT id, 'glad'::mood AS mood, RANK() OVER () FROM t";
const FAULTY: &str = ":t{id} a :Slow . <- SELECT * FROM slow
    :t{id} a :Broken . <- SELECT * FROM broken
    :t{id} a :Setter . <- SELECT id, set_config('work_mem', '77kB', false), RANK() OVER () FROM t ORDER BY 2";

fn start(connections: usize) -> (Postgres, Pgbouncer, String) {
    let mut server = Postgres::start();
    server.replace(TABLES);
    let pooler = Pgbouncer::start(&server, connections);
    let url = format!("{}?currentSchema=mine", pooler.url());
    (server, pooler, url)
}

/// What the next application finds. The number of the process tells that the pooler has kept its connection.
fn state(pooler: &Pgbouncer) -> Vec<String> {
    let sql = "INSERT INTO public.t VALUES (0); SELECT name || '=' || setting FROM pg_settings;
        SELECT name FROM pg_prepared_statements; SELECT pg_backend_pid()";
    let mut lines = Vec::new();
    for message in pooler.client().simple_query(sql).unwrap() {
        if let SimpleQueryMessage::Row(row) = message {
            lines.push(row.get(0).unwrap().to_owned());
        }
    }
    // The pooler itself leaves this one as it is for a client that names none.
    lines.retain(|line| !line.starts_with("application_name="));
    lines
}

fn sleeps(server: &mut Postgres) -> bool {
    !server.run("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'").unwrap().is_empty()
}

fn program(url: &str, mapping: &str, query: &str, folder: &std::path::Path) -> Command {
    std::fs::write(folder.join("m.obda"), inputs("", mapping, "").mapping[0].content()).unwrap();
    std::fs::write(folder.join("q.rq"), sparql(query)).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_obda"));
    command.args(["query", "--db", url, "-m", "m.obda", "-q", "q.rq", "-f", "csv"]).current_dir(folder);
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

#[test]
fn the_next_client_finds_its_settings_untouched_and_can_write() {
    let (_server, pooler, url) = start(1);
    let before = state(&pooler);
    let engine = engine_at(&url, SOUND).unwrap();
    assert_eq!(state(&pooler), before);
    assert_eq!(answers(&engine, "SELECT ?m { ?t :mood ?m }"), ["\"glad\""]);
    engine.materialize(&Options::default(), Format::Ntriples, std::io::sink()).unwrap();
    assert_eq!(state(&pooler), before);

    let faulty = engine_at(&url, FAULTY).unwrap();
    assert_eq!(answers(&faulty, "SELECT * { ?t a :Setter }"), [":t1"]);
    let error = faulty.query(&sparql("SELECT * { ?t a :Broken }"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("division by zero"), "{error}");
    let broken = engine_at(&url, ":t{id} a :Broken . <- SELECT * FROM broken").unwrap();
    broken.materialize(&Options::default(), Format::Ntriples, std::io::sink()).unwrap_err();
    assert!(engine_at(&url, ":t{id} a :T . <- SELECT nothing() AS id").is_err());
    assert_eq!(state(&pooler), before);
}

#[test]
fn a_source_that_cannot_run_spoils_only_its_own_queries_and_leaves_nothing() {
    let (_server, pooler, url) = start(1);
    let mapping = format!("{SOUND}\n:t{{id}} a :None . <- SELECT id, 'glad'::mood, RANK() OVER () FROM unfilled");
    let engine = engine_at(&url, &mapping).unwrap();
    assert_eq!(answers(&engine, "SELECT * { ?t a :T }"), [":t1"]);
    let error = engine.query(&sparql("SELECT * { ?t a :None }"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("has not been populated"), "{error}");
    let left = pooler.client().simple_query("SELECT name FROM pg_prepared_statements").unwrap();
    assert!(!left.iter().any(|message| matches!(message, SimpleQueryMessage::Row(_))));
}

#[test]
fn the_search_path_holds_when_the_pooler_changes_the_connection() {
    let (_server, pooler, url) = start(2);
    let named = engine_at(&url, SOUND).unwrap();
    let default = engine_at(&pooler.url(), ":t{id} a :T . <- SELECT * FROM t").unwrap();
    let mut holder = pooler.client();
    holder.batch_execute("BEGIN").unwrap();
    assert_eq!(answers(&named, "SELECT * { ?t a :T }"), [":t1"]);

    let careless = "SET search_path = mine; CREATE TEMPORARY TABLE t AS SELECT 2 AS id; PREPARE s0 AS SELECT 1";
    pooler.client().batch_execute(careless).unwrap();
    assert_eq!(answers(&named, "SELECT * { ?t a :T }"), [":t1"]);
    assert_eq!(answers(&default, "SELECT * { ?t a :T }"), [":t0"]);
    assert_eq!(answers(&engine_at(&url, SOUND).unwrap(), "SELECT ?t { ?t :mood ?m }"), [":t1"]);
}

#[test]
fn twelve_parallel_runs_on_three_connections_are_all_right() {
    let (_server, _pooler, url) = start(3);
    let folder = tempfile::tempdir().unwrap();
    let mut command = program(&url, SOUND, "SELECT ?t ?m { ?t a :T ; :mood ?m }", folder.path());
    let runs = Vec::from_iter((0..12).map(|_| command.spawn().unwrap()));
    for run in runs {
        let output = run.wait_with_output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert_eq!(String::from_utf8_lossy(&output.stdout), "t,m\r\nhttp://e/t1,glad\r\n", "{errors}");
    }
}

#[test]
fn a_timeout_and_an_interrupt_end_the_statement() {
    let (mut server, pooler, url) = start(1);
    let slow = sparql("SELECT * { ?t a :Slow }");
    let hasty = options(|options| options.timeout = Some(0.5));
    for mode in ["disable", "require"] {
        let engine = engine_at(&format!("{url}&sslmode={mode}"), ":t{id} a :Slow . <- SELECT * FROM slow").unwrap();
        assert!(engine.query(&slow, &hasty).unwrap_err().to_string().contains("more time"));
        eventually("the query is cancelled", || !sleeps(&mut server));
        engine.materialize(&hasty, Format::Ntriples, std::io::sink()).unwrap_err();
        eventually("the snapshot is cancelled", || !sleeps(&mut server));
    }
    // Unlike a closed socket, a request to cancel leaves this in the log.
    assert_eq!(server.log().matches("canceling statement due to user request").count(), 4);

    let folder = tempfile::tempdir().unwrap();
    let run = program(&url, FAULTY, "SELECT * { ?t a :Slow }", folder.path()).spawn().unwrap();
    eventually("the SQL runs", || sleeps(&mut server));
    Command::new("sh").args(["-c", &format!("kill -TERM {}", run.id())]).status().unwrap();
    assert!(!run.wait_with_output().unwrap().status.success());
    eventually("the SQL is cancelled", || !sleeps(&mut server));

    // The pooler passes on the statement of a client that has long given up waiting.
    let engine = engine_at(&url, FAULTY).unwrap();
    let mut holder = pooler.client();
    holder.batch_execute("BEGIN").unwrap();
    assert!(engine.query(&slow, &hasty).unwrap_err().to_string().contains("more time"));
    holder.batch_execute("COMMIT").unwrap();
    holder.batch_execute("INSERT INTO t VALUES (0)").unwrap();
    eventually("no SQL is left", || !sleeps(&mut server));
}
