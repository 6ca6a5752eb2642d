//! Whose calls get the room that this organisation has in the lane.
//!
//! Most of it goes to whoever comes first. The rest is a reserve for clients with no call waiting, of which each member
//! has an equal share. So neither one client nor all that one member can mint keep another's call out.

use orderless_abi::{ClientId, TxId};

use super::inbox::Inbox;
use crate::{
    format::limits::{LANE_QUOTA_BYTES, LANE_RESERVE},
    types::config::OrgId,
};

const RESERVED_BYTES: usize = LANE_QUOTA_BYTES / LANE_RESERVE;

/// An amount of the quota.
#[derive(Clone, Copy, Default)]
pub(super) struct Usage {
    pub(super) calls: usize,
    bytes: usize,
}

impl Usage {
    pub(super) fn with(self, size: usize) -> Self {
        Self { calls: self.calls + 1, bytes: self.bytes + size }
    }
}

impl Inbox {
    /// How much of the quota is in use, counting what is queued. Whatever is let in can always be introduced, so
    /// the queue never stalls behind the quota.
    pub(super) fn quota_used(&self, me: OrgId) -> Usage {
        let (calls, bytes) = self.lane.introduced_by(me);
        let own = self.queue.iter().filter(|(id, _)| !self.lane.pending.contains_key(id));
        own.fold(Usage { calls, bytes }, |used, (_, size)| used.with(*size))
    }

    /// Whether a call fits beside what is in use, in a quota of so many calls. If it takes from the reserve, that is noted.
    pub(super) fn find_room(
        &mut self,
        quota: usize,
        used: Usage,
        id: TxId,
        client: &ClientId,
        size: usize,
    ) -> bool {
        let reserved_calls = quota / LANE_RESERVE;
        let total = used.with(size);
        let few_calls = total.calls <= quota - reserved_calls;
        let few_bytes = total.bytes <= LANE_QUOTA_BYTES - RESERVED_BYTES;
        if few_calls && few_bytes {
            return true;
        }
        let members = self.lane.voters.len();
        let share = self.reserved_by(client.org()).with(size);
        let fits = total.calls <= quota
            && total.bytes <= LANE_QUOTA_BYTES
            && (few_calls || share.calls <= (reserved_calls / members).max(1))
            && (few_bytes || share.bytes <= RESERVED_BYTES / members)
            && self.calls.values().all(|call| call.body.certificate.client != *client);
        if fits {
            self.reserved.push((id, size));
        }
        fits
    }

    fn reserved_by(&self, member: &str) -> Usage {
        let own =
            self.reserved.iter().filter(|(id, _)| self.calls[id].body.certificate.client.org() == member);
        own.fold(Usage::default(), |used, (_, size)| used.with(*size))
    }
}
