//! Why none: the smallest part of a query that has no answer, and its cause.

use super::narrowing::{Culprit, Narrowing, join, variables};
use crate::algebra::{Expr, Kind, Printer, Shape, Type, Variables};
use crate::database::Database;
use crate::diagnostic::{Result, Span, did_you_mean, local_name};
use crate::explain::trace::Link;
use crate::explain::trace::query::Describer;
use crate::explain::trace::terms;
use crate::ontology::{Concept, built_in};
use crate::rewrite::Term;
use crate::sparql::{ParsedQuery, Written, graph_patterns, properties_of, read_variables};
use crate::tmapping::{Derivation, Predicate};
use oxrdf::vocab::rdf;
use serde::Serialize;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};
use spargebra::term::{TermPattern, TriplePattern, Variable};
use std::fmt;
use std::sync::Arc;

/// Why a query has no answers.
#[derive(Clone, Debug, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Emptiness {
    /// The kind of cause.
    pub cause: EmptinessCause,
    /// The cause, in the user's names.
    pub message: String,
    /// What to do about it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub hint: Option<String>,
    /// The parts of the query that have no answer together, and have one without any of them.
    pub patterns: Vec<Link>,
    /// The mappings and tables that matter.
    pub links: Vec<Link>,
}

/// What keeps a query from having answers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(target_arch = "wasm32", derive(tsify::Tsify))]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum EmptinessCause {
    /// Nothing gives a class or property any triple.
    Unmapped,
    /// IRIs come from templates that never give the same one.
    Templates,
    /// A term has to be both an IRI and a literal.
    IriAndLiteral,
    /// Literals have different datatypes.
    Datatype,
    /// Literals have different languages.
    Language,
    /// A condition removes every row.
    Filter,
    /// The mappings read tables without rows.
    EmptyTable,
    /// The patterns could have answers, but these rows give none.
    Data,
    /// Anything else, such as an OFFSET past the end, or mappings whose filters exclude each other.
    Other,
}

/// What the search asks of the engine about parts of the query.
pub struct Oracle<'a> {
    pub query: &'a ParsedQuery,
    pub database: &'a Database,
    /// Whether the query is empty for any rows. Then a part counts as empty only if it is too.
    pub is_always_empty: bool,
    pub is_empty: &'a dyn Fn(GraphPattern) -> Result<bool>,
    /// The shapes of the terms that a pattern can give a variable, where they are known.
    pub shapes: &'a dyn Fn(GraphPattern, &Variable) -> Result<Option<Shapes>>,
}

pub type Shapes = Vec<Arc<Shape>>;

pub(super) fn finding(cause: EmptinessCause, message: String, hint: Option<String>) -> Emptiness {
    Emptiness { cause, message, hint, patterns: Vec::new(), links: Vec::new() }
}

fn predicate_of([_, predicate, object]: &[Term; 3]) -> Option<Predicate> {
    match predicate.as_iri()? {
        property if property == rdf::TYPE.as_str() => Some(Predicate::Class(object.as_iri()?.into())),
        property => Some(Predicate::Property(property.into())),
    }
}

fn shape_of(constant: oxrdf::Term) -> Shapes {
    Expr::constant(constant.as_ref()).as_term().map(|term| Arc::clone(term.0)).into_iter().collect()
}

/// The pattern, with a variable in the place of a blank node or a constant.
fn with_variable(part: &GraphPattern, is_replaced: impl Fn(&TermPattern) -> bool, variable: &Variable) -> GraphPattern {
    let GraphPattern::Bgp { patterns } = part else { return part.clone() };
    let swap = |term: &TermPattern| if is_replaced(term) { variable.clone().into() } else { term.clone() };
    let replace =
        |one: &TriplePattern| TriplePattern { subject: swap(&one.subject), object: swap(&one.object), ..one.clone() };
    GraphPattern::Bgp { patterns: patterns.iter().map(replace).collect() }
}

struct Search<'a> {
    describer: &'a Describer<'a>,
    oracle: &'a Oracle<'a>,
    narrowing: Narrowing<'a>,
}

