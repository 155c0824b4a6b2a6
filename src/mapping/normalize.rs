//! Turns triples maps into rules: a plan over the tables, and a formula for each term.

use super::r2rml::RR;
use super::rule::{Mapping, Origin, Rule};
use super::source::{SourceColumn, SourceReader, SourceTable};
use super::stray_characters;
use super::syntax::{ColumnName, LogicalTable, Parent, TermMap, TripleMap, TriplesMap, TriplesMaps};
use crate::algebra::terms::{Variant, reduce};
use crate::algebra::{Expr, Kind, Op, Overlap, Plan, Quad, Shape, Template, Type, Variables};
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

impl Mapping {
    /// Resolves the triples maps against a database. A triple with an error is reported and left out.
    pub fn normalize(maps: &TriplesMaps, database: &Database, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut names = Variables::default();
        let mut normalizer = Normalizer {
            sources: SourceReader::new(&database.catalog, &mut names, warnings),
            database,
            base: maps.base.as_deref(),
            tables: FxHashMap::default(),
            shapes: FxHashSet::default(),
        };

        let mut rules = Vec::new();
        for map in &maps.maps {
            if let Some(of_map) = Error::report(normalizer.rules(map), normalizer.sources.warnings) {
                rules.extend(of_map);
            }
        }
        Self { rules, names, prefixes: maps.prefixes.clone() }
    }
}

/// The state of turning the triples maps of one mapping into rules.
struct Normalizer<'a> {
    sources: SourceReader<'a>,
    database: &'a Database,
    base: Option<&'a str>,
    /// The sources that have been read, by their SQL, which many maps share.
    tables: FxHashMap<String, Arc<SourceTable>>,
    /// The shapes so far. Equal shapes share one allocation, so that what is proved about one is cached for all.
    shapes: FxHashSet<Arc<Shape>>,
}

/// The logical table in which the columns of a term map are looked up.
#[derive(Clone, Copy)]
struct Scope<'a> {
    table: &'a SourceTable,
    /// The table as the mapping has it, for messages.
    written: &'a LogicalTable,
}

impl<'a> Scope<'a> {
    fn column(self, name: &ColumnName) -> Result<&'a SourceColumn> {
        let owner = match &self.written.table_name {
            Some(name) => format!("table \"{}\"", name.trim_matches('"')),
            None => "the source query".into(),
        };
        self.table.column(name, &owner).map_err(|error| error.or_at(&name.span))
    }
}

/// A term while it is built: a template, and the values for its slots.
struct Draft {
    kind: Kind,
    template: Template,
    args: Vec<Expr>,
}

