//! One rule per triple shape: a plan over the tables, and a formula for each term.

use super::r2rml::RR;
use super::source::{SourceColumn, SourceReader, SourceTable, comparable};
use super::stray_characters;
use super::syntax::{ColumnName, LogicalTable, TermMap, TripleMap, TriplesMap, TriplesMaps};
use crate::algebra::terms::reduce;
use crate::algebra::{Expr, Kind, Op, Overlap, Plan, Quad, Shape, Template, Type, Var, VarSet, Variables};
use crate::database::Database;
use crate::diagnostic::{Code, Diagnostic, Error, Prefixes, Result, Span};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The mapping that a rule comes from.
pub struct Origin {
    pub id: String,
    pub span: Option<Span>,
    /// Whether it maps a table of facts back to them.
    pub is_fact: bool,
}

impl Origin {
    pub fn place(&self) -> Option<(&str, &Span)> {
        Some((&self.id, self.span.as_ref()?))
    }
}

/// Each row of `body` gives the triple `head`. No part of the head is NULL there.
#[derive(Clone)]
pub struct Rule {
    pub head: Quad,
    pub body: Plan,
    pub origin: Arc<Origin>,
}

impl Rule {
    /// A rule for facts may only close a gap in an interval, and have none.
    pub fn can_have_rows(&self) -> bool {
        let (body, condition) = self.body.split_filter();
        body.as_scan().and_then(|scan| scan.fact_rows(&condition)).is_none_or(|mut rows| rows.next().is_some())
    }

    /// The body with fresh variables, under a projection that gives some terms of the head these names.
    pub fn instantiate(&self, outputs: Vec<(Var, &Expr)>, from: &Variables, to: &mut Variables) -> Plan {
        let used = outputs.iter().fold(VarSet::default(), |used, output| used.union(&output.1.vars()));
        let (body, fresh) = self.body.narrow(&used).instantiate(from, to);
        body.project(
            outputs.into_iter().map(|(var, term)| (var, term.replace_vars(&|old| Some(fresh[&old].into())))).collect(),
        )
    }
}

#[derive(Default)]
pub struct Mapping {
    pub rules: Vec<Rule>,
    pub names: Variables,
    pub prefixes: Prefixes,
}

impl Mapping {
    /// The rules of each triples map.
    pub fn by_origin(&self) -> impl Iterator<Item = &[Rule]> {
        self.rules.chunk_by(|a, b| Arc::ptr_eq(&a.origin, &b.origin))
    }

    /// A triple with an error is reported and left out.
    pub fn normalize(maps: &TriplesMaps, database: &Database, warnings: &mut Vec<Diagnostic>) -> Self {
        let mut names = Variables::default();
        let sources = SourceReader::new(&database.catalog, &mut names, warnings);
        let mut normalizer = Normalizer {
            sources,
            database,
            base: maps.base.as_deref(),
            tables: FxHashMap::default(),
            shapes: FxHashSet::default(),
        };
        let rules = maps
            .maps
            .iter()
            .filter_map(|map| Error::report(normalizer.rules(map), normalizer.sources.warnings))
            .flatten()
            .collect();
        Self { rules, names, prefixes: maps.prefixes.clone() }
    }
}

struct Normalizer<'a> {
    sources: SourceReader<'a>,
    database: &'a Database,
    base: Option<&'a str>,
    /// Many maps have the same SQL.
    tables: FxHashMap<String, Arc<SourceTable>>,
    /// Equal shapes are one, so that what is proved about one serves all.
    shapes: FxHashSet<Arc<Shape>>,
}

