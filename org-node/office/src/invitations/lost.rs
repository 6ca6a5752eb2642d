//! Mails a voter who asks for it the same link again.

use orderless_elections::Election;

use super::{
    MailSettings,
    compose::{Purpose, Reader, Telling},
    mailing::check_stage,
    outbox::{Outbox, Outcome},
    smtp::{self, SERVER_FAILED, Server},
};
use crate::{Error, Result, link::Link, register::Register};

/// The registers of an election whose links can be mailed again. Its methods block.
pub struct LostLinks {
    settings: MailSettings,
    public_url: String,
    registers: Vec<Register>,
}

impl LostLinks {
    /// None if no link could be mailed.
    pub fn new(settings: MailSettings, public_url: String, all: Vec<Register>) -> Result<Option<Self>> {
        let mut registers = Vec::new();
        for register in all {
            // Or else an officer who may not use the mail server could reach it this way.
            let is_allowed = settings.allows_all() || Outbox::is_used(&register)?;
            if is_allowed && register.has_links()? {
                registers.push(register);
            }
        }
        let is_possible = !registers.is_empty() && settings.check_links(&public_url).is_ok();
        Ok(is_possible.then_some(Self { settings, public_url, registers }))
    }

    /// Refuses an election that has not opened, or is over.
    pub fn check_stage(election: &Election) -> Result<()> {
        check_stage(election, Purpose::LostLink)
    }

    /// Mails each voter who has this address their link, at the address as the register spells it. How long that takes
    /// tells whether there is one, so whoever asked must not wait for it.
    pub fn resend(&self, election: &Election, email: &str) -> Result<()> {
        self.registers.iter().try_for_each(|register| self.resend_from(register, election, email))
    }

    fn resend_from(&self, register: &Register, election: &Election, email: &str) -> Result<()> {
        let mut voters = register.sharers(email)?;
        voters.retain(|voter| !voter.struck);
        let outbox = Outbox::open(register);
        let mut connection = None;
        for (voter, code) in voters.iter().zip(register.codes(&voters)?) {
            let (Some(to), Some(code)) = (&voter.email, code) else { continue };
            if !outbox.admit_lost_link(voter.id)? {
                continue;
            }
            let link = Link { election: election.election.clone(), code }.url(&self.public_url);
            let text = Telling::new(election, &Reader::of(voter)).mail(Purpose::LostLink, &link);
            let outcome = Server::new(&self.settings)?.hand_over(&mut connection, to, &text, || Ok(()))?;
            if let Outcome::Deferred(cause) | Outcome::Refused(cause) | Outcome::Unknown(cause) = outcome {
                return Err(Error::refused(SERVER_FAILED, cause));
            }
        }
        smtp::close(connection);
        Ok(())
    }
}
