//! Invalid transactions, each one step away from a valid one that is never sent.

use std::sync::Arc;

use orderless_ledger::{
    Body, Certificate, Endorsement, Hash, NetworkId, OrgId, SecretKey, Transaction, encode,
    testing::{MemberKeys, key},
};

use crate::{history::Signed, world::World};

pub(super) fn endorse(network: &NetworkId, org: OrgId, key: &SecretKey, body: &Body) -> Vec<Endorsement> {
    let signature = Endorsement::sign(network, org, key, &[body.id()]);
    Endorsement::open(network, (org, &key.public()), &[body.id()], signature).expect("it has just signed")
}

/// `secret` is the key that has signed it.
pub fn forge(world: &World, secret: &SecretKey, mut signed: Signed) -> Signed {
    let stranger = key("stranger");
    let Transaction { body, endorsements, .. } = signed.transaction.clone();
    let (mut proposal, mut write_set) = body.open().expect("it was endorsed");
    let first = endorsements[0].org();
    let others = endorsements[1..].to_vec();
    let first_key = &MemberKeys::of(usize::from(first.0) - 1).node[0];
    let replacing_first = |by: Vec<_>| Transaction::sign(body.clone(), [by, others.clone()].concat(), secret);
    let (what, transaction) = match world.dice.below(9) {
        0 => ("forgery: too few endorsements", replacing_first(Vec::new())),
        1 | 2 if !others.is_empty() => ("forgery: one endorser twice", replacing_first(others[..1].to_vec())),
        3 => ("forgery: a stranger endorses", replacing_first(endorse(&world.id, first, &stranger, &body))),
        4 => {
            let elsewhere = endorse(&Hash::default(), first, first_key, &body);
            ("forgery: endorsed for another network", replacing_first(elsewhere))
        }
        5 => ("forgery: a stranger signs", Transaction::sign(body.clone(), endorsements, &stranger)),
        6 => {
            // Its endorsers are as gullible as could be, and the certificate must still be checked.
            let Certificate { client, key, issued, expires, .. } = Certificate::clone(&signed.certificate);
            let certificate = Certificate::issue(&world.id, &stranger, client, key, (issued, expires));
            signed.certificate = Arc::new(certificate.expect("the key is sound"));
            proposal.certificate = signed.certificate.id(&world.id);
            let body = Body::new(&world.id, &proposal, &encode(&write_set));
            let again = endorsements.iter().map(Endorsement::org).flat_map(|org| {
                endorse(&world.id, org, &MemberKeys::of(usize::from(org.0) - 1).node[0], &body)
            });
            ("forgery: a stranger certifies", Transaction::sign(body.clone(), again.collect(), secret))
        }
        _ => {
            write_set.operations.extend(write_set.operations.clone());
            let body = Body::new(&world.id, &proposal, &encode(&write_set));
            ("forgery: write-set altered", Transaction::sign(body, endorsements, secret))
        }
    };
    world.note(what, format_args!("{:?}", transaction.id()));
    signed.transaction = transaction;
    world.history.borrow_mut().forgeries.push(signed.clone());
    signed
}