impl Describer<'_> {
    /// The pattern of the query must have no solution.
    pub fn emptiness(&self, oracle: &Oracle) -> Result<Emptiness> {
        let mut narrowing = Narrowing { is_empty: oracle.is_empty, graph: None, is_in_union: false };
        let culprit = narrowing.culprit(oracle.query.pattern())?;
        let union = if narrowing.is_in_union { " The other branches of the UNION are empty too." } else { "" };
        let search = Search { describer: self, oracle, narrowing };
        let at = |label: &str, span: Option<Span>| Link::all(span.as_ref().map(|span| (label, span)));
        let found = match culprit {
            Culprit::Join(parts) => search.join(&parts)?,
            Culprit::Filter(conditions, inner) => search.filters(&conditions, &inner)?,
            Culprit::Operator(keyword, message) => Emptiness {
                patterns: at(keyword, Some(oracle.query.place_of(keyword))),
                ..finding(
                    if keyword == "MINUS" { EmptinessCause::Filter } else { EmptinessCause::Other },
                    message.into(),
                    None,
                )
            },
        };
        Ok(Emptiness { message: format!("{}.{union}", found.message), ..found })
    }
}

impl Search<'_> {
    fn shapes(&self, part: GraphPattern, variable: &Variable) -> Result<Option<Shapes>> {
        Ok((self.oracle.shapes)(self.narrowing.in_graph(part), variable)?.filter(|shapes| !shapes.is_empty()))
    }

    fn show(&self, shapes: &Shapes) -> String {
        let names = Variables::default();
        let printer = Printer::new(&names, self.describer.prefixes);
        let shown = shapes.iter().take(3).map(|shape| format!("`{}`", printer.shape(shape)));
        Vec::from_iter(shown.chain((shapes.len() > 3).then(|| format!("{} more", shapes.len() - 3)))).join(" or ")
    }

    fn join(&self, parts: &[GraphPattern]) -> Result<Emptiness> {
        let (narrator, mut written) = (self.describer.narrator(), self.oracle.query.written_patterns());
        written.retain(|one| parts.iter().flat_map(graph_patterns).any(|part| is_in(one, part)));
        let mut seen = rustc_hash::FxHashSet::default();
        written.retain(|one| seen.insert(one.triple.clone()));
        let triples: Vec<[Term; 3]> = written.iter().map(terms).collect();
        let texts: Vec<String> = triples.iter().map(|triple| narrator.triple(triple)).collect();
        let names: Vec<Predicate> = triples.iter().filter_map(predicate_of).collect();
        let derivations: Vec<&Derivation> =
            names.iter().flat_map(|name| self.describer.tmapping.derivations(name)).collect();
        let structural = match parts {
            [only] => match self
                .unmapped(&names)
                .or_else(|| self.empty_tables(&derivations).filter(|_| !self.oracle.is_always_empty))
            {
                None => self.constant_mismatch(only)?.or(self.in_named_graph(only)?),
                found => found,
            },
            _ => self.join_mismatch(parts)?,
        };
        let structural = structural.map(|found| match (parts, found.cause) {
            ([GraphPattern::Path { path, .. }], EmptinessCause::Unmapped) if has_choices(path) => {
                Emptiness { message: format!("{}, and the path matches in no other way", found.message), ..found }
            }
            _ => found,
        });
        let mut found = structural.unwrap_or_else(|| {
            if self.oracle.is_always_empty {
                let message = "The mappings and the ontology give nothing that matches this, whatever the rows";
                return finding(
                    EmptinessCause::Other,
                    message.into(),
                    Some("see the firings of the step optimize".into()),
                );
            }
            let message = match &texts[..] {
                [only] if parts.len() == 1 => format!("No triple matches `{only}`"),
                _ if parts.len() == 1 => "Nothing matches these patterns".into(),
                _ => "Each of these parts has answers, but no rows agree on all of them".into(),
            };
            finding(EmptinessCause::Data, message, Some("look at the triples that the mappings give".into()))
        });
        found.patterns =
            Link::all(texts.iter().zip(&written).filter_map(|(text, one)| Some((&**text, one.span.as_ref()?))));
        found.links.extend(Link::all(derivations.iter().filter_map(|derivation| derivation.rule.origin.place())));
        Ok(found)
    }

    fn unmapped(&self, names: &[Predicate]) -> Option<Emptiness> {
        let Describer { tmapping, prefixes, ontology, .. } = self.describer;
        let is_mapped = |name: &Predicate| tmapping.derivations(name).next().is_some();
        // A pattern about the ontology needs no mapping.
        let is_data = |name: &&Predicate| built_in(name.iri()).is_none_or(|local| matches!(local, "label" | "comment"));
        let is_class = |name: &Predicate| matches!(name, Predicate::Class(_));
        let may_come_from_rows = |name: &Predicate| {
            tmapping.open.iter().any(|rule| is_class(name) || rule.head.predicate.as_iri().is_none())
        };
        let name = names.iter().filter(is_data).find(|name| !is_mapped(name) && !may_come_from_rows(name))?;
        let distance = |other: &&Predicate| {
            let [own, theirs] = [name, other].map(|one| local_name(one.iri()).to_lowercase());
            let local = strsim::osa_distance(&own, &theirs);
            (local > 0 && is_class(other) != is_class(name), local, strsim::osa_distance(name.iri(), other.iri()))
        };
        let nearest = tmapping.definitions.keys().filter(is_data).filter(|other| is_mapped(other)).min_by_key(distance);
        let kind = |name: &Predicate| if is_class(name) { "class" } else { "property" };
        let mut hint =
            nearest.map(|other| format!("the nearest mapped {} is `{}`", kind(other), prefixes.shorten(other.iri())));
        if !tmapping.is_saturated && !ontology.axioms.is_empty() {
            hint = hint.map(|hint| hint + "; reasoning is off, so the ontology adds nothing");
        } else if self.has_anonymous_values(name) {
            hint = Some("the ontology only says that such values exist; the reasoning certain uses that for a variable that is not selected".into());
        }
        let message = format!("Nothing is mapped to the {} `{}`", kind(name), prefixes.shorten(name.iri()));
        Some(finding(EmptinessCause::Unmapped, message, hint))
    }

    fn has_anonymous_values(&self, name: &Predicate) -> bool {
        let ontology = self.describer.ontology;
        let Some(property) = ontology.vocabulary.property(name.iri()) else { return false };
        let mut above = ontology
            .vocabulary
            .classes()
            .map(Concept::Class)
            .filter(|&class| ontology.is_satisfiable(class))
            .flat_map(|class| ontology.superconcepts(class));
        above.any(|concept| matches!(concept, Concept::Exists(role) if role.property == property))
    }

    fn in_named_graph(&self, part: &GraphPattern) -> Result<Option<Emptiness>> {
        let name = Variable::new_unchecked("the_graph").into();
        if self.narrowing.graph.is_some()
            || (self.oracle.is_empty)(GraphPattern::Graph { name, inner: part.clone().into() })?
        {
            return Ok(None);
        }
        let hint = "put the pattern in GRAPH ?g { … }, or name its graph with FROM";
        Ok(Some(finding(EmptinessCause::Other, "Only named graphs have such triples".into(), Some(hint.into()))))
    }

    fn empty_tables(&self, derivations: &[&Derivation]) -> Option<Emptiness> {
        let (database, mut tables) = (self.oracle.database, indexmap::IndexMap::new());
        for derivation in derivations {
            let mut empty = None;
            derivation.rule.body.visit(&mut |part| {
                empty = empty
                    .or(part.as_scan().filter(|scan| database.rows(scan.table.id).is_some_and(|rows| rows.count == 0)));
            });
            let table = &empty?.table;
            tables.insert(table.id, &*table.name.text);
        }
        let names = Vec::from_iter(tables.values().map(|name| format!("`{name}`"))).join(", ");
        let message = match tables.len() {
            0 => return None,
            1 => format!("The table {names} has no rows"),
            _ => format!("The tables {names} have no rows"),
        };
        let links = Link::all(tables.iter().filter_map(|(id, name)| Some((*name, database.catalog.span(*id)?))));
        let hint = "the SQL is still right for a database that has rows there";
        Some(Emptiness { links, ..finding(EmptinessCause::EmptyTable, message, Some(hint.into())) })
    }

    /// A subject or an object that the mappings cannot give there.
    fn constant_mismatch(&self, part: &GraphPattern) -> Result<Option<Emptiness>> {
        let GraphPattern::Bgp { patterns } = part else { return Ok(None) };
        let [triple] = &patterns[..] else { return Ok(None) };
        let is_typing = TermPattern::from(triple.predicate.clone()) == rdf::TYPE.into_owned().into();
        for (end, role) in
            [(&triple.subject, "subject"), (&triple.object, "object")].into_iter().take(if is_typing { 1 } else { 2 })
        {
            let (Term::Constant(constant), variable) = (Term::from(end), Variable::new_unchecked("the_end")) else {
                continue;
            };
            let Some(given) = self.shapes(with_variable(part, |term| term == end, &variable), &variable)? else {
                continue;
            };
            let wanted = shape_of(constant);
            let message =
                format!("The {role} is {}, but the mappings give {} there", self.show(&wanted), self.show(&given));
            if let Some(found) = mismatch(&wanted, &given, message) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A variable to which two parts never give the same term.
    fn join_mismatch(&self, parts: &[GraphPattern]) -> Result<Option<Emptiness>> {
        for name in variables(&join(parts)) {
            let variable = Variable::new_unchecked(if name.starts_with("_:") { "the_node" } else { &name });
            let is_node = |term: &TermPattern| matches!(term, TermPattern::BlankNode(node) if node.to_string() == name);
            let mut sides = Vec::new();
            for part in parts.iter().filter(|part| variables(part).contains(&name)) {
                sides.extend(self.shapes(with_variable(part, is_node, &variable), &variable)?);
            }
            let shown = if name.starts_with("_:") { "The blank node".into() } else { format!("`?{name}`") };
            let mut pairs = sides.iter().enumerate().flat_map(|(at, b)| sides[..at].iter().map(move |a| (a, b)));
            let message = |a, b| format!("{shown} is {} in one pattern and {} in another", self.show(a), self.show(b));
            if let Some(found) = pairs.find_map(|(a, b)| mismatch(a, b, message(a, b))) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn filters(&self, conditions: &[Expression], inner: &GraphPattern) -> Result<Emptiness> {
        let mut places = Vec::from_iter(conditions.iter().filter_map(|one| self.oracle.query.place_of_filter(one)));
        places.dedup_by_key(|place| place.location().start);
        let texts = Vec::from_iter(places.iter().map(|span| Vec::from_iter(span.text().split_whitespace()).join(" ")));
        let found = match conditions {
            [only] => self.filter(only, inner, texts.first().map_or("FILTER", String::as_str))?,
            _ => {
                let message = "Each of these conditions keeps some rows, but no row meets all of them";
                finding(EmptinessCause::Filter, message.into(), None)
            }
        };
        Ok(Emptiness { patterns: Link::all(texts.iter().map(String::as_str).zip(&places)), ..found })
    }

    fn filter(&self, condition: &Expression, inner: &GraphPattern, text: &str) -> Result<Emptiness> {
        use Expression as E;
        let removes = format!("`{text}` removes every row");
        let bound = variables(inner);
        if let Some(name) = read_variables(condition).find(|&name| !bound.iter().any(|other| other == name)) {
            let hint = did_you_mean(name, bound.iter().map(String::as_str));
            return Ok(finding(
                EmptinessCause::Filter,
                format!("{removes}: nothing in its group binds `?{name}`"),
                hint,
            ));
        }
        let (E::Equal(a, b)
        | E::SameTerm(a, b)
        | E::Less(a, b)
        | E::LessOrEqual(a, b)
        | E::Greater(a, b)
        | E::GreaterOrEqual(a, b)) = condition
        else {
            return Ok(finding(EmptinessCause::Filter, removes, None));
        };
        let side = |operand: &Expression| match operand {
            E::Variable(variable) => self.shapes(inner.clone(), variable),
            E::NamedNode(iri) => Ok(Some(shape_of(iri.clone().into()))),
            E::Literal(literal) => Ok(Some(shape_of(literal.clone().into()))),
            _ => Ok(None),
        };
        // Numbers and times are compared by value, across datatypes and lexical forms.
        let by_value = |a: &Kind, b: &Kind| {
            a.value_type().zip(b.value_type()).is_some_and(|(a, b)| a == b || a.is_numeric() && b.is_numeric())
        };
        let found = side(a)?.zip(side(b)?).and_then(|(a, b)| {
            let can_compare = a.iter().any(|a| b.iter().any(|b| by_value(&a.kind, &b.kind)));
            mismatch(&a, &b, format!("{removes}: it compares {} with {}", self.show(&a), self.show(&b)))
                .filter(|_| !can_compare)
        });
        Ok(found.unwrap_or_else(|| finding(EmptinessCause::Filter, removes, None)))
    }
}

/// Whether a path can do without one of its properties.
fn has_choices(path: &PropertyPathExpression) -> bool {
    use PropertyPathExpression as P;
    match path {
        P::NamedNode(_) | P::NegatedPropertySet(_) => false,
        P::Reverse(inner) | P::OneOrMore(inner) => has_choices(inner),
        P::Sequence(a, b) => has_choices(a) || has_choices(b),
        P::Alternative(..) | P::ZeroOrMore(_) | P::ZeroOrOne(_) => true,
    }
}

fn is_in(written: &Written, part: &GraphPattern) -> bool {
    let triple = &written.triple;
    match part {
        GraphPattern::Bgp { patterns } => !written.is_in_path && patterns.contains(triple),
        GraphPattern::Path { subject, path, object } => {
            let has_property = properties_of(path).into_iter().any(|one| triple.predicate == one.clone().into());
            written.is_in_path && has_property && (subject, object) == (&triple.subject, &triple.object)
        }
        _ => false,
    }
}

/// Why no term has a shape of both lists, if none has.
fn mismatch(these: &Shapes, those: &Shapes, message: String) -> Option<Emptiness> {
    let any = |holds: fn(&Shape, &Shape) -> bool| these.iter().any(|a| those.iter().any(|b| holds(a, b)));
    let (cause, why, hint) = if any(Shape::may_meet) {
        return None;
    } else if any(|a, b| a.kind == b.kind && a.kind.value_type().is_some_and(|ty| ty != Type::Text)) {
        (
            EmptinessCause::Templates,
            "no value there is written that way",
            "a column gives the shortest form, such as 12.5 for 12.50; compare values with = in a FILTER",
        )
    } else if any(|a, b| a.kind == b.kind || !a.kind.is_literal() && !b.kind.is_literal()) {
        (
            EmptinessCause::Templates,
            "these templates never give the same term",
            "build the same thing from the same template everywhere",
        )
    } else if !any(|a, b| a.kind.is_literal() && b.kind.is_literal()) {
        (
            EmptinessCause::IriAndLiteral,
            "an IRI is never a literal",
            "map the value with an IRI template, or compare STR(…) of both",
        )
    } else if any(|a, b| a.kind.is_text() && b.kind.is_text()) {
        (EmptinessCause::Language, "their languages differ", "use the same language tag, or compare STR(…) of both")
    } else {
        (EmptinessCause::Datatype, "their datatypes differ", "use the same datatype, or cast one of them in a FILTER")
    };
    Some(finding(cause, format!("{message}, and {why}"), Some(hint.into())))
}

impl fmt::Display for Emptiness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", self.message)?;
        self.patterns.iter().try_for_each(|pattern| writeln!(f, "  in   {pattern}"))?;
        self.links.iter().take(10).try_for_each(|link| writeln!(f, "  see  {link}"))?;
        self.hint.iter().try_for_each(|hint| writeln!(f, "  = {hint}"))
    }
}
