//! A faulty trustee of the market. The real one does the work, and this drops or alters what that sends.

use futures::future::join;
use orderless_client::Error;
use orderless_ledger::Blob;
use orderless_trustee::{Node, RunningNode};
use serde_json::{Value, json};

use super::tampering::{INDEX, bytes_of, deal_bad_share, swap_points};
use crate::{host::Host, plan::MARKET, polls::Duty, sale::Conduct};

pub async fn call(
    host: &Host,
    node: &RunningNode,
    conduct: Conduct,
    function: &str,
    mut arguments: Value,
) -> Result<(), Error> {
    let note = |what| host.machine.world.note(what, format_args!("{} in {function}", host.name()));
    match (conduct, function) {
        (Conduct::Silent, _) => {
            note("market's trustee: silent");
            return Ok(());
        }
        (Conduct::SilentAfterKeying, "open_bids" | "report_tie" | "settle") => {
            note("market's trustee: silent after keying");
            return Ok(());
        }
        (Conduct::BadShare, "make_key") => {
            let mut message = bytes_of(&arguments["message"]);
            let duty = node.query(MARKET, "key_duty", json!({ "key": arguments["key"] })).await?;
            let record = bytes_of(&duty.parse::<Value>().unwrap_or_default()["keying"]);
            if message[0] == Duty::Reveal as u8 && !record.is_empty() {
                note("market's trustee: bad share");
                deal_bad_share(&mut message, &record, &host.name());
                arguments["message"] = json!(Blob(message));
            }
        }
        (Conduct::Lies, "report_tie") => {
            note("market's trustee: tie misreported");
            arguments["bidders"].as_array_mut().expect("a report lists bidders").reverse();
        }
        (Conduct::Lies, "open_bids") => {
            note("market's trustee: false part");
            let mut part = bytes_of(&arguments["part"]);
            swap_points(&mut part[INDEX..]);
            arguments["part"] = json!(Blob(part));
            let make_void = node.call(MARKET, "settle", json!({ "lot": arguments["lot"] }));
            return join(node.call(MARKET, function, arguments), make_void).await.0;
        }
        _ => {}
    }
    node.call(MARKET, function, arguments).await
}
