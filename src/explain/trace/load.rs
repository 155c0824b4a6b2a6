//! Describes the steps that run once for a database, an ontology and a mapping.

use super::datalog;
use super::step::{Notation, Step, StepId};
use crate::algebra::{Expr, Plan, Printer, Quad, Table, VarSet, Variables};
use crate::database::{Catalog, Database, DialectCause};
use crate::diagnostic::{Prefixes, count, timed};
use crate::mapping::Mapping;
use crate::ontology::{ClassId, Concept, Ontology, Role};
use crate::optimize::Block;
use crate::tmapping::{Cause, Compacted, Derivation, Predicate, SemanticIndex, TMapping};

/// The bytes of a rule's body, where that is shown as a tree.
const BODY_SIZE: usize = 2_000;

pub fn catalog(database: &Database) -> Step {
    let catalog = &database.catalog;
    let tables = catalog.tables();
    let size = count(tables.len(), "table");
    let rows = if catalog.live.is_some() {
        "their rows on the server".into()
    } else {
        let loaded = tables.iter().filter_map(|table| database.rows(table.id));
        count(loaded.map(|rows| rows.count).sum(), "row")
    };
    let keys = count(tables.iter().map(|table| table.keys().count()).sum(), "key");
    let foreign_keys = count(tables.iter().map(|table| table.foreign_keys.len()).sum(), "foreign key");

    let mut summary = format!("Read {size} with {rows}, {keys} and {foreign_keys}.");
    if database.skipped_statements > 0 {
        summary += &format!(" Skipped: {} without data.", count(database.skipped_statements, "statement"));
    }

    summary += &describe_dialect(catalog);

    let descriptions = tables.iter().map(|table| describe_table(table, database));
    let places = tables.iter().filter_map(|table| Some((&*table.name.text, catalog.span(table.id)?)));
    Step::new(StepId::Catalog, size, summary).lines(Notation::Text, descriptions).link(places)
}

/// The sentence on the kind of server that gives the sources their meaning, and why it is that one.
fn describe_dialect(catalog: &Catalog) -> String {
    let server = catalog.source_dialect.title();
    match &catalog.dialect_cause {
        DialectCause::Unknown => format!(" The source dialect is {server}, since nothing shows a kind of server."),
        #[cfg(not(target_arch = "wasm32"))]
        DialectCause::LiveDatabase => format!(" The source dialect is {server}, that of the live database."),
        DialectCause::Chosen => format!(" The source dialect is {server}, as chosen."),
        DialectCause::Script(file) => format!(" The source dialect is {server}, as {file} shows."),
    }
}

/// A table's name and size, and then a line for each column, key and foreign key.
fn describe_table(table: &Table, database: &Database) -> String {
    let mut lines = Vec::new();
    for at in table.stored_columns() {
        let column = &table.columns[at];
        let constraint = if column.nullable { "" } else { " not null" };
        lines.push(format!("{} {}{constraint}", column.name, column.ty.name()));
    }
    for key in table.keys() {
        lines.push(format!("key {}", table.describe(key.iter().copied())));
    }
    for key in &table.foreign_keys {
        let target = database.catalog.table(key.target);
        let referring = table.describe(key.columns.iter().map(|&(column, _)| column));
        let referred = target.describe(key.columns.iter().map(|&(_, column)| column));
        lines.push(format!("{referring} → {referred}"));
    }

    let rows = match database.rows(table.id) {
        Some(rows) => count(rows.count, "row"),
        None => "on the server".into(),
    };
    format!("{} ({rows})\n  {}\n", table.name, lines.join("\n  "))
}

pub fn classify(ontology: &Ontology, prefixes: &Prefixes) -> Step {
    let vocabulary = &ontology.vocabulary;
    let roles: Vec<Role> = vocabulary.properties().map(Role::from).collect();
    let mut concepts: Vec<Concept> = vocabulary.own_classes().map(Concept::Class).collect();
    for &role in &roles {
        concepts.push(Concept::Exists(role));
        concepts.push(Concept::Exists(role.inverse()));
    }

    let size = count(ontology.axioms.len(), "axiom");
    let classes = count(vocabulary.own_classes().count(), "class");
    let properties = count(roles.len(), "property");
    let summary = format!("From {size}, found all that is above each of {classes} and {properties}.");

    let concept_lines = concepts.into_iter().filter_map(|concept| superconcepts_line(concept, ontology, prefixes));
    let role_lines = roles.into_iter().filter_map(|role| superroles_line(role, ontology, prefixes));
    let places = ontology.axioms.iter().map(|axiom| (&*axiom.text, &axiom.span));
    Step::new(StepId::Classify, size, summary).lines(Notation::Text, concept_lines.chain(role_lines)).link(places)
}

