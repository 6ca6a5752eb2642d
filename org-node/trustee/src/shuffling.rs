//! A trustee's part in shuffling ranked ballots. It checks every shuffle itself, whoever has approved it.

use std::{collections::BTreeMap, sync::Arc, time::Duration};

use orderless_elections::secret::{Counting, Keys, Offer};
use orderless_link::environment::Instant;
use orderless_secrecy::{Ciphertext, Error, Mixer, Shuffle};
use serde_json::json;

use crate::{desk::Desk, error::Result};

/// How long each trustee's turn lasts, with more for each ranking. A turn that is cut short only wastes work.
const TURN: Duration = Duration::from_secs(5);
const TURN_PER_RANKING: Duration = Duration::from_millis(2);

/// For each ranked question, a ciphertext for each ballot.
pub(crate) type Lists = Arc<Vec<Vec<Ciphertext>>>;

pub(crate) struct Shuffling {
    mixer: Arc<Mixer>,
    /// How many of the agreed shuffles it has checked.
    position: usize,
    /// The output of the last of those.
    lists: Lists,
    since: Instant,
    /// By author, the candidates for the next shuffle that it has checked: the output, or `None` if the proof fails.
    judged: BTreeMap<String, Option<Lists>>,
    /// Its own candidate, until that is offered.
    own: Option<Vec<u8>>,
}

impl Shuffling {
    pub async fn new(desk: &Desk, keys: &Keys, lists: Vec<Vec<Ciphertext>>) -> Result<Self> {
        let fingerprint = keys.election.fingerprint().to_owned();
        let key = *keys.election.key();
        let ballots = lists.first().map_or(0, Vec::len);
        let mixer = Arc::new(desk.compute(move || Mixer::new(&fingerprint, &key, ballots)).await??);
        Ok(Self {
            mixer,
            position: 0,
            lists: Arc::new(lists),
            since: desk.env.now(),
            judged: BTreeMap::new(),
            own: None,
        })
    }

    /// Returns the last shuffle's output, once there have been enough.
    pub async fn step(&mut self, desk: &Desk, keys: &Keys, counting: &Counting) -> Result<Option<Lists>> {
        while let Some(agreed) = counting.shuffles.get(self.position) {
            if !self.judge(desk, agreed).await? {
                return Ok(None);
            }
            let output = self.judged[&agreed.org].clone();
            self.lists = output.ok_or(Error::Invalid("more trustees lie than the network tolerates"))?;
            self.position += 1;
            self.since = desk.env.now();
            self.judged.clear();
            self.own = None;
        }
        if counting.is_shuffled() {
            return Ok(Some(self.lists.clone()));
        }
        let org = desk.node.org();
        for candidate in counting.candidates.iter().filter(|candidate| !candidate.approvals.contains(&org)) {
            if self.judge(desk, candidate).await? && self.judged[&candidate.org].is_some() {
                desk.call("approve_shuffle", json!({"position": self.position, "author": candidate.org}))
                    .await?;
                return Ok(None);
            }
        }
        if self.is_its_turn(desk, keys, counting) {
            self.offer(desk).await?;
        }
        Ok(None)
    }

    /// Returns false while some of its pieces have not arrived.
    async fn judge(&mut self, desk: &Desk, offer: &Offer) -> Result<bool> {
        if self.judged.contains_key(&offer.org) {
            return Ok(true);
        }
        let Some(bytes) = desk.fetch(offer, Mixer::length(&self.lists)).await? else { return Ok(false) };
        let mixer = self.mixer.clone();
        let lists = self.lists.clone();
        let checked = desk.compute(move || mixer.check(&lists, &bytes).map(Shuffle::into_lists)).await?;
        if let Err(cause) = &checked {
            tracing::warn!(subject = ?desk.subject, org = offer.org, %cause, "a trustee's shuffle is false");
        }
        self.judged.insert(offer.org.clone(), checked.ok().map(Arc::new));
        Ok(true)
    }

    fn is_its_turn(&self, desk: &Desk, keys: &Keys, counting: &Counting) -> bool {
        let org = desk.node.org();
        if counting.candidates.iter().any(|candidate| candidate.org == org) {
            return false;
        }
        let mut turns = counting.turns(&keys.holders().orgs);
        turns.retain(|other| !matches!(self.judged.get(*other), Some(None)));
        let Some(ahead) = turns.iter().position(|other| **other == org) else { return false };
        let rankings: usize = self.lists.iter().map(Vec::len).sum();
        desk.env.now() >= self.since + (TURN + TURN_PER_RANKING * rankings as u32) * ahead as u32
    }

    async fn offer(&mut self, desk: &Desk) -> Result<()> {
        if self.own.is_none() {
            let mixer = self.mixer.clone();
            let lists = self.lists.clone();
            let mut rng = desk.rng();
            let shuffle = desk.compute(move || mixer.shuffle(&lists, &mut rng)).await??;
            self.own = Some(shuffle.to_bytes());
        }
        let pieces = desk.publish(self.own.as_deref().unwrap_or_default()).await?;
        desk.call("offer_shuffle", json!({"position": self.position, "pieces": pieces})).await
    }
}
