//! The papers' examples, axiom patterns, consistency, and the semantic index.

use crate::support::{TURTLE, answers, inputs, options, sparql};
use obda_playground::{Engine, Options, Reasoning, SourceFile, Step, StepId, Strategy};

fn ontology(turtle: &str) -> Engine {
    Engine::new(inputs("", "", turtle)).unwrap()
}

fn certain() -> Options {
    options(|options| options.reasoning = Reasoning::Certain)
}

fn rewrite(engine: &Engine, query: &str) -> Step {
    engine.explain(&sparql(query), &certain()).steps.into_iter().find(|step| step.id == StepId::Rewrite).unwrap()
}

fn some(property: &str, filler: &str) -> String {
    format!("[ owl:onProperty {property} ; owl:someValuesFrom {filler} ]")
}

#[test]
fn the_tree_witness_example_has_three_queries() {
    let engine = ontology(&format!(
        ":RA rdfs:subClassOf {} . :Project rdfs:subClassOf {} . [ owl:inverseOf :worksOn ] rdfs:subPropertyOf :involves . :isManagedBy rdfs:subPropertyOf :involves .",
        some(":worksOn", ":Project"),
        some(":isManagedBy", ":Prof")
    ));
    let step = rewrite(&engine, "SELECT ?x { ?x :worksOn ?y . ?y :involves ?z . ?z a :Prof }");
    let mut rules: Vec<&str> = step.outputs[0].text.lines().collect();
    rules.sort();
    assert_eq!(
        rules,
        [
            "q1(?x) :- :RA(?x).",
            "q1(?x) :- :worksOn(?x, ?y), :Project(?y).",
            "q1(?x) :- :worksOn(?x, ?y), :involves(?y, ?z), :Prof(?z)."
        ]
    );
    let witnesses: Vec<&str> =
        step.firings.iter().filter(|firing| firing.rule == "tree-witness").map(|firing| &*firing.reason).collect();
    assert_eq!(witnesses.len(), 3);
    assert!(
        witnesses
            .iter()
            .any(|reason| reason
                .contains("root ?y, with the generator `:Project`, because :Project ⊑ ∃:isManagedBy.:Prof")),
        "{witnesses:?}"
    );
    assert_eq!(step.links.len(), 4);
}

#[test]
fn a_class_expression_may_go_down_to_an_anonymous_individual_and_back() {
    let engine = ontology(&format!(
        ":A rdfs:subClassOf {} . :P rdfs:subPropertyOf :R, [ owl:inverseOf :S ] . :a a :A ; :T :b . :c :T :b .",
        some(":P", "owl:Thing")
    ));
    assert_eq!(
        answers(&engine, &format!("SELECT ?x {{ ?x a {} }}", some(":R", &some(":S", &some(":T", "owl:Thing"))))),
        [":a"]
    );
    assert_eq!(answers(&engine, "SELECT ?x { ?x :R [] }"), [""; 0]);
}

#[test]
fn axiom_patterns_follow_the_classified_ontology() {
    let engine = ontology(&format!(
        ":A rdfs:subClassOf :B, {} . :B rdfs:subClassOf :C . :C rdfs:subClassOf :B . :C owl:disjointWith :D . :p rdfs:subPropertyOf :q . :q owl:inverseOf :r ; rdfs:domain :B .
         :age rdfs:range xsd:integer . :Void rdfs:subClassOf :A, :D .",
        some(":p", ":D")
    ));
    for (pattern, expected) in [
        (":A rdfs:subClassOf ?x", ":A :B :C owl:Thing"),
        ("?x rdfs:subClassOf :A", ":A :Void owl:Nothing"),
        ("?x owl:equivalentClass :B", ":B :C"),
        (":A owl:disjointWith ?x", ":D :Void owl:Nothing"),
        (":p rdfs:domain ?x", ":B :C owl:Thing"),
        ("?x rdfs:range :C", ":r"),
        (":age rdfs:range ?x", "xsd:integer"),
        (":r owl:inverseOf ?x", ":q"),
        ("?x rdfs:subPropertyOf [ owl:inverseOf :r ]", ":p :q"),
        (&format!(":A rdfs:subClassOf {}", some("?x", ":D")), ":p :q"),
        ("?x a owl:DatatypeProperty", ":age"),
    ] {
        assert_eq!(answers(&engine, &format!("SELECT ?x {{ {pattern} }}")).join(" "), expected, "{pattern}");
    }
}

