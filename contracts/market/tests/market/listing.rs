use orderless_market::Lot;
use orderless_sdk::{Page, Time, testing::*};

use crate::house::*;

#[test]
fn a_flawed_listing_is_refused_by_its_field() {
    let mut house = House::selling(json!({}));
    assert_eq!(code(house.list(json!({}))), "lot_exists");
    house.lot = "clock";
    for (field, terms) in [
        ("lot", json!({"lot": "vase/result"})),
        ("start", json!({"start": "0"})),
        ("start", json!({"start": "1000000000000.01"})),
        ("title", json!({"title": "two\nlines"})),
        ("description", json!({"description": "\u{1b}[2J"})),
        ("picture", json!({"picture": "javascript:alert(1)"})),
        ("steps", json!({"steps": []})),
        ("steps", json!({"steps": [["5", "1"], ["5", "2"]]})),
        ("steps", json!({"steps": [["0", "0"]]})),
        ("reserve", json!({"reserve": "9"})),
        ("buy_now", json!({"buy_now": "50", "reserve": "60"})),
        ("buy_now", json!({"buy_now": "50", "kind": "sealed-first"})),
        ("closes_at", json!({"closes_at": "2001-01-01T00:00:00Z"})),
        ("closes_at", json!({"closes_at": "9999-01-01T00:00:00Z"})),
        ("opens_at", json!({"opens_at": "9999-01-01T00:00:00Z"})),
        ("soft_close_seconds", json!({"soft_close_seconds": 1})),
    ] {
        let refusal = house.list(terms.clone()).unwrap_err();
        assert!(refusal.code == "bad_lot" && refusal.message.starts_with(field), "{terms}: {refusal}");
    }
    assert_eq!(code(House::new(1).list(json!({"kind": "sealed-first"}))), "bad_lot");
}

#[test]
fn many_lots_are_listed_together_or_not_at_all_and_found_by_closing_time() {
    let mut house = House::new(4);
    let lot = |name: &str, minutes: u32, sale: &str| json!({"lot": name, "start": "1", "closes_at": house.after(minutes * MINUTE), "sale": sale});
    let lots = [lot("a", 3, "May"), lot("b", 1, "May"), lot("c", 2, "June")];
    let twice = json!({"lots": [lots[0], lots[1], lots[0]]});
    let refusal = house.call_on(SELLER, (MARKET, "list_many"), twice).unwrap_err();
    assert!(refusal.message.starts_with("lots[2]: there is a lot \"a\" already"), "{refusal}");
    house.call_on(SELLER, (MARKET, "list_many"), json!({"lots": lots})).unwrap();

    let names = |lots: &[Lot]| lots.iter().map(|lot| lot.lot.as_str()).collect::<String>();
    let first: Page<(Time, u64), Lot> = house.ask_at(1, "ann", "open_lots", json!({"limit": 2}));
    let rest: Page<(Time, u64), Lot> = house.ask_at(1, "ann", "open_lots", json!({"after": first.next}));
    assert_eq!((names(&first.items), names(&rest.items), rest.next), ("bc".into(), "a".into(), None));
    house.wait(MINUTE);
    let open: Page<(Time, u64), Lot> = house.ask_at(1, "ann", "open_lots", json!({"sale": "May"}));
    let sold: Page<u64, Lot> =
        house.ask_at(1, "ann", "lots", json!({"seller": "seller@org1", "sale": "May"}));
    assert_eq!((names(&open.items), names(&sold.items)), ("a".into(), "ba".into()));
}
