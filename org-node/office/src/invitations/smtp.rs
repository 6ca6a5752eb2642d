//! Talks to the mail server, and tells apart what it has taken, what it has not, and what nobody can know.

use std::{env, io, path::Path, time::Duration};

use lettre::{
    Address, Message,
    message::{
        Mailbox, MultiPart,
        header::{HeaderName, HeaderValue},
    },
    transport::smtp::{
        self,
        authentication::{Credentials, Mechanism},
        client::{Certificate, CertificateStore, SmtpConnection, TlsParameters},
        commands::{Data, Mail, Rcpt, Rset},
        extension::{ClientId, Extension, MailParameter},
    },
};
use orderless_link::files::{self, FileError};

use super::{
    MailSettings,
    compose::Text,
    outbox::Outcome,
    settings::{Encryption, PASSWORD_VARIABLE},
};
use crate::{Error, Result};

/// The code of an error that is the mail server's, or the network's on the way there.
pub(super) const SERVER_FAILED: &str = "mail_server_failed";

/// For each step of connecting and signing in, while an officer waits.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(15);
/// A server may scan a mail before it answers. Giving up leaves that mail's fate unknown.
const REPLY_TIMEOUT: Duration = Duration::from_secs(120);
/// What is kept of a server's reply.
const MAX_REPLY_CHARACTERS: usize = 300;
/// Replies that are about the session, whichever command they answer: it is closing, or needs a sign-in.
const SESSION_CODES: [u16; 2] = [421, 530];

/// A mail server, with all that it takes to connect.
pub(super) struct Server {
    settings: MailSettings,
    from: Mailbox,
    reply_to: Option<Mailbox>,
    tls: Option<TlsParameters>,
    credentials: Option<Credentials>,
}

/// A connection that is opened when a mail needs it, and then kept.
pub(super) type Connection = Option<SmtpConnection>;

/// How far a mail has come without any of its text.
enum Offer {
    Wanted,
    Declined(Outcome),
}

impl Server {
    /// Reads the password and the certificates. It does not connect yet.
    pub fn new(settings: &MailSettings) -> Result<Self> {
        settings.check().map_err(misconfigured)?;
        let (from, reply_to) = settings.mailboxes().map_err(misconfigured)?;
        let tls = (settings.encryption() != Encryption::None).then(|| tls(settings)).transpose()?;
        let credentials = match &settings.user {
            Some(user) => Some(Credentials::new(user.clone(), password(settings.password_file.as_deref())?)),
            None => None,
        };
        Ok(Self { settings: settings.clone(), from, reply_to, tls, credentials })
    }

    pub fn connect(&self) -> Result<SmtpConnection> {
        let address = self.settings.host_and_port().map_err(misconfigured)?;
        let is_implicit = self.settings.encryption() == Encryption::Implicit;
        let name = ClientId::default();
        let at_once = self.tls.as_ref().filter(|_| is_implicit);
        let connected = SmtpConnection::connect(address, Some(CONNECT_TIMEOUT), &name, at_once, None);
        let mut connection = connected.map_err(|cause| self.failed("cannot be reached", &cause))?;
        if let Some(tls) = self.tls.as_ref().filter(|_| !is_implicit) {
            let started = connection.starttls(tls, &name);
            started
                .map_err(|cause| self.failed("gives no encrypted connection that can be trusted", &cause))?;
        }
        if let Some(credentials) = &self.credentials {
            let signed_in = connection.auth(&[Mechanism::Plain, Mechanism::Login], credentials);
            signed_in.map_err(|cause| self.failed("did not accept the user and password", &cause))?;
        }
        // Only a closed socket refuses, and the next command finds that out.
        connection.set_timeout(Some(REPLY_TIMEOUT)).ok();
        Ok(connection)
    }

    /// Sends one mail. `before` runs at the last moment at which the server surely does not have it, and an error
    /// means that it has not.
    pub fn hand_over(
        &self,
        kept: &mut Connection,
        to: &str,
        text: &Text,
        before: impl FnOnce() -> Result<()>,
    ) -> Result<Outcome> {
        let Some((to, message)) = to.parse().ok().and_then(|to| self.message(to, text)) else {
            return Ok(Outcome::Refused("this is not an address that mail can be sent to".into()));
        };
        // Servers end a connection that is idle, or has carried its share of mails.
        let reused =
            kept.take().and_then(|mut connection| Some((self.offer(&mut connection, &to).ok()?, connection)));
        let (offer, mut connection) = match reused {
            Some(offered) => offered,
            None => {
                let mut connection = self.connect()?;
                let offer = self.offer(&mut connection, &to);
                (offer.map_err(|cause| self.failed("takes no mail from this sender", &cause))?, connection)
            }
        };
        if let Offer::Declined(outcome) = offer {
            *kept = connection.command(Rset).ok().map(|_| connection);
            return Ok(outcome);
        }
        before()?;
        Ok(match connection.message(&message) {
            Ok(_) => {
                *kept = Some(connection);
                Outcome::Sent
            }
            Err(cause) => declined(&cause).unwrap_or_else(|| {
                Outcome::Unknown(format!("the mail server did not say whether it took it: {}", reply(&cause)))
            }),
        })
    }

