//! The address of a live database, once its URL has been read.

use super::session::{Setting, Target};
use crate::diagnostic::{Code, Diagnostic};
use crate::sql::Dialect;
use std::fmt;
use std::net::IpAddr;
use std::path::PathBuf;

/// What a connection demands of TLS, from the least safe to the safest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Tls {
    /// Never uses TLS.
    Disable,
    /// Uses TLS if the server has it.
    Prefer,
    /// Refuses a server without TLS.
    Require,
    /// Also checks that a trusted authority has signed the server's certificate.
    VerifyAuthority,
    /// Also checks that the certificate is for this host.
    VerifyHost,
}

/// A live database. Its password shows in no message, and not in `Debug`.
///
/// It is read from `postgresql://user:password@host:port/name`, `mysql://…` or `sqlite:path`, each also after `jdbc:`.
#[derive(Clone)]
pub struct DatabaseUrl {
    pub(super) dialect: Dialect,
    /// A name or an address, or the path of a socket.
    pub(in crate::backend::live) host: String,
    /// Where to connect, if `host` is only the name that the certificate must have.
    pub(in crate::backend::live) host_address: Option<IpAddr>,
    pub(in crate::backend::live) port: Option<u16>,
    /// The database's name, or for SQLite the file's path.
    pub(in crate::backend::live) name: PathBuf,
    pub(in crate::backend::live) user: Option<String>,
    pub(super) password: Option<String>,
    /// PostgreSQL's settings that the user chooses, such as `search_path`.
    pub(in crate::backend::live) settings: Vec<Setting>,
    /// The kind of PostgreSQL server that the URL asks for, such as a primary. A server of another kind is refused.
    pub(in crate::backend::live) targets: Vec<Target>,
    /// The user's MySQL settings as the text that follows `SET`, such as `SESSION wait_timeout=60`.
    pub(in crate::backend::live) session_variables: Option<String>,
    /// MySQL keeps only so many warnings of a statement, and one that it drops may say that the result is cut. If this
    /// is set, such a result is accepted all the same.
    pub(in crate::backend::live) accepts_unseen_warnings: bool,
    pub(in crate::backend::live) tls: Tls,
    pub(in crate::backend::live) root_certificate: Option<PathBuf>,
    pub(in crate::backend::live) client_certificate: Option<PathBuf>,
    pub(in crate::backend::live) client_key: Option<PathBuf>,
    /// The names of the URL's parameters that have no effect.
    pub(super) ignored_parameters: Vec<String>,
}

impl DatabaseUrl {
    /// A SQLite file, which is opened for reading only.
    pub fn sqlite(path: impl Into<PathBuf>) -> Self {
        Self::new(Dialect::Sqlite, path.into())
    }

    pub(super) fn new(dialect: Dialect, name: PathBuf) -> Self {
        Self {
            dialect,
            host: "localhost".into(),
            host_address: None,
            port: None,
            name,
            user: None,
            password: None,
            settings: Vec::new(),
            targets: Vec::new(),
            session_variables: None,
            accepts_unseen_warnings: false,
            tls: Tls::Prefer,
            root_certificate: None,
            client_certificate: None,
            client_key: None,
            ignored_parameters: Vec::new(),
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

    /// Replaces the URL's password. If none is set, that of `OBDA_DB_PASSWORD`, `PGPASSWORD` or `MYSQL_PWD` is taken.
    pub fn set_password(&mut self, password: impl Into<String>) {
        self.password = Some(password.into());
    }

    pub(in crate::backend::live) fn password(&self) -> Option<String> {
        if self.password.is_some() {
            return self.password.clone();
        }
        let client_variable = if self.dialect == Dialect::Mysql { "MYSQL_PWD" } else { "PGPASSWORD" };
        ["OBDA_DB_PASSWORD", client_variable].into_iter().find_map(|name| std::env::var(name).ok())
    }

    /// The URL's user, or else that of the operating system.
    pub(in crate::backend::live) fn user_name(&self) -> String {
        self.user.clone().or_else(|| std::env::var("USER").ok()).unwrap_or("root".into())
    }

    /// A warning for each parameter of the URL that has no effect.
    pub(in crate::backend::live) fn warnings(&self) -> impl Iterator<Item = Diagnostic> {
        let warning =
            |name| Diagnostic::warning(Code::IgnoredSetting, format!("the parameter {name} of the URL has no effect"));
        self.ignored_parameters.iter().map(warning)
    }

    pub(in crate::backend::live) fn is_socket(&self) -> bool {
        self.host.starts_with('/')
    }

    /// Whether the server's certificate is checked. For PostgreSQL, an existing file of root certificates turns the
    /// check on even in the modes that do not ask for it.
    pub(in crate::backend::live) fn checks_certificate(&self) -> bool {
        match self.tls {
            Tls::Disable => false,
            Tls::Prefer | Tls::Require => {
                self.dialect == Dialect::Postgresql && self.root_certificate.as_ref().is_some_and(|path| path.exists())
            }
            Tls::VerifyAuthority | Tls::VerifyHost => true,
        }
    }
}

impl fmt::Display for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.dialect != Dialect::Sqlite {
            let port = self.port.map_or(String::new(), |port| format!(":{port}"));
            write!(f, "{}://{}@{}{port}/", self.dialect.name().to_lowercase(), self.user_name(), self.host)?;
        }
        self.name.display().fmt(f)
    }
}

impl fmt::Debug for DatabaseUrl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "DatabaseUrl({self})")
    }
}
