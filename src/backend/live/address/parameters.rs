//! The parameters of a connection, from a URL and from the environment.
//!
//! Each is taken by the code that honours it. One that is left over is refused if it could choose other data or ask
//! for more safety, and otherwise gets a warning.

use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use percent_encoding::percent_decode_str;

/// libpq's environment variables, and the parameters that they stand for.
const LIBPQ_VARIABLES: [(&str, &str); 27] = [
    ("PGHOST", "host"),
    ("PGHOSTADDR", "hostaddr"),
    ("PGPORT", "port"),
    ("PGDATABASE", "dbname"),
    ("PGUSER", "user"),
    ("PGSERVICE", "service"),
    ("PGOPTIONS", "options"),
    ("PGTZ", "timezone"),
    ("PGDATESTYLE", "datestyle"),
    ("PGTARGETSESSIONATTRS", "targetsessionattrs"),
    ("PGSSLMODE", "sslmode"),
    ("PGREQUIRESSL", "requiressl"),
    ("PGSSLROOTCERT", "sslrootcert"),
    ("PGSSLCERT", "sslcert"),
    ("PGSSLKEY", "sslkey"),
    ("PGSSLCRL", "sslcrl"),
    ("PGSSLCRLDIR", "sslcrldir"),
    ("PGSSLCERTMODE", "sslcertmode"),
    ("PGSSLNEGOTIATION", "sslnegotiation"),
    ("PGSSLSNI", "sslsni"),
    ("PGSSLMINPROTOCOLVERSION", "sslminprotocolversion"),
    ("PGSSLMAXPROTOCOLVERSION", "sslmaxprotocolversion"),
    ("PGMINPROTOCOLVERSION", "minprotocolversion"),
    ("PGCHANNELBINDING", "channelbinding"),
    ("PGGSSENCMODE", "gssencmode"),
    ("PGREQUIREAUTH", "requireauth"),
    ("PGREQUIREPEER", "requirepeer"),
];

/// No JDBC driver reads these from the environment, so they must not change what a `jdbc:` URL means.
const NOT_FOR_JDBC: [&str; 7] =
    ["hostaddr", "dbname", "service", "options", "timezone", "datestyle", "targetsessionattrs"];

/// Other clients choose data by these. The JDBC drivers of PostgreSQL and MySQL pass over them.
const UNKNOWN_TO_JDBC: [&str; 5] = ["database", "databasename", "db", "schema", "searchpath"];

/// Those of MySQL's client. Its JDBC driver reads none.
const MYSQL_VARIABLES: [(&str, &str); 3] =
    [("MYSQL_HOST", "host"), ("MYSQL_TCP_PORT", "port"), ("MYSQL_UNIX_PORT", "socket")];

/// The values with which a parameter asks for nothing but what is done anyway.
const SATISFIED: [(&str, &[&str]); 16] = [
    ("channelbinding", &["disable", "prefer"]),
    ("gssencmode", &["disable", "allow", "prefer"]),
    ("requireauth", &[""]),
    ("defaultauthenticationplugin", &["mysqlnativepassword", "cachingsha2password"]),
    ("authplugin", &["mysqlnativepassword", "cachingsha2password"]),
    ("sslcertmode", &["allow"]),
    ("sslcompression", &["0"]),
    ("sslnegotiation", &["postgres"]),
    ("sslsni", &["1"]),
    ("sslminprotocolversion", &["tlsv1", "tlsv1.1", "tlsv1.2"]),
    ("sslmaxprotocolversion", &["tlsv1.3"]),
    ("minprotocolversion", &["3.0"]),
    ("targetsessionattrs", &["any", "preferstandby"]),
    ("targetservertype", &["any", "preferprimary", "prefersecondary", "preferslave"]),
    ("replication", &["0", "false", "no", "off"]),
    ("protocol", &["tcp"]),
];

/// Parts of the names that ask for safety, such as `require_auth`, `trustStore` and `serverRSAPublicKeyFile`.
const ABOUT_SAFETY: [&str; 13] = [
    "ssl",
    "tls",
    "cert",
    "cipher",
    "fips",
    "binding",
    "gssenc",
    "auth",
    "peer",
    "truststore",
    "keystore",
    "publickey",
    "minprotocol",
];

