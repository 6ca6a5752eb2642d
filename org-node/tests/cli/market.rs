//! English lots through `call` and `query`.

use std::{fs, time::SystemTime};

use orderless_client::{Home, Options};
use orderless_ledger::Timestamp;
use orderless_sdk::Time;
use serde_json::{Value, json};

use crate::harness::{Site, wait_until};

/// Four organisations, and the clients `seller`, `ann`, `bob` and `zoe`.
pub fn auction_house() -> Site {
    let site = Site::running("");
    for name in ["seller", "ann", "bob", "zoe"] {
        site.ok(&format!("identity new {name}"));
    }
    site
}

pub fn lot(site: &Site, name: &str) -> Value {
    site.ok(&format!("query market lot lot={name}"))
}

/// The winner and the price.
#[track_caller]
pub fn close(site: &Site, name: &str) -> [Value; 2] {
    let mut closed = site.ok(&format!("call market close lot={name} --as seller --timeout 120"));
    assert_eq!(closed["result"]["final"], true, "{closed}");
    [closed["result"]["winner"].take(), closed["result"]["price"].take()]
}

/// Lists a lot whose last call has begun, and lasts for an hour.
pub fn list_in_last_call(site: &Site, name: &str) {
    let soon = Time::from(Timestamp::from(SystemTime::now())) + std::time::Duration::from_secs(1800);
    let terms = format!("start=10 early_close=true soft_close_seconds=3600 closes_at={soon}");
    site.ok(&format!("call market list lot={name} {terms} --as seller"));
}

#[test]
fn english_lots_are_bid_on_closed_settled_and_certified() {
    let site = auction_house();
    a_lot_settles(&site);
    slips_are_refused_or_warned_of(&site);
    the_earlier_bid_wins_a_tie(&site);
    a_bid_in_the_last_call_moves_the_close(&site);
    buying_and_cancelling_give_certificates(&site);
    site.converge();
    assert_eq!(site.ok("audit --org org2")["valid"], true);
}

fn slips_are_refused_or_warned_of(site: &Site) {
    site.fails("call market list lot=jug start=1 reserve=1.500 --as seller", &["reserve", "write 1500"]);
    site.ok("call market list lot=jug start=10 --as seller");
    let warnings = |bid: &str| site.ok(&format!("call market bid lot=jug {bid}"))["warnings"].to_string();
    assert_eq!(warnings("max=1500 --as ann"), "null");
    assert!(warnings("max=500 --as ann").contains("your maximum stays 1500.00"));
    assert!(warnings("max=20 --as bob").contains("you are outbid: the price is 20.50"));
    site.fails("call market bid lot=jug max=1.100 --as bob", &["two ways"]);
    site.fails("call market strike lot=jug bidder=bbo@org1 --as seller", &["no bid by bbo@org1"]);
    site.ok("call market strike lot=jug bidder=bob@org1 --as seller");
    assert_eq!(lot(site, "jug")["strikes"], 1);
}

fn a_lot_settles(site: &Site) {
    let terms = r#"kind=english steps=[["0","0.05"],["1","0.25"]] early_close=true settle=true"#;
    site.ok(&format!("call market list lot=vase start=10 {terms} --as seller"));
    site.fails("call market list lot=urn start=10 kind=dutch --as seller", &["sealed-first"]);
    site.fails("call market bid lot=vase max=25 --as bob", &["lock more"]);
    for (name, max) in [("ann", "12"), ("bob", "25")] {
        site.ok(&format!("call bank deposit account={name}@org1 amount=100 --as admin"));
        let locked = site.ok(&format!("call market lock lot=vase amount=100 --as {name}"));
        assert!(locked["warnings"].to_string().contains("bank is open"), "{locked}");
        site.ok(&format!("call market bid lot=vase max={max} --as {name}"));
    }
    let open = lot(site, "vase");
    assert_eq!(json!([open["price"], open["leader"], open["final"]]), json!(["12.25", "bob@org1", false]));

    site.fails("call market close lot=vase --as bob", &["only the seller"]);
    site.ok("call market close lot=vase --as seller --receipt vase.json --timeout 120");
    let proven = site.ok("receipt verify vase.json");
    assert_eq!([&proven["result"]["winner"], &proven["result"]["price"]], ["bob@org1", "12.25"]);
    assert_eq!(lot(site, "vase")["winner"], "bob@org1");
    site.converge();
    for (name, amount) in [("seller", "12.25"), ("ann", "100.00"), ("bob", "87.75")] {
        assert_eq!(site.ok(&format!("query bank balance --as {name}"))["amount"], amount);
    }
    assert_eq!(site.fails("call market bid lot=vase max=30 --as ann", &[])["error"]["code"], "closed");
}

