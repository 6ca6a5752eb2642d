//! Arguments, results, errors, events and the schema.

use orderless_sdk::{Definition, abi::FunctionKind, prelude::*, testing::*};

/// A shop.
#[derive(State)]
struct Shop {
    sales: Scoped<Sum<Money>>,
    stock: Agreed<u32>,
}

#[data]
enum Size {
    Small,
    ExtraLarge,
}

/// Something was sold.
#[event]
struct Sold {
    size: Size,
}

#[event]
struct Unlisted {}

#[derive(Debug, Refuse)]
enum Error {
    #[error("{price} is too little")]
    TooCheap { price: Money },
}

#[contract(events(Sold))]
impl Shop {
    /// Sells one
    /// thing.
    pub fn sell(
        &self,
        call: &mut Call,
        /// What it costs.
        price: Money,
        r#type: Option<Size>,
    ) -> Result<Money, Error> {
        ensure!(price > Money::ZERO, Error::TooCheap { price });
        self.sales.at("today").add(call, price);
        call.emit(Sold { size: r#type.unwrap_or(Size::Small) });
        Ok(price)
    }

    pub fn straddle(&self, call: &mut Call) {
        self.sales.at("today").add(call, Money::ZERO);
        self.sales.at("tomorrow").add(call, Money::ZERO);
    }

    pub fn whisper(&self, call: &mut Call) {
        call.emit(Unlisted {});
    }

    pub fn restock(&self, ordered: &mut Ordered, count: u32) {
        self.stock.set(ordered, &count);
        assert!(count < 100, "no room");
    }

    pub fn stock(&self, query: &Query) -> Option<u32> {
        self.stock.get(query)
    }
}

#[test]
fn a_bad_argument_is_named_and_the_real_ones_are_listed() {
    let mut network = TestNetwork::new::<Shop>();
    let cases = [
        (json!({"prise": 1}), r#"there is no argument "prise"; sell takes price, type"#),
        (json!({}), "the argument price is missing; sell takes price, type"),
        (json!(null), "the argument price is missing; sell takes price, type"),
        (
            json!([1]),
            "invalid type: sequence, expected the arguments as a JSON object; sell takes price, type",
        ),
        (
            json!({"price": "1.005"}),
            r#"price: "1.005" has more than two decimals, and amounts are never rounded"#,
        ),
        (
            json!({"price": 1, "type": "big"}),
            "type: unknown variant `big`, expected `small` or `extra_large`",
        ),
    ];
    for (arguments, message) in cases {
        assert_eq!(network.call("ann", "sell", arguments), Err(Refusal::new("bad_arguments", message)));
    }
    let long = network.call("ann", "sell", json!({"price": 1, "type": "é".repeat(9000)})).unwrap_err();
    assert!(long.message.len() < 500 && long.message.ends_with("`extra_large`"), "{long}");
}

#[test]
fn results_errors_and_events_come_out_as_declared() {
    let mut network = TestNetwork::new::<Shop>();
    assert_eq!(network.call("ann", "sell", json!({"price": 2.5, "type": "extra_large"})).unwrap(), "2.50");
    assert_eq!(
        network.call("ann", "sell", json!({"price": 0})),
        Err(Refusal::new("too_cheap", "0.00 is too little"))
    );
    assert_eq!(network.events("sold"), [json!({"size": "extra_large"})]);
}

#[test]
fn a_contracts_own_fault_fails_that_call_and_changes_nothing() {
    let mut network = TestNetwork::new::<Shop>();
    network.call("ann", "restock", json!({"count": 5})).unwrap();
    let cases = [
        ("straddle", json!({}), "within one scope"),
        ("whisper", json!({}), "#[contract(events(..))]"),
        ("restock", json!({"count": 500}), "panicked: no room"),
    ];
    for (function, arguments, cause) in cases {
        let refusal = network.call("ann", function, arguments).unwrap_err();
        assert!(refusal.code == "contract_failed" && refusal.message.contains(cause), "{refusal}");
    }
    assert_eq!(network.query("stock", json!({})).unwrap(), 5);
}

#[test]
fn the_schema_holds_the_types_and_the_doc_comments() {
    let schema = Shop::schema();
    assert_eq!((schema.name.as_str(), schema.description.as_str()), ("shop", "A shop."));
    let sell = schema.function("sell").unwrap();
    assert_eq!((sell.kind, sell.description.as_str()), (FunctionKind::Call, "Sells one thing."));
    let arguments: Value = sell.arguments.parse().unwrap();
    assert_eq!(arguments["required"], json!(["price"]));
    assert_eq!(arguments["properties"]["price"]["description"], "What it costs.");
    assert_eq!(arguments["properties"]["type"], json!({"type": "string", "enum": ["small", "extra_large"]}));
    assert_eq!(sell.result.parse::<Value>().unwrap()["format"], "decimal");
    assert_eq!(schema.events[0].data.parse::<Value>().unwrap()["description"], "Something was sold.");
}
