//! Why none: the cause for which the smallest empty part of a query has no answer.

use super::finding::{Emptiness, EmptinessCause};
use super::narrowing::{Culprit, Narrowing, join, variables};
use super::shapes::{self, Shapes, mismatch};
use super::unmapped::empty_tables;
use crate::database::Database;
use crate::diagnostic::{Result, did_you_mean};
use crate::explain::trace::query::Describer;
use crate::explain::trace::{Link, terms};
use crate::rewrite::Term;
use crate::sparql::{ParsedQuery, WrittenPattern, graph_patterns, properties_of, read_variables};
use crate::tmapping::{Derivation, Predicate};
use oxrdf::vocab::rdf;
use rustc_hash::FxHashSet;
use spargebra::algebra::{Expression, GraphPattern, PropertyPathExpression};
use spargebra::term::{TermPattern, Variable};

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

impl Describer<'_> {
    /// Why a query has no answers. Its pattern must have no solution.
    pub fn emptiness(&self, oracle: &Oracle) -> Result<Emptiness> {
        let mut narrowing = Narrowing { is_empty: oracle.is_empty, graph: None, is_in_union: false };
        let culprit = narrowing.culprit(oracle.query.pattern())?;

        let search = Search { describer: self, oracle, narrowing };
        let mut found = match culprit {
            Culprit::Join(parts) => search.join(&parts)?,
            Culprit::Filter { conditions, inner } => search.filters(&conditions, &inner)?,
            Culprit::Operator { keyword, effect } => {
                let cause = if keyword == "MINUS" { EmptinessCause::Filter } else { EmptinessCause::Other };
                Emptiness::new(cause, effect).at_word(keyword, oracle.query)
            }
        };

        found.message.push('.');
        if search.narrowing.is_in_union {
            found.message += " The other branches of the UNION are empty too.";
        }
        Ok(found)
    }
}

/// The search for a cause, once the culprit is known.
struct Search<'a> {
    describer: &'a Describer<'a>,
    oracle: &'a Oracle<'a>,
    narrowing: Narrowing<'a>,
}

