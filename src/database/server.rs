//! What is known of the server for which the sources are written, besides its kind.

use crate::algebra::{AsciiOrder, CaseBlind, Collation, SourceDialect};

/// How the comment starts in which `obda dump` names the kind of server of its inputs.
pub const DUMP_MARKER: &str = "-- obda source dialect:";

/// Why the inputs have their kind of server.
#[derive(Clone, Debug, Default)]
pub enum DialectCause {
    /// Nothing tells it.
    #[default]
    Unknown,
    #[cfg(not(target_arch = "wasm32"))]
    LiveDatabase,
    /// The user has named it.
    Chosen,
    /// The script of this name shows it.
    Script(String),
}

/// The two servers that count as [`SourceDialect::MySql`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MySqlProduct {
    MySql,
    MariaDb,
}

/// What a call of a function does to the rows of its query.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// It gives a value for each row.
    Scalar,
    /// It gives a value for each group or window.
    Aggregate,
    /// It gives any number of rows.
    SetReturning,
}

/// What the dump or the live database shows of its server.
#[derive(Clone, Debug, Default)]
pub struct ServerTraits {
    /// `None` where the inputs do not tell MySQL from MariaDB.
    pub product: Option<MySqlProduct>,
    /// The parts of MySQL's `sql_mode`, in capitals, if they are known.
    pub sql_mode: Option<Vec<String>>,
    /// The collation of a text that comes from no column, if the inputs name it.
    pub collation: Option<Collation>,
}

impl ServerTraits {
    /// Whether `sql_mode` is known to have such as `PIPES_AS_CONCAT`.
    pub fn has_mode(&self, mode: &str) -> bool {
        self.sql_mode.iter().flatten().any(|known| known == mode)
    }
}

/// The collation that a server of this kind has unless it is set up otherwise.
pub fn usual_collation(dialect: SourceDialect, product: Option<MySqlProduct>) -> Collation {
    let case_blind =
        |pads, ignores_accents| Collation::CaseBlind(CaseBlind { pads, ignores_accents, order: AsciiOrder::Unknown });
    match dialect {
        SourceDialect::Standard | SourceDialect::Sqlite | SourceDialect::Oracle | SourceDialect::H2 => {
            Collation::CodePoints
        }
        SourceDialect::PostgreSql => Collation::Locale,
        // Every default of MariaDB pads. That of MySQL did until 8.0.
        SourceDialect::MySql if product == Some(MySqlProduct::MariaDb) => case_blind(Some(true), true),
        SourceDialect::MySql => case_blind(None, true),
        SourceDialect::SqlServer => case_blind(Some(true), false),
    }
}

impl FunctionKind {
    /// The kind of all of these functions, if they are of one kind.
    pub fn common(kinds: &[Self]) -> Option<Self> {
        let first = *kinds.first()?;
        if kinds.iter().all(|&kind| kind == first) { Some(first) } else { None }
    }
}
