//! `belenios-tool` accepts our elections of each kind, and refuses altered ones.

use orderless_secrecy::group::{EdwardsPoint, scalar_from_text, scalar_text};
use orderless_secrecy::{Archive, Ballot, Outcome, Point, Question, Scalar, ballot_from_json, ballot_json};
use serde_json::Value;

use crate::held::{Cast, Count, Held, credential, question};
use crate::tool::Tool;

/// Takes each ballot's weight and answers.
fn accepted(questions: Vec<Question>, votes: &[(u64, &[&[u8]])]) -> Vec<Outcome> {
    let mut held = Held::new(questions);
    for (weight, answers) in votes {
        held.vote(*weight, &answers.iter().map(|marks| marks.to_vec()).collect::<Vec<_>>());
    }
    accepted_as_held(&held)
}

/// Its rankings are sorted.
fn accepted_as_held(held: &Held) -> Vec<Outcome> {
    let mut count = held.count();
    let archive = held.archive(&count);
    assert_eq!(archive, held.archive(&count));
    assert_eq!(Tool::with_archive(&archive).verify(), Ok(()));
    let tool = before_voting(held);
    for cast in &held.ballots {
        assert_eq!(
            tool.verify_ballot(&ballot_json(&held.election, &cast.voter, &cast.bytes).unwrap()),
            Ok(())
        );
    }
    for outcome in &mut count.outcomes {
        if let Outcome::Ranks(ranks) = outcome {
            ranks.sort();
        }
    }
    count.outcomes
}

/// `verify-ballot` refuses a ballot that is already in its archive.
fn before_voting(held: &Held) -> Tool {
    let archive = Archive::start(Vec::new(), &held.setup, &held.keying.json().unwrap(), held.roll.clone(), 0);
    Tool::with_archive(&archive.unwrap().finish().unwrap())
}

fn mixed() -> Held {
    let mut held = Held::new(vec![question(2, 1, false), question(3, 3, true)]);
    held.vote(1, &[vec![0], vec![2, 0]]);
    held.vote(1, &[vec![], vec![1]]);
    held
}

#[test]
fn plurality_with_an_abstention() {
    let outcomes =
        accepted(vec![question(5, 1, false)], &[(1, &[&[4]]), (1, &[&[]]), (1, &[&[4]]), (1, &[&[0]])]);
    assert_eq!(outcomes, [Outcome::Totals(vec![1, 1, 0, 0, 0, 2])]);
}

#[test]
fn approval_and_a_lone_candidate() {
    let questions = vec![question(3, 3, false), question(1, 1, false)];
    let outcomes = accepted(questions, &[(1, &[&[0, 1, 2], &[0]]), (1, &[&[2, 1], &[]]), (1, &[&[2], &[0]])]);
    assert_eq!(outcomes, [Outcome::Totals(vec![0, 1, 2, 3]), Outcome::Totals(vec![1, 2])]);
}

#[test]
fn a_motion_with_weights() {
    let billion = 1_000_000_000;
    let votes: [(u64, &[&[u8]]); 5] =
        [(billion, &[&[0]]), (billion, &[&[0]]), (billion, &[&[0]]), (7, &[&[1]]), (30, &[&[]])];
    assert_eq!(accepted(vec![question(2, 1, false)], &votes), [Outcome::Totals(vec![30, 3 * billion, 7])]);
}

#[test]
fn rankings_of_thirty_choices() {
    let backwards: Vec<u8> = (0..30).rev().collect();
    let outcomes = accepted(vec![question(30, 30, true)], &[(1, &[&backwards]), (1, &[&[]])]);
    assert_eq!(outcomes, [Outcome::Ranks(vec![vec![0; 30], (1..=30).rev().collect()])]);
}

#[test]
fn questions_of_both_kinds() {
    let questions = vec![question(3, 3, true), question(2, 1, false), question(2, 1, true)];
    let outcomes =
        accepted(questions, &[(1, &[&[2, 0], &[1], &[0]]), (1, &[&[1], &[1], &[]]), (1, &[&[1], &[], &[1]])]);
    let first = Outcome::Ranks(vec![vec![0, 1, 0], vec![0, 1, 0], vec![2, 0, 1]]);
    let last = Outcome::Ranks(vec![vec![0, 0], vec![0, 1], vec![1, 0]]);
    assert_eq!(outcomes, [first, Outcome::Totals(vec![1, 0, 2]), last]);
}

#[test]
fn no_ballots_at_all() {
    let outcomes = accepted(vec![question(2, 1, false), question(2, 2, true)], &[]);
    assert_eq!(outcomes, [Outcome::Totals(vec![0; 3]), Outcome::Ranks(Vec::new())]);
}