impl Normalizer<'_> {
    fn rules(&mut self, map: &TriplesMap) -> Result<Vec<Rule>> {
        let table = self.source(map)?;
        let scope = Scope { table: &table, written: &map.table };
        let origin = Arc::new(Origin { id: map.id.clone(), span: Some(map.span.clone()), is_fact: false });

        let mut rules = Vec::new();
        for triple in &map.triples {
            if let Some(rule) = Error::report(self.rule(triple, scope, &origin), self.sources.warnings) {
                rules.extend(by_graph(rule));
            }
        }
        Ok(rules)
    }

    fn source(&mut self, map: &TriplesMap) -> Result<Arc<SourceTable>> {
        if let Some(known) = self.tables.get(&map.table.sql) {
            return Ok(Arc::clone(known));
        }
        let table = Arc::new(self.sources.read(&map.table, map.columns())?);
        // An opaque source may have only the columns that this map uses, so it serves no other.
        if !table.is_opaque {
            self.tables.insert(map.table.sql.clone(), Arc::clone(&table));
        }
        Ok(table)
    }

    fn rule(&mut self, triple: &TripleMap, scope: Scope, origin: &Arc<Origin>) -> Result<Rule> {
        let mut body = scope.table.plan.clone();
        let object = self.object(triple, triple.parent.as_ref(), scope, &mut body)?;
        let graph = match &triple.graph {
            Some(graph) => Some(self.term(graph, scope)?),
            None => None,
        };
        let subject = self.term(&triple.subject, scope)?;
        let predicate = self.term(&triple.predicate, scope)?;
        let head = Quad { subject, predicate, object, graph };

        // A row with a NULL in one of the terms gives no triple.
        let is_bound = Expr::all(head.parts().cloned().map(Expr::bound)).assuming(body.non_null());
        Ok(Rule { head, body: body.filter(is_bound), origin: Arc::clone(origin) })
    }

    /// Joins the chain of parents to `body`, and builds the triple's object from the last table.
    fn object(&mut self, triple: &TripleMap, parent: Option<&Parent>, scope: Scope, body: &mut Plan) -> Result<Expr> {
        let Some(parent) = parent else { return self.term(&triple.object, scope) };
        let table = self.sources.read(&parent.table, triple.parent_columns())?;
        let parent_scope = Scope { table: &table, written: &parent.table };

        let mut equalities = Vec::new();
        for join in &parent.joins {
            let own = scope.column(&join.child)?;
            let other = parent_scope.column(&join.parent)?;
            let equality = self.sources.join_condition(own, other, parent.joins.len(), &join.child.span);
            equalities.push(equality.map_err(|error| error.or_at(&join.child.span))?);
        }
        *body = Plan::join([body.clone(), table.plan.clone()]).filter(Expr::all(equalities));
        self.object(triple, parent.onward.as_deref(), parent_scope, body)
    }

    fn term(&mut self, map: &TermMap, scope: Scope) -> Result<Expr> {
        let mut term = Draft::of(map, scope)?;
        if let TermMap::Column(name, Some(Kind::Iri)) = map {
            self.encode_stray_characters(&mut term.args[0], name, scope);
        }
        if term.kind == Kind::Computed {
            // The spaces that fill a `CHAR` are no part of a language tag.
            let language = scope.column(&map.columns()[0])?.expr.clone().cast(Type::Text);
            term.args[0] = Expr::call(Op::Lower, [language], Type::Text);
            term.template.slots[0] = Type::Text;
        }
        if let Some(base) = self.base
            && term.kind == Kind::Iri
            && !has_scheme(&term.template.fixed[0])
        {
            term = term.resolved_against(base);
        }

        let shape = self.intern(Shape::new(term.kind, term.template));
        Ok(Expr::term(shape, term.args))
    }

    fn intern(&mut self, shape: Arc<Shape>) -> Arc<Shape> {
        if let Some(known) = self.shapes.get(&shape) {
            return Arc::clone(known);
        }
        self.shapes.insert(Arc::clone(&shape));
        shape
    }

    /// Percent-encodes those characters in a column of IRIs that no IRI may have, and warns of them.
    fn encode_stray_characters(&mut self, column: &mut Expr, name: &ColumnName, scope: Scope) {
        let strays = stray_characters::find(column, &scope.table.plan, self.database);
        if strays.is_empty() {
            return;
        }
        let written = name.written.trim_matches('"');
        let problem = format!("the IRIs in \"{written}\" have characters that no IRI may have: {strays:?}");
        let hint = "they are percent-encoded, also in the printed SQL";
        self.sources.warnings.push(Diagnostic::warning(Code::StrayCharacters, problem).at(&name.span).hint(hint));
        *column = stray_characters::encode(column.clone(), &strays);
    }
}

impl Draft {
    /// The term as its map describes it.
    fn of(map: &TermMap, scope: Scope) -> Result<Self> {
        match map {
            TermMap::Constant(term) => {
                let (kind, lexical) = Kind::split(term.as_ref());
                Ok(Self { kind, template: Template::constant(lexical), args: Vec::new() })
            }
            TermMap::Column(name, kind) => {
                let column = scope.column(name)?;
                let mut value = column.padded();
                let may_be_boolean = kind.as_ref().is_none_or(|kind| kind.value_type() == Some(Type::Boolean));
                if column.is_flag && may_be_boolean {
                    value = value.cast(Type::Boolean);
                }
                let kind = kind.clone().unwrap_or_else(|| Kind::natural(value.ty()));
                Ok(Self { kind, template: Template::value(value.ty()), args: vec![value] })
            }
            TermMap::Template { fixed, columns, kind } => {
                let mut args = Vec::with_capacity(columns.len());
                for name in columns {
                    args.push(scope.column(name)?.padded());
                }
                let fixed = fixed.iter().map(|piece| piece.as_str().into()).collect();
                let slots = args.iter().map(Expr::ty).collect();
                let template = Template::new(fixed, slots, *kind == Kind::Iri);
                Ok(Self { kind: kind.clone(), template: delimit(template, &args, &scope.table.plan), args })
            }
            TermMap::Row => {
                let Some((name, number)) = scope.table.row_number.clone() else {
                    return Err(Diagnostic::error(Code::Internal, "a row has no number").into());
                };
                let template = Template::new(vec![format!("{name}r").into(), "".into()], vec![number.ty()], false);
                Ok(Self { kind: Kind::Blank, template, args: vec![number] })
            }
        }
    }

