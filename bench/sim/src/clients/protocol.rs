//! A client's side of both lanes. It believes only what is signed, and tries again for as long as it takes.

use std::{
    cell::Cell,
    collections::{BTreeMap, BTreeSet},
    rc::Rc,
    sync::Arc,
    time::Duration,
};

use futures::future::join_all;
use orderless_ledger::{
    Body, Bundle, CallBody, Certificate, ClientId, Credential, Endorsement, Hash, OrderedCall, OrgId,
    Outcome, Proposal, Refusal, Timestamp, Transaction, TxId, Verdict,
    testing::{MemberKeys, key},
    wire::{Endorsing, Recorded, Recording, Request, Response},
};
use serde_json::json;

use crate::{
    history::{Action, CONTEST, Signed},
    network::Address,
    world::{START, World},
};

const LONGEST_PAUSE_MS: u64 = 2000;

pub struct Client {
    pub world: Rc<World>,
    pub credential: Credential,
    address: Address,
    last_clock: Cell<Timestamp>,
}

/// Whether asking again would not help.
fn is_lasting(refusal: &Refusal) -> bool {
    [Refusal::CLOSED, Refusal::BAD_CERTIFICATE].contains(&refusal.code.as_str())
}

pub fn money(amount: u64) -> String {
    format!("{amount}.00")
}

pub fn bundle<'a>(transactions: impl IntoIterator<Item = &'a Signed> + Clone) -> Bundle {
    let mut bundle = Bundle::pack(transactions.clone().into_iter().map(|signed| &signed.transaction));
    bundle.certificates = transactions.into_iter().map(|signed| signed.certificate.clone()).collect();
    bundle
}

impl Client {
    /// A client of the member with this index.
    pub fn enrol(world: &Rc<World>, address: Address, name: &str, index: usize) -> Self {
        let client = ClientId::new(name, &format!("org{}", index + 1)).expect("the name is valid");
        let (secret, life) = (key(name), (START, START + Duration::from_secs(24 * 60 * 60)));
        let certificate =
            Certificate::issue(&world.id, &MemberKeys::of(index).issuer, client, secret.public(), life);
        let credential = Credential { certificate: Arc::new(certificate.expect("the key is sound")), secret };
        Self { world: world.clone(), credential, address, last_clock: Cell::new(START) }
    }

    pub fn id(&self) -> ClientId {
        self.credential.client().clone()
    }

    /// A clock higher than any that it has used.
    pub fn tick(&self) -> Timestamp {
        self.last_clock.update(|last| self.world.time().max(Timestamp(last.0 + 1)));
        self.last_clock.get()
    }

    /// The present members in a random order.
    pub fn members(&self) -> Vec<OrgId> {
        self.world.dice.shuffled(self.world.config().members.iter().map(|member| member.id).collect())
    }

    pub fn quorum(&self, ledger: &str) -> usize {
        self.world.config().ledger(ledger).expect("the ledger exists").quorum.into()
    }

    pub async fn ask(
        &self,
        orgs: impl IntoIterator<Item = OrgId>,
        request: &Request,
    ) -> Vec<(OrgId, Response)> {
        let ask = |org| async move { Some((org, self.world.ask(self.address, org, request).await?)) };
        join_all(orgs.into_iter().map(ask)).await.into_iter().flatten().collect()
    }

    async fn back_off(&self, round: usize) {
        let longest = (150 << round.min(8)).min(LONGEST_PAUSE_MS);
        self.world.clock.sleep(self.world.dice.millis(longest / 2..=longest)).await;
    }

    /// Gathers q matching endorsements and signs, unless the call is refused for good. The history is not told.
    pub async fn endorse(&self, action: &Action, clock: Timestamp) -> Option<Signed> {
        let (world, ledger, certificate) = (&self.world, action.ledger(), &self.credential.certificate);
        let (function, arguments) = match action {
            Action::Vote { choice } => ("vote", json!({ "election": CONTEST, "choice": choice })),
            Action::Bid { increase } => ("bid", json!({ "auction": CONTEST, "increase": money(*increase) })),
            Action::Deposit { account, amount } => {
                ("deposit", json!({ "account": account, "amount": money(*amount) }))
            }
        };
        let (mut gathered, mut refusers) =
            (BTreeMap::<TxId, BTreeMap<OrgId, Endorsement>>::new(), BTreeSet::new());
        for round in 0.. {
            let (config, quorum) = (world.config(), self.quorum(ledger));
            let proposal = Proposal {
                epoch: config.epoch,
                ledger: ledger.into(),
                contract_version: 1,
                function: function.into(),
                arguments: arguments.clone().into(),
                certificate: certificate.id(&world.id),
                clock,
            };
            let (certificates, proposals) = (vec![certificate.clone()], vec![proposal.clone()]);
            let request = Request::Endorse { ledger: ledger.into(), version: 0, certificates, proposals };
            for (org, response) in self.ask(self.members().into_iter().take(quorum + round), &request).await {
                let Response::Endorsed(endorsed) = response else { continue };
                match (&endorsed.results[..], endorsed.signature, config.member(org)) {
                    ([Endorsing::WriteSet(bytes)], Some(signature), Some(member)) => {
                        let body = Body::new(&world.id, &proposal, bytes);
                        let opened =
                            Endorsement::open(&world.id, (org, &member.key), &[body.id()], signature);
                        let matching = gathered.entry(body.id()).or_default();
                        matching.extend(opened.into_iter().flatten().map(|endorsement| (org, endorsement)));
                        if matching.len() == quorum {
                            let endorsements = matching.values().cloned().collect();
                            let transaction = Transaction::sign(body, endorsements, &self.credential.secret);
                            let (certificate, action) = (certificate.clone(), action.clone());
                            return Some(Signed { transaction, certificate, clock, action });
                        }
                    }
                    ([Endorsing::Refused(refusal)], ..) if is_lasting(refusal) => drop(refusers.insert(org)),
                    _ => {}
                }
            }
            if refusers.len() >= config.one_honest() {
                break;
            }
            self.back_off(round).await;
        }
        None
    }

