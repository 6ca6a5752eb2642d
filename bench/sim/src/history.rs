//! What clients signed and were told, and what honest nodes were seen to do. The checks take it as the truth.

use std::{
    collections::{BTreeMap, BTreeSet},
    sync::Arc,
};

use orderless_elections::{Answers, Ballot, secret::Counting};
use orderless_ledger::{
    Blob, Bundle, Certificate, ClientId, Epoch, Hash, Network, NetworkId, OrderedCall, Proof, Receipt,
    Timestamp, Transaction, TxId, Verdict,
    wire::{LogPosition, Recorded, Request},
};
use serde_json::{Value, json};

use crate::plan::{AUCTION, BANK, ELECTIONS, MARKET, TICKETS, VOTING};

/// The scope of the election, and of the auction.
pub const CONTEST: &str = "contest";
/// The function of the entry which records that a ledger's retired epochs are fixed.
pub const RETIREMENT: &str = "retire-epochs";
pub const CHOICES: [&str; 2] = ["yes", "no"];
pub const SEATS: u64 = 3;
pub const TICKET_PRICE: u64 = 25;
/// Owns every ledger, and organises the show.
const ADMIN: &str = "admin@org1";
/// All that ever have money.
pub const ACCOUNTS: [&str; 4] = [ADMIN, "alice@org1", "bob@org1", "eve@org2"];

pub fn money(amount: u64) -> String {
    format!("{amount}.00")
}

pub fn read_money(amount: &Value) -> u64 {
    let whole = amount.as_str().and_then(|amount| amount.strip_suffix(".00")?.parse().ok());
    whole.expect("clients name whole amounts")
}

pub fn read_client(name: &Value) -> Option<ClientId> {
    serde_json::from_value(name.clone()).ok()
}

/// A bidder's maximum for a lot.
#[derive(Clone, Debug)]
pub enum Offer {
    Open(u64),
    Sealed(Blob),
}

/// What a coordination-free call means.
#[derive(Clone, Debug)]
pub enum Action {
    Vote {
        choice: &'static str,
    },
    Bid {
        increase: u64,
    },
    BidTotal {
        total: u64,
    },
    Deposit {
        account: ClientId,
        amount: u64,
    },
    LotBid {
        lot: String,
        offer: Offer,
    },
    /// The opening of a poll with no coordination, or a ballot in one.
    Opened {
        function: &'static str,
        arguments: Value,
    },
    /// A ballot, or a trustee's piece.
    Election {
        function: &'static str,
        arguments: Value,
    },
}

impl Action {
    pub fn ledger(&self) -> &'static str {
        match self {
            Self::Vote { .. } | Self::Opened { .. } => VOTING,
            Self::Bid { .. } | Self::BidTotal { .. } => AUCTION,
            Self::Deposit { .. } => BANK,
            Self::LotBid { .. } => MARKET,
            Self::Election { .. } => ELECTIONS,
        }
    }

    /// The function and its arguments.
    pub fn call(&self) -> (&'static str, Value) {
        match self {
            Self::Vote { choice } => ("vote", json!({ "election": CONTEST, "choice": choice })),
            Self::Bid { increase } => ("bid", json!({ "auction": CONTEST, "increase": money(*increase) })),
            Self::BidTotal { total } => ("bid_total", json!({ "auction": CONTEST, "total": money(*total) })),
            Self::Deposit { account, amount } => {
                ("deposit", json!({ "account": account, "amount": money(*amount) }))
            }
            Self::LotBid { lot, offer: Offer::Open(max) } => {
                ("bid", json!({ "lot": lot, "max": money(*max) }))
            }
            Self::LotBid { lot, offer: Offer::Sealed(sealed) } => {
                ("bid", json!({ "lot": lot, "sealed": sealed }))
            }
            Self::Opened { function, arguments } | Self::Election { function, arguments } => {
                (function, arguments.clone())
            }
        }
    }

    /// The reverse of [`Self::call`].
    fn read(function: &str, arguments: &Value) -> Option<Self> {
        Some(match function {
            "open" => Self::Opened { function: "open", arguments: arguments.clone() },
            "vote" if arguments["election"] != CONTEST => {
                Self::Opened { function: "vote", arguments: arguments.clone() }
            }
            "vote" => {
                Self::Vote { choice: CHOICES.into_iter().find(|choice| arguments["choice"] == *choice)? }
            }
            "bid" if arguments["lot"].is_string() => {
                let sealed = serde_json::from_value(arguments["sealed"].clone());
                let offer = sealed.map_or_else(|_| Offer::Open(read_money(&arguments["max"])), Offer::Sealed);
                Self::LotBid { lot: arguments["lot"].as_str()?.into(), offer }
            }
            "bid" => Self::Bid { increase: read_money(&arguments["increase"]) },
            "bid_total" => Self::BidTotal { total: read_money(&arguments["total"]) },
            "deposit" => Self::Deposit {
                account: read_client(&arguments["account"])?,
                amount: read_money(&arguments["amount"]),
            },
            "cast" => Self::Election { function: "cast", arguments: arguments.clone() },
            "put_piece" => Self::Election { function: "put_piece", arguments: arguments.clone() },
            _ => return None,
        })
    }
}

