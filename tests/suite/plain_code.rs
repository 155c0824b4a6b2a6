//! Two habits that make code hard to read, and that `src/` is kept free of.
//!
//! `let (a, b) = (x, y);` makes the reader count positions, and `.filter(|_| condition)` hides an `if`.

use crate::support::files_below;
use crate::support::modules::text_of;
use syn::punctuated::Punctuated;
use syn::visit::{self, Visit};
use syn::{Expr, Pat, Token};

const UNCHECKED_FOLDERS: [&str; 2] = ["src/database/script", "src/mapping/source"];

/// The places that keep a habit, as the test reports them, each with the reason.
const EXCEPTIONS: &[(&str, &str)] = &[];

/// Finds the habits in a file.
#[derive(Default)]
struct Habits {
    function: String,
    found: Vec<String>,
}

impl Habits {
    fn report(&mut self, habit: &str) {
        self.found.push(format!("{habit} in {}", self.function));
    }
}

impl Visit<'_> for Habits {
    fn visit_signature(&mut self, signature: &syn::Signature) {
        self.function = signature.ident.to_string();
    }

    fn visit_local(&mut self, local: &syn::Local) {
        // With an `else`, the tuple matches several values at once, as in a `match`.
        if let Some(init) = &local.init
            && init.diverge.is_none()
            && is_tuple_pattern(&local.pat)
            && makes_a_tuple(&init.expr)
        {
            self.report("a tuple assignment");
        }
        visit::visit_local(self, local);
    }

    fn visit_expr_assign(&mut self, assignment: &syn::ExprAssign) {
        if matches!(*assignment.left, Expr::Tuple(_)) && makes_a_tuple(&assignment.right) {
            self.report("a tuple assignment");
        }
        visit::visit_expr_assign(self, assignment);
    }

    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if call.method == "filter"
            && let Some(Expr::Closure(closure)) = call.args.first()
            && closure.inputs.iter().all(|parameter| text_of(parameter).starts_with('_'))
        {
            self.report("a filter that ignores its item");
        }
        visit::visit_expr_method_call(self, call);
    }

    /// Looks into the macros that take expressions, such as `format!` and `vec!`.
    fn visit_macro(&mut self, call: &syn::Macro) {
        if let Ok(arguments) = call.parse_body_with(Punctuated::<Expr, Token![,]>::parse_terminated) {
            for argument in &arguments {
                self.visit_expr(argument);
            }
        }
    }
}

fn is_tuple_pattern(pattern: &Pat) -> bool {
    match pattern {
        Pat::Type(typed) => is_tuple_pattern(&typed.pat),
        other => matches!(other, Pat::Tuple(_)),
    }
}

fn makes_a_tuple(value: &Expr) -> bool {
    matches!(value, Expr::Tuple(_)) || text_of(value) == "Default::default()"
}

fn habits(source: &str) -> Vec<String> {
    let mut habits = Habits::default();
    habits.visit_file(&syn::parse_file(source).unwrap());
    habits.found
}

#[test]
fn no_tuple_is_assigned_to_a_tuple_and_no_filter_ignores_its_item() {
    let mut problems = Vec::new();
    for file in files_below("src", "rs") {
        if UNCHECKED_FOLDERS.iter().any(|folder| file.starts_with(folder)) {
            continue;
        }
        for habit in habits(&std::fs::read_to_string(&file).unwrap()) {
            problems.push(format!("{}: {habit}", file.display()));
        }
    }
    for (place, reason) in EXCEPTIONS {
        match problems.iter().position(|problem| problem == place) {
            Some(at) => _ = problems.remove(at),
            None => problems.push(format!("{place} is gone, so take it off the list: {reason}")),
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

#[test]
fn each_form_of_the_habits_is_found() {
    for (code, count) in [
        ("let (a, b) = (1, 2);", 1),
        ("let (a, b): (u8, u8) = Default::default();", 1),
        ("(self.a, self.b) = (1, 2);", 1),
        ("let f = || x.filter(|_| y);", 1),
        (r#"format!("{:?}", x.filter(|_item| y));"#, 1),
        ("let (a, b) = text.split_at(1);", 0),
        ("let (Some(a), Some(b)) = (x, y) else { return };", 0),
        ("x.filter(|(_, b)| b.is_empty());", 0),
    ] {
        assert_eq!(habits(&format!("fn f() {{ {code} }}")).len(), count, "{code}");
    }
}
