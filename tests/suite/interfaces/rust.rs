//! The Rust API: all that `lib.rs` exports, except what is `#[doc(hidden)]`.

use super::{Lines, assert_keeps_release, broken_promises, edited, text};
use crate::support::modules::{
    Crate, Definition, Segments, Target, defined_name, has_attribute, imports, segments, text_of,
};
use regex::Regex;
use std::collections::BTreeMap;
use std::sync::LazyLock;
use syn::punctuated::Punctuated;
use syn::{Attribute, Fields, FnArg, ImplItem, Item, ItemImpl, Meta, ReturnType, Signature, Token, Visibility};

/// A lifetime matches too, so that its name is not taken for a path.
static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"'?\w+(::\w+)*").unwrap());

#[derive(Default)]
struct Api {
    lines: Lines,
    /// The types and variants that cannot get a new member without breaking a program.
    closed: Vec<String>,
}

impl Api {
    fn of(library: &Crate) -> Self {
        let mut api = Self::default();
        let exports = api.add_exports(library);
        for (path, module) in &library.modules {
            if module.is_test {
                continue;
            }
            let mut printer = Printer { library, exports: &exports, module: path, api: &mut api };
            for item in &module.items {
                printer.item(item);
            }
        }
        api
    }

    /// Prints each exported name with its `cfg`, and gives the public name of each definition.
    fn add_exports(&mut self, library: &Crate) -> BTreeMap<Definition, String> {
        let mut exports = BTreeMap::new();
        for item in &library.modules[&Segments::new()].items {
            let Item::Use(export) = item else {
                assert!(!text_of(item).contains("pub "), "lib.rs may export only by `pub use`");
                continue;
            };
            if !is_public(&export.vis, &export.attrs) {
                continue;
            }
            let conditions = export.attrs.iter().filter(|attribute| attribute.path().is_ident("cfg"));
            let condition: String = conditions.map(|attribute| format!(" if {}", text_of(&attribute.meta))).collect();
            for import in imports(&export.tree) {
                self.lines.insert(format!("{}: exported{condition}", import.name));
                match library.resolve(&[], &import.path) {
                    Target::Item(definition) => _ = exports.insert(definition, import.name),
                    Target::Module => panic!("a module or a glob cannot be printed: {}", import.path.join("::")),
                    Target::Elsewhere(_) => {}
                }
            }
        }
        exports
    }
}

/// Prints the public items of one module. No line tells in which module its member is.
struct Printer<'a> {
    library: &'a Crate,
    exports: &'a BTreeMap<Definition, String>,
    module: &'a [String],
    api: &'a mut Api,
}

