//! An input just within and just past each limit of `docs/inputs.md`, and long lists that have no limit.
//!
//! Two limits are missing, because their inputs take gigabytes: the 1 GiB of an unpacked file, and the default of
//! 20,000,000 rows. The same checks are tried at 64 MiB and with `max_rows`.

use obda_playground::{Engine, Inputs, Options, Reasoning, Severity, SourceFile};
use std::io::Write;

pub struct Limit {
    pub name: &'static str,
    /// The input of a size.
    input: fn(usize) -> Input,
    within: usize,
    /// The answers that the input within the limit has.
    rows: usize,
    past: Option<Past>,
}

struct Past {
    size: usize,
    message: &'static str,
}

impl Limit {
    fn new(name: &'static str, within: usize, rows: usize, input: fn(usize) -> Input) -> Self {
        Self { name, input, within, rows, past: None }
    }

    /// One more is refused with this message.
    fn next(self, message: &'static str) -> Self {
        let size = self.within + 1;
        self.past(size, message)
    }

    fn past(self, size: usize, message: &'static str) -> Self {
        Self { past: Some(Past { size, message }), ..self }
    }

    /// For a limit that only the stack of a browser calls for.
    fn past_in_wasm(self, size: usize, message: &'static str) -> Self {
        if cfg!(target_arch = "wasm32") { self.past(size, message) } else { self }
    }

    /// Tries both inputs through `query`, `translate` and `explain`.
    pub fn check(&self) -> Result<(), String> {
        let fail = |size: usize, problem: String| {
            format!("{} at {size}: {}", self.name, String::from_iter(problem.chars().take(300)))
        };
        let input = (self.input)(self.within);
        input.is_answered(self.rows).map_err(|problem| fail(self.within, problem))?;
        match self.past {
            Some(Past { size, message }) => {
                (self.input)(size).is_refused(message).map_err(|problem| fail(size, problem))
            }
            None => Ok(()),
        }
    }
}

const PREFIXES: &str = "PREFIX : <http://e/> PREFIX owl: <http://www.w3.org/2002/07/owl#> \
    PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#> PREFIX rr: <http://www.w3.org/ns/r2rml#>\n";

const TABLES: &str = "CREATE TABLE t (a INT PRIMARY KEY, n TEXT); INSERT INTO t VALUES (1, 'x'), (2, 'y');
    CREATE TABLE u (a INT, b INT); INSERT INTO u VALUES (1, 1);";

/// Changes to a small workspace, in which `:s1` and `:s2` have `:p` and `:n`, and only `:s1` has `:q` and `:r`.
#[derive(Default)]
struct Input {
    script: String,
    /// The mapping of `:p`.
    target: Option<String>,
    source: Option<String>,
    files: Vec<SourceFile>,
    query: Option<String>,
    options: Options,
}

impl Input {
    fn load(&self) -> obda_playground::Result<Engine> {
        let target = self.target.as_deref().unwrap_or(":s{a} :p {a} .");
        let source = self.source.as_deref().unwrap_or("SELECT a FROM t");
        let mapping = format!(
            "[PrefixDeclaration]\n: http://e/\n[MappingDeclaration] @collection [[\n\
             mappingId p\ntarget {target}\nsource {source}\n\n\
             mappingId n\ntarget :s{{a}} :n {{n}} .\nsource SELECT * FROM t\n\n\
             mappingId q\ntarget :s{{a}} :q {{b}} ; :r :s{{b}} .\nsource SELECT * FROM u\n]]"
        );
        let mut inputs = Inputs::default();
        inputs.database.push(SourceFile::new("db.sql", format!("{TABLES} {}", self.script)));
        inputs.mapping.push(SourceFile::new("mapping.obda", mapping));
        inputs.files = self.files.clone();
        Engine::new(inputs)
    }

    fn sparql(&self) -> String {
        format!("{PREFIXES}{}", self.query.as_deref().unwrap_or("SELECT * { ?s :p ?o }"))
    }

