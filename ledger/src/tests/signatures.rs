use curve25519_dalek::{EdwardsPoint, Scalar, constants::EIGHT_TORSION};
use sha2::{Digest, Sha512};

use super::*;
use crate::testing::key;

/// A signature whose R has a small-order component: good under the cofactored rule, bad under the other.
fn twisted(digest: &Hash, torsion: usize) -> (PublicKey, Signature) {
    let (secret, nonce) = (Scalar::from(12_345u64), Scalar::from(777u64));
    let public = EdwardsPoint::mul_base(&secret).compress().0;
    let commitment = (EdwardsPoint::mul_base(&nonce) + EIGHT_TORSION[torsion]).compress().0;
    let hash = Sha512::new_with_prefix(commitment).chain_update(public).chain_update(digest.0).finalize();
    let response = nonce + Scalar::from_bytes_mod_order_wide(&hash.into()) * secret;
    (PublicKey(Hash(public)), Signature([commitment, response.to_bytes()].concat().try_into().unwrap()))
}

#[test]
fn a_small_order_component_gets_one_verdict_alone_or_in_any_batch() {
    let (digest, honest) = (Hash([5; 32]), key("honest"));
    for round in 0..70u8 {
        let (public, signature) = twisted(&digest, usize::from(round % 7 + 1));
        let cofactorless = ed25519_dalek::VerifyingKey::from_bytes(&public.0.0).unwrap();
        assert!(cofactorless.verify_strict(&digest.0, &signature.0.into()).is_err());
        assert!(public.verifies(&digest, &signature));
        let mut batch = SignatureBatch::default();
        for _ in 0..round % 9 {
            batch.push(&honest.public(), &digest, &honest.sign(&digest));
        }
        batch.push(&public, &digest, &signature);
        assert!(batch.verify(Checking::Batched([round; 32])).into_iter().all(|good| good));
    }
}

/// Encodings of points of small order, canonical or not, and bytes that are no point.
fn odd_points() -> Vec<[u8; 32]> {
    let mut points: Vec<_> = EIGHT_TORSION.iter().map(|point| point.compress().0).collect();
    for lowest in [0xec, 0xed, 0xee, 0xef] {
        let mut bytes = [0xff; 32];
        bytes[0] = lowest;
        points.push(bytes);
        bytes[31] = 0x7f;
        points.push(bytes);
    }
    let mut negative_zero = EIGHT_TORSION[0].compress().0;
    negative_zero[31] |= 0x80;
    points.push(negative_zero);
    points
}

#[test]
fn the_batch_equation_and_ed25519_zebra_agree_on_odd_points_and_on_every_flipped_bit() {
    let (digest, honest) = (Hash([5; 32]), key("honest"));
    let good = honest.sign(&digest);
    let mut cases = Vec::new();
    for public in odd_points() {
        for commitment in odd_points() {
            cases.push((
                PublicKey(Hash(public)),
                Signature([commitment, [0; 32]].concat().try_into().unwrap()),
            ));
        }
    }
    for bit in 0..96 * 8 {
        let mut bytes = [&honest.public().0.0[..], &good.0].concat();
        bytes[bit / 8] ^= 1 << (bit % 8);
        let public = PublicKey(Hash(bytes[..32].try_into().unwrap()));
        cases.push((public, Signature(bytes[32..].try_into().unwrap())));
    }
    // The response plus the group's order is the same number, but is not reduced.
    let mut unreduced = good;
    let mut carry = 1;
    for (byte, order) in unreduced.0[32..].iter_mut().zip((-Scalar::ONE).to_bytes()) {
        let sum = u16::from(*byte) + u16::from(order) + carry;
        *byte = sum as u8;
        carry = sum >> 8;
    }
    cases.push((honest.public(), unreduced));

    let mut accepted = 0;
    for (public, signature) in cases {
        let theirs = ed25519_zebra::VerificationKey::try_from(public.0.0)
            .and_then(|key| key.verify(&ed25519_zebra::Signature::from_bytes(&signature.0), &digest.0))
            .is_ok();
        let mut batch = SignatureBatch::default();
        batch.push(&honest.public(), &digest, &good);
        batch.push(&public, &digest, &signature);
        batch.push(&public, &digest, &signature);
        batch.push(&honest.public(), &digest, &good);
        assert_eq!(batch.verify(CHECKING), [true, theirs, theirs, true], "{public} {signature:?}");
        accepted += usize::from(theirs);
    }
    assert!(accepted >= 12 * 12, "ZIP 215 accepts every pair of points of small order");
}

