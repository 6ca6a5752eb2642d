//! What one officer can do to get the voters of their organisation their links.

use std::sync::Arc;

use lettre::Address;
use orderless_elections::{Election, Language};

use super::{
    MailSettings,
    compose::{Purpose, Reader, Telling, Text},
    letters::{self, LETTERS_PER_PART, Letter},
    mailing::{Mailing, Order, Sending, check_stage},
    outbox::{Outbox, Outcome},
    progress::Progress,
    smtp::{self, SERVER_FAILED, Server},
};
use crate::{
    Elections, Error, Result,
    link::{Link, vote_url},
    register::{Register, blocking},
};

/// An officer's way to one register's mail and letters.
pub struct Desk {
    ledger: Elections,
    election: Election,
    register: Register,
    outbox: Arc<Outbox>,
    public_url: String,
    settings: Option<MailSettings>,
}

/// Which mail to show or to test.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    /// By default the election's.
    pub language: Option<Language>,
    /// Instead of the invitation.
    pub is_reminder: bool,
}

impl Desk {
    /// `election` comes from [`Elections::as_officer`], and `register` is that of the officer's organisation.
    pub fn new(
        ledger: Elections,
        election: Election,
        register: Register,
        public_url: String,
        settings: Option<MailSettings>,
    ) -> Self {
        let outbox = Arc::new(Outbox::open(&register));
        Self { ledger, election, register, outbox, public_url, settings }
    }

    /// The mail server, if this officer may use it.
    pub fn settings(&self) -> Result<&MailSettings> {
        let Some(settings) = &self.settings else {
            let message =
                "no mail server is set; add a [mail] table with `server` and `from` to gateway.toml";
            return Err(Error::refused("mail_not_configured", message));
        };
        let officer = self.ledger.identity().client();
        if !settings.allows(officer) {
            let message = format!("{officer} is not among the `mail.officers` of gateway.toml");
            return Err(Error::refused("mail_not_allowed", message));
        }
        Ok(settings)
    }

    /// The mail server, if links can be mailed now, as far as is known without asking it.
    pub fn check(&self) -> Result<&MailSettings> {
        check_stage(&self.election, Purpose::Invitation)?;
        let settings = self.settings()?;
        settings.check_links(&self.public_url)?;
        Ok(settings)
    }

    /// Where links lead.
    pub fn public_url(&self) -> &str {
        &self.public_url
    }

    pub async fn progress(&self) -> Result<Progress> {
        let register = self.register.clone();
        let outbox = self.outbox.clone();
        let mut progress = blocking(move || Progress::read(&register, &outbox)).await?;
        progress.drop_needless_reminders(&self.ledger, &self.election.election).await?;
        Ok(progress)
    }

    /// A mail with no name in it, and the election's page in place of a link.
    pub async fn preview(&self, sample: Sample) -> Result<Text> {
        Ok(Telling::new(&self.election, &self.reader(sample).await?).mail(sample.purpose(), &self.page()))
    }

    async fn reader(&self, Sample { language, .. }: Sample) -> Result<Reader<'static>> {
        let register = self.register.clone();
        let signs_in = blocking(move || register.sign_in()).await?.is_some();
        Ok(Reader { name: None, language, is_reissued: false, signs_in })
    }

    /// Mails a preview to one address.
    pub async fn test(&self, email: &str, sample: Sample) -> Result<()> {
        let settings = self.settings()?.clone();
        let email = email.trim().to_owned();
        if email.parse::<Address>().is_err() {
            return Err(Error::invalid_field("email", format!("{email:?} is not an email address")));
        }
        let reader = self.reader(sample).await?;
        let text = Telling::new(&self.election, &reader).test_mail(sample.purpose(), &self.page());
        blocking(move || {
            let mut connection = None;
            let outcome = Server::new(&settings)?.hand_over(&mut connection, &email, &text, || Ok(()))?;
            smtp::close(connection);
            match outcome {
                Outcome::Deferred(cause) | Outcome::Refused(cause) | Outcome::Unknown(cause) => {
                    Err(Error::refused(SERVER_FAILED, format!("the test mail to {email} failed: {cause}")))
                }
                Outcome::Sending | Outcome::Sent => Ok(()),
            }
        })
        .await
    }

    /// Checks all that it can, signs in to the mail server and takes the right to send. Nothing is sent yet.
    pub async fn start(&self, order: Order) -> Result<Mailing> {
        let settings = self.check()?.clone();
        let sending = Sending {
            ledger: self.ledger.clone(),
            register: self.register.clone(),
            outbox: self.outbox.clone(),
            public_url: self.public_url.clone(),
        };
        Mailing::start(sending, &self.election, settings, order).await
    }

    /// Asks whichever process is sending to stop.
    pub async fn stop(&self) -> Result<()> {
        let outbox = self.outbox.clone();
        blocking(move || outbox.ask_to_stop()).await
    }

    /// A file of letters, and how many it holds. Parts count from 1; with none it holds all.
    pub async fn letters(&self, without_email: bool, part: Option<usize>) -> Result<(String, usize)> {
        check_stage(&self.election, Purpose::Invitation)?;
        let election = self.election.clone();
        let register = self.register.clone();
        let public_url = self.public_url.clone();
        let page = self.page();
        blocking(move || {
            let mut voters = register.voters()?;
            voters.retain(|voter| !without_email || voter.email.is_none());
            // Struck voters keep their places, so that a strike between two parts makes nobody slip through.
            if let Some(part) = part {
                let parts = voters.chunks(LETTERS_PER_PART).len().max(1);
                if !(1..=parts).contains(&part) {
                    return Err(Error::invalid_field("part", format!("choose a number from 1 to {parts}")));
                }
                voters = voters.chunks(LETTERS_PER_PART).nth(part - 1).unwrap_or_default().to_vec();
            }
            voters.retain(|voter| !voter.struck);
            let codes = register.codes(&voters)?;
            let held = voters.iter().zip(codes).filter_map(|(voter, code)| {
                let link = Link { election: election.election.clone(), code: code? };
                Some(Letter { voter, link: link.url(&public_url), code: link.code })
            });
            let held: Vec<Letter> = held.collect();
            if held.is_empty() {
                let cause = match voters.len() {
                    0 if without_email => "no voter here is without an email address",
                    0 => "your organisation has no voters here",
                    _ => "the links have been erased",
                };
                return Err(Error::refused("no_letters", format!("there are no letters to print: {cause}")));
            }
            Ok((letters::document(&election, &page, &held)?, held.len()))
        })
        .await
    }

    fn page(&self) -> String {
        vote_url(&self.public_url, &self.election.election)
    }
}

impl Sample {
    fn purpose(self) -> Purpose {
        if self.is_reminder { Purpose::Reminder } else { Purpose::Invitation }
    }
}
