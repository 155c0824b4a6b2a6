//! Every limit on the input, in one place. `docs/inputs.md` lists them.

use super::code::Code;
use super::message::Diagnostic;

/// Besides its stack in linear memory, wasm uses that of its host. In a worker of Chrome that has 500 kB.
const HAS_SMALL_STACK: bool = cfg!(target_arch = "wasm32");

/// The stack that a native thread needs for the deepest input within the limits. Only the part in use takes memory.
pub const STACK_BYTES: usize = 64 << 20;

/// The unpacked size of one file.
pub const FILE_BYTES: usize = 1 << 30;
/// How many times its size a packed file may unpack to. Real dumps reach about 30.
pub const EXPANSION: usize = 200;
/// What a packed file may unpack to, however small it is.
pub const ANY_EXPANSION: usize = 64 << 20;
/// Archives within archives.
pub const ARCHIVE_NESTING: usize = 3;
/// The files in one archive.
pub const ARCHIVE_FILES: usize = 10_000;
/// The tables of a database.
pub const TABLES: usize = 10_000;
/// The columns of a table, and the variables of a query.
pub const COLUMNS: usize = 2_000;
/// The values that the rows of one table leave out, and that are filled in.
pub const OMITTED_VALUES: usize = 10_000_000;
/// The tables and views that one source reads, counting each use.
pub const SOURCE_TABLES: usize = 1_000;
/// The columns in one template.
pub const TEMPLATE_COLUMNS: usize = 100;
/// The combinations of a predicate, an object and a graph in one triples map.
pub const MAP_TRIPLES: usize = 10_000;
/// The members of one axiom that makes them all disjoint.
pub const DISJOINT_MEMBERS: usize = 1_000;
/// The inclusions that follow from an ontology, counting each way into one.
pub const INCLUSIONS: usize = 10_000_000;
/// A text that a query or a source computes.
pub const TEXT_BYTES: usize = 16 << 20;
/// XML elements within each other. An RDF list may take two for each member.
pub const XML_NESTING: usize = 2_000;
/// The expansion of one XML entity.
pub const ENTITY_BYTES: usize = 4_096;
/// Brackets within brackets, in any language.
pub const NESTING: usize = 48;
/// How deeply the operators may nest whose operand a parser reads twice, such as `!` in SPARQL and POSITION in SQL.
/// Each doubles the time.
pub const RETRIED_NESTING: usize = 12;
/// The height of the tree of a query or of source SQL. Chains of operators count too.
pub const DEPTH: usize = 200;
/// The computed variables of a query in a row. A query or source SQL may have twice as many operators in all.
pub const CHAIN: usize = 1_000;
/// The height of the tree that source SQL is parsed into, where each operator of a chain is a level.
pub const SQL_HEIGHT: usize = if HAS_SMALL_STACK { CHAIN } else { 2 * CHAIN };
/// The operators of a plan above each other. Each EXISTS, OPTIONAL or outer join is one, and a MINUS is three.
pub const PLAN_HEIGHT: usize = if HAS_SMALL_STACK { 850 } else { 5_000 };
/// The triple patterns of a query.
pub const PATTERNS: usize = 1_000;
/// The operators of a plan, counting a shared part each time that it appears.
pub const PLAN_OPERATORS: usize = 100_000;
/// The nodes of one expression, after its terms are taken apart.
pub const EXPRESSION_NODES: usize = 200_000;
/// The conjunctive queries in the rewriting of one connected part of a query.
pub const REWRITING_QUERIES: usize = 1_000;
/// The steps spent on finding and combining the tree witnesses of one connected part of a query.
pub const REWRITING_STEPS: usize = 200_000;
/// The combinations of class and property names that one basic graph pattern is instantiated with.
pub const INSTANTIATIONS: usize = 200_000;
/// The rows of one intermediate result in the embedded store.
pub const INTERMEDIATE_ROWS: usize = 20_000_000;
/// The rounds of a recursive WITH query in the embedded store.
pub const RECURSION_ROUNDS: usize = 100_000;
/// All texts in the rows of a recursive WITH query, or that a window concatenates for one partition.
pub const COMPUTED_TEXTS_BYTES: usize = 256 << 20;
/// The errors reported at once.
pub const MESSAGES: usize = 100;
/// The names that are reported as undeclared, and as unmapped.
pub const REPORTED_NAMES: usize = 500;

/// The error for a limit. `what` is a clause, such as "this table has more than 2000 columns".
pub fn exceeded(what: String) -> Diagnostic {
    Diagnostic::error(Code::Limit, format!("{what}, which is past the limit"))
}
