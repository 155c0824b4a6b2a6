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
    /// Warns of each given flag whose effect a user could miss.
    pub fn warn(&self) {
        if self.dev {
            warn_of("--dev", "files are read once, and /ontop/reformulate is always on");
        }
        if self.enable_annotations {
            warn_of("--enable-annotations", "give the ontology with -a too, to query its triples");
        }
        if self.enable_download_ontology {
            warn_of("--enable-download-ontology", "the endpoint has no /ontology");
        }
        if self.portal.is_some() {
            warn_of("--portal", "the endpoint has no page");
        }
        if self.constraint.is_some() {
            warn_of("--constraint", "keys come from the database");
        }
        if self.db_metadata.is_some() {
            warn_of("--db-metadata", "tables come from the database");
        }
        if self.xml_catalog.is_some() {
            warn_of("--xml-catalog", "give each imported ontology with -t");
        }
    }
}

fn warn_of(flag: &str, hint: &str) {
    say(&format!("warning: {flag} has no effect\n  = {hint}\n"));
}
