//! Where a database is, and how to log in there.

use crate::diagnostic::{Diagnostic, Error, Result};
use crate::sql::Dialect;
use percent_encoding::percent_decode_str;
use std::fmt;
use std::path::PathBuf;

/// A live database. Its password shows in no message, and not in `Debug`.
///
/// It is read from `postgresql://user:password@host:port/name`, `mysql://…` or `sqlite:path`, each also after `jdbc:`.
#[derive(Clone)]
pub struct DatabaseUrl {
    dialect: Dialect,
    /// A path is that of a socket.
    pub(super) host: String,
    pub(super) port: Option<u16>,
    /// For SQLite, the path.
    pub(super) name: PathBuf,
    pub(super) user: Option<String>,
    password: Option<String>,
    pub(super) schema: Option<String>,
    pub(super) tls: Tls,
    pub(super) root_certificate: Option<PathBuf>,
    pub(super) client_certificate: Option<PathBuf>,
    pub(super) client_key: Option<PathBuf>,
    ignored: Vec<String>,
}

/// From the least safe to the safest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Tls {
    Disable,
    Prefer,
    Require,
    VerifyAuthority,
    VerifyHost,
}

fn invalid(problem: impl fmt::Display) -> Error {
    Diagnostic::error("database-url", format!("the database's URL {problem}"))
        .hint("write postgresql://user@host:port/name or mysql://user@host:port/name, and percent-encode a password")
        .into()
}

impl DatabaseUrl {
    /// A SQLite file, which is opened for reading only.
    pub fn sqlite(path: impl Into<PathBuf>) -> Self {
        Self::new(Dialect::Sqlite, path.into())
    }

    fn new(dialect: Dialect, name: PathBuf) -> Self {
        let (port, user, password, schema, root_certificate, client_certificate, client_key, ignored) =
            Default::default();
        let (host, tls) = ("localhost".into(), Tls::Prefer);
        Self {
            dialect,
            host,
            port,
            name,
            user,
            password,
            schema,
            tls,
            root_certificate,
            client_certificate,
            client_key,
            ignored,
        }
    }

    /// The SQL that the database speaks.
    pub fn dialect(&self) -> Dialect {
        self.dialect
    }

    /// Replaces the URL's user.
    pub fn set_user(&mut self, user: impl Into<String>) {
        self.user = Some(user.into());
    }

    /// Replaces the URL's password. Without any, that of `OBDA_DB_PASSWORD`, `PGPASSWORD` or `MYSQL_PWD` is taken.
    pub fn set_password(&mut self, password: impl Into<String>) {
        self.password = Some(password.into());
    }

    pub(super) fn password(&self) -> Option<String> {
        let own = if self.dialect == Dialect::Mysql { "MYSQL_PWD" } else { "PGPASSWORD" };
        self.password
            .clone()
            .or_else(|| ["OBDA_DB_PASSWORD", own].into_iter().find_map(|name| std::env::var(name).ok()))
    }

    /// Without a user, that of the operating system.
    pub(super) fn login(&self) -> String {
        self.user.clone().or_else(|| std::env::var("USER").ok()).unwrap_or("root".into())
    }

    pub(super) fn ignored_parameters(&self) -> impl Iterator<Item = Diagnostic> {
        let warning =
            |name| Diagnostic::warning("ignored-setting", format!("the parameter {name} of the URL has no effect"));
        self.ignored.iter().map(warning)
    }

    /// What `psql` would take where a URL is silent.
    fn take_libpq_defaults(&mut self) -> Result<()> {
        if let Some(folder) =
            ["/var/run/postgresql", "/tmp"].into_iter().find(|folder| std::path::Path::new(folder).is_dir())
        {
            self.host = folder.into();
        }
        let variable =
            |name: &str| std::env::var(format!("PG{}", name.to_uppercase())).ok().filter(|value| !value.is_empty());
        let names = ["host", "port", "user", "sslmode", "sslrootcert", "sslcert", "sslkey"];
        names.into_iter().try_for_each(|name| variable(name).map_or(Ok(()), |value| self.set(name, value)))
    }

