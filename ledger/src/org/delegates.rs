//! Shorthands for the methods of an organisation's jobs.

use std::sync::Arc;

use orderless_abi::{Blob, Timestamp, TxId};

use super::{
    fault::Fault,
    lane::{committee::Seat, execute::Progress},
    organisation::Organisation,
    replication::stretch::{Source, Stretch},
};
use crate::{
    format::crypto::{Checking, SecretKey},
    types::{
        chain::{Block, SignedHeader},
        config::{Config, OrgId},
        identity::Denied,
        network::Network,
        session::Session,
        wire::{LogBlock, LogPosition, Request},
    },
};

#[allow(missing_docs)]
impl Organisation {
    pub fn network(&self) -> Arc<Network> {
        self.membership.network()
    }
    pub fn config(&self) -> Arc<Config> {
        self.membership.config()
    }
    pub fn key(&self) -> SecretKey {
        self.chains.signer().key
    }
    pub fn add_key(&self, key: SecretKey) {
        self.endorser.keys.ring.add(key)
    }
    pub fn authenticate(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        self.membership.authenticate(session, now)
    }
    pub fn readmit(&self, session: &Session, now: Timestamp) -> Result<(), Denied> {
        self.membership.readmit(session, now)
    }
    pub fn cursor(&self, ledger: &str, peer: OrgId) -> Result<u64, Fault> {
        self.replication.cursor(ledger, peer)
    }
    pub fn lacking(&self, ledger: &str, ids: &[TxId]) -> Result<Vec<TxId>, Fault> {
        self.replication.lacking(ledger, ids)
    }
    pub fn not_just_accepted(&self, ledger: &str, ids: &[TxId]) -> Vec<TxId> {
        self.replication.not_just_accepted(ledger, ids)
    }
    pub fn blocks_request(&self, ledger: &str, peer: OrgId, after: u64) -> Request {
        self.replication.blocks_request(ledger, peer, after)
    }
    pub fn read_blocks(
        &self,
        ledger: &str,
        org: OrgId,
        blocks: Vec<Block>,
        source: Source,
    ) -> Result<Stretch, Fault> {
        self.replication.read_blocks(ledger, org, blocks, source)
    }
    pub fn contradiction(&self, headers: &[SignedHeader]) -> Result<Option<SignedHeader>, Fault> {
        self.replication.contradiction(headers)
    }
    pub fn seat(&self) -> Option<Seat> {
        self.lane.committee()
    }
    pub fn last_seat(&self) -> Option<Seat> {
        self.lane.previous_committee()
    }
    pub fn position(&self) -> LogPosition {
        self.lane.position()
    }
    pub fn wake_at(&self) -> Option<Timestamp> {
        self.lane.wake_at()
    }
    pub fn next_chunk(&self, now: Timestamp) -> Result<Option<Blob>, Fault> {
        self.lane.next_chunk(now)
    }
    pub fn execute(&self, block: &LogBlock, checking: Checking) -> Result<Progress, Fault> {
        self.lane.execute(block, checking)
    }
}