#[test]
fn data_ranges_take_part_in_reasoning() {
    let engine = ontology(&format!(
        "{} rdfs:subClassOf :Counted . :A rdfs:subClassOf {} . :a a :A . :b :n 2 . :c :n 'two' .",
        some(":n", "xsd:decimal"),
        some(":n", "xsd:integer")
    ));
    assert_eq!(answers(&engine, "SELECT ?x { ?x a :Counted }"), [":a", ":b"]);
    assert_eq!(answers(&engine, &format!("SELECT ?x {{ ?x a {} }}", some(":n", "xsd:integer"))), [":a", ":b"]);
}

#[test]
fn each_negative_axiom_names_its_violators() {
    for (axioms, explanation, individuals) in [
        (":A owl:disjointWith :B . :p rdfs:range :B . :a a :A . :b :p :a .".into(), "is in both :A and :B", "a"),
        (
            format!(
                ":A owl:disjointWith :B . :p rdfs:range :B . :C rdfs:subClassOf {} . :c a :C .",
                some(":q", &some(":p", ":A"))
            ),
            "implies an anonymous individual that is in both :A and :B",
            "c",
        ),
        (":p a owl:AsymmetricProperty . :a :p :a, :b .".into(), "are related by both :p and :p⁻", "a a"),
        (
            ":p a owl:IrreflexiveProperty . :q rdfs:subPropertyOf :p . :a :q :a, :b .".into(),
            "is related to itself by :p",
            "a",
        ),
        (":p owl:propertyDisjointWith :q . :a :p :b, :c ; :q :b .".into(), "are related by both :p and :q", "a b"),
        (":n rdfs:range xsd:decimal . :a :n 1, 'x' .".into(), "has a value of :n that is no xsd:decimal", "a \"x\""),
    ] {
        let validation = ontology(&axioms).validate().unwrap();
        let found: Vec<_> = validation
            .violations
            .iter()
            .map(|one| (&*one.explanation, one.individuals.concat().join(" ").replace("http://e/", "")))
            .collect();
        assert_eq!((validation.consistent, found), (false, vec![(explanation, individuals.to_owned())]));
    }
}

#[test]
fn an_unsatisfiable_class_without_members_is_consistent() {
    let validation = ontology(":A rdfs:subClassOf :B, :C . :B owl:disjointWith :C .\n:p a owl:TransitiveProperty .")
        .validate()
        .unwrap();
    assert_eq!((validation.consistent, validation.unsatisfiable), (true, vec!["http://e/A".to_owned()]));
    assert_eq!(validation.outside_profile[0].location.as_ref().unwrap().line, 3);
}

#[test]
fn the_semantic_index_makes_a_hierarchy_a_range() {
    let mut inputs = inputs(
        "",
        "",
        ":A rdfs:subClassOf :L . :B rdfs:subClassOf :L, :R . :C rdfs:subClassOf :R . :L rdfs:subClassOf :Top . :R rdfs:subClassOf :Top .",
    );
    inputs.facts.push(SourceFile::new("facts.ttl", format!("{TURTLE} :a a :A . :b a :B . :c a :C . :d a :D .")));
    let engine = Engine::new(inputs).unwrap();
    assert_eq!(answers(&engine, "SELECT ?x { ?x a :L }"), [":a", ":b"]);
    assert_eq!(answers(&engine, "SELECT ?x { ?x a :R }"), [":b", ":c"]);
    let sql = engine.translate(&sparql("SELECT ?x { ?x a :Top }"), &Options::default()).unwrap().sql;
    assert!(
        sql.ends_with("SELECT DISTINCT subject AS x\nFROM class_assertions\nWHERE class_id BETWEEN 1 AND 6"),
        "{sql}"
    );
    assert!(
        sql.contains("http://e/c") && !sql.contains("http://e/d"),
        "the statement brings the facts that it reads: {sql}"
    );
}

