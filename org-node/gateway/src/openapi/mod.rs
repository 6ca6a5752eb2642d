//! `/openapi.json`. The fixed routes are described from their handlers' types as they are added to the router, and
//! `contracts` adds a path for each function that the network has at the moment.

mod contracts;
mod portable;

pub(crate) mod shapes;

use std::sync::Arc;

use axum::{
    Router,
    handler::Handler,
    http::{Method, StatusCode},
    routing::on,
};
pub(crate) use contracts::document;

use schemars::{JsonSchema, SchemaGenerator, generate::SchemaSettings};
use serde_json::{Value, json};

use crate::{
    Shared,
    limits::{MAX_AFTER, MAX_IDEMPOTENCY_KEY_BYTES},
    problem,
};

const TX_PATTERN: &str = "[0-9a-fA-F]{64}";

/// A router and its description.
pub(crate) struct Api {
    router: Router<Arc<Shared>>,
    paths: Value,
    answers: SchemaGenerator,
    tag: &'static str,
}

/// The description of one route.
pub(crate) struct Operation<'a> {
    fields: &'a mut Value,
    answers: &'a mut SchemaGenerator,
}

impl Api {
    pub fn new() -> Self {
        let mut settings = SchemaSettings::draft2020_12().for_serialize();
        settings.definitions_path = "/components/schemas".into();
        Self { router: Router::new(), paths: json!({}), answers: settings.into_generator(), tag: "" }
    }

    /// Groups the routes that follow.
    pub fn tagged(&mut self, tag: &'static str) -> &mut Self {
        self.tag = tag;
        self
    }

    pub fn add<T: 'static>(
        &mut self,
        method: Method,
        path: &str,
        handler: impl Handler<T, Arc<Shared>>,
        id: &str,
        summary: &str,
    ) -> Operation<'_> {
        let filter = method.clone().try_into().expect("it is a standard method");
        self.router = std::mem::take(&mut self.router).route(path, on(filter, handler));
        let variables = path.split('/').filter_map(|part| part.strip_prefix('{')?.strip_suffix('}'));
        let fields = &mut self.paths[path][method.as_str().to_lowercase()];
        let failure = |name| json!({"$ref": format!("#/components/responses/{name}")});
        *fields = json!({
            "operationId": id,
            "summary": summary,
            "tags": [self.tag],
            "parameters": variables.map(path_parameter).collect::<Vec<_>>(),
            "responses": {"4XX": failure("Refused"), "5XX": failure("Failed")},
        });
        Operation { fields, answers: &mut self.answers }
    }

    pub fn finish(mut self) -> (Router<Arc<Shared>>, Value) {
        let content =
            json!({problem::MEDIA_TYPE: {"schema": self.answers.subschema_for::<problem::Document>()}});
        let refused = "Refused: 400 malformed, 401 no valid token, 403 not allowed, 404 no such thing, 409 the \
                       contract says no, 413 too large, 422 a reused Idempotency-Key, 429 too many requests.";
        let failed = "503: try again. 504: the call may count; repeat it only with the same Idempotency-Key.";
        let mut document = json!({
            "openapi": "3.1.0",
            "info": {
                "title": "Orderless gateway",
                "version": env!("CARGO_PKG_VERSION"),
                "description": "The gateway holds its users' keys and signs for them. A token acts as one identity.",
            },
            "security": [{"token": []}],
            "paths": self.paths,
            "components": {
                "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
                "responses": {
                    "Refused": {"description": refused, "content": content},
                    "Failed": {"description": failed, "content": content},
                },
                "schemas": self.answers.take_definitions(true),
            },
        });
        portable::document(&mut document);
        (self.router, document)
    }
}

