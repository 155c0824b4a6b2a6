//! Patterns of any shape, and the verdict of `validate`, held against a chase of unbounded depth.

use super::chase::Chase;
use super::matching::matches;
use super::shapes::Pattern;
use super::world::World;
use super::{pick, seeds, variations};
use crate::support::{TURTLE, bag, sparql};
use obda_playground::oxrdf::Term;
use obda_playground::{Engine, Reasoning, SourceFile};
use oxigraph::io::{RdfFormat, RdfParser};
use rand::prelude::*;

fn term(text: &str) -> Term {
    let text = if text == "a" { "<http://www.w3.org/1999/02/22-rdf-syntax-ns#type>" } else { text };
    let turtle = format!("{TURTLE} :s :p {text} .");
    RdfParser::from_format(RdfFormat::Turtle).for_slice(&turtle).next().unwrap().unwrap().object
}

/// Under `ql` every variable is named, and each of their combinations is a solution.
fn expected(chase: &Chase, pattern: &Pattern, reasoning: Reasoning) -> Option<Vec<String>> {
    let named = if reasoning == Reasoning::Certain { pattern.selected.clone() } else { pattern.variables() };
    let mut rows = Vec::new();
    for found in matches(chase, &pattern.atoms, &named)? {
        let value = |variable: &String| Some(term(&found[named.iter().position(|name| name == variable).unwrap()]));
        rows.push(pattern.selected.iter().map(value).chain([None]).collect());
    }
    Some(bag(&rows))
}

#[test]
fn patterns_of_any_shape_have_the_answers_of_the_chase() {
    let mut cases = 0;
    let mut anonymous = 0;
    let mut refused = 0;
    let mut wrong = Vec::new();
    for seed in seeds(250) {
        let mut random = StdRng::seed_from_u64(seed);
        let world = World::rich_in_existentials(&mut random);
        let engine = world.engine();
        let chase = world.lazy_chase();
        for _ in 0..3 {
            let pattern = Pattern::generate(&world, &mut random);
            let query = pattern.query();
            let Some(mut named) = expected(&chase, &pattern, Reasoning::Ql) else { continue };
            let Some(certain) = expected(&chase, &pattern, Reasoning::Certain) else { continue };
            for (reasoning, expected) in [(Reasoning::Ql, &named), (Reasoning::Certain, &certain)] {
                let options = &variations(reasoning, &mut random)[pick(&[0, 0, 0, 0, 1, 2, 2, 3], &mut random)];
                match engine.query(&sparql(&query), options).map(|answers| bag(answers.rows())) {
                    Ok(found) if found == *expected => {}
                    Err(error) if error.diagnostics()[0].code == "limit" => refused += 1,
                    found => {
                        wrong.push(format!("seed {seed}: {query}\n{options:?}\n{world}{found:?}\nis not\n{expected:?}"))
                    }
                }
            }
            named.dedup();
            cases += 1;
            anonymous += usize::from(certain != named);
        }
    }
    eprintln!("{cases} cases, {anonymous} with an anonymous individual, {refused} refusals");
    let shortest = wrong.iter().min_by_key(|report| report.len());
    assert!(wrong.is_empty(), "{} of {} runs are wrong, such as {}", wrong.len(), 2 * cases, shortest.unwrap());
    assert!(50 * refused <= cases, "{refused} of {cases} cases meet a limit");
    assert!(10 * anonymous >= cases, "only {anonymous} of {cases} cases need an anonymous individual");
}

#[test]
fn validate_gives_the_verdict_of_the_chase() {
    let mut verdicts = [0, 0];
    for seed in seeds(300) {
        let mut random = StdRng::seed_from_u64(seed);
        let world = World::rich_in_existentials(&mut random);
        let constraints =
            Vec::from_iter((0..pick(&[1, 1, 2], &mut random)).map(|_| world.names.constraint(&mut random)));
        let text: String = constraints.iter().map(|constraint| constraint.text()).collect();
        let mut inputs = world.inputs();
        inputs.ontology.push(SourceFile::new("constraints.ttl", format!("{TURTLE}{text}")));
        let validation = Engine::new(inputs).unwrap().validate().unwrap();
        let chase = world.lazy_chase();
        let has_model = !constraints.iter().any(|&constraint| chase.violates(constraint));
        assert_eq!(validation.consistent, has_model, "seed {seed}:\n{world}{text}");
        verdicts[usize::from(has_model)] += 1;
    }
    assert!(verdicts[0] < 5 * verdicts[1] && verdicts[1] < 5 * verdicts[0], "one verdict is rare: {verdicts:?}");
}