#[test]
fn an_exponential_rewriting_is_refused_with_its_variables() {
    let axioms: String = (0..14)
        .map(|at| format!(":A{at} rdfs:subClassOf {} . ", some(&format!(":p{at}"), &format!(":B{at}"))))
        .collect();
    let star: String = (0..14).map(|at| format!("?hub :p{at} ?y{at} . ?y{at} a :B{at} . ")).collect();
    let engine = ontology(&axioms);
    let error = engine.translate(&sparql(&format!("SELECT ?x {{ ?x :q ?hub . {star} }}")), &certain()).unwrap_err();
    assert!(error.diagnostics()[0].code == "limit" && error.to_string().contains("?hub"), "{error}");
    // Around a named individual, the parts are independent and stay apart.
    assert!(rewrite(&engine, &format!("SELECT ?hub {{ {star} }}")).outputs[0].text.lines().count() < 50);
}

#[test]
fn the_tripleview_keeps_the_default_graph_out_of_the_named_ones() {
    let mapping = "GRAPH :g{id} { :p{id} :q :o . } :p{id} a :A . <- SELECT * FROM t";
    let engine = Engine::new(inputs("CREATE TABLE t (id INT); INSERT INTO t VALUES (1);", mapping, "")).unwrap();
    for query in
        ["SELECT ?g ?p { GRAPH ?g { ?s ?p ?o } }", "SELECT ?s { GRAPH ?g { ?s ?p ?o } }", "SELECT ?s { ?s ?p ?o }"]
    {
        let views = options(|options| options.strategy = Strategy::Views);
        let [unfolded, viewed] =
            [Options::default(), views].map(|options| engine.query(&sparql(query), &options).unwrap());
        assert_eq!((viewed.rows(), viewed.rows().len()), (unfolded.rows(), 1), "{query}");
    }
}

#[test]
fn a_sum_over_an_existential_variable_gets_a_warning_whose_hint_works() {
    let database = "CREATE TABLE t (id INT PRIMARY KEY, n INT); INSERT INTO t VALUES (1, 5), (2, 5);";
    let engine = Engine::new(inputs(database, ":t{id} :n {n} . <- SELECT * FROM t", "")).unwrap();
    for (pattern, options, sum, warning) in [
        ("?t :n ?n", certain(), "5", "?t is existential, so solutions that differ only there count once in SUM"),
        (
            "[] :n ?n",
            certain(),
            "5",
            "a blank node is existential, so solutions that differ only there count once in SUM",
        ),
        ("?t :n ?n FILTER(BOUND(?t))", certain(), "10", ""),
        ("?t :n ?n", Options::default(), "10", ""),
    ] {
        let found = engine.query(&sparql(&format!("SELECT (STR(SUM(?n)) AS ?sum) {{ {pattern} }}")), &options).unwrap();
        assert_eq!(found.rows()[0][0].as_ref().unwrap().to_string(), format!("\"{sum}\""), "{pattern}");
        assert_eq!(String::from_iter(found.diagnostics().iter().map(|one| &*one.message)), warning);
    }
}

#[test]
fn a_path_follows_the_entailed_axioms() {
    let engine =
        ontology(":A rdfs:subClassOf :B . :B rdfs:subClassOf :C . :p rdfs:subPropertyOf :q . :x a :A . :y :p :x .");
    let classes = answers(&engine, "SELECT ?c { ?c rdfs:subClassOf :B }");
    assert!(classes.contains(&":A".into()));
    for path in ["rdfs:subClassOf+", "rdfs:subClassOf*", "rdfs:subClassOf?", "rdfs:subClassOf|:other"] {
        assert_eq!(answers(&engine, &format!("SELECT ?c {{ ?c {path} :B }}")), classes, "{path}");
    }
    assert_eq!(answers(&engine, "SELECT DISTINCT ?x { ?x a/rdfs:subClassOf+ :C }"), [":x"]);
    assert_eq!(answers(&engine, "SELECT ?p { :p rdfs:subPropertyOf+ ?p FILTER(?p IN (:p, :q)) }"), [":p", ":q"]);
    assert_eq!(answers(&engine, "SELECT ?c { VALUES ?c { :A :C } FILTER EXISTS { ?c rdfs:subClassOf+ :B } }"), [":A"]);
    assert_eq!(answers(&engine, "SELECT ?c { ?c rdfs:subClassOf+ ?c FILTER(?c = :A) }"), [":A"]);
}
