//! Terms that do not fit their property or their column, and templates that give two rows the same IRI.

use super::linter::{Linter, StoredScan};
use crate::algebra::terms::variants;
use crate::algebra::{Expr, Kind, Type};
use crate::diagnostic::{Code, Diagnostic, Span, local_name};
use crate::mapping::Rule;
use crate::ontology::{PropertyId, PropertyKind, datatypes, misspelling};

/// How many characters of an ill-typed value a message shows.
const SHOWN_CHARACTERS: usize = 40;

const ILL_TYPED_HINT: &str =
    "such a literal is ill-typed, and no FILTER can compare it; cast it in the source, or change the datatype";

impl Linter<'_> {
    pub(super) fn terms(&self) -> Vec<Diagnostic> {
        let mut problems = Vec::new();
        for (rule, span) in self.rules() {
            let property = rule.head.predicate.as_iri().unwrap_or_default();
            let at_property = span.narrow_to(local_name(property));
            if let Some(problem) = self.against_the_ontology(rule) {
                problems.push(problem.at(&at_property));
            }
            if let Some(problem) = self.against_the_column(rule) {
                problems.push(problem.hint(ILL_TYPED_HINT).at(&at_property));
            }
            for term in [&rule.head.subject, &rule.head.object] {
                if let Some(problem) = self.ambiguous_template(term, span) {
                    problems.push(problem);
                }
            }
            problems.extend(misspelt_terms(rule, span));
        }
        problems
    }

    /// Checks that a rule's object is what the ontology says of its property.
    fn against_the_ontology(&self, rule: &Rule) -> Option<Diagnostic> {
        let vocabulary = &self.ontology.vocabulary;
        let (shape, _) = rule.head.object.as_term()?;
        let property = vocabulary.property(rule.head.predicate.as_iri()?)?;
        let declared = vocabulary.kind(property);

        if *declared == PropertyKind::Object && shape.kind.is_literal() {
            let name = self.show(&rule.head.predicate);
            let object = self.show(&rule.head.object);
            let message = format!("the object property {name} is mapped to the literal {object}");
            let hint = "build an IRI with a template, or declare it an owl:DatatypeProperty";
            return Some(Diagnostic::warning(Code::LiteralForObjectProperty, message).hint(hint));
        }
        if *declared == PropertyKind::Data && !shape.kind.is_literal() {
            let name = self.show(&rule.head.predicate);
            let object = self.show(&rule.head.object);
            let message = format!("the data property {name} is mapped to {object}, which is no literal");
            let hint = "map the column as a literal, or declare it an owl:ObjectProperty";
            return Some(Diagnostic::warning(Code::IriForDataProperty, message).hint(hint));
        }
        self.against_the_ranges(rule, property, &shape.kind)
    }

    fn against_the_ranges(&self, rule: &Rule, property: PropertyId, kind: &Kind) -> Option<Diagnostic> {
        // A column of an inferred table has no known type, and so no known datatype.
        if kind.is_string() && self.database.catalog.is_inferred {
            return None;
        }
        let datatype = kind.datatype()?;
        let range = self.ontology.ranges(property).find(|range| datatypes::are_disjoint(datatype, range))?;

        let range = self.prefixes.shorten(range);
        let name = self.show(&rule.head.predicate);
        let object = self.show(&rule.head.object);
        let message = format!("{name} has the range {range}, but is mapped to {object}");
        let hint = format!("give the literal the datatype {range}, or change the range");
        Some(Diagnostic::warning(Code::DatatypeRange, message).hint(hint))
    }

    /// Checks that a column's values are of the datatype that it is mapped to.
    /// The rows decide where they are loaded. Otherwise the types do.
    fn against_the_column(&self, rule: &Rule) -> Option<Diagnostic> {
        let variant = variants(&rule.head.object)?.pop()?;
        let column = variant.column()?.as_var()?;
        let wanted = variant.kind().value_type()?;
        if always_fits(column.ty, wanted) || self.database.catalog.is_inferred {
            return None;
        }
        let name = self.mapping.names.name(column);
        let datatype = self.prefixes.shorten(variant.kind().datatype()?);
        let message = format!("the {} column \"{name}\" is mapped to {datatype}", column.ty.name());

        if let Some(stored) = self.stored_scan(rule)
            && stored.row_count() > 0
        {
            let StoredScan { scan, condition, columns } = stored;
            let is_ill_typed = condition.and(variant.value()?.null_test());
            let row = scan.rows_in(columns, &is_ill_typed).next()?;
            let value = columns[scan.column_of(column)?][row].to_string();
            let shown: String = value.chars().take(SHOWN_CHARACTERS).collect();
            return Some(Diagnostic::warning(Code::DatatypeColumn, format!("{message}, but has the value {shown:?}")));
        }

        let may_fit = column.ty == Type::Text || (column.ty.is_numeric() && wanted <= Type::Integer);
        if may_fit {
            Some(Diagnostic::note(Code::DatatypeColumn, format!("{message}, which not every value of that type is")))
        } else {
            Some(Diagnostic::warning(Code::DatatypeColumn, format!("{message}, whose values are written otherwise")))
        }
    }

    /// Warns of a template such as `{a}{b}`, which gives one IRI for `(1, 23)` and `(12, 3)`.
    fn ambiguous_template(&self, term: &Expr, span: &Span) -> Option<Diagnostic> {
        let (shape, args) = term.as_term()?;
        if shape.kind != Kind::Iri || shape.is_injective() {
            return None;
        }
        let first_column = args[0].as_var().map_or("", |column| self.mapping.names.name(column));
        let message = format!("the template {} can give different rows the same IRI", self.show(term));
        let hint = "put a \"/\" between the columns, so that joins can compare them instead of built IRIs";
        Some(Diagnostic::warning(Code::TemplateNotInjective, message).at(&span.narrow_to(first_column)).hint(hint))
    }
}

/// Whether the text of every value of a column's type is also that of a value of the wanted type.
fn always_fits(column: Type, wanted: Type) -> bool {
    column == wanted
        || wanted == Type::Text
        || matches!((column, wanted), (Type::Timestamp, Type::Instant) | (Type::Integer, Type::Decimal))
        || (column.is_numeric() && wanted.is_floating())
}

/// Warns of the IRIs in a rule's head that look like slips for built-in ones.
fn misspelt_terms(rule: &Rule, span: &Span) -> Vec<Diagnostic> {
    let datatype = rule.head.object.as_term().and_then(|(shape, _)| shape.kind.datatype());
    let iris = [rule.head.predicate.as_iri(), rule.head.object.as_iri(), datatype];
    let mut problems = Vec::new();
    for iri in iris.into_iter().flatten() {
        if let Some(problem) = misspelling(iri) {
            problems.push(problem.at(&span.narrow_to(local_name(iri))));
        }
    }
    problems
}
