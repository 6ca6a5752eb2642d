//! Calls that take the ordered lane, and what comes of them.

use std::sync::Arc;

use orderless_abi::{Blob, ClientId, Event, Hash, Json, Refusal, Timestamp, TxId};
use serde::{Deserialize, Serialize};

use super::{
    amendment::Amendment,
    bundle::Bundle,
    checkpoint::CheckpointOrder,
    config::{GOVERNANCE, OrgId},
    identity::{Certificate, Credential},
    revocation::{Reinstatement, Revocation},
};
use crate::format::{
    crypto::{SecretKey, Signature},
    encoding::{NetworkId, Purpose},
    merkle::Tree,
};

/// What a client asks the lane to run. Its hash is the call's id, and each id runs once.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct CallBody {
    /// A ledger, or [`GOVERNANCE`].
    pub ledger: String,
    /// A function of the kind `ordered`.
    pub function: String,
    /// A JSON object.
    pub arguments: Json,
    /// The client's certificate, whole: the log must be enough to execute the call.
    pub certificate: Arc<Certificate>,
    /// The client's clock, which makes two equal calls two calls.
    pub clock: Timestamp,
    /// Transactions to bring into the agreed view first, with all their certificates.
    pub attachments: Bundle,
    /// The WebAssembly module that an amendment names. In a call to a ledger it is empty, or see [`Self::follows`].
    pub module: Blob,
}

impl CallBody {
    /// The function of [`GOVERNANCE`] whose arguments are an [`Amendment`].
    pub const AMEND: &str = "amend";
    /// The function of [`GOVERNANCE`] whose arguments are a [`Revocation`].
    pub const REVOKE: &str = "revoke";
    /// The function of [`GOVERNANCE`] whose arguments are a [`Reinstatement`].
    pub const REINSTATE: &str = "reinstate";
    /// The function of [`GOVERNANCE`] whose arguments are a [`CheckpointOrder`].
    pub const CHECKPOINT: &str = "checkpoint";
    /// The function of every other ledger that runs no contract, and so only brings in the call's attachments.
    pub const ATTACH: &str = "@attach";
    /// What the entry names as its function that holds a private ledger's events for others. Nobody can call it.
    pub const EVENTS: &str = "@events";

    /// The code of the refusal for a call whose turn came before that of the call which it follows.
    pub const OUT_OF_SEQUENCE: &str = "out_of_sequence";
    /// The code of the refusal for a call whose payer has used up its ration.
    pub const OVER_RATION: &str = "over_ration";

    /// A call with nothing attached.
    pub fn new(client: &Credential, clock: Timestamp, ledger: &str, function: &str, arguments: Json) -> Self {
        Self {
            ledger: ledger.into(),
            function: function.into(),
            arguments,
            certificate: client.certificate.clone(),
            clock,
            attachments: Bundle::default(),
            module: Blob::default(),
        }
    }

    /// The call that submits an amendment. Any client may: the authority lies in the approvals.
    pub fn amend(client: &Credential, clock: Timestamp, amendment: &Amendment, module: Blob) -> Self {
        let arguments = Json::of(amendment).expect("an amendment has only text keys");
        Self { module, ..Self::new(client, clock, GOVERNANCE, Self::AMEND, arguments) }
    }

    /// The call that submits a revocation.
    pub fn revoke(client: &Credential, clock: Timestamp, revocation: &Revocation) -> Self {
        let arguments = Json::of(revocation).expect("a revocation has only text keys");
        Self::new(client, clock, GOVERNANCE, Self::REVOKE, arguments)
    }

    /// The call that submits a reinstatement.
    pub fn reinstate(client: &Credential, clock: Timestamp, reinstatement: &Reinstatement) -> Self {
        let arguments = Json::of(reinstatement).expect("a reinstatement has only text keys");
        Self::new(client, clock, GOVERNANCE, Self::REINSTATE, arguments)
    }

    /// The call that orders a checkpoint.
    pub fn checkpoint(client: &Credential, clock: Timestamp, order: &CheckpointOrder) -> Self {
        let arguments = Json::of(order).expect("an order has only text keys");
        Self::new(client, clock, GOVERNANCE, Self::CHECKPOINT, arguments)
    }

    /// The same call, to run only if this earlier one of its client and ledger has run. Format 1 ignores that.
    pub fn following(self, earlier: TxId) -> Self {
        Self { module: earlier.0[..].into(), ..self }
    }