#[test]
fn two_bad_signatures_cannot_cancel_out_in_a_batch() {
    let (digest, honest) = (Hash([5; 32]), key("honest"));
    let good = honest.sign(&digest);
    let response = Scalar::from_bytes_mod_order(good.0[32..].try_into().unwrap());
    let mut batch = SignatureBatch::default();
    for shift in [Scalar::ZERO, Scalar::ONE, -Scalar::ONE] {
        let bytes = [&good.0[..32], (response + shift).as_bytes()].concat();
        batch.push(&honest.public(), &digest, &Signature(bytes.try_into().unwrap()));
    }
    assert_eq!(batch.verify(CHECKING), [true, false, false]);
}

#[test]
fn a_failed_batch_names_exactly_the_bad_signatures() {
    let signer = key("signer");
    for every in [1, 2, 7, 63] {
        for checking in [CHECKING, Checking::Singly] {
            let mut batch = SignatureBatch::default();
            let expected: Vec<bool> = (0..64).map(|place| place % every != 0).collect();
            for (place, &good) in (0..).zip(&expected) {
                let signed = Hash([if good { place } else { 255 }; 32]);
                batch.push(&signer.public(), &Hash([place; 32]), &signer.sign(&signed));
            }
            assert_eq!(batch.verify(checking), expected);
        }
    }
}

#[test]
fn a_small_order_key_is_refused_at_enrolment_and_when_an_issuer_certifies_it_anyway() {
    let test = network(4, 2);
    let (id, issuer, weak) =
        (test.network().id(), &test.keys(0).issuer, PublicKey(Hash(EIGHT_TORSION[1].compress().0)));
    let mut certificate = Certificate::clone(&test.client("ann").certificate);
    let refused = Certificate::issue(id, issuer, certificate.client.clone(), weak, (test.now, test.now));
    assert!(matches!(refused, Err(Denied::WeakKey(_))));
    certificate.key = weak;
    certificate.signature = issuer.sign(&certificate.digest(id));
    let expires = test.now + limits::MAX_SESSION;
    let session = Session::open(id, Sender::Client(certificate.into()), issuer, OrgId(1), expires);
    assert!(matches!(test.org(0).membership().authenticate(&session, test.now), Err(Denied::WeakKey(_))));
}

#[test]
fn a_session_is_good_for_one_organisation_one_key_and_a_limited_time() {
    let test = network(4, 2);
    let (ann, id, hour) = (test.client("ann"), test.network().id(), limits::MAX_SESSION);
    let open =
        |key, expires| Session::open(id, Sender::Client(ann.certificate.clone()), key, OrgId(1), expires);
    let session = Session::from_token(&open(&ann.secret, test.now + hour).to_token()).unwrap();
    assert_eq!(test.org(0).membership().authenticate(&session, test.now), Ok(()));
    assert_eq!(test.org(1).membership().authenticate(&session, test.now), Err(Denied::WrongAudience));
    assert_eq!(test.org(0).membership().readmit(&session, test.now + hour), Err(Denied::SessionTime));
    assert_eq!(
        test.org(0).membership().authenticate(&open(&ann.secret, test.now + 2 * hour), test.now),
        Err(Denied::SessionTime)
    );
    let other = key("other");
    assert_eq!(
        test.org(0).membership().authenticate(&open(&other, test.now + hour), test.now),
        Err(Denied::ForgedSession)
    );
    let peer =
        Session::open(id, Sender::Peer(OrgId(2), FormatRange::SPOKEN), &other, OrgId(1), test.now + hour);
    assert_eq!(test.org(0).membership().authenticate(&peer, test.now), Err(Denied::ForgedSession));
}
