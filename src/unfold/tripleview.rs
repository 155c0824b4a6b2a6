//! The virtual graph as one SQL view, with the hierarchies compiled in. A query is translated onto it pattern by pattern.

use super::matching::Triples;
use super::parts::any_triple;
use super::unfolder::Unfolder;
use crate::algebra::{
    Column, Expr, Kind, Name, Node, Plan, Quad, Rows, Scan, Table, TableId, Type, Var, VarSet, Variables,
};
use crate::tmapping::TMapping;
use oxrdf::vocab::rdf;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The texts of the terms, then the labels of their kinds.
const TRIPLE_COLUMNS: [&str; 5] = ["s", "p", "o", "s_kind", "o_kind"];
/// The columns that follow if there are named graphs. Both are empty for the default graph.
const GRAPH_COLUMNS: [&str; 2] = ["g", "g_kind"];
/// The property is always an IRI, so it has no column for its kind.
const PROPERTY_COLUMN: usize = 1;

/// A term of a triple that takes two columns of the view.
#[derive(Clone, Copy)]
enum Position {
    Subject,
    Object,
    Graph,
}

impl Position {
    fn text_column(self) -> usize {
        match self {
            Self::Subject => 0,
            Self::Object => 2,
            Self::Graph => 5,
        }
    }

    fn kind_column(self) -> usize {
        match self {
            Self::Subject => 3,
            Self::Object => 4,
            Self::Graph => 6,
        }
    }
}

/// The view `tripleview(s, p, o, s_kind, o_kind)`, which has a row of texts for each triple.
pub struct Tripleview<'a> {
    tmapping: &'a TMapping,
    pub table: Arc<Table>,
}

impl<'a> Tripleview<'a> {
    pub fn new(tmapping: &'a TMapping) -> Self {
        let column = |name: &str| Column { nullable: false, ..Column::new(Name::plain(name), Type::Text) };
        let mut columns = Vec::from(TRIPLE_COLUMNS.map(column));
        if tmapping.has_graphs() {
            columns.extend(GRAPH_COLUMNS.map(column));
        }
        let table = Table::new(TableId(usize::MAX), Name::plain("tripleview"), columns);
        Self { tmapping, table: Arc::new(Table { rows: Rows::Tripleview, ..table }) }
    }

    fn has_graphs(&self) -> bool {
        self.table.columns.len() > TRIPLE_COLUMNS.len()
    }

    /// A fresh variable for each column.
    fn fresh_columns(&self, names: &mut Variables) -> impl Iterator<Item = Var> {
        self.table.columns.iter().map(|column| names.fresh(column.name.text.clone(), Type::Text))
    }

    /// Replaces each triple pattern by a scan of the view.
    pub fn translate(&self, plan: &Plan, names: &mut Variables) -> Plan {
        let mut next_mark = 0;
        self.replace_patterns(plan, &mut next_mark, names)
    }

    fn replace_patterns(&self, plan: &Plan, next_mark: &mut u32, names: &mut Variables) -> Plan {
        let Node::Triple(pattern) = plan.node() else {
            return plan.map_inputs(|input| self.replace_patterns(input, next_mark, names));
        };
        let mark = *next_mark;
        *next_mark += 1;
        if pattern.graph.is_some() && !self.has_graphs() {
            return Plan::empty(plan.vars());
        }
        self.scan_for(pattern, mark, names)
    }

    /// The matches of a pattern in the view. A trace finds the scan by its mark.
    fn scan_for(&self, pattern: &Quad, mark: u32, names: &mut Variables) -> Plan {
        let mut args: Vec<Expr> = self.fresh_columns(names).map(Expr::from).collect();
        let mut head = Quad {
            subject: self.term_at(Position::Subject, pattern, &args),
            predicate: Expr::term_of(Kind::Iri, args[PROPERTY_COLUMN].clone()),
            object: self.term_at(Position::Object, pattern, &args),
            graph: None,
        };

        let graph_kind = Position::Graph.kind_column();
        let mut is_in_scope = Expr::TRUE;
        if pattern.graph.is_some() {
            head.graph = Some(self.term_at(Position::Graph, pattern, &args));
            is_in_scope = args[graph_kind].clone().equals(Expr::text("")).negated();
        } else if self.has_graphs() {
            args[graph_kind] = Expr::text("");
        }

        // A term is NULL if no rule gives this property, and then nothing matches.
        let is_undefined = head.parts().any(|part| matches!(part, Expr::Null(_)));
        let condition = if is_undefined { Expr::FALSE } else { is_in_scope };
        let scan = Plan::scan(Arc::clone(&self.table), args.into_iter().enumerate().collect());
        let plan = scan.serving(mark).filter(condition);
        Triples { head, plan }.matching(pattern)
    }

