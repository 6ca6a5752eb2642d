//! Starting a new or restored member from a checkpoint.
//!
//! It believes the checkpoint on its peers' signatures, each piece by its hash, and each transaction after the usual
//! check. So any peer may serve it. Nothing is shown to anyone until all is there, and a start that was cut short
//! leaves an empty store.

use std::collections::{HashMap, VecDeque};

use orderless_abi::Blob;

use super::{
    checkpoint::{
        install::install_records,
        pieces::{Needed, piece_hash},
    },
    commit::batch::Batch,
    fault::Fault,
    keys::Keys,
    membership::governance::with_stored_amendments,
    organisation::{Organisation, Setup},
};
use crate::{
    format::{crypto::Checking, limits::MAX_BATCH, versions::Format},
    store::{
        StoreError,
        overlay::Overlay,
        reading::Records,
        records::Origin,
        tables::{HEADS, JOINING, LANE, ORIGIN, PIECES},
    },
    types::{
        bundle::Bundle,
        checkpoint::CheckpointCertificate,
        verify::Checked,
        wire::{Request, Response},
    },
};

/// Why a member cannot start from a checkpoint, or from one peer's answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum JoinError {
    #[error(transparent)]
    Fault(#[from] Fault),
    #[error("only a new or restored member with an empty store starts from a checkpoint")]
    NotNewcomer,
    #[error("the checkpoint is not signed by {0} other members")]
    Uncertified(usize),
    #[error("it does not serve piece {0} as the members have signed it")]
    BadPiece(u32),
    #[error("it does not serve the transactions that the checkpoint names")]
    Withheld,
}

impl From<StoreError> for JoinError {
    fn from(error: StoreError) -> Self {
        Self::Fault(error.into())
    }
}

/// A member on its way to a checkpoint. Send each [`Self::request`] to some peer, and bring its answer.
pub struct Joining {
    setup: Setup,
    /// It is put together again once the records are there.
    org: Organisation,
    origin: Origin,
    /// How many are stored.
    pieces: u32,
    needed: VecDeque<Needed>,
}

impl Organisation {
    /// Whether it has been added or restored, and holds nothing yet.
    pub fn is_newcomer(&self) -> Result<bool, Fault> {
        let network = self.membership.network();
        let is_founder = network.config(0).is_some_and(|genesis| genesis.member(self.owner.org).is_some());
        let has_begun = self.store.has(&LANE.key())? || self.store.has_any(&HEADS.key())?;
        let config = network.current();
        let has_peers = config.members.len() > 1 && config.member(self.owner.org).is_some();
        Ok(config.format > Format::FIRST
            && has_peers
            && !has_begun
            && (!is_founder || self.owner.incarnation > 0))
    }
}

impl Joining {
    /// Checks the signatures under the latest epoch of the member's own network file.
    pub fn begin(setup: Setup, certificate: CheckpointCertificate) -> Result<Self, JoinError> {
        let org = Organisation::open(setup.clone())?;
        if !org.is_newcomer()? {
            return Err(JoinError::NotNewcomer);
        }
        let config = setup.network.current();
        if !certificate.convinces(setup.org, setup.network.id(), config) {
            return Err(JoinError::Uncertified(config.checkpoint_vouchers()));
        }
        let mut marked = Overlay::new(&*setup.store);
        marked.put(JOINING.key(), &());
        setup.store.write(marked.into_changes())?;
        let origin = Origin { epoch: config.epoch, certificate };
        Ok(Self { setup, org, origin, pieces: 0, needed: VecDeque::new() })
    }

    fn lacks_pieces(&self) -> bool {
        (self.pieces as usize) < self.origin.certificate.checkpoint.pieces.len()
    }

    fn next_needed(&self) -> impl Iterator<Item = &Needed> {
        let of_one_ledger = |needed: &&Needed| needed.ledger == self.needed[0].ledger;
        self.needed.iter().take(MAX_BATCH).take_while(of_one_ledger)
    }

    /// What to ask next, until the store is ready to be opened.
    pub fn request(&self) -> Option<Request> {
        if self.lacks_pieces() {
            return Some(Request::Piece {
                checkpoint: self.origin.certificate.checkpoint.number,
                index: self.pieces,
            });
        }
        let ledger = self.needed.front()?.ledger.clone();
        Some(Request::Fetch {
            ledger,
            ids: self.next_needed().map(|needed| needed.id).collect(),
            certificates: true,
        })
    }

    /// Takes a peer's answer to [`Self::request`]. After any error but a fault, ask another.
    pub fn take(&mut self, answer: Response, checking: Checking) -> Result<(), JoinError> {
        match answer {
            Response::Piece(Some(piece)) if self.lacks_pieces() => self.take_piece(&piece)?,
            _ if self.lacks_pieces() => return Err(JoinError::BadPiece(self.pieces)),
            Response::Bundle(bundle) => self.take_transactions(bundle, checking)?,
            _ => return Err(JoinError::Withheld),
        }
        if self.request().is_none() {
            let mut batch = Batch::begin(&self.org.chains)?;
            batch.store.put(ORIGIN.key(), &self.origin);
            batch.store.delete(JOINING.key());
            batch.finish(|| ())?;
        }
        Ok(())
    }

    fn take_piece(&mut self, piece: &Blob) -> Result<(), JoinError> {
        let checkpoint = &self.origin.certificate.checkpoint;
        if piece_hash(self.setup.network.id(), piece) != checkpoint.pieces[self.pieces as usize] {
            return Err(JoinError::BadPiece(self.pieces));
        }
        let mut batch = Batch::begin(&self.org.chains)?;
        batch.store.put(PIECES.with(&checkpoint.number).with(&self.pieces), piece);
        batch.finish(|| ())?;
        self.pieces += 1;
        if !self.lacks_pieces() {
            self.install()?;
        }
        Ok(())
    }

    fn install(&mut self) -> Result<(), Fault> {
        let Setup { network, keys, store, runtime, .. } = self.setup.clone();
        let owner = self.org.owner;
        let mut installed =
            install_records(&owner.network, &*store, &*store, &self.origin.certificate.checkpoint)?;
        let network = with_stored_amendments(&*store, network)?;
        let keys = Keys::open(owner, keys, &network)?;
        self.org = Organisation::assemble(owner, store, network, keys, runtime)?;
        installed.record_seals(&self.org.chains)?;
        self.needed = installed.needed.into();
        Ok(())
    }

    fn take_transactions(&mut self, bundle: Bundle, checking: Checking) -> Result<(), JoinError> {
        let ledger = self.needed.front().ok_or(JoinError::Withheld)?.ledger.clone();
        let mut lacking: HashMap<_, _> =
            self.next_needed().map(|needed| (needed.id, needed.accepted)).collect();
        let asked = lacking.len();
        let checked = self.org.verify(vec![(&ledger, bundle)], checking)?.remove(0);
        let mut batch = Batch::begin(&self.org.chains)?;
        for checked in checked.unwrap_or_default() {
            if let Checked::Valid(verified) = checked
                && let Some(accepted) = lacking.remove(&verified.id())
            {
                batch.hold(verified, accepted)?;
            }
        }
        batch.finish(|| ())?;
        if lacking.len() == asked {
            return Err(JoinError::Withheld);
        }
        let again: Vec<Needed> =
            self.needed.drain(..asked).filter(|needed| lacking.contains_key(&needed.id)).collect();
        again.into_iter().rev().for_each(|needed| self.needed.push_front(needed));
        Ok(())
    }
}
