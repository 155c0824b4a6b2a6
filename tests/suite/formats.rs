//! Every form of the files in `tests/data/formats/clean` gives the same answers.

use crate::support::{bag, diagnostics, file, files_in, gzipped, inputs, mixed, zipped};
use obda_playground::{Engine, Inputs, Options, Role, Severity, SourceFile, recognize};
use std::path::{Path, PathBuf};

const EXPECTED: [&str; 3] = [
    r#"book/007 "Salt; \"pepper\", and more" 12.5 "Zoë O'Hara" 1970-03-25"#,
    r#"book/12 "Back\\slash" - "Zoë O'Hara" 1970-03-25"#,
    r#"book/123456789012345678901234567890 "Two\nlines" 1234.75 "René Brühl" -"#,
];

fn path(name: &str) -> PathBuf {
    Path::new("tests/data/formats").join(name)
}

fn clean(except: &str) -> impl Iterator<Item = PathBuf> {
    files_in(path("clean")).into_iter().filter(move |path| path.file_stem().unwrap() != except)
}

fn assert_answers(inputs: Inputs, query: SourceFile, what: &str) {
    let engine = Engine::new(inputs).unwrap_or_else(|error| panic!("{what}: {error}"));
    let show = |term: &Option<obda_playground::oxrdf::Term>| {
        let text = term
            .as_ref()
            .map_or("-".into(), ToString::to_string)
            .replace("<http://example.org/library#", "")
            .replace('>', "");
        text.split_once("^^").map_or(text.clone(), |typed| typed.0.replace('"', ""))
    };
    let answers = engine.query(query, &Options::default()).unwrap_or_else(|error| panic!("{what}: {error}"));
    let mut rows = Vec::from_iter(answers.rows().iter().map(|row| Vec::from_iter(row.iter().map(show)).join(" ")));
    rows.sort();
    assert_eq!(rows, EXPECTED, "{what}");
    let warnings =
        engine.diagnostics().iter().filter(|one| one.severity == Severity::Warning && one.code != "encoding");
    assert_eq!(Vec::from_iter(warnings.map(|one| &one.message)), [""; 0], "{what}");
}

#[test]
fn every_form_of_an_input_gives_the_same_answers() {
    for (kind, forms) in [("database", 11), ("mapping", 3), ("ontology", 5)] {
        assert_eq!(files_in(path(kind)).len(), forms);
        for form in files_in(path(kind)) {
            let own = if form.is_dir() { files_in(&form) } else { vec![form.clone()] };
            assert_answers(
                mixed(clean(kind).chain(own).map(file)),
                file(path("clean/query.rq")),
                &form.display().to_string(),
            );
        }
    }
}

#[test]
fn every_encoding_and_line_end_gives_the_same_answers() {
    let encodings: [fn(&str) -> Vec<u8>; 7] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| encoding_rs::WINDOWS_1252.encode(text).0.into(),
        |text| gzipped(text.as_bytes()),
    ];
    for (number, encode) in encodings.into_iter().enumerate() {
        for end in ["\n", "\r\n", "\r"] {
            let write = |path: PathBuf| {
                let text = std::fs::read_to_string(path).unwrap().replace('\n', end).replace("Two\r\n", "Two\n");
                SourceFile::new("no-extension", encode(&text))
            };
            assert_answers(mixed(clean("").map(write)), write(path("clean/query.rq")), &format!("{number} {end:?}"));
        }
    }
}

#[test]
fn a_zip_is_sorted_by_content_and_not_by_names() {
    let names = ["a.ttl", "deep/b.sql", "c.rq", "d.obda"].map(String::from);
    let mut members = Vec::from_iter(names.into_iter().zip(clean("").map(|path| std::fs::read(path).unwrap())));
    members.extend([
        ("notes.md".into(), b"# Notes\n\nRead me first.\n".to_vec()),
        ("__MACOSX/._a.ttl".into(), vec![0; 9]),
    ]);
    let found = recognize([SourceFile::new("all.zip", zipped(members.clone()))]).unwrap();
    assert_eq!(
        Vec::from_iter(found.files.iter().map(|file| (&*file.name, file.role))),
        [
            ("all.zip/a.ttl", Role::Database),
            ("all.zip/c.rq", Role::Ontology),
            ("all.zip/d.obda", Role::Query),
            ("all.zip/deep/b.sql", Role::Mapping)
        ]
    );
    assert_eq!(Vec::from_iter(found.diagnostics.iter().map(|one| &*one.code)), ["unrecognised-file"]);
    members.truncate(4);
    assert_answers(mixed([SourceFile::new("all.zip", zipped(members))]), file(path("clean/query.rq")), "zip");
}