    /// Puts the base in front of an IRI, in those rows where it is relative.
    fn resolved_against(mut self, base: &str) -> Self {
        // An encoded value has no colon, so a template without one is relative for every row.
        let is_always_relative = self.template.encodes && self.template.fixed.iter().all(|piece| !piece.contains(':'));
        if is_always_relative {
            self.template.fixed[0] = format!("{base}{}", self.template.fixed[0]).into();
            return self;
        }

        let shape = Shape::new(Kind::Iri, self.template);
        let text = Variant { guard: Expr::TRUE, shape, args: self.args }.filled();
        let is_absolute = Expr::call(Op::HasScheme, [text.clone()], Type::Boolean);
        let absolute = Expr::case([(is_absolute, text.clone())], Expr::concat([Expr::text(base), text]));
        Self { kind: self.kind, template: Template::value(Type::Text), args: vec![absolute] }
    }
}

/// Splits a rule into one for the named graphs and one for the default graph, where it serves both.
/// A row whose graph is `rr:defaultGraph` gives its triple to the default graph (R2RML §11.1), whatever made that IRI.
fn by_graph(rule: Rule) -> Vec<Rule> {
    let Some(graph) = &rule.head.graph else { return vec![rule] };
    let is_default = reduce(&graph.clone().equals(Expr::iri(&format!("{RR}defaultGraph"))));
    let in_default = Rule {
        head: Quad { graph: None, ..rule.head.clone() },
        body: rule.body.clone().filter(is_default.clone()),
        origin: Arc::clone(&rule.origin),
    };
    if in_default.body.is_empty() {
        return vec![rule];
    }

    let in_named = Rule { body: rule.body.filter(is_default.negated()), ..rule };
    if in_named.body.is_empty() { vec![in_default] } else { vec![in_named, in_default] }
}

/// Makes a template injective with what CHECKs say of its columns: `{a}-{b}` is, if `a` never holds a `-`.
/// Any other template stays as it is, so that it is equal to the same template over other columns.
fn delimit(template: Template, args: &[Expr], body: &Plan) -> Template {
    let is_delimited = |&slot: &usize| ends_before(&args[slot], &template.fixed[slot + 1], body);
    let delimited = Template { delimited: (0..args.len()).filter(is_delimited).collect(), ..template.clone() };
    let is_injective = |template: &Template| template.overlap(template) == Overlap::SlotBySlot;
    if delimited != template && !is_injective(&template) && is_injective(&delimited) { delimited } else { template }
}

/// Whether a value is a column that never holds the first character of the piece after it.
fn ends_before(value: &Expr, piece: &str, body: &Plan) -> bool {
    let Some(var) = value.as_var() else { return false };
    let Some(next) = piece.chars().next() else { return false };
    // Percent-encoding brings in digits, letters and its sign.
    if next.is_alphanumeric() || next == '%' {
        return false;
    }

    let (join, _) = body.split_filter();
    for scan in join.operands().iter().filter_map(Plan::as_scan) {
        if let Some(column) = scan.column_of(var)
            && scan.table.columns[column].never_holds.contains(&next)
        {
            return true;
        }
    }
    false
}

/// Whether a text starts as an absolute IRI does, such as with `http:`.
pub(super) fn has_scheme(text: &str) -> bool {
    Expr::call(Op::HasScheme, [Expr::text(text)], Type::Boolean) == Expr::TRUE
}
