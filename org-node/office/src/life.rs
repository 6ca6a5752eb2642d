//! An election's life, as the command and the gateway lead it. Every step is safe to repeat after a lost answer.

use std::collections::BTreeSet;

use orderless_elections::{ElectionResult, Stage, Turnout, check_line, limits::MAX_OFFICERS};
use orderless_ledger::{ARCHIVED, Claim, ClientId, Proof};
use orderless_sdk::Time;
use serde_json::json;

use crate::{
    Elections, Error, LEDGER, Result,
    definition::{
        Definition,
        time::{self, Zone},
    },
    ledger::misfit,
};

impl Elections {
    /// The officers that a definition names, if it has the list.
    pub async fn officers_of(&self, definition: &Definition) -> Result<Option<BTreeSet<ClientId>>> {
        let Some(names) = &definition.officers else { return Ok(None) };
        if names.len() > MAX_OFFICERS {
            return Err(Error::invalid_field("officers", "there are more than an election can have"));
        }
        let mut officers = BTreeSet::new();
        for (index, name) in names.iter().enumerate() {
            officers.insert(self.newcomer(name, &format!("officers[{index}]")).await?);
        }
        Ok(Some(officers))
    }

    pub async fn create(&self, definition: &Definition) -> Result<()> {
        let Definition { election, draft, .. } = definition;
        let officers = self.officers_of(definition).await?;
        self.call("create", json!({"election": election, "draft": draft, "officers": officers})).await?;
        Ok(())
    }

    /// Where the definition lists officers, they and the creator become the only ones.
    pub async fn revise(&self, definition: &Definition) -> Result<()> {
        let Definition { election, draft, .. } = definition;
        let mut changes = Vec::new();
        if let Some(mut wanted) = self.officers_of(definition).await? {
            let found = self.as_officer(election).await?;
            wanted.insert(found.creator.clone());
            changes.extend(found.officers.difference(&wanted).map(|officer| ("dismiss", officer.clone())));
            changes.extend(wanted.difference(&found.officers).map(|officer| ("appoint", officer.clone())));
            if !changes.is_empty() && found.creator != *self.identity().client() {
                let message = format!("only {}, who created the election, can change them", found.creator);
                return Err(Error::invalid_field("officers", message));
            }
        }
        self.call("revise", json!({"election": election, "draft": draft})).await?;
        for (function, officer) in changes {
            self.call(function, json!({"election": election, "officer": officer})).await?;
        }
        Ok(())
    }

    /// A name with no organisation is one of the caller's.
    pub async fn change_officers(
        &self,
        election: &str,
        appoint: &[String],
        dismiss: &[String],
    ) -> Result<()> {
        let mut changes = Vec::new();
        for name in dismiss {
            changes.push(("dismiss", self.client_named(name, "dismiss").await?));
        }
        for name in appoint {
            changes.push(("appoint", self.newcomer(name, "appoint").await?));
        }
        for (function, officer) in changes {
            self.call(function, json!({"election": election, "officer": officer})).await?;
        }
        Ok(())
    }

    /// Reads a new deadline. One that names no zone is read in `zone`, or else in the election's. Also returns the zone
    /// to show it in.
    pub async fn deadline(
        &self,
        election: &str,
        text: &str,
        zone: Option<&str>,
        now: Time,
    ) -> Result<(Time, Option<Zone>)> {
        let zone = match zone {
            Some(name) => Some(Zone::named(name).map_err(|cause| Error::invalid_field("zone", cause))?),
            None => self.election(election).await?.draft.zone.and_then(|name| Zone::named(&name).ok()),
        };
        let read = time::read(text, zone.as_ref(), now);
        let read = read.map_err(|cause| Error::invalid_field("closes_at", cause))?;
        Ok((read.time, read.zone.or(zone)))
    }

    /// The organisations' time, by which deadlines are read.
    pub async fn now(&self) -> Result<Time> {
        Ok(self.client().time(LEDGER).await?.into())
    }

    /// A reason that was typed on several lines becomes one.
    pub async fn cancel(&self, election: &str, reason: &str) -> Result<()> {
        let reason = reason.split_whitespace().collect::<Vec<_>>().join(" ");
        check_line("reason", &reason)?;
        self.call("cancel", json!({"election": election, "reason": reason})).await?;
        Ok(())
    }

    /// A provisional result is one organisation's word. A final one is read from its certificate.
    pub async fn result(&self, election: &str) -> Result<ElectionResult> {
        if self.election(election).await?.stage == Stage::Final {
            return certified(&self.certificate(election).await?);
        }
        let result: ElectionResult = self.query("result", json!({"election": election})).await?;
        if result.r#final { certified(&self.certificate(election).await?) } else { Ok(result) }
    }

    /// Without the ballots of an archived election it has the result's figures, and no times.
    pub async fn turnout(&self, election: &str) -> Result<Turnout> {
        match self.query("turnout", json!({"election": election})).await {
            Err(error) if error.code() == ARCHIVED => Ok(Turnout {
                figures: self.result(election).await?.figures,
                times: Vec::new(),
                sampled: false,
            }),
            turnout => turnout,
        }
    }

    async fn client_named(&self, name: &str, field: &str) -> Result<ClientId> {
        let own = self.identity().client();
        let name = name.trim();
        let id = if name.contains('@') { name.into() } else { format!("{name}@{}", own.org()) };
        self.client().resolve(own, &id).await.map_err(|error| match error {
            orderless_client::Error::Refused(refusal) => Error::invalid_field(field, refusal.message),
            other => other.into(),
        })
    }

    /// The contract would refuse a client of no organisation too, but could not name the field.
    async fn newcomer(&self, name: &str, field: &str) -> Result<ClientId> {
        let client = self.client_named(name, field).await?;
        if self.client().refresh().await?.current().member_named(client.org()).is_none() {
            let message =
                format!("there is no organisation {:?}; write an officer as name@org", client.org());
            return Err(Error::invalid_field(field, message));
        }
        Ok(client)
    }
}

/// The result in a certificate that has been checked.
pub(crate) fn certified(certificate: &Proof) -> Result<ElectionResult> {
    let Claim::Sealed { outcome, .. } = &certificate.claim else {
        return Err(misfit("it is no result certificate"));
    };
    match &outcome.result {
        Ok(result) => result.parse().map_err(misfit),
        Err(refusal) => Err(Error::refused(&refusal.code, format!("it has no result: {}", refusal.message))),
    }
}
