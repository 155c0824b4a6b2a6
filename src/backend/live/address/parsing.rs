//! Reads a URL: which server, database and tables are meant, and who logs in.

use super::database_url::DatabaseUrl;
use super::parameters::Parameters;
use super::safety::take_tls;
use super::session::{take_settings, take_targets};
use super::variables::assignments;
use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use std::fmt;
use std::path::{Path, PathBuf};

/// Where `psql` looks for a server when no host is named.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

fn invalid(problem: impl fmt::Display) -> Error {
    Diagnostic::error(Code::DatabaseUrl, format!("the database's URL {problem}"))
        .hint("write postgresql://user@host:port/name or mysql://user@host:port/name, and percent-encode a password")
        .into()
}

impl std::str::FromStr for DatabaseUrl {
    type Err = Error;

    /// No message quotes the text, since a mistake could put the password anywhere in it.
    fn from_str(text: &str) -> Result<Self> {
        let is_jdbc = text.starts_with("jdbc:");
        let text = text.strip_prefix("jdbc:").unwrap_or(text);
        let (scheme, rest) = text.split_once(':').ok_or_else(|| invalid("has no scheme"))?;
        let dialect = match &*scheme.to_lowercase() {
            "postgresql" | "postgres" => Dialect::Postgresql,
            "mysql" | "mariadb" => Dialect::Mysql,
            "sqlite" => return Ok(Self::sqlite(rest.strip_prefix("//").unwrap_or(rest))),
            _ => {
                let problem =
                    Diagnostic::unsupported("a live database other than PostgreSQL, MySQL, MariaDB or SQLite");
                return Err(problem.hint("give its schema as a script, and run the SQL that translate prints").into());
            }
        };

        let url = url::Url::parse(text).map_err(|cause| invalid(format!("is invalid: {cause}")))?;
        check_form(&url)?;
        let mut parameters = Parameters::new(&url, dialect, is_jdbc);
        parameters.check_separators()?;

        let mut address = Self::new(dialect, PathBuf::new());
        address.take_place(&mut parameters)?;
        take_tls(&mut address, &mut parameters)?;
        address.ignored_parameters = parameters.into_harmless()?;
        if dialect == Dialect::Mysql && address.name.as_os_str().is_empty() {
            return Err(invalid("names no database"));
        }
        Ok(address)
    }
}

/// Refuses a URL whose parts do not mean what they seem to, as when a password is not percent-encoded.
fn check_form(url: &url::Url) -> Result<()> {
    let has_stray_at = url.path().contains('@') || url.query_pairs().any(|(name, _)| name.contains('@'));
    if url.fragment().is_some() || has_stray_at {
        return Err(invalid("has a #, / or ? in the wrong place"));
    }
    // Otherwise all of `mysql:replication://host/name` would be taken for the name of a database on the default host.
    if url.cannot_be_a_base() && url.path().contains("://") {
        return Err(invalid("has a mode such as replication: or loadbalance: in its scheme, which is not supported"));
    }
    Ok(())
}

impl DatabaseUrl {
    /// Takes the parameters that say which server, database and tables are meant, and who logs in.
    fn take_place(&mut self, parameters: &mut Parameters) -> Result<()> {
        if let Some(port) = parameters.take("port") {
            self.port = Some(port.value.parse().map_err(|_| port.invalid())?);
        }
        if let Some(name) = parameters.take("dbname") {
            self.name = name.value.into();
        }
        self.user = parameters.take("user").map(|user| user.value);
        // An empty password is a password.
        self.password = parameters.take_all("password").pop().map(|password| password.value);

        self.take_host(parameters)?;
        if self.dialect == Dialect::Mysql {
            self.take_for_mysql(parameters)
        } else {
            self.take_for_postgresql(parameters)
        }
    }

    fn take_host(&mut self, parameters: &mut Parameters) -> Result<()> {
        let host = parameters.take("host");
        let mut socket = parameters.take("socket");
        if parameters.demands_tcp() {
            socket = None;
        }
        if let Some(host) = &host
            && host.value.contains(',')
        {
            return Err(host.unsupported("name one host"));
        }

        if let Some(given) = socket.or(host) {
            self.host = given.value;
        } else if self.dialect == Dialect::Postgresql
            && let Some(folder) = SOCKET_FOLDERS.into_iter().find(|folder| Path::new(folder).is_dir())
        {
            self.host = folder.into();
        }
        Ok(())
    }

    fn take_for_mysql(&mut self, parameters: &mut Parameters) -> Result<()> {
        if let Some(given) = parameters.take("sessionvariables") {
            self.session_variables = assignments(&given)?;
        }
        if let Some(switch) = parameters.take("jdbccomplianttruncation") {
            self.accepts_unseen_warnings = !switch.is_on()?;
        }
        for key in ["currentschema", "catalog"] {
            parameters.drop_if_equal(key, &self.name.to_string_lossy());
        }
        Ok(())
    }

    fn take_for_postgresql(&mut self, parameters: &mut Parameters) -> Result<()> {
        if let Some(address) = parameters.take("hostaddr") {
            self.host_address = Some(address.value.parse().map_err(|_| address.invalid())?);
            if self.is_socket() {
                self.host = address.value;
            }
        }
        self.settings = take_settings(parameters)?;
        self.targets = take_targets(parameters)?;
        Ok(())
    }
}