    /// The verdict on `id` that an answer proves. Its receipt goes into the history.
    fn verdict(&self, org: OrgId, id: TxId, recorded: Recorded) -> Option<Verdict> {
        let network = self.world.network();
        let mut receipts =
            recorded.receipts.into_iter().filter_map(|block| block.verify(&network).ok()).flatten();
        let receipt = receipts.find(|receipt| receipt.header().org == org && receipt.entry().id == id)?;
        self.world.history.borrow_mut().receipts.push(receipt.to_receipt());
        Some(receipt.entry().verdict)
    }

    /// Sends a transaction to these organisations once, and returns their verdicts.
    pub async fn send(
        &self,
        signed: &Signed,
        orgs: impl IntoIterator<Item = OrgId>,
    ) -> Vec<(OrgId, Verdict)> {
        let request = Request::Commit { ledger: signed.action.ledger().into(), bundle: bundle([signed]) };
        let verdicts = self.ask(orgs, &request).await.into_iter().filter_map(|(org, response)| {
            let Response::Recorded(recorded) = response else { return None };
            Some((org, self.verdict(org, signed.transaction.id(), recorded)?))
        });
        verdicts.collect()
    }

    /// Sends a transaction until it has q receipts, or 2f+1 if it is to be `certain`. Says whether q accept it.
    pub async fn commit(&self, signed: &Signed, certain: bool) -> bool {
        let (id, ledger, mut verdicts) = (signed.transaction.id(), signed.action.ledger(), BTreeMap::new());
        for round in 0.. {
            let wanted = self.quorum(ledger).max(if certain { self.world.config().certain() } else { 0 });
            let unheard = self.members().into_iter().filter(|org| !verdicts.contains_key(org));
            let asked: Vec<_> = unheard.take(wanted.saturating_sub(verdicts.len()) + round).collect();
            verdicts.extend(self.send(signed, asked).await);
            if verdicts.len() >= wanted {
                break;
            }
            self.back_off(round).await;
        }
        self.world.trace(format_args!("{} has {verdicts:?} for {id:?}, {:?}", self.id(), signed.action));
        let accepted = verdicts.values().filter(|verdict| **verdict == Verdict::Accepted).count();
        let acknowledged = accepted >= self.quorum(ledger);
        if acknowledged && self.world.history.borrow_mut().acknowledged.insert(id) {
            self.world.count("transactions acknowledged", 1);
        }
        acknowledged
    }

    pub fn call(&self, ledger: &str, function: &str, arguments: serde_json::Value) -> CallBody {
        CallBody::new(&self.credential, self.tick(), ledger, function, arguments.into())
    }

    /// Signs an ordered call, and returns the request that carries it.
    pub fn sign(&self, body: CallBody) -> (TxId, Request) {
        let (id, ledger) = (body.id(&self.world.id), body.ledger.clone());
        self.world.trace(format_args!("{} calls {ledger} {} as {id:?}", self.id(), body.function));
        let call: Arc<OrderedCall> = Arc::new(body.sign(&self.world.id, &self.credential.secret));
        self.world.history.borrow_mut().calls.insert(id, call.clone());
        (id, Request::Order { ledger, calls: vec![call] })
    }

    /// Sends an ordered call to all until f+1 receipts match, unless it is refused for good.
    pub async fn order(&self, body: CallBody) -> Option<Outcome> {
        let (world, (id, request)) = (&self.world, self.sign(body));
        let needed = world.config().one_honest();
        let (mut signers, mut refusers) = (BTreeMap::<OrgId, Hash>::new(), BTreeSet::new());
        for round in 0.. {
            let asked: Vec<_> = self.members().into_iter().filter(|org| !signers.contains_key(org)).collect();
            for (org, response) in self.ask(asked, &request).await {
                let Response::Recorded(recorded) = response else { continue };
                match recorded.results.first().cloned() {
                    Some(Recording::Executed(outcome)) => {
                        let hash = outcome.hash(&world.id);
                        if self.verdict(org, id, recorded) == Some(Verdict::Executed(hash)) {
                            signers.insert(org, hash);
                        }
                        if signers.values().filter(|signed| **signed == hash).count() >= needed {
                            world.history.borrow_mut().acknowledged.insert(id);
                            world.note("calls acknowledged", format_args!("{id:?} {:?}", outcome.result));
                            return Some(*outcome);
                        }
                    }
                    Some(Recording::Refused(refusal)) if is_lasting(&refusal) => drop(refusers.insert(org)),
                    _ => {}
                }
            }
            // Corruption can spoil any certificate on its way, but only one is ever revoked or orphaned.
            if refusers.len() >= needed && self.id().name() != "admin" {
                break;
            }
            self.back_off(round).await;
        }
        None
    }

    /// Makes an ordered call that must succeed.
    pub async fn insist(&self, body: CallBody) {
        let function = body.function.clone();
        let result = self.order(body).await.map(|outcome| outcome.result);
        if !matches!(result, Some(Ok(_))) {
            self.world.violate("progress", format!("{function} came to {result:?}"));
        }
    }
}
