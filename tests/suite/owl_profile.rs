//! Each axiom of OWL 2 QL has its consequence by the Direct Semantics, in each syntax in which the OWL API saves it.

use crate::support::{TURTLE, file, files_in, sparql};
use obda_playground::{Engine, Inputs, Options, SourceFile};

const ZOO: &str = "http://e/zoo#";

fn in_zoo(text: &str) -> String {
    text.replace("<http://e/>", &format!("<{ZOO}>"))
}

/// The name of each file, with an engine that has it and these facts.
fn engines(facts: &str) -> Vec<(String, Engine)> {
    let mut engines = Vec::new();
    for path in files_in("tests/data/owl") {
        let mut inputs = Inputs::default();
        inputs.ontology.push(file(&path));
        inputs.facts.push(SourceFile::new("facts.ttl", in_zoo(TURTLE) + facts));
        engines.push((path.display().to_string(), Engine::new(inputs).unwrap()));
    }
    assert_eq!(engines.len(), 7);
    engines
}

/// The values of `?x` that are not built in, in order.
fn names(engine: &Engine, pattern: &str) -> String {
    let query = in_zoo(&sparql(&format!("SELECT ?x {{ {pattern} }}")));
    let answers = engine.query(&query, &Options::default()).unwrap_or_else(|error| panic!("{pattern}: {error}"));
    let terms = answers.rows().iter().flatten().flatten().map(ToString::to_string);
    let mut names: Vec<String> = terms
        .filter(|term| !term.starts_with("<http://www.w3.org/"))
        .map(|term| term.replace(ZOO, "").replace(['<', '>'], ""))
        .collect();
    names.sort();
    names.join(" ")
}

