//! The certificate that the gateway serves: the operator's, or else one that it signs itself and keeps.

use std::{
    fs::{self, File},
    io::ErrorKind,
    net::IpAddr,
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use orderless_ledger::Timestamp;
use orderless_link::{
    checksum,
    files::{self, Access, FileError, MAX_SETTINGS_BYTES},
};
use rustls::{
    ServerConfig,
    pki_types::{CertificateDer, PrivateKeyDer, pem::PemObject},
};
use tokio_rustls::TlsAcceptor;

use crate::{GatewayConfig, GatewayError, Tls, metrics::unix_seconds, now};

/// A certificate that fits its key.
pub(crate) struct Loaded {
    pub acceptor: TlsAcceptor,
    pub chain: Vec<CertificateDer<'static>>,
    starts: Timestamp,
    pub expires: Timestamp,
}

impl Loaded {
    /// Fails if clients would refuse it for its dates.
    pub fn check_dates(&self) -> Result<(), String> {
        if now() < self.starts {
            return Err(format!("the TLS certificate is not valid before {}", date(self.starts)));
        }
        check_expiry(self.expires)
    }
}

pub(crate) fn check_expiry(expires: Timestamp) -> Result<(), String> {
    if expires < now() {
        return Err(format!("the TLS certificate expired at {}; renew it", date(expires)));
    }
    Ok(())
}

pub(crate) fn date(time: Timestamp) -> String {
    jiff::Timestamp::from_second(unix_seconds(time)).unwrap_or(jiff::Timestamp::MAX).to_string()
}

/// `None` only on loopback, and only if the configuration does not ask for TLS.
pub(crate) fn acceptor(
    config: &GatewayConfig,
    address: IpAddr,
    folder: &Path,
) -> Result<Option<Loaded>, GatewayError> {
    let (certificate, key) = match &config.tls {
        None if address.to_canonical().is_loopback() => return Ok(None),
        Some(Tls { certificate: Some(certificate), key: Some(key), .. }) => {
            (config.resolve(certificate), config.resolve(key))
        }
        tls => self_signed(folder, address, tls.as_ref().map_or(&[], |tls| &tls.names))?,
    };
    load(config, &certificate, &key).map(Some)
}

/// The operator's certificate as its files are now, if there is one.
pub(crate) fn reload(config: &GatewayConfig) -> Option<Result<Loaded, GatewayError>> {
    let Tls { certificate, key, .. } = config.tls.as_ref()?;
    Some(load(config, &config.resolve(certificate.as_ref()?), &config.resolve(key.as_ref()?)))
}

fn load(config: &GatewayConfig, certificate: &Path, key: &Path) -> Result<Loaded, GatewayError> {
    let invalid = |name: &str, path: &Path, cause: &dyn std::fmt::Display, cure: &str| {
        GatewayError::invalid(&config.file, format!("`tls.{name}` is {}: {cause}; {cure}", path.display()))
    };
    let no_chain = |cause: &dyn std::fmt::Display| {
        invalid("certificate", certificate, cause, "give a PEM file with the certificate and its chain")
    };
    let no_key = |cause: &dyn std::fmt::Display| {
        invalid("key", key, cause, "give the certificate's key as a PEM file")
    };
    let chain = files::read(certificate, MAX_SETTINGS_BYTES).map_err(|cause| no_chain(&cause))?;
    let chain: Result<Vec<_>, _> = CertificateDer::pem_slice_iter(&chain).collect();
    let chain = chain.map_err(|cause| no_chain(&cause))?;
    let own = chain.first().ok_or_else(|| no_chain(&"it holds no certificate"))?;
    let (_, own) = x509_parser::parse_x509_certificate(own).map_err(|cause| no_chain(&cause))?;
    let [starts, expires] = [own.validity().not_before, own.validity().not_after]
        .map(|time| Timestamp(0) + Duration::from_secs(time.timestamp().try_into().unwrap_or(0)));
    let file = File::open(key).map_err(|cause| no_key(&cause))?;
    files::check_private(key, &file)?;
    let private = files::read(key, MAX_SETTINGS_BYTES).map_err(|cause| no_key(&cause))?;
    // The parser's own error may quote the file.
    let private = PrivateKeyDer::from_pem_slice(&private).map_err(|_| no_key(&"it holds no private key"))?;
    #[allow(deprecated, reason = "the other provider needs a long C build")]
    let provider = rustls::crypto::ring::default_provider();
    let mut server = ServerConfig::builder_with_provider(provider.into())
        .with_safe_default_protocol_versions()
        .and_then(|builder| builder.with_no_client_auth().with_single_cert(chain.clone(), private))
        .map_err(|cause| no_key(&cause))?;
    server.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Ok(Loaded { acceptor: Arc::new(server).into(), chain, starts, expires })
}

/// Clients trust this very file, so it is made anew only when its names change.
fn self_signed(folder: &Path, address: IpAddr, more: &[String]) -> Result<(PathBuf, PathBuf), GatewayError> {
    let (certificate, key) = (folder.join("certificate.pem"), folder.join("certificate.key"));
    let mut names: Vec<String> = ["localhost", "127.0.0.1", "::1"].map(String::from).into();
    names.extend((!address.is_unspecified()).then(|| address.to_string()).into_iter().chain(more.to_vec()));
    names.sort();
    names.dedup();
    let heading = format!("For {}\n", names.join(", "));
    if !(key.exists() && read_certificate(&certificate)?.is_some_and(|text| text.starts_with(&heading))) {
        let made = rcgen::generate_simple_self_signed(names);
        let made = made.map_err(|cause| GatewayError::invalid(&certificate, cause))?;
        // A crash between the two writes must not leave the old certificate with the new key.
        fs::remove_file(&certificate).ok();
        files::replace(&key, made.signing_key.serialize_pem().as_bytes(), Access::Private)?;
        write_certificate(&certificate, &(heading + &made.cert.pem()))?;
    }
    tracing::warn!(
        certificate = %certificate.display(),
        "serving a self-signed certificate: give it to clients, or set tls.certificate and tls.key"
    );
    Ok((certificate, key))
}

/// Readers of PEM pass over the last line, which is a checksum.
fn write_certificate(path: &Path, text: &str) -> Result<(), FileError> {
    files::replace(path, checksum::line(&format!("{text}Checksum")).as_bytes(), Access::Public)
}

/// The first release wrote no checksum, so its file gets one.
fn read_certificate(path: &Path) -> Result<Option<String>, GatewayError> {
    let bytes = match fs::read(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => return Ok(None),
        bytes => bytes.map_err(FileError::io("read", path))?,
    };
    let text = String::from_utf8_lossy(&bytes).into_owned();
    if text.ends_with("-----END CERTIFICATE-----\n") {
        write_certificate(path, &text)?;
    } else if checksum::text_of(&bytes).is_none() {
        let cause = "it is damaged; restore it from a copy, or delete it and give clients the new one";
        return Err(GatewayError::invalid(path, cause));
    }
    Ok(Some(text))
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

    #[test]
    fn its_own_certificate_shows_damage_also_if_the_first_release_made_it() {
        let dir = tempfile::tempdir().unwrap();
        let path = dir.path().join("certificate.pem");
        let start = || acceptor(&GatewayConfig::default(), [0; 4].into(), dir.path()).map(drop);
        start().unwrap();
        let whole = fs::read_to_string(&path).unwrap();
        fs::write(&path, whole.rsplit_once("Checksum").unwrap().0).unwrap();
        start().unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), whole);
        for place in 0..whole.len() {
            let mut damaged = whole.clone().into_bytes();
            damaged[place] ^= 1;
            fs::write(&path, damaged).unwrap();
            assert!(start().unwrap_err().to_string().contains("is damaged"), "byte {place}");
        }
    }
}
