//! The names that clients have for parameters, and what each name is about.

/// libpq's environment variables, and the parameters that they stand for.
pub const LIBPQ_VARIABLES: [(&str, &str); 27] = [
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
pub const NOT_FOR_JDBC: [&str; 7] =
    ["hostaddr", "dbname", "service", "options", "timezone", "datestyle", "targetsessionattrs"];

/// Other clients choose data by these. The JDBC drivers of PostgreSQL and MySQL pass over them.
pub const UNKNOWN_TO_JDBC: [&str; 5] = ["database", "databasename", "db", "schema", "searchpath"];

/// The environment variables of MySQL's client. Its JDBC driver reads none.
pub const MYSQL_VARIABLES: [(&str, &str); 3] =
    [("MYSQL_HOST", "host"), ("MYSQL_TCP_PORT", "port"), ("MYSQL_UNIX_PORT", "socket")];

/// The values with which a parameter asks for nothing but what is done anyway.
pub const SATISFIED: [(&str, &[&str]); 16] = [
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
pub const ABOUT_PLACE: [&str; 27] = [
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

/// A word in lower case, without `-` and `_`. Clients differ in letter case, and in how they join words.
pub fn plain(word: &str) -> String {
    word.to_lowercase().replace(['-', '_'], "")
}

pub fn is_about_safety(key: &str) -> bool {
    ABOUT_SAFETY.iter().any(|part| key.contains(part))
}

/// One name for all spellings of a parameter: `sslrootcert` for `ssl-ca` and `serverSslCert`.
pub fn key(name: &str) -> String {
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
