//! A trustee's part in the count, once the ballots are fixed: shuffling, decrypting, and attesting the result.

use std::{collections::BTreeMap, sync::Arc};

use orderless_elections::secret::{Counting, Duties, Opened, Opening, Part};
use serde_json::json;

use crate::{
    desk::Desk,
    error::{Error, Result},
    keying,
    shuffling::Shuffling,
    urn::Closed,
};

pub(crate) struct Count {
    closed: Arc<Closed>,
    shuffling: Option<Shuffling>,
    opening: Option<Arc<Opening>>,
    /// By author, the published partial decryptions that it has checked, or `None` for one that fails.
    parts: BTreeMap<String, Option<Part>>,
    /// The result as JSON.
    result: Option<String>,
}

impl Count {
    pub fn new(closed: Closed) -> Self {
        Self {
            closed: Arc::new(closed),
            shuffling: None,
            opening: None,
            parts: BTreeMap::new(),
            result: None,
        }
    }

    pub async fn step(&mut self, desk: &Desk, duties: &Duties) -> Result<()> {
        let counting = duties.counting.as_ref().expect("the ballots are fixed");
        if counting.attested.contains_key(&desk.node.org()) {
            return Ok(());
        }
        if self.result.is_none() {
            self.find_result(desk, duties, counting).await?;
        }
        match &self.result {
            Some(result) => desk.call("attest", json!({"result": result})).await,
            None => Ok(()),
        }
    }

    async fn find_result(&mut self, desk: &Desk, duties: &Duties, counting: &Counting) -> Result<()> {
        let closed = self.closed.clone();
        if !closed.keys.has_least_turnout(closed.census.opening_voters(&closed.spoiled)) {
            return self.conclude(desk, duties, None).await;
        }
        let Some(opening) = self.opening(desk, counting).await? else { return Ok(()) };
        // Without its own part it can still check the others', and attest.
        let own = decrypt(desk, duties, counting, &opening).await;
        let Some(parts) = self.enough_parts(desk, counting, &opening).await? else { return own };
        let opened = desk.compute(move || opening.combine(&parts)).await??;
        self.conclude(desk, duties, Some(opened)).await
    }

    /// What is to be decrypted, once any shuffling is over.
    async fn opening(&mut self, desk: &Desk, counting: &Counting) -> Result<Option<Arc<Opening>>> {
        if self.opening.is_some() {
            return Ok(self.opening.clone());
        }
        let closed = self.closed.clone();
        let shuffling = match &mut self.shuffling {
            Some(shuffling) => shuffling,
            None => {
                let all = closed.clone();
                let rankings = desk.compute(move || all.tally.rankings()).await?;
                self.shuffling.insert(Shuffling::new(desk, &closed.keys, rankings).await?)
            }
        };
        let Some(shuffled) = shuffling.step(desk, &closed.keys, counting).await? else { return Ok(None) };
        let opening =
            desk.compute(move || Opening::new(closed.keys.clone(), &closed.tally, &shuffled)).await??;
        self.shuffling = None;
        Ok(Some(self.opening.insert(Arc::new(opening)).clone()))
    }

    /// Only parts that are on the ledger count, so that a scrutineer finds a threshold of them.
    async fn enough_parts(
        &mut self,
        desk: &Desk,
        counting: &Counting,
        opening: &Arc<Opening>,
    ) -> Result<Option<Vec<Part>>> {
        let threshold = self.closed.keys.holders().threshold as usize;
        for offer in &counting.decryptions {
            if self.parts.contains_key(&offer.org) || self.parts.values().flatten().count() == threshold {
                continue;
            }
            let Some(bytes) = desk.fetch(offer, opening.length()).await? else { continue };
            let opening = opening.clone();
            let author = offer.org.clone();
            let part = desk.compute(move || opening.check(&author, &bytes)).await?;
            if let Err(cause) = &part {
                tracing::warn!(subject = ?desk.subject, org = offer.org, %cause, "a trustee's decryption is false");
            }
            self.parts.insert(offer.org.clone(), part.ok());
        }
        let valid = self.parts.values().flatten();
        Ok((valid.clone().count() == threshold).then(|| valid.cloned().collect()))
    }

    async fn conclude(&mut self, desk: &Desk, duties: &Duties, opened: Option<Opened>) -> Result<()> {
        let closed = self.closed.clone();
        let circumstances = duties.circumstances().expect("the ballots are fixed");
        let result =
            move || closed.keys.result(&closed.census, &closed.spoiled, opened.as_ref(), circumstances);
        let result = desk.compute(result).await??;
        self.result = Some(serde_json::to_string(&result).expect("it has only text keys"));
        Ok(())
    }
}

/// Publishes this trustee's part, unless it has. What it opens is on its disk first, so that no restart or restore gets
/// it to open anything else.
async fn decrypt(desk: &Desk, duties: &Duties, counting: &Counting, opening: &Arc<Opening>) -> Result<()> {
    let org = desk.node.org();
    if counting.decryptions.iter().any(|offer| offer.org == org) {
        return Ok(());
    }
    let share = keying::share(desk, &duties.keying).await?;
    let digest = opening.digest();
    desk.with_vault(move |vault, name| {
        let mut held = vault.load(name)?.ok_or(Error::NoShare)?;
        match held.opened.replace(digest) {
            None => Ok(vault.save(name, &held)?),
            Some(earlier) if earlier == digest => Ok(()),
            Some(_) => Err(Error::SecondTally),
        }
    })
    .await?;
    let opening = opening.clone();
    let part = desk.compute(move || opening.decrypt(&share)).await??;
    desk.call("offer_decryption", json!({"pieces": desk.publish(&part).await?})).await
}
