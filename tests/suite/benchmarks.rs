//! The public benchmarks, for their answers and their SQL. Nothing here is timed.

use crate::common::lubm_line;
use crate::support::servers::chosen;
use crate::support::{Judge, corpus, file, files_in, load, options, reference_rows};
use obda_playground::{Engine, Format, Inputs, Options, Reasoning, StepId, Strategy};
use oxigraph::model::Term;
use std::fs::read_to_string;

fn lubm_inputs(mapping: &str) -> Option<Inputs> {
    let (root, mut inputs) = (corpus("lubm")?, Inputs::default());
    inputs.database = files_in(root.join("db")).iter().map(file).collect();
    (inputs.mapping, inputs.ontology) = (vec![file(root.join(mapping))], vec![file(root.join("ontology.owl"))]);
    Some(inputs)
}

fn lubm(mapping: &str) -> Option<(Engine, Vec<[String; 3]>)> {
    let root = corpus("lubm")?;
    let query = |line: &str| {
        let name = line.split('\t').next().unwrap();
        [name.into(), read_to_string(root.join(format!("queries/{name}.rq"))).unwrap(), line.into()]
    };
    let queries = read_to_string(root.join("expected.tsv")).unwrap().lines().skip(1).map(query).collect();
    Some((Engine::new(lubm_inputs(mapping)?).unwrap(), queries))
}

#[test]
fn lubm_gives_the_expected_answers() {
    for (mapping, strategy) in
        [("mapping.obda", Strategy::Unfold), ("mapping.ttl", Strategy::Unfold), ("mapping.obda", Strategy::Views)]
    {
        let Some((engine, queries)) = lubm(mapping) else { return };
        assert_eq!(queries.len(), 21);
        for [name, query, expected] in queries {
            assert_eq!(
                lubm_line(&name, &engine.query(&query, &options(|options| options.strategy = strategy)).unwrap()),
                expected
            );
        }
    }
}

#[test]
fn lubm_gives_the_same_answers_on_every_server() {
    let Some((engine, queries)) = lubm("mapping.obda") else { return };
    for mut server in chosen() {
        server.load(&engine);
        // Only some servers have this statement, and the others do without.
        _ = server.run("ANALYZE");
        let live = server.live(&lubm_inputs("mapping.obda").unwrap());
        for [name, query, line] in &queries {
            live.iter()
                .for_each(|live| assert_eq!(lubm_line(name, &live.query(query, &Options::default()).unwrap()), *line));
            let sql = engine.translate(query, &options(|options| options.dialect = server.dialect())).unwrap().sql;
            let lexical =
                |term: &Option<Term>| term.as_ref().map(|term| crate::support::manifest::text(term).to_owned());
            let mut expected: Vec<Vec<_>> = engine
                .query(query, &Options::default())
                .unwrap()
                .rows()
                .iter()
                .map(|row| row.iter().map(lexical).collect())
                .collect();
            let mut found = server.paste(&sql).unwrap_or_else(|error| panic!("{name}: {error}"));
            expected.sort();
            found.sort();
            assert!(found == expected, "{name} on {:?}", server.dialect());
        }
    }
}

#[test]
fn rewritings_have_at_most_two_conjunctive_queries() {
    let Some(root) = corpus("rewriting") else { return };
    for folder in files_in(root) {
        let mut inputs = Inputs::default();
        inputs.ontology.push(file(folder.join("ontology.owl")));
        let engine = Engine::new(inputs).unwrap();
        for query in files_in(folder.join("queries")) {
            let steps = engine.explain(file(&query), &options(|options| options.reasoning = Reasoning::Certain)).steps;
            let rules = &steps.iter().find(|step| step.id == StepId::Rewrite).unwrap().outputs[0].text;
            assert!(matches!(rules.lines().count(), 1 | 2), "{}:\n{rules}", query.display());
        }
    }
}

#[test]
fn npd_agrees_with_oxigraph_over_the_materialised_graph() {
    let Some(root) = corpus("npd") else { return };
    let engine = load(&[root.join("dump.sql.gz")], root.join("mapping.obda"), Some(root.join("ontology.owl")));
    let queries: Vec<(_, String)> =
        files_in(root.join("queries")).into_iter().map(|path| (path.clone(), read_to_string(path).unwrap())).collect();
    let (mut graph, store) = (Vec::new(), oxigraph::store::Store::new().unwrap());
    engine.materialize(&Options::default(), Format::Ntriples, &mut graph).unwrap();
    // A triple whose class or property no query names cannot matter, and loading all would take minutes.
    let words: std::collections::HashSet<&str> =
        queries.iter().flat_map(|query| query.1.split(|c: char| !c.is_alphanumeric() && c != '_')).collect();
    let is_named = |iri: &str| words.contains(iri.trim_end_matches('>').rsplit(['#', '/']).next().unwrap());
    let is_needed = |line: &&str| line.split(' ').skip(1).find(|term| !term.ends_with("#type>")).is_some_and(is_named);
    store
        .load_from_slice(
            oxigraph::io::RdfFormat::NTriples,
            &str::from_utf8(&graph).unwrap().lines().filter(is_needed).collect::<Vec<_>>().join("\n"),
        )
        .unwrap();
    assert_eq!(queries.len(), 31);
    for (path, query) in queries {
        let answers = engine.query(&query, &Options::default()).unwrap();
        let judge = Judge::of(&query, answers.variables());
        let expected = reference_rows(oxigraph::sparql::SparqlEvaluator::new(), &store, &query, &answers);
        assert!(judge.bag(answers.rows()) == judge.bag(&expected), "{}", path.display());
    }
}
