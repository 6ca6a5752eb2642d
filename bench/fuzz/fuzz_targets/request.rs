//! Whatever a client or peer sends, an organisation answers it and has no fault.

#![no_main]

use orderless_fuzz::{World, message, seed};
use orderless_ledger::{
    Checking, ClientId, OrgId, Sender, Session,
    wire::{Request, Response, to_message},
};

fn seeds(world: &mut World) -> Vec<Vec<u8>> {
    let (test, ann) = (&world.test, &world.ann);
    let sender = Sender::Client(ann.certificate.clone());
    let session = Session::open(test.network().id(), sender, &ann.secret, OrgId(1), test.now);
    world.requests().iter().map(to_message).chain([to_message(&session), session.to_token().into()]).collect()
}

/// The ledger `voting` is private, and the client is no auditor.
fn check_private(client: &ClientId, request: &Request, response: Response) {
    match (request, response) {
        (Request::Events { ledger, .. }, Response::Events(blocks)) if ledger == "voting" => {
            for entry in blocks.into_iter().flat_map(|block| block.entries) {
                assert!(entry.called.is_none_or(|called| called.client == *client));
                assert!(entry.events.iter().flat_map(|event| event.addressee()).all(|to| to == *client));
            }
        }
        (
            Request::Blocks { ledger, .. } | Request::Explore { ledger, .. } | Request::Mirror { ledger, .. },
            response,
        ) if ledger == "voting" => assert!(matches!(response, Response::Refused(_))),
        (Request::Push { .. } | Request::Survey { .. } | Request::Slots { .. }, response) => {
            assert!(matches!(response, Response::Refused(_)))
        }
        _ => {}
    }
}

libfuzzer_sys::fuzz_target!(init: seed("request", World::with(seeds)), |bytes: &[u8]| {
    if let Some(request) = message::<Request>(bytes) {
        World::with(|World { test, ann, .. }| {
            let client = Sender::Client(ann.certificate.clone());
            let response = test.org(2).answer_to(&client, request.clone(), test.now, Checking::Batched([1; 32]));
            check_private(ann.client(), &request, response.unwrap());
            test.org(0).is_ready(&request).unwrap();
            let response = test.ask(0, request);
            assert_eq!(message::<Response>(&to_message(&response)), Some(response));
        });
    }
    if let Some(session) = message(bytes).or_else(|| Session::from_token(str::from_utf8(bytes).ok()?).ok()) {
        World::with(|World { test, .. }| test.org(0).membership().authenticate(&session, test.now).ok());
    }
});
