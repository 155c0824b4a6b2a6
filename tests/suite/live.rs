//! Live databases: their catalogs, logging in, and the command line on them.

use crate::command_line::obda;
use crate::support::servers::{Postgres, Server, chosen};
use crate::support::{answers, eventually, inputs, options, sparql};
use obda_playground::{DatabaseUrl, Dialect, Engine, Inputs, MappingSyntax, Options, SourceFile};
use std::process::Command;

fn live_servers() -> impl Iterator<Item = Box<dyn Server>> {
    chosen().into_iter().filter(|server| server.url().is_some())
}

fn connect(url: &str) -> obda_playground::Result<Engine> {
    let mut inputs = Inputs::default();
    inputs.database_url = Some(url.parse()?);
    Engine::new(inputs)
}

#[test]
fn keys_views_and_opaque_sources_come_from_the_catalog_on_every_server() {
    let mapping = ":d{id} a :Dept ; :name {name} . <- SELECT * FROM dept
        :p{id} :in :d{dept} ; :paid {pay} ; :active {active} . <- SELECT * FROM Person
        :p{id} a :Active . <- SELECT id FROM person WHERE active = TRUE
        :p{id} a :Rich . <- SELECT id FROM rich
        :p{id} :rank {place} . <- SELECT id, RANK() OVER (ORDER BY pay) AS place FROM person";
    for mut server in live_servers() {
        server.replace(
            "CREATE TABLE dept (id INTEGER PRIMARY KEY, name VARCHAR(20) NOT NULL UNIQUE);
            CREATE TABLE person (id INTEGER PRIMARY KEY, dept INTEGER NOT NULL, pay DECIMAL(8, 2), active BOOLEAN,
              FOREIGN KEY (dept) REFERENCES dept (id));
            CREATE VIEW rich AS SELECT id FROM person WHERE pay > 0.15;
            INSERT INTO dept VALUES (1, 'Sales'); INSERT INTO person VALUES (1, 1, 0.10, TRUE), (2, 1, 0.20, FALSE);",
        );
        let engine = server.live(&inputs("", mapping, "")).unwrap();
        let sql =
            engine.translate(&sparql("SELECT * { ?p :in [ a :Dept ] ; :paid ?pay }"), &Options::default()).unwrap().sql;
        assert!(!sql.contains("JOIN") && !sql.contains("DISTINCT"), "{sql}");
        for pattern in
            ["?p a :Rich", "?p :rank ?r FILTER(?r > 1)", "?p :active false", "?p :in ?d MINUS { ?p a :Active }"]
        {
            assert_eq!(
                answers(&engine, &format!("SELECT ?p {{ {pattern} }}")),
                [":p2"],
                "{pattern} on {:?}",
                server.dialect()
            );
        }
        assert_eq!(
            answers(&engine, "SELECT (STR(SUM(?x)) AS ?sum) { ?p :paid ?x } HAVING (SUM(?x) = 0.3)"),
            ["\"0.3\""]
        );
        // No server has all of this, so the evaluator does the rest.
        _ = server.run("UNINSTALL COMPONENT 'file://component_classic_hashing'");
        let partial = r#"SELECT ?p { ?p :in/:name ?n FILTER(STRLEN(SHA1(?n)) = 40 && REGEX(?n, ?n) && ?p != :p1) }"#;
        assert_eq!(answers(&engine, partial), [":p2"]);

        let mut script = Vec::new();
        connect(&server.url().unwrap()).unwrap().dump(Dialect::Postgresql, &mut script).unwrap();
        // MySQL's BOOLEAN is an integer, which a source may compare with one.
        let row = if server.dialect() == Dialect::Mysql { "(2, 1, 0.2, 0);" } else { "(2, 1, 0.2, FALSE);" };
        assert!(String::from_utf8(script).unwrap().contains(row));
    }
}