/// A transaction with what it means.
#[derive(Clone)]
pub struct Signed {
    pub transaction: Transaction,
    pub certificate: Arc<Certificate>,
    pub epoch: Epoch,
    pub clock: Timestamp,
    pub action: Action,
}

impl Signed {
    pub fn new(transaction: Transaction, certificate: Arc<Certificate>) -> Self {
        let (proposal, _) = transaction.body.open().expect("it was endorsed");
        let action = Action::read(&proposal.function, &proposal.arguments.parse().unwrap_or_default());
        Self {
            transaction,
            certificate,
            epoch: proposal.epoch,
            clock: proposal.clock,
            action: action.expect("clients sign only actions"),
        }
    }
}

/// The transactions with their certificates.
pub fn bundle<'a>(transactions: impl IntoIterator<Item = &'a Signed> + Clone) -> Bundle {
    let mut bundle = Bundle::pack(transactions.clone().into_iter().map(|signed| &signed.transaction));
    bundle.certificates = transactions.into_iter().map(|signed| signed.certificate.clone()).collect();
    bundle
}

/// A withdrawal or a lock for a lot, or if it has a payee a transfer or the purchase of a ticket.
pub struct Spending {
    pub payee: Option<ClientId>,
    pub amount: u64,
    /// The valid deposits that it carries.
    pub attached: Vec<TxId>,
}

/// What an election's officer and voters have done.
#[derive(Default)]
pub struct Polled {
    /// The weight of each voter who was not struck.
    pub roll: BTreeMap<Hash, u64>,
    /// Every ballot that was signed, with what it says.
    pub ballots: Vec<(Ballot, Answers)>,
}

/// A piece that a correct trustee has let out of its hands.
pub struct Publication {
    pub election: String,
    pub org: String,
    pub piece: Blob,
    /// How far the count had come at its node.
    pub seen: Option<Counting>,
}