/// The names that choose another server, user, database or schema, or that can.
const ABOUT_PLACE: [&str; 27] = [
    "hostaddr",
    "hostname",
    "service",
    "options",
    "replication",
    "targetsessionattrs",
    "targetservertype",
    "protocol",
    "pipe",
    "namedpipepath",
    "socketfactory",
    "socksproxyhost",
    "dnssrv",
    "username",
    "uid",
    "role",
    "catalog",
    "currentschema",
    "sessionvariables",
    "initsql",
    "initcommand",
    "defaultsfile",
    "defaultsextrafile",
    "readdefaultfile",
    "loginpath",
    "propertiestransform",
    "credentialtype",
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    Url,
    Environment,
}

pub struct Parameter {
    /// One name for all spellings: `sslrootcert` for `ssl-ca`, `serverSslCert` and `PGSSLROOTCERT`.
    key: String,
    /// As the user has written it.
    name: String,
    pub value: String,
    pub origin: Origin,
}

/// Clients differ in letter case, and in whether they join words by `-`, by `_` or not at all.
fn plain(word: &str) -> String {
    word.to_lowercase().replace(['-', '_'], "")
}

/// To JDBC's drivers, a `+` in a parameter is a space. To libpq it is itself.
fn decoded(text: &str, keeps_plus: bool) -> String {
    let text = if keeps_plus { text.to_owned() } else { text.replace('+', " ") };
    percent_decode_str(&text).decode_utf8_lossy().into_owned()
}

fn is_about_safety(key: &str) -> bool {
    ABOUT_SAFETY.iter().any(|part| key.contains(part))
}

fn key(name: &str) -> String {
    match &*plain(name) {
        "pghost" => "host",
        "pgport" => "port",
        "pgdbname" | "database" | "databasename" | "db" => "dbname",
        "localsocket" | "unixsocket" => "socket",
        "schema" | "searchpath" => "currentschema",
        "sslca" | "serversslcert" => "sslrootcert",
        other => other,
    }
    .into()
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

pub struct Parameters {
    /// In the order of the URL. A variable of the environment is here only if the URL lacks its parameter.
    given: Vec<Parameter>,
    pub is_jdbc: bool,
}

impl Parameters {
    pub fn new(url: &url::Url, dialect: Dialect, is_jdbc: bool) -> Self {
        let mut parameters = Self { given: Vec::new(), is_jdbc };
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
                parameters.add_from_url(name, &decoded(encoded, true));
            }
        }
        let is_libpq = dialect == Dialect::Postgresql && !is_jdbc;
        let has_only_jdbc_names = is_jdbc && url.scheme() != "mariadb";
        for pair in url.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty()) {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let name = decoded(name, false);
            let key = if has_only_jdbc_names && UNKNOWN_TO_JDBC.contains(&&*plain(&name)) {
                plain(&name)
            } else {
                key(&name)
            };
            // `currentSchema` is JDBC's parameter in any URL.
            let value = decoded(value, is_libpq && key != "currentschema");
            parameters.given.push(Parameter { key, name, value, origin: Origin::Url });
        }
        if dialect == Dialect::Postgresql {
            parameters.add_from_environment(&LIBPQ_VARIABLES);
        } else if !is_jdbc {
            parameters.add_from_environment(&MYSQL_VARIABLES);
        }
        parameters
    }

    fn add_from_url(&mut self, name: &str, value: &str) {
        self.given.push(Parameter { key: key(name), name: name.into(), value: value.into(), origin: Origin::Url });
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

    /// In `?a=1?sslmode=require`, the demand would get lost as a part of another value.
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

    pub fn take_all(&mut self, key: &str) -> Vec<Parameter> {
        self.given.extract_if(.., |parameter| parameter.key == key).collect()
    }

    /// The last one counts. An empty value stands for the default.
    pub fn take(&mut self, key: &str) -> Option<Parameter> {
        self.take_all(key).pop().filter(|parameter| !parameter.value.is_empty())
    }

    /// For a parameter that only repeats what holds anyway.
    pub fn drop_if_equal(&mut self, key: &str, value: &str) {
        self.given.retain(|parameter| parameter.key != key || parameter.value != value);
    }

    /// The names of those that are left, if it does no harm to go on without them.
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
