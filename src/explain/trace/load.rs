//! The steps that run once for a database, an ontology and a mapping.

use super::{Notation, Step, StepId, datalog};
use crate::algebra::{Expr, Plan, Printer, Quad, Table, Variables};
use crate::database::Database;
use crate::diagnostic::{Prefixes, count, timed};
use crate::mapping::Mapping;
use crate::ontology::{Concept, Ontology, Role};
use crate::tmapping::{Cause, Predicate, SemanticIndex, TMapping};

pub fn catalog(database: &Database) -> Step {
    let (catalog, rows) = (&database.catalog, |table: &Table| database.rows(table.id).map_or(0, |rows| rows.count));
    let describe = |table: &Table| {
        let columns = table.stored_columns().map(|at| &table.columns[at]);
        let columns = columns.map(|column| {
            format!("{} {}{}", column.name, column.ty.name(), if column.nullable { "" } else { " not null" })
        });
        let keys = table.keys().map(|key| format!("key {}", table.describe(key.iter().copied())));
        let references = table.foreign_keys.iter().map(|key| {
            format!(
                "{} → {}",
                table.describe(key.columns.iter().map(|pair| pair.0)),
                catalog.table(key.target).describe(key.columns.iter().map(|pair| pair.1))
            )
        });
        format!(
            "{} ({})\n  {}\n",
            table.name,
            database.rows(table.id).map_or("on the server".into(), |rows| count(rows.count, "row")),
            columns.chain(keys).chain(references).collect::<Vec<_>>().join("\n  ")
        )
    };
    let tables = || catalog.tables().iter().map(|table| &**table);
    let (size, keys) = (count(tables().count(), "table"), count(tables().flat_map(Table::keys).count(), "key"));
    let skipped = if database.skipped_statements == 0 {
        String::new()
    } else {
        format!(" Skipped: {} without data.", count(database.skipped_statements, "statement"))
    };
    let summary = format!(
        "Read {size} with {}, {keys} and {}.{skipped}",
        if catalog.live.is_some() { "their rows on the server".into() } else { count(tables().map(rows).sum(), "row") },
        count(tables().flat_map(|table| &table.foreign_keys).count(), "foreign key")
    );
    Step::new(StepId::Catalog, size, summary)
        .lines(Notation::Text, tables().map(describe))
        .link(tables().filter_map(|table| Some((&*table.name.text, catalog.span(table.id)?))))
}

pub fn classify(ontology: &Ontology, prefixes: &Prefixes) -> Step {
    let vocabulary = &ontology.vocabulary;
    let roles = || vocabulary.properties().map(Role::from);
    let concepts = vocabulary
        .own_classes()
        .map(Concept::Class)
        .chain(roles().flat_map(|role| [role, role.inverse()]).map(Concept::Exists));
    let line = |name: String, above: Vec<String>| (!above.is_empty()).then(|| format!("{name} ⊑ {}", above.join(", ")));
    let of_concept = |concept| {
        let is_shown = |sup: &Concept| {
            *sup != concept
                && *sup != Concept::THING
                && !matches!((concept, sup), (Concept::Exists(a), Concept::Exists(b)) if ontology.is_subrole(a, *b))
        };
        let above = ontology
            .superconcepts(concept)
            .filter(is_shown)
            .chain((!ontology.is_satisfiable(concept)).then_some(Concept::NOTHING));
        line(vocabulary.describe(concept, prefixes), above.map(|sup| vocabulary.describe(sup, prefixes)).collect())
    };
    let of_role = |role| {
        line(
            vocabulary.describe_role(role, prefixes),
            ontology
                .superroles(role)
                .filter(|&sup| sup != role)
                .map(|sup| vocabulary.describe_role(sup, prefixes))
                .collect(),
        )
    };
    let size = count(ontology.axioms.len(), "axiom");
    let summary = format!(
        "From {size}, found all that is above each of {} and {}.",
        count(vocabulary.own_classes().count(), "class"),
        count(roles().count(), "property")
    );
    let step = Step::new(StepId::Classify, size, summary)
        .lines(Notation::Text, concepts.filter_map(of_concept).chain(roles().filter_map(of_role)));
    step.link(ontology.axioms.iter().map(|axiom| (&*axiom.text, &axiom.span)))
}

fn rule(head: &Quad, body: &Plan, names: &Variables, prefixes: &Prefixes) -> String {
    let printer = Printer::new(names, prefixes);
    let body = body.narrow(&head.parts().flat_map(|part| Vec::from_iter(part.vars().iter())).collect());
    let (mut head, mut subqueries) = (format!("triple({})", printer.exprs(head.parts())), Vec::new());
    let atoms = datalog::atoms(&body, &printer, &mut subqueries);
    head += &if subqueries.is_empty() {
        format!(" :- {atoms}.")
    } else {
        format!(" :-\n  {}", printer.tree(&body, 2_000).trim_end().replace('\n', "\n  "))
    };
    head
}

