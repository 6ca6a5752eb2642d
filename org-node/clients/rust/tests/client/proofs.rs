//! Proofs that the client gathers: enough signers, anchors, and the fates of ballots.

use orderless_client::Error;
use orderless_ledger::{Change, Claim, Fate, Proof, wire::Response};
use serde_json::json;

use crate::world::{World, bid, lot, one_more};

#[tokio::test]
async fn a_certificate_tells_a_replaced_ballot_from_the_one_that_counts() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let admin = world.who("admin");
    let call = async |function, arguments: serde_json::Value| {
        client.call(&admin, "voting", function, arguments.into()).await.unwrap().id()
    };
    call("create", json!({"election": "city", "choices": ["yes", "no"]})).await;
    let yes = call("vote", json!({"election": "city", "choice": "yes"})).await;
    let no = call("vote", json!({"election": "city", "choice": "no"})).await;
    call("close", json!({"election": "city"})).await;
    let certificate = client.result_certificate("voting", "city", &[yes, no]).await.unwrap();
    let examined = certificate.examine(&client.network()).unwrap();
    assert_eq!(examined.fates, [(no, Fate::Counted), (yes, Fate::Replaced)]);
    assert!(matches!(&certificate.claim, Claim::Sealed { counted, .. } if counted.len() == 1));
}

#[tokio::test]
async fn of_three_organisations_two_sign_a_result() {
    let world = World::new(3, 2).await;
    let client = world.client();
    let closed = client.call(&world.who("admin"), "auction", "close", lot().into()).await.unwrap();
    let examined = closed.proof().examine(&client.network()).unwrap();
    assert_eq!((examined.proven.signers.len(), examined.warnings.len()), (2, 0));
}

#[tokio::test]
async fn a_lone_receipt_is_anchored_past_a_liar_and_a_false_claim_is_not() {
    let world = World::new(4, 1).await;
    let client = world.client();
    let committed = bid(&client, &world.who("ann")).await.unwrap();
    assert!(committed.proof().verify(&client.network()).is_err());
    world.alter(0, |response| {
        if let Response::Anchor(Some(anchor)) = response {
            anchor.signature.0[40] ^= 1;
        }
    });
    let completed = client.complete(committed.proof()).await.unwrap();
    assert_eq!(completed.verify(&client.network()).unwrap().id, committed.id());
    client.proof("auction", committed.id()).await.unwrap().verify(&client.network()).unwrap();

    let altered = Proof::from_json(&committed.proof().to_json().replace("increase", "decrease")).unwrap();
    assert_eq!(client.anchor(altered).await.unwrap_err().code(), "not_anchored");
}

#[tokio::test]
async fn after_a_retirement_a_stored_call_is_late_and_an_old_receipt_is_anchored() {
    let world = World::new(4, 2).await;
    let client = world.client();
    let ann = world.who("ann");
    let committed = bid(&client, &ann).await.unwrap();
    let stored = client.prepare(&ann, "auction", "bid", one_more().into()).await.unwrap();
    world.state().net.rotate_key(0);
    world.amend(Change::RetireEpochs { through: 0 }, b"");
    assert_eq!(client.submit(&stored).await.unwrap_err(), Error::Late { id: stored.id() });
    assert_eq!(world.highest(), "1.00");

    assert!(committed.proof().verify(&client.network()).is_err());
    let anchored = client.complete(committed.proof()).await.unwrap();
    assert_eq!(anchored.examine(&client.network()).unwrap().epoch, 2);
}
