//! A contract written straight on the host interface: a poll and a bank account in each scope, and ways to misbehave.

use orderless_abi::*;
use serde_json::{Map, Value, json};

pub(super) struct App(Schema);

impl Default for App {
    fn default() -> Self {
        use FunctionKind::*;
        let kinds: [(FunctionKind, &[&str]); 4] = [
            (Call, &["vote", "deposit", "write", "call_host"]),
            (Query, &["tally", "balance", "unagreed", "journal", "query_host"]),
            (Ordered, &["close", "withdraw", "note", "ordered_host"]),
            (Seal, &["count"]),
        ];
        let functions = kinds.into_iter().flat_map(|(kind, names)| {
            names.iter().map(move |&name| FunctionSchema {
                name: name.into(),
                kind,
                description: String::new(),
                arguments: json!({ "properties": { "scope": {} } }).into(),
                result: Json::default(),
                attach: (name == "withdraw").then(|| "unagreed".into()),
            })
        });
        Self(Schema { name: "app".into(), functions: functions.collect(), ..Schema::default() })
    }
}

fn get(host: &mut dyn Host, key: &str) -> Result<Value, Refusal> {
    let HostReply::Bytes(bytes) = host.call(HostCall::Get { key: key.into() })? else { panic!() };
    Ok(bytes.map_or(Value::Null, |bytes| serde_json::from_slice(&bytes).unwrap()))
}

fn put(host: &mut dyn Host, key: &str, value: Value) -> Result<(), Refusal> {
    host.call(HostCall::Put { key: key.into(), value: Some(value.to_string().as_str().into()) }).map(drop)
}

fn balance(host: &mut dyn Host, scope: &str) -> Result<u64, Refusal> {
    let read = HostCall::Read { scope: scope.into(), path: vec!["paid".into()], read: StateRead::Entry };
    let HostReply::Entry(entry) = host.call(read)? else { panic!() };
    Ok(entry.sum.unwrap_or_default().up as u64 - get(host, scope)?.as_u64().unwrap_or(0))
}

impl Contract for App {
    fn schema(&self) -> &Schema {
        &self.0
    }

    fn invoke(&self, invocation: &Invocation, host: &mut dyn Host) -> Result<WriteSet, Refusal> {
        let arguments: Value = invocation.arguments.parse().unwrap();
        let scope = arguments["scope"].as_str().unwrap_or_default();
        let amount = arguments["amount"].as_u64().unwrap_or(0);
        let write = |at: &str, action| {
            let operations = vec![Operation { path: vec![at.into()], action }];
            Ok(WriteSet { scope: scope.into(), operations, ..WriteSet::default() })
        };
        let output = match invocation.function.as_str() {
            "vote" => {
                return write("poll", Action::Vote(arguments["choice"].as_str().expect("no choice").into()));
            }
            "deposit" => return write("paid", Action::Sum(Step::Up(amount))),
            "write" => return Ok(serde_json::from_value(arguments).unwrap()),
            "tally" | "count" => {
                let read = StateRead::Tally { after: None };
                let read = HostCall::Read { scope: scope.into(), path: vec!["poll".into()], read };
                let HostReply::Counts(counts) = host.call(read)? else { panic!() };
                let counts = counts
                    .into_iter()
                    .map(|(choice, count)| (String::from_utf8(choice.0).unwrap(), count.into()));
                counts.collect::<Map<_, _>>().into()
            }
            "balance" => balance(host, scope)?.into(),
            "unagreed" => {
                let HostReply::Ids(ids) = host.call(HostCall::Unagreed { scope: scope.into() })? else {
                    panic!()
                };
                json!(ids)
            }
            "close" => {
                json!(host.call(HostCall::Seal {
                    scope: scope.into(),
                    at: arguments["at"].as_u64().map(Timestamp)
                })?)
            }
            "withdraw" => {
                let (left, taken) = (balance(host, scope)?, get(host, scope)?.as_u64().unwrap_or(0));
                put(host, scope, (taken + amount).into())?;
                left.checked_sub(amount).ok_or(Refusal::new("overdraft", "not enough"))?.into()
            }
            "note" => {
                let mut journal = get(host, "journal")?.as_array().cloned().unwrap_or_default();
                journal.push(arguments["text"].clone());
                json!(put(host, "journal", journal.into())?)
            }
            "journal" => get(host, "journal")?,
            // Makes the calls in its arguments, and carries on whatever the host says.
            _ => {
                let calls: Vec<HostCall> = serde_json::from_value(arguments["calls"].clone()).unwrap();
                let replies: Vec<_> = calls.into_iter().map(|call| host.call(call).ok()).collect();
                if arguments["quiet"] == true { Value::Null } else { json!(replies) }
            }
        };
        Ok(WriteSet { output: output.into(), ..WriteSet::default() })
    }
}
