//! The virtual graph as one SQL view, with the hierarchies compiled in. A query is translated onto it pattern by pattern.

use super::parts::any_triple;
use super::{Unfolder, bind};
use crate::algebra::{
    Column, Expr, Kind, Name, Node, Plan, Quad, Rows, Scan, Table, TableId, Type, Var, VarSet, Variables,
};
use crate::tmapping::TMapping;
use oxrdf::vocab::rdf;
use std::collections::BTreeSet;
use std::sync::Arc;

/// The texts of the terms, then the labels of their kinds. Only named graphs bring the last two.
const COLUMNS: [&str; 7] = ["s", "p", "o", "s_kind", "o_kind", "g", "g_kind"];
/// For the subject, the object and the graph: the columns of the text and of the kind.
const TERMS: [(usize, usize); 3] = [(0, 3), (2, 4), (5, 6)];
const GRAPH: usize = 2;
const PROPERTY: usize = 1;

pub struct Tripleview<'a> {
    tmapping: &'a TMapping,
    pub table: Arc<Table>,
}

impl<'a> Tripleview<'a> {
    pub fn new(tmapping: &'a TMapping) -> Self {
        let columns = COLUMNS[..if tmapping.has_graphs() { 7 } else { 5 }]
            .iter()
            .map(|name| Column { nullable: false, ..Column::new(Name::plain(name), Type::Text) });
        Self {
            tmapping,
            table: Arc::new(Table {
                rows: Rows::Tripleview,
                ..Table::new(TableId(usize::MAX), Name::plain("tripleview"), columns.collect())
            }),
        }
    }

    fn has_graphs(&self) -> bool {
        self.table.columns.len() == COLUMNS.len()
    }

    /// Replaces each triple pattern by a scan of the view.
    pub fn translate(&self, plan: &Plan, names: &mut Variables) -> Plan {
        self.translate_from(plan, &mut (0..), names)
    }

    fn translate_from(&self, plan: &Plan, marks: &mut std::ops::RangeFrom<u32>, names: &mut Variables) -> Plan {
        let Node::Triple(pattern) = plan.node() else {
            return plan.map_inputs(|input| self.translate_from(input, marks, names));
        };
        let mark = marks.next().unwrap_or_default();
        if pattern.graph.is_some() && !self.has_graphs() {
            return Plan::empty(plan.vars());
        }
        let mut args: Vec<Expr> =
            self.table.columns.iter().map(|column| names.fresh(column.name.text.clone(), Type::Text).into()).collect();
        if pattern.graph.is_none() && self.has_graphs() {
            args[TERMS[GRAPH].1] = Expr::text("");
        }
        let term = |position: usize| {
            let (text, kind, kinds) =
                (&args[TERMS[position].0], &args[TERMS[position].1], self.kinds(pattern, position));
            let is = |one: &Kind| kind.clone().equals(Expr::text(&one.label()));
            let case = |one: &Kind| match one {
                Kind::Computed => {
                    let is_other = Expr::any(kinds.iter().filter(|other| *other != one).map(is));
                    (
                        is_other.negated(),
                        Expr::term_of(Kind::Computed, Expr::concat([kind.clone(), Expr::text(" "), text.clone()])),
                    )
                }
                _ => (if kinds.len() == 1 { Expr::TRUE } else { is(one) }, Expr::term_of(one.clone(), text.clone())),
            };
            Expr::one_of(kinds.iter().map(case), Type::Term)
        };
        let head = Quad {
            subject: term(0),
            predicate: Expr::term_of(Kind::Iri, args[PROPERTY].clone()),
            object: term(1),
            graph: pattern.graph.as_ref().map(|_| term(GRAPH)),
        };
        let is_bound = Expr::all(head.parts().filter(|part| matches!(part, Expr::Null(_))).cloned().map(Expr::bound));
        let is_named =
            Expr::all(pattern.graph.as_ref().map(|_| args[TERMS[GRAPH].1].clone().equals(Expr::text("")).negated()));
        bind(
            Plan::scan(Arc::clone(&self.table), args.into_iter().enumerate().collect())
                .serving(mark)
                .filter(is_bound.and(is_named)),
            &head,
            pattern,
        )
    }

