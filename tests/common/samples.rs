//! Every query of the samples, through `query`, `translate` and `explain`.

use super::{lines, lubm_line};
use include_dir::{Dir, File, include_dir};
use obda_playground::{Engine, Inputs, Options, SourceFile};

static SAMPLES: Dir = include_dir!("$CARGO_MANIFEST_DIR/www/samples");

fn source(file: &File) -> SourceFile {
    SourceFile::new(file.path().display().to_string(), file.contents())
}

/// A line for each query, as the snapshot `sample_answers` has them.
pub fn answers() -> String {
    let mut all = Vec::new();
    for sample in SAMPLES.dirs() {
        let files = |stem: &str| {
            Vec::from_iter(sample.files().filter(|file| file.path().file_stem().unwrap() == stem).map(source))
        };
        let mut inputs = Inputs::default();
        inputs.database = files("database");
        inputs.mapping = files("mapping");
        inputs.ontology = files("ontology");
        inputs.facts = files("facts");
        let engine = Engine::new(inputs).unwrap();
        let options: Options = serde_json::from_slice(files("sample")[0].content()).unwrap();
        for query in sample.dirs().flat_map(Dir::files).map(source) {
            let name = query.name();
            let answers = engine.query(query.clone(), &options).expect(name);
            let sql = engine.translate(query.clone(), &options).expect(name).sql;
            let explanation = engine.explain(query.clone(), &options);
            assert_eq!(explanation.sql, Some(sql), "{name}");
            assert_eq!(explanation.answers.as_ref().map(lines), Some(lines(&answers)), "{name}");
            all.push(lubm_line(name, &answers) + "\n");
        }
    }
    all.sort();
    all.concat()
}
