//! Format 1, frozen: its types and rules, wherever they differ from the present ones.
//!
//! Networks of this format still run, and every network that began in it replays those epochs under it. Nothing here
//! may change. A type that is used here and changes in a later format first leaves a copy of itself here.

use orderless_abi::{Action, FunctionSchema, Hash, HostCall, Refusal, StateRead, Timestamp, WriteSet};
use orderless_order::Rule;
use serde::{Deserialize, Serialize};

use super::{
    change::Change,
    config::{Config, EngineKind, Epoch, LedgerConfig, Member},
};
use crate::format::versions::Format;

/// A configuration as it is written and hashed. It does not name its format.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FrozenConfig {
    nonce: Hash,
    epoch: Epoch,
    era: u32,
    engine: EngineKind,
    rule: Rule,
    grace_ms: u32,
    seal_grace_ms: u32,
    members: Vec<Member>,
    retired: Vec<String>,
    ledgers: Vec<LedgerConfig>,
}

impl FrozenConfig {
    /// The frozen form of a configuration, if it is of format 1.
    pub fn of(config: &Config) -> Option<Self> {
        (config.format == Format::FIRST).then(|| Self {
            nonce: config.nonce,
            epoch: config.epoch,
            era: config.era,
            engine: config.engine,
            rule: config.rule,
            grace_ms: config.grace_ms,
            seal_grace_ms: config.seal_grace_ms,
            members: config.members.clone(),
            retired: config.retired.clone(),
            ledgers: config.ledgers.clone(),
        })
    }
}

impl From<FrozenConfig> for Config {
    fn from(frozen: FrozenConfig) -> Self {
        Self {
            format: Format::FIRST,
            nonce: frozen.nonce,
            epoch: frozen.epoch,
            era: frozen.era,
            engine: frozen.engine,
            rule: frozen.rule,
            grace_ms: frozen.grace_ms,
            seal_grace_ms: frozen.seal_grace_ms,
            members: frozen.members,
            retired: frozen.retired,
            ledgers: frozen.ledgers,
            retired_epochs: 0,
            access: Vec::new(),
            paused: Vec::new(),
        }
    }
}

/// Whether format 1 has this change.
fn has_change(change: &Change) -> bool {
    matches!(
        change,
        Change::AddOrg { .. }
            | Change::RemoveOrg { .. }
            | Change::UpdateOrg { .. }
            | Change::Restore { .. }
            | Change::SetPolicy { .. }
            | Change::CreateLedger { .. }
            | Change::Upgrade { .. }
    )
}

/// The refusal of an amendment, as an epoch of this configuration records it.
///
/// The first release could not read a later kind of change, and signed `bad_arguments` for it. A replay must arrive
/// at the same code. The message is not signed, so it can give the real cause.
pub(crate) fn refusal_of_amendment(config: &Config, change: &Change, refusal: Refusal) -> Refusal {
    if config.format == Format::FIRST && !has_change(change) {
        return Refusal::new(Refusal::BAD_ARGUMENTS, refusal.message);
    }
    refusal
}

/// Whether a seal gives each transaction's fate, binds terms, and abridges an outcome that is too large. One of
/// format 1 counts every transaction of its final set, binds nothing, and fails on its size.
pub(crate) fn seals_with_statement(config: &Config) -> bool {
    config.format > Format::FIRST
}

/// Whether a seal's report names the head of a chain, in place of a set. See `org::seal::format1`.
pub(crate) fn reports_chains(config: &Config) -> bool {
    config.format == Format::FIRST
}

/// A voter's time after a chunk. It never fell, so a clock that had once been fast was remembered.
pub(crate) fn voter_time(before: Timestamp, stamped: Timestamp) -> Timestamp {
    before.max(stamped)
}

/// How many clocks moved lane time. With up to three members that was one.
pub(crate) fn clocks_for_lane_time(config: &Config) -> usize {
    config.one_honest()
}