    /// Takes the names of libpq, of MySQL's client and of their JDBC drivers.
    fn set(&mut self, name: &str, value: String) -> Result<()> {
        let plain = |word: &str| word.to_lowercase().replace(['-', '_'], "");
        match (&*plain(name), &*plain(&value)) {
            ("user", _) => self.user = Some(value),
            ("password", _) => self.password = Some(value),
            ("host" | "socket" | "localsocket", _) => self.host = value,
            ("port", _) => self.port = Some(value.parse().map_err(|_| invalid("has an invalid port"))?),
            ("currentschema", _) => self.schema = Some(value),
            ("sslrootcert", "system") => self.tls = Tls::VerifyHost,
            ("sslrootcert" | "sslca" | "serversslcert", _) => self.root_certificate = Some(value.into()),
            ("sslcert", _) => self.client_certificate = Some(value.into()),
            ("sslkey", _) => self.client_key = Some(value.into()),
            ("sslmode", "disable" | "disabled") | ("ssl" | "usessl", "false") => self.tls = Tls::Disable,
            ("sslmode", "allow" | "prefer" | "preferred") => self.tls = Tls::Prefer,
            ("sslmode", "require" | "required" | "trust") | ("usessl" | "requiressl", "true") => {
                self.tls = Tls::Require
            }
            ("sslmode", "verifyca") => self.tls = Tls::VerifyAuthority,
            ("sslmode", "verifyfull" | "verifyidentity") | ("ssl", "true" | "") => self.tls = Tls::VerifyHost,
            // To go on without it could be less safe than the user asks, or read other tables.
            (name, _) if ["ssl", "tls", "cert", "options", "binding"].iter().any(|word| name.contains(word)) => {
                return Err(invalid(format!("has a setting of {name} that is not supported")));
            }
            _ => self.ignored.push(name.into()),
        }
        Ok(())
    }
}

impl std::str::FromStr for DatabaseUrl {
    type Err = Error;

    /// No message quotes the text, since a mistake could put the password anywhere in it.
    fn from_str(text: &str) -> Result<Self> {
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
        if url.fragment().is_some() || url.path().contains('@') || url.query_pairs().any(|pair| pair.0.contains('@')) {
            return Err(invalid("has a #, / or ? in the wrong place"));
        }
        let decoded = |text: &str| percent_decode_str(text).decode_utf8_lossy().into_owned();
        let mut address = Self::new(dialect, decoded(url.path().trim_start_matches('/')).into());
        if dialect == Dialect::Postgresql {
            address.take_libpq_defaults()?;
        }
        if let Some(host) = url.host_str().filter(|host| !host.is_empty()) {
            address.host = decoded(host.trim_matches(['[', ']']));
        }
        (address.port, address.password) = (url.port().or(address.port), url.password().map(decoded));
        address.user = Some(decoded(url.username())).filter(|user| !user.is_empty()).or(address.user);
        url.query_pairs().try_for_each(|(name, value)| address.set(&name, value.into()))?;
        // As in libpq, an authority that is named is checked.
        if address.tls == Tls::Require && address.root_certificate.is_some() {
            address.tls = Tls::VerifyAuthority;
        }
        if dialect == Dialect::Mysql && address.name.as_os_str().is_empty() {
            return Err(invalid("names no database"));
        }
        Ok(address)
    }
}

impl fmt::Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.dialect != Dialect::Sqlite {
            let port = self.port.map_or(String::new(), |port| format!(":{port}"));
            write!(f, "{}://{}@{}{port}/", self.dialect.name().to_lowercase(), self.login(), self.host)?;
        }
        self.name.display().fmt(f)
    }
}

impl fmt::Debug for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DatabaseUrl({self})")
    }
}
