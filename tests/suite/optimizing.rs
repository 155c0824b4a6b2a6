//! The SQL that the rules give: for the examples of the papers, and for each kind of waste.

use crate::support::{Shape, TURTLE, answers, inputs, options, sparql};
use obda_playground::{Engine, Options, SourceFile, Step, StepId};

fn engine(database: &str, mapping: &str, ontology: &str) -> Engine {
    Engine::new(inputs(database, mapping, ontology)).unwrap()
}

/// On one line, and without the namespace.
fn sql_with(engine: &Engine, query: &str, options: &Options) -> String {
    let sql = engine.translate(&sparql(query), options).unwrap().sql;
    Vec::from_iter(sql.split_whitespace()).join(" ").replace("http://e/", "")
}

fn sql(engine: &Engine, query: &str) -> String {
    sql_with(engine, query, &Options::default())
}

fn optimize_step(engine: &Engine, query: &str) -> Step {
    engine
        .explain(&sparql(query), &Options::default())
        .steps
        .into_iter()
        .find(|step| step.id == StepId::Optimize)
        .unwrap()
}

#[test]
fn students_with_a_degree_are_one_table_without_distinct() {
    let engine = engine(
        "CREATE TABLE students (id INT, stype INT, degreeuniid INT, PRIMARY KEY (id, stype))",
        ":GradStudent{id} :degreeFrom :Uni{degreeuniid} . <- SELECT * FROM students WHERE stype = 1
         :UGStudent{id} a :Student . <- SELECT * FROM students WHERE stype = 0
         :GradStudent{id} a :Student . <- SELECT * FROM students WHERE stype = 1",
        "",
    );
    assert_eq!(
        sql(&engine, "SELECT ?x ?y { ?x a :Student ; :degreeFrom ?y }"),
        "SELECT 'GradStudent' || id AS x, 'Uni' || degreeuniid AS y FROM students WHERE stype = 1 AND degreeuniid IS NOT NULL"
    );
}

#[test]
fn movies_and_persons_are_one_scan_each() {
    let roles = ["Actor", "Actress", "Producer", "Writer", "Director", "Editor"];
    let role = |(name, number)| format!(":p{{p}} a :{name} . <- SELECT p FROM castinfo WHERE r = {number}\n");
    let engine = engine(
        "CREATE TABLE title (m INT PRIMARY KEY, t TEXT NOT NULL, y INT NOT NULL);
         CREATE TABLE castinfo (p INT NOT NULL, m INT NOT NULL REFERENCES title, r INT NOT NULL)",
        &(String::from_iter(roles.iter().zip(1..).map(role))
            + ":m{m} a :Movie ; :title {t} ; :year {y} . <- SELECT * FROM title\n:m{m} :cast :p{p} . <- SELECT * FROM castinfo"),
        &(String::from_iter(roles.map(|name| format!(":{name} rdfs:subClassOf :Person . ")))
            + ":title rdfs:domain :Movie . :year rdfs:domain :Movie . :cast rdfs:domain :Movie ."),
    );
    assert_eq!(sql(&engine, "SELECT * { ?m a :Movie }"), "SELECT 'm' || m AS m FROM title");
    assert_eq!(
        sql(&engine, "SELECT * { ?p a :Person }"),
        "SELECT DISTINCT 'p' || p AS p FROM castinfo WHERE r BETWEEN 1 AND 6"
    );
    assert_eq!(
        sql(&engine, "SELECT ?t ?y { ?m a :Movie ; :title ?t ; :year ?y FILTER(?y > 2010) }"),
        "SELECT t, y FROM title WHERE y > 2010"
    );
}

#[test]
fn two_tables_of_students_go_through_the_four_forms() {
    let engine = engine(
        "CREATE TABLE stud1 (id INT PRIMARY KEY, name TEXT NOT NULL); CREATE TABLE stud2 (id INT PRIMARY KEY, name TEXT NOT NULL)",
        ":stud1/{id} a :Student ; :name {name} . <- SELECT * FROM stud1\n:stud2/{id} a :Student ; :name {name} . <- SELECT * FROM stud2",
        "",
    );
    let query = "SELECT * { ?x a :Student ; :name ?y }";
    let without = |rules: &[&str]| {
        sql_with(&engine, query, &options(|all| all.without = rules.iter().map(|&rule| rule.into()).collect()))
    };
    assert!(without(&["all"]).contains(") AS stud1_union JOIN ("));
    let joins = without(&["merge-self-joins", "remove-implied-joins"]);
    assert_eq!(Shape::of(&joins).tables, ["stud1", "stud1", "stud2", "stud2"]);
    assert!(joins.contains("ON stud1_2.id = stud1.id UNION ALL"), "{joins}");
    assert_eq!(
        without(&[]),
        "SELECT 'stud1/' || id AS x, name AS y FROM stud1 UNION ALL SELECT 'stud2/' || id AS x, name AS y FROM stud2"
    );
}

