//! Belenios's public archive of an election, which `belenios-tool` verifies.

mod tar;

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;
use sha2::{Digest, Sha256};

use crate::ballot::ballot_json;
use crate::election::{Election, Setup};
use crate::error::Error;
use crate::group::Point;
use crate::tally::Tally;

/// What one question decrypts to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(untagged)]
pub enum Outcome {
    /// The weight that abstained, and then that of each choice.
    Totals(Vec<u64>),
    /// `Shape::ranks` of each ballot, spoiled or not, in the order of the last shuffle.
    Ranks(Vec<Vec<u8>>),
}

/// Writes an archive as it is given the parts, which it does not check. The same parts give the same bytes.
///
/// Call its methods in their order here. The archive may end after any of them.
pub struct Archive<W> {
    out: W,
    election: Election,
    time: u64,
    stage: Stage,
    height: u64,
    parent: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    Voting,
    Shuffling,
    Decrypting,
    Over,
}

#[derive(Serialize)]
struct Event<'a> {
    #[serde(skip_serializing_if = "Option::is_none")]
    parent: Option<String>,
    height: u64,
    r#type: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    payload: Option<String>,
}

impl<W: Write> Archive<W> {
    /// `trustees` is Belenios's JSON of them, `roll` has each credential once with its weight, and `time` is when the
    /// election began, in seconds since 1970.
    pub fn start(
        out: W,
        setup: &Setup,
        trustees: &str,
        roll: impl IntoIterator<Item = (Point, u64)>,
        time: u64,
    ) -> io::Result<Self> {
        let election = Election::new(setup).map_err(refused)?;
        let mut archive = Self { out, election, time, stage: Stage::Voting, height: 0, parent: None };
        let header = json!({"version": 1, "timestamp": time.to_string()});
        tar::append(&mut archive.out, "BELENIOS", time, header.to_string().as_bytes())?;
        let parts = json!({
            "election": archive.data(&setup.json())?,
            "trustees": archive.data(trustees)?,
            "credentials": archive.data(&credentials(roll))?,
        });
        archive.event("Setup", Some(&parts.to_string()))?;
        Ok(archive)
    }

    pub fn ballot(&mut self, credential: &Point, bytes: &[u8]) -> io::Result<()> {
        self.expect(Stage::Voting)?;
        self.event("Ballot", Some(&ballot_json(&self.election, credential, bytes).map_err(refused)?))
    }

    /// Ends the ballots.
    pub fn tally(&mut self, tally: &Tally) -> io::Result<()> {
        self.expect(Stage::Voting)?;
        self.event("EndBallots", None)?;
        let sized = json!({
            "num_tallied": tally.ballots(),
            "total_weight": tally.weight(),
            "encrypted_tally": self.data(&serde_json::to_string(&tally.ciphertexts())?)?,
        });
        let has_rankings = self.election.shapes().iter().any(|shape| shape.is_ranked());
        self.stage = if has_rankings { Stage::Shuffling } else { Stage::Decrypting };
        self.event("EncryptedTally", Some(&sized.to_string()))
    }

    /// `trustee` counts from 1.
    pub fn shuffle(&mut self, trustee: u16, json: &str) -> io::Result<()> {
        self.expect(Stage::Shuffling)?;
        self.owned("Shuffle", trustee, json)
    }

    /// The first ends the shuffles.
    pub fn partial_decryption(&mut self, trustee: u16, json: &str) -> io::Result<()> {
        if self.stage == Stage::Shuffling {
            self.event("EndShuffles", None)?;
            self.stage = Stage::Decrypting;
        }
        self.expect(Stage::Decrypting)?;
        self.owned("PartialDecryption", trustee, json)
    }

    /// Takes one outcome for each question.
    pub fn result(&mut self, outcomes: &[Outcome]) -> io::Result<()> {
        self.expect(Stage::Decrypting)?;
        self.stage = Stage::Over;
        self.event("Result", Some(&format!(r#"{{"result":{}}}"#, serde_json::to_string(outcomes)?)))
    }

    /// Flushes the writer, and gives it back.
    pub fn finish(mut self) -> io::Result<W> {
        self.out.flush()?;
        Ok(self.out)
    }

    fn expect(&self, stage: Stage) -> io::Result<()> {
        if self.stage == stage {
            Ok(())
        } else {
            Err(refused(Error::Invalid("a part of the archive is out of order")))
        }
    }

    fn owned(&mut self, kind: &str, owner: u16, json: &str) -> io::Result<()> {
        let owned = json!({"owner": owner, "payload": self.data(json)?});
        self.event(kind, Some(&owned.to_string()))
    }

    fn event(&mut self, kind: &str, payload: Option<&str>) -> io::Result<()> {
        let payload = payload.map(|payload| self.data(payload)).transpose()?;
        let event = Event { parent: self.parent.take(), height: self.height, r#type: kind, payload };
        self.parent = Some(self.file("event", &serde_json::to_string(&event)?)?);
        self.height += 1;
        Ok(())
    }

    fn data(&mut self, json: &str) -> io::Result<String> {
        self.file("data", json)
    }

    /// Returns the hash that names the file.
    fn file(&mut self, kind: &str, json: &str) -> io::Result<String> {
        let hash = hex::encode(Sha256::digest(json));
        tar::append(&mut self.out, &format!("{hash}.{kind}.json"), self.time, json.as_bytes())?;
        Ok(hash)
    }
}

/// Sorted, so that their order tells nothing. Weights are written only if some are not 1.
fn credentials(roll: impl IntoIterator<Item = (Point, u64)>) -> String {
    let mut roll: Vec<_> =
        roll.into_iter().map(|(credential, weight)| (credential.to_string(), weight)).collect();
    roll.sort_unstable();
    let has_weights = roll.iter().any(|&(_, weight)| weight != 1);
    let entry =
        |(credential, weight)| if has_weights { format!("{credential},{weight}") } else { credential };
    serde_json::Value::from_iter(roll.into_iter().map(entry)).to_string()
}

fn refused(error: Error) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, error)
}
