//! The commands and their flags, which follow Ontop's where it has one.
//!
//! The doc comments on the commands and flags are the help texts.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};
#[cfg(feature = "endpoint")]
use obda_playground::Endpoint;
use obda_playground::{Dialect, Format, Reasoning, SourceDialect, StepId, Strategy};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Answers SPARQL over relational data through an ontology and a mapping, and shows every step.
#[derive(Parser)]
#[command(
    name = "obda",
    version,
    after_help = "Examples:
  obda query --sample university
  obda explain my-folder/ -q query.rq
  obda translate --db dump.sql -m mapping.obda -t ontology.ttl -q query.rq --dialect mysql
  obda endpoint --db postgresql://me@localhost/shop -m mapping.obda --port 8080"
)]
pub enum Command {
    /// Answer a query
    #[command(after_help = "Examples:
  obda query --sample university
  obda query --db people.csv -q query.rq -f json
  PGPASSWORD=… obda query --db postgresql://me@localhost/shop -m mapping.obda -q query.rq -f csv -o answers.csv")]
    Query {
        #[command(flatten)]
        query: QueryFlags,
        /// The syntax of the answers [default: csv with -p; else by the extension of -o; else table, or turtle for a graph]
        #[arg(short, long)]
        format: Option<Format>,
        /// Write to this file, which is replaced only on success [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Run the output of this step instead, from parse on
        #[arg(long)]
        step: Option<StepId>,
    },
    /// Print the SQL for a query
    #[command(after_help = "Examples:
  obda translate --sample university --dialect duckdb
  obda translate --db schema.sql -m mapping.obda -q query.rq | psql shop")]
    Translate {
        #[command(flatten)]
        query: QueryFlags,
        /// Add a column with the kind of each term
        #[arg(long)]
        kinds: bool,
    },
    /// Show what each step does with a query, and why it has no answers if it has none
    #[command(after_help = "Examples:
  obda explain --sample university
  obda explain --sample university --step optimize
  obda explain --sample university --why 1")]
    Explain {
        #[command(flatten)]
        query: QueryFlags,
        /// For people or for programs
        #[arg(short, long, default_value = "text")]
        format: Report,
        /// Show one step, in all its notations and with each firing in full
        #[arg(long)]
        step: Option<StepId>,
        /// Show the source rows, mappings and axioms that give this answer, counted from 1
        #[arg(long, value_name = "ROW", conflicts_with = "step")]
        why: Option<NonZeroUsize>,
    },
    /// Write the virtual graph, with the inferred triples if there is an ontology
    #[command(
        after_help = "Example:\n  obda materialize --db postgresql://me@localhost/shop -m mapping.obda -f ntriples -o shop.nt"
    )]
    Materialize {
        #[command(flatten)]
        inputs: InputFlags,
        /// The RDF syntax [default: rdfxml with -p; else by the extension of -o; else turtle]
        #[arg(short, long, value_parser = rdf_syntaxes())]
        format: Option<Format>,
        /// Write to this file, which is replaced only on success [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Serve the SPARQL 1.1 Protocol at /sparql, and the SQL for a query at /ontop/reformulate
    #[cfg(feature = "endpoint")]
    #[command(after_help = "Example:
  obda endpoint --db postgresql://me@localhost/shop -m mapping.obda -t ontology.ttl
  curl localhost:8080/sparql --data-urlencode query@query.rq -H 'Accept: text/csv'")]
    Endpoint {
        #[command(flatten)]
        inputs: InputFlags,
        #[command(flatten)]
        server: ServerFlags,
    },
    /// List all problems of the inputs, and check the data against the ontology; exit with 1 if they are inconsistent
    Validate {
        #[command(flatten)]
        inputs: InputFlags,
        /// For people or for programs
        #[arg(short, long, default_value = "text")]
        format: Report,
    },
    /// Print the statement that creates the Tripleview
    Views(InputFlags),
    /// Print the loaded tables as a script for a server
    Dump(InputFlags),
    /// Print the tables that a mapping needs, as a script to complete with types and keys
    Schema(InputFlags),
    /// Print some queries to start with
    Propose(InputFlags),
    /// Write a mapping and an ontology for a database
    #[command(group(clap::ArgGroup::new("tables").args(["files", "db", "properties"]).multiple(true).required(true)))]
    Bootstrap {
        /// As with --db
        #[arg(value_name = "FILES")]
        files: Vec<PathBuf>,
        #[command(flatten)]
        database: DatabaseFlags,
        /// What the new names start with
        #[arg(short, long, value_name = "IRI")]
        base_iri: String,
        /// The mapping to write: .obda by that extension, and otherwise R2RML
        #[arg(short, long, value_name = "FILE")]
        mapping: PathBuf,
        /// The ontology to write, in Turtle
        #[arg(short = 't', long, value_name = "FILE")]
        ontology: PathBuf,
    },
    /// Convert a mapping
    #[command(subcommand)]
    Mapping(Conversion),
    /// List the rules that --without can switch off
    Rules,
    /// Print the completions for a shell
    #[command(after_help = "Example:\n  source <(obda completions bash)")]
    Completions { shell: clap_complete::Shell },
}

#[derive(Subcommand)]
pub enum Conversion {
    /// Write a mapping as R2RML
    ToR2rml(Files),
    /// Write a mapping as .obda
    ToObda(Files),
}