    /// Builds a term from its two columns, with a case for each kind that it can have.
    fn term_at(&self, position: Position, pattern: &Quad, args: &[Expr]) -> Expr {
        let text = &args[position.text_column()];
        let label = &args[position.kind_column()];
        let kinds = self.kinds_at(position, pattern);
        let has_kind = |kind: &Kind| label.clone().equals(Expr::text(&kind.label()));

        let mut cases = Vec::with_capacity(kinds.len());
        for kind in &kinds {
            if *kind == Kind::Computed {
                // The label of a computed kind comes from the data, so this case takes every label that the other kinds
                // do not have.
                let has_other_kind = Expr::any(kinds.iter().filter(|other| *other != kind).map(has_kind));
                let labelled = Expr::concat([label.clone(), Expr::text(" "), text.clone()]);
                cases.push((has_other_kind.negated(), Expr::term_of(Kind::Computed, labelled)));
            } else {
                let condition = if kinds.len() == 1 { Expr::TRUE } else { has_kind(kind) };
                cases.push((condition, Expr::term_of(kind.clone(), text.clone())));
            }
        }
        Expr::one_of(cases, Type::Term)
    }

    /// The kinds that the view can have at a position, in the rows of the pattern's property.
    fn kinds_at(&self, position: Position, pattern: &Quad) -> BTreeSet<Kind> {
        let mut kinds = BTreeSet::new();
        let mut add = |subject: &Expr, object: &Expr, graph: Option<&Expr>| {
            let term = match position {
                Position::Subject => Some(subject),
                Position::Object => Some(object),
                Position::Graph => graph,
            };
            let is_in_scope = graph.is_some() == pattern.graph.is_some();
            if is_in_scope && let Some((shape, _)) = term.and_then(Expr::as_term) {
                kinds.insert(shape.kind.clone());
            }
        };

        for (predicate, definition) in &self.tmapping.definitions {
            if pattern.predicate.as_iri().is_some_and(|iri| iri != predicate.property()) {
                continue;
            }
            for derivation in &definition.derivations {
                let object = predicate.object_or(|| derivation.object().clone());
                add(derivation.subject(), &object, derivation.rule.head.graph.as_ref());
            }
        }
        for rule in &self.tmapping.open {
            add(&rule.head.subject, &rule.head.object, rule.head.graph.as_ref());
        }
        kinds
    }

    /// The parts of the view, each a plan with the variables `columns`. No two share a row.
    pub fn definition(&self, columns: &[Var], unfolder: &mut Unfolder) -> Vec<Plan> {
        let mut plans = Vec::new();
        for part in unfolder.graph_parts() {
            let (pattern, matches) = unfolder.unfold_part(&part);
            plans.push(as_rows(matches, &pattern, columns));
        }
        plans
    }

    /// Does for the embedded store what a server does: puts in those parts of the view that a scan's constants allow.
    pub fn expand(&self, plan: &Plan, unfolder: &mut Unfolder) -> Plan {
        match plan.node() {
            Node::Scan(scan) if scan.table.rows == Rows::Tripleview => self.expand_scan(scan, plan.vars(), unfolder),
            _ => plan.map_inputs(|input| self.expand(input, unfolder)),
        }
    }

    fn expand_scan(&self, scan: &Scan, vars: &VarSet, unfolder: &mut Unfolder) -> Plan {
        let property = constant(scan, PROPERTY_COLUMN);
        let class = self.class_of(scan);
        let columns: Vec<Var> = self.fresh_columns(unfolder.names).collect();
        let mut parts = Vec::new();
        for scope in self.tmapping.scopes() {
            let pattern = any_triple(property, class, scope, unfolder.names);
            let matches = unfolder.unfold(&Plan::triple(pattern.clone()));
            parts.push(as_rows(matches, &pattern, &columns));
        }
        let view = Plan::union(&columns.iter().copied().collect(), parts);

        // Each variable of the scan is the first column that it stands in.
        let column_of = |var: Var| Some(Expr::from(columns[scan.column_of(var)?]));
        let equalities =
            scan.args.iter().map(|(at, arg)| Expr::from(columns[*at]).equals(arg.replace_vars(&column_of)));
        let outputs = vars.iter().filter_map(|var| Some((var, column_of(var)?)));
        view.filter(Expr::all(equalities)).project(outputs.collect())
    }

    /// The one class whose members a scan asks for. `None` also if an open rule may give a literal with the same text.
    fn class_of<'s>(&self, scan: &'s Scan) -> Option<&'s str> {
        let is_typing = constant(scan, PROPERTY_COLUMN) == Some(rdf::TYPE.as_str());
        let may_be_iri = constant(scan, Position::Object.kind_column()).is_none_or(|kind| kind == "iri");
        if !is_typing || !may_be_iri || !self.tmapping.open.is_empty() {
            return None;
        }
        constant(scan, Position::Object.text_column())
    }
}

/// The text that a scan asks of a column.
fn constant(scan: &Scan, column: usize) -> Option<&str> {
    scan.arg(column)?.as_str()
}

/// The matches of a pattern as rows of the view, with the variables `columns`.
fn as_rows(matches: Plan, pattern: &Quad, columns: &[Var]) -> Plan {
    let Quad { subject, predicate, object, graph } = pattern.clone();
    let values = [
        subject.clone().lexical(),
        predicate.lexical(),
        object.clone().lexical(),
        subject.label(),
        object.label(),
        graph.clone().map_or(Expr::text(""), Expr::lexical),
        graph.map_or(Expr::text(""), Expr::label),
    ];
    matches.project(columns.iter().copied().zip(values).collect())
}