impl Printer<'_> {
    fn line(&mut self, member: &str, fact: &str) {
        self.api.lines.insert(format!("{member}: {fact}"));
    }

    fn item(&mut self, item: &Item) {
        if let Item::Impl(block) = item {
            return self.implementation(block);
        }
        let Some(name) = defined_name(item) else { return };
        let Some(name) = self.exports.get(&Definition { module: self.module.to_vec(), name }) else { return };
        match item {
            Item::Struct(structure) => self.structure(name, structure),
            Item::Enum(enumeration) => self.enumeration(name, enumeration),
            Item::Fn(function) => self.line(name, &self.signature(&function.sig)),
            Item::Const(constant) => self.line(name, &format!("const {}", self.spelled(&constant.ty))),
            Item::Type(alias) => {
                self.line(name, &format!("type{} = {}", self.spelled(&alias.generics), self.spelled(&alias.ty)));
            }
            _ => panic!("{name} is a kind of item that cannot be printed"),
        }
    }

    fn structure(&mut self, name: &str, structure: &syn::ItemStruct) {
        self.line(name, &format!("struct{}", self.spelled(&structure.generics)));
        self.attributes(name, &structure.attrs);
        let mut has_private_field = false;
        for (position, field) in structure.fields.iter().enumerate() {
            if is_public(&field.vis, &field.attrs) {
                self.field(name, position, field);
            } else {
                has_private_field = true;
            }
        }
        if !has_private_field {
            self.note_if_closed(name, &structure.attrs);
        }
    }

    fn enumeration(&mut self, name: &str, enumeration: &syn::ItemEnum) {
        self.line(name, &format!("enum{}", self.spelled(&enumeration.generics)));
        self.attributes(name, &enumeration.attrs);
        self.note_if_closed(name, &enumeration.attrs);
        for variant in &enumeration.variants {
            let member = format!("{name}::{}", variant.ident);
            let shape = match variant.fields {
                Fields::Unit => "variant",
                Fields::Unnamed(_) => "variant(..)",
                Fields::Named(_) => "variant { .. }",
            };
            self.line(&member, shape);
            self.attributes(&member, &variant.attrs);
            for (position, field) in variant.fields.iter().enumerate() {
                self.field(&member, position, field);
            }
            if !variant.fields.is_empty() {
                self.note_if_closed(&member, &variant.attrs);
            }
        }
    }

    fn note_if_closed(&mut self, member: &str, attributes: &[Attribute]) {
        if !has_attribute(attributes, "non_exhaustive") {
            self.api.closed.push(member.to_owned());
        }
    }

    fn field(&mut self, owner: &str, position: usize, field: &syn::Field) {
        let member = match &field.ident {
            Some(name) => format!("{owner}.{name}"),
            None => format!("{owner}.{position}"),
        };
        self.line(&member, &self.spelled(&field.ty));
        self.attributes(&member, &field.attrs);
    }

    fn attributes(&mut self, member: &str, attributes: &[Attribute]) {
        for attribute in attributes {
            self.attribute(member, &attribute.meta);
        }
    }

    /// Prints an attribute that a program or the JSON can show. A derived trait reads like an implemented one.
    fn attribute(&mut self, member: &str, attribute: &Meta) {
        match text_of(attribute.path()).as_str() {
            "non_exhaustive" | "default" => self.line(member, &format!("#[{}]", text_of(attribute))),
            "derive" => {
                for derived in arguments(attribute) {
                    self.line(member, &format!("impl {}", segments(derived.path()).last().unwrap()));
                }
            }
            "serde" => {
                for setting in arguments(attribute) {
                    self.line(member, &format!("#[serde({})]", text_of(&setting)));
                }
            }
            "cfg_attr" => {
                let arguments = arguments(attribute);
                // What only a wasm build has is there for JavaScript, which has a guard of its own.
                if text_of(&arguments[0]) != r#"target_arch = "wasm32""# {
                    for conditional in &arguments[1..] {
                        self.attribute(member, conditional);
                    }
                }
            }
            _ => {}
        }
    }

    fn implementation(&mut self, block: &ItemImpl) {
        let owner = self.spelled(&block.self_ty);
        if let Some((_, path, _)) = &block.trait_ {
            let header = format!("{} {}", text_of(path), text_of(&block.self_ty));
            if !self.is_about_exports(&header) {
                return;
            }
            let last = path.segments.last().unwrap();
            self.line(&owner, &format!("impl {}{}", last.ident, self.spelled(&last.arguments)));
        } else if !self.is_about_exports(&text_of(&block.self_ty)) {
            return;
        }

        for member in &block.items {
            match member {
                ImplItem::Fn(method) if is_public(&method.vis, &method.attrs) => {
                    self.line(&format!("{owner}::{}", method.sig.ident), &self.signature(&method.sig));
                }
                ImplItem::Const(constant) if is_public(&constant.vis, &constant.attrs) => {
                    let ty = self.spelled(&constant.ty);
                    self.line(&format!("{owner}::{}", constant.ident), &format!("const {ty}"));
                }
                ImplItem::Type(associated) => {
                    let ty = self.spelled(&associated.ty);
                    self.line(&format!("{owner}::{}", associated.ident), &format!("type = {ty}"));
                }
                _ => {}
            }
        }
    }

    /// Whether some code names an item of the crate, and only such as are exported.
    fn is_about_exports(&self, code: &str) -> bool {
        let mut names_an_export = false;
        for path in PATH.find_iter(code) {
            if let Target::Item(definition) = self.resolve(path.as_str()) {
                if !self.exports.contains_key(&definition) {
                    return false;
                }
                names_an_export = true;
            }
        }
        names_an_export
    }

    /// A function's type. A caller does not see the names of the parameters, nor a `mut` before one.
    fn signature(&self, signature: &Signature) -> String {
        let mut parameters = Vec::new();
        for parameter in &signature.inputs {
            parameters.push(match parameter {
                FnArg::Receiver(receiver) => text_of(&receiver.ty).replace("Self", "self"),
                FnArg::Typed(typed) => self.spelled(&typed.ty),
            });
        }
        let generics = self.spelled(&signature.generics);
        let result = match &signature.output {
            ReturnType::Default => String::new(),
            ReturnType::Type(_, ty) => format!("-> {}", self.spelled(ty)),
        };
        let parts = [
            text_of(&signature.constness),
            text_of(&signature.asyncness),
            text_of(&signature.unsafety),
            format!("fn{generics}({})", parameters.join(", ")),
            result,
            self.spelled(&signature.generics.where_clause),
        ];
        let present: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        present.join(" ")
    }

    /// Some syntax with our types by their public names and others by their full paths, however they are imported.
    fn spelled(&self, syntax: &impl quote::ToTokens) -> String {
        let spell = |path: &regex::Captures| match self.resolve(&path[0]) {
            Target::Item(definition) => self.exports.get(&definition).unwrap_or(&definition.name).clone(),
            Target::Module => path[0].to_owned(),
            Target::Elsewhere(full) => full.join("::"),
        };
        PATH.replace_all(&text_of(syntax), spell).into_owned()
    }

    fn resolve(&self, path: &str) -> Target {
        let path: Segments = path.split("::").map(String::from).collect();
        self.library.resolve(self.module, &path)
    }
}