fn the_earlier_bid_wins_a_tie(site: &Site) {
    site.ok("call market list lot=twin start=10 early_close=true --as seller");
    site.ok("call market bid lot=twin max=40 --as zoe --certain");
    site.ok("call market bid lot=twin max=40 --as ann");
    site.ok("call market close lot=twin --as seller --receipt twin.json --timeout 120");
    let result = &site.ok("receipt verify twin.json")["result"];
    assert_eq!(
        json!([result["winner"], result["price"], result["outcome"]["tie"]]),
        json!(["zoe@org1", "40.00", true])
    );
}

fn a_bid_in_the_last_call_moves_the_close(site: &Site) {
    list_in_last_call(site, "clock");
    let listed = lot(site, "clock");
    assert_eq!(listed["stage"], "last_call");
    wait_until("the unordered bids are sealed", || {
        site.run("receipt result market clock --out clock.json").status.success()
    });
    site.ok("call market bid lot=clock max=20 --as ann");
    site.fails("call market bid lot=clock max=10 --as bob", &["at least 10.50"]);
    site.ok("call market bid lot=clock max=30 --as bob");
    assert!(lot(site, "clock")["closes_at"].as_str() > listed["closes_at"].as_str());
    assert_eq!(close(site, "clock"), ["bob@org1", "20.50"]);
}

fn buying_and_cancelling_give_certificates(site: &Site) {
    for (ending, call) in [("bought", "buy amount=50 --as ann"), ("cancelled", "cancel --as seller")] {
        site.ok(&format!("call market list lot={ending} start=10 buy_now=50 --as seller"));
        site.ok(&format!("call market {call} lot={ending} --receipt ending.json --timeout 120"));
        assert_eq!(site.ok("receipt verify ending.json")["result"]["outcome"]["ending"], ending);
    }
}

#[test]
fn no_route_tells_a_rival_or_the_owner_a_maximum_or_a_reserve() {
    let site = auction_house();
    let listing = site.ok("call market list lot=vase start=10 reserve=7654.32 early_close=true --as seller");
    let bid = site.ok("call market bid lot=vase max=4321.09 --as ann --certain");
    site.ok("call market bid lot=vase max=20 --as bob --certain");
    let listing = listing["tx"].as_str().unwrap();
    let bid = bid["tx"].as_str().unwrap();
    assert_eq!(site.ok("query market lot lot=vase --as seller")["reserve"], "7654.32");
    assert_eq!(site.ok("query market standing lot=vase --as ann")["max"], "4321.09");

    let is_silent = |text: &str| ["7654", "4321"].iter().all(|units| !text.contains(&format!("{units}.")));
    let ask_all = || {
        let notices = format!(r#"notices lot=vase bids=["{bid}"]"#);
        let queries =
            ["lot lot=vase", "lots", "open_lots", "my_bids", "standing lot=vase", "history lot=vase"];
        for asker in ["bob", "admin"] {
            for query in queries.into_iter().chain([notices.as_str()]) {
                let answer = site.ok(&format!("query market {query} --as {asker}"));
                assert!(is_silent(&answer.to_string()), "{query} told {asker}: {answer}");
            }
            site.fails(&format!("lookup market {bid} --receipt bid.json --as {asker}"), &["private"]);
            site.fails(&format!("lookup market {listing} --as {asker}"), &["private"]);
        }
    };
    ask_all();
    assert_eq!(close(&site, "vase"), [Value::Null, Value::Null]);
    ask_all();
    site.fails(
        &format!("receipt result market vase --out result.json --counted {bid} --as bob"),
        &["private"],
    );
    let shown = site.ok("receipt result market vase --out result.json --as bob");
    assert!(is_silent(&shown.to_string()), "{shown}");
    assert!(is_silent(&fs::read_to_string(site.path("result.json")).unwrap()));

    site.converge();
    let events = events_without_blocks(&site, "bob");
    assert!(events.contains("unsold") && is_silent(&events), "{events}");
}

/// All events that a client gets. It must be refused the blocks.
fn events_without_blocks(site: &Site, name: &str) -> String {
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let home = Home::open(site.path(".orderless")).unwrap();
        let client = home.client(&home.identity(name).unwrap(), Options::default()).unwrap();
        let refusal = client.explore("org1", "market", 0, 100, false).await.unwrap_err();
        assert_eq!(refusal.code(), "private_ledger");
        format!("{:?}", client.explore_events("org1", "market", 0, 100, false).await.unwrap())
    })
}