fn school() -> Engine {
    engine(
        "CREATE TABLE staff (id INT PRIMARY KEY, name TEXT NOT NULL, room TEXT, land CHAR(2));
         CREATE TABLE pupil (id INT PRIMARY KEY, kind INT NOT NULL, name TEXT NOT NULL, mail TEXT, post TEXT, tutor INT REFERENCES staff);
         CREATE TABLE takes (pupil INT REFERENCES pupil, course INT, PRIMARY KEY (pupil, course));
         CREATE TABLE mark (pupil INT NOT NULL, course INT NOT NULL, mark INT, FOREIGN KEY (pupil, course) REFERENCES takes);",
        ":s{id} :name {name} ; :room {room} ; :land {land} . <- SELECT * FROM staff
         :p{id} a :Pupil ; :name {name} ; :mail {mail} ; :post {post} ; :tutor :s{tutor} . <- SELECT * FROM pupil
         :junior{id} a :Card . <- SELECT * FROM pupil WHERE kind = 1
         :senior{id} a :Card . <- SELECT * FROM pupil WHERE kind = 2
         :p{pupil} :takes :c{course} . <- SELECT * FROM takes
         :p{pupil} a :Pupil ; :mark {mark} ; :markedIn :c{course} . <- SELECT * FROM mark",
        "",
    )
}

#[test]
fn each_kind_of_waste_goes() {
    let engine = school();
    for (query, expected) in [
        ("?n { :p7 :name ?n }", "name AS n FROM pupil WHERE id = 7"),
        ("?p { ?p a :Pupil }", "'p' || id AS p FROM pupil"),
        ("?c { ?p a :Pupil ; :takes ?c }", "'c' || course AS c FROM takes"),
        ("?n { ?s :name ?n ; :land 'DE' }", "name AS n FROM staff WHERE land = 'DE'"),
        ("?m { ?p :mark ?m FILTER(?m > 5 && ?m < 2) }", "CAST(NULL AS TEXT) AS m WHERE FALSE"),
        ("?m { ?p a :Pupil OPTIONAL { ?p :mail ?m } }", "mail AS m FROM pupil"),
        (
            "?m { ?p a :Pupil OPTIONAL { ?p :mail ?m } OPTIONAL { ?p :post ?m } }",
            "COALESCE(mail, post) AS m FROM pupil",
        ),
        (
            "?m { ?p a :Pupil OPTIONAL { ?p :mail ?m } FILTER(BOUND(?m)) }",
            "mail AS m FROM pupil WHERE mail IS NOT NULL",
        ),
        ("DISTINCT ?p { ?p a :Pupil OPTIONAL { ?p :takes ?c } }", "'p' || id AS p FROM pupil"),
        (
            "?n { ?p a :Pupil OPTIONAL { ?p :tutor ?t . ?t :name ?n } }",
            "staff.name AS n FROM pupil LEFT JOIN staff ON staff.id = pupil.tutor",
        ),
        (
            "?r { ?p a :Pupil OPTIONAL { ?p :tutor ?t OPTIONAL { ?t :room ?r } } }",
            "staff.room AS r FROM pupil LEFT JOIN staff ON pupil.tutor = staff.id AND staff.room IS NOT NULL",
        ),
        (
            "?c { ?c a :Card }",
            "CASE WHEN kind = 1 THEN 'junior' || id WHEN kind = 2 THEN 'senior' || id END AS c FROM pupil WHERE kind IN (1, 2)",
        ),
        (
            "?p (COUNT(*) AS ?n) { ?p :takes ?c } GROUP BY ?p",
            "'p' || pupil AS p, COUNT(*) AS n FROM takes GROUP BY pupil",
        ),
        ("?c { ?p :markedIn ?c } LIMIT 3", "'c' || course AS c FROM mark GROUP BY course, pupil LIMIT 3"),
    ] {
        assert_eq!(sql(&engine, &format!("SELECT {query}")), format!("SELECT {expected}"), "{query}");
    }
}