/// A line such as `:Lecturer ⊑ :Academic, :Person`, or `None` if nothing worth showing is above the concept.
fn superconcepts_line(concept: Concept, ontology: &Ontology, prefixes: &Prefixes) -> Option<String> {
    let describe = |concept| ontology.vocabulary.describe(concept, prefixes);
    let mut above = Vec::new();
    for sup in ontology.superconcepts(concept) {
        let follows_from_roles = match (concept, sup) {
            (Concept::Exists(role), Concept::Exists(superrole)) => ontology.is_subrole(role, superrole),
            _ => false,
        };
        if sup != concept && sup != Concept::THING && !follows_from_roles {
            above.push(describe(sup));
        }
    }
    if !ontology.is_satisfiable(concept) {
        above.push(describe(Concept::NOTHING));
    }
    inclusion_line(&describe(concept), &above)
}

fn superroles_line(role: Role, ontology: &Ontology, prefixes: &Prefixes) -> Option<String> {
    let describe = |role| ontology.vocabulary.describe_role(role, prefixes);
    let above: Vec<String> = ontology.superroles(role).filter(|&sup| sup != role).map(describe).collect();
    inclusion_line(&describe(role), &above)
}

fn inclusion_line(name: &str, above: &[String]) -> Option<String> {
    if above.is_empty() {
        return None;
    }
    Some(format!("{name} ⊑ {}", above.join(", ")))
}

pub fn normalize(mapping: &Mapping, prefixes: &Prefixes) -> Step {
    let size = count(mapping.rules.len(), "rule");
    let summary = format!("Read the source SQL, and split the mapping into {size}, each for one shape of triple.");

    let lines = mapping.rules.iter().map(|rule| describe_rule(&rule.head, &rule.body, &mapping.names, prefixes));
    let places = mapping.rules.iter().filter_map(|rule| rule.origin.place());
    Step::new(StepId::Normalize, size, summary).lines(Notation::Datalog, lines).link(places)
}

/// A rule as `triple(…) :- body.` A body that has subqueries is shown as a tree instead.
fn describe_rule(head: &Quad, body: &Plan, names: &Variables, prefixes: &Prefixes) -> String {
    let mut head_vars = VarSet::default();
    for part in head.parts() {
        head_vars = head_vars.union(&part.vars());
    }
    let body = body.narrow(&head_vars);

    let printer = Printer::new(names, prefixes);
    let head = printer.exprs(head.parts());
    let mut subqueries = Vec::new();
    let atoms = datalog::atoms(&body, &printer, &mut subqueries);
    if subqueries.is_empty() {
        return format!("triple({head}) :- {atoms}.");
    }
    let tree = printer.tree(&body, BODY_SIZE);
    format!("triple({head}) :-\n  {}", tree.trim_end().replace('\n', "\n  "))
}

pub fn saturate(tmapping: &TMapping, ontology: &Ontology, index: &SemanticIndex, prefixes: &Prefixes) -> Step {
    let mut derivations: Vec<(&Predicate, &Derivation)> = Vec::new();
    for (predicate, definition) in &tmapping.definitions {
        for derivation in &definition.derivations {
            derivations.push((predicate, derivation));
        }
    }

    let size = count(derivations.len() + tmapping.open.len(), "rule");
    let summary = if tmapping.is_saturated {
        let added = derivations.iter().filter(|(_, derivation)| derivation.cause.is_some()).count();
        format!("The hierarchies add {}. Those for owl:Thing are not shown.", count(added, "rule"))
    } else {
        "Without reasoning, the mapping stays as it is.".into()
    };

    let thing: &str = ontology.vocabulary.class_iri(ClassId::THING);
    derivations.retain(|(predicate, _)| predicate.iri() != thing);
    let lines = derivations.into_iter().map(|(predicate, derivation)| {
        let head = derived_head(predicate, derivation);
        let rule = describe_rule(&head, &derivation.rule.body, &tmapping.mapping.names, prefixes);
        rule + &cause_comment(derivation, ontology, prefixes)
    });
    let step = Step::new(StepId::Saturate, size, summary).lines(Notation::Datalog, lines);
    if index.names().next().is_none() {
        return step;
    }

    let heading = "The semantic index of the facts: number, name and intervals.".to_owned();
    let entries = index.names().map(|name| index_entry(name, index, ontology, prefixes));
    step.lines(Notation::Text, std::iter::once(heading).chain(entries))
}

