//! JSON Schema as the usual generators of clients read it.
//!
//! They stumble over much that the standard allows, such as a schema of `true` or a list without `items`. And a
//! deployed contract may give any object as a schema, which must not spoil the description of the other ledgers. So
//! every schema is rebuilt from the keywords known here. Whatever is left out only makes it accept more.

use std::collections::BTreeSet;

use serde_json::{Map, Value, json};

const TYPES: [&str; 7] = ["array", "boolean", "integer", "null", "number", "object", "string"];

/// Rebuilds every schema of an OpenAPI document.
pub(super) fn document(document: &mut Value) {
    let components = document["components"]["schemas"].as_object().into_iter().flatten();
    let references = components.map(|(name, _)| format!("#/components/schemas/{name}")).collect();
    let rebuilder = Rebuilder { references };
    document["components"]["schemas"] = rebuilder.by_name(&document["components"]["schemas"]).into();
    rebuilder.within(&mut document["components"]["responses"]);
    rebuilder.within(&mut document["paths"]);
}

/// Rebuilds a schema that may refer to no other.
pub(super) fn schema(given: &Value) -> Value {
    Rebuilder { references: BTreeSet::new() }.schema(given)
}

/// What is left of a name once a generator has made an identifier of it.
pub(super) fn folded(name: &str) -> String {
    name.chars().filter(|letter| letter.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

struct Rebuilder {
    /// What a `$ref` may be. A generator fails on any other, or fetches it.
    references: BTreeSet<String>,
}

impl Rebuilder {
    /// Finds the schemas in a part of the document that is no schema itself.
    fn within(&self, part: &mut Value) {
        match part {
            Value::Array(items) => items.iter_mut().for_each(|item| self.within(item)),
            Value::Object(fields) => {
                for (name, field) in fields {
                    match name.as_str() {
                        "schema" | "x-data" => *field = self.schema(field),
                        _ => self.within(field),
                    }
                }
            }
            _ => {}
        }
    }

    fn schema(&self, given: &Value) -> Value {
        let keywords = given.as_object().into_iter().flatten();
        let kept = keywords.filter_map(|(name, value)| Some((name.clone(), self.keyword(name, value)?)));
        let mut schema = Value::Object(kept.collect());
        if has_type(&schema, "array") && schema["items"].is_null() && schema["prefixItems"].is_null() {
            schema["items"] = json!({});
        }
        // In TypeScript it would be an object that can hold nothing.
        let has_no_fields = ["properties", "additionalProperties", "allOf", "anyOf", "oneOf", "$ref"]
            .iter()
            .all(|name| schema[name].is_null());
        if has_type(&schema, "object") && has_no_fields {
            schema["additionalProperties"] = json!({});
        }
        if is_plain_default(&schema, &given["default"]) {
            schema["default"] = given["default"].clone();
        }
        schema
    }

    fn by_name(&self, given: &Value) -> Map<String, Value> {
        let schemas = given.as_object().into_iter().flatten();
        schemas.map(|(name, schema)| (name.clone(), self.schema(schema))).collect()
    }

    /// The keyword's value, unless it is unknown or malformed.
    fn keyword(&self, name: &str, value: &Value) -> Option<Value> {
        let keep_if = |is_sound: bool| is_sound.then(|| value.clone());
        let is_type = |value: &Value| TYPES.iter().any(|known| value == known);
        match name {
            "additionalProperties" if value == false => Some(value.clone()),
            "items" | "additionalProperties" | "propertyNames" | "contentSchema" => Some(self.schema(value)),
            "properties" => value.is_object().then(|| self.by_name(value).into()),
            "allOf" | "anyOf" | "oneOf" | "prefixItems" => {
                let parts = value.as_array().filter(|parts| !parts.is_empty())?;
                Some(parts.iter().map(|part| self.schema(part)).collect())
            }
            "$ref" => keep_if(self.references.contains(value.as_str()?)),
            "type" => keep_if(is_type(value) || is_list_of(value, is_type)),
            "required" => keep_if(is_list_of(value, Value::is_string)),
            "enum" => keep_if(is_plain_enum(value)),
            "const" => keep_if(is_scalar(value)),
            "examples" => keep_if(is_list_of(value, is_scalar)),
            "description" | "format" | "pattern" | "contentMediaType" => keep_if(value.is_string()),
            "minimum" | "maximum" | "exclusiveMinimum" | "exclusiveMaximum" => keep_if(value.is_number()),
            "minLength" | "maxLength" | "minItems" | "maxItems" => keep_if(value.is_u64()),
            "uniqueItems" | "deprecated" => keep_if(value.is_boolean()),
            _ => None,
        }
    }
}

fn has_type(schema: &Value, name: &str) -> bool {
    let types = &schema["type"];
    types == name || types.as_array().is_some_and(|types| types.contains(&name.into()))
}

fn is_scalar(value: &Value) -> bool {
    value.is_string() || value.is_number() || value.is_boolean()
}

fn is_list_of(value: &Value, fits: impl Fn(&Value) -> bool) -> bool {
    value.as_array().is_some_and(|items| !items.is_empty() && items.iter().all(fits))
}

/// Whether its values are of one type, and can each have a name in generated code.
fn is_plain_enum(values: &Value) -> bool {
    let mut names = BTreeSet::new();
    let mut texts = values.as_array().into_iter().flatten().filter_map(Value::as_str);
    let are_texts = is_list_of(values, |value| value.is_string() || value.is_null());
    is_list_of(values, Value::is_i64) || (are_texts && texts.all(|text| names.insert(folded(text))))
}

/// A generator writes a default into its code, and drops the route if that fails.
fn is_plain_default(schema: &Value, default: &Value) -> bool {
    let is_of_type = match default {
        Value::Bool(_) => has_type(schema, "boolean"),
        Value::Number(number) => has_type(schema, "integer") && !number.is_f64(),
        Value::String(_) => has_type(schema, "string") && schema["format"].is_null(),
        _ => false,
    };
    let is_allowed = schema["enum"].as_array().is_none_or(|values| values.contains(default));
    is_of_type && is_allowed && schema["const"].is_null()
}
