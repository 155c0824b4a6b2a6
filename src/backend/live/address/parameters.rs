//! The parameters of a connection, from a URL and from the environment.
//!
//! Each is taken by the code that honours it. One that is left over is refused if it could choose other data or ask
//! for more safety, and otherwise gets a warning.

use super::vocabulary::{
    ABOUT_PLACE, LIBPQ_VARIABLES, MYSQL_VARIABLES, NOT_FOR_JDBC, SATISFIED, UNKNOWN_TO_JDBC, is_about_safety, key,
    plain,
};
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use percent_encoding::percent_decode_str;

/// Where a parameter is given.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Url,
    Environment,
}

/// One parameter, such as `sslmode=require` in a URL or `PGSSLMODE` in the environment.
pub struct Parameter {
    /// One name for all spellings: `sslrootcert` for `ssl-ca`, `serverSslCert` and `PGSSLROOTCERT`.
    key: String,
    /// As the user has written it.
    name: String,
    pub value: String,
    pub origin: Origin,
}

/// What a `+` in a URL stands for. To JDBC's drivers, one in a parameter is a space. To libpq it is itself.
#[derive(Clone, Copy)]
enum Plus {
    Itself,
    Space,
}

fn decoded(text: &str, plus: Plus) -> String {
    let text = match plus {
        Plus::Itself => text.to_owned(),
        Plus::Space => text.replace('+', " "),
    };
    percent_decode_str(&text).decode_utf8_lossy().into_owned()
}

/// No message quotes a value, which could be a piece of a password.
impl Parameter {
    /// The value, for comparing with a keyword: `verifyca` for `VERIFY_CA`.
    pub fn word(&self) -> String {
        plain(&self.value)
    }

    pub fn is_on(&self) -> Result<bool> {
        match &*self.word() {
            "" | "true" | "yes" | "1" => Ok(true),
            "false" | "no" | "0" => Ok(false),
            _ => Err(self.invalid()),
        }
    }

    fn described(&self) -> String {
        match self.origin {
            Origin::Url => format!("the parameter {} of the database's URL", self.name),
            Origin::Environment => format!("the environment variable {}", self.name),
        }
    }

    pub fn invalid(&self) -> Error {
        Diagnostic::error(Code::DatabaseUrl, format!("{} has an invalid value", self.described())).into()
    }

    pub fn unsupported(&self, hint: &str) -> Error {
        let problem = format!("{} asks for something that is not supported", self.described());
        Diagnostic::error(Code::DatabaseUrl, problem).hint(hint).into()
    }
}

/// The parameters of one connection that have not been taken yet.
pub struct Parameters {
    /// In the order of the URL. A variable of the environment is here only if the URL lacks its parameter.
    given: Vec<Parameter>,
    /// Whether the URL starts with `jdbc:`.
    pub is_jdbc: bool,
    /// Whether the URL's scheme is that of MariaDB's driver, which reads some parameters in its own way.
    pub is_mariadb: bool,
}

impl Parameters {
    pub fn new(url: &url::Url, dialect: Dialect, is_jdbc: bool) -> Self {
        let mut parameters = Self { given: Vec::new(), is_jdbc, is_mariadb: url.scheme() == "mariadb" };
        parameters.add_from_parts(url);
        parameters.add_from_query(url.query().unwrap_or_default(), dialect);
        if dialect == Dialect::Postgresql {
            parameters.add_from_environment(&LIBPQ_VARIABLES);
        } else if !is_jdbc {
            parameters.add_from_environment(&MYSQL_VARIABLES);
        }
        parameters
    }

    /// Adds what stands before the `?`.
    fn add_from_parts(&mut self, url: &url::Url) {
        let port = url.port().map(|port| port.to_string());
        let parts = [
            ("host", url.host_str().unwrap_or_default().trim_matches(['[', ']'])),
            ("port", port.as_deref().unwrap_or_default()),
            ("user", url.username()),
            ("password", url.password().unwrap_or_default()),
            ("dbname", url.path().trim_start_matches('/')),
        ];
        for (name, encoded) in parts {
            if !encoded.is_empty() {
                let value = decoded(encoded, Plus::Itself);
                self.given.push(Parameter { key: key(name), name: name.into(), value, origin: Origin::Url });
            }
        }
    }

