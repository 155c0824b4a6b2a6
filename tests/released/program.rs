//! A program as a user wrote it against the first release. It must build and run as it is, so do not adapt it to a
//! change of the library.

use obda_playground::oxrdf::Term;
use obda_playground::{
    Answers, DatabaseUrl, Dialect, EmptinessCause, Endpoint, Engine, Format, Inputs, Mapped, MappingSyntax, Options,
    Phase, Reasoning, Role, Severity, SourceFile, StepId, Strategy, Syntax, TermKind, convert_mapping, recognize,
    rules,
};
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

type Outcome<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

const DATABASE: &str = "CREATE TABLE staff (id INT PRIMARY KEY, name TEXT NOT NULL, job TEXT);
INSERT INTO staff VALUES (1, 'Ada', 'professor'), (2, 'Ben', 'porter');";

const ONTOLOGY: &str = "@prefix : <http://example.org/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix owl: <http://www.w3.org/2002/07/owl#> .
:Professor rdfs:subClassOf :Academic .
:Academic owl:disjointWith :Student .";

const MAPPING: &str = "[PrefixDeclaration]
: http://example.org/

[MappingDeclaration] @collection [[
mappingId professors
target    :staff/{id} a :Professor ; :name {name} .
source    SELECT id, name FROM staff WHERE job = 'professor'
]]";

const ACADEMICS: &str = "PREFIX : <http://example.org/> SELECT ?name { ?person a :Academic ; :name ?name }";

pub fn main() -> Outcome {
    let engine = Engine::new(inputs())?;
    assert!(engine.diagnostics().iter().all(|diagnostic| diagnostic.severity != Severity::Error));
    assert!(!engine.is_live());

    answer(&engine)?;
    answer_with_options(&engine)?;
    write(&engine)?;
    explain(&engine)?;
    look_at_the_inputs(&engine)?;
    handle_a_refusal(&engine);
    find_a_violation()?;
    start_from_one_input()?;
    serve(engine)
}

fn inputs() -> Inputs {
    let mut inputs = Inputs::default();
    inputs.database.push(SourceFile::new("database.sql", DATABASE));
    inputs.ontology.push(SourceFile::new("ontology.ttl", ONTOLOGY));
    inputs.mapping.push(SourceFile::new("mapping.obda", MAPPING));
    inputs
}

fn names(answers: &Answers) -> Vec<&str> {
    let mut names = Vec::new();
    for row in answers.rows() {
        if let Some(Term::Literal(name)) = &row[0] {
            names.push(name.value());
        }
    }
    names
}

fn answer(engine: &Engine) -> Outcome {
    let options = Options::default();
    let answers = engine.query(ACADEMICS, &options)?;
    assert_eq!(answers.variables(), ["name"]);
    assert_eq!(names(&answers), ["Ada"]);
    assert!(answers.diagnostics().is_empty());
    assert_eq!(serde_json::to_value(&answers)?["results"]["bindings"][0]["name"]["value"], "Ada");

    let ask = String::from("ASK { ?s ?p 'Ada' }");
    assert_eq!(engine.query(&ask, &options)?.boolean(), Some(true));
    let graph = engine.query(SourceFile::new("graph.rq", "CONSTRUCT WHERE { ?s ?p 'Ada' }"), &options)?;
    assert_eq!(graph.triples().map(Iterator::count), Some(1));

    let on_a_thread = std::thread::scope(|scope| scope.spawn(|| engine.query(ACADEMICS, &options)).join());
    assert_eq!(names(&on_a_thread.unwrap()?), ["Ada"]);
    Ok(())
}

