//! The `[mail]` table of `gateway.toml`.

use std::{
    net::{IpAddr, Ipv6Addr},
    path::{Path, PathBuf},
};

use lettre::message::Mailbox;
use orderless_ledger::ClientId;
use orderless_link::needs_tls;
use serde::Deserialize;

use crate::Error;

/// Where the password is looked for, unless a file is named.
pub(super) const PASSWORD_VARIABLE: &str = "ORDERLESS_MAIL_PASSWORD";
/// The port on which a mail server speaks TLS from the first byte.
const TLS_PORT: u16 = 465;
/// Microsoft 365 takes no more from one account.
const USUAL_CONNECTIONS: u8 = 3;
/// Each is a thread, and a mail whose fate a crash can leave unknown.
const MAX_CONNECTIONS: u8 = 16;

/// The mail server through which links are sent. There is no default one.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MailSettings {
    pub(super) server: String,
    pub(super) from: String,
    pub(super) reply_to: Option<String>,
    pub(super) user: Option<String>,
    pub(super) password_file: Option<PathBuf>,
    tls: Option<Encryption>,
    pub(super) ca_file: Option<PathBuf>,
    pub(super) mails_per_minute: Option<u32>,
    connections: Option<u8>,
    officers: Option<Vec<ClientId>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Encryption {
    Starttls,
    Implicit,
    None,
}

impl MailSettings {
    /// Says which key is wrong, if any. It reads no file and asks no server.
    pub fn check(&self) -> Result<(), String> {
        self.host_and_port()?;
        self.mailboxes()?;
        if self.encryption() == Encryption::None && !self.is_on_loopback() {
            return Err(
                "`mail.tls` may be \"none\" only for a server on this machine, since every mail holds a \
                        voter's link"
                    .into(),
            );
        }
        if self.encryption() == Encryption::None && self.ca_file.is_some() {
            return Err("`mail.ca_file` needs TLS; set `mail.tls` to \"starttls\" or \"implicit\"".into());
        }
        if self.password_file.is_some() && self.user.is_none() {
            return Err("`mail.password_file` needs `mail.user`".into());
        }
        if self.mails_per_minute == Some(0) {
            return Err("`mail.mails_per_minute` is 0; choose 1 or more, or leave it out for no limit".into());
        }
        if !(1..=MAX_CONNECTIONS).contains(&self.connections()) {
            return Err(format!(
                "`mail.connections` is {}; choose a number from 1 to {MAX_CONNECTIONS}",
                self.connections()
            ));
        }
        Ok(())
    }

    /// The same, with its files found from the folder of the configuration.
    pub fn relative_to(mut self, folder: &Path) -> Self {
        self.password_file = self.password_file.map(|file| folder.join(file));
        self.ca_file = self.ca_file.map(|file| folder.join(file));
        self
    }

    /// The sender that voters see.
    pub fn sender(&self) -> &str {
        &self.from
    }

    /// Whether the operator lets this officer use the mail server.
    pub(super) fn allows(&self, officer: &ClientId) -> bool {
        self.officers.as_ref().is_none_or(|officers| officers.contains(officer))
    }

    pub(super) fn allows_all(&self) -> bool {
        self.officers.is_none()
    }

    /// Refuses links that no voter could open, unless the mail server is on this machine too, as in a trial.
    pub(super) fn check_links(&self, public_url: &str) -> Result<(), Error> {
        if self.is_on_loopback() || !is_local_url(public_url) {
            return Ok(());
        }
        let message = format!(
            "links would lead to {public_url}, which works only on the gateway's own machine; set `public_url` in \
             gateway.toml to the address that voters can reach"
        );
        Err(Error::refused("local_links", message))
    }

    pub(super) fn host_and_port(&self) -> Result<(&str, u16), String> {
        let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || b".-_".contains(&byte);
        let split = self.server.rsplit_once(':').and_then(|(host, port)| {
            let bracketed = host.strip_prefix('[').and_then(|host| host.strip_suffix(']'));
            let host = match bracketed {
                Some(address) => address.parse::<Ipv6Addr>().ok().map(|_| address)?,
                None => Some(host).filter(|host| !host.is_empty() && host.bytes().all(is_in_name))?,
            };
            Some((host, port.parse().ok().filter(|port| *port != 0)?))
        });
        split.ok_or_else(|| {
            format!(
                "`mail.server` is {:?}; write a host and a port, such as \"smtp.example.org:587\"",
                self.server
            )
        })
    }

    /// The sender, and who gets replies.
    pub(super) fn mailboxes(&self) -> Result<(Mailbox, Option<Mailbox>), String> {
        let reply_to = self.reply_to.as_ref().map(|text| mailbox("reply_to", text)).transpose()?;
        Ok((mailbox("from", &self.from)?, reply_to))
    }

    fn is_on_loopback(&self) -> bool {
        !needs_tls(&self.server)
    }

    pub(super) fn encryption(&self) -> Encryption {
        match self.tls {
            Some(chosen) => chosen,
            None if self.host_and_port().is_ok_and(|(_, port)| port == TLS_PORT) => Encryption::Implicit,
            None if self.is_on_loopback() => Encryption::None,
            None => Encryption::Starttls,
        }
    }

    pub(super) fn connections(&self) -> u8 {
        self.connections.unwrap_or(USUAL_CONNECTIONS)
    }
}

fn mailbox(key: &str, text: &str) -> Result<Mailbox, String> {
    text.trim().parse().map_err(|_| {
        format!(
            "`mail.{key}` is {text:?}; write an address, or a name and one as in \"Elections <vote@example.org>\". \
             Put a name with a comma or a colon in double quotes"
        )
    })
}

/// Whether an address leads to the machine of whoever opens it.
pub fn is_local_url(url: &str) -> bool {
    let rest = url.split_once("://").map_or(url, |(_, rest)| rest);
    let authority = rest.split('/').next().unwrap_or_default();
    let host = match authority.strip_prefix('[') {
        Some(bracketed) => bracketed.split(']').next(),
        None => authority.split(':').next(),
    };
    let host = host.unwrap_or_default().trim_end_matches('.').to_ascii_lowercase();
    match host.parse::<IpAddr>().map(|address| address.to_canonical()) {
        Ok(address) => address.is_loopback() || address.is_unspecified(),
        Err(_) => host == "localhost" || host.ends_with(".localhost"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn settings(server: &str, more: &str) -> MailSettings {
        toml::from_str(&format!("server = {server:?}\nfrom = 'Votes <vote@example.org>'\n{more}")).unwrap()
    }

    #[test]
    fn only_a_server_on_loopback_goes_without_tls() {
        assert_eq!(settings("smtp.example.org:587", "").encryption(), Encryption::Starttls);
        assert_eq!(settings("smtp.example.org:465", "").encryption(), Encryption::Implicit);
        assert_eq!(settings("[::1]:25", "").encryption(), Encryption::None);
        assert!(settings("smtp.example.org:25", "tls = 'none'").check().unwrap_err().contains("mail.tls"));
        assert!(settings("smtp.example.org", "").check().unwrap_err().contains("mail.server"));
    }

    #[test]
    fn links_to_this_machine_go_only_through_its_own_server() {
        let remote = settings("smtp.example.org:587", "");
        for url in ["http://127.0.0.1:7100", "https://0.0.0.0:1", "http://[::1]:7100/a", "http://a.LocalHost"]
        {
            assert_eq!(remote.check_links(url).unwrap_err().code(), "local_links", "{url}");
            assert!(settings("127.0.0.1:25", "").check_links(url).is_ok());
        }
        assert!(remote.check_links("https://localhost.example.org/localhost").is_ok());
    }
}