    /// Adds what stands after the `?`.
    fn add_from_query(&mut self, query: &str, dialect: Dialect) {
        let is_libpq = dialect == Dialect::Postgresql && !self.is_jdbc;
        let has_only_jdbc_names = self.is_jdbc && !self.is_mariadb;
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let name = decoded(name, Plus::Space);
            let is_passed_over = has_only_jdbc_names && UNKNOWN_TO_JDBC.contains(&plain(&name).as_str());
            let key = if is_passed_over { plain(&name) } else { key(&name) };

            // `currentSchema` is JDBC's parameter in any URL.
            let plus = if is_libpq && key != "currentschema" { Plus::Itself } else { Plus::Space };
            self.given.push(Parameter { key, name, value: decoded(value, plus), origin: Origin::Url });
        }
    }

    fn add_from_environment(&mut self, variables: &[(&str, &str)]) {
        for &(name, key) in variables {
            if self.is_jdbc && NOT_FOR_JDBC.contains(&key) {
                continue;
            }
            let is_overridden = match key {
                "socket" => self.has("socket") || self.has("host"),
                "requiressl" => self.has("requiressl") || self.has("sslmode"),
                _ => self.has(key),
            };
            let value = std::env::var_os(name).unwrap_or_default().to_string_lossy().into_owned();
            if !is_overridden && !value.is_empty() {
                self.given.push(Parameter { key: key.into(), name: name.into(), value, origin: Origin::Environment });
            }
        }
    }

    /// Refuses a URL such as `?a=1?sslmode=require`, in which the demand would get lost as a part of another value.
    pub fn check_separators(&self) -> Result<()> {
        for parameter in &self.given {
            if parameter.origin != Origin::Url || parameter.key == "password" {
                continue;
            }
            let pieces = parameter.value.split(['?', ';']).skip(1);
            let mut names = pieces.filter_map(|piece| piece.split_once('=')).map(|(name, _)| plain(name.trim()));
            if names.any(|name| name.chars().all(char::is_alphanumeric) && is_about_safety(&name)) {
                let problem = format!("{} has a demand for safety within its value", parameter.described());
                return Err(Diagnostic::error(Code::DatabaseUrl, problem).hint("put & between two parameters").into());
            }
        }
        Ok(())
    }

    fn has(&self, key: &str) -> bool {
        self.given.iter().any(|parameter| parameter.key == key)
    }

    /// Whether `protocol=tcp` rules out a socket.
    pub fn demands_tcp(&self) -> bool {
        self.given.iter().any(|parameter| parameter.key == "protocol" && parameter.word() == "tcp")
    }

    /// Removes a parameter, and gives each of its occurrences.
    pub fn take_all(&mut self, key: &str) -> Vec<Parameter> {
        self.given.extract_if(.., |parameter| parameter.key == key).collect()
    }

    /// Removes a parameter, and gives its last occurrence. `None` if that is empty, which stands for the default.
    pub fn take(&mut self, key: &str) -> Option<Parameter> {
        let last = self.take_all(key).pop()?;
        if last.value.is_empty() { None } else { Some(last) }
    }

    /// Removes a parameter where it only repeats what holds anyway.
    pub fn drop_if_equal(&mut self, key: &str, value: &str) {
        self.given.retain(|parameter| parameter.key != key || parameter.value != value);
    }

    /// The names of the parameters that are left. Fails unless it does no harm to go on without them.
    pub fn into_harmless(self) -> Result<Vec<String>> {
        let mut names = Vec::new();
        for parameter in self.given {
            let word = parameter.word();
            let is_satisfied = SATISFIED.iter().any(|(key, words)| *key == parameter.key && words.contains(&&*word));
            if is_satisfied {
                continue;
            }
            if is_about_safety(&parameter.key) {
                return Err(parameter.unsupported("without it, the connection could be less safe than you want"));
            }
            if ABOUT_PLACE.contains(&&*parameter.key) && !word.is_empty() {
                return Err(parameter.unsupported(
                    "without it, other data could be read. Give the host, port, user and database in the URL, and \
                     PostgreSQL's search path as currentSchema",
                ));
            }
            names.push(parameter.name);
        }
        Ok(names)
    }
}