#[test]
fn a_union_that_only_checks_goes_with_its_filter_kept() {
    let engine = engine(
        "CREATE TABLE a (id INT PRIMARY KEY, n TEXT NOT NULL); CREATE TABLE b (id INT PRIMARY KEY)",
        ":r{id} :id {id} ; :n {n} . <- SELECT * FROM a\n:r{id} :id {id} . <- SELECT * FROM b",
        "",
    );
    assert_eq!(sql(&engine, "SELECT ?n { ?x :n ?n ; :id ?i FILTER(?i > 5) }"), "SELECT n FROM a WHERE id > 5");
}

#[test]
fn facts_that_cannot_join_leave_no_trace() {
    let mut inputs = inputs(
        "CREATE TABLE t (id INT PRIMARY KEY, n TEXT NOT NULL)",
        ":row/{id} a :A ; :n {n} . <- SELECT * FROM t",
        "",
    );
    inputs.facts.push(SourceFile::new("facts.ttl", format!("{TURTLE} <http://other/1> a :A .")));
    assert_eq!(sql(&Engine::new(inputs).unwrap(), "SELECT ?n { ?x a :A ; :n ?n }"), "SELECT n FROM t");
}

#[test]
fn a_check_makes_a_template_injective_unless_a_row_violates_it() {
    let (mapping, query) = (":p/{a}_{b} :x {x} ; :y {y} . <- SELECT * FROM t", "SELECT ?x ?y { ?p :x ?x ; :y ?y }");
    let table =
        |check: &str| format!("CREATE TABLE t (a TEXT, b TEXT, x INT, y INT, PRIMARY KEY (a, b), CHECK ({check}));");
    for (check, scans) in [
        ("POSITION('_' IN a) = 0", 1),
        (r"a NOT LIKE '%\_%'", 1),
        ("a NOT LIKE '%!_%' ESCAPE '!'", 1),
        (r"((a)::text !~~ '%\_%'::text)", 1),
        ("strpos(\"a\", '_') = 0", 1),
        ("a NOT LIKE '%_%'", 2),
        ("strpos(a, '-') = 0", 2),
        ("strpos(a, '_') = 0 OR x = 1", 2),
    ] {
        let statement = sql(&engine(&table(check), mapping, ""), query);
        assert_eq!(Shape::of(&statement).tables.len(), scans, "{check}");
    }
    let violated = engine(
        &(table("strpos(a, '_') = 0") + "INSERT INTO t VALUES ('a_b', 'c', 1, NULL), ('a', 'b_c', NULL, 2)"),
        mapping,
        "",
    );
    assert_eq!(violated.diagnostics()[0].code, "violated-constraint");
    assert_eq!(answers(&violated, query).len(), 1);
}

#[test]
fn what_stays_has_a_reason() {
    let engine = school();
    for (query, expected) in [
        ("SELECT * { ?p :name ?n }", &[][..]),
        ("SELECT * { ?p :mark ?m }", &["DISTINCT over `mark` stays: `mark` has no key."]),
        (
            "SELECT * { ?p :mark ?m ; :markedIn ?c }",
            &["DISTINCT over `mark` stays: `mark` has no key.", "`mark` is joined 2 times: `mark` has no key."],
        ),
        (
            "SELECT DISTINCT ?c { ?p :takes ?c }",
            &[
                "DISTINCT over `takes` stays: rows that differ in the key `takes(pupil, course)` can give the same answer.",
            ],
        ),
        (
            "SELECT * { ?p :takes ?c . ?q :takes ?c }",
            &[
                "`takes` is joined 2 times: the scans are not joined on the key `takes(pupil, course)`, so they can read different rows.",
            ],
        ),
    ] {
        assert_eq!(optimize_step(&engine, query).remarks, expected, "{query}");
    }
}

#[test]
fn a_firing_has_its_rule_its_reason_and_its_change() {
    let step = optimize_step(&school(), "SELECT * { ?p :mail ?m ; :post ?o }");
    let firing = step.firings.iter().find(|firing| firing.rule == "merge-self-joins").unwrap();
    assert_eq!(firing.reason, "`pupil(id)` is a key, so 2 scans read the same row");
    assert_eq!([&firing.before, &firing.after].map(|plan| plan.matches("pupil(").count()), [2, 1]);
}
