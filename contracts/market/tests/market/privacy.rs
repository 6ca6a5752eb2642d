use orderless_market::Line;
use orderless_sdk::{Page, abi::FunctionKind, testing::*};

use crate::house::*;

/// Every answer that a client can get, with the organisation's clock taken out.
fn all_answers(house: &House, asker: &str) -> Vec<String> {
    let schema = house.network.schema(0, MARKET).unwrap();
    let client = house.network.client(asker);
    let queries = schema.functions.iter().filter(|function| function.kind == FunctionKind::Query);
    let answers = queries.map(|function| {
        let takes: Value = function.arguments.parse().unwrap();
        let mut arguments = json!({"lot": "vase", "key": 1, "bids": []});
        arguments.as_object_mut().unwrap().retain(|name, _| takes["properties"].get(name).is_some());
        format!("{:?}", house.network.query(0, &client, (MARKET, &function.name), arguments))
    });
    answers.collect()
}

#[test]
fn markets_that_differ_only_in_what_the_price_hides_answer_a_rival_alike() {
    let told = |reserve: &str, leader: &str, too_low: &str| {
        let mut house = House::selling(json!({"reserve": reserve}));
        house.bids(&[("ann", leader), ("bob", "40"), ("cy", too_low)]);
        let open = all_answers(&house, "bob");
        house.close();
        (open, all_answers(&house, "bob"), house.certified())
    };
    assert_eq!(told("500", "100", "11"), told("777", "333", "39"));
}

#[test]
fn a_high_bid_with_an_early_clock_turns_no_lower_maximum_into_a_price() {
    let mut house = House::selling(json!({}));
    let backdated = house.endorse("eve", "1000");
    house.bids(&[("ann", "100"), ("bob", "90"), ("cy", "33.33")]);
    house.network.commit(0, &backdated).unwrap();
    let history: Page<u32, Line> = house.ask("eve", "history", json!({}));
    let prices: Vec<_> = history.items.iter().map(|line| line.price.unwrap().to_string()).collect();
    assert_eq!(prices, ["10.00", "91.00", "102.50"]);
}

#[test]
fn the_seller_sees_the_reserve_and_no_maximum() {
    let mut house = House::selling(json!({"reserve": "54.32"}));
    house.bid("ann", "43.21").unwrap();
    let answers = all_answers(&house, SELLER).concat();
    assert!(answers.contains("54.32") && !answers.contains("43.21"), "{answers}");
}
