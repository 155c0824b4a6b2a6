//! The kinds of problem. `docs/diagnostics.md` lists the same ones.

use strum::{IntoStaticStr, VariantArray};

/// What a [`Diagnostic`](super::Diagnostic) is about. Programs see its name in kebab case, such as `unknown-column`,
/// so a variant is never renamed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum Code {
    /// A column's name fits several columns of a source.
    AmbiguousColumn,
    /// A table's name fits several tables.
    AmbiguousTable,
    /// A column of a CSV file stays text, since its cells can be read in several ways, or a few are no numbers or dates.
    AmbiguousValues,
    /// A mapped property is below an annotation property, which gets no triples from it.
    AnnotationSubproperty,
    /// A zip or gzip file cannot be unpacked.
    Archive,
    /// Without a database, a column's type is taken from the query.
    AssumedType,
    /// The base IRI is invalid.
    BaseIri,
    /// A query uses a prefix of the mapping or the ontology.
    BorrowedPrefix,
    /// The caller stopped the query.
    Cancelled,
    /// The reader of the output has gone.
    ClosedPipe,
    /// A row leaves a value to the server.
    ComputedDefault,
    /// A live database cannot be reached.
    Connection,
    /// A CSV file is malformed.
    Csv,
    /// The header of a CSV file has a number in it, or a later row repeats it.
    CsvHeader,
    /// A row of a CSV file lacks cells.
    CsvShortRow,
    /// Lines above the header of a CSV file are skipped.
    CsvTitle,
    /// The last row of a CSV file looks like a total.
    CsvTotal,
    /// A row gives an invalid term, or a value that cannot be read.
    DataError,
    /// The URL of a live database is invalid or unsafe, or asks for something that is not supported.
    DatabaseUrl,
    /// Not every value of a column fits its datatype.
    DatatypeColumn,
    /// A mapped datatype lies outside the property's range.
    DatatypeRange,
    /// A literal has a datatype that the ontology defines.
    DefinedDatatype,
    /// A script drops a table that another file has filled.
    DroppedTable,
    /// A table defines a column twice, or a statement lists one twice.
    DuplicateColumn,
    /// Two tables have one name.
    DuplicateTable,
    /// A query computes with durations or orders them, which SPARQL 1.1 does not define.
    Duration,
    /// A file has no content.
    EmptyFile,
    /// A file is not in the encoding that it should have.
    Encoding,
    /// GlueSQL refuses a statement.
    Execution,
    /// An aggregate counts solutions once that differ only in an existential variable or a blank node.
    ExistentialAggregate,
    /// A foreign key does not fit the key that it refers to.
    ForeignKey,
    /// The answers cannot be written in the chosen format.
    Format,
    /// A parameter of a live database's URL, or a flag of the server's `sql_mode`, is not used.
    IgnoredSetting,
    /// The printed SQL can meet a limit of the server's numbers or times.
    InexactSql,
    /// A dialect has no exact SQL for an operation or a value, or a syntax of mappings cannot hold a mapping.
    Inexpressible,
    /// Without a database, the tables are taken from the mapping.
    InferredSchema,
    /// A fault of the engine itself.
    Internal,
    /// A mapping has an invalid IRI.
    InvalidIri,
    /// A mapping has an invalid language tag.
    InvalidLanguage,
    /// A mapping breaks a rule of R2RML.
    InvalidMapping,
    /// A template is malformed.
    InvalidTemplate,
    /// A value does not fit its column's type.
    InvalidValue,
    /// Writing or serving fails.
    Io,
    /// A data property is mapped to something that is no literal.
    IriForDataProperty,
    /// An input or a query is past a stated limit.
    Limit,
    /// An object property is mapped to a literal.
    LiteralForObjectProperty,
    /// An axiom lacks a part, or has a wrong one.
    MalformedAxiom,
    /// A class expression in a query lacks a part, or has a wrong one.
    MalformedClassExpression,
    /// An imported ontology is not among the files.
    MissingImport,
    /// A key would save self-joins.
    MissingKey,
    /// A name in a standard namespace does not exist.
    MisspeltTerm,
    /// A file is binary.
    NotText,
    /// An `.obda` file has a syntax error.
    ObdaSyntax,
    /// The live database has known faults.
    OldServer,
    /// A source has SQL that is not understood here.
    OpaqueSource,
    /// An axiom is outside OWL 2 QL.
    OutsideProfile,
    /// A file in one of OWL's own syntaxes has an error.
    OwlSyntax,
    /// A column has another type in a partition than in its table.
    Partition,
    /// An RDF file has a syntax error.
    RdfSyntax,
    /// A regular expression is invalid.
    Regex,
    /// MySQL's `AUTO_INCREMENT` gives a row the next number in place of its 0.
    RenumberedRow,
    /// A value is rounded to the single precision of its column.
    RoundedValue,
    /// A row has too many or too few values.
    RowWidth,
    /// `owl:sameAs` is mapped, but merges nothing.
    SameAs,
    /// A live database refuses a statement, or cuts or changes its result.
    Server,
    /// A script calls a function, which is not run.
    SkippedCall,
    /// A script has a trigger, which is not run.
    SkippedTrigger,
    /// No SQL is printed for the kind of server of the inputs, or that kind or a collation is in doubt or is lost.
    SourceDialect,
    /// A query has a syntax error.
    SparqlSyntax,
    /// A script or a source is not valid SQL.
    SqlSyntax,
    /// A SQLite file is damaged.
    Sqlite,
    /// A source has an operation that gets its standard meaning, where a server may give it another.
    StandardSql,
    /// A column has IRIs with characters that no IRI may have, which are percent-encoded.
    StrayCharacters,
    /// Two rows can get one IRI.
    TemplateNotInjective,
    /// A source compares or combines values of different types.
    TypeMismatch,
    /// An axiom could not be checked for some values.
    Unchecked,
    /// A mapped name is not in the ontology.
    UndeclaredTerm,
    /// A query uses an operator that its datatype lacks.
    UndefinedOperator,
    /// A table has no such column.
    UnknownColumn,
    /// A prefix is not declared.
    UnknownPrefix,
    /// The optimiser has no such rule.
    UnknownRule,
    /// There is no such table.
    UnknownTable,
    /// Nothing is mapped to a name of the ontology.
    UnmappedTerm,
    /// A file is left out, since it looks like none of the inputs.
    UnrecognisedFile,
    /// A feature is refused by its name.
    Unsupported,
    /// An answer cannot be traced to rows.
    Untraceable,
    /// The options or arguments do not go together.
    Usage,
    /// The rows break a constraint.
    ViolatedConstraint,
    /// A workbook cannot be read.
    Workbook,
    /// A file is given in another role than it has.
    WrongInput,
    /// A date of MySQL has zeros for its parts.
    ZeroDate,
}

impl Code {
    /// Every code, in the order of the names.
    pub const ALL: &[Self] = Self::VARIANTS;

    /// The text of [`Diagnostic::code`](super::Diagnostic::code).
    pub fn name(self) -> &'static str {
        self.into()
    }

    /// Whether the reader of a syntax gives it, for text that it could not make sense of.
    pub(super) fn is_from_a_reader(self) -> bool {
        matches!(
            self,
            Self::InvalidIri
                | Self::InvalidLanguage
                | Self::InvalidMapping
                | Self::InvalidTemplate
                | Self::InvalidValue
                | Self::ObdaSyntax
                | Self::OwlSyntax
                | Self::RdfSyntax
                | Self::SparqlSyntax
                | Self::SqlSyntax
                | Self::UnknownColumn
                | Self::UnknownPrefix
                | Self::UnknownRule
                | Self::UnknownTable
        )
    }
}
