//! Where a database is, and how to log in there.

mod parameters;
mod safety;
mod session;
mod variables;

pub(super) use safety::Tls;
pub(super) use session::{Setting, Target};

use crate::diagnostic::{Code, Diagnostic, Error, Result};
use crate::sql::Dialect;
use parameters::Parameters;
use std::fmt;
use std::net::IpAddr;
use std::path::{Path, PathBuf};

/// Where `psql` looks for a server when no host is named.
const SOCKET_FOLDERS: [&str; 2] = ["/var/run/postgresql", "/tmp"];

/// A live database. Its password shows in no message, and not in `Debug`.
///
/// It is read from `postgresql://user:password@host:port/name`, `mysql://…` or `sqlite:path`, each also after `jdbc:`.
#[derive(Clone)]
pub struct DatabaseUrl {
    dialect: Dialect,
    /// A path is that of a socket.
    pub(super) host: String,
    /// Where to connect, if `host` is only the name that the certificate must have.
    pub(super) host_address: Option<IpAddr>,
    pub(super) port: Option<u16>,
    /// For SQLite, the path.
    pub(super) name: PathBuf,
    pub(super) user: Option<String>,
    password: Option<String>,
    /// PostgreSQL's settings that the user chooses, such as `search_path`.
    pub(super) settings: Vec<Setting>,
    /// What a PostgreSQL server must be.
    pub(super) targets: Vec<Target>,
    /// MySQL's settings, as they stand after `SET`.
    pub(super) session_variables: Option<String>,
    /// Whether a result counts although MySQL has dropped some of its warnings.
    pub(super) accepts_unseen_warnings: bool,
    pub(super) tls: Tls,
    pub(super) root_certificate: Option<PathBuf>,
    pub(super) client_certificate: Option<PathBuf>,
    pub(super) client_key: Option<PathBuf>,
    ignored: Vec<String>,
}

fn invalid(problem: impl fmt::Display) -> Error {
    Diagnostic::error(Code::DatabaseUrl, format!("the database's URL {problem}"))
        .hint("write postgresql://user@host:port/name or mysql://user@host:port/name, and percent-encode a password")
        .into()
}

impl DatabaseUrl {
    /// A SQLite file, which is opened for reading only.
    pub fn sqlite(path: impl Into<PathBuf>) -> Self {
        Self::new(Dialect::Sqlite, path.into())
    }

    fn new(dialect: Dialect, name: PathBuf) -> Self {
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
            ignored: Vec::new(),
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
            |name| Diagnostic::warning(Code::IgnoredSetting, format!("the parameter {name} of the URL has no effect"));
        self.ignored.iter().map(warning)
    }

    pub(super) fn is_socket(&self) -> bool {
        self.host.starts_with('/')
    }

    /// Which server, database and tables are meant, and who logs in.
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

        let host = parameters.take("host");
        let mut socket = parameters.take("socket");
        if parameters.demands_tcp() {
            socket = None;
        }
        if let Some(several) = host.as_ref().filter(|host| host.value.contains(',')) {
            return Err(several.unsupported("name one host"));
        }
        if let Some(given) = socket.or(host) {
            self.host = given.value;
        } else if self.dialect == Dialect::Postgresql
            && let Some(folder) = SOCKET_FOLDERS.into_iter().find(|folder| Path::new(folder).is_dir())
        {
            self.host = folder.into();
        }

        if self.dialect == Dialect::Mysql {
            if let Some(given) = parameters.take("sessionvariables") {
                self.session_variables = variables::assignments(&given)?;
            }
            if let Some(switch) = parameters.take("jdbccomplianttruncation") {
                self.accepts_unseen_warnings = !switch.is_on()?;
            }
            for key in ["currentschema", "catalog"] {
                parameters.drop_if_equal(key, &self.name.to_string_lossy());
            }
            return Ok(());
        }
        if let Some(address) = parameters.take("hostaddr") {
            self.host_address = Some(address.value.parse().map_err(|_| address.invalid())?);
            if self.is_socket() {
                self.host = address.value;
            }
        }
        self.settings = session::take_settings(parameters)?;
        self.targets = session::take_targets(parameters)?;
        Ok(())
    }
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
        if url.fragment().is_some() || url.path().contains('@') || url.query_pairs().any(|pair| pair.0.contains('@')) {
            return Err(invalid("has a #, / or ? in the wrong place"));
        }
        // All of `mysql:replication://host/name` would be the name of a database on the default host.
        if url.cannot_be_a_base() && url.path().contains("://") {
            return Err(invalid(
                "has a mode such as replication: or loadbalance: in its scheme, which is not supported",
            ));
        }
        let mut parameters = Parameters::new(&url, dialect, is_jdbc);
        parameters.check_separators()?;
        let mut address = Self::new(dialect, PathBuf::new());
        address.take_place(&mut parameters)?;
        safety::take_tls(&mut address, &mut parameters, url.scheme() == "mariadb")?;
        address.ignored = parameters.into_harmless()?;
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
