//! The mapping from OWL's class expressions, data ranges and property expressions to RDF.

use super::element::{Argument, Element};
use super::writer::Writer;
use crate::diagnostic::Result;
use oxrdf::{Literal, Term};

impl Writer<'_> {
    /// The term for each argument. That of an expression is a new node.
    pub fn terms(&mut self, arguments: &[&Argument]) -> Result<Vec<Term>> {
        let mut terms = Vec::with_capacity(arguments.len());
        for argument in arguments {
            let term = match argument {
                Argument::Term(term) => term.clone(),
                Argument::Element(element) => self.expression(element)?,
            };
            terms.push(term);
        }
        Ok(terms)
    }

    fn expression(&mut self, element: &Element) -> Result<Term> {
        let terms = self.terms(&element.logical_arguments())?;

        // `ObjectUnionOf` and `DataUnionOf` are both the construct `UnionOf`, and both become `owl:unionOf`.
        let is_data = element.name.starts_with("Data");
        let construct = element.name.trim_start_matches("Object").trim_start_matches("Data");
        let predicate = format!("owl:{}", lower_first(construct));
        let class = if is_data { "rdfs:Datatype" } else { "owl:Class" };

        let node = match (construct, &terms[..]) {
            ("InverseOf", [property]) => {
                let node = self.new_node();
                self.add(&node, &predicate, property);
                node
            }
            ("PropertyChain", _) => self.new_list(&terms),
            ("IntersectionOf" | "UnionOf" | "OneOf", [_, ..]) => {
                let list = self.new_list(&terms);
                self.new_instance(class, &[(&predicate, &list)])
            }
            ("ComplementOf", [other]) => {
                let predicate = if is_data { "owl:datatypeComplementOf" } else { &predicate };
                self.new_instance(class, &[(predicate, other)])
            }
            ("SomeValuesFrom" | "AllValuesFrom" | "HasValue", [property, value]) => {
                self.restriction(property, &predicate, value)
            }
            ("HasSelf", [property]) => self.restriction(property, &predicate, &Literal::from(true).into()),
            (
                "MinCardinality" | "MaxCardinality" | "ExactCardinality",
                [Term::Literal(number), property, fillers @ ..],
            ) => {
                let number = Literal::new_typed_literal(number.value(), self.iri("xsd:nonNegativeInteger"));
                let node = self.restriction(property, &cardinality_predicate(construct, fillers), &number.into());
                let on_filler = if is_data { "owl:onDataRange" } else { "owl:onClass" };
                for filler in fillers {
                    self.add(&node, on_filler, filler);
                }
                node
            }
            (_, [datatype, facets @ ..]) if element.name == "DatatypeRestriction" => {
                let list = self.facet_list(facets, element)?;
                self.new_instance(class, &[("owl:onDatatype", datatype), ("owl:withRestrictions", &list)])
            }
            _ => return Err(element.malformed()),
        };
        Ok(node)
    }

    fn restriction(&mut self, property: &Term, predicate: &str, value: &Term) -> Term {
        self.new_instance("owl:Restriction", &[("owl:onProperty", property), (predicate, value)])
    }

    /// A list with a node for each pair of a facet and its value, such as `xsd:minInclusive 18`.
    fn facet_list(&mut self, facets: &[Term], restriction: &Element) -> Result<Term> {
        let mut nodes = Vec::new();
        for pair in facets.chunks(2) {
            let node = self.new_node();
            let [Term::NamedNode(facet), value] = pair else { return Err(restriction.malformed()) };
            self.add_with_iri(&node, facet.clone(), value);
            nodes.push(node);
        }
        Ok(self.new_list(&nodes))
    }
}

/// Such as `owl:cardinality` for `ExactCardinality`, or `owl:minQualifiedCardinality` for `MinCardinality` with a filler.
fn cardinality_predicate(construct: &str, fillers: &[Term]) -> String {
    let ending = if fillers.is_empty() { "Cardinality" } else { "QualifiedCardinality" };
    let name = construct.replace("Exact", "").replace("Cardinality", ending);
    format!("owl:{}", lower_first(&name))
}

/// `MinCardinality` as `minCardinality`.
fn lower_first(name: &str) -> String {
    let mut characters = name.chars();
    let Some(first) = characters.next() else { return String::new() };
    first.to_lowercase().chain(characters).collect()
}
