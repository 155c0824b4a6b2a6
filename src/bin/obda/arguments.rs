//! The commands and their flags, which follow Ontop's where it has one.

use clap::{Args, Parser, Subcommand, ValueEnum};
use obda_playground::{Dialect, Format, Reasoning, StepId, Strategy};
use std::num::NonZeroUsize;
use std::path::PathBuf;

/// Answers SPARQL over relational data through an ontology and a mapping, and shows every step.
#[derive(Parser)]
#[command(
    name = "obda",
    version,
    after_help = "Examples:\n  obda query --sample university\n  obda translate --db dump.sql -m mapping.obda -t ontology.ttl -q query.rq"
)]
pub enum Command {
    /// Answer a query on the embedded store
    Query {
        #[command(flatten)]
        query: QueryFlags,
        /// [default: table, or turtle for a graph]
        #[arg(short, long)]
        format: Option<Format>,
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Run the output of this step instead, from parse on
        #[arg(long)]
        step: Option<StepId>,
    },
    /// Print the SQL for a query
    Translate {
        #[command(flatten)]
        query: QueryFlags,
        /// Add a column with the kind of each term
        #[arg(long)]
        kinds: bool,
    },
    /// Show what each step does with a query, and why it has no answers if it has none
    Explain {
        #[command(flatten)]
        query: QueryFlags,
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
    Materialize {
        #[command(flatten)]
        inputs: InputFlags,
        #[arg(short, long, default_value = "turtle")]
        format: Format,
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// List all problems of the inputs, and check the data against the ontology; exit with 1 if they are inconsistent
    Validate {
        #[command(flatten)]
        inputs: InputFlags,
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
    Bootstrap {
        #[arg(long, value_name = "PATH", required = true)]
        db: Vec<PathBuf>,
        #[arg(short, long, value_name = "IRI")]
        base_iri: String,
        /// The mapping to write: .obda by that extension, and otherwise R2RML
        #[arg(short, long, value_name = "FILE")]
        mapping: PathBuf,
        #[arg(short = 't', long, value_name = "FILE")]
        ontology: PathBuf,
    },
    /// Convert a mapping
    #[command(subcommand)]
    Mapping(Conversion),
    /// List the rules that --without can switch off
    Rules,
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
    #[arg(short, long, value_name = "FILE")]
    pub input: PathBuf,
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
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
    /// A SQL script, a CSV, xlsx or SQLite file, or a folder or zip of them (repeatable) [default: tables inferred from the mapping]
    #[arg(long, value_name = "PATH")]
    pub db: Vec<PathBuf>,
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
    #[arg(long, value_name = "NAME", value_parser = crate::files::sample_names())]
    pub sample: Option<String>,
    /// [default: ql]
    #[arg(long)]
    pub reasoning: Option<Reasoning>,
    /// [default: unfold]
    #[arg(long)]
    pub strategy: Option<Strategy>,
    #[arg(long, default_value = "postgresql")]
    pub dialect: Dialect,
    /// Switch off a rule, or all (repeatable)
    #[arg(long, value_name = "RULE", hide_possible_values = true, value_parser = obda_playground::rules().map(|rule| rule.0).chain(["all"]).collect::<Vec<_>>())]
    pub without: Vec<String>,
    /// Give up a query on the embedded store after this time
    #[arg(long, value_name = "SECONDS")]
    pub timeout: Option<f64>,
    /// Give up a query once its answers, or a join on the way, have more rows [default: 20000000]
    #[arg(long, value_name = "N")]
    pub max_rows: Option<usize>,
}