#[derive(Args)]
pub struct Files {
    /// R2RML or .obda
    #[arg(short, long, value_name = "FILE")]
    pub input: PathBuf,
    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    #[command(flatten)]
    _ignored: crate::ontop::IgnoredByConversion,
}

fn rdf_syntaxes() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(["turtle", "ntriples", "nquads", "trig", "rdfxml"])
        .try_map(|name| Format::from_str(&name, false))
}

fn source_dialects() -> impl TypedValueParser<Value = SourceDialect> {
    let names = SourceDialect::ALL.iter().map(|dialect| dialect.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<SourceDialect>())
}

fn rule_names() -> Vec<&'static str> {
    obda_playground::rules().map(|(name, _)| name).chain(["all"]).collect()
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Report {
    Text,
    Json,
}

#[derive(Args)]
pub struct QueryFlags {
    #[command(flatten)]
    pub inputs: InputFlags,
    /// The SPARQL query, or - for standard input [default: the first among the files, or of the sample]
    #[arg(short, long = "query", value_name = "FILE")]
    pub query_file: Option<PathBuf>,
}

#[derive(Args, Default)]
pub struct InputFlags {
    /// Any mix of files, folders and zips, each recognised by its content
    #[arg(value_name = "FILES")]
    pub files: Vec<PathBuf>,
    #[command(flatten)]
    pub database: DatabaseFlags,
    /// R2RML or .obda [default: the Direct Mapping]
    #[arg(short, long, value_name = "FILE")]
    pub mapping: Vec<PathBuf>,
    /// OWL 2 QL in Turtle, RDF/XML, OWL/XML or the functional syntax (repeatable)
    #[arg(short = 't', long, value_name = "FILE")]
    pub ontology: Vec<PathBuf>,
    /// RDF to query together with the database (repeatable)
    #[arg(short = 'a', long, value_name = "FILE")]
    pub facts: Vec<PathBuf>,
    /// What relative IRIs are resolved against
    #[arg(short, long, value_name = "IRI")]
    pub base_iri: Option<String>,
    /// A built-in example, for the inputs that no other flag gives
    #[arg(long, value_name = "NAME", value_parser = crate::samples::names())]
    pub sample: Option<String>,
    /// What counts as an answer [default: ql]
    #[arg(long)]
    pub reasoning: Option<Reasoning>,
    /// How triple patterns reach the tables [default: unfold]
    #[arg(long)]
    pub strategy: Option<Strategy>,
    /// Ontop's name for --reasoning none
    #[arg(long, hide = true, conflicts_with = "reasoning")]
    pub disable_reasoning: bool,
    /// The SQL that is printed [default: that of the database's URL, or postgresql]
    #[arg(long)]
    pub dialect: Option<Dialect>,
    /// Switch off a rule, or all (repeatable)
    #[arg(long, value_name = "RULE", hide_possible_values = true, value_parser = rule_names())]
    pub without: Vec<String>,
    /// Give up a query after this time [default: none, or 60 for an endpoint]
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<f64>,
    /// Give up a query once it holds more rows in memory [default: 20000000]
    #[arg(long, value_name = "N")]
    pub max_rows: Option<usize>,
    #[command(flatten)]
    pub ignored: crate::ontop::IgnoredFlags,
}

#[derive(Args, Default)]
pub struct DatabaseFlags {
    /// A postgresql:// or mysql:// URL; or a SQL script, a CSV, xlsx or SQLite file, or a folder or zip of them (repeatable) [default: tables inferred from the mapping]
    #[arg(long, alias = "db-url", value_name = "PATH|URL")]
    pub db: Vec<PathBuf>,
    /// The kind of server for which the sources are written [default: that of the URL, or that which the dump shows]
    #[arg(long, value_name = "SERVER", value_parser = source_dialects())]
    pub source_dialect: Option<SourceDialect>,
    /// Ontop's properties, with jdbc.url, jdbc.user and jdbc.password
    #[arg(short, long, value_name = "FILE")]
    pub properties: Option<PathBuf>,
    /// The user to log in as
    #[arg(short = 'u', long, value_name = "NAME")]
    pub db_user: Option<String>,
    /// Other users of the machine can see this, so prefer OBDA_DB_PASSWORD, PGPASSWORD or MYSQL_PWD
    #[arg(long, value_name = "PASSWORD", allow_hyphen_values = true)]
    pub db_password: Option<String>,
}

#[cfg(feature = "endpoint")]
#[derive(Args)]
#[command(next_help_heading = "Server")]
pub struct ServerFlags {
    /// 0 takes any free port
    #[arg(long, value_name = "N", default_value_t = 8080)]
    pub port: u16,
    /// The address to listen on; 0.0.0.0 opens the endpoint to the network
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1")]
    pub host: String,
    /// The origins whose pages may read the answers, with commas between, or * [default: none]
    #[arg(long, value_name = "ORIGINS", value_delimiter = ',')]
    pub cors_allowed_origins: Vec<String>,
    /// The queries that run at once, each on a connection of its own [default: 8]
    #[arg(long, value_name = "N")]
    pub connections: Option<NonZeroUsize>,
    /// The requests that run or wait; more get the status 503 [default: 256]
    #[arg(long, value_name = "N")]
    pub max_requests: Option<NonZeroUsize>,
    /// The size of a query
    #[arg(long, value_name = "BYTES", default_value_t = Endpoint::default().max_request_bytes)]
    pub max_request_bytes: usize,
    /// The translations that are kept
    #[arg(long, value_name = "N", default_value_t = Endpoint::default().cache_size)]
    pub cache_size: usize,
}
