//! What a contract reads of a scope.

use std::collections::BTreeSet;

use orderless_abi::{Blob, HostReply, MAX_PAGE, StateRead, Value};
use serde::de::DeserializeOwned;

use super::{
    Scope, Section,
    removable::{Content, Live},
};
use crate::{
    limits::REPLY_BYTES,
    store::{Records, StoreError, View},
};

const PAGE: usize = MAX_PAGE as usize;

fn page<T: DeserializeOwned>(
    view: &dyn View,
    prefix: &[u8],
    after: Option<&Blob>,
    limit: usize,
) -> Result<Vec<(Blob, T)>, StoreError> {
    let found = view.page(prefix, after.map(|after| &**after), limit.min(PAGE))?;
    Ok(found.into_iter().map(|(key, value)| (key.into(), value)).collect())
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
            StateRead::Children { after, limit } => {
                HostReply::Children(page(view, &self.children_prefix(path), after.as_ref(), *limit as usize)?)
            }
            StateRead::Versions => {
                let (prefix, mut ids) = (self.key(Section::Live).under(path), BTreeSet::new());
                view.each(&prefix, &prefix, |_, live: Live| {
                    ids.insert(live.id);
                    ids.len() < PAGE
                })?;
                HostReply::Ids(ids.into_iter().collect())
            }
            StateRead::Tally { after } => {
                HostReply::Counts(page(view, &self.tally_prefix(path), after.as_ref(), PAGE)?)
            }
            StateRead::Ballot(client) => HostReply::Ballot(view.load(&self.ballot_key(path, client))?),
            StateRead::Leaders { after } => HostReply::Keys(self.leaders(view, path, after.as_ref())?),
        })
    }

    /// The highest clock first. Large values end a page early.
    fn values(&self, view: &dyn View, path: &[Blob], skip: u64) -> Result<Vec<Value>, StoreError> {
        let (count, prefix) = (self.entry(view, path)?.values, self.values_prefix(path));
        let (mut values, mut seen, mut size) = (Vec::new(), 0, 0);
        if skip < count {
            view.each(&prefix, &prefix, |_, Live { id, client, clock, content, .. }| {
                seen += 1;
                if let (Content::Value(bytes), true) = (content, seen > skip) {
                    size += bytes.len();
                    values.push(Value { version: id, client, clock, bytes });
                }
                seen < count && values.len() < PAGE && size < REPLY_BYTES
            })?;
        }
        Ok(values)
    }

    fn leaders(&self, view: &dyn View, path: &[Blob], after: Option<&Blob>) -> Result<Vec<Blob>, StoreError> {
        let Some(lead) = self.entry(view, path)?.lead else { return Ok(Vec::new()) };
        let mut keys = Vec::from_iter(Some(lead.first).filter(|first| Some(first) > after));
        if lead.ties > 0 {
            let ties = page::<()>(view, &self.ties_prefix(path, lead.score), after, PAGE - keys.len())?;
            keys.extend(ties.into_iter().map(|(key, ())| key));
        }
        Ok(keys)
    }
}