#[derive(Default)]
pub struct History {
    /// Every valid transaction that a client has sent. Any other is invalid.
    pub transactions: BTreeMap<TxId, Signed>,
    /// Every ordered call that its client has sent.
    pub calls: BTreeMap<TxId, Arc<OrderedCall>>,
    pub spendings: BTreeMap<TxId, Spending>,
    /// Invalid transactions, for liars to pass on.
    pub forgeries: Vec<Signed>,
    /// Every receipt that has reached a client and verified.
    pub receipts: Vec<Receipt>,
    /// Transactions and calls that the client has reported as committed.
    pub acknowledged: BTreeSet<TxId>,
    /// Transactions that it has reported as late.
    pub called_late: BTreeSet<TxId>,
    /// Some of the proofs that clients were given.
    pub proofs: Vec<Proof>,
    /// Transactions that were shown to nobody until their scope had closed.
    pub smuggled: BTreeSet<TxId>,
    /// The scopes that were created, by ledger.
    pub contests: BTreeSet<&'static str>,
    /// The chunks that counted in each block of the log.
    pub log: BTreeMap<LogPosition, Vec<Blob>>,
    /// The block in which each ledger's contest closed.
    pub closed_at: BTreeMap<&'static str, LogPosition>,
    /// The block in which each ledger's contest got its final set.
    pub sealed_at: BTreeMap<&'static str, LogPosition>,
    /// By election.
    pub polls: BTreeMap<&'static str, Polled>,
    pub publications: Vec<Publication>,
    /// The id and the roll of the poll that opened with no coordination.
    pub opened: Option<(String, Vec<ClientId>)>,
    /// What each sealed bid holds.
    pub envelopes: BTreeMap<Blob, u64>,
}

impl History {
    /// Enters what the holder of a certificate sends.
    pub fn note_request(&mut self, network: &NetworkId, certificate: &Arc<Certificate>, request: Request) {
        match request {
            Request::Commit { bundle, .. } => {
                for transaction in bundle.unpack(network).expect("clients pack what can be unpacked") {
                    let id = transaction.id();
                    if self.forgeries.iter().all(|forgery| forgery.transaction.id() != id) {
                        self.transactions
                            .entry(id)
                            .or_insert_with(|| Signed::new(transaction, certificate.clone()));
                    }
                }
            }
            Request::Order { calls, .. } => calls.into_iter().for_each(|call| self.note_call(network, call)),
            _ => {}
        }
    }

    fn note_call(&mut self, network: &NetworkId, call: Arc<OrderedCall>) {
        let id = call.body.id(network);
        let is_purchase = call.body.ledger == TICKETS && call.body.function == "buy";
        let is_lock = call.body.ledger == MARKET && ["lock", "buy"].contains(&call.body.function.as_str());
        if (call.body.ledger == BANK || is_purchase || is_lock) && !self.calls.contains_key(&id) {
            let arguments: Value = call.body.arguments.parse().unwrap_or_default();
            let attached = self.valid_in(network, &call.body.attachments);
            let spending = Spending {
                payee: if is_purchase { ADMIN.parse().ok() } else { read_client(&arguments["to"]) },
                amount: read_money(&arguments["amount"]),
                attached: attached.iter().map(|signed| signed.transaction.id()).collect(),
            };
            self.spendings.insert(id, spending);
        }
        self.calls.insert(id, call);
    }

    /// Enters the receipts that have reached a client, but for rejections, which promise nothing.
    pub fn note_receipts(&mut self, network: &Network, recorded: &Recorded) {
        let verified =
            recorded.receipts.iter().filter_map(|block| block.clone().verify(network).ok()).flatten();
        let binding = verified.filter(|receipt| !matches!(receipt.entry().verdict, Verdict::Rejected(_)));
        self.receipts.extend(binding.map(|receipt| receipt.to_receipt()));
    }

    /// The valid transactions in a bundle.
    pub fn valid_in(&self, network: &NetworkId, bundle: &Bundle) -> Vec<Signed> {
        let transactions = bundle.clone().unpack(network).expect("clients pack what can be unpacked");
        transactions
            .iter()
            .filter_map(|transaction| self.transactions.get(&transaction.id()))
            .cloned()
            .collect()
    }

    /// The maximum that the bidder put in a bid on a lot.
    pub fn maximum_of(&self, bid: &Signed) -> u64 {
        match &bid.action {
            Action::LotBid { offer: Offer::Open(max), .. } => *max,
            Action::LotBid { offer: Offer::Sealed(envelope), .. } => self.envelopes[envelope],
            other => panic!("{other:?} is no bid on a lot"),
        }
    }

    /// Whether a client has been shown that an ordered call has run.
    pub fn has_run(&self, id: TxId) -> bool {
        self.receipts.iter().any(|receipt| receipt.entry.id == id)
    }
}
