//! The calls that a node makes in its own name.

use super::*;
use crate::testing::key;

#[test]
fn only_the_present_node_key_speaks_for_a_node() {
    let mut test = network(4, 2);
    let node = test.client("@node@org2");
    let secret = key("impostor");
    let life = (test.now, node.certificate.expires);
    let issuer = &test.keys(1).issuer;
    let forged =
        Certificate::issue(test.network().id(), issuer, node.client().clone(), secret.public(), life);
    let impostor = Credential { certificate: forged.unwrap().into(), secret };
    let vote = |test: &mut TestNetwork, caller: &Credential| {
        let voted = test.call(0, caller, (APP, "vote"), json!({"scope": "city", "choice": "b"}));
        voted.map(drop).map_err(|refusal| refusal.code)
    };
    assert_eq!(vote(&mut test, &node), Ok(()));
    assert_eq!(vote(&mut test, &impostor), Err(Refusal::BAD_CERTIFICATE.into()));

    test.rotate_key(1);
    assert_eq!(vote(&mut test, &node), Err(Refusal::BAD_CERTIFICATE.into()));
    let renewed = test.client("@node@org2");
    assert_eq!(vote(&mut test, &renewed), Ok(()));
}
