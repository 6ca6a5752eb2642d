//! One of every request and response.

use std::sync::Arc;

use orderless_ledger::{
    Blob, BlockId, Bundle, Credential, Fork, GOVERNANCE, Hash, Json, OrderedCall, OrgId, Refusal, Rejection,
    Signature,
    testing::TestNetwork,
    wire::{Endorsed, Endorsing, LogPosition, Query, Recorded, Recording, Request, Response, to_message},
};
use serde::Serialize;
use serde_json::{Value, json};

use crate::notes::{LEDGER, SCOPE};

pub fn case(kind: &str, message: &impl Serialize) -> Value {
    json!({"type": kind, "json": message, "bytes": Blob(to_message(message))})
}

pub fn cases(
    net: &mut TestNetwork,
    ann: &Credential,
    bundle: &Bundle,
    call: &Arc<OrderedCall>,
) -> Vec<Value> {
    let (network, ledger) = (*net.network().id(), || LEDGER.to_owned());
    let id = bundle.clone().unpack(&network).unwrap()[0].id();
    let (certificates, proposals) =
        (vec![ann.certificate.clone()], vec![net.propose(ann, LEDGER, "write", json!({}))]);
    let query = |function: &str| Query {
        client: ann.client().clone(),
        function: function.into(),
        arguments: Json::default(),
    };
    let requests = [
        Request::Endorse { ledger: ledger(), version: 1, certificates, proposals },
        Request::Commit { ledger: ledger(), bundle: bundle.clone() },
        Request::Order { ledger: ledger(), calls: vec![call.clone()] },
        Request::Lookup { ledger: "none".into(), ids: vec![id], wait: true },
        Request::Query {
            ledger: ledger(),
            epoch: 1,
            version: 1,
            after: vec![id],
            queries: vec![query("read"), query("none")],
        },
        Request::Schema { ledger: ledger() },
        Request::Amendments { from: 1 },
        Request::Status { digests: true },
        Request::Counted { ledger: ledger(), scope: SCOPE.into(), id },
        Request::Fetch { ledger: ledger(), ids: vec![id], certificates: true },
        Request::Certificates { ids: vec![ann.certificate.id(&network)] },
        net.org(1).replication().blocks_request(GOVERNANCE, OrgId(1), 0),
        Request::Mirror {
            ledger: GOVERNANCE.into(),
            org: OrgId(2),
            after: BlockId { height: 9, hash: Hash([9; 32]) },
        },
        Request::Heads { org: OrgId(2), incarnation: 0 },
        Request::Explore { ledger: ledger(), after: 0, limit: 2, wait: false },
        Request::Forks,
        Request::Log { after: LogPosition { era: 2, height: 2 } },
        Request::Announce { heights: vec![(ledger(), 3)] },
        Request::Engine { era: 1, messages: vec!["vote".into()] },
    ];
    let mut responses: Vec<_> = requests.iter().map(|request| net.ask(0, request.clone())).collect();
    let header = responses.iter().find_map(|response| match response {
        Response::Blocks(blocks) => Some(blocks.first()?.signed.clone()),
        _ => None,
    });
    responses.extend(header.map(|header| Response::Forks(vec![Fork(header.clone(), header)])));
    responses.extend(rare_answers());
    responses.dedup();
    let requests = requests.iter().map(|request| case("Request", request));
    requests.chain(responses.iter().map(|response| case("Response", response))).collect()
}

/// The results that the requests above do not meet.
fn rare_answers() -> [Response; 2] {
    use Rejection::{BadCertificate, BadEndorsement, BadSignature, Malformed, UnderEndorsed, WrongLedger};
    let results = vec![
        Endorsing::WriteSet("bytes".into()),
        Endorsing::UnknownCertificate,
        Endorsing::OtherEpoch,
        Endorsing::Again,
    ];
    let endorsed = Endorsed { epoch: 1, version: u64::MAX, results, signature: Some(Signature([5; 64])) };
    let rejections = [Malformed, WrongLedger, BadCertificate, BadSignature, BadEndorsement, UnderEndorsed];
    let others = [
        Recording::Refused(Refusal::new("code", "message")),
        Recording::UnknownCertificate,
        Recording::UnknownEpoch,
        Recording::Pending,
        Recording::Again,
        Recording::Unknown,
    ];
    let results = rejections.map(Recording::Rejected).into_iter().chain(others).collect();
    [Response::Endorsed(endorsed), Response::Recorded(Recorded { results, receipts: Vec::new() })]
}
