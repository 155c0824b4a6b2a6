//! Why an answer, why none, what comes from a pattern, and looking at what is loaded.

use crate::support::{bag, inputs, options, sparql};
use obda_playground::{EmptinessCause as Cause, Engine, Link, Mapped, NodeKind, Options, Reasoning, StepId, Strategy};

fn engine() -> Engine {
    let database = "CREATE TABLE staff (id INT PRIMARY KEY, name TEXT NOT NULL, job TEXT, boss INT REFERENCES staff, age INT);
        CREATE TABLE course (id INT PRIMARY KEY, title TEXT, teacher INT REFERENCES staff); CREATE TABLE prize (staff INT);
        INSERT INTO staff VALUES (1, 'Ann', 'prof', NULL, 61), (2, 'Bo', 'clerk', 1, 30), (3, 'Cy', 'prof', 2, 45);
        INSERT INTO course VALUES (7, 'Logic', 2);";
    let mapping = ":s{id} :name {name} ; :boss :s{boss} ; :age {age} ; :job {job} . <- SELECT * FROM staff
        :s{id} a :Professor . <- SELECT id FROM staff WHERE job = 'prof'
        :c{id} :title {title}@en ; :taughtBy :s{teacher} . <- SELECT * FROM course
        :s{staff} a :Winner . <- SELECT * FROM prize
        _:note{id} :about :s{id} . <- SELECT id FROM staff";
    let ontology = ":Professor rdfs:subClassOf :Academic , [ owl:onProperty :teaches ; owl:someValuesFrom :Course ] .
        :teaches owl:inverseOf :taughtBy ; rdfs:domain :Teacher . :Dean a owl:Class . :s3 a :Poet .";
    Engine::new(inputs(database, mapping, ontology)).unwrap()
}

fn labels(links: &[Link]) -> Vec<&str> {
    links.iter().map(|link| link.label.as_str()).collect()
}

fn certain() -> Options {
    options(|options| options.reasoning = Reasoning::Certain)
}

#[test]
fn an_answer_has_its_rows_its_mapping_and_its_axioms() {
    let why = engine().why_answer(&sparql("SELECT ?x { ?x :teaches :c7 }"), 0, &Options::default()).unwrap();
    let [support] = &why.supports[..] else { panic!("{why}") };
    assert_eq!([&support.pattern, &support.triple], [":s2 :teaches :c7", ":c7 :taughtBy :s2"]);
    assert_eq!(labels(&support.axioms), [":teaches ≡ :taughtBy⁻"]);
    assert_eq!(support.mapping.as_ref().unwrap().location.line, 10);
    assert!(why.to_string().contains("course(id: 7, title: Logic, teacher: 2)"), "{why}");
}

#[test]
fn every_operator_leads_to_the_triples_that_count() {
    let engine = engine();
    for (query, expected) in [
        ("SELECT ?n { ?x :name ?n OPTIONAL { ?x :boss ?b } } ORDER BY ?n", &[":s1 :name \"Ann\""][..]),
        (
            "SELECT ?n { ?x :name ?n OPTIONAL { ?x :boss ?b } } ORDER BY ?n OFFSET 2",
            &[":s3 :name \"Cy\"", ":s3 :boss :s2"],
        ),
        ("SELECT ?x { { ?x a :Dean } UNION { ?x a :Poet } }", &[":s3 a :Poet"]),
        ("SELECT (COUNT(*) AS ?n) { ?x a :Academic }", &[":s1 a :Academic", ":s3 a :Academic"]),
        ("ASK { :s3 :boss+ :s1 }", &[":s3 :boss :s2", ":s2 :boss :s1"]),
        ("SELECT ?x { ?x :age 30 FILTER EXISTS { ?c :taughtBy ?x } }", &[":s2 :age 30", ":c7 :taughtBy :s2"]),
        ("SELECT ?n { ?n :about :s1 }", &["_:note1 :about :s1"]),
        ("CONSTRUCT { [] :is ?x } { ?x :age 45 }", &[":s3 :age 45"]),
        ("SELECT ?c { :Professor rdfs:subClassOf ?c }", &[]),
    ] {
        let why = engine.why_answer(&sparql(query), 0, &Options::default()).unwrap();
        assert_eq!(Vec::from_iter(why.supports.iter().map(|one| &one.pattern)), expected, "{query}");
    }
    assert!(engine.why_answer(&sparql("SELECT * { ?x a :Poet }"), 1, &Options::default()).is_err());
}

