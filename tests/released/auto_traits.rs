//! The traits that the released types have without declaring them. A private field can take one away, and no list of
//! members shows that. This file does not compile then.

use obda_playground::*;
use std::panic::{RefUnwindSafe, UnwindSafe};

/// It can be moved to a thread, shared between threads, and held in a future.
const fn is_thread_safe<T: Send + Sync + Unpin + 'static>() {}

/// It can also cross `catch_unwind`.
const fn is_plain_data<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe + 'static>() {}

macro_rules! assert_plain_data {
    ($($name:ty),* $(,)?) => {
        $(const _: () = is_plain_data::<$name>();)*
    };
}

const _: () = is_thread_safe::<Engine>();

assert_plain_data! {
    AnonymousNode, Answers, Bootstrap, ColumnInfo, DatabaseUrl, Diagnostic, Dialect, Emptiness, EmptinessCause,
    Endpoint, Error, Explanation, Firing, ForeignKeyInfo, Format, HierarchyEdge, Inputs, Link, Location, Mapped,
    MappingInfo, MappingSyntax, NodeKind, Notation, Options, Output, Overview, PatternTrace, Phase, Proposal,
    Provenance, QueryEdge, QueryGraph, QueryNode, Reasoning, Recognition, RecognizedFile, Role, Rows, Severity,
    SourceFile, SourceRow, Step, StepId, Strategy, Support, Syntax, TableInfo, TermKind, TextRange, Translation,
    TreeWitness, Validation, Violation, VocabularyTerm,
}
