//! Which bodies are being fetched, so that each comes about once although every peer lists it.

use std::{
    collections::{HashMap, hash_map::Entry},
    sync::{Arc, Mutex},
};

use orderless_ledger::TxId;
use tokio::sync::Semaphore;

use crate::lock;

/// Closed when the claim that it stands for ends.
#[derive(Clone)]
pub(crate) struct Rival(Arc<Semaphore>);

impl Rival {
    pub async fn ended(&self) {
        let _ = self.0.acquire().await;
    }
}

#[derive(Default)]
pub(crate) struct Claims(Mutex<HashMap<TxId, Rival>>);

/// Ids that nobody else will fetch for a while. It ends when dropped.
pub(crate) struct Claim<'a> {
    claims: &'a Claims,
    mark: Rival,
    pub ids: Vec<TxId>,
}

impl Claims {
    /// Moves up to `limit` ids that nobody has claimed out of `wanted`. Also gives one who has claimed others.
    pub fn take(&self, wanted: &mut Vec<TxId>, limit: usize) -> (Claim<'_>, Option<Rival>) {
        let mut claim = Claim { claims: self, mark: Rival(Arc::new(Semaphore::new(0))), ids: Vec::new() };
        let mut claimed = lock(&self.0);
        let mut rival = None;
        wanted.retain(|id| {
            if claim.ids.len() == limit {
                return true;
            }
            match claimed.entry(*id) {
                Entry::Occupied(taken) if Arc::ptr_eq(&taken.get().0, &claim.mark.0) => false,
                Entry::Occupied(taken) => {
                    rival.get_or_insert_with(|| taken.get().clone());
                    true
                }
                Entry::Vacant(free) => {
                    free.insert(claim.mark.clone());
                    claim.ids.push(*id);
                    false
                }
            }
        });
        drop(claimed);
        (claim, rival)
    }
}

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        let mut claimed = lock(&self.claims.0);
        for id in &self.ids {
            claimed.remove(id);
        }
        self.mark.0.close();
    }
}

#[cfg(test)]
mod tests {
    use futures::FutureExt;
    use orderless_ledger::Hash;

    use super::*;

    fn ids(numbers: &[u8]) -> Vec<TxId> {
        numbers.iter().map(|&number| Hash([number; 32])).collect()
    }

    #[test]
    fn an_id_has_one_claimant_until_that_claim_ends() {
        let claims = Claims::default();
        let mut first = ids(&[1, 1, 2, 3]);
        let mut second = ids(&[2, 3, 4]);
        let (claim, nobody) = claims.take(&mut first, 2);
        assert_eq!((&claim.ids, &first, nobody.is_none()), (&ids(&[1, 2]), &ids(&[3]), true));

        let (other, rival) = claims.take(&mut second, 9);
        assert_eq!((&other.ids, &second), (&ids(&[3, 4]), &ids(&[2])));
        let rival = rival.unwrap();
        assert!(rival.ended().now_or_never().is_none());
        drop(claim);
        assert!(rival.ended().now_or_never().is_some());
        assert_eq!(claims.take(&mut second, 9).0.ids, ids(&[2]));
    }
}