#[test]
fn a_tree_witness_is_part_of_the_reason_and_of_the_picture() {
    let (engine, query) = (engine(), sparql("SELECT ?x { ?x :teaches ?c . ?c a :Course }"));
    let why = engine.why_answer(&query, 0, &certain()).unwrap();
    assert_eq!(labels(&why.supports[0].axioms), [":Professor ⊑ ∃:teaches.:Course"]);
    let explanation = engine.explain(&query, &certain());
    let graph = explanation.graph.unwrap();
    assert_eq!(Vec::from_iter(graph.nodes.iter().map(|node| node.kind)), [NodeKind::Named, NodeKind::Existential]);
    let below = &graph.witnesses[0].tree[1];
    assert_eq!(
        (below.role.as_deref(), &below.classes, &below.terms),
        (Some(":teaches"), &vec![":Course".into()], &vec!["?c".into()])
    );
    assert!(explanation.patterns.iter().all(|pattern| !pattern.sql.is_empty() && !pattern.axioms.is_empty()));
    let rows = |step| engine.run_step(&query, step, &certain()).unwrap().rows().len();
    let steps = [StepId::Parse, StepId::Ground, StepId::Rewrite, StepId::Translate, StepId::Unfold, StepId::Optimize];
    assert_eq!(steps.map(rows), [0, 0, 2, 2, 2, 2]);
}

#[test]
fn an_empty_result_has_its_smallest_part_and_its_cause() {
    let engine = engine();
    for (body, cause, parts, words) in [
        ("?x :name ?n ; a :Profesor", Cause::Unmapped, &["?x a :Profesor"][..], "nearest mapped class is `:Professor`"),
        ("?x a :Dean", Cause::Unmapped, &["?x a :Dean"], "Nothing is mapped to the class `:Dean`"),
        ("?x :name ?n ; :age ?a ; :title ?t", Cause::Templates, &["?x :name ?n", "?x :title ?t"], "`:c{integer}`"),
        ("<http://e/staff/1> :name ?n", Cause::Templates, &["<http://e/staff/1> :name ?n"], "`:s{integer}`"),
        ("?x :boss ?b . ?y :name ?b", Cause::IriAndLiteral, &["?x :boss ?b", "?y :name ?b"], "never a literal"),
        ("?x :age '30'", Cause::Datatype, &["?x :age \"30\""], "xsd:integer"),
        ("?x :age ?a FILTER(?a > '30')", Cause::Datatype, &["FILTER(?a > '30')"], "xsd:integer"),
        ("?c :title 'Logic'", Cause::Language, &["?c :title \"Logic\""], "@en"),
        ("?x :age ?a ; :name ?n FILTER(?n != 'Z') FILTER(?a > 99)", Cause::Filter, &["FILTER(?a > 99)"], "every row"),
        ("?x :age ?a FILTER(?a > 9) FILTER(?a > 99 && TRUE)", Cause::Filter, &["FILTER(?a > 99 && TRUE)"], "every row"),
        (
            "?x :age ?a ; :name ?n FILTER(?n = 'Bo') FILTER(?a > 9) FILTER(?a > 40)",
            Cause::Filter,
            &["FILTER(?n = 'Bo')", "FILTER(?a > 40)"],
            "no row meets all",
        ),
        (
            "SELECT ?j { ?x :job ?j FILTER(?j != '') } GROUP BY ?j HAVING (COUNT(*) > 0) (COUNT(*) > 5)",
            Cause::Filter,
            &["HAVING (COUNT(*) > 0) (COUNT(*) > 5)"],
            "every row",
        ),
        ("?x :age ?a FILTER NOT EXISTS { ?x :name [] }", Cause::Filter, &["FILTER NOT EXISTS { ?x :name [] }"], "row"),
        ("?x :age ?a FILTER EXISTS { ?x a :Profesor }", Cause::Unmapped, &["?x a :Profesor"], "`:Professor`"),
        ("?x :nope|:name 'Zed'", Cause::Unmapped, &["?x :nope \"Zed\"", "?x :name \"Zed\""], "in no other way"),
        ("?x :name ?n OPTIONAL { ?x :age ?a } ?x a :Winner", Cause::EmptyTable, &["?x a :Winner"], "`prize`"),
        (
            "?x :age ?a ; a :Professor . ?c :taughtBy ?x",
            Cause::Data,
            &["?x a :Professor", "?c :taughtBy ?x"],
            "no rows agree",
        ),
        ("?x a :Winner ; :age 'old'", Cause::Datatype, &["?x :age \"old\""], "xsd:integer"),
        (
            "?x a :Professor ; :job 'clerk'",
            Cause::Other,
            &["?x a :Professor", "?x :job \"clerk\""],
            "whatever the rows",
        ),
        ("?x :age ?a MINUS { ?x :name ?n }", Cause::Filter, &["MINUS"], "every row"),
        ("GRAPH ?g { ?x :age ?a }", Cause::Other, &["GRAPH"], "named graph"),
    ] {
        let why = engine.why_empty(&sparql(&format!("SELECT * {{ {body} }}")), &Options::default()).unwrap().unwrap();
        assert_eq!((why.cause, labels(&why.patterns)), (cause, parts.to_vec()), "{body}");
        assert!(why.to_string().contains(words), "{why}");
    }
    assert!(engine.why_empty(&sparql("ASK { ?x a :Academic }"), &Options::default()).unwrap().is_none());
}

