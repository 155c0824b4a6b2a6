//! The order of the modules: imports point one way at the top, and make no circle through a subfolder below it.

use crate::support::modules::{Crate, Segments, Target, imports, segments, text_of};
use regex::Regex;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;
use syn::visit::Visit;

/// In these folders and below them, not even two files may import each other.
const FOLDERS_WITHOUT_CIRCLES: [&str; 2] = ["src/bin/obda", "src/sql"];

/// The subfolders that are on a circle, each with the reason.
const KNOWN_CIRCLES: &[(&str, &str)] = &[
    ("src/algebra/tree", "each node of a plan caches its derived properties, which it computes when it is built"),
    ("src/algebra/derived", "it reads the nodes of `tree/`, which cache its results"),
    ("src/database/script", "it makes a table of each sheet of `csv/`, which reads its cells with `parse_input`"),
    ("src/database/csv", "it reads a cell as a script's literal, with `parse_input` of `script/`"),
];

/// One use of a name that the crate defines.
struct Reference {
    from: PathBuf,
    /// The file that defines the name.
    to: PathBuf,
    /// The path as it is written.
    path: Segments,
    is_in_test: bool,
}

/// Finds the paths in a module: in its `use` lines, in its code, and in the arguments of macros.
#[derive(Default)]
struct Paths {
    used: BTreeSet<Segments>,
    re_exported: BTreeSet<Segments>,
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let paths = imports(&item.tree).into_iter().map(|import| import.path);
        match item.vis {
            syn::Visibility::Inherited => self.used.extend(paths),
            _ => self.re_exported.extend(paths),
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.insert(segments(path));
        syn::visit::visit_path(self, path);
    }

    /// syn does not parse the arguments, so their text is searched for what looks like a path, a type or a call.
    fn visit_macro(&mut self, call: &syn::Macro) {
        static STRING: LazyLock<Regex> = LazyLock::new(|| Regex::new(r#"'\\?"'|"(\\.|[^"\\])*""#).unwrap());
        static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"\.?\w+(::\w+)*\(?").unwrap());
        self.visit_path(&call.path);
        for found in PATH.find_iter(&STRING.replace_all(&text_of(&call.tokens), "")) {
            let code = found.as_str();
            if code.contains("::") || code.starts_with(char::is_uppercase) || code.ends_with('(') {
                self.used.insert(code.trim_end_matches('(').split("::").map(String::from).collect());
            }
        }
    }

    fn visit_attribute(&mut self, _: &syn::Attribute) {}
}

fn references(source: &Crate) -> Vec<Reference> {
    let mut references = Vec::new();
    for (module_path, module) in &source.modules {
        let mut paths = Paths::default();
        for item in &module.items {
            paths.visit_item(item);
        }
        for path in paths.used.union(&paths.re_exported) {
            let Target::Item(definition) = source.resolve(module_path, path) else { continue };
            // A `mod.rs` that only passes on a name from its folder does not depend on it.
            if !paths.used.contains(path) && definition.module.starts_with(module_path) {
                continue;
            }
            references.push(Reference {
                from: module.file.clone(),
                to: source.modules[&definition.module].file.clone(),
                path: path.clone(),
                is_in_test: module.is_test,
            });
        }
    }
    references
}

/// The file or subfolder directly in `folder` that is or holds `file`.
fn child_of(folder: &Path, file: &Path) -> Option<PathBuf> {
    let name = file.strip_prefix(folder).ok()?.iter().next()?;
    Some(folder.join(name))
}

fn top_module(file: &Path) -> String {
    child_of(Path::new("src"), file).unwrap().file_stem().unwrap().display().to_string()
}

/// The top-level modules, in the order of the first table of the architecture page.
fn documented_order() -> Vec<String> {
    let page = std::fs::read_to_string("docs/architecture.md").unwrap();
    let rows = page.lines().skip_while(|line| !line.starts_with("| `"));
    let mut order = Vec::new();
    for row in rows.take_while(|line| line.starts_with('|')) {
        let first_cell = row.split('|').nth(1).unwrap();
        for name in first_cell.split(',') {
            order.push(name.trim_matches([' ', '`']).split(['/', '.']).next().unwrap().to_owned());
        }
    }
    order
}

/// The uses of a top-level module by one that comes before it.
fn backward_imports(library: &Crate, order: &[String]) -> Vec<String> {
    let place = |module: &str| order.iter().position(|other| other == module);
    let mut backward = Vec::new();
    for reference in references(library) {
        let user = top_module(&reference.from);
        // These use the public names.
        if user == "lib" || user == "wasm" {
            continue;
        }
        let mut used = vec![top_module(&reference.to)];
        if reference.path[0] == "crate" {
            used.push(reference.path[1].clone());
        }
        let is_allowed = |module: &String| place(module).is_some() && place(module) <= place(&user);
        if !used.iter().all(is_allowed) {
            backward.push(format!("{} uses {}", reference.from.display(), reference.path.join("::")));
        }
    }
    backward
}

/// For each child of a folder, the other children that it uses, each with one of those uses.
type Graph<'a> = BTreeMap<PathBuf, BTreeMap<PathBuf, &'a Reference>>;

