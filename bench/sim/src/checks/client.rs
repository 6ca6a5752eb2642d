//! What the real client tells its user is true.

use orderless_client::Client;
use orderless_ledger::{
    ClientId, Proof, Verdict, VerifyError,
    wire::{Request, Response},
};
use serde_json::{Value, json};

use super::{chains::Holdings, probe::query};
use crate::{
    cluster::Cluster,
    history::CONTEST,
    plan::{BANK, ELECTIONS, MARKET},
    polls::Poll,
    sale::Lot,
    violation::{Checked, ensure},
    world::World,
};

const CHECK: &str = "the client's word";

/// A transaction that was called late does not count.
pub fn check(world: &World, agreed: &Holdings) -> Checked {
    let history = world.history.borrow();
    let counted = history.called_late.iter().find(|id| agreed.verdicts.get(id) == Some(&Verdict::Accepted));
    ensure(CHECK, counted.is_none(), || format!("{counted:?} was called late, and counts"))
}

/// Once the network is at rest, a client gets the honest members' answer to a query, and a certificate for each
/// result. The proofs that it was given verify, or can be anchored.
pub async fn ask_client(cluster: &Cluster, client: &Client, user: &ClientId) {
    let world = &cluster.world;
    let arguments = json!({ "account": user });
    let expected = query(&cluster.honest_nodes()[0], BANK, "balance", arguments.clone());
    let found = client.query_agreed(user, BANK, "balance", arguments.into()).await;
    if found.as_ref().ok().and_then(|found| found.parse::<Value>().ok()) != Some(expected.clone()) {
        world.violate(CHECK, format!("the balance of {user} is {expected}, not {found:?}"));
    }
    let proofs = world.history.borrow().proofs.clone();
    for proof in proofs {
        if let Err(cause) = check_proof(cluster, client, &proof).await {
            world.violate(CHECK, format!("the proof of {:?}: {cause}", proof.entry()));
        }
    }
    let contests = world.history.borrow().contests.clone();
    let contests = contests.into_iter().map(|ledger| (ledger, CONTEST.to_owned()));
    let result_scope =
        |poll: &Poll| if poll.is_secret { format!("{}/result", poll.name) } else { poll.name.into() };
    let elections = world.plan.polls.iter().map(|poll| (ELECTIONS, result_scope(poll)));
    let certified_scope = |lot: &Lot| {
        let found = query(&cluster.honest_nodes()[0], MARKET, "lot", json!({ "lot": lot.name }));
        Some((MARKET, found["outcome"]["certificate"].as_str()?.to_owned()))
    };
    let lots = world.plan.sale.iter().flat_map(|sale| &sale.lots).filter_map(certified_scope);
    for (ledger, scope) in contests.chain(elections).chain(lots) {
        let verified = match client.result_certificate(ledger, &scope, &[]).await {
            Ok(proof) => proof.verify(&world.network()).map(drop).map_err(|cause| cause.to_string()),
            Err(error) => Err(error.to_string()),
        };
        if let Err(cause) = verified {
            world.violate(CHECK, format!("there is no result certificate for {ledger}: {cause}"));
        }
    }
}

async fn check_proof(
    cluster: &Cluster,
    client: &Client,
    proof: &Proof,
) -> Result<(), Box<dyn std::error::Error>> {
    let network = cluster.world.network();
    match proof.examine(&network) {
        Err(VerifyError::Unvouched { .. }) => {}
        examined => return Ok(examined.map(drop)?),
    }
    let (ledger, entry) = proof.entry()?;
    let stands = cluster.honest_nodes()[0].answer(Request::Anchor { ledger: ledger.into(), entry });
    // Other checks hold what does not stand to the limits of a seal.
    if stands != Some(Response::Anchor(None)) {
        client.refresh().await?;
        client.complete(proof.clone()).await?.examine(&network)?;
        cluster.world.count("proofs anchored", 1);
    }
    Ok(())
}
