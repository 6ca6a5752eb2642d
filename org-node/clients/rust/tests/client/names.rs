//! Clients' ids in arguments, with no wallet to say who exists.

use orderless_ledger::wire::Response;
use serde_json::{Value, json};

use crate::world::{World, one_more};

#[tokio::test]
async fn an_id_is_tidied_unless_the_network_knows_it_as_written() {
    let world = World::new(4, 2).await;
    let [admin, caller, holder] = ["admin", "Zoe\u{308}", "Rene\u{301}"].map(|name| world.who(name));
    {
        let net = &mut world.state().net;
        net.call(0, caller.credential(), ("auction", "bid"), one_more()).unwrap();
        let deposit = json!({"account": holder.client(), "amount": 1});
        net.call(0, admin.credential(), ("bank", "deposit"), deposit).unwrap();
    }
    // It claims that nobody exists.
    world.alter(1, |response| {
        if let Response::Answers { results, .. } = response {
            results.fill(Ok(json!([[]]).into()));
        }
    });
    let client = world.client();
    for (written, paid, balance) in [
        ("Zoe\u{308}", "Zoe\u{308}", "5.00"),
        ("Rene\u{301}", "Rene\u{301}", "6.00"),
        ("Ine\u{300}s", "In\u{e8}s", "5.00"),
    ] {
        let deposit = json!({"account": format!("{written}@org1"), "amount": 5});
        client.call(&admin, "bank", "deposit", deposit.into()).await.unwrap();
        let net = &mut world.state().net;
        net.settle();
        let answer = net.query(0, &net.client(paid), ("bank", "balance"), json!({})).unwrap();
        assert_eq!(answer.parse::<Value>().unwrap()["amount"], balance, "{written:?}");
    }
}
