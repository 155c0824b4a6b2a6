//! A crate's source as syn reads it, and what each path in it refers to.

use super::files_below;
use quote::ToTokens;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::{Attribute, Item, UseTree};

/// The segments of a path, such as `["crate", "sql", "Dialect"]`.
pub type Segments = Vec<String>;

/// The modules of one crate, each by its path from the root.
pub struct Crate {
    pub modules: BTreeMap<Segments, Module>,
}

pub struct Module {
    pub file: PathBuf,
    /// The items, without the modules that are written inline.
    pub items: Vec<Item>,
    /// Whether it is written inline under `#[cfg(test)]`.
    pub is_test: bool,
    defined: BTreeSet<String>,
    imports: Vec<Import>,
}

/// One leaf of a `use`. The name of a glob is `*`.
pub struct Import {
    pub name: String,
    pub path: Segments,
}

/// An item, by the module that defines it.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Definition {
    pub module: Segments,
    pub name: String,
}

pub enum Target {
    Module,
    Item(Definition),
    /// A name of another crate or of the prelude, a type parameter or a local variable.
    Elsewhere(Segments),
}

impl Crate {
    /// The library in a folder such as `src`, or the program in one such as `src/bin/obda`.
    pub fn read(root: impl AsRef<Path>) -> Self {
        let root = root.as_ref();
        let mut parsed = Self { modules: BTreeMap::new() };
        for file in files_below(root, "rs") {
            if !file.starts_with(root.join("bin")) {
                parsed.add_file(root, &file, &std::fs::read_to_string(&file).unwrap());
            }
        }
        parsed
    }

    /// A crate of these texts, each with its path below `src`.
    pub fn of_texts(files: &[(&str, &str)]) -> Self {
        let root = Path::new("src");
        let mut parsed = Self { modules: BTreeMap::new() };
        for (name, text) in files {
            parsed.add_file(root, &root.join(name), text);
        }
        parsed
    }

    fn add_file(&mut self, root: &Path, file: &Path, text: &str) {
        let relative = file.strip_prefix(root).unwrap().with_extension("");
        let mut path: Segments = relative.iter().map(|part| part.display().to_string()).collect();
        if path == ["lib"] || path == ["main"] || relative.ends_with("mod") {
            path.pop();
        }
        let syntax = syn::parse_file(text).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
        self.add_module(path, Module::new(file, false), syntax.items);
    }

    fn add_module(&mut self, path: Segments, mut module: Module, items: Vec<Item>) {
        for item in items {
            if let Item::Mod(syn::ItemMod { attrs, ident, content: Some((_, items)), .. }) = item {
                let inline = Module::new(&module.file, module.is_test || has_attribute(&attrs, "cfg(test)"));
                self.add_module(joined(&path, &[ident.to_string()]), inline, items);
                continue;
            }
            if let Item::Use(import) = &item {
                module.imports.extend(imports(&import.tree));
            }
            if let Some(name) = defined_name(&item) {
                module.defined.insert(name);
            }
            module.items.push(item);
        }
        self.modules.insert(path, module);
    }

    /// What a path means in the module `from`. Re-exports are followed to the definition.
    ///
    /// A path into an item, such as `Dialect::Sqlite`, gives that item.
    pub fn resolve(&self, from: &[String], path: &[String]) -> Target {
        let Some((first, rest)) = path.split_first() else {
            return Target::Module;
        };
        match first.as_str() {
            "crate" => return self.resolve_within(&[], rest),
            "super" => return self.resolve_within(&from[..from.len() - 1], rest),
            "self" => return self.resolve_within(from, rest),
            _ => {}
        }

        // A function may have the name of a module. Only the module can have more segments after it.
        let child = joined(from, &path[..1]);
        let has_child = self.modules.contains_key(&child);
        if has_child && !rest.is_empty() {
            return self.resolve_within(&child, rest);
        }

        let module = &self.modules[from];
        if module.defined.contains(first) {
            return Target::Item(Definition { module: from.to_vec(), name: first.clone() });
        }
        if let Some(import) = module.import(first) {
            // As in `use oxrdf;`, where the name is that of another crate.
            if import.path[0] == *first && !has_child {
                return Target::Elsewhere(joined(&import.path, rest));
            }
            return self.resolve(from, &joined(&import.path, rest));
        }
        if has_child {
            return Target::Module;
        }
        match self.glob_with(from, first, &mut BTreeSet::new()) {
            Some(source) => self.resolve(&source, path),
            None => Target::Elsewhere(path.to_vec()),
        }
    }