impl Operation<'_> {
    /// It needs no token.
    pub fn public(self) -> Self {
        self.fields["security"] = json!([]);
        self
    }

    /// Each field of `T` is a parameter in the query string.
    pub fn query<T: JsonSchema>(self) -> Self {
        add_parameters(self.fields, query_parameters(&input_schema::<T>()));
        self
    }

    pub fn header(self, name: &str) -> Self {
        add_parameters(self.fields, [header_parameter(name)]);
        self
    }

    pub fn body<T: JsonSchema>(self, required: bool) -> Self {
        self.fields["requestBody"] = request_body(input_schema::<T>(), required);
        self
    }

    /// The body is a file, as it is.
    pub fn file_body(self) -> Self {
        let content = json!({"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}});
        self.fields["requestBody"] = json!({"required": true, "content": content});
        self
    }

    pub fn csv(self) -> Self {
        self.answer(StatusCode::OK, json!({"text/csv": {"schema": {"type": "string"}}}))
    }

    pub fn json<T: JsonSchema>(self, status: StatusCode) -> Self {
        let schema = self.answers.subschema_for::<T>();
        self.answer(status, json!({"application/json": {"schema": schema}}))
    }

    /// A stream of server-sent events whose `data` is a `T`.
    pub fn events<T: JsonSchema>(self) -> Self {
        let data = self.answers.subschema_for::<T>();
        self.answer(
            StatusCode::OK,
            json!({"text/event-stream": {"schema": {"type": "string"}, "x-data": data}}),
        )
    }

    pub fn text(self) -> Self {
        self.answer(StatusCode::OK, json!({"text/plain": {"schema": {"type": "string"}}}))
    }

    /// A download of this media type.
    pub fn file(self, media_type: &str) -> Self {
        if media_type.starts_with("text/") {
            return self.answer(StatusCode::OK, json!({media_type: {"schema": {"type": "string"}}}));
        }
        // Generators know bytes only under the general type.
        let bytes = json!({"schema": {"type": "string", "format": "binary"}});
        self.answer(StatusCode::OK, json!({media_type: bytes, "application/octet-stream": bytes}))
    }

    pub fn empty(self) {
        self.fields["responses"]["204"] = json!({"description": "Done"});
    }

    fn answer(self, status: StatusCode, content: Value) -> Self {
        self.fields["responses"][status.as_str()] =
            json!({"description": status.canonical_reason(), "content": content});
        self
    }
}

fn input_schema<T: JsonSchema>() -> Value {
    let mut settings = SchemaSettings::draft2020_12();
    settings.inline_subschemas = true;
    settings.meta_schema = None;
    settings.into_generator().into_root_schema_for::<T>().to_value()
}

fn request_body(schema: Value, required: bool) -> Value {
    json!({"required": required, "content": {"application/json": {"schema": schema}}})
}

fn add_parameters(operation: &mut Value, parameters: impl IntoIterator<Item = Value>) {
    operation["parameters"].as_array_mut().expect("every operation has the list").extend(parameters);
}

/// One for each property of an object's schema. Lists and objects are text that holds JSON: generators drop a
/// parameter with `content`, or write it in another way.
fn query_parameters(object: &Value) -> Vec<Value> {
    let properties = object["properties"].as_object().into_iter().flatten();
    let parameters = properties.map(|(name, schema)| {
        let required = object["required"].as_array().is_some_and(|names| names.contains(&json!(name)));
        let mut parameter = json!({"name": name, "in": "query", "required": required});
        let mut schema = if schema.is_object() { schema.clone() } else { json!({}) };
        if let Some(description) = schema["description"].as_str() {
            parameter["description"] = description.into();
        }
        // A query string has no null: what is optional is left out.
        if let Some([kind, null]) = schema["type"].as_array().map(Vec::as_slice)
            && null == "null"
        {
            schema["type"] = kind.clone();
        }
        if schema["format"] == "uint64" && schema["maximum"].is_null() {
            schema["maximum"] = u64::MAX.into();
        }
        parameter["schema"] = match schema["type"].as_str() {
            Some("string" | "integer" | "number" | "boolean") => schema,
            Some("array" | "object") => {
                let description = schema["description"].as_str().unwrap_or_default();
                parameter["description"] = format!("{description} Write it as JSON.").trim().into();
                json!({"type": "string", "contentMediaType": "application/json", "contentSchema": schema})
            }
            _ => json!({"type": "string"}),
        };
        parameter
    });
    parameters.collect()
}

fn path_parameter(name: &str) -> Value {
    let text = json!({"type": "string", "minLength": 1});
    let (description, schema) = match name {
        "ledger" => ("The ledger's name.", text),
        "function" => ("The function's name.", text),
        "id" => ("The user, as `name@org`.", text),
        "token_id" => ("The token's id, which is no secret.", text),
        "key" => ("The Idempotency-Key of an earlier request.", text),
        "tx" => ("The call's id.", json!({"type": "string", "pattern": format!("^{TX_PATTERN}$")})),
        "election" => ("The election's name.", text),
        "public_key" => {
            ("A voter's public key.", json!({"type": "string", "pattern": format!("^{TX_PATTERN}$")}))
        }
        "tracker" => ("A ballot's tracker.", json!({"type": "string", "pattern": format!("^{TX_PATTERN}$")})),
        "height" => ("Counts from 1.", json!({"type": "integer", "minimum": 1, "maximum": u64::MAX})),
        _ => unreachable!("the path parameter {name} has no description"),
    };
    json!({"name": name, "in": "path", "required": true, "description": description, "schema": schema})
}

fn header_parameter(name: &str) -> Value {
    let (description, pattern) = match name {
        "Idempotency-Key" => (
            "Requests of one identity with one key make one call, however often they are sent.",
            format!("^[\\t -~]{{1,{MAX_IDEMPOTENCY_KEY_BYTES}}}$"),
        ),
        "Orderless-After" => (
            "Transactions that the answer must reflect, with commas between them.",
            format!("^{TX_PATTERN}( *, *{TX_PATTERN}){{0,{}}}$", MAX_AFTER - 1),
        ),
        "Orderless-Org" => ("Ask this organisation and no other.", "^[a-z][a-z0-9_-]*$".into()),
        "Last-Event-ID" => ("Start after this event; 0 gives the whole history.", "^[0-9]{0,19}$".into()),
        _ => unreachable!("the header {name} has no description"),
    };
    json!({"name": name, "in": "header", "description": description, "schema": {"type": "string", "pattern": pattern}})
}
