//! Keeps in a dump what the sources of a mapping need for their meaning: the kind of server, and the collations.

use crate::algebra::{AsciiOrder, Collation, Column, SourceDialect, Table, Type};
use crate::database::{Catalog, DUMP_MARKER, usual_collation};
use crate::diagnostic::{Code, Diagnostic};
use crate::sql::dialect::Dialect;
use std::sync::Arc;

/// The comment that gives the sources their kind of server when the dump is loaded again.
/// A dump for SQLite or MySQL always needs one, since it would otherwise show that server.
pub fn marker(catalog: &Catalog, dialect: Dialect) -> Option<String> {
    if catalog.source_dialect == SourceDialect::Standard && !matches!(dialect, Dialect::Sqlite | Dialect::Mysql) {
        return None;
    }
    Some(format!("{DUMP_MARKER} {}", catalog.source_dialect))
}

/// What follows a column's type to give it its collation, in a dump for its own kind of server.
/// It is empty for the server's default. `None` if the dump cannot name the collation.
pub fn collate_clause(catalog: &Catalog, column: &Column, dialect: Dialect) -> Option<String> {
    match (catalog.source_dialect, dialect) {
        _ if column.ty != Type::Text => None,
        (SourceDialect::MySql, Dialect::Mysql) => on_mysql(column.collation),
        (SourceDialect::Sqlite, Dialect::Sqlite) if column.collation == Collation::NoCase => {
            Some(" COLLATE NOCASE".into())
        }
        (SourceDialect::Sqlite, Dialect::Sqlite) if column.collation == Collation::RightTrimmed => {
            Some(" COLLATE RTRIM".into())
        }
        (SourceDialect::PostgreSql, Dialect::Postgresql) if column.collation == Collation::CodePoints => {
            Some(" COLLATE \"C\"".into())
        }
        _ => None,
    }
}

/// MySQL and MariaDB each skip the comment with the other's name for a collation.
fn on_mysql(collation: Collation) -> Option<String> {
    let both = |name: &str| format!(" COLLATE utf8mb4_{name}");
    let each = |mysql: &str, mariadb: &str| format!(" COLLATE /*M! utf8mb4_{mariadb} */ /*!80017 utf8mb4_{mysql} */");
    match collation {
        Collation::CodePoints => Some(each("0900_bin", "nopad_bin")),
        Collation::PaddedCodePoints => Some(both("bin")),
        Collation::CaseBlind(blind) => match (blind.pads, blind.ignores_accents, blind.order) {
            (None, ..) => Some(String::new()),
            (Some(true), true, AsciiOrder::Capitals | AsciiOrder::Unknown) => Some(both("general_ci")),
            (Some(true), true, AsciiOrder::Unicode) => Some(both("unicode_520_ci")),
            (Some(false), true, AsciiOrder::Unicode) => Some(each("0900_ai_ci", "unicode_520_nopad_ci")),
            (Some(false), true, AsciiOrder::Capitals | AsciiOrder::Unknown) => {
                Some(each("0900_ai_ci", "general_nopad_ci"))
            }
            (Some(true), false, _) => Some(each("0900_as_ci", "uca1400_as_ci")),
            (Some(false), false, _) => Some(each("0900_as_ci", "uca1400_nopad_as_ci")),
        },
        Collation::NoCase | Collation::RightTrimmed | Collation::Locale | Collation::Unknown => None,
    }
}

/// A note if a column loses a collation that is not the usual one of its server.
pub fn lost_collation(catalog: &Catalog, tables: &[&Arc<Table>], dialect: Dialect) -> Option<Diagnostic> {
    if catalog.source_dialect == SourceDialect::Standard {
        return None;
    }
    let usual = usual_collation(catalog.source_dialect, None);
    for table in tables {
        for (at, column) in table.columns.iter().enumerate() {
            let are_both_blind =
                matches!((column.collation, usual), (Collation::CaseBlind(_), Collation::CaseBlind(_)));
            let is_usual = column.ty != Type::Text || column.collation == usual || are_both_blind;
            if !is_usual && collate_clause(catalog, column, dialect).is_none() {
                let problem = format!("this dump does not keep collations, such as that of {}", table.describe([at]));
                let hint = "a source that compares or orders such texts may give other rows on it";
                return Some(Diagnostic::note(Code::SourceDialect, problem).hint(hint));
            }
        }
    }
    None
}
