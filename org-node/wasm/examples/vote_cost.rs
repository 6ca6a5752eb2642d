//! Times a vote in the contract alone, natively and as WebAssembly.
//!
//!     cargo run --release -p orderless-wasm --example vote_cost [MODULE]

use std::{collections::BTreeMap, error::Error, hint::black_box, path::Path, time::Instant};

use orderless_abi::{
    Blob, Contract, FunctionKind, Hash, Host, HostCall, HostReply, Invocation, Json, Refusal, Timestamp,
};

const ROUNDS: u32 = 50;
const VOTES_PER_ROUND: u32 = 200;

#[derive(Default)]
struct AgreedState(BTreeMap<Blob, Option<Blob>>);

impl Host for AgreedState {
    fn call(&mut self, call: HostCall) -> Result<HostReply, Refusal> {
        match call {
            HostCall::Get { key } => Ok(HostReply::Bytes(self.0.get(&key).cloned().flatten())),
            HostCall::Put { key, value } => {
                self.0.insert(key, value);
                Ok(HostReply::Done)
            }
            _ => Err(Refusal::new(Refusal::CONTRACT_FAILED, "this host has only agreed state")),
        }
    }
}

/// Microseconds a vote in the fastest round, which is the one that other processes disturbed least.
fn measure(contract: &dyn Contract) -> Result<f64, Box<dyn Error>> {
    let create = Invocation {
        kind: FunctionKind::Ordered,
        function: "create".into(),
        arguments: Json(r#"{"election":"city","choices":["Ada","Grace"]}"#.into()),
        client: "voter123@org1".parse()?,
        client_key: Hash::default(),
        owner: "admin@org1".parse()?,
        time: Timestamp::default(),
    };
    let mut host = AgreedState::default();
    contract.invoke(&create, &mut host)?;
    let arguments = Json(r#"{"election":"city","choice":"Grace"}"#.into());
    let vote = Invocation { kind: FunctionKind::Call, function: "vote".into(), arguments, ..create };
    let mut fastest = f64::INFINITY;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        for _ in 0..VOTES_PER_ROUND {
            black_box(contract.invoke(&vote, &mut host)?);
        }
        fastest = fastest.min(start.elapsed().as_secs_f64() * 1e6 / f64::from(VOTES_PER_ROUND));
    }
    Ok(fastest)
}

fn main() -> Result<(), Box<dyn Error>> {
    let module = match std::env::args_os().nth(1) {
        Some(module) => module.into(),
        None => orderless_wasm::build(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../../contracts/voting"))?,
    };
    let bytes = std::fs::read(module)?;
    println!("native: {:.1} us a vote", measure(&*orderless_voting::contract())?);
    let cost = measure(&*orderless_wasm::compile(&bytes)?)?;
    println!("WebAssembly: {cost:.1} us a vote, from a module of {} bytes", bytes.len());
    Ok(())
}
