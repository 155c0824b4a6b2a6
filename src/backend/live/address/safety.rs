//! How safe a connection must be.
//!
//! Clients disagree on which of two parameters wins, as in `sslMode=REQUIRED&useSSL=false`. Here each parameter is a
//! demand, and the strictest counts. So the outcome is no less safe than that of any of them, in any order.

use super::database_url::{DatabaseUrl, Tls};
use super::parameters::{Origin, Parameters};
use crate::diagnostic::{Code, Diagnostic, Result};
use crate::sql::Dialect;
use std::path::PathBuf;

/// Takes the parameters about TLS. Fails if one of them asks for a check that is not supported.
pub fn take_tls(url: &mut DatabaseUrl, parameters: &mut Parameters) -> Result<()> {
    let demanded = demanded_mode(parameters, url.dialect)?;
    url.tls = demanded.unwrap_or(Tls::Prefer);
    url.client_certificate = parameters.take("sslcert").map(|file| file.value.into());
    url.client_key = parameters.take("sslkey").map(|file| file.value.into());

    // Authorities that are meant for other servers must not bar this one. Under `prefer`, libpq answers a bad
    // certificate by going on without TLS, and the JDBC driver checks none even under `require`.
    let unchecked = if parameters.is_jdbc { Tls::Require } else { Tls::Prefer };
    match parameters.take("sslrootcert") {
        Some(root) if root.value == "system" => url.tls = Tls::VerifyHost,
        Some(root) if root.origin == Origin::Environment && url.tls <= Tls::Prefer => {}
        Some(root) => url.root_certificate = Some(root.value.into()),
        None if url.dialect == Dialect::Postgresql && url.tls > unchecked => {
            url.root_certificate = libpq_file("root.crt")
        }
        None => {}
    }

    // An authority that is named is checked. For MySQL's client, naming one also asks for TLS.
    let is_implied = url.dialect == Dialect::Mysql && demanded.is_none();
    if url.root_certificate.is_some() && (url.tls == Tls::Require || is_implied) {
        url.tls = Tls::VerifyAuthority;
    }
    // Anyone can get a certificate from a public authority, so that alone proves nothing.
    if url.root_certificate.is_none() && url.tls == Tls::VerifyAuthority {
        url.tls = Tls::VerifyHost;
    }

    if url.dialect == Dialect::Mysql { check_mysql(url, parameters) } else { check_postgresql(url, parameters) }
}

/// The strictest mode that a parameter demands. `None` if no parameter says anything about it.
fn demanded_mode(parameters: &mut Parameters, dialect: Dialect) -> Result<Option<Tls>> {
    let mut demands = Vec::new();
    let modes = parameters.take_all("sslmode");
    for mode in &modes {
        demands.push(match &*mode.word() {
            // A JDBC driver does not read the variable, and would try TLS.
            "disable" if parameters.is_jdbc && mode.origin == Origin::Environment => Tls::Prefer,
            "disable" | "disabled" => Tls::Disable,
            "allow" | "prefer" | "preferred" => Tls::Prefer,
            "require" | "required" | "trust" => Tls::Require,
            "verifyca" => Tls::VerifyAuthority,
            "verifyfull" | "verifyidentity" => Tls::VerifyHost,
            _ => return Err(mode.invalid()),
        });
    }
    // `ssl=true` is `require` to libpq, and to PostgreSQL's JDBC driver `verify-full` unless the URL has a mode.
    let has_mode = modes.iter().any(|mode| mode.origin == Origin::Url);
    for switch in parameters.take_all("ssl") {
        if switch.is_on()? {
            demands.push(if has_mode { Tls::Require } else { Tls::VerifyHost });
        }
    }
    // `useSSL=true` is `verify-full` to MariaDB's JDBC driver, whatever the mode.
    for switch in parameters.take_all("usessl") {
        if switch.is_on()? {
            demands.push(if parameters.is_mariadb { Tls::VerifyHost } else { Tls::Require });
        } else if dialect == Dialect::Mysql {
            demands.push(Tls::Disable);
        }
    }
    for switch in parameters.take_all("requiressl") {
        if switch.is_on()? {
            demands.push(Tls::Require);
        } else if dialect == Dialect::Postgresql && switch.origin == Origin::Url {
            demands.push(Tls::Prefer);
        }
    }
    Ok(demands.into_iter().max())
}

/// A file that libpq reads without being told to, if it is there.
fn libpq_file(name: &str) -> Option<PathBuf> {
    let folder = if cfg!(windows) {
        PathBuf::from(std::env::var_os("APPDATA")?).join("postgresql")
    } else {
        std::env::home_dir()?.join(".postgresql")
    };
    let path = folder.join(name);
    if path.exists() { Some(path) } else { None }
}

/// Takes the parameters that cannot matter for this connection, and refuses a list of revoked certificates that does.
fn check_postgresql(url: &DatabaseUrl, parameters: &mut Parameters) -> Result<()> {
    const HINT: &str = "lists of revoked certificates are not checked";
    let list = parameters.take("sslcrl");
    let folder = parameters.take("sslcrldir");
    // libpq asks who runs the server only on a socket, and has no TLS there.
    let is_socket = url.is_socket();
    if !is_socket {
        parameters.take("requirepeer");
    }
    if is_socket || url.tls == Tls::Disable {
        for key in ["sslsni", "sslminprotocolversion", "sslmaxprotocolversion"] {
            parameters.take(key);
        }
    }
    if url.client_certificate.is_none() {
        parameters.drop_if_equal("sslcertmode", "disable");
    }

    if is_socket || !url.checks_certificate() {
        return Ok(());
    }
    if let Some(named) = list.or(folder) {
        return Err(named.unsupported(HINT));
    }
    if let Some(path) = libpq_file("root.crl") {
        let problem = format!("the file {} asks for something that is not supported", path.display());
        return Err(Diagnostic::error(Code::DatabaseUrl, problem).hint(HINT).into());
    }
    Ok(())
}

/// Demands TLS if the URL forbids retrieving the server's key, and refuses TLS on a socket.
fn check_mysql(url: &mut DatabaseUrl, parameters: &mut Parameters) -> Result<()> {
    // Without TLS, the driver encrypts a password with whatever key the other side sends.
    if let Some(retrieval) = parameters.take("allowpublickeyretrieval")
        && !retrieval.is_on()?
        && url.tls < Tls::Require
        && !url.is_socket()
    {
        if url.tls == Tls::Disable {
            return Err(retrieval.unsupported("with sslMode=REQUIRED, no key is retrieved"));
        }
        url.tls = Tls::Require;
    }
    if url.is_socket() && url.tls >= Tls::Require {
        let problem = "the database's URL asks for TLS on a socket, which is not supported";
        return Err(Diagnostic::error(Code::DatabaseUrl, problem).hint("name a host, or leave out sslMode").into());
    }
    Ok(())
}