#[test]
fn a_forgotten_graph_an_anonymous_value_and_a_slip_beside_a_class_template_are_named() {
    let mapping = "GRAPH :g { :t{id} :secret {id} . } :t{id} a :A , :{kind} ; :name {kind} . <- SELECT * FROM t";
    let ontology = ":A rdfs:subClassOf [ owl:onProperty :boss ; owl:someValuesFrom :B ] .";
    let engine =
        Engine::new(inputs("CREATE TABLE t (id INT, kind TEXT); INSERT INTO t VALUES (1, 'C');", mapping, ontology))
            .unwrap();
    for (property, words) in [("secret", "Only named graphs"), ("boss", "the reasoning certain"), ("nmae", "`:name`")] {
        let query = sparql(&format!("SELECT * {{ ?t :{property} ?v }}"));
        let why = engine.why_empty(&query, &Options::default()).unwrap().unwrap();
        assert!(why.to_string().contains(words), "{why}");
    }
}

#[test]
fn answers_that_need_reasoning_are_told_from_the_others() {
    let engine = engine();
    let inferred = |query: &str| engine.inferred_answers(&sparql(query), &Options::default()).unwrap();
    assert_eq!(inferred("SELECT ?c { :s3 a ?c FILTER(?c IN (:Academic, :Poet, :Professor)) } ORDER BY ?c"), [0]);
    assert_eq!(
        inferred("SELECT ?c { :s3 a ?c FILTER(?c IN (:Academic, :Poet, :Professor)) } ORDER BY ?c OFFSET 1"),
        [0; 0]
    );
}

#[test]
fn what_chance_decides_is_not_explained() {
    let (engine, options) = (engine(), Options::default());
    for (query, has_fixed_rows) in [
        ("SELECT ?x (RAND() AS ?r) { ?x a :Academic }", false),
        ("SELECT ?x (YEAR(NOW()) AS ?y) { ?x a :Academic }", true),
        ("CONSTRUCT { ?id :for ?x } { ?x a :Academic BIND(UUID() AS ?id) }", false),
        ("SELECT ?x { ?x a :Academic } ORDER BY RAND()", false),
        ("CONSTRUCT { ?x :is [] } { ?x a :Academic FILTER(RAND() < 2) }", false),
    ] {
        let query = sparql(query);
        assert_eq!(engine.inferred_answers(&query, &options).unwrap_err().diagnostics()[0].code, "untraceable");
        assert_eq!(engine.why_answer(&query, 0, &options).is_ok(), has_fixed_rows, "{query}");
    }
}

