//! The parameters of a connection: each that chooses data or asks for safety is honoured, or refused by name.

use crate::support::servers::{Postgres, Server, make_certificates, mariadb_or_mysql};
use crate::support::{inputs, sparql};
use std::path::Path;
use std::process::Command;
use tempfile::TempDir;

/// A user with a home folder, who asks for the one value `v` of a source.
struct User {
    home: TempDir,
}

impl User {
    fn new(source: &str) -> Self {
        let home = tempfile::tempdir().unwrap();
        let mapping = inputs("", &format!(":c :is {{v}} . <- {source}"), "");
        std::fs::write(home.path().join("m.obda"), mapping.mapping[0].content()).unwrap();
        std::fs::write(home.path().join("q.rq"), sparql("SELECT ?v { :c :is ?v }")).unwrap();
        std::fs::create_dir(home.path().join(".postgresql")).unwrap();
        // Its `ca.pem` has signed no server's certificate.
        make_certificates(home.path());
        Self { home }
    }

    /// The value, or the message. A line such as `PGPORT=1 --db URL` has variables, and then arguments.
    fn ask(&self, line: &str) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_obda"));
        command.env_clear().env("HOME", self.home.path()).current_dir(self.home.path());
        let mut words = line.split_whitespace().peekable();
        while let Some(variable) = words.next_if(|word| !word.starts_with('-')) {
            let (name, value) = variable.split_once('=').unwrap();
            command.env(name, value);
        }
        let output = command.args(["query", "-m", "m.obda", "-q", "q.rq", "-f", "csv"]).args(words).output().unwrap();
        if !output.status.success() {
            return Err(String::from_utf8(output.stderr).unwrap());
        }
        Ok(String::from_utf8(output.stdout).unwrap().lines().last().unwrap().into())
    }

    #[track_caller]
    fn gets(&self, line: &str, value: &str) {
        assert_eq!(self.ask(line), Ok(value.into()), "{line}");
    }

    #[track_caller]
    fn is_refused(&self, line: &str, cause: &str) {
        let outcome = self.ask(line);
        assert!(outcome.as_ref().is_err_and(|message| message.contains(cause)), "{line}: {outcome:?}");
    }

    fn copy(&self, from: &Path, to: &str) {
        std::fs::copy(self.home.path().join(from), self.home.path().join(to)).unwrap();
    }

    fn write_properties(&self, text: &str) {
        std::fs::write(self.home.path().join("p.properties"), text).unwrap();
    }
}

fn port(url: &str) -> u16 {
    url::Url::parse(url).unwrap().port().unwrap()
}

