//! Holds an election from its keying to its result.

use orderless_secrecy::group::random_scalar;
use orderless_secrecy::{
    Archive, Ballot, Credential, Decryption, Election, Keying, Mixer, Outcome, PartialDecryption, Point,
    Prepared, Question, Secrets, Setup, Share, Shuffle, Step, Tally, logarithms,
};

/// Every character that JSON's writers treat differently, and some that they must leave alone.
pub fn awkward_text() -> String {
    ('\0'..='\u{ff}').chain("\u{2028}\u{feff}\u{ffff}😀 \\u007f e\u{301}".chars()).collect()
}

pub fn question(choices: usize, marks: usize, is_ranked: bool) -> Question {
    let choices = (1..=choices).map(|number| format!("Choice \"{number}\"")).collect();
    Question { title: "Whom do you choose?".into(), choices, marks, is_ranked }
}

pub fn setup(key: Point, questions: Vec<Question>) -> Setup {
    Setup {
        uuid: Setup::uuid_from(&rand::random()),
        name: "Élection".into(),
        description: awkward_text(),
        key,
        questions,
    }
}

pub fn credential() -> Credential {
    Credential::new(random_scalar(&mut rand::rng())).unwrap()
}

#[derive(Clone)]
pub struct Cast {
    pub voter: Point,
    pub weight: u64,
    pub bytes: Vec<u8>,
}

/// Any three of its four trustees can decrypt.
pub struct Held {
    pub keying: Keying,
    shares: Vec<Share>,
    pub setup: Setup,
    pub election: Election,
    pub roll: Vec<(Point, u64)>,
    pub ballots: Vec<Cast>,
}

#[derive(Clone)]
pub struct Count {
    pub tally: Tally,
    pub shuffles: Vec<(u16, Shuffle)>,
    pub partials: Vec<PartialDecryption>,
    pub outcomes: Vec<Outcome>,
}

impl Held {
    /// Its roll starts with one voter who will not vote.
    pub fn new(questions: Vec<Question>) -> Self {
        let trustees = ["a", "b", "c", "d"].map(|name| (name, Secrets::new(&mut rand::rng())));
        let mut keying = Keying::new("a test", 1).unwrap();
        for round in 0..4 {
            for (name, secrets) in &trustees {
                let message = secrets.message(&keying, name).unwrap().unwrap();
                keying.receive(name, &message).unwrap();
            }
            if round == 0 {
                keying.close_joining(3).unwrap();
            }
        }
        assert_eq!(keying.step(), Step::Done);
        let shares = trustees.iter().map(|(name, secrets)| secrets.share(&keying, name).unwrap()).collect();
        let setup = setup(*keying.trustees().unwrap().public_key(), questions);
        let election = Election::new(&setup).unwrap();
        Self { keying, shares, setup, election, roll: vec![(*credential().public(), 1)], ballots: Vec::new() }
    }

    pub fn vote(&mut self, weight: u64, answers: &[Vec<u8>]) {
        let voter = credential();
        let bytes = Prepared::new(&self.election, &voter, answers, &mut rand::rng()).unwrap().cast();
        self.cast(Cast { voter: *voter.public(), weight, bytes });
    }

    pub fn cast(&mut self, cast: Cast) {
        self.roll.push((cast.voter, cast.weight));
        self.ballots.push(cast);
    }

    /// The second trustee takes no part.
    pub fn count(&self) -> Count {
        let (election, trustees) = (&self.election, self.keying.trustees().unwrap());
        let present = || self.shares.iter().filter(|share| share.index() != 2);
        let mut tally = Tally::new(election);
        for cast in &self.ballots {
            tally.add(&Ballot::check(election, &cast.voter, &cast.bytes).unwrap(), cast.weight).unwrap();
        }
        let mixer = Mixer::new(election.fingerprint(), election.key(), self.ballots.len()).unwrap();
        let mut rankings = tally.rankings();
        let mut shuffles = Vec::new();
        if !rankings.is_empty() {
            for share in present() {
                let shuffle = mixer.shuffle(&rankings, &mut rand::rng()).unwrap();
                rankings = shuffle.lists().to_vec();
                shuffles.push((share.index(), shuffle));
            }
        }
        let lists = tally.with_shuffled(&rankings).unwrap();
        let decryption = Decryption::new(election.fingerprint(), &trustees, &lists);
        let partials: Vec<_> = present().map(|share| decryption.decrypt(share).unwrap()).collect();
        let outcomes = outcomes(election, &decryption.combine(&partials).unwrap(), tally.weight());
        Count { tally, shuffles, partials, outcomes }
    }

    /// The archive up to its last ballot.
    pub fn open_archive(&self) -> Archive<Vec<u8>> {
        let trustees = self.keying.json().unwrap();
        let mut archive =
            Archive::start(Vec::new(), &self.setup, &trustees, self.roll.clone(), 1_800_000_000).unwrap();
        for cast in &self.ballots {
            archive.ballot(&cast.voter, &cast.bytes).unwrap();
        }
        archive
    }

    pub fn archive(&self, count: &Count) -> Vec<u8> {
        let mut archive = self.open_archive();
        archive.tally(&count.tally).unwrap();
        for (trustee, shuffle) in &count.shuffles {
            archive.shuffle(*trustee, &shuffle.json()).unwrap();
        }
        for partial in &count.partials {
            archive.partial_decryption(partial.trustee(), &partial.json()).unwrap();
        }
        archive.result(&count.outcomes).unwrap();
        archive.finish().unwrap()
    }
}

pub fn outcomes(election: &Election, plaintexts: &[Vec<Point>], weight: u64) -> Vec<Outcome> {
    let questions = election.shapes().iter().zip(plaintexts);
    let outcomes = questions.map(|(shape, points)| match shape.is_ranked() {
        true => Outcome::Ranks(points.iter().map(|point| shape.ranks(point)).collect()),
        false => Outcome::Totals(logarithms(points, weight).unwrap()),
    });
    outcomes.collect()
}
