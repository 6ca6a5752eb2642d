//! Revoking a client, and letting it back in.

use super::*;
use crate::{testing::key, wire::Recording};

impl TestNetwork {
    fn govern(&mut self, body: impl FnOnce(&Credential, Timestamp) -> CallBody) -> Result<(), String> {
        let sender = self.client("admin");
        let call = body(&sender, self.tick()).sign(self.network().id(), &sender.secret);
        self.run(0, &Arc::new(call)).unwrap().result.map(drop).map_err(|refusal| refusal.code)
    }

    fn revoke_ann(&mut self, administrator: usize, until: Timestamp) -> Result<(), String> {
        let ann = self.client("ann").client().clone();
        let revocation = Revocation::sign(self.network().id(), &self.keys(administrator).admin, ann, until);
        self.govern(|sender, clock| CallBody::revoke(sender, clock, &revocation))
    }

    fn reinstate_ann(&mut self, key: &SecretKey, lifts: Timestamp) -> Result<(), String> {
        let ann = self.client("ann").client().clone();
        let reinstatement = Reinstatement::sign(self.network().id(), key, ann, lifts);
        self.govern(|sender, clock| CallBody::reinstate(sender, clock, &reinstatement))
    }

    /// Whether ann can vote with a certificate that is issued now.
    fn renewed_ann_votes(&mut self) -> bool {
        let ann = self.client("ann");
        let secret = key("renewed");
        let life = (self.tick(), ann.certificate.expires);
        let issuer = &self.keys(0).issuer;
        let certificate =
            Certificate::issue(self.network().id(), issuer, ann.client().clone(), secret.public(), life);
        self.votes(&Credential { certificate: certificate.unwrap().into(), secret })
    }

    fn votes(&mut self, voter: &Credential) -> bool {
        let voted = self.call(0, voter, (APP, "vote"), json!({ "scope": "city", "choice": "b" }));
        voted.inspect_err(|refusal| assert!(refusal.message.contains("revoked"), "{refusal:?}")).is_ok()
    }
}

#[test]
fn a_revoked_client_is_refused_on_both_lanes() {
    let mut test = network(4, 2);
    let early = test.signed("ann", "note", json!({}));
    assert_eq!(test.revoke_ann(1, test.now), Err("not_authorised".into()));
    test.revoke_ann(0, test.now).unwrap();
    test.restart(0);
    assert!(!test.votes(&test.client("ann")));
    assert!(matches!(test.submit(0, &early), Recording::Refused(_)));
    let early_id = early.body.id(test.network().id());
    test.agree(vec![test.forge(3, 2, |chunk| (chunk.calls, chunk.bodies) = (vec![early_id], vec![early]))]);
    test.settle();
    assert!(test.outcome(0, APP, early_id).unwrap().result.unwrap_err().message.contains("revoked"));
}

#[test]
fn only_its_administrator_lets_a_revoked_client_back_in_and_it_is_the_same_voter() {
    let mut test = network(4, 2);
    let [admin, issuer] = [test.keys(0).admin.clone(), test.keys(0).issuer.clone()];
    test.cast("ann", "a", &[0]);
    let until = test.now;
    test.revoke_ann(0, until).unwrap();
    test.restart(0);
    assert!(!test.renewed_ann_votes());
    assert_eq!(test.reinstate_ann(&issuer, until), Err("not_authorised".into()));

    test.reinstate_ann(&admin, until).unwrap();
    test.restart(0);
    assert!(test.renewed_ann_votes());
    assert!(!test.votes(&test.client("ann")));
    test.settle();
    test.assert_all("tally", "city", json!({ "b": 1 }));
}

#[test]
fn neither_a_revocation_nor_a_reinstatement_can_be_replayed() {
    let mut test = network(4, 2);
    let admin = test.keys(0).admin.clone();
    let first = test.now;
    test.revoke_ann(0, first).unwrap();
    test.reinstate_ann(&admin, first).unwrap();
    assert_eq!(test.revoke_ann(0, first), Err("stale_revocation".into()));
    assert!(test.renewed_ann_votes());

    let second = test.tick();
    test.revoke_ann(0, second).unwrap();
    assert_eq!(test.reinstate_ann(&admin, first), Err("stale_reinstatement".into()));
    assert!(!test.renewed_ann_votes());
}

#[test]
fn a_client_that_was_renewed_in_format_1_stays_in_after_the_upgrade() {
    let mut test = network_in(Format::FIRST, 4);
    let admin = test.keys(0).admin.clone();
    let until = test.now;
    test.revoke_ann(0, until).unwrap();
    assert_eq!(test.reinstate_ann(&admin, until), Err(Refusal::UNKNOWN_FUNCTION.into()));
    assert!(test.renewed_ann_votes());
    test.enact(Change::UpgradeFormat { format: Format::LATEST });
    test.restart(0);
    assert!(test.renewed_ann_votes());
    assert!(!test.votes(&test.client("ann")));
    test.settle();
    test.assert_all("tally", "city", json!({ "b": 1 }));
}
