//! The paper's client in its Figure 9: it asks exactly q organisations, drawn at random, and gives the call up if any
//! of them fails it. Each call has requests of its own.

use std::time::SystemTime;

use futures::future::try_join_all;
use orderless_client::{Client, Identity};
use orderless_ledger::{
    Body, Bundle, Endorsement, Member, Network, Proposal, Transaction, TxId, Verdict,
    wire::{Endorsing, Query, Request, Response},
};

use crate::{
    failure::Failure,
    workload::{Call, Kind},
};

/// Returns the id of a write.
pub async fn call_once(client: &Client, identity: &Identity, call: &Call) -> Result<Option<TxId>, Failure> {
    let network = client.network();
    let config = network.current();
    let ledger = config.ledger(call.ledger).expect("the workload's ledger exists");
    let mut members: Vec<&Member> = config.members.iter().collect();
    fastrand::shuffle(&mut members);
    members.truncate(ledger.quorum.into());
    let attempt = Attempt { client, network: &network, identity, call };
    if call.kind == Kind::Read {
        return attempt.query(members[0]).await.map(|()| None);
    }

    let credential = identity.credential();
    let proposal = Proposal {
        epoch: config.epoch,
        ledger: call.ledger.into(),
        contract_version: ledger.contract_version,
        function: call.function.into(),
        arguments: call.arguments.clone(),
        certificate: credential.certificate.id(network.id()),
        clock: SystemTime::now().into(),
    };
    let endorsed = try_join_all(members.iter().map(|member| attempt.endorse(member, &proposal))).await?;
    let (bodies, endorsements): (Vec<Body>, Vec<Endorsement>) = endorsed.into_iter().unzip();
    if bodies.iter().any(|body| *body != bodies[0]) {
        return Err(failure("endorsers_disagree", "the write-sets differ"));
    }
    let transaction = Transaction::sign(bodies[0].clone(), endorsements, &credential.secret);
    let id = transaction.id();
    let committed = try_join_all(members.iter().map(|member| attempt.commit(member, &transaction))).await;
    committed.map(|_| Some(id)).map_err(|failure| Failure { unknown: true, id: Some(id), ..failure })
}

fn failure(cause: &str, message: impl ToString) -> Failure {
    Failure { cause: cause.into(), message: message.to_string(), unknown: false, id: None }
}

fn bad_answer(member: &Member) -> Failure {
    failure("bad_answer", format!("the answer of {} is of no use", member.name))
}

struct Attempt<'a> {
    client: &'a Client,
    network: &'a Network,
    identity: &'a Identity,
    call: &'a Call,
}

impl Attempt<'_> {
    async fn ask(&self, member: &Member, request: Request) -> Result<Response, Failure> {
        self.client.ask(&member.name, &request).await.map_err(|error| failure(error.code(), &error))
    }

    async fn query(&self, member: &Member) -> Result<(), Failure> {
        let Call { ledger, function, arguments, .. } = self.call;
        let client = self.identity.client().clone();
        let query = Query { client, function: (*function).into(), arguments: arguments.clone() };
        match self.ask(member, Request::query(*ledger, vec![query])).await? {
            Response::Answers { results, .. } if matches!(results[..], [Ok(_)]) => Ok(()),
            _ => Err(bad_answer(member)),
        }
    }

    async fn endorse(&self, member: &Member, proposal: &Proposal) -> Result<(Body, Endorsement), Failure> {
        let request = Request::Endorse {
            ledger: proposal.ledger.clone(),
            version: 0,
            certificates: vec![self.identity.credential().certificate.clone()],
            proposals: vec![proposal.clone()],
        };
        let open = |response| {
            let Response::Endorsed(answer) = response else { return None };
            let [Endorsing::WriteSet(write_set)] = &answer.results[..] else { return None };
            let body = Body::new(self.network.id(), proposal, write_set);
            let signer = (member.id, &member.key);
            let endorsement =
                Endorsement::open(self.network.id(), signer, &[body.id()], answer.signature?)?.pop()?;
            Some((body, endorsement))
        };
        open(self.ask(member, request).await?).ok_or_else(|| bad_answer(member))
    }

    async fn commit(&self, member: &Member, transaction: &Transaction) -> Result<(), Failure> {
        let mut bundle = Bundle::pack([transaction]);
        bundle.certificates.push(self.identity.credential().certificate.clone());
        let request = Request::Commit { ledger: self.call.ledger.into(), bundle };
        let Response::Recorded(recorded) = self.ask(member, request).await? else {
            return Err(bad_answer(member));
        };
        let receipts =
            recorded.receipts.into_iter().filter_map(|block| block.verify(self.network).ok()).flatten();
        let mut entries = receipts.map(|receipt| (receipt.entry().id, receipt.entry().verdict));
        let is_accepted = entries.any(|entry| entry == (transaction.id(), Verdict::Accepted));
        is_accepted.then_some(()).ok_or_else(|| bad_answer(member))
    }
}
