use orderless_market::Settlement;
use orderless_sdk::{Page, testing::*};

use crate::house::*;

fn unfinished(house: &House) -> Vec<String> {
    let page: Page<String, String> =
        house.ask_at(1, "stranger", "unfinished_lots", json!({"before": house.after(MINUTE)}));
    page.items
}

/// It has more locks than stay of an archived map.
fn in_last_call() -> House {
    let mut house = House::new(4);
    let terms = json!({"closes_at": house.after(10 * MINUTE), "soft_close_seconds": 120, "settle": true});
    house.list(terms).unwrap();
    (0..65).for_each(|number| house.fund(&format!("bidder{number}"), "50"));
    house.bid("bidder0", "50").unwrap();
    assert!(unfinished(&house).is_empty());
    house.wait(9 * MINUTE);
    assert_eq!(unfinished(&house), ["vase"]);
    house
}

#[test]
fn a_lot_is_unfinished_for_as_long_as_archiving_would_lock_its_money() {
    let mut hasty = in_last_call();
    hasty.network.checkpoint(&[MARKET]);
    hasty.wait(5 * MINUTE);
    assert_eq!(code(hasty.call(SELLER, "settle", json!({}))), "archived");

    let mut patient = in_last_call();
    patient.wait(5 * MINUTE);
    assert!(unfinished(&patient).is_empty());
    patient.network.checkpoint(&[MARKET]);
    assert_eq!(patient.view().settlement, Some(Settlement::Done));
    assert_eq!(patient.balance("bidder1"), "1000.00");
}

#[test]
fn only_the_owner_shelves_more_and_anyone_may_repeat_it() {
    let mut house = House::selling(json!({}));
    assert!(!house.close().archived);
    let before = json!({"before": house.after(MINUTE)});
    assert_eq!(code(house.call_on("ann", (MARKET, "shelve"), before.clone())), "not_owner");
    house.call_on(OWNER, (MARKET, "shelve"), before.clone()).unwrap();
    house.call_on("ann", (MARKET, "shelve"), before).unwrap();
    house.call_on(OWNER, (MARKET, "shelve"), json!({"before": "2020-01-01T00:00:00Z"})).unwrap();
    assert!(house.view().archived);
}
