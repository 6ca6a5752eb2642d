//! Presents the node's transport as commonware's channels, translating between members' indices and keys.
//!
//! commonware answers every request for a block, and leaves it to the network to limit them.

use std::{
    fmt, io,
    num::NonZeroUsize,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
    time::SystemTime,
};

use bytes::Bytes;
use commonware_actor::{Feedback, Unreliable};
use commonware_codec::DecodeExt;
use commonware_cryptography::ed25519::PublicKey;
use commonware_p2p::{BlockedSubscription, Blocker, CheckedSender, LimitedSender, Receiver, Recipients};
use commonware_runtime::{Clock, IoBuf, IoBufs};
use commonware_utils::{channel::ring, ordered::Set};
use orderless_engine::{
    EngineError,
    host::{Inbox, Link, MAX_BLOCK_BYTES, MAX_QUEUED_MESSAGES},
};

use crate::{
    channels::{BLOCK_REQUESTS, VOTES},
    limits::{MUTE_PERIOD, REQUEST_BYTES, SERVED_BURST_BYTES, SERVED_BYTES_PER_SECOND},
    witness::Witness,
};

/// The members' keys in the node's order, which is not commonware's sorted one.
#[derive(Clone, Debug)]
pub struct Members(pub Arc<[PublicKey]>);

impl Members {
    pub fn new(keys: &[[u8; 32]]) -> Result<Self, EngineError> {
        let decode = |(member, key): (usize, &[u8; 32])| {
            PublicKey::decode(Bytes::copy_from_slice(key))
                .map_err(|_| EngineError::Setup(format!("member {member}'s key is not an ed25519 key")))
        };
        keys.iter().enumerate().map(decode).collect::<Result<_, _>>().map(Self)
    }

    pub fn sorted(&self) -> Set<PublicKey> {
        Set::from_iter_dedup(self.0.iter().cloned())
    }

    fn index(&self, key: &PublicKey) -> Option<usize> {
        self.0.iter().position(|member| member == key)
    }
}

/// Makes the channels, mutes members that commonware catches lying, and rations fetched blocks.
#[derive(Clone)]
pub struct Network {
    members: Members,
    me: usize,
    muted: Arc<Mutex<Muted>>,
    rations: Arc<[Mutex<Ration>]>,
    witness: Option<Arc<Witness>>,
    now: Arc<dyn Fn() -> SystemTime + Send + Sync>,
}

impl fmt::Debug for Network {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Network").field("me", &self.me).finish_non_exhaustive()
    }
}

struct Muted {
    since: Vec<Option<SystemTime>>,
    /// Kept open but silent: to the resolvers a muted member is one that does not answer.
    subscribers: Vec<ring::Sender<Set<PublicKey>>>,
}

/// What one member's requests for blocks have cost lately.
#[derive(Default)]
struct Ration {
    used_bytes: u64,
    as_of: Option<SystemTime>,
}

impl Ration {
    /// A request counts as the largest block until it is answered, since many arrive before the first answer leaves.
    fn admit(&mut self, now: SystemTime) -> bool {
        let passed = self.as_of.replace(now).and_then(|then| now.duration_since(then).ok());
        let earned = passed.unwrap_or_default().as_secs_f64() * SERVED_BYTES_PER_SECOND as f64;
        self.used_bytes = self.used_bytes.saturating_sub(earned as u64);
        let wanted = self.used_bytes + REQUEST_BYTES + MAX_BLOCK_BYTES as u64;
        let admitted = wanted <= SERVED_BURST_BYTES;
        if admitted {
            self.used_bytes = wanted;
        }
        admitted
    }

    fn answered(&mut self, bytes: usize) {
        self.used_bytes = self.used_bytes.saturating_sub(MAX_BLOCK_BYTES.saturating_sub(bytes) as u64);
    }
}

/// A message of commonware's resolver is an id of 8 bytes, and then 0 for a request. Each gets one answer.
fn is_request(message: &[u8]) -> bool {
    message.get(8) == Some(&0)
}

impl Network {
    pub fn new(members: Members, me: usize, witness: Option<Witness>, clock: impl Clock) -> Self {
        let muted = Muted { since: vec![None; members.0.len()], subscribers: Vec::new() };
        let rations = members.0.iter().map(|_| Mutex::default()).collect();
        Self {
            members,
            me,
            muted: Arc::new(Mutex::new(muted)),
            rations,
            witness: witness.map(Arc::new),
            now: Arc::new(move || clock.current()),
        }
    }

    pub fn channel(&self, link: &Arc<Link>, channel: u8, inbox: Inbox) -> (Outgoing, Incoming) {
        let outgoing = Outgoing { network: self.clone(), link: link.clone(), channel };
        (outgoing, Incoming { network: self.clone(), channel, inbox })
    }

