//! What a contract reads of a scope.

use std::collections::BTreeSet;

use orderless_abi::{Blob, HostReply, MAX_PAGE, StateRead, Value};
use serde::de::DeserializeOwned;
use sha2::{Digest, Sha256};

use super::{
    scope::Scope,
    sections::{ENTRIES, LIVE, Live, LiveContent, TALLIES},
};
use crate::{
    format::limits::REPLY_BYTES,
    store::{StoreError, View, reading::Records, table::Key},
};

const PAGE: usize = MAX_PAGE as usize;

/// Up to `limit` records whose last parts are above `after`.
fn page<V: DeserializeOwned>(
    view: &dyn View,
    prefix: Key<V, (Blob,)>,
    after: Option<&Blob>,
    limit: usize,
) -> Result<Vec<(Blob, V)>, StoreError> {
    let range = match after {
        Some(after) => prefix.clone().range().after(prefix.with(after)),
        None => prefix.range(),
    };
    let found = view.page(&range, limit.min(PAGE))?;
    Ok(found.into_iter().map(|((key,), value)| (key, value)).collect())
}

impl Scope {
    pub(crate) fn read(
        &self,
        view: &dyn View,
        path: &[Blob],
        read: &StateRead,
    ) -> Result<HostReply, StoreError> {
        Ok(match read {
            StateRead::Entry => HostReply::Entry(Box::new(self.entry(view, path)?)),
            StateRead::Values { skip } => HostReply::Values(self.values(view, path, (*skip).into())?),
            StateRead::Published => HostReply::Values(Vec::from_iter(self.published(view, path)?)),
            StateRead::Children { after, limit } => {
                let children = self.section(ENTRIES).with(path);
                HostReply::Children(page(view, children, after.as_ref(), *limit as usize)?)
            }
            StateRead::Versions => {
                let mut ids = BTreeSet::new();
                view.each(&self.section(LIVE).under(path), |_, live| {
                    ids.insert(live.id);
                    ids.len() < PAGE
                })?;
                HostReply::Ids(ids.into_iter().collect())
            }
            StateRead::Tally { after } => {
                HostReply::Counts(page(view, self.section(TALLIES).with(path), after.as_ref(), PAGE)?)
            }
            StateRead::Ballot(client) => HostReply::Ballot(view.load(&self.ballot_key(path, client))?),
            StateRead::Leaders { after } => HostReply::Keys(self.leaders(view, path, after.as_ref())?),
            StateRead::ArrivalNumber => HostReply::Number(self.arrival_number(view, path)?),
            StateRead::Arrivals { after, limit } => {
                HostReply::Arrivals(self.arrivals_after(view, path, *after, PAGE.min(*limit as usize))?)
            }
            StateRead::Rank => HostReply::Bytes(self.rank(view, path)?.map(|rank| rank.score)),
            StateRead::Top { after, limit } => {
                HostReply::Pairs(self.top(view, path, after.as_ref(), PAGE.min(*limit as usize))?)
            }
        })
    }

    /// The highest clock first. Large values end a page early.
    fn values(&self, view: &dyn View, path: &[Blob], skip: u64) -> Result<Vec<Value>, StoreError> {
        let count = self.entry(view, path)?.values;
        let mut values = Vec::new();
        let mut seen = 0;
        let mut size = 0;
        if skip < count {
            view.each(&self.register_values(path), |_, Live { id, client, clock, content, .. }| {
                seen += 1;
                if let LiveContent::Value(bytes) = content
                    && seen > skip
                {
                    size += bytes.len();
                    values.push(Value { version: id, client, clock, bytes });
                }
                seen < count && values.len() < PAGE && size < REPLY_BYTES
            })?;
        }
        Ok(values)
    }

    /// Only one value has that hash. So whatever else is written there, organisations never read different ones.
    fn published(&self, view: &dyn View, path: &[Blob]) -> Result<Option<Value>, StoreError> {
        let Some(hash) = path.last() else { return Ok(None) };
        let mut found = None;
        view.each(&self.register_values(path), |_, Live { id, client, clock, content, .. }| {
            if let LiveContent::Value(bytes) = content
                && Sha256::digest(&*bytes)[..] == **hash
            {
                found = Some(Value { version: id, client, clock, bytes });
            }
            found.is_none()
        })?;
        Ok(found)
    }

    fn leaders(&self, view: &dyn View, path: &[Blob], after: Option<&Blob>) -> Result<Vec<Blob>, StoreError> {
        let Some(lead) = self.entry(view, path)?.lead else { return Ok(Vec::new()) };
        let mut keys = Vec::from_iter(Some(lead.first).filter(|first| Some(first) > after));
        if lead.ties > 0 {
            let ties = page(view, self.ties(path, lead.score), after, PAGE - keys.len())?;
            keys.extend(ties.into_iter().map(|(key, ())| key));
        }
        Ok(keys)
    }
}