/// The triple that a rule of the mapping gives in the definition of a class or property.
fn derived_head(predicate: &Predicate, derivation: &Derivation) -> Quad {
    Quad {
        subject: derivation.subject().clone(),
        predicate: Expr::iri(predicate.property()),
        object: predicate.object_or(|| derivation.object().clone()),
        graph: derivation.rule.head.graph.clone(),
    }
}

/// A Datalog comment with the inclusion that brought a rule into a definition. Empty if none did.
fn cause_comment(derivation: &Derivation, ontology: &Ontology, prefixes: &Prefixes) -> String {
    let vocabulary = &ontology.vocabulary;
    match derivation.cause {
        Some(Cause::Concept(sub, sup)) => {
            format!("  % {} ⊑ {}", vocabulary.describe(sub, prefixes), vocabulary.describe(sup, prefixes))
        }
        Some(Cause::Role(sub, sup)) => {
            format!("  % {} ⊑ {}", vocabulary.describe_role(sub, prefixes), vocabulary.describe_role(sup, prefixes))
        }
        Some(Cause::Individual) | None => String::new(),
    }
}

fn index_entry(name: &Predicate, index: &SemanticIndex, ontology: &Ontology, prefixes: &Prefixes) -> String {
    let mut intervals = Vec::new();
    for interval in index.intervals(name, ontology) {
        intervals.push(format!("[{}, {}]", interval.start(), interval.end()));
    }
    let number = index.number(name).unwrap_or(0);
    format!("{number:>4}  {}  {}", prefixes.shorten(name.iri()), intervals.join(" "))
}

/// Compacts every definition, which a query does only for those that it uses.
pub fn compact(tmapping: &TMapping, without: &[String], prefixes: &Prefixes) -> Step {
    let (definitions, milliseconds) = timed(|| {
        let mut definitions = Vec::new();
        for (predicate, definition) in &tmapping.definitions {
            for scope in tmapping.scopes() {
                definitions.push(tmapping.compact(predicate, definition, scope, without, Some(prefixes)));
            }
        }
        definitions
    });

    let mut rules: Vec<(&Compacted, Plan)> = Vec::new();
    for (compacted, _) in &definitions {
        for part in compacted.plan.parts() {
            if !part.is_empty() {
                rules.push((compacted, part));
            }
        }
    }
    let before: usize = tmapping.definitions.values().map(|definition| definition.derivations.len()).sum();
    let size = count(rules.len(), "rule");
    let summary = format!("Dropping contained rules and merging filters leaves {size} of {before}.");

    let lines = rules.iter().map(|(compacted, part)| describe_compacted_rule(compacted, part, prefixes));
    let mut step = Step::new(StepId::Compact, size, summary).lines(Notation::Datalog, lines);
    step.milliseconds = milliseconds;
    for (compacted, firings) in &definitions {
        let printer = Printer::new(&compacted.names, prefixes);
        for firing in firings {
            let changes_the_rules = firing.rule.ends_with("branches") || firing.rule.ends_with("joins");
            if changes_the_rules {
                step.fire_rule(firing, &printer);
            }
        }
    }
    step
}

/// One branch of a compacted definition as a rule, with the terms that it builds in the head.
fn describe_compacted_rule(compacted: &Compacted, branch: &Plan, prefixes: &Prefixes) -> String {
    let block = Block::of(branch);
    let definitions = block.outputs.iter().cloned().collect();
    let head = compacted.head.map(|term| term.substitute(&definitions));
    let body = Plan::join(block.operands).filter(block.condition);
    describe_rule(&head, &body, &compacted.names, prefixes)
}
