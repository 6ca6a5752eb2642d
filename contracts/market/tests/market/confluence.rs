use orderless_bank::Bank;
use orderless_market::Market;
use orderless_sdk::{Money, serde_json::from_value, testing::*};

const FUNDS: Money = Money::from_cents(10_000);

fn money(value: &Value) -> Money {
    from_value::<Option<Money>>(value.clone()).unwrap().unwrap_or_default()
}

fn standing(view: &View, client: &str) -> Value {
    view.query_as(client, "standing", json!({"lot": "vase"}))
}

fn amount(random: &mut Random) -> u32 {
    *random.pick(&[10, 20, 20, 35, 60])
}

#[test]
fn no_merge_binds_a_bidder_past_their_maximum_or_their_lock_or_loses_money() {
    let mut checker = Checker::new::<Market>()
        .setup(|network| {
            network.add_ledger::<Bank>("bank");
            let terms = json!({"lot": "vase", "start": "10", "reserve": "20", "buy_now": "90", "settle": true, "early_close": true});
            network.call(OWNER, "list", terms).unwrap();
            for bidder in ["ann@org1", "bob@org3"] {
                network.call_on("bank", OWNER, "deposit", json!({"account": bidder, "amount": FUNDS})).unwrap();
                network.call(bidder, "lock", json!({"lot": "vase", "amount": "35"})).unwrap();
            }
        })
        .generate("bid", |random| json!({"lot": "vase", "max": amount(random)}))
        .generate("lock", |random| json!({"lot": "vase", "amount": amount(random)}))
        .generate("buy", |_| json!({"lot": "vase", "amount": "90"}))
        .generate("strike", |random| json!({"lot": "vase", "bidder": random.pick(&["ann@org1", "bob@org3"])}))
        .generate("close", |_| json!({"lot": "vase"}))
        .generate("cancel", |_| json!({"lot": "vase"}))
        .invariant("the price is within the leader's maximum, and that within their lock", |view| {
            let lot = view.query("lot", json!({"lot": "vase"}));
            let Some(leader) = lot["leader"].as_str().filter(|_| lot["outcome"]["ending"] != "bought") else { return true };
            let standing = standing(view, leader);
            money(&lot["price"]) <= money(&standing["max"]) && money(&standing["max"]) <= money(&standing["locked"])
        })
        .invariant("all money is in a balance, or locked for a lot that has not ended", |view| {
            let owned = |client: &String| {
                let standing = standing(view, client);
                let locked = if standing["lot"]["final"] == true { Money::ZERO } else { money(&standing["locked"]) };
                money(&view.query_on("bank", client, "balance", json!({}))["amount"]) + locked
            };
            view.clients().iter().map(owned).sum::<Money>() == FUNDS + FUNDS
        })
        .histories(40);
    for function in
        ["list", "list_many", "late_bid", "settle", "make_key", "hurry", "open_bids", "report_tie"]
    {
        checker = checker.skip(function);
    }
    checker.check();
}
