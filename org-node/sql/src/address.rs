//! Reads a database's URL, and decides how the connection is secured.

use std::{net::IpAddr, sync::Arc};

use percent_encoding::percent_decode_str;
use rustls::{
    ClientConfig, RootCertStore,
    pki_types::{CertificateDer, pem::PemObject},
};
use tokio_postgres::{
    Config,
    config::{Host, SslMode},
};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::error::{SqlError, with_causes};

/// Without `sslmode`, TLS is required unless the server is on this machine. TLS always verifies the server's name,
/// against `sslrootcert` or else the system's authorities.
pub(crate) fn parse(url: &str) -> Result<(Config, MakeRustlsConnect), SqlError> {
    let url = url.trim();
    if !url.starts_with("postgres://") && !url.starts_with("postgresql://") {
        return Err(SqlError::Url("it must look like postgres://USER:PASSWORD@HOST/DATABASE".into()));
    }
    let (base, query) = url.split_once('?').unwrap_or((url, ""));
    // The rest of such a password would be looked up as a host's name.
    if base.matches('@').count() > 1 {
        return Err(SqlError::Url("it has more than one @; write one in a name or a password as %40".into()));
    }
    let mut mode = None;
    let mut authority = None;
    let mut others = Vec::new();
    for parameter in query.split('&').filter(|parameter| !parameter.is_empty()) {
        match parameter.split_once('=') {
            Some(("sslmode", value)) => mode = Some(value),
            Some(("sslrootcert", path)) => authority = Some(percent_decode_str(path).decode_utf8_lossy()),
            _ => others.push(parameter),
        }
    }
    let mut config: Config =
        format!("{base}?{}", others.join("&")).parse().map_err(|error| SqlError::Url(with_causes(&error)))?;
    if config.get_hosts().is_empty() && config.get_hostaddrs().is_empty() {
        return Err(SqlError::Url("it names no host".into()));
    }
    let secured = match mode {
        None | Some("allow" | "prefer") => authority.is_some() || !is_local(&config),
        Some("require" | "verify-ca" | "verify-full") => true,
        Some("disable") => false,
        Some(_) => return Err(SqlError::Url("sslmode must be disable, require or verify-full".into())),
    };
    config.ssl_mode(if secured { SslMode::Require } else { SslMode::Disable });
    let roots = if secured { roots(authority.as_deref())? } else { RootCertStore::empty() };
    Ok((config, connector(roots)))
}

fn is_local(config: &Config) -> bool {
    let is_local_host = |host: &Host| match host {
        Host::Tcp(name) => name == "localhost" || name.parse().is_ok_and(|ip: IpAddr| ip.is_loopback()),
        Host::Unix(_) => true,
    };
    config.get_hosts().iter().all(is_local_host) && config.get_hostaddrs().iter().all(IpAddr::is_loopback)
}

fn roots(authority: Option<&str>) -> Result<RootCertStore, SqlError> {
    let mut roots = RootCertStore::empty();
    let Some(path) = authority.filter(|path| *path != "system") else {
        roots.add_parsable_certificates(rustls_native_certs::load_native_certs().certs);
        return Ok(roots);
    };
    let certificates = CertificateDer::pem_file_iter(path)
        .and_then(|certificates| certificates.collect::<Result<Vec<_>, _>>())
        .map_err(|cause| SqlError::Url(format!("sslrootcert {path} cannot be read: {cause}")))?;
    roots.add_parsable_certificates(certificates);
    if roots.is_empty() {
        return Err(SqlError::Url(format!("sslrootcert {path} holds no certificate in PEM")));
    }
    Ok(roots)
}

fn connector(roots: RootCertStore) -> MakeRustlsConnect {
    #[allow(deprecated, reason = "the other provider needs a long C build")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let config = ClientConfig::builder_with_provider(provider)
        .with_safe_default_protocol_versions()
        .expect("ring has the default versions")
        .with_root_certificates(roots)
        .with_no_client_auth();
    MakeRustlsConnect::new(config)
}