fn is_public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !has_attribute(attributes, "doc(hidden)")
}

/// The `a` and `b = 1` of `#[name(a, b = 1)]`.
fn arguments(attribute: &Meta) -> Vec<Meta> {
    let list = attribute.require_list().unwrap();
    list.parse_args_with(Punctuated::<Meta, Token![,]>::parse_terminated).unwrap().into_iter().collect()
}

#[test]
fn every_released_member_is_kept() {
    assert_keeps_release("released-rust.txt", &Api::of(&Crate::read("src")).lines);
}

#[test]
fn the_members_are_those_of_the_snapshot() {
    let members = text(&Api::of(&Crate::read("src")).lines);
    insta::assert_snapshot!("members", members);
}

#[test]
fn every_public_type_can_grow() {
    assert_eq!(Api::of(&Crate::read("src")).closed, [""; 0], "these need #[non_exhaustive]");
}

const SHOP: &str = r#"
    use std::io::Write;

    #[derive(Clone, Serialize)]
    #[serde(default, rename_all = "camelCase")]
    #[non_exhaustive]
    pub struct Order { pub id: u32, #[serde(skip)] pub note: String }

    impl Order {
        pub const MOST: usize = 9;
        pub fn print(&self, output: impl Write) -> bool { true }
    }

    impl std::fmt::Display for Order {}

    #[non_exhaustive]
    pub enum State { Open, #[non_exhaustive] Sent { day: u8 } }
"#;

fn api_of_shop(source: &str) -> Api {
    Api::of(&Crate::of_texts(&[("lib.rs", "mod shop; pub use shop::{Order, State};"), ("shop.rs", source)]))
}

#[test]
fn the_guard_names_a_removed_or_changed_member() {
    let released = text(&api_of_shop(SHOP).lines);
    let print = "Order::print: fn(&self, impl std::io::Write) -> bool";
    for (old, new, broken) in [
        ("pub id: u32,", "", "Order.id: u32"),
        ("pub id: u32", "pub id: u64", "Order.id: u32"),
        ("pub id", "pub(crate) id", "Order.id: u32"),
        ("Clone, ", "", "Order: impl Clone"),
        ("camelCase", "kebab-case", r#"Order: #[serde(rename_all = "camelCase")]"#),
        ("#[serde(skip)]", "", "Order.note: #[serde(skip)]"),
        ("MOST: usize", "MOST: u8", "Order::MOST: const usize"),
        ("&self", "&mut self", print),
        ("impl Write)", "impl Write, width: usize)", print),
        ("use std::io::Write", "use std::fmt::Write", print),
        ("pub fn", "#[doc(hidden)] pub fn", print),
        ("impl std::fmt::Display for Order {}", "", "Order: impl Display"),
        ("Open,", "", "State::Open: variant"),
        ("Open,", "Open(u8),", "State::Open: variant"),
        ("day: u8", "date: u8", "State::Sent.day: u8"),
        ("#[non_exhaustive] Sent", "Sent", "State::Sent: #[non_exhaustive]"),
    ] {
        let today = api_of_shop(&edited(SHOP, old, new)).lines;
        assert_eq!(broken_promises(&released, &today), [broken], "{old} became {new}");
    }
}

#[test]
fn the_guard_lets_an_added_member_through() {
    let released = api_of_shop(SHOP).lines;
    for (old, new, added) in [
        ("pub id: u32,", "pub id: u32, pub paid: bool,", "Order.paid: bool"),
        ("Clone, ", "Clone, Debug, ", "Order: impl Debug"),
        ("pub const", "pub fn clear(&mut self) {} pub const", "Order::clear: fn(&mut self)"),
        ("Open,", "Open, Lost,", "State::Lost: variant"),
        ("day: u8", "day: u8, hour: u8", "State::Sent.hour: u8"),
    ] {
        let mut expected = released.clone();
        assert!(expected.insert(added.to_owned()));
        assert_eq!(api_of_shop(&edited(SHOP, old, new)).lines, expected);
    }
}

#[test]
fn the_guard_ignores_what_a_program_cannot_see() {
    for (old, new) in [
        ("output: impl Write", "mut sink: impl std::io::Write"),
        ("pub id: u32,", "pub id: u32, secret: u8,"),
        ("pub const", "#[doc(hidden)] pub fn internal() {} pub const"),
        ("impl Order {", "trait Private {} impl Private for Order {} impl Order {"),
        ("impl Order {", "mod other { pub struct Order; impl Order { pub fn f() {} } } impl Order {"),
    ] {
        assert_eq!(api_of_shop(&edited(SHOP, old, new)).lines, api_of_shop(SHOP).lines, "{new}");
    }
}

#[test]
fn the_guard_finds_types_that_cannot_grow() {
    assert_eq!(api_of_shop(&edited(SHOP, "#[non_exhaustive]", "")).closed, ["Order", "State", "State::Sent"]);
}
