//! A voter's link. Its secret lies in the fragment, which a browser sends to no server.

use std::{fmt, str::FromStr};

use orderless_elections::VoterKey;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Crockford's, which leaves out the letters that are misread.
const ALPHABET: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";
/// 130 bits.
const CODE_LENGTH: usize = 26;

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_');

/// A voter's secret. It has no `Display`, so that it reaches no log by accident.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String")]
pub struct Code(String);

impl Code {
    pub fn generate() -> Self {
        let bytes: [u8; CODE_LENGTH] = rand::random();
        Self(bytes.iter().map(|byte| char::from(ALPHABET[usize::from(byte % 32)])).collect())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// The code of which this and another are the halves: their sum, character by character.
    pub fn joined(&self, other: &Self) -> Self {
        let value = |letter| ALPHABET.iter().position(|known| *known == letter).expect("a code has no other");
        let sum = |(one, other)| char::from(ALPHABET[(value(one) + value(other)) % ALPHABET.len()]);
        Self(self.0.bytes().zip(other.0.bytes()).map(sum).collect())
    }

    /// The key that it stands for in an election.
    pub fn key(&self, election: &str) -> VoterKey {
        VoterKey::derive(election, &self.0)
    }
}

impl FromStr for Code {
    type Err = Error;

    /// Reads a code as it may be typed from a letter.
    fn from_str(text: &str) -> Result<Self> {
        let meant = |character: char| match character.to_ascii_lowercase() {
            'o' => '0',
            'i' | 'l' => '1',
            other => other,
        };
        let kept = text.chars().filter(|character| !character.is_whitespace() && *character != '-');
        let code: String = kept.map(meant).collect();
        if code.len() != CODE_LENGTH || !code.bytes().all(|byte| ALPHABET.contains(&byte)) {
            return Err(Error::invalid("the link is incomplete or mistyped; copy all of it"));
        }
        Ok(Self(code))
    }
}

impl TryFrom<String> for Code {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Code(..)")
    }
}

/// What a link holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub election: String,
    pub code: Code,
}

impl Link {
    /// `public_url` has no slash at its end.
    pub fn url(&self, public_url: &str) -> String {
        format!("{}&k={}", vote_url(public_url, &self.election), self.code.0)
    }

    pub fn key(&self) -> VoterKey {
        self.code.key(&self.election)
    }
}

impl FromStr for Link {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let incomplete = || Error::invalid("that is not a voter's whole link; it ends in #e=ELECTION&k=CODE");
        let (_, fragment) = text.trim().split_once('#').ok_or_else(incomplete)?;
        let field =
            |name| fragment.split('&').find_map(|pair| pair.strip_prefix(name)).ok_or_else(incomplete);
        let election = percent_decode_str(field("e=")?).decode_utf8().map_err(|_| incomplete())?;
        Ok(Self { election: election.into(), code: field("k=")?.parse()? })
    }
}

/// An election's page for voters, with no code in it.
pub fn vote_url(public_url: &str, election: &str) -> String {
    format!("{public_url}/vote#e={}", utf8_percent_encode(election, ESCAPED))
}

/// The page of an election's result.
pub fn result_url(public_url: &str, election: &str) -> String {
    format!("{public_url}/result#e={}", utf8_percent_encode(election, ESCAPED))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_link_reads_back_whatever_its_election_is_called() {
        let link = Link { election: "Wahl & élection #1+2=3%".into(), code: Code::generate() };
        let url = link.url("https://example.org/ballots");
        assert_eq!(url.parse::<Link>().unwrap(), link);
        assert!(url[..url.len() - 1].parse::<Link>().is_err());
        assert!(!format!("{link:?}").contains(link.code.as_str()));
    }

    #[test]
    fn a_code_is_read_as_people_type_it() {
        let typed: Code = " O1IL-abcd EFGH jkmn pqrs tvwx YZ".parse().unwrap();
        assert_eq!(typed.as_str(), "0111abcdefghjkmnpqrstvwxyz");
    }
}
