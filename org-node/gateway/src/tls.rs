//! The certificate that the gateway serves: the operator's, or else one that it signs itself and keeps.

use std::{
    fs::{self, File},
    net::IpAddr,
    path::{Path, PathBuf},
    sync::Arc,
};

use base64::{Engine, prelude::BASE64_STANDARD};
use orderless_link::files::{self, Access, MAX_SETTINGS_BYTES};
use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tokio_rustls::TlsAcceptor;

use crate::{GatewayConfig, GatewayError, Tls};

/// `None` only on loopback, and only if the configuration does not ask for TLS.
pub(crate) fn acceptor(
    config: &GatewayConfig,
    address: IpAddr,
    folder: &Path,
) -> Result<Option<TlsAcceptor>, GatewayError> {
    let (certificate, key) = match &config.tls {
        None if address.to_canonical().is_loopback() => return Ok(None),
        Some(Tls { certificate: Some(certificate), key: Some(key), .. }) => {
            (config.resolve(certificate), config.resolve(key))
        }
        tls => self_signed(folder, address, tls.as_ref().map_or(&[], |tls| &tls.names))?,
    };
    let invalid = |name: &str, path: &Path, cause: &dyn std::fmt::Display, cure: &str| {
        GatewayError::invalid(&config.file, format!("`tls.{name}` is {}: {cause}; {cure}", path.display()))
    };
    let no_chain = |cause: &dyn std::fmt::Display| {
        invalid("certificate", &certificate, cause, "give a PEM file with the certificate and its chain")
    };
    let no_key = |cause: &dyn std::fmt::Display| {
        invalid("key", &key, cause, "give the certificate's key as a PEM file")
    };
    let chain = files::read(&certificate, MAX_SETTINGS_BYTES).map_err(|cause| no_chain(&cause))?;
    let chain: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&chain).collect();
    let chain = chain.map_err(|cause| no_chain(&cause))?;
    if chain.is_empty() {
        return Err(no_chain(&"it holds no certificate"));
    }
    let file = File::open(&key).map_err(|cause| no_key(&cause))?;
    files::check_private(&key, &file)?;
    let private = files::read(&key, MAX_SETTINGS_BYTES).map_err(|cause| no_key(&cause))?;
    // The parser's own error may quote the file.
    let private = PrivateKeyDer::from_pem_slice(&private).map_err(|_| no_key(&"it holds no private key"))?;
    #[allow(deprecated, reason = "the other provider needs a long C build")]
    let provider = rustls::crypto::ring::default_provider();
    let mut server = ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain, private))
        .map_err(|cause| no_key(&cause))?;
    server.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Ok(Some(Arc::new(server).into()))
}

/// Clients trust this very file, so it is made anew only when its names change.
fn self_signed(folder: &Path, address: IpAddr, more: &[String]) -> Result<(PathBuf, PathBuf), GatewayError> {
    let (certificate, key) = (folder.join("certificate.pem"), folder.join("certificate.key"));
    let mut names: Vec<String> = ["localhost", "127.0.0.1", "::1"].map(String::from).into();
    names.extend((!address.is_unspecified()).then(|| address.to_string()).into_iter().chain(more.to_vec()));
    names.sort();
    names.dedup();
    let heading = format!("For {}\n", names.join(", "));
    let kept = files::read_to_string(&certificate, MAX_SETTINGS_BYTES);
    if !(key.exists() && kept.is_ok_and(|text| text.starts_with(&heading))) {
        let made = rcgen::generate_simple_self_signed(names);
        let made = made.map_err(|cause| GatewayError::invalid(&certificate, cause))?;
        // A crash between the two writes must not leave the old certificate with the new key.
        fs::remove_file(&certificate).ok();
        files::replace(
            &key,
            pem("PRIVATE KEY", &made.signing_key.serialize_der()).as_bytes(),
            Access::Private,
        )?;
        let text = heading + &pem("CERTIFICATE", made.cert.der());
        files::replace(&certificate, text.as_bytes(), Access::Public)?;
    }
    tracing::warn!(
        certificate = %certificate.display(),
        "serving a self-signed certificate: give it to clients, or set tls.certificate and tls.key"
    );
    Ok((certificate, key))
}

fn pem(label: &str, der: &[u8]) -> String {
    let lines: Vec<String> = der.chunks(48).map(|line| BASE64_STANDARD.encode(line)).collect();
    format!("-----BEGIN {label}-----\n{}\n-----END {label}-----\n", lines.join("\n"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn off_loopback_there_is_always_tls_and_the_certificate_stays() {
        let dir = tempfile::tempdir().unwrap();
        let config = GatewayConfig::default();
        let serves_tls = |ip: &str| acceptor(&config, ip.parse().unwrap(), dir.path()).unwrap().is_some();
        let certificate = || fs::read(dir.path().join("certificate.pem")).unwrap();
        assert!(!serves_tls("127.0.0.1") && !serves_tls("::1"));
        assert!(serves_tls("0.0.0.0"));
        let first = certificate();
        assert!(serves_tls("::"));
        assert_eq!(certificate(), first);
        assert!(serves_tls("192.0.2.7"));
        assert_ne!(certificate(), first);
    }
}
