//! A contract for greedy clients, whose one function seals as many scopes as a call may.

use orderless_ledger::{
    Json, Refusal,
    abi::{Contract, FunctionKind, FunctionSchema, Host, HostCall, Invocation, Schema, WriteSet},
    limits::MAX_SEALS_PER_CALL,
};
use serde_json::json;

/// Its function. The scopes are named after the arguments.
pub const SEAL_MANY: &str = "seal_many";

pub struct Bulk(Schema);

impl Default for Bulk {
    fn default() -> Self {
        let function = FunctionSchema {
            name: SEAL_MANY.into(),
            kind: FunctionKind::Ordered,
            description: String::new(),
            arguments: json!({}).into(),
            result: Json::default(),
            attach: None,
        };
        Self(Schema { name: "bulk".into(), functions: vec![function], ..Schema::default() })
    }
}

impl Contract for Bulk {
    fn schema(&self) -> &Schema {
        &self.0
    }

    /// The deadline has passed already. Unlike a close, it leaves the client no results to wait for.
    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        for number in 0..MAX_SEALS_PER_CALL {
            let scope = format!("{} {number}", invocation.arguments.as_str());
            host.call(HostCall::Seal { scope, at: Some(invocation.time) })?;
        }
        Ok(WriteSet::default())
    }
}