#[test]
fn loose_collations_and_unchecked_foreign_keys_change_no_answer_on_every_server() {
    let mapping =
        ":c/{code} a :Code . <- SELECT * FROM code\n:u{id} :of :c/{code} ; :note {note} . <- SELECT * FROM item";
    for mut server in live_servers() {
        let (before, loose, other) = match server.dialect() {
            Dialect::Postgresql => (
                "CREATE COLLATION blind (provider = icu, locale = 'und-u-ks-level2', deterministic = false);",
                "COLLATE blind",
                "",
            ),
            Dialect::Mysql => ("", "", "CHARACTER SET utf8mb4 COLLATE utf8mb4_unicode_ci"),
            _ => ("", "COLLATE NOCASE", ""),
        };
        server.replace(&format!(
            "{before} CREATE TABLE code (code VARCHAR(9) {loose} PRIMARY KEY);
            CREATE TABLE item (id INT PRIMARY KEY, code VARCHAR(9) {loose}, note VARCHAR(9) {other}, FOREIGN KEY (code) REFERENCES code (code));
            INSERT INTO code VALUES ('ab'); INSERT INTO item VALUES (1, 'ab', 'AB'), (2, 'AB', 'ab');"
        ));
        let engine = server.live(&inputs("", mapping, "")).unwrap();
        assert_eq!(answers(&engine, "SELECT ?u { ?u :of [ a :Code ] }"), [":u1"]);
        assert_eq!(answers(&engine, "SELECT ?u { ?u :of <http://e/c/AB> }"), [":u2"]);
        assert_eq!(answers(&engine, "SELECT DISTINCT ?c { ?u :of ?c }"), [":c/AB", ":c/ab"]);
        assert_eq!(answers(&engine, "SELECT ?u { ?u :note ?n . ?c a :Code FILTER(STRENDS(STR(?c), ?n)) }"), [":u2"]);
    }
}

#[test]
fn the_direct_mapping_and_a_bootstrap_are_those_of_the_dump_on_every_server() {
    let script = r#"CREATE TABLE city (id INT PRIMARY KEY, "full name" TEXT); INSERT INTO city VALUES (1, 'Rome'), (2, NULL);
        CREATE TABLE "key" (code VARCHAR(9) PRIMARY KEY, city INT REFERENCES city); INSERT INTO "key" VALUES ('a b', 1);"#;
    let keyless = "CREATE TABLE visit (city INT); INSERT INTO visit VALUES (1), (1);";
    let graph = |engine: &Engine| answers(engine, "SELECT (IF(isBlank(?s), 0, ?s) AS ?x) ?p ?o { ?s ?p ?o }");
    for mut server in live_servers() {
        let mut loaded = Inputs::default();
        let keyless = if server.dialect() == Dialect::Mysql { "" } else { keyless };
        loaded.database.push(SourceFile::new("db.sql", format!("{script}{keyless}")));
        let embedded = Engine::new(loaded).unwrap();
        // A dump for SQLite has no foreign keys.
        match server.dialect() {
            Dialect::Sqlite => server.replace(&format!("{script}{keyless}")),
            _ => server.load(&embedded),
        }
        let live = connect(&server.url().unwrap()).unwrap();
        assert!(graph(&embedded).len() >= 9);
        assert_eq!(graph(&live), graph(&embedded));
        let [ours, theirs] = [&embedded, &live].map(|engine| {
            let mut inputs = Inputs::default();
            let mapping = engine.bootstrap("http://e/", MappingSyntax::Obda).unwrap().mapping;
            inputs.mapping.push(SourceFile::new("mapping.obda", mapping));
            graph(&server.live(&inputs).unwrap())
        });
        assert!(ours.len() >= 9);
        assert_eq!(ours, theirs);
    }
}

#[test]
fn a_table_of_another_schema_is_not_taken_for_its_namesake_on_every_server() {
    for mut server in live_servers().filter(|server| server.dialect() != Dialect::Sqlite) {
        server.replace(
            "CREATE TABLE t (id INT); INSERT INTO t VALUES (1);
            CREATE SCHEMA other; CREATE TABLE other.t (id INT); INSERT INTO other.t VALUES (2);",
        );
        let engine = server.live(&inputs("", ":t{id} a :Other . <- SELECT * FROM other.t", "")).unwrap();
        assert_eq!(answers(&engine, "SELECT * { ?t a :Other }"), [":t2"]);
        let mut missing = inputs("", ":t{id} a :None . <- SELECT * FROM nowhere.t", "");
        missing.database_url = Some(server.url().unwrap().parse().unwrap());
        assert_eq!(crate::support::diagnostics(missing)[0].code, "unknown-table");
    }
}