    fn offer(&self, connection: &mut SmtpConnection, to: &Address) -> Result<Offer, smtp::Error> {
        let is_ascii = [to, &self.from.email].iter().all(|address| address.to_string().is_ascii());
        if !is_ascii && !connection.server_info().supports_feature(Extension::SmtpUtfEight) {
            let cause = "the mail server takes only addresses of ASCII characters";
            return Ok(Offer::Declined(Outcome::Refused(cause.into())));
        }
        let parameters = Vec::from_iter((!is_ascii).then_some(MailParameter::SmtpUtfEight));
        connection.command(Mail::new(Some(self.from.email.clone()), parameters))?;
        let wanted =
            connection.command(Rcpt::new(to.clone(), Vec::new())).and_then(|_| connection.command(Data));
        match wanted {
            Ok(_) => Ok(Offer::Wanted),
            Err(cause) if cause.status().is_some_and(|code| SESSION_CODES.contains(&code.into())) => {
                Err(cause)
            }
            Err(cause) => declined(&cause).map(Offer::Declined).ok_or(cause),
        }
    }

    fn message(&self, to: Address, text: &Text) -> Option<(Address, Vec<u8>)> {
        let domain = Some(self.from.email.domain()).filter(|domain| domain.is_ascii()).unwrap_or("invalid");
        // It keeps out-of-office replies, which may quote the link, from coming back.
        let automatic =
            HeaderValue::new(HeaderName::new_from_ascii_str("Auto-Submitted"), "auto-generated".into());
        let mut builder = Message::builder()
            .from(self.from.clone())
            .to(to.clone().into())
            .subject(&text.subject)
            .message_id(Some(format!("<{:032x}@{domain}>", rand::random::<u128>())))
            .raw_header(automatic);
        if let Some(reply_to) = &self.reply_to {
            builder = builder.reply_to(reply_to.clone());
        }
        let parts = MultiPart::alternative_plain_html(text.plain.clone(), text.html.clone());
        Some((to, builder.multipart(parts).ok()?.formatted()))
    }

    fn failed(&self, what: &str, cause: &smtp::Error) -> Error {
        Error::refused(
            SERVER_FAILED,
            format!("the mail server {} {what}: {}", self.settings.server, reply(cause)),
        )
    }
}

/// Says goodbye, so that the server logs no lost connection.
pub(super) fn close(connection: Connection) {
    if let Some(mut connection) = connection {
        connection.set_timeout(Some(CONNECT_TIMEOUT)).ok();
        connection.abort();
    }
}

fn misconfigured(cause: String) -> Error {
    Error::refused("mail_misconfigured", cause)
}

fn declined(cause: &smtp::Error) -> Option<Outcome> {
    cause.status()?;
    Some(if cause.is_permanent() { Outcome::Refused(reply(cause)) } else { Outcome::Deferred(reply(cause)) })
}

/// The server's own words, or the system's, on one line.
fn reply(error: &smtp::Error) -> String {
    let source = std::error::Error::source(error);
    let kind = source.and_then(|source| source.downcast_ref::<io::Error>()).map(io::Error::kind);
    let words = source.map_or_else(|| error.to_string(), ToString::to_string);
    let text = match error.status() {
        Some(code) => format!("{code} {words}"),
        None if matches!(kind, Some(io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut)) => {
            "no answer came in time".into()
        }
        None if error.is_response() => format!("the connection broke off ({words})"),
        None => words,
    };
    let printable = text.chars().map(|character| if character.is_control() { ' ' } else { character });
    printable.take(MAX_REPLY_CHARACTERS).collect()
}

fn tls(settings: &MailSettings) -> Result<TlsParameters> {
    let (host, _) = settings.host_and_port().map_err(misconfigured)?;
    let unfit =
        |cause| misconfigured(format!("`mail.ca_file` holds no certificate in PEM: {}", reply(&cause)));
    let mut builder = TlsParameters::builder(host.into());
    if let Some(file) = &settings.ca_file {
        let certificates = Certificate::from_pem(read("ca_file", file)?.as_bytes()).map_err(unfit)?;
        builder = builder.certificate_store(CertificateStore::None).add_root_certificate(certificates);
    }
    builder.build().map_err(unfit)
}

fn password(file: Option<&Path>) -> Result<String> {
    let Some(file) = file else {
        return env::var(PASSWORD_VARIABLE).map_err(|_| {
            misconfigured(format!(
                "`mail.user` has no password; name a file in `mail.password_file`, or set {PASSWORD_VARIABLE}"
            ))
        });
    };
    let text = read("password_file", file)?;
    Ok(text.trim_start_matches('\u{feff}').trim_end_matches(['\r', '\n']).into())
}

fn read(key: &str, file: &Path) -> Result<String> {
    let text = files::read_to_string(file, files::MAX_SETTINGS_BYTES).map_err(FileError::io("read", file));
    text.map_err(|cause| misconfigured(format!("`mail.{key}`: {cause}")))
}
