//! Ontop's flags that change no answer here. They are taken so that its command lines work.

use crate::terminal::say;
use std::path::PathBuf;

#[derive(clap::Args, Default)]
pub struct IgnoredFlags {
    #[arg(long, hide = true, aliases = ["no-streaming", "disable-portal-page", "allow-duplicates"], overrides_with = "lazy")]
    lazy: bool,
    #[arg(long, hide = true, aliases = ["db-name", "facts-format"])]
    db_driver: Vec<String>,
    #[arg(long, hide = true)]
    dev: bool,
    #[arg(long, hide = true)]
    enable_annotations: bool,
    #[arg(long, hide = true)]
    enable_download_ontology: bool,
    #[arg(long, hide = true)]
    portal: Option<PathBuf>,
    #[arg(short, long, hide = true)]
    constraint: Option<PathBuf>,
    #[arg(short, long, hide = true)]
    db_metadata: Option<PathBuf>,
    #[arg(short, long, hide = true)]
    xml_catalog: Option<PathBuf>,
}

/// A mapping is converted without its ontology and its database.
#[derive(clap::Args)]
pub struct IgnoredByConversion {
    #[arg(short = 't', long, hide = true)]
    ontology: Option<PathBuf>,
    #[arg(short, long, hide = true)]
    properties: Option<PathBuf>,
    #[arg(short, long, hide = true)]
    db_metadata: Option<PathBuf>,
    #[arg(long, hide = true)]
    force: bool,
}

impl IgnoredFlags {
    /// Of those whose absence a user could notice.
    pub fn warn(&self) {
        let flags = [
            (self.dev, "--dev", "files are read once, and /ontop/reformulate is always on"),
            (self.enable_annotations, "--enable-annotations", "give the ontology with -a too, to query its triples"),
            (self.enable_download_ontology, "--enable-download-ontology", "the endpoint has no /ontology"),
            (self.portal.is_some(), "--portal", "the endpoint has no page"),
            (self.constraint.is_some(), "--constraint", "keys come from the database"),
            (self.db_metadata.is_some(), "--db-metadata", "tables come from the database"),
            (self.xml_catalog.is_some(), "--xml-catalog", "give each imported ontology with -t"),
        ];
        for (_, flag, hint) in flags.into_iter().filter(|flag| flag.0) {
            say(&format!("warning: {flag} has no effect\n  = {hint}\n"));
        }
    }
}
