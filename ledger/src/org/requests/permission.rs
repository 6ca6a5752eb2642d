//! Who may ask what. One function decides it for every request, from the sender and the configuration alone.

use orderless_abi::{ClientId, Refusal, TxId};

use crate::{
    org::membership::governance::Governance,
    types::{
        identity::Certificate,
        network::Network,
        ordered::CallBody,
        session::Sender,
        wire::{Query, Request},
    },
};

/// How much of its answer a request gets.
pub(super) enum Permission<'a> {
    Whole,
    /// All of it, unless one of the ids turns out to be another client's call.
    IfOwn {
        client: &'a ClientId,
        ledger: String,
        ids: Vec<TxId>,
    },
    /// The events that are for all or for this client, with no other caller named.
    EventsFor(&'a ClientId),
    /// The ordered call, if [`check_call`] lets this client have it.
    CallFor(&'a ClientId),
}

/// A node may ask anything. The latest epoch known decides, also for what was committed before it.
pub(super) fn permission<'a>(
    governance: &Governance,
    sender: &'a Sender,
    request: &Request,
) -> Result<Permission<'a>, Refusal> {
    match sender {
        Sender::Peer(..) => Ok(Permission::Whole),
        Sender::Client(certificate) => permission_of_client(governance, certificate, request),
    }
}

fn permission_of_client<'a>(
    governance: &Governance,
    certificate: &'a Certificate,
    request: &Request,
) -> Result<Permission<'a>, Refusal> {
    let network = &governance.network;
    let config = network.current();
    let client = &certificate.client;
    let audits = |ledger: &str| config.may_audit(ledger, client);
    let only_if = |allowed: bool, ledger: &str, rule: &str| match allowed {
        true => Ok(Permission::Whole),
        false => Err(private(ledger, client, rule)),
    };
    let if_own = |ledger: &str, ids: &[TxId]| match audits(ledger) {
        true => Ok(Permission::Whole),
        false => Ok(Permission::IfOwn { client, ledger: ledger.into(), ids: ids.into() }),
    };
    match request {
        // The sender holds the signed bytes or the receipt already, and the answer is about nothing else.
        Request::Commit { .. } | Request::Order { .. } | Request::Anchor { .. } => Ok(Permission::Whole),
        // These tell of the network, and of no call.
        Request::Schema { .. }
        | Request::Module { .. }
        | Request::Amendments { .. }
        | Request::Status { .. }
        | Request::Certificates { .. }
        | Request::Heads { .. }
        | Request::Forks
        | Request::Formats
        | Request::Checkpoint
        | Request::Revoked { .. } => Ok(Permission::Whole),
        // A proposal is not signed, and its write-set shows what the contract read for that client.
        Request::Endorse { ledger, proposals, .. } => {
            let are_own = || {
                let own = certificate.id(network.id());
                proposals.iter().all(|proposal| proposal.certificate == own)
            };
            only_if(audits(ledger) || are_own(), ledger, "carry another client's calls")
        }
        // The contract runs in the epoch that the lane has reached, where it would show this client everything.
        Request::Query { ledger, .. } | Request::Attachments { ledger, .. }
            if !audits(ledger) && governance.config.may_audit(ledger, client) =>
        {
            Err(private(ledger, client, "ask this node, which has not caught up with that yet"))
        }
        Request::Query { ledger, queries, .. } | Request::Attachments { ledger, queries, .. } => {
            let is_own = |query: &Query| query.client == *client || query.function == Query::CLIENTS;
            only_if(
                !config.is_private(ledger) || queries.iter().all(is_own),
                ledger,
                "ask in another client's name",
            )
        }
        Request::Latest { ledger, clients } => {
            let are_own = clients.iter().all(|(asked, _)| asked == client);
            only_if(audits(ledger) || are_own, ledger, OTHERS_CALLS)
        }
        Request::Lookup { ledger, ids, .. } | Request::Fetch { ledger, ids, .. } => if_own(ledger, ids),
        Request::Counted { ledger, id, .. } => if_own(ledger, &[*id]),
        Request::Call { .. } => Ok(Permission::CallFor(client)),
        Request::Executions { ledger, .. } => only_if(audits(ledger), ledger, OTHERS_CALLS),
        Request::Events { ledger, .. } | Request::Emitted { ledger, .. } if audits(ledger) => {
            Ok(Permission::Whole)
        }
        Request::Events { .. } | Request::Emitted { .. } => Ok(Permission::EventsFor(client)),
        Request::Blocks { ledger, .. } | Request::Mirror { ledger, .. } | Request::Explore { ledger, .. } => {
            only_if(audits(ledger), ledger, "read its blocks, as only its auditors may")
        }
        // The log holds the ordered calls of every ledger.
        Request::Log { .. } => match config.chains().find(|ledger| !audits(ledger)) {
            Some(ledger) => Err(private(ledger, client, "read the lane's log, as only its auditors may")),
            None => Ok(Permission::Whole),
        },
        Request::Announce { .. }
        | Request::Engine { .. }
        | Request::Outlines { .. }
        | Request::Pages { .. }
        | Request::Push { .. }
        | Request::Piece { .. }
        | Request::Survey { .. }
        | Request::Slots { .. } => {
            Err(Refusal::new("not_authorised", "only a member's node may send this request"))
        }
    }
}

/// Another client's call is for those who may read its ledger, and that of the transactions which it carries.
pub(super) fn check_call(network: &Network, call: &CallBody, client: &ClientId) -> Result<(), Refusal> {
    if call.certificate.client == *client {
        return Ok(());
    }
    let carried = call.attachments.first_ledger(network.id());
    let mut ledgers = [&call.ledger].into_iter().chain(&carried);
    match ledgers.find(|ledger| !network.current().may_audit(ledger, client)) {
        Some(ledger) => Err(private(ledger, client, OTHERS_CALLS)),
        None => Ok(()),
    }
}

pub(super) const OTHERS_CALLS: &str = "read another client's calls, as only its auditors may";

pub(super) fn private(ledger: &str, client: &ClientId, rule: &str) -> Refusal {
    Refusal::new(Refusal::PRIVATE_LEDGER, format!("ledger {ledger} is private, so {client} may not {rule}"))
}
