//! A path for each function of each ledger, made from the general route's description and the contract's schema.

use std::{collections::BTreeSet, sync::Arc};

use futures::future::join_all;
use orderless_ledger::{
    Json,
    abi::{FunctionKind, FunctionSchema, Schema},
};
use serde_json::{Value, json};
use tokio::time::timeout;

use super::{add_parameters, portable, query_parameters, request_body};
use crate::{
    Shared,
    limits::STATUS_TIMEOUT,
    paths::{CALL, QUERY},
};

/// A ledger whose schema no organisation gives in time is left to the general routes.
pub(crate) async fn document(shared: Arc<Shared>, fixed: Arc<Value>) -> Value {
    let network = shared.fresh_network().await;
    let names: Vec<&str> = network.current().ledgers.iter().map(|ledger| ledger.name.as_str()).collect();
    let schemas =
        join_all(names.iter().map(|name| timeout(STATUS_TIMEOUT, shared.client.schema(name)))).await;
    let mut document = Value::clone(&fixed);
    let mut tags = Vec::new();
    let mut taken = Names::of(&fixed);
    for (ledger, schema) in names.iter().zip(schemas) {
        let Ok(Ok(schema)) = schema else { continue };
        tags.push(json!({"name": ledger, "description": schema.description}));
        describe_ledger(&mut document, ledger, &schema, &mut taken);
    }
    document["tags"] = tags.into();
    let paths = document["paths"].as_object_mut().into_iter().flat_map(|paths| paths.values_mut());
    let operations = paths.filter_map(Value::as_object_mut).flat_map(|methods| methods.values_mut());
    let parameters = operations.filter_map(|operation| operation["parameters"].as_array_mut()).flatten();
    for parameter in parameters.filter(|parameter| parameter["in"] == "path" && parameter["name"] == "ledger")
    {
        parameter["schema"]["examples"] = json!(names);
    }
    document
}

/// The names of operations and schemas so far. To a generator `a-b.c` and `a.b_c` are one name.
struct Names(BTreeSet<String>);

impl Names {
    fn of(document: &Value) -> Self {
        let paths = document["paths"].as_object().into_iter().flat_map(|paths| paths.values());
        let operations = paths.filter_map(Value::as_object).flat_map(|methods| methods.values());
        let ids = operations.filter_map(|operation| operation["operationId"].as_str());
        let schemas = document["components"]["schemas"].as_object().into_iter().flatten();
        Self(ids.chain(schemas.map(|(name, _)| name.as_str())).map(portable::folded).collect())
    }

    /// The name, with a number after it if it is taken.
    fn take(&mut self, wanted: &str) -> String {
        let mut name = wanted.to_string();
        let mut number = 1;
        while !self.0.insert(portable::folded(&name)) {
            number += 1;
            name = format!("{wanted}_{number}");
        }
        name
    }
}

fn describe_ledger(document: &mut Value, ledger: &str, schema: &Schema, taken: &mut Names) {
    let plain = |name: &str| name.chars().all(|letter| letter.is_alphanumeric() || "_-".contains(letter));
    for function in schema.functions.iter().filter(|function| plain(&function.name)) {
        let FunctionSchema { name, kind, description, .. } = function;
        let (general, method, sort) = match kind {
            FunctionKind::Call => (CALL, "post", "It commits without coordination."),
            FunctionKind::Ordered => (CALL, "post", "It takes the ordered lane."),
            FunctionKind::Query => (QUERY, "get", "One organisation answers."),
            FunctionKind::Seal => continue,
        };
        let mut operation = document["paths"][general][method].clone();
        operation["operationId"] = taken.take(&format!("{ledger}.{name}")).into();
        operation["tags"] = json!([ledger]);
        operation["summary"] = description.split("\n\n").next().unwrap_or(name).replace('\n', " ").into();
        operation["description"] = format!("{description}\n\n{sort}").trim().into();
        if let Some(parameters) = operation["parameters"].as_array_mut() {
            parameters.retain(|parameter| parameter["in"] != "path");
        }
        let arguments = json_schema(&function.arguments);
        let result = result_schema(schema, function);
        let answer = &mut operation["responses"]["200"]["content"]["application/json"]["schema"];
        if *kind == FunctionKind::Query {
            *answer = result;
            add_parameters(&mut operation, query_parameters(&arguments));
        } else {
            *answer = document["components"]["schemas"]["Called"].clone();
            answer["properties"]["result"] = result;
            let required = arguments["required"].as_array().is_some_and(|names| !names.is_empty());
            operation["requestBody"] = request_body(arguments, required);
        }
        let path = general.replace("{ledger}", ledger).replace("{function}", name);
        document["paths"][path][method] = operation;
    }
    for event in schema.events.iter().filter(|event| event.name.is_ascii() && plain(&event.name)) {
        let name = taken.take(&format!("{ledger}.event.{}", event.name));
        document["components"]["schemas"][name] = json_schema(&event.data);
    }
}

/// An ordered call that closes a scope answers with the final result in place of its own.
fn result_schema(schema: &Schema, function: &FunctionSchema) -> Value {
    let own = json_schema(&function.result);
    match schema.functions.iter().find(|other| other.kind == FunctionKind::Seal) {
        Some(seal) if function.kind == FunctionKind::Ordered => {
            json!({"anyOf": [own, json_schema(&seal.result)]})
        }
        _ => own,
    }
}

/// A deployed contract may give any text as a schema.
fn json_schema(text: &Json) -> Value {
    portable::schema(&text.parse().unwrap_or_default())
}