fn expect(cases: &[(&str, &str)]) {
    let mut wrong = Vec::new();
    for (file, engine) in engines("") {
        for (pattern, expected) in cases {
            let found = names(&engine, pattern);
            if found != *expected {
                wrong.push(format!("{file}: {pattern} gives [{found}], not [{expected}]"));
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn class_axioms_have_their_answers() {
    expect(&[
        ("?x a :Animal", "leo"),
        ("?x a :Feline, :Felid", "leo"),
        ("?x a [ owl:onProperty :eats ; owl:someValuesFrom :Meat ]", "leo"),
        ("?x a [ owl:onProperty [ owl:inverseOf :feeds ] ; owl:someValuesFrom :Keeper ]", "cub leo"),
        ("?x a [ owl:onProperty :weight ; owl:someValuesFrom owl:real ]", "leo"),
        ("?x a [ owl:onProperty :weight ; owl:someValuesFrom xsd:integer ]", ""),
        ("?x a :Counted", "leo"),
        ("?x a :Tagged", "leo"),
        ("?x a :Marked", "cub kim leo"),
        ("?x a :Known", "Lion Zebra back cub eats front hedwig kim leo mouse one steak three two"),
        (":Red owl:disjointWith ?x", "Blue Ghost Green Unicorn"),
    ]);
}

#[test]
fn property_axioms_have_their_answers() {
    expect(&[
        (":cub :eats ?x", "steak"),
        ("?x :tends :leo", "kim"),
        ("?x :childOf :leo", "cub"),
        ("?x a :Keeper", "kim"),
        ("?x a :Kept", "leo"),
        (":kim :resembles ?x", "kim"),
        (":cub :meets ?x", "leo"),
        (":leo :called ?x", "\"König\"@de"),
        ("?x a :Named", "leo"),
    ]);
}

#[test]
fn a_defined_datatype_stands_for_its_definition() {
    expect(&[
        ("?x a :Coded", "cub leo"),
        ("?x a [ owl:onProperty :tag ; owl:someValuesFrom :Code ]", "cub leo"),
        (":chip rdfs:range ?x", "Code Text"),
    ]);
}

#[test]
fn individuals_differ_in_both_directions() {
    expect(&[
        (":cub owl:differentFrom ?x", "leo"),
        (":leo owl:differentFrom ?x", "cub"),
        ("?x owl:differentFrom :two", "one three"),
        ("?x owl:differentFrom []", "cub leo one one three three two two"),
    ]);
}

#[test]
fn annotation_axioms_are_found_as_stated_and_entail_nothing() {
    expect(&[
        ("?x :note 'roars'", "Lion"),
        ("?x rdfs:comment []", ""),
        ("?x rdfs:label []", ""),
        ("?x a :Noted", ""),
        ("?x rdfs:domain :Noted FILTER(?x = :note)", "note"),
        (":note rdfs:domain ?x", "Noted"),
        ("rdfs:seeAlso rdfs:range ?x", "Noted"),
        ("?x rdfs:range owl:Thing FILTER(?x IN (:note, :meets))", "meets"),
        ("?x rdfs:subPropertyOf rdfs:comment", "note"),
        ("?x a owl:AnnotationProperty", "note"),
    ]);
}

#[test]
fn a_name_may_be_an_individual_too() {
    expect(&[("?x a :Species", "Lion"), ("?x a :Habit", "eats"), (":Lion :hunts ?x", "Zebra")]);
}

#[test]
fn top_and_bottom_properties_have_their_meaning() {
    expect(&[
        ("?x rdfs:subPropertyOf owl:topObjectProperty FILTER(?x IN (:meets, :eats, :name, :note))", "eats meets"),
        ("?x rdfs:subPropertyOf owl:topDataProperty FILTER(?x IN (:meets, :legs, :name, :note))", "legs name"),
        ("?x rdfs:subPropertyOf owl:bottomObjectProperty", "haunts shuns"),
        ("?x owl:equivalentProperty owl:bottomDataProperty", "aura"),
        ("?x rdfs:subClassOf owl:Nothing", "Ghost Unicorn"),
        ("?x a :Reached FILTER(?x = :steak)", "steak"),
    ]);
    let (_, engine) = engines("").remove(0);
    let error = engine.query(&sparql("SELECT * { ?x owl:topObjectProperty ?y }"), &Options::default()).unwrap_err();
    assert!(error.to_string().contains("top property"), "{error}");
}

#[test]
fn an_axiom_outside_the_profile_keeps_its_part_inside() {
    expect(&[
        ("?x a :Bird", "hedwig"),
        ("?x :stalks :mouse", "hedwig"),
        ("?x a :Hunter", "hedwig"),
        ("?x a :Greedy", "cub"),
        ("?x a :Gone", "steak"),
        ("?x a :Gate", "back front"),
    ]);
}

#[test]
fn only_what_is_outside_the_profile_gets_a_warning() {
    for (file, engine) in engines("") {
        let validation = engine.validate().unwrap();
        let warnings = Vec::from_iter(validation.outside_profile.iter().map(|one| &*one.message));
        assert!(validation.consistent && validation.unchecked.is_empty(), "{file}: {validation:#?}");
        assert_eq!(warnings.iter().filter(|one| one.contains("SWRL rule")).count(), 1, "{file}");
        // The equivalence of three classes is two triples.
        assert_eq!(warnings.len(), 10, "{file}: {warnings:#?}");
    }
}

#[test]
fn each_negative_axiom_can_be_violated() {
    let violations = [
        ":v0 a :Lion, :Plant .",
        ":v1 a :Unicorn .",
        ":v2 a :Cat ; :tends [] .",
        ":v3 a :Red, :Blue .",
        ":v4 :likes :w4 ; :fears :w4 .",
        ":v5 :north :w5 ; :east :w5 .",
        ":v6 :childOf :v6 .",
        ":v7 :chases :w7 . :w7 :chases :v7 .",
        ":v8 :least 1 ; :most 1.0 .",
        ":v9 :legs -1 .",
        ":v10 :chip 'two  spaces' .",
        ":v11 owl:differentFrom :v11 .",
        ":v12 :haunts [] .",
        ":v13 :aura 1 .",
        ":v14 a :Ghost .",
        ":v15 :shuns [] .",
        ":v16 owl:bottomObjectProperty [] .",
        ":v17 owl:bottomDataProperty 1 .",
        ":v18 a :Owl, :Hen .",
        ":v19 a :Stone, :Cat .",
        ":v20 a :Wet, :Dry .",
        ":v21 a owl:Nothing .",
    ];
    let harmless = ":v22 a :Red ; :likes :w ; :fears :u ; :chases :w ; :least 1 ; :most 1e0 ; :legs 0 ; :chip 'a b' .";
    for (file, engine) in engines(&(violations.concat() + harmless)) {
        let found = engine.validate().unwrap().violations;
        let violators = Vec::from_iter(found.iter().flat_map(|one| &one.individuals).flatten());
        for (number, facts) in violations.iter().chain([&harmless]).enumerate() {
            let is_reported = violators.contains(&&format!("{ZOO}v{number}"));
            assert_eq!(is_reported, *facts != harmless, "{file}: {facts}");
        }
    }
}
