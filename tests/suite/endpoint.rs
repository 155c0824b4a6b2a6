//! `obda endpoint`, spoken to over plain sockets.

use crate::support::servers::{Postgres, Server};
use crate::support::{eventually, inputs, sparql};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};

struct Endpoint {
    process: Child,
    address: String,
}

impl Endpoint {
    fn start(arguments: &str) -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_obda"));
        let mut process = command
            .args(["endpoint", "--port", "0"])
            .args(arguments.split(' '))
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let mut lines = BufReader::new(process.stderr.take().unwrap()).lines().map(Result::unwrap);
        let address =
            lines.find_map(|line| Some(line.strip_prefix("Answering at http://")?.strip_suffix("/sparql")?.to_owned()));
        std::thread::spawn(move || lines.count());
        Self { process, address: address.unwrap() }
    }

    /// `head` is the first line and the headers.
    fn send(&self, head: &str, body: &str) -> TcpStream {
        let mut socket = TcpStream::connect(&self.address).unwrap();
        let (head, length) = (head.replace('\n', "\r\n"), body.len());
        write!(socket, "{head}\r\nHost: test\r\nConnection: close\r\nContent-Length: {length}\r\n\r\n{body}").unwrap();
        socket
    }

    fn ask(&self, head: &str, body: &str) -> String {
        let mut response = Vec::new();
        _ = self.send(head, body).read_to_end(&mut response);
        String::from_utf8(response).unwrap()
    }

    fn query(&self, query: &str) -> String {
        self.ask(&format!("{DIRECT}\nAccept: text/csv"), &sparql(query))
    }
}

impl Drop for Endpoint {
    fn drop(&mut self) {
        _ = self.process.kill().and_then(|()| self.process.wait());
    }
}

const DIRECT: &str = "POST /sparql HTTP/1.1\nContent-Type: application/sparql-query";
const FORM: &str = "POST /sparql HTTP/1.1\nContent-Type: application/x-www-form-urlencoded; charset=UTF-8";

#[track_caller]
fn expect(response: &str, status: u16, part: &str) {
    assert!(
        response[9..].starts_with(&status.to_string()) && response.contains(part),
        "{}",
        &response[..response.len().min(900)]
    );
}