    /// The kinds that the view can have at a position of [`TERMS`], in the rows of the pattern's property.
    fn kinds(&self, pattern: &Quad, position: usize) -> BTreeSet<Kind> {
        let (named, mut kinds) = (pattern.graph.is_some(), BTreeSet::new());
        let mut add = |terms: [Option<&Expr>; 3]| {
            kinds.extend(
                terms[position]
                    .and_then(Expr::as_term)
                    .filter(|_| terms[2].is_some() == named)
                    .map(|term| term.0.kind.clone()),
            )
        };
        for (predicate, definition) in self
            .tmapping
            .definitions
            .iter()
            .filter(|(predicate, _)| pattern.predicate.as_iri().is_none_or(|iri| iri == predicate.property()))
        {
            for derivation in &definition.derivations {
                add([
                    Some(derivation.subject()),
                    Some(&predicate.object_or(|| derivation.object().clone())),
                    derivation.rule.head.graph.as_ref(),
                ]);
            }
        }
        self.tmapping
            .open
            .iter()
            .for_each(|rule| add([Some(&rule.head.subject), Some(&rule.head.object), rule.head.graph.as_ref()]));
        kinds
    }

    /// The parts of the view, each a plan with the variables `columns`. No two share a row.
    pub fn definition(&self, columns: &[Var], unfolder: &mut Unfolder) -> Vec<Plan> {
        let parts = unfolder.graph_parts();
        parts
            .iter()
            .map(|part| unfolder.unfold_part(part))
            .map(|(pattern, plan)| self.rows(plan, &pattern, columns))
            .collect()
    }

    fn rows(&self, matches: Plan, pattern: &Quad, columns: &[Var]) -> Plan {
        let Quad { subject, predicate, object, graph } = pattern.clone();
        let of_graph = |part: fn(Expr) -> Expr| graph.clone().map_or(Expr::text(""), part);
        let values = [
            subject.clone().lexical(),
            predicate.lexical(),
            object.clone().lexical(),
            subject.label(),
            object.label(),
            of_graph(Expr::lexical),
            of_graph(Expr::label),
        ];
        matches.project(columns.iter().copied().zip(values).collect())
    }

    /// Does for the embedded store what a server does: puts in those parts of the view that a scan's constants allow.
    pub fn expand(&self, plan: &Plan, unfolder: &mut Unfolder) -> Plan {
        match plan.node() {
            Node::Scan(scan) if scan.table.rows == Rows::Tripleview => self.expand_scan(scan, plan.vars(), unfolder),
            _ => plan.map_inputs(|input| self.expand(input, unfolder)),
        }
    }

    fn expand_scan(&self, scan: &Scan, vars: &VarSet, unfolder: &mut Unfolder) -> Plan {
        let constant = |column: usize| scan.arg(column).and_then(Expr::as_str);
        let is_class = constant(PROPERTY) == Some(rdf::TYPE.as_str())
            && constant(TERMS[1].1).is_none_or(|kind| kind == "iri")
            && self.tmapping.open.is_empty();
        let columns: Vec<Var> = self
            .table
            .columns
            .iter()
            .map(|column| unfolder.names.fresh(column.name.text.clone(), Type::Text))
            .collect();
        let parts = self.tmapping.scopes().map(|named| {
            let pattern =
                any_triple(constant(PROPERTY), constant(TERMS[1].0).filter(|_| is_class), named, unfolder.names);
            self.rows(unfolder.unfold(&Plan::triple(pattern.clone())), &pattern, &columns)
        });
        let view = Plan::union(&columns.iter().copied().collect(), parts);
        let first =
            |var: Var| scan.args.iter().find(|arg| arg.1.as_var() == Some(var)).map(|arg| Expr::from(columns[arg.0]));
        let matches =
            scan.args.iter().map(|(column, arg)| Expr::from(columns[*column]).equals(arg.replace_vars(&first)));
        view.filter(Expr::all(matches)).project(vars.iter().filter_map(|var| Some((var, first(var)?))).collect())
    }
}