#[test]
fn what_is_not_read_is_named() {
    let message = |files: Vec<SourceFile>| diagnostics(mixed(files)).remove(0).message;
    assert!(message(vec![file(path("refused/rml.ttl"))]).starts_with("RML "));
    assert_eq!(message(vec![file(path("refused/yarrrml.yml"))]), "YARRRML is not supported");
    assert!(message(vec![file(path("ontology/imports/books.ttl"))]).contains("http://example.org/people"));
    let sqlite = std::fs::read(path("database/library.sqlite")).unwrap();
    assert_eq!(message(vec![SourceFile::new("cut", &sqlite[..700])]), "cut is a damaged SQLite file");
    let halves = ["-- é\n".as_bytes(), b"CREATE TABLE t (a TEXT DEFAULT '\xe9');"].concat();
    assert_eq!(
        message(vec![SourceFile::new("mixed", halves)]),
        "the byte 0xE9 is not valid UTF-8, as the rest of the file is"
    );
    let mut swapped = Inputs::default();
    swapped.database = vec![file(path("clean/mapping.obda"))];
    assert!(diagnostics(swapped)[0].message.ends_with("is given as a database, but it is a mapping"));
}

#[test]
fn characters_from_a_pdf_are_named() {
    let (table, mapping) = ("CREATE TABLE t (a TEXT);", ":s{a} a :A . <- SELECT a FROM t");
    for ([database, mapping, ontology, query], named) in [
        (["CREATE TABLE t (a TEXT); INSERT INTO t VALUES (‘x’);", mapping, "", ""], "typographic quote (U+2018)"),
        (["CREATE\u{a0}TABLE t (a TEXT);", mapping, "", ""], "non-breaking space (U+00A0)"),
        ([table, ":s{a} a :A . <- SELECT a FROM t WHERE a = ‘x’", "", ""], "typographic quote (U+2018)"),
        ([table, ":s{a} :p “x” . <- SELECT a FROM t", "", ""], "typographic quote (U+201C)"),
        ([table, mapping, ":A\u{a0}a owl:Class .", ""], "non-breaking space (U+00A0)"),
        ([table, mapping, ":A rdfs:label “x” .", ""], "typographic quote (U+201C)"),
        ([table, mapping, "", "ASK { ?s ?p “x” }"], "typographic quote (U+201C)"),
        ([table, mapping, "", "ASK {\u{a0}?s ?p ?o }"], "non-breaking space (U+00A0)"),
    ] {
        let outcome = Engine::new(inputs(database, mapping, ontology))
            .and_then(|engine| engine.query(query, &Options::default()));
        let error = outcome.unwrap_err().to_string();
        assert!(error.contains(named), "{database} {mapping} {ontology} {query}: {error}");
    }
}

#[test]
fn a_statement_that_could_change_the_data_is_never_skipped_silently() {
    for statement in [
        "UPDATE t SET a = 2",
        "TRUNCATE t",
        "INSERT INTO t SELECT a FROM t",
        "SELECT a INTO u FROM t",
        "SELECT refill()",
        "EXEC refill",
        "IF 1 = 1 INSERT INTO t VALUES (2)",
        "DO $$ BEGIN DELETE FROM t; END $$",
        "ALTER TABLE t DROP COLUMN a",
        "ROLLBACK",
        "CREATE TRIGGER g AFTER INSERT ON t BEGIN DELETE FROM t; END; INSERT INTO t VALUES (2)",
    ] {
        let found =
            diagnostics(inputs(&format!("CREATE TABLE t (a INT); INSERT INTO t VALUES (1);\n{statement};"), "", ""));
        assert!(
            found
                .iter()
                .any(|one| one.severity != Severity::Note && one.location.as_ref().is_some_and(|at| at.line == 2)),
            "{statement}: {found:?}"
        );
    }
}

/// The script is the reference. Small pages give trees of several levels, and long values chains of pages.
#[test]
fn a_sqlite_file_has_the_rows_of_the_script_that_made_it() {
    let row =
        |n: i64| format!("({}, '{}é', {}.5, X'00ff')", (n - 200).pow(7), "x".repeat((n * n % 1500) as usize), n - 9);
    let rows = Vec::from_iter((0..400).map(row)).join(",");
    let script = format!(
        "CREATE TABLE a (id INTEGER PRIMARY KEY, t TEXT, r REAL, b BLOB); INSERT INTO a VALUES {rows};
        CREATE TABLE b (id BIGINT, t TEXT, r REAL, b BLOB, PRIMARY KEY (t, id)) WITHOUT ROWID; INSERT INTO b VALUES {rows};
        CREATE TABLE \"c \"\"d\" (id INT PRIMARY KEY); INSERT INTO \"c \"\"d\" VALUES (1);
        ALTER TABLE \"c \"\"d\" ADD COLUMN later TEXT DEFAULT 'new';"
    );
    let triples = |file| {
        bag(Engine::new(mixed([file])).unwrap().query("SELECT * { ?s ?p ?o }", &Options::default()).unwrap().rows())
    };
    let expected = triples(SourceFile::new("script", format!("PRAGMA page_size = 512; {script}")));
    assert_eq!(expected.len(), 4003);
    for settings in [
        "PRAGMA page_size = 512;",
        "PRAGMA page_size = 65536;",
        "PRAGMA encoding = 'UTF-16be'; PRAGMA journal_mode = WAL;",
    ] {
        let folder = tempfile::tempdir().unwrap();
        rusqlite::Connection::open(folder.path().join("db"))
            .unwrap()
            .execute_batch(&format!("{settings} {script}"))
            .unwrap();
        assert!(triples(file(folder.path().join("db"))) == expected, "{settings}");
    }
}