pub fn normalize(mapping: &Mapping, prefixes: &Prefixes) -> Step {
    let size = count(mapping.rules.len(), "rule");
    let step = Step::new(
        StepId::Normalize,
        size.clone(),
        format!("Read the source SQL, and split the mapping into {size}, each for one shape of triple."),
    );
    let step = step
        .lines(Notation::Datalog, mapping.rules.iter().map(|one| rule(&one.head, &one.body, &mapping.names, prefixes)));
    step.link(mapping.rules.iter().filter_map(|rule| rule.origin.place()))
}

pub fn saturate(tmapping: &TMapping, ontology: &Ontology, index: &SemanticIndex, prefixes: &Prefixes) -> Step {
    let vocabulary = &ontology.vocabulary;
    let all = || {
        tmapping.definitions.iter().flat_map(|(predicate, definition)| {
            definition.derivations.iter().map(move |derivation| (predicate, derivation))
        })
    };
    let is_thing = |predicate: &Predicate| predicate.iri() == &**vocabulary.class_iri(crate::ontology::ClassId::THING);
    let lines = all().filter(|(predicate, _)| !is_thing(predicate)).map(|(predicate, derivation)| {
        let (subject, object) = (derivation.subject().clone(), predicate.object_or(|| derivation.object().clone()));
        let head = Quad {
            subject,
            predicate: Expr::iri(predicate.property()),
            object,
            graph: derivation.rule.head.graph.clone(),
        };
        let cause = match derivation.cause {
            Some(Cause::Concept(sub, sup)) => {
                format!("  % {} ⊑ {}", vocabulary.describe(sub, prefixes), vocabulary.describe(sup, prefixes))
            }
            Some(Cause::Role(sub, sup)) => {
                format!("  % {} ⊑ {}", vocabulary.describe_role(sub, prefixes), vocabulary.describe_role(sup, prefixes))
            }
            _ => String::new(),
        };
        rule(&head, &derivation.rule.body, &tmapping.mapping.names, prefixes) + &cause
    });
    let added = all().filter(|(_, derivation)| derivation.cause.is_some()).count();
    let summary = match tmapping.is_saturated {
        true => format!("The hierarchies add {}. Those for owl:Thing are not shown.", count(added, "rule")),
        false => "Without reasoning, the mapping stays as it is.".into(),
    };
    let step = Step::new(StepId::Saturate, count(all().count() + tmapping.open.len(), "rule"), summary)
        .lines(Notation::Datalog, lines);
    let numbered = index.names().map(|name| {
        let intervals: Vec<String> = index
            .intervals(name, ontology)
            .iter()
            .map(|interval| format!("[{}, {}]", interval.start(), interval.end()))
            .collect();
        format!("{:>4}  {}  {}", index.number(name).unwrap_or(0), prefixes.shorten(name.iri()), intervals.join(" "))
    });
    if index.names().next().is_some() {
        step.lines(
            Notation::Text,
            ["The semantic index of the facts: number, name and intervals.".into()].into_iter().chain(numbered),
        )
    } else {
        step
    }
}

/// Compacts every definition, which a query does only for those that it uses.
pub fn compact(tmapping: &TMapping, without: &[String], prefixes: &Prefixes) -> Step {
    let each = tmapping.definitions.iter().flat_map(|(predicate, definition)| {
        tmapping.scopes().map(move |named| tmapping.compact(predicate, definition, named, without, Some(prefixes)))
    });
    let (compacted, milliseconds) = timed(|| each.collect::<Vec<_>>());
    let rules = || {
        compacted.iter().flat_map(|(one, _)| {
            one.plan.parts().into_iter().filter(|part| !part.is_empty()).map(move |part| (one, part))
        })
    };
    let lines = rules().map(|(one, part)| {
        let block = crate::optimize::Block::of(&part);
        rule(
            &one.head.map(|term| term.substitute(&block.outputs.iter().cloned().collect())),
            &Plan::join(block.operands).filter(block.condition),
            &one.names,
            prefixes,
        )
    });
    let (before, size): (usize, _) = (
        tmapping.definitions.values().map(|definition| definition.derivations.len()).sum(),
        count(rules().count(), "rule"),
    );
    let summary = format!("Dropping contained rules and merging filters leaves {size} of {before}.");
    let mut step = Step { milliseconds, ..Step::new(StepId::Compact, size, summary).lines(Notation::Datalog, lines) };
    for (one, firings) in &compacted {
        firings
            .iter()
            .filter(|firing| firing.rule.ends_with("branches") || firing.rule.ends_with("joins"))
            .for_each(|firing| step.fire_rule(firing, &Printer::new(&one.names, prefixes)));
    }
    step
}
