//! TLS 1.3 pinned to a node key. No authority, name or date takes part: the handshake's signature must verify
//! under the key in the network file, whatever the certificate says.

use std::{net::IpAddr, sync::Arc};

use orderless_ledger::{PublicKey, SecretKey};
use rustls::{
    CertificateError, ClientConfig, DigitallySignedStruct, Error, ServerConfig, SignatureScheme,
    client::{
        Resumption,
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
    },
    crypto::{CryptoProvider, WebPkiSupportedAlgorithms, verify_tls13_signature_with_raw_key},
    pki_types::{CertificateDer, PrivatePkcs8KeyDer, ServerName, SubjectPublicKeyInfoDer, UnixTime},
    version::TLS13,
};

/// What precedes an Ed25519 seed in PKCS #8, by RFC 8410.
const PRIVATE_KEY_PREFIX: &[u8] = b"\x30\x2e\x02\x01\x00\x30\x05\x06\x03\x2b\x65\x70\x04\x22\x04\x20";
/// What precedes an Ed25519 key in a `SubjectPublicKeyInfo`, by RFC 8410.
const PUBLIC_KEY_PREFIX: &[u8] = b"\x30\x2a\x30\x05\x06\x03\x2b\x65\x70\x03\x21\x00";
/// The name in every node's certificate. Nothing depends on it.
pub(crate) const SERVER_NAME: &str = "orderless";

/// Whether a member at this `host:port` is reached over TLS: everywhere but on loopback.
///
/// ```
/// assert!(!orderless_link::needs_tls("127.0.0.1:7101"));
/// assert!(orderless_link::needs_tls("ledger.example.org:7101"));
/// ```
pub fn needs_tls(address: &str) -> bool {
    let host = address.rsplit_once(':').map_or(address, |(host, _)| host);
    let literal = host.trim_matches(['[', ']']).parse::<IpAddr>();
    !(host.eq_ignore_ascii_case("localhost") || literal.is_ok_and(|address| address.is_loopback()))
}

#[allow(
    deprecated,
    reason = "ring has no post-quantum key exchange, but the alternative needs a long C build"
)]
fn provider() -> CryptoProvider {
    rustls::crypto::ring::default_provider()
}

/// What a node with this key serves, for HTTP/2 and HTTP/1.1.
pub fn server_tls(key: &SecretKey) -> Arc<ServerConfig> {
    let private = PrivatePkcs8KeyDer::from([PRIVATE_KEY_PREFIX, &key.seed()].concat());
    let pair = rcgen::KeyPair::from_pkcs8_der_and_sign_algo(&private, &rcgen::PKCS_ED25519)
        .expect("any seed is an Ed25519 key");
    let certificate = rcgen::CertificateParams::new([SERVER_NAME.into()])
        .and_then(|parameters| parameters.self_signed(&pair))
        .expect("the name is fixed and valid");
    let mut config = ServerConfig::builder_with_provider(provider().into())
        .with_protocol_versions(&[&TLS13])
        .expect("ring has TLS 1.3")
        .with_no_client_auth()
        .with_single_cert(vec![certificate.der().clone()], private.into())
        .expect("the certificate is for this key");
    config.alpn_protocols = vec![b"h2".into(), b"http/1.1".into()];
    Arc::new(config)
}

pub(crate) fn client_tls(key: &PublicKey) -> Arc<ClientConfig> {
    let provider = provider();
    let pinned = Pinned {
        key: [PUBLIC_KEY_PREFIX, &key.0.0].concat().into(),
        algorithms: provider.signature_verification_algorithms,
    };
    let mut config = ClientConfig::builder_with_provider(provider.into())
        .with_protocol_versions(&[&TLS13])
        .expect("ring has TLS 1.3")
        .dangerous()
        .with_custom_certificate_verifier(Arc::new(pinned))
        .with_no_client_auth();
    config.alpn_protocols = vec![b"h2".into()];
    config.resumption = Resumption::disabled();
    config.enable_sni = false;
    Arc::new(config)
}

#[derive(Debug)]
struct Pinned {
    key: SubjectPublicKeyInfoDer<'static>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Pinned {
    fn verify_server_cert(
        &self,
        _: &CertificateDer<'_>,
        _: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        _: UnixTime,
    ) -> Result<ServerCertVerified, Error> {
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        _: &[u8],
        _: &CertificateDer<'_>,
        _: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        Err(CertificateError::BadSignature.into())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        _: &CertificateDer<'_>,
        signature: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, Error> {
        verify_tls13_signature_with_raw_key(message, &self.key, signature, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        vec![SignatureScheme::ED25519]
    }
}
