//! The W3C's query evaluation and entailment suites, through facts, unfolding, and GlueSQL or a server.

use crate::support::manifest::{Manifest, are_isomorphic, expect_failures, iri_of, path_of, read, text};
use crate::support::servers::chosen;
use crate::support::{Judge, Rows, by_value, corpus, file, files_in};
use obda_playground::{Answers, Engine, Format, Inputs, Options, SourceFile};
use oxigraph::model::{BlankNode, GraphName, Literal, NamedNode, Quad, Term};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsParser, SliceQueryResultsParserOutput};
use std::path::{Path, PathBuf};

const KNOWN_FAILURES: &[(&str, &str)] =
    &[("open-world/date-1", "a date without a time zone counts as UTC, so it equals the same day with Z")];

struct Case {
    name: String,
    query: String,
    inputs: Inputs,
    result: PathBuf,
    /// For REDUCED, any number of duplicates is right.
    is_lax: bool,
}

fn cases(folder: &Path) -> Vec<Case> {
    let path = folder.join("manifest.ttl");
    let (manifest, is_entailment) = (Manifest(read(&path, &iri_of(&path))), folder.ends_with("entailment"));
    let root = manifest.with("entries").next().unwrap().subject.clone().into();
    let case = |entry: &Term| {
        let action = manifest.one(entry, "action")?;
        let has = |name, wanted| manifest.members(action, name).iter().any(|member| text(member).ends_with(wanted));
        let query = manifest
            .one(action, "query")
            .filter(|_| !is_entailment || has("entailmentRegime", "OWL-Direct") && has("EntailmentProfile", "QL"))?;
        let source = std::fs::read_to_string(path_of(query)).unwrap();
        // FROM names files, which become named graphs here.
        let from = source
            .lines()
            .filter(|line| line.trim_start().to_uppercase().starts_with("FROM"))
            .filter_map(|line| Some(folder.join(line.split(['<', '>']).nth(1)?)));
        let named = manifest
            .all(action, "graphData")
            .into_iter()
            .map(path_of)
            .chain(from)
            .collect::<std::collections::BTreeSet<_>>();
        let quads = |path: PathBuf, graph: GraphName| {
            let lines = read(&path, &iri_of(&path))
                .into_iter()
                .map(|quad| format!("{} .\n", Quad { graph_name: graph.clone(), ..quad }));
            SourceFile::new("data.nq", lines.collect::<String>())
        };
        let mut inputs = Inputs::default();
        inputs.base_iri = Some(text(query).into());
        inputs
            .facts
            .extend(named.into_iter().map(|path| quads(path.clone(), NamedNode::new_unchecked(iri_of(&path)).into())));
        for data in manifest.all(action, "data").into_iter().map(path_of) {
            if is_entailment {
                inputs.ontology.push(file(data))
            } else {
                inputs.facts.push(quads(data, GraphName::DefaultGraph))
            }
        }
        let name = format!("{}/{}", folder.file_name()?.display(), text(entry).rsplit('#').next()?);
        Some(Case {
            name,
            query: source,
            inputs,
            result: path_of(manifest.one(entry, "result")?),
            is_lax: manifest.one(entry, "resultCardinality").is_some(),
        })
    };
    manifest.members(&root, "entries").into_iter().filter_map(case).collect()
}

fn query_cases() -> Option<Vec<Case>> {
    let root = corpus("w3c-sparql")?;
    let folders = ["sparql10", "sparql11"].into_iter().flat_map(|version| files_in(root.join(version)));
    Some(folders.filter(|folder| !folder.ends_with("entailment")).flat_map(|folder| cases(&folder)).collect())
}

type Solutions = Vec<Vec<(String, Term)>>;

fn boolean(answer: Term) -> Solutions {
    vec![vec![("answer".into(), answer)]]
}

fn expected_solutions(path: &Path) -> Solutions {
    let Some(format) = QueryResultsFormat::from_extension(path.extension().unwrap().to_str().unwrap()) else {
        let set = Manifest(read(path, &iri_of(path)));
        let mut solutions: Vec<&Term> = set.with("solution").map(|quad| &quad.object).collect();
        solutions.sort_by_key(|solution| set.one(solution, "index").map(|index| text(index).parse::<u32>().unwrap()));
        let binding =
            |binding| (text(set.one(binding, "variable").unwrap()).into(), set.one(binding, "value").unwrap().clone());
        let rows = || {
            solutions.iter().map(|solution| set.all(solution, "binding").into_iter().map(binding).collect()).collect()
        };
        return set.with("boolean").next().map_or_else(rows, |answer| boolean(answer.object.clone()));
    };
    match QueryResultsParser::from_format(format).for_slice(&std::fs::read(path).unwrap()).unwrap() {
        SliceQueryResultsParserOutput::Boolean(answer) => boolean(Literal::from(answer).into()),
        SliceQueryResultsParserOutput::Solutions(rows) => rows
            .map(|row| row.unwrap().iter().map(|(name, term)| (name.as_str().into(), term.clone())).collect())
            .collect(),
    }
}