#[test]
fn the_protocol_is_spoken() {
    let facts = tempfile::NamedTempFile::with_suffix(".trig").unwrap();
    std::fs::write(&facts, "<x:a> <x:p> 'plain' . <x:g> { <x:a> <x:p> 'é in g' }").unwrap();
    let endpoint = Endpoint::start(&format!("-a {} --max-request-bytes 300", facts.path().display()));
    assert!(endpoint.address.starts_with("127.0.0.1:"));
    let (all, graph) = ("query=SELECT+*+%7B?s+?p+?o%7D", "CONSTRUCT WHERE { ?s ?p ?o }");
    let get = |parameters: &str| format!("GET /sparql?{parameters} HTTP/1.1");
    let accepting = |accept: &str| format!("{DIRECT}\nAccept: {accept}");
    for (head, body, status, part) in [
        (get(all), "", 200, "content-type: application/sparql-results+json"),
        (FORM.into(), all, 200, r#""value":"plain""#),
        (DIRECT.into(), "ASK {}", 200, r#""boolean":true"#),
        (DIRECT.into(), graph, 200, "content-type: text/turtle; charset=utf-8"),
        (get(&format!("{all}&default-graph-uri=x:g")), "", 200, "é in g"),
        (FORM.into(), "query=ASK+FROM+NAMED+<x:h>+{GRAPH+?g+{?s+?p+?o}}&named-graph-uri=x%3Ag", 200, "true"),
        (FORM.into(), "query=ASK+{GRAPH+?g+{?s+?p+?o}}&default-graph-uri=x%3Ag", 200, "false"),
        (accepting("text/csv;q=0.5, application/sparql-results+xml"), "ASK {}", 200, "<boolean>true"),
        (accepting("text/*, text/csv;q=0"), "SELECT (1 AS ?x) {}", 200, "?x\n1\n"),
        (accepting("application/rdf+xml, */*;q=0.1"), graph, 200, "</rdf:RDF>"),
        (accepting("text/turtle"), "ASK {}", 406, "text/csv"),
        (get(all).replace("/sparql", "/ontop/reformulate"), "", 200, "SELECT"),
        (get(""), "", 400, "query is missing"),
        (get(&format!("{all}&{all}")), "", 400, "more than one"),
        (get("query=%FF"), "", 400, "UTF-8"),
        (get(&format!("{all}&named-graph-uri=no+iri")), "", 400, "named-graph-uri is no IRI"),
        (FORM.into(), "update=CLEAR+ALL", 400, "no updates"),
        (DIRECT.into(), "SELECT * { ?s nope:p ?o }", 400, "query:1:15"),
        (DIRECT.replace("query", "update"), "CLEAR ALL", 415, "application/sparql-query"),
        (format!("{DIRECT}; charset=UTF-16"), "ASK {}", 415, "UTF-8"),
        (DIRECT.into(), &" ".repeat(301), 413, "300 bytes"),
        (get(&"+".repeat(301)), "", 414, "300 bytes"),
        ("PUT /sparql HTTP/1.1".into(), "", 405, "allow: GET"),
        ("GET /other HTTP/1.1".into(), "", 404, "/sparql"),
    ] {
        expect(&endpoint.ask(&head, body), status, part);
    }
    let now = || endpoint.query("SELECT (NOW() AS ?t) {}").lines().last().map(String::from);
    assert_ne!(now(), now());
}

#[test]
fn cors_is_off_unless_asked_for() {
    let preflight =
        |endpoint: &Endpoint, origin: &str| endpoint.ask(&format!("OPTIONS /sparql HTTP/1.1\nOrigin: {origin}"), "");
    let [closed, open] = ["", " --cors-allowed-origins=https://a.example,https://b.example"]
        .map(|more| Endpoint::start(&format!("--sample university{more}")));
    expect(&preflight(&open, "https://b.example"), 200, "access-control-allow-origin: https://b.example");
    assert!(
        !(preflight(&open, "https://c.example") + &preflight(&closed, "https://b.example")).contains("access-control")
    );
}

#[test]
fn failures_of_the_database_and_of_clients_are_survived() {
    let (mut server, mapping) = (Postgres::start(), tempfile::NamedTempFile::new().unwrap());
    server.replace(
        "CREATE VIEW quick AS SELECT 1 AS n;
        CREATE VIEW slow AS SELECT 1 AS n FROM pg_sleep(500);
        CREATE TABLE many (n INT PRIMARY KEY, iri TEXT);
        INSERT INTO many SELECT n, CASE WHEN n < 50000 THEN 'x:' || n ELSE 'no IRI' END FROM generate_series(1, 50000) n",
    );
    let rules = ":t{n} a :Quick . <- SELECT * FROM quick\n:t{n} a :Slow . <- SELECT * FROM slow\n:t{n} :to <{iri}> . <- SELECT * FROM many";
    std::fs::write(&mapping, inputs("", rules, "").mapping[0].content()).unwrap();
    let flags = format!("--db {} -m {}", server.url().unwrap(), mapping.path().display());
    let (endpoint, quick, slow) =
        (Endpoint::start(&format!("{flags} --max-requests 1")), "SELECT * { ?t a :Quick }", "SELECT * { ?t a :Slow }");
    let sleeps = |server: &mut Postgres| {
        !server.run("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'").unwrap().is_empty()
    };

    let leaving = endpoint.send(DIRECT, &sparql(slow));
    eventually("the SQL runs", || sleeps(&mut server));
    expect(&endpoint.query(quick), 503, "retry-after");
    drop(leaving);
    eventually("a client that leaves cancels its SQL", || endpoint.query(quick).contains("http://e/t1"));

    let hasty = Endpoint::start(&format!("{flags} --timeout 0.2"));
    expect(&hasty.query(slow), 504, "more time");
    eventually("no SQL is left", || !sleeps(&mut server));

    let broken = endpoint.query("SELECT * { ?t :to ?iri }");
    expect(&broken, 200, "transfer-encoding: chunked");
    assert!(!broken.ends_with("\r\n0\r\n\r\n"));
    let old = endpoint.ask(&DIRECT.replace("1.1", "1.0"), &sparql("SELECT * { ?t :to ?iri }"));
    assert!(old.ends_with("the answers are incomplete\n"));
    expect(&endpoint.query("SELECT * { :t50000 :to ?iri }"), 500, "not a valid IRI");

    expect(&endpoint.query(quick), 200, "http://e/t1");
    server.restart();
    expect(&endpoint.query(quick), 200, "http://e/t1");
    server.kill();
    expect(&endpoint.query(quick), 503, "cannot be reached");
    server.restart();
    expect(&endpoint.query(quick), 200, "http://e/t1");
}