    /// Like `resolve`, for a name that the module is known to have. One that is not found there comes from a macro.
    fn resolve_within(&self, module: &[String], path: &[String]) -> Target {
        match self.resolve(module, path) {
            Target::Elsewhere(unknown) if unknown == path => {
                Target::Item(Definition { module: module.to_vec(), name: path[0].clone() })
            }
            target => target,
        }
    }

    /// The module from which a glob brings a name into `from`.
    fn glob_with(&self, from: &[String], name: &str, seen: &mut BTreeSet<Segments>) -> Option<Segments> {
        if !seen.insert(from.to_vec()) {
            return None;
        }
        for glob in self.modules[from].imports.iter().filter(|import| import.name == "*") {
            let Some(source) = self.module_at(from, &glob.path) else { continue };
            let module = &self.modules[&source];
            let has_child = self.modules.contains_key(&joined(&source, &[name.to_owned()]));
            if has_child || module.defined.contains(name) || module.import(name).is_some() {
                return Some(source);
            }
            if let Some(further) = self.glob_with(&source, name, seen) {
                return Some(further);
            }
        }
        None
    }

    /// The module that a path spells out. `None` for an enum or another crate.
    fn module_at(&self, from: &[String], path: &[String]) -> Option<Segments> {
        let mut module = from.to_vec();
        for segment in path {
            match segment.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                "self" => {}
                _ => module.push(segment.clone()),
            }
        }
        if self.modules.contains_key(&module) { Some(module) } else { None }
    }
}

impl Module {
    fn new(file: &Path, is_test: bool) -> Self {
        Self { file: file.to_owned(), items: Vec::new(), is_test, defined: BTreeSet::new(), imports: Vec::new() }
    }

    fn import(&self, name: &str) -> Option<&Import> {
        self.imports.iter().find(|import| import.name == name)
    }
}

fn joined(start: &[String], end: &[String]) -> Segments {
    [start, end].concat()
}

pub fn segments(path: &syn::Path) -> Segments {
    path.segments.iter().map(|segment| segment.ident.to_string()).collect()
}

/// The leaves of a `use`: `a::{b, c as d}` has `b` for `a::b`, and `d` for `a::c`.
pub fn imports(tree: &UseTree) -> Vec<Import> {
    fn collect(tree: &UseTree, prefix: &[String], found: &mut Vec<Import>) {
        let path_to = |last: &syn::Ident| {
            if last == "self" { prefix.to_vec() } else { joined(prefix, &[last.to_string()]) }
        };
        match tree {
            UseTree::Path(step) => collect(&step.tree, &joined(prefix, &[step.ident.to_string()]), found),
            UseTree::Group(group) => {
                for tree in &group.items {
                    collect(tree, prefix, found);
                }
            }
            UseTree::Name(leaf) => {
                let path = path_to(&leaf.ident);
                found.push(Import { name: path.last().unwrap().clone(), path });
            }
            UseTree::Rename(leaf) => found.push(Import { name: leaf.rename.to_string(), path: path_to(&leaf.ident) }),
            UseTree::Glob(_) => found.push(Import { name: "*".into(), path: prefix.to_vec() }),
        }
    }
    let mut found = Vec::new();
    collect(tree, &[], &mut found);
    found
}

pub fn defined_name(item: &Item) -> Option<String> {
    let name = match item {
        Item::Const(item) => &item.ident,
        Item::Enum(item) => &item.ident,
        Item::Fn(item) => &item.sig.ident,
        Item::Macro(item) => item.ident.as_ref()?,
        Item::Static(item) => &item.ident,
        Item::Struct(item) => &item.ident,
        Item::Trait(item) => &item.ident,
        Item::Type(item) => &item.ident,
        _ => return None,
    };
    Some(name.to_string())
}

/// Whether one of the attributes reads like `wanted`, such as `doc(hidden)`.
pub fn has_attribute(attributes: &[Attribute], wanted: &str) -> bool {
    attributes.iter().any(|attribute| text_of(&attribute.meta) == wanted)
}

/// Some syntax on one line, with about the spaces that rustfmt gives it.
pub fn text_of(syntax: &impl ToTokens) -> String {
    let mut text = syntax.to_token_stream().to_string().replace('\n', " ");
    for opening in ["::", "<", "(", "[", "&", "."] {
        text = text.replace(&format!("{opening} "), opening);
    }
    for closing in ["::", "<", ">", "(", ")", "]", ",", ":", "."] {
        text = text.replace(&format!(" {closing}"), closing);
    }
    text.replace(",(", ", (").replace("=(", "= (").replace("->(", "-> (").replace(",)", ")").replace(",>", ">")
}