fn answer_with_options(engine: &Engine) -> Outcome {
    let mut options: Options = serde_json::from_str(r#"{ "reasoning": "none", "maxRows": 1000 }"#)?;
    assert_eq!(options.max_rows, Some(1000));
    assert!(engine.query(ACADEMICS, &options)?.rows().is_empty());

    options.reasoning = Reasoning::Certain;
    options.strategy = Strategy::Views;
    options.without = rules().map(|(name, _explanation)| name.to_owned()).collect();
    options.timeout = Some(600.0);
    options.cancelled = Some(Arc::new(AtomicBool::new(false)));
    assert_eq!(names(&engine.query(ACADEMICS, &options)?), ["Ada"]);
    assert!(engine.views(&options)?.contains("CREATE VIEW"));

    let mut options = Options::default();
    options.dialect = Dialect::Sqlite;
    options.kinds = true;
    let translation = engine.translate(ACADEMICS, &options)?;
    assert!(translation.sql.contains("name kind"));
    assert_eq!(translation.variables, ["name"]);
    Ok(())
}

fn write(engine: &Engine) -> Outcome {
    let options = Options::default();
    let mut csv = Vec::new();
    engine.query(ACADEMICS, &options)?.write(Format::Csv, &mut csv)?;
    assert_eq!(csv, b"name\r\nAda\r\n");

    let mut streamed = Vec::new();
    let warnings = engine.query_to(ACADEMICS, &options, Some(Format::Csv), &mut streamed)?;
    assert!(warnings.is_empty());
    assert_eq!(streamed, csv);

    let mut graph = Vec::new();
    engine.materialize(&options, Format::Ntriples, &mut graph)?;
    assert!(String::from_utf8(graph)?.contains("<http://example.org/Academic>"));
    engine.materialize_with_progress(&options, Format::Turtle, std::io::sink(), |_triples: u64| {})?;

    let mut script = Vec::new();
    engine.dump(Dialect::Postgresql, &mut script)?;
    assert!(String::from_utf8(script)?.contains("'Ben'"));
    Ok(())
}

fn explain(engine: &Engine) -> Outcome {
    let options = Options::default();
    let explanation = engine.explain(ACADEMICS, &options);
    assert!(explanation.sql.is_some_and(|sql| sql.contains("staff")));
    assert_eq!(explanation.patterns.len(), 2);
    let optimize = explanation.steps.iter().find(|step| step.id == StepId::Optimize).ok_or("no such step")?;
    assert_eq!(optimize.phase, Phase::Query);
    assert!(optimize.runnable && !optimize.outputs[0].text.is_empty());
    assert!(optimize.firings.iter().all(|firing| !firing.reason.is_empty()));
    assert_eq!(names(&engine.run_step(ACADEMICS, StepId::Unfold, &options)?), ["Ada"]);

    assert_eq!(engine.inferred_answers(ACADEMICS, &options)?, [0]);
    let provenance = engine.why_answer(ACADEMICS, 0, &options)?;
    assert_eq!(provenance.supports[0].rows[0].table, "staff");
    assert!(provenance.to_string().contains("Ada"));

    let emptiness = engine.why_empty("SELECT * { ?s a <http://example.org/Student> }", &options)?;
    assert_eq!(emptiness.map(|emptiness| emptiness.cause), Some(EmptinessCause::Unmapped));
    Ok(())
}

fn look_at_the_inputs(engine: &Engine) -> Outcome {
    let overview = engine.overview(&Options::default());
    let academic = overview.terms.iter().find(|term| term.iri.ends_with("Academic")).ok_or("no such class")?;
    assert_eq!(academic.kind, TermKind::Class);
    assert_eq!(academic.mapped, Mapped::ByReasoning);
    assert_eq!(overview.tables[0].keys, [["id"]]);
    assert_eq!(overview.mappings[0].id, "professors");

    let page = engine.select("SELECT name FROM staff", 1, 10)?;
    assert_eq!(page.total, 2);
    assert_eq!(page.rows, [[Some("Ben".to_owned())]]);
    assert_eq!(engine.mapping_triples(0, 10)?.rows().len(), 2);
    for proposal in engine.propose_queries() {
        engine.query(&proposal.text, &Options::default())?;
    }
    Ok(())
}

fn handle_a_refusal(engine: &Engine) {
    let error: obda_playground::Error = engine.query("SELECT * { ?s ?p }", &Options::default()).unwrap_err();
    let diagnostic = &error.diagnostics()[0];
    assert_eq!(diagnostic.code, "sparql-syntax");
    assert_eq!(diagnostic.location.as_ref().map(|location| location.line), Some(1));
    assert!(error.to_string().contains(&diagnostic.message));
}

fn find_a_violation() -> Outcome {
    let mut inputs = inputs();
    inputs.facts.push(SourceFile::new("facts.ttl", "<staff/1> a <Student> ."));
    inputs.base_iri = Some("http://example.org/".into());
    let validation = Engine::new(inputs)?.validate()?;
    assert!(!validation.consistent);
    assert_eq!(validation.violations[0].individuals.len(), 1);
    Ok(())
}

fn start_from_one_input() -> Outcome {
    let r2rml = convert_mapping(SourceFile::new("mapping.obda", MAPPING), MappingSyntax::R2rml)?;
    let recognized = recognize([SourceFile::new("unnamed", r2rml)])?.files.remove(0);
    assert_eq!(recognized.role, Role::Mapping);
    assert_eq!(recognized.syntax, Syntax::R2rml);
    let mut inputs = Inputs::default();
    inputs.mapping.push(recognized.into());
    assert!(Engine::new(inputs)?.inferred_schema().is_some_and(|schema| schema.contains("staff")));

    let mut inputs = Inputs::default();
    inputs.files.push(SourceFile::new("city.csv", "id,name\n1,Rome\n"));
    let bootstrap = Engine::new(inputs)?.bootstrap("http://example.org/", MappingSyntax::Obda)?;
    assert!(bootstrap.mapping.contains("city") && bootstrap.ontology.contains("city"));

    let mut url: DatabaseUrl = "postgresql://localhost/shop".parse()?;
    url.set_user("me");
    url.set_password("secret");
    assert_eq!(url.dialect(), Dialect::Postgresql);
    assert!(!url.to_string().contains("secret"));
    assert_eq!(DatabaseUrl::sqlite("shop.db").dialect(), Dialect::Sqlite);
    Ok(())
}

fn serve(engine: Engine) -> Outcome {
    let listener = TcpListener::bind("127.0.0.1:0")?;
    let address = listener.local_addr()?;
    let mut endpoint = Endpoint::default();
    endpoint.connections = 2;
    std::thread::spawn(move || endpoint.serve(engine, Options::default(), listener));

    let mut stream = TcpStream::connect(address)?;
    let headers = format!("Host: {address}\r\nContent-Type: application/sparql-query\r\nConnection: close");
    write!(stream, "POST /sparql HTTP/1.1\r\n{headers}\r\nContent-Length: {}\r\n\r\n{ACADEMICS}", ACADEMICS.len())?;
    let mut response = String::new();
    stream.read_to_string(&mut response)?;
    assert!(response.starts_with("HTTP/1.1 200") && response.contains("Ada"), "{response}");
    Ok(())
}