#[test]
fn a_sqlite_file_is_read_as_loosely_as_it_is_written() {
    let mut server = crate::support::servers::Sqlite::start();
    server.replace(
        "CREATE TABLE t (id INTEGER PRIMARY KEY, up INT REFERENCES t, at DATETIME, ok BOOLEAN, any);
        INSERT INTO t VALUES (1, 9, '2020-01-01T10:00:00.000', 'true', 5), (2, 1, '2020-01-01 10:00', 0, '5');",
    );
    let engine = server
        .live(&inputs("", ":t{id} a :T ; :up :t{up} ; :at {at} ; :ok {ok} ; :any {any} . <- SELECT * FROM t", ""))
        .unwrap();
    assert_eq!(answers(&engine, "SELECT ?t { ?t :up [ a :T ] }"), [":t2"]);
    assert_eq!(
        answers(&engine, r#"SELECT ?t { ?t :at "2020-01-01T10:00:00"^^xsd:dateTime ; :any "5" }"#),
        [":t1", ":t2"]
    );
    assert_eq!(answers(&engine, "SELECT ?t { ?t :ok true }"), [":t1"]);
}

#[test]
fn nothing_is_written_and_a_slow_query_is_stopped_on_every_server() {
    for mut server in live_servers() {
        let rows = Vec::from_iter((0..3000).map(|n| format!("({n})"))).join(",");
        server.replace(&format!("CREATE TABLE t (id INT); INSERT INTO t VALUES {rows};"));
        let engine = server.live(&inputs("", ":t{id} :n {id} . <- SELECT * FROM t", "")).unwrap();
        let slow = sparql("SELECT (COUNT(*) AS ?n) { ?a :n ?x . ?b :n ?y . ?c :n ?z FILTER(?x + ?y < ?z) }");
        let error = engine.query(&slow, &options(|options| options.timeout = Some(0.3))).unwrap_err();
        assert!(error.to_string().contains("more time than 0.3 s"), "{error}");
        assert_eq!(answers(&engine, "SELECT ?t { ?t :n 7 }"), [":t7"]);
        let running = match server.dialect() {
            Dialect::Postgresql => {
                "SELECT 1 FROM pg_stat_activity WHERE application_name = 'obda' AND state = 'active'"
            }
            Dialect::Mysql => {
                "SELECT 1 FROM information_schema.processlist WHERE info IS NOT NULL AND id <> CONNECTION_ID()"
            }
            _ => continue,
        };
        eventually("the SQL is cancelled", || server.run(running).unwrap().is_empty());

        let next = if server.dialect() == Dialect::Mysql {
            let body = "BEGIN INSERT INTO t VALUES (-1); RETURN 1; END";
            server
                .run(&format!("DELIMITER //\nCREATE FUNCTION draw() RETURNS INT {body}//\nDELIMITER ;\nSELECT 1"))
                .unwrap();
            "draw()"
        } else {
            server.run("CREATE SEQUENCE s").unwrap();
            "nextval('s')"
        };
        let mut writing = inputs("", &format!(":t{{n}} a :T . <- SELECT {next} AS n"), "");
        writing.database_url = Some(server.url().unwrap().parse().unwrap());
        let answers =
            Engine::new(writing).and_then(|engine| engine.query(&sparql("SELECT * { ?t a :T }"), &Options::default()));
        let error = answers.unwrap_err().to_string();
        assert!(error.to_lowercase().replace('-', " ").contains("read only"), "{error}");
    }
}

#[test]
fn tls_checks_what_its_mode_asks_for_on_every_server() {
    for mut server in live_servers() {
        let (Some(url), Some(authority)) = (server.url(), server.authority()) else { continue };
        let trusted = format!("sslrootcert={}", authority.display());
        let status = ["information_schema", "performance_schema"].map(|schema| {
            let name = "SUBSTRING_INDEX('Ssl_cipher', ' ', 1)";
            format!("SELECT variable_value <> '' AS v FROM {schema}.session_status WHERE variable_name = {name}")
        });
        let mut ways =
            status.into_iter().chain(["SELECT ssl AS v FROM pg_stat_ssl WHERE pid = pg_backend_pid()".into()]);
        let encrypted = ways.find(|sql| server.run(sql).is_ok()).unwrap();
        let is_encrypted = |url: String| {
            let mut inputs = inputs("", &format!(":c :tls {{v}} . <- {encrypted}"), "");
            inputs.database_url = Some(url.parse().unwrap());
            let engine = Engine::new(inputs).map_err(|error| error.to_string());
            engine.map(|engine| !answers(&engine, "SELECT ?c { ?c :tls ?v FILTER(?v) }").is_empty())
        };
        let other_name = url.replace("127.0.0.1", "localhost");
        assert_eq!(is_encrypted(format!("{url}?sslmode=disable")), Ok(false));
        assert_eq!(is_encrypted(url.clone()), Ok(true));
        assert_eq!(is_encrypted(format!("{url}?sslmode=verify-full&{trusted}")), Ok(true));
        // MySQL's driver checks the host in this mode too.
        let by_authority = is_encrypted(format!("{other_name}?sslmode=verify-ca&{trusted}"));
        assert_eq!(by_authority.is_ok(), server.dialect() == Dialect::Postgresql);
        for refused in [format!("{url}?sslmode=verify-full"), format!("{other_name}?sslmode=verify-full&{trusted}")] {
            assert!(is_encrypted(refused).unwrap_err().contains("certificate"));
        }
    }
}

#[test]
fn no_message_shows_a_password() {
    for url in [
        "postgresql://me:hunter2@127.0.0.1:99999/db",
        "postgresql://me:hunter2/x@127.0.0.1/db",
        "postgresql://me:1/hunter2@127.0.0.1/db",
        "postgresql://me:1#hunter2@127.0.0.1/db",
        "mysql://me:1?hunter2@127.0.0.1/db",
        "oracle://me:hunter2@127.0.0.1/db",
        "jdbc:mysql://127.0.0.1/db?password=hunter2&sslmode=sometimes",
    ] {
        assert!(!url.parse::<DatabaseUrl>().unwrap_err().to_string().contains("hunter2"), "{url}");
        for arguments in
            [format!("validate --db {url}"), format!("validate {url}"), format!("validate --db {url} --db a.csv")]
        {
            let (code, output, errors) = obda(&arguments);
            assert!(code != 0 && !(output + &errors).contains("hunter2"), "{arguments}: {errors}");
        }
    }
    let url: DatabaseUrl = "jdbc:postgresql://127.0.0.1/db?user=me&password=hunter2".parse().unwrap();
    assert_eq!(format!("{url} {url:?}"), "postgresql://me@127.0.0.1/db DatabaseUrl(postgresql://me@127.0.0.1/db)");
}

#[test]
fn an_ontop_command_line_works_with_the_name_changed() {
    let (mut server, folder) = (Postgres::start(), tempfile::tempdir().unwrap());
    let sample = "www/samples/university";
    server.replace(&obda("dump --sample university").1);
    server.run("CREATE ROLE reader LOGIN PASSWORD 'hunter2 é'; GRANT pg_read_all_data TO reader").unwrap();
    let (url, at) =
        (server.url().unwrap().replace("test@", ""), |name: &str| folder.path().join(name).display().to_string());
    let properties = format!("#Saved\njdbc.url=jdbc\\:{url}\njdbc.user = reader\njdbc.driver=org.postgresql.Driver\n");
    std::fs::write(at("bare.properties"), &properties).unwrap();
    std::fs::write(
        at("full.properties"),
        properties + "jdbc.password=hunter2 \\u00E9\nontop.inferDefaultDatatype=true",
    )
    .unwrap();
    std::fs::write(at("q.rq"), "SELECT (COUNT(*) AS ?n) { ?s ?p ?o }").unwrap();
    let files = format!(
        "-m {} -t {sample}/ontology.ttl",
        crate::support::files_in(sample).iter().find(|path| path.file_stem().unwrap() == "mapping").unwrap().display()
    );

    let expected = obda(&format!("query --sample university -f csv -q {}", at("q.rq"))).1;
    let (code, output, errors) = obda(&format!("query {files} -p {} -q {}", at("full.properties"), at("q.rq")));
    assert_eq!((code, &output), (0, &expected), "{errors}");
    assert!(errors.contains("ontop.inferDefaultDatatype"), "{errors}");
    assert_eq!(
        obda(&format!(
            "materialize {files} -p {} -o {} --disable-reasoning --no-streaming --enable-annotations",
            at("full.properties"),
            at("all.rdf")
        ))
        .0,
        0
    );
    assert!(std::fs::read_to_string(at("all.rdf")).unwrap().trim_end().ends_with("</rdf:RDF>"));

    for (password, is_right) in [("hunter2 é", true), ("hunter2", false)] {
        let arguments = format!("query {files} -p {} -q {}", at("bare.properties"), at("q.rq"));
        let output = Command::new(env!("CARGO_BIN_EXE_obda"))
            .args(arguments.split(' '))
            .env("PGPASSWORD", password)
            .output()
            .unwrap();
        let errors = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.success() == is_right && !errors.contains("hunter2"), "{errors}");
        assert_eq!(errors.contains("password authentication failed"), !is_right);
    }
}