fn graph_of<'a>(folder: &Path, references: &'a [Reference]) -> Graph<'a> {
    let mut graph = Graph::new();
    for reference in references.iter().filter(|reference| !reference.is_in_test) {
        if let Some(from) = child_of(folder, &reference.from)
            && let Some(to) = child_of(folder, &reference.to)
            && from != to
        {
            graph.entry(from).or_default().entry(to).or_insert(reference);
        }
    }
    graph
}

/// A shortest circle from `start` back to it, with a line for each step.
fn circle_through(start: &Path, graph: &Graph) -> Option<String> {
    let mut seen = BTreeSet::new();
    let mut queue = VecDeque::from([(start, String::new())]);
    while let Some((child, steps)) = queue.pop_front() {
        let Some(uses) = graph.get(child) else { continue };
        for (next, reference) in uses {
            let name = reference.path.join("::");
            let steps = format!("{steps}\n  {} uses {name} of {}", reference.from.display(), reference.to.display());
            if next == start {
                return Some(steps);
            }
            if seen.insert(next) {
                queue.push_back((next, steps));
            }
        }
    }
    None
}

/// The subfolders and files that are on a circle and must not be, each with its circle.
fn forbidden_circles(source: &Crate) -> BTreeMap<String, String> {
    let references = references(source);
    let folders: BTreeSet<&Path> = source.modules.values().map(|module| module.file.parent().unwrap()).collect();
    let mut circles = BTreeMap::new();
    for folder in folders {
        // The order of the table holds there.
        if folder == Path::new("src") {
            continue;
        }
        let allows_no_circle = FOLDERS_WITHOUT_CIRCLES.iter().any(|strict| folder.starts_with(strict));
        let graph = graph_of(folder, &references);
        for child in graph.keys() {
            let is_subfolder = child.extension().is_none();
            if (is_subfolder || allows_no_circle)
                && let Some(circle) = circle_through(child, &graph)
            {
                circles.insert(child.display().to_string(), circle);
            }
        }
    }
    circles
}

#[test]
fn imports_point_one_way() {
    let library = Crate::read("src");
    let order = documented_order();
    for name in library.modules.keys().filter_map(|path| path.first()) {
        assert!(order.contains(name), "the architecture page lacks {name}");
    }
    assert_eq!(backward_imports(&library, &order), [""; 0]);
}

#[test]
fn imports_within_a_folder_make_no_forbidden_circle() {
    let mut circles = forbidden_circles(&Crate::read("src"));
    circles.extend(forbidden_circles(&Crate::read("src/bin/obda")));

    let mut problems = Vec::new();
    for (known, reason) in KNOWN_CIRCLES {
        if circles.remove(*known).is_none() {
            problems.push(format!("{known} is on no circle now, so take it off the list: {reason}"));
        }
    }
    for (child, circle) in circles {
        problems.push(format!("{child} is on a circle:{circle}"));
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

/// What is on a forbidden circle in a folder whose `plan.rs` uses the subfolder `values/`, which has this code.
fn circles_with(folder: &str, code: &str) -> Vec<String> {
    let source = Crate::of_texts(&[
        ("lib.rs", ""),
        (&format!("{folder}/mod.rs"), "pub use plan::Plan; pub use values::Value; pub struct Name;"),
        (&format!("{folder}/plan.rs"), "use super::{Value, print::show}; pub struct Plan(Value);"),
        (&format!("{folder}/print.rs"), "pub fn show(plan: super::Plan) {}"),
        (&format!("{folder}/values/mod.rs"), &format!("pub struct Value; {code}")),
    ]);
    forbidden_circles(&source).into_keys().collect()
}

#[test]
fn a_circle_is_found_however_the_name_is_reached() {
    for code in [
        "use super::plan::Plan;",
        "use crate::tree::Plan as Renamed;",
        "pub use super::Plan;",
        "fn f() { crate::tree::Plan::new(); }",
        "fn f() { use super::Plan; }",
        "fn f() { vec![super::Plan::new(); 2]; }",
        "use super::*; fn f(plan: Plan) {}",
        "use super::print; fn f() { print::show(); }",
    ] {
        assert_eq!(circles_with("tree", code), ["src/tree/values"], "{code}");
    }
}

#[test]
fn a_re_export_a_test_and_a_text_make_no_circle() {
    for code in [
        "use super::Name;",
        "#[cfg(test)] mod tests { use crate::tree::Plan; }",
        r#"fn f() { println!("super::Plan"); }"#,
    ] {
        assert_eq!(circles_with("tree", code), [""; 0], "{code}");
    }
}

#[test]
fn some_folders_allow_no_circle_of_files() {
    assert_eq!(circles_with("sql", ""), ["src/sql/plan.rs", "src/sql/print.rs"]);
}

#[test]
fn an_import_against_the_order_is_found() {
    let library = Crate::of_texts(&[
        ("lib.rs", ""),
        ("low/mod.rs", "pub struct Low; fn f() { super::high::run(); }"),
        ("high.rs", "use crate::low::Low; pub fn run() {}"),
    ]);
    let order = ["low", "high"].map(String::from);
    assert_eq!(backward_imports(&library, &order), ["src/low/mod.rs uses super::high::run"]);
}
