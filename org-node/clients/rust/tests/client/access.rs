//! Who is let in and what they are shown, when an organisation lags or lies.

use std::time::Duration;

use orderless_client::Error;
use orderless_ledger::{
    Access, Change, Checking, ReadPolicy, Refusal, Sender,
    wire::{Query, Request, Response},
};
use serde_json::json;
use tokio::time::timeout;

use crate::world::{Reaction, World};

/// In place of an HTTP status.
const SILENT: u16 = 0;
const LESS_THAN_A_REQUEST_MAY_TAKE: Duration = Duration::from_secs(9);

#[tokio::test]
async fn one_organisation_neither_lets_a_session_in_nor_shuts_it_out() {
    let denied = Err(Error::Denied("on purpose".into()));
    for (statuses, expected) in [
        ([200, 401, 401, 401].as_slice(), &denied),
        (&[401, 401, 401, 200], &denied),
        (&[200, 401, 401, 503], &denied),
        (&[SILENT, 401, 401, 401], &denied),
        (&[SILENT, 401, 401, 503], &denied),
        (&[401, 200, 200, 200], &Ok(())),
        (&[401, 200, 503, 503], &Ok(())),
        (&[200, 401, 401], &denied),
        (&[401, 200, 200], &Ok(())),
    ] {
        let world = World::new(statuses.len(), 2).await;
        for (org, &status) in statuses.iter().enumerate().filter(|(_, status)| **status != 200) {
            world.set(
                org,
                move |_, _| if status == SILENT { Reaction::Silent } else { Reaction::Status(status) },
            );
        }
        let client = world.client();
        let verdict = timeout(LESS_THAN_A_REQUEST_MAY_TAKE, client.check_session()).await;
        assert_eq!(verdict.as_ref(), Ok(expected), "{statuses:?}");
    }
}

/// So it is with a new member, and with one that has been restored.
#[tokio::test]
async fn a_node_whose_lane_is_behind_its_network_file_keeps_a_private_ballot_private() {
    let world = World::new(4, 2).await;
    let net = &mut world.state().net;
    let [ann, bob] = ["ann", "bob"].map(|name| net.client(name));
    net.order(0, &ann, ("voting", "create"), json!({"election": "city", "choices": ["a", "b"]})).unwrap();
    net.stop(3);
    net.enact(Change::SetAccess(Access { read: ReadPolicy::Private, ..Access::open("voting") }));
    net.call(0, &ann, ("voting", "vote"), json!({"election": "city", "choice": "b"})).unwrap();
    net.restart(3);
    net.gossip();

    let query = Query {
        client: bob.client().clone(),
        function: "ballot".into(),
        arguments: json!({"election": "city", "voter": ann.client()}).into(),
    };
    let sender = Sender::Client(bob.certificate.clone());
    for org in [0, 3] {
        let request = Request::query("voting", vec![query.clone()]);
        let answer = match net.org(org).answer_to(&sender, request, net.now, Checking::Singly).unwrap() {
            Response::Answers { mut results, .. } => results.remove(0),
            Response::Refused(refusal) => Err(refusal),
            other => panic!("{other:?}"),
        };
        assert_eq!(answer.map_err(|refusal| refusal.code), Err(Refusal::PRIVATE_LEDGER.into()));
    }
}