#[test]
fn a_failed_materialisation_leaves_the_old_file() {
    let (mut server, folder) = (Postgres::start(), tempfile::tempdir().unwrap());
    server.replace("CREATE VIEW t AS SELECT n, 1 / (50000 - n) AS v FROM generate_series(1, 50000) n");
    let (mapping, output) = (folder.path().join("m.obda"), folder.path().join("out.nt"));
    std::fs::write(&mapping, inputs("", ":t{n} :v {v} . <- SELECT * FROM t", "").mapping[0].content()).unwrap();
    std::fs::write(&output, "old").unwrap();
    let (code, _, errors) =
        obda(&format!("materialize --db {} -m {} -o {}", server.url().unwrap(), mapping.display(), output.display()));
    assert!(code == 1 && errors.contains("division by zero"), "{errors}");
    assert_eq!(crate::support::files_in(&folder), [mapping, output.clone()]);
    assert_eq!(std::fs::read_to_string(output).unwrap(), "old");
}

#[test]
fn the_trace_has_the_statement_that_was_sent_on_every_server() {
    for mut server in live_servers() {
        server.replace("CREATE TABLE t (id INTEGER PRIMARY KEY); INSERT INTO t VALUES (1), (2);");
        let engine = server.live(&inputs("", ":t{id} a :T . <- SELECT id FROM t", "")).unwrap();
        let steps = engine.explain(&sparql("SELECT * { ?x a :T }"), &Options::default()).steps;
        let text = &steps.last().unwrap().outputs[0].text;
        let sql = text.strip_prefix("2 rows from the server for\n").unwrap_or_else(|| panic!("{text}"));
        assert_eq!(server.run(sql).unwrap().len(), 2);
    }
}

#[test]
fn a_variable_of_a_path_may_have_the_name_of_a_column_on_every_server() {
    for mut server in live_servers() {
        server.replace("CREATE TABLE t (id INTEGER PRIMARY KEY, up INTEGER); INSERT INTO t VALUES (1, 2), (2, 3);");
        let engine = server.live(&inputs("", ":t{id} :p :t{up} . <- SELECT id, up FROM t", "")).unwrap();
        let on_views = options(|options| options.strategy = obda_playground::Strategy::Views);
        assert_eq!(engine.query(&sparql("SELECT * { ?id :p+ ?o }"), &on_views).unwrap().rows().len(), 3);
    }
}