/// Solutions as a graph, so that blank nodes are compared up to their labels.
fn as_graph(mut solutions: Solutions, case: &Case) -> Vec<Quad> {
    solutions.iter_mut().for_each(|row| row.sort_by(|a, b| a.0.cmp(&b.0)));
    if case.is_lax {
        solutions.sort_by_key(|row| format!("{row:?}"));
        solutions.dedup();
    }
    let is_ordered = case.query.to_uppercase().rsplit('}').next().unwrap().contains("ORDER BY");
    let judge = Judge::of(&case.query, &[]);
    let mut seen = std::collections::HashMap::<String, usize>::new();
    let quads = solutions.into_iter().enumerate().flat_map(|(at, row)| {
        let judged = |(name, term): &(String, Term)| (name.clone(), by_value(term, judge.precision(name)));
        let values: Vec<(String, Term)> = row.iter().map(judged).collect();
        // Equal rows are numbered, so that they do not slow the search for an isomorphism.
        let copies = seen.entry(format!("{values:?}")).and_modify(|copies| *copies += 1).or_default();
        let (node, number) = (BlankNode::default(), Literal::from(if is_ordered { at } else { *copies } as i64));
        values.into_iter().chain([(String::new(), number.into())]).map(move |(name, term)| {
            Quad::new(node.clone(), NamedNode::new_unchecked(format!("v:{name}")), term, GraphName::DefaultGraph)
        })
    });
    quads.collect()
}

fn compare(case: &Case, answers: &Answers, rows: Rows) -> Result<(), String> {
    let is_right = if answers.triples().is_some() {
        let quad = |row: &Vec<Option<Term>>| {
            let [subject, predicate, object] = [0, 1, 2].map(|at| row[at].clone().unwrap());
            Quad {
                subject: subject.try_into().unwrap(),
                predicate: predicate.try_into().unwrap(),
                object,
                graph_name: GraphName::DefaultGraph,
            }
        };
        are_isomorphic(rows.iter().map(quad).collect(), read(&case.result, &iri_of(&case.result)))
    } else if case.result.extension().unwrap() == "csv" {
        let mut written = Vec::new();
        answers.write(Format::Csv, &mut written).unwrap();
        let lines = |text: String| Vec::from_iter(text.lines().map(|line| line.split("_:").next().unwrap().to_owned()));
        lines(String::from_utf8(written).unwrap()) == lines(std::fs::read_to_string(&case.result).unwrap())
            && rows.len() == answers.rows().len()
    } else {
        let solution = |row: &Vec<Option<Term>>| {
            answers.variables().iter().zip(row).filter_map(|(name, term)| Some((name.clone(), term.clone()?))).collect()
        };
        are_isomorphic(
            as_graph(rows.iter().map(solution).collect(), case),
            as_graph(expected_solutions(&case.result), case),
        )
    };
    if is_right {
        Ok(())
    } else {
        Err(format!("{:?}", crate::support::bag(&rows)).replace("http://www.w3.org/2001/XMLSchema#", ""))
    }
}

/// `rows` may replace the embedded store's answers.
fn run(
    cases: &[Case],
    mut rows: impl FnMut(&Engine, &Case, &Answers) -> Result<Rows, String>,
) -> Vec<(String, Result<(), String>)> {
    let mut outcome = |case: &Case| {
        let engine = Engine::new(case.inputs.clone()).map_err(|error| error.to_string())?;
        let answers = engine.query(&case.query, &Options::default()).map_err(|error| error.to_string())?;
        compare(case, &answers, rows(&engine, case, &answers)?)
    };
    let mut guarded = |case| {
        std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| outcome(case))).unwrap_or(Err("a panic".into()))
    };
    cases.iter().map(|case| (case.name.clone(), guarded(case))).collect()
}

#[test]
fn query_suite_on_the_embedded_store() {
    let Some(cases) = query_cases() else { return };
    expect_failures(&run(&cases, |_, _, answers| Ok(answers.rows().to_vec())), KNOWN_FAILURES);
    // Three more check the CSV format.
    assert_eq!(cases.len(), 515 + 3);
}

/// What a dialect refuses is listed.
#[test]
fn query_suite_on_every_server() {
    let Some(cases) = query_cases() else { return };
    for mut server in chosen() {
        let mut refused = String::new();
        let outcomes = run(&cases, |engine, case, answers| {
            Ok(server.answer(engine, &case.query, &Options::default())?.unwrap_or_else(|| {
                refused += &format!("{}\n", case.name);
                answers.rows().to_vec()
            }))
        });
        expect_failures(&outcomes, KNOWN_FAILURES);
        insta::assert_snapshot!(format!("refused_by_{:?}", server.dialect()).to_lowercase(), refused);
    }
}

#[test]
fn entailment_suite() {
    let Some(cases) = corpus("w3c-sparql/sparql11/entailment").map(|folder| cases(&folder)) else { return };
    expect_failures(&run(&cases, |_, _, answers| Ok(answers.rows().to_vec())), &[]);
    assert_eq!(cases.len(), 21);
}
