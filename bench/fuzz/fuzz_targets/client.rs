//! What the client reads: saved calls, event ids, and `key=value` arguments under any contract's schema.

#![no_main]

use std::sync::LazyLock;

use orderless_client::{Arguments, Cursor, Prepared};
use orderless_fuzz::{World, seed};
use orderless_ledger::{
    Json, NetworkId,
    abi::{FunctionKind, FunctionSchema},
    encode,
};

static NETWORK: LazyLock<NetworkId> = LazyLock::new(|| World::with(|world| *world.test.network().id()));

fn seeds() -> Vec<Vec<u8>> {
    let create = orderless_voting::contract().schema().function("create").unwrap().arguments.clone();
    let words = format!("{}\nelection=city\nchoices=[\"a\"]\nroll=ann@org1\nkeys={{}}", create.0);
    let (bundle, call) = World::with(|world| (world.unsent.bundle(), world.unordered.clone()));
    let saved = [encode(&(1_u8, *NETWORK, 0_u8, bundle)), encode(&(1_u8, *NETWORK, 1_u8, call))];
    assert!(
        saved.iter().all(|bytes| Prepared::from_bytes(&NETWORK, bytes).is_ok()),
        "calls are saved otherwise now"
    );
    saved.into_iter().chain([words.into(), "1-0-42-1".into()]).collect()
}

/// The first line is a schema, and each other one an argument.
fn read_arguments(text: &str) {
    let lines: Vec<&str> = text.split('\n').collect();
    let function = FunctionSchema {
        name: "run".into(),
        kind: FunctionKind::Call,
        description: String::new(),
        arguments: Json(lines[0].into()),
        result: Json::default(),
        attach: None,
    };
    if let Ok(json) = Arguments::of(&function).read_words(&lines[1..]) {
        json.parse::<serde::de::IgnoredAny>().unwrap();
    }
}

libfuzzer_sys::fuzz_target!(init: seed("client", seeds()), |bytes: &[u8]| {
    if let Ok(prepared) = Prepared::from_bytes(&NETWORK, bytes) {
        assert_eq!(Prepared::from_bytes(&NETWORK, &prepared.to_bytes()).unwrap().id(), prepared.id());
    }
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(cursor) = text.parse::<Cursor>() {
        assert_eq!(cursor.to_string().parse::<Cursor>().unwrap().to_string(), cursor.to_string());
    }
    read_arguments(text);
});