/// No voter may be able to cast a ballot that we take and that then makes the tool refuse the election.
#[test]
fn rankings_that_are_nonsense_repeated_or_in_the_clear() {
    use base64::Engine;
    use orderless_secrecy::group::{Challenge, Proof, random_scalar};
    let mut held = Held::new(vec![question(3, 3, true)]);
    let random = || random_scalar(&mut rand::rng());
    let times_g = |scalar| Point::new(EdwardsPoint::mul_base(&scalar));
    let prove = |start: Challenge, secret: Scalar, nonce: Scalar| {
        let challenge = start.point(&times_g(nonce)).scalar();
        Proof { challenge, response: nonce - secret * challenge }
    };
    let (zero, shared, nonsense) = (Scalar::ZERO, random(), times_g(random()));
    let ciphertexts = [(zero, times_g(zero)), (zero, nonsense), (shared, nonsense), (shared, nonsense)];
    let same_alpha = [(); 4].map(|()| (shared, times_g(random())));
    for (randomness, beta) in ciphertexts.into_iter().chain(same_alpha) {
        let (election, secret, alpha) = (&held.election, random(), times_g(randomness));
        let voter = times_g(secret);
        let start = Challenge::new(&format!(
            "raweg|{}|{voter}|{},{alpha},{beta}|",
            election.fingerprint(),
            election.key()
        ));
        let mut bytes = [alpha.to_bytes(), beta.to_bytes()].concat();
        prove(start, randomness, zero).write(&mut bytes);
        let json = ballot_json(election, &voter, &[&bytes[..], &[0; 64]].concat()).unwrap();
        let hash = Challenge::new(json.split(r#","signature""#).next().unwrap()).text("}").digest();
        let hash = base64::prelude::BASE64_STANDARD_NO_PAD.encode(hash);
        prove(Challenge::new(&format!("sig|{hash}|")), secret, zero).write(&mut bytes);
        held.cast(Cast { voter, weight: 1, bytes });
    }
    let outcomes = accepted_as_held(&held);
    assert!(matches!(&outcomes[0], Outcome::Ranks(ranks) if ranks.len() == 8 && ranks[0] == [0; 3]));
}

/// The value with one of its points, scalars or other texts changed to another of its kind, in each way.
fn alterations(value: &Value) -> Vec<Value> {
    let pointers: Vec<String> = match value {
        Value::Array(items) => (0..items.len()).map(|index| format!("/{index}")).collect(),
        Value::Object(fields) => fields.keys().map(|key| format!("/{key}")).collect(),
        _ => {
            let text = value.as_str().unwrap();
            let other = match (Point::from_text(text), scalar_from_text(text)) {
                (Ok(_), _) => credential().public().to_string(),
                (_, Ok(scalar)) => scalar_text(&(scalar + Scalar::ONE)),
                _ => format!("{}{}", if text.starts_with('a') { 'b' } else { 'a' }, &text[1..]),
            };
            return vec![other.into()];
        }
    };
    let mut all = Vec::new();
    for pointer in pointers {
        for inner in alterations(value.pointer(&pointer).unwrap()) {
            let mut altered = value.clone();
            *altered.pointer_mut(&pointer).unwrap() = inner;
            all.push(altered);
        }
    }
    all
}

#[test]
fn both_refuse_a_ballot_with_any_field_altered() {
    let held = mixed();
    let (election, cast, tool) = (&held.election, &held.ballots[0], before_voting(&held));
    let check = |json: &str| {
        let (voter, bytes) = ballot_from_json(election, json)?;
        Ballot::check(election, &voter, &bytes)
    };
    let json = ballot_json(election, &cast.voter, &cast.bytes).unwrap();
    assert!(check(&json).is_ok() && tool.verify_ballot(&json).is_ok());
    let altered = alterations(&serde_json::from_str(&json).unwrap());
    assert_eq!(altered.len(), election.ballot_length() / 32 + 4);
    for json in altered.iter().map(Value::to_string) {
        assert!(check(&json).is_err() && tool.verify_ballot(&json).is_err(), "{json}");
    }
    assert!(check(&json.replacen(':', ": ", 1)).is_err());
}

/// Each archive is chained and hashed anew, so only the tool's checks of the count can refuse it.
#[test]
fn the_tool_refuses_an_altered_count() {
    let mut held = mixed();
    let (count, other) = (held.count(), held.count());
    let verify = |held: &Held, alter: &dyn Fn(&mut Count)| {
        let mut count = count.clone();
        alter(&mut count);
        Tool::with_archive(&held.archive(&count)).verify()
    };
    assert_eq!(verify(&held, &|_| ()), Ok(()));
    assert!(verify(&held, &|count| count.outcomes[0] = Outcome::Totals(vec![1, 0, 1])).is_err());
    assert!(verify(&held, &|count| count.outcomes[1] = Outcome::Ranks(vec![vec![0, 1, 0]; 2])).is_err());
    assert!(verify(&held, &|count| count.shuffles[1] = other.shuffles[1].clone()).is_err());
    assert!(verify(&held, &|count| count.partials[1] = other.partials[1].clone()).is_err());
    assert!(verify(&held, &|count| count.partials.truncate(2)).is_err());

    let first = held.ballots.remove(0);
    assert!(verify(&held, &|_| ()).is_err(), "a ballot is missing");
    held.vote(1, &[vec![1], vec![0]]);
    assert!(verify(&held, &|_| ()).is_err(), "the tally is of another ballot");
    held.ballots[1] = first;
    assert_eq!(verify(&held, &|_| ()), Ok(()));
    held.roll.remove(1);
    assert!(verify(&held, &|_| ()).is_err(), "a voter is not on the roll");
}

#[test]
fn parts_out_of_order_are_refused() {
    let held = mixed();
    let mut archive = held.open_archive();
    assert!(archive.shuffle(1, "{}").is_err() && archive.result(&[]).is_err());
    archive.tally(&held.count().tally).unwrap();
    assert!(
        archive.ballot(&held.ballots[0].voter, &held.ballots[0].bytes).is_err()
            && archive.result(&[]).is_err()
    );
    assert_eq!(Tool::with_archive(&archive.finish().unwrap()).verify(), Ok(()));
}