    fn is_answered(&self, rows: usize) -> Result<(), String> {
        let engine = self.load().map_err(|error| error.to_string())?;
        let query = self.sparql();
        let answers = engine.query(&query, &self.options).map_err(|error| error.to_string())?;
        engine.translate(&query, &self.options).map_err(|error| error.to_string())?;
        let explanation = engine.explain(&query, &self.options);
        if let Some(error) = explanation.diagnostics.iter().find(|one| one.severity == Severity::Error) {
            return Err(error.to_string());
        }
        let found = [Some(&answers), explanation.answers.as_ref()].map(|answers| answers.map(|all| all.rows().len()));
        if found == [Some(rows); 2] { Ok(()) } else { Err(format!("query and explain give {found:?} rows")) }
    }

    fn is_refused(&self, message: &str) -> Result<(), String> {
        let check = |diagnostics: &[obda_playground::Diagnostic]| match diagnostics.first() {
            Some(first) if first.code == "limit" && first.message.contains(message) => Ok(()),
            Some(first) => Err(first.to_string()),
            None => Err("it is not refused".into()),
        };
        let engine = match self.load() {
            Ok(engine) => engine,
            Err(error) => return check(error.diagnostics()),
        };
        let query = self.sparql();
        check(engine.query(&query, &self.options).err().as_ref().map_or(&[], |error| error.diagnostics()))?;
        check(&engine.explain(&query, &self.options).diagnostics)?;
        // The limits of the embedded store do not hold for the printed SQL.
        if let Err(error) = engine.translate(&query, &self.options) {
            check(error.diagnostics())?;
        }
        engine.query("ASK {}", &Options::default()).map(drop).map_err(|error| error.to_string())
    }

    fn with_query(self, query: String) -> Self {
        Self { query: Some(query), ..self }
    }

    /// For a plan on which the rules, each checked in a debug build, would take minutes.
    fn unoptimised(self) -> Self {
        self.with_options(|options| options.without = vec!["all".into()])
    }

    fn with_options(mut self, change: impl FnOnce(&mut Options)) -> Self {
        change(&mut self.options);
        self
    }
}

/// The items from 0, with their number in the place of `#` and the next in the place of `%`.
fn list(count: usize, separator: &str, item: &str) -> String {
    let numbered = |at: usize| item.replace('#', &at.to_string()).replace('%', &(at + 1).to_string());
    Vec::from_iter((0..count).map(numbered)).join(separator)
}

fn nested(count: usize, open: &str, inner: &str, close: &str) -> String {
    format!("{}{inner}{}", open.repeat(count), close.repeat(count))
}

fn query(text: String) -> Input {
    Input::default().with_query(text)
}

/// More parts for a group with two solutions.
fn group(parts: String) -> Input {
    query(format!("SELECT * {{ ?s :p ?o {parts} }}"))
}

fn bind(expression: String) -> Input {
    query(format!("SELECT ?x {{ ?s :p ?o ; :n ?n BIND({expression} AS ?x) }}"))
}

fn source(sql: String) -> Input {
    Input { source: Some(sql), ..Input::default() }
}

fn script(sql: String) -> Input {
    Input { script: sql, ..Input::default() }
}

/// `select` reads the next view as `v%`.
fn views(count: usize, select: &str) -> Input {
    let views = list(count, " ", &format!("CREATE VIEW v# AS {select};"));
    let script = format!("{views} CREATE VIEW v{count} AS SELECT a FROM t;");
    Input { script, ..source("SELECT a FROM v0".into()) }
}

fn file(name: &str, content: impl Into<Vec<u8>>) -> Input {
    Input { files: vec![SourceFile::new(name, content)], ..Input::default() }
}

fn turtle(statements: String) -> Input {
    file("more.ttl", format!("{PREFIXES}<http://e/> a owl:Ontology . {statements}"))
}

fn rdf_xml(entities: &str, properties: &str) -> Input {
    let head = format!("<?xml version=\"1.0\"?><!DOCTYPE r [{entities}]>");
    let root = "r:RDF xmlns:r=\"http://www.w3.org/1999/02/22-rdf-syntax-ns#\" xmlns=\"http://e/\"";
    file("more.rdf", format!("{head}<{root}><r:Description>{properties}</r:Description></r:RDF>"))
}

