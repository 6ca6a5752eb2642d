//! `/openapi.json` holds nothing that generators of clients stumble over. `org-node/clients/generated/check` runs them.

use std::{collections::BTreeSet, sync::Arc};

use orderless_ledger::{
    Format, Refusal, Runtime,
    abi::{Contract, Host, Invocation, Schema, WriteSet},
};
use orderless_node::Contracts;
use serde_json::{Value, json};

use crate::harness::{World, eventually, text};

/// The standard contracts, with [`Odd`] as the auction.
struct WithOdd;

impl Runtime for WithOdd {
    fn builtin(&self, format: Format, name: &str) -> Option<Arc<dyn Contract>> {
        let contract = Contracts::standard().builtin(format, name)?;
        Some(if name == "auction" { Arc::new(Odd::new(contract)) } else { contract })
    }

    fn compile(&self, module: &[u8]) -> Result<Arc<dyn Contract>, String> {
        Contracts::standard().compile(module)
    }
}

/// A contract with two more functions, whose schemas only a module written by hand would give.
struct Odd(Arc<dyn Contract>, Schema);

impl Odd {
    fn new(contract: Arc<dyn Contract>) -> Self {
        let odd = json!({"type": "object", "required": 7, "properties": {
            "anything": true,
            "nothing": false,
            "list": {"type": "array"},
            "nested": {"type": ["array", "null"], "items": {"anyOf": [true, {"type": "array", "prefixItems": []}]}},
            "map": {"type": "object"},
            "dangling": {"$ref": "#/$defs/gone"},
            "in_a_file": {"$ref": "other.json", "x-also": {"$ref": "other.json"}},
            "mixed": {"enum": ["a", 1]},
            "alike": {"type": "string", "enum": ["a-b", "a_b"]},
            "mistyped": {"type": "whole", "minimum": "1", "description": []},
            "count": {"type": "integer", "minimum": 1, "default": "many"},
        }});
        let mut schema = contract.schema().clone();
        for name in ["odd_one", "oddOne"] {
            let mut function = schema.function("highest").unwrap().clone();
            function.name = name.into();
            function.arguments = odd.clone().into();
            function.result = odd.clone().into();
            schema.functions.push(function);
        }
        schema.events[0].data = odd.into();
        Self(contract, schema)
    }
}

impl Contract for Odd {
    fn schema(&self) -> &Schema {
        &self.1
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        self.0.invoke(invocation, host)
    }
}

/// The values of an object, or the items of a list.
fn parts(value: &Value) -> Vec<&Value> {
    match value {
        Value::Object(fields) => fields.values().collect(),
        Value::Array(items) => items.iter().collect(),
        _ => Vec::new(),
    }
}

fn check_schema(document: &Value, schema: &Value, place: &str) {
    assert!(schema.is_object(), "{place} has the schema {schema}");
    if schema["type"] == "array" || parts(&schema["type"]).contains(&&json!("array")) {
        assert!(schema["items"].is_object() || schema["prefixItems"][0].is_object(), "{place}: {schema}");
    }
    if let Some(reference) = schema["$ref"].as_str() {
        assert!(document.pointer(&reference[1..]).is_some(), "{place} refers to {reference}");
    }
    let lists = ["properties", "allOf", "anyOf", "oneOf", "prefixItems"].map(|name| parts(&schema[name]));
    let others = schema.get("additionalProperties").filter(|others| **others != false);
    for part in lists.concat().into_iter().chain(schema.get("items")).chain(others) {
        check_schema(document, part, place);
    }
}

#[tokio::test]
async fn every_schema_is_one_that_generators_read_whatever_a_contract_gives() {
    let world = World::running(Arc::new(WithOdd)).await;
    let document = eventually(async || {
        let document = world.get("", "/openapi.json").await.ok();
        let ledgers = world.home().network().current().ledgers.len();
        (parts(&document["tags"]).len() == ledgers).then_some(document)
    })
    .await;

    for (name, schema) in document["components"]["schemas"].as_object().unwrap() {
        check_schema(&document, schema, name);
    }
    let mut names = BTreeSet::new();
    for operation in parts(&document["paths"]).into_iter().flat_map(parts) {
        let id = text(&operation["operationId"]);
        assert!(names.insert(id.to_lowercase().replace(['.', '_', '-'], "")), "{id} is there twice");
        let bodies = parts(&operation["responses"]).into_iter().chain([&operation["requestBody"]]);
        let media = bodies.flat_map(|body| parts(&body["content"]));
        for described in media.chain(parts(&operation["parameters"])) {
            check_schema(&document, &described["schema"], id);
        }
    }

    let odd = &document["paths"]["/v1/ledgers/auction/queries/odd_one"]["get"];
    let expected = json!({"type": "object", "properties": {
        "anything": {},
        "nothing": {},
        "list": {"type": "array", "items": {}},
        "nested": {"type": ["array", "null"], "items": {"anyOf": [{}, {"type": "array", "items": {}}]}},
        "map": {"type": "object", "additionalProperties": {}},
        "dangling": {},
        "in_a_file": {},
        "mixed": {},
        "alike": {"type": "string"},
        "mistyped": {},
        "count": {"type": "integer", "minimum": 1},
    }});
    assert_eq!(odd["responses"]["200"]["content"]["application/json"]["schema"], expected);
    let list = parts(&odd["parameters"]).into_iter().find(|parameter| parameter["name"] == "list").unwrap();
    assert_eq!(list["schema"]["type"], "string");
    assert_eq!(list["schema"]["contentSchema"], expected["properties"]["list"]);
    world.stop().await;
}
