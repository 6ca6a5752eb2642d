//! The audit of a secret ballot: another device makes the ballot again, and sees which answers its tracker stands for.

use std::{collections::BTreeMap, fmt, str::FromStr};

use orderless_elections::{Ballot, Stage, Summary, Terms};
use orderless_ledger::{Blob, Hash};
use orderless_sdk::Page;
use orderless_secrecy::Prepared;
use percent_encoding::percent_decode_str;
use serde_json::json;

use crate::{Elections, Error, Result, link::Link, voter::Paper};

const PREFIX: &str = "orderless-audit-1.";

/// What opens one ballot that was never signed. It shows the answers.
pub struct Audit {
    /// Only a link names it.
    election: Option<String>,
    fingerprint: Hash,
    clock: u64,
    opening: orderless_secrecy::Audit,
}

/// What an audited ballot holds.
pub struct Audited {
    pub election: String,
    pub tracker: Hash,
    /// In the order of the ballot.
    pub answers: Vec<Answer>,
}

/// The choices that are marked for one question, best first if it is ranked.
pub struct Answer {
    pub id: String,
    pub title: String,
    pub choices: Vec<String>,
}

impl fmt::Display for Audit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "{PREFIX}{}.{}.{}",
            self.fingerprint,
            self.clock,
            hex::encode(self.opening.to_bytes())
        )
    }
}

impl FromStr for Audit {
    type Err = Error;

    /// Reads the text, or a link that holds it.
    fn from_str(given: &str) -> Result<Self> {
        let given: String = given.split_whitespace().collect();
        let read = || {
            let fragment = given.split_once('#').map_or("", |(_, fragment)| fragment);
            let field = |name: &str| {
                let value = fragment.split('&').find_map(|pair| pair.strip_prefix(name))?;
                percent_decode_str(value).decode_utf8().ok().map(String::from)
            };
            let text = field("audit=").unwrap_or_else(|| given.clone());
            let (fingerprint, rest) = text.strip_prefix(PREFIX)?.split_once('.')?;
            let (clock, opening) = rest.split_once('.')?;
            Some(Self {
                election: field("e="),
                fingerprint: fingerprint.parse().ok()?,
                clock: clock.parse().ok()?,
                opening: orderless_secrecy::Audit::from_bytes(&hex::decode(opening).ok()?).ok()?,
            })
        };
        read().ok_or_else(|| {
            Error::invalid(format!("that is not a whole audit; copy all of it, from `{PREFIX}` on"))
        })
    }
}

impl Audit {
    fn tracker(&self, content: Vec<u8>) -> Hash {
        let voter = Hash(self.opening.credential().to_bytes());
        Ballot { voter, clock: self.clock, content: Blob(content), signature: Blob::default() }
            .tracker(self.fingerprint)
    }

    fn open(&self, paper: Paper) -> Result<Audited> {
        let Terms { election, draft, .. } = paper.terms;
        let keys = paper.keys.filter(|keys| keys.fingerprint == self.fingerprint);
        let keys = keys.ok_or_else(|| {
            Error::refused("bad_audit", format!("the audit is of other terms than those of {election:?}"))
        })?;
        let content = self.opening.ballot(&keys.election).map_err(|_| {
            Error::refused(
                "bad_audit",
                "the audit gives no valid ballot: it was altered, or the device that made it is at fault",
            )
        })?;
        let named = draft.questions.iter().zip(self.opening.answers()).map(|(question, marks)| {
            let choices = marks.iter().filter_map(|&mark| question.choices.get(usize::from(mark)));
            Answer {
                id: question.id.clone(),
                title: question.title.clone(),
                choices: choices.map(|choice| choice.name.clone()).collect(),
            }
        });
        Ok(Audited { election, tracker: self.tracker(content), answers: named.collect() })
    }
}

impl Elections {
    /// Makes a ballot as `vote` does, and returns its tracker and its audit. It signs and casts nothing.
    pub async fn make_audit(
        &self,
        link: &Link,
        named: &BTreeMap<String, Vec<String>>,
    ) -> Result<(Hash, Audit)> {
        let (paper, answers, clock) = self.fill_in(link, named).await?;
        let plain = || {
            Error::refused(
                "not_secret",
                format!("the ballots of {:?} are not encrypted, so there is nothing to audit", link.election),
            )
        };
        let keys = paper.keys.ok_or_else(plain)?;
        let prepared = Prepared::new(&keys.election, &link.key().credential(), &answers, &mut rand::rng());
        let prepared = prepared.expect("the answers fit the questions");
        let content = prepared.bytes().to_vec();
        let election = Some(link.election.clone());
        let audit = Audit { election, fingerprint: paper.fingerprint, clock, opening: prepared.audit() };
        Ok((audit.tracker(content), audit))
    }

    /// Makes the ballot again, under the certified terms. The audit itself is sent to nobody.
    pub async fn audit(&self, audit: &Audit) -> Result<Audited> {
        let election = match &audit.election {
            Some(election) => election.clone(),
            None => self.election_with(audit.fingerprint).await?,
        };
        audit.open(self.paper(&self.notice(&election).await?).await?)
    }

    async fn election_with(&self, fingerprint: Hash) -> Result<String> {
        let mut after: Option<String> = None;
        loop {
            let page: Page<String, Summary> = self.query("elections", json!({"after": after})).await?;
            for summary in page.items.into_iter().filter(|summary| summary.stage != Stage::Draft) {
                if self.notice(&summary.election).await?.terms.as_deref().map(Terms::fingerprint)
                    == Some(fingerprint)
                {
                    return Ok(summary.election);
                }
            }
            if page.next <= after {
                return Err(Error::refused(
                    "bad_audit",
                    "no election of this network has the terms that the audit names",
                ));
            }
            after = page.next;
        }
    }
}
