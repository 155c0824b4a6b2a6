//! The tables and columns that a mapping needs, where no database is given.
//!
//! Each source is walked with tables that take any column. A column counts where one table alone can have it, and its
//! uses tell its type. The sources are then read against the result as against any schema.
//!
//! | file | job |
//! |---|---|
//! | `schema` | The tables that are found, and their scripts |
//! | `outline` | The columns of a query, and the table of a name |
//! | `survey`, `walk` | The state of a walk, and the walk over queries and expressions |

mod outline;
mod schema;
mod survey;
mod walk;

use super::parse::parse;
use crate::algebra::SourceDialect;
use crate::database::ServerTraits;
use crate::diagnostic::{Code, Diagnostic, Error, Result, did_you_mean};
use crate::mapping::syntax::{ColumnName, LogicalTable, TermMap, TriplesMaps};
use outline::{Operand, Outline};
use rustc_hash::FxHashMap;
use schema::Tables;
use survey::{Doubt, Survey};

/// What a mapping tells of its database.
#[derive(Default)]
pub struct InferredSchema {
    pub tables: Tables,
    /// By their SQL: the sources with a column whose table cannot be told, and the message that asks for it.
    pub doubts: FxHashMap<String, Diagnostic>,
    /// The uses of columns that their sources do not select.
    errors: Vec<Diagnostic>,
}

impl InferredSchema {
    /// Refuses a mapping that no database could fit.
    pub fn of(maps: &TriplesMaps, dialect: SourceDialect) -> Result<Self> {
        let mut schema = Self::default();
        schema.survey_all(maps, dialect);
        if !schema.doubts.is_empty() {
            // A later source may have shown the table of a column.
            schema = Self { tables: schema.tables, ..Self::default() };
            schema.survey_all(maps, dialect);
        }
        Error::check(&schema.errors)?;
        Ok(schema)
    }

    fn survey_all(&mut self, maps: &TriplesMaps, dialect: SourceDialect) {
        for map in &maps.maps {
            let own_triples = map.triples.iter().filter(|triple| triple.parent.is_none());
            let objects: Vec<&TermMap> = own_triples.map(|triple| &triple.object).collect();
            self.survey(&map.table, &map.columns().collect::<Vec<_>>(), &objects, dialect);
            for triple in &map.triples {
                if let Some(parent) = &triple.parent {
                    self.survey(&parent.table, &triple.parent_columns().collect::<Vec<_>>(), &[], dialect);
                }
            }
        }
    }

    /// Notes what a source needs, with the columns that the mapping uses of it and the objects that they give.
    fn survey(&mut self, source: &LogicalTable, used: &[&ColumnName], objects: &[&TermMap], dialect: SourceDialect) {
        // The reader reports what cannot be parsed.
        let Ok(query) = parse(&source.sql, &source.span, dialect, &ServerTraits::default()) else { return };
        let mut survey = Survey::new(&mut self.tables, dialect);
        let outline = survey.query(&query);
        survey.scopes = vec![outline];

        for column in used {
            if used_column(&mut survey, column).is_none() {
                let error = not_selected(column, &survey.scopes[0]);
                if !self.errors.contains(&error) {
                    self.errors.push(error);
                }
            }
        }
        for object in objects {
            if let TermMap::Column(column, Some(kind)) = object
                && let Some(ty) = kind.value_type()
                && let Some(operand) = used_column(&mut survey, column)
            {
                if operand.is_computed {
                    survey.hold_numbers(&operand, ty);
                } else {
                    for &id in &operand.columns {
                        survey.tables.column(id).mapped = Some(ty);
                    }
                }
            }
        }
        if let Some(doubt) = survey.doubt {
            self.doubts.insert(source.sql.clone(), ask_for_table(&doubt, source));
        }
    }
}

/// The column of a source that a term map names. `None` if the source cannot have it.
fn used_column(survey: &mut Survey, column: &ColumnName) -> Option<Operand> {
    if let Some(operand) = column.readings().find_map(|(_, name)| survey.scopes[0].selects(&name)) {
        return Some(operand.clone());
    }
    let (qualifier, name) = column.readings().last()?;
    survey.column(qualifier.as_ref(), &name)
}

fn not_selected(column: &ColumnName, source: &Outline) -> Diagnostic {
    let written = column.written.trim_matches('"');
    let selected = source.selected.iter().map(|column| &*column.name.text);
    Diagnostic::error(Code::UnknownColumn, format!("the source query has no column \"{written}\""))
        .at(&column.span)
        .hint("add it to the source's select list")
        .maybe_hint(did_you_mean(written, selected))
}

fn ask_for_table(doubt: &Doubt, source: &LogicalTable) -> Diagnostic {
    let column = &doubt.column;
    let aliases = doubt.candidates.iter().filter_map(|candidate| candidate.alias.as_ref());
    let mut spellings: Vec<String> = aliases.map(|alias| format!("{}.{}", alias.written(), column.written())).collect();
    spellings.dedup();
    let mut problem = format!("without a database, nothing tells which table has the column \"{column}\"");
    if !spellings.is_empty() {
        problem += &format!("; put the table's name before it, as in {}", spellings.join(" or "));
    }
    Diagnostic::error(Code::OpaqueSource, problem).at(&source.span.narrow_to(&column.text))
}
