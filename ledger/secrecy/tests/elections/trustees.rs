//! `belenios-tool` accepts our trustees and what they publish, and refuses each field of it altered.

use orderless_secrecy::{Archive, Decryption, Keying, Secrets, Step};
use serde_json::{Value, json};

use crate::held::{Held, question, setup};
use crate::tool::Tool;
use crate::vectors::frozen;

fn member(index: u8) -> (String, Secrets) {
    (format!("org{index}"), Secrets::from_bytes(&[&[1][..], &[index; 32]].concat()).unwrap())
}

fn keyed(threshold: u16, size: u8) -> Keying {
    let mut keying = Keying::new("a vector", 1).unwrap();
    while keying.step() != Step::Done {
        for (name, secrets) in (1..=size).map(member) {
            keying.receive(&name, &secrets.message(&keying, &name).unwrap().unwrap()).unwrap();
        }
        if keying.step() == Step::Join {
            keying.close_joining(threshold).unwrap();
        }
    }
    keying
}

fn verify_trustees(keying: &Keying, json: &str) -> Result<(), String> {
    let setup = setup(*keying.trustees().unwrap().public_key(), vec![question(2, 1, false)]);
    let archive = Archive::start(Vec::new(), &setup, json, [(setup.key, 1)], 0).unwrap();
    Tool::with_archive(&archive.finish().unwrap()).verify()
}

/// `json` with each field in turn taken from `other`, which has its shape, and the field's place.
fn mixtures(json: &str, other: &str) -> Vec<(String, String)> {
    let original: Value = serde_json::from_str(json).unwrap();
    let other: Value = serde_json::from_str(other).unwrap();
    let mut mixtures = Vec::new();
    let mut places = vec![String::new()];
    while let Some(place) = places.pop() {
        match other.pointer(&place).unwrap() {
            Value::Array(items) => places.extend((0..items.len()).map(|index| format!("{place}/{index}"))),
            Value::Object(fields) => places.extend(fields.keys().map(|key| format!("{place}/{key}"))),
            field if original.pointer(&place) != Some(field) => {
                let mut mixture = original.clone();
                *mixture.pointer_mut(&place).unwrap() = field.clone();
                mixtures.push((mixture.to_string(), place));
            }
            _ => (),
        }
    }
    mixtures
}

/// A node that is upgraded while it makes a key must send what it would have sent, and find the same share.
#[test]
fn stored_secrets_still_give_the_frozen_key() {
    let vector = || {
        let keying = keyed(3, 4);
        let (name, secrets) = member(2);
        let share = secrets.share(&keying, &name).unwrap();
        let trustees = keying.trustees().unwrap();
        json!({
            "keying": hex::encode(keying.to_bytes()),
            "trustees": hex::encode(trustees.to_bytes()),
            "belenios": keying.json().unwrap(),
            "secrets": hex::encode(secrets.to_bytes()),
            "share": hex::encode(share.to_bytes()),
            "emptyDecryption": hex::encode(Decryption::new("", &trustees, &[]).decrypt(&share).unwrap().to_bytes()),
        })
    };
    assert_eq!(frozen("keying", vector), vector());
}

#[test]
fn the_tool_accepts_any_threshold() {
    for (threshold, size) in [(1, 1), (1, 2), (2, 2), (2, 3), (4, 4), (7, 10)] {
        let keying = keyed(threshold, size);
        assert_eq!(verify_trustees(&keying, &keying.json().unwrap()), Ok(()), "{threshold} of {size}");
    }
}

#[test]
fn the_tool_refuses_altered_trustees() {
    let keying = keyed(3, 4);
    let json = keying.json().unwrap();
    let mixtures = mixtures(&json, &Held::new(vec![question(2, 1, false)]).keying.json().unwrap());
    let of_the_third: Vec<_> = mixtures.iter().filter(|(_, place)| place.contains("/2/")).collect();
    assert_eq!(of_the_third.len(), 13);
    assert_eq!(verify_trustees(&keying, &json), Ok(()));
    for (mixture, place) in of_the_third {
        assert!(verify_trustees(&keying, mixture).is_err(), "{place}");
    }
    assert!(verify_trustees(&keying, &json.replacen(r#""threshold":3"#, r#""threshold":2"#, 1)).is_err());
}

/// With one ballot, each kind of field is there once.
#[test]
fn the_tool_refuses_an_altered_shuffle_or_partial_decryption() {
    let mut held = Held::new(vec![question(3, 3, true)]);
    held.vote(1, &[vec![2, 0]]);
    let count = held.count();
    let other = held.count();
    assert_eq!(Tool::with_archive(&held.archive(&count)).verify(), Ok(()));

    let verify_shuffle = |json: &str| {
        let mut archive = held.open_archive();
        archive.tally(&count.tally).unwrap();
        archive.shuffle(1, json).unwrap();
        Tool::with_archive(&archive.finish().unwrap()).verify()
    };
    let shuffle = count.shuffles[0].1.json();
    assert_eq!(verify_shuffle(&shuffle), Ok(()));
    let altered = mixtures(&shuffle, &other.shuffles[0].1.json());
    assert_eq!(altered.len(), 16);
    for (mixture, place) in altered {
        assert!(verify_shuffle(&mixture).is_err(), "{place}");
    }

    let verify_partial = |json: &str| {
        let mut archive = held.open_archive();
        archive.tally(&count.tally).unwrap();
        for (trustee, shuffle) in &count.shuffles {
            archive.shuffle(*trustee, &shuffle.json()).unwrap();
        }
        archive.partial_decryption(1, json).unwrap();
        for partial in &count.partials[1..] {
            archive.partial_decryption(partial.trustee(), &partial.json()).unwrap();
        }
        archive.result(&count.outcomes).unwrap();
        Tool::with_archive(&archive.finish().unwrap()).verify()
    };
    let partial = count.partials[0].json();
    assert_eq!(verify_partial(&partial), Ok(()));
    let altered = mixtures(&partial, &other.partials[0].json());
    assert_eq!(altered.len(), 3);
    for (mixture, place) in altered {
        assert!(verify_partial(&mixture).is_err(), "{place}");
    }
}