#[test]
fn an_empty_graph_from_a_pattern_with_answers_has_a_cause() {
    let why = |query: &str| engine().why_empty(&sparql(query), &Options::default()).unwrap();
    for (query, words) in [
        ("CONSTRUCT { ?x :p ?nmae } { ?x :name ?name }", "binds the template's `?nmae`"),
        ("CONSTRUCT { ?name :p ?x } { ?x :name ?name }", "a literal as its subject"),
        ("DESCRIBE :s9", "No triple has"),
    ] {
        assert!(why(query).unwrap().to_string().contains(words), "{query}");
    }
    assert!(why("CONSTRUCT { ?x :p ?nmae, ?name } { ?x :name ?name }").is_none());
}

#[test]
fn a_pattern_knows_its_place_its_mappings_and_its_sql() {
    let (engine, query) = (engine(), sparql("SELECT * { ?x :name ?n ; :boss [ :age 61, ?a ] }"));
    let explanation = engine.explain(&query, &Options::default());
    let sql = explanation.sql.unwrap();
    let mut found = Vec::from_iter(explanation.patterns.iter().map(|pattern| {
        let (place, mut parts) = (
            pattern.location.clone().unwrap(),
            Vec::from_iter(pattern.sql.iter().map(|range| &sql[range.start..range.end])),
        );
        parts.sort();
        parts.dedup();
        (&query[place.start..place.end], pattern.mappings.len(), parts.join(", "))
    }));
    found.sort();
    assert_eq!(
        Vec::from_iter(found.iter().map(|one| (one.0, one.1))),
        [(":age 61", 1), (":boss [", 1), ("?a", 1), ("?x :name ?n", 1)]
    );
    assert!(found[3].2.contains(".name") && !found[3].2.contains(".boss") && !found[3].2.contains(".age"), "{found:?}");
    assert!(found[0].2.contains(".age") && !found[0].2.contains(".name"), "{found:?}");
    let on_the_view = engine.explain(&query, &options(|options| options.strategy = Strategy::Views));
    assert!(on_the_view.patterns.iter().all(|pattern| !pattern.sql.is_empty()));
}

#[test]
fn the_overview_has_terms_hierarchies_tables_and_mappings() {
    let overview = engine().overview(&Options::default());
    let mapped = |name: &str| overview.terms.iter().find(|term| term.name == name).unwrap().mapped;
    assert_eq!(
        [":Professor", ":Poet", ":Academic", ":Dean"].map(mapped),
        [Mapped::Directly, Mapped::Directly, Mapped::ByReasoning, Mapped::No]
    );
    let edges = overview.inclusions.iter().map(|edge| (&edge.sub[9..], &edge.sup[9..], edge.inverse, edge.inferred));
    assert_eq!(
        Vec::from_iter(edges),
        [
            ("Professor", "Academic", false, false),
            ("teaches", "taughtBy", true, false),
            ("taughtBy", "teaches", true, false),
            ("Professor", "Teacher", false, true)
        ]
    );
    let course = &overview.tables[1];
    assert_eq!(
        (course.rows, &course.keys, course.foreign_keys[0].table.as_str()),
        (1, &vec![vec!["id".into()]], "staff")
    );
    assert_eq!(overview.mappings.len(), 6);
}

#[test]
fn the_tables_and_the_triples_of_a_mapping_can_be_read() {
    let engine = engine();
    let page = engine.select("SELECT name, boss FROM staff ORDER BY age DESC;", 0, 2).unwrap();
    assert_eq!((page.total, page.columns), (3, vec!["name".into(), "boss".into()]));
    assert_eq!(page.rows, [[Some("Ann".into()), None], [Some("Cy".into()), Some("2".into())]]);
    for (sql, code) in [("DELETE FROM staff", "sql-syntax"), ("SELECT nmae FROM staff", "unknown-column")] {
        assert_eq!(engine.select(sql, 0, 9).unwrap_err().diagnostics()[0].code, code);
    }
    assert_eq!(bag(engine.mapping_triples(1, 9).unwrap().rows()).len(), 2);
    assert!(engine.mapping_triples(9, 9).is_err());
}