impl Search<'_> {
    /// Why these parts have no solution together.
    fn join(&self, parts: &[GraphPattern]) -> Result<Emptiness> {
        let written = self.written_patterns(parts);
        let triples: Vec<[Term; 3]> = written.iter().map(terms).collect();
        let narrator = self.describer.narrator();
        let texts: Vec<String> = triples.iter().map(|triple| narrator.triple(triple)).collect();
        let names: Vec<Predicate> = triples.iter().filter_map(predicate_of).collect();
        let tmapping = self.describer.tmapping;
        let derivations: Vec<&Derivation> = names.iter().flat_map(|name| tmapping.derivations(name)).collect();

        let specific = match parts {
            [only] => self.single_part(only, &names, &derivations)?,
            _ => self.join_mismatch(parts)?,
        };
        let mut found = specific.unwrap_or_else(|| self.general_cause(parts, &texts));

        let places = texts.iter().zip(&written).filter_map(|(text, pattern)| Some((&**text, pattern.span.as_ref()?)));
        found.patterns = Link::all(places);
        let mappings = derivations.iter().filter_map(|derivation| derivation.rule.origin.place());
        found.links.extend(Link::all(mappings));
        Ok(found)
    }

    /// The triple patterns of these parts as the query has them, each once.
    fn written_patterns(&self, parts: &[GraphPattern]) -> Vec<WrittenPattern> {
        let mut seen = FxHashSet::default();
        let mut patterns = Vec::new();
        for pattern in self.oracle.query.written_patterns() {
            if !parts.iter().flat_map(graph_patterns).any(|part| is_in(&pattern, part)) {
                continue;
            }
            let is_new = seen.insert(pattern.triple.clone());
            if is_new {
                patterns.push(pattern);
            }
        }
        patterns
    }

    /// Why one part, which asks for these names, has no solution on its own. `None` if no specific cause is found.
    fn single_part(
        &self,
        part: &GraphPattern,
        names: &[Predicate],
        derivations: &[&Derivation],
    ) -> Result<Option<Emptiness>> {
        if let Some(mut found) = self.describer.unmapped(names) {
            if matches!(part, GraphPattern::Path { path, .. } if has_choices(path)) {
                found.message += ", and the path matches in no other way";
            }
            return Ok(Some(found));
        }
        if !self.oracle.is_always_empty
            && let Some(found) = empty_tables(derivations, self.oracle.database)
        {
            return Ok(Some(found));
        }

        let wrong_constant = self.constant_mismatch(part)?;
        let wrong_graph = self.in_named_graph(part)?;
        Ok(wrong_constant.or(wrong_graph))
    }

    /// What can still be said if no specific cause is found. `texts` are the triple patterns of the parts.
    fn general_cause(&self, parts: &[GraphPattern], texts: &[String]) -> Emptiness {
        if self.oracle.is_always_empty {
            let message = "The mappings and the ontology give nothing that matches this, whatever the rows";
            return Emptiness::new(EmptinessCause::Other, message).with_hint("see the firings of the step optimize");
        }
        let message = match (parts, texts) {
            ([_], [only]) => format!("No triple matches `{only}`"),
            ([_], _) => "Nothing matches these patterns".into(),
            _ => "Each of these parts has answers, but no rows agree on all of them".into(),
        };
        Emptiness::new(EmptinessCause::Data, message).with_hint("look at the triples that the mappings give")
    }

    /// A finding if the part reads the default graph, but would match in a named one.
    fn in_named_graph(&self, part: &GraphPattern) -> Result<Option<Emptiness>> {
        if self.narrowing.graph.is_some() {
            return Ok(None);
        }
        let name = Variable::new_unchecked("the_graph").into();
        let in_any_graph = GraphPattern::Graph { name, inner: Box::new(part.clone()) };
        if (self.oracle.is_empty)(in_any_graph)? {
            return Ok(None);
        }
        let hint = "put the pattern in GRAPH ?g { … }, or name its graph with FROM";
        Ok(Some(Emptiness::new(EmptinessCause::Other, "Only named graphs have such triples").with_hint(hint)))
    }

    /// A finding for a constant subject or object that the mappings cannot give there.
    fn constant_mismatch(&self, part: &GraphPattern) -> Result<Option<Emptiness>> {
        let GraphPattern::Bgp { patterns } = part else { return Ok(None) };
        let [triple] = &patterns[..] else { return Ok(None) };

        let mut ends = vec![(&triple.subject, "subject")];
        let object_is_a_class = triple.predicate == rdf::TYPE.into_owned().into();
        if !object_is_a_class {
            ends.push((&triple.object, "object"));
        }

        let variable = Variable::new_unchecked("the_end");
        for (end, role) in ends {
            let Term::Constant(constant) = Term::from(end) else { continue };
            let opened = with_variable(part, |term| term == end, &variable);
            let Some(given) = self.shapes(opened, &variable)? else { continue };
            let wanted = shapes::of_constant(constant);
            let opening =
                format!("The {role} is {}, but the mappings give {} there", self.show(&wanted), self.show(&given));
            if let Some(found) = mismatch(&wanted, &given, &opening) {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    /// A finding for a variable or a blank node to which two parts never give the same term.
    fn join_mismatch(&self, parts: &[GraphPattern]) -> Result<Option<Emptiness>> {
        for name in variables(&join(parts)) {
            let sides = self.shapes_in_each_part(parts, &name)?;
            let shown = if name.starts_with("_:") { "The blank node".into() } else { format!("`?{name}`") };
            for (at, later) in sides.iter().enumerate() {
                for earlier in &sides[..at] {
                    let opening =
                        format!("{shown} is {} in one pattern and {} in another", self.show(earlier), self.show(later));
                    if let Some(found) = mismatch(earlier, later, &opening) {
                        return Ok(Some(found));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The shapes of a variable or blank node in each part that has it, where they are known.
    fn shapes_in_each_part(&self, parts: &[GraphPattern], name: &String) -> Result<Vec<Shapes>> {
        let variable = Variable::new_unchecked(if name.starts_with("_:") { "the_node" } else { name });
        let is_the_node =
            |term: &TermPattern| matches!(term, TermPattern::BlankNode(node) if node.to_string() == *name);
        let mut sides = Vec::new();
        for part in parts {
            if variables(part).contains(name)
                && let Some(shapes) = self.shapes(with_variable(part, is_the_node, &variable), &variable)?
            {
                sides.push(shapes);
            }
        }
        Ok(sides)
    }

    /// Why no solution of `inner` meets all these conditions.
    fn filters(&self, conditions: &[Expression], inner: &GraphPattern) -> Result<Emptiness> {
        let query = self.oracle.query;
        let mut places: Vec<_> = conditions.iter().filter_map(|condition| query.place_of_filter(condition)).collect();
        places.dedup_by_key(|place| place.location().start);
        let texts: Vec<String> = places.iter().map(|place| on_one_line(place.text())).collect();

        let mut found = if let [only] = conditions {
            self.filter(only, inner, texts.first().map_or("FILTER", String::as_str))?
        } else {
            let message = "Each of these conditions keeps some rows, but no row meets all of them";
            Emptiness::new(EmptinessCause::Filter, message)
        };
        found.patterns = Link::all(texts.iter().map(String::as_str).zip(&places));
        Ok(found)
    }

    /// Why one condition, which the query writes as `text`, removes every solution of `inner`.
    fn filter(&self, condition: &Expression, inner: &GraphPattern, text: &str) -> Result<Emptiness> {
        let removes = format!("`{text}` removes every row");

        let bound = variables(inner);
        let is_bound = |name: &str| bound.iter().any(|other| other == name);
        if let Some(name) = read_variables(condition).find(|name| !is_bound(name)) {
            let message = format!("{removes}: nothing in its group binds `?{name}`");
            let mut found = Emptiness::new(EmptinessCause::Filter, message);
            found.hint = did_you_mean(name, bound.iter().map(String::as_str));
            return Ok(found);
        }

        if let Some((left, right)) = compared_operands(condition) {
            let left = self.operand_shapes(left, inner)?;
            let right = self.operand_shapes(right, inner)?;
            if let (Some(left), Some(right)) = (left, right)
                && !shapes::compare_by_value(&left, &right)
            {
                let opening = format!("{removes}: it compares {} with {}", self.show(&left), self.show(&right));
                if let Some(found) = mismatch(&left, &right, &opening) {
                    return Ok(found);
                }
            }
        }
        Ok(Emptiness::new(EmptinessCause::Filter, removes))
    }

    fn operand_shapes(&self, operand: &Expression, inner: &GraphPattern) -> Result<Option<Shapes>> {
        match operand {
            Expression::Variable(variable) => self.shapes(inner.clone(), variable),
            Expression::NamedNode(iri) => Ok(Some(shapes::of_constant(iri.clone().into()))),
            Expression::Literal(literal) => Ok(Some(shapes::of_constant(literal.clone().into()))),
            _ => Ok(None),
        }
    }

    /// The shapes of the terms that a part can give a variable, or `None` if none is known.
    fn shapes(&self, part: GraphPattern, variable: &Variable) -> Result<Option<Shapes>> {
        match (self.oracle.shapes)(self.narrowing.in_graph(part), variable)? {
            Some(shapes) if !shapes.is_empty() => Ok(Some(shapes)),
            _ => Ok(None),
        }
    }

    fn show(&self, shapes: &Shapes) -> String {
        shapes::show(shapes, self.describer.prefixes)
    }
}

/// The class or property that a pattern asks for, unless that is a variable.
fn predicate_of(triple: &[Term; 3]) -> Option<Predicate> {
    let [_, predicate, object] = triple;
    let property = predicate.as_iri()?;
    if property == rdf::TYPE.as_str() {
        return Some(Predicate::Class(object.as_iri()?.into()));
    }
    Some(Predicate::Property(property.into()))
}

/// The pattern, with a variable in the place of a blank node or a constant.
fn with_variable(part: &GraphPattern, is_replaced: impl Fn(&TermPattern) -> bool, variable: &Variable) -> GraphPattern {
    let mut part = part.clone();
    if let GraphPattern::Bgp { patterns } = &mut part {
        for triple in patterns {
            for end in [&mut triple.subject, &mut triple.object] {
                if is_replaced(end) {
                    *end = variable.clone().into();
                }
            }
        }
    }
    part
}

fn compared_operands(condition: &Expression) -> Option<(&Expression, &Expression)> {
    match condition {
        Expression::Equal(left, right)
        | Expression::SameTerm(left, right)
        | Expression::Less(left, right)
        | Expression::LessOrEqual(left, right)
        | Expression::Greater(left, right)
        | Expression::GreaterOrEqual(left, right) => Some((left, right)),
        _ => None,
    }
}

fn on_one_line(text: &str) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    words.join(" ")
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

/// Whether a written pattern is one of the triples of a part, or one of the steps of its path.
fn is_in(written: &WrittenPattern, part: &GraphPattern) -> bool {
    let triple = &written.triple;
    match part {
        GraphPattern::Bgp { patterns } => !written.is_in_path && patterns.contains(triple),
        GraphPattern::Path { subject, path, object } => {
            let properties = properties_of(path);
            let has_property = properties.into_iter().any(|property| triple.predicate == property.clone().into());
            written.is_in_path && has_property && *subject == triple.subject && *object == triple.object
        }
        _ => false,
    }
}
