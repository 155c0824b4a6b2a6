//! How a server compares and orders texts.

/// How the source's server compares and orders the texts of a column.
///
/// Only the SQL in a source follows it. SPARQL compares texts by their code points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Collation {
    /// By code points: PostgreSQL's `C`, SQLite's `BINARY`, MySQL's `utf8mb4_0900_bin`.
    CodePoints,
    /// By code points, after the shorter text is filled up with spaces: MySQL's `utf8mb4_bin`.
    PaddedCodePoints,
    /// A `_ci` collation of MySQL or SQL Server, in which ASCII letters equal only themselves in either case.
    CaseBlind(CaseBlind),
    /// SQLite's `NOCASE`: by code points, with `A` to `Z` read as `a` to `z`.
    NoCase,
    /// SQLite's `RTRIM`: by code points, without the spaces at the end.
    RightTrimmed,
    /// Only identical texts are equal, and their order is that of a locale, as with PostgreSQL's `en_US.utf8`.
    Locale,
    /// Only the server can tell which texts are equal.
    Unknown,
}

/// What tells one case-blind collation from another, as in `utf8mb4_general_ci` and `utf8mb4_0900_as_ci`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CaseBlind {
    /// Whether the shorter text is filled up with spaces. `None` if the inputs do not tell.
    pub pads: Option<bool>,
    /// Whether `é` may equal `e`. If not, a letter outside ASCII may still equal one inside, as `ª` does `a`.
    pub ignores_accents: bool,
    pub order: AsciiOrder,
}

/// How a case-blind collation orders the characters of ASCII. Each has the space, then digits, then letters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum AsciiOrder {
    /// By the code points of the capitals, so `_` comes after `z`: `utf8mb4_general_ci`.
    Capitals,
    /// By the Unicode Collation Algorithm, which has punctuation before digits, and skips most control characters.
    Unicode,
    /// The place of punctuation and of control characters is not known.
    Unknown,
}

impl Collation {
    /// Whether only identical texts are equal.
    pub fn has_exact_equality(self) -> bool {
        matches!(self, Self::CodePoints | Self::Locale)
    }

    /// The collation of MySQL or MariaDB that has this name, in lower case.
    pub fn of_mysql(name: &str) -> Self {
        let (charset, rest) = name.split_once('_').unwrap_or((name, ""));
        let is_unicode = matches!(charset, "utf8" | "utf8mb3" | "utf8mb4");
        // In these, ASCII is in its own order. MySQL's `latin1` has such as `€` at other places than Unicode has.
        if !is_unicode && !matches!(charset, "latin1" | "ascii") {
            return Self::Unknown;
        }

        let case_blind =
            |pads, ignores_accents, order| Self::CaseBlind(CaseBlind { pads: Some(pads), ignores_accents, order });
        match rest {
            "bin" => Self::PaddedCodePoints,
            "0900_bin" | "nopad_bin" => Self::CodePoints,
            "general_ci" | "swedish_ci" if charset == "latin1" => case_blind(true, true, AsciiOrder::Unknown),
            "swedish_nopad_ci" if charset == "latin1" => case_blind(false, true, AsciiOrder::Unknown),
            "general_ci" => case_blind(true, true, AsciiOrder::Capitals),
            "general_nopad_ci" => case_blind(false, true, AsciiOrder::Capitals),
            "unicode_ci" | "unicode_520_ci" | "uca1400_ai_ci" => case_blind(true, true, AsciiOrder::Unicode),
            "unicode_nopad_ci" | "unicode_520_nopad_ci" | "uca1400_nopad_ai_ci" | "0900_ai_ci" => {
                case_blind(false, true, AsciiOrder::Unicode)
            }
            "uca1400_as_ci" => case_blind(true, false, AsciiOrder::Unicode),
            "uca1400_nopad_as_ci" | "0900_as_ci" => case_blind(false, false, AsciiOrder::Unicode),
            // A language has rules of its own: Turkish does not take `i` for `I`, and Czech reads `ch` as one letter.
            _ => Self::Unknown,
        }
    }

    /// The collation of SQLite that has this name, in lower case.
    pub fn of_sqlite(name: &str) -> Self {
        match name {
            "binary" => Self::CodePoints,
            "nocase" => Self::NoCase,
            "rtrim" => Self::RightTrimmed,
            _ => Self::Unknown,
        }
    }

    /// The collation of SQL Server that has this name, in lower case.
    pub fn of_sql_server(name: &str) -> Self {
        let is_general = name.starts_with("latin1_general_") || name.starts_with("sql_latin1_general_cp1_");
        let has = |part: &str| name.split('_').any(|own| own == part);
        if has("bin2") {
            Self::PaddedCodePoints
        } else if is_general && has("ci") {
            Self::CaseBlind(CaseBlind { pads: Some(true), ignores_accents: has("ai"), order: AsciiOrder::Unknown })
        } else {
            Self::Unknown
        }
    }

    /// The collation that PostgreSQL itself has under this name, in lower case. A user's may take any texts for equal.
    pub fn of_postgresql(name: &str) -> Self {
        let language = name.split(['_', '-']).next().unwrap_or_default();
        let is_locale = matches!(language.len(), 2 | 3) && (name.ends_with("-x-icu") || is_posix_locale(name));
        match name {
            "c" | "posix" | "c.utf8" | "c.utf-8" | "ucs_basic" | "pg_c_utf8" => Self::CodePoints,
            "default" | "unicode" => Self::Locale,
            _ if is_locale => Self::Locale,
            _ => Self::Unknown,
        }
    }
}

/// Whether a name is such as `en_us` or `de_de.utf8`.
fn is_posix_locale(name: &str) -> bool {
    let locale = name.split(['.', '@']).next().unwrap_or_default();
    locale.split_once('_').is_some_and(|(_, country)| country.len() == 2 && country != "ci" && country != "ai")
}
