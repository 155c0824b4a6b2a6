//! The W3C's R2RML and Direct Mapping suites, and the round trip of each mapping through both syntaxes.

use crate::support::manifest::{Manifest, are_isomorphic, expect_failures, iri_of, read, text};
use crate::support::{corpus, file, files_in};
use obda_playground::{Engine, Format, Inputs, MappingSyntax, Options, SourceFile, convert_mapping};
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::{Quad, Term};
use std::path::Path;

const BASE: &str = "http://example.com/base/";
const KNOWN_FAILURES: &[(&str, &str)] =
    &[("tc0002f", "it wants an error for an unquoted name in another case, which we match")];

fn materialize(folder: &Path, mapping: Option<SourceFile>) -> obda_playground::Result<Vec<Quad>> {
    let (mut inputs, mut written) = (Inputs::default(), Vec::new());
    (inputs.database, inputs.mapping, inputs.base_iri) =
        (vec![file(folder.join("create.sql"))], mapping.into_iter().collect(), Some(BASE.into()));
    Engine::new(inputs)?.materialize(&Options::default(), Format::Nquads, &mut written)?;
    Ok(RdfParser::from_format(RdfFormat::NQuads).for_slice(&written).map(Result::unwrap).collect())
}

fn check(folder: &Path, mapping: Option<&Term>, output: Option<&Term>) -> Result<(), String> {
    let mapping = mapping.map(|name| file(folder.join(text(name))));
    let Some(expected) = output.map(|name| read(&folder.join(text(name)), BASE)) else {
        return materialize(folder, mapping).map_or(Ok(()), |_| Err("no error".into()));
    };
    let convert = |mapping, syntax| SourceFile::new("converted", convert_mapping(mapping, syntax).unwrap());
    let as_obda = mapping.clone().map(|mapping| convert(mapping, MappingSyntax::Obda));
    let forms = [
        mapping.clone(),
        mapping.map(|mapping| convert(mapping, MappingSyntax::R2rml)),
        as_obda.clone(),
        as_obda.map(|mapping| convert(mapping, MappingSyntax::R2rml)),
    ];
    forms.into_iter().enumerate().try_for_each(|(form, mapping)| {
        let graph = materialize(folder, mapping).map_err(|error| format!("form {form}: {error}"))?;
        if are_isomorphic(graph.clone(), expected.clone()) {
            Ok(())
        } else {
            Err(format!("form {form}: {:?}", Vec::from_iter(graph.iter().map(Quad::to_string))))
        }
    })
}

#[test]
fn r2rml_and_direct_mapping_suites() {
    let Some(root) = corpus("w3c-rdb2rdf") else { return };
    let mut outcomes = Vec::new();
    for folder in files_in(root) {
        let manifest = Manifest(read(&folder.join("manifest.ttl"), &iri_of(&folder)));
        for quad in manifest
            .with("type")
            .filter(|quad| ["#R2RML", "#DirectMapping"].iter().any(|kind| text(&quad.object).ends_with(kind)))
        {
            let case = Term::from(quad.subject.clone());
            let name = text(&case).rsplit(['#', '/']).next().unwrap().to_owned();
            if !name.contains("modified") {
                outcomes.push((
                    name,
                    check(&folder, manifest.one(&case, "mappingDocument"), manifest.one(&case, "output")),
                ));
            }
        }
    }
    expect_failures(&outcomes, KNOWN_FAILURES);
    assert_eq!(outcomes.len(), 87);
}
