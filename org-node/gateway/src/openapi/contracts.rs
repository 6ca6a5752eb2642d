//! A path for each function of each ledger, made from the general route's description and the contract's schema.

use std::sync::Arc;

use futures::future::join_all;
use orderless_ledger::{
    Json,
    abi::{FunctionKind, FunctionSchema, Schema},
};
use serde_json::{Value, json};
use tokio::time::timeout;

use super::{add_parameters, query_parameters, request_body};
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
    for (ledger, schema) in names.iter().zip(schemas) {
        let Ok(Ok(schema)) = schema else { continue };
        tags.push(json!({"name": ledger, "description": schema.description}));
        describe_ledger(&mut document, ledger, &schema);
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

fn describe_ledger(document: &mut Value, ledger: &str, schema: &Schema) {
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
        operation["operationId"] = format!("{ledger}.{name}").into();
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
        document["components"]["schemas"][format!("{ledger}.event.{}", event.name)] =
            json_schema(&event.data);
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
    text.parse().ok().filter(Value::is_object).unwrap_or_else(|| json!({}))
}
