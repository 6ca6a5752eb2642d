//! A ballot as Belenios's JSON. It is written straight from the bytes, since decoding the points would cost far more.

use base64::Engine;
use base64::prelude::BASE64_STANDARD_NO_PAD;
use serde::Deserialize;
use sha2::{Digest, Sha256};

use crate::election::{Election, Shape};
use crate::error::{Error, Result};
use crate::group::{Ciphertext, Point, Proof, Reader, scalar_text};

/// The JSON of a ballot is at most this many times as long as its bytes, and a little for what they do not hold.
const GROWTH: usize = 4;
const MOST_ADDED: usize = 512;

struct Writer<'a> {
    reader: Reader<'a>,
    text: String,
}

/// The JSON of a ballot's bytes. It does not check them.
pub fn ballot_json(election: &Election, credential: &Point, bytes: &[u8]) -> Result<String> {
    let mut writer = Writer::unsigned(election, credential, bytes)?;
    let hash = writer.hash();
    writer.text += &format!(r#","signature":{{"hash":"{hash}","proof":"#);
    writer.proof()?;
    writer.text += "}}";
    writer.reader.finish()?;
    Ok(writer.text)
}

/// What the signature covers: the hash of the JSON of the bytes before it.
pub(super) fn signed_hash(election: &Election, credential: &Point, unsigned: &[u8]) -> Result<String> {
    Ok(Writer::unsigned(election, credential, unsigned)?.hash())
}

impl<'a> Writer<'a> {
    /// Writes all before the signature, and leaves the object open.
    fn unsigned(election: &Election, credential: &Point, bytes: &'a [u8]) -> Result<Self> {
        let (uuid, hash) = (election.uuid(), election.fingerprint());
        let mut text =
            format!(r#"{{"election_uuid":"{uuid}","election_hash":"{hash}","credential":"{credential}","#);
        text.reserve(GROWTH * election.ballot_length());
        let mut writer = Self { reader: Reader::new(bytes), text };
        writer.text += r#""answers":"#;
        writer.list(election.shapes(), |writer, &shape| writer.answer(shape))?;
        Ok(writer)
    }

    fn hash(&self) -> String {
        BASE64_STANDARD_NO_PAD.encode(Sha256::new_with_prefix(&self.text).chain_update("}").finalize())
    }

    fn answer(&mut self, shape: Shape) -> Result<()> {
        self.text += r#"{"choices":"#;
        if shape.is_ranked() {
            self.ciphertext()?;
            self.text += r#","proof":"#;
            self.proof()?;
        } else {
            self.list(0..shape.ciphertexts(), |writer, _| writer.ciphertext())?;
            self.text += r#","individual_proofs":"#;
            self.list(0..shape.ciphertexts(), |writer, _| writer.proofs(2))?;
            self.text += r#","overall_proof":"#;
            self.proofs(shape.marks() + 1)?;
            self.text += r#","blank_proof":"#;
            self.proofs(2)?;
        }
        self.text += "}";
        Ok(())
    }

    fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T) -> Result<()>,
    ) -> Result<()> {
        self.text += "[";
        for (index, item) in items.into_iter().enumerate() {
            if index > 0 {
                self.text += ",";
            }
            write(self, item)?;
        }
        self.text += "]";
        Ok(())
    }

    fn ciphertext(&mut self) -> Result<()> {
        for before in [r#"{"alpha":""#, r#"","beta":""#] {
            let mut big_endian: [u8; 32] = *self.reader.array()?;
            big_endian.reverse();
            self.text += before;
            self.text += &hex::encode(big_endian);
        }
        self.text += r#""}"#;
        Ok(())
    }

    fn proofs(&mut self, count: usize) -> Result<()> {
        self.list(0..count, |writer, _| writer.proof())
    }

    fn proof(&mut self) -> Result<()> {
        for before in [r#"{"challenge":""#, r#"","response":""#] {
            self.text += before;
            self.text += &scalar_text(&self.reader.scalar()?);
        }
        self.text += r#""}"#;
        Ok(())
    }
}

#[derive(Deserialize)]
struct Written {
    credential: Point,
    answers: Vec<Answer>,
    signature: Signature,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Answer {
    Marks {
        choices: Vec<Ciphertext>,
        individual_proofs: Vec<Vec<Proof>>,
        overall_proof: Vec<Proof>,
        blank_proof: Vec<Proof>,
    },
    Ranking {
        choices: Box<Ciphertext>,
        proof: Proof,
    },
}

#[derive(Deserialize)]
struct Signature {
    proof: Proof,
}

/// The credential and the bytes of a ballot in Belenios's JSON, for `Ballot::check`.
pub fn ballot_from_json(election: &Election, json: &str) -> Result<(Point, Vec<u8>)> {
    const OTHER: Error = Error::Invalid("the text is not the one JSON form of a ballot of this election");
    if json.len() > GROWTH * election.ballot_length() + MOST_ADDED {
        return Err(Error::Length);
    }
    let written: Written = serde_json::from_str(json).map_err(|_| OTHER)?;
    let mut bytes = Vec::new();
    for answer in &written.answers {
        match answer {
            Answer::Marks { choices, individual_proofs, overall_proof, blank_proof } => {
                choices.iter().for_each(|ciphertext| ciphertext.write(&mut bytes));
                let proofs = individual_proofs.iter().flatten().chain(overall_proof).chain(blank_proof);
                proofs.for_each(|proof| proof.write(&mut bytes));
            }
            Answer::Ranking { choices, proof } => {
                choices.write(&mut bytes);
                proof.write(&mut bytes);
            }
        }
    }
    written.signature.proof.write(&mut bytes);
    // This settles the election, the hash, the shape of each answer, and the spelling of it all.
    match ballot_json(election, &written.credential, &bytes) {
        Ok(again) if again == json => Ok((written.credential, bytes)),
        _ => Err(OTHER),
    }
}
