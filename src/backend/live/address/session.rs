//! What a URL asks of a PostgreSQL session: its settings, and the kind of server that it must be on.

use super::parameters::{Parameter, Parameters};
use crate::diagnostic::Result;

/// A setting of the server's, such as `search_path`, with the value that the user chooses.
#[derive(Clone)]
pub struct Setting {
    pub name: String,
    pub value: String,
}

/// The kind of server that a URL asks for, as by libpq's `target_session_attrs`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Target {
    ReadWrite,
    ReadOnly,
    Primary,
    Standby,
}

/// What a server says about itself.
#[derive(Clone, Copy)]
pub struct ServerState {
    pub is_standby: bool,
    pub is_read_only: bool,
}

impl Target {
    /// Why the server will not do. `None` if it will.
    pub fn mismatch(self, server: ServerState) -> Option<&'static str> {
        let ServerState { is_standby, is_read_only } = server;
        match self {
            Self::ReadWrite if is_read_only => Some("the session is read-only"),
            Self::ReadOnly if !is_read_only => Some("the session is not read-only"),
            Self::Primary if is_standby => Some("the server is a standby"),
            Self::Standby if !is_standby => Some("the server is not a standby"),
            Self::ReadWrite | Self::ReadOnly | Self::Primary | Self::Standby => None,
        }
    }
}

/// Takes the parameters about the kind of server. A mere preference asks for nothing, since there is only one host.
pub fn take_targets(parameters: &mut Parameters) -> Result<Vec<Target>> {
    let mut targets = Vec::new();
    if let Some(given) = parameters.take("targetsessionattrs") {
        match &*given.word() {
            "readwrite" => targets.push(Target::ReadWrite),
            "readonly" => targets.push(Target::ReadOnly),
            "primary" => targets.push(Target::Primary),
            "standby" => targets.push(Target::Standby),
            "any" | "preferstandby" => {}
            _ => return Err(given.invalid()),
        }
    }
    // The JDBC driver goes by whether the session can write.
    if let Some(given) = parameters.take("targetservertype") {
        match &*given.word() {
            "primary" | "master" => targets.push(Target::ReadWrite),
            "secondary" | "slave" => targets.push(Target::ReadOnly),
            "any" | "preferprimary" | "prefersecondary" | "preferslave" => {}
            _ => return Err(given.invalid()),
        }
    }
    Ok(targets)
}

/// Takes the parameters that choose settings. Of two settings with one name, the later counts.
pub fn take_settings(parameters: &mut Parameters) -> Result<Vec<Setting>> {
    let mut settings = match parameters.take("options") {
        Some(options) => settings_in(&options)?,
        None => Vec::new(),
    };
    if let Some(schemas) = parameters.take("currentschema") {
        settings.push(Setting { name: "search_path".into(), value: schemas.value });
    }
    for name in ["timezone", "datestyle"] {
        if let Some(given) = parameters.take(name)
            && given.word() != "default"
        {
            settings.push(Setting { name: name.into(), value: given.value });
        }
    }
    Ok(settings)
}

/// The settings in the parameter `options`. Each is `-c name=value`, `-cname=value` or `--name=value`.
fn settings_in(options: &Parameter) -> Result<Vec<Setting>> {
    let mut settings = Vec::new();
    let mut words = words(&options.value).into_iter();
    while let Some(word) = words.next() {
        let assignment = match word.strip_prefix("-c").or(word.strip_prefix("--")) {
            Some("") => words.next().unwrap_or_default(),
            Some(rest) => rest.to_owned(),
            None => String::new(),
        };
        let Some((name, value)) = assignment.split_once('=') else {
            return Err(options.unsupported("write each setting as -c name=value"));
        };
        settings.push(Setting { name: name.to_lowercase().replace('-', "_"), value: value.into() });
    }
    Ok(settings)
}

/// The words of a text. White space parts them, unless a backslash stands before it.
fn words(text: &str) -> Vec<String> {
    let mut words = Vec::new();
    let mut word = String::new();
    let mut characters = text.chars();
    while let Some(character) = characters.next() {
        if character == '\\' {
            if let Some(escaped) = characters.next() {
                word.push(escaped);
            }
        } else if character.is_ascii_whitespace() {
            words.push(std::mem::take(&mut word));
        } else {
            word.push(character);
        }
    }
    words.push(word);
    words.retain(|word| !word.is_empty());
    words
}