    fn muted(&self) -> MutexGuard<'_, Muted> {
        self.muted.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn ration(&self, member: usize) -> MutexGuard<'_, Ration> {
        self.rations[member].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn admits(&self, member: usize, channel: u8, message: &[u8]) -> bool {
        let rationed = channel == BLOCK_REQUESTS && is_request(message);
        !self.is_muted(member) && (!rationed || self.ration(member).admit((self.now)()))
    }

    fn is_muted(&self, member: usize) -> bool {
        self.muted().since[member].is_some_and(|since| (since..since + MUTE_PERIOD).contains(&(self.now)()))
    }
}

impl Blocker for Network {
    type PublicKey = PublicKey;

    fn block(&mut self, key: PublicKey) -> Feedback {
        if let Some(member) = self.members.index(&key) {
            tracing::warn!(member, "ignoring a member for a while: it sent an invalid consensus message");
            self.muted().since[member] = Some((self.now)());
        }
        Feedback::Ok
    }

    fn blocked(&mut self) -> BlockedSubscription<PublicKey> {
        let (sender, receiver) = ring::channel(NonZeroUsize::MIN);
        self.muted().subscribers.push(sender);
        receiver
    }
}

#[derive(Clone)]
pub struct Outgoing {
    network: Network,
    link: Arc<Link>,
    channel: u8,
}

impl LimitedSender for Outgoing {
    type PublicKey = PublicKey;
    type Checked<'a> = Addressed<'a>;

    fn check(&mut self, recipients: Recipients<PublicKey>) -> Result<Addressed<'_>, SystemTime> {
        let Network { members, me, .. } = &self.network;
        let mut to: Vec<usize> = match recipients {
            Recipients::All => (0..members.0.len()).collect(),
            Recipients::Some(keys) => keys.iter().filter_map(|key| members.index(key)).collect(),
            Recipients::One(key) => members.index(&key).into_iter().collect(),
        };
        to.retain(|member| member != me);
        Ok(Addressed { outgoing: self, to })
    }
}

pub struct Addressed<'a> {
    outgoing: &'a Outgoing,
    to: Vec<usize>,
}

impl CheckedSender for Addressed<'_> {
    type PublicKey = PublicKey;

    fn recipients(&self) -> Vec<PublicKey> {
        self.to.iter().map(|member| self.outgoing.network.members.0[*member].clone()).collect()
    }

    fn send(self, message: impl Into<IoBufs> + Send, _priority: bool) -> Unreliable<Feedback> {
        let body = Bytes::from(message.into().coalesce());
        if self.outgoing.channel == BLOCK_REQUESTS && !is_request(&body) {
            self.to.iter().for_each(|member| self.outgoing.network.ration(*member).answered(body.len()));
        }
        if self.outgoing.channel == VOTES
            && let Some(witness) = &self.outgoing.network.witness
            && let Err(cause) = witness.record(body.clone())
        {
            tracing::warn!(%cause, "cannot note a vote, so damage to its record could go unnoticed");
        }
        self.outgoing.link.send(self.to, self.outgoing.channel, &[&body]);
        Unreliable::new(Feedback::Ok)
    }
}

#[derive(Debug)]
pub struct Incoming {
    network: Network,
    channel: u8,
    inbox: Inbox,
}

impl Receiver for Incoming {
    type Error = io::Error;
    type PublicKey = PublicKey;

    async fn recv(&mut self) -> io::Result<(PublicKey, IoBuf)> {
        loop {
            let (from, message) = self.inbox.next().await.ok_or(io::ErrorKind::BrokenPipe)?;
            if self.network.admits(from, self.channel, &message) {
                return Ok((self.network.members.0[from].clone(), message.into()));
            }
        }
    }

    fn capacity(&self) -> NonZeroUsize {
        NonZeroUsize::new(MAX_QUEUED_MESSAGES * self.network.members.0.len()).unwrap_or(NonZeroUsize::MIN)
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::limits::REPAIR_WINDOW;

    /// How many requests are served at one instant if each gets an answer of this size.
    fn served(ration: &mut Ration, second: u64, bytes: usize) -> usize {
        let (now, mut count) = (SystemTime::UNIX_EPOCH + Duration::from_secs(second), 0);
        while ration.admit(now) {
            ration.answered(bytes);
            count += 1;
        }
        count
    }

    #[test]
    fn a_member_gets_a_repair_window_of_large_blocks_at_once_and_then_a_few_a_second() {
        let mut ration = Ration::default();
        assert!((REPAIR_WINDOW.get()..=40).contains(&served(&mut ration, 100, MAX_BLOCK_BYTES)));
        assert_eq!(served(&mut ration, 101, MAX_BLOCK_BYTES), 8);
        // A clock that is set back neither earns anything nor shuts the member out.
        assert_eq!(served(&mut ration, 1, MAX_BLOCK_BYTES), 0);
        assert_eq!(served(&mut ration, 2, MAX_BLOCK_BYTES), 8);
    }

    #[test]
    fn small_blocks_cost_little() {
        assert!(served(&mut Ration::default(), 0, 100) > 9000);
    }
}
