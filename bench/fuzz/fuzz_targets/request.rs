//! Whatever a client or peer sends, an organisation answers it and has no fault.

#![no_main]

use orderless_fuzz::{World, message, seed};
use orderless_ledger::{
    OrgId, Sender, Session,
    wire::{Request, Response, to_message},
};

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    let (test, ann) = (&world.test, &world.ann);
    let sender = Sender::Client(ann.certificate.clone());
    let session = Session::open(test.network().id(), sender, &ann.secret, OrgId(1), test.now);
    world.requests().iter().map(to_message).chain([to_message(&session), session.to_token().into()]).collect()
}

libfuzzer_sys::fuzz_target!(init: seed("request", World::with(seeds)), |bytes: &[u8]| {
    if let Some(request) = message::<Request>(bytes) {
        World::with(|World { test, .. }| {
            test.org(0).is_ready(&request).unwrap();
            let response = test.ask(0, request);
            assert_eq!(message::<Response>(&to_message(&response)), Some(response));
        });
    }
    if let Some(session) = message(bytes).or_else(|| Session::from_token(str::from_utf8(bytes).ok()?).ok()) {
        World::with(|World { test, .. }| test.org(0).membership().authenticate(&session, test.now).ok());
    }
});