fn zipped(members: impl IntoIterator<Item = (String, Vec<u8>)>) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let stored = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for (name, content) in members {
        writer.start_file(name, stored).unwrap();
        writer.write_all(&content).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A script of so many mebibytes, nearly all of it comments. Gzip streams can follow each other.
fn gzipped(mebibytes: usize) -> Vec<u8> {
    let pack = |start: &str| {
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
        writeln!(encoder, "{start}{}", "-".repeat((1 << 20) - start.len() - 1)).unwrap();
        encoder.finish().unwrap()
    };
    [pack("CREATE TABLE g (a INT);\n"), pack("").repeat(mebibytes - 1)].concat()
}

pub fn of_files() -> Vec<Limit> {
    vec![
        Limit::new("unpacked mebibytes", 64, 2, |n| file("more.sql.gz", gzipped(n))).next("unpacks to more than 64 MB"),
        Limit::new("archives within archives", 3, 2, |n| {
            let script = b"CREATE TABLE z (a INT);".to_vec();
            file("more.zip", (0..n).fold(script, |inner, _| zipped([("inner".into(), inner)])))
        })
        .next("within 3 others"),
        Limit::new("files in an archive", 10_000, 2, |n| {
            file("more.zip", zipped((0..n).map(|at| (format!("{at}.rq"), b"ASK {}".to_vec()))))
        })
        .next("10000 files"),
        Limit::new("bytes of an entity", 4_080, 2, |n| {
            rdf_xml(&format!("<!ENTITY e \"{}\">", "x".repeat(n)), "<v>&e;</v>")
        })
        .past(4_097, "4096 bytes"),
        Limit::new("uses of an entity", 16_500, 2, |n| {
            rdf_xml(&format!("<!ENTITY e \"{}\">", "x".repeat(4_000)), &"<v>&e;</v>".repeat(n))
        })
        .past(17_000, "expand"),
        Limit::new("XML elements within each other", 2_000, 2, |n| {
            rdf_xml("", &nested(n - 2, "<v r:parseType=\"Resource\">", "", "</v>"))
        })
        .next("2000 deep"),
        Limit::new("tables", 10_000, 2, |n| script(list(n - 2, " ", "CREATE TABLE k# (a INT);"))).next("10000 tables"),
        Limit::new("columns", 2_000, 2, |n| script(format!("CREATE TABLE w ({});", list(n, ",", "c# INT"))))
            .next("2000 columns"),
        Limit::new("rows that leave out 1,000 values", 10_000, 2, |n| {
            let table = format!("CREATE TABLE w ({});", list(1_001, ",", "c# BOOLEAN"));
            script(format!("{table} INSERT INTO w (c0) VALUES {};", list(n, ",", "(TRUE)")))
        })
        .next("10000000 values"),
        Limit::new("blank nodes within each other in Turtle", 5_000, 2, |n| {
            turtle(format!(":a :b {} , {} .", nested(n, "[ :b ", "1", "]"), nested(n, "(", "1", ")")))
        }),
    ]
}

pub fn of_mappings() -> Vec<Limit> {
    vec![
        Limit::new("brackets in SQL", 48, 2, |n| {
            source(format!("SELECT a FROM t WHERE a IN ({})", nested(n - 3, "(", "a", ")")))
        })
        .past(51, "48 deep"),
        Limit::new("POSITION", 12, 1, |n| {
            source(format!("SELECT {} AS a FROM t", nested(n, "POSITION('x' IN CAST(", "a", " AS TEXT))")))
        })
        .next("12 deep"),
        Limit::new("a sum in SQL", 199, 2, |n| source(format!("SELECT {} AS a FROM t", list(n, " + ", "a"))))
            .past(201, "200 deep"),
        Limit::new("EXCEPT", 195, 2, |n| source(format!("SELECT a FROM t {}", list(n, " ", "EXCEPT SELECT -#"))))
            .past(201, "200 deep"),
        Limit::new("views over views", 98, 2, |n| views(n, "SELECT MAX(a) AS a FROM v% GROUP BY a ORDER BY 1 LIMIT 5"))
            .past(101, "200 deep"),
        Limit::new("views of 50 levels", 7, 2, |n| views(n, &format!("SELECT a{} AS a FROM v%", " * 1".repeat(50))))
            .past(9, "400 levels"),
        Limit::new("OR in SQL", 1_000, 2, |n| source(format!("SELECT a FROM t WHERE {}", list(n, " OR ", "a = #"))))
            .next("2000 operators"),
        Limit::new("OR in a key of a named query", 995, 2, |n| {
            source(format!("WITH w AS (SELECT a FROM t ORDER BY {} LIMIT 5) SELECT a FROM w", list(n, " OR ", "TRUE")))
        })
        .past_in_wasm(1_005, "1000 operators in a row"),
        Limit::new("INTERVAL", 48, 2, |n| source(format!("SELECT a FROM t ORDER BY {} '1'", "INTERVAL ".repeat(n))))
            .next("48 deep"),
        Limit::new("outer joins", 840, 2, |n| {
            source(format!("SELECT t.a FROM t {}", list(n, " ", "LEFT JOIN u u# ON u#.a = t.a"))).unoptimised()
        })
        .past_in_wasm(851, "850 operators above each other"),
        Limit::new("MINUS over views of 50 levels", 190, 2, |n| {
            let views = views(7, &format!("SELECT a{} AS a FROM v%", " * 1".repeat(50)));
            Input { target: Some(":s1 :p {a} .".into()), ..views }
                .with_query(format!("SELECT * {{ ?s :p ?o {} }}", list(n, " ", "MINUS { ?s :q -# }")))
                .unoptimised()
        }),
        Limit::new("IN in SQL", 10_000, 2, |n| source(format!("SELECT a FROM t WHERE a IN ({})", list(n, ",", "#")))),
        Limit::new("CASE in SQL", 3_000, 2, |n| {
            source(format!("SELECT CASE a {} END AS a FROM t", list(n, " ", "WHEN # THEN %")))
        }),
        Limit::new("CONCAT in SQL", 3_000, 2, |n| source(format!("SELECT CONCAT({}) AS a FROM t", list(n, ",", "n")))),
        Limit::new("tables of a source", 1_000, 0, |n| {
            source(format!("SELECT t.a FROM t, {} WHERE FALSE", list(n - 1, ",", "u u#")))
        })
        .next("1000 tables and views"),
        Limit::new("columns of a template", 100, 2, |n| Input {
            target: Some(format!(":s{} :p {{a}} .", list(n, "/", "{a}"))),
            ..Input::default()
        })
        .next("100 columns"),
        Limit::new("hundreds of triples for a row", 100, 2, |n| {
            let map = "<http://e/m> rr:logicalTable [ rr:tableName \"t\" ] ; rr:subject :m ; rr:predicateObjectMap";
            let pairs = format!("rr:predicate {} ; rr:object {}", list(n, ",", ":p#"), list(100, ",", ":o#"));
            file("more.ttl", format!("{PREFIXES}{map} [ {pairs} ] ."))
        })
        .next("10000"),
    ]
}

pub fn of_ontologies() -> Vec<Limit> {
    vec![
        Limit::new("class expressions", 48, 2, |n| {
            turtle(format!(":p rdfs:domain {} .", nested(n, "[ owl:intersectionOf (:A ", ":B", ") ]")))
                .with_query("SELECT * { ?s a :B }".into())
        })
        .next("48 deep"),
        Limit::new("brackets in OWL", 46, 2, |n| {
            let class = nested(n, "ObjectIntersectionOf(:A ", ":B", ")");
            file("more.ofn", format!("Prefix(:=<http://e/>) Ontology(DataPropertyDomain(:p {class}))"))
                .with_query("SELECT * { ?s a :B }".into())
        })
        .past(49, "48 deep"),
        Limit::new("members of a list in OWL", 3_000, 2, |n| {
            turtle(format!(":p rdfs:domain [ owl:intersectionOf ({}) ] .", list(n, " ", ":C#")))
                .with_query("SELECT * { ?s a :C7 }".into())
        }),
        Limit::new("disjoint classes", 1_000, 2, |n| {
            turtle(format!("[] a owl:AllDisjointClasses ; owl:members ({}) .", list(n, " ", ":C#")))
        })
        .next("1000 members"),
        Limit::new("a chain of subclasses", 3_100, 2, |n| turtle(list(n, "\n", ":C# rdfs:subClassOf :C% .")))
            .past(3_200, "10000000 inclusions"),
        Limit::new("instantiations of three variables", 55, 1, |n| {
            let query = "ASK { ?a rdfs:subClassOf ?d . ?b rdfs:subClassOf ?d . ?c rdfs:subClassOf ?d . ?d rdfs:subClassOf :C0 FILTER(false) }";
            turtle(list(n, "\n", ":C% rdfs:subClassOf :C0 .")).with_query(query.into())
        })
        .past(59, "too many ways"),
        Limit::new("tree witnesses on one root", 9, 1, |n| {
            let axiom = ":A# rdfs:subClassOf [ owl:onProperty :e# ; owl:someValuesFrom owl:Thing ] . :p rdfs:domain :A# .";
            turtle(list(n, "\n", axiom))
                .with_query(format!("ASK {{ {} }}", list(n, " ", "?x :e# ?y# .")))
                .with_options(|options| options.reasoning = Reasoning::Certain)
        }),
    ]
}

pub fn of_patterns() -> Vec<Limit> {
    vec![
        Limit::new("groups", 48, 2, |n| query(format!("SELECT * {}", nested(n, "{ ?s :p ?o ", "", "}"))))
            .next("48 deep"),
        Limit::new("subqueries", 48, 2, |n| {
            query(nested(n, "SELECT DISTINCT ?s { ", "?s :p ?o", "} ORDER BY ?s LIMIT 5"))
        })
        .next("48 deep"),
        Limit::new("OPTIONAL within OPTIONAL", 47, 2, |n| group(nested(n, "OPTIONAL { ?s :q ?v ", "", "}")))
            .next("48 deep"),
        Limit::new("MINUS", 199, 1, |n| group(list(n, " ", "MINUS { ?s :q # }"))).next("200 operators"),
        Limit::new("OPTIONAL", 199, 2, |n| group(list(n, " ", "OPTIONAL { ?s :q ?v# }"))).next("200 operators"),
        Limit::new("OPTIONAL and BIND", 99, 2, |n| group(list(n, " ", "OPTIONAL { ?s :q ?v# } BIND(?v# + 1 AS ?w#)")))
            .next("200 operators"),
        Limit::new("UNION", 1_000, 2, |n| query(format!("SELECT * {{ {} }}", list(n, " UNION ", "{ ?s :p # }"))))
            .next("1000 triple patterns"),
        Limit::new("joined groups", 999, 2, |n| group(list(n, " ", "{ FILTER(true) }"))).next("2000 operators"),
        Limit::new("triple patterns", 1_000, 2, |n| query(format!("SELECT ?s {{ {} }}", list(n, " ", "?s :p ?v# ."))))
            .next("1000 triple patterns"),
        Limit::new("variables", 2_000, 0, |n| query(format!("SELECT * {{ VALUES ({}) {{}} }}", list(n, " ", "?v#"))))
            .next("2000 variables"),
        Limit::new("rows of VALUES", 10_000, 2, |n| group(format!("VALUES ?o {{ {} }}", list(n, " ", "#")))),
        Limit::new("alternative paths", 1_999, 1, |n| {
            query(format!("SELECT * {{ ?s {} | :r ?o }}", list(n - 1, "|", ":r#")))
        })
        .next("2000 operators"),
        Limit::new("steps of a path", 1_000, 0, |n| query(format!("SELECT * {{ ?s {} ?o }}", list(n, "/", ":none"))))
            .next("1000 triple patterns"),
        Limit::new("steps of a repeated path", 1_998, 0, |n| {
            query(format!("SELECT * {{ ?s ({})+ ?o }}", list(n, "/", ":none")))
        })
        .next("2000 operators"),
        Limit::new("objects of a path", 1_999, 1, |n| query(format!("ASK {{ :s1 :a|:b {} }}", list(n, ",", "#"))))
            .next("2000 operators"),
        Limit::new("described resources", 1_000, 6, |n| query(format!("DESCRIBE {}", list(n, " ", ":s#"))))
            .next("1000 computed variables"),
        Limit::new("repeated paths within each other", 13, 0, |n| {
            query(format!("SELECT * {{ :s1 {} ?o }}", nested(n, "(", ":none", ")+")))
        })
        .past(16, "100000 operators"),
        Limit::new("rows", 4, 4, |n| {
            query(format!("SELECT * {{ VALUES ?x {{ {} }} }}", list(n, " ", "#")))
                .with_options(|options| options.max_rows = Some(4))
        })
        .next("4 rows"),
        Limit::new("seconds", 1_000, 2, |n| Input::default().with_options(|options| options.timeout = Some(n as f64))),
        Limit::new("digits of LIMIT", 30, 2, |n| query(format!("SELECT * {{ ?s :p ?o }} LIMIT {}", "9".repeat(n)))),
        Limit::new("bits of OFFSET", 32, 0, |n| query(format!("SELECT * {{ ?s :p ?o }} OFFSET {}", 1u64 << n))),
    ]
}

pub fn of_expressions() -> Vec<Limit> {
    vec![
        Limit::new("calls", 46, 2, |n| bind(nested(n, "IF(?o = 7, 1, ", "2", ")"))).next("48 deep"),
        Limit::new("SUBSTR", 12, 2, |n| bind(nested(n, "SUBSTR(", "?n", ", 1)"))).next("12 deep"),
        Limit::new("EXISTS within EXISTS", 12, 2, |n| group(nested(n, "FILTER EXISTS { ?s :p ?o ", "", "}")))
            .next("12 deep"),
        Limit::new("a sum", 199, 2, |n| bind(list(n, " + ", "?o"))).next("200 operators"),
        Limit::new("FILTER", 1_998, 2, |n| group(list(n, " ", "FILTER(?o > -#)"))).next("2000 operators"),
        Limit::new("||", 1_998, 2, |n| group(format!("FILTER({})", list(n, " || ", "?o = #")))).next("2000 operators"),
        Limit::new("NOT EXISTS", 200, 1, |n| group(list(n, " ", "FILTER NOT EXISTS { ?s :q # }")).unoptimised())
            .past_in_wasm(850, "850 operators above each other"),
        Limit::new("BIND", 999, 2, |n| group(list(n, " ", "BIND(# AS ?v#)"))).next("2000 operators"),
        Limit::new("BIND of the one before", 666, 2, |n| {
            query(format!("SELECT ?v{n} {{ ?s :p ?v0 {} }}", list(n, " ", "BIND(?v# + 1 AS ?v%)"))).unoptimised()
        })
        .next("2000 operators"),
        Limit::new("selected expressions", 1_000, 1, |n| query(format!("SELECT {} {{}}", list(n, " ", "(# AS ?v#)"))))
            .next("1000 computed variables"),
        Limit::new("keys of ORDER BY", 2_000, 2, |n| {
            query(format!("SELECT * {{ ?s :p ?o }} ORDER BY {}", list(n, " ", "(?o = #)")))
        }),
        Limit::new("CONCAT", 2_000, 2, |n| bind(format!("CONCAT({})", list(n, ",", "?n")))),
        Limit::new("CONCAT of random values", 1_000, 2, |n| bind(format!("CONCAT({})", list(n, ",", "STRUUID()")))),
        Limit::new("COALESCE", 5_000, 2, |n| bind(format!("COALESCE({}, ?o)", list(n, ",", "?unbound")))),
        Limit::new("IN", 5_000, 2, |n| group(format!("FILTER(?o IN ({}))", list(n, ",", "#")))),
        Limit::new("groups in a regular expression", 120, 1, |n| {
            group(format!("FILTER REGEX(STR(?o), '{}')", nested(n, "(", "1", ")+")))
        }),
        Limit::new("operations of an expression", 9, 2, |n| {
            source(format!("SELECT {} AS a FROM t", nested(n, "NULLIF(", "a", ", 7)")))
        })
        .past(17, "200000 operations"),
        Limit::new("doublings of a text", 24, 1, |n| {
            let doubled = list(n, " ", "BIND(CONCAT(?x#, ?x#) AS ?x%)");
            query(format!("SELECT (STRLEN(?x{n}) AS ?length) {{ :s1 :n ?x0 {doubled} }}"))
        })
        .next("16 MB"),
    ]
}

/// Fails with all the limits that do not hold. `starting` is told each name, since a stack overflow leaves no other trace.
pub fn check_all(limits: Vec<Limit>, starting: impl Fn(&str)) {
    let mut failures = Vec::new();
    for limit in limits {
        starting(limit.name);
        failures.extend(limit.check().err());
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
