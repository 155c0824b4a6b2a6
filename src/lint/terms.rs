//! Terms that do not fit their property or their column, and templates that give two rows the same IRI.

use super::Linter;
use crate::algebra::terms::variants;
use crate::algebra::{Expr, Kind, Type};
use crate::diagnostic::{Code, Diagnostic, Span, local_name};
use crate::mapping::Rule;
use crate::ontology::{PropertyKind, datatypes, misspelling};

impl Linter<'_> {
    pub(super) fn terms(&self) -> Vec<Diagnostic> {
        let of_rule = |(rule, span): (&Rule, &Span)| {
            let at_property = span.narrow_to(local_name(rule.head.predicate.as_iri().unwrap_or_default()));
            let of_object = [self.against_the_ontology(rule), self.against_the_column(rule)].into_iter().flatten();
            let templates = [&rule.head.subject, &rule.head.object]
                .into_iter()
                .filter_map(|term| self.ambiguous_template(term, span));
            Vec::from_iter(
                of_object.map(|problem| problem.at(&at_property)).chain(templates).chain(misspelt_terms(rule, span)),
            )
        };
        self.rules().flat_map(of_rule).collect()
    }

    fn against_the_ontology(&self, rule: &Rule) -> Option<Diagnostic> {
        let (vocabulary, kind) = (&self.ontology.vocabulary, &rule.head.object.as_term()?.0.kind);
        let property = vocabulary.property(rule.head.predicate.as_iri()?)?;
        let (name, object) = (|| self.show(&rule.head.predicate), || self.show(&rule.head.object));
        Some(match vocabulary.kind(property) {
            PropertyKind::Object if kind.is_literal() => Diagnostic::warning(
                Code::LiteralForObjectProperty,
                format!("the object property {} is mapped to the literal {}", name(), object()),
            )
            .hint("build an IRI with a template, or declare it an owl:DatatypeProperty"),
            PropertyKind::Data if !kind.is_literal() => Diagnostic::warning(
                Code::IriForDataProperty,
                format!("the data property {} is mapped to {}, which is no literal", name(), object()),
            )
            .hint("map the column as a literal, or declare it an owl:ObjectProperty"),
            // A column of an inferred table has no known type, and so no known datatype.
            _ if kind.is_string() && self.database.catalog.is_inferred => return None,
            _ => {
                let range = self
                    .ontology
                    .ranges(property)
                    .find(|range| kind.datatype().is_some_and(|own| datatypes::are_disjoint(own, range)))?;
                let range = self.prefixes.shorten(range);
                Diagnostic::warning(
                    Code::DatatypeRange,
                    format!("{} has the range {range}, but is mapped to {}", name(), object()),
                )
                .hint(format!("give the literal the datatype {range}, or change the range"))
            }
        })
    }

    /// The rows decide where they can. Otherwise the types do.
    fn against_the_column(&self, rule: &Rule) -> Option<Diagnostic> {
        let variant = variants(&rule.head.object)?.pop()?;
        let (column, wanted) = (variant.column()?.as_var()?, variant.kind().value_type()?);
        let always_fits = column.ty == wanted
            || wanted == Type::Text
            || matches!((column.ty, wanted), (Type::Timestamp, Type::Instant) | (Type::Integer, Type::Decimal))
            || column.ty.is_numeric() && wanted.is_floating();
        if always_fits || self.database.catalog.is_inferred {
            return None;
        }
        let (name, datatype) = (self.mapping.names.name(column), self.prefixes.shorten(variant.kind().datatype()?));
        let message = format!("the {} column \"{name}\" is mapped to {datatype}", column.ty.name());
        let problem = match self.only_scan(rule).filter(|(_, columns, _)| !columns[0].is_empty()) {
            Some((scan, columns, condition)) => {
                let row = scan.rows_in(columns, &condition.and(variant.value()?.null_test())).next()?;
                let value = columns[scan.column_of(column)?][row].to_string();
                Diagnostic::warning(
                    Code::DatatypeColumn,
                    format!("{message}, but has the value {:?}", String::from_iter(value.chars().take(40))),
                )
            }
            None if column.ty == Type::Text || column.ty.is_numeric() && wanted <= Type::Integer => {
                Diagnostic::note(Code::DatatypeColumn, format!("{message}, which not every value of that type is"))
            }
            None => Diagnostic::warning(Code::DatatypeColumn, format!("{message}, whose values are written otherwise")),
        };
        Some(problem.hint(
            "such a literal is ill-typed, and no FILTER can compare it; cast it in the source, or change the datatype",
        ))
    }

    fn ambiguous_template(&self, term: &Expr, span: &Span) -> Option<Diagnostic> {
        let (_, args) = term.as_term().filter(|(shape, _)| shape.kind == Kind::Iri && !shape.is_injective())?;
        let first = args[0].as_var().map_or("", |column| self.mapping.names.name(column));
        let problem = Diagnostic::warning(
            Code::TemplateNotInjective,
            format!("the template {} can give different rows the same IRI", self.show(term)),
        );
        let hint = "put a \"/\" between the columns, so that joins can compare them instead of built IRIs";
        Some(problem.at(&span.narrow_to(first)).hint(hint))
    }
}

fn misspelt_terms<'a>(rule: &'a Rule, span: &'a Span) -> impl Iterator<Item = Diagnostic> {
    let datatype = rule.head.object.as_term().and_then(|(shape, _)| shape.kind.datatype());
    let iris = [rule.head.predicate.as_iri(), rule.head.object.as_iri(), datatype].into_iter().flatten();
    iris.filter_map(|iri| Some(misspelling(iri)?.at(&span.narrow_to(local_name(iri)))))
}