    /// The call that must have run first, if any.
    pub fn follows(&self) -> Option<TxId> {
        let id = self.module[..].try_into().ok()?;
        (self.ledger != GOVERNANCE).then_some(Hash(id))
    }

    /// The call's id.
    pub fn id(&self, network: &NetworkId) -> TxId {
        Purpose::Call.hash(network, self)
    }

    /// Signs it.
    pub fn sign(self, network: &NetworkId, key: &SecretKey) -> OrderedCall {
        OrderedCall { signature: key.sign(&self.id(network)), body: self }
    }
}

/// A signed ordered call.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct OrderedCall {
    /// The call.
    pub body: CallBody,
    /// The client's, over the id.
    pub signature: Signature,
}

/// The id of the entry that records a scope's seal.
pub fn seal_id(network: &NetworkId, ledger: &str, scope: &str) -> TxId {
    Purpose::Seal.hash(network, &(ledger, scope))
}

/// The id of the entry which records that a ledger's transactions of so many retired epochs are fixed.
pub fn retirement_id(network: &NetworkId, ledger: &str, retired_epochs: u32) -> TxId {
    Purpose::Retirement.hash(network, &(ledger, retired_epochs))
}

/// What an ordered call or a seal came to. It is the same at all honest organisations, and they sign its hash.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Outcome {
    /// The function's result.
    pub result: Result<Json, Refusal>,
    /// Its events. From format 2 on a seal has one more, which [`Self::contract_events`] leaves out.
    pub events: Vec<Event>,
    /// Lane time when it ran.
    pub time: Timestamp,
    /// The version of the ledger's agreed state after it: the number of calls and seals run on the ledger.
    pub version: u64,
    /// The scopes that a call asked to seal at once. Each gets an outcome of its own, under its [`seal_id`].
    pub sealing: Vec<String>,
    /// For a seal: which transactions count.
    pub final_set: Option<FinalSet>,
}

impl Outcome {
    /// The hash that [`crate::Verdict::Executed`] carries. Of a refusal it covers only the code, so that a release
    /// can reword a message and still agree with its peers and its old data.
    pub fn hash(&self, network: &NetworkId) -> Hash {
        if self.has_wording() {
            let mut signed = self.clone();
            signed.drop_wording();
            return signed.hash(network);
        }
        Purpose::Outcome.hash(network, self)
    }

    /// Whether a call's function was reached, whatever it then said.
    pub(crate) fn has_had_its_turn(&self) -> bool {
        let turned_away = [CallBody::OUT_OF_SEQUENCE, CallBody::OVER_RATION];
        !self.result.as_ref().is_err_and(|refusal| turned_away.contains(&refusal.code.as_str()))
    }

    pub(crate) fn has_wording(&self) -> bool {
        self.result.as_ref().is_err_and(|refusal| !refusal.message.is_empty())
    }

    pub(crate) fn drop_wording(&mut self) {
        if let Err(refusal) = &mut self.result {
            refusal.message.clear();
        }
    }
}

/// The transactions that a seal has fixed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FinalSet {
    /// The ledger.
    pub ledger: String,
    /// The scope.
    pub scope: String,
    /// How many transactions.
    pub size: u32,
    /// The Merkle root of their leaves, in rising order of id. A leaf shows its transaction's [`crate::Fate`].
    pub root: Hash,
}

/// The place of one transaction in a [`FinalSet`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Inclusion {
    /// The transaction.
    pub id: TxId,
    /// Its place among the ids.
    pub index: u32,
    /// The Merkle path, from the leaf up.
    pub path: Vec<Hash>,
}

impl FinalSet {
    /// Whether the proof shows its transaction to count in this set. [`Self::fate_of`] tells of the others too.
    pub fn includes(&self, proof: &Inclusion) -> bool {
        Tree::root_from(self.size, proof.index, proof.id, &proof.path) == Some(self.root)
    }
}

/// Where a call stood in one organisation's receive order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    /// The organisation.
    pub org: OrgId,
    /// How many calls it had reported before.
    pub rank: u64,
    /// Whether the lane put it there because the organisation was silent.
    pub filled: bool,
}

/// What an organisation keeps of an ordered call or a seal.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Execution {
    /// The caller; for a seal, the ledger's owner.
    pub client: ClientId,
    /// The function's name.
    pub function: String,
    /// Its arguments.
    pub arguments: Json,
    /// How many calls and seals the lane had run before, on any ledger.
    pub sequence: u64,
    /// The receive orders from which the rule placed a call.
    pub places: Vec<Place>,
    /// What it came to.
    pub outcome: Outcome,
}