impl Normalizer<'_> {
    fn rules(&mut self, map: &TriplesMap) -> Result<Vec<Rule>> {
        let table = match self.tables.get(&map.table.sql) {
            Some(known) => Arc::clone(known),
            None => Arc::new(self.sources.read(&map.table, map.columns())?),
        };
        if !table.is_opaque {
            self.tables.insert(map.table.sql.clone(), Arc::clone(&table));
        }
        let origin = Arc::new(Origin { id: map.id.clone(), span: Some(map.span.clone()), is_fact: false });
        let rule = |triple| Error::report(self.rule(triple, (&table, &map.table), &origin), self.sources.warnings);
        Ok(map.triples.iter().filter_map(rule).flat_map(by_graph).collect())
    }

    fn rule(&mut self, triple: &TripleMap, own: (&SourceTable, &LogicalTable), origin: &Arc<Origin>) -> Result<Rule> {
        let mut body = own.0.plan.clone();
        let mut last: Option<(SourceTable, &LogicalTable)> = None;
        for parent in std::iter::successors(triple.parent.as_ref(), |parent| parent.onward.as_deref()) {
            let table = self.sources.read(&parent.table, triple.parent_columns())?;
            let ours = last.as_ref().map_or(own, |(table, logical)| (table, *logical));
            let theirs = (&table, &parent.table);
            let join = |(child, parent): &(ColumnName, ColumnName)| {
                let (a, b) = comparable(column(child, ours)?.expr.clone(), column(parent, theirs)?.expr.clone())
                    .map_err(|error| error.or_at(&child.span))?;
                Ok(a.equals(b))
            };
            body = Plan::join([body, table.plan.clone()])
                .filter(Expr::all(parent.joins.iter().map(join).collect::<Result<Vec<_>>>()?));
            last = Some((table, &parent.table));
        }
        let object = self.term(&triple.object, last.as_ref().map_or(own, |(table, logical)| (table, *logical)))?;
        let graph = triple.graph.as_ref().map(|graph| self.term(graph, own)).transpose()?;
        let head = Quad {
            subject: self.term(&triple.subject, own)?,
            predicate: self.term(&triple.predicate, own)?,
            object,
            graph,
        };
        let is_bound = Expr::all(head.parts().cloned().map(Expr::bound)).assuming(body.non_null());
        Ok(Rule { head, body: body.filter(is_bound), origin: Arc::clone(origin) })
    }

    fn term(&mut self, map: &TermMap, table: (&SourceTable, &LogicalTable)) -> Result<Expr> {
        let mut args = map
            .columns()
            .iter()
            .map(|name| column(name, table).map(SourceColumn::padded))
            .collect::<Result<Vec<_>>>()?;
        let (kind, mut template) = match map {
            TermMap::Constant(term) => {
                let (kind, lexical) = Kind::split(term.as_ref());
                (kind, Template::constant(lexical))
            }
            TermMap::Column(name, kind) => {
                if column(name, table)?.is_flag
                    && kind.as_ref().is_none_or(|kind| kind.value_type() == Some(Type::Boolean))
                {
                    args[0] = args[0].clone().cast(Type::Boolean);
                }
                (kind.clone().unwrap_or_else(|| Kind::natural(args[0].ty())), Template::value(args[0].ty()))
            }
            TermMap::Template { fixed, kind, .. } => {
                let (fixed, slots) =
                    (fixed.iter().map(|piece| piece.as_str().into()).collect(), args.iter().map(Expr::ty).collect());
                (kind.clone(), delimit(Template::new(fixed, slots, *kind == Kind::Iri), &args, &table.0.plan))
            }
            TermMap::Row => {
                let (name, number) = table
                    .0
                    .row_number
                    .clone()
                    .ok_or_else(|| Diagnostic::error(Code::Internal, "a row has no number"))?;
                let slots = vec![number.ty()];
                args.push(number);
                (Kind::Blank, Template::new(vec![format!("{name}r").into(), "".into()], slots, false))
            }
        };
        if let TermMap::Column(name, Some(Kind::Iri)) = map {
            let strays = stray_characters::find(&args[0], &table.0.plan, self.database);
            if !strays.is_empty() {
                let problem = format!(
                    "the IRIs in \"{}\" have characters that no IRI may have: {strays:?}",
                    name.written.trim_matches('"')
                );
                self.sources.warnings.push(
                    Diagnostic::warning(Code::StrayCharacters, problem)
                        .at(&name.span)
                        .hint("they are percent-encoded, also in the printed SQL"),
                );
                args[0] = stray_characters::encode(args[0].clone(), &strays);
            }
        }
        if kind == Kind::Computed {
            // The spaces that fill a `CHAR` are no part of a language tag.
            let language = column(&map.columns()[0], table)?.expr.clone().cast(Type::Text);
            (args[0], template.slots[0]) = (Expr::call(Op::Lower, [language], Type::Text), Type::Text);
        }
        if let (Kind::Iri, Some(base), false) = (&kind, self.base, has_scheme(&template.fixed[0])) {
            // An encoded value has no colon, so a template without one is relative for every row.
            if template.encodes && template.fixed.iter().all(|piece| !piece.contains(':')) {
                template.fixed[0] = format!("{base}{}", template.fixed[0]).into();
            } else {
                let text =
                    crate::algebra::terms::Variant { guard: Expr::TRUE, shape: Shape::new(Kind::Iri, template), args }
                        .filled();
                let absolute = Expr::case(
                    [(Expr::call(Op::HasScheme, [text.clone()], Type::Boolean), text.clone())],
                    Expr::concat([Expr::text(base), text]),
                );
                (template, args) = (Template::value(Type::Text), vec![absolute]);
            }
        }
        let shape = Shape::new(kind, template);
        let shape = self.shapes.get(&shape).cloned().unwrap_or(shape);
        self.shapes.insert(Arc::clone(&shape));
        Ok(Expr::term(shape, args))
    }
}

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

/// Makes a template injective with what CHECKs say of its columns. Any other stays as it is, and so equal to its like.
fn delimit(template: Template, args: &[Expr], body: &Plan) -> Template {
    let is_delimited = |&slot: &usize| {
        // Percent-encoding brings in digits, letters and its sign.
        let next = template.fixed[slot + 1].chars().next().filter(|&c| !c.is_alphanumeric() && c != '%');
        body.split_filter().0.operands().iter().filter_map(Plan::as_scan).any(|scan| {
            let column = args[slot].as_var().and_then(|var| scan.column_of(var));
            column.zip(next).is_some_and(|(column, next)| scan.table.columns[column].never_holds.contains(&next))
        })
    };
    let delimited = Template { delimited: (0..args.len()).filter(is_delimited).collect(), ..template.clone() };
    let is_injective = |template: &Template| template.overlap(template) == Overlap::SlotBySlot;
    if delimited != template && !is_injective(&template) && is_injective(&delimited) { delimited } else { template }
}

pub(super) fn has_scheme(text: &str) -> bool {
    Expr::call(Op::HasScheme, [Expr::text(text)], Type::Boolean) == Expr::TRUE
}

fn column<'a>(name: &ColumnName, (table, written): (&'a SourceTable, &LogicalTable)) -> Result<&'a SourceColumn> {
    let owner = match &written.table_name {
        Some(name) => format!("table \"{}\"", name.trim_matches('"')),
        None => "the source query".into(),
    };
    table.column(name, &owner).map_err(|error| error.or_at(&name.span))
}