/// The first release could not read a later request to the host, and failed the function that made it.
pub(crate) fn check_host_call(config: &Config, call: &HostCall) -> Result<(), Refusal> {
    let what = match call {
        _ if config.format != Format::FIRST => return Ok(()),
        HostCall::Bind { .. } => "binds terms",
        HostCall::Organisations => "asks for the organisations",
        HostCall::Invoke { .. } => "calls another ledger",
        HostCall::Caller => "asks which ledger calls it",
        HostCall::CallId => "asks for its call's id",
        HostCall::Ledgers => "asks for the ledgers",
        HostCall::Read { read: StateRead::Rank | StateRead::Top { .. }, .. } => "reads a ranked map",
        HostCall::Read { read: StateRead::ArrivalNumber | StateRead::Arrivals { .. }, .. } => {
            "reads arrivals"
        }
        HostCall::Read { read: StateRead::Published, .. } => "reads a published value",
        HostCall::Log { .. } => "writes a debug log",
        HostCall::MoveSeal { .. } => "moves a seal",
        // Only a query may require an auditor, and no query is replayed. Any other function fails with this code.
        _ => return Ok(()),
    };
    let message = format!("the contract {what}, which needs format 2; upgrade the network");
    Err(Refusal::new(Refusal::CONTRACT_FAILED, message))
}

/// Whether a call that only attaches succeeds. Format 1 attaches too, but then refuses the function as unknown.
pub(crate) fn has_attach_call(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether ledgers call each other, and a call may carry another ledger's transactions.
pub(crate) fn has_calls_between_ledgers(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether a function attaches by several queries or by another ledger's. The first release refused such a module.
pub fn lacks_attachments(function: &FunctionSchema) -> bool {
    function.attach_queries().count() > 1 || function.attach_queries().any(|query| query.ledger.is_some())
}

/// Whether an upgrade is refused if it would misread the state, and values are converted to the running layout.
pub(crate) fn checks_layouts(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether a revocation stands until the administrator lifts it. In format 1 any later certificate is good.
pub(crate) fn needs_reinstatement(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether a chunk may name calls whose bodies are in another chunk of its block. Format 1 counts the chunks as they
/// come, and skips such a call.
pub(crate) fn shares_bodies(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether a call can name one that must have run before it.
pub(crate) fn has_sequences(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether few organisations get a larger quota in the lane than many.
pub(crate) fn shares_backlog(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// Whether costly ordered calls run up debts, for which later ones can be refused.
pub(crate) fn has_rations(config: &Config) -> bool {
    config.format != Format::FIRST
}

/// The first release's Aequitas held a decided batch behind an undecided one.
pub(crate) fn holds_decided_batches(config: &Config) -> bool {
    config.format == Format::FIRST
}

/// Whether a write-set has an operation that this format lacks. The first release could not decode one.
pub(crate) fn lacks_operation(format: Format, write_set: &WriteSet) -> bool {
    let is_known = |action: &Action| {
        matches!(
            action,
            Action::Assign { .. }
                | Action::Remove { .. }
                | Action::Count(_)
                | Action::Sum(_)
                | Action::Max(_)
                | Action::Vote(_)
                | Action::Score(_)
        )
    };
    format == Format::FIRST && !write_set.operations.iter().all(|operation| is_known(&operation.action))
}

/// The first release stored only a score's sum, so the additions of format 1 count before every raise.
pub(crate) fn keeps_clocks_of_scores(format: Format) -> bool {
    format != Format::FIRST
}

/// Whether a session token is that of a node of the first release: version 1, and then a sender of the second kind.
///
/// Such a node would record an upgrade as a refused call and go on, so it and later nodes do not let each other in.
pub(crate) fn is_peer_token(bytes: &[u8]) -> bool {
    bytes.starts_with(&[1, 1])
}

/// Whether governance can order checkpoints.
pub(crate) fn has_checkpoints(config: &Config) -> bool {
    config.format > Format::FIRST
}