#[test]
fn parameters_that_choose_postgresql_data_are_honoured_or_refused() {
    let mut server = Postgres::start();
    server.run("CREATE DATABASE other").unwrap();
    server.run("CREATE SCHEMA mine").unwrap();
    server.run(r#"CREATE DATABASE "a+b""#).unwrap();
    server.run(r#"CREATE DATABASE "a b""#).unwrap();
    let url = server.url().unwrap();
    let port = port(&url);
    let user = User::new("SELECT concat_ws(' ', current_database(), current_user, current_schema()) AS v");
    for (line, value) in [
        (format!("--db {url}?dbname=other"), "other test public"),
        (format!("--db jdbc:{url}?PGDBNAME=other"), "other test public"),
        (format!("--db {url}?dbname=a+b"), "a+b test public"),
        (format!("--db jdbc:{url}?dbname=a+b"), "a b test public"),
        (format!("--db jdbc:{url}?database=other&schema=mine"), "postgres test public"),
        (format!("PGDATABASE=other --db postgresql://test@127.0.0.1:{port}"), "other test public"),
        (format!("PGDATABASE=other PGUSER=x --db {url}"), "postgres test public"),
        (
            format!("--db postgresql://x@localhost:1/postgres?user=test&port={port}&host=127.0.0.1"),
            "postgres test public",
        ),
        (format!("--db postgresql://test@db.invalid:{port}/postgres?hostaddr=127.0.0.1"), "postgres test public"),
        (format!("PGHOSTADDR=127.0.0.1 PGPORT={port} PGUSER=test --db postgresql:///other"), "other test public"),
        (format!("--db {url}?search_path=mine&target_session_attrs=any"), "postgres test mine"),
        (format!("--db {url}?options=-c%20statement_timeout%3D1h%20--search-path%3Dmine"), "postgres test mine"),
        (format!("PGOPTIONS=-csearch_path=mine --db {url}"), "postgres test mine"),
        (format!("PGOPTIONS=-csearch_path=mine --db {url}?currentSchema=public"), "postgres test public"),
        (format!("PGTZ=default PGTARGETSESSIONATTRS=primary --db {url}"), "postgres test public"),
        (format!("--db {url}?target_session_attrs=read-write&targetServerType=primary"), "postgres test public"),
        (format!("PGOPTIONS=-csearch_path=mine PGSERVICE=x PGHOSTADDR=x --db jdbc:{url}"), "postgres test public"),
    ] {
        user.gets(&line, value);
    }
    for (line, name) in [
        (format!("--db {url}?service=other"), "service"),
        (format!("PGSERVICE=other --db {url}"), "PGSERVICE"),
        (format!("--db {url}?options=endpoint%3Dother"), "options"),
        (format!("PGOPTIONS=-e --db {url}"), "PGOPTIONS"),
        (format!("PGOPTIONS=-ctransaction_read_only=off --db {url}"), "read-write mode"),
        (format!("PGTARGETSESSIONATTRS=standby --db {url}"), "not a standby"),
        (format!("--db jdbc:{url}?targetServerType=secondary"), "not read-only"),
        (format!("--db {url}?host=127.0.0.1,127.0.0.1"), "host"),
        (format!("--db {url}?hostaddr=nowhere"), "hostaddr"),
    ] {
        user.is_refused(&line, name);
    }
    user.write_properties(&format!("jdbc.url=jdbc:{url}\njdbc.property.currentSchema=mine"));
    user.gets("-p p.properties", "postgres test mine");
    user.write_properties(&format!("jdbc.url={url}\njdbc.property.options=-c search_path=mine"));
    user.gets("-p p.properties", "postgres test mine");
    user.write_properties(&format!("jdbc.url=jdbc:{url}\njdbc.initScript=SET search_path = mine"));
    user.is_refused("-p p.properties", "jdbc.initScript");
    User::new("SELECT current_setting('TimeZone') AS v").gets(&format!("PGTZ=Asia/Tokyo --db {url}"), "Asia/Tokyo");
    User::new("SELECT current_setting('app.tenant') AS v")
        .gets(&format!("--db {url}?options=-capp.tenant%3Da%5C%20b'"), "a b'");
    User::new("SELECT 1 AS v FROM pg_sleep(100)")
        .is_refused(&format!("PGOPTIONS=--statement-timeout=2s --db {url}"), "statement timeout");
}

#[test]
fn postgresql_is_never_reached_with_less_safety_than_libpq_would_have() {
    let server = Postgres::start();
    let url = server.url().unwrap();
    let authority = server.authority().unwrap();
    let trusted = authority.display();
    let user = User::new("SELECT ssl AS v FROM pg_stat_ssl WHERE pid = pg_backend_pid()");
    for (line, is_encrypted) in [
        (format!("PGSSLMODE=verify-full --db {url}?sslmode=disable"), "false"),
        (format!("PGSSLMODE=disable PGREQUIRESSL=1 PGSSLCRL=ca.pem --db {url}"), "false"),
        (format!("PGSSLMODE=disable --db jdbc:{url}"), "true"),
        (format!("--db jdbc:{url}?ssl=false"), "true"),
        (format!("PGSSLROOTCERT=ca.pem PGSSLCRL=ca.pem PGREQUIREPEER=x PGSSLCERTMODE=disable --db {url}"), "true"),
        (format!("PGSSLMINPROTOCOLVERSION=TLSv1.3 PGSSLSNI=0 --db {url}?sslmode=disable"), "false"),
        (format!("--db {url}?sslmode=require&useSSL=false"), "true"),
        (format!("--db {url}?sslmode=disable&ssl=true"), "true"),
        (format!("--db jdbc:{url}?ssl=true&sslmode=require"), "true"),
        (format!("PGCHANNELBINDING=prefer PGGSSENCMODE=disable --db {url}?ssl_min_protocol_version=TLSv1.2"), "true"),
        (format!("PGSSLROOTCERT=ca.pem --db {url}?sslmode=verify-full&sslrootcert={trusted}"), "true"),
    ] {
        user.gets(&line, is_encrypted);
    }
    for (line, cause) in [
        (format!("--db {url}?sslmode=verify-full&requiressl=true"), "certificate"),
        (format!("--db {url}?sslrootcert=system&sslmode=require"), "certificate"),
        (format!("PGSSLROOTCERT=system --db {url}?sslmode=require"), "certificate"),
        (format!("PGSSLMODE=require --db jdbc:{url}?ssl=true"), "certificate"),
        (format!("--db {url}?sslrootcert=ca.pem"), "certificate"),
        (format!("--db {url}?gssencmode=require"), "gssencmode"),
        (format!("--db {url}?application_name=a?sslmode=verify-full"), "put & between"),
        (format!("--db jdbc:{url}?currentSchema=public;ssl=true"), "put & between"),
        (format!("--db {url}?require_auth=scram-sha-256"), "require_auth"),
        (format!("--db {url}?requirepeer=postgres&host={}", user.home.path().display()), "requirepeer"),
        (format!("PGSSLROOTCERT=ca.pem --db {url}?sslmode=require"), "certificate"),
        (format!("--db {url}?channel_binding=require"), "channel_binding"),
    ] {
        user.is_refused(&line, cause);
    }
    let variables = "PGSSLCRL=ca.pem PGSSLCRLDIR=. PGCHANNELBINDING=require PGGSSENCMODE=require PGREQUIREAUTH=md5 \
        PGSSLMINPROTOCOLVERSION=TLSv1.3 PGSSLCERTMODE=require PGSSLNEGOTIATION=direct PGSSLMODE=x";
    for variable in variables.split(' ') {
        user.is_refused(&format!("{variable} --db {url}?sslrootcert={trusted}"), variable.split_once('=').unwrap().0);
    }
    user.write_properties(&format!("jdbc.url=jdbc:{url}\njdbc.property.sslmode=verify-full"));
    user.is_refused("-p p.properties", "certificate");

    user.copy(Path::new("ca.pem"), ".postgresql/root.crt");
    user.is_refused(&format!("--db {url}?sslmode=require"), "root.crt");
    user.gets(&format!("--db {url}"), "true");
    user.gets(&format!("--db jdbc:{url}?sslmode=require"), "true");
    user.is_refused(&format!("--db jdbc:{url}?sslmode=verify-ca"), "root.crt");
    user.copy(&authority, ".postgresql/root.crt");
    user.gets(&format!("--db {url}?sslmode=verify-full"), "true");
    user.copy(&authority, ".postgresql/root.crl");
    user.is_refused(&format!("--db {url}?sslmode=require"), "root.crl");
}

#[test]
fn parameters_of_mysql_are_honoured_or_refused_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.run("CREATE DATABASE other").unwrap();
    let url = server.url().unwrap();
    let user = User::new("SELECT DATABASE() AS v");
    user.gets(&format!("--db {url}?dbname=other"), "other");
    user.gets(&format!("MYSQL_TCP_PORT={} --db mysql://test@127.0.0.1/other", port(&url)), "other");
    user.gets(&format!("--db {url}?dbname=other&socket=/nowhere&protocol=TCP"), "other");
    user.gets(&format!("--db {url}?dbname=other&auth_plugin=mysql_native_password"), "other");
    user.gets(&format!("--db jdbc:{url}?dbname=other&database=mysql&schema=public"), "other");
    let harmless = "currentSchema=other&defaultAuthenticationPlugin=mysql_native_password";
    user.gets(&format!("--db jdbc:{url}?dbname=other&{harmless}"), "other");
    for name in ["currentSchema", "initSql", "socksProxyHost", "trustStore", "serverRSAPublicKeyFile", "restrictedAuth"]
    {
        user.is_refused(&format!("--db jdbc:{url}?{name}=other"), name);
    }

    let is_mariadb = server.run("SELECT @@old_mode").is_ok();
    let schema = if is_mariadb { "information_schema" } else { "performance_schema" };
    let user = User::new(
        &format!(
            "SELECT IF(variable_value = '', 'plain', 'TLS') AS v FROM {schema}.session_status
         WHERE variable_name = SUBSTRING_INDEX('Ssl_cipher', ' ', 1)"
        )
        .replace('\n', " "),
    );
    for (parameters, outcome) in [
        (["sslMode=REQUIRED", "useSSL=false"], Some("TLS")),
        (["sslMode=PREFERRED", "useSSL=false"], Some("TLS")),
        (["sslMode=PREFERRED", "allowPublicKeyRetrieval=false"], Some("TLS")),
        (["useSSL=true", "requireSSL=false"], Some("TLS")),
        (["useSSL=false", "allowPublicKeyRetrieval=true"], Some("plain")),
        (["sslMode=VERIFY_IDENTITY", "useSSL=true"], None),
        (["sslMode=VERIFY_CA", "requireSSL=true"], None),
        (["useSSL=true", "verifyServerCertificate=true"], None),
        (["useSSL=false", "allowPublicKeyRetrieval=false"], None),
        (["ssl-ca=ca.pem", "user=test"], None),
    ] {
        let [first, second] = parameters;
        for query in [format!("{first}&{second}"), format!("{second}&{first}")] {
            assert_eq!(user.ask(&format!("--db jdbc:{url}?{query}")).ok().as_deref(), outcome, "{query}");
        }
    }
    user.is_refused(&format!("--db jdbc:{}?useSSL=true", url.replace("mysql:", "mariadb:")), "certificate");
}

#[test]
fn a_mode_in_the_scheme_is_no_name_of_a_database() {
    for url in ["jdbc:mysql:replication://a,b/shop", "jdbc:mariadb:sequential://a/shop"] {
        let error = url.parse::<obda_playground::DatabaseUrl>().unwrap_err();
        assert!(error.to_string().contains("in its scheme"), "{error}");
    }
}

#[test]
fn session_variables_keep_their_values_and_change_only_the_session_on_every_server() {
    let mut server = mariadb_or_mysql();
    server.replace(
        "CREATE TABLE log (n INT); CREATE FUNCTION tenant() RETURNS TEXT CHARSET utf8mb4 NO SQL RETURN @tenant;
        DELIMITER //
        CREATE FUNCTION writes() RETURNS INT DETERMINISTIC BEGIN INSERT INTO log VALUES (1); RETURN 1; END //
        DELIMITER ;",
    );
    let start = format!("--db jdbc:{}?sessionVariables=", server.url().unwrap());
    let user = User::new("SELECT tenant() AS v");
    for (variables, value) in [
        ("@tenant='a;b'", "a;b"),
        ("wait_timeout=99;@tenant=CONCAT('%C3%A9'';',1);", "é';1"),
        ("SESSION%20wait_timeout=98,@@session.sql_mode='ANSI,TRADITIONAL';@author=1;@tenant='x'", "x"),
    ] {
        user.gets(&format!("{start}{variables}"), value);
    }
    for variables in ["GLOBAL%20max_connections=77", "@a=1;@@global.max_connections=77"] {
        user.is_refused(&format!("{start}{variables}"), "sessionVariables");
    }
    user.is_refused(&format!("{start}@tenant=writes()"), "READ ONLY");
}
