//! An election in words, and its one JSON text, whose hash every proof covers.

use serde_json::{Value, json};

use crate::group::{self, Point};

pub(super) const BASE58: &[u8; 58] = b"123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz";
const UUID_LENGTH: usize = 22;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Setup {
    /// From 14 to 64 characters of Base58, such as `Setup::uuid_from` gives.
    pub uuid: String,
    pub name: String,
    pub description: String,
    /// The trustees' joint key.
    pub key: Point,
    pub questions: Vec<Question>,
}

/// A voter can abstain on every question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub title: String,
    pub choices: Vec<String>,
    /// The most choices that a voter may mark. Belenios's JSON has no such limit for a ranked question.
    pub marks: usize,
    /// Rankings are shuffled and then opened one by one. Other answers are added up, and never opened.
    pub is_ranked: bool,
}

impl Setup {
    /// A name for the election that this hash identifies.
    pub fn uuid_from(hash: &[u8; 32]) -> String {
        hash[..UUID_LENGTH].iter().map(|&byte| char::from(BASE58[usize::from(byte) % BASE58.len()])).collect()
    }

    /// Belenios's `election`, byte for byte as its tool would write it.
    pub fn json(&self) -> String {
        let election = json!({
            "version": 1,
            "description": self.description,
            "name": self.name,
            "group": group::NAME,
            "public_key": self.key,
            "questions": self.questions.iter().map(Question::json).collect::<Vec<_>>(),
            "uuid": self.uuid,
        });
        // The one character that the tool escapes and serde does not.
        election.to_string().replace('\u{7f}', "\\u007f")
    }
}

impl Question {
    fn json(&self) -> Value {
        if self.is_ranked {
            json!({"type": "NonHomomorphic", "value": {"answers": self.choices, "question": self.title}})
        } else {
            json!({"answers": self.choices, "blank": true, "min": 1, "max": self.marks, "question": self.title})
        }
    }
}
