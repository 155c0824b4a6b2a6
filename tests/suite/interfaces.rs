//! What programs rely on, and the order of the modules. A line that leaves a snapshot is a broken promise.

use crate::command_line::obda;
use crate::support::{expect_snapshot, files_below};
use std::collections::BTreeSet;
use std::fs::read_to_string;
use syn::{Attribute, Fields, ImplItem, Item, UseTree, Visibility};

fn is_public(visibility: &Visibility) -> bool {
    matches!(visibility, Visibility::Public(_))
}

/// The names that `lib.rs` exports, each with its module.
fn exports() -> BTreeSet<(String, String)> {
    fn names(tree: &UseTree) -> Vec<String> {
        match tree {
            UseTree::Path(path) => names(&path.tree),
            UseTree::Group(group) => group.items.iter().flat_map(names).collect(),
            UseTree::Name(name) => vec![name.ident.to_string()],
            _ => panic!("an export must be a plain name"),
        }
    }
    let each = |item: Item| match item {
        Item::Use(syn::ItemUse { tree: UseTree::Path(path), vis, .. }) if is_public(&vis) => {
            names(&path.tree).into_iter().map(|name| (path.ident.to_string(), name)).collect()
        }
        _ => Vec::new(),
    };
    syn::parse_file(&read_to_string("src/lib.rs").unwrap()).unwrap().items.into_iter().flat_map(each).collect()
}

/// Those that a program or the JSON can show.
fn keep_binding(attributes: &mut Vec<Attribute>) {
    attributes.retain(|one| ["derive", "non_exhaustive", "serde"].iter().any(|name| one.path().is_ident(name)));
}

fn type_name(ty: &syn::Type) -> String {
    if let syn::Type::Path(path) = ty { path.path.segments.last().unwrap().ident.to_string() } else { String::new() }
}

/// The name of an item, and the item without its private parts, bodies and comments.
fn outline(mut item: Item) -> Option<(String, Item)> {
    let name = match &mut item {
        Item::Struct(structure) if is_public(&structure.vis) => {
            keep_binding(&mut structure.attrs);
            structure.fields.iter_mut().for_each(|field| keep_binding(&mut field.attrs));
            match &mut structure.fields {
                Fields::Named(fields) => {
                    fields.named = fields.named.iter().filter(|field| is_public(&field.vis)).cloned().collect()
                }
                fields => *fields = Fields::Unit,
            }
            structure.ident.to_string()
        }
        Item::Enum(choice) if is_public(&choice.vis) => {
            keep_binding(&mut choice.attrs);
            choice.variants.iter_mut().for_each(|variant| keep_binding(&mut variant.attrs));
            choice.ident.to_string()
        }
        Item::Type(alias) if is_public(&alias.vis) => {
            alias.attrs.clear();
            alias.ident.to_string()
        }
        Item::Const(constant) if is_public(&constant.vis) => {
            constant.attrs.clear();
            *constant.expr = syn::parse_quote!(_);
            constant.ident.to_string()
        }
        Item::Fn(function) if is_public(&function.vis) => {
            (function.attrs, function.block.stmts) = Default::default();
            function.sig.ident.to_string()
        }
        Item::Impl(block) => {
            block.attrs.clear();
            block.items.retain_mut(|member| {
                let ImplItem::Fn(method) = member else { return false };
                (method.attrs, method.block.stmts) = Default::default();
                is_public(&method.vis)
            });
            (block.trait_.is_some() || !block.items.is_empty()).then(|| type_name(&block.self_ty))?
        }
        _ => return None,
    };
    Some((name, item))
}

#[test]
fn the_rust_api_is_as_released() {
    let (exports, mut lines) = (exports(), BTreeSet::new());
    for path in files_below("src", "rs") {
        let module = path.with_extension("").iter().nth(1).unwrap().display().to_string();
        let items = syn::parse_file(&read_to_string(&path).unwrap()).unwrap().items.into_iter().filter_map(outline);
        for (name, item) in items.filter(|item| exports.contains(&(module.clone(), item.0.clone()))) {
            let is_block = matches!(&item, Item::Impl(block) if block.trait_.is_none());
            let text = prettyplease::unparse(&syn::File { shebang: None, attrs: Vec::new(), items: vec![item] });
            let text = Vec::from_iter(text.split_whitespace())
                .join(" ")
                .replace("( ", "(")
                .replace(", )", ")")
                .replace(" {}", "");
            // Which file has a method is no part of the API.
            let parts =
                if is_block { text.trim_end_matches(" }").split(" pub ").skip(1).collect() } else { vec![&*text] };
            lines.extend(parts.into_iter().map(|part| format!("{name}: {part}\n")));
        }
    }
    for (_, name) in exports {
        assert!(lines.iter().any(|line| line.starts_with(&format!("{name}: "))), "{name} is not found");
    }
    let can_grow = |line: &&String| {
        line.contains("pub enum") || line.contains("{ pub ") || line.contains("] pub struct") && line.contains(", pub ")
    };
    assert_eq!(Vec::from_iter(lines.iter().filter(can_grow).filter(|line| !line.contains("non_exhaustive"))), [""; 0]);
    expect_snapshot("api/rust.txt", &String::from_iter(lines));
}

#[test]
fn the_command_line_is_as_released() {
    fn help(command: &str) -> String {
        let (code, text, _) = obda(&format!("{command}-h"));
        assert_eq!(code, 0);
        let listed = text.split_once("Commands:\n").map_or("", |rest| rest.1.split("\n\n").next().unwrap());
        let below = listed.lines().filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
        format!(
            "$ obda {command}-h\n{text}\n{}",
            String::from_iter(below.map(|name| help(&format!("{command}{name} "))))
        )
    }
    expect_snapshot("api/help.txt", &help(""));
}

/// The order is that of the table in the architecture page.
#[test]
fn imports_point_one_way() {
    let page = read_to_string("docs/architecture.md").unwrap();
    let cells = page
        .lines()
        .take_while(|line| !line.starts_with("## "))
        .filter_map(|line| line.strip_prefix("| `")?.split(" | ").next());
    let order = Vec::from_iter(
        cells.flat_map(|cell| cell.split(", ")).map(|name| name.trim_matches('`').split(['/', '.']).next().unwrap()),
    );
    let place = |module: &str| order.iter().position(|other| *other == module);
    for path in files_below("src", "rs") {
        let module = path.with_extension("").iter().nth(1).unwrap().display().to_string();
        // The shells use the public names.
        if ["lib", "wasm", "bin"].contains(&&*module) {
            continue;
        }
        let (own, text) =
            (place(&module).unwrap_or_else(|| panic!("the page lacks {module}")), read_to_string(&path).unwrap());
        for code in text.lines().filter(|line| !line.trim_start().starts_with("//")) {
            for used in
                code.split("crate::").skip(1).map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next().unwrap())
            {
                assert!(place(used).is_some_and(|used| used <= own), "{} imports {used}", path.display());
            }
        }
    }
}
